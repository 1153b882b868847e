//! A DSECT or a group as a flat list of columns.

use std::ops::Range;

use dsect_ir::numbers::Amount;
use dsect_ir::outline::Area;
use dsect_ir::{Element, Length, Offset};
use dsect_values::lookup::{NotFound, Picks};
use dsect_values::plan::{Content, Names, Plan, PlannedField};
use dsect_values::value::{Cell, Manner, Tail, Value};

/// The most columns that a table may have.
const MAX_COLUMNS: u64 = 1 << 18;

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

/// A column of a record or part, in the table of a part below it.
pub(crate) struct Carried {
    /// The node that has it, or none for a DSECT that maps the start of every record.
    pub(crate) node: Option<usize>,
    /// Its bytes there.
    pub(crate) range: Range<usize>,
    /// It reads those bytes alone.
    pub(crate) column: Column,
}

/// The columns for which `is_wanted`, by the label of their field, flag or array. `parts` are the
/// groups that have tables of their own.
pub(crate) fn of(
    area: Area<'_>,
    parts: &[Area<'_>],
    manner: Manner,
    is_wanted: &mut dyn FnMut(&str) -> bool,
) -> Result<Vec<Column>, NotFound> {
    let (block, plan) = (area.block, Plan::new(area.block, Picks::default(), manner));
    // A group of numbers would only repeat its members, as bytes.
    let is_text = |element| matches!(element, Element::Text(_));
    let repeats = |PlannedField { access, .. }: &PlannedField<'_>| {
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
    };
    let is_here =
        |id| area.has(id) && !parts.iter().any(|part| part.has(id) || part.group == Some(id));
    let own = plan.rows.iter().filter(|row| is_here(row.access.id)).flat_map(|row| {
        let repeated = repeats(row).then(|| row.access.field.listed_label());
        row.members(manner).filter(move |member| Some(member.name) != repeated)
    });
    let arrays = block.arrays.iter().filter(|array| is_here(array.first));
    let arrays = arrays.filter_map(|array| {
        plan.members.iter().rfind(|one| one.name == array.name.as_str()).cloned()
    });
    let (mut columns, mut total) = (Vec::new(), 0_u64);
    for member in own.chain(arrays).filter(|member| is_wanted(member.name)) {
        total = total.saturating_add(count(&member.content));
        if total > MAX_COLUMNS {
            return Err(NotFound(format!(
                "with {}, the table {} would have {total} columns, and the limit is {MAX_COLUMNS}: choose columns with --field, or describe the elements as a part",
                member.name,
                area.label()
            )));
        }
        flatten(member.name.to_owned(), &member.content, Length(0), &mut columns);
    }
    Ok(columns.into_iter().filter_map(|column| column.counted_from(area.extent().start)).collect())
}

fn count(content: &Content<'_>) -> u64 {
    match content {
        Content::List { count: elements, first, .. } => {
            count(first).saturating_mul((*elements).into())
        }
        Content::Object(members) => members.iter().map(|member| count(&member.content)).sum(),
        Content::Value(_) | Content::Named(..) | Content::Sized(_) => 1,
    }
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

impl Column {
    /// The same, for bytes that begin at `start`. None if it needs earlier ones.
    fn counted_from(self, start: Offset) -> Option<Self> {
        let source = match self.source {
            Source::Fixed(cell) => Source::Fixed(cell.counted_from(start)?),
            Source::Sized(tail) => Source::Sized(tail.counted_from(start)?),
        };
        let names = self.names.and_then(|names| names.counted_from(start)).map(Box::new);
        Some(Self { name: self.name, source, names })
    }

    /// None if it has no fixed place.
    pub(crate) fn carried(self, node: Option<usize>) -> Option<Carried> {
        let Source::Fixed(Cell { extent, .. }) = self.source else { return None };
        Some(Carried { node, range: extent.range(), column: self.counted_from(extent.start)? })
    }

    #[inline]
    pub(crate) fn read<'a>(&'a self, bytes: &'a [u8]) -> Option<Value<'a>> {
        if let Some(name) = self.names.as_ref().and_then(|names| names.read(bytes)) {
            return Some(name);
        }
        match &self.source {
            Source::Fixed(cell) => {
                cell.get(bytes).filter(|value| !matches!(value, Value::Amount(Amount::Nothing)))
            }
            Source::Sized(tail) => tail.read(bytes).ok().flatten(),
        }
    }
}
