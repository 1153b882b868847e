//! The settings that apply to a whole set.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// What a set is generated as.
#[derive(Clone, Debug, Serialize)]
pub struct Package {
    /// The name of the Rust crate.
    pub name: CrateName,
    /// Its version.
    pub version: Version,
    /// What a registry wants to know.
    #[serde(flatten)]
    pub metadata: Metadata,
    /// Whether the pages go without a Cargo feature each.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_one_feature: bool,
}

/// The keys of `Cargo.toml` that have these names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[allow(missing_docs, reason = "Cargo explains them")]
pub struct Metadata {
    pub description: Option<String>,
    pub license: Option<String>,
    pub repository: Option<String>,
}

/// A name that Cargo takes for a library.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct CrateName(String);

impl CrateName {
    /// The default name of a set: `zvm-` and the letters and digits of `stem`.
    pub fn for_set(stem: &str) -> Self {
        let words =
            stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        Self(["zvm"].into_iter().chain(words).collect::<Vec<_>>().join("-").to_ascii_lowercase())
    }
}

impl FromStr for CrateName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_word = |word: &str| {
            !word.is_empty() && word.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9'))
        };
        if !text.starts_with(|first: char| first.is_ascii_lowercase())
            || !text.split(['-', '_']).all(is_word)
        {
            Err(format!(
                "{text:?} is not a crate name: use lower-case words and digits, joined by - or _"
            ))
        } else if crate::reserved::is_rust_module(text) {
            Err(format!("{text:?} cannot be a crate name: Rust or the generated code uses it"))
        } else {
            Ok(Self(text.to_owned()))
        }
    }
}

impl TryFrom<String> for CrateName {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for CrateName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// The version of a generated crate.
pub type Version = semver::Version;
