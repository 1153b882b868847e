//! Gives each line its place, and each symbol its value.
//!
//! Lines are laid out as they come, since conditional assembly asks about them. If a length or an
//! ORG refers forward, all of them are laid out again until nothing changes.

mod counter;
mod moves;
mod storage;
mod symbols;
mod value;

use std::ops::Range;

use dsect_ir::{Code, Label, Length, Offset};
use rustc_hash::FxHashMap;

use self::counter::{Counter, Stretches, is_settled};
pub(crate) use self::storage::Piece;
use self::storage::Reserver;
pub(crate) use self::symbols::{Entry, Here, Symbols};
use self::value::{Stuck, evaluate, number};
use crate::directive::{Directive, Equate, Line, SectionKind};
use crate::expression::{Section, Symbol};
use crate::trail::{Fault, Trail};

const MAX_PASSES: usize = 32;

pub(crate) struct SectionInfo {
    pub(crate) label: Option<Label>,
    pub(crate) kind: SectionKind,
    /// Its counters, in order, and the one that was last in use.
    counters: Vec<usize>,
    last: usize,
}

/// What the latest pass made of a line.
pub(crate) struct Placed {
    pub(crate) section: Section,
    counter: usize,
    /// `*` ahead of it.
    pub(crate) location: Symbol,
    pub(crate) pieces: Range<usize>,
    pub(crate) stuck: Option<Stuck>,
}

pub(crate) struct Layout<'a> {
    pub(crate) lines: Vec<Line<'a>>,
    pub(crate) placed: Vec<Placed>,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) symbols: Symbols,
    /// The first is for what comes ahead of any section.
    pub(crate) sections: Vec<SectionInfo>,
    counters: Vec<Counter>,
    counter_names: Vec<Option<Label>>,
    by_name: FxHashMap<Label, usize>,
    current: usize,
    stretches: Stretches,
    has_unnamed_code: bool,
}

impl<'a> Layout<'a> {
    /// Has room for `lines`.
    pub(crate) fn new(lines: usize) -> Self {
        let mut symbols = Symbols::default();
        symbols.lines.reserve(lines);
        symbols.entries.reserve(lines);
        let mut stretches = Stretches::default();
        Self {
            lines: Vec::with_capacity(lines),
            placed: Vec::with_capacity(lines),
            pieces: Vec::with_capacity(lines),
            symbols,
            sections: vec![SectionInfo {
                label: None,
                kind: SectionKind::Code,
                counters: vec![0],
                last: 0,
            }],
            counters: vec![Counter::new(Section(0), Some(Offset(0)), &mut stretches)],
            counter_names: vec![None],
            by_name: FxHashMap::default(),
            current: 0,
            stretches,
            has_unnamed_code: false,
        }
    }

    pub(crate) fn section(&self, section: Section) -> &SectionInfo {
        &self.sections[section.0 as usize]
    }

    /// The current section, and the name of the current counter.
    pub(crate) fn current(&self) -> (&SectionInfo, Option<&Label>) {
        (
            self.section(self.counters[self.current].section),
            self.counter_names[self.current].as_ref(),
        )
    }

    /// Whether the source has said that `section` is code, whose faults do not matter.
    pub(crate) fn is_code(&self, section: Section) -> bool {
        self.section(section).kind == SectionKind::Code && (section.0 > 0 || self.has_unnamed_code)
    }

    pub(crate) fn is_in_code(&self) -> bool {
        self.is_code(self.counters[self.current].section)
    }

    /// The size of a section.
    pub(crate) fn end(&self, section: Section) -> Option<Offset> {
        self.counters[*self.section(section).counters.last()?].end
    }

