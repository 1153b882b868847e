//! Finds the bit rows and equate rows in the text between field rows.

use dsect_hlasm::expression::{Expression, Notation, Operand};
use dsect_ir::{Code, Diagnostic, Label, Value};
use nom::Parser;
use nom::combinator::consumed;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, EquateRow, Evidence, FieldRow, Head, ListedRow, Printed, WorkedOut, grammar};
use crate::frame::Style;
use crate::words::{after, before, from, hex, number, whole, word};

/// IBM's formatter breaks a word that is longer than the comment column.
const COMMENT_WIDTH: usize = 33;

/// The text after one field row.
struct Gap<'g, 'a> {
    context: &'g Context<'g, 'a>,
    field: &'g FieldRow<'a>,
    structure: &'g FieldRow<'a>,
    /// The labels of the table's fields.
    fields: &'g FxHashSet<&'g Label>,
}

/// All the rows of `text`, in order.
pub(super) fn interleave<'a>(
    context: &Context<'_, 'a>,
    text: &'a str,
    fields: Vec<FieldRow<'a>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<ListedRow<'a>> {
    let labels: FxHashSet<&Label> =
        fields.iter().filter_map(|field| field.head.label.as_ref()).collect();
    let mut candidates = Vec::new();
    let mut structure = &fields[0];
    for (index, field) in fields.iter().enumerate() {
        if field.listed_type.is_none() {
            structure = field;
        }
        let end = fields.get(index + 1).map_or(text, |next| before(text, next.head.text));
        let gap = Gap { context, field, structure, fields: &labels };
        let first = candidates.len();
        gap.search(after(end, field.head.text), diagnostics, |evidence, row| {
            candidates.push((index, evidence, row))
        });
        candidates[first..].reverse();
    }

    // A comment may quote a row. Of several candidates with one label, the surest is the row.
    if candidates.iter().any(|(_, evidence, _)| *evidence != Evidence::Certain) {
        let mut surest: FxHashMap<Label, Evidence> = FxHashMap::default();
        for (label, evidence) in candidates
            .iter()
            .filter_map(|(_, evidence, row)| Some((row.head.label.clone()?, *evidence)))
        {
            surest.entry(label).and_modify(|best| *best = evidence.max(*best)).or_insert(evidence);
        }
        candidates.retain(|(_, evidence, row)| {
            let is_surest = |label| !labels.contains(label) && surest[label] == *evidence;
            // In the value column it is a row all the same, and the label is defined twice.
            *evidence == Evidence::Certain
                || context.in_value_column(row.printed_text)
                || row.head.label.as_ref().is_none_or(is_surest)
        });
    }

    let mut rows = Vec::with_capacity(fields.len() + candidates.len());
    let mut candidates = candidates.into_iter().peekable();
    for (index, field) in fields.into_iter().enumerate() {
        rows.push(ListedRow::Field(field));
        while let Some((_, _, equate)) = candidates.next_if(|(follows, ..)| *follows == index) {
            rows.push(ListedRow::Equate(equate));
        }
    }
    rows
}

/// Whether a word is spelled as labels are, rather than as English is.
pub(super) fn looks_like_label(label: &Label) -> bool {
    let text = label.as_str();
    !text.bytes().skip(1).all(|byte| byte.is_ascii_lowercase()) || (text.len() == 1 && text != "a")
}

