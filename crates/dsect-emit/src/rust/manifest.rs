//! `Cargo.toml`.

use std::fmt::Write;

use dsect_ir::Page;

use super::names;
use crate::backend::MARKER;
use crate::extras;
use crate::package::{Metadata, Package};

pub(super) fn text(pages: &[Page], package: &Package) -> String {
    let Package { name, version, metadata: Metadata { description, license, repository }, .. } =
        package;
    let system = if pages.iter().any(|page| page.source) { "" } else { "z/VM " };
    let usual = format!("Accessors for {system}control blocks");
    let description = description.as_deref().or(Some(&usual));
    let mut manifest = format!(
        "# {MARKER}. Do not edit.\n\n[package]\nname = \"{name}\"\nversion = \"{version}\"\n"
    );
    for (key, text) in [
        ("description", description),
        ("license", license.as_deref()),
        ("repository", repository.as_deref()),
    ] {
        manifest.extend(text.map(|text| format!("{key} = {}\n", string(text))));
    }
    manifest += "edition = \"2021\"
rust-version = \"1.83\"

[lib]
path = \"src/lib.rs\"

[dependencies]
";
    let has_chrono = extras::has_times(pages);
    if has_chrono {
        manifest +=
            "chrono = { version = \"0.4.35\", default-features = false, optional = true }\n";
    }
    manifest += "serde = { version = \"1\", default-features = false, optional = true }
zerocopy = { version = \"0.8.66\", features = [\"derive\"] }

[features]
serde = [\"dep:serde\"]
";
    if has_chrono {
        manifest += "chrono = [\"dep:chrono\"]\n";
    }
    if !package.has_one_feature {
        let features: Vec<String> = pages.iter().map(names::module).collect();
        manifest += "default = [\n";
        manifest.extend(features.iter().map(|feature| format!("    \"{feature}\",\n")));
        manifest += "]\n";
        manifest.extend(
            features
                .iter()
                .filter(|&feature| feature != "serde" && !(has_chrono && feature == "chrono"))
                .map(|feature| format!("{feature} = []\n")),
        );
    }
    manifest
}

/// A TOML string.
fn string(text: &str) -> String {
    let escaped = text.chars().fold(String::new(), |mut escaped, character| {
        let _ = match character {
            '"' | '\\' => write!(escaped, "\\{character}"),
            _ if character.is_control() => write!(escaped, "\\u{:04X}", u32::from(character)),
            _ => escaped.write_char(character),
        };
        escaped
    });
    format!("\"{escaped}\"")
}
