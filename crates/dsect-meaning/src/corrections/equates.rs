//! Corrections of what equates are worth, and of what they mean.

use dsect_ir::{
    Block, ByteOrder, Code, Diagnostic, Equate, FieldId, Ground, Mask, Origin, Role, Span, Value,
    unknown_label,
};

use super::entry::{self, Kind, Subject, SymbolCorrection};
use crate::evidence::{Was, work_out_block};

pub(super) fn correct_value(
    equate: &mut Equate,
    entry: &SymbolCorrection,
) -> Result<(), Diagnostic> {
    if let Some(span) =
        entry::span(&entry.of).or(entry::span(&entry.byte)).filter(|_| entry.kind.is_none())
    {
        return Err(entry.does_not_apply(span, "this key goes with `kind`"));
    }
    let is_choice = entry.kind.as_ref().is_some_and(|kind| kind.value == Kind::Choice);
    if let Some(span) = entry::span(&entry.mask).filter(|_| !is_choice) {
        return Err(entry.does_not_apply(span, "this key goes with `kind = \"choice\"`"));
    }
    let Some(listed) = &entry.listed else { return Ok(()) };
    let value = |number: i64, span| {
        let bits =
            u32::try_from(number).ok().or(i32::try_from(number).ok().map(i32::cast_unsigned));
        bits.map(Value).ok_or_else(|| entry.does_not_apply(span, "an equate has 32 bits"))
    };
    let corrected = entry.value.as_ref().map(|key| value(key.value, key.span)).transpose()?;
    entry.hold_against(
        &equate.about,
        &equate.value,
        &value(listed.value, listed.span)?,
        corrected.as_ref(),
        listed.span,
        Value::to_string,
    )?;
    if let Some((corrected, key)) =
        corrected.filter(|&new| new != equate.value).zip(entry.value.as_ref())
    {
        equate.corrected = Some(corrected);
        equate.about.origin = Origin(key.span);
        entry.note(&mut equate.about, format!("Corrected from {} to {corrected}.", equate.value));
    }
    Ok(())
}

/// Works out the block's meaning from the corrected values, and lets each `kind` overrule it.
pub(super) fn settle_meaning(
    block: &mut Block,
    is_source: bool,
    entries: &[(Subject, &SymbolCorrection)],
    faults: &mut Vec<Diagnostic>,
) {
    let of_equates = entries.iter().filter_map(|&(subject, entry)| match subject {
        Subject::Equate(index) => Some((index, entry)),
        _ => None,
    });
    let mut of_equates: Vec<(usize, &SymbolCorrection)> = of_equates.collect();
    // A value needs its mask to be known.
    of_equates.sort_by_key(|(_, entry)| {
        entry.kind.as_ref().is_some_and(|kind| kind.value == Kind::Value)
    });
    let had_accessor: Vec<bool> = block.equates.iter().map(|one| one.role.has_accessor()).collect();
    work_out_block(block, is_source, |block, was| {
        for &(index, entry) in &of_equates {
            promote_mask(block, index, entry, was);
            faults.extend(declare(block, index, entry).err());
            let equate = &mut block.equates[index];
            let is_lost =
                had_accessor[index] && equate.role == Role::Constant && was[index] == Was::Constant;
            if equate.declared {
                entry.note(&mut equate.about, format!("Declared a {}.", equate.role.noun()));
            } else if let Some(value) =
                entry.value.as_ref().filter(|_| is_lost && entry.kind.is_none())
            {
                let cause = format!(
                    "with {}, it would lose its accessors: check the value, or give its `kind`",
                    equate.effective()
                );
                faults.push(entry.does_not_apply(value.span, cause));
            }
        }
        yield_to_declared(block, faults);
        // What a correction has settled is in doubt no longer.
        let Block { doubts, equates, .. } = block;
        doubts.iter_mut().for_each(|doubt| {
            doubt
                .labels
                .retain(|label| !equates.iter().any(|one| one.declared && one.label == *label))
        });
        doubts.retain(|doubt| !doubt.labels.is_empty());
    });
}

