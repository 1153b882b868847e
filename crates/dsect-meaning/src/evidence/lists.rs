//! Parts the equates of a block into lists, and notes what stands above each.

use std::cell::OnceCell;

use dsect_ir::{Block, Equate, FieldId, Form, Label, Offset};
use rustc_hash::FxHashMap;

use super::notes;
use super::words::{Topics, words};

/// A block, with its fields by label.
pub(super) struct Fields<'a> {
    pub(super) block: &'a Block,
    by_label: OnceCell<FxHashMap<&'a Label, FieldId>>,
}

/// Equates that stand together, with no heading between them.
#[derive(Default)]
pub(super) struct List<'a> {
    /// Their positions in the block.
    pub(super) members: Vec<usize>,
    /// The field that it stands under, unless something sets it apart from that.
    pub(super) under: Option<FieldId>,
    /// Whether nothing at all has come between the two.
    pub(super) is_adjacent: bool,
    pub(super) heading: &'a str,
    pub(super) mentions: Vec<Mention>,
    /// Whether the heading is a part of the comment of the field above.
    pub(super) is_in_remark: bool,
    /// Whether the comments above it end in a statement.
    pub(super) is_cut: bool,
}

/// A field that the text above a list names.
#[derive(Clone, Copy)]
pub(super) struct Mention {
    pub(super) field: FieldId,
    pub(super) wording: Wording,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wording {
    /// "On when FLAG1 is valid"
    Passing,
    /// "FLAG1 - request flags", or "Sorting options (FLAG1)"
    Free,
    /// "Bits defined in FLAG1"
    Stock,
}

impl<'a> Fields<'a> {
    pub(super) fn of(block: &'a Block) -> Self {
        Self { block, by_label: OnceCell::new() }
    }

    pub(super) fn named(&self, word: &str) -> Option<FieldId> {
        let all = || {
            self.block
                .fields_by_id()
                .filter_map(|(id, field)| Some((field.label.as_ref()?, id)))
                .collect()
        };
        self.by_label.get_or_init(all).get(&Label::new(word)?).copied()
    }

    /// An equate that has been made a comment is no heading.
    fn without_statements<'h>(&self, heading: &'h str) -> &'h str {
        let Some((before, _)) = heading.split_once("EQU ").filter(|(before, after)| {
            (before.is_empty() || before.ends_with(' ')) && after.get(1..2) == Some("'")
        }) else {
            return heading;
        };
        let before = before.trim_end();
        let (rest, label) = before.rsplit_once(' ').unwrap_or(("", before));
        if self.named(label).is_some() { before } else { rest }
    }

    /// Each field that a heading names.
    pub(super) fn in_heading(&self, heading: &str) -> Vec<Mention> {
        let all: Vec<(&str, Topics)> =
            words(heading).map(|word| (word, Topics::of_word(word))).collect();
        let are_stock = |some: &[(&str, Topics)]| some.iter().all(|(_, topics)| topics.is_stock());
        // A change tag, or the number of a byte, says nothing about the field.
        let is_noise =
            |word: &str| word.len() <= 3 && word.ends_with(|last: char| last.is_ascii_digit());
        let mention = |(index, &(word, topics)): (usize, &(&str, Topics))| {
            let (before, after) = (&all[..index], &all[index + 1..]);
            let is_object = before.last().is_some_and(|(_, topics)| topics.has(Topics::OF));
            // FLAGS can be a label, and is mostly just a word.
            let field = self
                .named(word)
                .filter(|_| !topics.is_stock() || (is_object && after.is_empty()))?;
            let is_list = |(word, topics): &(&str, Topics)| {
                topics.has(Topics::LIST) || word.eq_ignore_ascii_case("constants")
            };
            let is_announced = is_object && before.iter().any(is_list);
            let (lead, rest) = heading.split_once(word)?;
            let is_bracketed = lead.trim_end_matches(['"', '\'', ' ']).ends_with('(')
                && rest.trim_start_matches(['"', '\'', ' ']).starts_with(')');
            let is_plain = |some: &[(&str, Topics)]| {
                some.iter().all(|(word, topics)| topics.is_stock() || is_noise(word))
            };
            let is_subject = is_plain(before)
                && (is_plain(after)
                    || rest.trim_start().starts_with(['-', ':', '('])
                    || after.iter().take(3).any(is_list));
            let wording = match () {
                () if are_stock(before) && (is_announced || are_stock(after)) => Wording::Stock,
                () if is_subject || (is_plain(after) && (is_announced || is_bracketed)) => {
                    Wording::Free
                }
                () => Wording::Passing,
            };
            Some(Mention { field, wording })
        };
        let mut mentions: Vec<Mention> = all.iter().enumerate().filter_map(mention).collect();
        // "FLAG1/FLAG2" is as much about the one as the other.
        if let ([one, other], true) = (&mut mentions[..], heading.contains(['/', '&'])) {
            let wording = one.wording.max(other.wording);
            (one.wording, other.wording) = (wording, wording);
        }
        mentions
    }

    /// On a page, a heading is the end of the comment of the row above.
    fn in_comment(&self, comment: &str) -> Option<Mention> {
        let subject = notes::subject_of_note(comment)?;
        let wording =
            if notes::heads_list(comment, subject) { Wording::Stock } else { Wording::Passing };
        Some(Mention { field: self.named(subject)?, wording })
    }

    /// The field that an equate's own remark gives as its owner: `Bit in NAME`, or `NAME: started`.
    fn in_remark(&self, remark: &str) -> Option<Mention> {
        let mut words = words(remark);
        let first = words.next()?;
        let is_of = |word: &str| {
            Topics::of_word(first).has(Topics::LIST) && Topics::of_word(word).has(Topics::OF)
        };
        let owner = if remark.strip_prefix(first)?.starts_with(':') {
            first
        } else {
            words.next().filter(|word| is_of(word)).and(words.next())?
        };
        Some(Mention { field: self.named(owner)?, wording: Wording::Passing })
    }
}

