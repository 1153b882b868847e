//! The second question: are the values of a field or a byte its bits, or its codes?

use dsect_ir::{Block, ByteOrder, Doubt, Equate, Field, Form, Ground, Length, Mask, Role};

use super::lists::List;
use super::place::Place;
use super::scale::{self, Verdicts};
use super::values::{Value, Values, Written};
use super::weights::FIELD;
use super::{group, notes, released};

/// The candidates, in the order of their weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Bits,
    Codes,
    Neither,
}

/// Where the values of a list are.
#[derive(Clone, Copy)]
pub(super) struct Host {
    pub(super) place: Place,
    /// How many bits of the field lie to their right.
    pub(super) shift: u32,
}

/// `lists` are all about one place.
pub(super) fn read(block: &Block, lists: &[(Place, &List<'_>)], verdicts: &mut Verdicts) {
    let (place, first) = lists[0];
    let members = || {
        lists
            .iter()
            .filter(|(_, list)| !is_other_use(block, first, list))
            .flat_map(|(_, list)| &list.members)
            .copied()
    };
    let field = &block[place.field];
    let widest = members().filter_map(|index| Written::of(&block.equates[index]).width()).max();
    let length = place.byte.map_or(field.length, |_| widest.unwrap_or(Length(1)));
    let Some(after) = field.length.0.checked_sub(place.byte.unwrap_or(0).saturating_add(length.0))
    else {
        return;
    };
    let host = Host {
        place,
        shift: 8 * if field.byte_order == ByteOrder::Big { after } else { place.byte.unwrap_or(0) },
    };
    let unread = |index: usize| {
        (
            index,
            Role::Constant,
            if Written::of(&block.equates[index]).width().is_some() {
                Ground::OtherWidth
            } else {
                Ground::PlainNumber
            },
        )
    };
    verdicts.roles.extend(members().map(unread));
    if length == Length(8) {
        halves(block, place, members(), verdicts);
    }
    let values = Values::new(
        field,
        length,
        first.heading,
        values(block, field, length, &members().collect::<Vec<_>>()),
    );
    if values.distinct.is_empty() {
        return;
    }
    let scores = scale::score(FIELD, |test| test(&values));
    let mut contenders = scale::contenders(
        [Reading::Bits, Reading::Codes, Reading::Neither].into_iter().zip(scores).collect(),
    );
    released::break_tie(&mut contenders, released::by_order(&values));
    match contenders[..] {
        [(Reading::Bits, _)] => group::read(&values, host, verdicts),
        [(Reading::Codes, _)] => codes(&values, host, verdicts),
        _ if values.listed.len() == 1 && !values.are_patterns => {}
        _ => {
            verdicts.roles.extend(
                values.listed.iter().map(|one| (one.index, Role::Constant, Ground::TwoReadings)),
            );
            let (label, keys) = (field.listed_label(), place.keys(field));
            let kind = if values.listed[0].bits.is_single() { "flag" } else { "mask" };
            let readings = [
                (format!("flags or other bits of {label}"), format!("kind = \"{kind}\"{keys}")),
                (format!("codes: values of all of {label}"), format!("kind = \"code\"{keys}")),
                ("plain constants".to_owned(), String::new()),
            ];
            let weighed = readings.into_iter().zip(scores).enumerate();
            let weighed = weighed.map(|(column, ((reading, keys), score))| {
                score.explain(FIELD, column, reading).corrected_by(keys)
            });
            verdicts.doubts.push(Doubt::new(values.listed.iter().map(|one| one.equate), weighed));
        }
    }
}

/// Whether a later list counts from zero through the flags of the first. The byte has two uses then,
/// and only a correction can give it both.
fn is_other_use(block: &Block, first: &List<'_>, later: &List<'_>) -> bool {
    let values = |list: &List<'_>| -> Vec<Mask> {
        list.members.iter().map(|&index| block.equates[index].effective().into()).collect()
    };
    if std::ptr::eq(first, later) || first.members.len() < 3 {
        return false;
    }
    let (flags, values) = (values(first), values(later));
    let are_flags = flags.iter().all(|value| value.is_single());
    are_flags
        && values.contains(&Mask(0))
        && values.iter().filter(|value| flags.contains(value)).count() > 1
}

/// The equates that could be values of `length` bytes, each with the note that it stands under.
fn values<'a>(
    block: &'a Block,
    field: &Field,
    length: Length,
    members: &[usize],
) -> Vec<Value<'a>> {
    let equates = || members.iter().map(|&index| (index, &block.equates[index]));
    // `B EQU A` is written as `A` is. Outside its own list, `A` must be a pattern.
    let written = |equate: &'a Equate| match (&equate.form, Written::of(equate)) {
        (Form::Alias(of), Written::Other) => match equates().find(|(_, one)| one.label == *of) {
            Some((_, original)) => Written::of(original),
            None => block
                .equates
                .iter()
                .find(|one| one.label == *of)
                .map(Written::of)
                .filter(|one| one.width().is_some())
                .unwrap_or(Written::Other),
        },
        (_, written) => written,
    };
    let exact = equates().filter(|(_, one)| Written::of(one).width() == Some(length));
    let named: Mask = exact.map(|(_, one)| one.effective().into()).collect();
    let all_fit =
        equates().all(|(_, one)| Written::of(one).width().is_none() || one.effective().0 <= 0xFF);
    let mut values: Vec<Value<'a>> = Vec::with_capacity(members.len());
    let mut current = None;
    for (index, equate) in equates() {
        let (written, plain) = (written(equate), Mask::from(equate.effective()));
        let bits = match written {
            // Under a byte, `X'00000020'` is a slip of the pen, unless it repeats a bit for the whole word.
            Written::Pattern(width) => (width == length
                || (length == Length(1) && (all_fit || named.0 != 0) && !named.overlaps(plain)))
            .then_some(plain),
            Written::Decimal if length == field.length => field.code_for(equate.effective()),
            Written::Decimal | Written::Sum => Some(plain),
            Written::Character => (length == Length(1)).then_some(plain),
            Written::Other => None,
        };
        let Some(bits) = bits.filter(|&bits| Mask::all(length).contains(bits)) else { continue };
        // A note in the comment above is that row's own if it has some of those bits.
        let is_heading = |note: &notes::Note| {
            values
                .last()
                .filter(|above| above.index + 1 == index && equate.about.heading.is_empty())
                .is_none_or(|above| !note.bits.overlaps(above.bits) && !note.is_first)
        };
        let heading = notes::bits(text_above(block, index), length).filter(is_heading);
        current =
            heading.map(|note| note.bits).or(current).filter(|noted: &Mask| noted.contains(bits));
        let value = Value::new(index, equate, bits, written, length);
        values.push(Value { noted: value.noted.or(current), ..value });
    }
    // IBM's formatter puts the heading of a field's first equates after its last.
    let last = values.last().filter(|_| values.iter().any(|one| one.noted.is_some()));
    let trailing = last.and_then(|last| {
        notes::bits(&last.equate.about.comment, length)
            .filter(|note| !note.bits.overlaps(last.bits))
    });
    for bits in
        trailing.map(|note| note.bits).into_iter().chain(notes::dashes(&field.about.comment))
    {
        let is_under = |one: &&mut Value<'_>| {
            one.noted.is_none()
                && bits.contains(one.bits)
                && (one.bits.0 != 0 || trailing.is_some())
        };
        values.iter_mut().filter(is_under).for_each(|one| one.noted = Some(bits));
    }
    values
}

