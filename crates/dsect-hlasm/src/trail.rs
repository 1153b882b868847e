//! Diagnostics, each with the chain of macro calls that led to its place.

use dsect_ir::{Code, Diagnostic, Span};

const MAX_DIAGNOSTICS: usize = 20;
const MAX_SHOWN_CALLS: usize = 8;

/// One call of a macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CallId(usize);

/// A statement, and the call that generated it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct At {
    pub(crate) span: Span,
    pub(crate) call: Option<CallId>,
}

/// What is wrong, before it has a place.
#[derive(Debug)]
pub(crate) struct Fault(pub(crate) Code, pub(crate) String);

#[derive(Default)]
pub(crate) struct Trail {
    calls: Vec<At>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Fault {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self(Code::InvalidStatement, message.into())
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self(Code::LimitReached, message.into())
    }
}

impl Trail {
    pub(crate) fn call(&mut self, at: At) -> CallId {
        self.calls.push(at);
        CallId(self.calls.len() - 1)
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub(crate) fn report(&mut self, at: At, Fault(code, message): Fault) {
        if self.diagnostics.iter().filter(|one| one.code == code).count() >= MAX_DIAGNOSTICS {
            return;
        }
        let mut diagnostic = Diagnostic::new(code, message).at(at.span, "here");
        let caller = |at: &At| Some(self.calls[at.call?.0]);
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
        Code::LimitReached => Some("look for a loop or a recursion that does not end"),
        _ => None,
    }
}
