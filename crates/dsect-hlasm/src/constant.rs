//! The operands of DS and DC. Nominal values are measured, and never evaluated.

use std::sync::LazyLock;

use dsect_ir::{CodePage, Length, ListedMeasure, ListedType, Value};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag_no_case;
use nom::character::complete::{char, one_of, satisfy, u32 as number};
use nom::combinator::{map_opt, opt, verify};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded};

use crate::expression::{Attribute, Expression, Notation, Scope, expression};
use crate::syntax::{Parsed, operands, parenthesized, quoted, undouble};

/// A type letter and any extension, in upper case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type(u8, Option<u8>);

#[derive(Clone, Debug)]
pub(crate) struct Constant {
    pub(crate) dup: Option<Modifier>,
    pub(crate) kind: Type,
    pub(crate) length: Option<Modifier>,
    /// The digits after the point: by the scale modifier, or by a decimal's nominal value.
    pub(crate) scale: Option<Box<Expression>>,
    /// Whether its values differ in that, so that no scale is that of them all.
    has_mixed_scales: bool,
    pub(crate) is_in_bits: bool,
    /// Whether it is a DC, which can be less long than a DS.
    pub(crate) is_defined: bool,
    /// Whether NOALIGN holds for it.
    pub(crate) is_unaligned: bool,
    /// How many nominal values it has.
    pub(crate) values: u32,
    /// The implicit length of the first, and of all together.
    pub(crate) first: Length,
    pub(crate) all: Length,
    pub(crate) nominal: Nominal,
    /// Its characters, if they are one short word, as an eye-catcher is.
    pub(crate) word: Option<Box<str>>,
}

/// A duplication factor or a length. Nearly all are plain numbers.
#[derive(Clone, Debug)]
pub(crate) enum Modifier {
    Number(u32),
    Expression(Box<Expression>),
}

/// What the nominal values say beside their length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nominal {
    Absent,
    /// The assembler would refuse one.
    Invalid,
    Whole,
    /// The first starts with `U`.
    Unsigned,
    /// One has a fraction or an exponent.
    Fractional,
}

/// The attributes `T'` and `S'` of a symbol.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Typing {
    /// A letter, in the EBCDIC that an EQU can give it in.
    pub(crate) code: u8,
    pub(crate) scale: Option<i16>,
}

pub(crate) fn constants(input: &str) -> Parsed<'_, Vec<Constant>> {
    separated_list1(char(','), constant).parse(input)
}

fn constant(input: &str) -> Parsed<'_, Constant> {
    let (rest, (dup, kind)) = (opt(modifier), kind).parse(input)?;
    let program_type = preceded(tag_no_case("P"), parenthesized);
    let length = preceded(tag_no_case("L"), (opt(char('.')), modifier));
    let signed = |letter| {
        preceded(tag_no_case(letter), (opt(one_of("+-")), modifier)).map(|(sign, modifier)| {
            if sign == Some('-') { Expression::from(modifier).negated() } else { modifier.into() }
        })
    };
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
        Some(text) if matches!(kind.0, b'C' | b'G') => vec![text],
        Some(text) => text.split(',').collect(),
    };
    let lengths = || values.iter().map(|value| kind.measure(value));
    let first = lengths().next().unwrap_or(kind.implicit());
    let places = |value: &str| value.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let constant = Constant {
        dup,
        kind,
        is_in_bits: length.as_ref().is_some_and(|(dot, _)| dot.is_some()),
        length: length.map(|(_, length)| length),
        values: u32::try_from(values.len()).unwrap_or(u32::MAX).max(1),
        first,
        all: Length(lengths().fold(0, |sum: u32, length| sum.saturating_add(length.0))).max(first),
        has_mixed_scales: matches!(kind.0, b'P' | b'Z')
            && values.windows(2).any(|two| places(two[0]) != places(two[1])),
        is_defined: false,
        is_unaligned: false,
        word: nominal
            .map(str::trim_end)
            .filter(|text| kind.0 == b'C' && is_word(text))
            .map(Box::from),
        nominal: match nominal {
            None => Nominal::Absent,
            Some(_) if !values.iter().all(|value| kind.allows(value)) => Nominal::Invalid,
            Some(text) if text.starts_with(['U', 'u']) => Nominal::Unsigned,
            Some(text) if text.contains(['.', 'E', 'e']) => Nominal::Fractional,
            Some(_) => Nominal::Whole,
        },
        scale: scale.or_else(|| kind.fraction(values.first()?)).map(Box::new),
    };
    Ok((rest, constant))
}

fn is_word(text: &str) -> bool {
    (3..=16).contains(&text.len())
        && text.contains(|one: char| one.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_graphic() && !b"'&".contains(&byte))
}

/// A number, or an expression in parentheses.
fn modifier(input: &str) -> Parsed<'_, Modifier> {
    let plain = verify(number, |&number| i32::try_from(number).is_ok()).map(Modifier::Number);
    let computed = delimited(char('('), expression, char(')'));
    alt((plain, computed.map(|expression| Modifier::Expression(expression.into())))).parse(input)
}

