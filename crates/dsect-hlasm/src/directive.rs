//! The statements that shape a layout, as they are once their variables are substituted.

use std::rc::Rc;

use compact_str::CompactString;
use dsect_ir::{Label, Length};
use nom::Parser;
use nom::character::complete::char;
use nom::combinator::opt;
use nom::multi::many_m_n;
use nom::sequence::preceded;

use crate::constant::{Constant, constants};
use crate::expression::{Expression, expression};
use crate::operation::{CodeKind, Operation};
use crate::statement::Statement;
use crate::syntax::{Parsed, symbol};
use crate::trail::{At, Fault};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SectionKind {
    Dummy,
    Code(CodeKind),
}

#[derive(Debug)]
pub(crate) enum Directive {
    Section(SectionKind),
    Counter,
    Storage(Rc<[Constant]>),
    /// An instruction, a CCW or a CXD.
    Fixed {
        length: Length,
        alignment: u32,
        attribute: char,
    },
    Equate(Box<Equate>),
    /// A place, a boundary and an offset.
    Origin(Box<[Option<Expression>; 3]>),
    /// A byte of a boundary.
    Pad(Box<[Expression; 2]>),
    /// Code of a length that is not known.
    Opaque,
}

#[derive(Debug)]
pub(crate) struct Equate {
    pub(crate) value: Expression,
    pub(crate) length: Option<Box<Expression>>,
    pub(crate) attribute: Option<Box<Expression>>,
    pub(crate) text: CompactString,
}

pub(crate) struct Line<'a> {
    pub(crate) name: Option<Label>,
    pub(crate) directive: Directive,
    pub(crate) at: At,
    /// The statement that has its remark.
    pub(crate) remarked: Option<&'a Statement>,
    /// The statement that has the comments above it, or an EJECT.
    pub(crate) headed: Option<&'a Statement>,
    /// Whether a macro made its name, so that it belongs with the call and not with the macro.
    pub(crate) is_generated: bool,
    /// Whether it is of a member that is only called for the symbols that it defines.
    pub(crate) is_borrowed: bool,
}

impl<'a> Line<'a> {
    pub(crate) fn remark(&self) -> &'a str {
        self.remarked.map_or("", Statement::remark)
    }

    /// The comments above it; empty but there, after an EJECT.
    pub(crate) fn heading(&self) -> Option<&'a str> {
        self.headed.map(Statement::heading)
    }
}

impl Directive {
    pub(crate) fn instruction(length: Length) -> Self {
        Self::Fixed { length, alignment: 2, attribute: 'I' }
    }

    pub(crate) fn parse(operation: Operation, word: &str, operands: &str) -> Result<Self, Fault> {
        let operands = operands.trim_ascii_start();
        let list =
            |most| (opt(expression), many_m_n(0, most, preceded(char(','), opt(expression))));
        let parsed: Parsed<'_, Option<Self>> = match operation {
            Operation::Dsect => return Ok(Self::Section(SectionKind::Dummy)),
            Operation::Csect(kind) => return Ok(Self::Section(SectionKind::Code(kind))),
            Operation::Loctr => return Ok(Self::Counter),
            Operation::Ccw => {
                return Ok(Self::Fixed { length: Length(8), alignment: 8, attribute: 'W' });
            }
            Operation::Cxd => {
                return Ok(Self::Fixed { length: Length(4), alignment: 4, attribute: 'A' });
            }
            Operation::Ds | Operation::Dc => constants.parse(operands).map(|(rest, mut all)| {
                all.iter_mut().for_each(|one| one.is_defined = operation == Operation::Dc);
                (rest, Some(Self::Storage(all.into())))
            }),
            Operation::Equ => list(4).parse(operands).map(|(rest, (value, more))| {
                let (mut more, text) =
                    (more.into_iter(), operands[..operands.len() - rest.len()].into());
                let (length, attribute) =
                    (more.next().flatten().map(Box::new), more.next().flatten().map(Box::new));
                (
                    rest,
                    value.map(|value| {
                        Self::Equate(Equate { value, length, attribute, text }.into())
                    }),
                )
            }),
            Operation::Org => list(2).parse(operands).map(|(rest, (place, more))| {
                let mut more = more.into_iter();
                (
                    rest,
                    Some(Self::Origin(
                        [place, more.next().flatten(), more.next().flatten()].into(),
                    )),
                )
            }),
            Operation::Cnop => (expression, char(','), expression)
                .map(|(byte, _, boundary)| Some(Self::Pad([byte, boundary].into())))
                .parse(operands),
            _ => return Ok(Self::Opaque),
        };
        match parsed {
            Ok((rest, Some(directive))) if rest.is_empty() || rest.starts_with(' ') => {
                Ok(directive)
            }
            _ => Err(Fault::invalid(format!(
                "the operands of this {} cannot be read: {operands}",
                word.to_ascii_uppercase()
            ))),
        }
    }
}

/// The name field. A sequence symbol is no name.
pub(crate) fn name(text: &str) -> Result<Option<Label>, Fault> {
    let text = text.trim_ascii();
    match symbol(text) {
        _ if text.is_empty() || text.starts_with('.') => Ok(None),
        Ok(("", label)) => Ok(Some(label)),
        _ if !text.is_ascii() => Err(Fault::invalid(format!(
            "{text} is not a valid name. If it should have $, # or @, the member was converted with a national code page: transfer it again with 037 or 1047"
        ))),
        _ => Err(Fault::invalid(format!("{text} is not a valid name"))),
    }
}
