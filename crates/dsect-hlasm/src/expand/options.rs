//! The assembler's options, and the system variables that are the same in every macro.
//!
//! An option that can change a layout is obeyed or refused. One that is not known is refused.

use dsect_ir::{Code, Label};

use super::variables::Item;
use crate::syntax::{operands, parenthesized, symbol, undouble};
use crate::trail::Fault;

/// The options that concern only listings, messages and object code, and their short forms.
const HARMLESS: &[&str] = &[
    "ADATA",
    "AFPR",
    "ASA",
    "BATCH",
    "CU",
    "DECK",
    "DISK",
    "DX",
    "DXREF",
    "ERASE",
    "ESD",
    "EX",
    "EXIT",
    "FAIL",
    "FLAG",
    "FOLD",
    "ILMA",
    "INFO",
    "LANG",
    "LANGUAGE",
    "LC",
    "LIBMAC",
    "LINECOUNT",
    "LIST",
    "LMAC",
    "MX",
    "MXREF",
    "OBJ",
    "OBJECT",
    "PC",
    "PCONTROL",
    "PESTOP",
    "PRINT",
    "RA2",
    "RLD",
    "RX",
    "RXREF",
    "SECTALGN",
    "SEG",
    "SIZE",
    "SUP",
    "SUPRWARN",
    "SZ",
    "TC",
    "TERM",
    "TEST",
    "THR",
    "THREAD",
    "TR",
    "TRANSLATE",
    "TYPECHECK",
    "US",
    "USING",
    "WORKFILE",
    "XREF",
];

/// Those that tell the time or the place have fixed values, so that output depends on input alone.
const FIXED: [(&str, &str); 7] = [
    ("DATE", "01/01/00"),
    ("DATC", "20000101"),
    ("TIME", "00.00"),
    ("CLOCK", "2000-01-01 00:00:00.000000"),
    ("ASM", "HIGH LEVEL ASSEMBLER"),
    ("VER", "1.6.0"),
    ("TEM_ID", "DSECT"),
];

/// What `*PROCESS` and ACONTROL have set.
#[derive(Clone, Default)]
pub(super) struct Options {
    /// NOALIGN
    pub(super) is_unaligned: bool,
    /// COMPAT(SYSLIST), COMPAT(MACROCASE) and COMPAT(LITTYPE)
    pub(super) hides_sublists: bool,
    pub(super) folds_operands: bool,
    pub(super) hides_literals: bool,
    /// OPTABLE or MACHINE, under which a newer instruction's name may be a macro's.
    pub(super) table: Option<String>,
    parameter: String,
    is_reentrant: bool,
    is_double_byte: bool,
    is_extended_object: bool,
}

#[derive(Default)]
pub(super) struct Environment {
    pub(super) options: Options,
    /// What PUSH has saved.
    pub(super) saved: Vec<Options>,
    /// The highest severity of an MNOTE: in the macro that was last called, and in all.
    pub(super) severities: [i32; 2],
}

impl Options {
    /// Takes in a list of options.
    pub(super) fn set(&mut self, list: &str) -> Result<(), Fault> {
        for option in operands(list) {
            let refusal = || {
                Fault::new(
                    Code::Unsupported,
                    format!("the option {option} may change a layout, and is not supported"),
                )
            };
            let (rest, name) = symbol(option).map_err(|_| refusal())?;
            let (upper, inside) =
                (name.to_upper(), parenthesized(rest).map_or("", |(_, inside)| inside));
            let (is_on, name) =
                upper.strip_prefix("NO").map_or((true, upper.as_str()), |name| (false, name));
            match name {
                "OVERRIDE" if !inside.to_ascii_uppercase().contains("OVERRIDE") => {
                    self.set(inside)?
                }
                "ALIGN" => self.is_unaligned = !is_on,
                "COMPAT" | "CPAT" if !is_on => {
                    (self.hides_sublists, self.folds_operands, self.hides_literals) =
                        (false, false, false)
                }
                "COMPAT" | "CPAT" => self.set_compatibility(inside).ok_or_else(refusal)?,
                "OPTABLE" | "OP" | "MACHINE" | "MAC" => {
                    self.table = operands(inside).first().map(|table| table.to_ascii_uppercase())
                }
                "SYSPARM" => self.parameter = undouble(inside.trim_matches('\'')),
                "RENT" => self.is_reentrant = is_on,
                "DBCS" => self.is_double_byte = is_on,
                "GOFF" | "XOBJECT" => self.is_extended_object = is_on,
                "PROFILE" | "PROF" if !is_on => {}
                "CODEPAGE" | "CP" => {}
                _ if HARMLESS.contains(&name) => {}
                _ => return Err(refusal()),
            }
        }
        Ok(())
    }

    fn set_compatibility(&mut self, list: &str) -> Option<()> {
        for word in list.to_ascii_uppercase().split(',') {
            match word.strip_prefix("NO").map_or((true, word), |name| (false, name)) {
                (is_on, "SYSLIST" | "SYSL") => self.hides_sublists = is_on,
                (is_on, "MACROCASE" | "MC") => self.folds_operands = is_on,
                (is_on, "LITTYPE" | "LIT") => self.hides_literals = is_on,
                (_, "CASE") | (false, "TRANSDT" | "TRS") => {}
                _ => return None,
            }
        }
        Some(())
    }
}

impl Environment {
    pub(super) fn variable(&self, name: &Label) -> Option<Item> {
        let (upper, options) = (name.to_upper(), &self.options);
        Some(Item::Text(match upper.strip_prefix("SYS")? {
            "OPT_DBCS" => return Some(Item::Truth(options.is_double_byte)),
            "OPT_RENT" => return Some(Item::Truth(options.is_reentrant)),
            "OPT_XOBJECT" => return Some(Item::Truth(options.is_extended_object)),
            "OPT_OPTABLE" => options.table.as_deref().unwrap_or("UNI").to_owned(),
            "PARM" => options.parameter.clone(),
            "M_SEV" => format!("{:03}", self.severities[0]),
            "M_HSEV" => format!("{:03}", self.severities[1]),
            "SEQF" | "JOB" | "STEP" | "IN_DSN" | "IN_MEMBER" | "IN_VOLUME" | "LIB_DSN"
            | "LIB_MEMBER" | "LIB_VOLUME" => String::new(),
            other => FIXED.iter().find(|(name, _)| *name == other)?.1.to_owned(),
        }))
    }
}
