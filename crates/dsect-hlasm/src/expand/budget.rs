//! The limits that stop an endless loop or a huge expansion within a moment.

use std::cell::Cell;

use crate::trail::Fault;

/// What one statement of open code may run, and what a whole source may.
const FOR_ONE: usize = 200_000;
const FOR_ALL: usize = 400_000;
/// What each statement of open code adds to the latter.
const FOR_EACH: usize = 100;
/// A statement counts once more for each so many characters that it reads or makes.
const CHARACTERS: usize = 40;

pub(super) struct Budget {
    pub(super) characters: Cell<usize>,
    for_one: usize,
    for_all: usize,
    /// The furthest statement of open code that has been reached.
    furthest: usize,
}

impl Budget {
    pub(super) fn new() -> Self {
        Self { characters: Cell::new(0), for_one: FOR_ONE, for_all: FOR_ALL, furthest: 0 }
    }

    pub(super) fn reach(&mut self, index: usize) {
        if index > self.furthest {
            (self.furthest, self.for_one) = (index, FOR_ONE);
            self.for_all += FOR_EACH;
        }
    }

    pub(super) fn spend(&mut self, characters: usize) -> Result<(), Fault> {
        let cost = 1 + (characters + self.characters.take()) / CHARACTERS;
        let spent =
            |what: String| Fault::limit(format!("conditional assembly has run more than {what}"));
        self.for_one = self
            .for_one
            .checked_sub(cost)
            .ok_or_else(|| spent(format!("{FOR_ONE} statements for one of open code")))?;
        self.for_all = self.for_all.checked_sub(cost).ok_or_else(|| {
            spent(format!("{FOR_ALL} statements, and {FOR_EACH} for each of open code"))
        })?;
        Ok(())
    }
}
