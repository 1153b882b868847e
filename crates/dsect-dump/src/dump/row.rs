//! The ways in which one line can be read as storage.

use super::characters::{self, Fit};
use super::log::{Fault, Line};
use super::words::{self, Bytes, HOLE, Word, quoted};

/// The data of a line starts within so many words, and follows so many that say where it is.
const MAX_BEFORE: usize = 16;
const MAX_LEAD: usize = 3;
/// No line of storage is longer, which keeps the search for its characters short.
const LONGEST: usize = 2000;

/// How a number shows that it is an address or an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Bare,
    /// `+0010`
    Plus,
    /// `00001000.` or `_00001000`
    Stop,
    /// `00000010:`
    Colon,
    /// `R00001000`, as CP writes it.
    Letters,
    /// `R:00001000`, as Hercules does.
    LetterAndColon,
}

/// A word that may be an address or an offset.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) mark: Mark,
    /// The letters of its address space.
    pub(super) letters: &'a str,
    pub(super) digits: &'a str,
    /// In hex.
    pub(super) value: u64,
}

/// One reading of a line.
#[derive(Clone)]
pub(super) struct Row<'a> {
    pub(super) line: Line<'a>,
    pub(super) place: Place<'a>,
    /// The words that say where it is: addresses, offsets and keys.
    pub(super) lead: Vec<Word<'a>>,
    /// The position of `place` among them.
    pub(super) chosen: usize,
    /// Whether other words come before those, or words that are no characters after the data.
    pub(super) has_prefix: bool,
    pub(super) has_remark: bool,
    /// At least one word.
    pub(super) hex: Vec<Word<'a>>,
    pub(super) bytes: Bytes,
    pub(super) characters: Option<&'a str>,
    pub(super) frame: Option<char>,
    pub(super) fit: Fit,
}

impl<'a> Place<'a> {
    pub(super) fn of(word: &'a str) -> Option<Self> {
        // A printer's carriage control may be joined to it.
        let word = word.trim_matches(['(', ')']).trim_start_matches('-');
        let bare = word.trim_start_matches(['R', 'V', 'L', 'H', 'U', 'S', 'P', 'I']);
        let (mark, letters, digits, least) =
            match (word.split_once(['+', ':']), word.strip_suffix('.')) {
                (Some(("" | "0" | "1", digits)), _) if word.contains('+') => {
                    (Mark::Plus, "", digits.trim_start(), 1)
                }
                (Some((letter @ ("R" | "V" | "A" | "P" | "H"), rest)), _) => {
                    (Mark::LetterAndColon, letter, rest.split(':').next()?, 6)
                }
                (Some((digits, "")), _) if word.ends_with(':') => {
                    (Mark::Colon, "", digits.trim_start_matches("0x"), 3)
                }
                _ if bare.len() < word.len() => {
                    (Mark::Letters, &word[..word.len() - bare.len()], bare, 6)
                }
                (_, Some(digits)) => (Mark::Stop, "", digits, 6),
                _ if word.contains('_') => (Mark::Stop, "", word, 6),
                _ => (Mark::Bare, "", word, 4),
            };
        // PRECEDED and FACADE would pass for one.
        let is_number = digits.len() >= least && digits.contains(|one: char| one.is_ascii_digit());
        Some(Self { mark, letters, digits, value: words::address(digits).filter(|_| is_number)? })
    }

    pub(super) fn has_letters(self) -> bool {
        matches!(self.mark, Mark::Letters | Mark::LetterAndColon)
    }

    pub(super) fn is_offset(self) -> bool {
        matches!(self.mark, Mark::Plus | Mark::Colon) || self.digits.len() < 6
    }
}

