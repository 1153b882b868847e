//! Model statements: those in which variables are substituted, and that then take effect.

use std::rc::Rc;

use dsect_ir::{Code, Label};

use super::body::Body;
use super::calls::bind;
use super::{Callee, Expander, Flow, MAX_NESTING, Run};
use crate::constant::Constant;
use crate::directive::{self, Directive, Line, SectionKind};
use crate::operation::Operation;
use crate::statement::Statement;
use crate::syntax::{operands, symbol};
use crate::trail::{At, Fault};

/// How many different operands of DS are remembered.
const MAX_SHARED: usize = 4096;

impl<'a> Expander<'a> {
    pub(super) fn model(
        &mut self,
        statement: &'a Statement,
        at: At,
        run: &mut Run<'a>,
    ) -> Result<Flow, Fault> {
        let word = self.evaluate(&run.frame, |it| it.substitute(statement.word()))?;
        let callee = match (statement.operation, Label::new(word.trim_ascii())) {
            (_, None) if statement.word().is_empty() && statement.name().starts_with('.') => {
                return Ok(Flow::Next);
            }
            (_, None) => return Err(Fault::invalid(format!("{word:?} is not an operation code"))),
            (Operation::Other, Some(label)) => self.callee(&label, statement)?,
            (operation, Some(label)) => {
                self.callees.get(&label).cloned().unwrap_or(Callee::Builtin(operation))
            }
        };
        if let Callee::Builtin(operation) = callee
            && operation.is_preamble()
        {
            return self.control(operation, statement, run).map(|()| Flow::Next);
        }
        let name = self.evaluate(&run.frame, |it| it.substitute(statement.name()))?;
        self.unset.take();
        let text = || self.evaluate(&run.frame, |it| it.substitute(statement.operands()));
        let directive = match callee {
            Callee::Macro(definition) => {
                let name = if name.starts_with('.') { String::new() } else { name.into_owned() };
                self.others.extend(Label::new(&name).map(|name| (name, 'M')));
                let bound = self
                    .evaluate(&run.frame, |it| bind(it, &definition, name, statement.operands()))?;
                if self.nesting >= MAX_NESTING {
                    return Err(Fault::limit(format!("macros nest more than {MAX_NESTING} deep")));
                }
                return Ok(self.enter(&definition, bound, at, Some(statement)));
            }
            Callee::Instruction(length) => Directive::instruction(length),
            Callee::Unknown => self.pass_over(&word, at)?,
            Callee::Builtin(Operation::End) => return Ok(Flow::End),
            Callee::Builtin(Operation::Mnote) => return self.note(statement.operands(), at, run),
            Callee::Builtin(Operation::Copy) => return self.copy(&text()?, run),
            Callee::Builtin(Operation::Opsyn) => return self.synonym(&name, &text()?, statement),
            Callee::Builtin(Operation::Extrn(letter)) => {
                let text = text()?;
                let names = operands(&text).into_iter().filter_map(Label::new);
                self.others.extend(names.map(|name| (name, letter.into())));
                return Ok(Flow::Next);
            }
            Callee::Builtin(Operation::Dxd) => {
                let cause =
                    format!("{name} is left out: the binder places an external dummy section");
                self.trail.report(at, Fault::new(Code::LeftOut, cause));
                return Ok(Flow::Next);
            }
            Callee::Builtin(Operation::Ltorg)
                if self.layout.current().0.kind != SectionKind::Dummy =>
            {
                Directive::Opaque
            }
            Callee::Builtin(operation) => {
                self.directive(operation, (&name, &word, &text()?), at)?
            }
        };
        let is_generated = statement.name().contains('&');
        let is_bare = statement.remark().is_empty() && is_generated;
        let line = Line {
            name: directive::name(&name)?,
            directive,
            at,
            remarked: if is_bare { run.caller } else { Some(statement) },
            headed: self.heading.take(),
            is_generated,
            is_borrowed: self.is_borrowing,
        };
        self.layout.add(line, &mut self.trail)?;
        Ok(Flow::Next)
    }

