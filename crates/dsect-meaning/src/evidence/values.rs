//! The values of one field or byte, and the evidence of whether they are bits or codes.

use dsect_ir::{Equate, Field, Form, Length, ListedType, Mask};

use super::words::Topics;
use super::{notes, released};

/// How many words of a remark are surely its own.
const OWN_WORDS: usize = 6;

/// How a value is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Written {
    /// In hex or binary, with this many bytes; or as the name of a bit, such as `BIT0`.
    Pattern(Length),
    Decimal,
    Character,
    /// As a sum of terms.
    Sum,
    Other,
}

/// One equate.
pub(super) struct Value<'a> {
    /// Its position in the block.
    pub(super) index: usize,
    pub(super) equate: &'a Equate,
    /// Within the field, or within the byte that its list is about.
    pub(super) bits: Mask,
    pub(super) written: Written,
    pub(super) topics: Topics,
    /// The bits that a note gives it.
    pub(super) noted: Option<Mask>,
}

pub(super) struct Values<'a> {
    pub(super) field: &'a Field,
    /// Of the field, or of the byte.
    pub(super) length: Length,
    /// In the order of their rows.
    pub(super) listed: Vec<Value<'a>>,
    topics: Topics,
    is_defining_codes: bool,
    /// The different patterns but for inverses, rising. If there are none, the different values.
    pub(super) distinct: Vec<Mask>,
    pub(super) are_patterns: bool,
    /// The bits that are listed one by one.
    pub(super) singles: Mask,
}

impl Written {
    pub(super) fn of(equate: &Equate) -> Self {
        let value = equate.effective().0;
        let names_bit = |word: &str| Topics::of_label(word).has_bits() && value <= 0xFF;
        match &equate.form {
            _ if equate.mask_in_length => Self::Pattern(Length(1)),
            Form::Binary(width) | Form::Hex(width) => Self::Pattern(*width),
            Form::Alias(of) if names_bit(of.as_str()) && value.is_power_of_two() => {
                Self::Pattern(Length(1))
            }
            Form::Other
                if equate.operand.contains('+') && !equate.operand.contains(['-', '*', '/']) =>
            {
                Self::Sum
            }
            // `EQU 8,2,C'H'` is an offset.
            Form::Decimal
                if equate.operand.split(',').nth(1).is_some_and(|length| !length.is_empty()) =>
            {
                Self::Other
            }
            Form::Decimal => Self::Decimal,
            Form::Character => Self::Character,
            _ => Self::Other,
        }
    }

    pub(super) fn width(self) -> Option<Length> {
        if let Self::Pattern(width) = self { Some(width) } else { None }
    }
}

impl<'a> Value<'a> {
    pub(super) fn new(
        index: usize,
        equate: &'a Equate,
        bits: Mask,
        written: Written,
        length: Length,
    ) -> Self {
        // "MASK BYTE BITS 3-4" and "bits 3-4" do not make a mask of the row that they are on.
        let note = notes::bits(&equate.about.comment, length);
        let words = note.map_or(OWN_WORDS, |note| usize::from(!note.is_first));
        let plus = if equate.about.comment.split(' ').next().is_some_and(|word| word.contains('+'))
        {
            Topics::SUM
        } else {
            Topics::default()
        };
        let label = Some(Topics::of_label(equate.label.as_str()))
            .filter(|topics| topics.has(Topics::MASK))
            .unwrap_or_default();
        let topics = Topics::of(&equate.about.comment, words).and(label).and(plus);
        let noted = note.filter(|note| note.bits.contains(bits) && (bits.0 != 0 || note.is_first));
        Self { index, equate, bits, written, topics, noted: noted.map(|note| note.bits) }
    }
}

/// What a field's own words say that it holds.
pub(super) fn field_topics(field: &Field, heading: &str) -> Topics {
    let texts = [field.about.comment.as_str(), &field.about.notes, heading];
    texts
        .iter()
        .map(|text| Topics::of(text, usize::MAX))
        .fold(Topics::of_label(field.listed_label()), Topics::and)
}

pub(super) fn is_wide(value: Mask) -> bool {
    value.0.count_ones() > 1
}

/// The run of bits from the highest of `mask` to the lowest.
pub(super) fn hull(mask: Mask) -> Mask {
    Mask(u64::MAX.checked_shr(mask.0.leading_zeros()).unwrap_or(0) >> mask.shift() << mask.shift())
}

