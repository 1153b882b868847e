//! The operators of conditional assembly, and their order.

use std::cmp::Ordering;

use nom::Parser;
use nom::character::complete::{one_of, space0};
use nom::sequence::preceded;

use super::functions::{self, ebcdic, length};
use super::{Context, Evaluator, Read};
use crate::expand::variables::Item;
use crate::syntax::symbol;
use crate::trail::Fault;

/// A value on its way through an expression.
pub(super) struct Term {
    pub(super) item: Item,
    /// Whether it is written as a string, and so is compared as one.
    pub(super) is_string: bool,
    /// What it is worth as a condition, where that is not whether it is zero: `(1 AND 2)` is true,
    /// and `((1 AND 2) EQ 0)` is true too.
    pub(super) truth: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Word {
    Xor,
    Or,
    And,
    /// Whether it holds for less, equal and greater.
    Relation([bool; 3]),
    Shift {
        is_left: bool,
        keeps_sign: bool,
    },
    Search(&'static str),
}

const WORDS: [(&str, Word); 15] = [
    ("EQ", Word::Relation([false, true, false])),
    ("NE", Word::Relation([true, false, true])),
    ("AND", Word::And),
    ("OR", Word::Or),
    ("LT", Word::Relation([true, false, false])),
    ("GT", Word::Relation([false, false, true])),
    ("LE", Word::Relation([true, true, false])),
    ("GE", Word::Relation([false, true, true])),
    ("XOR", Word::Xor),
    ("SLA", Word::Shift { is_left: true, keeps_sign: true }),
    ("SLL", Word::Shift { is_left: true, keeps_sign: false }),
    ("SRA", Word::Shift { is_left: false, keeps_sign: true }),
    ("SRL", Word::Shift { is_left: false, keeps_sign: false }),
    ("FIND", Word::Search("FIND")),
    ("INDEX", Word::Search("INDEX")),
];

/// How tightly NOT binds.
const NOT: u8 = 4;

impl Word {
    /// How tightly it binds. In arithmetic a shift comes last; in a condition it makes an operand.
    fn level(self, context: Context) -> u8 {
        match self {
            Self::Shift { .. } if !context.is_logical => 0,
            Self::Xor => 1,
            Self::Or => 2,
            Self::And => 3,
            Self::Relation(_) => NOT,
            Self::Shift { .. } | Self::Search(_) => 5,
        }
    }
}

impl Term {
    pub(super) fn plain(item: Item) -> Self {
        Self { item, is_string: false, truth: None }
    }

    pub(super) fn string(text: String) -> Self {
        Self { item: Item::Text(text), is_string: true, truth: None }
    }
}

fn word(input: &str) -> Option<(&str, Word)> {
    let (rest, name) = preceded(space0, symbol).parse(input).ok()?;
    Some((rest, WORDS.iter().find(|(spelling, _)| name.is(spelling))?.1))
}

impl Evaluator<'_, '_> {
    /// An expression of operators that bind at least as tightly as `level`.
    pub(super) fn level<'t>(&self, input: &'t str, level: u8, context: Context) -> Read<'t, Term> {
        let (mut rest, mut left) = match preceded(space0, symbol).parse(input) {
            Ok((rest, name)) if name.is("NOT") && level <= NOT => {
                let (rest, term) = self.level(rest, NOT, context.deeper(context.is_logical)?)?;
                let (truth, bits) = (!self.as_truth(&term)?, !self.as_number(&term.item)?);
                let is_truth = matches!(term.item, Item::Truth(_));
                (rest, either(bits, truth, is_truth, context))
            }
            _ => self.sum(input, context)?,
        };
        while let Some((after, word)) = word(rest).filter(|(_, word)| word.level(context) >= level)
        {
            let (after, right) = self.level(after, word.level(context) + 1, context)?;
            (rest, left) = (after, self.apply(word, left, right, context)?);
        }
        Ok((rest, left))
    }

