//! Reads a corrections file.

use dsect_ir::{Code, Diagnostic, FileId, Label, Name, Severity};

use super::arrays::Declaration;
use super::entry::{Encoding, Key, SymbolCorrection};
use super::records::{Locator, Record};
use super::{Acceptance, Corrections};
use crate::keys::{Keys, Located};

impl Corrections {
    /// The version of the format.
    pub const VERSION: u32 = 1;

    /// Reads what it can of `text`, and adds what is wrong with the rest to `faults`.
    pub fn parse(file: FileId, text: &str, faults: &mut Vec<Diagnostic>) -> Self {
        let Some(mut keys) = Keys::open(file, text, Self::VERSION, faults) else {
            return Self::default();
        };
        let encoding = encoding(&mut keys);
        let defaults = if encoding.byte_order.is_some() || encoding.code_page.is_some() {
            reason(&mut keys).map(|reason| (encoding, reason))
        } else {
            keys.take::<String>("reason");
            None
        };
        let mut acceptances = Acceptance::table(&mut keys);
        let entries = keys.tables("symbol", |label, keys| entry(label, keys, &mut acceptances));
        let arrays = keys.tables("array", array);
        let (records, parts) = (keys.tables("record", record), keys.repeated_tables("part", part));
        keys.finish();
        Self { defaults, entries, arrays, records, parts, acceptances }
    }

    /// Takes the `[accept]` and `[symbol.LABEL]` tables of `set.toml`.
    pub fn shared(keys: &mut Keys<'_, '_>) -> Self {
        let mut acceptances = Acceptance::table(keys);
        let entries = keys.tables("symbol", |label, keys| {
            let entry = entry(label, keys, &mut acceptances)?;
            if let Some(view) = &entry.believe {
                let fault = Diagnostic::new(Code::InvalidFile, "`believe` is about one page")
                    .at(view.span, "here");
                keys.fault(fault.help("move it to that page's corrections file"));
            }
            Some(SymbolCorrection { is_shared: true, ..entry })
        });
        Self { entries, acceptances, ..Self::default() }
    }
}

impl Acceptance {
    /// Takes an `[accept]` table of `CODE = "reason"` pairs.
    fn table(keys: &mut Keys<'_, '_>) -> Vec<Self> {
        let pairs = keys.pairs::<Code, String>("accept").into_iter();
        pairs.filter_map(|(code, reason)| Self::new(keys, code, None, &reason)).collect()
    }

    fn new(
        keys: &mut Keys<'_, '_>,
        code: Located<Code>,
        symbol: Option<Label>,
        reason: &str,
    ) -> Option<Self> {
        let fault = match (code.value.severity(), plain(reason)) {
            (Severity::Error, _) => "only a warning can be accepted",
            (Severity::Warning, reason) if reason.is_empty() => "the reason is empty",
            (Severity::Warning, reason) => return Some(Self { code, symbol, reason }),
        };
        keys.fault(Diagnostic::new(Code::InvalidFile, fault).at(code.span, "here"));
        None
    }
}

fn entry(
    label: Label,
    keys: &mut Keys<'_, '_>,
    acceptances: &mut Vec<Acceptance>,
) -> Option<SymbolCorrection> {
    let reason = reason(keys);
    if let Some(Located { value: codes, span }) = keys.take::<Vec<Code>>("accept") {
        for value in codes.into_iter().filter(|_| reason.is_some()) {
            let reason = reason.as_deref().unwrap_or_default();
            acceptances.extend(Acceptance::new(
                keys,
                Located { value, span },
                Some(label.clone()),
                reason,
            ));
        }
    }
    let (title, comment) = (
        replacement(keys, "title", "listed-title"),
        replacement(keys, "comment", "listed-comment"),
    );
    let (value, reserved): (Key<i64>, Key<u64>) = (keys.take("value"), keys.take("reserved"));
    let listed = if value.is_some() || reserved.is_some() {
        keys.require(
            "listed",
            "give what the page says, so that dsect can tell when the entry goes stale",
        )
    } else {
        keys.take("listed")
    };
    let (field_type, measuring) = super::measures::take(keys);
    Some(SymbolCorrection {
        label,
        span: keys.span,
        is_shared: false,
        points_to: keys.take("points-to"),
        eye_catcher: keys.take("eye-catcher"),
        length_from: keys.take("length-from"),
        name: keys.take("name"),
        rename: keys.take("rename"),
        believe: keys.take("believe"),
        text: title.or(comment),
        encoding: encoding(keys),
        field_type,
        measuring,
        listed_type: keys.take("listed-type"),
        listed,
        reserved,
        value,
        kind: keys.take("kind"),
        of: keys.take("of"),
        byte: keys.take("byte"),
        mask: keys.take("mask"),
        reason: reason?,
    })
}

fn array(name: Name, keys: &mut Keys<'_, '_>) -> Option<Declaration> {
    let first =
        keys.require("first", "give the label of the field or group that is the first element");
    let count = keys.require("count", "give the number of elements");
    Some(Declaration { name, span: keys.span, reason: reason(keys)?, first: first?, count: count? })
}

fn record(dsect: Label, keys: &mut Keys<'_, '_>) -> Option<Record> {
    Some(Record {
        dsect: Located { value: dsect, span: keys.span },
        when: keys.pairs("when"),
        reason: reason(keys)?,
    })
}

fn part(dsect: Label, keys: &mut Keys<'_, '_>) -> Option<Locator> {
    let reason = reason(keys);
    Locator::take(dsect, keys, reason)
}

fn encoding(keys: &mut Keys<'_, '_>) -> Encoding {
    Encoding { byte_order: keys.take("byte-order"), code_page: keys.take("code-page") }
}

fn replacement(
    keys: &mut Keys<'_, '_>,
    key: &'static str,
    listed: &'static str,
) -> Option<(Located<String>, Located<String>)> {
    let tidy = |text: Located<String>| Located { value: plain(&text.value), span: text.span };
    let new = keys.take(key).map(tidy)?;
    Some((
        new,
        tidy(keys.require(
            listed,
            "give the page's own words, so that dsect can tell when the entry goes stale",
        )?),
    ))
}

fn reason(keys: &mut Keys<'_, '_>) -> Option<String> {
    let reason =
        keys.require::<String>("reason", "say why; the reason goes into the generated docs")?;
    let text = plain(&reason.value);
    if text.is_empty() {
        keys.fault(
            Diagnostic::new(Code::InvalidFile, "the reason is empty").at(reason.span, "say why"),
        );
    }
    Some(text)
}

/// One line with no control character, as a comment in any target must be.
fn plain(text: &str) -> String {
    let is_break = |c: char| {
        c.is_whitespace()
            || c.is_control()
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.split(is_break).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
