//! The rules that decide what the values under one field are. `docs/meaning.md` lists them for users.

use dsect_ir::{Ground, Mask};

use super::lists::{self, List};
use super::notes::Hint;
use super::pattern;
use super::run::{Item, Part, Run, is_wide};

/// In order: each decides some of what the ones before have left open. The tests run the examples,
/// in which `F` is a flag, `M` a mask, `V` a value under it, `S` one that strays from it, `C` a code,
/// `-` a constant, and `0C` a choice under X'0C'.
const RULES: &[fn(&mut Run)] = &[
    // 07 00 01 02 80 => M V V V F
    // 03 00 04 02 => M V S V
    // 03 "Scope mask" 02 01 00 => M V V V
    // 30 10 20 => M - -
    // 80 60 "Limit mode" 40 "Low" 20 "High" => F M - -
    // C0 40 80 00 04 02 => - C0 C0 C0 F F
    a_mask_heads_its_values,
    // F0 0F 00 10 20 30 => M M V V V V
    // F0 "Format mask" 10 20 40 => - - - -
    values_come_later_than_their_mask,
    // "Length of name" 08 "Its most" => -
    // "Length of name" 80 "Last one" => F
    a_number_has_limits_and_no_bits,
    // "Bits 3-5" 00 04 08 0C 02 => 1C 1C 1C 1C F
    // 80 "On ---**---" 08 18 => F 18 18
    a_note_names_a_sub_field,
    // 00 04 08 => C C C
    // C8 C1 => C C
    // 03 02 01 00 => C C C C
    // 00 01 02 04 => - F F F
    // "Return code" 00 04 08 10 => C C C C
    // "Request code" 01 02 => C C
    // "Flags" E8 "Summary mask" EB "Wider mask" 80 => - - F
    // 00 01 02 03 40 80 => - - - - - -
    codes_fill_the_field,
    // 00 40 80 C0 00 08 10 18 => C0 C0 C0 C0 18 18 18 18
    // 80 03 02 01 => F 03 03 03
    // 80 00 10 20 01 => F 30 30 30 F
    // C0 80 40 00 08 10 18 => C0 C0 C0 - 18 18 18
    // 80 04 03 02 01 => F - - - -
    // 80 0C "CE+DE" 08 "Channel end" 04 "Device end" 02 => F - - - F
    neighbours_count_through_a_sub_field,
    // 10 40 20 80 81 => F F F - -
    // 80 30 10 => F - -
    an_unexplained_overlap_leaves_doubt,
    // 80 40 01 => F F F
    // 80 02 00 01 => F F - F
    a_single_bit_is_a_flag,
    // 0F F0 => M M
    // 80 7F => F M
    // 80 40 C0 => F F -
    // 80 00 30 => F - -
    a_run_of_bits_alone_is_a_mask,
];

pub(super) fn apply(run: &mut Run) {
    RULES.iter().for_each(|rule| rule(run));
}

fn a_mask_heads_its_values(run: &mut Run) {
    for head in 0..run.items.len() {
        let Item { value: mask, says_mask, .. } = run.items[head];
        if !run.is_open(head..head + 1)
            || !is_wide(&mask)
            || !mask.is_contiguous()
            || mask == run.all
        {
            continue;
        }
        let end = head + 1 + values_after(run, head);
        let (whole, listed) = (&run.items[head..end], &run.items[head + 1..end]);
        let inside = || listed.iter().filter(|item| mask.contains(item.value));
        let count = inside().count();
        let is_list =
            count >= 2 && 2 * count >= listed.len() && inside().any(|item| !item.value.is_single());
        // Two single bits under a mask may be its values or flags within it.
        let is_unclear = !is_list && count == listed.len() && (1..=2).contains(&count);
        let rises = listed.is_sorted_by_key(|item| item.value);
        let ends_a_list = run.items[..head].last().is_some_and(|above| {
            above.decision.is_none()
                && above.value.0 != 0
                && above.value < mask
                && above.value.overlaps(mask)
        });
        let may_be_value = ends_a_list
            || count < 2
            || (!rises && (lists::counts(whole) || lists::is_every_pair(whole) || is_unclear));
        let names_kind =
            whole[0].says_kind && !listed.iter().any(|item| item.says_kind) && !ends_a_list;
        let is_mask =
            says_mask || names_kind || inside().any(|item| item.value == mask) || !may_be_value;
        if !is_mask || !(is_list || is_unclear) {
            continue;
        }
        run.decide([head], Part::Mask, Ground::MaskAndValues);
        for at in head + 1..end {
            match (is_list, mask.contains(run.items[at].value)) {
                _ if at + 1 == end && lists::is_shared_zero(run, at) => run.doubt([at]),
                (true, true) => run.decide([at], Part::Value(head), Ground::MaskAndValues),
                (true, false) => run.decide([at], Part::Stray(head), Ground::TwoReadings),
                (false, _) => run.doubt([at]),
            }
        }
    }
}

