//! C identifiers for labels. Names of our own have mixed case, or start with `dsect_`.

use std::sync::LazyLock;

use dsect_ir::{About, Label};
use rustc_hash::FxHashSet;

use crate::spelling::{self, avoid};

/// The names that C, C++ and their libraries have taken, by kind.
static TAKEN: LazyLock<FxHashSet<(&str, &str)>> = LazyLock::new(|| {
    let lists = include_str!("taken.txt").split("\n[").filter_map(|list| list.split_once(']'));
    lists.flat_map(|(kind, names)| names.split_whitespace().map(move |name| (kind, name))).collect()
});

/// The name of a member.
pub(crate) fn member(label: &Label, about: &About) -> String {
    avoid(outside_our_names(spelling::stem(label, about), "dsect_"), is_word)
}

/// The name of a struct, with which the names of its functions start.
pub(crate) fn tag(label: &Label, about: &About) -> String {
    let name = outside_our_names(spelling::stem(label, about), "dsect_");
    avoid(name, |name| is_word(name) || TAKEN.contains(&("tags", name)))
}

pub(crate) fn constant(label: &Label, about: &About) -> String {
    let is_limit = |name: &str| {
        let Some((kind, limit)) = name.rsplit_once('_') else { return false };
        ["INT", "UINT"].iter().any(|prefix| kind.starts_with(prefix))
            && matches!(limit, "MIN" | "MAX" | "C" | "WIDTH")
    };
    let name = outside_our_names(spelling::constant(label, about), "DSECT_");
    avoid(name, |name| TAKEN.contains(&("constants", name)) || is_limit(name))
}

fn is_word(name: &str) -> bool {
    TAKEN.contains(&("words", name)) || name.ends_with("_t")
}

/// A leading underscore belongs to the compiler, and `ours` to the helpers.
fn outside_our_names(name: String, ours: &str) -> String {
    if name.starts_with('_') || name.starts_with(ours) {
        [ours, &ours[..1], &name].concat()
    } else {
        name
    }
}
