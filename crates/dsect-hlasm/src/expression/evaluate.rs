//! HLASM's arithmetic: signed 32 bits, no fractions, and zero for a division by zero.

use dsect_ir::{Label, Length, Offset, Value};

use super::{Attribute, Expression, Operator};

/// How many sections the unpaired terms of one expression may be in.
const MAX_SECTIONS: usize = 4;

/// What an expression can refer to.
pub trait Scope {
    /// `*`, with the length attribute that `L'*` has.
    fn location(&self) -> Symbol;
    /// A symbol that has a value.
    fn symbol(&self, label: &Label) -> Option<Symbol>;
    /// A symbol's length attribute, which may be known before its value is.
    fn length(&self, label: &Label) -> Option<Length> {
        Some(self.symbol(label)?.length.unwrap_or(Length(1)))
    }
    /// One of a symbol's other attributes, if it has that.
    fn attribute(&self, _: Attribute, _: &Label) -> Option<i32> {
        None
    }
    /// The places that went into a symbol, where they do not cancel out.
    fn places(&self, _: &Label) -> Option<Places> {
        None
    }
}

/// For each section, the places added less those subtracted.
pub type Places = [(Section, i32); MAX_SECTIONS];

/// A DSECT or a control section, by its position in the assembly or on the page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Section(pub u32);

/// What a symbol or an expression stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The number, or the offset in its section.
    pub value: Value,
    /// What the number counts from.
    pub placement: Placement,
    /// Its length attribute; none where the assembler falls back on 1.
    pub length: Option<Length>,
    /// Whether a place or a length attribute went into it at all.
    pub uses_places: bool,
}

/// What a value counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// Nothing: it is a plain number.
    Absolute,
    /// The start of a section.
    In(Section),
    /// Places that do not cancel out, as in `A+B` or `A*2`.
    Complex,
}

/// Why an expression has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It uses a symbol whose value or length is not known.
    Unknown(Label),
    /// A result does not fit a signed 32-bit integer.
    Overflow,
}

/// A value on its way through an expression.
#[derive(Clone, Copy)]
struct Partial {
    value: i32,
    /// None once they cannot cancel.
    places: Option<Places>,
    length: Option<Length>,
    uses_places: bool,
}

impl Symbol {
    /// A plain number.
    pub fn number(value: Value) -> Self {
        Self { value, placement: Placement::Absolute, length: None, uses_places: false }
    }

    /// An offset in a section.
    pub fn place(section: Section, offset: Offset, length: Option<Length>) -> Self {
        Self {
            value: Value(offset.0),
            placement: Placement::In(section),
            length,
            uses_places: true,
        }
    }
}

impl Expression {
    /// Computes the value. The length attribute is that of the leftmost term.
    pub fn evaluate(&self, scope: &impl Scope) -> Result<Symbol, Failure> {
        let result = self.partial(scope)?;
        let (value, length) = (Value(result.value.cast_unsigned()), result.length);
        Ok(Symbol { value, placement: result.placement(), length, uses_places: result.uses_places })
    }

    /// The places that go into the value, unless they are multiplied or divided.
    pub(crate) fn places(&self, scope: &impl Scope) -> Option<Places> {
        self.partial(scope).ok()?.places
    }

    fn partial(&self, scope: &impl Scope) -> Result<Partial, Failure> {
        let unknown = |label: &Label| Failure::Unknown(label.clone());
        Ok(match self {
            Self::Literal(value, _) => Symbol::number(*value).into(),
            Self::Location => Symbol { length: None, ..scope.location() }.into(),
            Self::Symbol(label) => {
                let partial: Partial = scope.symbol(label).ok_or_else(|| unknown(label))?.into();
                Partial { places: partial.places.or_else(|| scope.places(label)), ..partial }
            }
            Self::Attribute(attribute, label) => {
                let value = scope.attribute(*attribute, label).ok_or_else(|| unknown(label))?;
                Symbol::number(Value(value.cast_unsigned())).into()
            }
            Self::LengthHere => {
                Symbol::number(Value(scope.location().length.map_or(1, |length| length.0))).into()
            }
            Self::LengthOf(label) => {
                let length = scope.length(label).ok_or_else(|| unknown(label))?;
                Partial { uses_places: true, ..Symbol::number(Value(length.0)).into() }
            }
            Self::Binary(left, operator, right) => operator
                .apply(left.partial(scope)?, right.partial(scope)?)
                .ok_or(Failure::Overflow)?,
        })
    }
}