/// The free-standing text above an equate, or else the comment of the row above, which may end in some.
fn text_above(block: &Block, index: usize) -> &str {
    let Equate { about, follows, .. } = &block.equates[index];
    match index
        .checked_sub(1)
        .map(|above| &block.equates[above])
        .filter(|above| above.follows == *follows)
    {
        _ if !about.heading.is_empty() => &about.heading,
        Some(above) => &above.about.comment,
        None => follows.map_or("", |id| &block[id].about.comment),
    }
}

/// The codes of one byte of a longer field are choices under that byte.
fn codes(
    values: &Values<'_>,
    Host { place: Place { field, byte }, shift }: Host,
    verdicts: &mut Verdicts,
) {
    let code = |one: &Value<'_>| match byte {
        None => Role::Code { field, value: one.bits.0 },
        Some(_) => Role::Choice {
            field,
            mask: Mask(Mask::all(values.length).0 << shift),
            value: one.bits.0,
        },
    };
    let listed = values.listed.iter().filter(|one| one.written != Written::Sum);
    verdicts.roles.extend(listed.map(|one| (one.index, code(one), Ground::WholeField)));
}

/// An equate has 32 bits, so a doubleword's masks come a word at a time, under a note of all 64.
fn halves(
    block: &Block,
    Place { field, .. }: Place,
    members: impl Iterator<Item = usize>,
    verdicts: &mut Verdicts,
) {
    let mut noted = None;
    for index in members {
        noted = notes::doubleword(text_above(block, index)).or(noted);
        let (equate, value) =
            (&block.equates[index], u64::from(block.equates[index].effective().0));
        let Some(whole) = noted.filter(|_| Written::of(equate).width() == Some(Length(4))) else {
            continue;
        };
        let mask = match (whole.0 >> 32 == value, whole.0 & 0xFFFF_FFFF == value) {
            (true, false) => Mask(value << 32),
            (false, true) => Mask(value),
            _ => continue,
        };
        let role =
            if whole.is_single() { Role::Flag { field, mask } } else { Role::Mask { field, mask } };
        verdicts.roles.extend(mask.is_contiguous().then_some((index, role, Ground::Note)));
    }
}
