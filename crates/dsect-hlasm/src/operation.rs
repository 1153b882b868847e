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
pub(crate) enum CodeKind {
    Control,
    ReadOnly,
    Common,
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
    /// A section of code or of common storage, with what `&SYSSTYP` calls it.
    Csect(CodeKind),
    Loctr,
    Ds,
    Dc,
    Equ,
    Org,
    Cnop,
    Ccw,
    Cxd,
    Ltorg,
    /// EXTRN or WXTRN, with the type attribute that it gives.
    Extrn(u8),
    Dxd,
    /// ACONTROL, or `*PROCESS`.
    Options,
    Push,
    Pop,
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
            b"CSECT" | b"START" => Self::Csect(CodeKind::Control),
            b"RSECT" => Self::Csect(CodeKind::ReadOnly),
            b"COM" => Self::Csect(CodeKind::Common),
            b"LOCTR" => Self::Loctr,
            b"ORG" => Self::Org,
            b"CNOP" => Self::Cnop,
            b"CCW" | b"CCW0" | b"CCW1" => Self::Ccw,
            b"CXD" => Self::Cxd,
            b"LTORG" => Self::Ltorg,
            b"EXTRN" => Self::Extrn(b'T'),
            b"WXTRN" => Self::Extrn(b'$'),
            b"DXD" => Self::Dxd,
            b"ACONTROL" => Self::Options,
            b"PUSH" => Self::Push,
            b"POP" => Self::Pop,
            b"EJECT" | b"CEJECT" | b"TITLE" => Self::Eject,
            b"ANOP" | b"SPACE" | b"PRINT" | b"USING" | b"DROP" | b"ENTRY" | b"AMODE" | b"RMODE"
            | b"ALIAS" | b"XATTR" | b"ADATA" | b"AEJECT" | b"ASPACE" | b"EXITCTL" | b"ISEQ"
            | b"MHELP" | b"PUNCH" => Self::Inert,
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

    /// Whether it only concerns the listing or the options.
    pub(crate) fn is_preamble(self) -> bool {
        matches!(self, Self::Inert | Self::Eject | Self::Options | Self::Push | Self::Pop)
    }

    /// Whether all that follows it is a remark.
    pub(crate) fn takes_no_operand(self) -> bool {
        matches!(
            self,
            Self::Dsect
                | Self::Csect(_)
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

/// Whether an instruction's mnemonic, in upper case, has a condition mask spelled into it.
pub(crate) fn is_extended(mnemonic: &str) -> bool {
    const CONDITIONS: [&str; 18] = [
        "E", "H", "L", "M", "O", "P", "Z", "NE", "NH", "NL", "NM", "NO", "NP", "NZ", "HE", "LE",
        "LH", "NLH",
    ];
    const STEMS: [(&str, &str); 7] =
        [("B", ""), ("B", "R"), ("J", ""), ("JL", ""), ("BR", ""), ("BR", "L"), ("BI", "")];
    const PLAIN: [&str; 12] =
        ["B", "BR", "BI", "J", "JLU", "BRU", "BRUL", "NOP", "NOPR", "JNOP", "JLNOP", "JG"];
    let is_condition = |text: &str| CONDITIONS.contains(&text) || matches!(text, "NHE" | "NLE");
    // CRJE and LOCGRNZ are a whole mnemonic and a condition.
    let is_compound = |(stem, condition): (&str, &str)| {
        is_condition(condition)
            && instruction(stem).is_some()
            && (stem.contains("OC")
                || stem.starts_with("SEL")
                || (stem.starts_with('C')
                    && stem.ends_with(['J', 'B', 'T'])
                    && !stem.ends_with("DB")
                    && !stem.ends_with("EB")))
    };
    PLAIN.contains(&mnemonic)
        || STEMS.iter().any(|(start, end)| {
            mnemonic
                .strip_prefix(start)
                .and_then(|rest| rest.strip_suffix(end))
                .is_some_and(is_condition)
        })
        || (3..mnemonic.len()).filter_map(|at| mnemonic.split_at_checked(at)).any(is_compound)
}
