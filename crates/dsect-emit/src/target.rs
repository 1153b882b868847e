//! The list of targets.

use std::collections::BTreeSet;

use dsect_ir::{Diagnostic, Page};
use serde::{Deserialize, Serialize};

use crate::backend::{Artifact, Backend};
use crate::package::Package;
use crate::{c, c_native, hlasm, html, json, python, rust};

// A derive could list the variants and their names, but could not join each to its module.
macro_rules! targets {
    ($($variant:ident($name:literal, $backend:expr, $doc:literal),)*) => {
        /// A kind of output.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Target {
            $(#[doc = $doc] #[serde(rename = $name)] $variant,)*
        }

        impl Target {
            /// Every target.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The target's name on the command line and in `set.toml`, which is also its folder.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            fn backend(self) -> &'static dyn Backend {
                match self {
                    $(Self::$variant => &$backend,)*
                }
            }
        }
    };
}

targets! {
    Rust("rust", rust::Rust, "A Rust crate, in `rust/`."),
    Hlasm("hlasm", hlasm::Hlasm, "Two COPY members for each page, in `hlasm/`."),
    C("c", c::C, "A header for each page, in `c/`."),
    Ir("ir", json::Json, "The IR as JSON, in `ir/`."),
    Html("html", html::Html, "A reference to browse, in `html/`."),
    Python("python", python::Python, "A Python package, in `python/`."),
    CNative("c-native", c_native::CNative, "A header with typed members for each page, in `c-native/`."),
}

/// The targets that are written where none is named.
pub const DEFAULT_TARGETS: [Target; 5] =
    [Target::Rust, Target::Hlasm, Target::C, Target::Ir, Target::Html];

/// The files for `pages`, which have passed [`check_page`] and [`check_set`] for these targets.
pub fn artifacts<'a>(
    pages: &'a [Page],
    package: &'a Package,
    targets: &BTreeSet<Target>,
) -> Vec<Artifact<'a>> {
    targets.iter().flat_map(|target| target.backend().artifacts(pages, package)).collect()
}

/// What would stop the output of one page from compiling.
pub fn check_page(page: &Page, targets: &BTreeSet<Target>) -> Vec<Diagnostic> {
    distinct(targets.iter().flat_map(|target| target.backend().check_page(page)))
}

/// What would stop the outputs of several pages from being used together.
pub fn check_set(pages: &[Page], targets: &BTreeSet<Target>) -> Vec<Diagnostic> {
    distinct(targets.iter().flat_map(|target| target.backend().check_set(pages)))
}

/// Two labels that collide in several targets are one fault.
fn distinct(all: impl Iterator<Item = Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = BTreeSet::new();
    let places = |one: &Diagnostic| -> BTreeSet<(u32, usize)> {
        one.marks.iter().map(|mark| (mark.span.file.0, mark.span.range().start)).collect()
    };
    all.filter(|one| seen.insert((one.code.id(), places(one)))).collect()
}
