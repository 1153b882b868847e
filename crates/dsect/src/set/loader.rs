//! How a set is to be loaded.

use std::path::PathBuf;

use dsect_emit::Target;

/// Told of each unit of work as it ends, and of how many there are.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize) + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Loader<'a> {
    /// Whether to take the digests that a manifest needs.
    pub(crate) takes_stamps: bool,
    pub(crate) applies_corrections: bool,
    /// Whether a correction that no longer fits is passed over, and kept in `Set::stale`.
    pub(crate) tolerates_stale: bool,
    /// The targets whose names are checked; none for those of `set.toml`.
    pub(crate) targets: Option<&'a [Target]>,
    /// Where source looks first for its macros.
    pub(crate) macros: &'a [PathBuf],
    pub(crate) progress: Progress<'a>,
}

impl Loader<'_> {
    pub(crate) const PLAIN: Self = Self {
        takes_stamps: false,
        applies_corrections: true,
        tolerates_stale: false,
        targets: None,
        macros: &[],
        progress: &|_| {},
    };
}
