//! One `[symbol.LABEL]` table, and how it is held against the page.

use dsect_ir::{
    About, ByteOrder, Code, CodePage, Correction, Diagnostic, FieldId, Label, Name, Reading, Span,
    View,
};
use serde::Deserialize;

use super::measures::Measuring;
use crate::keys::Located;

#[derive(Debug, Default)]
pub(super) struct Encoding {
    pub(super) byte_order: Key<ByteOrder>,
    pub(super) code_page: Key<CodePage>,
}

pub(super) type Key<T> = Option<Located<T>>;

/// A `[symbol.LABEL]` table.
#[derive(Debug)]
pub(super) struct SymbolCorrection {
    pub(super) label: Label,
    pub(super) span: Span,
    pub(super) reason: String,
    /// Whether it is in `set.toml`, for every page that has the label. Some of those may agree with it.
    pub(super) is_shared: bool,
    pub(super) points_to: Key<Label>,
    pub(super) eye_catcher: Key<String>,
    pub(super) length_from: Key<Label>,
    pub(super) name: Key<Name>,
    pub(super) rename: Key<Name>,
    pub(super) believe: Key<View>,
    /// A new title or comment, and the listed one.
    pub(super) text: Option<(Located<String>, Located<String>)>,
    pub(super) encoding: Encoding,
    pub(super) field_type: Key<Reading>,
    pub(super) measuring: Measuring,
    pub(super) listed_type: Key<String>,
    pub(super) listed: Key<i64>,
    pub(super) reserved: Key<u64>,
    pub(super) value: Key<i64>,
    pub(super) kind: Key<Kind>,
    pub(super) of: Key<Label>,
    pub(super) byte: Key<u32>,
    pub(super) mask: Key<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Kind {
    Flag,
    Mask,
    Value,
    Choice,
    Code,
    Constant,
}

/// What an entry is about, in the order in which entries apply: the narrower one wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    Block,
    Group(FieldId),
    Field(FieldId),
    Equate(usize),
}

impl SymbolCorrection {
    /// The keys that mean the same for every kind of symbol.
    pub(super) fn describe(&self, about: &mut About) -> Result<(), Diagnostic> {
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
        about.name = self.name.as_ref().map(|name| name.value.clone()).or(about.name.take());
        about.rename = self.rename.as_ref().map(|name| name.value.clone()).or(about.rename.take());
        for (verb, name) in [("Renamed", &self.rename), ("Also named", &self.name)] {
            name.iter().for_each(|name| self.note(about, format!("{verb} {}.", name.value)));
        }
        Ok(())
    }

    /// Records a change. One entry leaves one correction, so that its reason stands once.
    pub(super) fn note(&self, about: &mut About, change: String) {
        match about.corrections.last_mut().filter(|last| last.reason == self.reason) {
            Some(last) => last.change = format!("{} {change}", last.change),
            None => about.corrections.push(Correction { change, reason: self.reason.clone() }),
        }
    }

    /// Checks that the page still says what the entry was written against.
    pub(super) fn hold_against<T: PartialEq>(
        &self,
        about: &About,
        on_page: &T,
        listed: &T,
        corrected: Option<&T>,
        span: Span,
        show: impl Fn(&T) -> String,
    ) -> Result<(), Diagnostic> {
        let stale = if Some(on_page) == corrected {
            if self.is_shared {
                return Ok(());
            }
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

    pub(super) fn now_agrees(&self) -> Diagnostic {
        Diagnostic::new(
            Code::PageNowAgrees,
            format!("the page now agrees with this correction of {}", self.label),
        )
        .help("remove the correction")
    }

    pub(super) fn refuse<'a>(
        &self,
        keys: impl IntoIterator<Item = &'a Option<Span>>,
        what: &str,
    ) -> Result<(), Diagnostic> {
        let misplaced = keys.into_iter().find_map(|span| *span);
        misplaced.map_or(Ok(()), |span| {
            Err(self.does_not_apply(span, format!("it is {what}, and this key is not for one")))
        })
    }

    pub(super) fn does_not_apply(&self, span: Span, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::DoesNotApply, format!("this correction does not fit {}", self.label))
            .at(span, cause)
            .help("mend the entry; if it fitted an earlier release, the page has changed")
    }
}

pub(super) fn span<T>(key: &Key<T>) -> Option<Span> {
    key.as_ref().map(|key| key.span)
}
