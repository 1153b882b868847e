//! The HLASM target: for each page, a COPY member of equates and one of DSECTs.

mod dsect;
mod equates;
mod rows;
mod source;

use dsect_ir::{Code, Diagnostic, Field, Label, Page};
use rustc_hash::FxHashMap;

use crate::backend::{Artifact, Backend};
use crate::package::Package;
use crate::spelling;

pub(crate) struct Hlasm;

impl Backend for Hlasm {
    fn artifacts<'a>(&self, pages: &'a [Page], _: &'a Package) -> Vec<Artifact<'a>> {
        let members = pages.iter().flat_map(|page| {
            let name = spelling::file(page.name.to_upper());
            [
                Artifact::of_page(format!("hlasm/equates/{name}.copy"), page, equates::member),
                Artifact::of_page(format!("hlasm/dsect/{name}.copy"), page, dsect::member),
            ]
        });
        members.collect()
    }

    fn check_set(&self, pages: &[Page]) -> Vec<Diagnostic> {
        header_clashes(pages)
    }
}

/// The first record to be copied defines the common header, so all must agree about it.
fn header_clashes(pages: &[Page]) -> Vec<Diagnostic> {
    let mut seen: FxHashMap<&Label, (usize, &[Field])> = FxHashMap::default();
    let mut clashes = Vec::new();
    for (index, page) in pages.iter().enumerate() {
        for block in &page.blocks {
            let header = &block.fields[block.common_header()];
            let Some(label) = header.first().and_then(|first| first.label.as_ref()) else {
                continue;
            };
            let (earlier, expected) = *seen.entry(label).or_insert((index, header));
            let layout = |field: &Field| Some((field.label.clone()?, field.storage()));
            if !header.iter().filter_map(layout).eq(expected.iter().filter_map(layout)) {
                let message = format!(
                    "{} and {} lay out {label} differently",
                    page.name, pages[earlier].name
                );
                let diagnostic = Diagnostic::new(Code::HeadersDiffer, message)
                    .at(header[0].about.origin.0, "one header")
                    .at(expected[0].about.origin.0, "the other")
                    .help("one assembly could not use both; compare them with IBM's pages, or keep them in two sets");
                clashes.push(diagnostic);
            }
        }
    }
    clashes
}