    fn apply(&self, word: Word, left: Term, right: Term, context: Context) -> Result<Term, Fault> {
        let logical = |operator: fn(i32, i32) -> i32| {
            let bits = operator(self.as_number(&left.item)?, self.as_number(&right.item)?);
            let truth = operator(self.as_truth(&left)?.into(), self.as_truth(&right)?.into()) != 0;
            let is_truth = [&left, &right].iter().any(|term| matches!(term.item, Item::Truth(_)));
            Ok(either(bits, truth, is_truth, context))
        };
        let item = match word {
            Word::And => return logical(|one, other| one & other),
            Word::Or => return logical(|one, other| one | other),
            Word::Xor => return logical(|one, other| one ^ other),
            Word::Relation([if_less, if_equal, if_greater]) => {
                Item::Truth(match self.compare(left, right)? {
                    Ordering::Less => if_less,
                    Ordering::Equal => if_equal,
                    Ordering::Greater => if_greater,
                })
            }
            Word::Search(name) => functions::call(name, &[left.item, right.item])
                .unwrap_or_else(|| Err(Fault::invalid(format!("{name} needs two strings"))))?,
            Word::Shift { is_left, keeps_sign } => {
                let number = self.as_number(&left.item)?;
                let shift = self.as_number(&right.item)?.cast_unsigned() & 63;
                Item::Number(match (is_left, keeps_sign) {
                    (true, true) => number & i32::MIN | number.unbounded_shl(shift) & i32::MAX,
                    (true, false) => number.unbounded_shl(shift),
                    (false, true) => number.unbounded_shr(shift),
                    (false, false) => number.cast_unsigned().unbounded_shr(shift).cast_signed(),
                })
            }
        };
        Ok(Term::plain(item))
    }

    /// Of two strings, the shorter is the lesser.
    fn compare(&self, left: Term, right: Term) -> Result<Ordering, Fault> {
        if !left.is_string && !right.is_string {
            return Ok(self.as_number(&left.item)?.cmp(&self.as_number(&right.item)?));
        }
        let (left, right) = (left.item.into_text(), right.item.into_text());
        let by_bytes = || ebcdic(&left).cmp(ebcdic(&right)).then_with(|| left.cmp(&right));
        Ok(length(&left).cmp(&length(&right)).then_with(by_bytes))
    }

    pub(super) fn sum<'t>(&self, input: &'t str, context: Context) -> Read<'t, Term> {
        self.chain(input, "+-", |input| self.chain(input, "*/", |input| self.term(input, context)))
    }

    fn chain<'t>(
        &self,
        input: &'t str,
        operators: &str,
        operand: impl Fn(&'t str) -> Read<'t, Term>,
    ) -> Read<'t, Term> {
        let (mut rest, mut left) = operand(input)?;
        while let Ok((after, operator)) = preceded(space0::<_, ()>, one_of(operators)).parse(rest) {
            let (after, right) = operand(after)?;
            let (one, other) = (self.as_number(&left.item)?, self.as_number(&right.item)?);
            let result = match operator {
                '+' => one.checked_add(other),
                '-' => one.checked_sub(other),
                '*' => one.checked_mul(other),
                _ if other == 0 => Some(0),
                _ => one.checked_div(other),
            };
            let result = result.ok_or_else(|| Fault::invalid("the result does not fit 32 bits"))?;
            (rest, left) = (after, Term::plain(Item::Number(result)));
        }
        Ok((rest, left))
    }
}

/// The result of AND, OR, XOR or NOT, which work on bits in arithmetic and on truths in a condition.
fn either(bits: i32, truth: bool, has_truth_operand: bool, context: Context) -> Term {
    match (context.is_logical, has_truth_operand) {
        (true, true) => Term::plain(Item::Truth(truth)),
        (true, false) => Term { truth: Some(truth), ..Term::plain(Item::Number(bits)) },
        (false, _) => Term::plain(Item::Number(bits)),
    }
}
