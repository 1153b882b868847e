//! Finds two labels that would become one identifier.

use dsect_ir::{About, Block, Code, Diagnostic, Label, NamedValue, Page, Span};
use rustc_hash::FxHashMap;

use super::access::Access;
use super::names::{self, Method};
use crate::{Clash, spelling};

/// Who wants a name.
#[derive(Clone, Copy)]
struct Owner<'a> {
    name: &'a str,
    span: Span,
}

/// One namespace.
#[derive(Default)]
struct Scope<'a>(FxHashMap<String, Owner<'a>>);

/// The collisions found so far, one for each pair of owners.
#[derive(Default)]
struct Found<'a>(Vec<(Owner<'a>, Owner<'a>, String)>);

pub(crate) fn within(page: &Page) -> Vec<Diagnostic> {
    // Every name that the generator adds has an underscore, and case is all that spelling loses.
    let is_plain = |(label, about): (&Label, &About)| {
        label.as_str().bytes().all(|byte| byte.is_ascii_alphanumeric())
            && about.name.is_none()
            && about.rename.is_none()
    };
    if page.symbols().all(is_plain) && page.blocks.iter().all(|block| block.arrays.is_empty()) {
        return Vec::new();
    }
    let mut found = Found::default();
    let (mut constants, mut stems, mut types) =
        (Scope::default(), Scope::default(), Scope::default());
    for (label, about) in page.symbols() {
        constants.claim([names::constant(label, about)], owner(label, about), &mut found);
        stems.claim(spelling::stems(label, about), owner(label, about), &mut found);
    }
    for block in &page.blocks {
        let readable = block.about.name.iter().map(|name| names::type_named(name.as_str()));
        let own = std::iter::once(names::type_of(&block.label, &block.about));
        types.claim(own.chain(readable), owner(&block.label, &block.about), &mut found);
        for equate in &block.equates {
            constants.claim(
                names::readable_constant(equate),
                owner(&equate.label, &equate.about),
                &mut found,
            );
        }
        // In C, an element's accessor is named for the array and the member.
        for array in &block.arrays {
            let members = block.element_of(array).iter().map(|&id| (id, &block[id]));
            let rows = members.flat_map(|(id, field)| {
                let bits =
                    block.equates.iter().filter(move |equate| equate.role.field() == Some(id));
                field
                    .label
                    .iter()
                    .map(|label| (label, &field.about))
                    .chain(bits.map(|equate| (&equate.label, &equate.about)))
            });
            let names = rows
                .flat_map(|(label, about)| spelling::stems(label, about))
                .map(|stem| format!("{}_{stem}", array.name));
            stems.claim(
                names,
                Owner { name: array.name.as_str(), span: array.origin.0 },
                &mut found,
            );
        }
        in_block(block, &mut types, &mut found);
    }
    found.0.into_iter().map(|(later, earlier, name)| diagnostic(later, earlier, &name)).collect()
}

fn in_block<'a>(block: &'a Block, types: &mut Scope<'a>, found: &mut Found<'a>) {
    let mut methods = Scope::default();
    for (field, parts) in block.fields.iter().zip(block.parts()) {
        let access = Access::of(field, &parts);
        if let Some(label) = &field.label {
            let owner = owner(label, &field.about);
            let codes: &[Method] =
                if parts.codes.is_empty() { &[] } else { &[Method::GetCode, Method::SetCode] };
            for getter in names::field_getters(label, &field.about) {
                methods.claim(
                    access.methods().iter().chain(codes).map(|method| method.name(&getter)),
                    owner,
                    found,
                );
            }
            if matches!(access, Access::Group | Access::Flags) || !codes.is_empty() {
                types.claim([names::type_of(label, &field.about)], owner, found);
            }
            variants(&parts.codes, found);
        }
        let mut own_type = Scope::default();
        let scope = if access == Access::Flags { &mut own_type } else { &mut methods };
        for bits in &parts.bits {
            let (label, about) = (&bits.equate.label, &bits.equate.about);
            for getter in names::bit_getters(label, about) {
                scope.claim(
                    [Method::Get, Method::Set].map(|method| method.name(&getter)),
                    owner(label, about),
                    found,
                );
            }
            if !bits.values.is_empty() {
                types.claim([names::type_of(label, about)], owner(label, about), found);
                variants(&bits.values, found);
            }
        }
    }
    for array in &block.arrays {
        let getter = names::method(array.name.to_string());
        let owner = Owner { name: array.name.as_str(), span: array.origin.0 };
        methods.claim(
            [Method::Get, Method::GetMut].map(|method| method.name(&getter)),
            owner,
            found,
        );
    }
}

fn variants<'a>(values: &[NamedValue<'a>], found: &mut Found<'a>) {
    let mut scope = Scope::default();
    for NamedValue { equate, .. } in values {
        scope.claim(
            names::variants(&equate.label, &equate.about),
            owner(&equate.label, &equate.about),
            found,
        );
    }
}

pub(crate) fn between(pages: &[Page]) -> Vec<Clash> {
    let (mut by_name, mut by_module) = (FxHashMap::default(), FxHashMap::default());
    let mut clashes = Vec::new();
    for (index, page) in pages.iter().enumerate() {
        let module = names::module(page);
        let owner =
            |index: usize| Owner { name: pages[index].name.as_str(), span: pages[index].origin.0 };
        let same_name = by_name.insert(&page.name, index);
        let same_module = by_module.insert(module.clone(), index);
        let (earlier, diagnostic) = match (same_name, same_module) {
            (Some(earlier), _) => {
                let diagnostic = Diagnostic::new(
                    Code::DuplicatePage,
                    format!("two pages are named {}", page.name),
                )
                .at(page.origin.0, "one of them")
                .at(pages[earlier].origin.0, "the other")
                .help("remove one, or keep each release in a set of its own");
                (earlier, diagnostic)
            }
            (_, Some(earlier)) => (earlier, diagnostic(owner(index), owner(earlier), &module)),
            _ => continue,
        };
        clashes.push(Clash { pages: [index, earlier], diagnostic });
    }
    clashes
}

fn owner<'a>(label: &'a Label, about: &About) -> Owner<'a> {
    Owner { name: label.as_str(), span: about.origin.0 }
}

fn diagnostic(later: Owner<'_>, earlier: Owner<'_>, name: &str) -> Diagnostic {
    let message =
        format!("{} and {} would both generate the name `{name}`", earlier.name, later.name);
    Diagnostic::new(Code::NameCollision, message)
        .at(later.span, "one of them")
        .at(earlier.span, "the other")
        .help("give one a `rename` in the corrections file: the one with $, # or @, if any")
}

impl<'a> Scope<'a> {
    fn claim(
        &mut self,
        names: impl IntoIterator<Item = String>,
        owner: Owner<'a>,
        found: &mut Found<'a>,
    ) {
        for name in names {
            if let Some(&earlier) = self.0.get(&name) {
                let is_reported = |(one, other, _): &(Owner<'_>, Owner<'_>, String)| {
                    one.name == owner.name && other.name == earlier.name
                };
                if !found.0.iter().any(is_reported) {
                    found.0.push((owner, earlier, name));
                }
            } else {
                self.0.insert(name, owner);
            }
        }
    }
}
