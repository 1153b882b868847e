//! How a row is reached from Rust, in a few words, for the HTML reference.

use dsect_ir::{Block, Parts, Reading, Role, Row, Shape};

use super::access::{Access, Integer};
use super::names;

/// One line for each name that the row has.
pub(crate) fn usage(block: &Block, parts: &[Parts<'_>], row: Row<'_>) -> Vec<String> {
    let (Some(label), about) = (row.label(), row.about()) else { return Vec::new() };
    let call = |getter: String| format!("{}()", names::ident(&getter));
    let variants = |owner: String| {
        names::variants(label, about).map(|variant| format!("{owner}::{variant}")).collect()
    };
    let constant = || vec![format!("equ::{}", names::constant(label, about))];
    let role = match row {
        Row::Field(id, field) => {
            let signature = |getter| match (Access::of(field, &parts[id.0]), &field.shape) {
                (Access::Number, _) if field.reading != Reading::Tod => {
                    format!("{} -> {}", call(getter), Integer::of(field, field.offset).rust_type())
                }
                (_, Shape::Marker) => format!(
                    "{}::{}(record)",
                    names::type_of(&block.label, &block.about),
                    names::ident(&getter)
                ),
                _ => call(getter),
            };
            return names::field_getters(label, about).map(signature).collect();
        }
        Row::Equate(equate) => &equate.role,
    };
    let host = role.field().map(|id| (&block[id], &parts[id.0]));
    match (role, host) {
        (Role::Flag { .. } | Role::Mask { .. }, Some((field, parts))) => {
            let owner = field.label.as_ref().filter(|_| parts.make_flag_type(field));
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
        _ => constant(),
    }
}
