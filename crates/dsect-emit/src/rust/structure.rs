//! The type of a block or a group, with an accessor for each field.

use dsect_ir::{
    Access, Arrangement, Array, Block, Element, Extent, Field, Integer, Label, Length, Offset, Page,
};
use dsect_ir::{Anchor, Links};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{ImplItem, Item};

use super::docs::Docs;
use super::names::{self, Method};
use super::storage::{Place, decimal, decimal_type, element_type, hex, is_plain_bytes, rust_type};
use super::syntax::{self, Form};
use super::{bits, extras};
use crate::prose;

/// A block or a group, while its methods are written.
struct Structure<'a> {
    page: &'a Page,
    block: &'a Block,
    /// Where it starts in the block.
    base: Offset,
    methods: Vec<ImplItem>,
    links: &'a Links<'a>,
}

/// What the methods of one field are named and say.
struct Accessor {
    getter: String,
    docs: Docs,
}

/// Adds the types of a DSECT to `items`.
pub(super) fn block(page: &Page, block: &Block, links: &Links<'_>, items: &mut Vec<Item>) {
    let accesses = block.accesses();
    let structure = |base, fields: &mut dyn Iterator<Item = &Access<'_>>| {
        let mut structure = Structure { page, block, base, methods: Vec::new(), links };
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
    fn finish(self, name: &str, docs: &Docs, size: Length) -> [Item; 2] {
        let (name, size) = (names::ident(name), decimal(size.0));
        [
            syntax::parse(quote!(#docs pub type #name = support::Storage<layout::#name, #size>;)),
            syntax::implementation(&name, self.methods),
        ]
    }

    fn field(&mut self, access: &Access<'_>) {
        let field = access.field;
        if let Some(label) = &field.label {
            let facts = prose::place(field);
            for getter in names::field_getters(label, &field.about) {
                let mut docs =
                    Docs::of(self.page, label, &field.about, &facts).alias(label, &getter);
                if let Some(Anchor { page, block, label, offset }) =
                    self.links.target(self.page, field)
                {
                    let (module, name) = (
                        names::ident(&names::module(page)),
                        names::type_of(&block.label, &block.about),
                    );
                    let inside = if *label == block.label {
                        String::new()
                    } else {
                        format!("`{label}`, at offset {offset} of ")
                    };
                    docs = docs.markdown(&format!(
                        "It leads to {inside}[`{name}`](super::{module}::{name})."
                    ));
                }
                let accessor = Accessor { getter, docs };
                self.accessors(access, label, &accessor);
                extras::methods(self.block, access, self.base, &accessor.getter, &mut self.methods);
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
        }
    }

    /// A group's own bytes, read as its listed type.
    fn whole(&mut self, access: &Access<'_>, label: &Label) {
        let field = access.field;
        let docs = |lead| Docs::brief(lead, label, &field.about, &prose::place(field));
        let accessor = Accessor { getter: "whole".to_owned(), docs: docs("All of ") };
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
        let accessor = Accessor { getter, docs };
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
            (Arrangement::Single, None)
                if !matches!(access.element, Element::Text(_) | Element::Bytes) =>
            {
                return self.other_number(access, accessor);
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
        let (name, offset) = (names::ident(&accessor.getter), hex(field.offset.0.into()));
        let size = decimal(self.block.size.0);
        let (result, body) = match field.length_from.map(|id| &self.block[id]) {
            None => (
                "the bytes of `record` from there on, or `None` if `record` is shorter than the block".to_owned(),
                quote!(support::tail(record, #offset, #size)),
            ),
            Some(source) => {
                let integer = source.integer();
                let length = Place::of(source, integer, source.offset).read_in(&quote!(length));
                let (start, width) = (hex(source.offset.0.into()), decimal(integer.length.0));
                (
                    format!("as many bytes of `record` from there on as `{}` says, or `None` if it does not have them", source.listed_label()),
                    quote! {
                        match support::part::<#width>(record, #start) {
                            core::option::Option::Some(length) => support::sized(record, #offset, #length as i128),
                            core::option::Option::None => core::option::Option::None,
                        }
                    },
                )
            }
        };
        let docs =
            accessor.docs.clone().markdown(&format!("This marks a place. The result is {result}."));
        self.methods.push(syntax::parse(quote! {
            #docs
            #[inline]
            pub const fn #name(record: &[u8]) -> core::option::Option<&[u8]> {
                #body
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
        let (field, place) = (access.field, Place::of(access.field, integer, self.base));
        let read = place.read();
        let (read, value, rust_type) = match access.element {
            Element::Flags(_) => {
                let name = names::ident(&names::type_of(label, &field.about));
                (quote!(support::flags(#read)), quote!(value.0), syntax::named_type(name))
            }
            Element::Clock(_) => {
                (quote!(support::Tod(#read)), quote!(value.0), syntax::parse(quote!(support::Tod)))
            }
            _ => (read, quote!(value), syntax::named_type(rust_type(integer))),
        };
        let write = place.write(&value);
        if access.is_flag_type() {
            self.pair(
                accessor,
                [rust_type.clone(), rust_type.clone()],
                read.clone(),
                place.setter(),
                write.clone(),
            );
            self.methods.push(update(&accessor.getter, place, rust_type, &read, &write));
        } else {
            self.pair(accessor, [rust_type.clone(), rust_type], read, place.setter(), write);
        }
    }

    /// The numbers that are no binary integers.
    fn other_number(&mut self, access: &Access<'_>, accessor: &Accessor) {
        let (offset, stored) =
            (hex((access.field.offset - self.base).0.into()), element_type(access));
        let (given, taken) = match access.element {
            Element::WideClock => {
                let (read, write) = (
                    quote!(#stored(support::read(&self.0, #offset))),
                    quote!(support::write(&mut self.0, #offset, value.0);),
                );
                return self.pair(
                    accessor,
                    [stored.clone(), stored].map(syntax::parse),
                    read,
                    Form::Setter,
                    write,
                );
            }
            Element::Decimal(_) => {
                let wide = decimal_type(access);
                (quote!(core::result::Result<#wide, support::BadDecimal>), quote!(#wide))
            }
            _ => (quote!(f64), quote!(f64)),
        };
        let read = quote!(#stored::load(support::view(&self.0, #offset)));
        let write = quote!(#stored::store(support::view_mut(&mut self.0, #offset), value));
        self.pair(accessor, [given, taken].map(syntax::parse), read, Form::CheckedSetter, write);
    }

    fn pair(
        &mut self,
        accessor: &Accessor,
        [given, taken]: [syn::Type; 2],
        read: TokenStream,
        setter: Form,
        write: TokenStream,
    ) {
        let Accessor { getter, docs } = accessor;
        self.methods.push(syntax::method(
            Form::Getter,
            docs,
            Method::Get.ident(getter),
            given,
            read,
        ));
        self.methods.push(syntax::method(
            setter,
            &Docs::beside("Sets", getter),
            Method::Set.ident(getter),
            taken,
            write,
        ));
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
        let Accessor { getter, docs } = accessor;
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
                Method::GetMut => (
                    Form::MutGetter,
                    &Docs::beside("Changes in place what is in", getter),
                    quote!(&mut #rust_type),
                    view_mut.clone(),
                ),
                _ => (
                    Form::Setter,
                    &Docs::beside("Sets", getter),
                    quote!(&#rust_type),
                    quote!(*#view_mut = *value;),
                ),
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

/// The method that reads a flag type, lets a closure change it, and stores it.
fn update(
    getter: &str,
    place: Place,
    rust_type: syn::Type,
    read: &TokenStream,
    write: &TokenStream,
) -> ImplItem {
    let (name, docs) = (
        Method::Update.ident(getter),
        Docs::beside("Lets `change` set some of the bits of", getter),
    );
    let byte = place.read();
    let start = quote!(let mut value = #read; let result = change(&mut value););
    // Setters stay under their masks, but `change` may also replace the whole value.
    let (form, body) = match place.integer.length {
        Length(1) => (Form::Updater, quote!(support::update(&mut #byte, change))),
        _ if place.integer.is_narrow() => {
            (Form::CheckedUpdater, quote!(#start #write.map(|()| result)))
        }
        _ => (Form::Updater, quote!(#start #write result)),
    };
    syntax::method(form, &docs, name, rust_type, body)
}
