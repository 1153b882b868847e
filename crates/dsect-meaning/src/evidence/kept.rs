//! Keeps the types that the bare values gave, whatever more the full evidence finds.

use dsect_ir::{Block, Kept, Reading, Role};

/// What generated code would be like after the first reading.
pub(super) struct Types {
    /// For each field.
    is_flag_type: Vec<bool>,
    /// For each equate: what it has that more meaning would take from it.
    at_stake: Vec<Option<Kept>>,
}

pub(super) fn clear(block: &mut Block) {
    block.fields.iter_mut().for_each(|field| field.keeps = None);
    block.equates.iter_mut().for_each(|equate| equate.keeps = None);
}

impl Types {
    pub(super) fn of(block: &Block) -> Self {
        let accesses = block.accesses();
        let mut at_stake = vec![None; block.equates.len()];
        for (equate, kept) in block.equates.iter().zip(&mut at_stake) {
            if equate.about.name.is_some() && !equate.role.has_accessor() {
                *kept = Some(Kept::Constant);
            } else if let Role::Mask { field, .. } = equate.role {
                let mut masks = accesses[field.0].bits.iter();
                let has_enum =
                    masks.any(|bits| bits.gives_enum() && bits.equate.label == equate.label);
                *kept = (!has_enum).then_some(Kept::Number);
            }
        }
        Self {
            is_flag_type: accesses.iter().map(|access| access.is_flag_type()).collect(),
            at_stake,
        }
    }

    pub(super) fn keep(self, block: &mut Block) {
        let now = Self::of(block);
        let has_codes: Vec<bool> =
            block.accesses().iter().map(|access| !access.codes.is_empty()).collect();
        for (index, field) in block.fields.iter_mut().enumerate() {
            // `type = "bits"` on a field that is listed as bits can only be asking for a flag type.
            let asks = field.retyped && field.listed_type.reading(field.length) == Reading::Bits;
            field.keeps = match (self.is_flag_type[index], now.is_flag_type[index]) {
                (false, true) if !asks => Some(Kept::Number),
                // The enum of its codes takes the type's name.
                (true, false) if !has_codes[index] => Some(Kept::FlagType),
                _ => None,
            };
        }
        for ((equate, was), is) in block.equates.iter_mut().zip(self.at_stake).zip(now.at_stake) {
            let is_mask = matches!(equate.role, Role::Mask { .. });
            equate.keeps = was.filter(|&kept| was != is && (kept == Kept::Constant || is_mask));
        }
    }
}