/// How many values after `head` are listed under it.
fn values_after(run: &Run, head: usize) -> usize {
    let (mask, after) = (run.items[head].value, &run.items[head + 1..]);
    let is_inside = |item: &Item| item.value.0 != 0 && mask.contains(item.value);
    let belongs = |&index: &usize| {
        let (item, next) = (&after[index], after.get(index + 1));
        let goes_on = next.is_some_and(is_inside);
        if item.noted.is_some_and(|noted| !noted.overlaps(mask)) {
            return false;
        }
        if item.value.0 != 0 {
            // A value wholly outside ends the list, unless the list goes on right after it.
            return item.value.overlaps(mask) || (index > 0 && goes_on);
        }
        // A second zero, or one after rising values, starts the next list.
        let earlier = &after[..index];
        let has_zero = earlier.iter().any(|item| item.value.0 == 0);
        let have_risen = index > 1 && earlier.is_sorted_by_key(|item| item.value);
        goes_on
            || next.is_none_or(|next| {
                !has_zero
                    && (!have_risen
                        || after
                            .get(index + 2)
                            .is_some_and(|later| next.value.0 == 0 || later.value < next.value))
            })
    };
    (0..after.len()).take_while(belongs).count()
}

fn values_come_later_than_their_mask(run: &mut Run) {
    for head in run.open() {
        let Item { value: mask, says_mask, decision, .. } = run.items[head];
        if decision.is_some() || !is_wide(&mask) || !mask.is_contiguous() || mask == run.all {
            continue;
        }
        let is_inside = |item: &&Item| item.decision.is_none() && mask.contains(item.value);
        let start =
            head + 1 + run.items[head + 1..].iter().take_while(|item| !is_inside(item)).count();
        let range = start..start + run.items[start..].iter().take_while(is_inside).count();
        let items = &run.items[range.clone()];
        if items.len() < 3 || !items.is_sorted_by(|one, next| one.value < next.value) {
            continue;
        }
        if start > head + 1 && items.iter().any(|item| is_wide(&item.value)) && lists::counts(items)
        {
            run.decide([head], Part::Mask, Ground::MaskAndValues);
            run.decide(range, Part::Value(head), Ground::MaskAndValues);
        } else if says_mask && !run.items[head + 1..].iter().any(|item| item.value > mask) {
            // Flags fall, as a rule, and values rise.
            run.doubt(range.chain([head]));
        }
    }
}

fn a_number_has_limits_and_no_bits(run: &mut Run) {
    let is_bits = |item: &Item| item.says_mask || item.value.0 > run.all.0 >> 1;
    if run.hint == Hint::Number
        && !run.has_reserved
        && run.ascends()
        && run.items.len() <= 3
        && !run.items.iter().any(is_bits)
        && (run.items.len() < 3 || !lists::counts(&run.items))
    {
        run.decide(run.open(), Part::Constant, Ground::PlainNumber);
    }
}

fn a_note_names_a_sub_field(run: &mut Run) {
    let mut start = 0;
    while let Some(first) = run.items.get(start) {
        let noted = first.noted;
        let range =
            start..start + run.items[start..].iter().take_while(|item| item.noted == noted).count();
        start = range.end;
        let items = &run.items[range.clone()];
        // Single bits under "bits 0-3" may be four flags.
        let are_values =
            items.len() > 1 && items.iter().any(|item| !item.value.is_single() && !item.says_none);
        let are_sums =
            items.iter().all(|item| item.value.is_single() || item.says_mask || item.says_none);
        let is_own = |mask: &Mask| {
            is_wide(mask) && *mask != run.all && !mask.overlaps(run.others(range.clone()))
        };
        if let Some(mask) =
            noted.filter(is_own).filter(|_| are_values && !are_sums && run.is_open(range.clone()))
        {
            choose(run, List { range, mask, is_sure: true }, Ground::Note);
        }
    }
}

