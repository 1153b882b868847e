//! A block as a flat list of columns.

use dsect_ir::{Block, Element, Length};

use crate::lookup::Picks;
use crate::plan::{Content, Plan, Row};
use crate::value::{Cell, Tail};

pub(super) struct Column {
    pub(super) name: String,
    pub(super) source: Source,
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Fixed(Cell),
    Sized(Tail),
}

/// The columns for which `is_wanted`, by the label of their field, flag or array.
pub(super) fn of(block: &Block, is_wanted: &mut dyn FnMut(&str) -> bool) -> Vec<Column> {
    let plan = Plan::new(block, Picks::default());
    // A group of numbers would only repeat its members, as bytes.
    let is_text = |element| matches!(element, Element::Text(_));
    let repeats = plan.rows.iter().filter(|Row { access, .. }| {
        let inside = plan.rows[access.id.0 + 1..]
            .iter()
            .take_while(|row| access.field.extent().holds(row.access.field.offset));
        block.is_container(access.id)
            && matches!(access.element, Element::Text(_) | Element::Bytes)
            && inside.filter(|row| row.cells.is_some()).any(|row| !is_text(row.access.element))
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
            columns.push(Column { name, source: Source::Fixed(cell.shifted(shift)) });
        }
        Content::Sized(tail) => columns.push(Column { name, source: Source::Sized(*tail) }),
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
