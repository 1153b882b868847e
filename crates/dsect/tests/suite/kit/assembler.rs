//! Reads generated members back with dsect's assembler, which `source.rs` holds to the language.

use std::collections::BTreeMap;

use dsect_hlasm::{Library, Member};
use dsect_ir::{FileId, Form, Label};

#[derive(Clone, Debug, PartialEq)]
pub struct Symbol {
    pub value: i64,
    pub length: i64,
    /// The DSECT of an address; none for a plain number.
    pub section: Option<String>,
}

#[derive(Debug, Default)]
pub struct Assembly {
    pub symbols: BTreeMap<String, Symbol>,
    /// The highest location of each DSECT.
    pub sizes: BTreeMap<String, i64>,
}

struct Empty;

impl Library for Empty {
    fn member(&self, _: &Label) -> Result<Option<&Member>, String> {
        Ok(None)
    }
}

pub fn assemble(source: &str) -> Assembly {
    for line in source.lines() {
        let is_safe = |c: char| c.is_ascii_alphanumeric() || " +<=>%&*\"'(),_-./:;?$#@".contains(c);
        assert!(line.len() <= 72 && line.chars().all(is_safe), "{line}");
    }
    let read = dsect_hlasm::assemble(dsect_hlasm::Request {
        member: &Member::new(FileId(0), source),
        name: &Label::new("M").unwrap(),
        library: &Empty,
        code_page: Default::default(),
    });
    assert!(read.diagnostics.is_empty(), "{:?}", read.diagnostics);
    let mut assembly = Assembly::default();
    for block in read.rows.unwrap().into_page().blocks {
        let name = block.label.to_upper();
        let start = Symbol { value: 0, length: 1, section: Some(name.clone()) };
        assembly.symbols.extend((!block.only_constants).then(|| (name.clone(), start)));
        let end = block.fields.iter().map(|field| field.storage().end.0).max();
        assembly.sizes.extend(end.map(|end| (name.clone(), end.into())));
        for field in &block.fields {
            let symbol = Symbol {
                value: field.offset.0.into(),
                length: field.length.0.into(),
                section: Some(name.clone()),
            };
            assembly.symbols.extend(field.label.as_ref().map(|label| (label.to_upper(), symbol)));
        }
        for equate in &block.equates {
            let section =
                if let Form::Address(dsect) = &equate.form { Some(dsect.to_upper()) } else { None };
            let length = equate.length.map_or(1, |length| length.0.into());
            assembly.symbols.insert(
                equate.label.to_upper(),
                Symbol { value: equate.value.0.into(), length, section },
            );
        }
    }
    assembly
}

impl Assembly {
    pub fn values(&self) -> BTreeMap<String, i64> {
        self.symbols
            .iter()
            .filter(|(name, _)| !self.sizes.contains_key(*name))
            .map(|(name, symbol)| (name.clone(), symbol.value))
            .collect()
    }
}
