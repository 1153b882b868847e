//! `[record.DSECT]`, `[part.DSECT]` and `length-from`: how a DSECT lies in a file of records.
//!
//! Their labels may belong to other pages, so `dsect_ir::outline` checks them once the set is whole.

use dsect_ir::{
    Block, Code, Condition, Correction, Diagnostic, FieldId, Formula, Label, Origin, Page, Part,
    Wanted, unknown_label,
};
use serde::Deserialize;

use super::entry::Key;
use super::formula::Written;
use crate::keys::{Keys, Located};

type When = Vec<(Located<Label>, Wanted)>;

/// A `[record.DSECT]` table.
#[derive(Debug)]
pub(super) struct Record {
    pub(super) dsect: Located<Label>,
    pub(super) when: When,
    pub(super) reason: String,
}

/// A `[part.DSECT]` table.
#[derive(Debug)]
pub(super) struct Locator {
    pub(super) dsect: Located<Label>,
    at: Key<Label>,
    offset: Key<Written>,
    length: Key<Written>,
    count: Key<Written>,
    end: Key<Written>,
    from: Key<Start>,
    when: When,
    reason: String,
}

#[derive(Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Start {
    Record,
    Parent,
}

/// A field that holds one binary number.
pub(super) fn number(
    block: &Block,
    Located { value: label, span }: &Located<Label>,
) -> Result<FieldId, Diagnostic> {
    let labels = block.fields.iter().filter_map(|field| field.label.as_ref());
    let id = block.field_named(label).ok_or_else(|| Diagnostic {
        message: format!("{} has no field {label}", block.label),
        ..unknown_label(label, *span, labels)
    })?;
    if block[id].is_one_integer() {
        return Ok(id);
    }
    Err(Diagnostic::new(Code::DoesNotApply, format!("this correction does not fit {label}"))
        .at(*span, "it is not read as one number of up to 8 bytes: give its `type` too"))
}

/// The same formula, with the fields of `block` by their position.
fn bound(formula: &Formula, block: &Block) -> Formula {
    match formula {
        Formula::Label(label) => {
            block.field_named(label).map_or_else(|| formula.clone(), Formula::Field)
        }
        Formula::Operation { operator, operands } => Formula::Operation {
            operator: *operator,
            operands: Box::new(operands.each_ref().map(|operand| bound(operand, block))),
        },
        _ => formula.clone(),
    }
}

fn conditions(when: &When, block: &Block) -> Vec<Condition> {
    let condition = |(label, value): &(Located<Label>, Wanted)| Condition {
        field: bound(&Formula::Label(label.value.clone()), block),
        value: value.clone(),
        origin: Origin(label.span),
    };
    when.iter().map(condition).collect()
}

impl Record {
    pub(super) fn apply(&self, page: &mut Page) -> Result<(), Diagnostic> {
        let Located { value: label, span } = &self.dsect;
        let Some(block) = page.blocks.iter_mut().find(|block| block.label == *label) else {
            return Err(unknown_label(label, *span, page.blocks.iter().map(|block| &block.label)));
        };
        block.when = Some(conditions(&self.when, block));
        block
            .about
            .corrections
            .push(Correction { change: "Maps records.".to_owned(), reason: self.reason.clone() });
        Ok(())
    }
}

impl Locator {
    pub(super) fn take(
        dsect: Label,
        keys: &mut Keys<'_, '_>,
        reason: Option<String>,
    ) -> Option<Self> {
        let [has_at, has_offset, has_count, has_end] =
            ["at", "offset", "count", "end"].map(|key| keys.has(key));
        let fault = match (has_at, has_offset) {
            (false, false) => Some("`offset` is missing"),
            (true, true) => Some("a part has `offset` or `at`, and not both"),
            _ => (has_count && has_end).then_some("a part has `count` or `end`, and not both"),
        };
        if let Some(fault) = fault {
            let help = "`offset` or `at` says where the first entry lies, and `count` or `end` how many there are";
            keys.fault(
                Diagnostic::new(Code::InvalidFile, fault).at(keys.span, "from here").help(help),
            );
        }
        let locator = Self {
            dsect: Located { value: dsect, span: keys.span },
            offset: keys.take("offset"),
            at: keys.take("at"),
            length: keys.take("length"),
            count: keys.take("count"),
            end: keys.take("end"),
            from: keys.take("from"),
            when: keys.pairs("when"),
            reason: reason?,
        };
        Some(locator)
            .filter(|locator| fault.is_none() && (locator.at.is_some() || locator.offset.is_some()))
    }

    /// The DSECT that has the first of its labels that is not the part's own, and that label's field.
    fn host(&self, page: &Page) -> Result<(usize, Option<FieldId>), Diagnostic> {
        let formulas = [&self.offset, &self.count, &self.end, &self.length].into_iter().flatten();
        let labels = formulas.flat_map(|key| {
            key.value.0.terms().into_iter().filter_map(|term| match term {
                Formula::Label(label) => Some(Located { value: label, span: key.span }),
                _ => None,
            })
        });
        let at = self.at.iter().map(|at| Located { value: &at.value, span: at.span });
        let named: Vec<_> = if self.at.is_some() { at.collect() } else { labels.collect() };
        let others =
            || page.blocks.iter().enumerate().filter(|(_, block)| block.label != self.dsect.value);
        let place = |label: &Label| {
            others().find_map(|(index, block)| Some((index, Some(block.field_named(label)?))))
        };
        let is_known = |label: &Label| page.symbols().any(|(known, _)| known == label);
        if let Some(found) = named.iter().find_map(|label| place(label.value)) {
            return Ok(found);
        }
        if let Some(label) = named.iter().find(|label| !is_known(label.value)) {
            return Err(unknown_label(
                label.value,
                label.span,
                page.symbols().map(|(label, _)| label),
            ));
        }
        let mut records =
            others().filter(|(_, block)| block.when.is_some() || block.monitor.is_some());
        let lone =
            records.next().filter(|_| records.next().is_none()).map(|(index, _)| (index, None));
        place(&self.dsect.value).or(lone).filter(|_| self.at.is_none()).ok_or_else(|| {
            Diagnostic::new(
                Code::DoesNotApply,
                format!("this correction does not fit {}", self.dsect.value),
            )
            .at(self.dsect.span, "it names no field of a parent")
            .help("give `at` or `offset` a field of the record or part that it lies in")
        })
    }

    pub(super) fn apply(&self, page: &mut Page) -> Result<(), Diagnostic> {
        let (index, anchor) = self.host(page)?;
        let block = &mut page.blocks[index];
        let formula = |key: &Key<Written>| key.as_ref().map(|key| bound(&key.value.0, block));
        let part = Part {
            dsect: self.dsect.value.clone(),
            offset: formula(&self.offset),
            at: anchor.filter(|_| self.at.is_some()),
            length: formula(&self.length),
            count: formula(&self.count),
            end: formula(&self.end),
            from_parent: self.from.as_ref().is_some_and(|from| from.value == Start::Parent),
            when: conditions(&self.when, block),
            origin: Origin(self.dsect.span),
        };
        let about = anchor.map_or(&mut block.about, |id| &mut block.fields[id.0].about);
        about.corrections.push(Correction {
            change: format!("Locates {}.", part.dsect),
            reason: self.reason.clone(),
        });
        block.parts.push(part);
        Ok(())
    }
}
