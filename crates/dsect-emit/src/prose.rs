//! The sentences that several targets say about an item.

use dsect_ir::{About, ByteOrder, CodePage, Equate, Field, Label, Page, Reading, Shape, Warning};

/// Where a page comes from, and that the file is not to be edited.
pub(crate) fn provenance(page: &Page) -> String {
    let release = page.release.as_ref().map(|release| format!(", {release}")).unwrap_or_default();
    format!("{} from {}{release}. Do not edit.", crate::backend::MARKER, input(page))
}

/// `IBM's page VMDBK`
pub(crate) fn input(page: &Page) -> String {
    format!("{} {}", if page.source { "the assembler source of" } else { "IBM's page" }, page.name)
}

/// How its member was called, on one line.
pub(crate) fn call(page: &Page) -> Option<String> {
    let statements =
        page.call.iter().map(|line| line.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
    (!page.call.is_empty())
        .then(|| format!("Assembled as: {}", statements.collect::<Vec<_>>().join("; ")))
}

/// What is to be said about a whole page: how it was assembled, and its warnings.
pub(crate) fn notices(page: &Page) -> impl Iterator<Item = String> {
    call(page).into_iter().chain(warnings(page, None))
}

/// `offset X'14', Signed, 8 bytes`
pub(crate) fn place(field: &Field) -> String {
    let (offset, listed, length) = (field.offset, &field.listed_type, field.length);
    let encoding = encoding(field).map(|encoding| format!(", {encoding}")).unwrap_or_default();
    match (&field.shape, field.dup) {
        (Shape::Array, Some(count)) => {
            format!("offset {offset}, {listed}, {count} of {length}{encoding}")
        }
        (_, Some(0)) => format!("offset {offset}, {listed} (0), {length}"),
        _ => format!("offset {offset}, {listed}, {length}{encoding}"),
    }
}

/// What a field measures, or its byte order or code page where it matters and is not the machine's.
pub(crate) fn encoding(field: &Field) -> Option<String> {
    if let Some(measure) = field.any_measure() {
        let order = (field.byte_order != ByteOrder::Big).then(|| format!(", {}", field.byte_order));
        return Some(format!("{measure}{}", order.unwrap_or_default()));
    }
    let is_ordered = field.reading.is_number() && field.length.0 > 1 && field.label.is_some();
    match (field.reading, field.byte_order, field.code_page) {
        (Reading::Text, _, code_page) => {
            (code_page != CodePage::Cp037).then(|| code_page.to_string())
        }
        (Reading::Packed | Reading::Zoned | Reading::HexFloat, ..) => {
            Some(field.reading.to_string())
        }
        (_, order, _) => (is_ordered && order != ByteOrder::Big).then(|| order.to_string()),
    }
}

/// What corrections changed in an item, each with its reason.
pub(crate) fn corrections(about: &About) -> impl Iterator<Item = String> {
    about
        .corrections
        .iter()
        .map(|correction| format!("{} {}", correction.change, correction.reason))
}

pub(crate) fn warning(warning: &Warning) -> String {
    let Warning { code, message, accepted, .. } = warning;
    match accepted {
        Some(reason) => format!("Warning {code}: {message}. Accepted: {reason}"),
        None => format!("Warning {code}: {message}."),
    }
}

/// The warnings about one symbol, or with `None`, about the whole page.
pub(crate) fn warnings<'a>(
    page: &'a Page,
    symbol: Option<&'a Label>,
) -> impl Iterator<Item = String> {
    let is_about = move |warning: &&Warning| {
        symbol.map_or(warning.symbols.is_empty(), |label| warning.symbols.contains(label))
    };
    page.warnings.iter().filter(is_about).map(warning)
}

/// What a constant must say when accessors use another value.
pub(crate) fn disagreement(equate: &Equate) -> Option<String> {
    let (listed, corrected) = (equate.value, equate.corrected?);
    Some(format!("The input has {listed}, which is corrected to {corrected}."))
}

/// Breaks `text` at blanks into lines of at most `width` characters, and inside a word that is longer.
pub(crate) fn wrap(text: &str, width: usize) -> Vec<std::borrow::Cow<'_, str>> {
    if text.len() <= width {
        return vec![text.into()];
    }
    textwrap::wrap(
        text,
        textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation),
    )
}
