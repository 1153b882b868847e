//! The character sets of text fields and of `C'..'` terms.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How the bytes of a text field stand for characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum CodePage {
    /// EBCDIC code page 037, which is also the one that `C'..'` terms are read in.
    #[default]
    #[serde(rename = "037")]
    Cp037,
    /// EBCDIC code page 1047.
    #[serde(rename = "1047")]
    Cp1047,
    /// EBCDIC code page 500: international.
    #[serde(rename = "500")]
    Cp500,
    /// EBCDIC code page 273: German.
    #[serde(rename = "273")]
    Cp273,
    /// EBCDIC code page 1140: 037 with the euro sign.
    #[serde(rename = "1140")]
    Cp1140,
    /// EBCDIC code page 1141: 273 with the euro sign.
    #[serde(rename = "1141")]
    Cp1141,
    /// Seven-bit ASCII.
    #[serde(rename = "ascii")]
    Ascii,
}

impl CodePage {
    /// The EBCDIC ones.
    pub const EBCDIC: [Self; 6] =
        [Self::Cp037, Self::Cp1047, Self::Cp500, Self::Cp273, Self::Cp1140, Self::Cp1141];

    /// Its name on the command line and in TOML files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cp037 => "037",
            Self::Cp1047 => "1047",
            Self::Cp500 => "500",
            Self::Cp273 => "273",
            Self::Cp1140 => "1140",
            Self::Cp1141 => "1141",
            Self::Ascii => "ascii",
        }
    }

    /// The character that each byte stands for, or U+FFFD where there is none.
    pub fn table(self) -> &'static [char; 256] {
        match self {
            Self::Cp037 => &const { like_037(&[], &[]) },
            Self::Cp1047 => &const { like_037(IN_1047, &[]) },
            Self::Cp500 => &const { like_037(IN_500, &[]) },
            Self::Cp273 => &const { like_037(IN_273, &[]) },
            Self::Cp1140 => &const { like_037(&[], EURO) },
            Self::Cp1141 => &const { like_037(IN_273, EURO) },
            Self::Ascii => &const { ascii() },
        }
    }

    /// The character that `byte` stands for.
    pub fn decode(self, byte: u8) -> char {
        self.table()[usize::from(byte)]
    }

    /// The byte that stands for `character`.
    pub fn encode(self, character: char) -> Option<u8> {
        const OF_LATIN_1: [u8; 256] = {
            let (mut table, mut byte) = ([0; 256], u8::MAX);
            while byte > 0 {
                table[LATIN_1_OF_037[byte as usize] as usize] = byte;
                byte -= 1;
            }
            table
        };
        // Most characters are where code page 037 has them.
        let usual = OF_LATIN_1.get(character as usize).copied();
        usual.into_iter().chain(0..=u8::MAX).find(|&byte| {
            self.decode(byte) == character && character != char::REPLACEMENT_CHARACTER
        })
    }
}

impl fmt::Display for CodePage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ascii => formatter.write_str("ASCII"),
            ebcdic => write!(formatter, "EBCDIC {}", ebcdic.name()),
        }
    }
}

type Changes = &'static [(usize, char)];

const fn like_037(some: Changes, more: Changes) -> [char; 256] {
    let (mut table, mut index) = (['\0'; 256], 0);
    while index < 256 {
        table[index] = LATIN_1_OF_037[index] as char;
        index += 1;
    }
    index = 0;
    while index < some.len() + more.len() {
        let (byte, character) =
            if index < some.len() { some[index] } else { more[index - some.len()] };
        table[byte] = character;
        index += 1;
    }
    table
}

const fn ascii() -> [char; 256] {
    let (mut table, mut byte) = ([char::REPLACEMENT_CHARACTER; 256], 0_u8);
    while byte < 0x80 {
        table[byte as usize] = byte as char;
        byte += 1;
    }
    table
}

const EURO: Changes = &[(0x9F, '€')];

#[rustfmt::skip]
const IN_1047: Changes = &[
    (0x5F, '^'), (0xAD, '['), (0xB0, '¬'), (0xBA, 'Ý'), (0xBB, '¨'), (0xBD, ']'),
];

