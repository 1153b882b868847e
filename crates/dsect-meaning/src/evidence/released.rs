//! What earlier releases promised, and all that is left of their rules.
//!
//! They went by the order of a list. Here that only breaks a tie, so that an accessor which they gave
//! does not go. And a getter keeps the type that their reading of the bare values gave it.

use dsect_ir::{
    Block, Equate, FieldId, Form, Ground, Kept, Length, ListedType, Mask, Reading as Listed, Role,
    Shape,
};

use super::group::{Division, Group};
use super::lists::{List, Wording};
use super::place::Place;
use super::reading::Reading;
use super::scale::Score;
use super::values::{Value, Values, Written, hull, is_wide};

/// What an equate was taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Was {
    Flag(FieldId),
    /// With whether it had values.
    Mask(FieldId, bool),
    Value,
    Code(FieldId),
    Constant,
}

pub(super) fn break_tie<C: PartialEq>(contenders: &mut Vec<(C, Score)>, favourite: Option<C>) {
    if contenders.iter().any(|(one, _)| Some(one) == favourite.as_ref()) {
        contenders.retain(|(one, _)| Some(one) == favourite.as_ref());
    }
}

/// The different values, in the order of their first rows.
fn in_order<'v>(listed: impl IntoIterator<Item = &'v Value<'v>>) -> Vec<Mask> {
    listed.into_iter().take(256).fold(Vec::new(), |mut values, one| {
        values.extend((!values.contains(&one.bits)).then_some(one.bits));
        values
    })
}

/// Codes rise, and flags fall or follow their mask.
pub(super) fn by_order(values: &Values<'_>) -> Option<Reading> {
    let order = in_order(
        values.listed.iter().filter(|one| one.written.width().is_some() == values.are_patterns),
    );
    let are_bits = order.iter().all(|&value| !is_wide(value));
    match order[..] {
        [only] => (values.are_patterns
            && (only.is_single()
                || values.is_one_run_to_the_left()
                || (only == Mask::all(values.length) && !values.field_says_codes()))
            && !values.field_is_text()
            && !values.field_says_number())
        .then_some(Reading::Bits),
        _ if !values.are_patterns => (order.is_sorted() && values.are_decimal()
            || (values.are_decimal() && values.length <= Length(2)))
        .then_some(Reading::Codes),
        [one, other]
            if is_wide(one)
                && is_wide(other)
                && one.is_contiguous()
                && one.0 ^ other.0 == Mask::all(values.length).0 =>
        {
            Some(Reading::Bits)
        }
        _ if values.field_is_text() && !values.field_says_bits() && order.len() < 3 => {
            Some(Reading::Codes)
        }
        _ if values.field_says_bits() && order.iter().copied().collect::<Mask>().shift() >= 4 => {
            Some(Reading::Bits)
        }
        _ if are_bits => (!order.is_sorted()
            || order[0].0 != 0 && !values.field_says_codes() && !values.heading_says_values())
        .then_some(Reading::Bits),
        _ => match classify(&order, Mask::all(values.length), false)[0] {
            Part::Code => Some(Reading::Codes),
            _ if values.count() && !order.is_sorted() && order.iter().rev().is_sorted() => {
                Some(Reading::Codes)
            }
            Part::Constant if order.len() < 4 => None,
            _ => Some(Reading::Bits),
        },
    }
}

/// If the mask of a group is listed first, and does not only start a count down, the values after it.
pub(super) fn heads(group: &Group<'_>) -> Option<Vec<Mask>> {
    let listed: Vec<Mask> = group.members.iter().map(|one| one.bits).collect();
    let (&first, after) = listed.split_first()?;
    let after: Vec<Mask> = after.iter().copied().skip_while(|&value| value == first).collect();
    let is_value = !is_listed_twice(group)
        && after.len() > 1
        && !after.is_sorted()
        && group.count()
        && !after.contains(&first);
    (first == group.bits && !after.is_empty() && !is_value).then_some(after)
}

pub(super) fn rises(values: &Values<'_>) -> bool {
    values.listed.is_sorted_by_key(|one| one.bits)
}

