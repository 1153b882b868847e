//! Gives each line its place, and each symbol its value.
//!
//! Lines are laid out as they come, since conditional assembly asks about them. If a length or an
//! ORG refers forward, all of them are laid out again until nothing changes.

mod counter;
mod moves;
mod paged;
mod passes;
mod sections;
mod storage;
mod symbols;
mod value;

use std::ops::Range;

use dsect_ir::{Code, Label, Length, Offset};
use rustc_hash::FxHashMap;

use self::counter::{Counter, Stretches};
use self::paged::Paged;
use self::sections::SectionInfo;
pub(crate) use self::storage::Piece;
use self::storage::Reserver;
pub(crate) use self::symbols::{Definition, Here, Symbols};
use self::value::{Stuck, evaluate, number};
use crate::constant::Typing;
use crate::directive::{Directive, Equate, Line, SectionKind};
use crate::expression::{Placement, Scope, Section, Symbol};
use crate::operation::CodeKind;
use crate::trail::{Fault, Trail};

/// What the latest pass made of a line.
pub(crate) struct Placed {
    pub(crate) section: Section,
    counter: u32,
    /// `*` ahead of it.
    pub(crate) location: Symbol,
    pieces: Range<u32>,
    pub(crate) stuck: Option<Box<Stuck>>,
}

pub(crate) struct Layout<'a> {
    pub(crate) lines: Paged<Line<'a>>,
    pub(crate) placed: Paged<Placed>,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) symbols: Symbols,
    /// The first is for what comes ahead of any section.
    pub(crate) sections: Vec<SectionInfo>,
    counters: Vec<Counter>,
    counter_names: Vec<Option<Label>>,
    by_name: FxHashMap<Label, usize>,
    current: usize,
    stretches: Stretches,
    /// The line from which on the unnamed section is known to be code.
    unnamed_code: Option<usize>,
    /// Whether a statement of its own started that section, and not a macro's return to it.
    has_unnamed_program: bool,
    unnamed_dummy: Option<Section>,
    /// The DSECT that was put around the member.
    wrapper: Option<Section>,
}

impl Placed {
    /// Where its pieces are among [`Layout::pieces`].
    pub(crate) fn pieces(&self) -> Range<usize> {
        self.pieces.start as usize..self.pieces.end as usize
    }
}

/// The limits on expansion keep every count far below this.
fn narrow(index: usize) -> u32 {
    u32::try_from(index).unwrap_or(u32::MAX)
}

impl<'a> Layout<'a> {
    /// Has room for about so many lines.
    pub(crate) fn new(lines: usize) -> Self {
        let mut symbols = Symbols::default();
        symbols.lines.reserve(lines * 3 / 4);
        let mut stretches = Stretches::default();
        Self {
            lines: Paged::default(),
            placed: Paged::default(),
            pieces: Vec::with_capacity(lines),
            symbols,
            sections: vec![SectionInfo {
                label: None,
                kind: SectionKind::Code(CodeKind::Control),
                counters: vec![0],
                last: 0,
            }],
            counters: vec![Counter::new(Section(0), Some(Offset(0)), &mut stretches)],
            counter_names: vec![None],
            by_name: FxHashMap::default(),
            current: 0,
            stretches,
            unnamed_code: None,
            has_unnamed_program: false,
            unnamed_dummy: None,
            wrapper: None,
        }
    }

