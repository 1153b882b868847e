//! Runs open code and macros, and hands the statements that come out to the layout.

mod attributes;
mod body;
mod budget;
mod calls;
mod condition;
mod control;
mod model;
mod options;
mod steps;
mod variables;

use std::cell::RefCell;
use std::rc::Rc;

use compact_str::CompactString;
use dsect_ir::{Code, Label};
use rustc_hash::{FxHashMap, FxHashSet};

use self::attributes::{Ahead, Attributes};
use self::body::{Body, Shelf, definition_length};
pub(crate) use self::body::{Macro, first_definition, open_code};
use self::budget::Budget;
use self::calls::builtin;
use self::condition::{Context, Evaluator};
use self::options::Environment;
pub(crate) use self::steps::{Expanded, run};
use self::variables::{Frame, Globals};
use crate::constant::Constant;
use crate::layout::Layout;
use crate::operation::{self, Operation};
use crate::statement::{Flaw, Statement};
use crate::trail::{At, CallId, Fault, Trail};

const MAX_NESTING: usize = 100;
/// How many branches a macro may take, unless ACTR says otherwise.
const BRANCHES: i32 = 4096;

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
    End,
    /// An error has been reported.
    Stop,
}

/// Open code, or one call of a macro.
struct Run<'a> {
    frame: Frame,
    call: Option<CallId>,
    /// The call, whose remark serves rows that have none.
    caller: Option<&'a Statement>,
    branches: i32,
}

struct Expander<'a> {
    shelf: Shelf<'a>,
    layout: Layout<'a>,
    trail: Trail,
    globals: Globals,
    /// The macros that have been defined or read, and what OPSYN has changed.
    callees: FxHashMap<Label, Callee<'a>>,
    called: FxHashSet<Label>,
    /// The macros and the unset global symbols that have drawn a warning.
    warned_of: FxHashSet<Label>,
    /// See [`Attributes::others`].
    others: FxHashMap<Label, char>,
    /// Most DS statements have one of a few operands, which are read once and shared.
    reserved: FxHashMap<CompactString, Rc<[Constant]>>,
    environment: Environment,
    unset: RefCell<Option<Label>>,
    /// Whether dsect has made the outermost call, and whether that is only for the symbols it defines.
    is_driven: bool,
    is_borrowing: bool,
    ahead: Ahead<'a>,
    budget: Budget,
    /// What has the comments above the next row.
    heading: Option<&'a Statement>,
    calls: usize,
    nesting: usize,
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
                    Ok(Flow::End) if self.nesting == 0 => {
                        self.warn_of_rest(&body.statements[index + 1..]);
                        return Flow::End;
                    }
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

    /// Warns if a layout follows END.
    fn warn_of_rest(&mut self, rest: &[&Statement]) {
        let is_row = |one: &&&Statement| {
            matches!(
                one.operation,
                Operation::Dsect | Operation::Ds | Operation::Dc | Operation::Equ
            ) && Label::new(one.name()).is_some()
        };
        if let Some(first) = rest.iter().find(is_row) {
            let cause = format!(
                "{} and all else that follows END is left out: give each assembly a file of its own",
                first.name()
            );
            self.trail
                .report(At { span: first.span, call: None }, Fault::new(Code::LeftOut, cause));
        }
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
                Callee::Instruction(_) if operation::is_extended(&name.to_upper()) => 'E',
                Callee::Instruction(_) => 'O',
                Callee::Macro(_) => 'M',
                Callee::Unknown if matches!(self.shelf.library.member(name), Ok(Some(_))) => 'S',
                Callee::Unknown => 'U',
            };
        let attributes = Attributes {
            symbols: &self.layout.symbols,
            ahead: &self.ahead,
            others: &self.others,
            hides_literals: self.environment.options.hides_literals,
        };
        ask(&Evaluator {
            frame,
            globals: &self.globals,
            attributes,
            operation_kind: &operation_kind,
            environment: &self.environment,
            unset: &self.unset,
            work: &self.budget.characters,
        })
    }

    fn step(&mut self, statement: &'a Statement, at: At, run: &mut Run<'a>) -> Result<Flow, Fault> {
        let (name, operands, heading) =
            (statement.name(), statement.operands(), statement.heading());
        self.budget.spend(operands.len())?;
        match statement.flaw {
            Some(Flaw::NotContinued) => {
                return Err(Fault::invalid(
                    "column 72 continues this statement, and no card that is blank up to column 16 follows",
                ));
            }
            Some(Flaw::AfterLongComment) => {
                let cause = "the comment above runs into column 72: this is read as a statement, and IBM's assembler would not";
                self.trail.report(at, Fault::new(Code::LongComment, cause.to_owned()));
            }
            None => {}
        }
        // An equate that has been made a comment does not push out the heading above it.
        if !heading.is_empty()
            && (self.heading.is_none() || !heading.split(' ').take(2).any(|word| word == "EQU"))
        {
            self.heading = Some(statement);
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
