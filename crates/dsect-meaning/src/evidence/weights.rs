//! Every piece of evidence, and its weight. Nothing else decides a meaning.
//!
//! A row is a test, the points that it gives each candidate if it holds, and the words in which
//! `check --explain` and the reference tell of it. To change how dsect reads, change a weight or add a
//! row. No test may look at the order of a list, or at a word of a remark that is not about flags,
//! masks, codes or sizes.

use super::group::Group;
use super::place::Spot;
use super::scale::Evidence;
use super::values::Values;

type OfSpot = fn(&Spot<'_, '_>) -> bool;
type OfValues = fn(&Values<'_>) -> bool;
type OfGroup = fn(&Group<'_>) -> bool;

/// What "about no field" scores.
pub(super) const NOWHERE: i32 = 2;

/// Which field or byte a list is about.
#[rustfmt::skip]
pub(super) const PLACE: &[Evidence<OfSpot, 1>] = &[
    (|it| it.is_operand(),              [12], "the operand names the field"),
    (|it| it.has_heading(),             [ 8], "a heading names the field"),
    (|it| it.stands_under(),            [ 4], "the list stands under the field"),
    (|it| it.is_mentioned(),            [ 3], "a comment mentions the field"),
    (|it| it.starts_labels(),           [ 2], "the labels start with the field's"),
    (|it| it.may_only_be_compared(),    [-4], "the field has a list of its own, so the note may only compare the two"),
    (|it| it.is_too_short(),            [-8], "no value fits the field"),
    (|it| it.is_one_byte_of_more(),     [-8], "the values are bytes, and the field is longer"),
    (|it| it.byte_is_given(),           [ 8], "a heading or a correction says which byte"),
    (|it| it.is_first_byte_of_flags(),  [ 8], "the field holds flags, and these can all be of its first byte"),
];

/// How the values of a field or a byte are read.
#[rustfmt::skip]
pub(super) const FIELD: &[Evidence<OfValues, 3>] = &[
    //                                 bits codes neither
    (|it| it.field_is_divided(),       [12,  0,  0], "a note divides the field into bits"),
    (|it| it.field_says_bits(),        [ 3,  0,  0], "the field's label or remark speaks of flags"),
    (|it| it.field_says_codes(),       [ 0,  4,  0], "the field's label or remark speaks of codes"),
    (|it| it.heading_says_values(),    [ 0,  2,  0], "the heading speaks of values, and not of flags"),
    (|it| it.heading_defines_codes(),  [ 0,  8,  0], "the heading says that codes are defined"),
    (|it| it.field_says_number(),      [ 0,  0,  3], "the field holds a length, a count or a version"),
    (|it| it.field_is_text(),          [ 0,  1,  1], "the field is listed as characters"),
    (|it| it.cannot_hold_codes(),      [ 0,-12,  0], "the field is an address, or too long for codes"),
    (|it| it.remarks_say_bits(),       [ 3,  0,  0], "an equate's remark speaks of bits or of a mask"),
    (|it| it.has_mask_over_values(),   [14,  0,  0], "a value says that it is a mask, and others lie inside it"),
    (|it| it.count_ends_in_flag(),     [14,  0,  0], "the field holds flags, and the count ends in a bit that may be one"),
    (|it| it.count_may_end_in_flag(),  [ 0,  0, 20], "the field holds flags, and the count rises to a bit that may be one"),
    (|it| it.are_bits_and_sums(),      [ 2,  0,  0], "each value is a bit, a sum of listed bits, or a run of its own"),
    (|it| it.has_three_lone_bits(),    [ 3,  0,  0], "three or more bits or runs stand alone"),
    (|it| it.has_five_lone_bits(),     [ 3,  0,  0], "five or more bits stand alone"),
    (|it| it.is_one_run_to_the_left(), [ 1,  0,  0], "the only value is a run of bits with others to its right"),
    (|it| it.has_high_lone_bit(),      [ 4,  0,  0], "one of the leftmost bits is listed, and nothing explains it as a number"),
    (|it| it.is_drawn(),               [ 1,  0,  0], "the values are written in binary"),
    (|it| it.has_sub_fields(),         [ 7,  0,  0], "the values fall into sets that use different bits"),
    (|it| it.has_zero(),               [ 0,  3,  0], "zero is one of the values"),
    (|it| it.count(),                  [ 0,  5,  0], "the values count"),
    (|it| it.count_far(),              [ 0,  4,  0], "the count goes on past any sum of flags"),
    (|it| it.is_zero_and_one_more(),   [ 0,  3,  0], "a mask would have more than zero under it"),
    (|it| it.wide_values_cross(),      [ 0,  5,  0], "three or more values overlap in part, and none is called a mask"),
    (|it| it.are_mostly_wide(),        [ 0,  6,  0], "most values have several bits, and some go in even steps"),
    (|it| it.are_tangled(),            [ 0,  4,  0], "the values overlap, and no sum or mask explains that"),
    (|it| it.are_decimal(),            [ 0,  2,  0], "the values are decimal numbers"),
    (|it| it.may_be_sizes(),           [ 0,  0,  2], "decimal numbers like these are often sizes"),
    (|it| it.has_character(),          [ 0, 12,  0], "a value is a character"),
    (|it| it.is_one_odd_value(),       [ 0,  0,  2], "there is only one value, and it is not like a flag or a mask"),
];

/// How values that share some bits of a divided field are read.
#[rustfmt::skip]
pub(super) const GROUP: &[Evidence<OfGroup, 4>] = &[
    //                              flags choices mask neither
    (|it| it.are_sums(),             [ 2,  0,  0,  0], "each wider value is a sum of listed bits"),
    (|it| it.top_says_sum(),         [ 6,  0,  0,  0], "the widest value's remark speaks of bits, or of both"),
    (|it| it.are_bits_under_one(),   [ 6,  0,  0,  0], "three or more bits are listed, and one value for them all"),
    (|it| it.singles_say_flag(),     [ 2,  0,  0,  0], "the single bits' remarks speak of flags"),
    (|it| it.wide_say_mask(),        [ 2,  0,  0,  0], "each wider value says that it is a mask"),
    (|it| it.top_says_mask(),        [ 0,  0,  4,  0], "the value that covers the others says that it is a mask"),
    (|it| it.top_is_value_too(),     [ 0,  0,  6,  0], "those bits are listed once as bits and once as a value"),
    (|it| it.top_starts_labels(),    [ 0,  0,  4,  0], "the label of that value starts the others"),
    (|it| it.top_stands_out(),       [ 0,  0,  2,  0], "that value is far above the others"),
    (|it| it.count(),                [ 0,  2,  2,  0], "the values count through these bits"),
    (|it| it.count_far(),            [ 0,  3,  3,  0], "the count goes on past any sum of flags"),
    (|it| it.has_zero(),             [ 0,  2,  2,  0], "zero is one of the values"),
    (|it| it.is_noted(),             [ 0,  3,  3,  0], "a note gives the bits"),
    (|it| it.are_tangled(),          [ 0,  1,  1,  1], "a wider value is no sum of listed bits"),
    (|it| it.is_lone_run(),          [ 0,  0,  2,  0], "it is a run of bits that no other equate touches"),
    (|it| it.is_among_choices(),     [ 0,  2,  0,  0], "other sub-fields here have values and no mask"),
];
