//! Rust identifiers for labels.

use dsect_ir::{About, Access, Arrangement, Equate, Kept, Label, Page};
use proc_macro2::{Ident, Span};

use crate::reserved::{KEYWORDS, MODULES, PATH_KEYWORDS};
pub(super) use crate::spelling::constant;
use crate::spelling::{avoid, page_stem, pascal, stem, stems};

/// Methods that a block or a group has, or gets from a trait that its users need.
const BLOCK_METHODS: &[&str] = &[
    "as_bytes",
    "as_mut_bytes",
    "clone",
    "mut_from_bytes",
    "mut_from_prefix",
    "mut_from_suffix",
    "new_zeroed",
    "read_from_bytes",
    "read_from_prefix",
    "read_from_suffix",
    "ref_from_bytes",
    "ref_from_prefix",
    "ref_from_suffix",
    "set_whole",
    "whole",
    "write_to",
];

const FLAG_TYPE_METHODS: &[&str] = &["bits", "from_bits"];

const TYPES: &[&str] =
    &["FnOnce", "FromBytes", "Immutable", "IntoBytes", "KnownLayout", "R", "Self", "Unaligned"];

pub(super) fn ident(name: &str) -> Ident {
    if KEYWORDS.binary_search(&name).is_ok() {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

/// The name of a page's module, file and feature.
pub(crate) fn module(page: &Page) -> String {
    avoid(page_stem(page), |name| PATH_KEYWORDS.contains(&name) || MODULES.contains(&name))
}

pub(super) fn method(name: String) -> String {
    avoid(name, |name| PATH_KEYWORDS.contains(&name) || BLOCK_METHODS.contains(&name))
}

/// The getters of a field.
pub(super) fn field_getters(label: &Label, about: &About) -> impl Iterator<Item = String> {
    stems(label, about).map(method)
}

/// The getters of a flag or a mask.
pub(super) fn bit_getters(label: &Label, about: &About) -> impl Iterator<Item = String> {
    stems(label, about).map(bit_getter)
}

fn bit_getter(stem: String) -> String {
    avoid(method(stem), |name| FLAG_TYPE_METHODS.contains(&name))
}

/// The typed constant that goes with the getter of a flag or a mask, unless the two would be one name.
pub(super) fn flag_constant(getter: &str) -> Option<String> {
    let stem = getter.strip_suffix('_').filter(|stem| bit_getter((*stem).to_owned()) == getter);
    Some(stem.unwrap_or(getter).to_ascii_uppercase()).filter(|constant| constant != getter)
}

/// The type of a block, a group, a flag field, a list of codes or a mask with values.
pub(crate) fn type_of(label: &Label, about: &About) -> String {
    type_named(&stem(label, about))
}

pub(super) fn type_named(stem: &str) -> String {
    avoid(pascal(stem), |name| TYPES.contains(&name))
}

/// The variant of a code or a value, and then any readable name for it.
pub(super) fn variants(label: &Label, about: &About) -> impl Iterator<Item = String> {
    stems(label, about).map(|stem| avoid(pascal(&stem), |name| matches!(name, "Self" | "Unknown")))
}

/// An equate that has no accessor gets its readable name as a second constant.
pub(super) fn readable_constant(equate: &Equate) -> Option<String> {
    let name = equate
        .about
        .name
        .as_ref()
        .filter(|_| !equate.role.has_accessor() || equate.keeps == Some(Kept::Constant))?;
    Some(name.as_str().to_ascii_uppercase())
}

/// The methods that go with a getter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Get,
    Set,
    GetMut,
    Update,
    GetCode,
    SetCode,
}

impl Method {
    /// The methods of a field, but for those of its codes.
    pub(super) fn of(access: &Access<'_>) -> &'static [Self] {
        match access.arrangement {
            Arrangement::Tail => &[Self::Get],
            Arrangement::Array(_) | Arrangement::Group(_) => &[Self::Get, Self::Set, Self::GetMut],
            Arrangement::Single if access.is_flag_type() => &[Self::Get, Self::Set, Self::Update],
            Arrangement::Single => &[Self::Get, Self::Set],
        }
    }

    pub(super) fn name(self, getter: &str) -> String {
        let (prefix, suffix) = match self {
            Self::Get => ("", ""),
            Self::Set => ("set_", ""),
            Self::GetMut => ("", "_mut"),
            Self::Update => ("update_", ""),
            Self::GetCode => ("", "_code"),
            Self::SetCode => ("set_", "_code"),
        };
        [prefix, getter, suffix].concat()
    }

    pub(super) fn ident(self, getter: &str) -> Ident {
        ident(&self.name(getter))
    }
}