/// To declare a value under a mask is to say that the mask is one.
fn promote_mask(block: &mut Block, index: usize, entry: &SymbolCorrection, was: &[Was]) {
    if entry.kind.as_ref().is_none_or(|kind| kind.value != Kind::Value) {
        return;
    }
    let follows = block.equates[index].follows;
    let is_mask = |&at: &usize| {
        let mask = &block.equates[at];
        match &entry.of {
            Some(of) => mask.label == of.value && Mask::from(mask.effective()).is_contiguous(),
            None => {
                at < index
                    && mask.follows == follows
                    && (matches!(was[at], Was::Mask(..)) || matches!(mask.role, Role::Mask { .. }))
            }
        }
    };
    let Some(at) = (0..block.equates.len()).rfind(is_mask) else { return };
    let (equate, mask) = (&block.equates[at], Mask::from(block.equates[at].effective()));
    let fits = |id: &FieldId| {
        block[*id].holds_one_word()
            && (block[*id].length.0 == 1 || matches!(was[at], Was::Mask(..)))
            && Mask::all(block[*id].length).contains(mask)
    };
    if let Some(field) = equate.follows.filter(fits).filter(|_| {
        !equate.declared && !mask.is_single() && !matches!(equate.role, Role::Mask { .. })
    }) {
        (block.equates[at].role, block.equates[at].ground) =
            (Role::Mask { field, mask }, Some(Ground::Correction));
    }
}

fn declare(block: &mut Block, index: usize, entry: &SymbolCorrection) -> Result<(), Diagnostic> {
    let Some(kind) = &entry.kind else { return Ok(()) };
    let role = role(block, index, entry, kind.value, kind.span)?;
    let equate = &mut block.equates[index];
    (equate.role, equate.ground, equate.declared) = (role, Some(Ground::Correction), true);
    Ok(())
}

fn role(
    block: &Block,
    index: usize,
    entry: &SymbolCorrection,
    kind: Kind,
    span: Span,
) -> Result<Role, Diagnostic> {
    let equate = &block.equates[index];
    let value = Mask::from(equate.effective());
    match kind {
        Kind::Constant => return Ok(Role::Constant),
        Kind::Value => return value_of_mask(block, index, entry, span),
        Kind::Flag | Kind::Mask | Kind::Choice | Kind::Code => {}
    }
    let id = host(block, equate, entry, span)?;
    let field = &block[id];
    let bytes_right = match (&entry.byte, field.byte_order) {
        (None, _) => 0,
        (Some(byte), _) if byte.value >= field.length.0 || value.0 > 0xFF => {
            return Err(entry.does_not_apply(
                byte.span,
                format!(
                    "{value} is not one byte of the {} of {}",
                    field.length,
                    field.listed_label()
                ),
            ));
        }
        (Some(byte), ByteOrder::Big) => field.length.0 - 1 - byte.value,
        (Some(byte), ByteOrder::Little) => byte.value,
    };
    let code =
        field.code_for(equate.effective()).filter(|_| kind == Kind::Code && entry.byte.is_none());
    let mask = code.unwrap_or(Mask(value.0 << (8 * bytes_right)));
    match kind {
        _ if !Mask::all(field.length).contains(mask) => Err(Diagnostic::new(
            Code::BitDoesNotFit,
            format!("{} does not fit {}", equate.label, field.listed_label()),
        )
        .at(span, format!("the value is {mask}"))
        .at(field.about.origin.0, format!("the field has {}", field.length))
        .help("name the right field with `of`")),
        Kind::Flag if mask.is_single() => Ok(Role::Flag { field: id, mask }),
        Kind::Flag => Err(entry.does_not_apply(span, format!("{value} is not one bit"))),
        Kind::Mask if mask.is_contiguous() => Ok(Role::Mask { field: id, mask }),
        Kind::Mask => Err(entry.does_not_apply(span, format!("{value} is not one run of bits"))),
        Kind::Choice => choice(block, id, mask, bytes_right, entry, span),
        _ => Ok(Role::Code { field: id, value: mask.0 }),
    }
}

fn choice(
    block: &Block,
    field: FieldId,
    bits: Mask,
    bytes_right: u32,
    entry: &SymbolCorrection,
    span: Span,
) -> Result<Role, Diagnostic> {
    let key = entry
        .mask
        .as_ref()
        .ok_or_else(|| entry.does_not_apply(span, "give the bits of its sub-field as `mask`"))?;
    let mask = Mask(key.value << (8 * bytes_right));
    let cause = match mask {
        _ if !mask.is_contiguous() => format!("{mask} is not one run of bits"),
        _ if !Mask::all(block[field].length).contains(mask) => {
            format!("the field has {}", block[field].length)
        }
        _ if !mask.contains(bits) => format!("the value {bits} lies outside it"),
        _ => return Ok(Role::Choice { field, mask, value: mask.extract(bits.0) }),
    };
    Err(entry.does_not_apply(key.span, cause))
}

