//! Enough of an assembler to read generated members back. It panics on whatever HLASM refuses.

use std::collections::{BTreeMap, BTreeSet};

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
    section: Option<String>,
    location: i64,
}

pub fn assemble(source: &str) -> Assembly {
    let mut assembly = Assembly::default();
    let mut skipping_to = None;
    let mut sequence_symbols = BTreeSet::new();
    for statement in statements(source) {
        let (name, rest) = statement.split_once(' ').unwrap();
        let mut words = rest.split_whitespace();
        let (operation, operand) = (words.next().unwrap(), words.next().unwrap());
        if name.starts_with('.') {
            assert!(name.len() <= 63 && sequence_symbols.insert(name.to_owned()), "{name}");
            skipping_to.take_if(|target| target == name);
        } else if skipping_to.is_some() {
        } else if operation == "AIF" {
            let (symbol, target) = operand.strip_prefix("(D'").unwrap().split_once(')').unwrap();
            skipping_to =
                assembly.symbols.contains_key(&symbol.to_uppercase()).then(|| target.to_owned());
        } else {
            assembly.execute(&name.to_uppercase(), operation, operand);
        }
    }
    assert_eq!(skipping_to, None);
    assembly
}

fn statements(source: &str) -> Vec<String> {
    let mut statements: Vec<String> = Vec::new();
    let mut is_continued = false;
    for line in source.lines() {
        let is_safe = |c: char| c.is_ascii_alphanumeric() || " +<=>%&*\"'(),_-./:;?$#@".contains(c);
        assert!(line.len() <= 72 && line.chars().all(is_safe), "{line}");
        let text = &line[..line.len().min(71)];
        if is_continued {
            assert_eq!(text.len() - text.trim_start().len(), 15, "{line}");
            statements.last_mut().unwrap().push_str(&text[15..]);
        } else if line.starts_with('*') {
            assert!(line.len() < 72, "{line}");
        } else {
            statements.push(text.to_owned());
        }
        is_continued = line.len() == 72;
    }
    statements
}

impl Assembly {
    pub fn values(&self) -> BTreeMap<String, i64> {
        let not_sections = self.symbols.iter().filter(|(name, _)| !self.sizes.contains_key(*name));
        not_sections.map(|(name, symbol)| (name.clone(), symbol.value & 0xFFFF_FFFF)).collect()
    }

    fn execute(&mut self, name: &str, operation: &str, operand: &str) {
        match operation {
            "DSECT" => {
                assert_eq!(operand, ",");
                (self.section, self.location) = (Some(name.to_owned()), 0);
                self.define(name, self.here(1));
            }
            "ORG" => {
                let target = self.evaluate(operand);
                assert!(target.section == self.section && target.value >= 0);
                self.location = target.value;
            }
            "EQU" => {
                let (value, length) = operand
                    .split_once(',')
                    .map_or((operand, None), |(value, length)| (value, Some(length)));
                let mut symbol = self.evaluate(value);
                symbol.length = length.map_or(symbol.length, |length| length.parse().unwrap());
                assert!((0..=65535).contains(&symbol.length));
                self.define(name, symbol);
            }
            "DS" => {
                let (dup, rest) = operand.split_at(operand.find(char::is_alphabetic).unwrap());
                let (kind, length) =
                    rest.split_once('L').expect("without a length modifier, DS aligns");
                let length: i64 = length.parse().unwrap();
                let limit = match kind {
                    "X" | "C" => 65535,
                    "H" | "F" | "D" | "AD" => 8,
                    "A" => 4,
                    _ => panic!("{operand}"),
                };
                assert!((1..=limit).contains(&length), "{operand}");
                if !name.is_empty() {
                    self.define(name, self.here(length));
                }
                self.location += length * if dup.is_empty() { 1 } else { dup.parse().unwrap() };
            }
            _ => panic!("{operation}"),
        }
        if let Some(section) = &self.section {
            let size = self.sizes.entry(section.clone()).or_default();
            *size = self.location.max(*size);
            assert!(*size < 1 << 24);
        }
    }

    fn here(&self, length: i64) -> Symbol {
        assert!(self.section.is_some());
        Symbol { value: self.location, length, section: self.section.clone() }
    }

    fn define(&mut self, name: &str, symbol: Symbol) {
        assert!((1..=63).contains(&name.len()) && !name.starts_with(char::is_numeric), "{name}");
        assert!(self.symbols.insert(name.to_owned(), symbol).is_none(), "{name} is defined twice");
    }

    fn evaluate(&self, expression: &str) -> Symbol {
        if let Some(position) = expression.rfind(['+', '-']) {
            let (left, right) = (
                self.evaluate(&expression[..position]),
                self.evaluate(&expression[position + 1..]),
            );
            let sign = if expression.as_bytes()[position] == b'+' { 1 } else { -1 };
            return Symbol { value: left.value + sign * right.value, ..left };
        }
        let number = |value: i32| Symbol { value: value.into(), length: 1, section: None };
        let quoted = |prefix, radix| {
            let digits = expression.strip_prefix(prefix)?.strip_suffix('\'')?;
            Some(u32::from_str_radix(digits, radix).unwrap().cast_signed())
        };
        match quoted("X'", 16).or(quoted("B'", 2)) {
            Some(value) => number(value),
            None if expression == "*" => self.here(1),
            None if expression.starts_with(char::is_numeric) => number(expression.parse().unwrap()),
            None => self.symbols[&expression.to_uppercase()].clone(),
        }
    }
}
