/// A DSECT or a group: `N` bytes, with alignment 1, that are laid out as `L` says.
///
/// Each page names its own, such as `Idnds`, and that is where its accessors are shown. One generic
/// type behind them all is what keeps a large set quick to compile.
#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(transparent)]
pub struct Storage<L, const N: usize>(pub(super) [u8; N], PhantomData<L>);

/// What every DSECT and group can do.
pub trait Block:
    FromBytes + IntoBytes + KnownLayout + Immutable + Unaligned + Copy + Debug
{
    /// Its label.
    const NAME: &'static str;
    /// Its size in bytes.
    const SIZE: usize;

    /// Borrows the start of `bytes` as the block, and returns the rest too.
    #[inline]
    fn parse(bytes: &[u8]) -> core::result::Result<(&Self, &[u8]), SizeError> {
        Self::ref_from_prefix(bytes).map_err(|_| SizeError::of::<Self>(bytes.len()))
    }

    /// The same, to change the block in place.
    #[inline]
    fn parse_mut(bytes: &mut [u8]) -> core::result::Result<(&mut Self, &mut [u8]), SizeError> {
        let error = SizeError::of::<Self>(bytes.len());
        Self::mut_from_prefix(bytes).map_err(|_| error)
    }
}

/// Some bytes are too few for a block, or too many where all of them were to be one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SizeError {
    /// The block's label.
    pub block: &'static str,
    /// Its size.
    pub needed: usize,
    /// How many bytes there were.
    pub found: usize,
}

impl SizeError {
    fn of<B: Block>(found: usize) -> Self {
        Self { block: B::NAME, needed: B::SIZE, found }
    }
}

impl Display for SizeError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} takes {} bytes, and the data has {}", self.block, self.needed, self.found)
    }
}

impl core::error::Error for SizeError {}

impl<L, const N: usize> Storage<L, N> {
    /// The size in bytes.
    pub const SIZE: usize = N;
}

impl<L: table::Layout, const N: usize> Block for Storage<L, N> {
    const NAME: &'static str = L::NAMES.0;
    const SIZE: usize = N;
}

// Derives would ask the same of every `L`.

impl<L, const N: usize> Clone for Storage<L, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L, const N: usize> Copy for Storage<L, N> {}

impl<L, const N: usize> PartialEq for Storage<L, N> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<L, const N: usize> Eq for Storage<L, N> {}

impl<L, const N: usize> core::hash::Hash for Storage<L, N> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// All zeros.
impl<L, const N: usize> Default for Storage<L, N> {
    fn default() -> Self {
        Self([0; N], PhantomData)
    }
}

/// Borrows exactly the block's bytes. [`Block::parse`] allows more.
impl<'a, L: table::Layout, const N: usize> TryFrom<&'a [u8]> for &'a Storage<L, N> {
    type Error = SizeError;

    fn try_from(bytes: &'a [u8]) -> core::result::Result<Self, SizeError> {
        FromBytes::ref_from_bytes(bytes).map_err(|_| SizeError::of::<Storage<L, N>>(bytes.len()))
    }
}

/// Copies exactly the block's bytes. [`Block::parse`] allows more.
impl<L: table::Layout, const N: usize> TryFrom<&[u8]> for Storage<L, N> {
    type Error = SizeError;

    fn try_from(bytes: &[u8]) -> core::result::Result<Self, SizeError> {
        <&Self>::try_from(bytes).copied()
    }
}

impl<L: table::Layout, const N: usize> Debug for Storage<L, N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        table::debug_rows(f, L::NAMES.1, L::ROWS, &self.0)
    }
}
