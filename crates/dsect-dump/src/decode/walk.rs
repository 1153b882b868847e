//! Goes from block to block.

use std::io::Write;
use std::num::NonZeroU64;

use dsect_ir::{Block, FieldId, Links, Page};
use dsect_values::lookup::{NotFound, Picks};
use dsect_values::piece::Piece;
use dsect_values::plan::Plan;
use dsect_values::pointer::Pointer;

use super::chain::{self, End, Stop, Trail};
use super::fetch;
use super::report::{Remarks, Report};
use super::request::{Request, Start};
use crate::print::Scene;
use crate::storage::{Failure, Storage};

/// A request, compiled for its blocks.
pub struct Decoder<'a> {
    request: Request<'a>,
    /// Each kind of block, with the pointer to follow and the kind that it leads to.
    plans: Vec<(Plan<'a>, Option<(FieldId, usize)>)>,
}

struct Walk<'a> {
    storage: &'a mut dyn Storage,
    has_addresses: bool,
    piece: Piece,
    report: Report<'a>,
}

impl<'a> Decoder<'a> {
    /// The first block is `block`, of `page`, which is one of `pages`.
    pub fn new(
        pages: &'a [Page],
        (page, block): (&'a Page, &'a Block),
        request: Request<'a>,
    ) -> Result<Self, NotFound> {
        let links = Links::of(pages);
        let stops = chain::stops(&links, page, block, request.follow)?;
        let blocks: Vec<&Block> = stops.iter().map(|stop| stop.block).collect();
        let compile = |(&Stop { page, block, link }, picks)| {
            let (mut plan, others) =
                (Plan::new(block, picks, request.manner), block.shown_accesses());
            for row in plan.rows.iter_mut().filter(|row| row.cells.is_some()) {
                let followed =
                    link.filter(|link| link.0 == row.access.id).map(|link| blocks[link.1]);
                let target = followed.or_else(|| Some(links.target(page, row.access.field)?.1));
                row.pointer = target
                    .map(|target| Pointer::new(&row.access, &others, target, request.address_bits));
            }
            (plan, link)
        };
        let plans = stops.iter().zip(Picks::among(&blocks, request.fields)?).map(compile).collect();
        Ok(Self { request, plans })
    }

    /// Prints the blocks. `has_addresses` says whether the places in `storage` are addresses.
    pub fn run(
        &self,
        storage: &mut dyn Storage,
        has_addresses: bool,
        out: &mut dyn Write,
    ) -> Result<Remarks, Failure> {
        let start = match self.request.start {
            Start::Offset(offset) => storage.first().saturating_add(offset),
            Start::Address(address) => address,
        };
        let report = Report::new(self.request, out);
        let mut walk = Walk { storage, has_addresses, piece: Piece::default(), report };
        let end = if self.request.follow.is_empty() {
            self.along(start, &mut walk).map(|()| None)
        } else {
            self.chain(start, &mut walk).map(Some)
        };
        match end {
            Ok(end) => walk.report.finish(end),
            Err(failure) => walk.report.flush().and(Err(failure)),
        }
    }

    /// Blocks end to end. Those at an offset must end within the data. Those at an address need only
    /// start there, as a display is often shorter than its block.
    fn along(&self, mut place: u64, walk: &mut Walk<'_>) -> Result<(), Failure> {
        let (plan, count) = (&self.plans[0].0, self.request.count.map_or(1, NonZeroU64::get));
        let (block, size) = (plan.block, u64::from(fetch::least_size(plan.block).0));
        let last = place.saturating_add((count - 1).saturating_mul(size));
        let fits = |storage: &dyn Storage| match self.request.start {
            Start::Offset(offset) => fetch::fits(storage, block, offset, count),
            Start::Address(start) => match storage.end().filter(|&end| end <= last) {
                Some(end) => {
                    let there =
                        end.saturating_sub(start).checked_next_multiple_of(size).unwrap_or(0);
                    Err(fetch::not_there(storage, block, start.saturating_add(there)))
                }
                None => Ok(()),
            },
        };
        fits(walk.storage)?;
        let is_strict = matches!(self.request.start, Start::Offset(_));
        for index in 0..count {
            fetch::start(walk.storage, block, place, &mut walk.piece)?;
            if walk.piece.holes().next().is_some() {
                fits(walk.storage)?;
            }
            // One of several may be masked, but a wrong address is an error.
            if count == 1 || (index == 0 && !is_strict) {
                walk.require(block, place)?;
            }
            fetch::rest(walk.storage, block, place, &mut walk.piece, is_strict)?;
            walk.show(plan, place)?;
            place += walk.piece.bytes.len() as u64;
        }
        Ok(())
    }

    fn chain(&self, mut place: u64, walk: &mut Walk<'_>) -> Result<End<'a>, Failure> {
        let (mut trail, mut kind) = (Trail::default(), 0);
        for _ in 0..self.request.count.map_or(u64::MAX, NonZeroU64::get) {
            let (plan, link) = &self.plans[kind];
            fetch::start(walk.storage, plan.block, place, &mut walk.piece)?;
            walk.require(plan.block, place)?;
            fetch::rest(walk.storage, plan.block, place, &mut walk.piece, false)?;
            walk.show(plan, place)?;
            let pointer = |(id, next): (FieldId, usize)| {
                Some(((plan.block[id].listed_label(), plan.rows[id.0].pointer?), next))
            };
            let Some((pointer, next)) = link.and_then(pointer) else {
                return Ok(End::Last(plan.block));
            };
            match trail.next(place, &walk.piece, pointer, walk.storage) {
                Ok(address) => (place, kind) = (address, next),
                Err(end) => return Ok(end),
            }
        }
        Ok(End::Count(place))
    }
}

impl Walk<'_> {
    /// Refuses a block of which nothing is known.
    fn require(&self, block: &Block, place: u64) -> Result<(), Failure> {
        match self.piece.holes().count() {
            holes @ 1.. if holes == self.piece.bytes.len() => {
                Err(fetch::not_there(self.storage, block, place))
            }
            _ => Ok(()),
        }
    }

    fn show(&mut self, plan: &Plan<'_>, place: u64) -> Result<(), Failure> {
        let (piece, has_addresses) = (&self.piece, self.has_addresses);
        self.report.add(Scene { plan, piece, storage: self.storage, place, has_addresses })
    }
}
