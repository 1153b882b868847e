//! Sections and their location counters: which one is current, and which are code.

use dsect_ir::{Label, Offset};

use super::Layout;
use super::counter::Counter;
use crate::directive::{Directive, Line, SectionKind};
use crate::expression::Section;
use crate::trail::Fault;

pub(crate) struct SectionInfo {
    pub(crate) label: Option<Label>,
    pub(crate) kind: SectionKind,
    /// Its counters, in order, and the one that was last in use.
    pub(super) counters: Vec<usize>,
    pub(super) last: usize,
}

impl Layout<'_> {
    pub(crate) fn section(&self, section: Section) -> &SectionInfo {
        &self.sections[section.0 as usize]
    }

    /// The current section, and the name of the current counter.
    pub(crate) fn current(&self) -> (&SectionInfo, Option<&Label>) {
        (self.section(self.current_section()), self.counter_names[self.current].as_ref())
    }

    fn current_section(&self) -> Section {
        self.counters[self.current].section
    }

    /// Whether the source has said that the line at `index` is in code, whose faults stop nothing.
    pub(crate) fn is_code(&self, index: usize) -> bool {
        let section =
            self.placed.get(index).map_or(self.current_section(), |placed| placed.section);
        self.section(section).kind != SectionKind::Dummy
            && (section.0 > 0 || self.unnamed_code.is_some())
    }

    pub(crate) fn is_in_code(&self) -> bool {
        self.is_code(self.lines.len())
    }

    /// Whether a line is in no section that the source has started.
    pub(crate) fn is_stray(&self, index: usize) -> bool {
        self.placed[index].section.0 == 0
            && !(self.has_unnamed_program && self.unnamed_code.is_some_and(|start| index >= start))
    }

    /// The size of a section.
    pub(crate) fn end(&self, section: Section) -> Option<Offset> {
        self.counters[*self.section(section).counters.last()?].end
    }

    /// Takes the current DSECT for the one that is put around a member.
    pub(crate) fn wrap(&mut self) {
        (self.wrapper, self.unnamed_dummy) = (Some(self.current_section()), None);
    }

    pub(crate) fn is_wrapped(&self) -> bool {
        self.wrapper.is_some()
    }

    /// Goes back to before any section, so that the next member continues nothing.
    pub(crate) fn leave(&mut self) {
        (self.current, self.unnamed_dummy, self.wrapper) = (0, None, None);
        (self.unnamed_code, self.has_unnamed_program) = (None, false);
    }

    /// Changes the current counter if `line` says so. Returns whether it names an earlier one.
    pub(super) fn switch(&mut self, line: &Line<'_>) -> Result<bool, Fault> {
        let (Directive::Section(_) | Directive::Counter) = line.directive else { return Ok(false) };
        let known = line.name.as_ref().and_then(|name| self.by_name.get(name)).copied();
        let section = known.map(|counter| self.counters[counter].section);
        // A macro ends with `&SYSECT CSECT`, whatever it was called in.
        let is_return = line.name.is_none() || (section == self.wrapper && section.is_some());
        self.current = match (&line.directive, &line.name, section) {
            (Directive::Section(SectionKind::Code(_)), ..) if is_return => {
                self.unnamed_code.get_or_insert(self.lines.len());
                self.has_unnamed_program |= !line.is_generated;
                self.sections[0].last
            }
            (Directive::Section(kind), None, _) => match self.unnamed_dummy {
                Some(section) => self.section(section).last,
                None => {
                    let counter = self.new_section(None, *kind);
                    self.unnamed_dummy = Some(self.counters[counter].section);
                    counter
                }
            },
            (Directive::Section(kind), Some(name), Some(section)) => {
                let section = self.section(section);
                let is_dummy = |kind: SectionKind| kind == SectionKind::Dummy;
                if is_dummy(section.kind) != is_dummy(*kind) || section.label.as_ref() != Some(name)
                {
                    return Err(Fault::invalid(format!(
                        "{name} is already another kind of section"
                    )));
                }
                section.last
            }
            (Directive::Section(kind), Some(name), None) => self.new_section(Some(name), *kind),
            (_, None, _) => return Err(Fault::invalid("LOCTR needs a name")),
            (_, name, _) => known
                .unwrap_or_else(|| self.new_counter(name.as_ref(), self.current_section(), None)),
        };
        let section = self.current_section();
        self.sections[section.0 as usize].last = self.current;
        Ok(known.is_some())
    }

    /// Returns its first counter.
    fn new_section(&mut self, name: Option<&Label>, kind: SectionKind) -> usize {
        let section = Section(u32::try_from(self.sections.len()).unwrap_or(u32::MAX));
        self.sections.push(SectionInfo {
            label: name.cloned(),
            kind,
            counters: Vec::new(),
            last: 0,
        });
        self.new_counter(name, section, Some(Offset(0)))
    }

    fn new_counter(
        &mut self,
        name: Option<&Label>,
        section: Section,
        start: Option<Offset>,
    ) -> usize {
        let index = self.counters.len();
        self.counters.push(Counter::new(section, start, &mut self.stretches));
        self.counter_names.push(name.cloned());
        self.by_name.extend(name.map(|name| (name.clone(), index)));
        self.sections[section.0 as usize].counters.push(index);
        index
    }
}
