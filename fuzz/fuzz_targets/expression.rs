//! Any text is refused or evaluated, and parentheses around an expression change nothing.

#![no_main]

use dsect_ir::{Label, Length, Value};
use dsect_listing::expression::{Evaluated, Operand, Scope};

/// Defines the symbols of up to four characters.
struct Short;

impl Scope for Short {
    fn location(&self) -> Evaluated {
        Evaluated::place(Value(0x234))
    }

    fn value(&self, symbol: &Label) -> Option<Evaluated> {
        self.length(symbol).map(|length| Evaluated::place(Value(length.0 << 29)))
    }

    fn length(&self, symbol: &Label) -> Option<Length> {
        u32::try_from(symbol.as_str().len()).ok().filter(|&length| length <= 4).map(Length)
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
