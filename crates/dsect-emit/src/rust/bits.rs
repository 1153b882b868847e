//! Flag types, enums, and the accessors of flags, masks and codes.

use dsect_ir::{
    Access, Bits, Block, ByteOrder, Equate, Integer, Label, Length, Mask, NamedValue, Offset, Page,
};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{ImplItem, Item};

use super::docs::{Docs, escape};
use super::names::{self, Method};
use super::storage::{Place, decimal, hex, packed, rust_type};
use super::syntax::{self, Form};
use crate::prose;

/// Where the accessors of a flag or a mask find their bits.
#[derive(Clone, Copy)]
enum Host {
    /// In a flag type over this integer.
    FlagType(Integer),
    /// In the bytes of a structure, because the field is unnamed or is read as a plain number.
    Structure(Place),
}

/// Adds the flag type and the enums of one field to `items`.
pub(super) fn types(page: &Page, block: &Block, access: &Access<'_>, items: &mut Vec<Item>) {
    let (field, integer) = (access.field, access.word());
    if let Some(label) =
        field.label.as_ref().filter(|_| access.is_flag_type() || !access.codes.is_empty())
    {
        let name = names::type_of(label, &field.about);
        let docs =
            |lead| Docs::brief(lead, label, &field.about, &prose::place(field)).alias(label, &name);
        if access.codes.is_empty() {
            let reserved =
                field.reserved.map(|reserved| format!("The bits {reserved} are reserved."));
            let docs = docs("The bits of ").text(&reserved.unwrap_or_default());
            items.extend(flag_type(
                page,
                block,
                &access.bits,
                integer,
                &names::ident(&name),
                &docs,
            ));
        } else {
            items.extend(enumeration(
                page,
                block,
                &access.codes,
                integer,
                &names::ident(&name),
                &docs("The codes of "),
            ));
        }
    }
    for Bits { equate, values, .. } in access.bits.iter().filter(|bits| !bits.values.is_empty()) {
        let name = names::type_of(&equate.label, &equate.about);
        let docs =
            Docs::brief("The values of ", &equate.label, &equate.about, &meaning(block, equate))
                .alias(&equate.label, &name);
        items.extend(enumeration(page, block, values, integer, &names::ident(&name), &docs));
    }
}

fn meaning(block: &Block, equate: &Equate) -> String {
    escape(&block.meaning_of(equate))
}

