//! The changes to the bits and equates of one DSECT.

use std::collections::{HashMap, HashSet};

use dsect_ir::{Block, Equate, FieldId, Form, Label, Length, NamedValue, Role};

use super::fields::Survivors;
use crate::change::{Impact, Item, Kind, Log};
use crate::pairing::Pairing;

pub(super) fn compare(old: &Block, new: &Block, fields: &Survivors, log: &mut Log<'_>) {
    let (old_enums, new_enums) = (Enums::of(old), Enums::of(new));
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
            log.added(
                item,
                label,
                format!(
                    "{label} is added: {}{}",
                    new.meaning_of(is),
                    new_enums.caught(is, &old_enums)
                ),
            );
            continue;
        };
        log.label(item, &was.label, &is.label);
        let sides = Sides { old, new, fields, old_enums: &old_enums, new_enums: &new_enums };
        let is_same_home = match (&was.role, &is.role) {
            (Role::Value { of, .. }, Role::Value { of: now, .. }) => {
                of == now || renamed(of) == Some(now)
            }
            _ => sides.has_same_field(was, is),
        };
        let change = in_value(was, is)
            .or_else(|| sides.in_meaning(was, is, is_same_home))
            .or_else(|| sides.in_enums(was, is))
            .or_else(|| in_length(was, is));
        if let Some((kind, impact, message)) = change {
            log.add(item, kind, impact, label, message);
        }
        log.about(item, label, &was.about, &is.about);
    }
}

/// The first thing that has changed in an equate.
type Found = Option<(Kind, Impact, String)>;

/// The two blocks that an equate is compared in.
#[derive(Clone, Copy)]
struct Sides<'a> {
    old: &'a Block,
    new: &'a Block,
    fields: &'a Survivors,
    old_enums: &'a Enums<'a>,
    new_enums: &'a Enums<'a>,
}

fn in_value(was: &Equate, is: &Equate) -> Found {
    let (label, then, now) = (&is.label, was.effective(), is.effective());
    let message = if was.value != is.value {
        format!("{label} changes from {} to {}", was.value, is.value)
    } else if then != now {
        format!("{label} is read as {now}, and no longer as {then}")
    } else {
        return None;
    };
    Some((Kind::Value, Impact::Breaking, message))
}

fn in_length(was: &Equate, is: &Equate) -> Found {
    (was.length.unwrap_or(Length(1)) != is.length.unwrap_or(Length(1))).then(|| {
        (Kind::Resized, Impact::Breaking, format!("{} has another length attribute", is.label))
    })
}

impl Sides<'_> {
    fn has_same_field(&self, was: &Equate, is: &Equate) -> bool {
        let Self { old, new, fields, .. } = *self;
        // The move of a named field has a line of its own, which covers its bits.
        was.role.field().zip(is.role.field()).is_none_or(|(before, after)| {
            fields.get(&before) == Some(&after)
                && (new[after].label.is_some()
                    || (old[before].extent(), old[before].byte_order)
                        == (new[after].extent(), new[after].byte_order))
        })
    }

    fn in_meaning(&self, was: &Equate, is: &Equate, is_same_home: bool) -> Found {
        let (Self { old, new, .. }, label) = (*self, &is.label);
        let has_other_placement = match (&was.form, &is.form) {
            (Form::Address(before), Form::Address(now)) => {
                before != now && (*before != old.label || *now != new.label)
            }
            (before, now) => matches!(before, Form::Address(_)) != matches!(now, Form::Address(_)),
        };
        let mask = |equate: &Equate| equate.role.bits().map(|(_, mask)| mask);
        let meanings =
            || format!("{label} was {}, and is now {}", old.meaning_of(was), new.meaning_of(is));
        if has_other_placement {
            let message = format!("{label} was {}, and is now {}", placement(was), placement(is));
            Some((Kind::Retyped, Impact::Breaking, message))
        } else if was.role.has_accessor() && was.role.noun() != is.role.noun() {
            Some((Kind::Retyped, Impact::Breaking, meanings()))
        } else if is.role.has_accessor() && !was.role.has_accessor() {
            let loses_constant = was.about.name.is_some() && is.keeps.is_none();
            let impact = if loses_constant { Impact::Breaking } else { Impact::Compatible };
            Some((Kind::Retyped, impact, meanings() + &self.new_enums.caught(is, self.old_enums)))
        } else {
            (!is_same_home || mask(was) != mask(is))
                .then(|| (Kind::Moved, Impact::Breaking, meanings()))
        }
    }

    fn in_enums(&self, was: &Equate, is: &Equate) -> Found {
        let (label, is_enum) = (&is.label, self.new_enums.masks.contains(&is.label));
        let message = if is.role.bits().is_some()
            && self.old_enums.masks.contains(&was.label) != is_enum
        {
            let now = if is_enum { "an enum, since it has named values" } else { "a number" };
            format!("the mask {label} is now read as {now}")
        } else if self.old_enums.is_variant(was) && !self.new_enums.is_variant(is) {
            format!(
                "{label} is now a second name for its value: a constant of its enum, and no variant"
            )
        } else {
            return None;
        };
        Some((Kind::Retyped, Impact::Breaking, message))
    }
}

fn item(equate: &Equate) -> Item {
    if equate.role.bits().is_some() { Item::Bit } else { Item::Equate }
}

/// `a place in BLOCK` or `a number`: an assembler treats the two differently.
fn placement(equate: &Equate) -> String {
    match &equate.form {
        Form::Address(dsect) => format!("a place in {dsect}"),
        _ => "a number".to_owned(),
    }
}

/// What the enums of a block are made of.
#[derive(Default)]
struct Enums<'a> {
    /// The masks whose getter gives one.
    masks: HashSet<&'a Label>,
    /// For each code or value: the field or mask, the number, and whether it is the number's first name.
    values: HashMap<&'a Label, (&'a Label, u64, bool)>,
    owners: HashSet<&'a Label>,
    numbers: HashSet<(&'a Label, u64)>,
}

impl<'a> Enums<'a> {
    fn of(block: &'a Block) -> Self {
        let mut enums = Self::default();
        for access in block.accesses() {
            let masks = access.bits.iter().map(|bits| (&bits.equate.label, &bits.values));
            for (owner, values) in
                access.field.label.iter().map(|label| (label, &access.codes)).chain(masks)
            {
                for &NamedValue { equate, value } in values {
                    enums.owners.insert(owner);
                    enums.values.insert(
                        &equate.label,
                        (owner, value, enums.numbers.insert((owner, value))),
                    );
                }
            }
            enums.masks.extend(
                access.bits.iter().filter(|bits| bits.gives_enum()).map(|bits| &bits.equate.label),
            );
        }
        enums
    }

    fn is_variant(&self, equate: &Equate) -> bool {
        self.values.get(&equate.label).is_some_and(|&(.., is_first)| is_first)
    }

    /// A warning, if `equate` names a number that the old enum had as `Unknown`.
    fn caught(&self, equate: &Equate, old: &Self) -> String {
        match self.values.get(&equate.label) {
            Some(&(owner, value, true))
                if old.owners.contains(owner) && !old.numbers.contains(&(owner, value)) =>
            {
                format!("; in Rust, a match on `Unknown({value})` no longer catches it")
            }
            _ => String::new(),
        }
    }
}
