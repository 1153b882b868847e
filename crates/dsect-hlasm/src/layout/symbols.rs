//! The ordinary symbols, and the equates that wait for one.

use dsect_ir::{Label, Length};
use rustc_hash::FxHashMap;

use super::paged::Paged;
use crate::constant::Typing;
use crate::expression::{Attribute, Places, Scope, Symbol};

#[derive(Clone, Copy)]
pub(crate) struct Definition {
    /// None while it waits for another.
    pub(crate) symbol: Option<Symbol>,
    /// Its length attribute, which may be known ahead of its place.
    pub(crate) length: Option<Length>,
    pub(crate) typing: Typing,
}

#[derive(Default)]
pub(crate) struct Symbols {
    /// The line that defines each. A large table misses the cache, so it is small and seldom asked.
    pub(super) lines: FxHashMap<Label, usize>,
    /// The places in each equate that is neither a number nor one place.
    pub(super) places: FxHashMap<Label, Places>,
    /// For each line, the symbol that it defines.
    pub(crate) entries: Paged<Option<Definition>>,
    pub(super) waiting: FxHashMap<Label, Vec<usize>>,
}

/// What an expression on one line can refer to.
pub(crate) struct Here<'s>(pub(crate) &'s Symbols, pub(crate) Symbol);

impl Symbols {
    pub(crate) fn get(&self, label: &Label) -> Option<&Definition> {
        self.entries[self.line(label)?].as_ref()
    }

    /// The line that defines `label`.
    pub(crate) fn line(&self, label: &Label) -> Option<usize> {
        self.lines.get(label).copied()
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

    fn attribute(&self, attribute: Attribute, label: &Label) -> Option<i32> {
        let Definition { length, typing, .. } = self.0.get(label)?;
        typing.attribute(attribute, (*length)?)
    }

    fn places(&self, label: &Label) -> Option<Places> {
        self.0.places.get(label).copied()
    }
}
