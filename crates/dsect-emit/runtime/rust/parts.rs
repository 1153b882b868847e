use core::marker::PhantomData;

pub use self::walk::Misfit;
use self::walk::{Base, Entries, Place, Rule, Step, Word};
use super::support::Block;

type Rules = &'static [Rule<&'static [Step]>];

/// A record, or one entry of a part of it, that `T` maps.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a, T> {
    record: &'a [u8],
    place: Place,
    block: PhantomData<T>,
}

impl<'a, T: Block> Part<'a, T> {
    /// `rules` are those of its own parts.
    fn new(record: &'a [u8], place: Place, rules: Rules) -> Self {
        Self { record, place: place.trimmed(rules, record), block: PhantomData }
    }

    fn matching(record: &'a [u8], when: &[Step], rules: Rules) -> Option<Self> {
        walk::holds(when, record).then(|| Self::new(record, Place::of_record(record), rules))
    }

    fn entries<U>(&self, all: Rules, chosen: &'static [usize], rules: Rules) -> Parts<'a, U> {
        let Self { record, place: parent, .. } = *self;
        Parts { record, parent, all, chosen, rules, current: None, block: PhantomData }
    }

    /// Where it starts in the record.
    pub const fn offset(&self) -> usize {
        self.place.start
    }

    /// Its bytes, which may be more or fewer than `T` has.
    pub fn bytes(&self) -> &'a [u8] {
        self.place.bytes(self.record)
    }

    /// Its fields, or `None` if it is shorter than `T`, as one of an earlier release is.
    pub fn block(&self) -> Option<&'a T> {
        T::ref_from_prefix(self.bytes()).ok().map(|(block, _)| block)
    }

    /// A copy in which the fields that it is too short for are zero.
    pub fn padded(&self) -> T {
        let mut block = T::new_zeroed();
        block.as_mut_bytes().iter_mut().zip(self.bytes()).for_each(|(to, from)| *to = *from);
        block
    }
}

/// The entries of a part. After an error come those of the part's other places, if it has any.
#[derive(Clone, Debug)]
pub struct Parts<'a, T> {
    record: &'a [u8],
    parent: Place,
    /// The rules of the parent, and which of them are still to be followed.
    all: Rules,
    chosen: &'static [usize],
    rules: Rules,
    current: Option<Entries<'a, &'static [Step]>>,
    block: PhantomData<T>,
}

impl<'a, T: Block> Iterator for Parts<'a, T> {
    type Item = Result<Part<'a, T>, Misfit>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(entry) = self.current.as_mut().and_then(Iterator::next) {
                return Some(entry.map(|place| Part::new(self.record, place, self.rules)));
            }
            let (next, later) = self.chosen.split_first()?;
            self.chosen = later;
            self.current = Some(Entries::new(self.all.get(*next)?, self.record, self.parent));
        }
    }
}

impl<T: Block> core::iter::FusedIterator for Parts<'_, T> {}

const fn load(base: Base, offset: usize, length: usize, mask: u64, form: [bool; 2]) -> Step {
    let [is_signed, is_little] = form;
    Step::Load(Word { base, offset, length, is_little, is_signed, mask })
}

const UNSIGNED: [bool; 2] = [false, false];
const SIGNED: [bool; 2] = [true, false];
const UNSIGNED_LITTLE: [bool; 2] = [false, true];
const SIGNED_LITTLE: [bool; 2] = [true, true];

const PLAIN: Rule<&[Step]> = Rule {
    guard: &[],
    at: 0,
    offset: &[],
    length: &[],
    size: 0,
    count: &[],
    end: &[],
    from_parent: false,
    filter: &[],
};
