//! Corrections: what a page gets wrong or cannot say. `docs/corrections.md` gives the format.

mod arrays;
mod equates;
mod fields;
mod file;
pub(crate) mod undo;

use dsect_ir::{
    About, Block, ByteOrder, Code, CodePage, Correction, Diagnostic, FieldId, Label, Name, Page,
    Reading, Shape, Span, Verdict, View, unknown_label,
};
use serde::Deserialize;

use crate::keys::Located;

/// A corrections file.
#[derive(Debug, Default)]
pub struct Corrections {
    /// What the top of the file sets for every DSECT, and why.
    defaults: Option<(Encoding, String)>,
    entries: Vec<Entry>,
    arrays: Vec<arrays::Declaration>,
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

#[derive(Debug, Default)]
struct Encoding {
    byte_order: Key<ByteOrder>,
    code_page: Key<CodePage>,
}

type Key<T> = Option<Located<T>>;

/// A `[symbol.LABEL]` table.
#[derive(Debug)]
struct Entry {
    label: Label,
    span: Span,
    reason: String,
    name: Key<Name>,
    rename: Key<Name>,
    believe: Key<View>,
    /// A new title or comment, and the listed one.
    text: Option<(Located<String>, Located<String>)>,
    encoding: Encoding,
    field_type: Key<Reading>,
    listed_type: Key<String>,
    listed: Key<i64>,
    reserved: Key<u64>,
    value: Key<i64>,
    kind: Key<Kind>,
    of: Key<Label>,
    byte: Key<u32>,
    mask: Key<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Flag,
    Mask,
    Value,
    Choice,
    Code,
    Constant,
}

/// What an entry is about, in the order in which entries apply: the narrower one wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Block,
    Group(FieldId),
    Field(FieldId),
    Equate(usize),
}

impl Corrections {
    /// Which view to believe where the page disagrees with itself.
    pub fn verdicts(&self) -> Vec<Verdict> {
        let verdict = |entry: &Entry| {
            let Located { value: view, span } = entry.believe.clone()?;
            Some(Verdict { subject: entry.label.clone(), view, span })
        };
        self.entries.iter().filter_map(verdict).collect()
    }

    /// Corrects a page, and works out its meaning again. Returns the entries that do not fit it.
    pub fn apply(&self, page: &mut Page) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        let mut placed: Vec<Vec<(Subject, &Entry)>> = vec![Vec::new(); page.blocks.len()];
        for entry in &self.entries {
            match page
                .blocks
                .iter()
                .enumerate()
                .find_map(|(index, block)| Some((index, subject(block, &entry.label)?)))
            {
                Some((index, subject)) => placed[index].push((subject, entry)),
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
                faults.extend(entry.apply(block, subject).err());
            }
            equates::settle_meaning(block, entries, &mut faults);
        }
        faults.extend(self.arrays.iter().filter_map(|array| array.apply(page).err()));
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

impl Entry {
    fn apply(&self, block: &mut Block, subject: Subject) -> Result<(), Diagnostic> {
        let Encoding { byte_order, code_page } = &self.encoding;
        let for_storage = [span(byte_order), span(code_page)];
        let for_field = [span(&self.field_type), span(&self.listed_type), span(&self.reserved)];
        let for_equate = [span(&self.value), span(&self.kind), span(&self.of), span(&self.mask)];
        let about = match subject {
            Subject::Block => {
                self.refuse(
                    for_field
                        .iter()
                        .chain(&for_equate)
                        .chain(&[span(&self.listed), span(&self.byte)]),
                    "a DSECT",
                )?;
                fields::encode_block(block, &self.encoding, &self.reason);
                &mut block.about
            }
            Subject::Group(id) | Subject::Field(id) => {
                self.refuse(&for_equate, "a field")?;
                fields::correct(block, id, self)?;
                &mut block.fields[id.0].about
            }
            Subject::Equate(index) => {
                self.refuse(for_storage.iter().chain(&for_field), "an equate")?;
                equates::correct_value(&mut block.equates[index], self)?;
                &mut block.equates[index].about
            }
        };
        self.describe(about)
    }

    /// The keys that mean the same for every kind of symbol.
    fn describe(&self, about: &mut About) -> Result<(), Diagnostic> {
        if let Some((new, listed)) = &self.text {
            self.hold_against(
                about,
                &about.comment,
                &listed.value,
                Some(&new.value),
                listed.span,
                |text| format!("{text:?}"),
            )?;
            about.comment.clone_from(&new.value);
            self.note(about, format!("Corrected from \"{}\".", listed.value));
        }
        if let Some(view) = &self.believe {
            self.note(
                about,
                format!("The page disagrees with itself here, and its {} is believed.", view.value),
            );
        }
        about.name = self.name.as_ref().map(|name| name.value.clone());
        about.rename = self.rename.as_ref().map(|name| name.value.clone());
        for (verb, name) in [("Renamed", &self.rename), ("Also named", &self.name)] {
            name.iter().for_each(|name| self.note(about, format!("{verb} {}.", name.value)));
        }
        Ok(())
    }

    /// Records a change. One entry leaves one correction, so that its reason stands once.
    fn note(&self, about: &mut About, change: String) {
        match about.corrections.last_mut().filter(|last| last.reason == self.reason) {
            Some(last) => last.change = format!("{} {change}", last.change),
            None => about.corrections.push(Correction { change, reason: self.reason.clone() }),
        }
    }

    /// Checks that the page still says what the entry was written against.
    fn hold_against<T: PartialEq>(
        &self,
        about: &About,
        on_page: &T,
        listed: &T,
        corrected: Option<&T>,
        span: Span,
        show: impl Fn(&T) -> String,
    ) -> Result<(), Diagnostic> {
        let stale = if Some(on_page) == corrected {
            self.now_agrees()
        } else if on_page == listed {
            return Ok(());
        } else {
            Diagnostic::new(Code::PageChanged, format!("the page has changed: this correction of {} is stale", self.label))
                .help("the page does not agree with the correction either; decide which is right, and update or remove the entry")
        };
        Err(stale
            .at(span, format!("written against {}", show(listed)))
            .at(about.origin.0, format!("the page has {}", show(on_page))))
    }

    fn now_agrees(&self) -> Diagnostic {
        Diagnostic::new(
            Code::PageNowAgrees,
            format!("the page now agrees with this correction of {}", self.label),
        )
        .help("remove the correction")
    }

    fn refuse<'a>(
        &self,
        keys: impl IntoIterator<Item = &'a Option<Span>>,
        what: &str,
    ) -> Result<(), Diagnostic> {
        let misplaced = keys.into_iter().find_map(|span| *span);
        misplaced.map_or(Ok(()), |span| {
            Err(self.does_not_apply(span, format!("it is {what}, and this key is not for one")))
        })
    }

    fn does_not_apply(&self, span: Span, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::DoesNotApply, format!("this correction does not fit {}", self.label))
            .at(span, cause)
            .help("mend the entry; if it fitted an earlier release, the page has changed")
    }
}

fn span<T>(key: &Key<T>) -> Option<Span> {
    key.as_ref().map(|key| key.span)
}
