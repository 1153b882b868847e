//! How a member is called: with which operands, inside which DSECT, and after which other members.

mod attempt;
mod search;
mod survey;

use dsect_ir::{Code, CodePage, Diagnostic, Label};

use self::attempt::Attempt;
use self::search::Search;
use self::survey::Survey;
use crate::library::Library;
use crate::lower::Rows;
use crate::statement::Member;

/// The name field and the operands of a macro's call.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Call {
    pub(crate) label: Option<Label>,
    pub(crate) operands: String,
    /// Whether the user wrote it.
    pub(crate) is_given: bool,
}

/// What the user has said about a member.
#[derive(Clone, Debug, Default)]
pub struct Given {
    /// Its call.
    pub call: Option<Call>,
    /// The members to call first.
    pub before: Vec<Label>,
}

/// The DSECT that is put around a member.
#[derive(Clone)]
pub(crate) struct Wrapper {
    pub(crate) name: Label,
    /// Whether an earlier member must have started it.
    pub(crate) is_resumed: bool,
}

/// One member of an assembly.
#[derive(Clone)]
pub(crate) struct Step<'a> {
    pub(crate) member: &'a Member,
    pub(crate) name: Label,
    pub(crate) wrapper: Option<Wrapper>,
    pub(crate) call: Call,
}

/// A member that is to be read.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Its statements.
    pub member: &'a Member,
    /// Its name.
    pub name: &'a Label,
    /// Where its macros are.
    pub library: &'a dyn Library,
    /// The code page of the text that its blocks hold.
    pub code_page: CodePage,
}

/// What was read, and everything that was wrong with it.
#[derive(Debug)]
pub struct Assembly {
    /// The rows, not yet their meaning; none after an error.
    pub rows: Option<Rows>,
    /// Errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The members of the library that were opened.
    pub opened: Vec<Label>,
    /// Other ways to call it, where dsect would not choose. Each may mend an error or a warning.
    pub cures: Vec<Cure>,
}

/// A setting that dsect would not make by itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cure {
    /// These members first.
    Before(Vec<Label>),
    /// This statement as the call. It may have `...` for an operand that is to be filled in.
    Call(String),
}

/// What a member of a library has turned out to be.
#[derive(Debug)]
pub enum Nature {
    /// A mapping, which may have failed.
    Mapping(Box<Assembly>),
    /// A program or an action macro.
    Code,
    /// The same, with a DSECT that cannot be read without the rest of a program.
    CodeWithDsect,
    /// It has no rows of its own, and calls a macro that is not found.
    Unknown,
}

/// Assembles a file as it stands. A macro that is alone in it is called as the user has said, or else
/// with its defaults.
pub fn assemble(request: Request<'_>) -> Assembly {
    let given = request.library.given(request.name);
    let call = given.and_then(|given| given.call.clone()).unwrap_or_default();
    let mut attempt = match Search::new(request).first_steps(call) {
        Ok(steps) => Attempt::of(&steps, request, false),
        Err(failure) => return *failure,
    };
    attempt.name_definers(request.library);
    attempt.assembly
}

/// Finds out whether a member of a library is a mapping, and how it is called.
pub fn assemble_member(request: Request<'_>) -> Nature {
    let survey = Survey::of(request.member);
    let is_given = request.library.given(request.name).is_some();
    if survey.has_code && !survey.has_dsect && !survey.has_rows && !is_given {
        return Nature::Code;
    }
    let Attempt { assembly, has_code, .. } = Search::new(request).run(&survey);
    let is_mapping = match &assembly.rows {
        Some(rows) => survey.has_dsect || (!has_code && (!survey.has_code || !rows.has_dsect())),
        None => !has_code && !survey.has_code && (survey.has_dsect || survey.has_rows),
    };
    let has_code = has_code || survey.has_code;
    match (is_mapping || is_given, survey.has_dsect) {
        (true, _) => Nature::Mapping(Box::new(assembly)),
        (false, true) => Nature::CodeWithDsect,
        _ if !has_code
            && assembly.diagnostics.iter().any(|one| one.code == Code::MemberNotFound) =>
        {
            Nature::Unknown
        }
        _ => Nature::Code,
    }
}

impl Call {
    /// Reads `DCBD DSORG=PS`, or the same after a label. None if it does not call `member`.
    pub fn parse(text: &str, member: &Label) -> Option<Self> {
        let (first, rest) = word(text);
        let (second, after) = word(rest);
        let (label, operands) = match (member.is(first), member.is(second)) {
            (_, true) => (Some(Label::new(first)?), after),
            (true, false) => (None, rest),
            (false, false) => return None,
        };
        Some(Self { label, operands: operands.trim_ascii().to_owned(), is_given: true })
    }

    /// As a statement.
    fn statement(&self, name: &Label) -> String {
        statement(self.label.as_ref(), name.as_str(), &self.operands)
    }
}

fn word(text: &str) -> (&str, &str) {
    text.trim_ascii().split_once(' ').unwrap_or((text.trim_ascii(), ""))
}

fn statement(label: Option<&Label>, word: &str, operands: &str) -> String {
    format!("{:8} {word:5} {operands}", label.map_or("", Label::as_str)).trim_ascii_end().to_owned()
}