impl From<Symbol> for Partial {
    fn from(Symbol { value, placement, length, uses_places }: Symbol) -> Self {
        let mut places = [(Section(0), 0); MAX_SECTIONS];
        if let Placement::In(section) = placement {
            places[0] = (section, 1);
        }
        let places = (placement != Placement::Complex).then_some(places);
        Self { value: value.0.cast_signed(), places, length, uses_places }
    }
}

impl Partial {
    fn placement(self) -> Placement {
        let Some(places) = self.places else { return Placement::Complex };
        let mut unpaired = places.into_iter().filter(|&(_, count)| count != 0);
        match (unpaired.next(), unpaired.next()) {
            (None, _) => Placement::Absolute,
            (Some((section, 1)), None) => Placement::In(section),
            _ => Placement::Complex,
        }
    }

    fn places_with(self, other: Self, sign: i32) -> Option<Places> {
        let mut places = self.places?;
        for (section, count) in other.places?.into_iter().filter(|&(_, count)| count != 0) {
            let same = places.iter().position(|&(own, count)| own == section && count != 0);
            let slot = same.or_else(|| places.iter().position(|&(_, count)| count == 0))?;
            places[slot] = (section, places[slot].1.checked_add(sign * count)?);
        }
        Some(places)
    }
}

impl Operator {
    fn apply(self, left: Partial, right: Partial) -> Option<Partial> {
        let is_absolute = |side: Partial| side.placement() == Placement::Absolute;
        let scaled = || left.places.filter(|_| is_absolute(left) && is_absolute(right));
        let (value, places) = match self {
            Self::Add => (left.value.checked_add(right.value)?, left.places_with(right, 1)),
            Self::Subtract => (left.value.checked_sub(right.value)?, left.places_with(right, -1)),
            Self::Multiply => (left.value.checked_mul(right.value)?, scaled()),
            Self::Divide if right.value == 0 => (0, scaled()),
            Self::Divide => (left.value.checked_div(right.value)?, scaled()),
        };
        let uses_places = left.uses_places || right.uses_places;
        Some(Partial { value, places, length: left.length, uses_places })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expression::Operand;

    /// A DSECT `BLOCK` whose field `WORD` is 4 bytes at 8, with the location counter at 564, and
    /// a field `FAR` of another DSECT.
    struct Example;

    impl Scope for Example {
        fn location(&self) -> Symbol {
            Symbol::place(Section(0), Offset(564), None)
        }
        fn symbol(&self, label: &Label) -> Option<Symbol> {
            let all = [("BLOCK", 0, 0, 1), ("WORD", 0, 8, 4), ("FAR", 1, 2, 2)];
            let (_, section, offset, length) = all.into_iter().find(|one| label.is(one.0))?;
            Some(Symbol::place(Section(section), Offset(offset), Some(Length(length))))
        }
    }

    fn symbol(text: &str) -> Result<Symbol, Failure> {
        Operand::parse(text).unwrap().0.value.evaluate(&Example)
    }

    fn evaluate(text: &str) -> Result<i32, Failure> {
        symbol(text).map(|symbol| symbol.value.0.cast_signed())
    }

    #[test]
    fn places_pair_off_within_a_section_and_the_leftmost_term_gives_the_length() {
        let [block, other] = [0, 1].map(|index| Placement::In(Section(index)));
        for (text, placement, length) in [
            ("WORD+2", block, Some(4)),
            ("2+WORD", block, None),
            ("WORD-BLOCK", Placement::Absolute, Some(4)),
            ("WORD+FAR-BLOCK", other, Some(4)),
            ("FAR+(*-BLOCK)/2", other, Some(2)),
            ("FAR-BLOCK", Placement::Complex, Some(2)),
            ("WORD*2", Placement::Complex, Some(4)),
            ("-WORD", Placement::Complex, None),
        ] {
            let symbol = symbol(text).unwrap();
            assert_eq!(
                (symbol.placement, symbol.length),
                (placement, length.map(Length)),
                "{text}"
            );
        }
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
