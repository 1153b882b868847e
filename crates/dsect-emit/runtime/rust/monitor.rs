use super::support::Tod;

/// The 20 bytes that every monitor record starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Header([u8; 20]);

impl Header {
    /// The bytes in the record, with the header.
    pub const fn length(&self) -> u16 {
        u16::from_be_bytes([self.0[0], self.0[1]])
    }

    /// The domain.
    pub const fn domain(&self) -> u8 {
        self.0[4]
    }

    /// The record's number within the domain.
    pub const fn record(&self) -> u16 {
        u16::from_be_bytes([self.0[6], self.0[7]])
    }

    /// When the record was built.
    pub const fn tod(&self) -> Tod {
        let [_, _, _, _, _, _, _, _, clock @ .., _, _, _, _] = self.0;
        Tod(u64::from_be_bytes(clock))
    }
}

/// One record.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    offset: usize,
    header: Header,
    bytes: &'a [u8],
}

impl<'a> Entry<'a> {
    /// Where it starts in the data.
    pub const fn offset(&self) -> usize {
        self.offset
    }

    /// Its header.
    pub const fn header(&self) -> Header {
        self.header
    }

    /// All its bytes, with any that follow its page's layout.
    pub const fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The record, as the type that its header names.
    pub fn record(&self) -> Record<'a> {
        Record::of(self.header, self.bytes)
    }
}

/// Data that is no whole monitor record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The data ends inside the record at this offset.
    CutOff(usize),
    /// The header at this offset has too small a length, or its MRHDRZER is not zero.
    BadHeader(usize),
}

impl core::fmt::Display for Error {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::CutOff(offset) => write!(f, "the data ends inside the record at offset {offset}"),
            Self::BadHeader(offset) => write!(f, "there is no monitor record at offset {offset}"),
        }
    }
}

impl core::error::Error for Error {}

/// The iterator of [`records`].
#[derive(Clone, Debug)]
pub struct Records<'a> {
    rest: &'a [u8],
    offset: usize,
}

/// The records that lie end to end in `bytes`. An error is the last item.
pub const fn records(bytes: &[u8]) -> Records<'_> {
    Records { rest: bytes, offset: 0 }
}

impl<'a> Records<'a> {
    fn split(&mut self, all: &'a [u8]) -> Result<Entry<'a>, Error> {
        let offset = self.offset;
        let header = Header(*all.first_chunk().ok_or(Error::CutOff(offset))?);
        let length = usize::from(header.length());
        if length < header.0.len() || header.0[2..4] != [0, 0] {
            return Err(Error::BadHeader(offset));
        }
        let (bytes, rest) = all.split_at_checked(length).ok_or(Error::CutOff(offset))?;
        (self.rest, self.offset) = (rest, offset + length);
        Ok(Entry { offset, header, bytes })
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Entry<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let all = core::mem::take(&mut self.rest);
        (!all.is_empty()).then(|| self.split(all))
    }
}

impl core::iter::FusedIterator for Records<'_> {}
