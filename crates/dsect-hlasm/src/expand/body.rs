//! Statements in the order in which they run: open code, or the definition of a macro.

use std::ops::Range;

use dsect_ir::Label;
use rustc_hash::FxHashMap;

use crate::directive::Directive;
use crate::library::Library;
use crate::operation::Operation;
use crate::statement::{Member, Statement};
use crate::syntax::{operands, symbol};
use crate::trail::Fault;

/// How deeply COPY members nest, and how many statements they may add to one body.
const MAX_COPY_DEPTH: usize = 32;
const MAX_COPIED: usize = 2_000_000;

/// A library, and what has been taken from it.
pub(super) struct Shelf<'a> {
    pub(super) library: &'a dyn Library,
    pub(super) opened: Vec<Label>,
    pub(super) copied: usize,
}

pub(super) struct Body<'a> {
    pub(super) statements: Vec<&'a Statement>,
    /// Where each sequence symbol is.
    pub(super) targets: FxHashMap<Label, usize>,
}

pub(crate) struct Macro<'a> {
    pub(crate) name: Label,
    pub(crate) name_parameter: Option<Label>,
    pub(crate) positional: Vec<Option<Label>>,
    /// Each with its default.
    pub(crate) keywords: Vec<(Label, &'a str)>,
    /// Whether it uses `&SYSLIST`.
    pub(crate) reads_list: bool,
    pub(super) body: Body<'a>,
}

impl<'a> Shelf<'a> {
    /// `operation` is what asks for it.
    pub(super) fn take(
        &mut self,
        name: &Label,
        operation: Operation,
    ) -> Result<Option<&'a Member>, Fault> {
        let member = if operation == Operation::Copy {
            self.library.copied(name)
        } else {
            self.library.member(name)
        };
        let member = member.map_err(|cause| Fault::new(dsect_ir::Code::MemberNotFound, cause))?;
        if member.is_some() && !self.opened.contains(name) {
            self.opened.push(name.clone());
        }
        Ok(member)
    }

    /// `statements`, with the text of each COPY in its place, so that a branch can lead into it. A
    /// COPY that cannot be done stays, and is reported if it is reached.
    pub(super) fn with_copies(&mut self, statements: &'a [Statement]) -> Vec<&'a Statement> {
        let mut all = Vec::with_capacity(statements.len());
        self.copy_into(&mut all, statements, &mut Vec::new());
        all
    }

    fn copy_into(
        &mut self,
        all: &mut Vec<&'a Statement>,
        statements: &'a [Statement],
        open: &mut Vec<Label>,
    ) {
        for statement in statements {
            let name = (statement.operation == Operation::Copy)
                .then(|| Label::new(statement.operands()))
                .flatten();
            let name = name.filter(|name| {
                !open.contains(name) && open.len() < MAX_COPY_DEPTH && self.copied < MAX_COPIED
            });
            match name.and_then(|name| Some((self.take(&name, Operation::Copy).ok()??, name))) {
                Some((member, name)) if !statement.name().starts_with('.') => {
                    self.copied += member.statements.len() + 1;
                    open.push(name);
                    self.copy_into(all, &member.statements, open);
                    open.pop();
                }
                _ => all.push(statement),
            }
        }
    }
}

impl<'a> Body<'a> {
    pub(super) fn new(statements: Vec<&'a Statement>) -> Self {
        let (mut targets, mut depth) = (FxHashMap::default(), 0_usize);
        for (index, statement) in statements.iter().enumerate() {
            if let Some(label) =
                statement.name().strip_prefix('.').filter(|_| depth == 0).and_then(sequence)
            {
                targets.entry(label).or_insert(index);
            }
            depth = match statement.operation {
                Operation::Macro => depth + 1,
                Operation::Mend => depth.saturating_sub(1),
                _ => depth,
            };
        }
        Self { statements, targets }
    }
}

/// The name of a sequence symbol, after its dot. Old source has some that start with a digit.
pub(super) fn sequence(text: &str) -> Option<Label> {
    Label::new(text).or_else(|| Label::new(&format!("_{text}")).filter(|_| !text.is_empty()))
}