/// The most values of a rising list that follow one another in steps of its lowest bit.
pub(super) fn longest_count(rising: &[Mask]) -> usize {
    let unit = 1 << rising.iter().copied().collect::<Mask>().shift();
    rising.chunk_by(|one, next| next.0 - one.0 == unit).map(<[Mask]>::len).max().unwrap_or(0)
}

/// The sets of bits that wide values tie together.
pub(super) fn ties(values: impl Iterator<Item = Mask>) -> Vec<Mask> {
    values.filter(|&value| is_wide(value)).fold(Vec::new(), |mut ties, value| {
        let joined = ties.extract_if(.., |tie| tie.overlaps(value)).chain([value]).collect();
        ties.push(joined);
        ties
    })
}

/// The values that have all bits but those of a listed flag or mask, to clear them. X'7F' beside
/// X'80' may be a mask with values of its own.
fn inverses(rising: &[Mask], all: Mask, says_mask: impl Fn(Mask) -> bool) -> Vec<Mask> {
    let is_inverse = |value: &Mask| {
        let inverse = Mask(all.0 & !value.0);
        (1..4).contains(&inverse.0.count_ones()) && rising.binary_search(&inverse).is_ok()
    };
    let mut found: Vec<Mask> = rising.iter().copied().filter(is_inverse).collect();
    let is_habit = found.iter().any(|value| !value.is_contiguous());
    found.retain(|&value| {
        let inside = || rising.iter().filter(|&&other| other != value && value.contains(other));
        is_habit
            || (inside().count() > 2
                && inside().all(|one| one.is_single())
                && !says_mask(value)
                && value.0.count_ones() + 1 == all.0.count_ones())
    });
    found
}

