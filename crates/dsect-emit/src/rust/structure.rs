//! The type of a block or a group, with an accessor for each field.

use dsect_ir::{Array, Block, Extent, Field, FieldId, Label, Offset, Page, Parts, Reading, Shape};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::access::{Access, Integer, decimal, element_type, hex};
use super::bits;
use super::docs::Docs;
use super::names::{self, Method};
use crate::prose;

/// A block or a group, while its methods are written.
pub(super) struct Structure<'a> {
    pub(super) page: &'a Page,
    pub(super) block: &'a Block,
    /// Where it starts in the block.
    pub(super) base: Offset,
    pub(super) methods: TokenStream,
    /// The getters that its `Debug` shows.
    pub(super) shown: Vec<Ident>,
}

/// What the methods of one field are named and say.
struct Accessor {
    getter: String,
    docs: Docs,
    /// The docs of every method but the getter.
    setter_docs: Docs,
}

pub(super) fn block(page: &Page, block: &Block) -> TokenStream {
    let parts = block.parts();
    let structure = |base, fields: &mut dyn Iterator<Item = FieldId>| {
        let mut structure =
            Structure { page, block, base, methods: TokenStream::new(), shown: Vec::new() };
        fields.for_each(|id| structure.field(&block[id], &parts[id.0]));
        structure
    };
    let mut whole = structure(Offset(0), &mut block.fields_by_id().map(|(id, _)| id));
    block.arrays.iter().for_each(|array| whole.array(array));
    let name = names::type_of(&block.label, &block.about);
    let docs = Docs::of(page, &block.label, &block.about, &format!("DSECT, {}", block.size))
        .alias(&block.label, &name);
    let mut items = whole.finish(&name, &docs, block.size.0);
    if let Some(readable) = &block.about.name {
        let docs = Docs::brief("Another name for ", &block.label, &block.about, "DSECT");
        let (alias, name) =
            (names::ident(&names::type_named(readable.as_str())), names::ident(&name));
        items.extend(quote!(#docs pub type #alias = #name;));
    }
    for (field, parts) in block.fields.iter().zip(&parts) {
        if let (Shape::Group(members), Some(label)) = (&field.shape, &field.label) {
            let mut group = structure(field.offset, &mut members.iter().copied());
            group.whole(field, label);
            let name = names::type_of(label, &field.about);
            let facts = format!(
                "{}. The offsets in the docs of its methods count from the start of `{}`",
                prose::place(field),
                block.label
            );
            items.extend(group.finish(
                &name,
                &Docs::of(page, label, &field.about, &facts).alias(label, &name),
                field.length.0,
            ));
        }
        items.extend(bits::types(page, block, field, parts));
    }
    items
}

impl Structure<'_> {
    fn finish(self, name: &str, docs: &Docs, size: u32) -> TokenStream {
        let Self { methods, shown, .. } = self;
        let (name, size) = (names::ident(name), decimal(size));
        quote! {
            #docs
            #[derive(Clone, Copy, PartialEq, Eq)]
            #[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
            #[repr(transparent)]
            pub struct #name([u8; #size]);
            impl #name {
                /// The size in bytes.
                pub const SIZE: usize = #size;
                #methods
            }
            support::debug!(#name: #(#shown),*);
        }
    }

    fn field(&mut self, field: &Field, parts: &Parts<'_>) {
        let access = Access::of(field, parts);
        if let Some(label) = &field.label {
            let facts = prose::place(field);
            let docs = Docs::of(self.page, label, &field.about, &facts);
            for (index, getter) in names::field_getters(label, &field.about).enumerate() {
                if index == 0 && !matches!(access, Access::Group | Access::Tail) {
                    self.shown.push(names::ident(&getter));
                }
                let setter_docs = Docs::brief("Changes ", label, &field.about, &facts);
                let accessor =
                    Accessor { docs: docs.clone().alias(label, &getter), getter, setter_docs };
                self.accessors(field, label, access, &accessor);
                self.code_accessors(field, label, parts, &accessor.getter);
            }
        }
        if access != Access::Flags {
            self.bit_accessors(field, parts);
        }
    }

    /// A group's own bytes, read as its listed type.
    fn whole(&mut self, field: &Field, label: &Label) {
        let facts = prose::place(field);
        let accessor = Accessor {
            getter: "whole".to_owned(),
            docs: Docs::brief("All of ", label, &field.about, &facts),
            setter_docs: Docs::brief("Changes all of ", label, &field.about, &facts),
        };
        match field.reading {
            Reading::Bytes => {}
            Reading::Text => self.accessors(field, label, Access::Borrowed, &accessor),
            _ => self.accessors(field, label, Access::Number, &accessor),
        }
    }

    fn array(&mut self, array: &Array) {
        let first = &self.block[array.first];
        let getter = names::method(array.name.to_string());
        let summary = format!(
            "{} elements laid out as `{}`, from offset {}.",
            array.count,
            first.listed_label(),
            first.offset
        );
        let docs = Docs::default()
            .markdown(&summary)
            .text(&format!("Declared by a correction. {}", array.reason));
        let (element, count) = (self.element_type(first), decimal(array.count));
        let rust_type = quote!([#element; #count]);
        self.shown.push(names::ident(&getter));
        let accessor = Accessor { getter, setter_docs: docs.clone(), docs };
        self.borrowed(
            self.block.extent_of(array),
            &rust_type,
            &[Method::Get, Method::GetMut],
            &accessor,
        );
    }

    fn element_type(&self, field: &Field) -> TokenStream {
        match (&field.shape, &field.label) {
            (Shape::Group(_), Some(label)) => {
                names::ident(&names::type_of(label, &field.about)).into_token_stream()
            }
            _ => element_type(field),
        }
    }

    fn accessors(&mut self, field: &Field, label: &Label, access: Access, accessor: &Accessor) {
        match access {
            Access::Number | Access::Flags => self.number(field, label, access, accessor),
            Access::Borrowed => {
                self.borrowed(field.extent(), &element_type(field), access.methods(), accessor)
            }
            Access::Group => {
                self.borrowed(field.extent(), &self.element_type(field), access.methods(), accessor)
            }
            Access::Array => {
                let (element, count) = (element_type(field), decimal(field.dup.unwrap_or(1)));
                self.borrowed(
                    field.extent(),
                    &quote!([#element; #count]),
                    access.methods(),
                    accessor,
                );
            }
            Access::Tail => {
                let docs = accessor.docs.clone().markdown(
                    "This marks a place. The result is the bytes of `record` from there on, or `None` \
                     if `record` is shorter than the block.",
                );
                let (name, offset) = (names::ident(&accessor.getter), hex(field.offset.0.into()));
                self.methods.extend(quote! {
                    #docs
                    #[inline]
                    pub const fn #name(record: &[u8]) -> core::option::Option<&[u8]> {
                        support::tail(record, #offset, Self::SIZE)
                    }
                });
            }
        }
    }

    fn number(&mut self, field: &Field, label: &Label, access: Access, accessor: &Accessor) {
        let Accessor { getter, docs, setter_docs } = accessor;
        let integer = Integer::of(field, self.base);
        let wrapper = match (access, field.reading) {
            (Access::Flags, _) => {
                Some(names::ident(&names::type_of(label, &field.about)).into_token_stream())
            }
            (_, Reading::Tod) => Some(quote!(support::Tod)),
            _ => None,
        };
        let read = integer.read();
        let (read, write, rust_type) = match wrapper {
            Some(wrapper) => (quote!(#wrapper(#read)), integer.write(&quote!(value.0)), wrapper),
            None => (read, integer.write(&quote!(value)), integer.rust_type().into_token_stream()),
        };
        let (get, set, output) =
            (Method::Get.ident(getter), Method::Set.ident(getter), integer.write_output());
        self.methods.extend(quote! {
            #docs
            #[inline]
            pub const fn #get(&self) -> #rust_type { #read }
            #setter_docs
            #[inline]
            pub fn #set(&mut self, value: #rust_type) #output { #write }
        });
        if access == Access::Flags {
            let update = Method::Update.ident(getter);
            let docs = Docs::default().markdown(&format!(
                "Reads `{label}`, lets `change` set some of its bits, and stores it."
            ));
            // Setters stay under their masks, but `change` may also replace the whole value.
            let (output, finish) = match output {
                Some(_) => (
                    quote!(core::result::Result<R, support::OutOfRange>),
                    quote!(self.#set(value).map(|()| result)),
                ),
                None => (quote!(R), quote!(self.#set(value); result)),
            };
            self.methods.extend(quote! {
                #docs
                #[inline]
                pub fn #update<R>(&mut self, change: impl core::ops::FnOnce(&mut #rust_type) -> R) -> #output {
                    let mut value = self.#get();
                    let result = change(&mut value);
                    #finish
                }
            });
        }
    }

    fn borrowed(
        &mut self,
        extent: Extent,
        rust_type: &TokenStream,
        methods: &[Method],
        accessor: &Accessor,
    ) {
        let Accessor { getter, docs, setter_docs } = accessor;
        let (offset, length) =
            (hex((extent.start - self.base).0.into()), decimal(extent.length().0));
        for method in methods {
            let name = method.ident(getter);
            let body = match method {
                Method::Get => quote!(support::cast!(self, #offset, #length)),
                Method::GetMut => quote!(support::cast_mut::<#length, _>(&mut self.0, #offset)),
                _ => quote!(*support::cast_mut::<#length, _>(&mut self.0, #offset) = *value;),
            };
            self.methods.extend(match method {
                Method::Get => quote!(#docs #[inline] pub const fn #name(&self) -> &#rust_type { #body }),
                Method::GetMut => quote!(#setter_docs #[inline] pub fn #name(&mut self) -> &mut #rust_type { #body }),
                _ => quote!(#setter_docs #[inline] pub fn #name(&mut self, value: &#rust_type) { #body }),
            });
        }
    }
}
