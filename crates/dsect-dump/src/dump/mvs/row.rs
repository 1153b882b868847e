//! A line that may be a bare address and its storage.

use crate::dump::characters::{self, Order};
use crate::dump::log::Line;
use crate::dump::words::{self, HOLE, Word};

pub(super) struct PrintedLine<'a> {
    /// The address, as written.
    pub(super) lead: &'a str,
    pub(super) address: u64,
    /// Whether a full stop, an underscore or an offset beside it shows the address to be one.
    pub(super) is_marked: bool,
    /// At least one word.
    pub(super) hex: Vec<Word<'a>>,
    pub(super) characters: Option<&'a str>,
}

fn is_offset(word: &Word<'_>) -> bool {
    word.text.strip_prefix('+').and_then(words::address).is_some()
}

impl<'a> PrintedLine<'a> {
    pub(super) fn new(line: Line<'a>) -> Option<Self> {
        let (mut words, mut characters) = words::framed(line.message);
        // A printer's carriage control.
        if matches!(words.first()?.text, "0" | "1" | "-") {
            words.remove(0);
        }
        let offset = words.iter().take(2).position(is_offset);
        words.retain(|word| offset.is_none() || !is_offset(word));
        let (lead, mut hex) = words.split_first().map(|(lead, hex)| (lead.text, hex.to_vec()))?;
        let has_mark = lead.ends_with('.') || lead.contains('_');
        // After an offset, there may be no address.
        if offset == Some(0) && !has_mark && !matches!(hex.len(), 4 | 8) {
            return None;
        }
        let is_marked = offset.is_some() || has_mark;
        let lead = match lead.as_bytes() {
            [b'0' | b'1' | b'-', ..]
                if matches!(lead.len(), 7 | 9) && !is_marked && characters.is_some() =>
            {
                &lead[1..]
            }
            _ => lead.strip_suffix('.').unwrap_or(lead),
        };
        let address = words::address(lead)
            .filter(|_| matches!(lead.len(), 6 | 8 | 16) || (is_marked && lead.len() > 6))?;
        if let Some(index) = unframed(&hex).filter(|_| characters.is_none()) {
            characters = hex.drain(index..).next().map(|word| word.rest);
        }
        let width = hex.first()?.text.len();
        // A screen may cut a line off inside a byte.
        if let Some(last) = hex
            .last_mut()
            .filter(|last| characters.is_none() && last.text.len() < width && last.text.is_ascii())
        {
            last.text = &last.text[..last.text.len() / 2 * 2];
            hex.retain(|word| !word.text.is_empty());
        }
        let is_key =
            |word: &Word<'_>| word.text.starts_with("KEY") || (word.text.len() == 2 && !is_marked);
        if hex.len() > 1 && width == 8 && hex.last().is_some_and(is_key) {
            hex.pop();
        }
        // Only IPCS starts or ends inside a word.
        let is_regular = match &hex[..] {
            [_, inner @ .., _] if is_marked => {
                inner.iter().all(|word| word.text.len() == inner[0].text.len())
            }
            [whole @ .., last] if !is_marked => {
                matches!(width, 4 | 8 | 16)
                    && whole.iter().all(|word| word.text.len() == width)
                    && last.text.len() <= width
            }
            _ => true,
        };
        let row = Self { lead, address, is_marked, hex, characters };
        // A line that mail has folded starts with data, and has too many characters.
        let last = row.hex[row.hex.len() - 1];
        let has_room =
            row.hex[0].gap >= HOLE || last.rest[last.text.len()..].starts_with(&" ".repeat(HOLE));
        let is_folded = !is_marked
            && characters.is_some_and(|column| {
                let count = if has_room {
                    column.trim().chars().count()
                } else {
                    column.chars().count().saturating_sub(2)
                };
                count as u64 > row.length()
            });
        (is_regular && !is_folded && row.hex.iter().all(|word| word.is_hex())).then_some(row)
    }

    pub(super) fn length(&self) -> u64 {
        words::length(&self.hex) as u64
    }

    /// Where a word starts, from the end of the address.
    pub(super) fn column(&self, index: usize) -> usize {
        self.hex[0].gap + self.hex[0].rest.len() - self.hex[index].rest.len()
    }

    /// Unix tools print in lower case, and may reverse each word.
    pub(super) fn is_upper_case(&self) -> bool {
        !words::texts(&self.hex)
            .chain([self.lead])
            .any(|word| word.contains(|one: char| one.is_ascii_lowercase()))
    }

    pub(super) fn is_plainly_one(&self) -> bool {
        match self.characters {
            Some(_) if self.hex[0].text.len() == 2 && !self.is_marked => false,
            Some(_) if self.is_upper_case() => !self.hex[0].rest.ends_with('<'),
            Some(column) => {
                !self.hex[0].rest.ends_with('<')
                    && characters::order(&self.hex, column) == Order::Straight
            }
            None => {
                (self.is_marked || (self.has_halves() && self.address.is_multiple_of(16)))
                    && self.is_upper_case()
                    && self.hex.iter().any(|word| word.is_fullword())
            }
        }
    }

    /// Whether its one wider gap follows the first sixteen bytes after its first word.
    fn has_halves(&self) -> bool {
        let (usual, middle) =
            (self.hex.get(1).map_or(1, |word| word.gap), 32 / self.hex[0].text.len());
        (1..self.hex.len()).filter(|&index| self.hex[index].gap > usual).eq([middle])
    }

    /// Whether its first word is laid out unlike data.
    pub(super) fn stands_out(&self) -> bool {
        let gaps = || self.hex.iter().map(|word| word.gap);
        let usual = gaps().nth(1).unwrap_or(1);
        let has_letters =
            words::texts(&self.hex).any(|word| word.contains(|one: char| one.is_ascii_uppercase()));
        let is_set_off = self.hex[0].gap > usual
            && gaps().skip(1).step_by(2).all(|gap| gap == usual)
            && gaps().nth(2).is_none_or(|gap| gap == usual);
        let is_other_width =
            self.lead.len() != self.hex[0].text.len() && (has_letters || self.hex[0].gap > 1);
        self.is_upper_case() && (is_set_off || self.has_halves() || is_other_width)
    }

    /// Whether `next` starts where it ends, or would end if it had all its words.
    pub(super) fn leads_to(&self, next: &Self) -> bool {
        let step = next.address.checked_sub(self.address);
        let is_full = |step: u64| matches!(step, 16 | 32) && self.length() <= step;
        self.is_upper_case()
            && next.is_upper_case()
            && self.lead.len() == next.lead.len()
            && step.is_some_and(is_full)
    }
}

/// Where characters without a frame start, after a whole line of hex.
fn unframed(words: &[Word<'_>]) -> Option<usize> {
    (2..words.len()).filter(|&index| words[index].gap > 1 && words[index].rest.len() <= 64).find(
        |&index| {
            let bytes = words::bytes(words::texts(&words[..index]));
            bytes.is_ok_and(|bytes| {
                matches!(bytes.len(), 16 | 32) && characters::are_of(&bytes, words[index].rest)
            })
        },
    )
}
