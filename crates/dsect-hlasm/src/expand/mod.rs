//! Runs open code and macros, and hands the statements that come out to the layout.

mod attributes;
mod body;
mod budget;
mod calls;
mod condition;
mod control;
mod functions;
mod variables;

use std::rc::Rc;

use dsect_ir::{Code, Label};
use rustc_hash::{FxHashMap, FxHashSet};

use self::attributes::{Ahead, Attributes};
pub use self::body::Library;
use self::body::{Body, Macro, Shelf, definition_length, lone_definition};
use self::budget::Budget;
use self::calls::{bind, builtin};
use self::condition::{Context, Evaluator};
use self::variables::{Frame, Globals};
use crate::directive::{self, Directive, Line, SectionKind};
use crate::layout::Layout;
use crate::operation::Operation;
use crate::statement::{Flaw, Member, Statement};
use crate::trail::{At, CallId, Fault, Trail};

const MAX_NESTING: usize = 100;
/// How many branches a macro may take, unless ACTR says otherwise.
const BRANCHES: i32 = 4096;

pub(crate) struct Expanded<'a> {
    pub(crate) layout: Layout<'a>,
    pub(crate) trail: Trail,
    pub(crate) opened: Vec<Label>,
    /// The macro that was called with its defaults, being all that the source has.
    pub(crate) lone_macro: Option<Label>,
}

/// What an operation code stands for.
#[derive(Clone)]
enum Callee<'a> {
    Builtin(Operation),
    Instruction(dsect_ir::Length),
    Macro(Rc<Macro<'a>>),
    Unknown,
}

/// Where to go after a statement.
enum Flow {
    Next,
    Branch(Label),
    Exit,
    /// END, or an error that has been reported.
    Stop,
}

/// Open code, or one call of a macro.
struct Run<'a> {
    frame: Frame,
    call: Option<CallId>,
    /// The remark of the call, for rows that have none.
    remark: &'a str,
    branches: i32,
}

struct Expander<'a> {
    shelf: Shelf<'a>,
    layout: Layout<'a>,
    trail: Trail,
    globals: Globals,
    /// The macros that have been defined or read, and what OPSYN has changed.
    callees: FxHashMap<Label, Callee<'a>>,
    passed_over: FxHashSet<Label>,
    ahead: Ahead<'a>,
    budget: Budget,
    /// The comments above the next row.
    heading: Option<&'a str>,
    calls: usize,
    nesting: usize,
}

pub(crate) fn run<'a>(source: &'a Member, library: &'a dyn Library) -> Expanded<'a> {
    let mut shelf = Shelf { library, opened: Vec::new(), copied: 0 };
    let lone = lone_definition(source);
    let body = Body::new(shelf.with_copies(lone.unwrap_or(&source.statements)));
    let mut expander = Expander {
        shelf,
        layout: Layout::new(body.statements.len() * 9 / 8),
        trail: Trail::default(),
        globals: Globals::default(),
        callees: FxHashMap::default(),
        passed_over: FxHashSet::default(),
        ahead: Ahead::new(&body.statements),
        budget: Budget::new(),
        heading: None,
        calls: 0,
        nesting: 0,
    };
    let mut run = Run { frame: Frame::default(), call: None, remark: "", branches: BRANCHES };
    expander.execute(&body, &mut run);
    let prototype = lone.and_then(|statements| statements.get(1));
    let lone_macro = prototype.and_then(|prototype| Label::new(&prototype.word));
    if let Some((prototype, Callee::Macro(definition))) =
        prototype.zip(lone_macro.as_ref().and_then(|name| expander.callees.get(name).cloned()))
    {
        expander.enter(
            &definition,
            (Frame::default(), vec![String::new()]),
            At { span: prototype.span, call: None },
            "",
        );
    }
    Expanded {
        layout: expander.layout,
        trail: expander.trail,
        opened: expander.shelf.opened,
        lone_macro,
    }
}

impl<'a> Expander<'a> {
    fn execute(&mut self, body: &Body<'a>, run: &mut Run<'a>) -> Flow {
        let mut index = 0;
        while let Some(&statement) = body.statements.get(index) {
            if self.nesting == 0 {
                self.budget.reach(index);
                self.ahead.next.set(index + 1);
            }
            let at = At { span: statement.span, call: run.call };
            let step = match statement.operation {
                Operation::Macro => {
                    self.define(&body.statements[index..]).map(|length| index + length)
                }
                _ => match self.step(statement, at, run) {
                    Ok(Flow::Next) => Ok(index + 1),
                    Ok(Flow::Branch(target)) => branch(body, &target, run),
                    Ok(flow) => return flow,
                    Err(fault) => Err(fault),
                },
            };
            match step {
                Ok(next) => index = next,
                Err(fault) => {
                    self.trail.report(at, fault);
                    return Flow::Stop;
                }
            }
        }
        Flow::Next
    }

