//! The words that Rust and Cargo keep for themselves.

/// Of every edition.
pub(crate) const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// Keywords that have no raw form.
pub(crate) const PATH_KEYWORDS: &[&str] = &["crate", "self", "super"];

/// Files and features that mean something to Cargo, and crates and modules that generated code uses.
pub(crate) const MODULES: &[&str] =
    &["alloc", "core", "default", "lib", "main", "mod", "std", "support", "test", "zerocopy"];

pub(crate) fn is_rust_module(name: &str) -> bool {
    [KEYWORDS, PATH_KEYWORDS, MODULES].iter().any(|list| list.contains(&name))
}

#[cfg(test)]
mod tests {
    #[test]
    fn keywords_are_sorted_for_the_search() {
        assert!(super::KEYWORDS.is_sorted());
    }
}
