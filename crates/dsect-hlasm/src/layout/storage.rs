//! Lays out the operands of one DS or DC.

use dsect_ir::{Length, ListedType};

use super::counter::{Counter, Stretches};
use super::symbols::{Here, Symbols};
use super::value::{Stuck, number};
use crate::constant::Constant;
use crate::expression::Symbol;

/// Bytes that a line reserves. The first piece of a line has its name.
pub(crate) struct Piece {
    /// Its place, and the length of one element.
    pub(crate) place: Symbol,
    pub(crate) listed_type: ListedType,
    pub(crate) dup: Option<u32>,
    pub(crate) is_ascii: bool,
}

pub(super) struct Reserver<'r> {
    pub(super) symbols: &'r Symbols,
    pub(super) counter: &'r mut Counter,
    pub(super) stretches: &'r mut Stretches,
    pub(super) pieces: &'r mut Vec<Piece>,
}

impl Piece {
    pub(super) fn plain(place: Symbol, dup: Option<u32>) -> Self {
        Self { place, listed_type: ListedType::Bitstring, dup, is_ascii: false }
    }
}

impl Reserver<'_> {
    /// Adds at least one piece, even if a modifier is not known yet.
    pub(super) fn reserve(&mut self, mut constants: &[Constant]) -> Result<(), Stuck> {
        let mut result = Ok(());
        while let [first, ..] = constants {
            // Operands with lengths in bits are packed together, and only the last is padded.
            let count = constants.iter().take_while(|one| one.is_in_bits).count().max(1);
            self.counter.align(
                if first.length.is_some() { 1 } else { first.kind.alignment() },
                self.stretches,
            );
            let here = self.counter.here(None);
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

    fn dup(&self, constant: &Constant) -> Result<Option<u32>, Stuck> {
        let scope = Here(self.symbols, self.counter.here(None));
        constant
            .dup
            .as_ref()
            .map(|dup| number(dup, &scope, "duplication factor", Length::MAX_SECTION.0))
            .transpose()
    }

    fn length(&self, constant: &Constant) -> Result<Option<u32>, Stuck> {
        let scope = Here(self.symbols, self.counter.here(None));
        let most = constant.kind.max_length().0 * if constant.is_in_bits { 8 } else { 1 };
        constant.length.as_ref().map(|length| number(length, &scope, "length", most)).transpose()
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
        self.push(
            Piece { place: self.counter.here(Some(length)), listed_type, dup, is_ascii },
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
        let taken = first.place.length.unwrap_or_default() * first.dup.unwrap_or(1);
        self.pieces.push(first);
        self.counter.advance(taken);
        if all > taken {
            let rest = Length(all.0 - taken.0);
            self.pieces.push(Piece::plain(self.counter.here(Some(rest)), None));
            self.counter.advance(rest);
        }
    }
}
