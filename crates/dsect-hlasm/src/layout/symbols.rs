//! The ordinary symbols, and the equates that wait for one.

use dsect_ir::{Label, Length};
use rustc_hash::FxHashMap;

use crate::expression::{Scope, Symbol};

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// None while it waits for another.
    pub(crate) symbol: Option<Symbol>,
    /// Its length attribute, which may be known ahead of its place.
    pub(crate) length: Option<Length>,
    /// What `T'` gives.
    pub(crate) attribute: char,
    /// The line that defines it.
    pub(crate) line: usize,
}

#[derive(Default)]
pub(crate) struct Symbols {
    /// The line that defines each. A large table misses the cache, so it is small and seldom asked.
    pub(super) lines: FxHashMap<Label, usize>,
    /// For each line, the symbol that it defines.
    pub(crate) entries: Vec<Option<Entry>>,
    pub(super) waiting: FxHashMap<Label, Vec<usize>>,
}

/// What an expression on one line can refer to.
pub(crate) struct Here<'s>(pub(crate) &'s Symbols, pub(crate) Symbol);

impl Symbols {
    pub(crate) fn get(&self, label: &Label) -> Option<&Entry> {
        self.entries[*self.lines.get(label)?].as_ref()
    }
}

impl Scope for Here<'_> {
    fn location(&self) -> Symbol {
        self.1
    }

    fn symbol(&self, label: &Label) -> Option<Symbol> {
        self.0.get(label)?.symbol
    }

    fn length(&self, label: &Label) -> Option<Length> {
        self.0.get(label)?.length
    }
}
