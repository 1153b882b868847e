//! Evaluates each operand, and holds the result against the value that its row prints.

use dsect_ir::{Code, Diagnostic, Form, Label, Length, Offset, Value, View};
use rustc_hash::FxHashMap;

use super::{Findings, Fix, Position};
use crate::Source;
use crate::expression::{Evaluated, Expression, Failure, Notation, Scope};
use crate::table::{EquateRow, Printed, Row, Table, WorkedOut};

#[derive(Clone, Copy)]
struct Symbol {
    value: Evaluated,
    length: Option<Length>,
    dsect: usize,
    is_equate: bool,
}

type Symbols = FxHashMap<Label, Symbol>;

struct At<'s> {
    symbols: &'s Symbols,
    location: Offset,
}

pub(super) fn check(source: &Source, table: &mut Table<'_>, findings: &mut Findings) {
    let mut symbols = symbols(table);
    let labels: Vec<Label> = table.dsects.iter().map(|dsect| dsect.label.clone()).collect();
    for (index, dsect) in table.dsects.iter_mut().enumerate() {
        let (mut after_field, mut highest) = (Offset(0), Offset(0));
        for row in 0..dsect.rows.len() {
            let Some((current, later)) = dsect.rows[row..].split_first_mut() else { continue };
            let equate = match current {
                Row::Field(field) => {
                    after_field = field.storage().end;
                    highest = highest.max(after_field);
                    continue;
                }
                Row::Equate(equate) => equate,
            };
            let Some(label) = equate.head.label.clone() else { continue };
            // The page shows no `ORG`, so `*` may also be the end of the block, or the next row.
            let next_field = std::iter::once_with(|| {
                later.iter().find_map(Row::as_field).map(|next| next.offset())
            });
            let locations = [after_field, highest].into_iter().chain(next_field.flatten());
            let result = evaluate(equate, &symbols, locations);
            equate.worked_out = work_out(
                equate,
                result.as_ref().and_then(|result| result.as_ref().ok()),
                &symbols,
                index,
                &labels,
            );
            if let (Some(value), Some(Ok(evaluated))) = (equate.worked_out.value, &result) {
                let value = Evaluated { value, ..*evaluated };
                let home = home(equate, &symbols).unwrap_or(index);
                symbols.insert(
                    label.clone(),
                    Symbol {
                        value,
                        length: equate.worked_out.length,
                        dsect: home,
                        is_equate: true,
                    },
                );
            }
            judge(
                source,
                equate,
                &label,
                result,
                Position { dsect: index, row: Some(row) },
                findings,
            );
        }
    }
}

/// Every symbol, with the value that its own row prints: each is checked on its own.
fn symbols(table: &Table<'_>) -> Symbols {
    let rows = table.dsects.iter().map(|dsect| dsect.rows.len() + 1).sum();
    let mut symbols = Symbols::with_capacity_and_hasher(rows, Default::default());
    for (index, dsect) in table.dsects.iter().enumerate() {
        let place = |offset: Offset, length| Symbol {
            value: Evaluated::place(Value(offset.0)),
            length,
            dsect: index,
            is_equate: false,
        };
        symbols.insert(dsect.label.clone(), place(Offset(0), Some(Length(1))));
        symbols.extend(dsect.rows.iter().filter_map(|row| {
            let symbol = match row {
                Row::Field(field) => place(field.offset(), Some(field.length())),
                Row::Equate(equate) => {
                    let value = match equate.operand.as_ref().map(|operand| &operand.value) {
                        Some(Expression::Literal(value, _)) if equate.printed.shows(*value) => {
                            *value
                        }
                        _ => equate.printed.value()?,
                    };
                    Symbol {
                        value: Evaluated::number(value),
                        length: None,
                        dsect: index,
                        is_equate: true,
                    }
                }
            };
            Some((row.head().label.clone()?, symbol))
        }));
    }
    symbols
}

/// The operand's value at the first location that gives the printed value, or else at the first.
fn evaluate(
    equate: &EquateRow<'_>,
    symbols: &Symbols,
    locations: impl Iterator<Item = Offset>,
) -> Option<Result<Evaluated, Failure>> {
    let expression = &equate.operand.as_ref()?.value;
    let mut first = None;
    for location in locations {
        let result = expression.evaluate(&At { symbols, location });
        if result.as_ref().is_ok_and(|evaluated| equate.printed.shows(evaluated.value)) {
            return Some(result);
        }
        first = first.or(Some(result));
    }
    first
}

/// The DSECT of the first place that an operand names.
fn home(equate: &EquateRow<'_>, symbols: &Symbols) -> Option<usize> {
    leading_symbol(equate, symbols).map(|symbol| symbol.dsect)
}

fn leading_symbol<'s>(equate: &EquateRow<'_>, symbols: &'s Symbols) -> Option<&'s Symbol> {
    let mut term = &equate.operand.as_ref()?.value;
    while let Expression::Binary(left, ..) = term {
        term = left;
    }
    let Expression::Symbol(label) = term else { return None };
    symbols.get(label).filter(|symbol| symbol.value.places == 1)
}

