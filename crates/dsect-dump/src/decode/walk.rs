//! Goes from block to block.

use std::io::Write;
use std::num::NonZeroU64;

use dsect_ir::{Anchor, Block, Field, FieldId, Links, Page};
use dsect_values::lookup::{NotFound, Picks};
use dsect_values::piece::Piece;
use dsect_values::plan::Plan;
use dsect_values::pointer::Pointer;

use super::chain::{self, End, Stop, Trail};
use super::fetch;
use super::report::{Remarks, Report};
use super::request::{Request, Start};
use crate::print::Scene;
use crate::storage::{Failure, MAX_FOUND, Storage};

/// A request, compiled for its blocks.
pub struct Decoder<'a> {
    request: Request<'a>,
    /// The first is the one that was asked for.
    kinds: Vec<Kind<'a>>,
}

/// A kind of block.
struct Kind<'a> {
    anchor: Anchor<'a>,
    plan: Plan<'a>,
    /// The pointer to follow, and the kind that it leads to.
    link: Option<(FieldId, usize)>,
    /// Each eye-catcher, with its bytes.
    eye_catchers: Vec<(&'a Field, Vec<u8>)>,
}

struct Walk<'a> {
    storage: &'a mut dyn Storage,
    has_addresses: bool,
    piece: Piece,
    report: Report<'a>,
}

impl<'a> Decoder<'a> {
    /// The first block is at `anchor`, which is in one of `pages`.
    pub fn new(
        pages: &'a [Page],
        anchor: Anchor<'a>,
        request: Request<'a>,
    ) -> Result<Self, NotFound> {
        let links = Links::of(pages);
        let stops = chain::stops(&links, anchor, request.follow)?;
        let blocks: Vec<&Block> = stops.iter().map(|stop| stop.anchor.block).collect();
        let compile = |(&Stop { anchor, link }, picks)| {
            let Anchor { page, block, .. } = anchor;
            let (mut plan, others) =
                (Plan::new(block, picks, request.manner), block.shown_accesses());
            for row in plan.rows.iter_mut().filter(|row| row.cells.is_some()) {
                let followed =
                    link.filter(|link| link.0 == row.access.id).map(|link| stops[link.1].anchor);
                let target = followed.or_else(|| links.target(page, row.access.field));
                row.pointer = target
                    .map(|target| Pointer::new(&row.access, &others, target, request.address_bits));
            }
            let eye_catcher =
                |field: &'a Field| Some((field, field.encoded(field.eye_catcher.as_ref()?)?));
            Kind {
                anchor,
                plan,
                link,
                eye_catchers: block.fields.iter().filter_map(eye_catcher).collect(),
            }
        };
        let kinds: Vec<Kind<'a>> =
            stops.iter().zip(Picks::among(&blocks, request.fields)?).map(compile).collect();
        if let Some(Kind { anchor, .. }) = kinds
            .iter()
            .find(|kind| kind.anchor.offset.0 > 0 && kind.anchor.block.has_monitor_header())
        {
            return Err(NotFound(format!(
                "{} is inside a monitor record, which is read from its start: ask for {}",
                anchor.label, anchor.block.label
            )));
        }
        if matches!(request.start, Start::Anywhere) && kinds[0].eye_catchers.is_empty() {
            return Err(NotFound(format!(
                "{} has no eye-catcher to find: give one of its fields an `eye-catcher` in the corrections",
                anchor.label
            )));
        }
        Ok(Self { request, kinds })
    }

