//! The names of things: IBM's labels, and the readable names that corrections add.

use std::fmt;
use std::hash::{Hash, Hasher};

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

/// An assembler symbol. It keeps its listed case, and compares without it, as HLASM does.
#[derive(Clone, Debug, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Label(CompactString);

impl Label {
    /// The longest symbol that HLASM takes.
    pub const MAX_LENGTH: usize = 63;

    /// The label with this spelling, if it is a legal symbol.
    pub fn new(text: &str) -> Option<Self> {
        let legal = (1..=Self::MAX_LENGTH).contains(&text.len())
            && !text.starts_with(|first: char| first.is_ascii_digit())
            && text.chars().all(Self::allows);
        legal.then(|| Self(text.into()))
    }

    /// Whether a symbol may contain this character.
    pub fn allows(character: char) -> bool {
        character.is_ascii_alphanumeric() || matches!(character, '$' | '#' | '@' | '_')
    }

    /// The label as listed.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether `text` spells this label, in any case.
    pub fn is(&self, text: &str) -> bool {
        self.0.eq_ignore_ascii_case(text)
    }

    /// Whether the label begins with `prefix`, in any case.
    pub fn starts_with(&self, prefix: &str) -> bool {
        self.0.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    }

    /// As a key of TOML.
    pub fn as_key(&self) -> String {
        if self.as_str().contains(['$', '#', '@']) {
            format!("\"{self}\"")
        } else {
            self.to_string()
        }
    }

    /// The label in upper case: the spelling to sort by.
    pub fn to_upper(&self) -> String {
        self.as_str().to_ascii_uppercase()
    }

    /// The label in lower case, as file names have it.
    pub fn to_lower(&self) -> String {
        self.as_str().to_ascii_lowercase()
    }
}

impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        self.is(&other.0)
    }
}

impl Hash for Label {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for chunk in self.0.as_bytes().chunks(8) {
            let word = chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
            // Bit 5 of each byte is all that tells the cases apart.
            state.write_u64(word | 0x2020_2020_2020_2020);
        }
    }
}

impl TryFrom<String> for Label {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::new(&text).ok_or_else(|| {
            format!(
                "{text:?} is not a label: 1 to 63 letters, digits, $, #, @ or _, no digit first"
            )
        })
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

/// A name in `snake_case`, chosen by the user for generated code.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(Box<str>);

impl Name {
    /// The name as written.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let is_word = |word: &str| {
            !word.is_empty() && word.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9'))
        };
        if text.starts_with(|first: char| first.is_ascii_lowercase())
            && text.split('_').all(is_word)
        {
            Ok(Self(text.into()))
        } else {
            Err(format!("{text:?} is not a name in snake_case, such as \"block_count\""))
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_follow_the_assembler() {
        for legal in ["$CHCBK", "SympRec@", "A#_1", &"A".repeat(63)] {
            assert!(Label::new(legal).is_some(), "{legal}");
        }
        for illegal in ["", "*", "1A", "A.B", "../A", "É", &"A".repeat(64)] {
            assert!(Label::new(illegal).is_none(), "{illegal}");
        }
    }

    #[test]
    fn case_does_not_tell_labels_apart() {
        let labels: rustc_hash::FxHashSet<_> =
            ["RecHeadPtr", "RECHEADPTR"].into_iter().filter_map(Label::new).collect();
        assert_eq!(labels.len(), 1);
    }
}
