//! The values under one field, with all that is known about each, while rules decide on them.

use std::ops::Range;

use dsect_ir::{Ground, Length, Mask};

use super::notes::{self, Hint};

/// What one value is. Positions count within the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Flag,
    Mask,
    Value(usize),
    Stray(usize),
    /// A value of these bits.
    Choice(Mask),
    Code,
    Constant,
}

/// An equate, as it comes to a run.
pub(super) struct Listed<'a> {
    pub(super) value: Mask,
    pub(super) label: &'a str,
    pub(super) comment: &'a str,
    /// The free-standing text above it, or else the comment of the row above, which may end in some.
    pub(super) above: &'a str,
}

pub(super) struct Item {
    pub(super) value: Mask,
    /// The bits that a note gives it.
    pub(super) noted: Option<Mask>,
    /// Whether its words are those of a mask, or of a sum of flags.
    pub(super) says_mask: bool,
    /// Whether they join two things, or name a kind of thing, as "Limit mode" does.
    pub(super) says_and: bool,
    pub(super) says_kind: bool,
    /// Whether they are like those of the next value.
    pub(super) is_like_next: bool,
    /// Whether it is a zero whose words are "none" or the like.
    pub(super) says_none: bool,
    pub(super) decision: Option<(Part, Ground)>,
}

pub(super) struct Run {
    pub(super) items: Vec<Item>,
    /// The bits of the field.
    pub(super) all: Mask,
    pub(super) hint: Hint,
    /// Whether the page reserves some of them, which shows that the field is divided into bits.
    pub(super) has_reserved: bool,
}

const MASK_WORDS: &[&str] = &[
    "mask",
    "masks",
    "bits",
    "flags",
    "both",
    "either",
    "combined",
    "combination",
    "sum",
    "summary",
    "isolate",
    "isolates",
];

pub(super) fn is_wide(value: &Mask) -> bool {
    value.0.count_ones() > 1
}

/// The run of bits from the highest of `mask` to the lowest.
pub(super) fn hull(mask: Mask) -> Mask {
    Mask(u64::MAX.checked_shr(mask.0.leading_zeros()).unwrap_or(0) >> mask.shift() << mask.shift())
}

impl Run {
    pub(super) fn new(
        listed: &[Listed<'_>],
        length: Length,
        hint: Hint,
        has_reserved: bool,
    ) -> Self {
        let mut items: Vec<Item> = Vec::with_capacity(listed.len());
        let (mut current, mut unused) = (None, None);
        for (index, &Listed { value, label, comment, above }) in listed.iter().enumerate() {
            // A note in the comment above is that row's own if it has some of those bits.
            let previous =
                index.checked_sub(1).map(|above| &listed[above]).filter(|one| one.comment == above);
            let heading = notes::bits(above, length).filter(|note| {
                previous
                    .is_none_or(|previous| !note.bits.overlaps(previous.value) && !note.is_first)
            });
            current = heading.map(|note| note.bits).or(current).filter(|bits| bits.contains(value));
            let note = notes::bits(comment, length);
            let own =
                note.filter(|note| note.bits.contains(value) && (value.0 != 0 || note.is_first));
            unused = note.filter(|_| own.is_none());
            // "MASK BYTE BITS 3-4" and "bits 3-4" do not make a mask of the row that they are on.
            let own_words = note.map_or(6, |note| usize::from(!note.is_first));
            items.push(Item {
                value,
                noted: own.map(|note| note.bits).or(current),
                says_mask: notes::says(comment, own_words, MASK_WORDS)
                    || notes::ends_with(label, &["MASK", "MSK"]),
                says_none: value.0 == 0
                    && notes::says(comment, 1, &["no", "none", "neither", "nothing"]),
                says_and: comment.contains('+')
                    || notes::says(comment, own_words, &["and", "or", "plus"]),
                says_kind: notes::says(
                    comment,
                    own_words,
                    &["mode", "field", "format", "type", "class", "level"],
                ),
                is_like_next: listed
                    .get(index + 1)
                    .is_some_and(|next| notes::are_parallel(comment, next.comment)),
                decision: None,
            });
        }
        // IBM's formatter puts the heading of a field's first equates after its last.
        if let Some(note) = unused.filter(|_| items.iter().any(|item| item.noted.is_some())) {
            let is_under =
                |item: &&mut Item| item.noted.is_none() && note.bits.contains(item.value);
            items.iter_mut().take_while(is_under).for_each(|item| item.noted = Some(note.bits));
        }
        Self { items, all: Mask::all(length), hint, has_reserved }
    }

    pub(super) fn values(&self) -> Vec<Mask> {
        self.items.iter().map(|item| item.value).collect()
    }

    /// The positions that no rule has decided.
    pub(super) fn open(&self) -> Vec<usize> {
        (0..self.items.len()).filter(|&at| self.items[at].decision.is_none()).collect()
    }

    pub(super) fn is_open(&self, range: Range<usize>) -> bool {
        self.items[range].iter().all(|item| item.decision.is_none())
    }

    pub(super) fn decide(
        &mut self,
        positions: impl IntoIterator<Item = usize>,
        part: Part,
        ground: Ground,
    ) {
        positions.into_iter().for_each(|at| self.items[at].decision = Some((part, ground)));
    }

    pub(super) fn doubt(&mut self, positions: impl IntoIterator<Item = usize>) {
        self.decide(positions, Part::Constant, Ground::TwoReadings);
    }

    pub(super) fn union(&self, range: Range<usize>) -> Mask {
        self.items[range].iter().map(|item| item.value).collect()
    }

    /// The bits of every value outside `range`.
    pub(super) fn others(&self, range: Range<usize>) -> Mask {
        [self.union(0..range.start), self.union(range.end..self.items.len())].into_iter().collect()
    }

    pub(super) fn zeros(&self) -> usize {
        self.items.iter().filter(|item| item.value.0 == 0).count()
    }

    /// The bits that are listed one by one.
    pub(super) fn singles(&self) -> Mask {
        self.items.iter().map(|item| item.value).filter(|value| value.is_single()).collect()
    }

    /// The sub-fields that have choices.
    pub(super) fn chosen(&self) -> Mask {
        let choice = |item: &Item| match item.decision {
            Some((Part::Choice(mask), _)) => Some(mask),
            _ => None,
        };
        self.items.iter().filter_map(choice).collect()
    }

    pub(super) fn ascends(&self) -> bool {
        self.items.is_sorted_by_key(|item| item.value)
    }
}
