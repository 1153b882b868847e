//! Storage as people paste it: a console log, a printed dump, the output of a Unix tool, or plain hex.
//!
//! Addresses, keys and characters all look like data. So a family is chosen only by a line that
//! cannot be anything else, and the text is plain hex only if nothing in it looks like an address.

mod characters;
mod cp;
mod hercules;
mod log;
mod mvs;
mod od;
mod offsets;
mod plain;
mod sheet;
mod unread;
mod words;
mod xxd;

pub use self::log::Fault;
use self::log::Line;
use self::sheet::Sheet;
pub use self::sheet::{Dump, Places};

struct Family {
    name: &'static str,
    places: Places,
    /// The number of the first line that can only be of this family.
    first: fn(&[Line<'_>]) -> Option<usize>,
    read: fn(&[Line<'_>], &mut Sheet) -> Result<(), Fault>,
}

const FAMILIES: [Family; 5] = [
    Family { name: "CP DISPLAY", places: Places::Addresses, first: cp::first, read: cp::read },
    Family {
        name: "Hercules",
        places: Places::Addresses,
        first: hercules::first,
        read: hercules::read,
    },
    Family {
        name: "a printed dump",
        places: Places::Addresses,
        first: mvs::first,
        read: mvs::read,
    },
    Family { name: "xxd", places: Places::FileOffsets, first: xxd::first, read: xxd::read },
    Family { name: "od or hexdump", places: Places::FileOffsets, first: od::first, read: od::read },
];

/// Reads a text. `origin` is added to the places of a file's bytes.
pub fn read(text: &str, origin: u64) -> Result<Dump, Fault> {
    let text = dsect_text::columns(text);
    let lines = log::lines(&text);
    let mut found: Vec<_> =
        FAMILIES.iter().filter_map(|family| Some(((family.first)(&lines)?, family))).collect();
    found.sort_by_key(|&(line, _)| line);
    let (places, read) = match found[..] {
        [] => (Places::None, plain::read as fn(&[Line<'_>], &mut Sheet) -> _),
        [(_, family)] => (family.places, family.read),
        [(earlier, one), (line, other), ..] => {
            let cause = format!(
                "ambiguous: this line is from {}, and line {earlier} from {}: keep one of them",
                other.name, one.name
            );
            return Err(Fault { line, cause });
        }
    };
    let mut sheet = Sheet::new(places, origin);
    read(&lines, &mut sheet)?;
    sheet.finish(&lines)
}
