//! The changes to the bits and equates of one DSECT.

use dsect_ir::{Block, Equate, FieldId, Label, Role};

use super::fields::Survivors;
use super::{Impact, Item, Kind, Log, Pairing};

pub(super) fn compare(old: &Block, new: &Block, fields: &Survivors, log: &mut Log<'_>) {
    let mut pairing = Pairing::new(&old.equates, &new.equates);
    pairing.by_key(|equate| Some(&equate.label));
    let key = |equate: &Equate, follows: Option<FieldId>| {
        Some((equate.value, equate.role.noun(), follows))
    };
    let old_key = |was: &Equate| match was.follows {
        Some(id) => key(was, Some(*fields.get(&id)?)),
        None => key(was, None),
    };
    pairing.by_keys(old_key, |is| key(is, is.follows));

    for equate in pairing.removed() {
        let message = format!("{} is removed: {}", equate.label, old.meaning_of(equate));
        log.add(item(equate), Kind::Removed, Impact::Breaking, equate.label.as_str(), message);
    }
    let renamed = |mask: &Label| {
        pairing
            .in_new_order()
            .find(|(was, _)| was.is_some_and(|was| was.label == *mask))
            .map(|(_, is)| &is.label)
    };
    for (was, is) in pairing.in_new_order() {
        let (item, label) = (item(is), is.label.as_str());
        let Some(was) = was else {
            log.add(
                item,
                Kind::Added,
                Impact::Compatible,
                label,
                format!("{label} is added: {}", new.meaning_of(is)),
            );
            continue;
        };
        log.label(item, &was.label, &is.label);
        let is_same_home = match (&was.role, &is.role) {
            (Role::Value { of, .. }, Role::Value { of: now, .. }) => {
                of == now || renamed(of) == Some(now)
            }
            (before, after) => match before.field().zip(after.field()) {
                // The move of a named field has a line of its own, which covers its bits.
                Some((before, after)) => {
                    fields.get(&before) == Some(&after)
                        && (new[after].label.is_some()
                            || (old[before].extent(), old[before].byte_order)
                                == (new[after].extent(), new[after].byte_order))
                }
                None => true,
            },
        };
        let mask = |equate: &Equate| equate.role.bits().map(|(_, mask)| mask);
        let meanings =
            || format!("{label} was {}, and is now {}", old.meaning_of(was), new.meaning_of(is));
        if was.value != is.value {
            log.add(
                item,
                Kind::Value,
                Impact::Breaking,
                label,
                format!("{label} changes from {} to {}", was.value, is.value),
            );
        } else if was.effective() != is.effective() {
            let message = format!(
                "{label} is read as {}, and no longer as {}",
                is.effective(),
                was.effective()
            );
            log.add(item, Kind::Value, Impact::Breaking, label, message);
        } else if was.role.has_accessor() && was.role.noun() != is.role.noun() {
            log.add(item, Kind::Retyped, Impact::Breaking, label, meanings());
        } else if is.role.has_accessor() && !was.role.has_accessor() {
            let impact =
                if was.about.name.is_some() { Impact::Breaking } else { Impact::Compatible };
            log.add(item, Kind::Retyped, impact, label, meanings());
        } else if !is_same_home || mask(was) != mask(is) {
            log.add(item, Kind::Moved, Impact::Breaking, label, meanings());
        } else if mask(is).is_some() && has_values(old, was) != has_values(new, is) {
            let now =
                if has_values(new, is) { "an enum, since it has named values" } else { "a number" };
            log.add(
                item,
                Kind::Retyped,
                Impact::Breaking,
                label,
                format!("the mask {label} is now read as {now}"),
            );
        } else if is_variant(old, was) && !is_variant(new, is) {
            let message = format!(
                "{label} is now a second name for its value: a constant of its enum, and no variant"
            );
            log.add(item, Kind::Retyped, Impact::Breaking, label, message);
        } else if was.length != is.length {
            log.add(
                item,
                Kind::Resized,
                Impact::Breaking,
                label,
                format!("{label} has another length attribute"),
            );
        }
        log.about(item, label, &was.about, &is.about);
    }
}

fn item(equate: &Equate) -> Item {
    if equate.role.bits().is_some() { Item::Bit } else { Item::Equate }
}

fn has_values(block: &Block, mask: &Equate) -> bool {
    matches!(mask.role, Role::Mask { .. })
        && block
            .equates
            .iter()
            .any(|equate| matches!(&equate.role, Role::Value { of, .. } if *of == mask.label))
}

/// Whether it is the first name of a code, or of a value under a mask.
fn is_variant(block: &Block, equate: &Equate) -> bool {
    matches!(equate.role, Role::Code { .. } | Role::Value { .. })
        && block
            .equates
            .iter()
            .find(|first| first.role == equate.role)
            .is_some_and(|first| first.label == equate.label)
}
