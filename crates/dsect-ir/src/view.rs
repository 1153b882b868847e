//! Ways to walk a block that every consumer of the IR needs.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::{
    About, Array, Block, Equate, Extent, Field, FieldId, Label, Mask, Page, Reading, Role, Shape,
};

/// A row of the table.
#[derive(Clone, Copy, Debug)]
pub enum Row<'a> {
    /// A field.
    Field(FieldId, &'a Field),
    /// A bit or an equate.
    Equate(&'a Equate),
}

/// The equates that describe one field.
#[derive(Clone, Debug, Default)]
pub struct Parts<'a> {
    /// Its flags and masks.
    pub bits: Vec<Bits<'a>>,
    /// The values of the whole field.
    pub codes: Vec<NamedValue<'a>>,
}

/// A flag or a mask.
#[derive(Clone, Debug)]
pub struct Bits<'a> {
    /// Its row.
    pub equate: &'a Equate,
    /// Its bits.
    pub mask: Mask,
    /// The values under it, shifted down.
    pub values: Vec<NamedValue<'a>>,
}

/// A code, or a value under a mask.
#[derive(Clone, Copy, Debug)]
pub struct NamedValue<'a> {
    /// Its row.
    pub equate: &'a Equate,
    /// The number that it stands for.
    pub value: u64,
}

impl<'a> Row<'a> {
    /// The row's label; none for `*`.
    pub fn label(self) -> Option<&'a Label> {
        match self {
            Self::Field(_, field) => field.label.as_ref(),
            Self::Equate(equate) => Some(&equate.label),
        }
    }

    /// The row's comment and names.
    pub fn about(self) -> &'a About {
        match self {
            Self::Field(_, field) => &field.about,
            Self::Equate(equate) => &equate.about,
        }
    }
}

impl Bits<'_> {
    /// Whether it is a flag rather than a mask.
    pub fn is_flag(&self) -> bool {
        matches!(self.equate.role, Role::Flag { .. })
    }
}

impl Parts<'_> {
    /// Whether `field`, which these parts describe, is read as a flag type of its own.
    pub fn make_flag_type(&self, field: &Field) -> bool {
        field.label.is_some() && field.reading == Reading::Bits && !self.bits.is_empty()
    }
}

impl Block {
    /// The fields with their positions.
    pub fn fields_by_id(&self) -> impl Iterator<Item = (FieldId, &Field)> {
        self.fields.iter().enumerate().map(|(index, field)| (FieldId(index), field))
    }

    /// The rows in the page's order.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let mut fields = self.fields_by_id().peekable();
        let mut equates = self.equates.iter().peekable();
        std::iter::from_fn(move || {
            let next_field = fields.peek().map(|&(id, _)| id);
            equates
                .next_if(|equate| next_field.is_none() || equate.follows < next_field)
                .map(Row::Equate)
                .or_else(|| fields.next().map(|(id, field)| Row::Field(id, field)))
        })
    }

    /// The parts of each field, in the order of the fields.
    pub fn parts(&self) -> Vec<Parts<'_>> {
        let mut values: FxHashMap<&Label, Vec<NamedValue<'_>>> = FxHashMap::default();
        for equate in &self.equates {
            if let Role::Value { of, value } = &equate.role {
                values.entry(of).or_default().push(NamedValue { equate, value: *value });
            }
        }
        let mut parts = vec![Parts::default(); self.fields.len()];
        for equate in &self.equates {
            if let Some((field, mask)) = equate.role.bits() {
                let values = values.remove(&equate.label).unwrap_or_default();
                parts[field.0].bits.push(Bits { equate, mask, values });
            } else if let Role::Code { field, value } = equate.role {
                parts[field.0].codes.push(NamedValue { equate, value });
            }
        }
        parts
    }

    /// An equate in words, such as `flag X'08' of IDNSFEAT at offset X'18'`.
    pub fn meaning_of(&self, equate: &Equate) -> String {
        let noun = equate.role.noun();
        let value = equate.role.bits().map_or(equate.effective().into(), |(_, mask)| mask);
        match (&equate.role, equate.role.field().map(|id| &self[id])) {
            (_, Some(field)) => {
                format!("{noun} {value} of {} at offset {}", field.listed_label(), field.offset)
            }
            (Role::Value { of, .. }, _) => format!("{noun} {value} under the mask {of}"),
            _ => format!("{noun} {value}"),
        }
    }

    /// The fields that make up the first element of a declared array.
    pub fn element_of<'a>(&'a self, array: &'a Array) -> &'a [FieldId] {
        match &self[array.first].shape {
            Shape::Group(members) => members,
            _ => std::slice::from_ref(&array.first),
        }
    }

    /// The field that has this label.
    pub(crate) fn field_named(&self, label: &Label) -> Option<FieldId> {
        self.fields.iter().position(|field| field.label.as_ref() == Some(label)).map(FieldId)
    }

    /// The bytes that a declared array covers.
    pub fn extent_of(&self, array: &Array) -> Extent {
        let first = &self[array.first];
        Extent::new(first.offset, first.length * array.count)
    }

    /// The fields that every monitor record repeats: the first one whose label lacks the
    /// structure's name, and those inside it.
    pub fn common_header(&self) -> std::ops::Range<usize> {
        let is_own = |field: &Field| {
            field.label.as_ref().is_some_and(|label| label.starts_with(self.label.as_str()))
        };
        let start = self.fields.iter().take_while(|field| is_own(field)).count();
        let Some(header) = self.fields.get(start).filter(|first| {
            self.stated_length.is_some() && first.label.is_some() && first.offset.0 == 0
        }) else {
            return 0..0;
        };
        let is_inside =
            |field: &&Field| !is_own(field) && header.extent().contains(field.storage());
        start..start + self.fields[start..].iter().take_while(is_inside).count()
    }
}

impl Index<FieldId> for Block {
    type Output = Field;

    fn index(&self, id: FieldId) -> &Field {
        &self.fields[id.0]
    }
}

impl Page {
    /// Every label that the page defines, with its row's comment and names.
    pub fn symbols(&self) -> impl Iterator<Item = (&Label, &About)> {
        self.blocks.iter().flat_map(|block| {
            let rows = block.rows().filter_map(|row| Some((row.label()?, row.about())));
            std::iter::once((&block.label, &block.about)).chain(rows)
        })
    }

    /// The title of the first DSECT.
    pub fn title(&self) -> &str {
        self.blocks.first().map_or("", |block| &block.about.comment)
    }
}