    /// Returns how many statements the definition has.
    fn define(&mut self, statements: &[&'a Statement]) -> Result<usize, Fault> {
        let length = definition_length(statements.iter().copied())?;
        self.budget.spend(length * 4)?;
        let definition = Macro::define(&statements[..length])?;
        self.callees.insert(definition.name.clone(), Callee::Macro(definition.into()));
        self.heading = None;
        Ok(length)
    }

    fn evaluate<T>(&self, frame: &Frame, ask: impl FnOnce(&Evaluator<'_, 'a>) -> T) -> T {
        let operation_kind =
            |name: &Label| match self.callees.get(name).cloned().unwrap_or_else(|| builtin(name)) {
                Callee::Builtin(_) => 'A',
                Callee::Instruction(_) => 'O',
                Callee::Macro(_) => 'M',
                Callee::Unknown if matches!(self.shelf.library.member(name), Ok(Some(_))) => 'S',
                Callee::Unknown => 'U',
            };
        let attributes = Attributes { symbols: &self.layout.symbols, ahead: &self.ahead };
        ask(&Evaluator {
            frame,
            globals: &self.globals,
            attributes,
            operation_kind: &operation_kind,
            work: &self.budget.characters,
        })
    }

    fn step(&mut self, statement: &'a Statement, at: At, run: &mut Run<'a>) -> Result<Flow, Fault> {
        let Statement { name, operands, heading, .. } = statement;
        self.budget.spend(operands.len())?;
        match statement.flaw {
            Some(Flaw::NotContinued) => {
                return Err(Fault::invalid(
                    "column 72 continues this statement, and no card that is blank up to column 16 follows",
                ));
            }
            Some(Flaw::AfterLongComment) => {
                let cause = "the comment above runs into column 72: this is read as a statement, and IBM's assembler would not";
                self.trail.report(at, Fault(Code::LongComment, cause.to_owned()));
            }
            None => {}
        }
        if !heading.is_empty() {
            self.heading = Some(heading);
        }
        let frame = &mut run.frame;
        match statement.operation {
            Operation::Set(kind) => {
                for (name, subscripts, item) in
                    self.evaluate(frame, |it| it.assignments(kind, name, operands))?
                {
                    frame.set(&name, &subscripts, kind, item, &mut self.globals)?;
                }
            }
            operation @ (Operation::Local(kind) | Operation::Global(kind)) => {
                for (name, is_array) in self.evaluate(frame, |it| it.declarations(operands))? {
                    frame.declare(
                        name,
                        kind,
                        is_array,
                        (operation == Operation::Global(kind)).then_some(&mut self.globals),
                    )?;
                }
            }
            Operation::Aif => {
                return Ok(self
                    .evaluate(frame, |it| it.conditional_branch(operands))?
                    .map_or(Flow::Next, Flow::Branch));
            }
            Operation::Ago => {
                return Ok(self
                    .evaluate(frame, |it| it.branch(operands))?
                    .map_or(Flow::Next, Flow::Branch));
            }
            Operation::Actr => {
                run.branches = self.evaluate(frame, |it| it.number(operands, Context::default()))?.1
            }
            Operation::Mexit | Operation::Mend if run.call.is_some() => return Ok(Flow::Exit),
            Operation::Mexit | Operation::Mend => {
                return Err(Fault::invalid("this is outside any macro"));
            }
            _ => return self.model(statement, at, run),
        }
        Ok(Flow::Next)
    }

    /// A statement in which variables are substituted.
    fn model(
        &mut self,
        statement: &'a Statement,
        at: At,
        run: &mut Run<'a>,
    ) -> Result<Flow, Fault> {
        let word = self.evaluate(&run.frame, |it| it.substitute(&statement.word))?;
        let callee = match (statement.operation, Label::new(word.trim_ascii())) {
            (_, None) if statement.word.is_empty() && statement.name.starts_with('.') => {
                return Ok(Flow::Next);
            }
            (_, None) => return Err(Fault::invalid(format!("{word:?} is not an operation code"))),
            (Operation::Other, Some(label)) => self.callee(&label, statement)?,
            (operation, Some(label)) => {
                self.callees.get(&label).cloned().unwrap_or(Callee::Builtin(operation))
            }
        };
        if let Callee::Builtin(operation @ (Operation::Inert | Operation::Eject)) = callee {
            self.heading = self.heading.or((operation == Operation::Eject).then_some(""));
            return Ok(Flow::Next);
        }
        let name = self.evaluate(&run.frame, |it| it.substitute(&statement.name))?;
        let text = || self.evaluate(&run.frame, |it| it.substitute(&statement.operands));
        let directive = match callee {
            Callee::Macro(definition) => {
                let name = if name.starts_with('.') { String::new() } else { name.into_owned() };
                let bound = self
                    .evaluate(&run.frame, |it| bind(it, &definition, name, &statement.operands))?;
                if self.nesting >= MAX_NESTING {
                    return Err(Fault::limit(format!("macros nest more than {MAX_NESTING} deep")));
                }
                return Ok(self.enter(&definition, bound, at, &statement.remark));
            }
            Callee::Instruction(length) => {
                Directive::Fixed { length, alignment: 2, attribute: 'I' }
            }
            Callee::Unknown => self.pass_over(&word, at)?,
            Callee::Builtin(Operation::End) => return Ok(Flow::Stop),
            Callee::Builtin(Operation::Mnote) => return self.note(&statement.operands, at, run),
            Callee::Builtin(Operation::Copy) => return self.copy(&text()?, run),
            Callee::Builtin(Operation::Opsyn) => return self.synonym(&name, &text()?, statement),
            Callee::Builtin(Operation::Extrn) => return Ok(Flow::Next),
            Callee::Builtin(Operation::Ltorg)
                if self.layout.current().0.kind == SectionKind::Code =>
            {
                Directive::Opaque
            }
            Callee::Builtin(operation) => match Directive::parse(operation, &word, &text()?) {
                Ok(Directive::Opaque) => {
                    return Err(Fault(Code::Unsupported, format!("{word} is not supported here")));
                }
                Err(_) if self.layout.is_in_code() => Directive::Opaque,
                parsed => parsed?,
            },
        };
        let is_generated = statement.name.contains('&');
        let remark = if statement.remark.is_empty() && is_generated {
            run.remark
        } else {
            &statement.remark
        };
        let line = Line {
            name: directive::name(&name)?,
            directive,
            at,
            remark,
            heading: self.heading.take(),
            is_generated,
        };
        self.layout.add(line, &mut self.trail)?;
        Ok(Flow::Next)
    }

    /// A macro that is not there can only be passed over among code.
    fn pass_over(&mut self, word: &str, at: At) -> Result<Directive, Fault> {
        if !self.layout.is_in_code() {
            return Err(Fault(
                Code::MemberNotFound,
                format!("{word} is no instruction, and no macro of that name is found"),
            ));
        }
        if Label::new(word).is_some_and(|name| self.passed_over.insert(name)) {
            self.trail.report(
                at,
                Fault(
                    Code::PassedOver,
                    format!("the macro {word} is not found, and is passed over as code"),
                ),
            );
        }
        Ok(Directive::Opaque)
    }

    fn note(&mut self, text: &str, at: At, run: &Run<'a>) -> Result<Flow, Fault> {
        match self.evaluate(&run.frame, |it| it.note(text))? {
            Some(fault @ Fault(Code::MacroRefuses, _)) => return Err(fault),
            Some(warning) => self.trail.report(at, warning),
            None => {}
        }
        Ok(Flow::Next)
    }

    /// A COPY whose text could not be put in its place beforehand.
    fn copy(&mut self, name: &str, run: &mut Run<'a>) -> Result<Flow, Fault> {
        let member =
            Label::new(name.trim_ascii()).map(|name| self.shelf.take(&name)).transpose()?.flatten();
        let member = member.ok_or_else(|| {
            Fault(Code::MemberNotFound, format!("the member {name} is not found"))
        })?;
        if self.nesting >= MAX_NESTING {
            return Err(Fault::limit(format!("COPY members nest more than {MAX_NESTING} deep")));
        }
        self.budget.spend(4 * member.statements.len())?;
        let body = Body::new(self.shelf.with_copies(&member.statements));
        self.nesting += 1;
        let flow = self.execute(&body, run);
        self.nesting -= 1;
        Ok(flow)
    }

    fn synonym(&mut self, name: &str, old: &str, statement: &Statement) -> Result<Flow, Fault> {
        let name = directive::name(name)?.ok_or_else(|| Fault::invalid("OPSYN needs a name"))?;
        let callee = match Label::new(old.trim_ascii()) {
            Some(old) => self.callee(&old, statement)?,
            None => Callee::Unknown,
        };
        self.callees.insert(name, callee);
        Ok(Flow::Next)
    }
}

fn branch(body: &Body<'_>, target: &Label, run: &mut Run<'_>) -> Result<usize, Fault> {
    run.branches = run.branches.saturating_sub(1);
    if run.branches < 0 {
        return Err(Fault::limit(format!(
            "there are more branches than ACTR allows, which is {BRANCHES} unless it is set"
        )));
    }
    body.targets
        .get(target)
        .copied()
        .ok_or_else(|| Fault::invalid(format!("there is no sequence symbol .{target}")))
}
