//! The operands of DS and DC. Nominal values are measured, and never evaluated.

use dsect_ir::{Length, ListedType};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag_no_case;
use nom::character::complete::{char, one_of, satisfy, u32 as number};
use nom::combinator::{map_opt, opt, verify};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded};

use crate::expression::{Expression, Notation, expression};
use crate::syntax::{Parsed, operands, parenthesized, quoted, undouble};

/// A type letter and any extension, in upper case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type(pub(crate) char, Option<char>);

#[derive(Clone, Debug)]
pub(crate) struct Constant {
    pub(crate) dup: Option<Expression>,
    pub(crate) kind: Type,
    pub(crate) length: Option<Expression>,
    pub(crate) is_in_bits: bool,
    /// How many nominal values it has.
    pub(crate) values: u32,
    /// The implicit length of the first, and of all together.
    pub(crate) first: Length,
    pub(crate) all: Length,
    /// Whether a nominal value has a fraction or an exponent.
    is_fractional: bool,
    /// Whether a nominal value starts with `U`.
    is_unsigned: bool,
}

pub(crate) fn constants(input: &str) -> Parsed<'_, Vec<Constant>> {
    separated_list1(char(','), constant).parse(input)
}

fn constant(input: &str) -> Parsed<'_, Constant> {
    let (rest, (dup, kind)) = (opt(modifier), kind).parse(input)?;
    let program_type = preceded(tag_no_case("P"), parenthesized);
    let length = preceded(tag_no_case("L"), (opt(char('.')), modifier));
    let signed = |letter| preceded((tag_no_case(letter), opt(one_of("+-"))), modifier);
    let (rest, (_, length, scale, _)) =
        (opt(program_type), opt(length), opt(signed("S")), opt(signed("E"))).parse(rest)?;
    let (rest, nominal) = if kind.is_address() {
        opt(parenthesized).parse(rest)?
    } else {
        opt(quoted).parse(rest)?
    };
    let values: Vec<&str> = match nominal {
        None => Vec::new(),
        Some(text) if kind.is_address() => operands(text),
        Some(text) if matches!(kind.0, 'C' | 'G') => vec![text],
        Some(text) => text.split(',').collect(),
    };
    let lengths = || values.iter().map(|value| kind.measure(value));
    let first = lengths().next().unwrap_or(kind.implicit());
    let constant = Constant {
        dup,
        kind,
        is_in_bits: length.as_ref().is_some_and(|(dot, _)| dot.is_some()),
        length: length.map(|(_, length)| length),
        values: u32::try_from(values.len()).unwrap_or(u32::MAX).max(1),
        first,
        all: Length(lengths().fold(0, |sum: u32, length| sum.saturating_add(length.0))).max(first),
        is_unsigned: nominal.is_some_and(|text| text.starts_with(['U', 'u'])),
        is_fractional: scale.is_some()
            || nominal.is_some_and(|text| text.contains(['.', 'E', 'e'])),
    };
    Ok((rest, constant))
}

/// A number, or an expression in parentheses.
fn modifier(input: &str) -> Parsed<'_, Expression> {
    let plain = verify(number, |&number| i32::try_from(number).is_ok());
    let plain = plain.map(|number| Expression::Literal(dsect_ir::Value(number), Notation::Decimal));
    alt((plain, delimited(char('('), expression, char(')')))).parse(input)
}

fn kind(input: &str) -> Parsed<'_, Type> {
    let letter = || satisfy(|c| c.is_ascii_alphabetic()).map(|c| c.to_ascii_uppercase());
    let extended = map_opt((letter(), letter()), |(first, second)| {
        let is_known = matches!(
            (first, second),
            ('C', 'A' | 'E' | 'U')
                | ('F' | 'A' | 'V' | 'Q' | 'J' | 'R', 'D')
                | ('E' | 'D' | 'L', 'H' | 'B' | 'D')
                | ('L', 'Q')
                | ('S' | 'Q', 'Y')
        );
        is_known.then_some(Type(first, Some(second)))
    });
    alt((extended, verify(letter(), |&c| "CGXBFHEDLPZAYSVJQR".contains(c)).map(|c| Type(c, None))))
        .parse(input)
}

