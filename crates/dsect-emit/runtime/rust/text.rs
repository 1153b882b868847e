/// A character set.
pub trait CodePage {
    /// The byte that pads a field.
    const BLANK: u8;

    /// The character that `byte` stands for, or U+FFFD where there is none.
    fn decode(byte: u8) -> char;
}

/// Seven-bit ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ascii;

impl CodePage for Ascii {
    const BLANK: u8 = b' ';

    fn decode(byte: u8) -> char {
        if byte.is_ascii() {
            char::from(byte)
        } else {
            char::REPLACEMENT_CHARACTER
        }
    }
}

/// A character field of `N` bytes. It keeps the bytes, and displays them decoded, padding and all.
///
/// Make one with [`from_bytes`](Self::from_bytes), or with `"TEXT".parse()`, which pads with blanks.
/// Texts sort by their bytes, as on the machine: in EBCDIC, letters come before digits.
#[derive(
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    FromBytes,
    IntoBytes,
    KnownLayout,
    Immutable,
    Unaligned,
)]
#[repr(transparent)]
pub struct Text<const N: usize, C = Cp037>([u8; N], PhantomData<C>);

/// Why a string cannot become a [`Text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextError {
    /// It has more characters than the field has bytes.
    TooLong,
    /// The code page lacks this character.
    Unmapped(char),
}

impl<const N: usize, C: CodePage> Text<N, C> {
    /// The text with these bytes.
    pub const fn from_bytes(bytes: [u8; N]) -> Self {
        Self(bytes, PhantomData)
    }

    /// The bytes as stored.
    pub const fn as_bytes(&self) -> &[u8; N] {
        &self.0
    }

    /// One character for each byte.
    pub fn chars(&self) -> impl DoubleEndedIterator<Item = char> + '_ {
        self.0.iter().map(|&byte| C::decode(byte))
    }

    /// The text without the blanks that pad it.
    pub fn trim_end(&self) -> TextSlice<'_> {
        let end = self.0.iter().rposition(|&byte| byte != C::BLANK).map_or(0, |last| last + 1);
        TextSlice(&self.0[..end], C::decode)
    }
}

impl<const N: usize, C: CodePage> core::str::FromStr for Text<N, C> {
    type Err = TextError;

    fn from_str(text: &str) -> core::result::Result<Self, TextError> {
        let mut bytes = [C::BLANK; N];
        for (index, wanted) in text.chars().enumerate() {
            let found =
                (0..=u8::MAX).find(|&byte| C::decode(byte) == wanted && wanted != '\u{FFFD}');
            *bytes.get_mut(index).ok_or(TextError::TooLong)? =
                found.ok_or(TextError::Unmapped(wanted))?;
        }
        Ok(Self::from_bytes(bytes))
    }
}

/// All blanks.
impl<const N: usize, C: CodePage> Default for Text<N, C> {
    fn default() -> Self {
        Self::from_bytes([C::BLANK; N])
    }
}

/// Compares as the machine does: the shorter side counts as padded with blanks.
impl<const N: usize, C: CodePage, S: AsRef<str> + ?Sized> PartialEq<S> for Text<N, C> {
    fn eq(&self, other: &S) -> bool {
        self.trim_end() == other.as_ref().trim_end_matches(' ')
    }
}

impl<const N: usize, C: CodePage> Display for Text<N, C> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&TextSlice(&self.0, C::decode), f)
    }
}

impl<const N: usize, C: CodePage> Debug for Text<N, C> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&TextSlice(&self.0, C::decode), f)
    }
}

/// Part of a [`Text`], which displays and compares as a `str` does.
#[derive(Clone, Copy)]
pub struct TextSlice<'a>(&'a [u8], fn(u8) -> char);

impl<'a> TextSlice<'a> {
    /// The bytes as stored.
    pub const fn as_bytes(self) -> &'a [u8] {
        self.0
    }

    /// How many characters it has.
    pub const fn len(self) -> usize {
        self.0.len()
    }

    /// Whether it has none.
    pub const fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// One character for each byte.
    pub fn chars(self) -> impl DoubleEndedIterator<Item = char> + 'a {
        self.0.iter().copied().map(self.1)
    }

    /// Whether it begins with `prefix`.
    pub fn starts_with(self, prefix: &str) -> bool {
        self.chars().take(prefix.chars().count()).eq(prefix.chars())
    }
}

impl<S: AsRef<str> + ?Sized> PartialEq<S> for TextSlice<'_> {
    fn eq(&self, other: &S) -> bool {
        self.chars().eq(other.as_ref().chars())
    }
}

impl PartialEq for TextSlice<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.chars().eq(other.chars())
    }
}

impl Eq for TextSlice<'_> {}

/// Width, alignment and precision are as for `str`. Control characters are dots, as in a dump.
impl Display for TextSlice<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let shown = self.len().min(f.precision().unwrap_or(usize::MAX));
        let spare = f.width().unwrap_or(0).saturating_sub(shown);
        let before = match f.align() {
            Some(fmt::Alignment::Right) => spare,
            Some(fmt::Alignment::Center) => spare / 2,
            _ => 0,
        };
        let fill = core::iter::repeat(f.fill());
        let text = self.chars().take(shown).map(|c| if c.is_control() { '.' } else { c });
        let mut all = fill.clone().take(before).chain(text).chain(fill.take(spare - before));
        all.try_for_each(|c| f.write_char(c))
    }
}

impl Debug for TextSlice<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.chars().flat_map(char::escape_debug).try_for_each(|c| f.write_char(c))?;
        f.write_char('"')
    }
}

impl Display for TextError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong => f.write_str("the text is longer than its field"),
            Self::Unmapped(character) => write!(f, "the code page has no {character:?}"),
        }
    }
}

impl core::error::Error for TextError {}
