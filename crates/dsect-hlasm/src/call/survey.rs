//! What the text of a member says about it, before it is run.

use dsect_ir::Label;
use nom::character::complete::digit1;

use super::Call;
use crate::expand::{Macro, first_definition, open_code};
use crate::operation::{self, Operation, SetKind};
use crate::statement::{Member, Statement};
use crate::syntax::{parenthesized, quoted};

#[derive(Default)]
pub(super) struct Survey {
    /// Whether it has a machine instruction outside its DSECTs.
    pub(super) has_code: bool,
    pub(super) has_dsect: bool,
    /// Whether a good part of it is labelled fields and equates.
    pub(super) has_rows: bool,
}

/// The calls that a macro's prototype and tests suggest.
#[derive(Default)]
pub(super) struct Calls {
    /// With `DSECT=YES`, if it has such a parameter and that is not its default.
    pub(super) asked: Option<Call>,
    /// With another operand that it compares with `DSECT`.
    pub(super) others: Vec<Call>,
    /// With each other value that it compares a parameter with.
    pub(super) choices: Vec<Call>,
    /// Its parameters, as a call to be filled in.
    pub(super) blank: Option<Call>,
    pub(super) takes_label: bool,
}

/// A mapping has a labelled row in so many statements, and a macro that builds a table has fewer.
const ROWS_IN: usize = 6;
/// How many parameters a call to be filled in shows.
const MAX_SHOWN: usize = 6;

impl Survey {
    pub(super) fn of(member: &Member) -> Self {
        let (mut survey, mut is_in_dsect, mut is_prototype) = (Self::default(), false, false);
        let (statements, mut rows) = (open_code(member), 0);
        for statement in statements {
            match statement.operation {
                Operation::Dsect => (survey.has_dsect, is_in_dsect) = (true, true),
                // The operation code may be a variable.
                Operation::Set(SetKind::Character) if statement.operands() == "'DSECT'" => {
                    survey.has_dsect = true
                }
                Operation::Csect(_) | Operation::Mend => is_in_dsect = false,
                Operation::Ds => {
                    rows += usize::from(
                        !statement.name().is_empty() && !statement.name().starts_with('.'),
                    )
                }
                Operation::Dc | Operation::Equ => {
                    rows += usize::from(Label::new(statement.name()).is_some())
                }
                Operation::Other if !is_in_dsect && !is_prototype && !survey.has_code => {
                    survey.has_code = !statement.operands().is_empty()
                        && operation::instruction(&statement.word().to_ascii_uppercase()).is_some();
                }
                _ => {}
            }
            is_prototype = statement.operation == Operation::Macro;
        }
        Self { has_rows: rows * ROWS_IN >= statements.len(), ..survey }
    }
}

impl Member {
    /// The labels that it may define for other members. Those of code are for the code alone.
    pub fn symbols(&self) -> impl Iterator<Item = Label> {
        let statements = if Survey::of(self).has_code { &[] } else { open_code(self) };
        let is_row = |one: &&Statement| {
            matches!(
                one.operation,
                Operation::Dsect
                    | Operation::Ds
                    | Operation::Dc
                    | Operation::Equ
                    | Operation::Other
            )
        };
        statements.iter().filter(is_row).filter_map(|one| Label::new(one.name()))
    }

    pub(super) fn calls(&self, name: &Label) -> bool {
        self.statements.iter().any(|one| name.is(one.word()))
    }
}

impl Calls {
    pub(super) fn of(member: &Member) -> Self {
        let statements: Vec<&Statement> = first_definition(member)
            .map(|range| member.statements[range].iter().collect())
            .unwrap_or_default();
        let Ok(definition) = Macro::define(&statements) else { return Self::default() };
        // Each parameter, what stands before its value in a call, and its default.
        let positional = definition.positional.iter().enumerate();
        let positional =
            positional.filter_map(|(index, name)| Some((name.as_ref()?, ",".repeat(index), "")));
        let keywords =
            definition.keywords.iter().map(|(name, default)| (name, format!("{name}="), *default));
        let tests: Vec<String> = statements
            .iter()
            .filter(|one| one.operation.is_conditional())
            .map(|one| one.operands().to_ascii_uppercase())
            .collect();
        let mut calls =
            Self { takes_label: definition.name_parameter.is_some(), ..Self::default() };
        let mut blanks = Vec::new();
        for (name, lead, default) in positional.chain(keywords) {
            let call = |value: &str| Call { operands: format!("{lead}{value}"), ..Call::default() };
            let compared = compared_with(name, &tests);
            let variable = format!("&{}", name.to_upper());
            let is_label = || {
                statements
                    .iter()
                    .skip(2)
                    .any(|one| one.name().to_ascii_uppercase().contains(&variable))
            };
            if name.is("DSECT") && !is_label() {
                let yes = ["YES", "Y", "DSECT"]
                    .into_iter()
                    .find(|yes| compared.contains(yes))
                    .unwrap_or("YES");
                calls.asked = (!default.eq_ignore_ascii_case(yes)).then(|| call(yes));
            } else if compared.contains(&"DSECT") && !default.eq_ignore_ascii_case("DSECT") {
                calls.others.push(call("DSECT"));
            } else if name.is("MF") && compared.contains(&"D") {
                calls.others.push(call("D"));
            }
            let values = compared
                .iter()
                .filter(|value| !value.is_empty() && !default.eq_ignore_ascii_case(value));
            calls.choices.extend(values.map(|value| call(value)));
            blanks
                .extend(default.is_empty().then(|| format!("{}...", lead.trim_start_matches(','))));
        }
        blanks.truncate(MAX_SHOWN);
        let has_parameters = !definition.positional.is_empty() || !definition.keywords.is_empty();
        let operands = if blanks.is_empty() { "...".to_owned() } else { blanks.join(",") };
        calls.blank =
            (has_parameters || definition.reads_list).then(|| Call { operands, ..Call::default() });
        calls
    }
}

/// The words and numbers that a parameter, or an element of it, is tested for being.
fn compared_with<'t>(name: &Label, tests: &'t [String]) -> Vec<&'t str> {
    let variable = format!("&{}", name.to_upper());
    let other = |after: &'t str| {
        let after = parenthesized(after).map_or(after, |(rest, _)| rest).trim_start_matches('\'');
        let after = after.strip_prefix(' ')?.trim_ascii_start();
        let after = after.strip_prefix("EQ").or(after.strip_prefix("NE"))?.trim_ascii_start();
        let value = quoted(after).or_else(|_| digit1::<_, ()>(after)).ok()?.1;
        value.chars().all(Label::allows).then_some(value)
    };
    let mut values = Vec::new();
    for value in tests.iter().flat_map(|test| test.split(&variable).skip(1).filter_map(other)) {
        values.extend((!values.contains(&value)).then_some(value));
    }
    values
}
