//! The C target: a header for each page, for C11 and C++.

mod accessors;
pub(crate) mod clashes;
pub(crate) mod collisions;
pub(crate) mod layout;
pub(crate) mod names;

use std::fmt::Write;

use dsect_ir::{About, Block, Diagnostic, Field, Label, Page, Reading, Row, Shape};

use crate::backend::{Artifact, Backend};
use crate::package::Package;
use crate::{extras, prose, scope, spelling};

const SUPPORT: &str = include_str!("../../runtime/support.h");
const READINGS: &str = include_str!("../../runtime/readings.h");
const MEASURES: &str = include_str!("../../runtime/measures.h");
const WIDTH: usize = 92;

pub(crate) struct C;

impl Backend for C {
    fn artifacts<'a>(&self, pages: &'a [Page], _: &'a Package) -> Vec<Artifact<'a>> {
        let path = |page: &Page| format!("c/{}.h", spelling::file(page.name.to_lower()));
        pages.iter().map(|page| Artifact::of_page(path(page), page, header)).collect()
    }

    fn check_page(&self, page: &Page) -> Vec<Diagnostic> {
        collisions::within(page)
    }

    fn check_set(&self, pages: &[Page]) -> Vec<Diagnostic> {
        [
            scope::between(pages, guard),
            clashes::between(pages, |page, _, row| Some(value(page, row))),
        ]
        .concat()
    }
}

pub(crate) fn guard(page: &Page) -> String {
    format!("DSECT_PAGE_{}_H", spelling::snake(&page.name).to_ascii_uppercase())
}

/// Two headers may bring one DSECT. Where they lay it out or read it differently, the guards differ,
/// and the compiler refuses the pair.
pub(crate) fn block_guard(block: &Block, declaration: &str) -> String {
    let mut facts = declaration.to_owned();
    for field in &block.fields {
        let _ = write!(facts, "{} {} ", field.reading, field.byte_order);
        facts.extend(field.measure.as_ref().map(ToString::to_string));
    }
    for equate in
        block.equates.iter().filter(|equate| equate.declared || equate.corrected.is_some())
    {
        facts += &block.meaning_of(equate);
    }
    let name = spelling::snake(&block.label).to_ascii_uppercase();
    format!("DSECT_BLOCK_{name}_{:016X}", xxhash_rust::xxh3::xxh3_64(facts.as_bytes()))
}

/// Every member is bytes, so no compiler has a reason to pad.
fn declare(header: &mut String, block: &Block) {
    let member = |name: &str, field: &Field| match (&field.shape, field.dup) {
        (Shape::Array, Some(count)) if field.length.0 > 1 => {
            format!("uint8_t {name}[{count}][{}];", field.length.0)
        }
        _ => format!("uint8_t {name}[{}];", field.extent().length().0),
    };
    layout::declare(header, block, &member, |_, _| true);
}

fn header(page: &Page) -> String {
    let guard = guard(page);
    let mut header = String::new();
    comment(&mut header, [prose::provenance(page)].into_iter().chain(prose::notices(page)));
    let _ = write!(
        header,
        "#ifndef {guard}\n#define {guard}\n\n#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n\n{SUPPORT}"
    );
    let mut fields = page.blocks.iter().flat_map(|block| block.fields.iter().chain(&block.equated));
    let has_measures = extras::meters(std::slice::from_ref(page)).next().is_some();
    if has_measures
        || fields.any(|field| {
            matches!(field.reading, Reading::Packed | Reading::Zoned | Reading::HexFloat)
        })
    {
        header.extend(["\n", READINGS]);
    }
    header.extend(["\n", MEASURES].into_iter().filter(|_| has_measures));
    for block in &page.blocks {
        if block.only_constants {
            constants(&mut header, page, block);
            continue;
        }
        header.push('\n');
        comment(
            &mut header,
            story(page, &block.label, &block.about, &format!("DSECT, {}", block.size)),
        );
        let (mut declaration, mut functions) = <(String, String)>::default();
        declare(&mut declaration, block);
        accessors::define(&mut functions, block);
        let once = block_guard(block, &declaration);
        let _ = write!(header, "#ifndef {once}\n#define {once}\n{declaration}{functions}#endif\n");
        constants(&mut header, page, block);
    }
    header + &format!("\n#endif /* {guard} */\n")
}

/// Every symbol of the cross reference: a field's offset, or an equate's listed value.
fn constants(header: &mut String, page: &Page, block: &Block) {
    header.push('\n');
    if block.stated_length.is_some() {
        let _ = writeln!(header, "#define {} 0x00u", names::constant(&block.label, &block.about));
    }
    // No other name has both cases.
    if let Some(monitor) = &block.monitor {
        let name = names::constant(&block.label, &block.about);
        comment(header, [monitor.to_string()]);
        let _ = writeln!(
            header,
            "#define {name}_Domain {}u\n#define {name}_Record {}u",
            monitor.key.domain, monitor.key.record
        );
    }
    for row in block.rows() {
        let Some(label) = row.label() else { continue };
        let (facts, disagreement) = match row {
            Row::Field(_, field) => (prose::place(field), None),
            Row::Equate(equate) => (block.meaning_of(equate), prose::disagreement(equate)),
        };
        comment(header, story(page, label, row.about(), &facts).chain(disagreement));
        let _ = writeln!(
            header,
            "#define {} {}",
            names::constant(label, row.about()),
            value(page, row)
        );
    }
}

/// The text of a row's macro. A negative number stays negative at any width.
fn value(page: &Page, row: Row<'_>) -> String {
    match row {
        Row::Field(_, field) => format!("0x{:02X}u", field.offset.0),
        Row::Equate(equate) => spelling::negative(page, equate)
            .map_or_else(|| format!("0x{:02X}u", equate.value.0), negative),
    }
}

pub(crate) fn negative(number: i32) -> String {
    if number == i32::MIN { "(-2147483647 - 1)".to_owned() } else { format!("({number})") }
}

pub(crate) fn story<'a>(
    page: &'a Page,
    label: &'a Label,
    about: &'a About,
    facts: &str,
) -> impl Iterator<Item = String> + use<'a> {
    let first = format!("{label}: {facts}. {}", about.comment);
    [first].into_iter().chain(prose::corrections(about)).chain(prose::warnings(page, Some(label)))
}

/// Text that can neither end a comment, nor nest in one, nor become a trigraph.
pub(crate) fn harmless(text: &str) -> String {
    text.trim_end()
        .replace("*/", "* /")
        .replace("/*", "/ *")
        .replace("??", "? ?")
        .replace("??", "? ?")
}

pub(crate) fn comment(header: &mut String, paragraphs: impl IntoIterator<Item = String>) {
    let mut lead = "/*";
    for paragraph in paragraphs {
        for line in prose::wrap(&harmless(&paragraph), WIDTH) {
            let _ = write!(header, "{lead} {line}");
            lead = "\n *";
        }
    }
    header.push_str(" */\n");
}
