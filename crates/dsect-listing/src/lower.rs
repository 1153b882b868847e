//! From checked rows to the IR.

use dsect_ir::{
    About, Block, Equate, Extras, Field, FieldId, Form, Label, Length, ListedType, Mask, Origin,
    Page,
};
use nom::Parser;
use nom::bytes::complete::{is_a, tag, tag_no_case};
use nom::combinator::{opt, verify};
use nom::sequence::delimited;

use crate::Source;
use crate::frame::{Frame, front};
use crate::table::{Dsect, EquateRow, FieldRow, Head, ListedRow, Printed, Table};
use crate::words::{Parsed, squeeze, whole};

pub(crate) fn page(source: &Source, frame: &Frame<'_>, table: &Table<'_>) -> Page {
    let first = &table.dsects[0];
    let title = front::title(frame);
    let prolog = front::prolog(frame);
    let mut blocks: Vec<Block> = table.dsects.iter().map(|dsect| block(source, dsect)).collect();
    if let Some(record) = blocks.iter_mut().find(|block| block.has_monitor_header()) {
        record.monitor = crate::frame::monitor::monitor(&prolog);
    }
    Page {
        name: title.and_then(Label::new).unwrap_or_else(|| first.label.clone()),
        source: false,
        has_scales: false,
        call: Vec::new(),
        release: front::release(frame),
        interface: front::interface(frame),
        prolog,
        blocks,
        warnings: Vec::new(),
        origin: Origin(source.span(title.unwrap_or(first.structure.head.label_text))),
    }
}

fn block(source: &Source, dsect: &Dsect<'_>) -> Block {
    let field_count = dsect.rows.iter().filter_map(ListedRow::as_field).count();
    let mut fields: Vec<Field> = Vec::with_capacity(field_count);
    let mut equates = Vec::with_capacity(dsect.rows.len() - field_count);
    for row in &dsect.rows {
        let (about, reserved) =
            about(source, row.head(), !fields.is_empty() || row.as_field().is_some());
        match row {
            ListedRow::Field(row) => fields.push(field(row, about)),
            ListedRow::Equate(row) if row.head.label.is_none() => {
                fields.last_mut().into_iter().for_each(|field| note_unnamed(field, row, &about));
            }
            ListedRow::Equate(row) => {
                equates.extend(equate(row, fields.len().checked_sub(1).map(FieldId), about))
            }
        }
        if let Some((field, reserved)) = fields.last_mut().zip(reserved) {
            field.reserved = Some(field.reserved.into_iter().chain([reserved]).collect());
        }
    }
    Block {
        stated_length: dsect.structure.length.map(|length| Length(length.value)),
        open_ended: dsect.structure.length.is_some_and(|length| length.text.ends_with('+')),
        fields,
        equates,
        ..Block::listed(dsect.label.clone(), about(source, &dsect.structure.head, false).0)
    }
}

fn field(row: &FieldRow<'_>, about: About) -> Field {
    let listed_type = row.listed_type.clone().unwrap_or(ListedType::Bitstring);
    let field = Field::listed(row.head.label.clone(), row.offset(), listed_type, row.length());
    Field { dup: row.dup.map(|dup| dup.value), about, ..field }
}

/// An unnamed row defines nothing, so what it says is kept with the field above it.
fn note_unnamed(field: &mut Field, row: &EquateRow<'_>, about: &About) {
    let mut text = format!("{} {}", about.comment, about.notes);
    if let Printed::Picture(bits) = row.printed {
        let bits = Mask(bits.into());
        if field.length == Length(1) {
            field.reserved = Some(field.reserved.into_iter().chain([bits]).collect());
        }
        if !about.comment.is_empty() {
            text = format!("Unnamed {bits}: {text}");
        }
    }
    field.about.notes = squeeze(&format!("{} {text}", field.about.notes));
}

fn equate(row: &EquateRow<'_>, follows: Option<FieldId>, about: About) -> Option<Equate> {
    let form = row.worked_out.form.clone().unwrap_or(Form::Other);
    let equate = Equate::listed(row.head.label.clone()?, row.worked_out.value?, form, follows);
    let operand = row.operand_text.map(squeeze).unwrap_or_default();
    Some(Equate { operand, length: row.worked_out.length, about, ..equate })
}

/// The comment of a row, and the bits that a note in it reserves.
fn about(source: &Source, head: &Head<'_>, has_field: bool) -> (About, Option<Mask>) {
    let mut comment = squeeze(head.comment);
    let mut reserved = None;
    let mut searched = 0;
    while let Some(start) =
        comment[searched..].find("B'").filter(|_| has_field).map(|at| searched + at)
    {
        searched = start + 1;
        let starts_word = start == 0 || comment[..start].ends_with(' ');
        if let Some((rest, mask)) = reserved_note(&comment[start..]).ok().filter(|_| starts_word) {
            reserved = Some(reserved.into_iter().chain([mask]).collect());
            comment = [comment[..start].trim_end(), rest].concat().trim_start().to_owned();
            searched = 0;
        }
    }
    let notes = ["Notes :", "NOTES :"]
        .iter()
        .find_map(|key| comment.find(key))
        .map(|start| comment.split_off(start));
    comment.truncate(comment.trim_end().len());
    let origin = Origin(source.span(head.text));
    let extras = Extras { notes: notes.unwrap_or_default(), ..Extras::default() };
    (About::new(comment, origin).with(extras), reserved)
}

/// `B'rrrr----' Reserved`
fn reserved_note(input: &str) -> Parsed<'_, Mask> {
    let picture =
        verify(is_a("r-"), |picture: &str| picture.len().is_multiple_of(8) && picture.len() <= 64);
    (whole(delimited(tag("B'"), picture, tag("'"))), opt(whole(tag_no_case("Reserved"))))
        .map(|(picture, _): (&str, _)| {
            Mask(picture.bytes().fold(0, |mask, bit| mask << 1 | u64::from(bit == b'r')))
        })
        .parse(input)
}