/// Whether a bit is listed as the next number of a long count, and so may be no flag.
pub(super) fn goes_on(group: &Group<'_>, one: &Value<'_>) -> bool {
    let is_before = |last: &&Value<'_>| {
        last.index + 1 == one.index && last.bits.0 + (1 << group.bits.shift()) == one.bits.0
    };
    group.count_far()
        && !group.top_says_mask()
        && !one.topics.has_bits()
        && group.members.last().is_some_and(is_before)
}

fn is_listed_twice(group: &Group<'_>) -> bool {
    matches!(group.members[..], [one, next, _, ..] if one.bits == next.bits && !matches!(next.equate.form, Form::Alias(_)))
}

/// Whether a bit is listed before a mask, and again among the mask's values. The byte has two uses then.
pub(super) fn is_earlier_flag(group: &Group<'_>, one: &Value<'_>, mask: &Value<'_>) -> bool {
    let is_again = |other: &&Value<'_>| other.bits == one.bits && other.index > mask.index;
    one.bits.is_single() && one.index < mask.index && group.members.iter().any(is_again)
}

/// A mask heads its values, values count in order, and a sum follows its flags.
pub(super) fn group_by_order(group: &Group<'_>) -> Option<Division> {
    let order = in_order(group.members.iter().copied());
    let is_in_order = order.len() > 2 && (order.is_sorted() || order.iter().rev().is_sorted());
    let first_word =
        |one: &Value<'_>| one.equate.about.comment.split(' ').next().map(str::to_ascii_lowercase);
    // 0C, 08, 04 may be a sum and its flags, unless they read alike or end the field.
    let may_head_flags = order.len() == 3
        && is_wide(order[0])
        && group.bits.shift() > 0
        && group.members.iter().any(|one| first_word(one) != first_word(group.members[0]));
    match heads(group) {
        Some(after) => (is_listed_twice(group) || after.iter().any(|value| !value.is_single()))
            .then_some(Division::Mask),
        None if group.top_says_mask() => (order[0] == group.bits
            && group.members.iter().filter(|one| one.bits == group.bits).count() > 1)
            .then_some(Division::Mask),
        None if is_in_order && (group.count() || group.has_zero()) => {
            (!may_head_flags).then_some(Division::Choices)
        }
        None if group.has_zero() => (order.len() > 3).then_some(Division::Choices),
        None => (group.are_sums() && order[0].is_single()).then_some(Division::Flags),
    }
}

/// The bits of each 00, 10, 20 that stands among other values.
pub(super) fn counts_from_zero(listed: &[&Value<'_>]) -> Vec<Mask> {
    let order: Vec<Mask> =
        listed.chunk_by(|one, next| one.bits == next.bits).map(|same| same[0].bits).collect();
    let counts = |(at, three): &(usize, &[Mask])| {
        let goes_on = order.get(at + 3).is_some_and(|next| next.0 == three[2].0 << 1);
        three[0].0 == 0 && three[1].is_single() && three[2].0 == three[1].0 << 1 && !goes_on
    };
    let found = order.windows(3).enumerate().filter(counts).filter(|_| !order.is_sorted());
    found.map(|(_, three)| hull(three.iter().copied().collect())).collect()
}

/// Takes out each value that is listed among those of a mask, lies outside it, and meets another. It is a misprint.
pub(super) fn take_strays<'v>(
    listed: &mut Vec<&'v Value<'v>>,
    all: Mask,
) -> Vec<(&'v Value<'v>, &'v Value<'v>)> {
    let (order, mut strays, mut head): (Vec<Mask>, _, _) =
        (listed.iter().map(|one| one.bits).collect(), Vec::new(), 0);
    while head < order.len() {
        let (count, is_list) = values_after(&order, head, all);
        let is_first = order[..head].iter().all(|earlier| !earlier.overlaps(order[head]));
        let outside = (head + 1..=head + count).filter(|&at| {
            is_list
                && is_first
                && !order[head].contains(order[at])
                && order.iter().any(|&other| other != order[at] && other.overlaps(order[at]))
        });
        strays.extend(outside.map(|at| (listed[at], listed[head])));
        head += 1 + count;
    }
    listed.retain(|one| strays.iter().all(|(stray, _)| stray.index != one.index));
    strays
}