    /// Frees the symbols, once every equate has its row.
    pub(crate) fn forget_symbols(&mut self) {
        self.symbols = Symbols::default();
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
                    Fault::new(Code::DuplicateLabel, format!("{name} is defined twice")),
                );
                let last = trail
                    .diagnostics
                    .pop()
                    .map(|one| one.at(self.lines[first].at.span, "first defined here"));
                trail.diagnostics.extend(last);
            }
            if first != index {
                if !self.lines[first].is_borrowed || line.is_borrowed || trail.has_errors() {
                    return Ok(());
                }
                // The member has it too, so it is the member's.
                (self.lines[first].name, self.symbols.entries[first]) = (None, None);
                self.symbols.lines.insert(name.clone(), index);
            }
        }
        self.symbols.entries.push(name.map(|_| Definition {
            symbol: None,
            length: None,
            typing: Typing::of('U'),
        }));
        self.lines.push(line);
        self.place(index, self.current);
        Ok(())
    }

    fn place(&mut self, index: usize, counter_index: usize) {
        let Self { lines, symbols, stretches, pieces, .. } = self;
        let (counter, first) = (&mut self.counters[counter_index], pieces.len());
        let (section, location) = (counter.section, counter.here(None));
        let mut start = None;
        let (result, typing) = match &lines[index].directive {
            Directive::Storage(constants) => (
                Reserver { symbols, counter, stretches, pieces, start: &mut start }
                    .reserve(constants),
                constants[0].typing(&Here(symbols, location)),
            ),
            &Directive::Fixed { length, alignment, attribute } => {
                counter.align(alignment, stretches);
                start = Some(counter.here(None));
                pieces.push(Piece::plain(counter.here(Some(length)), None));
                counter.advance(length);
                (Ok(()), Typing::of(attribute))
            }
            Directive::Origin(operands) => {
                (moves::origin(operands, symbols, counter, stretches), Typing::of('U'))
            }
            Directive::Pad(operands) => {
                counter.align(2, stretches);
                start = Some(counter.here(None));
                pieces.push(Piece::plain(counter.here(Some(Length(1))), Some(0)));
                (moves::pad(operands, symbols, counter, stretches), Typing::of('I'))
            }
            Directive::Opaque => {
                counter.float(1, stretches);
                (Ok(()), Typing::of('U'))
            }
            Directive::Section(_) | Directive::Counter => (Ok(()), Typing::of('J')),
            Directive::Equate(_) => (Ok(()), Typing::of('U')),
        };
        let own = start
            .zip(pieces.get(first))
            .map(|(start, piece)| Symbol { length: piece.length, ..start });
        let has_length = result.is_ok() || own.is_none_or(|place| place.length.is_some());
        self.placed.push(Placed {
            section,
            counter: narrow(counter_index),
            location,
            pieces: narrow(first)..narrow(pieces.len()),
            stuck: result.err().map(Box::new),
        });
        let symbol = match self.lines[index].directive {
            Directive::Equate(_) => None,
            // Whatever it is, it may align its name.
            Directive::Opaque => Some(self.counters[counter_index].here(None)),
            _ => own.or(Some(location)),
        };
        self.define(
            index,
            symbol.map(|symbol| Definition {
                symbol: Some(symbol),
                length: has_length.then(|| symbol.length.unwrap_or(Length(1))),
                typing,
            }),
        );
    }

    /// Defines the name of a line, and then each equate that was waiting for it. An equate has no `entry`.
    fn define(&mut self, index: usize, entry: Option<Definition>) {
        let (mut next, mut ready) = (Some((index, entry)), Vec::new());
        while let Some((index, entry)) =
            next.take().or_else(|| ready.pop().map(|index| (index, None)))
        {
            let (Line { name, directive, .. }, placed) =
                (&self.lines[index], &mut self.placed[index]);
            let entry = match directive {
                Directive::Equate(equate) => {
                    equate_entry(equate, &Here(&self.symbols, placed.location))
                        .inspect(|_| placed.stuck = None)
                        .map_err(|stuck| {
                            if let Stuck::Waits(label) = &stuck {
                                self.symbols.waiting.entry(label.clone()).or_default().push(index);
                            }
                            placed.stuck = Some(stuck.into());
                        })
                        .ok()
                }
                _ => entry,
            };
            let Some((name, entry)) = name.as_ref().zip(entry) else { continue };
            if let Directive::Equate(equate) = directive
                && entry.symbol.is_some_and(|symbol| symbol.placement == Placement::Complex)
                && let Some(places) = equate.value.places(&Here(&self.symbols, placed.location))
            {
                self.symbols.places.insert(name.clone(), places);
            }
            if let Some(own) = &mut self.symbols.entries[index] {
                *own = entry;
            }
            if !self.symbols.waiting.is_empty() {
                ready.extend(self.symbols.waiting.remove(name).into_iter().flatten());
            }
        }
    }
}

fn equate_entry(equate: &Equate, scope: &impl Scope) -> Result<Definition, Stuck> {
    let mut symbol = evaluate(&equate.value, scope)?;
    if let Some(length) = &equate.length {
        symbol.length = Some(Length(number(length, scope, "length", 0..=65535)?));
    }
    let code = equate.attribute.as_ref().and_then(|code| number(code, scope, "type", 0..=255).ok());
    let code = code.and_then(|code| u8::try_from(code).ok());
    let typing = code.map_or(Typing::of('U'), |code| Typing { code, scale: None });
    Ok(Definition { symbol: Some(symbol), length: symbol.length.or(Some(Length(1))), typing })
}
