//! The third step of loading: the rows of each input, be it a page, source, or a member of a library.

use std::borrow::Cow;
use std::path::Path;
use std::sync::OnceLock;

use dsect_hlasm::{Assembly, Cure, Library, Member, Nature, Request};
use dsect_ir::{Code, Diagnostic, Page, Span, Verdict};
use dsect_listing::{Outcome, Source};
use dsect_text::Foreign;

use super::census::{self, Fate, Reason};
use super::folder::Taken;
use super::inputs::{Input, Inputs};
use super::kinds::Kind;
use super::shelf::{Opened, Shelf};
use crate::error::Error;
use crate::files::{self, Files};

pub(crate) struct Reader<'a> {
    inputs: &'a Inputs,
    files: &'a Files,
    /// The folders of `-I`.
    macros: Vec<&'a Path>,
    /// For each folder of the inputs, once it has source.
    shelves: Vec<OnceLock<Shelf<'a>>>,
}

pub(super) struct Read<T> {
    pub(super) outcome: Outcome<T>,
    /// The text, if it is a page's.
    pub(super) page_text: Option<Source>,
    pub(super) opened: Vec<Opened>,
    /// For a member of a library: why it is no mapping, or else what may cure its faults.
    member: Option<Result<Vec<Cure>, Reason>>,
}

impl<T> Read<T> {
    fn nothing(diagnostics: Vec<Diagnostic>) -> Self {
        let outcome = Outcome { value: None, diagnostics, confirms_gaps: true };
        Self { outcome, page_text: None, opened: Vec::new(), member: None }
    }

    fn passed_over(reason: Reason) -> Self {
        Self { member: Some(Err(reason)), ..Self::nothing(Vec::new()) }
    }

