//! Which field each equate may describe.

use dsect_ir::{About, Block, Equate, FieldId, Form, Label};

use super::notes;

/// The field above each equate, while nothing has ended the field's own list. A size or a place
/// does: the constants of a whole block come after its size. So does a note that names another field.
pub(super) fn adjacent(block: &Block) -> Vec<Option<FieldId>> {
    let mut host = None;
    let hosts = with_text_above(block).map(|(equate, above, is_first)| {
        if is_first {
            host = equate.follows;
        }
        host = host.filter(|&id| {
            !is_about_places(equate) && other_field(block, id, equate, above).is_none()
        });
        host
    });
    hosts.collect()
}

/// The same, and equates that a heading ties to a field elsewhere.
pub(super) fn all(block: &Block) -> Vec<Option<FieldId>> {
    let mut hosts = adjacent(block);
    if hosts.iter().all(Option::is_some) {
        return hosts;
    }
    let mut has_own = vec![false; block.fields.len()];
    hosts.iter().flatten().for_each(|id| has_own[id.0] = true);
    let mut named = None;
    for ((equate, above, is_first), host) in with_text_above(block).zip(&mut hosts) {
        if is_first || is_about_places(equate) {
            named = None;
        }
        let current = named.or(equate.follows);
        if let Some((id, is_heading)) = current.and_then(|id| other_field(block, id, equate, above))
        {
            // "Bits defined in OTHER" on a field's own row may only say that it has the same ones.
            let may_be_remark = is_first && has_own[id.0] && equate.about.heading.is_empty();
            named = (is_heading && !may_be_remark).then_some(id);
        } else if host.is_none()
            && !equate.about.heading.is_empty()
            && named_in(block, &equate.about.heading).next() != named
        {
            named = None;
        }
        if !is_about_places(equate) {
            *host = host.or(named);
        }
    }
    hosts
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

/// A field other than `host` that the text above an equate names, and whether the text is surely
/// the heading of that field's equates.
fn other_field(
    block: &Block,
    host: FieldId,
    equate: &Equate,
    above: &About,
) -> Option<(FieldId, bool)> {
    let is_other = |id: &FieldId| block[*id].extent() != block[host].extent();
    let in_heading: Vec<FieldId> = named_in(block, &equate.about.heading).collect();
    if let Some(&first) = in_heading.first() {
        return in_heading
            .iter()
            .all(is_other)
            .then(|| (first, in_heading.iter().all(|&id| id == first)));
    }
    [&above.notes, &above.comment].into_iter().find_map(|text| {
        let subject = notes::subject_of_note(text)?;
        let id = block.field_named(&Label::new(subject)?).filter(is_other)?;
        Some((id, notes::heads_list(text, subject)))
    })
}

fn named_in<'a>(block: &'a Block, heading: &'a str) -> impl Iterator<Item = FieldId> {
    let labels =
        heading.split(|c| !Label::allows(c)).filter(|word| word.len() > 3).filter_map(Label::new);
    labels.filter_map(|label| block.field_named(&label))
}
