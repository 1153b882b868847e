//! One assembly of some steps, and what it shows about the way to call them.

use dsect_ir::{Code, Label};

use super::{Assembly, Request, Step, Wrapper, statement};
use crate::directive::{Directive, SectionKind};
use crate::expand::{self, Expanded};
use crate::expression::{Expression, Placement};
use crate::layout::{Here, Layout};
use crate::library::Library;
use crate::lower::{self, Naming};

/// How many members a help names.
const MAX_NAMED: usize = 4;

pub(super) struct Attempt {
    pub(super) assembly: Assembly,
    /// The symbols that the member needs, and that nothing defines.
    pub(super) missing: Vec<Label>,
    /// Those that were missing before any other member was called.
    pub(super) needed: Vec<Label>,
    /// Whether it stopped for another cause than those.
    pub(super) is_broken: bool,
    /// Whether the member generated instructions outside its DSECTs.
    pub(super) has_code: bool,
    /// If it has fields that are in no section, the DSECT to put around them: a new one, or that of
    /// another member, if it starts with an ORG to a place there or measures itself from there.
    pub(super) wrapper: Option<Wrapper>,
}

impl Attempt {
    /// `is_in_library` names the page after the member, and goes on without an equate that has no value.
    pub(super) fn of(steps: &[Step<'_>], request: Request<'_>, is_in_library: bool) -> Self {
        let Expanded { mut layout, mut trail, opened, called } =
            expand::run(steps, request.name, request.library);
        let is_broken = trail.has_errors() && trail.missing.is_empty();
        if !trail.has_errors() {
            layout.finish(is_in_library, &mut trail);
        }
        let is_planned =
            is_in_library || steps.len() > 1 || steps.iter().any(|step| step.call.is_given);
        let naming = Naming {
            member: request.name,
            lone_macro: called.last().and_then(Option::as_ref),
            is_in_library,
            call: if is_planned { driver(steps, &called) } else { Vec::new() },
        };
        let (has_code, wrapper) = (
            has_code(&layout),
            lower::has_stray_fields(&layout).then(|| wrapper(&layout, request.name)),
        );
        let rows = (!trail.has_errors())
            .then(|| lower::rows(layout, naming, request, &mut trail))
            .flatten();
        let assembly = Assembly { rows, diagnostics: trail.diagnostics, opened, cures: Vec::new() };
        Self { assembly, missing: trail.missing, needed: Vec::new(), is_broken, has_code, wrapper }
    }

    /// Says in each diagnostic about a missing symbol which members define that.
    pub(super) fn name_definers(&mut self, library: &dyn Library) {
        let is_about_one = |code| matches!(code, Code::Unresolved | Code::LeftOut);
        for diagnostic in self.assembly.diagnostics.iter_mut().filter(|one| is_about_one(one.code))
        {
            let Some(symbol) = diagnostic.subjects.first() else { continue };
            let names: Vec<&str> =
                library.definers(symbol).iter().take(MAX_NAMED).map(Label::as_str).collect();
            if !names.is_empty() {
                let names = names.join(", and the member ");
                diagnostic.help = Some(format!(
                    "the member {names} may define {symbol}: call it first in a driver, or let --library do so"
                ));
            }
        }
    }
}

fn wrapper(layout: &Layout<'_>, member: &Label) -> Wrapper {
    let mut own = (0..layout.lines.len())
        .filter(|&index| !layout.lines[index].is_borrowed && layout.is_stray(index));
    let first = own.find(|&index| !matches!(layout.lines[index].directive, Directive::Equate(_)));
    let continued = first.and_then(|index| {
        let Directive::Origin(operands) = &layout.lines[index].directive else { return None };
        let place = operands[0]
            .as_ref()?
            .evaluate(&Here(&layout.symbols, layout.placed[index].location))
            .ok()?;
        let Placement::In(section) = place.placement else { return None };
        layout
            .sections
            .get(section.0 as usize)
            .filter(|one| one.kind == SectionKind::Dummy)?
            .label
            .clone()
    });
    // `*-BLOCK` is only a length inside BLOCK.
    let measured = || {
        let equates = layout.lines.iter().filter(|line| !line.is_borrowed).filter_map(|line| {
            match &line.directive {
                Directive::Equate(equate) => Some(equate.value.terms()),
                _ => None,
            }
        });
        equates
            .filter_map(|terms| match terms[..] {
                [Expression::Location, Expression::Symbol(dsect), ..] => Some(dsect),
                _ => None,
            })
            .find(|dsect| {
                layout.symbols.line(dsect).map(|index| &layout.lines[index]).is_some_and(|line| {
                    line.is_borrowed
                        && matches!(line.directive, Directive::Section(SectionKind::Dummy))
                })
            })
            .cloned()
    };
    let resumed = continued.or_else(measured);
    Wrapper {
        is_resumed: resumed.is_some(),
        name: resumed.unwrap_or_else(|| lower::free_name(layout, member, &[])),
    }
}

fn has_code(layout: &Layout<'_>) -> bool {
    layout.lines.iter().zip(layout.placed.iter()).any(|(line, placed)| {
        matches!(line.directive, Directive::Fixed { attribute: 'I', .. } | Directive::Opaque)
            && !line.is_borrowed
            && layout.section(placed.section).kind != SectionKind::Dummy
    })
}

/// The source that would do what the steps do. None is needed for a member that stands by itself.
fn driver(steps: &[Step<'_>], called: &[Option<Label>]) -> Vec<String> {
    let mut lines = Vec::new();
    for (index, (step, called)) in steps.iter().zip(called).enumerate() {
        match (&step.wrapper, index) {
            (Some(wrapper), _) => lines.push(statement(Some(&wrapper.name), "DSECT", "")),
            (None, 0) => {}
            (None, _) => lines.push(statement(None, "CSECT", "")),
        }
        lines.push(match called {
            Some(_) => step.call.statement(&step.name),
            None => statement(None, "COPY", step.name.as_str()),
        });
    }
    if lines.len() == 1 && called.iter().all(Option::is_none) { Vec::new() } else { lines }
}
