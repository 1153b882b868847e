//! Tells flags, masks and codes apart by the bare values under one field.
//!
//! The types of released getters follow from this, so it must not change. Mend a wrong or a missed
//! meaning in `rules.rs`.

use dsect_ir::Mask;

use super::run::{Part, is_wide};

/// Classifies the values listed under a field whose bits are `all`. A note of reserved bits
/// shows that the field is divided into bits, and so rules out codes.
pub(super) fn classify(values: &[Mask], all: Mask, has_reserved_bits: bool) -> Vec<Part> {
    if !has_reserved_bits && counts_up(values) {
        return vec![Part::Code; values.len()];
    }
    let mut parts: Vec<Option<Part>> = vec![None; values.len()];
    let mut position = 0;
    while position < values.len() {
        position += 1 + claim_values(values, position, all, &mut parts);
    }

    let open = || (0..values.len()).filter(|&position| parts[position].is_none());
    let singles: Mask = open().map(|at| values[at]).filter(|value| value.is_single()).collect();
    let stands_alone = |position: usize| {
        let value = values[position];
        value.is_contiguous()
            && values.iter().all(|&other| other == value || !other.overlaps(value))
    };
    let is_divided = has_reserved_bits
        || parts.contains(&Some(Part::Mask))
        || open().any(|position| is_wide(&values[position]) && stands_alone(position));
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
        _ if stands_alone(position) => Part::Mask,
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
    zero_heads_codes || (!all_apart && !is_sum_of_flags && values.iter().any(is_wide))
}

/// If the value at `position` is a mask with values of its own after it, records them all, and
/// returns how many follow.
fn claim_values(values: &[Mask], position: usize, all: Mask, parts: &mut [Option<Part>]) -> usize {
    let mask = values[position];
    if !is_wide(&mask) || !mask.is_contiguous() || mask == all {
        return 0;
    }
    let after = &values[position + 1..];
    let is_inside = |value: &Mask| value.0 != 0 && mask.contains(*value);
    // A value wholly outside ends the list, unless the list goes on right after it.
    let belongs = |index: &usize| {
        let value = after[*index];
        value.0 == 0
            || value.overlaps(mask)
            || (*index > 0 && after.get(index + 1).is_some_and(is_inside))
    };
    let listed = &after[..(0..after.len()).take_while(belongs).count()];
    let inside: Vec<Mask> = listed.iter().copied().filter(|value| mask.contains(*value)).collect();
    let is_list = inside.iter().any(|value| !value.is_single())
        && inside.len() >= 2
        && inside.len() * 2 >= listed.len();
    // Two single bits under a mask may be its values or flags within it.
    let is_unclear = !is_list && inside.len() == listed.len() && (1..=2).contains(&listed.len());
    if !is_list && !is_unclear {
        return 0;
    }
    parts[position] = Some(Part::Mask);
    for (part, value) in parts[position + 1..].iter_mut().zip(listed) {
        *part = Some(match (is_list, mask.contains(*value)) {
            (true, true) => Part::Value(position),
            (true, false) => Part::Stray(position),
            (false, _) => Part::Constant,
        });
    }
    listed.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One letter for each value: Flag, Mask, Value, Stray, Code, or `-` for a constant.
    #[track_caller]
    fn check(values: &[u64], expected: &str) {
        let values: Vec<Mask> = values.iter().copied().map(Mask).collect();
        let letter = |part| match part {
            Part::Flag => 'F',
            Part::Mask => 'M',
            Part::Value(_) => 'V',
            Part::Stray(_) => 'S',
            Part::Code => 'C',
            Part::Choice(_) => 'H',
            Part::Constant => '-',
        };
        let letters: String =
            classify(&values, Mask(0xFF), false).into_iter().map(letter).collect();
        assert_eq!(letters, expected, "{values:X?}");
    }

    #[test]
    fn flags_in_either_order() {
        check(&[0x80, 0x40, 0x01], "FFF");
        check(&[0x01, 0x01, 0x02, 0x04], "FFFF");
        check(&[0x00, 0x80, 0x40], "-FF");
        check(&[0x00, 0x01, 0x02, 0x04, 0x08], "-FFFF");
    }

    #[test]
    fn sums_of_flags_stay_constants() {
        check(&[0x80, 0x40, 0xC0, 0x20], "FF-F");
        check(&[0x01, 0x02, 0x04, 0x07], "FFF-");
        check(&[0xFF, 0x80, 0x40, 0x20], "-FFF");
        check(&[0xF8, 0xFB, 0x80, 0x40, 0x20, 0x10, 0x08, 0x02], "--FFFFFF");
        check(&[0x10, 0x40, 0x20, 0x80, 0x81, 0x82], "FFFF--");
        check(&[0xF0, 0x09, 0x04, 0x08, 0x01], "M-FFF");
    }

    #[test]
    fn masks_and_their_values() {
        check(&[0x0F, 0xF0], "MM");
        check(&[0x80, 0x7F], "FM");
        check(&[0xF0, 0x09], "M-");
        check(&[0xFF], "M");
        check(&[0x08, 0x07, 0, 1, 2, 3], "FMVVVV");
        check(&[0xC0, 0x00, 0x40, 0x80, 0x30, 0x00, 0x10], "MVVVMVV");
        check(&[0x03, 0, 1, 6], "MVVS");
        check(&[0x03, 0, 4, 2], "MVSV");
    }

    #[test]
    fn lists_of_codes() {
        check(&[0, 0, 1], "CCC");
        check(&[0, 4, 8], "CCC");
        check(&[1, 2, 3], "CCC");
        check(&[1, 2, 3, 4, 8], "CCCCC");
        check(&[0x7C, 0x7D, 0x7E, 0x7F], "CCCC");
        check(&[0xC8, 0xC1], "CC");
        check(&[0xFF, 0, 1, 2], "CCCC");
        check(&[0x80, 0x20, 0x21, 0x22], "CCCC");
    }

    #[test]
    fn unclear_patterns_give_no_flags() {
        check(&[0x30, 0x10, 0x20], "M--");
        check(&[0x0C, 0x06], "--");
    }
}
