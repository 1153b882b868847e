//! Files that are no page and no source: what each is, and what to do with it.

use std::fmt;

use dsect_ir::{Code, Diagnostic, Span};

use crate::deck;

/// So many lines tell what kind a text is.
const SAMPLE: usize = 200;

/// A kind of file that dsect refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`Display` names each")]
pub enum Foreign {
    Pdf,
    Rtf,
    Word,
    OpenDocument,
    WebArchive,
    Compressed,
    Xmit,
    Vmarc,
    Packed,
    CmsLibrary,
    Unloaded,
    Object,
    Binary,
    Deck,
    Job,
    AssemblerListing,
    IspfScreen,
    XeditScreen,
    Cobol,
    PlI,
    C,
    Rexx,
}

impl Foreign {
    /// The kind of a file that starts with `bytes`, where they leave no doubt.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let has = |wanted: &str| memchr::memmem::find(bytes, wanted.as_bytes()).is_some();
        Some(match bytes {
            [b'%', b'P', b'D', b'F', ..] => Self::Pdf,
            [b'{', b'\\', b'r', b't', b'f', ..] => Self::Rtf,
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Self::Word,
            [b'P', b'K', 3, 4, ..] if has("word/") => Self::Word,
            [b'P', b'K', 3, 4, ..] if has("opendocument.text") => Self::OpenDocument,
            [b'b', b'p', b'l', b'i', b's', b't', b'0', b'0', ..] => Self::WebArchive,
            [b'P', b'K', 3, 4, ..] | [0x1F, 0x8B, 8, ..] => Self::Compressed,
            // INMR01, :CFF, LIBPDS or DMSLIB, and X'02' ESD, in EBCDIC.
            [_, _, 0xC9, 0xD5, 0xD4, 0xD9, 0xF0, 0xF1, ..] => Self::Xmit,
            [0x7A, 0xC3, 0xC6, 0xC6, 0x40, 0x40, 0x40, 0x40, ..] => Self::Vmarc,
            [0xD3, 0xC9, 0xC2, 0xD7, 0xC4, 0xE2, 0, ..]
            | [0xC4, 0xD4, 0xE2, 0xD3, 0xC9, 0xC2, 0, ..] => Self::CmsLibrary,
            [0x02, 0xC5, 0xE2, 0xC4, ..] => Self::Object,
            [0x00, 0x01, 0x40 | 0x00, 0xC6 | 0xE5, 0, 0, ..] => Self::Packed,
            [0, 0xCA, 0x6D, 0x0F, ..] | [_, _, 0, 0, _, _, 0, 0, 0, 0xCA, 0x6D, 0x0F, ..] => {
                Self::Unloaded
            }
            _ if bytes.get(257..263).is_some_and(|mark| matches!(mark, b"ustar\0" | b"ustar "))
                && bytes[99] == 0 =>
            {
                Self::Compressed
            }
            _ => return None,
        })
    }

    /// The kind of a text that holds source, and that cannot be assembled as it stands.
    pub(crate) fn of_cards(text: &str) -> Option<Self> {
        if deck::is_deck(text) {
            return Some(Self::Deck);
        }
        let is_job_card = |line: &str| {
            let verb =
                line.strip_prefix("//")?.split_once(' ')?.1.split_ascii_whitespace().next()?;
            ["JOB", "EXEC", "DD", "PROC"].contains(&verb).then_some(())
        };
        if text.trim_ascii_start().starts_with("//") && sample(text).find_map(is_job_card).is_some()
        {
            return Some(Self::Job);
        }
        // Only what comes ahead of the first statement can be a screen's or a listing's heading.
        let ahead = text.lines().take(SAMPLE / 4).filter(|line| !line.starts_with(['*', '.']));
        ahead
            .take_while(|line| !matches!(line.split_ascii_whitespace().next(), Some("MACRO")))
            .find_map(|line| {
                let has = |words: [&str; 2]| words.iter().all(|word| line.contains(word));
                if has(["Object Code", "Stmt"])
                    || has(["OBJECT CODE", "ADDR1 ADDR2"])
                    || has(["High Level Assembler Option Summary", "Page"])
                {
                    Some(Self::AssemblerListing)
                } else if has(["****** ", "* Top of Data *"])
                    || has(["Command ===>", "Scroll ===>"])
                    || has(["COMMAND ===>", "SCROLL ===>"])
                {
                    Some(Self::IspfScreen)
                } else {
                    has(["Trunc=", "Size="]).then_some(Self::XeditScreen)
                }
            })
    }

    /// The language of a text that is known to be no page and no assembler source.
    pub fn of_language(text: &str) -> Option<Self> {
        sample(text).find_map(|line| {
            let upper = line.to_ascii_uppercase();
            let words: Vec<&str> = upper.split_ascii_whitespace().collect();
            let is_number = |word: &str| word.bytes().all(|one| one.is_ascii_digit());
            match words[..] {
                [level, _, ref rest @ ..]
                    if is_number(level)
                        && rest.iter().any(|word| matches!(*word, "PIC" | "PICTURE"))
                        && upper.contains('.') =>
                {
                    Some(Self::Cobol)
                }
                [.., "IDENTIFICATION", "DIVISION."] => Some(Self::Cobol),
                ["DCL" | "DECLARE" | "%DCL", ..] if upper.contains([',', ';']) => Some(Self::PlI),
                ["#INCLUDE" | "#DEFINE" | "#PRAGMA", ..]
                | ["TYPEDEF", "STRUCT", ..]
                | ["STRUCT", _, "{"] => Some(Self::C),
                ["/*", "REXX", ..] => Some(Self::Rexx),
                _ => None,
            }
        })
    }

    /// Whether it is a document that may hold a page.
    pub fn is_document(self) -> bool {
        matches!(self, Self::Pdf | Self::Rtf | Self::Word | Self::OpenDocument | Self::WebArchive)
    }

    /// The error for such a file.
    pub fn refusal(self, start: Span) -> Diagnostic {
        let (place, lead) = if self.is_document() {
            ("not text or HTML", "save IBM's page from a browser as HTML, or ")
        } else {
            ("no page, and no assembler source", "")
        };
        Diagnostic::new(Code::NotAListing, format!("this is {self}, which dsect cannot read"))
            .at(start, place)
            .help([lead, self.words().1].concat())
    }

    /// What it is, and what to do.
    fn words(self) -> (&'static str, &'static str) {
        let as_text = "open it, and save it as plain text";
        let download = "a screen may show only a part of the member: transfer the member itself";
        let other = "dsect reads assembler source and IBM's pages: give it the DSECT that maps the same record";
        match self {
            Self::Pdf => ("a PDF file", "turn it into text with `pdftotext -layout`"),
            Self::Rtf => ("an RTF file", as_text),
            Self::Word => ("a Word file", as_text),
            Self::OpenDocument => ("an OpenDocument file", as_text),
            Self::WebArchive => ("a Safari web archive", "open it, and save it as Page Source"),
            Self::Compressed => ("a zip, gzip or tar archive", "unpack it, and give the folder"),
            Self::Xmit => (
                "an XMIT file (TSO TRANSMIT, or NETDATA)",
                "unpack it with RECEIVE or an XMIT viewer, and give the folder of members with --library",
            ),
            Self::Vmarc => ("a VMARC archive", "unpack it with VMARC or vma, and give the folder"),
            Self::Packed => (
                "a file packed by COPYFILE or ISPF",
                "unpack it with COPYFILE (UNPACK, or PACK OFF, and transfer it again",
            ),
            Self::CmsLibrary => (
                "a CMS MACLIB",
                "take its members out with MOVEFILE (PDS, and give their folder with --library",
            ),
            Self::Unloaded => (
                "a library that IEBCOPY has unloaded",
                "load it with IEBCOPY, transfer its members, and give their folder with --library",
            ),
            Self::Object => ("an object deck", "give the source that it was assembled from"),
            Self::Binary => (
                "a binary file",
                "INPUT is the layout: data goes to `dsect decode` as DATA, or to `dsect records` as --data",
            ),
            Self::Deck => ("an IEBUPDTE deck, and no single member", "give it with --library"),
            Self::Job => {
                ("JCL", "if the job has source after `//SYSIN DD *`, put that in a file of its own")
            }
            Self::AssemblerListing => {
                ("an assembler listing", "give the source or the macro that was assembled")
            }
            Self::IspfScreen => ("a copy of an ISPF screen", download),
            Self::XeditScreen => ("a copy of an XEDIT screen", download),
            Self::Cobol => ("COBOL", other),
            Self::PlI => ("PL/I or PL/X", other),
            Self::C => ("C", other),
            Self::Rexx => ("a REXX program", other),
        }
    }
}

fn sample(text: &str) -> impl Iterator<Item = &str> {
    text.lines().take(SAMPLE)
}

impl fmt::Display for Foreign {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.words().0)
    }
}
