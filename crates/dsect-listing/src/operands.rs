//! Works out each equate from its operand: its value, its form and its length attribute.

use dsect_hlasm::expression::{Expression, Failure, Scope, Section, Symbol};
use dsect_ir::{Form, Label, Length, Offset};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::table::{EquateRow, ListedRow, Table, WorkedOut};

/// The longest chain of forward references that is followed.
const MAX_PASSES: usize = 64;

type Symbols = FxHashMap<Label, Symbol>;

struct At<'s> {
    symbols: &'s Symbols,
    location: Symbol,
}

pub(crate) fn work_out(table: &mut Table<'_>) {
    let mut symbols = as_printed(table);
    // An equate that names a later one learns its section and length in the next pass.
    let mut unsettled = None;
    for _ in 0..MAX_PASSES {
        unsettled = pass(table, &mut symbols).filter(|_| refers_forward(table));
        if unsettled.is_none() {
            break;
        }
    }
    let Some(label) = unsettled else { return };
    for row in table.dsects.iter_mut().flat_map(|dsect| &mut dsect.rows) {
        if let ListedRow::Equate(equate) = row
            && equate.head.label.as_ref() == Some(&label)
        {
            equate.worked_out.computed = Some(Err(Failure::Unknown(label.clone())));
        }
    }
}

fn refers_forward(table: &Table<'_>) -> bool {
    let mut named = FxHashSet::default();
    table.dsects.iter().flat_map(|dsect| &dsect.rows).any(|row| {
        let ListedRow::Equate(equate) = row else { return false };
        let operands = equate.operand.iter().filter(|operand| {
            !matches!(operand.value, Expression::Literal(..)) || operand.length.is_some()
        });
        for term in operands
            .flat_map(|one| one.length.iter().chain([&one.value]))
            .flat_map(Expression::terms)
        {
            if let Expression::Symbol(label) | Expression::LengthOf(label) = term {
                named.insert(label);
            }
        }
        equate.head.label.as_ref().is_some_and(|label| named.contains(label))
    })
}

/// Returns an equate that has changed.
fn pass(table: &mut Table<'_>, symbols: &mut Symbols) -> Option<Label> {
    let sections: Vec<Label> = table.dsects.iter().map(|dsect| dsect.label.clone()).collect();
    let mut changed = None;
    for (dsect, section) in table.dsects.iter_mut().zip((0..).map(Section)) {
        let (mut after_field, mut highest) = (Offset(0), Offset(0));
        for row in 0..dsect.rows.len() {
            let Some((current, later)) = dsect.rows[row..].split_first_mut() else { continue };
            let equate = match current {
                ListedRow::Field(field) => {
                    after_field = field.storage().end;
                    highest = highest.max(after_field);
                    continue;
                }
                ListedRow::Equate(equate) => equate,
            };
            let Some(label) = equate.head.label.clone() else { continue };
            // The page shows no `ORG`, so `*` may also be the end of the block, or the next row.
            let next_field = std::iter::once_with(|| {
                later.iter().find_map(ListedRow::as_field).map(|next| next.offset())
            });
            let scopes = [after_field, highest]
                .into_iter()
                .chain(next_field.flatten())
                .map(|offset| At { symbols, location: Symbol::place(section, offset, None) });
            let result = evaluate(equate, scopes);
            let computed = result.as_ref().and_then(|(result, _)| result.as_ref().ok().copied());
            equate.worked_out = describe(equate, result, &sections);
            if let Some((value, computed)) = equate.worked_out.value.zip(computed) {
                let symbol = Symbol { value, length: equate.worked_out.length, ..computed };
                if symbols.insert(label.clone(), symbol) != Some(symbol) {
                    changed = changed.or(Some(label));
                }
            }
        }
    }
    changed
}

/// Every symbol, with the value that its own row prints: each is checked on its own.
fn as_printed(table: &Table<'_>) -> Symbols {
    let rows = table.dsects.iter().map(|dsect| dsect.rows.len() + 1).sum();
    let mut symbols = Symbols::with_capacity_and_hasher(rows, Default::default());
    for (dsect, section) in table.dsects.iter().zip((0..).map(Section)) {
        symbols.insert(dsect.label.clone(), Symbol::place(section, Offset(0), Some(Length(1))));
        symbols.extend(dsect.rows.iter().filter_map(|row| {
            let symbol = match row {
                ListedRow::Field(field) => {
                    Symbol::place(section, field.offset(), Some(field.length()))
                }
                ListedRow::Equate(equate) => {
                    match equate.operand.as_ref().map(|operand| &operand.value) {
                        Some(&Expression::Literal(value, _)) if equate.printed.shows(value) => {
                            Symbol::number(value)
                        }
                        _ => Symbol::number(equate.printed.value()?),
                    }
                }
            };
            Some((row.head().label.clone()?, symbol))
        }));
    }
    symbols
}

type Attempt<'s> = (Result<Symbol, Failure>, At<'s>);

/// The operand's value at the first location that gives the printed value, or else at the first.
fn evaluate<'s>(
    equate: &EquateRow<'_>,
    scopes: impl Iterator<Item = At<'s>>,
) -> Option<Attempt<'s>> {
    let expression = &equate.operand.as_ref()?.value;
    let mut first = None;
    for scope in scopes {
        let result = expression.evaluate(&scope);
        if result.as_ref().is_ok_and(|evaluated| equate.printed.shows(evaluated.value)) {
            return Some((result, scope));
        }
        first = first.or(Some((result, scope)));
    }
    first
}

fn describe(equate: &EquateRow<'_>, attempt: Option<Attempt<'_>>, sections: &[Label]) -> WorkedOut {
    let Some((operand, (result, scope))) = equate.operand.as_ref().zip(attempt) else {
        let form = equate.operand_text.is_none().then_some(Form::Binary(Length(1)));
        return WorkedOut { value: equate.printed.value(), form, ..WorkedOut::default() };
    };
    let symbol = result.as_ref().ok().copied();
    let agreed = symbol.map(|symbol| symbol.value).filter(|&value| equate.printed.shows(value));
    let length = match &operand.length {
        Some(length) => length.evaluate(&scope).ok().map(|length| Length(length.value.0)),
        None => symbol.and_then(|symbol| symbol.length),
    };
    let section = |section: Section| Some(sections[section.0 as usize].clone());
    WorkedOut {
        value: agreed.or(equate.printed.value()),
        form: result.as_ref().ok().map(|evaluated| operand.value.form(evaluated, section)),
        length,
        computed: Some(result.map(|evaluated| evaluated.value)),
    }
}

impl Scope for At<'_> {
    fn location(&self) -> Symbol {
        self.location
    }

    fn symbol(&self, label: &Label) -> Option<Symbol> {
        self.symbols.get(label).copied()
    }
}
