//! The module that every page shares: real files, and the code pages that the set uses.

use dsect_ir::{CodePage, Page, Reading};

use crate::extras;

/// When a block implements `Serialize`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Serde {
    Always,
    WithFeature,
    Never,
}

pub(super) fn text(pages: &[Page], serde: Serde) -> String {
    let mut text = [
        include_str!("../../runtime/rust/bytes.rs"),
        include_str!("../../runtime/rust/block.rs"),
        include_str!("../../runtime/rust/flags.rs"),
        include_str!("../../runtime/rust/text.rs"),
        include_str!("../../runtime/rust/clock.rs"),
        include_str!("../../runtime/rust/decimal.rs"),
    ]
    .join("\n");
    let mut table = include_str!("../../runtime/rust/table.rs").to_owned();
    if serde != Serde::Never {
        let condition =
            if serde == Serde::WithFeature { "#[cfg(feature = \"serde\")]\n" } else { "" };
        table +=
            &module(&format!("{condition}mod serde"), include_str!("../../runtime/rust/serde.rs"));
        table += &module(
            &format!("{condition}mod deserialize"),
            include_str!("../../runtime/rust/deserialize.rs"),
        );
    }
    text += &module("#[doc(hidden)]\n#[allow(missing_docs)]\npub mod table", &table);
    text += &module("mod numbers", dsect_ir::numbers::SOURCE);
    if extras::meters(pages).next().is_some() {
        let mut measures = include_str!("../../runtime/rust/measures.rs").to_owned()
            + &module("mod amounts", dsect_ir::numbers::AMOUNTS_SOURCE)
            + &module("mod reader", dsect_ir::numbers::METER_SOURCE);
        if serde == Serde::WithFeature && extras::has_times(pages) {
            measures += &module(
                "#[cfg(feature = \"chrono\")]\nmod chrono",
                include_str!("../../runtime/rust/chrono.rs"),
            );
        }
        text +=
            &module("/// Dates, times, durations and exact amounts.\npub mod measures", &measures);
    }
    // Programs may name the first two whatever the pages use.
    let is_used = |code_page: &CodePage| {
        let mut fields = pages
            .iter()
            .flat_map(|page| &page.blocks)
            .flat_map(|block| block.fields.iter().chain(&block.equated));
        matches!(code_page, CodePage::Cp037 | CodePage::Cp1047)
            || fields.any(|field| field.reading == Reading::Text && field.code_page == *code_page)
    };
    text.extend(CodePage::EBCDIC.into_iter().filter(is_used).map(code_page));
    text
}

pub(super) fn code_page_type(code_page: CodePage) -> String {
    if code_page == CodePage::Ascii {
        "Ascii".to_owned()
    } else {
        format!("Cp{}", code_page.name())
    }
}

pub(super) fn module(head: &str, body: &str) -> String {
    format!("\n{head} {{\n{}}}\n", textwrap::indent(body, "    "))
}

fn code_page(code_page: CodePage) -> String {
    let mut table = String::new();
    for line in code_page.table().chunks(8) {
        table += "\n           ";
        table.extend(line.iter().map(|&character| format!(" 0x{:04X},", u32::from(character))));
    }
    let (number, name) = (code_page.name(), code_page_type(code_page));
    format!(
        "
/// EBCDIC code page {number}.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct {name};

impl CodePage for {name} {{
    const BLANK: u8 = 0x40;

    fn decode(byte: u8) -> char {{
        const UNICODE: &[u16; 256] = &[{table}
        ];
        char::from_u32(UNICODE[usize::from(byte)].into()).unwrap_or(char::REPLACEMENT_CHARACTER)
    }}
}}
"
    )
}
