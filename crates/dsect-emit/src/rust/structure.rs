//! The type of a block or a group, with an accessor for each field.

use dsect_ir::{
    Access, Arrangement, Array, Block, Element, Extent, Field, Integer, Label, Length, Offset, Page,
};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{ImplItem, Item};

use super::bits;
use super::docs::Docs;
use super::names::{self, Method};
use super::storage::{Place, decimal, element_type, hex, is_plain_bytes, rust_type};
use super::syntax::{self, Form};
use crate::prose;

/// A block or a group, while its methods are written.
struct Structure<'a> {
    page: &'a Page,
    block: &'a Block,
    /// Where it starts in the block.
    base: Offset,
    methods: Vec<ImplItem>,
    /// The getters that its `Debug` shows.
    shown: Vec<Ident>,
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
    let accesses = block.accesses();
    let structure = |base, fields: &mut dyn Iterator<Item = &Access<'_>>| {
        let mut structure = Structure { page, block, base, methods: Vec::new(), shown: Vec::new() };
        fields.for_each(|access| structure.field(access));
        structure
    };
    let mut whole = structure(Offset(0), &mut accesses.iter());
    block.arrays.iter().for_each(|array| whole.array(array, &accesses[array.first.0]));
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
    for access in &accesses {
        let field = access.field;
        if let (Arrangement::Group(members), Some(label)) = (access.arrangement, &field.label) {
            let mut group = structure(field.offset, &mut members.iter().map(|id| &accesses[id.0]));
            group.whole(access, label);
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
        bits::types(page, block, access, items);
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

    fn field(&mut self, access: &Access<'_>) {
        let field = access.field;
        if let Some(label) = &field.label {
            let facts = prose::place(field);
            for (index, getter) in names::field_getters(label, &field.about).enumerate() {
                if index == 0
                    && !matches!(access.arrangement, Arrangement::Group(_) | Arrangement::Tail)
                {
                    self.shown.push(names::ident(&getter));
                    self.shown
                        .extend((!access.codes.is_empty()).then(|| Method::GetCode.ident(&getter)));
                }
                let docs = Docs::of(self.page, label, &field.about, &facts).alias(label, &getter);
                let accessor = Accessor {
                    getter,
                    docs,
                    setter_docs: Docs::brief("Changes ", label, &field.about, &facts),
                };
                self.accessors(access, label, &accessor);
                if !access.codes.is_empty() {
                    self.methods.extend(bits::code_accessors(
                        access,
                        label,
                        self.base,
                        &accessor.getter,
                    ));
                }
            }
        }
        if !access.is_flag_type() {
            bits::on_structure(self.page, self.block, access, self.base, &mut self.methods);
            self.shown.extend(access.bits.iter().filter_map(bits::first_getter));
        }
    }

    /// A group's own bytes, read as its listed type.
    fn whole(&mut self, access: &Access<'_>, label: &Label) {
        let field = access.field;
        let docs = |lead| Docs::brief(lead, label, &field.about, &prose::place(field));
        let accessor = Accessor {
            getter: "whole".to_owned(),
            docs: docs("All of "),
            setter_docs: docs("Changes all of "),
        };
        if access.element != Element::Bytes {
            let single = Access { arrangement: Arrangement::Single, ..access.clone() };
            self.accessors(&single, label, &accessor);
        }
    }

    fn array(&mut self, array: &Array, access: &Access<'_>) {
        let first = access.field;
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
        let (element, count) = (type_of_element(access), decimal(array.count));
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

    fn accessors(&mut self, access: &Access<'_>, label: &Label, accessor: &Accessor) {
        let rust_type = match (access.arrangement, access.element.integer()) {
            (Arrangement::Single, Some(integer)) => {
                return self.number(access, integer, label, accessor);
            }
            (Arrangement::Tail, _) => return self.tail(access.field, accessor),
            (Arrangement::Array(count), _) => {
                let (element, count) = (element_type(access), decimal(count));
                quote!([#element; #count])
            }
            _ => type_of_element(access),
        };
        let (extent, is_bytes) = (access.field.extent(), is_plain_bytes(access));
        self.borrowed(extent, &rust_type, is_bytes, Method::of(access), accessor);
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

    fn number(
        &mut self,
        access: &Access<'_>,
        integer: Integer,
        label: &Label,
        accessor: &Accessor,
    ) {
        let Accessor { getter, docs, setter_docs } = accessor;
        let (field, place) = (access.field, Place::of(access.field, integer, self.base));
        let wrapper = match access.element {
            Element::Flags(_) => {
                Some(syntax::named_type(names::ident(&names::type_of(label, &field.about))))
            }
            Element::Clock(_) => Some(syntax::parse(quote!(support::Tod))),
            _ => None,
        };
        let read = place.read();
        let (read, write, rust_type) = match wrapper {
            Some(wrapper) => (quote!(#wrapper(#read)), place.write(&quote!(value.0)), wrapper),
            None => (read, place.write(&quote!(value)), syntax::named_type(rust_type(integer))),
        };
        let (get, set) = (Method::Get.ident(getter), Method::Set.ident(getter));
        self.methods.push(syntax::method(Form::Getter, docs, get.clone(), rust_type.clone(), read));
        self.methods.push(syntax::method(
            place.setter(),
            setter_docs,
            set.clone(),
            rust_type.clone(),
            write,
        ));
        if access.is_flag_type() {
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
                    let mut value = Self::#get(self);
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

fn type_of_element(access: &Access<'_>) -> TokenStream {
    match (access.arrangement, &access.field.label) {
        (Arrangement::Group(_), Some(label)) => {
            names::ident(&names::type_of(label, &access.field.about)).into_token_stream()
        }
        _ => element_type(access),
    }
}
