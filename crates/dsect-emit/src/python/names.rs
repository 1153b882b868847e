//! Python identifiers for labels. Names of our own start with an underscore, and no label's does.

use dsect_ir::{About, Access, Arrangement, Block, Diagnostic, Label, Page};

use crate::package::CrateName;
use crate::scope::{Found, Owner, Scope};
use crate::spelling::{self, avoid, pascal, stem, stems};

const KEYWORDS: &[&str] = &[
    "and", "as", "assert", "async", "await", "break", "class", "continue", "def", "del", "elif",
    "else", "except", "finally", "for", "from", "global", "if", "import", "in", "is", "lambda",
    "nonlocal", "not", "or", "pass", "raise", "return", "try", "while", "with", "yield",
];

/// What the body of a class uses, and what a block inherits.
const IN_CLASSES: &[&str] =
    &["bool", "bytes", "float", "int", "property", "self", "str", "to_dict"];

fn public(name: String, lead: &str) -> String {
    if name.starts_with('_') { [lead, &name].concat() } else { name }
}

pub(super) fn package(name: &CrateName) -> String {
    avoid(name.to_string().replace('-', "_"), |name| KEYWORDS.contains(&name))
}

pub(super) fn module(page: &Page) -> String {
    let name = public(spelling::page_stem(page), "x");
    spelling::file(avoid(name, |name| KEYWORDS.contains(&name))).replace('-', "_")
}

pub(super) fn property(stem: String) -> String {
    avoid(public(stem, "x"), |name| KEYWORDS.contains(&name) || IN_CLASSES.contains(&name))
}

pub(super) fn properties(label: &Label, about: &About) -> impl Iterator<Item = String> + use<> {
    stems(label, about).map(property)
}

pub(super) fn constant(label: &Label, about: &About) -> String {
    public(spelling::constant(label, about), "X")
}

/// The class of a DSECT.
pub(super) fn class(label: &Label, about: &About) -> String {
    avoid(pascal(&stem(label, about)), |name| matches!(name, "None" | "True" | "False"))
}

/// The class of a group or of some codes, whose label is a constant too.
pub(super) fn inner_class(label: &Label, about: &About) -> String {
    let name = class(label, about);
    if name.contains(|one: char| one.is_ascii_lowercase()) { name } else { name + "Type" }
}

/// Members of other groups are properties of the block, and need no class.
pub(super) fn has_class(block: &Block, access: &Access<'_>) -> bool {
    let is_part = |label: &Label| block.parts.iter().any(|part| part.dsect == *label);
    matches!(access.arrangement, Arrangement::Group(_))
        && (block.arrays.iter().any(|array| array.first == access.id)
            || access.field.label.as_ref().is_some_and(is_part))
}

pub(super) fn collisions(page: &Page) -> Vec<Diagnostic> {
    let (mut module, mut found) = (Scope::default(), Found::default());
    for block in &page.blocks {
        let own = (!block.only_constants).then(|| class(&block.label, &block.about));
        module.claim(own, Owner::of(&block.label, &block.about), &mut found);
        for (label, about) in block.rows().filter_map(|row| Some((row.label()?, row.about()))) {
            module.claim([constant(label, about)], Owner::of(label, about), &mut found);
        }
        let mut members = Scope::default();
        for access in block.accesses() {
            let has_class = !access.codes.is_empty() || has_class(block, &access);
            let field = access
                .field
                .label
                .as_ref()
                .map(|label| (label, &access.field.about, has_class, !access.codes.is_empty()));
            let bits = access.bits.iter().map(|bits| {
                (&bits.equate.label, &bits.equate.about, !bits.values.is_empty(), false)
            });
            for (label, about, has_class, has_codes) in field.into_iter().chain(bits) {
                let codes =
                    properties(label, about).filter(|_| has_codes).map(|name| name + "_code");
                members.claim(
                    properties(label, about).chain(codes),
                    Owner::of(label, about),
                    &mut found,
                );
                module.claim(
                    has_class.then(|| inner_class(label, about)),
                    Owner::of(label, about),
                    &mut found,
                );
            }
        }
        for array in &block.arrays {
            members.claim([property(array.name.to_string())], Owner::of_array(array), &mut found);
        }
    }
    found.diagnostics
}
