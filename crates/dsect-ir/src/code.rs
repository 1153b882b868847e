//! The stable codes of diagnostics. `docs/diagnostics.md` explains each one.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Whether a diagnostic stops generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Nothing is generated.
    Error,
    /// Output is generated, and deserves a look.
    Warning,
}

macro_rules! codes {
    ($($name:ident = $id:literal,)*) => {
        /// A kind of diagnostic. A code is never reused for another kind.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(try_from = "String", into = "&'static str")]
        pub enum Code {
            $(#[doc = $id] $name,)*
        }

        impl Code {
            /// Every code, in order.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// The code as diagnostics print it.
            pub fn id(self) -> &'static str {
                match self {
                    $(Self::$name => $id,)*
                }
            }
        }
    };
}

codes! {
    NotAListing = "E0001",
    TableLost = "E0002",
    CutOff = "E0003",
    DamagedRow = "E0004",
    DamagedDiagram = "E0005",
    DamagedCrossReference = "E0006",
    SeveralPages = "E0007",
    OffsetsDiffer = "E0101",
    OperandDiffers = "E0102",
    NotInCrossReference = "E0103",
    NotInTable = "E0104",
    CrossReferenceDiffers = "E0105",
    DiagramDiffers = "E0106",
    SizeDiffers = "E0107",
    HeadingDiffers = "E0108",
    DuplicateLabel = "E0201",
    BitDoesNotFit = "E0202",
    TooLarge = "E0203",
    NameCollision = "E0204",
    DuplicatePage = "E0205",
    HeadersDiffer = "E0206",
    TooDeep = "E0207",
    InvalidFile = "E0301",
    UnknownLabel = "E0302",
    PageNowAgrees = "E0303",
    PageChanged = "E0304",
    DoesNotApply = "E0305",
    InvalidStatement = "E0401",
    MemberNotFound = "E0402",
    Unsupported = "E0403",
    Unresolved = "E0404",
    LimitReached = "E0405",
    MacroRefuses = "E0406",
    NothingMapped = "E0407",
    MemberLost = "E0408",
    ViewMissing = "W0101",
    NotChecked = "W0102",
    DoubtfulRow = "W0103",
    ValueCutShort = "W0104",
    SharedBit = "W0201",
    ReservedBit = "W0202",
    OutsideMask = "W0203",
    Gap = "W0204",
    Padding = "W0205",
    Straddle = "W0206",
    WideBit = "W0207",
    PastStatedLength = "W0208",
    WideCode = "W0209",
    ShortBlock = "W0210",
    OrphanCorrections = "W0301",
    SkippedFile = "W0302",
    TargetNotLoaded = "W0303",
    TooManyFeatures = "W0304",
    HeadersClash = "W0305",
    LongComment = "W0401",
    PassedOver = "W0402",
    LeftOut = "W0403",
    MacroWarns = "W0404",
    MemberFails = "W0405",
    OtherCodePage = "W0406",
    UnsetGlobal = "W0407",
}

impl Code {
    /// Whether diagnostics of this kind stop generation.
    pub fn severity(self) -> Severity {
        if self.id().starts_with('E') { Severity::Error } else { Severity::Warning }
    }
}

impl TryFrom<String> for Code {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let known = Self::ALL.iter().find(|code| code.id() == text);
        known
            .copied()
            .ok_or_else(|| format!("{text:?} is not a diagnostic code, such as \"W0201\""))
    }
}

impl From<Code> for &'static str {
    fn from(code: Code) -> Self {
        code.id()
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.id())
    }
}
