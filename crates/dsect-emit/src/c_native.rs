//! The target `c-native`: a header for each page, whose structs have members with their types.

use std::fmt::Write;

use dsect_ir::{
    Access, Block, ByteOrder, Diagnostic, Equate, Field, FieldId, Mask, Page, Reading, Role, Row,
    Shape,
};

use rustc_hash::FxHashMap;

use crate::backend::{Artifact, Backend};
use crate::c::{self, clashes, collisions, layout, names};
use crate::package::Package;
use crate::{prose, scope, spelling};

const SUPPORT: &str = include_str!("../runtime/native.h");
/// Where comments start.
const COLUMN: usize = 30;

pub(crate) struct CNative;

impl Backend for CNative {
    fn artifacts<'a>(&self, pages: &'a [Page], _: &'a Package) -> Vec<Artifact<'a>> {
        let path = |page: &Page| format!("c-native/{}.h", spelling::file(page.name.to_lower()));
        pages.iter().map(|page| Artifact::of_page(path(page), page, header)).collect()
    }

    fn check_page(&self, page: &Page) -> Vec<Diagnostic> {
        collisions::within(page)
    }

    fn check_set(&self, pages: &[Page]) -> Vec<Diagnostic> {
        [scope::between(pages, c::guard), clashes::between(pages, value)].concat()
    }
}

/// The text of a row's macro, which compares and combines rightly with the members. A member has
/// an offset without one.
fn value(page: &Page, block: &Block, row: Row<'_>) -> Option<String> {
    let (bits, is_wide) = match row {
        Row::Field(_, field) if field.shape == Shape::Marker => (field.offset.0, false),
        Row::Field(..) => return None,
        Row::Equate(equate) => {
            if let Some(number) = negative_code(block, equate).or(spelling::negative(page, equate))
            {
                return Some(c::negative(number));
            }
            let is_wide = |(field, _): (FieldId, Mask)| block.fields[field.0].length.0 > 4;
            (equate.value.0, equate.role.bits().is_some_and(is_wide))
        }
    };
    // An `int` is right beside a signed member, and its complement keeps a wide member's high bits.
    let suffix = match i32::try_from(bits) {
        Ok(_) => "",
        Err(_) if is_wide => "ull",
        Err(_) => "u",
    };
    Some(format!("0x{bits:02X}{suffix}"))
}

/// What a signed member holds, if that is negative, while it has this code.
fn negative_code(block: &Block, equate: &Equate) -> Option<i32> {
    let Role::Code { field, value } = equate.role else { return None };
    let field = &block.fields[field.0];
    let spare = 32_u32.checked_sub(8 * field.length.0).filter(|&spare| spare < 32)?;
    let is_plain = field.reading == Reading::Signed && value == u64::from(equate.value.0);
    Some((equate.value.0 << spare).cast_signed() >> spare).filter(|&number| is_plain && number < 0)
}

fn header(page: &Page) -> String {
    let (guard, mut header) = (format!("{}_NATIVE", c::guard(page)), String::new());
    c::comment(&mut header, [prose::provenance(page)].into_iter().chain(prose::notices(page)));
    let _ = write!(
        header,
        "#ifndef {guard}\n#define {guard}\n\n#include <stddef.h>\n#include <stdint.h>\n\n{SUPPORT}"
    );
    for block in &page.blocks {
        header.push('\n');
        if !block.only_constants {
            c::comment(
                &mut header,
                c::story(page, &block.label, &block.about, &format!("DSECT, {}", block.size)),
            );
            let once = format!("{}_NATIVE", c::block_guard(block, &declaration(block, false)));
            let _ = write!(
                header,
                "#ifndef {once}\n#define {once}\nDSECT_BEGIN\n{}DSECT_END\n#endif\n\n",
                declaration(block, true)
            );
        }
        for row in block.rows() {
            let Some((label, value)) = row.label().zip(value(page, block, row)) else { continue };
            let caution = match row {
                Row::Field(..) => Some("An offset.".to_owned()),
                Row::Equate(equate) => caution(block, equate),
            };
            let definition = format!("#define {} {value}", names::constant(label, row.about()));
            let _ = writeln!(
                header,
                "{}",
                commented(definition, caution.into_iter().chain([row.about().comment.clone()]))
            );
        }
    }
    header + &format!("\n#endif /* {guard} */\n")
}

fn commented(code: String, sentences: impl Iterator<Item = String>) -> String {
    let text = c::harmless(sentences.collect::<Vec<_>>().join(" ").trim());
    if text.is_empty() { code } else { format!("{code:COLUMN$} /* {text} */") }
}

/// Whether an equate's value is for one byte of a longer field, and so is not the bits of its member.
fn is_shifted(equate: &Equate) -> bool {
    equate.role.bits().is_some_and(|(_, mask)| {
        mask.0 != u64::from(equate.effective().0) && !matches!(equate.role, Role::Choice { .. })
    })
}

/// What a reader must know before testing a member with an equate.
fn caution(block: &Block, equate: &Equate) -> Option<String> {
    let differs = is_shifted(equate) || equate.effective() != equate.value;
    prose::disagreement(equate)
        .or_else(|| differs.then(|| format!("It stands for the {}.", block.meaning_of(equate))))
}

/// The type of one element, if C has one that reads it right. One of three bytes is a bit-field.
fn number(access: &Access<'_>) -> Option<String> {
    let (field, integer) = (access.field, access.element.integer()?);
    let has_shifted =
        access.is_flag_type() && access.bits.iter().any(|bits| is_shifted(bits.equate));
    match integer.length.0 {
        2.. if integer.order == ByteOrder::Little || has_shifted => None,
        4 if field.is_address() => Some("dsect_ptr32".to_owned()),
        3 if field.shape != Shape::Array => {
            Some(if integer.is_signed { "signed int" } else { "unsigned int" }.to_owned())
        }
        1 | 2 | 4 | 8 => {
            Some(format!("{}int{}_t", if integer.is_signed { "" } else { "u" }, integer.width()))
        }
        _ => None,
    }
}

fn declaration(block: &Block, has_comments: bool) -> String {
    let types: FxHashMap<_, _> =
        block.shown_accesses().iter().map(|access| (&access.field.label, number(access))).collect();
    let type_of = |field: &Field| types.get(&field.label).cloned().flatten();
    let is_bit_field = |field: &Field| field.length.0 == 3 && type_of(field).is_some();
    let member = |name: &str, field: &Field| {
        let count = field
            .dup
            .filter(|_| field.shape == Shape::Array)
            .map(|count| format!("[{count}]"))
            .unwrap_or_default();
        let code = match (type_of(field), field.length.0) {
            (Some(kind), 3) => format!("{kind} {name} : 24;"),
            (Some(kind), _) => format!("{kind} {name}{count};"),
            (None, 1) => format!("unsigned char {name}{count};"),
            (None, length) => format!("unsigned char {name}{count}[{length}];"),
        };
        let encoding = prose::encoding(field).map(|encoding| format!("({encoding})"));
        let sentences = [format!("{:02X}", field.offset.0), field.about.comment.clone()]
            .into_iter()
            .chain(encoding);
        commented(code, sentences.filter(|sentence| has_comments && !sentence.is_empty()))
    };
    // Only a bit-field could move a member and leave the size as it is.
    let after_bit_field = std::cell::Cell::new(false);
    let is_asserted = |field: &Field, next: Option<&Field>| {
        let is_due = after_bit_field.replace(is_bit_field(field)) || next.is_none();
        is_due && !is_bit_field(field)
    };
    let mut text = String::new();
    layout::declare(&mut text, block, &member, is_asserted);
    text
}
