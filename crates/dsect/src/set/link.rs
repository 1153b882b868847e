//! The last step of loading: the pages become a set, and pass the checks that need all of them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use dsect_emit::Target;
use dsect_ir::outline::Outline;
use dsect_ir::{Code, Diagnostic, Label, Page, text};
use dsect_meaning::Corrections;
use dsect_meaning::keys::Located;

use super::census::{Census, Fate};
use super::folder::{Folder, Taken};
use super::inputs::{Input, Inputs};
use super::loader::Loader;
use super::page::Loaded;
use super::shelf::Stored;
use super::whole::{lost_targets, namesakes, too_many_features, unused};
use super::{Set, settings};
use crate::digest::Stamps;
use crate::error::Error;
use crate::files::Files;
use crate::finding::{Finding, Findings};

pub(super) struct Linker<'a> {
    pub(super) loader: Loader<'a>,
    pub(super) inputs: &'a Inputs,
    pub(super) targets: BTreeSet<Target>,
}

/// What the inputs gave, taken together.
#[derive(Default)]
struct Gathered {
    pages: Vec<(Page, Stamps)>,
    findings: Vec<Finding>,
    /// How many of the findings are errors that stop nothing.
    excused: usize,
    stale: Vec<Finding>,
    census: Census,
    /// The DSECTs that corrections point to.
    pointed: Vec<Located<Label>>,
    /// Whether an input that may be a mapping gave no page.
    has_gap: bool,
}