impl<'a> Gap<'_, 'a> {
    /// Goes from right to left, so that no row can take the start of the next for its operand.
    fn search(
        &self,
        mut text: &'a str,
        diagnostics: &mut Vec<Diagnostic>,
        mut found: impl FnMut(Evidence, EquateRow<'a>),
    ) {
        for first in text.split_ascii_whitespace().rev() {
            let Some((row, repeats_label)) = self.candidate(from(text, first), first) else {
                continue;
            };
            let is_last = after(text, row.head.text).trim_ascii().is_empty();
            match self.weigh(&row, repeats_label, is_last) {
                Some(evidence) => {
                    text = before(text, first);
                    found(evidence, row);
                }
                None => diagnostics.extend(self.doubt(&row)),
            }
        }
    }

    /// The row that starts at `first`, and whether it repeats its label after the operand.
    fn candidate(&self, input: &'a str, first: &'a str) -> Option<(EquateRow<'a>, bool)> {
        // A label in the value column may be cut short, or padded with zeros as a value would be.
        let previous = self.field.head.label_text;
        let is_previous = first.trim_start_matches('0') == previous
            || (first.len() >= 8 && previous.starts_with(first));
        let (rest, (printed_text, printed)) = match first.len() {
            4 | 8 => consumed(grammar::printed).parse(input).ok(),
            _ => None,
        }
        .or_else(|| is_previous.then(|| (after(input, first), (first, Printed::Label))))?;
        let (mut rest, (label_text, label)) = whole(grammar::label).parse(rest).ok()?;

        let (mut operand, mut operand_text, mut repeats_label) = (None, None, false);
        if self.context.style == Style::ControlBlock && label.is_some() {
            let (start, ()) = grammar::length_attribute(rest).ok()?;
            (operand, operand_text) = self.operand(start.trim_ascii_start());
            rest = operand_text.map_or(rest, |text| after(input, text));
            if let Some((after_repeat, _)) = word(rest).ok().filter(|(_, next)| *next == label_text)
            {
                (rest, repeats_label) = (after_repeat, true);
            }
        }
        let head = Head { text: before(input, rest), label, label_text, comment: &rest[..0] };
        let worked_out = WorkedOut::default();
        Some((
            EquateRow { head, printed, printed_text, operand_text, operand, worked_out },
            repeats_label,
        ))
    }

    fn operand(&self, input: &'a str) -> (Option<Operand>, Option<&'a str>) {
        let Ok((mut rest, first)) = word(input) else { return (None, None) };
        let mut parsed = Operand::parse(input);
        let (mut joined, mut piece) = (String::new(), first);
        while let Some((later, next)) = word(rest).ok().filter(|_| piece.len() == COMMENT_WIDTH) {
            if parsed.as_ref().is_some_and(|(operand, _)| self.knows_all(&operand.value)) {
                break;
            }
            joined = if joined.is_empty() { [piece, next].concat() } else { joined + next };
            if let Some((operand, _)) = Operand::parse(&joined) {
                parsed = Some((operand, before(input, later)));
            }
            (rest, piece) = (later, next);
        }
        match parsed {
            Some((operand, text)) => (Some(operand), Some(text)),
            None => (None, Some(first)),
        }
    }

    fn knows(&self, label: &Label) -> bool {
        self.fields.contains(label)
            || self.context.xref.is_some_and(|xref| xref.get(label).is_some())
    }

    fn knows_all(&self, expression: &Expression) -> bool {
        expression.terms().into_iter().all(|term| match term {
            Expression::Symbol(label) | Expression::LengthOf(label) => self.knows(label),
            _ => true,
        })
    }

    fn weigh(&self, row: &EquateRow<'_>, repeats_label: bool, is_last: bool) -> Option<Evidence> {
        let context = self.context;
        let is_placed = context.can_start_row(row.printed_text);
        let Some(label) = &row.head.label else {
            let is_row = match row.printed {
                Printed::Picture(_) => true,
                Printed::Word(value) => is_last || value == Value(0),
                Printed::Label => false,
            };
            return (is_row && is_placed).then_some(Evidence::Certain);
        };
        let entry = context.xref.and_then(|xref| xref.get(label));
        let is_label = entry.is_some() || looks_like_label(label);
        let expression = row.operand.as_ref().map(|operand| &operand.value);
        let is_proven = match (expression, row.printed) {
            (Some(Expression::Literal(_, Notation::Hex(width))), Printed::Label) => width.0 > 1,
            (_, Printed::Label) => false,
            (Some(Expression::Literal(value, _)), printed) => printed.shows(*value),
            _ => false,
        };
        if is_proven && is_placed && is_label {
            return Some(Evidence::Certain);
        }
        if let Some(entry) = entry {
            let Some(listed) = entry.value else {
                return context.in_value_column(row.printed_text).then_some(Evidence::Likely);
            };
            let is_same = match row.printed.value() {
                Some(value) => number(listed, 16).is_some_and(|listed| listed.value == value.0),
                None if hex(listed).is_ok() => return None,
                None => true,
            };
            let is_confirmed = is_same && entry.displacement.value == self.field.hex.value;
            let is_sure =
                is_confirmed && is_placed && expression.is_none_or(|value| self.knows_all(value));
            return Some(if is_sure { Evidence::Confirmed } else { Evidence::Likely });
        }
        let is_row = match row.printed {
            Printed::Label => repeats_label && expression.is_some(),
            _ if context.in_value_column(row.printed_text) || repeats_label => true,
            Printed::Picture(_) if context.style == Style::Monitor => {
                self.is_kin(label) || row.printed_text.contains('.')
            }
            _ => self.has_assembler_operand(row) || (self.is_kin(label) && is_bare_term(row)),
        };
        (is_row && is_placed && is_label).then_some(Evidence::Likely)
    }

    /// Whether the operand is something that no comment would say at this place.
    fn has_assembler_operand(&self, row: &EquateRow<'_>) -> bool {
        let Some(operand) = &row.operand else {
            return row
                .operand_text
                .is_some_and(|text| text.get(1..2) == Some("'") || text.contains("*-"));
        };
        let location = Value(self.field.storage().end.0);
        match &operand.value {
            Expression::Literal(_, notation) => *notation != Notation::Decimal,
            Expression::Location => operand.length.is_some() || row.printed.shows(location),
            Expression::Symbol(symbol) => self.knows(symbol) || operand.length.is_some(),
            Expression::LengthOf(_) | Expression::LengthHere | Expression::Attribute(..) => true,
            // Not "I/O" or "NON-ZERO".
            binary => binary.terms().into_iter().any(|term| match term {
                Expression::Symbol(symbol) => self.knows(symbol) || self.is_kin(symbol),
                _ => true,
            }),
        }
    }

    /// Whether `label` starts as the DSECT's label or the field's does.
    fn is_kin(&self, label: &Label) -> bool {
        let shares_prefix = |row: &FieldRow<'_>| {
            row.head.label_text.get(..3).is_some_and(|prefix| label.starts_with(prefix))
        };
        shares_prefix(self.structure) || shares_prefix(self.field)
    }

    /// Text that is not taken for a row, and may be one.
    fn doubt(&self, row: &EquateRow<'_>) -> Option<Diagnostic> {
        let label = row.head.label.as_ref()?;
        let context = self.context;
        // Few comments have a picture and then a label, and fewer start a line with them.
        let has_picture =
            matches!(row.printed, Printed::Picture(_)) && row.printed_text.contains('.');
        let is_suspect = match context.xref {
            None => is_bare_term(row) || has_picture,
            Some(_) => {
                context.has_lines && (has_picture || context.in_value_column(row.printed_text))
            }
        };
        let is_doubtful = is_suspect
            && row.printed != Printed::Label
            && context.can_start_row(row.printed_text)
            && looks_like_label(label);
        is_doubtful.then(|| {
            Diagnostic::new(
                Code::DoubtfulRow,
                format!("text that may define {label} is read as a comment"),
            )
            .at(self.context.source.span(row.head.text), "this has the shape of an equate")
            .help("save the whole page again: its cross reference settles it")
        })
    }
}

/// Whether the operand is an expression with no word of English in it.
fn is_bare_term(row: &EquateRow<'_>) -> bool {
    row.operand.as_ref().is_some_and(|operand| {
        operand.value.terms().into_iter().all(|term| match term {
            Expression::Symbol(symbol) => looks_like_label(symbol),
            _ => true,
        })
    })
}
