//! The `parts` module: an iterator for each part that corrections describe.

use dsect_ir::Page;
use dsect_ir::outline::walk::{Rule, Step};
use dsect_ir::outline::{Area, Node, Outline, Program, WALK_SOURCE};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::docs::Docs;
use super::storage::hex;
use super::{names, support, syntax};
use crate::spelling::stem;

const RUNTIME: &str = include_str!("../../runtime/rust/parts.rs");

/// A page that has the module's name keeps it.
pub(super) fn is_wanted(pages: &[Page]) -> bool {
    Area::all(pages).any(|area| !area.block.parts.is_empty())
        && pages.iter().all(|page| names::module(page) != "parts")
}

pub(super) fn module(pages: &[Page], has_features: bool) -> String {
    let outline = Outline::of(pages);
    let condition = |area: Area<'_>| {
        let feature = names::module(area.page);
        has_features.then(|| quote!(#[cfg(feature = #feature)]))
    };
    let table = |index: usize| match outline.nodes[index].rules[..] {
        [] => quote!(&[]),
        _ => {
            let name = format_ident!(
                "{}_{index}",
                names::constant(
                    outline.nodes[index].area.label(),
                    outline.nodes[index].area.about()
                )
            );
            quote!(#name)
        }
    };
    let mut items = TokenStream::new();
    for (index, node @ Node { area, .. }) in
        outline.nodes.iter().enumerate().filter(|(_, node)| !node.rules.is_empty())
    {
        let (own, all, rules) = (path(*area), table(index), node.rules.iter().map(rule));
        let start = (!node.is_part).then(|| {
            let docs = Docs::default().text(&format!(
                "The whole of `record`, unless it is not one that {} maps.",
                area.label()
            ));
            let when = program(&node.test());
            quote! {
                #docs
                pub fn of(record: &'a [u8]) -> Option<Self> {
                    Self::matching(record, #when, #all)
                }
            }
        });
        let iterators = node.distinct_parts().map(|(part, chosen)| {
            let area = outline.nodes[part].area;
            let (name, inner) =
                (format_ident!("{}_parts", stem(area.label(), area.about())), path(area));
            let docs = Docs::default().text(&format!("Its entries of {}.", area.label()));
            let (chosen, rules) = (chosen.into_iter().map(Literal::usize_unsuffixed), table(part));
            let condition = condition(area).filter(|_| !std::ptr::eq(area.page, node.area.page));
            quote! {
                #docs
                #condition
                pub fn #name(&self) -> Parts<'a, #inner> {
                    self.entries(#all, &[#(#chosen),*], #rules)
                }
            }
        });
        let condition = condition(*area);
        items.extend(quote! {
            const #all: Rules = &[#(#rules),*];

            #condition
            impl<'a> Part<'a, #own> {
                #start
                #(#iterators)*
            }
        });
    }
    let docs = Docs::default().markdown(
        "The parts of records. Start with `Part::<Record>::of(bytes)`, which has a method for each of its parts.",
    );
    format!(
        "{}\n{RUNTIME}{}",
        syntax::format(&docs, syntax::items(items)),
        support::module("mod walk", WALK_SOURCE)
    )
}

fn path(area: Area<'_>) -> TokenStream {
    let [module, name] = [names::module(area.page), names::type_of(area.label(), area.about())]
        .map(|name| names::ident(&name));
    quote!(super::#module::#name)
}

fn rule(rule: &Rule<Program>) -> TokenStream {
    let Rule { guard, at, offset, length, size, count, end, from_parent, filter } = rule;
    let programs = [
        ("guard", guard),
        ("offset", offset),
        ("length", length),
        ("count", count),
        ("end", end),
        ("filter", filter),
    ];
    let given = programs.into_iter().filter(|(_, steps)| !steps.is_empty()).map(|(key, steps)| {
        let (key, steps) = (format_ident!("{key}"), program(steps));
        quote!(#key: #steps,)
    });
    let (at, size) = (hex(*at as u64), Literal::usize_unsuffixed(*size));
    let at = offset.is_empty().then(|| quote!(at: #at,));
    let from = from_parent.then(|| quote!(from_parent: true,));
    quote!(Rule { #at #(#given)* #from size: #size, ..PLAIN })
}

fn program(steps: &[Step]) -> TokenStream {
    let steps = steps.iter().map(|step| match *step {
        Step::Load(word) => {
            let (base, offset, mask) = (
                format_ident!("{}", format!("{:?}", word.base)),
                hex(word.offset as u64),
                hex(word.mask),
            );
            let length = Literal::usize_unsuffixed(word.length);
            let form = format_ident!(
                "{}SIGNED{}",
                if word.is_signed { "" } else { "UN" },
                if word.is_little { "_LITTLE" } else { "" }
            );
            quote!(load(Base::#base, #offset, #length, #mask, #form))
        }
        _ => format!("Step::{step:?}").parse().expect("it is a name, and perhaps a number"),
    });
    quote!(&[#(#steps),*])
}
