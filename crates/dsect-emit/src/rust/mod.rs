//! The Rust target: a crate with a module for each page.

mod bits;
mod collisions;
mod constants;
mod docs;
mod example;
mod extras;
mod manifest;
mod monitor;
pub(crate) mod names;
mod parts;
mod storage;
mod structure;
mod support;
mod syntax;
mod tables;
mod usage;

use std::fmt::Write;

use dsect_ir::Links;
use dsect_ir::{Diagnostic, Page};
use quote::quote;

use self::docs::Docs;
use self::support::Serde;
pub(crate) use self::usage::usage;
use crate::backend::{Artifact, Backend, MARKER};
use crate::package::{CrateName, Package};
use crate::{prose, scope, spelling};

/// A set need not use every helper.
const SUPPORT_LINTS: &str =
    "#[allow(dead_code, unused_imports, unused_macros, clippy::cast_possible_truncation)]";

/// The lints that go by the spelling of a name, which is IBM's choice and not ours.
const NAME_LINTS: &str = "non_snake_case,
    non_upper_case_globals,
    clippy::enum_variant_names,
    clippy::len_without_is_empty,
    clippy::module_inception,
    clippy::new_ret_no_self,
    clippy::self_named_constructors,
    clippy::should_implement_trait,
    clippy::upper_case_acronyms,
    clippy::wrong_self_convention";

pub(crate) struct Rust;

impl Backend for Rust {
    fn artifacts<'a>(&self, pages: &'a [Page], package: &'a Package) -> Vec<Artifact<'a>> {
        let mut files = vec![
            Artifact::of_set("rust/Cargo.toml", move || manifest::text(pages, package)),
            Artifact::of_set("rust/src/lib.rs", move || root(pages, package)),
            Artifact::of_set("rust/src/support.rs", move || {
                format!("// {MARKER}. Do not edit.\n\n{}", support::text(pages, Serde::WithFeature))
            }),
        ];
        files.extend(monitor::is_wanted(pages).then(|| {
            Artifact::of_set("rust/src/monitor.rs", move || {
                format!(
                    "// {MARKER}. Do not edit.\n\n{}",
                    monitor::module(pages, !package.has_one_feature)
                )
            })
        }));
        files.extend(parts::is_wanted(pages).then(|| {
            Artifact::of_set("rust/src/parts.rs", move || {
                format!(
                    "// {MARKER}. Do not edit.\n\n{}",
                    parts::module(pages, !package.has_one_feature)
                )
            })
        }));
        let links = Links::of(pages);
        files.extend(pages.iter().map(|page| {
            let links = links.clone();
            let file = move |page: &Page| {
                format!(
                    "// {}\n\n{}",
                    prose::provenance(page),
                    module(page, &links, Some(&package.name))
                )
            };
            Artifact::of_page(
                format!("rust/src/{}.rs", spelling::file(names::module(page))),
                page,
                file,
            )
        }));
        files
    }

    fn check_page(&self, page: &Page) -> Vec<Diagnostic> {
        collisions::within(page)
    }

    fn check_set(&self, pages: &[Page]) -> Vec<Diagnostic> {
        scope::between(pages, names::module)
    }
}

/// Every module in one file, for `include!`.
pub fn single_file(pages: &[Page], has_serde: bool) -> String {
    let links = Links::of(pages);
    let mut file = format!(
        "// {MARKER}. Do not edit.\n\n{SUPPORT_LINTS}\npub mod support {{\n{}}}\n",
        support::text(pages, if has_serde { Serde::Always } else { Serde::Never })
    );
    for page in pages {
        let name = names::ident(&names::module(page));
        let _ = write!(
            file,
            "\n#[allow(\n    dead_code,\n    {NAME_LINTS}\n)]\npub mod {name} {{\n{}}}\n",
            module(page, &links, None)
        );
    }
    if monitor::is_wanted(pages) {
        let _ = write!(
            file,
            "\n#[allow(dead_code, clippy::upper_case_acronyms)]\npub mod monitor {{\n{}}}\n",
            monitor::module(pages, false)
        );
    }
    if parts::is_wanted(pages) {
        let _ = write!(
            file,
            "\n#[allow(dead_code)]\npub mod parts {{\n{}}}\n",
            parts::module(pages, false)
        );
    }
    file
}

/// The modules are laid out by prettyplease, so rustfmt is told to leave them.
fn root(pages: &[Page], package: &Package) -> String {
    let features = if package.has_one_feature {
        ""
    } else {
        "\n//! Each module has a Cargo feature of the same name."
    };
    let (system, input) = if pages.iter().any(|page| page.source) {
        ("", "input")
    } else {
        ("z/VM ", "of IBM's pages")
    };
    let mut root = format!(
        "// {MARKER}. Do not edit.

//! Accessors for {system}control blocks: a module for each {input}, and a type for each DSECT.
//!
//! A block is its bytes. Borrow one with [`support::Block::parse`], or make one with `default()`.
//! With the feature `serde`, a block serializes and deserializes as a map from labels to values.{features}

#![no_std]
#![forbid(unsafe_code)]
#![allow(
    {NAME_LINTS},
    reason = \"the names are the input's labels\"
)]

#[rustfmt::skip]
pub use zerocopy;

#[rustfmt::skip]
{SUPPORT_LINTS}
pub mod support;
"
    );
    if monitor::is_wanted(pages) {
        root += "\n#[rustfmt::skip]\npub mod monitor;\n";
    }
    if parts::is_wanted(pages) {
        root += "\n#[rustfmt::skip]\n#[allow(dead_code)]\npub mod parts;\n";
    }
    for name in pages.iter().map(names::module) {
        let condition = if package.has_one_feature {
            String::new()
        } else {
            format!("#[cfg(feature = \"{name}\")]\n")
        };
        let file = spelling::file(name.clone());
        let path = if file == name { String::new() } else { format!("#[path = \"{file}.rs\"]\n") };
        let _ =
            write!(root, "\n#[rustfmt::skip]\n{condition}{path}pub mod {};\n", names::ident(&name));
    }
    root
}

/// `package` is the crate that it is in, unless that is the user's own.
fn module(page: &Page, links: &Links<'_>, package: Option<&CrateName>) -> String {
    let source = match &page.release {
        Some(release) => format!("From {} for {release}.", prose::input(page)),
        None => format!("From {}.", prose::input(page)),
    };
    let notice = page.interface.map(|interface| format!(" {interface}")).unwrap_or_default();
    let mut docs = Docs::default()
        .text(page.title())
        .code(package.and_then(|name| example::lines(page, name)))
        .text(&(source + &notice));
    for paragraph in page.prolog.iter().cloned().chain(prose::notices(page)) {
        docs = docs.text(&paragraph);
    }
    let mut items = Vec::new();
    if page.dsects().next().is_some() {
        items = syntax::items(quote!(
            use super::support;
        ));
    }
    page.dsects().for_each(|block| structure::block(page, block, links, &mut items));
    items.extend(constants::modules(page));
    syntax::format(&docs, items) + &tables::modules(page)
}
