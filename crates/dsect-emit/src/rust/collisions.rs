//! The names that a page makes in Rust, each in its namespace.

use dsect_ir::{Arrangement, Block, Diagnostic, NamedValue, Page};

use super::names::{self, Method};
use crate::scope::{self, Found, Owner, Scope};

pub(super) fn within(page: &Page) -> Vec<Diagnostic> {
    if scope::is_plain(page) {
        return Vec::new();
    }
    let (mut constants, mut types, mut found) = <(Scope<'_>, Scope<'_>, Found<'_>)>::default();
    for (label, about) in page.symbols() {
        constants.claim([names::constant(label, about)], Owner::of(label, about), &mut found);
    }
    for block in &page.blocks {
        let readable = block.about.name.iter().map(|name| names::type_named(name.as_str()));
        let own = std::iter::once(names::type_of(&block.label, &block.about));
        types.claim(own.chain(readable), Owner::of(&block.label, &block.about), &mut found);
        for equate in &block.equates {
            let owner = Owner::of(&equate.label, &equate.about);
            constants.claim(names::readable_constant(equate), owner, &mut found);
        }
        in_block(block, &mut types, &mut found);
    }
    found.diagnostics
}

fn in_block<'a>(block: &'a Block, types: &mut Scope<'a>, found: &mut Found<'a>) {
    let mut methods = Scope::default();
    for access in block.accesses() {
        if let Some(label) = &access.field.label {
            let about = &access.field.about;
            let owner = Owner::of(label, about);
            let codes: &[Method] =
                if access.codes.is_empty() { &[] } else { &[Method::GetCode, Method::SetCode] };
            for getter in names::field_getters(label, about) {
                let all = Method::of(&access).iter().chain(codes);
                methods.claim(all.map(|method| method.name(&getter)), owner, found);
            }
            let is_group = matches!(access.arrangement, Arrangement::Group(_));
            if is_group || access.is_flag_type() || !codes.is_empty() {
                types.claim([names::type_of(label, about)], owner, found);
            }
            variants(&access.codes, found);
        }
        let mut own_type = Scope::default();
        let scope = if access.is_flag_type() { &mut own_type } else { &mut methods };
        for bits in &access.bits {
            let (label, about) = (&bits.equate.label, &bits.equate.about);
            let owner = Owner::of(label, about);
            for getter in names::bit_getters(label, about) {
                let pair = [Method::Get, Method::Set].map(|method| method.name(&getter));
                scope.claim(pair, owner, found);
                if !bits.values.is_empty() && !bits.gives_enum() {
                    scope.claim(
                        [Method::GetCode, Method::SetCode].map(|method| method.name(&getter)),
                        owner,
                        found,
                    );
                }
            }
            if !bits.values.is_empty() {
                types.claim([names::type_of(label, about)], owner, found);
                variants(&bits.values, found);
            }
        }
    }
    for array in &block.arrays {
        let getter = names::method(array.name.to_string());
        let pair = [Method::Get, Method::GetMut].map(|method| method.name(&getter));
        methods.claim(pair, Owner::of_array(array), found);
    }
}

fn variants<'a>(values: &[NamedValue<'a>], found: &mut Found<'a>) {
    let mut scope = Scope::default();
    for NamedValue { equate, .. } in values {
        let (label, about) = (&equate.label, &equate.about);
        scope.claim(names::variants(label, about), Owner::of(label, about), found);
    }
}
