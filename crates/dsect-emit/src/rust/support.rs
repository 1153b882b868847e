//! The module that every page shares: a real file, and the code page tables of the IR.

use std::fmt::Write;

use dsect_ir::CodePage;

pub(super) fn text() -> String {
    let differs = |byte: &u8| CodePage::Cp1047.decode(*byte) != CodePage::Cp037.decode(*byte);
    let arm = |byte| match CodePage::Cp1047.decode(byte) {
        plain if plain.is_ascii() => format!("            0x{byte:02X} => '{plain}',\n"),
        other => format!("            0x{byte:02X} => '\\u{{{:X}}}',\n", u32::from(other)),
    };
    let arms: String = (0..=u8::MAX).filter(differs).map(arm).collect();
    let mut text =
        include_str!("../../runtime/support.rs").replace("            // DIFFERENCES\n", &arms);
    text += "\n#[rustfmt::skip]\nconst LATIN_1_OF_037: [u8; 256] = [";
    for byte in 0..=u8::MAX {
        let lead = if byte % 16 == 0 { "\n    " } else { " " };
        let _ = write!(text, "{lead}0x{:02X},", u32::from(CodePage::Cp037.decode(byte)));
    }
    text + "\n];\n"
}