/// How many values follow the one at `head` as if it were their mask, and whether they surely are its values.
fn values_after(values: &[Mask], head: usize, all: Mask) -> (usize, bool) {
    let (mask, after) = (values[head], &values[head + 1..]);
    if !is_wide(mask) || !mask.is_contiguous() || mask == all {
        return (0, false);
    }
    let is_inside = |value: &Mask| value.0 != 0 && mask.contains(*value);
    // A value wholly outside ends the list, unless the list goes on right after it.
    let belongs = |&at: &usize| {
        after[at].0 == 0
            || after[at].overlaps(mask)
            || (at > 0 && after.get(at + 1).is_some_and(is_inside))
    };
    let listed = &after[..(0..after.len()).take_while(belongs).count()];
    let inside: Vec<Mask> = listed.iter().copied().filter(|value| mask.contains(*value)).collect();
    let is_list = inside.iter().any(|value| !value.is_single())
        && inside.len() >= 2
        && inside.len() * 2 >= listed.len();
    (
        if is_list || (inside.len() == listed.len() && listed.len() <= 2) {
            listed.len()
        } else {
            0
        },
        is_list,
    )
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Flag,
    Mask(bool),
    Value,
    Code,
    Constant,
}

/// The first release's reading of the bare values under a field. It must not change.
fn classify(values: &[Mask], all: Mask, has_reserved_bits: bool) -> Vec<Part> {
    if !has_reserved_bits && counts_up(values) {
        return vec![Part::Code; values.len()];
    }
    let (mut parts, mut head) = (vec![None; values.len()], 0);
    while head < values.len() {
        let (count, is_list) = values_after(values, head, all);
        parts[head] = (count > 0).then_some(Part::Mask(is_list));
        for at in head + 1..=head + count {
            parts[at] = Some(if is_list && values[head].contains(values[at]) {
                Part::Value
            } else {
                Part::Constant
            });
        }
        head += 1 + count;
    }
    let open = || (0..values.len()).filter(|&position| parts[position].is_none());
    let singles: Mask = open().map(|at| values[at]).filter(|value| value.is_single()).collect();
    let stands_alone = |position: usize| {
        let value = values[position];
        value.is_contiguous()
            && values.iter().all(|&other| other == value || !other.overlaps(value))
    };
    let is_divided = has_reserved_bits
        || parts.iter().any(Option::is_some)
        || open().any(|position| is_wide(values[position]) && stands_alone(position));
    let unexplained = open().any(|position| {
        let value = values[position];
        !singles.contains(value) && !stands_alone(position) && value != all
    });
    let has_row_of_flags =
        values.windows(3).any(|three| three.iter().all(|value| value.is_single()));
    let ends_with_all = values.contains(&all) && values.contains(&Mask(0));
    if (unexplained || ends_with_all) && !is_divided && !has_row_of_flags {
        // F0, C0 may be masks, one inside the other.
        let could_be_masks = values.len() < 4 && values.iter().all(|value| value.is_contiguous());
        return vec![if could_be_masks { Part::Constant } else { Part::Code }; values.len()];
    }
    let part = |position: usize| match values[position] {
        value if value.is_single() => Part::Flag,
        _ if stands_alone(position) => Part::Mask(false),
        _ => Part::Constant,
    };
    parts.iter().enumerate().map(|(at, known)| known.unwrap_or_else(|| part(at))).collect()
}

