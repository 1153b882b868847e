//! The changes to the fields and declared arrays of one DSECT.

use std::collections::HashMap;

use dsect_ir::{Access, Block, Field, FieldId, Label, Shape};

use crate::change::{Impact, Item, Kind, Log};
use crate::pairing::Pairing;

/// In a message, more labels than this are counted and not named.
const MAX_NAMED: usize = 6;

/// A field, with what is needed to recognise it on the other side.
struct Compared<'a> {
    id: FieldId,
    field: &'a Field,
    access: Access<'a>,
    /// The last label above it.
    after: Option<&'a Label>,
}

/// For each old field that is still there, where it is now.
pub(super) type Survivors = HashMap<FieldId, FieldId>;

pub(super) fn compare(old: &Block, new: &Block, log: &mut Log<'_>) -> Survivors {
    let (old_rows, new_rows) = (rows(old), rows(new));
    let mut pairing = Pairing::new(&old_rows, &new_rows);
    pairing.by_key(|row| row.field.label.as_ref());
    pairing.by_key(|row| {
        row.field.label.as_ref().map(|_| (row.field.offset, row.field.listed_shape()))
    });
    // An unnamed row is known by the label above it, or else by its place.
    let unnamed = |row: &Compared<'_>| row.field.label.is_none().then(|| row.field.storage());
    pairing.by_key(|row| unnamed(row).map(|storage| (row.after, storage)));
    pairing.by_key(|row| unnamed(row).map(|storage| (row.after, storage.length())));
    pairing.by_key(unnamed);
    pairing.by_key(|row| {
        unnamed(row).filter(|storage| !storage.is_empty()).map(|storage| storage.end)
    });
    pairing.by_key(|row| {
        unnamed(row).filter(|storage| !storage.is_empty()).map(|storage| storage.start)
    });
    let survivors: Survivors = (0..new_rows.len())
        .filter_map(|index| Some((FieldId(pairing.partner(index)?), FieldId(index))))
        .collect();

    for Compared { field, .. } in pairing.removed().filter(|row| matters(row.field)) {
        let message =
            format!("{} is removed: {} at {}", name(field), field.listed_shape(), field.offset);
        log.add(Item::Field, Kind::Removed, impact_on(field), field.listed_label(), message);
    }
    for (was, is) in pairing.in_new_order().filter(|(_, is)| matters(is.field)) {
        let field = is.field;
        match was {
            Some(was) => pair(was, is, old, &survivors, log),
            None => {
                let message = format!(
                    "{} is added: {} at {}",
                    name(field),
                    field.listed_shape(),
                    field.offset
                );
                log.added(Item::Field, field.listed_label(), message);
            }
        }
    }
    let pairs: Vec<(&Compared<'_>, &Compared<'_>)> = pairing
        .in_new_order()
        .filter_map(|(was, is)| Some((was?, is)))
        .filter(|(_, is)| matters(is.field))
        .collect();
    shifts(&pairs, old, new, &survivors, log);
    arrays(old, new, &survivors, log);
    survivors
}

fn rows(block: &Block) -> Vec<Compared<'_>> {
    let mut above = None;
    let rows = block.accesses().into_iter().take(block.fields.len()).map(|access| {
        let Access { id, field, .. } = access;
        let after = above;
        above = field.label.as_ref().or(above);
        Compared { id, field, access, after }
    });
    rows.collect()
}

/// An unnamed `(0)` row only aligns the next one.
fn matters(field: &Field) -> bool {
    field.label.is_some() || !field.storage().is_empty()
}

/// No code can depend on an unnamed row.
fn impact_on(field: &Field) -> Impact {
    if field.label.is_some() { Impact::Breaking } else { Impact::Compatible }
}

fn name(field: &Field) -> &str {
    field.label.as_ref().map_or("an unnamed row", Label::as_str)
}

