//! Reads TOML a key at a time, so that every fault of a file is found in one run.
//!
//! A derived `Deserialize` would stop at the first fault, and could not name the nearest key.

use dsect_ir::text::nearest;
use dsect_ir::{Code, Diagnostic, FileId, Span};
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

/// A value, and where it stands.
#[derive(Clone, Debug)]
pub struct Located<T> {
    /// The value.
    pub value: T,
    /// Its place.
    pub span: Span,
}

/// A TOML table whose keys are taken one by one. Whatever is left is unknown.
pub struct Keys<'t, 'd> {
    table: DeTable<'t>,
    /// Where the table is named.
    pub span: Span,
    asked: Vec<&'static str>,
    faults: &'d mut Vec<Diagnostic>,
}

impl<'t, 'd> Keys<'t, 'd> {
    /// Opens a file whose `version` must be `version`.
    pub fn open(
        file: FileId,
        text: &'t str,
        version: u32,
        faults: &'d mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let table = match DeTable::parse(text) {
            Ok(table) => table.into_inner(),
            Err(error) => {
                let place = Span::new(file, error.span().unwrap_or_default());
                faults.push(
                    Diagnostic::new(Code::InvalidFile, "this is not valid TOML")
                        .at(place, error.message()),
                );
                return None;
            }
        };
        let mut keys = Self { table, span: Span::new(file, 0..0), asked: Vec::new(), faults };
        let found =
            keys.require::<u32>("version", &format!("start the file with `version = {version}`"))?;
        if found.value != version {
            let message = format!(
                "this file has format version {}, and this dsect reads version {version}",
                found.value
            );
            keys.fault(
                Diagnostic::new(Code::InvalidFile, message)
                    .at(found.span, "here")
                    .help("install a newer dsect"),
            );
            return None;
        }
        Some(keys)
    }

    /// Records a fault of the file.
    pub fn fault(&mut self, diagnostic: Diagnostic) {
        self.faults.push(diagnostic);
    }

    /// Whether a key is there, and has not been taken.
    pub fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// Takes a key that may be absent.
    pub fn take<T: DeserializeOwned>(&mut self, key: &'static str) -> Option<Located<T>> {
        self.asked.push(key);
        let value = self.table.remove(key)?;
        self.convert(key, value)
    }

    /// Takes a key that must be there.
    pub fn require<T: DeserializeOwned>(
        &mut self,
        key: &'static str,
        help: &str,
    ) -> Option<Located<T>> {
        if !self.has(key) {
            let missing = Diagnostic::new(Code::InvalidFile, format!("`{key}` is missing"));
            self.fault(missing.at(self.span, "from here").help(help));
        }
        self.take(key)
    }

    /// Takes `[key.NAME]` tables, and reads each with `read`, in the order of the file.
    pub fn tables<N: TryFrom<String, Error = String>, T>(
        &mut self,
        key: &'static str,
        mut read: impl FnMut(N, &mut Keys<'t, '_>) -> Option<T>,
    ) -> Vec<T> {
        let members = self.members::<N>(key).into_iter();
        members.filter_map(|(name, value)| self.read_table(key, name, value, &mut read)).collect()
    }

    /// The same, where `[[key.NAME]]` may give a name several tables.
    pub fn repeated_tables<N: Clone + TryFrom<String, Error = String>, T>(
        &mut self,
        key: &'static str,
        mut read: impl FnMut(N, &mut Keys<'t, '_>) -> Option<T>,
    ) -> Vec<T> {
        let mut entries = Vec::new();
        for (name, value) in self.members::<N>(key) {
            let DeValue::Array(tables) = value.get_ref() else {
                entries.extend(self.read_table(key, name, value, &mut read));
                continue;
            };
            for table in tables.iter().cloned() {
                let name =
                    Located { span: Span::new(self.span.file, table.span()), ..name.clone() };
                entries.extend(self.read_table(key, name, table, &mut read));
            }
        }
        entries
    }

    fn read_table<N, T>(
        &mut self,
        key: &str,
        name: Located<N>,
        value: Spanned<DeValue<'t>>,
        read: impl FnOnce(N, &mut Keys<'t, '_>) -> Option<T>,
    ) -> Option<T> {
        let table = self.as_table(key, value)?;
        let mut keys = Keys { table, span: name.span, asked: Vec::new(), faults: self.faults };
        let entry = read(name.value, &mut keys);
        keys.finish();
        entry
    }

    /// Takes a table of `NAME = value` pairs.
    pub fn pairs<N: TryFrom<String, Error = String>, T: DeserializeOwned>(
        &mut self,
        key: &'static str,
    ) -> Vec<(Located<N>, T)> {
        let members = self.members(key).into_iter();
        members.filter_map(|(name, value)| Some((name, self.convert(key, value)?.value))).collect()
    }

    /// Reports the keys that nobody took.
    pub fn finish(self) {
        for (key, _) in self.table {
            let mut unknown =
                Diagnostic::new(Code::InvalidFile, format!("unknown key `{}`", key.get_ref()))
                    .at(Span::new(self.span.file, key.span()), "here");
            if let Some(near) = nearest(key.get_ref(), self.asked.iter().copied()) {
                unknown = unknown.help(format!(
                    "did you mean `{near}`? The keys here are: {}",
                    self.asked.join(", ")
                ));
            }
            self.faults.push(unknown);
        }
    }

    fn members<N: TryFrom<String, Error = String>>(
        &mut self,
        key: &'static str,
    ) -> Vec<(Located<N>, Spanned<DeValue<'t>>)> {
        self.asked.push(key);
        let table = self.table.remove(key).and_then(|value| self.as_table(key, value));
        let mut members: Vec<_> = table.into_iter().flatten().collect();
        members.sort_by_key(|(name, _)| name.span().start);
        let named = members.into_iter().filter_map(|(name, value)| {
            let span = Span::new(self.span.file, name.span());
            let name = N::try_from(name.into_inner().into_owned());
            let name = name.map_err(|cause| {
                self.fault(Diagnostic::new(Code::InvalidFile, cause).at(span, "here"))
            });
            Some((Located { value: name.ok()?, span }, value))
        });
        named.collect()
    }

    fn as_table(&mut self, key: &str, value: Spanned<DeValue<'t>>) -> Option<DeTable<'t>> {
        let place = Span::new(self.span.file, value.span());
        if let DeValue::Table(table) = value.into_inner() {
            return Some(table);
        }
        self.fault(
            Diagnostic::new(Code::InvalidFile, format!("`{key}` holds a plain value"))
                .at(place, "expected a table"),
        );
        None
    }

    fn convert<T: DeserializeOwned>(
        &mut self,
        key: &str,
        value: Spanned<DeValue<'t>>,
    ) -> Option<Located<T>> {
        let span = Span::new(self.span.file, value.span());
        match T::deserialize(ValueDeserializer::from(value)) {
            Ok(value) => Some(Located { value, span }),
            Err(error) => {
                self.fault(
                    Diagnostic::new(Code::InvalidFile, format!("`{key}` has a wrong value"))
                        .at(span, error.message()),
                );
                None
            }
        }
    }
}
