//! Finds two labels that would become one identifier. Each target says which names it makes.

use dsect_ir::{About, Array, Code, Diagnostic, Label, Page, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// Who wants a name.
#[derive(Clone, Copy)]
pub(crate) struct Owner<'a> {
    name: &'a str,
    span: Span,
}

/// One namespace.
#[derive(Default)]
pub(crate) struct Scope<'a>(FxHashMap<String, Owner<'a>>);

/// The collisions found so far, one for each pair of owners.
#[derive(Default)]
pub(crate) struct Found<'a> {
    pairs: FxHashSet<(&'a str, &'a str)>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// Whether no names of the page can collide. Every name that a target adds has an underscore, and
/// case is all that the spelling of letters and digits loses.
pub(crate) fn is_plain(page: &Page) -> bool {
    let is_plain = |(label, about): (&Label, &About)| {
        label.as_str().bytes().all(|byte| byte.is_ascii_alphanumeric())
            && about.name.is_none()
            && about.rename.is_none()
    };
    page.symbols().all(is_plain) && page.blocks.iter().all(|block| block.arrays.is_empty())
}

impl<'a> Owner<'a> {
    pub(crate) fn of(label: &'a Label, about: &About) -> Self {
        Self { name: label.as_str(), span: about.origin.0 }
    }

    pub(crate) fn of_array(array: &'a Array) -> Self {
        Self { name: array.name.as_str(), span: array.origin.0 }
    }

    pub(crate) fn of_page(page: &'a Page) -> Self {
        Self { name: page.name.as_str(), span: page.origin.0 }
    }
}

impl<'a> Scope<'a> {
    pub(crate) fn claim(
        &mut self,
        names: impl IntoIterator<Item = String>,
        owner: Owner<'a>,
        found: &mut Found<'a>,
    ) {
        for name in names {
            match self.0.get(&name) {
                Some(&earlier) => found.add(owner, earlier, &name),
                None => drop(self.0.insert(name, owner)),
            }
        }
    }
}

impl<'a> Found<'a> {
    fn add(&mut self, later: Owner<'a>, earlier: Owner<'a>, name: &str) {
        if !self.pairs.insert((later.name, earlier.name)) {
            return;
        }
        let message =
            format!("{} and {} would both generate the name `{name}`", earlier.name, later.name);
        self.diagnostics.push(
            Diagnostic::new(Code::NameCollision, message)
                .at(later.span, "one of them")
                .at(earlier.span, "the other")
                .about(
                    &[later.name, earlier.name]
                        .into_iter()
                        .max_by_key(|name| name.contains(['$', '#', '@']))
                        .and_then(Label::new),
                )
                .help(
                    "give one a `rename` in the corrections file: the one with $, # or @, if any",
                ),
        );
    }
}

/// For a target that makes one name of each page, such as a module's.
pub(crate) fn between(pages: &[Page], name: impl Fn(&Page) -> String) -> Vec<Diagnostic> {
    let (mut scope, mut found) = (Scope::default(), Found::default());
    pages.iter().for_each(|page| scope.claim([name(page)], Owner::of_page(page), &mut found));
    found.diagnostics
}
