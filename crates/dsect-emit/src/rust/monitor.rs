//! The `monitor` module: an iterator over monitor records, and an enum of those of the set.

use dsect_ir::{Block, Monitor, Page};
use quote::quote;

use super::docs::Docs;
use super::storage::decimal;
use super::{names, syntax};

const RUNTIME: &str = include_str!("../../runtime/rust/monitor.rs");
const OTHER_CASES: [&str; 2] = ["Short", "Unknown"];

fn records(pages: &[Page]) -> impl Iterator<Item = (&Page, &Block, &Monitor)> {
    pages.iter().flat_map(|page| {
        page.blocks.iter().filter_map(move |block| Some((page, block, block.monitor.as_ref()?)))
    })
}

/// A page that has the module's name keeps it.
pub(super) fn is_wanted(pages: &[Page]) -> bool {
    records(pages).next().is_some() && pages.iter().all(|page| names::module(page) != "monitor")
}

pub(super) fn module(pages: &[Page], has_features: bool) -> String {
    let all: Vec<_> = records(pages)
        .map(|(page, block, monitor)| (page, names::type_of(&block.label, &block.about), monitor))
        .collect();
    let (mut cases, mut arms) = (Vec::new(), Vec::new());
    for (page, name, monitor) in &all {
        // Of two pages for one record, neither can be chosen.
        if all.iter().filter(|other| other.2.key == monitor.key).count() > 1 {
            continue;
        }
        let is_taken = OTHER_CASES.contains(&name.as_str())
            || all.iter().filter(|other| other.1 == *name).count() > 1;
        let (domain, record) =
            (decimal(monitor.key.domain.into()), decimal(monitor.key.record.into()));
        let case = names::ident(&if is_taken {
            format!("{name}D{domain}R{record}")
        } else {
            name.clone()
        });
        let feature = names::module(page);
        let (module, name, docs) = (
            names::ident(&feature),
            names::ident(name),
            Docs::default().text(&monitor.to_string()),
        );
        let condition = has_features.then(|| quote!(#[cfg(feature = #feature)]));
        cases.push(quote!(#docs #condition #case(&'a super::#module::#name),));
        arms.push(quote! {
            #condition
            (#domain, #record) => zerocopy::FromBytes::ref_from_prefix(bytes).map_or(Self::Short(bytes), |(block, _)| Self::#case(block)),
        });
    }
    let items = syntax::items(quote! {
        /// A record, as the type that its header names.
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub enum Record<'a> {
            #(#cases)*
            /// A record that is shorter than its page, as one of an earlier release is.
            Short(&'a [u8]),
            /// A record for which the crate has no page, or has two.
            Unknown(&'a [u8]),
        }

        impl<'a> Record<'a> {
            #[allow(clippy::match_single_binding)]
            fn of(header: Header, bytes: &'a [u8]) -> Self {
                match (header.domain(), header.record()) {
                    #(#arms)*
                    _ => Self::Unknown(bytes),
                }
            }
        }
    });
    let text = syntax::format(
        &Docs::default().text("z/VM monitor records: their header, and which type each one has."),
        items,
    );
    format!("{text}\n{RUNTIME}")
}