    /// A statement that concerns the listing or the options.
    fn control(
        &mut self,
        operation: Operation,
        statement: &'a Statement,
        run: &Run<'a>,
    ) -> Result<(), Fault> {
        let has_options = || {
            operands(statement.operands())
                .iter()
                .any(|one| symbol(one).is_ok_and(|(_, name)| name.is("ACONTROL")))
        };
        match operation {
            Operation::Eject => self.heading = self.heading.or(Some(statement)),
            Operation::Options => {
                let list = self.evaluate(&run.frame, |it| it.substitute(statement.operands()))?;
                self.environment.options.set(&list)?;
            }
            Operation::Push if has_options() => {
                self.environment.saved.push(self.environment.options.clone())
            }
            Operation::Pop if has_options() => {
                let saved = self.environment.saved.pop();
                self.environment.options =
                    saved.ok_or_else(|| Fault::invalid("no PUSH has saved the options"))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// A statement that shapes the layout. Among code, one that cannot be read stops nothing.
    fn directive(
        &mut self,
        operation: Operation,
        (name, word, text): (&str, &str, &str),
        at: At,
    ) -> Result<Directive, Fault> {
        let is_plain = operation == Operation::Ds && !self.environment.options.is_unaligned;
        let known = self.reserved.get(text).filter(|_| is_plain).cloned().map(Directive::Storage);
        let mut directive = match known.map_or_else(|| Directive::parse(operation, word, text), Ok)
        {
            Ok(Directive::Opaque) => {
                return Err(Fault::new(Code::Unsupported, format!("{word} is not supported here")));
            }
            Err(fault) if self.layout.is_in_code() => {
                if operation == Operation::Equ && !self.is_borrowing {
                    let cause = format!("{name} is left out: {}", fault.message);
                    self.trail.report(at, Fault::new(Code::LeftOut, cause));
                }
                Directive::Opaque
            }
            parsed => parsed?,
        };
        if let Directive::Storage(constants) = &mut directive {
            if let Some(fresh) = Rc::get_mut(constants) {
                fresh
                    .iter_mut()
                    .for_each(|one| one.is_unaligned = self.environment.options.is_unaligned);
                if is_plain && self.reserved.len() < MAX_SHARED {
                    self.reserved.insert(text.into(), constants.clone());
                }
            }
            // The member may be meant for a program that has set it.
            let has_size = |one: &Constant| one.dup.is_some() || one.length.is_some();
            if let Some(global) =
                self.unset.take().filter(|_| self.is_driven && !self.layout.is_in_code())
                && constants.iter().any(has_size)
                && self.warned_of.insert(global.clone())
            {
                let cause = format!(
                    "this storage may depend on the global symbol &{global}, which nothing has set"
                );
                self.trail.report(at, Fault::new(Code::UnsetGlobal, cause));
            }
        }
        Ok(directive)
    }

    /// A macro that is not there can only be passed over among code.
    fn pass_over(&mut self, word: &str, at: At) -> Result<Directive, Fault> {
        if !self.layout.is_in_code() {
            return Err(Fault::new(
                Code::MemberNotFound,
                format!("{word} is no instruction, and no macro of that name is found"),
            ));
        }
        if Label::new(word).is_some_and(|name| self.warned_of.insert(name)) {
            self.trail.report(
                at,
                Fault::new(
                    Code::PassedOver,
                    format!("the macro {word} is not found, and is passed over as code"),
                ),
            );
        }
        Ok(Directive::Opaque)
    }

    fn note(&mut self, text: &str, at: At, run: &Run<'a>) -> Result<Flow, Fault> {
        let (severity, note) = self.evaluate(&run.frame, |it| it.note(text))?;
        self.environment.severities = self.environment.severities.map(|most| most.max(severity));
        match note {
            Some(fault @ Fault { code: Code::MacroRefuses, .. }) => return Err(fault),
            Some(warning) => self.trail.report(at, warning),
            None => {}
        }
        Ok(Flow::Next)
    }

    /// A COPY whose text could not be put in its place beforehand.
    fn copy(&mut self, name: &str, run: &mut Run<'a>) -> Result<Flow, Fault> {
        let member = Label::new(name.trim_ascii())
            .map(|name| self.shelf.take(&name, Operation::Copy))
            .transpose()?
            .flatten();
        let member = member.ok_or_else(|| {
            Fault::new(Code::MemberNotFound, format!("the member {name} is not found"))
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