fn pair(
    was: &Compared<'_>,
    is: &Compared<'_>,
    old: &Block,
    survivors: &Survivors,
    log: &mut Log<'_>,
) {
    let (before, after) = (was.field, is.field);
    let (name, label) = (name(after), after.listed_label());
    if let Some((old, new)) = before.label.as_ref().zip(after.label.as_ref()) {
        log.label(Item::Field, old, new);
    }
    let (old_shape, new_shape) = (before.listed_shape(), after.listed_shape());
    let (old_access, new_access) = (was.access.to_string(), is.access.to_string());
    let is_named = after.label.is_some();
    // Old pages give `?` for a length that they do not know.
    let is_unknown = |field: &Field| field.length.0 == 0 && field.listed_type.as_str() == "Unknown";
    if is_unknown(before) && !is_unknown(after) {
        let message = format!("{name} had no known length, and is now {new_shape}");
        log.add(Item::Field, Kind::Retyped, Impact::Compatible, label, message);
    } else if before.extent().length() != after.extent().length()
        || (is_named && before.length != after.length)
    {
        let message = format!(
            "{name} is resized: {old_shape} at {} is now {new_shape} at {}",
            before.offset, after.offset
        );
        log.add(Item::Field, Kind::Resized, impact_on(after), label, message);
    } else if is_named
        && (before.listed_type != after.listed_type
            || before.storage().length() != after.storage().length())
    {
        let impact = if old_access == new_access { Impact::Compatible } else { Impact::Breaking };
        log.add(
            Item::Field,
            Kind::Retyped,
            impact,
            label,
            format!("{name} is retyped: {old_shape} is now {new_shape}"),
        );
    } else if is_named && old_access != new_access {
        log.add(
            Item::Field,
            Kind::Retyped,
            Impact::Breaking,
            label,
            format!("{name} was read as {old_access}, and is now read as {new_access}"),
        );
    }
    if let (Shape::Group(members), Shape::Group(now)) = (&before.shape, &after.shape) {
        let has_left = |id: &&FieldId| {
            old[**id].label.is_some() && survivors.get(id).is_some_and(|id| !now.contains(id))
        };
        for member in members.iter().filter(has_left).map(|&id| old[id].listed_label()) {
            log.add(
                Item::Field,
                Kind::Retyped,
                Impact::Breaking,
                label,
                format!("the group {name} no longer covers {member}"),
            );
        }
    }
    if before.points_to != after.points_to {
        let now = after.points_to.as_ref().map_or("no known DSECT", Label::as_str);
        let impact = if before.points_to.is_some() && after.points_to.is_some() {
            Impact::Breaking
        } else {
            Impact::Compatible
        };
        log.add(Item::Field, Kind::Retyped, impact, label, format!("{name} now points to {now}"));
    }
    if before.reserved != after.reserved && log.compares_words(&before.about, &after.about) {
        let [old, new] = [before, after].map(|field| field.reserved.unwrap_or_default());
        log.add(
            Item::Field,
            Kind::Comment,
            Impact::CommentOnly,
            label,
            format!("{name} reserves the bits {new}, and no longer {old}"),
        );
    }
    log.about(Item::Field, label, &before.about, &after.about);
}

/// One line for each run of rows that move by one amount.
fn shifts(
    pairs: &[(&Compared<'_>, &Compared<'_>)],
    old: &Block,
    new: &Block,
    survivors: &Survivors,
    log: &mut Log<'_>,
) {
    // An unnamed row that gave up its first bytes has not moved.
    let shift = |(was, is): &(&Compared<'_>, &Compared<'_>)| match was.field.label {
        None if was.field.storage().end == is.field.storage().end => 0,
        _ => i64::from(is.field.offset.0) - i64::from(was.field.offset.0),
    };
    let mut previous = None;
    for run in pairs.chunk_by(|one, next| shift(one) == shift(next)) {
        let (amount, (was, is)) = (shift(&run[0]), run[0]);
        if amount != 0 {
            let fields: Vec<&Field> = run.iter().map(|(_, is)| is.field).collect();
            let message = format!(
                "{} {} by {amount:+}, from {} to {}{}",
                list(&fields),
                if fields.len() == 1 { "moves" } else { "move" },
                was.field.offset,
                is.field.offset,
                cause(previous, run[0], old, new, survivors),
            );
            let impact =
                fields.iter().map(|field| impact_on(field)).max().unwrap_or(Impact::Breaking);
            log.add_for(
                Item::Field,
                Kind::Moved,
                impact,
                fields.iter().map(|field| field.listed_label().to_owned()).collect(),
                message,
            );
        }
        previous = run.last().copied();
    }
}

