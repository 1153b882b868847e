//! Lays out the operands of one DS or DC.

use std::ops::RangeInclusive;

use dsect_ir::{Length, ListedMeasure, ListedType, Offset};

use super::counter::{Counter, Stretches};
use super::symbols::{Here, Symbols};
use super::value::{Stuck, number, within};
use crate::constant::{Constant, Modifier, Nominal};
use crate::expression::Symbol;

/// Bytes that a line reserves. The first piece of a line has its name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) offset: Offset,
    /// That of one element; none while it is not known.
    pub(crate) length: Option<Length>,
    pub(crate) listed_type: &'static ListedType,
    pub(crate) dup: Option<u32>,
    pub(crate) is_ascii: bool,
    pub(crate) measure: Option<ListedMeasure>,
}

pub(super) struct Reserver<'r> {
    pub(super) symbols: &'r Symbols,
    pub(super) counter: &'r mut Counter,
    pub(super) stretches: &'r mut Stretches,
    pub(super) pieces: &'r mut Vec<Piece>,
    /// Where the first piece is, in its stretch.
    pub(super) start: &'r mut Option<Symbol>,
}

impl Piece {
    pub(super) fn plain(place: Symbol, dup: Option<u32>) -> Self {
        Self {
            offset: Offset(place.value.0),
            length: place.length,
            listed_type: &ListedType::Bitstring,
            dup,
            is_ascii: false,
            measure: None,
        }
    }
}

impl Reserver<'_> {
    /// Adds at least one piece, even if a modifier is not known yet.
    pub(super) fn reserve(&mut self, mut constants: &[Constant]) -> Result<(), Stuck> {
        let mut result = Ok(());
        while let [first, ..] = constants {
            // Operands with lengths in bits are packed together, and only the last is padded.
            let count = constants.iter().take_while(|one| one.is_in_bits).count().max(1);
            self.counter.align(first.alignment(), self.stretches);
            let here = self.counter.here(None);
            self.start.get_or_insert(here);
            let placed =
                if first.is_in_bits { self.bits(&constants[..count]) } else { self.bytes(first) };
            if placed.is_err() {
                self.pieces.push(Piece::plain(here, Some(0)));
                if !matches!(self.dup(first), Ok(Some(0))) || count > 1 {
                    self.counter.float(1, self.stretches);
                }
            }
            result = result.and(placed);
            constants = &constants[count..];
        }
        result
    }

    fn modifier(
        &self,
        modifier: Option<&Modifier>,
        what: &str,
        range: RangeInclusive<u32>,
    ) -> Result<Option<u32>, Stuck> {
        let scope = Here(self.symbols, self.counter.here(None));
        let value = |modifier: &Modifier| match modifier {
            Modifier::Number(number) => within(*number, what, range),
            Modifier::Expression(expression) => number(expression, &scope, what, range),
        };
        modifier.map(value).transpose()
    }

    fn dup(&self, constant: &Constant) -> Result<Option<u32>, Stuck> {
        let dup =
            self.modifier(constant.dup.as_ref(), "duplication factor", 0..=Length::MAX_SECTION.0)?;
        let cause = match constant.nominal {
            Nominal::Invalid => "a nominal value has a character that its type does not allow",
            Nominal::Absent if constant.is_defined && dup != Some(0) => {
                "a DC needs a nominal value"
            }
            _ => return Ok(dup),
        };
        Err(Stuck::Invalid(cause.into()))
    }

    fn length(&self, constant: &Constant) -> Result<Option<u32>, Stuck> {
        // What reserves nothing only gives its name a length.
        let is_empty = self.dup(constant)? == Some(0);
        let most = if is_empty { constant.kind.max_length() } else { constant.max_length() };
        let most = most.0 * if constant.is_in_bits { 8 } else { 1 };
        self.modifier(constant.length.as_ref(), "length", u32::from(!is_empty)..=most)
    }

    fn bytes(&mut self, constant: &Constant) -> Result<(), Stuck> {
        let (dup, explicit) = (self.dup(constant)?, self.length(constant)?.map(Length));
        let (length, times) = (explicit.unwrap_or(constant.first), dup.unwrap_or(1));
        let all = explicit.map_or(constant.all, |length| length * constant.values);
        let is_even = all == length * constant.values;
        let dup = match constant.values {
            1 => dup,
            values if is_even => Some(times.saturating_mul(values)),
            _ => dup.filter(|&dup| dup == 0),
        };
        let (listed_type, is_ascii) = (constant.listed_type(length), constant.kind.is_ascii());
        let measure = constant.measure(length, &Here(self.symbols, self.counter.here(None)));
        self.push(
            Piece {
                listed_type,
                is_ascii,
                measure,
                ..Piece::plain(self.counter.here(Some(length)), dup)
            },
            all * times,
        );
        Ok(())
    }

    fn bits(&mut self, constants: &[Constant]) -> Result<(), Stuck> {
        let mut bits = 0;
        for constant in constants {
            let each = u64::from(self.length(constant)?.unwrap_or(0)) * u64::from(constant.values);
            bits =
                each.saturating_mul(self.dup(constant)?.unwrap_or(1).into()).saturating_add(bits);
        }
        let length = Length(self.length(&constants[0])?.unwrap_or(0).div_ceil(8));
        let all = Length(u32::try_from(bits.div_ceil(8)).unwrap_or(u32::MAX));
        self.push(Piece::plain(self.counter.here(Some(length)), (all < length).then_some(0)), all);
        Ok(())
    }

    /// Adds `first`, and an unnamed piece for whatever it leaves of `all` bytes.
    fn push(&mut self, first: Piece, all: Length) {
        let taken = first.length.unwrap_or_default() * first.dup.unwrap_or(1);
        self.pieces.push(first);
        self.counter.advance(taken);
        if all > taken {
            let rest = Length(all.0 - taken.0);
            self.pieces.push(Piece::plain(self.counter.here(Some(rest)), None));
            self.counter.advance(rest);
        }
    }
}
