//! Finds the stretches of a run that are the values of one sub-field.

use std::ops::Range;

use dsect_ir::Mask;

use super::run::{Item, Run, hull, is_wide};

/// No sub-field has more values than a byte.
const MAX_VALUES: usize = 256;

pub(super) struct List {
    pub(super) range: Range<usize>,
    pub(super) mask: Mask,
    /// False if some of it may as well be flags, which leaves the sub-field's bits in doubt.
    pub(super) is_sure: bool,
}

/// The lists among the values that are still open.
pub(super) fn find(run: &Run) -> Vec<List> {
    let (mut lists, mut start) = (Vec::new(), 0);
    while start < run.items.len() {
        let rest = &run.items[start..run.items.len().min(start + MAX_VALUES)];
        let steady = |rises: bool| {
            let goes_on = |pair: &&[Item]| {
                pair[0].value != pair[1].value && (pair[0].value < pair[1].value) == rises
            };
            1 + rest.windows(2).take_while(goes_on).count()
        };
        let ends = (start + 3..=start + steady(true).max(steady(false))).rev();
        let list = ends
            .filter_map(|end| in_order(run, start..end))
            .next()
            .or_else(|| shuffled(run, start));
        start = list.as_ref().map_or(start + 1, |list| list.range.end);
        lists.extend(list);
    }
    lists
}

/// Whether the values go up or down in steps of their lowest bit.
pub(super) fn counts(items: &[Item]) -> bool {
    let unit = 1 << items.iter().map(|item| item.value).collect::<Mask>().shift();
    let step = |pair: &[Item]| i128::from(pair[1].value.0) - i128::from(pair[0].value.0);
    [unit, -unit].into_iter().any(|unit| items.windows(2).all(|pair| step(pair) == unit))
}

/// A zero between falling values and rising ones may belong to either.
pub(super) fn is_shared_zero(run: &Run, at: usize) -> bool {
    run.items[at].value.0 == 0 && run.items.get(at..at + 3).is_some_and(counts)
}

/// Whether they are all four values of two bits.
pub(super) fn is_every_pair(items: &[Item]) -> bool {
    let mask: Mask = items.iter().map(|item| item.value).collect();
    let seen = items.iter().fold(0, |seen, item| seen | 1 << mask.extract(item.value.0).min(4));
    items.len() == 4 && seen == 0b1111
}

/// The bits of `range`, if it is open and no other value has any of them.
fn own_bits(run: &Run, range: Range<usize>) -> Option<Mask> {
    let mask = hull(run.union(range.clone()));
    (mask.0.count_ones() <= 8 && run.is_open(range.clone()) && !mask.overlaps(run.others(range)))
        .then_some(mask)
}

fn in_order(run: &Run, range: Range<usize>) -> Option<List> {
    let (items, mask) = (&run.items[range.clone()], own_bits(run, range.clone())?);
    let rises = items[0].value < items[1].value;
    let (low, high) = if rises {
        (&items[0], &items[items.len() - 1])
    } else {
        (&items[items.len() - 1], &items[0])
    };
    let wide = || items.iter().filter(|item| is_wide(&item.value));
    let singles: Mask =
        items.iter().map(|item| item.value).filter(|value| value.is_single()).collect();
    let next_bit = Mask(high.value.0.wrapping_shl(1));
    let neighbour = if rises { run.items.get(range.end) } else { run.items[..range.start].last() };
    let flags_go_on = neighbour.is_some_and(|item| item.value == next_bit);
    let has_more_zeros = run.zeros() > 1;
    let list = |is_sure| Some(List { range: range.clone(), mask, is_sure });

    if wide().next().is_none() {
        // 0, 1, 2 are as often "none" and two flags.
        return match (counts(items) && !low.says_none, rises, has_more_zeros) {
            (true, false, _) if is_shared_zero(run, range.end - 1) => None,
            (true, _, true) => list(!flags_go_on),
            (true, true, false) if !flags_go_on && items.len() < run.items.len() => {
                list(!run.ascends())
            }
            _ => None,
        };
    }
    let are_sums = wide().all(|item| singles.contains(item.value));
    let are_masks = wide().all(|item| item.says_mask);
    if are_masks && (low.value.0 != 0 || low.says_none || !counts(items)) {
        return None;
    }
    if counts(items) {
        // In 4, 3, 2, 1 the 4 may be a flag; among rising flags, 1, 2, 3 may be two and their sum.
        let is_loose = high.value.is_single();
        // 0C, 08, 04 may be a sum and its flags, unless they read alike or end the field.
        let may_head_flags = items.len() == 3
            && !rises
            && !has_more_zeros
            && (high.says_and
                || (mask.shift() > 0 && !items[..2].iter().all(|item| item.is_like_next)));
        let may_be_sum = are_sums && low.value.0 != 0 && rises && run.ascends();
        let is_higher = |item: &Item| item.value > high.value;
        let parts_fall = run.items[..range.start].iter().any(is_higher)
            && !run.items[range.end..].iter().any(is_higher);
        return list((!is_loose || (rises && parts_fall)) && !may_be_sum && !may_head_flags);
    }
    // With gaps, only overlaps and a zero tie the values together.
    let tied = hull(wide().map(|item| item.value).collect());
    let overlaps_another = |one: &Item| {
        items.iter().any(|other| other.value != one.value && other.value.overlaps(one.value))
    };
    let is_tied = wide().all(overlaps_another) && is_wide(&high.value);
    let is_led_by_zero = low.value.0 == 0 && rises;
    if are_sums || !is_tied || !(is_led_by_zero || tied.contains(singles)) {
        return None;
    }
    // E0, C0, 80 may be masks, one inside the other.
    let is_nested = items.iter().all(|item| item.value.is_contiguous());
    let continues = rises
        && neighbour.is_some_and(|item| item.value.0 == mask.0.wrapping_add(1 << mask.shift()));
    list(!is_nested && !continues)
}

fn shuffled(run: &Run, start: usize) -> Option<List> {
    let range = start..start + 4;
    let items = run.items.get(range.clone()).filter(|items| is_every_pair(items))?;
    let mask = own_bits(run, range.clone())?;
    // A zero at the end may start the next list.
    let zero_leads_on = items[3].value.0 == 0
        && run.items.len() >= start + 6
        && run.items[start + 3..start + 6].is_sorted_by(|one, next| one.value < next.value);
    let has_words_of_flags =
        items.iter().any(|item| item.says_none || (item.says_mask && is_wide(&item.value)));
    (!zero_leads_on && !has_words_of_flags).then_some(List { range, mask, is_sure: true })
}
