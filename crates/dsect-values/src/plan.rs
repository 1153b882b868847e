//! The one walk of a block. It is made once, and printers then need only read its cells.

use dsect_ir::{
    Access, Arrangement, Array, Block, Element, Extent, FieldId, Label, Length, NamedValue, Offset,
};

use crate::lookup::Picks;
use crate::pointer::Pointer;
use crate::value::{Cell, Manner, Tail, Value};

/// A block, compiled for reading.
pub struct Plan<'a> {
    pub block: &'a Block,
    pub picks: Picks<'a>,
    /// One for each field, for people.
    pub rows: Vec<PlannedField<'a>>,
    /// The wanted values by name, for programs.
    pub members: Vec<Member<'a>>,
}

/// A field, and where it stands among the others.
pub struct PlannedField<'a> {
    pub access: Access<'a>,
    /// None for a marker.
    pub cells: Option<Cells>,
    pub tail: Option<Tail>,
    pub pointer: Option<Pointer<'a>>,
    /// How many groups it is in.
    pub depth: usize,
    pub starts_overlay: bool,
    /// Whether it is unnamed, and a declared array shows its bytes.
    pub is_covered: bool,
    /// The declared arrays that end with it.
    pub ends: Vec<&'a Array>,
}

#[derive(Clone, Copy)]
pub enum Cells {
    One(Cell),
    /// The first of this many, end to end.
    Many(Cell, u32),
}

#[derive(Clone)]
pub struct Member<'a> {
    pub name: &'a str,
    pub content: Content<'a>,
}

#[derive(Clone)]
pub enum Content<'a> {
    Value(Cell),
    Named(Cell, Names),
    Sized(Tail),
    List { count: u32, stride: Length, first: Box<Self> },
    Object(Vec<Member<'a>>),
}

/// The labels of a field's codes, or of a mask's values.
#[derive(Clone)]
pub struct Names {
    bits: Cell,
    /// The first label of each number, in the order of the numbers.
    labels: Vec<(u64, Label)>,
}

impl Names {
    pub fn shifted(&self, by: Length) -> Self {
        Self { bits: self.bits.shifted(by), labels: self.labels.clone() }
    }

    pub fn counted_from(self, start: Offset) -> Option<Self> {
        Some(Self { bits: self.bits.counted_from(start)?, ..self })
    }

    /// None if the number has no name.
    pub fn read(&self, record: &[u8]) -> Option<Value<'_>> {
        let number = self.bits.number(record)?.try_into().ok()?;
        let found = self.labels.binary_search_by_key(&number, |&(number, _)| number).ok()?;
        Some(Value::Name(self.labels[found].1.as_str()))
    }
}

impl Content<'_> {
    fn named(cell: Cell, bits: Cell, names: &[NamedValue<'_>], manner: Manner) -> Self {
        if names.is_empty() || manner == Manner::Plain || cell.meter.is_some() {
            return Self::Value(cell);
        }
        let mut labels: Vec<_> =
            names.iter().map(|one| (one.value, one.equate.label.clone())).collect();
        labels.sort_by_key(|&(number, _)| number);
        labels.dedup_by_key(|&mut (number, _)| number);
        Self::Named(cell, Names { bits, labels })
    }
}

impl<'a> Plan<'a> {
    /// Walks `block`.
    pub fn new(block: &'a Block, picks: Picks<'a>, manner: Manner) -> Self {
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
            rows.push(PlannedField {
                cells: cells(&access, manner),
                tail: Tail::of(&access, block, manner),
                pointer: None,
                access,
                depth,
                starts_overlay,
                is_covered,
                ends,
            });
        }
        let arrays = block.arrays.iter().map(|array| declared(array, &rows, manner));
        let members = rows.iter().flat_map(|row| row.members(manner)).chain(arrays);
        let members = members.filter(|member| picks.is_all() || picks.names(member.name)).collect();
        Self { block, picks, rows, members }
    }
}

fn cells(access: &Access<'_>, manner: Manner) -> Option<Cells> {
    let cell = Cell::of(access, manner);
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

fn declared<'a>(array: &'a Array, rows: &[PlannedField<'a>], manner: Manner) -> Member<'a> {
    let access = &rows[array.first.0].access;
    let first = match access.arrangement {
        Arrangement::Group(ids) => {
            Content::Object(ids.iter().flat_map(|id| rows[id.0].members(manner)).collect())
        }
        _ => Content::Value(Cell::of(access, manner)),
    };
    let content =
        Content::List { count: array.count, stride: access.field.length, first: first.into() };
    Member { name: array.name.as_str(), content }
}

impl<'a> PlannedField<'a> {
    /// Its own value, and those of its flags and masks.
    pub fn members(&self, manner: Manner) -> impl Iterator<Item = Member<'a>> {
        let Self { access, cells, tail, .. } = self;
        let sized =
            access.field.label.as_ref().zip(*tail).map(|(label, tail)| Member {
                name: label.as_str(),
                content: Content::Sized(tail),
            });
        let own = access.field.label.as_ref().zip(*cells).map(|(label, cells)| {
            let content = match cells {
                Cells::One(cell) => {
                    Content::named(cell, Cell::of_word(access), &access.codes, manner)
                }
                Cells::Many(cell, count) => Content::List {
                    count,
                    stride: access.field.length,
                    first: Content::Value(cell).into(),
                },
            };
            Member { name: label.as_str(), content }
        });
        own.into_iter().chain(sized).chain(access.bits.iter().map(move |bits| Member {
            name: bits.equate.label.as_str(),
            content: Content::named(
                Cell::of_bits(access, bits),
                Cell::of_bits(access, bits),
                &bits.values,
                manner,
            ),
        }))
    }
}