/// The words of a line, with what is joined to the data taken off, and a lone `+` joined to its number.
fn split<'a>(line: &'a str) -> Vec<Word<'a>> {
    let (mut all, mut is_wrapped) = (Vec::<Word<'_>>::new(), false);
    for mut word in words::words(line) {
        let is_first = all.len() < 3 && all.iter().filter(|word| word.is_hex()).count() <= 1;
        if let Some(plus) = all
            .last_mut()
            .filter(|last| is_first && last.text == "+" && words::is_digits(word.text))
        {
            plus.text = &plus.rest[..1 + word.gap + word.text.len()];
            continue;
        }
        let after = |word: Word<'a>, count: usize, gap: usize| Word {
            text: &word.text[count..],
            gap,
            rest: &word.rest[count..],
        };
        if let Some((head, _)) = word.text.split_once('=').filter(|(head, _)| head.contains(":K:"))
        {
            all.push(Word { text: head, ..word });
            word = after(word, head.len() + 1, 0);
        }
        // The hex may have a frame of its own, before that of the characters.
        let inner =
            word.rest.strip_prefix('*').and_then(|rest| rest.split_once('*')).filter(|_| is_first);
        if inner.is_some_and(|(hex, rest)| {
            rest.trim_start().starts_with('*')
                && hex.len() >= 2
                && hex.split(' ').all(words::is_hex)
        }) {
            (word, is_wrapped) = (after(word, 1, word.gap + 1), true);
        }
        if let Some(text) = word.text.strip_suffix('*').filter(|_| is_wrapped) {
            (word.text, is_wrapped) = (text, false);
        }
        all.extend(Some(word).filter(|word| !word.text.is_empty()));
    }
    all
}

fn is_key(word: &Word<'_>) -> bool {
    word.text.len() == 2 && word.is_hex()
}