fn work_out(
    equate: &EquateRow<'_>,
    evaluated: Option<&Evaluated>,
    symbols: &Symbols,
    dsect: usize,
    labels: &[Label],
) -> WorkedOut {
    let agreed =
        evaluated.map(|evaluated| evaluated.value).filter(|&value| equate.printed.shows(value));
    let value = agreed.or(equate.printed.value());
    let Some(operand) = &equate.operand else {
        let form = equate.operand_text.is_none().then_some(Form::Binary(Length(1)));
        return WorkedOut { value, form, length: None };
    };
    let form = evaluated.map(|evaluated| match &operand.value {
        Expression::Literal(_, Notation::Binary(width)) => Form::Binary(*width),
        Expression::Literal(_, Notation::Hex(width)) => Form::Hex(*width),
        Expression::Literal(_, Notation::Decimal) => Form::Decimal,
        Expression::Literal(_, Notation::Character) => Form::Character,
        Expression::Binary(..) if is_negative_number(equate) => Form::Decimal,
        _ if evaluated.places == 1 => {
            Form::Address(labels[home(equate, symbols).unwrap_or(dsect)].clone())
        }
        _ if evaluated.uses_places => Form::Distance,
        Expression::Symbol(label) if symbols[label].is_equate => Form::Alias(label.clone()),
        _ => Form::Other,
    });
    let length = match &operand.length {
        Some(length) => length
            .evaluate(&At { symbols, location: Offset(0) })
            .ok()
            .map(|length| Length(length.value.0)),
        None => leading_symbol(equate, symbols).and_then(|symbol| symbol.length),
    };
    WorkedOut { value, form, length }
}

fn is_negative_number(equate: &EquateRow<'_>) -> bool {
    equate.operand_text.is_some_and(|text| text.parse::<i32>().is_ok())
}

fn judge(
    source: &Source,
    equate: &EquateRow<'_>,
    label: &Label,
    result: Option<Result<Evaluated, Failure>>,
    position: Position,
    findings: &mut Findings,
) {
    let Some(text) = equate.operand_text else { return };
    let span = source.span(text);
    let differs = |problem: String| {
        Diagnostic::new(
            Code::OperandDiffers,
            format!("the operand of {label} does not give its listed value"),
        )
        .at(span, problem)
        .at(
            source.span(equate.printed_text),
            match equate.printed.value() {
                Some(value) => format!("the row lists {value}"),
                None => "the row lists no value".to_owned(),
            },
        )
    };
    let unchecked = |cause: String| {
        let outcome = match equate.printed {
            Printed::Label => "and the page lists no value, so it is left out",
            _ => "so its listed value was not checked",
        };
        Diagnostic::new(Code::NotChecked, format!("{label} {cause}, {outcome}"))
            .at(span, "this cannot be evaluated")
            .about([label])
            .help("compare the value with the page that defines the rest, and accept the warning")
    };
    match result {
        Some(Ok(Evaluated { value, .. })) if equate.printed.shows(value) => {
            if equate.printed.value().is_some_and(|printed| printed != value) {
                findings.plain.push(
                    Diagnostic::new(Code::ValueCutShort, format!("the row of {label} shows only the low part of {value}"))
                        .at(source.span(equate.printed_text), "the low part")
                        .at(span, "the operand's value is used")
                        .about([label])
                        .help("nothing on the page confirms the other bytes; check them, and accept the warning"),
                );
            }
        }
        Some(Ok(_)) if text.contains("  ") || text.contains("' ") || text.contains(" '") => {
            findings.plain.push(unchecked(
                "has blanks in its operand that may have been squeezed".to_owned(),
            ));
        }
        Some(Ok(Evaluated { value, .. })) => {
            findings.conflict(
                differs(format!("this is {value}")),
                label,
                Some((View::Operand, position, Fix::Value(value))),
            );
        }
        Some(Err(Failure::Overflow)) => {
            findings.conflict(differs("this overflows 32 bits".to_owned()), label, None)
        }
        Some(Err(Failure::Unknown(symbol))) => findings
            .plain
            .push(unchecked(format!("uses {symbol}, which this page does not define"))),
        None if ["X'", "B'"].iter().any(|prefix| text.starts_with(prefix))
            || text.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            findings.conflict(differs("this is no 32-bit number".to_owned()), label, None);
        }
        None => findings.plain.push(unchecked("has an operand that cannot be read".to_owned())),
    }
}

impl Scope for At<'_> {
    fn location(&self) -> Evaluated {
        Evaluated::place(Value(self.location.0))
    }

    fn value(&self, symbol: &Label) -> Option<Evaluated> {
        self.symbols.get(symbol).map(|symbol| symbol.value)
    }

    fn length(&self, symbol: &Label) -> Option<Length> {
        self.symbols.get(symbol)?.length
    }
}