impl Linker<'_> {
    /// `faults` are those that were found ahead of any page.
    pub(super) fn link(
        self,
        mut loaded: Vec<(&Input, Loaded)>,
        faults: Vec<Diagnostic>,
        files: Files,
    ) -> Result<Set, Error> {
        let (settings, locate) = (self.inputs.settings(), |fault| files.locate(fault, None));
        let opened: BTreeSet<_> =
            loaded.iter().flat_map(|(_, one)| &one.opened).map(|one| one.path.clone()).collect();
        let is_whole = self.inputs.are_whole() && loaded.len() == self.inputs.listings.len();
        drop_helpers(self.inputs, &mut loaded);
        let Gathered { pages, findings, mut excused, mut stale, census, pointed, has_gap } =
            self.gather(loaded);
        let mut findings: Vec<Finding> = faults.into_iter().map(locate).chain(findings).collect();
        let (mut pages, mut stamps): (Vec<Page>, Vec<Stamps>) = pages.into_iter().unzip();
        let mut clashes = namesakes(&pages);
        if self.loader.keeps_going && !clashes.is_empty() {
            let doubled: Vec<Label> = pages
                .windows(2)
                .filter(|pair| pair[0].name == pair[1].name)
                .map(|pair| pair[0].name.clone())
                .collect();
            (pages, stamps) = pages
                .into_iter()
                .zip(stamps)
                .filter(|(page, _)| !doubled.contains(&page.name))
                .unzip();
            excused += clashes.len();
            findings.extend(clashes.drain(..).map(locate));
        }
        if clashes.is_empty() {
            clashes = dsect_emit::check_set(&pages, &self.targets);
            clashes.retain(|clash| clash.is_error() || self.minds(clash.code));
        }
        // A page that could not be read may be the one that is missed.
        let mut misfits =
            if has_gap { Vec::new() } else { self.misfits(&pages, pointed, is_whole) };
        misfits.extend(self.unknown_members());
        stale.extend(
            misfits.extract_if(.., |one| self.loader.tolerates_stale && one.is_error()).map(locate),
        );
        let package = settings::package(self.inputs.lone_place().as_deref(), &settings, &pages);
        let crowding = too_many_features(&pages, &package)
            .filter(|_| self.targets.contains(&Target::Rust) && self.minds(Code::TooManyFeatures));
        findings.extend(clashes.into_iter().chain(misfits).chain(crowding).map(locate));
        let mut warnings = Findings(findings);
        if warnings.errors() > excused || pages.is_empty() {
            warnings = Error::unless_valid(warnings)?;
        }
        if pages.is_empty() {
            return Err(self.nothing_mapped(&census, &warnings));
        }
        Ok(Set {
            warnings,
            package,
            settings: settings::digest(&settings),
            pages,
            stamps,
            targets: self.targets,
            stale: Findings(stale),
            watched: self.inputs.watched().into_iter().chain(opened).collect(),
            census,
            frozen: Vec::new(),
            files,
        })
    }

    fn gather(&self, loaded: Vec<(&Input, Loaded)>) -> Gathered {
        let mut all = Gathered::default();
        for (input, Loaded { fate, mut page, stamps, findings, targets, stale, .. }) in loaded {
            let errors = findings.iter().filter(|finding| finding.is_error()).count();
            if self.loader.keeps_going && errors > 0 {
                (page, all.excused) = (None, all.excused + errors);
            }
            all.has_gap |= page.is_none() && !matches!(fate, Some(Fate::PassedOver(_)));
            all.census.0.extend(fate.map(|fate| (input.stored.name.clone(), fate)));
            all.findings.extend(findings);
            all.stale.extend(stale);
            all.pointed.extend(targets);
            all.pages.extend(page.map(|page| (page, stamps)));
        }
        all.pages.sort_by_cached_key(|(page, _)| page.name.to_upper());
        all
    }

    /// What `set.toml` accepts or corrects on every page.
    fn shared(&self) -> impl Iterator<Item = &Corrections> {
        self.inputs
            .folders
            .iter()
            .filter(|_| self.loader.applies_corrections)
            .map(|folder| &folder.settings.shared)
    }

    /// The corrections that name what the set does not have.
    fn misfits(
        &self,
        pages: &[Page],
        mut pointed: Vec<Located<Label>>,
        is_whole: bool,
    ) -> Vec<Diagnostic> {
        pointed.extend(self.shared().flat_map(Corrections::targets).cloned());
        let mut misfits = lost_targets(pages, &pointed, is_whole);
        misfits.extend(Outline::of(pages).faults);
        misfits.extend(unused(
            pages,
            self.shared().filter(|_| is_whole).flat_map(Corrections::labels),
        ));
        misfits
    }

    /// The `[member]` tables of whole folders that name no member.
    fn unknown_members(&self) -> Vec<Diagnostic> {
        let names = || self.inputs.listings.iter().map(|input| &input.stored.name);
        let whole = self.inputs.folders.iter().filter(|folder| folder.is_given);
        let fault = |Located { value: name, span }: &Located<Label>| {
            Diagnostic::new(Code::UnknownLabel, format!("there is no member {name}"))
                .at(*span, "here")
                .help(format!(
                    "did you mean {}?",
                    text::nearest(name.as_str(), names().map(Label::as_str)).unwrap_or_default()
                ))
        };
        let is_unknown = |folder: &Folder, name: &Label| {
            let places = std::iter::once(&folder.path)
                .chain(&folder.settings.macros)
                .chain(self.loader.macros);
            !places
                .flat_map(|place| Stored::all_in(place).unwrap_or_default())
                .any(|one| one.name == *name)
        };
        let named =
            whole.flat_map(|folder| folder.settings.named.iter().map(move |name| (folder, name)));
        named
            .filter(|(folder, name)| {
                names().all(|known| *known != name.value) && is_unknown(folder, &name.value)
            })
            .map(|(_, name)| fault(name))
            .collect()
    }

    /// Whether to give a warning that is about the output of the whole set.
    fn minds(&self, code: Code) -> bool {
        let mut acceptances = self.shared().flat_map(|shared| &shared.acceptances);
        self.loader.takes_stamps && !acceptances.any(|one| one.code.value == code)
    }

    fn nothing_mapped(&self, census: &Census, warnings: &Findings) -> Error {
        let failures: Vec<Finding> = warnings
            .with_code(Code::MemberFails)
            .0
            .iter()
            .map(|one| one.restated(Code::NothingMapped, str::to_owned))
            .collect();
        let (place, advice) = match (self.inputs.folders.first(), self.inputs.listings.first()) {
            (Some(folder), _) if folder.is_given || folder.deck.is_some() => {
                (text::path(folder.place()), "name one of its files")
            }
            (_, first) => (
                first.map(|input| text::path(input.path())).unwrap_or_default(),
                "leave out --library",
            ),
        };
        Error::unless_valid(Findings(failures)).err().unwrap_or_else(|| {
            let summary = census.summary("read");
            let lead = if summary.is_empty() { "" } else { "\n" };
            Error::refused(format!(
                "no source in {place} maps a DSECT: {advice} to be told why{lead}{}",
                summary.trim_end()
            ))
        })
    }
}

/// Takes out the members of a folder that its other source brings in, unless they have corrections.
fn drop_helpers(inputs: &Inputs, loaded: &mut Vec<(&Input, Loaded)>) {
    let opened_by = |is_counted: &dyn Fn(&Path) -> bool| -> BTreeSet<PathBuf> {
        let counted = loaded.iter().filter(|(input, _)| is_counted(input.path()));
        let others = counted
            .flat_map(|(input, one)| one.opened.iter().filter(|one| one.path != input.path()));
        others.map(|one| one.path.clone()).collect()
    };
    // Two that open each other both stay.
    let opened = opened_by(&|_| true);
    let helpers = opened_by(&|path| !opened.contains(path));
    loaded.retain(|(input, _)| {
        input.taken != Taken::AmongSources
            || !helpers.contains(input.path())
            || inputs.corrections(input).is_some()
    });
}
