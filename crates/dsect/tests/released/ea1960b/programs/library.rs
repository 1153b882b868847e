//! Uses all of the library's released interface. `set` is a set, and `out` an empty folder.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use dsect::{Drift, Error, Findings, Output, Set, Target, Written};

fn is_shareable<T: Send + Sync>() {}

pub fn main(set: &Path, out: &Path) -> Result<(), Box<dyn std::error::Error>> {
    is_shareable::<(Set, Error, Findings, Drift, Written, Target)>();
    let loaded: Set = Set::load(set)?;
    let warnings: Findings = loaded.warnings().clone();
    assert!(warnings.is_empty() && Findings::default().annotations().is_empty());
    assert!(format!("{warnings}{warnings:#}").is_empty());
    assert!(!format!("{warnings:?}{loaded:?}").is_empty());

    let released = [Target::Rust, Target::Hlasm, Target::C, Target::Ir, Target::Html];
    assert!(Target::ALL.starts_with(&released));
    assert_eq!(released.map(Target::name), ["rust", "hlasm", "c", "ir", "html"]);
    assert_eq!(BTreeSet::from(released).len(), HashSet::from(released).len());
    assert_eq!(serde_json::to_string(&Target::C)?, "\"c\"");
    assert_eq!(serde_json::from_str::<Target>("\"ir\"")?, Target::Ir);

    let output: Output<'_> = loaded.generate().targets([Target::Hlasm]);
    let drift: Drift = output.check(out)?;
    assert!(!drift.is_clean() && drift.annotations().starts_with("::error file="));
    assert!(format!("{drift}{drift:?}").contains("has drifted"));
    let written: Written = output.write(out)?;
    assert!(format!("{written}{written:?}").contains("4 files written"));
    assert!(output.check(out)?.is_clean());
    assert!(Output::empty().write(out)?.to_string().contains("4 removed"));

    let absent: Error = Set::load(out.join("absent")).unwrap_err();
    assert!(absent.findings().is_none() && format!("{absent:?}").contains("cannot read"));
    std::fs::write(out.join("page.txt"), "No page")?;
    let invalid = Set::load(out).unwrap_err();
    assert!(invalid.findings().is_some_and(|findings| findings.to_string().contains("E0001")));
    let built: Result<(), Error> = dsect::build(out.join("absent"), "blocks.rs");
    assert!(built.is_err());
    Ok(())
}
