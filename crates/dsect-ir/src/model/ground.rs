//! Why an equate is taken to mean what it does.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The evidence that decided an equate's role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs, reason = "`Display` explains each")]
pub enum Ground {
    Correction,
    Operand,
    Alias,
    SingleBit,
    OwnBits,
    MaskAndValues,
    Note,
    Counting,
    WholeField,
    Sum,
    Zero,
    NoField,
    OtherWidth,
    PlainNumber,
    TwoReadings,
}

/// What generated code keeps when all the evidence says more than the bare values do, so that no
/// program's types depend on how well dsect reads comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kept {
    /// The getter of a field with named bits, or of a mask with named values, gives a number.
    Number,
    /// A field with no named bits has a flag type.
    FlagType,
    /// An equate with accessors has its readable name as a constant too.
    Constant,
}

impl fmt::Display for Ground {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Correction => "a correction says so",
            Self::Operand => "worked out from places",
            Self::Alias => "another name for a flag",
            Self::SingleBit => "one bit, and no list of values has it",
            Self::OwnBits => "a run of bits that no other equate touches",
            Self::MaskAndValues => "a mask is listed with the values inside it",
            Self::Note => "a note gives the bits",
            Self::Counting => "its neighbours count through these bits",
            Self::WholeField => "the values are those of the whole field",
            Self::Sum => "it covers bits of other equates",
            Self::Zero => "a zero outside any list of values",
            Self::NoField => "nothing ties it to a field",
            Self::OtherWidth => "it is not as wide as the field",
            Self::PlainNumber => "a number outside any list of codes",
            Self::TwoReadings => "the evidence allows two readings",
        })
    }
}
