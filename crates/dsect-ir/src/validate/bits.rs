//! Rules about the flags, masks and values under a field.

use crate::{
    Access, Bits, Block, Code, Diagnostic, Equate, Field, Form, Kept, ListedType, Mask, Role,
};

pub(super) fn check(block: &Block, found: &mut Vec<Diagnostic>) {
    for Access { field, bits, .. } in block.accesses() {
        shared_bits(field, &bits, found);
        found.extend(bits.iter().filter_map(|bits| in_reserved(field, bits)));
    }
    for run in block.equates.chunk_by(|one, next| one.follows == next.follows) {
        if let Some(id) = run[0].follows {
            found
                .extend((0..run.len()).filter_map(|index| too_wide(block, &block[id], run, index)));
            found.extend(big_codes(&block[id], run));
        }
    }
    found.extend(block.equates.iter().filter_map(|equate| outside_mask(block, equate)));
}

fn shared_bits(field: &Field, bits: &[Bits<'_>], found: &mut Vec<Diagnostic>) {
    // `B EQU A` shares its bit on purpose.
    let mut flags: Vec<&Bits<'_>> = bits
        .iter()
        .filter(|bits| bits.is_flag() && !matches!(bits.equate.form, Form::Alias(_)))
        .collect();
    flags.sort_by_key(|flag| std::cmp::Reverse(flag.mask));
    for same in flags.chunk_by(|one, next| one.mask == next.mask) {
        let [first, second, ..] = same else { continue };
        let labels = || same.iter().map(|flag| &flag.equate.label);
        let message = format!(
            "{} flags of {} are on the one bit {}: {}",
            same.len(),
            field.listed_label(),
            first.mask,
            labels().map(|label| label.as_str()).collect::<Vec<_>>().join(", "),
        );
        found.push(
            Diagnostic::new(Code::SharedBit, message)
                .at(second.equate.about.origin.0, format!("{} again", first.mask))
                .at(first.equate.about.origin.0, "first named here")
                .about(field.label.iter().chain(labels()))
                .help("correct each `value`, or accept the warning if these are names for one bit"),
        );
    }
}

fn in_reserved(field: &Field, bits: &Bits<'_>) -> Option<Diagnostic> {
    let reserved = field.reserved.filter(|reserved| reserved.overlaps(bits.mask))?;
    let Equate { label, about, .. } = bits.equate;
    let message = format!("{label} names a reserved bit of {}", field.listed_label());
    Some(
        Diagnostic::new(Code::ReservedBit, message)
            .at(about.origin.0, format!("names {}", bits.mask))
            .at(field.about.origin.0, format!("this field reserves {reserved}"))
            .about([label].into_iter().chain(&field.label))
            .help("correct the bit's `value` or the field's `reserved` mask"),
    )
}

fn outside_mask(block: &Block, equate: &Equate) -> Option<Diagnostic> {
    let Role::Stray { of } = &equate.role else { return None };
    let mask = block.equates.iter().find(|mask| mask.label == *of)?;
    let label = &equate.label;
    Some(
        Diagnostic::new(Code::OutsideMask, format!("the value {label} lies outside its mask {of}"))
            .at(equate.about.origin.0, format!("the value is {}", equate.effective()))
            .at(mask.about.origin.0, format!("the mask is {}", mask.effective()))
            .about([label])
            .help("it stays a plain constant; correct its `value`, or give its `kind`"),
    )
}

/// The numbers that stand among the codes of a field, under like labels, and that it cannot hold.
fn big_codes(field: &Field, run: &[Equate]) -> impl Iterator<Item = Diagnostic> {
    let is_code =
        |one: &&Equate| matches!(one.role, Role::Code { field, .. } if Some(field) == one.follows);
    let is_big = move |pair: &&[Equate]| {
        let one = &pair[1];
        let is_kin =
            one.label.as_str().get(..3).is_some_and(|start| pair[0].label.starts_with(start));
        is_code(&&pair[0])
            && is_kin
            && one.role == Role::Constant
            && !one.declared
            && !one.apart
            && one.about.heading.is_empty()
            && matches!(one.form, Form::Decimal | Form::Hex(_))
            && field.code_for(one.effective()).is_none()
    };
    run.windows(2).filter(is_big).map(move |pair| {
        let label = &pair[1].label;
        Diagnostic::new(Code::WideCode, format!("the code {label} does not fit {}", field.listed_label()))
            .at(pair[1].about.origin.0, format!("the value is {}", pair[1].effective()))
            .at(field.about.origin.0, format!("the field has {}", field.length))
            .about([label])
            .help("it stays a plain constant; correct its `value`, or give `kind = \"constant\"` if it is no code of this field")
    })
}

/// A bit that lies beyond the field that it is listed under.
fn too_wide(block: &Block, field: &Field, run: &[Equate], index: usize) -> Option<Diagnostic> {
    let equate = &run[index];
    let value = Mask::from(equate.effective());
    let fits = |field: &Field| Mask::all(field.extent().length()).contains(value);
    if equate.declared || equate.role.has_accessor() || field.storage().is_empty() || fits(field) {
        return None;
    }
    let is_bit = match equate.form {
        Form::Binary(_) => true,
        Form::Hex(_) => value.is_single() && field.listed_type == ListedType::Bitstring,
        _ => false,
    };
    let ends_bits = |earlier: &Equate| matches!(earlier.role, Role::Size | Role::Place);
    // A mask for a whole word is often listed after the last of the word's bytes.
    let is_wider_host = |wider: &Field| {
        wider.length.0 <= 8 && wider.extent().contains(field.extent()) && fits(wider)
    };
    if !is_bit || run[..index].iter().any(ends_bits) || block.fields.iter().any(is_wider_host) {
        return None;
    }
    // After the last bit of a field, a hex number may be a constant of the whole block.
    let is_certain = matches!(equate.form, Form::Binary(_))
        || equate.corrected.is_some()
        || index == 0
        || run[index..]
            .iter()
            .any(|later| later.role.bits().is_some() && field.keeps != Some(Kept::Number));
    let code = if is_certain { Code::BitDoesNotFit } else { Code::WideBit };
    let label = &equate.label;
    Some(
        Diagnostic::new(code, format!("the bit {label} does not fit {}", field.listed_label()))
            .at(equate.about.origin.0, format!("the value is {value}"))
            .at(field.about.origin.0, format!("the field has {}", field.length))
            .about([label])
            .help(
                "correct its `value`, or give `kind = \"constant\"` if it is no bit of this field",
            ),
    )
}
