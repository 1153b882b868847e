//! The expressions of conditional assembly, and substitution. They are evaluated as they are read,
//! because what a parenthesis means depends on the variable before it.

mod attribute;
mod functions;
mod operators;
mod substitution;
mod terms;

use std::cell::{Cell, RefCell};

use dsect_ir::Label;
use nom::Parser;
use nom::character::complete::{char, space0};
use nom::sequence::preceded;

use self::operators::Term;
use super::attributes::Attributes;
use super::options::Environment;
use super::variables::{Frame, Globals, Item};
use crate::trail::Fault;

/// The longest character value, as in the assembler.
const MAX_TEXT: usize = 4064;
const MAX_DEPTH: u32 = 64;

/// What is left of the input, and what was read.
type Read<'t, T> = Result<(&'t str, T), Fault>;

pub(super) struct Evaluator<'s, 'a> {
    pub(super) frame: &'s Frame,
    pub(super) globals: &'s Globals,
    pub(super) attributes: Attributes<'s, 'a>,
    /// `O'` of an operation code.
    pub(super) operation_kind: &'s dyn Fn(&Label) -> char,
    pub(super) environment: &'s Environment,
    /// The last global SET symbol that was read, and that nothing had set.
    pub(super) unset: &'s RefCell<Option<Label>>,
    /// Counts the characters that have been made.
    pub(super) work: &'s Cell<usize>,
}

/// Where an expression stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// Whether AND, OR, XOR and NOT are about truths, and not about bits.
    pub(super) is_logical: bool,
    depth: u32,
}

impl Context {
    pub(super) const LOGICAL: Self = Self { is_logical: true, depth: 0 };

    fn deeper(self, is_logical: bool) -> Result<Self, Fault> {
        let deeper = Self { is_logical, depth: self.depth + 1 };
        (self.depth < MAX_DEPTH).then_some(deeper).ok_or_else(|| {
            Fault::limit(format!("this expression nests more than {MAX_DEPTH} deep"))
        })
    }
}

pub(super) fn unreadable(rest: &str) -> Fault {
    Fault::invalid(if rest.is_empty() {
        "this operand ends too soon".to_owned()
    } else {
        format!("this cannot be read from here on: {rest}")
    })
}

pub(super) fn expect(input: &str, wanted: char) -> Result<&str, Fault> {
    preceded(space0::<_, ()>, char(wanted))
        .parse(input)
        .map(|(rest, _)| rest)
        .map_err(|_| unreadable(input))
}

impl Evaluator<'_, '_> {
    pub(super) fn number<'t>(&self, input: &'t str, context: Context) -> Read<'t, i32> {
        let (rest, item) = self.expression(input, context)?;
        Ok((rest, self.as_number(&item)?))
    }

    fn as_number(&self, item: &Item) -> Result<i32, Fault> {
        let named = || self.attributes.value(&Label::new(&item.clone().into_text())?);
        item.to_number().or_else(named).ok_or_else(|| {
            let text = item.clone().into_text();
            Fault {
                missing: Label::new(&text),
                ..Fault::invalid(format!("'{text}' is not a number"))
            }
        })
    }

    pub(super) fn expression<'t>(&self, input: &'t str, context: Context) -> Read<'t, Item> {
        let (rest, term) = self.level(input, 0, context)?;
        Ok((rest, if context.is_logical { Item::Truth(self.as_truth(&term)?) } else { term.item }))
    }

    fn as_truth(&self, term: &Term) -> Result<bool, Fault> {
        term.truth.map_or_else(|| Ok(self.as_number(&term.item)? != 0), Ok)
    }

    /// The value of a variable.
    fn variable(&self, name: &Label, subscripts: &[i32]) -> Result<Item, Fault> {
        if self.frame.is_unset_global(name, self.globals) {
            self.unset.replace(Some(name.clone()));
        }
        self.frame.get(name, subscripts, self.globals, self.environment)
    }
}
