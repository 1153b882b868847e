//! Finds the driver of a library's member. It never chooses between two that give different layouts.

use std::cell::Cell;

use dsect_ir::{Code, Diagnostic, Label};

use super::attempt::Attempt;
use super::survey::{Calls, Survey};
use super::{Assembly, Call, Cure, Request, Step};
use crate::lower::Rows;

/// How many assemblies one member may take, after which no further member is called first.
const MAX_ATTEMPTS: usize = 400;

/// How many values of its parameters a macro is tried with.
const MAX_CHOICES: usize = 64;

pub(super) struct Search<'a> {
    request: Request<'a>,
    attempts: Cell<usize>,
}

/// Some steps, and what came of them.
struct Trial<'a> {
    steps: Vec<Step<'a>>,
    attempt: Attempt,
    /// The symbols that no member could be found for.
    given_up: Vec<Label>,
}

impl<'a> Search<'a> {
    pub(super) fn new(request: Request<'a>) -> Self {
        Self { request, attempts: Cell::new(0) }
    }

    /// The members that the user wants first, and then the member itself.
    pub(super) fn first_steps(&self, call: Call) -> Result<Vec<Step<'a>>, Box<Assembly>> {
        let Request { member, name, library, .. } = self.request;
        let lost = |lender: &Label| {
            let message =
                format!("the member {lender}, which set.toml wants before {name}, is not found");
            let fault = Diagnostic::new(Code::MemberNotFound, message).at(member.start(), "here");
            let (opened, cures) = (Vec::new(), Vec::new());
            Box::new(Assembly { rows: None, diagnostics: vec![fault], opened, cures })
        };
        let before = library.given(name).into_iter().flat_map(|given| &given.before);
        let own = Step { member, name: name.clone(), wrapper: None, call };
        before
            .map(|lender| self.lender(lender).ok_or_else(|| lost(lender)))
            .chain([Ok(own)])
            .collect()
    }

    fn lender(&self, name: &Label) -> Option<Step<'a>> {
        let library = self.request.library;
        let member = library.member(name).ok()??;
        let given = library.given(name).and_then(|given| given.call.clone());
        let call = given.or_else(|| Calls::of(member).asked).unwrap_or_default();
        Some(Step { member, name: name.clone(), wrapper: None, call })
    }

    /// Tries the calls in turn: the user's; or else `DSECT=YES`, the defaults, and what else the macro suggests.
    pub(super) fn run(&self, survey: &Survey) -> Attempt {
        let Request { member, name, library, .. } = self.request;
        if let Some(call) = library.given(name).and_then(|given| given.call.clone()) {
            return self.with(call, true);
        }
        let Calls { asked, mut others, choices, blank, takes_label } = Calls::of(member);
        // What has a DSECT in its text, and gives none, has not been asked in the right way.
        let is_whole = |attempt: &Attempt| {
            attempt.assembly.rows.as_ref().is_some_and(|rows| rows.has_dsect() || !survey.has_dsect)
        };
        let plain: Vec<Call> = asked.into_iter().chain([Call::default()]).collect();
        let mut attempts = plain.iter().map(|call| self.with(call.clone(), !survey.has_code));
        let first = attempts.next().expect("the defaults are always tried");
        let first = if is_whole(&first) { first } else { attempts.find(is_whole).unwrap_or(first) };
        let has_own_dsect = first.assembly.rows.as_ref().is_some_and(Rows::has_own_dsect);
        let is_mapping = !survey.has_code && (survey.has_dsect || survey.has_rows);
        let needs_operands = first.missing.is_empty()
            && first.assembly.diagnostics.iter().all(|one| one.code != Code::MemberNotFound);
        if is_whole(&first) && !first.missing.is_empty() {
            return self.through_caller(&first).unwrap_or(first);
        }
        if is_whole(&first)
            && (has_own_dsect || !survey.has_dsect)
            && (others.is_empty() || !first.is_wrapped())
        {
            return first;
        }
        if others.is_empty() && is_mapping && needs_operands {
            others.extend(choices.into_iter().take(MAX_CHOICES));
        }
        if takes_label && (survey.has_dsect || survey.has_rows) {
            let labelled = |call: &Call| Call { label: Some(name.clone()), ..call.clone() };
            others.extend(plain.iter().take(1).chain(&others).map(labelled).collect::<Vec<_>>());
        }
        let mut found: Vec<(Call, Attempt)> = Vec::new();
        for call in others {
            // A label is only given where it is needed.
            if !found.iter().any(|(earlier, _)| earlier.operands == call.operands) {
                let attempt = self.with(call.clone(), !survey.has_code);
                found.extend(
                    (is_whole(&attempt) && (!is_whole(&first) || !attempt.is_wrapped()))
                        .then_some((call, attempt)),
                );
            }
        }
        if !found.is_empty() && are_alike(found.iter().map(|(_, attempt)| attempt)) {
            return found.swap_remove(0).1;
        }
        if let Some(attempt) = found.is_empty().then(|| self.through_caller(&first)).flatten() {
            return attempt;
        }
        let mut failure = first;
        if !found.is_empty() {
            let message = "the layout depends on an operand that dsect cannot choose";
            let fault = Diagnostic::new(Code::NothingMapped, message).at(member.start(), "here");
            (failure.assembly.rows, failure.assembly.diagnostics) = (None, vec![fault]);
        } else if failure.assembly.rows.is_some() && !has_own_dsect {
            let message = "with its defaults, this macro gives none of the DSECTs that it has";
            failure
                .assembly
                .diagnostics
                .push(Diagnostic::new(Code::LeftOut, message).at(member.start(), "here"));
        }
        let blank = blank.filter(|_| found.is_empty() && needs_operands);
        let calls = found.into_iter().map(|(call, _)| call).chain(blank);
        failure.assembly.cures.extend(calls.map(|call| {
            Cure::Call(call.statement(name).split_ascii_whitespace().collect::<Vec<_>>().join(" "))
        }));
        failure
    }

    /// A member may be one part of another's DSECT, which that one calls in its place. It is then read
    /// through the call that reaches it.
    fn through_caller(&self, failure: &Attempt) -> Option<Attempt> {
        let Request { member, name, library, .. } = self.request;
        let mut callers: Vec<&Label> =
            failure.needed.iter().flat_map(|symbol| library.definers(symbol)).collect();
        callers.sort_by_key(|caller| caller.to_upper());
        callers.dedup();
        let mut found = Vec::new();
        for step in callers
            .into_iter()
            .filter(|caller| *caller != name)
            .filter_map(|caller| self.lender(caller))
        {
            let choices =
                if step.member.calls(name) { Calls::of(step.member).choices } else { continue };
            for call in std::iter::once(step.call.clone()).chain(choices).take(MAX_CHOICES) {
                let attempt = self.wrapped(vec![Step { call, ..step.clone() }], true);
                let own = attempt
                    .assembly
                    .rows
                    .as_ref()
                    .map(|rows| rows.facts(Some(member.start().file)).count());
                found.extend((own > Some(0)).then_some(attempt));
            }
        }
        let facts = |attempt: &Attempt| -> Vec<_> {
            let facts =
                attempt.assembly.rows.iter().flat_map(|rows| rows.facts(Some(member.start().file)));
            facts.map(|(label, start, end)| (label.cloned(), start, end)).collect()
        };
        found
            .iter()
            .all(|other| facts(other) == facts(&found[0]))
            .then(|| found.into_iter().next())
            .flatten()
    }

    /// One call, with a DSECT around it and other members before it as it needs them.
    fn with(&self, call: Call, may_wrap: bool) -> Attempt {
        match self.first_steps(call) {
            Ok(steps) => self.wrapped(steps, may_wrap),
            Err(assembly) => Attempt {
                assembly: *assembly,
                missing: Vec::new(),
                needed: Vec::new(),
                is_broken: true,
                has_code: false,
                wrapper: None,
            },
        }
    }

    fn wrapped(&self, mut steps: Vec<Step<'a>>, may_wrap: bool) -> Attempt {
        let trial = self.trial(steps.clone(), Vec::new());
        let needed = trial.attempt.missing.clone();
        let trial = self.complete(trial);
        let Some(wrapper) =
            trial.attempt.wrapper.clone().filter(|_| may_wrap && !trial.attempt.has_code)
        else {
            return Attempt { needed, ..trial.attempt };
        };
        // With no rows to compare, nothing has yet decided between the members that could come first.
        steps.last_mut().iter_mut().for_each(|own| own.wrapper = Some(wrapper.clone()));
        Attempt { needed, ..self.complete(self.trial(steps, Vec::new())).attempt }
    }

    fn trial(&self, steps: Vec<Step<'a>>, given_up: Vec<Label>) -> Trial<'a> {
        self.attempts.set(self.attempts.get() + 1);
        Trial { attempt: Attempt::of(&steps, self.request, true), steps, given_up }
    }

    /// Calls first the members that define what is missing, starting where there is least choice.
    fn complete(&self, mut trial: Trial<'a>) -> Trial<'a> {
        let library = self.request.library;
        let mut cures = Vec::new();
        loop {
            let open =
                trial.attempt.missing.iter().filter(|symbol| !trial.given_up.contains(symbol));
            let Some(symbol) = open.min_by_key(|symbol| library.definers(symbol).len()).cloned()
            else {
                break;
            };
            let is_new = |name: &&Label| trial.steps.iter().all(|step| step.name != **name);
            let lenders = library
                .definers(&symbol)
                .iter()
                .filter(is_new)
                .filter_map(|name| self.lender(name));
            let mut helped: Vec<(Label, Trial<'a>)> = lenders
                .take_while(|_| self.attempts.get() < MAX_ATTEMPTS)
                .map(|lender| {
                    (
                        lender.name.clone(),
                        self.trial([&[lender], &trial.steps[..]].concat(), trial.given_up.clone()),
                    )
                })
                .filter(|(_, next)| {
                    !next.attempt.is_broken && !next.attempt.missing.contains(&symbol)
                })
                .map(|(name, next)| (name, self.complete(next)))
                .collect();
            if self.attempts.get() >= MAX_ATTEMPTS {
                break;
            }
            if helped.iter().any(|(_, next)| next.attempt.assembly.rows.is_some()) {
                helped.retain(|(_, next)| next.attempt.assembly.rows.is_some());
            }
            if !helped.is_empty() && are_alike(helped.iter().map(|(_, next)| &next.attempt)) {
                let size = |next: &Trial<'_>| {
                    next.steps.iter().map(|step| step.member.statements.len()).sum::<usize>()
                };
                trial = helped
                    .into_iter()
                    .map(|(_, next)| next)
                    .min_by_key(size)
                    .expect("there is one");
                break;
            }
            if !helped.is_empty() {
                let names: Vec<&str> = helped.iter().map(|(name, _)| name.as_str()).collect();
                let doubt = format!(
                    ", and the members {} define it in different ways",
                    names.join(" and ")
                );
                let about = trial
                    .attempt
                    .assembly
                    .diagnostics
                    .iter_mut()
                    .filter(|one| one.subjects.contains(&symbol));
                about.for_each(|one| one.message += &doubt);
                cures.extend(helped.iter().map(|(_, next)| Cure::Before(next.lenders())));
            }
            trial.given_up.push(symbol);
        }
        trial.attempt.assembly.cures.extend(cures);
        trial
    }
}

impl Trial<'_> {
    fn lenders(&self) -> Vec<Label> {
        self.steps.iter().rev().skip(1).rev().map(|step| step.name.clone()).collect()
    }
}

impl Attempt {
    fn is_wrapped(&self) -> bool {
        self.assembly.rows.as_ref().is_some_and(Rows::is_wrapped)
    }
}

fn are_alike<'t>(mut attempts: impl Iterator<Item = &'t Attempt>) -> bool {
    let Some(first) = attempts.next() else { return true };
    attempts.all(|other| match (&first.assembly.rows, &other.assembly.rows) {
        (Some(one), Some(other)) => one.facts(None).eq(other.facts(None)),
        (one, other) => one.is_none() && other.is_none(),
    })
}
