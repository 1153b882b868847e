//! Says what an equate is taken for, and why.

use std::fmt::Write;

use dsect_ir::{Block, Doubt, Equate, Role, text};

/// What `equate` means. If it is in doubt, the readings that were weighed follow, a line to each fact.
pub fn explain(block: &Block, equate: &Equate) -> String {
    let doubt = block.doubts.iter().find(|doubt| doubt.labels.contains(&equate.label));
    let readings = doubt.filter(|_| !equate.declared).map(|doubt| readings(doubt, equate));
    format!("{}.\n{}", meaning(block, equate), readings.unwrap_or_default())
}

pub(crate) fn meaning(block: &Block, equate: &Equate) -> String {
    let mut meaning = match &equate.role {
        Role::Flag { mask, .. } | Role::Mask { mask, .. } => {
            format!("{} {mask}", equate.role.noun())
        }
        Role::Choice { mask, .. } => format!("choice under {mask}"),
        Role::Value { of, .. } => format!("value of {of}"),
        role => format!("{} {}", role.noun(), equate.operand),
    };
    if let Some(far) = equate.role.field().filter(|&id| Some(id) != equate.follows) {
        meaning = format!("{meaning} of {}", block[far].listed_label());
    }
    equate.ground.map_or(meaning.clone(), |ground| format!("{}: {ground}", meaning.trim_end()))
}

/// Each reading with its evidence, and the correction that gives it to `equate`.
pub(crate) fn readings(doubt: &Doubt, equate: &Equate) -> String {
    let list = text::count(doubt.labels.len(), "equate");
    let mut said = format!("These readings of its list of {list} were weighed:\n");
    for one in &doubt.readings {
        _ = writeln!(said, "\n{} (score {})", one.reading, one.points);
        for evidence in &one.evidence {
            _ = writeln!(said, "  - {evidence}");
        }
        if let Some(entry) = one.entry(equate) {
            _ = writeln!(said, "  To choose it, add this to the corrections file:");
            entry.lines().for_each(|line| _ = writeln!(said, "    {line}"));
        }
    }
    said
}