    /// For each pointer that is followed, and that has no `points-to`: its label, and its block's.
    pub fn assumptions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.kinds.iter().filter_map(|Kind { anchor, link, .. }| {
            let pointer = &anchor.block[(*link)?.0];
            pointer.points_to.is_none().then(|| (pointer.listed_label(), anchor.label.as_str()))
        })
    }

    /// Prints the blocks. `has_addresses` says whether the places in `storage` are addresses.
    pub fn run(
        &self,
        storage: &mut dyn Storage,
        has_addresses: bool,
        out: &mut dyn Write,
    ) -> Result<Remarks, Failure> {
        let start = match self.request.start {
            Start::Offset(offset) => Some(storage.first().saturating_add(offset)),
            Start::Address(address) => Some(address.resolve(storage)?),
            Start::Anywhere => None,
        };
        let report = Report::new(self.request, self.kinds[0].anchor, out);
        let mut walk = Walk { storage, has_addresses, piece: Piece::default(), report };
        let end = match start {
            None => self.search(&mut walk).map(|()| None),
            Some(start) if self.request.follow.is_empty() => {
                self.along(start, &mut walk).map(|()| None)
            }
            Some(start) => self.chain(start, &mut walk).map(Some),
        };
        match end {
            Ok(end) => walk.report.finish(end),
            Err(failure) => walk.report.flush().and(Err(failure)),
        }
    }

    /// Blocks end to end. Those at an offset must end within the data. Those at an address need only
    /// start there, as a display is often shorter than its block.
    fn along(&self, start: u64, walk: &mut Walk<'_>) -> Result<(), Failure> {
        let (kind @ &Kind { anchor, .. }, count) =
            (&self.kinds[0], self.request.count.map_or(1, NonZeroU64::get));
        let size = u64::from(fetch::least_size(anchor).0 + anchor.offset.0);
        let last = start.saturating_add((count - 1).saturating_mul(size));
        let fits = |storage: &dyn Storage| match (self.request.start, storage.end()) {
            (Start::Offset(offset), _) => fetch::fits(storage, anchor, offset, count),
            (_, Some(end)) if end <= last => {
                let there = end.saturating_sub(start).checked_next_multiple_of(size).unwrap_or(0);
                Err(fetch::not_there(storage, anchor.label.as_str(), start.saturating_add(there)))
            }
            _ => Ok(()),
        };
        fits(walk.storage)?;
        let (mut place, is_strict) = (start, matches!(self.request.start, Start::Offset(_)));
        for index in 0..count {
            fetch::start(walk.storage, anchor, place, &mut walk.piece)?;
            if walk.piece.holes().next().is_some() {
                fits(walk.storage)?;
            }
            // One of several may be masked, but a wrong address is an error.
            if count == 1 || (index == 0 && !is_strict) {
                walk.require(anchor, place)?;
            }
            fetch::rest(walk.storage, anchor.block, place, &mut walk.piece, is_strict)?;
            walk.show(kind, place)?;
            place = place.saturating_add(walk.piece.bytes.len() as u64);
        }
        Ok(())
    }

    fn chain(&self, mut place: u64, walk: &mut Walk<'_>) -> Result<End<'a>, Failure> {
        let (mut trail, mut kind) = (Trail::default(), &self.kinds[0]);
        for _ in 0..self.request.count.map_or(u64::MAX, NonZeroU64::get) {
            let Kind { anchor, plan, link, .. } = kind;
            fetch::start(walk.storage, *anchor, place, &mut walk.piece)?;
            walk.require(*anchor, place)?;
            fetch::rest(walk.storage, plan.block, place, &mut walk.piece, false)?;
            walk.show(kind, place)?;
            let pointer = |(id, next): (FieldId, usize)| {
                Some(((plan.block[id].listed_label(), plan.rows[id.0].pointer?), next))
            };
            let Some((pointer, next)) = link.and_then(pointer) else {
                return Ok(End::Last(plan.block));
            };
            match trail.next(place, &walk.piece, pointer, walk.storage) {
                Ok(address) => (place, kind) = (address, &self.kinds[next]),
                Err(end) => return Ok(end),
            }
        }
        Ok(End::Count(place))
    }

    /// Every block that has the first eye-catcher.
    fn search(&self, walk: &mut Walk<'_>) -> Result<(), Failure> {
        let kind @ &Kind { anchor, .. } = &self.kinds[0];
        let (field, wanted) = &kind.eye_catchers[0];
        let (found, most) =
            (walk.storage.find(wanted)?, self.request.count.map_or(u64::MAX, NonZeroU64::get));
        if found.len() >= MAX_FOUND && most >= MAX_FOUND as u64 {
            return Err(Failure::Data(format!(
                "--find shows at most {MAX_FOUND} blocks: give --count"
            )));
        }
        let places = found.into_iter().filter_map(|place| {
            place.checked_add(anchor.offset.0.into())?.checked_sub(field.offset.0.into())
        });
        for (place, _) in places.zip(0..most) {
            fetch::start(walk.storage, anchor, place, &mut walk.piece)?;
            walk.show(kind, place)?;
        }
        Ok(())
    }
}

impl Walk<'_> {
    /// Refuses a block of which nothing is known.
    fn require(&self, anchor: Anchor<'_>, place: u64) -> Result<(), Failure> {
        match self.piece.holes().count() {
            holes @ 1.. if holes == self.piece.bytes.len() => {
                Err(fetch::not_there(self.storage, anchor.label.as_str(), place))
            }
            _ => Ok(()),
        }
    }

    fn show(
        &mut self,
        Kind { anchor, plan, eye_catchers, .. }: &Kind<'_>,
        place: u64,
    ) -> Result<(), Failure> {
        let (piece, has_addresses, is_brief) =
            (&self.piece, self.has_addresses, self.report.is_brief());
        let scene = Scene {
            anchor: *anchor,
            plan,
            piece,
            storage: self.storage,
            place,
            has_addresses,
            is_brief,
        };
        eye_catchers.iter().for_each(|(field, wanted)| self.report.check(scene, field, wanted));
        self.report.add(scene)
    }
}
