//! Corrections of how fields are read: type, byte order, code page and reserved bits.

use dsect_ir::{Block, Correction, Diagnostic, Field, FieldId, Kept, Length, Mask, Reading, Shape};

use super::entry::{Encoding, Subject, SymbolCorrection};
use crate::keys::Located;

pub(super) fn encode_block(block: &mut Block, encoding: &Encoding, reason: &str) {
    block.fields.iter_mut().for_each(|field| encoding.apply(field));
    if let Some(change) = encoding.change() {
        block.about.corrections.push(Correction { change, reason: reason.to_owned() });
    }
}

pub(super) fn correct(
    block: &mut Block,
    id: FieldId,
    entry: &SymbolCorrection,
) -> Result<(), Diagnostic> {
    let field = &mut block.fields[id.0];
    retype(field, entry)?;
    super::measures::correct(field, entry)?;
    reserve(field, entry)?;
    if let Some(target) = &entry.points_to {
        let is_integer =
            matches!(field.reading, Reading::Signed | Reading::Unsigned | Reading::Bits);
        if !is_integer || !(3..=8).contains(&field.length.0) || field.shape == Shape::Marker {
            return Err(entry.does_not_apply(target.span, "an address is a number of 3 to 8 bytes"));
        }
        field.points_to = Some(target.value.clone());
        entry.note(&mut field.about, format!("Points to {}.", target.value));
    }
    if let Some(byte) = &entry.byte {
        if !field.holds_one_word() || byte.value >= field.length.0 {
            return Err(
                entry.does_not_apply(byte.span, "this needs a byte of one value of up to 8 bytes")
            );
        }
        field.equates_at = Some(byte.value);
        entry.note(&mut field.about, format!("Its narrower equates start at byte {}.", byte.value));
    }
    let members = match &field.shape {
        Shape::Group(members) => members.clone(),
        _ => Vec::new(),
    };
    let Encoding { byte_order, code_page } = &entry.encoding;
    match (byte_order, code_page) {
        _ if !members.is_empty() => {}
        (Some(key), _) if !field.reading.is_number() && field.measure.is_none() => {
            return Err(
                entry.does_not_apply(key.span, "it is not read as a number: give its `type` too")
            );
        }
        (_, Some(key)) if field.reading != Reading::Text && field.measure.is_none() => {
            return Err(
                entry.does_not_apply(key.span, "it is not read as text: give its `type` too")
            );
        }
        _ => {}
    }
    if let Some(change) = entry.encoding.change() {
        entry.note(&mut field.about, change);
    }
    members.iter().chain([&id]).for_each(|id| entry.encoding.apply(&mut block.fields[id.0]));
    entry.eye_catcher.iter().try_for_each(|text| eye_catcher(&mut block.fields[id.0], text, entry))
}

/// An empty one takes away what the source gave.
fn eye_catcher(
    field: &mut Field,
    given: &Located<String>,
    entry: &SymbolCorrection,
) -> Result<(), Diagnostic> {
    let text = given.value.trim_end();
    if field.shape == Shape::Marker
        || field.encoded(text).is_none()
        || text.contains(char::is_control)
    {
        return Err(entry.does_not_apply(given.span, "the field cannot hold this text"));
    }
    field.eye_catcher = Some(text.into()).filter(|_| !text.is_empty());
    let change = if text.is_empty() {
        "It is no eye-catcher.".to_owned()
    } else {
        format!("It is the eye-catcher '{text}'.")
    };
    entry.note(&mut field.about, change);
    Ok(())
}

/// Applies `length-from`, once every field has its type.
pub(super) fn size_marker(
    block: &mut Block,
    subject: Subject,
    entry: &SymbolCorrection,
) -> Result<(), Diagnostic> {
    let Some(source) = &entry.length_from else { return Ok(()) };
    match subject {
        Subject::Field(id) if block[id].shape == Shape::Marker => {
            block.fields[id.0].length_from = Some(super::records::number(block, source)?);
            entry
                .note(&mut block.fields[id.0].about, format!("Its length is in {}.", source.value));
            Ok(())
        }
        _ => Err(entry.does_not_apply(
            source.span,
            "only a marker, which has no length of its own, can take one",
        )),
    }
}

