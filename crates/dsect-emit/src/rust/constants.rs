//! The `equ` and `len` modules. They say what the page says, whatever the corrections do.

use dsect_ir::{About, Block, Equate, Label, Page, Row};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::access::{decimal, hex};
use super::docs::Docs;
use super::names;
use crate::prose;

pub(super) fn modules(page: &Page) -> TokenStream {
    let (mut values, mut lengths) = (TokenStream::new(), TokenStream::new());
    for block in &page.blocks {
        let mut place = |values: &mut TokenStream,
                         label,
                         about,
                         facts: &str,
                         offset: Literal,
                         length: Literal| {
            let (name, docs) = name_and_docs(label, about, facts);
            values.extend(quote!(#docs pub const #name: usize = #offset;));
            lengths.extend(quote!(#docs pub const #name: usize = #length;));
        };
        if let Some(length) = block.stated_length {
            place(
                &mut values,
                &block.label,
                &block.about,
                &format!("structure, {length}"),
                hex(0),
                decimal(length.0),
            );
        }
        for row in block.rows() {
            match (row, row.label()) {
                (Row::Field(_, field), Some(label)) => {
                    let (offset, length) = (hex(field.offset.0.into()), decimal(field.length.0));
                    place(&mut values, label, &field.about, &prose::place(field), offset, length);
                }
                (Row::Field(..), None) => {}
                (Row::Equate(row), _) => values.extend(equate(page, block, row)),
            }
        }
    }
    quote! {
        /// Every symbol of the cross reference: a field's offset, or an equate's value.
        pub mod equ { #values }
        /// The length attribute of every field: for an array, that of one element.
        pub mod len { #lengths }
    }
}

fn name_and_docs(label: &Label, about: &About, facts: &str) -> (Ident, Docs) {
    let name = names::constant(label, about);
    (names::ident(&name), Docs::brief("", label, about, facts).alias(label, &name))
}

fn equate(page: &Page, block: &Block, equate: &Equate) -> TokenStream {
    let Equate { label, about, operand, .. } = equate;
    let mut facts = super::docs::escape(&block.meaning_of(equate));
    let (name, mut docs) = name_and_docs(label, about, &facts);
    // With no accessor, this is the only item that tells the equate's story.
    if !equate.role.has_accessor() {
        if !operand.is_empty() && *operand != equate.value.to_string() {
            facts = format!("{facts}, listed as {}", super::docs::escape(operand));
        }
        docs = Docs::of(page, label, about, &facts).alias(label, &name.to_string());
    }
    let deprecated = prose::disagreement(equate).map(|note| quote!(#[deprecated(note = #note)]));
    let value = hex(equate.value.0.into());
    let readable = names::readable_constant(equate).map(|name| names::ident(&name));
    let constants = std::iter::once(name).chain(readable);
    constants.map(|name| quote!(#docs #deprecated pub const #name: u32 = #value;)).collect()
}