    pub(crate) fn add(&mut self, line: Line<'a>, trail: &mut Trail) -> Result<(), Fault> {
        let is_resumed = self.switch(&line)?;
        let index = self.lines.len();
        let name = line.name.as_ref().filter(|_| !is_resumed);
        if let Some(name) = name {
            let first = *self.symbols.lines.entry(name.clone()).or_insert(index);
            // A member that is copied twice repeats its equates, which does no harm.
            let is_repeat = |first: &Line<'_>| match (&first.directive, &line.directive) {
                (Directive::Equate(one), Directive::Equate(other)) => {
                    one.text == other.text && !one.text.contains('*')
                }
                _ => false,
            };
            if first != index && !is_repeat(&self.lines[first]) {
                trail.report(
                    line.at,
                    Fault(Code::DuplicateLabel, format!("{name} is defined twice")),
                );
                let last = trail
                    .diagnostics
                    .pop()
                    .map(|one| one.at(self.lines[first].at.span, "first defined here"));
                trail.diagnostics.extend(last);
            }
            if first != index {
                return Ok(());
            }
        }
        self.symbols.entries.push(name.map(|_| Entry {
            symbol: None,
            length: None,
            attribute: 'U',
            line: index,
        }));
        self.lines.push(line);
        self.place(index, self.current);
        Ok(())
    }

    /// Changes the current counter if `line` says so. Returns whether it names an earlier one.
    fn switch(&mut self, line: &Line<'_>) -> Result<bool, Fault> {
        let known = line
            .name
            .as_ref()
            .filter(|_| matches!(line.directive, Directive::Section(_) | Directive::Counter));
        let known = known.and_then(|name| self.by_name.get(name)).copied();
        let section_of = |counter: usize| &self.sections[self.counters[counter].section.0 as usize];
        self.current = match (&line.directive, &line.name, known) {
            (Directive::Section(SectionKind::Code), None, _) => {
                self.has_unnamed_code = true;
                self.sections[0].last
            }
            (Directive::Section(_), None, _) => {
                return Err(Fault(
                    Code::Unsupported,
                    "a DSECT with no name is not supported".to_owned(),
                ));
            }
            (Directive::Counter, None, _) => return Err(Fault::invalid("LOCTR needs a name")),
            (Directive::Section(kind), Some(name), Some(counter)) => {
                let section = section_of(counter);
                if section.kind != *kind || section.label.as_ref() != Some(name) {
                    return Err(Fault::invalid(format!(
                        "{name} is already another kind of section"
                    )));
                }
                section.last
            }
            (Directive::Counter, _, Some(counter)) => counter,
            (Directive::Section(kind), Some(name), None) => {
                let section = Section(u32::try_from(self.sections.len()).unwrap_or(u32::MAX));
                self.sections.push(SectionInfo {
                    label: Some(name.clone()),
                    kind: *kind,
                    counters: Vec::new(),
                    last: 0,
                });
                self.new_counter(name, section, Some(Offset(0)))
            }
            (Directive::Counter, Some(name), None) => {
                self.new_counter(name, self.counters[self.current].section, None)
            }
            _ => return Ok(false),
        };
        self.sections[self.counters[self.current].section.0 as usize].last = self.current;
        Ok(known.is_some())
    }

    fn new_counter(&mut self, name: &Label, section: Section, start: Option<Offset>) -> usize {
        let index = self.counters.len();
        self.counters.push(Counter::new(section, start, &mut self.stretches));
        self.counter_names.push(Some(name.clone()));
        self.by_name.insert(name.clone(), index);
        self.sections[section.0 as usize].counters.push(index);
        index
    }

    fn place(&mut self, index: usize, counter_index: usize) {
        let Self { lines, symbols, stretches, pieces, .. } = self;
        let (counter, first) = (&mut self.counters[counter_index], pieces.len());
        let (section, location) = (counter.section, counter.here(None));
        let (result, attribute) = match &lines[index].directive {
            Directive::Storage(constants) => (
                Reserver { symbols, counter, stretches, pieces }.reserve(constants),
                constants[0].type_attribute(),
            ),
            &Directive::Fixed { length, alignment, attribute } => {
                counter.align(alignment, stretches);
                pieces.push(Piece::plain(counter.here(Some(length)), None));
                counter.advance(length);
                (Ok(()), attribute)
            }
            Directive::Origin(operands) => {
                (moves::origin(operands, symbols, counter, stretches), 'U')
            }
            Directive::Pad(operands) => {
                counter.align(2, stretches);
                pieces.push(Piece::plain(counter.here(Some(Length(1))), Some(0)));
                (moves::pad(operands, symbols, counter, stretches), 'I')
            }
            Directive::Opaque => {
                counter.float(1, stretches);
                (Ok(()), 'U')
            }
            Directive::Section(_) | Directive::Counter => (Ok(()), 'J'),
            Directive::Equate(_) => (Ok(()), 'U'),
        };
        let own = pieces.get(first).map(|piece| piece.place);
        let has_length = result.is_ok() || own.is_none_or(|place| place.length.is_some());
        self.placed.push(Placed {
            section,
            counter: counter_index,
            location,
            pieces: first..pieces.len(),
            stuck: result.err(),
        });
        let symbol = match self.lines[index].directive {
            Directive::Equate(_) => None,
            // Whatever it is, it may align its name.
            Directive::Opaque => Some(self.counters[counter_index].here(None)),
            _ => own.or(Some(location)),
        };
        self.define(
            index,
            symbol.map(|symbol| Entry {
                symbol: Some(symbol),
                length: has_length.then(|| symbol.length.unwrap_or(Length(1))),
                attribute,
                line: index,
            }),
        );
    }

    /// Defines the name of a line, and then each equate that was waiting for it. An equate has no `entry`.
    fn define(&mut self, index: usize, entry: Option<Entry>) {
        let (mut next, mut ready) = (Some((index, entry)), Vec::new());
        while let Some((index, entry)) =
            next.take().or_else(|| ready.pop().map(|index| (index, None)))
        {
            let (Line { name, directive, .. }, placed) =
                (&self.lines[index], &mut self.placed[index]);
            let entry = match directive {
                Directive::Equate(equate) => {
                    equate_entry(equate, index, &Here(&self.symbols, placed.location))
                        .inspect(|_| placed.stuck = None)
                        .map_err(|stuck| {
                            if let Stuck::Waits(label) = &stuck {
                                self.symbols.waiting.entry(label.clone()).or_default().push(index);
                            }
                            placed.stuck = Some(stuck);
                        })
                        .ok()
                }
                _ => entry,
            };
            let Some((name, entry)) = name.as_ref().zip(entry) else { continue };
            if let Some(own) = &mut self.symbols.entries[index] {
                *own = entry;
            }
            if !self.symbols.waiting.is_empty() {
                ready.extend(self.symbols.waiting.remove(name).into_iter().flatten());
            }
        }
    }

    /// Settles forward references, and reports the lines that stay without a place.
    pub(crate) fn finish(&mut self, trail: &mut Trail) {
        let mut is_stable = !self.has_loose_ends();
        for _ in 0..MAX_PASSES {
            if is_stable {
                break;
            }
            let before = self.fingerprint();
            self.again();
            is_stable = self.fingerprint() == before;
        }
        let is_defined = |label: &Label| self.symbols.get(label).is_some();
        let matter = || {
            self.lines.iter().zip(&self.placed).filter(|(_, placed)| !self.is_code(placed.section))
        };
        let mut stuck: Vec<_> =
            matter().filter_map(|(line, placed)| Some((line, placed.stuck.as_ref()?))).collect();
        // What only waits for another fault is not worth telling beside it.
        let is_root =
            |(_, stuck): &(_, &Stuck)| !matches!(stuck, Stuck::Waits(label) if is_defined(label));
        if stuck.iter().any(is_root) {
            stuck.retain(is_root);
        }
        stuck.iter().for_each(|(line, stuck)| trail.report(line.at, stuck.fault(is_defined)));
        let is_loose = |(_, placed): &(_, &Placed)| {
            self.section(placed.section).kind == SectionKind::Dummy
                && !(is_stable && is_settled(&placed.location))
        };
        if let Some((line, _)) = matter().find(is_loose).filter(|_| stuck.is_empty()) {
            trail.report(
                line.at,
                Fault(Code::Unresolved, "forward references leave this place unsettled".to_owned()),
            );
        }
    }

    fn has_loose_ends(&self) -> bool {
        let is_loose = |placed: &Placed| {
            placed.stuck.is_some()
                || (self.section(placed.section).kind == SectionKind::Dummy
                    && !is_settled(&placed.location))
        };
        self.placed.iter().any(|placed| !self.is_code(placed.section) && is_loose(placed))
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
        self.pieces.clear();
        for section in &self.sections {
            let mut start = Some(Offset(0));
            for &index in &section.counters {
                let fresh = Counter::new(self.counters[index].section, start, &mut self.stretches);
                start = std::mem::replace(&mut self.counters[index], fresh).end;
            }
        }
        for (index, placed) in std::mem::take(&mut self.placed).into_iter().enumerate() {
            self.place(index, placed.counter);
        }
    }
}

fn equate_entry(equate: &Equate, line: usize, scope: &Here<'_>) -> Result<Entry, Stuck> {
    let mut symbol = evaluate(&equate.value, scope)?;
    if let Some(length) = &equate.length {
        symbol.length = Some(Length(number(length, scope, "length", 65535)?));
    }
    let attribute =
        equate.attribute.as_ref().and_then(|attribute| number(attribute, scope, "type", 255).ok());
    let attribute = attribute
        .and_then(|code| u8::try_from(code).ok())
        .map_or('U', |code| dsect_ir::CodePage::Cp037.decode(code));
    Ok(Entry { symbol: Some(symbol), length: symbol.length.or(Some(Length(1))), attribute, line })
}