impl<'a> Values<'a> {
    pub(super) fn new(
        field: &'a Field,
        length: Length,
        heading: &str,
        listed: Vec<Value<'a>>,
    ) -> Self {
        let are_patterns = listed.iter().any(|one| one.written.width().is_some());
        let counts = |one: &&Value<'_>| {
            if are_patterns { one.written.width().is_some() } else { one.written != Written::Sum }
        };
        let mut distinct: Vec<Mask> = listed.iter().filter(counts).map(|one| one.bits).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let says_mask = |value: Mask| {
            listed
                .iter()
                .any(|one| one.bits == value && one.topics.has(Topics::MASK.and(Topics::FLAGS)))
        };
        let inverses = if are_patterns {
            inverses(&distinct, Mask::all(length), says_mask)
        } else {
            Vec::new()
        };
        distinct.retain(|value| !inverses.contains(value));
        let singles = distinct.iter().copied().filter(|value| value.is_single()).collect();
        let (topics, texts) = (
            field_topics(field, heading),
            [field.about.comment.as_str(), &field.about.notes, heading],
        );
        let is_defining_codes = topics.has(Topics::CODE)
            && texts.iter().any(|text| text.to_ascii_lowercase().contains("codes defined"));
        Self { field, length, listed, topics, is_defining_codes, distinct, are_patterns, singles }
    }

    pub(super) fn says(&self, value: Mask, topics: Topics) -> bool {
        self.listed.iter().any(|one| one.bits == value && one.topics.has(topics))
    }

    /// Whether its remark speaks of a mask, of bits or of a sum.
    pub(super) fn is_called_mask(&self, value: Mask) -> bool {
        self.says(value, Topics::MASK.and(Topics::FLAGS).and(Topics::SUM))
    }

    /// The values of more than one bit. One of all bits is as likely a code as a mask.
    fn wide(&self) -> impl Iterator<Item = Mask> {
        self.distinct
            .iter()
            .copied()
            .filter(|&value| is_wide(value) && value != Mask::all(self.length))
    }

    /// The single bits that no wider value touches, and that no count reaches.
    fn lone_bits(&self) -> Mask {
        let tied: Mask = self
            .wide()
            .filter(|&value| !self.singles.contains(value) || self.is_counted(value))
            .map(hull)
            .collect();
        Mask(self.singles.0 & !tied.0)
    }

    /// Whether a value is one of a row of numbers, and so no sum of flags.
    fn is_counted(&self, value: Mask) -> bool {
        let unit = 1 << self.distinct.iter().copied().collect::<Mask>().shift();
        self.distinct.binary_search(&Mask(value.0.saturating_add(unit))).is_ok()
    }

    fn is_lone_run(&self, value: Mask) -> bool {
        value.is_contiguous()
            && self.distinct.iter().all(|&other| other == value || !other.overlaps(value))
    }

    fn is_explained(&self, value: Mask) -> bool {
        self.singles.contains(value) || self.is_lone_run(value) || self.is_called_mask(value)
    }

    fn is_blank(&self) -> bool {
        self.field_is_text() && self.distinct == [Mask(0x40)] && !self.topics.has(Topics::FLAGS)
    }

    fn are_single_bits(&self) -> bool {
        self.distinct.iter().all(|value| value.is_single())
    }

    pub(super) fn field_is_divided(&self) -> bool {
        self.field.reserved.is_some()
            || self.listed.iter().any(|one| {
                one.noted.is_some_and(|bits| is_wide(bits) && bits != Mask::all(self.length))
                    && self
                        .distinct
                        .iter()
                        .any(|&value| one.noted.is_some_and(|bits| !bits.contains(value)))
            })
    }

    pub(super) fn field_says_bits(&self) -> bool {
        self.topics.has_bits()
    }

    pub(super) fn field_says_codes(&self) -> bool {
        self.topics.has(Topics::CODE)
            && !self.topics.has_bits()
            && (self.are_patterns || self.distinct.len() > 1)
    }

    pub(super) fn heading_says_values(&self) -> bool {
        self.topics.has(Topics::VALUES) && !self.topics.has_bits() && self.distinct.len() > 1
    }

    pub(super) fn heading_defines_codes(&self) -> bool {
        self.is_defining_codes
    }

    pub(super) fn field_says_number(&self) -> bool {
        !self.topics.has(Topics::CODE)
            && !self.topics.has_bits()
            && Topics::of(&self.field.about.comment, 3).has(Topics::NUMBER)
    }

    pub(super) fn field_is_text(&self) -> bool {
        self.field.listed_type == ListedType::Character
    }

    pub(super) fn cannot_hold_codes(&self) -> bool {
        self.length > Length(4)
            || (self.length > Length(2) && self.field.listed_type == ListedType::Address)
            || (self.field_is_text()
                && self.listed.iter().all(|one| one.written == Written::Decimal))
    }

    pub(super) fn remarks_say_bits(&self) -> bool {
        let says = |one: &Value<'_>| match one.bits {
            Mask(0) => one.topics.has_bits() && self.distinct.len() > 1,
            bits if bits.is_single() => one.topics.has(Topics::FLAG) || one.noted == Some(bits),
            _ => one.topics.has(Topics::MASK.and(Topics::FLAGS)) && one.written.width().is_some(),
        };
        (self.are_patterns || self.are_single_bits()) && self.listed.iter().any(says)
    }

    pub(super) fn has_mask_over_values(&self) -> bool {
        let has_values =
            |mask: Mask| self.distinct.iter().filter(|&&value| mask.contains(value)).count() > 2;
        self.are_patterns
            && self.wide().any(|mask| {
                mask.is_contiguous() && self.says(mask, Topics::MASK) && has_values(mask)
            })
    }

    pub(super) fn count_ends_in_flag(&self) -> bool {
        self.count_ends_in_bit() && !released::rises(self)
    }

    pub(super) fn count_may_end_in_flag(&self) -> bool {
        self.count_ends_in_bit() && released::rises(self)
    }

    pub(super) fn wide_values_cross(&self) -> bool {
        let crosses = |value: &Mask| {
            self.wide().any(|other| {
                other.overlaps(*value) && !other.contains(*value) && !value.contains(other)
            })
        };
        let is_masked = self.wide().any(|value| self.is_called_mask(value));
        self.distinct.len() < 64
            && !self.has_sub_fields()
            && !self.field_says_bits()
            && !is_masked
            && self.wide().filter(crosses).count() > 2
            && self.lone_bits().0.count_ones() < 2
    }

    fn count_ends_in_bit(&self) -> bool {
        let opening = Topics::of(&self.field.about.comment, 3)
            .and(Topics::of_label(self.field.listed_label()));
        self.are_patterns
            && self.distinct.len() > 3
            && opening.has_bits()
            && !opening.has(Topics::CODE)
            && self.count()
            && self.distinct.last().is_some_and(|last| last.is_single())
    }

    pub(super) fn are_bits_and_sums(&self) -> bool {
        self.are_patterns
            && !self.is_blank()
            && (self.singles.0 != 0
                || self.wide().next().is_some()
                || self.distinct == [Mask::all(self.length)])
            && self.wide().all(|value| self.is_explained(value))
    }

    pub(super) fn has_three_lone_bits(&self) -> bool {
        (self.are_patterns || (self.are_single_bits() && self.field_says_bits()))
            && self.lone_bits().0.count_ones() as usize
                + self.wide().filter(|&value| self.is_lone_run(value)).count()
                >= 3
    }

    pub(super) fn has_five_lone_bits(&self) -> bool {
        self.are_patterns && self.lone_bits().0.count_ones() >= 5
    }

    pub(super) fn is_one_run_to_the_left(&self) -> bool {
        self.are_patterns
            && matches!(self.distinct[..], [only] if is_wide(only) && only.is_contiguous() && only.shift() > 0)
    }

    pub(super) fn is_zero_and_one_more(&self) -> bool {
        matches!(self.distinct[..], [Mask(0), other] if is_wide(other))
    }

    pub(super) fn are_mostly_wide(&self) -> bool {
        let is_masked = self.wide().any(|value| self.is_called_mask(value));
        let has_steps = self
            .distinct
            .windows(4)
            .any(|four| four.windows(2).all(|two| two[1].0 - two[0].0 == four[1].0 - four[0].0));
        has_steps
            && self.wide().count() > (self.singles.0.count_ones() as usize).max(4)
            && !is_masked
            && !self.has_sub_fields()
    }

    pub(super) fn has_high_lone_bit(&self) -> bool {
        let least = if self.are_patterns { 0x20 } else { 0x80 };
        (self.are_patterns
            || (self.are_single_bits() && self.length == Length(1) && self.distinct.len() > 1))
            && self.lone_bits().0 >= least
            && !self.is_one_odd_value()
            && !self.count_far()
    }

    pub(super) fn is_drawn(&self) -> bool {
        self.listed.iter().any(|one| matches!(one.equate.form, Form::Binary(_)))
    }

    pub(super) fn has_sub_fields(&self) -> bool {
        let ties = ties(self.wide());
        let has_list =
            |tie: &Mask| self.distinct.iter().filter(|value| value.overlaps(*tie)).count() > 1;
        let are_apart = ties
            .iter()
            .all(|&tie| ties.iter().all(|&other| other == tie || !hull(other).overlaps(hull(tie))));
        self.are_patterns && ties.len() > 1 && are_apart && ties.iter().any(has_list)
    }

    pub(super) fn has_zero(&self) -> bool {
        self.distinct.len() > 1
            && self.distinct[0].0 == 0
            && !self.says(Mask(0), Topics::FLAG.and(Topics::FLAGS))
    }

    /// 00, 40, 80 and C0 leave the other bits free for something else.
    pub(super) fn count(&self) -> bool {
        let values =
            self.distinct.strip_suffix(&[Mask::all(self.length)]).unwrap_or(&self.distinct);
        let is_low = values.iter().copied().collect::<Mask>().shift() < 4
            || !self.are_patterns
            || (self.field_says_codes() && self.has_zero());
        (is_low && values.len() >= 3 && longest_count(values) == values.len()) || self.count_far()
    }

    pub(super) fn count_far(&self) -> bool {
        let values =
            self.distinct.strip_suffix(&[Mask::all(self.length)]).unwrap_or(&self.distinct);
        let count = longest_count(values);
        // The count may be that of a sub-field, with flags to its left.
        let is_part = count < values.len()
            && self.singles.0 >> 1 > self.wide().max().unwrap_or_default().0
            && self.singles.0 >= 0x40;
        count - usize::from(count > 0 && self.has_zero()) >= 4
            && !is_part
            && 2 * count > values.len()
            && !self.has_sub_fields()
    }

    pub(super) fn are_tangled(&self) -> bool {
        let is_cover = |mask: Mask| {
            self.lone_bits().0 != 0
                && self.distinct.iter().all(|&other| !other.overlaps(mask) || mask.contains(other))
        };
        let has_few_flags = self.distinct.len() > 3 && self.lone_bits().0.count_ones() < 3;
        self.are_patterns
            && self.distinct.len() > 1
            && !self.has_sub_fields()
            && self.wide().any(|value| {
                !self.is_explained(value)
                    && (!value.is_contiguous() || (has_few_flags && !is_cover(value)))
            })
    }

    pub(super) fn are_decimal(&self) -> bool {
        !self.are_patterns
            && self.distinct.len() > 1
            && (!self.are_single_bits() || self.singles == Mask(3))
    }

    pub(super) fn may_be_sizes(&self) -> bool {
        !self.are_patterns && (self.distinct.len() == 1 || self.length > Length(2))
    }

    pub(super) fn has_character(&self) -> bool {
        self.listed.iter().any(|one| one.written == Written::Character)
            && self.distinct != [Mask(0x40)]
    }

    pub(super) fn is_one_odd_value(&self) -> bool {
        let [only] = self.distinct[..] else { return false };
        self.are_patterns
            && (only == Mask::all(self.length) || !only.is_contiguous() || self.is_blank())
    }
}
