//! Runs the members of one assembly, one after the other.

use dsect_ir::{Code, Label};

use super::attributes::Ahead;
use super::body::{Body, Shelf, first_definition, open_code};
use super::budget::Budget;
use super::calls::bind;
use super::variables::Frame;
use super::{BRANCHES, Callee, Expander, Flow, Run};
use crate::call::{Step, Wrapper};
use crate::directive::{Directive, Line, SectionKind};
use crate::layout::Layout;
use crate::library::Library;
use crate::operation::Operation;
use crate::trail::{At, Fault, Trail};

pub(crate) struct Expanded<'a> {
    pub(crate) layout: Layout<'a>,
    pub(crate) trail: Trail,
    pub(crate) opened: Vec<Label>,
    /// For each step, the macro that dsect called, if it called one.
    pub(crate) called: Vec<Option<Label>>,
}

/// The last step gives the rows of the member `name`. Those before it lend it their symbols.
pub(crate) fn run<'a>(steps: &[Step<'a>], name: &Label, library: &'a dyn Library) -> Expanded<'a> {
    let statements: usize = steps.iter().map(|step| step.member.statements.len()).sum();
    let mut expander = Expander {
        shelf: Shelf { library, opened: Vec::new(), copied: 0 },
        layout: Layout::new(statements * 9 / 8),
        trail: Trail::default(),
        globals: Default::default(),
        callees: Default::default(),
        called: Default::default(),
        warned_of: Default::default(),
        others: Default::default(),
        reserved: Default::default(),
        environment: Default::default(),
        unset: Default::default(),
        is_driven: false,
        is_borrowing: false,
        ahead: Ahead::new(&[]),
        budget: Budget::new(),
        heading: None,
        calls: 0,
        nesting: 0,
    };
    let mut called = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        if expander.trail.has_errors() {
            break;
        }
        expander.is_borrowing = index + 1 < steps.len();
        expander.shelf.opened.extend((step.name != *name).then(|| step.name.clone()));
        let at = At { span: step.member.start(), call: None };
        called.push(expander.run_step(step, at).unwrap_or_else(|fault| {
            expander.trail.report(at, fault);
            None
        }));
    }
    let Expander { layout, trail, shelf, .. } = expander;
    Expanded { layout, trail, opened: shelf.opened, called }
}

impl<'a> Expander<'a> {
    /// Runs a member's open code. The macro that it starts with is then called, unless that code has
    /// called it or has made a section.
    fn run_step(&mut self, step: &Step<'a>, at: At) -> Result<Option<Label>, Fault> {
        let body = Body::new(self.shelf.with_copies(open_code(step.member)));
        self.layout.leave();
        (self.ahead, self.budget, self.heading) =
            (Ahead::new(&body.statements), Budget::new(), None);
        (self.is_driven, self.called) = (false, Default::default());
        if let Some(Wrapper { name, is_resumed: true }) = &step.wrapper
            && self.layout.symbols.get(name).is_none()
        {
            return Err(Fault::unresolved(name, format!("{name} is not defined")));
        }
        if step.wrapper.is_some() || self.is_borrowing {
            let line = Line {
                name: step.wrapper.as_ref().map(|wrapper| wrapper.name.clone()),
                directive: Directive::Section(SectionKind::Dummy),
                at,
                remarked: None,
                headed: None,
                is_generated: false,
                is_borrowed: self.is_borrowing,
            };
            self.layout.add(line, &mut self.trail)?;
            self.layout.wrap();
        }
        let sections = self.layout.sections.len();
        let mut run = Run { frame: Frame::default(), call: None, caller: None, branches: BRANCHES };
        let flow = self.execute(&body, &mut run);
        let prototype = first_definition(step.member)
            .and_then(|range| step.member.statements.get(range.start + 1));
        let Some((prototype, name)) =
            prototype.and_then(|one| Some((one, Label::new(one.word())?)))
        else {
            return Ok(None);
        };
        let is_done = self.called.contains(&name) || self.layout.sections.len() > sections;
        let Some(Callee::Macro(definition)) = self.callees.get(&name).cloned() else {
            return Ok(None);
        };
        if matches!(flow, Flow::Stop) || (is_done && !step.call.is_given) {
            return Ok(None);
        }
        let label = step.call.label.as_ref().map(Label::to_string).unwrap_or_default();
        self.others.extend(step.call.label.clone().map(|label| (label, 'M')));
        let bound =
            self.evaluate(&run.frame, |it| bind(it, &definition, label, &step.call.operands))?;
        self.is_driven = true;
        self.enter(&definition, bound, At { span: prototype.span, call: None }, None);
        self.warn_of_idle_macros(&body);
        Ok(Some(name))
    }

    /// A member may define further macros, which map nothing while nobody calls them.
    fn warn_of_idle_macros(&mut self, body: &Body<'a>) {
        let starts = body
            .statements
            .windows(2)
            .filter(|pair| pair[0].operation == Operation::Macro && !self.is_borrowing);
        for prototype in starts.map(|pair| pair[1]).collect::<Vec<_>>() {
            let idle = Label::new(prototype.word()).filter(|name| !self.called.contains(name));
            if let Some(Callee::Macro(idle)) = idle.and_then(|name| self.callees.get(&name))
                && idle.body.statements.iter().any(|one| one.operation == Operation::Dsect)
            {
                let cause = format!(
                    "the DSECT of the macro {} is left out: nothing calls it. Give it a member of its own",
                    idle.name
                );
                self.trail.report(
                    At { span: prototype.span, call: None },
                    Fault::new(Code::LeftOut, cause),
                );
            }
        }
    }
}
