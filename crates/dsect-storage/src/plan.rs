//! The one walk of a block. It is made once, and printers then need only read its cells.

use dsect_ir::{Access, Arrangement, Array, Block, Element, Extent, FieldId, Length, Offset};

use crate::lookup::Picks;
use crate::pointer::Pointer;
use crate::value::{Cell, Tail};

/// A block, compiled for reading.
pub(crate) struct Plan<'a> {
    pub(crate) block: &'a Block,
    pub(crate) picks: Picks<'a>,
    /// One for each field, for people.
    pub(crate) rows: Vec<Row<'a>>,
    /// The wanted values by name, for programs.
    pub(crate) members: Vec<Member<'a>>,
}

/// A field, and where it stands among the others.
pub(crate) struct Row<'a> {
    pub(crate) access: Access<'a>,
    /// None for a marker.
    pub(crate) cells: Option<Cells>,
    pub(crate) tail: Option<Tail>,
    pub(crate) pointer: Option<Pointer<'a>>,
    /// How many groups it is in.
    pub(crate) depth: usize,
    pub(crate) starts_overlay: bool,
    /// Whether it is unnamed, and a declared array shows its bytes.
    pub(crate) is_covered: bool,
    /// The declared arrays that end with it.
    pub(crate) ends: Vec<&'a Array>,
}

#[derive(Clone, Copy)]
pub(crate) enum Cells {
    One(Cell),
    /// The first of this many, end to end.
    Many(Cell, u32),
}

#[derive(Clone)]
pub(crate) struct Member<'a> {
    pub(crate) name: &'a str,
    pub(crate) content: Content<'a>,
}

#[derive(Clone)]
pub(crate) enum Content<'a> {
    Value(Cell),
    Sized(Tail),
    List { count: u32, stride: Length, first: Box<Self> },
    Object(Vec<Member<'a>>),
}

impl<'a> Plan<'a> {
    /// Walks `block`.
    pub(crate) fn new(block: &'a Block, picks: Picks<'a>) -> Self {
        let mut open: Vec<&Array> = block.arrays.iter().collect();
        let mut groups: Vec<&[FieldId]> = Vec::new();
        let (mut rows, mut location) = (Vec::new(), Offset(0));
        for access in block.shown_accesses() {
            let Access { id, field, arrangement, .. } = access;
            let starts_overlay = field.offset < location;
            location = field.storage().end;
            groups.retain(|members| members.last().is_some_and(|last| *last >= id));
            let depth = groups.len();
            if let Arrangement::Group(members) = arrangement {
                groups.push(members);
            }
            let covers = |array: &&Array| {
                let later =
                    Extent { start: block[array.first].extent().end, ..block.extent_of(array) };
                later.contains(field.storage())
            };
            let is_covered = field.label.is_none() && open.iter().any(covers);
            let has_ended =
                |array: &mut &Array| id >= array.first && block.extent_of(array).end == location;
            let ends = open.extract_if(.., has_ended).collect();
            rows.push(Row {
                cells: cells(&access),
                tail: Tail::of(&access, block),
                pointer: None,
                access,
                depth,
                starts_overlay,
                is_covered,
                ends,
            });
        }
        let arrays = block.arrays.iter().map(|array| declared(array, &rows));
        let members = rows.iter().flat_map(Row::members).chain(arrays);
        let members = members.filter(|member| picks.is_all() || picks.names(member.name)).collect();
        Self { block, picks, rows, members }
    }
}

fn cells(access: &Access<'_>) -> Option<Cells> {
    let cell = Cell::of(access);
    Some(match access.arrangement {
        Arrangement::Tail => return None,
        Arrangement::Array(_) if access.is_string() => {
            let element =
                if let Element::Text(_) = cell.element { cell.element } else { Element::Bytes };
            Cells::One(Cell { extent: access.field.extent(), element, ..cell })
        }
        Arrangement::Array(count) => Cells::Many(cell, count),
        Arrangement::Single | Arrangement::Group(_) => Cells::One(cell),
    })
}

fn declared<'a>(array: &'a Array, rows: &[Row<'a>]) -> Member<'a> {
    let access = &rows[array.first.0].access;
    let first = match access.arrangement {
        Arrangement::Group(ids) => {
            Content::Object(ids.iter().flat_map(|id| rows[id.0].members()).collect())
        }
        _ => Content::Value(Cell::of(access)),
    };
    let content =
        Content::List { count: array.count, stride: access.field.length, first: first.into() };
    Member { name: array.name.as_str(), content }
}

impl<'a> Row<'a> {
    fn members(&self) -> impl Iterator<Item = Member<'a>> {
        let Self { access, cells, tail, .. } = self;
        let sized =
            access.field.label.as_ref().zip(*tail).map(|(label, tail)| Member {
                name: label.as_str(),
                content: Content::Sized(tail),
            });
        let own = access.field.label.as_ref().zip(*cells).map(|(label, cells)| {
            let content = match cells {
                Cells::One(cell) => Content::Value(cell),
                Cells::Many(cell, count) => Content::List {
                    count,
                    stride: access.field.length,
                    first: Content::Value(cell).into(),
                },
            };
            Member { name: label.as_str(), content }
        });
        own.into_iter().chain(sized).chain(access.bits.iter().map(|bits| Member {
            name: bits.equate.label.as_str(),
            content: Content::Value(Cell::of_bits(access, bits)),
        }))
    }
}
