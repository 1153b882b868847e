//! The type of a block or a group, with an accessor for each field.

use dsect_ir::{
    Array, Block, Extent, Field, FieldId, Label, Length, Offset, Page, Parts, Reading, Shape,
};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{ImplItem, Item};

use super::access::{Access, Integer, decimal, element_type, hex, is_plain_bytes};
use super::bits;
use super::docs::Docs;
use super::names::{self, Method};
use super::syntax::{self, Form};
use crate::prose;

/// A block or a group, while its methods are written.
pub(super) struct Structure<'a> {
    pub(super) page: &'a Page,
    pub(super) block: &'a Block,
    /// Where it starts in the block.
    pub(super) base: Offset,
    pub(super) methods: Vec<ImplItem>,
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

/// Adds the types of a DSECT to `items`.
pub(super) fn block(page: &Page, block: &Block, items: &mut Vec<Item>) {
    let parts = block.parts();
    let structure = |base, fields: &mut dyn Iterator<Item = FieldId>| {
        let mut structure = Structure { page, block, base, methods: Vec::new(), shown: Vec::new() };
        fields.for_each(|id| structure.field(&block[id], &parts[id.0]));
        structure
    };
    let mut whole = structure(Offset(0), &mut block.fields_by_id().map(|(id, _)| id));
    block.arrays.iter().for_each(|array| whole.array(array));
    let name = names::type_of(&block.label, &block.about);
    let docs = Docs::of(page, &block.label, &block.about, &format!("DSECT, {}", block.size))
        .alias(&block.label, &name);
    items.extend(whole.finish(&name, &docs, block.size));
    if let Some(readable) = &block.about.name {
        let docs = Docs::brief("Another name for ", &block.label, &block.about, "DSECT");
        let (alias, name) =
            (names::ident(&names::type_named(readable.as_str())), names::ident(&name));
        items.push(syntax::parse(quote!(#docs pub type #alias = #name;)));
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
                field.length,
            ));
        }
        bits::types(page, block, field, parts, items);
    }
}

