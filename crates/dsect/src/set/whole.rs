//! The checks that need every page of a set.

use dsect_emit::Package;
use dsect_ir::outline::Area;
use dsect_ir::{Code, Diagnostic, Label, Links, Page, Span, unknown_label};
use dsect_meaning::keys::Located;

/// The most features that Cargo's public registry takes in a crate.
const MAX_FEATURES: usize = 300;

pub(super) fn namesakes(sorted: &[Page]) -> Vec<Diagnostic> {
    let pairs = sorted.iter().zip(sorted.iter().skip(1));
    let fault = |(earlier, page): (&Page, &Page)| {
        Diagnostic::new(Code::DuplicatePage, format!("two pages are named {}", page.name))
            .at(page.origin.0, "one of them")
            .at(earlier.origin.0, "the other")
            .help("remove one, or keep each release in a set of its own")
    };
    pairs.filter(|(earlier, page)| earlier.name == page.name).map(fault).collect()
}

/// `is_whole` says that no listing of the set's folders was left out.
pub(super) fn lost_targets(
    pages: &[Page],
    targets: &[Located<Label>],
    is_whole: bool,
) -> Vec<Diagnostic> {
    let blocks = || pages.iter().flat_map(|page| &page.blocks).map(|block| &block.label);
    let parts = pages.iter().flat_map(|page| page.blocks.iter().map(move |block| (page, block)));
    let groups = parts.flat_map(|(page, block)| {
        block.parts.iter().filter(move |part| Area::find(pages, page, &part.dsect).is_some())
    });
    let found: Vec<Span> = groups.map(|part| part.origin.0).collect();
    let known = Links::of(if targets.is_empty() { &[] } else { pages });
    let fault = |Located { value: label, span }: &Located<Label>| {
        if is_whole {
            return Diagnostic {
                message: format!("the set has no DSECT {label}, and no such label inside one"),
                ..unknown_label(label, *span, blocks())
            };
        }
        Diagnostic::new(Code::TargetNotLoaded, format!("{label} is not among the listings given"))
            .at(*span, "this leads nowhere")
            .help("give the folder as INPUT")
    };
    let is_lost =
        |target: &&Located<Label>| !known.has(&target.value) && !found.contains(&target.span);
    targets.iter().filter(is_lost).map(fault).collect()
}

/// The entries of `set.toml` that correct nothing.
pub(super) fn unused<'a>(
    pages: &[Page],
    labels: impl Iterator<Item = Located<&'a Label>>,
) -> Vec<Diagnostic> {
    let all = || pages.iter().flat_map(Page::symbols).map(|(label, _)| label);
    let fault = |Located { value: label, span }: Located<&Label>| Diagnostic {
        message: format!("no page of the set has {label}"),
        ..unknown_label(label, span, all())
    };
    labels.filter(|wanted| !all().any(|label| label == wanted.value)).map(fault).collect()
}

pub(super) fn too_many_features(pages: &[Page], package: &Package) -> Option<Diagnostic> {
    // `default` and `serde` are features too.
    let first_over = pages.get(MAX_FEATURES - 2).filter(|_| !package.has_one_feature)?;
    let message = format!(
        "the crate has {} features, and Cargo's public registry takes {MAX_FEATURES}",
        pages.len() + 2
    );
    Some(
        Diagnostic::new(Code::TooManyFeatures, message)
            .at(first_over.origin.0, "each page is a feature, and this is the first too many")
            .help("to publish it, put `page-features = false` in set.toml, or split the set; if not, accept the warning there"),
    )
}