/// What happened between the row before a run and its first.
fn cause(
    previous: Option<(&Compared<'_>, &Compared<'_>)>,
    first: (&Compared<'_>, &Compared<'_>),
    old: &Block,
    new: &Block,
    survivors: &Survivors,
) -> String {
    fn between<'a>(
        block: &'a Block,
        from: Option<&Compared<'_>>,
        to: &Compared<'_>,
    ) -> impl Iterator<Item = (FieldId, &'a Field)> {
        let rows = block.fields_by_id().take(to.id.0).skip(from.map_or(0, |from| from.id.0 + 1));
        rows.filter(|(_, field)| !field.storage().is_empty())
    }
    let removed = between(old, previous.map(|pair| pair.0), first.0)
        .filter(|(id, _)| !survivors.contains_key(id));
    let added = between(new, previous.map(|pair| pair.1), first.1)
        .filter(|(id, _)| !survivors.values().any(|now| now == id));
    let resized =
        previous.filter(|(was, is)| was.field.storage().length() != is.field.storage().length());
    let events = [
        (resized.map(|(_, is)| is.field).into_iter().collect::<Vec<_>>(), "resized"),
        (removed.map(|(_, field)| field).collect(), "removed"),
        (added.map(|(_, field)| field).collect(), "added"),
    ];
    let clauses: Vec<String> = events
        .iter()
        .filter(|(fields, _)| !fields.is_empty())
        .map(|(fields, verb)| {
            format!("{} {} {verb}", list(fields), if fields.len() == 1 { "is" } else { "are" })
        })
        .collect();
    if clauses.is_empty() {
        ", because the order or the padding above has changed".to_owned()
    } else {
        format!(", because {}", clauses.join(" and "))
    }
}

fn list(fields: &[&Field]) -> String {
    match fields {
        [first, .., last] if fields.len() > MAX_NAMED => {
            format!("the {} rows from {} to {}", fields.len(), name(first), name(last))
        }
        _ => fields.iter().map(|field| name(field)).collect::<Vec<_>>().join(", "),
    }
}

fn arrays(old: &Block, new: &Block, survivors: &Survivors, log: &mut Log<'_>) {
    let mut pairing = Pairing::new(&old.arrays, &new.arrays);
    pairing.by_key(|array| Some(array.name.as_str()));
    for array in pairing.removed() {
        log.add(
            Item::Array,
            Kind::Removed,
            Impact::Breaking,
            array.name.as_str(),
            format!("the array {} is removed", array.name),
        );
    }
    for (was, is) in pairing.in_new_order() {
        let now = format!("{} of {}", is.count, new[is.first].listed_label());
        let (kind, impact, message) = match was {
            None => (Kind::Added, Impact::Compatible, format!("is added: {now}")),
            Some(was) if was.count != is.count => {
                (Kind::Resized, Impact::Breaking, format!("is now {now}"))
            }
            Some(was) if survivors.get(&was.first) != Some(&is.first) => {
                (Kind::Moved, Impact::Breaking, format!("is now {now}"))
            }
            Some(_) => continue,
        };
        log.add(
            Item::Array,
            kind,
            impact,
            is.name.as_str(),
            format!("the array {} {message}", is.name),
        );
    }
}

/// Data that is made for one scale or picture is wrong in another. `has_scales` is false if a side
/// is IR of an earlier release, which does not have those of source.
pub(super) fn measures(
    old: &Block,
    new: &Block,
    survivors: &Survivors,
    has_scales: bool,
    log: &mut Log<'_>,
) {
    let measure = |field: &Field| {
        if has_scales { field.any_measure() } else { field.measure.as_deref().cloned() }
    };
    for (before, after) in
        old.fields_by_id().filter_map(|(id, field)| Some((field, &new[*survivors.get(&id)?])))
    {
        let (was, is) = (measure(before), measure(after));
        if was == is || after.label.is_none() {
            continue;
        }
        // A correction that only says what the bytes always were adds a getter.
        let is_told = was.is_none() && after.measure.is_some();
        let [was, is] =
            [was, is].map(|one| one.map_or("its plain value".to_owned(), |one| one.to_string()));
        let message = format!("{} was read as {was}, and is now read as {is}", name(after));
        let impact = if is_told { Impact::Compatible } else { Impact::Breaking };
        log.add(Item::Field, Kind::Retyped, impact, after.listed_label(), message);
    }
}
