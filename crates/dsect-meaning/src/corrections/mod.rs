//! Corrections: what a page gets wrong or cannot say. `docs/corrections.md` gives the format.

mod arrays;
mod entry;
mod equates;
mod fields;
mod file;
mod formula;
mod measures;
mod records;
pub(crate) mod undo;

use dsect_ir::{Block, Code, Diagnostic, Label, Page, Shape, Verdict, unknown_label};

use self::entry::{Encoding, Subject, SymbolCorrection, span};
use crate::keys::Located;

/// A corrections file, or the entries of `set.toml`.
#[derive(Debug, Default)]
pub struct Corrections {
    /// What the top of the file sets for every DSECT, and why.
    defaults: Option<(Encoding, String)>,
    entries: Vec<SymbolCorrection>,
    arrays: Vec<arrays::Declaration>,
    records: Vec<records::Record>,
    parts: Vec<records::Locator>,
    /// The warnings that it accepts.
    pub acceptances: Vec<Acceptance>,
}

/// The acceptance of a kind of warning.
#[derive(Clone, Debug)]
pub struct Acceptance {
    /// The kind.
    pub code: Located<Code>,
    /// The symbol that it is limited to.
    pub symbol: Option<Label>,
    /// Why.
    pub reason: String,
}

impl Corrections {
    /// Which view to believe where the page disagrees with itself.
    pub fn verdicts(&self) -> Vec<Verdict> {
        let verdict = |entry: &SymbolCorrection| {
            let Located { value: view, span } = entry.believe.clone()?;
            Some(Verdict { subject: entry.label.clone(), view, span })
        };
        self.entries.iter().filter_map(verdict).collect()
    }

    /// The label of each entry.
    pub fn labels(&self) -> impl Iterator<Item = Located<&Label>> {
        self.entries.iter().map(|entry| Located { value: &entry.label, span: entry.span })
    }

    /// The DSECTs and groups that its entries point to.
    pub fn targets(&self) -> impl Iterator<Item = &Located<Label>> {
        self.entries
            .iter()
            .filter_map(|entry| entry.points_to.as_ref())
            .chain(self.parts.iter().map(|part| &part.dsect))
    }

    /// Corrects a page, after the entries of its set, and works out its meaning again. Returns the
    /// entries that do not fit it.
    pub fn apply(&self, shared: &Self, page: &mut Page) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        let mut placed: Vec<Vec<(Subject, &SymbolCorrection)>> =
            vec![Vec::new(); page.blocks.len()];
        for entry in shared.entries.iter().chain(&self.entries) {
            match page
                .blocks
                .iter()
                .enumerate()
                .find_map(|(index, block)| Some((index, subject(block, &entry.label)?)))
            {
                Some((index, subject)) => placed[index].push((subject, entry)),
                None if entry.is_shared => {}
                // The cross-check has ruled on this label, and left it out.
                None if entry.believe.is_some() => {
                    entry.note(&mut page.blocks[0].about, format!("{} is left out.", entry.label))
                }
                None => faults.push(unknown_label(
                    &entry.label,
                    entry.span,
                    page.symbols().map(|(label, _)| label),
                )),
            }
        }
        for (block, entries) in page.blocks.iter_mut().zip(&mut placed) {
            if let Some((encoding, reason)) = &self.defaults {
                fields::encode_block(block, encoding, reason);
            }
            entries.sort_by_key(|&(subject, _)| subject);
            for &(subject, entry) in entries.iter() {
                faults.extend(apply_entry(entry, block, subject).err());
            }
            for &(subject, entry) in entries.iter() {
                faults.extend(fields::size_marker(block, subject, entry).err());
            }
            equates::settle_meaning(block, page.source, entries, &mut faults);
        }
        faults.extend(self.arrays.iter().filter_map(|array| array.apply(page).err()));
        faults.extend(self.records.iter().filter_map(|record| record.apply(page).err()));
        faults.extend(self.parts.iter().filter_map(|part| part.apply(page).err()));
        faults
    }
}

fn subject(block: &Block, label: &Label) -> Option<Subject> {
    if block.label == *label {
        return Some(Subject::Block);
    }
    match block.field_named(label) {
        Some(id) if matches!(block[id].shape, Shape::Group(_)) => Some(Subject::Group(id)),
        Some(id) => Some(Subject::Field(id)),
        None => block.equates.iter().position(|equate| equate.label == *label).map(Subject::Equate),
    }
}

fn apply_entry(
    entry: &SymbolCorrection,
    block: &mut Block,
    subject: Subject,
) -> Result<(), Diagnostic> {
    let Encoding { byte_order, code_page } = &entry.encoding;
    let for_storage = [span(byte_order), span(code_page)];
    let for_field = [
        span(&entry.field_type),
        span(&entry.listed_type),
        span(&entry.reserved),
        entry.measuring.span(),
        span(&entry.points_to),
        span(&entry.eye_catcher),
    ];
    let for_equate = [span(&entry.value), span(&entry.kind), span(&entry.of), span(&entry.mask)];
    let about = match subject {
        Subject::Block => {
            entry.refuse(
                for_field
                    .iter()
                    .chain(&for_equate)
                    .chain(&[span(&entry.listed), span(&entry.byte)]),
                "a DSECT",
            )?;
            fields::encode_block(block, &entry.encoding, &entry.reason);
            &mut block.about
        }
        Subject::Group(id) | Subject::Field(id) => {
            entry.refuse(&for_equate, "a field")?;
            fields::correct(block, id, entry)?;
            &mut block.fields[id.0].about
        }
        Subject::Equate(index) => {
            entry.refuse(for_storage.iter().chain(&for_field), "an equate")?;
            equates::correct_value(&mut block.equates[index], entry)?;
            &mut block.equates[index].about
        }
    };
    entry.describe(about)
}
