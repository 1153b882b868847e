//! Named bit and equate rows, and their roles.

use serde::{Deserialize, Serialize};

use crate::{About, FieldId, Ground, Kept, Label, Length, Mask, Value};

/// A named bit or equate row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Equate {
    /// Its label.
    pub label: Label,
    /// The value that the page gives it, which constants keep.
    pub value: Value,
    /// The value that a correction gives it, which accessors use.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub corrected: Option<Value>,
    /// The field row before it.
    pub follows: Option<FieldId>,
    /// The operand as listed. Monitor records have none.
    pub operand: String,
    /// What kind of expression the operand is.
    pub form: Form,
    /// Its length attribute, where the operand gives it one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<Length>,
    /// Whether that may be a mask for the byte that it names, as in `EQU FIELD,X'80'`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub mask_in_length: bool,
    /// Whether the source sets it apart from the field before it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub apart: bool,
    /// What it means.
    pub role: Role,
    /// Why it is taken to mean that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ground: Option<Ground>,
    /// What it keeps from the reading of its bare value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub keeps: Option<Kept>,
    /// Whether a correction, rather than the page, decided the role.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub declared: bool,
    /// Its comment and names.
    #[serde(flatten)]
    pub about: About,
}

/// What kind of expression an operand is: the page's best evidence of an equate's meaning.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// `B'..'`, written with this many bytes, or a picture with no operand.
    Binary(Length),
    /// `X'..'`, written with this many bytes.
    Hex(Length),
    /// A decimal number.
    Decimal,
    /// `C'..'`.
    Character,
    /// Another equate of the page, alone.
    Alias(Label),
    /// A place in this DSECT.
    Address(Label),
    /// A number worked out from places, such as `*-BLOCK`.
    Distance,
    /// Anything else.
    Other,
}

/// What an equate means.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// One bit of a field.
    Flag {
        /// The field.
        field: FieldId,
        /// The bit.
        mask: Mask,
    },
    /// A run of bits of a field that holds a number.
    Mask {
        /// The field.
        field: FieldId,
        /// The bits.
        mask: Mask,
    },
    /// A value of the bits under a mask.
    Value {
        /// The mask.
        of: Label,
        /// The value, shifted down.
        value: u64,
    },
    /// A value of a sub-field whose mask has no label.
    Choice {
        /// The field.
        field: FieldId,
        /// The bits of the sub-field.
        mask: Mask,
        /// The value, shifted down.
        value: u64,
    },
    /// Listed among the values of a mask, with bits outside it. It stays a plain constant.
    Stray {
        /// The mask.
        of: Label,
    },
    /// A value of a whole field.
    Code {
        /// The field.
        field: FieldId,
        /// The field's bits, read as an unsigned integer.
        value: u64,
    },
    /// A size or a distance.
    Size,
    /// Another name for a place.
    Place,
    /// A number of unknown meaning.
    Constant,
}

impl Equate {
    /// A row as it is listed, before its meaning is worked out.
    pub fn listed(label: Label, value: Value, form: Form, follows: Option<FieldId>) -> Self {
        Self {
            label,
            value,
            corrected: None,
            follows,
            operand: String::new(),
            form,
            length: None,
            mask_in_length: false,
            apart: false,
            role: Role::Constant,
            ground: None,
            keeps: None,
            declared: false,
            about: About::default(),
        }
    }

    /// The value that accessors use.
    pub fn effective(&self) -> Value {
        let mask = self.length.filter(|_| self.mask_in_length && self.role != Role::Place);
        self.corrected.or(mask.map(|mask| Value(mask.0))).unwrap_or(self.value)
    }
}

impl Role {
    /// The role in a word or a few.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Flag { .. } => "flag",
            Self::Mask { .. } => "mask",
            Self::Value { .. } => "value",
            Self::Choice { .. } => "choice",
            Self::Code { .. } => "code",
            Self::Size => "size",
            Self::Place => "place",
            Self::Stray { .. } | Self::Constant => "constant",
        }
    }

    /// Whether generated code has more for it than a constant.
    pub fn has_accessor(&self) -> bool {
        matches!(
            self,
            Self::Flag { .. }
                | Self::Mask { .. }
                | Self::Value { .. }
                | Self::Choice { .. }
                | Self::Code { .. }
        )
    }

    /// The field of a flag, a mask, a choice or a code.
    pub fn field(&self) -> Option<FieldId> {
        match *self {
            Self::Flag { field, .. }
            | Self::Mask { field, .. }
            | Self::Choice { field, .. }
            | Self::Code { field, .. } => Some(field),
            _ => None,
        }
    }

    /// The field and the bits of a flag, a mask or a choice.
    pub fn bits(&self) -> Option<(FieldId, Mask)> {
        match *self {
            Self::Flag { field, mask }
            | Self::Mask { field, mask }
            | Self::Choice { field, mask, .. } => Some((field, mask)),
            _ => None,
        }
    }
}
