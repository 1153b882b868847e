//! The first question: which field, or which byte of a field, is a list about?

use std::collections::BTreeMap;

use dsect_ir::{
    Block, Doubt, Equate, Extent, Field, FieldId, Form, Ground, Length, ListedType, Mask, Offset,
    Page, Role,
};

use super::lists::{self, Fields, List, Wording};
use super::notes::{self, NamedByte};
use super::scale::{self, Score, Verdicts};
use super::values::{Written, field_topics};
use super::weights::{NOWHERE, PLACE};

/// A field, or one byte of it counted from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) field: FieldId,
    pub(super) byte: Option<u32>,
}

impl Place {
    /// The keys of a correction that say where.
    pub(super) fn keys(self, field: &Field) -> String {
        let of = field.label.iter().map(|label| format!("\nof = \"{label}\""));
        of.chain(self.byte.map(|byte| format!("\nbyte = {byte}"))).collect()
    }
}

/// A list, at a place that it may be about.
pub(super) struct Spot<'a, 'b> {
    fields: &'a Fields<'b>,
    /// The lists of the block, in the order of the fields that they stand under.
    all: &'a [&'a List<'a>],
    list: &'a List<'a>,
    id: FieldId,
    field: &'a Field,
}

/// The lists that have a place, in the order of their places.
pub(super) fn of<'a>(
    fields: &Fields<'_>,
    lists: &'a [List<'a>],
    verdicts: &mut Verdicts,
) -> Vec<(Place, &'a List<'a>)> {
    let (block, mut placed) = (fields.block, Vec::with_capacity(lists.len()));
    let mut all: Vec<&List<'_>> = lists.iter().collect();
    all.sort_by_key(|list| list.under);
    for list in lists {
        let spots = candidates(fields, list).into_iter().map(|id| Spot {
            fields,
            all: &all,
            list,
            id,
            field: &block[id],
        });
        let scored = spots.map(|spot| {
            (
                Some(Place { field: spot.id, byte: spot.byte() }),
                scale::score(PLACE, |test| test(&spot))[0],
            )
        });
        let scored: Vec<_> = scored.chain([(None, Score::default().plus(NOWHERE))]).collect();
        match scale::contenders(scored.clone())[..] {
            [(Some(place), _)] => placed.push((place, list)),
            // A lone number after a field is no puzzle.
            _ if scored.len() == 1
                || list
                    .members
                    .iter()
                    .all(|&index| Written::of(&block.equates[index]).width().is_none())
                    && list.members.len() < 2 => {}
            _ => {
                verdicts.roles.extend(
                    list.members.iter().map(|&index| (index, Role::Constant, Ground::TwoReadings)),
                );
                verdicts.doubts.push(doubt(block, list, scored));
            }
        }
    }
    placed.sort_by_key(|&(place, _)| place);
    placed
}

/// The field above, those that are named, and the byte that an operand gives.
fn candidates(fields: &Fields<'_>, list: &List<'_>) -> Vec<FieldId> {
    let mut ids: Vec<FieldId> = list
        .under
        .into_iter()
        .chain(list.mentions.iter().map(|one| one.field))
        .chain(operand(fields, list))
        .collect();
    ids.sort_unstable();
    ids.dedup();
    // Of two labels for the same bytes, the one that the list stands under counts.
    let is_twin = |id: FieldId| {
        list.under.is_some_and(|under| {
            under != id && fields.block[under].extent() == fields.block[id].extent()
        })
    };
    ids.retain(|&id| fields.block[id].holds_one_word() && !is_twin(id));
    ids
}

/// The byte that `EQU field,mask` is about: the field that it names, or else the last one there.
fn operand(fields: &Fields<'_>, list: &List<'_>) -> Option<FieldId> {
    let (block, equate) = (fields.block, &fields.block.equates[list.members[0]]);
    let is_own = equate.mask_in_length
        && matches!(&equate.form, Form::Address(dsect) if *dsect == block.label);
    let is_byte = |field: &Field| {
        field.extent() == Extent::new(Offset(equate.value.0), Length(1)) && field.holds_one_word()
    };
    let named = equate.operand.split(',').next().filter(|_| is_own)?;
    fields
        .named(named)
        .or_else(|| block.fields.iter().rposition(is_byte).map(FieldId))
        .filter(|&id| is_byte(&block[id]))
}

