//! What conditional assembly can ask about ordinary symbols, including those that are still to come.

use std::cell::{Cell, OnceCell};

use dsect_ir::{Label, Length};
use rustc_hash::FxHashMap;

use crate::directive::Directive;
use crate::expression::{Expression, Placement, Scope, Symbol, expression, literal};
use crate::layout::{Here, Symbols};
use crate::operation::{self, Operation};
use crate::statement::Statement;
use crate::syntax::symbol;

/// The open code that has not been reached.
pub(super) struct Ahead<'a> {
    statements: Vec<&'a Statement>,
    pub(super) next: Cell<usize>,
    by_name: OnceCell<FxHashMap<Label, Vec<usize>>>,
}

pub(super) struct Attributes<'s, 'a> {
    pub(super) symbols: &'s Symbols,
    pub(super) ahead: &'s Ahead<'a>,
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
                if let Some(name) = Label::new(&statement.name).filter(|_| depth == 0) {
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
        match operation::instruction(&statement.word.to_ascii_uppercase()) {
            Some(length) => Some(Directive::Fixed { length, alignment: 2, attribute: 'I' }),
            None => {
                Directive::parse(statement.operation, &statement.word, &statement.operands).ok()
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

    /// `L'`
    pub(super) fn length(&self, text: &str) -> Option<Length> {
        let (_, label) = symbol(text).ok()?;
        if self.symbols.get(&label).is_some() {
            return self.scope().length(&label);
        }
        match self.directive_ahead(&label)? {
            Directive::Storage(constants) => {
                let first = constants.first()?;
                let Some(length) = &first.length else { return Some(first.first) };
                self.absolute(length).map(|length| {
                    Length(if first.is_in_bits { length.div_ceil(8) } else { length })
                })
            }
            Directive::Fixed { length, .. } => Some(length),
            Directive::Equate(equate) => self.absolute(equate.length.as_ref()?).map(Length),
            Directive::Section(_) | Directive::Counter => Some(Length(1)),
            _ => None,
        }
    }

    /// `T'`
    pub(super) fn kind(&self, text: &str) -> char {
        if text.is_empty() {
            return 'O';
        }
        if literal(text).is_ok_and(|(rest, _)| rest.is_empty()) {
            return 'N';
        }
        let label = symbol(text).ok().filter(|(rest, _)| {
            rest.is_empty() || expression(text).is_ok_and(|(rest, _)| rest.is_empty())
        });
        let Some((_, label)) = label else { return 'U' };
        self.symbols.get(&label).map(|entry| entry.attribute).unwrap_or_else(|| {
            match self.directive_ahead(&label) {
                Some(Directive::Storage(constants)) => constants[0].type_attribute(),
                Some(Directive::Fixed { attribute, .. }) => attribute,
                Some(Directive::Section(_) | Directive::Counter) => 'J',
                Some(Directive::Opaque) => 'M',
                Some(Directive::Equate(equate)) => {
                    let code = equate
                        .attribute
                        .as_ref()
                        .and_then(|code| u8::try_from(self.absolute(code)?).ok());
                    code.map_or('U', |code| dsect_ir::CodePage::Cp037.decode(code))
                }
                _ => 'U',
            }
        })
    }
}
