//! Location counters, which go on counting where their place is not known yet.

use dsect_ir::{Length, Offset};

use crate::expression::{Placement, Section, Symbol};

/// Sections from this number on are stretches of storage whose start is not known. Distances within
/// one are true, which is often what a forward reference needs.
const FLOATING: u32 = 1 << 31;

/// The largest boundary that ORG can ask for.
pub(super) const PAGE: u32 = 4096;

pub(super) struct Counter {
    pub(super) section: Section,
    /// The section, or a floating stretch of it.
    stretch: Section,
    offset: u32,
    /// The boundary that the stretch is known to start on.
    boundary: u32,
    /// Where it starts: at the end of the counter before it in its section.
    pub(super) start: Option<Offset>,
    /// The highest place reached; none once it has floated.
    pub(super) end: Option<Offset>,
}

/// Numbers floating stretches.
#[derive(Default)]
pub(super) struct Stretches(u32);

pub(super) fn is_settled(symbol: &Symbol) -> bool {
    match symbol.placement {
        Placement::In(section) => section.0 < FLOATING,
        placement => placement == Placement::Absolute,
    }
}

impl Counter {
    pub(super) fn new(section: Section, start: Option<Offset>, stretches: &mut Stretches) -> Self {
        let offset = start.unwrap_or_default().0;
        let mut counter =
            Self { section, stretch: section, offset, boundary: PAGE, start, end: start };
        if start.is_none() {
            counter.float(1, stretches);
        }
        counter
    }

    pub(super) fn here(&self, length: Option<Length>) -> Symbol {
        Symbol::place(self.stretch, Offset(self.offset), length)
    }

    /// Goes on at an unknown place on `boundary`.
    pub(super) fn float(&mut self, boundary: u32, stretches: &mut Stretches) {
        stretches.0 += 1;
        (self.stretch, self.offset, self.boundary, self.end) =
            (Section(FLOATING + stretches.0), 0, boundary, None);
    }

    pub(super) fn align(&mut self, boundary: u32, stretches: &mut Stretches) {
        if boundary > self.boundary {
            self.float(boundary, stretches);
        }
        self.advance(Length(self.offset.wrapping_neg() % boundary));
    }

    /// It stops short of overflow, far past the limit of a section.
    pub(super) fn advance(&mut self, length: Length) {
        self.offset = self.offset.saturating_add(length.0).min(1 << 30);
        self.end = self.end.map(|end| end.max(Offset(self.offset)));
    }

    /// Moves to `place`, if that is in its section, or in the stretch that it is in.
    pub(super) fn go_to(&mut self, place: Symbol) -> bool {
        let offset = place.value.0.cast_signed();
        match place.placement {
            Placement::In(stretch)
                if stretch == self.stretch && stretch != self.section && offset >= 0 => {}
            Placement::In(section)
                if section == self.section
                    && self.start.is_some_and(|start| i64::from(offset) >= start.0.into()) =>
            {
                (self.stretch, self.boundary) = (section, PAGE);
            }
            _ => return false,
        }
        self.offset = place.value.0;
        self.advance(Length(0));
        true
    }
}
