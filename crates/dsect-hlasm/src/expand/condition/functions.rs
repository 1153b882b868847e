//! The built-in functions of conditional assembly.

use dsect_ir::{CodePage, Label};

use crate::expand::variables::Item;
use crate::syntax::undouble;
use crate::trail::Fault;

pub(super) fn ebcdic(text: &str) -> impl Iterator<Item = u8> {
    text.chars().map(|character| CodePage::Cp037.encode(character).unwrap_or(0x3F))
}

pub(super) fn length(text: &str) -> i32 {
    i32::try_from(text.chars().count()).unwrap_or(i32::MAX)
}

/// None if there is no function of that name, in upper case.
pub(super) fn call(name: &str, arguments: &[Item]) -> Option<Result<Item, Fault>> {
    let is_digits = |text: &str, radix, most| {
        (1..=most).contains(&text.len()) && text.chars().all(|c| c.is_digit(radix))
    };
    let position = |text: &str, found: Option<usize>| {
        Item::Number(found.map_or(0, |at| length(&text[..at]) + 1))
    };
    let result = match (name, arguments) {
        ("INDEX", [Item::Text(text), Item::Text(wanted)]) => {
            Some(position(text, text.find(wanted).filter(|_| !wanted.is_empty())))
        }
        ("FIND", [Item::Text(text), Item::Text(wanted)]) => {
            Some(position(text, text.find(|c| wanted.contains(c))))
        }
        ("UPPER", [Item::Text(text)]) => Some(Item::Text(text.to_ascii_uppercase())),
        ("LOWER", [Item::Text(text)]) => Some(Item::Text(text.to_ascii_lowercase())),
        ("DOUBLE", [Item::Text(text)]) => {
            Some(Item::Text(text.replace('\'', "''").replace('&', "&&")))
        }
        ("DCVAL", [Item::Text(text)]) => Some(Item::Text(undouble(text))),
        ("DCLEN", [Item::Text(text)]) => Some(Item::Number(length(&undouble(text)))),
        ("DEQUOTE", [Item::Text(text)]) => {
            let text = text.strip_prefix('\'').unwrap_or(text);
            Some(Item::Text(text.strip_suffix('\'').unwrap_or(text).to_owned()))
        }
        ("ISBIN", [Item::Text(text)]) => Some(Item::Truth(is_digits(text, 2, 32))),
        ("ISHEX", [Item::Text(text)]) => Some(Item::Truth(is_digits(text, 16, 8))),
        ("ISDEC", [Item::Text(text)]) => {
            Some(Item::Truth(is_digits(text, 10, 10) && text.parse::<i32>().is_ok()))
        }
        ("ISSYM", [Item::Text(text)]) => Some(Item::Truth(Label::new(text).is_some())),
        ("SIGNED", [number]) => number.to_number().map(|number| Item::Text(number.to_string())),
        ("BYTE", [number]) => number
            .to_number()
            .and_then(|number| u8::try_from(number).ok())
            .map(|byte| Item::Text(CodePage::Cp037.decode(byte).into())),
        (_, [argument]) => match *name.as_bytes() {
            [from, b'2', to]
                if from != to && b"ABCDX".contains(&from) && b"ABCDX".contains(&to) =>
            {
                bits(from, argument).and_then(|bits| from_bits(to, &bits))
            }
            _ => return None,
        },
        _ => return None,
    };
    Some(result.ok_or_else(|| Fault::invalid(format!("{name} cannot take this operand"))))
}

/// A2B, C2X and the rest go through binary digits.
fn bits(from: u8, argument: &Item) -> Option<String> {
    let text = || argument.clone().into_text();
    match from {
        b'A' => Some(format!("{:032b}", argument.to_number()?)),
        b'B' => Some(text()).filter(|text| text.bytes().all(|digit| matches!(digit, b'0' | b'1'))),
        b'C' => Some(ebcdic(&text()).map(|byte| format!("{byte:08b}")).collect()),
        b'D' if text().is_empty() => Some(String::new()),
        b'D' => Some(format!("{:032b}", text().parse::<i32>().ok()?)),
        _ => text().chars().map(|digit| Some(format!("{:04b}", digit.to_digit(16)?))).collect(),
    }
}

fn from_bits(to: u8, bits: &str) -> Option<Item> {
    let groups = |width: usize| {
        let groups = bits.as_bytes().rchunks(width).rev();
        groups.map(|group| group.iter().fold(0_u8, |value, digit| value << 1 | digit & 1))
    };
    let number = || {
        (bits.len() <= 32)
            .then(|| groups(8).fold(0, |value, byte| value << 8 | u32::from(byte)).cast_signed())
    };
    Some(match to {
        b'A' => Item::Number(number()?),
        b'B' => Item::Text(bits.to_owned()),
        b'C' => Item::Text(groups(8).map(|byte| CodePage::Cp037.decode(byte)).collect()),
        b'D' => Item::Text(format!("{:+}", number()?)),
        _ => Item::Text(groups(4).map(|digit| format!("{digit:X}")).collect()),
    })
}