    /// What has become of a member. Its errors become one warning, and it then has no value.
    pub(super) fn settle(&mut self, input: &Input, files: &Files) -> Option<Fate> {
        let (name, Outcome { value, diagnostics, .. }) = (&input.stored.name, &mut self.outcome);
        let cures = match self.member.as_ref()? {
            Ok(cures) => cures,
            Err(reason) => return Some(Fate::PassedOver(*reason)),
        };
        let errors: Vec<Diagnostic> =
            diagnostics.extract_if(.., |one| census::is_failure(one)).collect();
        let count = errors.len();
        let Some(first) = errors.into_iter().next() else {
            let help =
                census::lines(name, cures).map(|lines| format!("put this in set.toml:\n{lines}"));
            let left_out = diagnostics.iter_mut().find(|one| one.code == Code::LeftOut);
            left_out.into_iter().for_each(|one| one.help = help.clone().or(one.help.take()));
            return Some(Fate::Generated);
        };
        let failure = census::failure(name, first, count, cures);
        diagnostics.retain(Diagnostic::is_error);
        diagnostics.push(failure.clone());
        *value = None;
        Some(Fate::Failed(files.locate(failure, None).into()))
    }
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        inputs: &'a Inputs,
        files: &'a Files,
        macros: &'a [impl AsRef<Path>],
    ) -> Self {
        let shelves = inputs.folders.iter().map(|_| OnceLock::new()).collect();
        Self { inputs, files, macros: macros.iter().map(AsRef::as_ref).collect(), shelves }
    }

    pub(super) fn page(&self, input: &Input, verdicts: &[Verdict]) -> Result<Read<Page>, Error> {
        self.read(input, |text| dsect_listing::read(text, verdicts), |page| page)
    }

    /// The rows as TSV, and what is wrong with them.
    #[cfg(feature = "cli")]
    pub(crate) fn list(
        &self,
        input: &Input,
    ) -> Result<(Option<dsect_ir::tsv::Tsv>, Vec<crate::finding::Finding>), Error> {
        let mut read =
            self.read(input, dsect_listing::list, |page| dsect_ir::tsv::Tsv::of(&page))?;
        read.settle(input, self.files);
        let findings = read
            .outcome
            .diagnostics
            .into_iter()
            .map(|one| self.files.locate(one, read.page_text.as_ref()));
        Ok((read.outcome.value, findings.collect()))
    }

    fn read<T>(
        &self,
        input: &Input,
        of_page: impl FnOnce(&Source) -> Outcome<T>,
        of_source: impl FnOnce(Page) -> T,
    ) -> Result<Read<T>, Error> {
        let (path, name) = (input.path(), &input.stored.name);
        if self.inputs.folders[input.folder].settings.skips(name) && input.taken != Taken::ByContent
        {
            return Ok(Read::passed_over(Reason::Skipped));
        }
        let bytes =
            if input.is_member() { input.stored.bytes()? } else { Ok(files::read(path)?.into()) };
        let kind = match (&bytes, input.taken) {
            (Err(kind), _) => *kind,
            (_, Taken::AsPage) => Kind::Page,
            (_, Taken::AsSource | Taken::AmongSources) => Kind::Source,
            (Ok(bytes), _) => Kind::of(bytes),
        };
        let start = || Span::new(self.files.unread(path), 0..0);
        let (assembly, member) = match (kind, input.taken) {
            (Kind::Source, Taken::Hidden) => {
                let message =
                    format!("an earlier file is the member {name}, and this one is passed over");
                let warning = Diagnostic::new(Code::SkippedFile, message)
                    .at(start(), "a second file of that name");
                let diagnostics =
                    vec![warning.help("rename it, or generate each library by itself")];
                return Ok(Read {
                    member: Some(Err(Reason::Hidden)),
                    ..Read::nothing(diagnostics)
                });
            }
            (Kind::Source, Taken::AsMember) => match self.member(input)? {
                None => return Ok(Read::passed_over(Reason::Prose)),
                Some(Nature::Mapping(assembly)) => (*assembly, true),
                Some(Nature::Unknown) => return Ok(Read::passed_over(Reason::Unknown)),
                Some(Nature::Code) => return Ok(Read::passed_over(Reason::Code)),
                Some(Nature::CodeWithDsect) => return Ok(Read::passed_over(Reason::CodeWithDsect)),
            },
            (Kind::Source, _) => match self.parse(input, bytes.unwrap_or_default()) {
                Ok(member) => (self.source(input, &member)?, false),
                Err(foreign) => return Ok(Read::nothing(vec![foreign.refusal(start())])),
            },
            (Kind::Prose, _) if input.is_member() => return Ok(Read::passed_over(Reason::Prose)),
            (Kind::Foreign(foreign), _) if input.is_member() => {
                return Ok(Read::passed_over(Reason::Foreign(foreign)));
            }
            (Kind::Foreign(foreign), _) => {
                return Ok(Read::nothing(vec![foreign.refusal(start())]));
            }
            (Kind::Page | Kind::Prose, _) => {
                let bytes = bytes.or_else(|_| files::read(path).map(Into::into))?;
                let text = self.files.page(path, &bytes);
                let mut outcome = of_page(&text);
                if outcome.value.is_none()
                    && let Kind::Foreign(foreign) = Kind::of(&bytes)
                {
                    outcome.diagnostics = vec![foreign.refusal(start())];
                }
                return Ok(Read {
                    outcome,
                    page_text: Some(text),
                    opened: Vec::new(),
                    member: None,
                });
            }
        };
        let (Assembly { rows, diagnostics, opened, cures }, shelf) =
            (assembly, self.shelf(input.folder)?);
        let value = rows.map(|rows| of_source(rows.into_page()));
        Ok(Read {
            outcome: Outcome { value, diagnostics, confirms_gaps: true },
            page_text: None,
            opened: opened.iter().flat_map(|name| shelf.opened(name)).collect(),
            member: member.then_some(Ok(cures)),
        })
    }

    fn request<'r>(&'r self, input: &'r Input, member: &'r Member) -> Result<Request<'r>, Error> {
        let code_page = self.inputs.folders[input.folder].settings.code_page.unwrap_or_default();
        Ok(Request {
            member,
            name: &input.stored.name,
            library: self.shelf(input.folder)?,
            code_page,
        })
    }

    /// The bytes are freed here, before a large file is assembled.
    fn parse(&self, input: &Input, bytes: Cow<'_, [u8]>) -> Result<Member, Foreign> {
        Ok(input.stored.parse(&dsect_text::cards(&bytes)?, self.files))
    }

    fn source(&self, input: &Input, member: &Member) -> Result<Assembly, Error> {
        let mut assembly = dsect_hlasm::assemble(self.request(input, member)?);
        for fault in assembly.diagnostics.iter_mut().filter(|_| input.taken == Taken::AmongSources)
        {
            // A helper macro maps nothing.
            if fault.code == Code::NothingMapped {
                fault.code = Code::SkippedFile;
                fault.message += ", and is skipped";
            } else if fault.is_error() {
                let advice = "if the folder is a macro library, give --library: that passes over what maps nothing";
                fault.help = Some(
                    fault.help.take().map_or(advice.to_owned(), |help| format!("{help}; {advice}")),
                );
            }
        }
        Ok(assembly)
    }

    /// None if it only starts as source does.
    fn member(&self, input: &Input) -> Result<Option<Nature>, Error> {
        let member = self.shelf(input.folder)?.member(&input.stored.name).ok().flatten();
        member
            .map(|member| Ok(dsect_hlasm::assemble_member(self.request(input, member)?)))
            .transpose()
    }

    /// A library comes ahead of the folders that help it. Other source comes after them.
    fn shelf(&self, index: usize) -> Result<&Shelf<'a>, Error> {
        if let Some(shelf) = self.shelves[index].get() {
            return Ok(shelf);
        }
        let folder = &self.inputs.folders[index];
        let helpers =
            self.macros.iter().copied().chain(folder.settings.macros.iter().map(AsRef::as_ref));
        let libraries =
            self.inputs.folders.iter().filter(|other| other.is_library && folder.is_library);
        let mut places: Vec<&Path> = helpers.chain(libraries.map(|other| other.place())).collect();
        places.insert(if folder.is_library { 0 } else { places.len() }, folder.place());
        let mut seen = std::collections::HashSet::new();
        places.retain(|place| seen.insert(*place));
        let shelf = Shelf::of(places.into_iter(), &folder.settings.members, self.files)?;
        Ok(self.shelves[index].get_or_init(|| shelf))
    }
}