fn flag_type(
    page: &Page,
    block: &Block,
    bits: &[Bits<'_>],
    integer: Integer,
    name: &Ident,
    docs: &Docs,
) -> [Item; 2] {
    let word = rust_type(integer);
    let mut methods = Vec::with_capacity(3 * bits.len());
    // A choice is no set of bits, so `contains` would mislead.
    for Bits { equate: Equate { label, about, .. }, mask, .. } in
        bits.iter().filter(|bits| bits.choice().is_none())
    {
        for getter in names::bit_getters(label, about) {
            if let Some(constant) = names::flag_constant(&getter) {
                let docs = Docs::beside("The bits of", &getter);
                methods.push(syntax::flag(&docs, names::ident(&constant), hex(mask.0)));
            }
        }
    }
    bits.iter()
        .for_each(|bits| accessors(page, block, bits, Host::FlagType(integer), &mut methods));
    [
        syntax::parse(quote!(#docs pub type #name = support::FlagsOf<layout::#name, #word>;)),
        syntax::implementation(name, methods),
    ]
}

/// The first label with a value is the variant, and any other is a constant equal to it.
fn enumeration(
    page: &Page,
    block: &Block,
    values: &[NamedValue<'_>],
    integer: Integer,
    name: &Ident,
    docs: &Docs,
) -> Vec<Item> {
    let word = rust_type(integer);
    let mut known: Vec<(u64, Ident)> = Vec::new();
    let (mut variants, mut aliases) = (TokenStream::new(), TokenStream::new());
    for &NamedValue { equate, value } in values {
        for spelling in names::variants(&equate.label, &equate.about) {
            let docs = Docs::of(page, &equate.label, &equate.about, &meaning(block, equate))
                .alias(&equate.label, &spelling);
            let variant = names::ident(&spelling);
            if let Some((_, original)) = known.iter().find(|(other, _)| *other == value) {
                aliases.extend(quote!(#docs pub const #variant: Self = Self::#original;));
            } else {
                variants.extend(quote!(#docs #variant,));
                known.push((value, variant));
            }
        }
    }
    let aliases = (!aliases.is_empty()).then(|| quote!(impl #name { #aliases }));
    let table = known.iter().map(|(value, variant)| {
        let value = hex(*value);
        quote!(#variant = #value)
    });
    syntax::items(quote! {
        #docs
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum #name {
            #variants
            /// A value that the page does not name.
            Unknown(#word),
        }
        #aliases
        support::values!(#name(#word): #(#table),*);
    })
}

fn accessors(page: &Page, block: &Block, bits: &Bits<'_>, host: Host, methods: &mut Vec<ImplItem>) {
    let Equate { label, about, .. } = bits.equate;
    let facts = meaning(block, bits.equate);
    let (getter_form, integer) = match host {
        Host::FlagType(integer) => (Form::CopyGetter, integer),
        Host::Structure(place) => (Form::Getter, place.integer),
    };
    for getter in names::bit_getters(label, about) {
        let docs = Docs::of(page, label, about, &facts).alias(label, &getter);
        let mut pair = |[get, set]: [Method; 2], type_name: Ident, read, form, write| {
            let of_type = syntax::named_type(type_name);
            methods.push(syntax::method(
                getter_form,
                &docs,
                get.ident(&getter),
                of_type.clone(),
                read,
            ));
            let lead = if bits.choice().is_some() { "Chooses" } else { "Sets" };
            methods.push(syntax::method(
                form,
                &Docs::beside(lead, &get.name(&getter)),
                set.ident(&getter),
                of_type,
                write,
            ));
        };
        let (plain, read) = ([Method::Get, Method::Set], host.extract(bits.mask));
        if bits.is_flag() {
            let (place, mask) = host.flag(bits.mask);
            let mask = hex(mask.0);
            let write = quote!(support::set_flag(&mut #place, #mask, value););
            pair(plain, names::ident("bool"), quote!(#place & #mask != 0), Form::Setter, write);
        } else if let Some(value) = bits.choice() {
            let (read, write) = host.choice(bits.mask, Mask(value << bits.mask.shift()));
            pair(plain, names::ident("bool"), read, Form::Chooser, write);
        } else if !bits.gives_enum() {
            pair(
                plain,
                rust_type(integer),
                read.clone(),
                Form::CheckedSetter,
                host.insert(bits.mask, &quote!(value)),
            );
        }
        if !bits.values.is_empty() {
            let name = names::ident(&names::type_of(label, about));
            let methods =
                if bits.gives_enum() { plain } else { [Method::GetCode, Method::SetCode] };
            let (read, write) =
                (quote!(#name::from_bits(#read)), host.insert(bits.mask, &quote!(value.bits())));
            pair(methods, name, read, Form::CheckedSetter, write);
        }
    }
}

impl Host {
    /// The integer that holds a flag, and the flag within it.
    fn flag(self, mask: Mask) -> (TokenStream, Mask) {
        let Self::Structure(Place { offset, integer }) = self else {
            return (quote!(self.0), mask);
        };
        let from_right = mask.shift() / 8;
        let byte = match integer.order {
            ByteOrder::Big => integer.length.0 - 1 - from_right,
            ByteOrder::Little => from_right,
        };
        let offset = hex((offset + Length(byte)).0.into());
        (quote!(self.0[#offset]), Mask(mask.0 >> (8 * from_right)))
    }

    /// The test of a sub-field for `value`, and the statement that sets it to that.
    fn choice(self, mask: Mask, value: Mask) -> (TokenStream, TokenStream) {
        let (mask, value) = (hex(mask.0), hex(value.0));
        let chosen = |word: &TokenStream| quote!(support::choose(#word, #mask, #value));
        let (word, write) = match self {
            Self::FlagType(_) => {
                let chosen = chosen(&quote!(self.0));
                (quote!(self.0), quote!(self.0 = #chosen;))
            }
            Self::Structure(place) => {
                let (bits, write) = (chosen(&place.read()), place.write(&quote!(bits)));
                // The bits of a field always fit it.
                let write = if place.integer.is_narrow() { quote!(let _ = #write;) } else { write };
                (place.read(), quote!(let bits = #bits; #write))
            }
        };
        (quote!(#word & #mask == #value), write)
    }

    fn extract(self, mask: Mask) -> TokenStream {
        let (word, integer) = match self {
            Self::FlagType(integer) => (quote!(self.0), integer),
            Self::Structure(place) => (place.read(), place.integer),
        };
        let (literal, shift) = (hex(mask.0), decimal(mask.shift()));
        match mask.shift() {
            0 if mask == Mask::all(integer.length) => word,
            0 => quote!(#word & #literal),
            _ => quote!((#word & #literal) >> #shift),
        }
    }

    fn insert(self, mask: Mask, value: &TokenStream) -> TokenStream {
        let mask = hex(mask.0);
        match self {
            Self::FlagType(_) => quote!(support::insert(&mut self.0, #mask, #value)),
            Self::Structure(place) if place.integer.length == Length(1) => {
                let byte = place.read();
                quote!(support::insert(&mut #byte, #mask, #value))
            }
            Self::Structure(place) => {
                let (read, packed, offset) =
                    (place.read(), packed(place.integer), hex(place.offset.0.into()));
                quote! {
                    let mut bits = #read;
                    support::insert(&mut bits, #mask, #value)?;
                    #packed::store(support::view_mut(&mut self.0, #offset), bits)
                }
            }
        }
    }
}

/// The flags and masks of a field that has no flag type, as methods of a structure at `base`.
pub(super) fn on_structure(
    page: &Page,
    block: &Block,
    access: &Access<'_>,
    base: Offset,
    methods: &mut Vec<ImplItem>,
) {
    let host = Host::Structure(Place::of(access.field, access.word(), base));
    access.bits.iter().for_each(|bits| accessors(page, block, bits, host, methods));
}

/// A field with codes keeps its plain getter, and gains these for the enum.
pub(super) fn code_accessors(
    access: &Access<'_>,
    label: &Label,
    base: Offset,
    getter: &str,
) -> [ImplItem; 2] {
    let field = access.field;
    let place = Place::of(field, access.word(), base);
    let name = names::ident(&names::type_of(label, &field.about));
    let docs = Docs::brief("The code in ", label, &field.about, &prose::place(field));
    let (get, set) = (Method::GetCode.ident(getter), Method::SetCode.ident(getter));
    let (read, write) = (place.read(), place.write(&quote!(value.bits())));
    let rust_type = syntax::named_type(name.clone());
    [
        syntax::method(
            Form::Getter,
            &docs,
            get,
            rust_type.clone(),
            quote!(#name::from_bits(#read)),
        ),
        syntax::method(
            place.setter(),
            &Docs::beside("Sets", &Method::GetCode.name(getter)),
            set,
            rust_type,
            write,
        ),
    ]
}