fn host(
    block: &Block,
    equate: &Equate,
    entry: &SymbolCorrection,
    span: Span,
) -> Result<FieldId, Diagnostic> {
    let id = match &entry.of {
        Some(of) => {
            let labels = || block.fields.iter().filter_map(|field| field.label.as_ref());
            block
                .field_named(&of.value)
                .ok_or_else(|| unknown_label(&of.value, of.span, labels()))?
        }
        None => equate.follows.ok_or_else(|| {
            entry.does_not_apply(span, "no field is above it: name one with `of`")
        })?,
    };
    let cause = || {
        format!(
            "{} is not one value of up to 8 bytes: name another field with `of`",
            block[id].listed_label()
        )
    };
    if block[id].holds_one_word() { Ok(id) } else { Err(entry.does_not_apply(span, cause())) }
}

fn value_of_mask(
    block: &Block,
    index: usize,
    entry: &SymbolCorrection,
    span: Span,
) -> Result<Role, Diagnostic> {
    let equate = &block.equates[index];
    let is_mask = |mask: &&Equate| matches!(mask.role, Role::Mask { .. });
    let mask = match &entry.of {
        Some(of) => block.equates.iter().filter(is_mask).find(|mask| mask.label == of.value),
        None => block.equates[..index]
            .iter()
            .filter(is_mask)
            .rfind(|mask| mask.follows == equate.follows),
    };
    let mask = mask.filter(|mask| mask.label != equate.label);
    let mask =
        mask.ok_or_else(|| entry.does_not_apply(span, "a value needs a mask: name one with `of`"))?;
    let (of, bits, value) =
        (mask.label.clone(), Mask::from(mask.effective()), Mask::from(equate.effective()));
    Ok(if bits.contains(value) {
        Role::Value { of, value: bits.extract(value.0) }
    } else {
        Role::Stray { of }
    })
}

/// What was only inferred becomes a constant where it contradicts what was declared.
fn yield_to_declared(block: &mut Block, faults: &mut Vec<Diagnostic>) {
    let contradicts = |role: &Role, declared: &Role| match (role, declared) {
        (Role::Code { field, .. }, other) | (other, Role::Code { field, .. }) => {
            other.bits().is_some_and(|(host, _)| host == *field)
        }
        _ => false,
    };
    let declared: Vec<Equate> =
        block.equates.iter().filter(|equate| equate.declared).cloned().collect();
    for equate in &mut block.equates {
        let is_under = |mask: &Equate| match (&equate.role, &mask.role) {
            (
                Role::Flag { field, mask: bit },
                Role::Mask { field: host, mask } | Role::Choice { field: host, mask, .. },
            )
            | (Role::Choice { field, mask: bit, .. }, Role::Flag { field: host, mask }) => {
                field == host && mask.overlaps(*bit)
            }
            (
                Role::Choice { field, mask: own, .. },
                Role::Mask { field: host, mask } | Role::Choice { field: host, mask, .. },
            ) => field == host && mask != own && mask.overlaps(*own),
            (Role::Value { of, .. } | Role::Stray { of }, role) => {
                *of == mask.label && !matches!(role, Role::Mask { .. })
            }
            _ => false,
        };
        let rival = declared.iter().find(|other| contradicts(&equate.role, &other.role));
        if !equate.declared && (rival.is_some() || declared.iter().any(is_under)) {
            (equate.role, equate.ground) = (Role::Constant, Some(Ground::TwoReadings));
        } else if let Some(rival) = rival.filter(|_| matches!(equate.role, Role::Code { .. })) {
            faults.push(
                Diagnostic::new(
                    Code::DoesNotApply,
                    format!(
                        "{} and {} give one field both codes and bits",
                        equate.label, rival.label
                    ),
                )
                .at(equate.about.origin.0, "declared a code")
                .at(rival.about.origin.0, format!("declared a {}", rival.role.noun()))
                .help("make the codes values under a mask, or constants"),
            );
        }
    }
}
