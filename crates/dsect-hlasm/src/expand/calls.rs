//! Finds what an operation code stands for, and calls it if that is a macro.

use dsect_ir::{Code, Label};

use super::body::{Macro, first_definition};
use super::condition::Evaluator;
use super::variables::{Frame, Variable};
use super::{BRANCHES, Callee, Expander, Flow, Run};
use crate::directive::SectionKind;
use crate::operation::{self, CodeKind, Operation};
use crate::statement::Statement;
use crate::syntax::{Nesting, operands, symbol};
use crate::trail::{At, Fault};

impl<'a> Expander<'a> {
    pub(super) fn callee(
        &mut self,
        name: &Label,
        statement: &Statement,
    ) -> Result<Callee<'a>, Fault> {
        if let Some(known) = self.callees.get(name) {
            return Ok(known.clone());
        }
        let builtin = builtin(name);
        // An old macro may have the name of a newer instruction, which would have operands and no keyword.
        let has_keyword =
            |operand: &&str| symbol(operand).is_ok_and(|(rest, _)| rest.starts_with('='));
        let may_be_macro = match builtin {
            Callee::Instruction(_) => {
                statement.operands().is_empty()
                    || (statement.operands().contains('=')
                        && operands(statement.operands()).iter().any(has_keyword))
            }
            _ => matches!(builtin, Callee::Unknown),
        };
        if let (Callee::Instruction(_), Some(table), false) =
            (&builtin, &self.environment.options.table, may_be_macro)
            && table != "UNI"
            && self
                .shelf
                .library
                .member(name)
                .is_ok_and(|member| member.and_then(first_definition).is_some())
        {
            let cause = format!(
                "{name} is an instruction and a macro, and dsect cannot tell which it is under the operation table {table}"
            );
            return Err(Fault::new(Code::Unsupported, cause));
        }
        let Some(member) =
            may_be_macro.then(|| self.shelf.take(name, Operation::Other)).transpose()?.flatten()
        else {
            return Ok(builtin);
        };
        let statements =
            first_definition(member).map(|range| &member.statements[range]).ok_or_else(|| {
                Fault::invalid(format!(
                    "the member {name} is no whole macro: bring other text in with COPY"
                ))
            })?;
        let callee = Callee::Macro(Macro::define(&self.shelf.with_copies(statements))?.into());
        self.callees.insert(name.clone(), callee.clone());
        Ok(callee)
    }

    pub(super) fn enter(
        &mut self,
        definition: &Macro<'a>,
        (mut frame, list): (Frame, Vec<String>),
        at: At,
        caller: Option<&'a Statement>,
    ) -> Flow {
        let positional =
            std::iter::once(&definition.name_parameter).chain(&definition.positional).enumerate();
        let positional = positional.filter_map(|(index, name)| {
            Some((name.as_ref()?, list.get(index).map_or("", String::as_str)))
        });
        for (name, value) in
            positional.chain(definition.keywords.iter().map(|(name, default)| (name, *default)))
        {
            frame
                .variables
                .entry(name.clone())
                .or_insert_with(|| Variable::Fixed(value.to_owned()));
        }
        self.budget.characters.set(self.budget.characters.get() + 8 * frame.variables.len());
        (self.calls, self.nesting) = (self.calls + 1, self.nesting + 1);
        let (section, counter) = self.layout.current();
        let section_type = match section.kind {
            SectionKind::Dummy => "DSECT",
            // Where dsect makes the call, it stands for a program that has a section.
            _ if section.label.is_none() && !self.layout.is_in_code() && !self.is_driven => "",
            SectionKind::Code(CodeKind::Control) => "CSECT",
            SectionKind::Code(CodeKind::ReadOnly) => "RSECT",
            SectionKind::Code(CodeKind::Common) => "COM",
        };
        self.called.insert(definition.name.clone());
        self.environment.severities[0] = 0;
        let (names, macro_name) =
            ([section.label.clone(), counter.cloned()], Some(definition.name.clone()));
        let frame = Frame {
            list,
            names,
            section_type,
            macro_name,
            index: self.calls,
            depth: self.nesting,
            ..frame
        };
        let mut run = Run { frame, call: Some(self.trail.call(at)), caller, branches: BRANCHES };
        let flow = self.execute(&definition.body, &mut run);
        self.nesting -= 1;
        if let Flow::Stop | Flow::End = flow { flow } else { Flow::Next }
    }
}

pub(super) fn builtin<'a>(name: &Label) -> Callee<'a> {
    match Operation::of(name.as_str()) {
        Operation::Other => {
            operation::instruction(&name.to_upper()).map_or(Callee::Unknown, Callee::Instruction)
        }
        operation => Callee::Builtin(operation),
    }
}

/// The keyword operands of a call, and its name field and positional operands. They are parted before
/// they are substituted, so a comma in a variable parts nothing.
pub(super) fn bind(
    evaluator: &Evaluator<'_, '_>,
    definition: &Macro<'_>,
    name: String,
    text: &str,
) -> Result<(Frame, Vec<String>), Fault> {
    let (mut frame, mut list) = (Frame::default(), vec![name]);
    for operand in operands(text) {
        let keyword =
            symbol(operand).ok().and_then(|(rest, name)| Some((name, rest.strip_prefix('=')?)));
        match keyword {
            Some((name, value)) if definition.keywords.iter().any(|(known, _)| *known == name) => {
                frame.variables.insert(name, Variable::Fixed(argument(evaluator, value)?));
            }
            // The assembler warns, and takes it as positional. With none to take it, it is a slip.
            Some((name, _)) if definition.positional.is_empty() && !definition.reads_list => {
                return Err(Fault::invalid(format!(
                    "the macro {} has no keyword {name}",
                    definition.name
                )));
            }
            _ => list.push(argument(evaluator, operand)?),
        }
    }
    Ok((frame, list))
}

/// One operand, as the macro gets it.
fn argument(evaluator: &Evaluator<'_, '_>, operand: &str) -> Result<String, Fault> {
    let (text, options) = (evaluator.substitute(operand)?, &evaluator.environment.options);
    if options.hides_sublists && text.starts_with('(') && !operand.starts_with('(') {
        let cause = "a sublist in a variable is not supported under COMPAT(SYSLIST)";
        return Err(Fault::new(Code::Unsupported, cause));
    }
    if !options.folds_operands {
        return Ok(text.into_owned());
    }
    let mut nesting = Nesting::default();
    let fold = |(at, character): (usize, char)| {
        nesting.step(text.as_bytes(), at, false);
        if nesting.is_quoted { character } else { character.to_ascii_uppercase() }
    };
    Ok(text.char_indices().map(fold).collect())
}