impl Structure<'_> {
    fn finish(self, name: &str, docs: &Docs, size: Length) -> [Item; 3] {
        let Self { mut methods, shown, .. } = self;
        let (name, size) = (names::ident(name), decimal(size.0));
        let constant = quote! {
            /// The size in bytes.
            pub const SIZE: usize = #size;
        };
        methods.insert(0, syntax::parse(constant));
        let declaration = quote! {
            #docs
            #[derive(Clone, Copy, PartialEq, Eq)]
            #[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
            #[repr(transparent)]
            pub struct #name([u8; #size]);
        };
        [
            syntax::parse(declaration),
            syntax::implementation(&name, methods),
            syntax::parse(quote!(support::debug!(#name: #(#shown),*);)),
        ]
    }

    fn field(&mut self, field: &Field, parts: &Parts<'_>) {
        let access = Access::of(field, parts);
        if let Some(label) = &field.label {
            let facts = prose::place(field);
            for (index, getter) in names::field_getters(label, &field.about).enumerate() {
                if index == 0 && !matches!(access, Access::Group | Access::Tail) {
                    self.shown.push(names::ident(&getter));
                }
                let docs = Docs::of(self.page, label, &field.about, &facts).alias(label, &getter);
                let accessor = Accessor {
                    getter,
                    docs,
                    setter_docs: Docs::brief("Changes ", label, &field.about, &facts),
                };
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
        let docs = |lead| Docs::brief(lead, label, &field.about, &prose::place(field));
        let accessor = Accessor {
            getter: "whole".to_owned(),
            docs: docs("All of "),
            setter_docs: docs("Changes all of "),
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
        self.shown.push(names::ident(&getter));
        let accessor = Accessor { getter, setter_docs: docs.clone(), docs };
        self.borrowed(
            self.block.extent_of(array),
            &quote!([#element; #count]),
            false,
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
        let rust_type = match access {
            Access::Number | Access::Flags => return self.number(field, label, access, accessor),
            Access::Tail => return self.tail(field, accessor),
            Access::Borrowed => element_type(field),
            Access::Group => self.element_type(field),
            Access::Array => {
                let (element, count) = (element_type(field), decimal(field.dup.unwrap_or(1)));
                quote!([#element; #count])
            }
        };
        self.borrowed(
            field.extent(),
            &rust_type,
            is_plain_bytes(field),
            access.methods(),
            accessor,
        );
    }

    fn tail(&mut self, field: &Field, accessor: &Accessor) {
        let docs = accessor.docs.clone().markdown(
            "This marks a place. The result is the bytes of `record` from there on, or `None` \
             if `record` is shorter than the block.",
        );
        let (name, offset) = (names::ident(&accessor.getter), hex(field.offset.0.into()));
        self.methods.push(syntax::parse(quote! {
            #docs
            #[inline]
            pub const fn #name(record: &[u8]) -> core::option::Option<&[u8]> {
                support::tail(record, #offset, Self::SIZE)
            }
        }));
    }

    fn number(&mut self, field: &Field, label: &Label, access: Access, accessor: &Accessor) {
        let Accessor { getter, docs, setter_docs } = accessor;
        let integer = Integer::of(field, self.base);
        let wrapper = match (access, field.reading) {
            (Access::Flags, _) => {
                Some(syntax::named_type(names::ident(&names::type_of(label, &field.about))))
            }
            (_, Reading::Tod) => Some(syntax::parse(quote!(support::Tod))),
            _ => None,
        };
        let read = integer.read();
        let (read, write, rust_type) = match wrapper {
            Some(wrapper) => (quote!(#wrapper(#read)), integer.write(&quote!(value.0)), wrapper),
            None => (read, integer.write(&quote!(value)), syntax::named_type(integer.rust_type())),
        };
        let (get, set) = (Method::Get.ident(getter), Method::Set.ident(getter));
        self.methods.push(syntax::method(Form::Getter, docs, get.clone(), rust_type.clone(), read));
        self.methods.push(syntax::method(
            integer.setter(),
            setter_docs,
            set.clone(),
            rust_type.clone(),
            write,
        ));
        if access == Access::Flags {
            let update = Method::Update.ident(getter);
            let docs = Docs::default().markdown(&format!(
                "Reads `{label}`, lets `change` set some of its bits, and stores it."
            ));
            // Setters stay under their masks, but `change` may also replace the whole value.
            let (output, finish) = if integer.is_narrow() {
                (
                    quote!(core::result::Result<R, support::OutOfRange>),
                    quote!(self.#set(value).map(|()| result)),
                )
            } else {
                (quote!(R), quote!(self.#set(value); result))
            };
            self.methods.push(syntax::parse(quote! {
                #docs
                #[inline]
                pub fn #update<R>(&mut self, change: impl FnOnce(&mut #rust_type) -> R) -> #output {
                    let mut value = self.#get();
                    let result = change(&mut value);
                    #finish
                }
            }));
        }
    }

    /// Plain bytes need no cast, which the user's compiler would have to check.
    fn borrowed(
        &mut self,
        extent: Extent,
        rust_type: &TokenStream,
        is_bytes: bool,
        methods: &[Method],
        accessor: &Accessor,
    ) {
        let Accessor { getter, docs, setter_docs } = accessor;
        let (offset, length) =
            (hex((extent.start - self.base).0.into()), decimal(extent.length().0));
        let (view, view_mut) = if is_bytes {
            (
                quote!(support::view(&self.0, #offset)),
                quote!(support::view_mut(&mut self.0, #offset)),
            )
        } else {
            (
                quote!(support::cast!(self, #offset, #length)),
                quote!(support::cast_mut::<#length, _>(&mut self.0, #offset)),
            )
        };
        for method in methods {
            let (form, docs, of_type, body) = match method {
                Method::Get => (Form::Getter, docs, quote!(&#rust_type), view.clone()),
                Method::GetMut => {
                    (Form::MutGetter, setter_docs, quote!(&mut #rust_type), view_mut.clone())
                }
                _ => (Form::Setter, setter_docs, quote!(&#rust_type), quote!(*#view_mut = *value;)),
            };
            self.methods.push(syntax::method(
                form,
                docs,
                method.ident(getter),
                syntax::parse(of_type),
                body,
            ));
        }
    }
}
