//! HLASM's arithmetic: signed 32 bits, no fractions, and zero for a division by zero.

use dsect_ir::{Label, Length, Value};

use super::{Expression, Operator};

/// What an expression can refer to.
pub trait Scope {
    /// The value of `*`.
    fn location(&self) -> Evaluated;
    /// The value of a symbol of the page.
    fn value(&self, symbol: &Label) -> Option<Evaluated>;
    /// The length attribute of a symbol of the page.
    fn length(&self, symbol: &Label) -> Option<Length>;
}

/// A value, and how it depends on places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Evaluated {
    /// The number.
    pub value: Value,
    /// Places added less places subtracted: 1 for an address, 0 for a plain number.
    pub places: i32,
    /// Whether a place went into it at all.
    pub uses_places: bool,
}

/// Why an expression has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It uses a symbol whose value or length the page does not give.
    Unknown(Label),
    /// A result does not fit a signed 32-bit integer.
    Overflow,
}

impl Evaluated {
    /// A plain number.
    pub fn number(value: Value) -> Self {
        Self { value, places: 0, uses_places: false }
    }

    /// An offset in a DSECT.
    pub fn place(value: Value) -> Self {
        Self { value, places: 1, uses_places: true }
    }
}

impl Expression {
    /// Computes the value.
    pub fn evaluate(&self, scope: &impl Scope) -> Result<Evaluated, Failure> {
        let unknown = |symbol: &Label| Failure::Unknown(symbol.clone());
        match self {
            Self::Literal(value, _) => Ok(Evaluated::number(*value)),
            Self::Location => Ok(scope.location()),
            Self::Symbol(symbol) => scope.value(symbol).ok_or_else(|| unknown(symbol)),
            Self::LengthOf(symbol) => {
                let length = scope.length(symbol).ok_or_else(|| unknown(symbol))?;
                Ok(Evaluated { uses_places: true, ..Evaluated::number(Value(length.0)) })
            }
            Self::Binary(left, operator, right) => operator
                .apply(left.evaluate(scope)?, right.evaluate(scope)?)
                .ok_or(Failure::Overflow),
        }
    }
}

impl Operator {
    fn apply(self, left: Evaluated, right: Evaluated) -> Option<Evaluated> {
        let (one, other) = (left.value.0.cast_signed(), right.value.0.cast_signed());
        let (value, places) = match self {
            Self::Add => (one.checked_add(other)?, left.places.checked_add(right.places)?),
            Self::Subtract => (one.checked_sub(other)?, left.places.checked_sub(right.places)?),
            Self::Multiply => (one.checked_mul(other)?, 0),
            Self::Divide if other == 0 => (0, 0),
            Self::Divide => (one.checked_div(other)?, 0),
        };
        let uses_places = left.uses_places || right.uses_places;
        Some(Evaluated { value: Value(value.cast_unsigned()), places, uses_places })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expression::Operand;

    /// A DSECT `BLOCK` whose field `WORD` is 4 bytes at 8, with the location counter at 564.
    struct Example;

    impl Scope for Example {
        fn location(&self) -> Evaluated {
            Evaluated::place(Value(564))
        }
        fn value(&self, symbol: &Label) -> Option<Evaluated> {
            let offset =
                [("BLOCK", 0), ("WORD", 8)].into_iter().find(|(name, _)| symbol.is(name))?;
            Some(Evaluated::place(Value(offset.1)))
        }
        fn length(&self, symbol: &Label) -> Option<Length> {
            symbol.is("WORD").then_some(Length(4))
        }
    }

    fn evaluate(text: &str) -> Result<i32, Failure> {
        let (operand, _) = Operand::parse(text).unwrap();
        operand.value.evaluate(&Example).map(|result| result.value.0.cast_signed())
    }

    #[test]
    fn follows_the_language_reference() {
        for (text, expected) in [
            ("(*-BLOCK)/4", 0x8D),
            ("((*-block)+7)/8", 71),
            ("(*-BLOCK)*2", 1128),
            ("2+3*4-1", 13),
            ("8-4-2", 2),
            ("-7/2", -3),
            ("1/0", 0),
            ("1 + 2", 1),
            ("X'FFFFFFFF'", -1),
            ("x'80'+b'11'", 0x83),
            ("C'F'", 0xC6),
            ("C' '", 0x40),
            ("C''''", 0x7D),
            ("C'&&'", 0x50),
            ("C'AB'", 0xC1C2),
            ("CA'A'", 0x41),
            ("WORD+L'WORD", 12),
            ("WORD,4,C'A'", 8),
            ("*,,C'X'", 564),
        ] {
            assert_eq!(evaluate(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn reports_what_has_no_value() {
        assert_eq!(evaluate("2147483647+1"), Err(Failure::Overflow));
        assert_eq!(evaluate("X'80000000'/-1"), Err(Failure::Overflow));
        assert_eq!(evaluate("OTHER+1"), Err(Failure::Unknown(Label::new("OTHER").unwrap())));
    }

    #[test]
    fn refuses_what_the_assembler_refuses() {
        let deep = format!("{}1{}", "(".repeat(200), ")".repeat(200));
        for text in
            ["", "2147483648", "X'100000000'", "X''", "B'12'", "C'ABCDE'", "(1", "1+", &deep]
        {
            assert_eq!(Operand::parse(text), None, "{text}");
        }
    }
}
