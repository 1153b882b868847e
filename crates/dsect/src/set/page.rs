//! Takes one listing through every stage: decode, parse, cross-check, validate.

use dsect_ir::{Diagnostic, Page, Reading, Warning};
use dsect_listing::{Outcome, Source};

use super::Loader;
use super::inputs::{self, Input};
use super::settings::Settings;
use crate::Error;
use crate::finding::{File, Finding};
use crate::output::{Digest, Stamps};

pub(super) struct Loaded {
    pub(super) page: Option<Page>,
    pub(super) stamps: Stamps,
    pub(super) findings: Vec<Finding>,
}

pub(super) fn load(
    input: &Input,
    settings: &Settings,
    loader: Loader<'_>,
) -> Result<Loaded, Error> {
    let source = Source::new(&inputs::read(&input.path)?);
    let Outcome { value: mut page, mut diagnostics } = dsect_listing::read(&source, &[]);
    let mut stamps = Stamps::default();
    if let Some(page) = &mut page {
        if loader.for_generation {
            stamps.listing = Digest::of_json(page);
        }
        set_code_page(page, settings);
        diagnostics.extend(dsect_ir::validate(page));
        if !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.extend(dsect_emit::check_page(page));
        }
        record_warnings(page, &mut diagnostics, settings);
    }
    let listing = File { path: &input.path, text: source.file_text() };
    let findings = diagnostics
        .into_iter()
        .map(|diagnostic| Finding::new(diagnostic, |_, _| listing))
        .collect();
    Ok(Loaded { page, stamps, findings })
}

fn set_code_page(page: &mut Page, settings: &Settings) {
    for field in page.blocks.iter_mut().flat_map(|block| &mut block.fields) {
        if let (Reading::Text(own), Some(code_page)) = (&mut field.reading, settings.code_page) {
            *own = code_page;
        }
    }
}

/// Keeps every warning in the IR, and leaves in `diagnostics` those that nobody has accepted.
fn record_warnings(page: &mut Page, diagnostics: &mut Vec<Diagnostic>, settings: &Settings) {
    diagnostics.retain(|diagnostic| {
        if diagnostic.is_error() {
            return true;
        }
        let accepted = settings
            .accepted
            .iter()
            .find(|(code, _)| *code == diagnostic.code)
            .map(|(_, reason)| reason.clone());
        let is_open = accepted.is_none();
        let (message, symbols) = (diagnostic.message.clone(), diagnostic.subjects.clone());
        page.warnings.push(Warning { code: diagnostic.code, message, symbols, accepted });
        is_open
    });
}
