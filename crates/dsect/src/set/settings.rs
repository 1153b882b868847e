//! `set.toml`: the optional settings of a folder of listings.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use dsect_emit::{CrateName, Metadata, Package, Target, Version};
use dsect_hlasm::{Call, Given};
use dsect_ir::{Code, CodePage, Diagnostic, Label, Page};
use dsect_meaning::Corrections;
use dsect_meaning::keys::{Keys, Located};
use wildmatch::WildMatch;

use crate::digest::Digest;
use crate::error::Error;
use crate::files::Files;

const VERSION: u32 = 1;

#[derive(Debug, Default)]
pub(super) struct Settings {
    name: Option<CrateName>,
    crate_version: Option<Version>,
    targets: Option<BTreeSet<Target>>,
    pub(super) code_page: Option<CodePage>,
    metadata: Metadata,
    page_features: Option<bool>,
    /// The folders of macros, and the source files to read.
    pub(super) macros: Vec<PathBuf>,
    pub(super) sources: Vec<PathBuf>,
    pub(super) is_library: bool,
    /// Patterns for the members that are not wanted.
    skip: Vec<String>,
    /// How members are called, and where the file names each.
    pub(super) members: HashMap<Label, Given>,
    pub(super) named: Vec<Located<Label>>,
    /// What is accepted or corrected on every page.
    pub(super) shared: Corrections,
    /// Of the file, if it corrects symbols.
    text: Option<Digest>,
}

pub(super) fn read(
    path: &Path,
    files: &Files,
    faults: &mut Vec<Diagnostic>,
) -> Result<Settings, Error> {
    let (file, text) = files.toml(path)?;
    let beside = |paths: Option<Located<Vec<PathBuf>>>| {
        let folder = path.parent().unwrap_or(Path::new(""));
        paths.into_iter().flat_map(|paths| paths.value).map(|own| folder.join(own)).collect()
    };
    let settings = Keys::open(file, &text, VERSION, faults).map(|mut keys| {
        let (named, given): (Vec<_>, Vec<_>) = keys.tables("member", member).into_iter().unzip();
        let settings = Settings {
            name: keys.take("name").map(|name| name.value),
            crate_version: keys.take("crate-version").map(|version| version.value),
            targets: keys.take("targets").map(|targets| targets.value),
            code_page: keys.take("code-page").map(|code_page| code_page.value),
            metadata: Metadata {
                description: keys.take("description").map(|key| key.value),
                license: keys.take("license").map(|key| key.value),
                repository: keys.take("repository").map(|key| key.value),
            },
            page_features: keys.take("page-features").map(|key| key.value),
            macros: beside(keys.take("macros")),
            sources: beside(keys.take("sources")),
            is_library: keys.take("library").is_some_and(|key| key.value),
            skip: keys.take("skip").map(|key| key.value).unwrap_or_default(),
            members: named.iter().map(|name| name.value.clone()).zip(given).collect(),
            named,
            shared: Corrections::shared(&mut keys),
            text: None,
        };
        keys.finish();
        let text = settings.shared.labels().next().map(|_| Digest::of(&text));
        Settings { text, ..settings }
    });
    Ok(settings.unwrap_or_default())
}

/// A `[member.NAME]` table.
fn member(name: Label, keys: &mut Keys<'_, '_>) -> Option<(Located<Label>, Given)> {
    let call = keys.take::<String>("call").and_then(|Located { value, span }| {
        let call = Call::parse(&value, &name).filter(|_| !value.contains("...") && !value.contains(char::is_control));
        if call.is_none() {
            let fault = Diagnostic::new(Code::InvalidFile, format!("this is no call of {name}")).at(span, "here");
            keys.fault(fault.help(format!("write it as `{name} OPERANDS` or `LABEL {name} OPERANDS`, with each operand filled in")));
        }
        call
    });
    let before = keys.take("before").map(|key| key.value).unwrap_or_default();
    keys.require::<String>("reason", "say why the member is called so")?;
    Some((Located { value: name, span: keys.span }, Given { call, before }))
}

impl Settings {
    pub(super) fn skips(&self, name: &Label) -> bool {
        self.skip
            .iter()
            .any(|pattern| WildMatch::new_case_insensitive(pattern).matches(name.as_str()))
    }
}

/// What the set is generated as. Of several folders, the first to have a setting decides it.
pub(super) fn package(
    lone_folder: Option<&Path>,
    settings: &[&Settings],
    pages: &[Page],
) -> Package {
    let default_name = || {
        let folder_name = |path: &Path| {
            Some(std::path::absolute(path).ok()?.file_name()?.to_string_lossy().into_owned())
        };
        let stem = match (lone_folder, pages) {
            (Some(folder), _) => folder_name(folder),
            (_, [page]) => Some(page.name.to_string()),
            _ => None,
        };
        CrateName::for_set(stem.as_deref().unwrap_or("blocks"))
    };
    Package {
        name: settings.iter().find_map(|one| one.name.clone()).unwrap_or_else(default_name),
        version: settings
            .iter()
            .find_map(|one| one.crate_version.clone())
            .unwrap_or(Version::new(0, 1, 0)),
        metadata: settings
            .iter()
            .map(|one| &one.metadata)
            .find(|&one| *one != Metadata::default())
            .cloned()
            .unwrap_or_default(),
        has_one_feature: settings.iter().find_map(|one| one.page_features) == Some(false),
    }
}

pub(super) fn targets(settings: &[&Settings]) -> BTreeSet<Target> {
    let chosen = settings.iter().find_map(|one| one.targets.clone());
    chosen.unwrap_or_else(|| dsect_emit::DEFAULT_TARGETS.into())
}

/// A digest of the settings that change pages.
pub(super) fn digest(settings: &[&Settings]) -> Digest {
    let describe = |one: &&Settings| {
        let accepted: Vec<_> =
            one.shared.acceptances.iter().map(|one| (one.code.value, one.reason.clone())).collect();
        let changes_pages = one.code_page.is_some() || one.text.is_some() || !accepted.is_empty();
        changes_pages.then_some((one.code_page, accepted, one.text))
    };
    Digest::of_json(&settings.iter().filter_map(describe).collect::<Vec<_>>())
}
