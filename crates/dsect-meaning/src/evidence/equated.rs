//! The equates that are fields in all but form, as `EQU FIELD+1,1` is.

use dsect_ir::{Block, Equate, Extent, Field, Form, ListedType, Offset, Reading, Role};

pub(super) fn of(block: &Block) -> Vec<Field> {
    block.equates.iter().filter_map(|equate| field(block, equate)).collect()
}

fn field(block: &Block, equate: &Equate) -> Option<Field> {
    let is_own = equate.role == Role::Place
        && matches!(&equate.form, Form::Address(dsect) if *dsect == block.label);
    // Without a second operand, the length is only that of the first symbol.
    let mut operands = equate.operand.split(',').skip(1);
    let length = equate.length.filter(|length| is_own && !equate.mask_in_length && length.0 > 0)?;
    operands.next().filter(|length| !length.is_empty())?;
    let extent = Some(Offset(equate.effective().0))
        .filter(|start| start.0.checked_add(length.0).is_some_and(|end| end <= block.size.0))
        .map(|start| Extent::new(start, length))?;
    let host = block.fields.iter().rfind(|field| field.storage().contains(extent));
    let letter = operands
        .next()
        .and_then(|given| given.strip_prefix(['C', 'c'])?.strip_prefix('\'')?.strip_suffix('\''));
    let listed_type = match letter {
        Some("F" | "H" | "G") => ListedType::Signed,
        Some("A" | "Y" | "V" | "R") => ListedType::Address,
        Some("P") => ListedType::PackedDecimal,
        Some("Z") => ListedType::ZonedDecimal,
        Some("C") => ListedType::Character,
        None if host.is_some_and(|host| host.reading == Reading::Text) => ListedType::Character,
        _ => ListedType::Bitstring,
    };
    let mut field = Field::listed(Some(equate.label.clone()), extent.start, listed_type, length);
    if let Some(host) = host {
        (field.byte_order, field.code_page) = (host.byte_order, host.code_page);
        // Another name for a field, or for one of its elements, is read as that is.
        if letter.is_none()
            && host.length == length
            && (extent.start - host.offset).0.is_multiple_of(length.0)
        {
            (field.listed_type, field.reading) = (host.listed_type.clone(), host.reading);
            (field.measure, field.listed_measure) = (host.measure.clone(), host.listed_measure);
        }
    }
    Some(Field { about: equate.about.clone(), ..field })
}