fn codes_fill_the_field(run: &mut Run) {
    let (values, everything) = (run.values(), 0..run.items.len());
    if run.has_reserved || values.len() < 2 || !run.is_open(everything.clone()) {
        return;
    }
    let wide = || run.items.iter().filter(|item| is_wide(&item.value));
    let counts = values.len() > 2 && lists::counts(&run.items);
    let look_like_codes = (counts && wide().next().is_some())
        || pattern::classify(&values, run.all, false).iter().all(|&part| part == Part::Code);
    let are_codes = match (look_like_codes, run.hint) {
        (_, Hint::DefinedCodes) if run.zeros() < 2 && !wide().any(|item| item.says_mask) => {
            Some(true)
        }
        _ if wide().next().is_none() => single_bits_are_codes(run, look_like_codes),
        (false, _) => Some(false),
        _ if wide().all(|item| item.says_mask) && !counts => Some(false),
        _ => overlapping_values_are_codes(run, counts),
    };
    match are_codes {
        Some(true) => run.decide(everything, Part::Code, Ground::WholeField),
        Some(false) => {}
        None => run.doubt(everything),
    }
}

/// None if they may be codes or flags.
fn single_bits_are_codes(run: &Run, look_like_codes: bool) -> Option<bool> {
    let singles = run.singles();
    let (count, is_low) = (singles.0.count_ones(), singles.0 < 0x20);
    match (run.hint, run.zeros(), run.ascends()) {
        (Hint::Codes, 0, true) if singles == Mask(3) => Some(true),
        (Hint::Codes, 1.., true) if is_low => Some(true),
        (Hint::Codes, _, true) if is_low || look_like_codes => None,
        _ if !look_like_codes => Some(false),
        (Hint::Bits, ..) if count == 1 || run.items[0].says_none => Some(false),
        _ if count >= 3 && (singles.is_contiguous() || !lists::counts(&run.items[..3])) => {
            Some(false)
        }
        (Hint::None | Hint::Number, ..) if count < 3 && singles.0 < 0x10 => Some(true),
        _ => None,
    }
}

/// None if they may be codes or the values of sub-fields.
fn overlapping_values_are_codes(run: &Run, counts: bool) -> Option<bool> {
    let lists = lists::find(run);
    let listed: usize = lists.iter().map(|list| list.range.len()).sum();
    let is_apart = |at: usize| {
        let value = run.items[at].value;
        lists.iter().any(|list| list.range.contains(&at))
            || (value.is_contiguous() && !value.overlaps(run.others(at..at + 1)))
    };
    let is_divided = !lists.is_empty() && (0..run.items.len()).all(is_apart);
    match (lists.as_slice(), run.hint) {
        ([_, _, ..], _) if run.zeros() > 1 => Some(false),
        // 00, 40, 80, C0 leave the other bits free for something else.
        ([only], hint) if listed == run.items.len() => {
            let is_top = only.mask.shift() >= 4
                && !only.mask.overlaps(Mask(run.all.0 >> 4))
                && only.mask.0 > run.all.0 >> 1;
            let is_part = (hint == Hint::Bits && only.mask.shift() > 0)
                || (hint == Hint::None && is_top && counts);
            Some(!is_part)
        }
        (_, Hint::Codes | Hint::DefinedCodes) => Some(true),
        (_, Hint::Bits) if is_divided => Some(false),
        (_, Hint::Bits) if run.singles().0 != 0 && !counts && !run.values().contains(&run.all) => {
            None
        }
        // 1, 2, 3, 4, 8 go on as codes do.
        _ if is_divided && (listed + 1 < run.items.len() || run.singles().0 >= 0x20) => None,
        _ => Some(true),
    }
}

fn neighbours_count_through_a_sub_field(run: &mut Run) {
    let found = lists::find(run);
    let ranges: Vec<_> = found.iter().map(|list| list.range.clone()).collect();
    let has_several = ranges.len() > 1 || run.chosen().0 != 0;
    for list in found {
        let (range, first) = (list.range.clone(), &run.items[list.range.start]);
        // Ahead of values in no order, the highest may be their mask.
        let may_be_mask =
            first.value == list.mask && !lists::counts(&run.items[range.clone()]) && !has_several;
        let is_shared = lists::is_shared_zero(run, range.end - 1);
        choose(run, list, Ground::Counting);
        run.doubt(
            may_be_mask
                .then_some(range.start)
                .into_iter()
                .chain(is_shared.then_some(range.end - 1)),
        );
    }
}