fn doubt(block: &Block, list: &List<'_>, scored: Vec<(Option<Place>, Score)>) -> Doubt {
    let first = &block.equates[list.members[0]];
    let weighed = |(place, score): (Option<Place>, Score)| {
        let Some(place @ Place { field, byte }) = place else {
            return score.explain(PLACE, 0, "constants that are about no field".to_owned());
        };
        let (label, kind) = (
            block[field].listed_label(),
            if Mask::from(first.effective()).is_single() && Written::of(first).width().is_some() {
                "flag"
            } else {
                "code"
            },
        );
        let part = byte.map(|byte| format!("byte {byte} of ")).unwrap_or_default();
        let keys = place.keys(&block[field]);
        score
            .explain(PLACE, 0, format!("about {part}{label}"))
            .corrected_by(format!("kind = \"{kind}\"{keys}"))
    };
    Doubt::new(
        list.members.iter().map(|&index| &block.equates[index]),
        scored.into_iter().map(weighed),
    )
}

/// Source often has its lists before the first DSECT or after the last. One whose heading is surely
/// that of a field in another block goes to that block.
pub(super) fn move_far_lists(page: &mut Page) {
    let Some(last) = page.blocks.len().checked_sub(1).filter(|&last| last > 0) else { return };
    for from in [0, last] {
        let all: Vec<Fields<'_>> = page.blocks.iter().map(Fields::of).collect();
        let mut homes = vec![None; page.blocks[from].equates.len()];
        for list in lists::of(&all[from]).iter().filter(|list| {
            list.mentions.is_empty() && !list.is_adjacent && !list.heading.is_empty()
        }) {
            let is_home = |fields: &Fields<'_>| {
                fields.in_heading(list.heading).iter().any(|one| one.wording > Wording::Passing)
            };
            let home = all.iter().position(is_home);
            list.members.iter().for_each(|&index| homes[index] = home);
        }
        let mut homes = homes.into_iter();
        let mut moved: BTreeMap<usize, Vec<Equate>> = BTreeMap::new();
        for equate in std::mem::take(&mut page.blocks[from].equates) {
            match homes.next().flatten() {
                Some(home) => {
                    moved.entry(home).or_default().push(Equate { follows: None, ..equate })
                }
                None => page.blocks[from].equates.push(equate),
            }
        }
        moved
            .into_iter()
            .for_each(|(home, moved)| _ = page.blocks[home].equates.splice(0..0, moved));
    }
}

impl Spot<'_, '_> {
    fn equates(&self) -> impl Iterator<Item = &Equate> {
        self.list.members.iter().map(|&index| &self.fields.block.equates[index])
    }

    fn wording(&self) -> Option<Wording> {
        let is_same = |id: FieldId| self.fields.block[id].extent() == self.field.extent();
        self.list.mentions.iter().filter(|one| is_same(one.field)).map(|one| one.wording).max()
    }

    fn lists_under(&self) -> &[&List<'_>] {
        let start = self.all.partition_point(|list| list.under < Some(self.id));
        &self.all[start..self.all.partition_point(|list| list.under <= Some(self.id))]
    }

