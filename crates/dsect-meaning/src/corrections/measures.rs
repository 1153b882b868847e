//! Corrections of what a field measures: dates, times, durations, scales and binary floating point.

use dsect_ir::numbers::Sort;
use dsect_ir::{Diagnostic, Field, Measure, Notation, Picture, Reading, Scale, Shape, Span};
use serde::Deserialize;

use super::entry::{Key, SymbolCorrection, span};
use crate::keys::{Keys, Located};

/// The words of `type`.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum TypeName {
    Signed,
    Unsigned,
    Bits,
    Text,
    Bytes,
    Tod,
    TodExtended,
    Packed,
    Zoned,
    HexFloat,
    BinaryFloat,
    Date,
    Time,
    Duration,
}

/// The keys of an entry that say what its field measures.
#[derive(Debug)]
pub(super) struct Measuring {
    sort: Key<Sort>,
    picture: Key<String>,
    unit: Key<String>,
    scale: Key<Scale>,
}

/// Takes `type`, which is a reading or a measure, and the keys that go with a measure.
pub(super) fn take(keys: &mut Keys<'_, '_>) -> (Key<Reading>, Measuring) {
    let (mut reading, mut sort) = (None, None);
    if let Some(Located { value, span }) = keys.take::<TypeName>("type") {
        let mut read = |value| reading = Some(Located { value, span });
        let mut measure = |value| sort = Some(Located { value, span });
        match value {
            TypeName::Signed => read(Reading::Signed),
            TypeName::Unsigned => read(Reading::Unsigned),
            TypeName::Bits => read(Reading::Bits),
            TypeName::Text => read(Reading::Text),
            TypeName::Bytes => read(Reading::Bytes),
            TypeName::Tod => read(Reading::Tod),
            TypeName::TodExtended => read(Reading::TodExtended),
            TypeName::Packed => read(Reading::Packed),
            TypeName::Zoned => read(Reading::Zoned),
            TypeName::HexFloat => read(Reading::HexFloat),
            TypeName::BinaryFloat => measure(Sort::Float),
            TypeName::Date => measure(Sort::Date),
            TypeName::Time => measure(Sort::Time),
            TypeName::Duration => measure(Sort::Duration),
        }
    }
    let (picture, unit, scale) = (keys.take("picture"), keys.take("unit"), keys.take("scale"));
    (reading, Measuring { sort, picture, unit, scale })
}

impl Measuring {
    /// The place of one of its keys, if it has any.
    pub(super) fn span(&self) -> Option<Span> {
        span(&self.picture).or(span(&self.unit)).or(span(&self.scale)).or(span(&self.sort))
    }

    fn measure(&self) -> Result<Measure, String> {
        let notation = |sort| match (&self.picture, &self.unit) {
            (Some(picture), None) => Picture::new(&picture.value, sort).map(Notation::Picture),
            (None, Some(unit)) => {
                Scale::of_unit(&unit.value).map(Notation::Unit).ok_or_else(|| {
                    "a unit is a whole number of us, ms or s, such as \"10ms\", or \"tod\""
                        .to_owned()
                })
            }
            _ => Err("a time or a duration needs either `picture` or `unit`".to_owned()),
        };
        match (self.sort.as_ref().map(|sort| sort.value), &self.picture, &self.unit, &self.scale) {
            (None, None, None, Some(scale)) => Ok(Measure::Scale(scale.value)),
            (Some(_), .., Some(_)) => Err("`scale` goes with a plain number".to_owned()),
            (Some(Sort::Date), Some(picture), None, _) => {
                Picture::new(&picture.value, Sort::Date).map(Measure::Date)
            }
            (Some(Sort::Date), ..) => Err("a date needs a `picture`, and no `unit`".to_owned()),
            (Some(Sort::Time), ..) => notation(Sort::Time).map(Measure::Time),
            (Some(Sort::Duration), ..) => notation(Sort::Duration).map(Measure::Duration),
            (Some(_), None, None, _) => Ok(Measure::BinaryFloat),
            _ => Err("`picture` and `unit` go with the types date, time and duration".to_owned()),
        }
    }
}

pub(super) fn correct(field: &mut Field, entry: &SymbolCorrection) -> Result<(), Diagnostic> {
    let Some(span) = entry.measuring.span() else { return Ok(()) };
    let measure = entry.measuring.measure().map_err(|cause| entry.does_not_apply(span, cause))?;
    let fits = match field.shape {
        Shape::Marker => Err("a marker has no bytes of its own".to_owned()),
        _ => measure.meter(field),
    };
    if let Err(cause) = fits {
        let mut fault = entry.does_not_apply(span, cause);
        fault.message = format!("{} cannot be {measure}", entry.label);
        return Err(
            fault.at(field.about.origin.0, format!("the page has {}", field.listed_shape()))
        );
    }
    // A group is then wanted as one value.
    field.retyped |= matches!(field.shape, Shape::Group(_));
    entry.note(&mut field.about, format!("Corrected to {measure}."));
    field.measure = Some(Box::new(measure));
    Ok(())
}