impl From<Modifier> for Expression {
    fn from(modifier: Modifier) -> Self {
        match modifier {
            Modifier::Number(number) => Self::Literal(Value(number), Notation::Decimal),
            Modifier::Expression(expression) => *expression,
        }
    }
}

impl Typing {
    pub(crate) fn of(letter: char) -> Self {
        Self { code: CodePage::Cp037.encode(letter).unwrap_or_default(), scale: None }
    }

    pub(crate) fn letter(self) -> char {
        CodePage::Cp037.decode(self.code)
    }

    /// None for the scale of what is no number.
    pub(crate) fn attribute(self, attribute: Attribute, length: Length) -> Option<i32> {
        let (scale, length) = (self.scale.map(i32::from), length.0.cast_signed());
        Some(match (attribute, self.letter()) {
            (Attribute::Type, _) => self.code.into(),
            (Attribute::Scale, _) => scale?,
            (Attribute::Integer, 'F' | 'G' | 'H') => 8 * length - scale? - 1,
            (Attribute::Integer, 'P') => 2 * length - scale? - 1,
            (Attribute::Integer, 'Z') => length - scale?,
            // An extended number has a second characteristic.
            (Attribute::Integer, _) => 2 * (length - 1) - scale? - if length > 8 { 2 } else { 0 },
        })
    }
}

fn kind(input: &str) -> Parsed<'_, Type> {
    let letter = || satisfy(|c| c.is_ascii_alphabetic()).map(|c| (c as u8).to_ascii_uppercase());
    let extended = map_opt((letter(), letter()), |(first, second)| {
        let is_known = matches!(
            (first, second),
            (b'C', b'A' | b'E' | b'U')
                | (b'F' | b'A' | b'V' | b'Q' | b'J' | b'R', b'D')
                | (b'E' | b'D' | b'L', b'H' | b'B' | b'D')
                | (b'L', b'Q')
                | (b'S' | b'Q', b'Y')
        );
        is_known.then_some(Type(first, Some(second)))
    });
    alt((extended, verify(letter(), |c| b"CGXBFHEDLPZAYSVJQR".contains(c)).map(|c| Type(c, None))))
        .parse(input)
}

impl Type {
    fn is_address(self) -> bool {
        matches!(self.0, b'A' | b'Y' | b'S' | b'V' | b'J' | b'Q' | b'R')
    }

    pub(crate) fn is_ascii(self) -> bool {
        self == Self(b'C', Some(b'A'))
    }

    /// The length with no modifier and no nominal value.
    fn implicit(self) -> Length {
        Length(match self {
            Self(b'L', _) => 16,
            Self(b'E', _) => 4,
            Self(b'D', _) | Self(_, Some(b'D')) => 8,
            Self(b'S' | b'Q', Some(b'Y')) => 3,
            Self(b'F' | b'A' | b'V' | b'J' | b'Q' | b'R', _) => 4,
            Self(b'H' | b'Y' | b'S' | b'G', _) | Self(b'C', Some(b'U')) => 2,
            _ => 1,
        })
    }

    /// The boundary with no length modifier.
    fn alignment(self) -> u32 {
        match self {
            Self(b'C' | b'G', _) => 1,
            Self(_, Some(b'Q')) => 16,
            Self(_, Some(b'Y')) => 2,
            _ => self.implicit().0.min(8),
        }
    }

    /// The largest length modifier.
    pub(crate) fn max_length(self) -> Length {
        Length(match self {
            Self(b'C' | b'X' | b'G', _) => 65535,
            Self(b'B', _) => 256,
            Self(b'P' | b'Z' | b'L', _) => 16,
            Self(b'F' | b'H' | b'E' | b'D', _) => 8,
            _ => self.implicit().0,
        })
    }

    /// Whether the assembler takes `value` as a nominal value.
    fn allows(self, value: &str) -> bool {
        let mut characters = value.bytes().filter(|&one| one != b' ').peekable();
        let has_digit = value.bytes().any(|one| one.is_ascii_digit());
        let is_given = characters.peek().is_some();
        match self.0 {
            b'X' => is_given && characters.all(|one| one.is_ascii_hexdigit()),
            b'B' => is_given && characters.all(|one| matches!(one, b'0' | b'1')),
            b'P' | b'Z' => has_digit && characters.all(|one| b"0123456789+-.".contains(&one)),
            b'F' | b'H' => has_digit && characters.all(|one| b"0123456789+-.EeUu".contains(&one)),
            b'E' | b'D' | b'L' => has_digit || value.contains('('),
            _ => true,
        }
    }

    /// The scale of a decimal number.
    fn fraction(self, value: &str) -> Option<Expression> {
        let (_, fraction) = value.split_once('.').filter(|_| matches!(self.0, b'P' | b'Z'))?;
        let digits = fraction.bytes().filter(u8::is_ascii_digit).count();
        Some(Modifier::Number(digits.try_into().ok()?).into())
    }

