//! How a field is reached: which methods it has, and the code that reads and writes its bytes.

use dsect_ir::{ByteOrder, CodePage, Field, Length, Offset, Parts, Reading, Shape};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::names::Method;
use super::syntax::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    /// A number, copied out and in.
    Number,
    /// A number with a flag type of its own.
    Flags,
    /// Text or bytes, borrowed.
    Borrowed,
    Array,
    Group,
    /// The bytes from a marker on, in a record longer than the block.
    Tail,
}

impl Access {
    pub(super) fn of(field: &Field, parts: &Parts<'_>) -> Self {
        match field.shape {
            Shape::Marker => Self::Tail,
            Shape::Array => Self::Array,
            Shape::Group(_) => Self::Group,
            Shape::Scalar if parts.make_flag_type(field) => Self::Flags,
            Shape::Scalar if field.reading.is_number() => Self::Number,
            Shape::Scalar => Self::Borrowed,
        }
    }

    pub(super) fn methods(self) -> &'static [Method] {
        match self {
            Self::Number | Self::Borrowed => &[Method::Get, Method::Set],
            Self::Flags => &[Method::Get, Method::Set, Method::Update],
            Self::Array | Self::Group => &[Method::Get, Method::Set, Method::GetMut],
            Self::Tail => &[Method::Get],
        }
    }
}

/// An integer in the bytes of a structure.
#[derive(Clone, Copy)]
pub(super) struct Integer {
    pub(super) offset: Offset,
    pub(super) length: Length,
    pub(super) is_signed: bool,
    pub(super) order: ByteOrder,
}

impl Integer {
    /// The field as its reading has it, in a structure that starts at `base`.
    pub(super) fn of(field: &Field, base: Offset) -> Self {
        let is_signed = field.reading == Reading::Signed;
        Self {
            offset: (field.offset - base).end(),
            length: field.length,
            is_signed,
            order: field.byte_order,
        }
    }

    /// The same bytes as plain bits.
    pub(super) fn unsigned(self) -> Self {
        Self { is_signed: false, ..self }
    }

    pub(super) fn rust_type(self) -> Ident {
        format_ident!(
            "{}{}",
            if self.is_signed { 'i' } else { 'u' },
            self.length.0.next_power_of_two() * 8
        )
    }

    /// Whether the Rust type is wider, so that a write can fail.
    pub(super) fn is_narrow(self) -> bool {
        !self.length.0.is_power_of_two()
    }

    pub(super) fn read(self) -> TokenStream {
        let (rust_type, offset) = (self.rust_type(), hex(self.offset.0.into()));
        if self.is_byte() {
            quote!(self.0[#offset])
        } else if self.is_narrow() {
            let packed = self.packed();
            quote!(#packed::load(support::view(&self.0, #offset)))
        } else {
            let from = format_ident!("from_{}_bytes", self.order_abbreviation());
            quote!(#rust_type::#from(support::read(&self.0, #offset)))
        }
    }

    /// An expression that stores `value`. It is a `support::Result` if the integer is narrow.
    pub(super) fn write(self, value: &TokenStream) -> TokenStream {
        let offset = hex(self.offset.0.into());
        if self.is_narrow() {
            let packed = self.packed();
            quote!(#packed::store(support::view_mut(&mut self.0, #offset), #value))
        } else if self.is_byte() {
            quote!(self.0[#offset] = #value;)
        } else {
            let to = format_ident!("to_{}_bytes", self.order_abbreviation());
            quote!(support::write(&mut self.0, #offset, #value.#to());)
        }
    }

    pub(super) fn setter(self) -> Form {
        if self.is_narrow() { Form::CheckedSetter } else { Form::Setter }
    }

    pub(super) fn packed(self) -> TokenStream {
        let (rust_type, length) = (self.rust_type(), decimal(self.length.0));
        match self.order {
            ByteOrder::Big => quote!(support::Be::<#rust_type, #length>),
            ByteOrder::Little => quote!(support::Le::<#rust_type, #length>),
        }
    }

    fn is_byte(self) -> bool {
        self.length == Length(1) && !self.is_signed
    }

    fn order_abbreviation(self) -> &'static str {
        match self.order {
            ByteOrder::Big => "be",
            ByteOrder::Little => "le",
        }
    }
}

/// Whether the field is borrowed as `[u8; N]`.
pub(super) fn is_plain_bytes(field: &Field) -> bool {
    match field.shape {
        Shape::Array => {
            field.length == Length(1) && matches!(field.reading, Reading::Bits | Reading::Unsigned)
        }
        _ => field.shape == Shape::Scalar && field.reading == Reading::Bytes,
    }
}

/// The type of one element, where it is borrowed in place rather than copied out.
pub(super) fn element_type(field: &Field) -> TokenStream {
    let length = decimal(field.length.0);
    let integer = Integer::of(field, field.offset);
    let rust_type = || integer.rust_type();
    match field.reading {
        Reading::Bytes => quote!([u8; #length]),
        Reading::Text => match field.code_page {
            CodePage::Cp037 => quote!(support::Text<#length>),
            CodePage::Cp1047 => quote!(support::Text<#length, support::Cp1047>),
            CodePage::Ascii => quote!(support::Text<#length, support::Ascii>),
        },
        _ if field.length == Length(1) => rust_type().into_token_stream(),
        _ if integer.is_narrow() => integer.packed(),
        _ => {
            let (order, name) = (
                field.byte_order.to_string().replace('-', "_"),
                rust_type().to_string().to_uppercase(),
            );
            let (order, name) = (format_ident!("{order}"), format_ident!("{name}"));
            quote!(zerocopy::#order::#name)
        }
    }
}

/// A literal that can be checked against the page by eye.
pub(super) fn hex(value: u64) -> Literal {
    let digits = (value.max(1).ilog2() as usize / 8 + 1) * 2;
    format!("0x{value:0digits$X}").parse().expect("hex digits make a literal")
}

pub(super) fn decimal(value: u32) -> Literal {
    Literal::u32_unsuffixed(value)
}
