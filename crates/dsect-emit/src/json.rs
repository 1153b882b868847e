//! The IR target: each page as JSON.

use dsect_ir::Page;

use crate::backend::{Artifact, Backend, MARKER};
use crate::package::Package;
use crate::spelling;

pub(crate) struct Json;

impl Backend for Json {
    fn artifacts<'a>(&self, pages: &'a [Page], _: &'a Package) -> Vec<Artifact<'a>> {
        let render =
            |page: &Page| dsect_ir::json::to_string(page, &format!("{MARKER}. Do not edit."));
        pages.iter().map(|page| Artifact::of_page(path(page), page, render)).collect()
    }
}

/// Where the IR of a page is written.
pub fn path(page: &Page) -> String {
    format!("ir/{}.json", spelling::file(page.name.to_lower()))
}
