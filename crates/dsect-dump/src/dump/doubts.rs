//! What is passed over, but not in silence.

use super::log::{Fault, Line};
use super::words;

/// How many doubts of each kind are shown, so that no kind hides another.
const SHOWN: usize = 5;

#[derive(Clone, Copy)]
pub(super) enum Doubt {
    Unread,
    Refused,
    Characters,
    Short,
    Other,
}

#[derive(Default)]
pub(super) struct Doubts([(Vec<Fault>, usize); 5]);

impl Doubts {
    pub(super) fn add(&mut self, kind: Doubt, fault: Fault) {
        let (shown, count) = &mut self.0[kind as usize];
        *count += 1;
        shown.extend((*count <= SHOWN).then_some(fault));
    }

    /// The first line that is storage, or looks like it, and was not read.
    pub(super) fn first_unread(&self) -> Option<&Fault> {
        [Doubt::Refused, Doubt::Unread].into_iter().find_map(|kind| self.0[kind as usize].0.first())
    }

    /// In the order of the text. The last of a kind says how many more there are.
    pub(super) fn finish(self) -> Vec<Fault> {
        let mut all = Vec::new();
        for (mut shown, count) in self.0 {
            if let Some(last) = shown.last_mut().filter(|_| count > SHOWN) {
                last.cause += &format!(" ({} more lines are like this)", count - SHOWN);
            }
            all.extend(shown);
        }
        all.sort_by_key(|fault| fault.line);
        all
    }
}

pub(super) fn unread(line: Line<'_>) -> Fault {
    let lead = words::quoted(line.message.split(' ').next().unwrap_or_default());
    line.fault(format!(
        "this looks like storage, but is not read: nothing shows that {lead} is an address"
    ))
}

/// Whether it has a long run of hex. Registers have an equals sign or a range of numbers before theirs.
pub(super) fn is_like_storage(line: Line<'_>) -> bool {
    let words: Vec<&str> =
        line.message.split(' ').filter(|word| !word.is_empty()).take(12).collect();
    let is_hex = |word: &str| words::is_hex(word) && !word.starts_with('*');
    let least = if line.message.ends_with(['*', '|']) { 2 } else { 4 };
    let is_long = |run: &[&str]| {
        is_hex(run[0])
            && run.len() >= least
            && run.iter().any(|word| word.contains(|one: char| one.is_ascii_digit()))
    };
    let mut before = words.iter().take_while(|word| !is_hex(word));
    !before.any(|word| *word == "=" || word.contains('-'))
        && words.chunk_by(|one, next| is_hex(one) && is_hex(next)).take(3).any(is_long)
}
