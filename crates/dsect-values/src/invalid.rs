//! Counts the values that cannot be, field by field.

use std::collections::BTreeMap;

use dsect_ir::text;

/// For each field, as `DSECT.LABEL`: how many there were, and the place of the first. The string
/// is where that name is put together.
#[derive(Debug, Default)]
pub struct Invalid(BTreeMap<String, (usize, u64)>, String);

impl Invalid {
    /// The elements of an array count as one field.
    pub fn note(&mut self, dsect: &str, label: &str, place: u64) {
        let (array, rest) = label.split_once('[').unwrap_or((label, ""));
        let Self(counts, name) = self;
        name.clear();
        name.extend([dsect, ".", array, rest.split_once(']').map_or("", |(_, member)| member)]);
        match counts.get_mut(name) {
            Some((count, _)) => *count += 1,
            None => drop(counts.insert(name.clone(), (1, place))),
        }
    }

    /// Takes in the count of the data that came next.
    pub fn add(&mut self, later: Self) {
        for (field, (count, place)) in later.0 {
            self.0.entry(field).or_insert((0, place)).0 += count;
        }
    }

    /// A line for each field. `shown` says what became of the values.
    pub fn warnings(&self, file: &str, shown: &str) -> String {
        let line = |(field, &(count, place)): (&String, &(usize, u64))| {
            let count = text::count(count, "value");
            format!(
                "warning: {file}: {field} has {count} with a bad digit, sign or range, {shown}; the first is at {place} (X'{place:X}')\n"
            )
        };
        self.0.iter().map(line).collect()
    }
}
