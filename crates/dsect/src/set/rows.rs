//! Reads the rows of an input, which is a page or assembler source by its content.

use std::path::Path;
use std::sync::OnceLock;

use dsect_hlasm::Assembly;
use dsect_ir::{Label, Page, Verdict};
use dsect_listing::{Outcome, Source};

use super::inputs::{Input, Inputs, Taken};
use super::library::{Library, Opened, member_name};
use crate::error::Error;
use crate::files::{self, Files};

pub(crate) struct Reader<'a> {
    inputs: &'a Inputs,
    files: &'a Files,
    /// The folders of `-I`.
    macros: Vec<&'a Path>,
    /// For each folder of the inputs, once it has source.
    libraries: Vec<OnceLock<Library<'a>>>,
}

pub(super) struct Rows<T> {
    pub(super) outcome: Outcome<T>,
    /// The text, if it is a page's.
    pub(super) page_text: Option<Source>,
    pub(super) opened: Vec<Opened>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        inputs: &'a Inputs,
        files: &'a Files,
        macros: &'a [impl AsRef<Path>],
    ) -> Self {
        let libraries = inputs.folders.iter().map(|_| OnceLock::new()).collect();
        Self { inputs, files, macros: macros.iter().map(AsRef::as_ref).collect(), libraries }
    }

    pub(super) fn page(&self, input: &Input, verdicts: &[Verdict]) -> Result<Rows<Page>, Error> {
        self.read(input, |text| dsect_listing::read(text, verdicts), |page| page)
    }

    /// The rows as TSV, and what is wrong with them.
    #[cfg(feature = "cli")]
    pub(crate) fn list(
        &self,
        input: &Input,
    ) -> Result<(Option<String>, Vec<crate::finding::Finding>), Error> {
        let Rows { mut outcome, page_text, .. } =
            self.read(input, dsect_listing::list, |page| dsect_hlasm::list(&page))?;
        outcome.diagnostics.iter_mut().for_each(|one| input.excuse(one));
        let findings =
            outcome.diagnostics.into_iter().map(|one| self.files.locate(one, page_text.as_ref()));
        Ok((outcome.value, findings.collect()))
    }

    fn read<T>(
        &self,
        input: &Input,
        of_page: impl FnOnce(&Source) -> Outcome<T>,
        of_source: impl FnOnce(Page) -> T,
    ) -> Result<Rows<T>, Error> {
        let bytes = files::read(&input.path)?;
        let cards = match input.taken {
            Taken::AsPage => None,
            Taken::ByContent => super::peek::is_source(&bytes).then(|| files::cards(&bytes)),
            Taken::AsSource | Taken::AmongSources => Some(files::cards(&bytes)),
        };
        let Some(cards) = cards else {
            let text = self.files.page(&input.path, &bytes);
            return Ok(Rows { outcome: of_page(&text), page_text: Some(text), opened: Vec::new() });
        };
        let library = self.library(input.folder)?;
        let name = member_name(&input.path).or(Label::new("SOURCE")).expect("that is a label");
        let Assembly { page, diagnostics, opened } =
            dsect_hlasm::assemble(&self.files.member(&input.path, cards), &name, library);
        Ok(Rows {
            outcome: Outcome { value: page.map(of_source), diagnostics, confirms_gaps: true },
            page_text: None,
            opened: opened.into_iter().filter_map(|name| library.opened(name)).collect(),
        })
    }

    fn library(&self, index: usize) -> Result<&Library<'a>, Error> {
        if let Some(library) = self.libraries[index].get() {
            return Ok(library);
        }
        let folder = &self.inputs.folders[index];
        let own = folder.settings.macros.iter().chain([&folder.path]).map(AsRef::as_ref);
        let library = Library::of(self.macros.iter().copied().chain(own), self.files)?;
        Ok(self.libraries[index].get_or_init(|| library))
    }
}
