//! Takes one listing through every stage: decode, parse, cross-check, correct, validate.

use std::collections::BTreeSet;
use std::path::Path;

use dsect_emit::Target;
use dsect_ir::{Code, CodePage, Diagnostic, Ground, Label, Page, Role, Warning};
use dsect_listing::Outcome;
use dsect_meaning::keys::Located;
use dsect_meaning::{Acceptance, Corrections};

use super::census::Fate;
use super::inputs::Input;
use super::loader::Loader;
use super::read::Reader;
use super::settings::Settings;
use super::shelf::Opened;
use crate::digest::{Digest, Stamps};
use crate::error::Error;
use crate::files::Files;
use crate::finding::Finding;

/// What the pages of one folder are loaded with.
pub(super) struct Context<'a> {
    pub(super) loader: Loader<'a>,
    pub(super) files: &'a Files,
    pub(super) reader: &'a Reader<'a>,
    pub(super) settings: &'a Settings,
    pub(super) targets: &'a BTreeSet<Target>,
}

pub(super) struct Loaded {
    /// If it is a member of a library.
    pub(super) fate: Option<Fate>,
    pub(super) page: Option<Page>,
    pub(super) stamps: Stamps,
    pub(super) opened: Vec<Opened>,
    pub(super) findings: Vec<Finding>,
    /// The DSECTs that its corrections point to.
    pub(super) targets: Vec<Located<Label>>,
    /// The entries that no longer fit, if the loader goes on past them.
    pub(super) stale: Vec<Finding>,
}

impl Context<'_> {
    pub(super) fn load(&self, input: &Input, toml: Option<&Path>) -> Result<Loaded, Error> {
        let Self { loader, files, reader, .. } = *self;
        let toml =
            toml.filter(|_| loader.applies_corrections).map(|path| files.toml(path)).transpose()?;
        let mut diagnostics = Vec::new();
        let corrections =
            toml.as_ref().map(|(file, text)| Corrections::parse(*file, text, &mut diagnostics));
        let verdicts = corrections.as_ref().map(Corrections::verdicts).unwrap_or_default();
        let mut read = reader.page(input, &verdicts)?;
        read.outcome.diagnostics.splice(0..0, diagnostics);

        let mut stamps = Stamps::default();
        if let Some(page) = &mut read.outcome.value {
            dsect_meaning::work_out_meaning(page);
            if loader.takes_stamps {
                stamps = Stamps {
                    listing: Digest::of_json(page),
                    members: read.opened.iter().map(|one| (one.name.clone(), one.digest)).collect(),
                    corrections: toml
                        .as_ref()
                        .map(|(_, text)| Digest::of(text))
                        .unwrap_or_default(),
                };
            }
        }
        self.correct(&mut read.outcome, corrections.as_ref());
        let fate = read.settle(input, files);

        let is_stale = |one: &Diagnostic| {
            loader.tolerates_stale
                && matches!(
                    one.code,
                    Code::UnknownLabel
                        | Code::PageNowAgrees
                        | Code::PageChanged
                        | Code::DoesNotApply
                )
        };
        let (stale, rest): (Vec<_>, Vec<_>) =
            read.outcome.diagnostics.into_iter().partition(is_stale);
        let [stale, findings] = [stale, rest].map(|some| {
            some.into_iter().map(|one| files.locate(one, read.page_text.as_ref())).collect()
        });
        let targets = corrections.iter().flat_map(Corrections::targets).cloned().collect();
        Ok(Loaded {
            fate,
            targets,
            opened: read.opened,
            // A copy has no spare room, and does not lie among the holes that reading has left.
            page: read.outcome.value.clone(),
            stamps,
            findings,
            stale,
        })
    }

    /// Applies the settings and the corrections, and checks the result.
    fn correct(&self, outcome: &mut Outcome<Page>, corrections: Option<&Corrections>) {
        let Outcome { value: Some(page), diagnostics, confirms_gaps } = outcome else { return };
        if let Some(code_page) = self.settings.code_page {
            page.blocks
                .iter_mut()
                .flat_map(|block| &mut block.fields)
                .filter(|field| field.code_page != CodePage::Ascii)
                .for_each(|field| field.code_page = code_page);
        }
        let none = Corrections::default();
        let shared = if self.loader.applies_corrections { &self.settings.shared } else { &none };
        if corrections.is_some() || shared.labels().next().is_some() {
            diagnostics.extend(corrections.unwrap_or(&none).apply(shared, page));
        }
        let is_open = |one: &Diagnostic| {
            (one.code != Code::Padding || !*confirms_gaps)
                && !(page.source && is_sign_of_misprint(one.code))
        };
        diagnostics.extend(dsect_ir::validate(page).into_iter().filter(is_open));
        // A label that is defined twice collides with itself.
        if !diagnostics.iter().any(|diagnostic| diagnostic.code == Code::DuplicateLabel) {
            diagnostics.extend(dsect_emit::check_page(page, self.targets));
        }
        record_warnings(
            page,
            diagnostics,
            &corrections.unwrap_or(&none).acceptances,
            &shared.acceptances,
        );
    }
}

