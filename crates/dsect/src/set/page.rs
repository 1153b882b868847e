//! Takes one listing through every stage: decode, parse, cross-check, correct, validate.

use std::path::Path;

use dsect_ir::{Acceptance, Code, Corrections, Diagnostic, FileKind, Page, Warning};
use dsect_listing::{Outcome, Source, decode_text};

use super::Loader;
use super::inputs::{self, Input};
use super::settings::Settings;
use crate::Error;
use crate::digest::{Digest, Stamps};
use crate::finding::{File, Finding};

pub(super) struct Loaded {
    pub(super) page: Option<Page>,
    pub(super) stamps: Stamps,
    pub(super) findings: Vec<Finding>,
}

pub(super) fn load(
    input: &Input,
    toml: Option<&Path>,
    settings: &Settings,
    loader: Loader<'_>,
) -> Result<Loaded, Error> {
    let source = Source::new(&inputs::read(&input.path)?);
    let toml = toml.filter(|_| loader.applies_corrections);
    let toml_text =
        toml.map(inputs::read).transpose()?.map(|bytes| decode_text(&bytes).replace("\r\n", "\n"));
    let mut diagnostics = Vec::new();
    let corrections = toml_text.as_ref().map(|text| Corrections::parse(text, &mut diagnostics));
    let verdicts = corrections.as_ref().map(Corrections::verdicts).unwrap_or_default();
    let Outcome { value: mut page, diagnostics: of_listing } =
        dsect_listing::read(&source, &verdicts);
    diagnostics.extend(of_listing);

    let mut stamps = Stamps::default();
    if let Some(page) = &mut page {
        if loader.for_generation {
            stamps = Stamps {
                listing: Digest::of_json(page),
                corrections: toml_text.as_deref().map(Digest::of).unwrap_or_default(),
            };
        }
        if let Some(code_page) = settings.code_page {
            page.blocks
                .iter_mut()
                .flat_map(|block| &mut block.fields)
                .for_each(|field| field.code_page = code_page);
        }
        diagnostics.extend(corrections.iter().flat_map(|corrections| corrections.apply(page)));
        diagnostics.extend(dsect_ir::validate(page));
        // A label that is defined twice collides with itself.
        if !diagnostics.iter().any(|diagnostic| diagnostic.code == Code::DuplicateLabel) {
            diagnostics.extend(dsect_emit::check_page(page));
        }
        let own = corrections.as_ref().map_or(&[][..], |corrections| &corrections.acceptances);
        let of_set = if loader.applies_corrections { settings.accepted.as_slice() } else { &[] };
        record_warnings(page, &mut diagnostics, own, of_set);
    }

    let listing = File { path: &input.path, text: source.file_text() };
    let toml = toml.zip(toml_text.as_deref()).map_or(listing, |(path, text)| File { path, text });
    let locate = |diagnostic| {
        Finding::new(
            diagnostic,
            |_, mark| if mark.span.file == FileKind::Toml { toml } else { listing },
        )
    };
    Ok(Loaded { page, stamps, findings: diagnostics.into_iter().map(locate).collect() })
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
        is_sound && !diagnostics.iter().any(|warning| accepts(acceptance, warning))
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