#[rustfmt::skip]
const IN_500: Changes = &[
    (0x4A, '['), (0x4F, '!'), (0x5A, ']'), (0x5F, '^'), (0xB0, '¢'), (0xBA, '¬'), (0xBB, '|'),
];

#[rustfmt::skip]
const IN_273: Changes = &[
    (0x43, '{'), (0x4A, 'Ä'), (0x4F, '!'), (0x59, '~'), (0x5A, 'Ü'), (0x5F, '^'), (0x63, '['),
    (0x6A, 'ö'), (0x7C, '§'), (0xA1, 'ß'), (0xB0, '¢'), (0xB5, '@'), (0xBA, '¬'), (0xBB, '|'),
    (0xC0, 'ä'), (0xCC, '¦'), (0xD0, 'ü'), (0xDC, '}'), (0xE0, 'Ö'), (0xEC, '\\'), (0xFC, ']'),
];

#[rustfmt::skip]
const LATIN_1_OF_037: [u8; 256] = [
    0x00, 0x01, 0x02, 0x03, 0x9C, 0x09, 0x86, 0x7F, 0x97, 0x8D, 0x8E, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F,
    0x10, 0x11, 0x12, 0x13, 0x9D, 0x85, 0x08, 0x87, 0x18, 0x19, 0x92, 0x8F, 0x1C, 0x1D, 0x1E, 0x1F,
    0x80, 0x81, 0x82, 0x83, 0x84, 0x0A, 0x17, 0x1B, 0x88, 0x89, 0x8A, 0x8B, 0x8C, 0x05, 0x06, 0x07,
    0x90, 0x91, 0x16, 0x93, 0x94, 0x95, 0x96, 0x04, 0x98, 0x99, 0x9A, 0x9B, 0x14, 0x15, 0x9E, 0x1A,
    0x20, 0xA0, 0xE2, 0xE4, 0xE0, 0xE1, 0xE3, 0xE5, 0xE7, 0xF1, 0xA2, 0x2E, 0x3C, 0x28, 0x2B, 0x7C,
    0x26, 0xE9, 0xEA, 0xEB, 0xE8, 0xED, 0xEE, 0xEF, 0xEC, 0xDF, 0x21, 0x24, 0x2A, 0x29, 0x3B, 0xAC,
    0x2D, 0x2F, 0xC2, 0xC4, 0xC0, 0xC1, 0xC3, 0xC5, 0xC7, 0xD1, 0xA6, 0x2C, 0x25, 0x5F, 0x3E, 0x3F,
    0xF8, 0xC9, 0xCA, 0xCB, 0xC8, 0xCD, 0xCE, 0xCF, 0xCC, 0x60, 0x3A, 0x23, 0x40, 0x27, 0x3D, 0x22,
    0xD8, 0x61, 0x62, 0x63, 0x64, 0x65, 0x66, 0x67, 0x68, 0x69, 0xAB, 0xBB, 0xF0, 0xFD, 0xFE, 0xB1,
    0xB0, 0x6A, 0x6B, 0x6C, 0x6D, 0x6E, 0x6F, 0x70, 0x71, 0x72, 0xAA, 0xBA, 0xE6, 0xB8, 0xC6, 0xA4,
    0xB5, 0x7E, 0x73, 0x74, 0x75, 0x76, 0x77, 0x78, 0x79, 0x7A, 0xA1, 0xBF, 0xD0, 0xDD, 0xDE, 0xAE,
    0x5E, 0xA3, 0xA5, 0xB7, 0xA9, 0xA7, 0xB6, 0xBC, 0xBD, 0xBE, 0x5B, 0x5D, 0xAF, 0xA8, 0xB4, 0xD7,
    0x7B, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47, 0x48, 0x49, 0xAD, 0xF4, 0xF6, 0xF2, 0xF3, 0xF5,
    0x7D, 0x4A, 0x4B, 0x4C, 0x4D, 0x4E, 0x4F, 0x50, 0x51, 0x52, 0xB9, 0xFB, 0xFC, 0xF9, 0xFA, 0xFF,
    0x5C, 0xF7, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0xB2, 0xD4, 0xD6, 0xD2, 0xD3, 0xD5,
    0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36, 0x37, 0x38, 0x39, 0xB3, 0xDB, 0xDC, 0xD9, 0xDA, 0x9F,
];
