//! The member of DSECTs. Every `DS` has a length modifier, which turns alignment off.

use dsect_ir::{Block, Equate, Field, Form, Length, ListedMeasure, ListedType, Offset, Page, Row};

use super::rows::{MAX_LENGTH, each_row, start_member, term, with_length, write_equate};
use super::source::Source;

pub(super) fn member(page: &Page) -> String {
    let usage = "The last DSECT is still current after the COPY: resume your section with its CSECT statement.";
    let mut source = start_member(page, usage);
    for block in &page.blocks {
        source.comment("");
        dsect(&mut source, block);
    }
    source.0
}

fn dsect(source: &mut Source, block: &Block) {
    if !block.only_constants {
        source.statement(block.label.as_str(), "DSECT", ",", &block.about.comment);
    }
    let mut location = Offset(0);
    each_row(source, block, 'D', |source, row, rejoins| match row {
        Row::Field(_, field) => {
            if field.offset != location || rejoins {
                origin(source, block, field.offset);
            }
            storage(source, field);
            location = field.storage().end;
        }
        Row::Equate(equate) => write_equate(source, equate, &value(equate)),
    });
    // An overlay, a skipped header or a stated length can leave the counter short of the end.
    let header = block.common_header();
    if location != block.size.end() || (!header.is_empty() && header.end == block.fields.len()) {
        origin(source, block, block.size.end());
        source.statement("", "DS", "0XL1", "");
    }
}

fn origin(source: &mut Source, block: &Block, offset: Offset) {
    source.statement("", "ORG", &format!("{}+{offset}", block.label), "");
}

fn storage(source: &mut Source, field: &Field) {
    let name = field.label.as_ref().map_or("", |label| label.as_str());
    let (comment, length) = (&field.about.comment, field.length);
    if length == Length(0) {
        if !name.is_empty() {
            source.statement(name, "EQU", &with_length("*", Some(length)), comment);
        }
    } else if length > MAX_LENGTH {
        let remark = format!("{comment} ({length}: too long for a length attribute)");
        source.statement(name, "DS", &format!("{}XL1", field.storage().length().0), &remark);
    } else {
        let dup = field.dup.map(|dup| dup.to_string()).unwrap_or_default();
        source.statement(
            name,
            "DS",
            &format!("{dup}{}L{}{}", constant_type(field), length.0, scale(field)),
            comment,
        );
    }
}

fn scale(field: &Field) -> String {
    match field.listed_measure {
        Some(ListedMeasure::Bits(places)) => format!("S{places}"),
        Some(ListedMeasure::Digits(places @ 1..=31)) => {
            format!("'0.{}'", "0".repeat(places.unsigned_abs().into()))
        }
        _ => String::new(),
    }
}

fn constant_type(field: &Field) -> &'static str {
    match (&field.listed_type, field.length.0) {
        (_, 4) if field.listed_measure == Some(ListedMeasure::BinaryFloat) => "EB",
        (_, 8) if field.listed_measure == Some(ListedMeasure::BinaryFloat) => "DB",
        (ListedType::Signed, 2) => "H",
        (ListedType::Signed, 1..=8) => "F",
        (ListedType::Address, 1..=4) => "A",
        (ListedType::Address, 5..=8) => "AD",
        (ListedType::DblWord, 8) => "D",
        (ListedType::PackedDecimal, 1..=16) => "P",
        (ListedType::ZonedDecimal, 1..=16) => "Z",
        (ListedType::HexFloat, 1..=4) => "E",
        (ListedType::HexFloat, 5..=8) => "D",
        (ListedType::HexFloat, 9..=16) => "L",
        (ListedType::Character, _) => "C",
        _ => "X",
    }
}

/// Another name for a place stays relocatable, so that a `USING` resolves it.
fn value(equate: &Equate) -> String {
    match (&equate.form, equate.value.0.cast_signed()) {
        (Form::Address(dsect), offset) if offset < 0 && offset != i32::MIN => {
            format!("{dsect}{offset}")
        }
        (Form::Address(dsect), _) => format!("{dsect}+{}", equate.value),
        _ => term(equate).into_owned(),
    }
}
