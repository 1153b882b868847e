//! The `equ` and `len` modules. They say what the page says, whatever the corrections do.

use dsect_ir::{About, Block, Equate, Label, Length, Offset, Page, Row};
use quote::quote;
use syn::{Item, ItemConst, ItemMod, parse_quote};

use super::docs::{Docs, escape};
use super::storage::{decimal, hex};
use super::{names, syntax};
use crate::prose;

#[derive(Default)]
struct Modules {
    values: Vec<ItemConst>,
    lengths: Vec<ItemConst>,
}

pub(super) fn modules(page: &Page) -> [Item; 2] {
    let mut modules = Modules::default();
    for block in &page.blocks {
        if let Some(length) = block.stated_length {
            modules.place(
                &block.label,
                &block.about,
                &format!("structure, {length}"),
                Offset(0),
                length,
            );
        }
        for row in block.rows() {
            match (row, row.label()) {
                (Row::Field(_, field), Some(label)) => modules.place(
                    label,
                    &field.about,
                    &prose::place(field),
                    field.offset,
                    field.length,
                ),
                (Row::Field(..), None) => {}
                (Row::Equate(equate), _) => modules.equate(page, block, equate),
            }
        }
    }
    let which = if page.source { "source" } else { "cross reference" };
    let summary = format!(" Every symbol of the {which}: a field's offset, or an equate's value.");
    let advice =
        " An equate is a `u32`. To test a flag, use its getter, or `flags.contains(Flags::NAME)`.";
    let values = quote! {
        #[doc = #summary]
        #[doc = ""]
        #[doc = #advice]
        #[doc = " To mask by hand, write `u32::from(flags.bits()) & equ::NAME`."]
        pub mod equ {}
    };
    let lengths = quote! {
        /// The length attribute of every field: for an array, that of one element.
        pub mod len {}
    };
    [(values, modules.values), (lengths, modules.lengths)].map(|(module, items)| {
        let items = items.into_iter().map(Item::Const).collect();
        Item::Mod(ItemMod { content: Some((Default::default(), items)), ..syntax::parse(module) })
    })
}

impl Modules {
    fn place(&mut self, label: &Label, about: &About, facts: &str, offset: Offset, length: Length) {
        let name = names::constant(label, about);
        let docs = Docs::brief("", label, about, facts).alias(label, &name);
        self.values.push(syntax::constant(
            &docs,
            names::ident(&name),
            "usize",
            hex(offset.0.into()),
        ));
        self.lengths.push(syntax::constant(&docs, names::ident(&name), "usize", decimal(length.0)));
    }

    fn equate(&mut self, page: &Page, block: &Block, equate: &Equate) {
        let Equate { label, about, operand, .. } = equate;
        let facts = escape(&block.meaning_of(equate));
        // With no accessor, this is the only item that tells the equate's story.
        let docs = if equate.role.has_accessor() {
            Docs::brief("", label, about, &facts)
        } else if operand.is_empty() || *operand == equate.value.to_string() {
            Docs::of(page, label, about, &facts)
        } else {
            Docs::of(page, label, about, &format!("{facts}, listed as {}", escape(operand)))
        };
        for name in
            std::iter::once(names::constant(label, about)).chain(names::readable_constant(equate))
        {
            let mut constant = syntax::constant(
                &docs.clone().alias(label, &name),
                names::ident(&name),
                "u32",
                hex(equate.value.0.into()),
            );
            constant.attrs.extend(
                prose::disagreement(equate).map(|note| parse_quote!(#[deprecated(note = #note)])),
            );
            self.values.push(constant);
        }
    }
}