/// The readings, with the likeliest first. An error is a line that must be storage, and is not right.
pub(super) fn readings(line: Line<'_>) -> Result<Vec<Row<'_>>, Fault> {
    let (words, mut rows) = (
        if line.message.len() > LONGEST { Vec::new() } else { split(line.message) },
        Vec::<Row<'_>>::new(),
    );
    let is_lead =
        |word: &&Word<'_>| word.text == "|" || is_key(word) || Place::of(word.text).is_some();
    for start in 1..words.len().min(MAX_BEFORE) {
        let (before, data) = words.split_at(start);
        let sure = Place::of(before[start - 1].text)
            .filter(|place| rows.is_empty() && (place.has_letters() || place.mark == Mark::Colon));
        if let Some(place) = sure.filter(|_| data[0].is_hex()) {
            let row = Row::new(line, place, &before[start - 1..], start > 1, data);
            return match row {
                _ if place.mark == Mark::Letters && is_instruction(data) => Ok(Vec::new()),
                Err(cause) if start == 1 && place.has_letters() => Err(line.fault(cause)),
                _ => Ok(row.into_iter().collect()),
            };
        }
        if !data[0].is_hex() && rows.iter().any(|row| row.characters.is_some()) {
            break;
        }
        let (prefix, lead) =
            before.split_at(start - before.iter().rev().take_while(is_lead).count());
        let places = lead
            .iter()
            .enumerate()
            .filter_map(|(index, word)| Some((index, Place::of(word.text)?)));
        let mut places: Vec<_> = places
            .filter(|_| {
                data[0].is_hex()
                    && lead.len() <= MAX_LEAD
                    && !(is_key(&data[0]) && lead.iter().any(is_key))
            })
            .collect();
        // Of two columns, the address is the one that does not look like an offset.
        places.sort_by_key(|(_, place)| {
            (place.is_offset(), place.mark == Mark::Bare, place.value < 0x1000)
        });
        let has_prefix = prefix.iter().any(|word| !matches!(word.text, "0" | "1" | "-" | "_"));
        for (chosen, place) in places {
            rows.extend(
                Row::new(line, place, lead, has_prefix, data).map(|row| Row { chosen, ..row }),
            );
        }
    }
    Ok(rows)
}

/// CP shows an instruction as its name and its code, and a name such as BC is hex.
fn is_instruction(words: &[Word<'_>]) -> bool {
    let [name, code, ..] = words else { return false };
    let is_name = name.text.len() < 8 && name.text.bytes().all(|one| one.is_ascii_uppercase());
    is_name && code.text.len() >= 4 && code.is_hex()
}

impl<'a> Row<'a> {
    /// The error is what keeps `words` from being data.
    fn new(
        line: Line<'a>,
        place: Place<'a>,
        lead: &[Word<'a>],
        has_prefix: bool,
        words: &[Word<'a>],
    ) -> Result<Self, String> {
        let (hex, bytes, lead) = (Vec::new(), Vec::new(), lead.to_vec());
        let mut row = Self {
            line,
            place,
            lead,
            chosen: 0,
            has_prefix,
            has_remark: false,
            hex,
            bytes,
            characters: None,
            frame: None,
            fit: Fit::No,
        };
        for &word in words {
            let Some(word) = row.as_data(word, words.get(row.hex.len() + 1)) else { break };
            row.bytes.extend(words::bytes([word.text])?);
            row.hex.push(word);
        }
        if row.hex.is_empty() {
            return Err(format!("{} is not hex", quoted(words[0].text)));
        }
        row.read_rest(&words[row.hex.len()..])?;
        row.fit = row.characters.map_or(Fit::No, |column| characters::fit(&row.bytes, column));
        let Place { digits, mark, .. } = row.place;
        if mark == Mark::Bare
            && matches!(digits.len(), 7 | 9)
            && row.frame == Some('*')
            && digits.starts_with(['0', '1'])
        {
            row.place = Place::of(&digits[1..]).unwrap_or(row.place);
        }
        Ok(row)
    }

    /// Whether it may start and end inside a word, and so has no key after its data.
    fn is_ragged(&self) -> bool {
        self.is_marked() || matches!(self.place.mark, Mark::Colon | Mark::LetterAndColon)
    }

    /// The hex of `word`, if it goes on with the data so far.
    fn as_data(&self, word: Word<'a>, next: Option<&Word<'_>>) -> Option<Word<'a>> {
        if words::framed(word, &self.bytes).is_some() || !words::is_digits(word.text) {
            return None;
        }
        let (length, Some(last)) = (word.text.len(), self.hex.last()) else { return Some(word) };
        let is_within_word =
            self.hex.len() == 1 && last.text.len() < length && length <= 8 && self.is_ragged();
        let width = if is_within_word { length } else { self.width() };
        let starts_right = || {
            self.place.mark == Mark::LetterAndColon
                || (self.place.value % 4 + self.length()).is_multiple_of(4)
        };
        let goes_on = match self.place.mark {
            _ if is_within_word => starts_right(),
            _ if self.hex.len() == 1 && self.is_ragged() && length <= 8 => {
                last.text.len() >= length
                    && (last.text.len() == 8
                        || self.place.mark == Mark::Colon
                        || starts_right()
                        || last.text.len() == 4)
            }
            Mark::Letters => length == width && width >= 8,
            _ => {
                last.text.len() == width
                    && length <= width
                    && (length > 2
                        || width < 8
                        || self.is_ragged()
                        || self.is_last_byte(word, next))
            }
        };
        // A screen may cut a line off inside a byte.
        let is_cut = length < width
            && next.is_none()
            && !self.place.has_letters()
            && self.place.mark != Mark::Colon;
        let text = &word.text[..if is_cut { length / 2 * 2 } else { length }];
        (goes_on && !text.is_empty() && words::is_hex(text) && !self.is_characters(word))
            .then_some(Word { text, ..word })
    }

    /// Whether two digits after fullwords are data, and no key: the characters then have one for them.
    fn is_last_byte(&self, word: Word<'_>, next: Option<&Word<'_>>) -> bool {
        let bytes = [self.bytes.clone(), words::bytes([word.text]).unwrap_or_default()].concat();
        next.and_then(|&next| words::framed(next, &bytes)).is_some_and(|(column, _)| {
            let shown = if word.text == "40" { column } else { column.trim_end() };
            shown.chars().count() >= bytes.len() && characters::fit(&bytes, column) != Fit::No
        })
    }

    /// Whether the rest of the line is characters that have no frame. They may be hex digits.
    fn is_characters(&self, word: Word<'_>) -> bool {
        let (count, length) = (word.rest.chars().count(), self.bytes.len());
        let is_whole = matches!(length, 16 | 32);
        match self.place.mark {
            Mark::LetterAndColon if word.gap > 1 || length >= 16 => true,
            _ if count > length => false,
            Mark::Colon | Mark::LetterAndColon => {
                word.gap > 1
                    || !words::is_digits(word.text)
                    || characters::are_of(&self.bytes, word.rest)
            }
            _ if word.rest.split(' ').all(words::is_digits) => {
                word.gap > 1 && is_whole && characters::are_of(&self.bytes, word.rest)
            }
            _ => {
                (is_whole || count == length) && characters::fit(&self.bytes, word.rest) != Fit::No
            }
        }
    }

    /// Reads what follows the data: a key, a real address, characters, an address again, or a remark.
    fn read_rest(&mut self, rest: &[Word<'a>]) -> Result<(), String> {
        for (index, &word) in rest.iter().enumerate() {
            let framed = words::framed(word, &self.bytes);
            let is_colon = matches!(self.place.mark, Mark::Colon | Mark::LetterAndColon);
            if index == 0 && self.is_characters(word) && (framed.is_none() || is_colon) {
                self.characters = Some(word.rest);
            } else if let Some((column, tail)) = framed {
                (self.characters, self.frame) = (Some(column), word.text.chars().next());
                let address = Place::of(tail.trim())
                    .filter(|other| self.place.is_offset() && !other.is_offset());
                self.place = address.unwrap_or(self.place);
            } else if (index == 0
                && (word.text.len() <= 2 && words::is_digits(word.text)
                    || word.text.starts_with("KEY")))
                || Place::of(word.text).is_some_and(|place| place.mark == Mark::Letters)
            {
                continue;
            } else if word.gap > 1 && !words::is_digits(word.text) {
                self.has_remark = true;
            } else {
                return Err(format!(
                    "ambiguous: {} is no fullword, storage key or address",
                    quoted(word.text)
                ));
            }
            break;
        }
        Ok(())
    }

    pub(super) fn length(&self) -> u64 {
        self.bytes.len() as u64
    }

    /// How many digits its whole words have.
    pub(super) fn width(&self) -> usize {
        words::texts(&self.hex).take(2).map(str::len).max().unwrap_or(0)
    }

    /// Whether a full stop, an underscore or an offset beside it shows the address to be one.
    pub(super) fn is_marked(&self) -> bool {
        let has_offset = || self.lead.iter().any(|word| word.text.contains('+'));
        self.place.mark == Mark::Stop || (self.place.mark == Mark::Bare && has_offset())
    }

    /// Unix tools print in lower case.
    pub(super) fn is_upper_case(&self) -> bool {
        !words::texts(&self.hex)
            .chain([self.place.digits])
            .any(|word| word.contains(|one: char| one.is_ascii_lowercase()))
    }

    /// Whether it is laid out as only `od` and `hexdump` do.
    pub(super) fn is_of_od(&self) -> bool {
        self.place.mark == Mark::Bare
            && (self.width() == 2 || self.place.digits.len() == 7 || self.frame == Some('>'))
    }

    /// Whether it has more characters than bytes, as a line that mail has folded does.
    pub(super) fn has_too_many_characters(&self) -> bool {
        let after = self.hex.last().map_or("", |last| &last.rest[last.text.len()..]);
        // Blanks stand for the words that a line leaves room for, and IPCS has one at each end.
        let has_room = self.hex[0].gap >= HOLE
            || after.trim_start_matches('*').starts_with(&" ".repeat(HOLE))
            || self.is_marked();
        self.characters.is_some_and(|column| {
            column.trim().chars().count() > self.bytes.len()
                || (!has_room
                    && column.chars().count() > self.bytes.len() + 2
                    && (self.place.mark == Mark::Bare || self.fit == Fit::No))
        })
    }

    /// Whether its one wider gap follows the first sixteen bytes.
    pub(super) fn has_halves(&self) -> bool {
        let usual = self.hex.get(1).map_or(1, |word| word.gap);
        (1..self.hex.len()).filter(|&index| self.hex[index].gap > usual).eq([32 / self.width()])
    }

    /// Whether its address is laid out unlike data.
    pub(super) fn stands_out(&self) -> bool {
        let gaps = || self.hex.iter().map(|word| word.gap);
        let usual = gaps().nth(1).unwrap_or(1);
        let has_letters =
            words::texts(&self.hex).any(|word| word.contains(|one: char| one.is_ascii_uppercase()));
        let is_set_off = self.hex[0].gap > usual
            && gaps().skip(1).step_by(2).all(|gap| gap == usual)
            && gaps().nth(2).is_none_or(|gap| gap == usual);
        let is_other_width =
            self.place.digits.len() != self.width() && (has_letters || self.hex[0].gap > 1);
        self.is_upper_case() && (is_set_off || self.has_halves() || is_other_width)
    }
}