fn choose(run: &mut Run, List { range, mask, is_sure }: List, ground: Ground) {
    let is_mask = |&at: &usize| run.items[at].value == mask && run.items[at].says_mask;
    match range.clone().find(is_mask) {
        _ if !is_sure => run.doubt(range),
        Some(head) => {
            run.decide(range, Part::Value(head), Ground::MaskAndValues);
            run.decide([head], Part::Mask, Ground::MaskAndValues);
        }
        None => run.decide(range, Part::Choice(mask), ground),
    }
}

fn an_unexplained_overlap_leaves_doubt(run: &mut Run) {
    let (singles, chosen, open) = (run.singles(), run.chosen(), run.open());
    // A value that has one listed bit and others besides is no sum of flags.
    let unexplained = open.iter().map(|&at| &run.items[at]).filter(|item| {
        is_wide(&item.value)
            && !item.says_mask
            && item.value != run.all
            && Mask(item.value.0 & singles.0).is_single()
    });
    let doubtful: Mask = unexplained.map(|item| item.value).chain([chosen]).collect();
    let touched: Vec<usize> =
        open.into_iter().filter(|&at| run.items[at].value.overlaps(doubtful)).collect();
    run.doubt(touched);
}

fn a_single_bit_is_a_flag(run: &mut Run) {
    for at in run.open() {
        match run.items[at].value {
            Mask(0) => run.decide([at], Part::Constant, Ground::Zero),
            value if value.is_single() => run.decide([at], Part::Flag, Ground::SingleBit),
            _ => {}
        }
    }
}

fn a_run_of_bits_alone_is_a_mask(run: &mut Run) {
    let is_free_zero = |item: &Item| item.decision == Some((Part::Constant, Ground::Zero));
    for at in run.open() {
        let Item { value, says_mask, .. } = run.items[at];
        let is_alone =
            run.items.iter().all(|other| other.value == value || !other.value.overlaps(value));
        // Beside a zero, or where other sub-fields go without a mask, it may be a value.
        let beside = &run.items[at.saturating_sub(1)..run.items.len().min(at + 2)];
        let may_be_value = beside.iter().any(is_free_zero) || run.chosen().0 != 0;
        match (is_alone, value.is_contiguous() && (says_mask || !may_be_value)) {
            (true, true) => run.decide([at], Part::Mask, Ground::OwnBits),
            (true, false) => run.doubt([at]),
            (false, _) => run.decide([at], Part::Constant, Ground::Sum),
        }
    }
}

#[cfg(test)]
mod tests {
    use dsect_ir::{About, Length};

    use super::super::notes;
    use super::super::run::Listed;
    use super::*;

    fn decide(example: &str) -> String {
        let mut rows = vec![(0, "")];
        for (index, piece) in example.split('"').enumerate() {
            match index % 2 {
                0 => rows.extend(
                    piece.split_whitespace().map(|hex| (u64::from_str_radix(hex, 16).unwrap(), "")),
                ),
                _ => rows.last_mut().unwrap().1 = piece,
            }
        }
        let listed: Vec<_> = rows
            .windows(2)
            .map(|pair| Listed {
                value: Mask(pair[1].0),
                label: "A",
                comment: pair[1].1,
                above: pair[0].1,
            })
            .collect();
        let hint =
            notes::hint("A", &About { comment: rows[0].1.to_owned(), ..About::default() }, "");
        let mut run = Run::new(&listed, Length(1), hint, false);
        apply(&mut run);
        let letter = |item: &Item| match item.decision.unwrap().0 {
            Part::Choice(mask) => format!("{:02X}", mask.0),
            Part::Constant => "-".to_owned(),
            part => format!("{part:?}")[..1].to_owned(),
        };
        run.items.iter().map(letter).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn each_rule_does_what_its_examples_say() {
        let lines =
            include_str!("rules.rs").lines().filter_map(|line| line.strip_prefix("    // "));
        let examples: Vec<_> = lines.filter_map(|line| line.split_once(" => ")).collect();
        assert!(examples.len() > 2 * RULES.len());
        let decided: Vec<_> =
            examples.iter().map(|&(values, _)| (values, decide(values))).collect();
        let wrong: Vec<_> =
            decided.iter().zip(examples).filter(|(is, expected)| is.1 != expected.1).collect();
        assert!(wrong.is_empty(), "{wrong:?}");
    }
}
