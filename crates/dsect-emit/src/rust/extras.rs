//! The methods for what a field measures, and for the sign X'F'.

use dsect_ir::numbers::{Meter, Sort};
use dsect_ir::{Access, Arrangement, Block, Offset};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ImplItem;

use super::docs::Docs;
use super::names;
use super::storage::{decimal, element_type, hex};
use super::syntax::{self, Form};
use crate::extras;

/// An expression for a `&'static Meter`.
pub(super) fn meter(meter: &Meter) -> String {
    let (Meter { sort, stored, times, places, .. }, picture) = (meter, extras::picture(meter));
    format!("support::measures::meter!({sort:?}, {stored:?}, b\"{picture}\", {times}, {places})")
}

/// `getter` is the field's plain one, in a structure that starts at `base`.
pub(super) fn methods(
    block: &Block,
    access: &Access<'_>,
    base: Offset,
    getter: &str,
    methods: &mut Vec<ImplItem>,
) {
    let (field, start) = (access.field, (access.field.offset - base).0);
    let (offset, end) = (hex(start.into()), hex((start + field.extent().length().0).into()));
    if let Some(suffix) =
        extras::unsigned(block, access).filter(|_| access.arrangement == Arrangement::Single)
    {
        let (stored, wide) = (
            element_type(access),
            format_ident!("u{}", if access.is_long_decimal() { 128_u32 } else { 64 }),
        );
        methods.push(syntax::method(
            Form::CheckedSetter,
            &Docs::beside("With the sign X'F', sets", getter),
            names::ident(&format!("set_{getter}_{suffix}")),
            syntax::named_type(wide),
            quote!(#stored::store_unsigned(support::view_mut(&mut self.0, #offset), value)),
        ));
    }
    let (Some((suffix, how)), Some(measure)) =
        (extras::measure(block, access), field.any_measure())
    else {
        return;
    };
    let meter: TokenStream = meter(&how).parse().expect("it has only names and literals");
    let value = match how.sort {
        Sort::Date => quote!(core::option::Option<support::measures::Date>),
        Sort::Time => quote!(support::measures::Time),
        Sort::Duration => quote!(support::measures::Duration),
        Sort::Scaled => quote!(support::measures::Exact),
        Sort::Float => quote!(f64),
    };
    let result = quote!(core::result::Result<#value, support::measures::BadValue>);
    let (name, docs) =
        (format!("{getter}_{suffix}"), Docs::beside(&format!("Reads {measure} from"), getter));
    let (result, read) = match access.arrangement {
        Arrangement::Array(count) => {
            let count = decimal(count);
            (quote!([#result; #count]), quote!(each))
        }
        _ => (result, quote!(get)),
    };
    let ident = names::ident(&name);
    methods.push(syntax::parse(quote! {
        #docs
        #[inline]
        pub fn #ident(&self) -> #result {
            support::measures::#read(#meter, &self.0[#offset..#end])
        }
    }));
    if access.arrangement == Arrangement::Single {
        methods.push(syntax::method(
            Form::CheckedSetter,
            &Docs::beside("Sets", &name),
            names::ident(&format!("set_{name}")),
            syntax::parse(value),
            quote!(support::measures::set(#meter, &mut self.0[#offset..#end], value)),
        ));
    }
}