fn retype(field: &mut Field, entry: &SymbolCorrection) -> Result<(), Diagnostic> {
    let reading = entry.field_type.as_ref().map(|key| key.value);
    // Giving a group its own type is a change: it is then read as one value.
    // So is asking for the flag type that the field would not have had.
    let agrees = reading == Some(field.reading)
        && field.keeps != Some(Kept::Number)
        && !matches!(field.shape, Shape::Group(_));
    let on_page = field.listed_shape();
    let is_same_length = |listed: &str| listed.split(' ').skip(1).eq(on_page.split(' ').skip(1));
    if let Some(listed) =
        entry.listed_type.as_ref().filter(|listed| !(agrees && is_same_length(&listed.value)))
    {
        entry.hold_against(
            &field.about,
            &on_page,
            &listed.value,
            None,
            listed.span,
            String::clone,
        )?;
    }
    let Some((reading, Located { span, .. })) = reading.zip(entry.field_type.as_ref()) else {
        return Ok(());
    };
    if agrees && entry.is_shared {
        return Ok(());
    }
    if agrees {
        return Err(entry
            .now_agrees()
            .at(*span, format!("this makes it {reading}"))
            .at(field.about.origin.0, "so does the page"));
    }
    let needs = match (reading, field.length.0) {
        (Reading::Signed | Reading::Unsigned, 0 | 17..) => "1 to 16 bytes",
        (Reading::Bits, 0 | 9..) => "1 to 8 bytes",
        (Reading::Tod, ..=7 | 9..) => "8 bytes",
        (Reading::TodExtended, ..=15 | 17..) => "16 bytes",
        (Reading::Packed, 0 | 17..) => "1 to 16 bytes",
        (Reading::Zoned, 0 | 32..) => "1 to 31 bytes",
        (Reading::HexFloat, ..=1 | 9..=15 | 17..) => "2 to 8 bytes, or 16",
        _ => {
            (field.reading, field.retyped) = (reading, true);
            entry.note(&mut field.about, format!("Corrected to {reading}."));
            return Ok(());
        }
    };
    Err(entry
        .does_not_apply(*span, format!("this needs {needs}"))
        .at(field.about.origin.0, format!("the page has {on_page}")))
}

fn reserve(field: &mut Field, entry: &SymbolCorrection) -> Result<(), Diagnostic> {
    let Some(listed) = &entry.listed else { return Ok(()) };
    let Some(new) = &entry.reserved else {
        return Err(entry.does_not_apply(listed.span, "for a field, `listed` goes with `reserved`"));
    };
    let (on_page, mask) = (field.reserved.unwrap_or_default(), Mask(new.value));
    entry.hold_against(
        &field.about,
        &on_page,
        &Mask(listed.value.cast_unsigned()),
        Some(&mask),
        listed.span,
        Mask::to_string,
    )?;
    if field.length > Length(8) || !Mask::all(field.length).contains(mask) {
        return Err(entry.does_not_apply(new.span, format!("this is no mask for {}", field.length)));
    }
    field.reserved = (mask.0 != 0).then_some(mask);
    entry.note(
        &mut field.about,
        format!("The reserved bits are corrected from {on_page} to {mask}."),
    );
    Ok(())
}

impl Encoding {
    fn apply(&self, field: &mut Field) {
        if let Some(order) = &self.byte_order {
            field.byte_order = order.value;
        }
        if let Some(code_page) = &self.code_page {
            field.code_page = code_page.value;
        }
    }

    fn change(&self) -> Option<String> {
        let order = self.byte_order.iter().map(|order| order.value.to_string());
        let both: Vec<String> = order
            .chain(self.code_page.iter().map(|code_page| code_page.value.to_string()))
            .collect();
        (!both.is_empty()).then(|| format!("Corrected to {}.", both.join(" and ")))
    }
}