pub(super) fn of<'a>(fields: &Fields<'a>) -> Vec<List<'a>> {
    let (block, mut lists, mut start) = (fields.block, Vec::<List<'a>>::new(), 0);
    for run in block.equates.chunk_by(|one, next| one.follows == next.follows) {
        let (mut under, mut is_adjacent, mut is_open) =
            (run[0].follows.map(|id| first_operand(block, id)), true, false);
        for (index, equate) in (start..).zip(run) {
            let above = if index > start {
                Some(&block.equates[index - 1].about)
            } else {
                equate.follows.map(|id| &block[id].about)
            };
            if equate.mask_in_length {
                lists.push(List { members: vec![index], ..List::default() });
            }
            if let Form::Address(_) | Form::Distance = equate.form {
                // Another name for the field above ends nothing. The constants of a whole block come after its size.
                let is_alias = equate.form != Form::Distance
                    && under.is_some_and(|id| block[id].extent().holds(Offset(equate.value.0)));
                (under, is_adjacent, is_open) = (under.filter(|_| is_alias), false, false);
                continue;
            }
            let heading = fields.without_statements(&equate.about.heading);
            let mut list = List {
                heading,
                mentions: fields.in_heading(heading),
                is_cut: heading.len() < equate.about.heading.len(),
                ..List::default()
            };
            for text in above.iter().flat_map(|above| [&above.notes, &above.comment]) {
                if let Some(mention) =
                    list.mentions.is_empty().then(|| fields.in_comment(text)).flatten()
                {
                    (list.heading, list.mentions, list.is_in_remark) =
                        (text, vec![mention], index == start && !equate.apart);
                }
            }
            let is_other = |one: &Mention| {
                under.is_none_or(|id| block[id].extent() != block[one.field].extent())
            };
            let is_diverted = list.mentions.first().is_some_and(|first| {
                is_other(first)
                    && (first.wording == Wording::Stock || list.mentions.iter().all(is_other))
            });
            let owner = fields.in_remark(&equate.about.comment).filter(|owner| {
                under.is_some_and(|id| !block[id].extent().overlaps(block[owner.field].extent()))
            });
            let starts =
                !list.heading.is_empty() || owner.is_some() || (equate.apart && under.is_some());
            under = under.filter(|_| !equate.apart);
            is_adjacent &= !is_diverted;
            match lists.last_mut().filter(|last| {
                is_open && !starts && !starts_again(block, last, &block.equates[index..])
            }) {
                Some(last) => last.members.push(index),
                None => {
                    list.mentions.extend(owner);
                    lists.push(List {
                        members: vec![index],
                        under,
                        is_adjacent: is_adjacent && under.is_some() && owner.is_none(),
                        ..list
                    });
                }
            }
            (under, is_open) = (under.filter(|_| !is_diverted), owner.is_none());
        }
        start += run.len();
    }
    lists
}

/// Far from any field, one list may follow another with no heading: it counts afresh, under other labels.
fn starts_again(block: &Block, list: &List<'_>, next: &[Equate]) -> bool {
    let earlier = || list.members.iter().rev().take(256).map(|&index| &block.equates[index]);
    let is_repeat = |equate: &Equate| {
        !matches!(equate.form, Form::Alias(_)) && earlier().any(|one| one.value == equate.value)
    };
    let is_kin = |one: &Equate| {
        one.label.as_str().get(..2).is_some_and(|start| next[0].label.starts_with(start))
    };
    list.under.is_none() && is_repeat(&next[0]) && !earlier().any(is_kin)
}

/// Equates under `FLAGS DS X,2X` are about the byte that has the label.
fn first_operand(block: &Block, last: FieldId) -> FieldId {
    let is_same = |id: &FieldId| block[*id].about.origin.0 == block[last].about.origin.0;
    let statement = (0..=last.0).rev().map(FieldId).take_while(is_same);
    statement.take(8).find(|&id| block[id].label.is_some()).unwrap_or(last)
}
