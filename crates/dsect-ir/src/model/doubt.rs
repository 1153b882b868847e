//! The readings that were weighed, where none led.

use serde::{Deserialize, Serialize};

use crate::{Equate, Label};

/// Equates that stay constants, because no reading of them leads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Doubt {
    /// Their labels.
    pub labels: Vec<Label>,
    /// What they may be, the likeliest first.
    pub readings: Vec<Weighed>,
}

/// One reading of some equates.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Weighed {
    /// What they would be.
    pub reading: String,
    /// Its score.
    pub points: i32,
    /// What spoke for it and against it.
    pub evidence: Vec<String>,
    /// The keys of a correction that would make the first of them so; none for a constant.
    pub correction: String,
}

impl Doubt {
    /// The doubt about `equates`.
    pub fn new<'a>(
        equates: impl Iterator<Item = &'a Equate>,
        readings: impl Iterator<Item = Weighed>,
    ) -> Self {
        let mut readings: Vec<Weighed> = readings.collect();
        readings.sort_by_key(|one| -one.points);
        Self { labels: equates.map(|one| one.label.clone()).collect(), readings }
    }
}

impl Weighed {
    /// The same, with the keys of its correction.
    pub fn corrected_by(self, correction: String) -> Self {
        Self { correction, ..self }
    }

    /// The entry of a corrections file that gives `equate` this reading, if its value allows that.
    pub fn entry(&self, equate: &Equate) -> Option<String> {
        let (value, label) = (crate::Mask::from(equate.effective()), &equate.label);
        let (kind, rest) = self.correction.strip_prefix("kind = \"")?.split_once('"')?;
        let kind = match kind {
            _ if rest.contains("\nbyte = ") && value.0 > 0xFF => return None,
            "flag" | "mask" if value.is_single() => "flag",
            "flag" | "mask" => value.is_contiguous().then_some("mask")?,
            other => other,
        };
        Some(format!("[symbol.{}]\nkind = \"{kind}\"{rest}\nreason = \"...\"", label.as_key()))
    }
}