impl Type {
    fn is_address(self) -> bool {
        matches!(self.0, 'A' | 'Y' | 'S' | 'V' | 'J' | 'Q' | 'R')
    }

    pub(crate) fn is_ascii(self) -> bool {
        self == Self('C', Some('A'))
    }

    /// The length with no modifier and no nominal value.
    fn implicit(self) -> Length {
        Length(match self {
            Self('L', _) => 16,
            Self('E', _) => 4,
            Self('D', _) | Self(_, Some('D')) => 8,
            Self('S' | 'Q', Some('Y')) => 3,
            Self('F' | 'A' | 'V' | 'J' | 'Q' | 'R', _) => 4,
            Self('H' | 'Y' | 'S' | 'G', _) | Self('C', Some('U')) => 2,
            _ => 1,
        })
    }

    /// The boundary with no length modifier.
    pub(crate) fn alignment(self) -> u32 {
        match self {
            Self('C' | 'G', _) => 1,
            Self(_, Some('Q')) => 16,
            Self(_, Some('Y')) => 2,
            _ => self.implicit().0.min(8),
        }
    }

    /// The largest length modifier.
    pub(crate) fn max_length(self) -> Length {
        Length(match self {
            Self('C' | 'X' | 'G', _) => 65535,
            Self('B', _) => 256,
            Self('P' | 'Z' | 'L', _) => 16,
            Self('F' | 'H' | 'E' | 'D', _) => 8,
            _ => self.implicit().0,
        })
    }

    fn measure(self, value: &str) -> Length {
        let digits = || value.bytes().filter(u8::is_ascii_alphanumeric).count();
        let length = match self {
            Self('C', extension) => {
                undouble(value).chars().count() * if extension == Some('U') { 2 } else { 1 }
            }
            Self('G', _) => value.chars().filter(|c| !"<>".contains(*c)).count(),
            Self('X', _) => digits().div_ceil(2),
            Self('B', _) => digits().div_ceil(8),
            Self('P', _) => digits() / 2 + 1,
            Self('Z', _) => digits(),
            _ => return self.implicit(),
        };
        Length(u32::try_from(length).unwrap_or(u32::MAX))
    }
}

impl Constant {
    /// The word that IBM's pages have for it, or the reading that the source makes clear.
    pub(crate) fn listed_type(&self, length: Length) -> ListedType {
        let is_hex_float = (2..=8).contains(&length.0) || length == Length(16);
        match self.kind {
            _ if self.is_in_bits => ListedType::Bitstring,
            Type('C', Some('U')) => ListedType::Other("Unicode".into()),
            Type('C', _) => ListedType::Character,
            Type('G', _) => ListedType::Other("Graphic".into()),
            Type('F' | 'H', _) if self.is_unsigned => ListedType::Unsigned,
            Type('F' | 'H', _) => ListedType::Signed,
            Type('A' | 'Y' | 'V' | 'J' | 'Q' | 'R', _) => ListedType::Address,
            Type('P', _) => ListedType::PackedDecimal,
            Type('Z', _) => ListedType::ZonedDecimal,
            Type('E' | 'D' | 'L', Some('B' | 'D')) => ListedType::Other("Float".into()),
            // `DS D` and `DS LQ` are how storage is aligned.
            Type('D', None) if !self.is_fractional => ListedType::DblWord,
            Type('L', Some('Q')) if !self.is_fractional => ListedType::Bitstring,
            Type('E' | 'D' | 'L', _) if is_hex_float => ListedType::HexFloat,
            _ => ListedType::Bitstring,
        }
    }

    /// What `T'` gives for its name.
    pub(crate) fn type_attribute(&self) -> char {
        match (self.kind.0, self.length.is_some()) {
            ('F' | 'H', true) => 'G',
            ('E' | 'D' | 'L', true) => 'K',
            (_, true) if self.kind.is_address() => 'R',
            ('G', _) => '@',
            (letter, _) => letter,
        }
    }
}
