//! Documents that hold a page in a form that cannot be read, known by their first bytes.

use dsect_ir::{Code, Diagnostic, Span};

/// A kind of document that dsect refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    /// Portable Document Format.
    Pdf,
    /// Rich Text Format.
    Rtf,
    /// `.doc` or `.docx`.
    Word,
    /// `.odt`.
    OpenDocument,
    /// Safari's `.webarchive`.
    WebArchive,
}

impl Foreign {
    /// The kind of a file that starts with `bytes`.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let has = |wanted: &str| memchr::memmem::find(bytes, wanted.as_bytes()).is_some();
        match bytes {
            [b'%', b'P', b'D', b'F', ..] => Some(Self::Pdf),
            [b'{', b'\\', b'r', b't', b'f', ..] => Some(Self::Rtf),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(Self::Word),
            [b'P', b'K', 3, 4, ..] if has("word/") => Some(Self::Word),
            [b'P', b'K', 3, 4, ..] if has("opendocument.text") => Some(Self::OpenDocument),
            _ => bytes.starts_with(b"bplist00").then_some(Self::WebArchive),
        }
    }

    pub(crate) fn refusal(self, start: Span) -> Diagnostic {
        let as_text = "open it, and save it as plain text";
        let (kind, way) = match self {
            Self::Pdf => ("a PDF file", "turn it into text with `pdftotext -layout`"),
            Self::Rtf => ("an RTF file", as_text),
            Self::Word => ("a Word file", as_text),
            Self::OpenDocument => ("an OpenDocument file", as_text),
            Self::WebArchive => ("a Safari web archive", "open it, and save it as Page Source"),
        };
        Diagnostic::new(Code::NotAListing, format!("this is {kind}, which dsect cannot read"))
            .at(start, "not text or HTML")
            .help(format!("save IBM's page from a browser as HTML, or {way}"))
    }
}
