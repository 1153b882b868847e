//! Which pointer leads on from each kind of block, and where a chain ends.

use std::fmt;

use dsect_ir::{Anchor, Arrangement, Block, Element, FieldId, Length, Links};
use dsect_values::lookup::{NotFound, find_label};
use dsect_values::piece::Piece;
use dsect_values::pointer::{AddressBits, Pointer};
use rustc_hash::FxHashSet;

use super::fetch::least_size;
use crate::storage::{Share, Storage};

/// A kind of block in a chain.
pub(super) struct Stop<'a> {
    pub(super) anchor: Anchor<'a>,
    /// The pointer to follow, and the position of the stop that it leads to.
    pub(super) link: Option<(FieldId, usize)>,
}

/// Why a chain ends, after the pointer that was to lead on.
pub(super) enum End<'a> {
    Zero(&'a str),
    Seen(&'a str, u64),
    /// With fewer bits of address, and what they would give, if that is there.
    Missing(&'a str, u64, Option<(AddressBits, u64)>),
    Unknown(&'a str),
    /// The block has none of the pointers.
    Last(&'a Block),
    /// With the address of the next block.
    Count(u64),
}

/// The kinds of block that `labels` lead through, from `anchor` on. A pointer that does not say what
/// it points to leads to another block of its own kind.
pub(super) fn stops<'a>(
    links: &Links<'a>,
    anchor: Anchor<'a>,
    labels: &[String],
) -> Result<Vec<Stop<'a>>, NotFound> {
    let (mut stops, mut unused): (_, Vec<&String>) =
        (vec![Stop { anchor, link: None }], labels.iter().collect());
    while let Some(&Stop { anchor: anchor @ Anchor { page, block, .. }, link: None }) = stops.last()
        && let Some((given, label)) =
            labels.iter().find_map(|given| Some((given, find_label(block, given).ok()?)))
    {
        unused.retain(|other| *other != given);
        let id = pointer(block, label)?;
        let anchor = match &block[id].points_to {
            None => anchor,
            Some(target) => links.target(page, &block[id]).ok_or_else(|| {
                NotFound(format!("{label} points to {target}, which is not among the listings given: give the whole folder"))
            })?,
        };
        let (known, last) = (stops.iter().position(|stop| stop.anchor == anchor), stops.len() - 1);
        stops[last].link = Some((id, known.unwrap_or(last + 1)));
        stops.extend(known.is_none().then_some(Stop { anchor, link: None }));
    }
    match unused.first() {
        None => Ok(stops),
        Some(label) if stops[0].link.is_none() => find_label(anchor.block, label).map(|_| stops),
        Some(label) => Err(NotFound(format!(
            "no block of the chain leads on by {label:?}: each takes one pointer, and `points-to` in the corrections says what it leads to"
        ))),
    }
}

fn pointer(block: &Block, label: &str) -> Result<FieldId, NotFound> {
    let found = block.shown_accesses().into_iter().find(|access| {
        access.field.listed_label() == label
            && matches!(access.arrangement, Arrangement::Single | Arrangement::Group(_))
            && matches!(access.element, Element::Number(_) | Element::Flags(_))
            && (3..=8).contains(&access.field.length.0)
    });
    found.map(|access| access.id).ok_or_else(|| {
        NotFound(format!("{label} cannot be followed: an address is one number of 3 to 8 bytes"))
    })
}

/// The addresses of the blocks so far.
#[derive(Default)]
pub(super) struct Trail(FxHashSet<u64>);

impl Trail {
    /// Where the block in `piece`, which is at `place`, leads.
    pub(super) fn next<'a>(
        &mut self,
        place: u64,
        piece: &Piece,
        (label, pointer): (&'a str, Pointer<'_>),
        storage: &dyn Storage,
    ) -> Result<u64, End<'a>> {
        self.0.insert(place);
        let size = least_size(pointer.target).0.into();
        let is_there = |address: u64| {
            address
                .checked_add(size)
                .is_some_and(|end| storage.share(address..end) != Share::Missing)
        };
        match pointer.read(piece, Length(0)).ok_or(End::Unknown(label))?.address {
            0 => Err(End::Zero(label)),
            address if self.0.contains(&address) => Err(End::Seen(label, address)),
            address if is_there(address) => Ok(address),
            address => {
                let narrower =
                    [63, 31, 24].map(AddressBits).map(|bits| (bits, address & bits.mask()));
                let found = narrower.into_iter().find(|&(_, other)| other != 0 && is_there(other));
                Err(End::Missing(label, address, found))
            }
        }
    }
}

impl End<'_> {
    pub(super) fn reason(&self) -> &'static str {
        match self {
            Self::Zero(_) => "zero",
            Self::Seen(..) => "seen",
            Self::Missing(..) => "missing",
            Self::Unknown(_) => "unknown",
            Self::Last(_) => "last",
            Self::Count(_) => "count",
        }
    }

    pub(super) fn address(&self) -> Option<u64> {
        match self {
            Self::Seen(_, address) | Self::Missing(_, address, _) | Self::Count(address) => {
                Some(*address)
            }
            _ => None,
        }
    }
}

impl fmt::Display for End<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zero(label) => write!(formatter, "{label} is zero"),
            Self::Seen(label, address) => {
                write!(formatter, "{label} leads back to X'{address:X}', a block already seen")
            }
            Self::Missing(label, address, narrower) => {
                write!(formatter, "{label} leads to X'{address:X}', which is not in the data")?;
                narrower.map_or(Ok(()), |(AddressBits(bits), other)| {
                    write!(formatter, " (X'{other:X}' is: see --address-bits {bits})")
                })
            }
            Self::Unknown(label) => write!(formatter, "{label} is unknown"),
            Self::Last(block) => write!(formatter, "{} has no pointer to follow", block.label),
            Self::Count(_) => formatter.write_str("--count is reached, and more blocks follow"),
        }
    }
}
