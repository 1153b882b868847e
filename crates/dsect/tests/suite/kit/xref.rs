//! Reads a cross reference that is in its original columns, and the constants of generated Rust.

use std::collections::BTreeMap;

/// Each symbol's value, or a field's displacement.
pub fn of_page(page: &str) -> BTreeMap<String, i64> {
    let entries = page.split("-------------- ---- -----\n").nth(1).unwrap().lines();
    let entry = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        (words[0].to_owned(), i64::from_str_radix(words[words.len() - 1], 16).unwrap())
    };
    entries.take_while(|line| !line.trim().is_empty()).map(entry).collect()
}

/// The constants of the module `equ`.
pub fn of_rust(module: &str) -> BTreeMap<String, i64> {
    let body = module.split("pub mod equ {").nth(1).unwrap().split("pub mod len").next().unwrap();
    let constant = |line: &str| {
        let (name, rest) = line.trim().strip_prefix("pub const ")?.split_once(':')?;
        let digits = rest.split_once("= 0x").unwrap().1.trim_end_matches(';');
        Some((name.to_owned(), i64::from_str_radix(digits, 16).unwrap()))
    };
    body.lines().filter_map(constant).collect()
}
