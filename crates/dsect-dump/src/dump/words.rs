//! The words of a line, and the bytes that they stand for.

/// A word, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    /// How many blanks are before it.
    pub(super) gap: usize,
    /// The line from here on.
    pub(super) rest: &'a str,
}

/// No character column is longer, which keeps the search for one short.
pub(super) const LONGEST: usize = 300;
/// Blanks that leave room for a fullword.
pub(super) const HOLE: usize = 9;

/// A masked byte is None.
pub(super) type Bytes = Vec<Option<u8>>;

pub(super) fn words(mut line: &str) -> impl Iterator<Item = Word<'_>> + Clone {
    std::iter::from_fn(move || {
        let rest = line.trim_start_matches(' ');
        let (gap, (text, after)) = (
            line.len() - rest.len(),
            rest.split_at(rest.bytes().position(|byte| byte == b' ').unwrap_or(rest.len())),
        );
        line = after;
        (!text.is_empty()).then_some(Word { text, gap, rest })
    })
}

/// The words before a character column between asterisks or bars, and what that column holds.
pub(super) fn framed(line: &str) -> (Vec<Word<'_>>, Option<&str>) {
    let mut before = Vec::with_capacity(18);
    for word in words(line) {
        let is_masked = word.text.starts_with("**") && word.is_hex() && !is_column(word, &before);
        if let Some(frame) =
            word.text.chars().next().filter(|&first| "*|!¦>".contains(first) && !is_masked)
        {
            let column = &word.rest[frame.len_utf8()..];
            let end = column.rfind(if frame == '>' { '<' } else { frame });
            return (before, Some(&column[..end.unwrap_or(column.len())]));
        }
        before.push(word);
    }
    (before, None)
}

/// Whether a word that could be masked bytes is rather the frame and the characters of those before
/// it. Each asterisk inside the frame then stands for one, and only blanks follow the last byte.
fn is_column(word: Word<'_>, before: &[Word<'_>]) -> bool {
    if word.rest.len() > LONGEST {
        return false;
    }
    // The first word is the address, and a byte after wider words is a key.
    let data = before.iter().skip(1).filter(|word| word.is_hex());
    let width = data.clone().next().map_or(0, |first| first.text.len());
    let data = data.filter(|word| word.text.len() > 2 || width == 2).map(|word| word.text);
    let data = bytes(data).unwrap_or_default();
    let inner = word.rest[1..].rsplit_once('*').map_or("", |(inner, _)| inner);
    let fits = |(index, shown): (usize, char)| match data.get(index) {
        Some(byte) => shown != '*' || matches!(byte, None | Some(0x2A | 0x5C)),
        None => shown == ' ',
    };
    inner.len() >= data.len().clamp(1, 16) && inner.chars().enumerate().all(fits)
}

/// A number in hex, whose halves an underscore may part.
pub(super) fn address(word: &str) -> Option<u64> {
    let mut digits = word.chars().filter(|&one| one != '_').peekable();
    digits.peek()?;
    digits.try_fold(0_u64, |sum, digit| Some(sum.checked_mul(16)? + u64::from(digit.to_digit(16)?)))
}

/// `word`, short enough for a message.
pub(super) fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(24).collect::<String>())
}

/// Hex digits and the asterisks that mask them, in any number.
pub(super) fn is_digits(word: &str) -> bool {
    word.bytes().all(|digit| digit.is_ascii_hexdigit() || digit == b'*')
}

pub(super) fn is_hex(word: &str) -> bool {
    word.len().is_multiple_of(2) && is_digits(word)
}

/// The error names the first word that is not whole bytes.
pub(super) fn bytes<'a>(words: impl IntoIterator<Item = &'a str>) -> Result<Bytes, String> {
    let mut bytes = Vec::with_capacity(16);
    for word in words {
        if !is_digits(word) {
            return Err(format!("{} is not hex", quoted(word)));
        }
        let (pairs, []) = word.as_bytes().as_chunks() else {
            return Err(format!("ambiguous: {} has an odd number of digits", quoted(word)));
        };
        let digit = |digit: u8| u8::try_from(char::from(digit).to_digit(16)?).ok();
        bytes.extend(pairs.iter().map(|&[high, low]| Some(digit(high)? << 4 | digit(low)?)));
    }
    Ok(bytes)
}

/// How many bytes these words of hex have.
pub(super) fn length(hex: &[Word<'_>]) -> usize {
    texts(hex).map(|word| word.len() / 2).sum()
}

/// Refuses a word with room for a fullword before it.
pub(super) fn refuse_holes(hex: &[Word<'_>]) -> Result<(), String> {
    hex.iter().find(|word| word.gap >= HOLE).map_or(Ok(()), |word| Err(unplaced(word)))
}

pub(super) fn unplaced(word: &Word<'_>) -> String {
    format!("ambiguous: the blanks do not show the address of {}", quoted(word.text))
}

pub(super) fn texts<'a>(words: &[Word<'a>]) -> impl Iterator<Item = &'a str> + Clone {
    words.iter().map(|word| word.text)
}

impl Word<'_> {
    pub(super) fn is_hex(self) -> bool {
        is_hex(self.text)
    }

    pub(super) fn is_fullword(self) -> bool {
        self.text.len() == 8 && self.is_hex()
    }
}
