//! The code that reads and writes the bytes of a field, and the types that borrow them.

use dsect_ir::{Access, Arrangement, ByteOrder, CodePage, Element, Field, Integer, Length, Offset};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::support::code_page_type;
use super::syntax::Form;

/// An integer in the bytes of a structure.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) offset: Offset,
    pub(super) integer: Integer,
}

pub(super) fn rust_type(integer: Integer) -> Ident {
    format_ident!("{}{}", if integer.is_signed { 'i' } else { 'u' }, integer.width())
}

pub(super) fn packed(integer: Integer) -> TokenStream {
    let (rust_type, length) = (rust_type(integer), decimal(integer.length.0));
    match integer.order {
        ByteOrder::Big => quote!(support::Be::<#rust_type, #length>),
        ByteOrder::Little => quote!(support::Le::<#rust_type, #length>),
    }
}

impl Place {
    /// Where `field` is in a structure that starts at `base`.
    pub(super) fn of(field: &Field, integer: Integer, base: Offset) -> Self {
        Self { offset: (field.offset - base).end(), integer }
    }

    pub(super) fn read(self) -> TokenStream {
        self.read_in(&quote!(self.0))
    }

    /// Reads it from `bytes`, which is an array.
    pub(super) fn read_in(self, bytes: &TokenStream) -> TokenStream {
        let (rust_type, offset) = (rust_type(self.integer), hex(self.offset.0.into()));
        if self.is_byte() {
            quote!(#bytes[#offset])
        } else if self.integer.is_narrow() {
            let packed = packed(self.integer);
            quote!(#packed::load(support::view(&#bytes, #offset)))
        } else {
            let from = format_ident!("from_{}_bytes", self.order_abbreviation());
            quote!(#rust_type::#from(support::read(&#bytes, #offset)))
        }
    }

    /// An expression that stores `value`. It is a `support::Result` if the integer is narrow.
    pub(super) fn write(self, value: &TokenStream) -> TokenStream {
        let offset = hex(self.offset.0.into());
        if self.integer.is_narrow() {
            let packed = packed(self.integer);
            quote!(#packed::store(support::view_mut(&mut self.0, #offset), #value))
        } else if self.is_byte() {
            quote!(self.0[#offset] = #value;)
        } else {
            let to = format_ident!("to_{}_bytes", self.order_abbreviation());
            quote!(support::write(&mut self.0, #offset, #value.#to());)
        }
    }

    pub(super) fn setter(self) -> Form {
        if self.integer.is_narrow() { Form::CheckedSetter } else { Form::Setter }
    }

    fn is_byte(self) -> bool {
        self.integer.length == Length(1) && !self.integer.is_signed
    }

    fn order_abbreviation(self) -> &'static str {
        match self.integer.order {
            ByteOrder::Big => "be",
            ByteOrder::Little => "le",
        }
    }
}

/// Whether the field is borrowed as `[u8; N]`.
pub(super) fn is_plain_bytes(access: &Access<'_>) -> bool {
    match (access.arrangement, access.element) {
        (Arrangement::Array(_), Element::Number(one)) => one.length == Length(1) && !one.is_signed,
        (arrangement, element) => arrangement == Arrangement::Single && element == Element::Bytes,
    }
}

/// The type of one element, where it is borrowed in place rather than copied out.
pub(super) fn element_type(access: &Access<'_>) -> TokenStream {
    let length = decimal(access.field.length.0);
    match (access.element, access.element.integer()) {
        (Element::Text(CodePage::Cp037), _) => quote!(support::Text<#length>),
        (Element::Text(code_page), _) => {
            let name = format_ident!("{}", code_page_type(code_page));
            quote!(support::Text<#length, support::#name>)
        }
        (Element::Clock(integer), _) => {
            let is_little = integer.order == ByteOrder::Little;
            quote!(support::TodBytes<#is_little>)
        }
        (Element::WideClock, _) => quote!(support::TodExtended),
        (Element::HexFloat, _) => quote!(support::HexFloat::<#length>),
        (Element::Decimal(form), _) => {
            let (name, wide) =
                (format_ident!("{}Decimal", format!("{form:?}")), decimal_type(access));
            quote!(support::#name::<#wide, #length>)
        }
        (_, None) => quote!([u8; #length]),
        (_, Some(integer)) if integer.length == Length(1) => rust_type(integer).into_token_stream(),
        (_, Some(integer)) if integer.is_narrow() => packed(integer),
        (_, Some(integer)) => {
            let order = format_ident!("{}", integer.order.to_string().replace('-', "_"));
            let name = format_ident!("{}", rust_type(integer).to_string().to_uppercase());
            quote!(zerocopy::#order::#name)
        }
    }
}

pub(super) fn decimal_type(access: &Access<'_>) -> Ident {
    format_ident!("i{}", if access.is_long_decimal() { 128_u32 } else { 64 })
}

/// A literal that can be checked against the page by eye.
pub(super) fn hex(value: u64) -> Literal {
    let digits = (value.max(1).ilog2() as usize / 8 + 1) * 2;
    format!("0x{value:0digits$X}").parse().expect("hex digits make a literal")
}

pub(super) fn decimal(value: u32) -> Literal {
    Literal::u32_unsuffixed(value)
}
