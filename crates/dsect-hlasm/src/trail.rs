//! Diagnostics, each with the chain of macro calls that led to its place.

use std::num::NonZeroU32;

use dsect_ir::{Code, Diagnostic, Label, Span};

const MAX_DIAGNOSTICS: usize = 20;
const MAX_SHOWN_CALLS: usize = 8;

/// One call of a macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CallId(NonZeroU32);

/// A statement, and the call that generated it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct At {
    pub(crate) span: Span,
    pub(crate) call: Option<CallId>,
}

/// What is wrong, before it has a place.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) code: Code,
    pub(crate) message: String,
    /// The symbol that another member may define.
    pub(crate) missing: Option<Label>,
}

#[derive(Default)]
pub(crate) struct Trail {
    calls: Vec<At>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The symbols that were needed, and that nothing defines.
    pub(crate) missing: Vec<Label>,
}

impl Fault {
    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), missing: None }
    }

    pub(crate) fn unresolved(label: &Label, message: String) -> Self {
        Self { missing: Some(label.clone()), ..Self::new(Code::Unresolved, message) }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(Code::InvalidStatement, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(Code::LimitReached, message)
    }
}

impl Trail {
    pub(crate) fn call(&mut self, at: At) -> CallId {
        self.calls.push(at);
        CallId(
            u32::try_from(self.calls.len())
                .ok()
                .and_then(NonZeroU32::new)
                .unwrap_or(NonZeroU32::MAX),
        )
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub(crate) fn report(&mut self, at: At, Fault { code, mut message, missing }: Fault) {
        self.missing.extend(missing.clone().filter(|label| !self.missing.contains(label)));
        match self.diagnostics.iter().filter(|one| one.code == code).count() {
            ..MAX_DIAGNOSTICS => {}
            MAX_DIAGNOSTICS => message += "; more of this kind follow, and are not shown",
            _ => return,
        }
        let mut diagnostic = Diagnostic::new(code, message).at(at.span, "here").about(&missing);
        let caller = |at: &At| Some(self.calls[at.call?.0.get() as usize - 1]);
        let mut calls: Vec<Span> =
            std::iter::successors(caller(&at), caller).map(|at| at.span).collect();
        calls.dedup();
        // The outermost call is the user's own, so it is the middle of a long chain that is left out.
        calls.drain(
            (MAX_SHOWN_CALLS - 1).min(calls.len().saturating_sub(1))..calls.len().saturating_sub(1),
        );
        diagnostic = calls
            .into_iter()
            .fold(diagnostic, |diagnostic, span| diagnostic.at(span, "in this macro call"));
        diagnostic.help = help(code).map(str::to_owned);
        self.diagnostics.push(diagnostic);
    }
}

fn help(code: Code) -> Option<&'static str> {
    match code {
        Code::MemberNotFound | Code::PassedOver => {
            Some("name the folder that holds it with -I, or under `macros` in set.toml")
        }
        Code::Unresolved => {
            Some("if another member defines it, copy or call that member in a driver first")
        }
        Code::UnsetGlobal => {
            Some("call the macro that sets it first: in a driver, or with `before` in set.toml")
        }
        Code::LimitReached => Some("look for a loop or a recursion that does not end"),
        _ => None,
    }
}
