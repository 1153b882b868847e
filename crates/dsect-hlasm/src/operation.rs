//! The operation codes that the assembler itself knows.

use std::sync::LazyLock;

use dsect_ir::Length;
use rustc_hash::FxHashMap;

/// The type of a SET symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetKind {
    Arithmetic,
    Binary,
    Character,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Macro,
    Mend,
    Mexit,
    Mnote,
    Aif,
    Ago,
    Actr,
    Set(SetKind),
    Local(SetKind),
    Global(SetKind),
    Copy,
    Opsyn,
    End,
    Dsect,
    /// A section of code or of common storage.
    Csect,
    Loctr,
    Ds,
    Dc,
    Equ,
    Org,
    Cnop,
    Ccw,
    Cxd,
    Ltorg,
    Extrn,
    /// It sets what follows apart in the listing.
    Eject,
    /// It has no effect on any layout.
    Inert,
    Unsupported,
    /// A machine instruction, a macro, or a variable.
    Other,
}

impl Operation {
    pub(crate) fn of(word: &str) -> Self {
        let mut upper = [0; 8];
        let Some(upper) = upper.get_mut(..word.len()) else { return Self::Other };
        upper.copy_from_slice(word.as_bytes());
        upper.make_ascii_uppercase();
        let kind = |letter: u8| match letter {
            b'A' => SetKind::Arithmetic,
            b'B' => SetKind::Binary,
            _ => SetKind::Character,
        };
        match &*upper {
            b"DS" => Self::Ds,
            b"DC" => Self::Dc,
            b"EQU" => Self::Equ,
            b"MACRO" => Self::Macro,
            b"MEND" => Self::Mend,
            b"MEXIT" => Self::Mexit,
            b"MNOTE" => Self::Mnote,
            b"AIF" | b"AIFB" => Self::Aif,
            b"AGO" | b"AGOB" => Self::Ago,
            b"ACTR" => Self::Actr,
            &[b'S', b'E', b'T', letter @ b'A'..=b'C'] => Self::Set(kind(letter)),
            &[b'L', b'C', b'L', letter @ b'A'..=b'C'] => Self::Local(kind(letter)),
            &[b'G', b'B', b'L', letter @ b'A'..=b'C'] => Self::Global(kind(letter)),
            b"COPY" => Self::Copy,
            b"OPSYN" => Self::Opsyn,
            b"END" => Self::End,
            b"DSECT" => Self::Dsect,
            b"CSECT" | b"RSECT" | b"START" | b"COM" => Self::Csect,
            b"LOCTR" => Self::Loctr,
            b"ORG" => Self::Org,
            b"CNOP" => Self::Cnop,
            b"CCW" | b"CCW0" | b"CCW1" => Self::Ccw,
            b"CXD" => Self::Cxd,
            b"LTORG" => Self::Ltorg,
            b"EXTRN" | b"WXTRN" => Self::Extrn,
            b"EJECT" | b"CEJECT" | b"TITLE" => Self::Eject,
            b"ANOP" | b"SPACE" | b"PRINT" | b"PUSH" | b"POP" | b"USING" | b"DROP" | b"ENTRY"
            | b"AMODE" | b"RMODE" | b"ALIAS" | b"XATTR" | b"ACONTROL" | b"ADATA" | b"AEJECT"
            | b"ASPACE" | b"EXITCTL" | b"ISEQ" | b"MHELP" | b"PUNCH" | b"DXD" => Self::Inert,
            b"AREAD" | b"AINSERT" | b"ICTL" | b"REPRO" | b"SETAF" | b"SETCF" | b"CATTR" => {
                Self::Unsupported
            }
            _ => Self::Other,
        }
    }

    /// Whether blanks inside parentheses belong to its operands.
    pub(crate) fn is_conditional(self) -> bool {
        matches!(self, Self::Aif | Self::Ago | Self::Actr | Self::Set(_))
    }

    /// Whether all that follows it is a remark.
    pub(crate) fn takes_no_operand(self) -> bool {
        matches!(
            self,
            Self::Dsect
                | Self::Csect
                | Self::Loctr
                | Self::Macro
                | Self::Mend
                | Self::Mexit
                | Self::Cxd
                | Self::Ltorg
                | Self::Inert
                | Self::Eject
                | Self::End
        )
    }
}

/// The length of the machine instruction with this mnemonic, in upper case.
pub(crate) fn instruction(mnemonic: &str) -> Option<Length> {
    static LENGTHS: LazyLock<FxHashMap<&str, Length>> = LazyLock::new(|| {
        let lists =
            include_str!("instructions.txt").split('[').filter_map(|list| list.split_once(']'));
        let lists = lists.filter_map(|(length, names)| Some((Length(length.parse().ok()?), names)));
        lists
            .flat_map(|(length, names)| names.split_whitespace().map(move |name| (name, length)))
            .collect()
    });
    LENGTHS.get(mnemonic).copied()
}
