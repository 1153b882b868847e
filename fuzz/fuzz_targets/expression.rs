//! Any text is refused or evaluated, and parentheses around an expression change nothing.

#![no_main]

use dsect_hlasm::expression::{Operand, Scope, Section, Symbol};
use dsect_ir::{Label, Length, Offset};

/// Defines the symbols of up to six characters, each length in a section of its own.
struct Short;

impl Scope for Short {
    fn location(&self) -> Symbol {
        Symbol::place(Section(1), Offset(0x234), None)
    }

    fn symbol(&self, label: &Label) -> Option<Symbol> {
        let length = u32::try_from(label.as_str().len()).ok().filter(|&length| length <= 6)?;
        Some(Symbol::place(Section(length), Offset(length << 29), Some(Length(length))))
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((operand, taken)) = Operand::parse(text) else { return };
    assert!(text.starts_with(taken));
    let value = operand.value.evaluate(&Short);
    if let Some((nested, _)) = Operand::parse(&format!("({taken})")) {
        assert_eq!(nested.value.evaluate(&Short), value);
    }
});
