//! A block as a flat list of columns.

use dsect_ir::{Block, Element, Length};
use dsect_values::lookup::Picks;
use dsect_values::plan::{Content, Names, Plan, PlannedField};
use dsect_values::value::{Cell, Manner, Tail};

pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) source: Source,
    pub(crate) names: Option<Box<Names>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Source {
    Fixed(Cell),
    Sized(Tail),
}

/// The columns for which `is_wanted`, by the label of their field, flag or array.
pub(crate) fn of(
    block: &Block,
    manner: Manner,
    is_wanted: &mut dyn FnMut(&str) -> bool,
) -> Vec<Column> {
    let plan = Plan::new(block, Picks::default(), manner);
    // A group of numbers would only repeat its members, as bytes.
    let is_text = |element| matches!(element, Element::Text(_));
    let repeats = plan.rows.iter().filter(|PlannedField { access, .. }| {
        let inside = plan.rows[access.id.0 + 1..]
            .iter()
            .take_while(|row| access.field.extent().holds(row.access.field.offset));
        let mut members =
            inside.filter(|row| row.cells.is_some() && row.access.id.0 < block.fields.len());
        // So would an equate for a whole area.
        let is_area = access.id.0 >= block.fields.len() && access.element == Element::Bytes;
        is_area
            || (block.is_container(access.id)
                && access.field.measure.is_none()
                && matches!(access.element, Element::Text(_) | Element::Bytes)
                && members.any(|row| !is_text(row.access.element)))
    });
    let repeats: Vec<&str> = repeats.map(|row| row.access.field.listed_label()).collect();
    let mut columns = Vec::new();
    for member in plan
        .members
        .iter()
        .filter(|member| !repeats.contains(&member.name) && is_wanted(member.name))
    {
        flatten(member.name.to_owned(), &member.content, Length(0), &mut columns);
    }
    columns
}

fn flatten(name: String, content: &Content<'_>, shift: Length, columns: &mut Vec<Column>) {
    match content {
        Content::Value(cell) => {
            columns.push(Column { name, source: Source::Fixed(cell.shifted(shift)), names: None });
        }
        Content::Named(cell, names) => {
            let names = Some(names.shifted(shift).into());
            columns.push(Column { name, source: Source::Fixed(cell.shifted(shift)), names });
        }
        Content::Sized(tail) => {
            columns.push(Column { name, source: Source::Sized(*tail), names: None })
        }
        Content::List { count, stride, first } => {
            (0..*count).for_each(|index| {
                flatten(
                    format!("{name}[{index}]"),
                    first,
                    Length(shift.0 + stride.0 * index),
                    columns,
                )
            });
        }
        Content::Object(members) => {
            members.iter().for_each(|member| {
                flatten(format!("{name}.{}", member.name), &member.content, shift, columns)
            });
        }
    }
}
