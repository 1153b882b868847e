//! What conditional assembly can ask about ordinary symbols, including those that are still to come.

use std::cell::{Cell, OnceCell};

use dsect_ir::{Label, Length};
use rustc_hash::FxHashMap;

use crate::constant::{Constant, Typing, constants};
use crate::directive::Directive;
use crate::expression::{Attribute, Expression, Placement, Symbol, expression, literal};
use crate::layout::{Here, Symbols};
use crate::operation::{self, Operation};
use crate::statement::Statement;
use crate::syntax::symbol;

const MAX_ALIASES: usize = 16;

/// The open code that has not been reached.
pub(super) struct Ahead<'a> {
    statements: Vec<&'a Statement>,
    pub(super) next: Cell<usize>,
    by_name: OnceCell<FxHashMap<Label, Vec<usize>>>,
}

pub(super) struct Attributes<'s, 'a> {
    pub(super) symbols: &'s Symbols,
    pub(super) ahead: &'s Ahead<'a>,
    /// The types of the symbols that have no place here: external ones, and the names of macro calls.
    pub(super) others: &'s FxHashMap<Label, char>,
    pub(super) hides_literals: bool,
}

impl<'a> Ahead<'a> {
    pub(super) fn new(statements: &[&'a Statement]) -> Self {
        Self { statements: statements.to_vec(), next: Cell::new(0), by_name: OnceCell::new() }
    }

    fn find(&self, label: &Label) -> Option<&'a Statement> {
        let by_name = self.by_name.get_or_init(|| {
            let (mut by_name, mut depth) = (FxHashMap::<Label, Vec<usize>>::default(), 0);
            for (index, statement) in self.statements.iter().enumerate() {
                depth += i32::from(statement.operation == Operation::Macro)
                    - i32::from(statement.operation == Operation::Mend);
                if let Some(name) = Label::new(statement.name()).filter(|_| depth == 0) {
                    by_name.entry(name).or_default().push(index);
                }
            }
            by_name
        });
        let indexes = by_name.get(label)?;
        indexes
            .get(indexes.partition_point(|&index| index < self.next.get()))
            .map(|&index| self.statements[index])
    }
}

impl Attributes<'_, '_> {
    fn scope(&self) -> Here<'_> {
        Here(
            self.symbols,
            Symbol { placement: Placement::Complex, ..Symbol::number(Default::default()) },
        )
    }

    fn absolute(&self, expression: &Expression) -> Option<u32> {
        let symbol = expression.evaluate(&self.scope()).ok()?;
        (symbol.placement == Placement::Absolute).then_some(symbol.value.0)
    }

    fn directive_ahead(&self, label: &Label) -> Option<Directive> {
        let statement = self.ahead.find(label)?;
        match operation::instruction(&statement.word().to_ascii_uppercase()) {
            Some(length) => Some(Directive::instruction(length)),
            None => {
                Directive::parse(statement.operation, statement.word(), statement.operands()).ok()
            }
        }
    }

    /// The value of an absolute symbol.
    pub(super) fn value(&self, label: &Label) -> Option<i32> {
        let ahead = || match self.directive_ahead(label)? {
            Directive::Equate(equate) => self.absolute(&equate.value),
            _ => None,
        };
        self.absolute(&Expression::Symbol(label.clone())).or_else(ahead).map(u32::cast_signed)
    }

    /// `D'`
    pub(super) fn is_defined(&self, text: &str) -> bool {
        symbol(text).is_ok_and(|(_, label)| self.symbols.get(&label).is_some())
    }

    /// The length, type and scale of what `text` starts with. `depth` counts the equates that led here.
    fn of(&self, text: &str, depth: usize) -> Option<(Option<Length>, Typing)> {
        if let Some(literal) = text.strip_prefix('=') {
            return Some(self.of_constant(constants(literal).ok()?.1.first()?));
        }
        let (_, label) = symbol(text).ok()?;
        if let Some(known) = self.symbols.get(&label) {
            return Some((known.length, known.typing));
        }
        let other = || self.others.get(&label).map(|&letter| (Some(Length(1)), Typing::of(letter)));
        let Some(directive) = self.directive_ahead(&label) else { return other() };
        Some(match directive {
            Directive::Storage(constants) => self.of_constant(constants.first()?),
            Directive::Fixed { length, attribute, .. } => (Some(length), Typing::of(attribute)),
            Directive::Section(_) | Directive::Counter => (Some(Length(1)), Typing::of('J')),
            Directive::Opaque => (None, Typing::of('M')),
            Directive::Equate(equate) => {
                let length = match (&equate.length, equate.value.terms()[0]) {
                    (Some(length), _) => self.absolute(length).map(Length),
                    (None, Expression::Symbol(of)) if depth < MAX_ALIASES => {
                        self.of(of.as_str(), depth + 1).and_then(|(length, _)| length)
                    }
                    (None, Expression::Symbol(_)) => None,
                    (None, _) => Some(Length(1)),
                };
                let code = equate
                    .attribute
                    .as_ref()
                    .and_then(|code| u8::try_from(self.absolute(code)?).ok());
                (length, code.map_or(Typing::of('U'), |code| Typing { code, scale: None }))
            }
            Directive::Origin(_) | Directive::Pad(_) => (None, Typing::of('U')),
        })
    }

    fn of_constant(&self, constant: &Constant) -> (Option<Length>, Typing) {
        let length = constant.length.clone().map_or(Some(constant.first), |length| {
            let length = self.absolute(&length.into())?;
            Some(Length(if constant.is_in_bits { length.div_ceil(8) } else { length }))
        });
        (length, constant.typing(&self.scope()))
    }

    /// `L'`
    pub(super) fn length(&self, text: &str) -> Option<Length> {
        self.of(text, 0)?.0
    }

    /// `S'` or `I'`
    pub(super) fn number(&self, attribute: Attribute, text: &str) -> Option<i32> {
        let (length, typing) = self.of(text, 0)?;
        typing.attribute(attribute, length?)
    }

    /// `T'`
    pub(super) fn kind(&self, text: &str) -> char {
        if text.is_empty() {
            return 'O';
        }
        if literal(text).is_ok_and(|(rest, _)| rest.is_empty()) {
            return 'N';
        }
        // An expression has the type of its first term, with or without a subscript or a base.
        let is_typed = if text.starts_with('=') {
            !self.hides_literals
        } else {
            expression(text).is_ok_and(|(rest, _)| rest.is_empty() || rest.starts_with('('))
                && !symbol(text).is_ok_and(|(rest, _)| rest.starts_with('\''))
        };
        self.of(text, 0).filter(|_| is_typed).map_or('U', |(_, typing)| typing.letter())
    }
}