/// Whether the values rise as a list of codes does, and not as flags listed from the right do.
fn counts_up(values: &[Mask]) -> bool {
    let [first, .., last] = values else { return false };
    if !values.is_sorted() {
        return false;
    }
    let (_, before_last) = values.split_last().expect("there are two values");
    let singles: Mask = before_last.iter().copied().filter(|value| value.is_single()).collect();
    let is_sum_of_flags = before_last.iter().all(|value| value.is_single())
        && singles.0.count_ones() >= 3
        && last.contains(singles);
    let all_apart = values.iter().map(|value| value.0.count_ones()).sum::<u32>()
        == values.iter().copied().collect::<Mask>().0.count_ones();
    // A zero heads a list of codes, unless a long row of single bits follows it.
    let zero_heads_codes = first.0 == 0 && (singles.0.count_ones() < 3 || !all_apart);
    zero_heads_codes || (!all_apart && !is_sum_of_flags && values.iter().copied().any(is_wide))
}

/// What each equate was. For a page that is the first release's reading. Source came with the second,
/// which read as today's does, but only the patterns right under a field or under a stock heading.
pub(super) fn readings(
    block: &Block,
    placed: &[(Place, &List<'_>)],
    lists: &[List<'_>],
    roles: &[(usize, Role, Ground)],
    is_source: bool,
) -> Vec<Was> {
    let mut was = vec![Was::Constant; block.equates.len()];
    let roles = roles.iter().fold(vec![None; was.len()], |mut last, (index, role, _)| {
        last[*index] = Some(role);
        last
    });
    let is_stock = |list: &List<'_>| {
        block.equates[list.members[0]].follows.is_some()
            && !list.is_cut
            && list.mentions.iter().all(|one| one.wording == Wording::Stock)
    };
    let far = placed.iter().filter(|(place, list)| {
        is_source
            && !list.is_adjacent
            && (list.under != Some(place.field) || !list.mentions.is_empty())
            && is_stock(list)
    });
    let near = lists.iter().filter(|list| list.is_adjacent).filter_map(|list| {
        Some((block.equates[list.members[0]].follows.filter(|_| list.under.is_some())?, list))
    });
    let mut seen: Vec<(FieldId, usize)> = near
        .chain(far.map(|(place, list)| (place.field, *list)))
        .flat_map(|(id, list)| list.members.iter().map(move |&index| (id, index)))
        .collect();
    seen.sort_unstable();
    for members in seen
        .chunk_by(|one, next| one.0 == next.0)
        .filter(|members| block[members[0].0].holds_one_word())
    {
        let (id, field) = (members[0].0, &block[members[0].0]);
        let equates = || members.iter().map(|&(_, index)| (index, &block.equates[index]));
        let width =
            |one: &Equate| Written::of(one).width().filter(|_| !matches!(one.form, Form::Alias(_)));
        let named: Mask = equates()
            .filter(|(_, one)| width(one) == Some(field.length))
            .map(|(_, one)| one.effective().into())
            .collect();
        let is_pattern = |(_, one): &(usize, &Equate)| {
            let is_slip = width(one).is_some()
                && field.length == Length(1)
                && !named.overlaps(one.effective().into());
            (width(one) == Some(field.length) || is_slip)
                && Mask::all(field.length).contains(one.effective().into())
        };
        let (indexes, values): (Vec<usize>, Vec<Mask>) = equates()
            .filter(is_pattern)
            .map(|(index, one)| (index, Mask::from(one.effective())))
            .unzip();
        let is_text = field.listed_type == ListedType::Character;
        let parts = if is_source {
            Vec::new()
        } else {
            classify(&values, Mask::all(field.length), field.reserved.is_some())
        };
        for (&index, part) in indexes.iter().zip(parts) {
            was[index] = match if is_text { Part::Code } else { part } {
                Part::Flag => Was::Flag(id),
                Part::Mask(has_values) => Was::Mask(id, has_values),
                Part::Value => Was::Value,
                Part::Code if values.len() > 1 || is_text => Was::Code(id),
                Part::Code | Part::Constant => Was::Constant,
            };
        }
        for (index, _) in equates() {
            let is_read = is_source
                && roles[index].and_then(Role::field).is_none_or(|own| own == id)
                && indexes.contains(&index)
                && values.iter().any(|value| value.0 != 0);
            was[index] = match roles[index] {
                Some(Role::Code { .. }) if is_read || (values.is_empty() && members.len() > 1) => {
                    Was::Code(id)
                }
                Some(Role::Flag { .. } | Role::Choice { .. }) if is_read => Was::Flag(id),
                Some(Role::Mask { .. }) if is_read => Was::Mask(id, true),
                Some(Role::Value { .. }) if is_read => Was::Value,
                _ => was[index],
            };
        }
    }
    was
}

/// Gives getters the types that they had, whatever more is now known.
pub(super) fn keep_types(block: &mut Block, was: &[Was], is_source: bool) {
    block.fields.iter_mut().for_each(|field| field.keeps = None);
    let Block { fields, equates, .. } = block;
    // For each field, whether it had bits and codes, and has them; and whether a code is declared.
    let mut facts = vec![[false; 5]; fields.len()];
    for (equate, &was) in equates.iter().zip(was) {
        let is_declared =
            equate.declared && (is_source || !matches!(equate.role, Role::Choice { .. }));
        let is_code = matches!(equate.role, Role::Code { .. });
        if let Some(id) = equate.role.field() {
            facts[id.0][2 + usize::from(is_code)] = true;
            facts[id.0][usize::from(is_code)] |= is_declared;
            facts[id.0][4] |= is_declared && is_code;
        }
        if let (Was::Flag(id) | Was::Mask(id, _) | Was::Code(id), false) = (was, is_declared) {
            facts[id.0][usize::from(matches!(was, Was::Code(_)))] = true;
        }
    }
    for (field, &[had_bits, had_codes, has_bits, has_codes, is_declared_code]) in
        fields.iter_mut().zip(&facts)
    {
        // A `(0)` row with bits or codes of its own, or with a corrected type, is wanted as one value.
        if matches!(field.shape, Shape::Group(_)) && (had_bits || had_codes || field.retyped) {
            field.shape = Shape::Scalar;
        }
        // `type = "bits"` on a field that is listed as bits can only be asking for a flag type.
        let asks = field.retyped && field.listed_type.reading(field.length) == Listed::Bits;
        field.keeps = match (had_bits && !is_declared_code, has_bits) {
            _ if field.label.is_none() || field.reading != Listed::Bits => None,
            (false, true) if !asks => Some(Kept::Number),
            // The enum of its codes takes the type's name.
            (true, false) if !has_codes => Some(Kept::FlagType),
            _ => None,
        };
    }
    let valued = |is_counted: &dyn Fn(bool) -> bool| -> Vec<dsect_ir::Label> {
        equates
            .iter()
            .filter(|one| is_counted(one.declared))
            .filter_map(|one| {
                if let Role::Value { of, .. } = &one.role { Some(of.clone()) } else { None }
            })
            .collect()
    };
    let (with_values, with_declared) = (valued(&|_| true), valued(&|is_declared| is_declared));
    // A group's type has the name that an enum of codes would need, and a field may have its getter's.
    let taken: Vec<String> = fields
        .iter()
        .filter_map(|field| {
            Some(field.label.as_ref()?.as_str()).filter(|label| {
                label.len() > 5 && label[label.len() - 5..].eq_ignore_ascii_case("_CODE")
            })
        })
        .map(|label| label[..label.len() - 5].to_owned())
        .collect();
    let is_taken = |id: FieldId| {
        matches!(fields[id.0].shape, Shape::Group(_))
            || (!facts[id.0][1]
                && taken
                    .iter()
                    .any(|label| label.eq_ignore_ascii_case(fields[id.0].listed_label())))
    };
    for (equate, &was) in equates.iter_mut().zip(was) {
        if matches!(equate.role, Role::Code { field, .. } if is_taken(field)) {
            (equate.role, equate.ground) = (Role::Constant, Some(Ground::WholeField));
        }
        let was_number = matches!(was, Was::Mask(_, false))
            && with_values.contains(&equate.label)
            && !with_declared.contains(&equate.label);
        let was_constant = was == Was::Constant
            && !equate.declared
            && equate.about.name.is_some()
            && equate.role.has_accessor();
        equate.keeps =
            was_constant.then_some(Kept::Constant).or(was_number.then_some(Kept::Number));
    }
}
