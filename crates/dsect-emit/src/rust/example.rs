//! The example that opens a module's docs, on the page's own labels.

use dsect_ir::{Access, Arrangement, Page};

use super::names;
use crate::package::CrateName;

/// The lines of a doctest.
pub(super) fn lines(page: &Page, package: &CrateName) -> Option<Vec<String>> {
    let block = page.dsects().next()?;
    let (module, name) =
        (names::ident(&names::module(page)), names::type_of(&block.label, &block.about));
    let package = package.to_string().replace('-', "_");
    let accesses = block.accesses();
    // The header that every monitor record has says least about this one.
    let own = || {
        accesses[block.common_header().end..]
            .iter()
            .filter(|one| one.arrangement == Arrangement::Single)
    };
    let getter = |access: &Access<'_>| {
        Some(names::ident(
            &names::field_getters(access.field.label.as_ref()?, &access.field.about).next()?,
        ))
    };
    let field =
        own().find_map(getter).map(|getter| format!("println!(\"{{:?}}\", block.{getter}());"));
    let flag = own().filter(|access| access.is_flag_type()).find_map(|access| {
        let flag = access.bits.iter().find(|bits| bits.is_flag())?.equate;
        let bit = names::ident(&names::bit_getters(&flag.label, &flag.about).next()?);
        Some(format!("assert!(!block.{}().{bit}());", getter(access)?))
    });
    let opening = [
        format!("use {package}::{{{module}::{name}, support::Block as _}};"),
        String::new(),
        format!("let bytes = vec![0; {name}::SIZE];"),
        match block
            .fields
            .iter()
            .filter_map(|field| field.label.as_ref())
            .chain(block.equates.iter().map(|one| &one.label))
            .any(|label| label.is("parse"))
        {
            false => format!("let (block, _rest) = {name}::parse(&bytes)?;"),
            true => format!("let block = {name}::try_from(&bytes[..])?;"),
        },
        field.unwrap_or_else(|| "println!(\"{block:?}\");".to_owned()),
    ];
    Some(
        opening
            .into_iter()
            .chain(flag)
            .chain([format!("# Ok::<(), {package}::support::SizeError>(())")])
            .collect(),
    )
}