    /// The byte that a heading or a correction gives. Numbers count from 0 or 1 as the field's other headings show.
    fn given_byte(&self) -> Option<u32> {
        let length = Some(self.field.length.0).filter(|&length| length > 1)?;
        let is_about_it = |list: &&&List<'_>| {
            list.under == Some(self.id) || list.mentions.iter().any(|one| one.field == self.id)
        };
        let has_number = |number| {
            self.all
                .iter()
                .filter(is_about_it)
                .any(|list| notes::byte(list.heading) == Some(NamedByte::Numbered(number)))
        };
        let named = || match notes::byte(self.list.heading)? {
            NamedByte::Nth(byte) => Some(byte),
            NamedByte::Last => Some(length - 1),
            NamedByte::Numbered(number) if has_number(0) => Some(number),
            NamedByte::Numbered(number) => has_number(length).then(|| number - 1),
        };
        let is_narrow = || {
            self.equates().all(|one| {
                one.effective().0 <= 0xFF
                    && Written::of(one).width().is_none_or(|width| width == Length(1))
            })
        };
        self.field.equates_at.or_else(|| named().filter(|&byte| byte < length && is_narrow()))
    }

    /// Whether the list has patterns of bits, and none is as wide as the field.
    fn is_narrower(&self) -> bool {
        let mut widths = self.equates().filter_map(|one| Written::of(one).width()).peekable();
        // A note says which word of a doubleword is meant.
        let is_half = |width: Length| {
            width == Length(4) && self.field.length == Length(8) && self.field.equates_at.is_none()
        };
        widths.peek().is_some() && widths.all(|width| width < self.field.length && !is_half(width))
    }

    fn byte(&self) -> Option<u32> {
        let is_whole = self.field.equates_at.is_some() && !self.is_narrower();
        self.given_byte().filter(|_| !is_whole).or(self.is_narrower().then_some(0))
    }

    pub(super) fn is_operand(&self) -> bool {
        operand(self.fields, self.list) == Some(self.id)
    }

    pub(super) fn has_heading(&self) -> bool {
        self.wording() > Some(Wording::Passing)
    }

    pub(super) fn stands_under(&self) -> bool {
        self.list.under == Some(self.id)
    }

    pub(super) fn is_mentioned(&self) -> bool {
        self.wording() == Some(Wording::Passing)
    }

    pub(super) fn starts_labels(&self) -> bool {
        self.field
            .label
            .as_ref()
            .is_some_and(|label| self.equates().all(|one| one.label.starts_with(label.as_str())))
    }

    pub(super) fn may_only_be_compared(&self) -> bool {
        self.list.is_in_remark
            && !self.stands_under()
            && self.lists_under().iter().any(|list| list.is_adjacent)
    }

    pub(super) fn is_too_short(&self) -> bool {
        self.equates().all(|one| self.field.code_for(one.effective()).is_none())
    }

    pub(super) fn is_one_byte_of_more(&self) -> bool {
        self.byte().is_some()
    }

    pub(super) fn byte_is_given(&self) -> bool {
        self.byte().is_some() && self.given_byte().is_some()
    }

    /// A bit that is listed twice, or a word of another byte, shows that the list goes on to the next.
    pub(super) fn is_first_byte_of_flags(&self) -> bool {
        if !self.is_narrower() || self.given_byte().is_some() || self.lists_under().len() > 1 {
            return false;
        }
        let patterns = || self.equates().filter(|one| Written::of(one).width() == Some(Length(1)));
        let bits: Mask = patterns().map(|one| one.effective().into()).collect();
        let names = patterns().filter(|one| one.value.0 != 0 && !matches!(&one.form, Form::Alias(of) if self.equates().any(|other| other.label == *of)));
        let are_apart = names.map(|one| one.effective().0.count_ones()).sum::<u32>()
            == bits.0.count_ones()
            && patterns().all(|one| one.effective().0.count_ones() <= 1);
        let texts = self.equates().map(|one| &one.about.comment).chain([&self.field.about.comment]);
        let names_byte = texts
            .map(String::as_str)
            .chain([self.list.heading])
            .any(|text| notes::byte(text).is_some());
        let (is_top, count) = (bits.overlaps(Mask(0x80)), bits.0.count_ones());
        let holds_flags = field_topics(self.field, self.list.heading).has_bits()
            || (self.field.listed_type == ListedType::Bitstring
                && is_top
                && count > 1
                && self.has_no_rival());
        are_apart && !names_byte && holds_flags && (is_top || count > 2)
    }

    /// Whether no byte of flags shortly before the field lacks a list.
    fn has_no_rival(&self) -> bool {
        let block = self.fields.block;
        let is_rival = |id: FieldId| {
            block[id].length == Length(1)
                && field_topics(&block[id], "").has_bits()
                && Spot { id, ..*self }.lists_under().is_empty()
        };
        !(self.id.0.saturating_sub(8)..self.id.0).map(FieldId).any(is_rival)
    }
}
