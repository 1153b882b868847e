//! The words that speak of flags, masks and codes. No other word is evidence.

use dsect_ir::Label;

/// What a text speaks of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Topics(u16);

impl Topics {
    /// One bit, or several.
    pub(super) const FLAG: Self = Self(1);
    pub(super) const FLAGS: Self = Self(2);
    pub(super) const MASK: Self = Self(4);
    pub(super) const SUM: Self = Self(8);
    pub(super) const CODE: Self = Self(16);
    pub(super) const NUMBER: Self = Self(32);
    /// What a heading may call a list, and the words that join it to the field's name.
    pub(super) const LIST: Self = Self(64);
    pub(super) const OF: Self = Self(128);
    pub(super) const FILLER: Self = Self(256);
    pub(super) const VALUES: Self = Self(512);

    pub(super) fn of_word(word: &str) -> Self {
        let mut lower = [0; 12];
        let Some(lower) = lower.get_mut(..word.len()) else { return Self(0) };
        lower.copy_from_slice(word.as_bytes());
        lower.make_ascii_lowercase();
        match &*lower {
            b"flag" | b"bit" => Self::FLAG.and(Self::LIST),
            b"flags" | b"bits" | b"options" => Self::FLAGS.and(Self::LIST),
            b"switches" | b"indicators" => Self::FLAGS,
            b"mask" | b"masks" => Self::MASK.and(Self::LIST),
            b"isolate" | b"isolates" => Self::MASK,
            b"both" | b"either" | b"combined" | b"combination" | b"sum" | b"summary" => Self::SUM,
            b"code" | b"codes" => Self::CODE.and(Self::LIST),
            b"opcode" | b"type" | b"reason" | b"function" | b"format" | b"identifier" => Self::CODE,
            b"length" | b"size" | b"count" | b"version" | b"number" | b"level" => Self::NUMBER,
            b"byte" | b"definition" | b"definitions" | b"equate" | b"equates" | b"meaning"
            | b"meanings" | b"settings" => Self::LIST,
            b"values" => Self::VALUES.and(Self::LIST),
            b"for" | b"in" | b"of" | b"within" => Self::OF,
            b"a" | b"and" | b"are" | b"as" | b"defined" | b"field" | b"first" | b"following"
            | b"follows" | b"fourth" | b"second" | b"the" | b"third" | b"usage" | b"used" => {
                Self::FILLER
            }
            _ => Self(0),
        }
    }

    /// Of the first `count` words. On a page, later ones may be the next row's heading.
    pub(super) fn of(text: &str, count: usize) -> Self {
        let words =
            text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        words.take(count).map(Self::of_word).fold(Self(0), Self::and)
    }

    /// Of the way that a label ends, a number aside.
    pub(super) fn of_label(label: &str) -> Self {
        const ENDINGS: [(Topics, &[&str]); 3] = [
            (Topics::FLAGS, &["FLAG", "FLAGS", "FLG", "FLGS", "BIT", "BITS"]),
            (Topics::MASK, &["MASK", "MSK"]),
            (Topics::CODE, &["CODE", "TYPE", "TYP", "FUNC", "FCN"]),
        ];
        let label = label.trim_end_matches(|c: char| c.is_ascii_digit());
        let ends = |end: &&str| {
            label
                .len()
                .checked_sub(end.len())
                .and_then(|start| label.get(start..))
                .is_some_and(|own| own.eq_ignore_ascii_case(end))
        };
        ENDINGS
            .iter()
            .find(|(_, endings)| endings.iter().any(ends))
            .map_or(Self(0), |(topic, _)| *topic)
    }

    pub(super) const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether it has any of `others`.
    pub(super) fn has(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }

    pub(super) fn has_bits(self) -> bool {
        self.has(Self::FLAG.and(Self::FLAGS))
    }

    /// Whether a word is one that any heading may have.
    pub(super) fn is_stock(self) -> bool {
        self.has(Self::LIST.and(Self::OF).and(Self::FILLER))
    }
}

/// The words of `text` that could be labels.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !Label::allows(c)).filter(|word| !word.is_empty())
}
