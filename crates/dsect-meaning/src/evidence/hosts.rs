//! Which field each equate may describe.

use std::cell::OnceCell;

use dsect_ir::{About, Block, Equate, Extent, FieldId, Form, Label, Length, Offset};
use rustc_hash::FxHashMap;

use super::{headings, notes};

/// A block, with its fields by label.
pub(super) struct Hosts<'a> {
    block: &'a Block,
    by_label: OnceCell<FxHashMap<&'a Label, FieldId>>,
}

impl<'a> Hosts<'a> {
    pub(super) fn of(block: &'a Block) -> Self {
        Self { block, by_label: OnceCell::new() }
    }

    /// The field above each equate, while nothing has ended the field's own list. A size or a place
    /// does: the constants of a whole block come after its size. So does a note that names another field.
    pub(super) fn adjacent(&self) -> Vec<Option<FieldId>> {
        let mut host = None;
        let hosts = with_text_above(self.block).map(|(equate, above, is_first)| {
            if is_first {
                host = equate.follows;
            }
            host = host.filter(|&id| {
                !is_about_places(equate)
                    && !equate.apart
                    && self.other_field(id, equate, above).is_none()
            });
            host
        });
        hosts.collect()
    }

    /// The same, and equates that a heading or their own operand ties to a field elsewhere.
    pub(super) fn all(&self) -> Vec<Option<FieldId>> {
        let mut hosts = self.adjacent();
        for (equate, host) in self.block.equates.iter().zip(&mut hosts) {
            let owner =
                host.and_then(|_| self.field_named(headings::owner(&equate.about.comment)?));
            *host = host.filter(|&id| {
                owner.is_none_or(|owner| {
                    self.block[owner].extent().overlaps(self.block[id].extent())
                })
            });
        }
        if hosts.iter().all(Option::is_some) {
            return hosts;
        }
        let mut has_own = vec![false; self.block.fields.len()];
        hosts.iter().flatten().for_each(|id| has_own[id.0] = true);
        let (mut named, mut bytes) = (None, None);
        for ((equate, above, is_first), host) in with_text_above(self.block).zip(&mut hosts) {
            if is_first || is_about_places(equate) || !equate.about.heading.is_empty() {
                named = None;
            }
            if equate.mask_in_length {
                *host = self.byte_at(equate, bytes.get_or_insert_with(|| self.bytes()));
            }
            let Some(follows) = equate.follows.filter(|_| !is_about_places(equate)) else {
                continue;
            };
            if let Some((id, is_heading)) =
                self.other_field(named.unwrap_or(follows), equate, above)
            {
                // "Bits defined in OTHER" right under a field may only say that it has the same ones.
                let may_be_remark = is_first && has_own[id.0] && !equate.apart;
                named = (is_heading && !may_be_remark).then_some(id);
            } else if !equate.about.heading.is_empty() {
                named = self
                    .named_in(&equate.about.heading)
                    .contains(&(follows, true))
                    .then_some(follows);
            }
            *host = host.or(named);
        }
        hosts
    }

    fn field_named(&self, word: &str) -> Option<FieldId> {
        let named = || {
            self.block
                .fields_by_id()
                .filter_map(|(id, field)| Some((field.label.as_ref()?, id)))
                .collect()
        };
        self.by_label.get_or_init(named).get(&Label::new(word)?).copied()
    }

    fn named_in(&self, heading: &str) -> Vec<(FieldId, bool)> {
        headings::mentions(heading, |word| self.field_named(word))
    }

    /// A field other than `host` that the text above an equate names, and whether the text is surely
    /// the heading of that field's equates.
    fn other_field(
        &self,
        host: FieldId,
        equate: &Equate,
        above: &About,
    ) -> Option<(FieldId, bool)> {
        let is_other = |id: &FieldId| self.block[*id].extent() != self.block[host].extent();
        let in_heading = self.named_in(&equate.about.heading);
        if let Some(&(first, is_heading)) = in_heading.first() {
            let is_alone = in_heading.iter().all(|&(id, _)| id == first);
            let is_own =
                in_heading.iter().any(|(id, _)| !is_other(id)) && !(is_heading && is_other(&first));
            return (!is_own).then_some((first, is_heading && is_alone));
        }
        [&above.notes, &above.comment].into_iter().find_map(|text| {
            let subject = notes::subject_of_note(text)?;
            let id = self.field_named(subject).filter(is_other)?;
            Some((id, notes::heads_list(text, subject)))
        })
    }

    /// The last one-byte field at each offset.
    fn bytes(&self) -> FxHashMap<Offset, FieldId> {
        let bytes = self.block.fields_by_id().filter(|(_, field)| {
            field.holds_one_word() && field.extent() == Extent::new(field.offset, Length(1))
        });
        bytes.map(|(id, field)| (field.offset, id)).collect()
    }

    /// The byte that `EQU field,mask` is about.
    fn byte_at(&self, equate: &Equate, bytes: &FxHashMap<Offset, FieldId>) -> Option<FieldId> {
        if !matches!(&equate.form, Form::Address(dsect) if *dsect == self.block.label) {
            return None;
        }
        let byte = Extent::new(Offset(equate.value.0), Length(1));
        let named = equate.operand.split(',').next().and_then(|word| self.field_named(word));
        named
            .or(bytes.get(&byte.start).copied())
            .filter(|&id| self.block[id].extent() == byte && self.block[id].holds_one_word())
    }
}

/// Each equate, the row above it, and whether that row is a field.
fn with_text_above(block: &Block) -> impl Iterator<Item = (&Equate, &About, bool)> {
    block.equates.iter().enumerate().map(|(index, equate)| {
        match index.checked_sub(1).map(|above| &block.equates[above]) {
            Some(above) if above.follows == equate.follows => (equate, &above.about, false),
            _ => (equate, equate.follows.map_or(&block.about, |id| &block[id].about), true),
        }
    })
}

fn is_about_places(equate: &Equate) -> bool {
    matches!(equate.form, Form::Address(_) | Form::Distance)
}