/// On a page, these hint at a misprinted or missing row. Source is the layout itself.
fn is_sign_of_misprint(code: Code) -> bool {
    matches!(
        code,
        Code::BitDoesNotFit
            | Code::SharedBit
            | Code::Gap
            | Code::Padding
            | Code::Straddle
            | Code::WideBit
    )
}

/// Whether an earlier dsect may have drawn this warning from this very page. A corrections file that
/// accepts it must go on working.
fn may_be_outgrown(page: &Page, code: Code) -> bool {
    match code {
        Code::NotChecked | Code::ValueCutShort | Code::Padding => true,
        Code::SharedBit | Code::ReservedBit | Code::OutsideMask | Code::WideBit => {
            let mut equates = page.blocks.iter().flat_map(|block| &block.equates);
            equates.any(|equate| {
                matches!(
                    equate.ground,
                    Some(
                        Ground::Note
                            | Ground::Counting
                            | Ground::TwoReadings
                            | Ground::Sum
                            | Ground::MaskAndValues
                    )
                ) && !matches!(equate.role, Role::Value { .. } | Role::Mask { .. })
            })
        }
        _ => false,
    }
}

/// Keeps every warning in the IR, and leaves in `diagnostics` those that nobody has accepted.
fn record_warnings(
    page: &mut Page,
    diagnostics: &mut Vec<Diagnostic>,
    own: &[Acceptance],
    of_set: &[Acceptance],
) {
    let accepts = |acceptance: &Acceptance, warning: &Diagnostic| {
        acceptance.code.value == warning.code
            && acceptance.symbol.as_ref().is_none_or(|symbol| warning.subjects.contains(symbol))
    };
    // After an error, a warning may be missing only because of it.
    let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
    let unused = own.iter().filter(|acceptance| {
        is_sound
            && !may_be_outgrown(page, acceptance.code.value)
            && !diagnostics.iter().any(|warning| accepts(acceptance, warning))
    });
    let stale: Vec<Diagnostic> = unused
        .map(|Acceptance { code, .. }| {
            Diagnostic::new(
                Code::PageNowAgrees,
                format!("the page now agrees: it no longer draws {} here", code.value),
            )
            .at(code.span, "there is nothing to accept")
            .help("remove this")
        })
        .collect();
    diagnostics.retain(|diagnostic| {
        let acceptance =
            own.iter().chain(of_set).find(|acceptance| accepts(acceptance, diagnostic));
        if !diagnostic.is_error() {
            let (message, symbols) = (diagnostic.message.clone(), diagnostic.subjects.clone());
            let accepted = acceptance.map(|acceptance| acceptance.reason.clone());
            page.warnings.push(Warning { code: diagnostic.code, message, symbols, accepted });
        }
        acceptance.is_none()
    });
    diagnostics.extend(stale);
}