/// How many of `statements`, which start with MACRO, make up its definition.
pub(super) fn definition_length<'a>(
    statements: impl Iterator<Item = &'a Statement>,
) -> Result<usize, Fault> {
    let mut depth = 0;
    let mut ends = statements.map(|statement| {
        depth += i32::from(statement.operation == Operation::Macro)
            - i32::from(statement.operation == Operation::Mend);
        depth == 0
    });
    ends.position(|is_end| is_end)
        .map(|last| last + 1)
        .ok_or_else(|| Fault::invalid("this macro has no MEND"))
}

impl<'a> Macro<'a> {
    /// `statements` run from MACRO to MEND.
    pub(crate) fn define(statements: &[&'a Statement]) -> Result<Self, Fault> {
        let [_, prototype, body @ ..] = statements else {
            return Err(Fault::invalid("this macro has no prototype"));
        };
        let invalid =
            || Fault::invalid(format!("the prototype of {} cannot be read", prototype.word()));
        let parameter = |text: &'a str| {
            text.strip_prefix('&').and_then(|text| symbol(text).ok()).ok_or_else(invalid)
        };
        let (mut positional, mut keywords) = (Vec::new(), Vec::new());
        // With no parameters, a remark may follow at once.
        let text = Some(prototype.operands())
            .filter(|text| text.starts_with(['&', ',']))
            .unwrap_or_default();
        for text in operands(text) {
            match (!text.is_empty()).then(|| parameter(text)).transpose()? {
                None => positional.push(None),
                Some(("", name)) => positional.push(Some(name)),
                Some((rest, name)) => {
                    keywords.push((name, rest.strip_prefix('=').ok_or_else(invalid)?))
                }
            }
        }
        Ok(Self {
            name: Label::new(prototype.word())
                .filter(|_| prototype.flaw != Some(crate::statement::Flaw::NotContinued))
                .ok_or_else(invalid)?,
            name_parameter: parameter(prototype.name()).ok().map(|(_, name)| name),
            positional,
            keywords,
            reads_list: body
                .iter()
                .any(|one| one.operands().to_ascii_uppercase().contains("&SYSLIST")),
            body: Body::new(body.to_vec()),
        })
    }
}

/// The statements of the macro that a member starts with, from MACRO to MEND.
pub(crate) fn first_definition(member: &Member) -> Option<Range<usize>> {
    let start = member.statements.iter().position(|one| !one.operation.is_preamble())?;
    let rest =
        Some(&member.statements[start..]).filter(|rest| rest[0].operation == Operation::Macro)?;
    Some(start..start + definition_length(rest.iter()).ok()?)
}

/// The statements of a member that are to be run. Any other text may follow the MEND of a macro.
pub(crate) fn open_code(member: &Member) -> &[Statement] {
    let Some(definition) = first_definition(member) else { return &member.statements };
    let (own, rest) = member.statements.split_at(definition.end);
    let name = own.get(definition.start + 1).map_or("", Statement::word);
    let is_sure = |one: &Statement| {
        matches!(
            one.operation,
            Operation::Dsect | Operation::Csect(_) | Operation::Macro | Operation::Copy
        ) || name.eq_ignore_ascii_case(one.word())
    };
    let is_statement = |one: &Statement| match one.operation {
        Operation::Other => one.name().is_empty() && Label::new(one.word()).is_some(),
        Operation::Ds | Operation::Dc | Operation::Equ => {
            Directive::parse(one.operation, one.word(), one.operands()).is_ok()
        }
        operation => operation != Operation::Mend,
    };
    let mut before_end = rest.iter().take_while(|one| one.operation != Operation::End);
    let is_meant = |one: &Statement| {
        matches!(one.operation, Operation::Ds | Operation::Dc | Operation::Equ | Operation::End)
    };
    let is_code =
        rest.iter().any(is_sure) || (rest.iter().any(is_meant) && before_end.all(is_statement));
    if is_code { &member.statements } else { own }
}