    fn measure(self, value: &str) -> Length {
        let digits = || value.bytes().filter(u8::is_ascii_alphanumeric).count();
        let length = match self {
            Self(b'C', extension) => {
                undouble(value).chars().count() * if extension == Some(b'U') { 2 } else { 1 }
            }
            Self(b'G', _) => value.chars().filter(|c| !"<>".contains(*c)).count(),
            Self(b'X', _) => digits().div_ceil(2),
            Self(b'B', _) => digits().div_ceil(8),
            Self(b'P', _) => digits() / 2 + 1,
            Self(b'Z', _) => digits(),
            _ => return self.implicit(),
        };
        Length(u32::try_from(length).unwrap_or(u32::MAX))
    }
}

impl Constant {
    /// The word that IBM's pages have for it, or the reading that the source makes clear.
    pub(crate) fn listed_type(&self, length: Length) -> &'static ListedType {
        static OTHERS: LazyLock<[ListedType; 3]> = LazyLock::new(|| {
            ["Unicode", "Graphic", "Float"].map(|word| ListedType::Other(word.into()))
        });
        let [unicode, graphic, float] = &*OTHERS;
        let is_hex_float = (2..=8).contains(&length.0) || length == Length(16);
        match self.kind {
            _ if self.is_in_bits => &ListedType::Bitstring,
            Type(b'C', Some(b'U')) => unicode,
            Type(b'C', _) => &ListedType::Character,
            Type(b'G', _) => graphic,
            Type(b'F' | b'H', _) if self.nominal == Nominal::Unsigned => &ListedType::Unsigned,
            Type(b'F' | b'H', _) => &ListedType::Signed,
            Type(b'A' | b'Y' | b'V' | b'J' | b'Q' | b'R', _) => &ListedType::Address,
            Type(b'P', _) => &ListedType::PackedDecimal,
            Type(b'Z', _) => &ListedType::ZonedDecimal,
            Type(b'E' | b'D' | b'L', Some(b'B' | b'D')) => float,
            // `DS D` and `DS LQ` are how storage is aligned.
            Type(b'D', None) if !self.is_fractional() => &ListedType::DblWord,
            Type(b'L', Some(b'Q')) if !self.is_fractional() => &ListedType::Bitstring,
            Type(b'E' | b'D' | b'L', _) if is_hex_float => &ListedType::HexFloat,
            _ => &ListedType::Bitstring,
        }
    }

    /// The attributes of its name. A scale modifier counts once it has a value.
    pub(crate) fn typing(&self, scope: &impl Scope) -> Typing {
        let letter = match (self.kind.0, self.length.is_some()) {
            (b'F' | b'H', true) => 'G',
            (b'E' | b'D' | b'L', true) => 'K',
            (_, true) if self.kind.is_address() => 'R',
            (b'G', _) => '@',
            (b'J', _) => 'A',
            (b'R', _) => 'V',
            (letter, _) => letter.into(),
        };
        let is_number = matches!(
            self.kind,
            Type(b'F' | b'H' | b'P' | b'Z', _) | Type(b'E' | b'D' | b'L', None | Some(b'H' | b'Q'))
        );
        let given = |scale: &Expression| {
            i16::try_from(scale.evaluate(scope).ok()?.value.0.cast_signed()).ok()
        };
        let scale = self.scale.as_deref().map_or(Some(0), given).filter(|_| is_number);
        Typing { scale, ..Typing::of(letter) }
    }

    /// What its type and its scale say beside that.
    pub(crate) fn measure(&self, length: Length, scope: &impl Scope) -> Option<ListedMeasure> {
        let scale = || {
            self.scale.as_ref().and_then(|_| self.typing(scope).scale).filter(|&scale| scale != 0)
        };
        match self.kind {
            Type(b'E' | b'D', Some(b'B')) => {
                matches!(length.0, 4 | 8).then_some(ListedMeasure::BinaryFloat)
            }
            Type(b'F' | b'H', _) => scale().map(ListedMeasure::Bits),
            Type(b'P' | b'Z', _) if !self.has_mixed_scales => scale().map(ListedMeasure::Digits),
            _ => None,
        }
    }

    /// The boundary that it starts on.
    pub(crate) fn alignment(&self) -> u32 {
        let is_empty = matches!(self.dup, Some(Modifier::Number(0)));
        if self.length.is_some() || (self.is_unaligned && !is_empty) {
            1
        } else {
            self.kind.alignment()
        }
    }

    /// The largest length modifier.
    pub(crate) fn max_length(&self) -> Length {
        let most = self.kind.max_length();
        if self.is_defined { most.min(Length(256)) } else { most }
    }

    fn is_fractional(&self) -> bool {
        self.scale.is_some() || self.nominal == Nominal::Fractional
    }
}
