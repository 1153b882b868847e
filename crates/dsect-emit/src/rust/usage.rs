//! How a row is reached from Rust, in a few words, for the HTML reference.

use dsect_ir::{Access, Arrangement, Block, Element, Role, Row};

use super::names;
use super::storage::rust_type;
use crate::extras;

/// One line for each name that the row has.
pub(crate) fn usage(block: &Block, accesses: &[Access<'_>], row: Row<'_>) -> Vec<String> {
    let (Some(label), about) = (row.label(), row.about()) else { return Vec::new() };
    let call = |getter: String| format!("{}()", names::ident(&getter));
    let variants = |owner: String| {
        names::variants(label, about).map(|variant| format!("{owner}::{variant}")).collect()
    };
    let constant = || vec![format!("equ::{}", names::constant(label, about))];
    let role = match row {
        Row::Field(id, _) => {
            let signature = |getter| match (accesses[id.0].arrangement, accesses[id.0].element) {
                (Arrangement::Single, Element::Number(integer)) => {
                    format!("{} -> {}", call(getter), rust_type(integer))
                }
                (Arrangement::Tail, _) => format!(
                    "{}::{}(record)",
                    names::type_of(&block.label, &block.about),
                    names::ident(&getter)
                ),
                _ => call(getter),
            };
            let suffix = extras::measure(block, &accesses[id.0]).map(|(suffix, _)| suffix);
            let measured = names::field_getters(label, about)
                .filter_map(|getter| Some(call(format!("{getter}_{}", suffix?))));
            return names::field_getters(label, about).map(signature).chain(measured).collect();
        }
        Row::Equate(equate) => &equate.role,
    };
    let host = role.field().map(|id| (&block[id], &accesses[id.0]));
    match (role, host) {
        (Role::Flag { .. } | Role::Mask { .. } | Role::Choice { .. }, Some((field, access))) => {
            let owner = field.label.as_ref().filter(|_| access.is_flag_type());
            let through = owner
                .and_then(|owner| names::field_getters(owner, &field.about).next())
                .map(|getter| call(getter) + ".");
            names::bit_getters(label, about)
                .map(|getter| through.clone().unwrap_or_default() + &call(getter))
                .collect()
        }
        (Role::Code { .. }, Some((field, _))) => field
            .label
            .as_ref()
            .map_or_else(constant, |owner| variants(names::type_of(owner, &field.about))),
        (Role::Value { of, .. }, _) => {
            let mask = block.equates.iter().find(|mask| mask.label == *of);
            mask.map_or_else(constant, |mask| variants(names::type_of(of, &mask.about)))
        }
        _ if block.equated.iter().any(|field| field.label.as_ref() == Some(label)) => {
            names::field_getters(label, about).map(call).chain(constant()).collect()
        }
        _ => constant(),
    }
}
