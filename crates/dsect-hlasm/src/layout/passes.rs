//! Lays all lines out again until forward references are settled, and tells of those that never are.

use dsect_ir::{Code, Label, Offset};

use super::counter::{Counter, is_settled};
use super::value::Stuck;
use super::{Layout, Placed};
use crate::directive::{Directive, SectionKind};
use crate::trail::{Fault, Trail};

const MAX_PASSES: usize = 32;

impl<'a> Layout<'a> {
    /// `spares_equates` leaves out an equate that has no value, where it would be an error.
    pub(crate) fn finish(&mut self, spares_equates: bool, trail: &mut Trail) {
        let is_open = |index: usize, layout: &Self| {
            let placed = &layout.placed[index];
            !layout.is_code(index) && (placed.stuck.is_some() || layout.is_loose(placed))
        };
        let mut is_stable = !(0..self.placed.len()).any(|index| is_open(index, self));
        for _ in 0..MAX_PASSES {
            if is_stable {
                break;
            }
            let before = self.fingerprint();
            self.again();
            is_stable = self.fingerprint() == before;
        }
        let is_equate = |index: usize| matches!(self.lines[index].directive, Directive::Equate(_));
        let stuck = (0..self.placed.len()).filter(|&index| self.placed[index].stuck.is_some());
        let (spared, fatal): (Vec<usize>, Vec<usize>) = stuck
            .filter(|&index| {
                if is_equate(index) { !self.lines[index].is_borrowed } else { !self.is_code(index) }
            })
            .partition(|&index| is_equate(index) && (spares_equates || self.is_code(index)));
        // What only waits for another fault is not worth telling beside it.
        let mut roots: Vec<usize> = fatal.iter().map(|&index| self.root(index)).collect();
        roots.sort_unstable();
        roots.dedup();
        roots.iter().for_each(|&index| trail.report(self.lines[index].at, self.fault(index)));
        for index in spared {
            let (line, cause) = (&self.lines[index], self.fault(self.root(index)));
            let name = line.name.as_ref().map_or("this equate", Label::as_str);
            let message = format!("{name} is left out: {}", cause.message);
            trail.report(line.at, Fault { code: Code::LeftOut, message, ..cause });
        }
        let is_unsettled = |placed: &Placed| {
            self.is_loose(placed)
                || (!is_stable && self.section(placed.section).kind == SectionKind::Dummy)
        };
        if let Some(index) = self.placed.iter().position(is_unsettled).filter(|_| fatal.is_empty())
        {
            let fault =
                Fault::new(Code::Unresolved, "forward references leave this place unsettled");
            trail.report(self.lines[index].at, fault);
        }
    }

    fn is_loose(&self, placed: &Placed) -> bool {
        self.section(placed.section).kind == SectionKind::Dummy && !is_settled(&placed.location)
    }

    /// The line that a stuck one waits for in the end. In a circle, it is the line itself.
    fn root(&self, index: usize) -> usize {
        let next = |&index: &usize| match self.placed[index].stuck.as_deref()? {
            Stuck::Waits(label) => {
                self.symbols.line(label).filter(|&line| self.placed[line].stuck.is_some())
            }
            Stuck::Invalid(_) => None,
        };
        let last = std::iter::successors(Some(index), next).take(64).last();
        last.filter(|last| next(last).is_none()).unwrap_or(index)
    }

    fn fault(&self, index: usize) -> Fault {
        match self.placed[index].stuck.as_deref() {
            Some(Stuck::Waits(label)) if self.symbols.get(label).is_some() => Fault::new(
                Code::Unresolved,
                format!(
                    "{label} has no value, or not this attribute: it may depend on itself, or on what has none"
                ),
            ),
            Some(Stuck::Waits(label)) => {
                Fault::unresolved(label, format!("{label} is not defined"))
            }
            Some(Stuck::Invalid(cause)) => Fault::invalid(cause.clone()),
            None => Fault::invalid("this has no place"),
        }
    }

    /// What a pass has settled.
    fn fingerprint(&self) -> impl PartialEq + use<'a> {
        let symbols = self
            .symbols
            .entries
            .iter()
            .flatten()
            .map(|entry| (entry.symbol.filter(is_settled), entry.length));
        (
            symbols.collect::<Vec<_>>(),
            self.counters.iter().map(|counter| counter.end).collect::<Vec<_>>(),
        )
    }

    fn again(&mut self) {
        self.symbols
            .entries
            .iter_mut()
            .flatten()
            .for_each(|entry| entry.symbol = entry.symbol.filter(is_settled));
        self.symbols.waiting.clear();
        self.symbols.places.clear();
        self.pieces.clear();
        for section in &self.sections {
            let mut start = Some(Offset(0));
            for &index in &section.counters {
                let fresh = Counter::new(self.counters[index].section, start, &mut self.stretches);
                start = std::mem::replace(&mut self.counters[index], fresh).end;
            }
        }
        for (index, placed) in self.placed.drain().enumerate() {
            self.place(index, placed.counter as usize);
        }
    }
}
