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

/// Blanks that leave room for a fullword.
pub(super) const HOLE: usize = 9;

/// The value of each hex digit. Any other byte has its top bit on.
pub(super) static DIGITS: [u8; 256] = {
    let (mut table, mut value) = ([0x80; 256], 0);
    while value < 16 {
        table[b"0123456789abcdef"[value as usize] as usize] = value;
        table[b"0123456789ABCDEF"[value as usize] as usize] = value;
        value += 1;
    }
    table
};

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

/// If `word` starts a column of characters in a frame: those characters, and what follows them.
/// `before` are the bytes of the line so far.
pub(super) fn framed<'a>(word: Word<'a>, before: &[Option<u8>]) -> Option<(&'a str, &'a str)> {
    let frame = word.text.chars().next().filter(|&first| "*|!¦>".contains(first))?;
    let column = &word.rest[frame.len_utf8()..];
    let parts = column.rsplit_once(if frame == '>' { '<' } else { frame });
    // Asterisks may mask bytes instead. In a column, each stands for one, and only blanks follow the last.
    let fits = |(index, shown): (usize, char)| match before.get(index) {
        Some(byte) => shown != '*' || matches!(byte, None | Some(0x2A | 0x5C)),
        None => shown == ' ',
    };
    let is_column = |inner: &str| {
        inner.len() >= before.len().clamp(1, 16) && inner.chars().enumerate().all(fits)
    };
    let is_masked = word.text.starts_with("**")
        && word.is_hex()
        && !parts.is_some_and(|(inner, _)| is_column(inner));
    (!is_masked).then(|| parts.unwrap_or((column, "")))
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
