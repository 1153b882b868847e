//! ORG and CNOP, which move a location counter.

use dsect_ir::Length;

use super::counter::{Counter, PAGE, Stretches, is_settled};
use super::symbols::{Here, Symbols};
use super::value::{Stuck, evaluate, number};
use crate::expression::{Expression, Placement, Symbol};

pub(super) fn origin(
    operands: &[Option<Expression>; 3],
    symbols: &Symbols,
    counter: &mut Counter,
    stretches: &mut Stretches,
) -> Result<(), Stuck> {
    let scope = Here(symbols, counter.here(None));
    let target = || {
        let [place, boundary, offset] = operands;
        let highest = || counter.end.map(|end| Symbol::place(counter.section, end, None));
        let Some(mut place) =
            place.as_ref().map(|place| evaluate(place, &scope)).transpose()?.or_else(highest)
        else {
            return Ok(None);
        };
        if let Some(boundary) = boundary {
            let boundary = number(boundary, &scope, "boundary", 0..=PAGE)?;
            if !boundary.is_power_of_two() {
                return Err(Stuck::Invalid(format!("the boundary {boundary} is no power of two")));
            }
            if !is_settled(&place) {
                return Ok(None);
            }
            place.value.0 = place.value.0.wrapping_add(place.value.0.wrapping_neg() % boundary);
        }
        if let Some(offset) = offset {
            let offset = evaluate(offset, &scope)?;
            place.value.0 = place.value.0.wrapping_add(offset.value.0);
            place.placement = if offset.placement == Placement::Absolute {
                place.placement
            } else {
                Placement::Complex
            };
        }
        Ok(Some(place))
    };
    let result = match target() {
        Ok(Some(place)) if counter.go_to(place) => return Ok(()),
        Ok(Some(_)) => Err(Stuck::Invalid(
            "ORG must name a place in this section, and not before its start".to_owned(),
        )),
        other => other.map(drop),
    };
    counter.float(1, stretches);
    result
}

pub(super) fn pad(
    [byte, boundary]: &[Expression; 2],
    symbols: &Symbols,
    counter: &mut Counter,
    stretches: &mut Stretches,
) -> Result<(), Stuck> {
    let scope = Here(symbols, counter.here(None));
    let both = number(byte, &scope, "byte", 0..=PAGE).and_then(|byte| {
        match number(boundary, &scope, "boundary", 0..=PAGE)? {
            boundary if boundary.is_power_of_two() && byte < boundary && byte.is_multiple_of(2) => {
                Ok((byte, boundary))
            }
            _ => Err(Stuck::Invalid(
                "CNOP needs an even byte of a boundary that is a power of two".to_owned(),
            )),
        }
    });
    match both {
        Ok((byte, boundary)) if is_settled(&scope.1) => {
            counter.advance(Length(byte.wrapping_sub(scope.1.value.0) % boundary))
        }
        _ => counter.float(2, stretches),
    }
    both.map(drop)
}
