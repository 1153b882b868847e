//! Ways to walk a block that every consumer of the IR needs.

use std::ops::Index;

use crate::{
    About, Array, Block, CodePage, Equate, Extent, Field, FieldId, Label, Mask, Page, Role, Shape,
};

/// A row of the table.
#[derive(Clone, Copy, Debug)]
pub enum Row<'a> {
    /// A field.
    Field(FieldId, &'a Field),
    /// A bit or an equate.
    Equate(&'a Equate),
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

impl Block {
    /// How deeply groups may nest. Each has accessors for all that is inside it, so output grows
    /// with the rows times this depth.
    pub const MAX_DEPTH: usize = 32;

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

    /// The rows after a `(0)` row, for as long as they start inside it.
    pub fn rows_under(&self, group: FieldId) -> impl Iterator<Item = (FieldId, &Field)> {
        let extent = self[group].extent();
        let later = self.fields[group.0 + 1..].iter().zip(group.0 + 1..);
        later
            .map(|(field, index)| (FieldId(index), field))
            .take_while(move |(_, row)| extent.holds(row.offset))
    }

    /// The first `(0)` row that is inside more than [`Self::MAX_DEPTH`] others.
    pub fn too_deep(&self) -> Option<&Field> {
        self.fields
            .iter()
            .zip(self.nesting())
            .find(|(_, (depth, _))| *depth > Self::MAX_DEPTH)
            .map(|(field, _)| field)
    }

    /// For each field, how many different groups are open, and whether it is only one more of very many
    /// labels for the same bytes, which is no group.
    pub fn nesting(&self) -> impl Iterator<Item = (usize, bool)> {
        let mut open: Vec<(Extent, usize)> = Vec::new();
        self.fields.iter().map(move |field| {
            open.retain(|(group, _)| group.holds(field.offset));
            if field.dup != Some(0) || field.label.is_none() {
                return (open.len(), false);
            }
            let known = open.iter().position(|(group, _)| *group == field.extent());
            let index = known.unwrap_or_else(|| {
                open.push((field.extent(), 0));
                open.len() - 1
            });
            open[index].1 += 1;
            (open.len(), open[index].1 > Self::MAX_DEPTH)
        })
    }

    /// An equate in words, such as `flag X'08' of IDNSFEAT at offset X'18'`.
    pub fn meaning_of(&self, equate: &Equate) -> String {
        let noun = equate.role.noun();
        let value = equate.role.bits().map_or(equate.effective().into(), |(_, mask)| mask);
        match (&equate.role, equate.role.field().map(|id| &self[id])) {
            (&Role::Choice { mask, value, .. }, Some(field)) => format!(
                "{noun} {} under {mask} of {} at offset {}",
                Mask(value << mask.shift()),
                field.listed_label(),
                field.offset
            ),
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
    pub fn field_named(&self, label: &Label) -> Option<FieldId> {
        self.fields.iter().position(|field| field.label.as_ref() == Some(label)).map(FieldId)
    }

    /// The bytes that a declared array covers.
    pub fn extent_of(&self, array: &Array) -> Extent {
        let first = &self[array.first];
        Extent::new(first.offset, first.length * array.count)
    }

    /// Whether a row only gathers the rows after it. A monitor record has no `(0)` to say so: there,
    /// a shorter row starts with it.
    pub fn is_container(&self, id: FieldId) -> bool {
        let Some([own, later @ ..]) = self.fields.get(id.0..) else { return false };
        let next = || later.iter().find(|next| next.length.0 > 0);
        let starts_inside =
            |next: &Field| next.offset == own.offset && next.storage().end < own.storage().end;
        own.dup == Some(0) || (self.stated_length.is_some() && next().is_some_and(starts_inside))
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
        self.fields.get(id.0).unwrap_or_else(|| &self.equated[id.0 - self.fields.len()])
    }
}

impl Page {
    /// Its blocks that are real DSECTs.
    pub fn dsects(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(|block| !block.only_constants)
    }

    /// Every label that the page defines, with its row's comment and names.
    pub fn symbols(&self) -> impl Iterator<Item = (&Label, &About)> {
        self.blocks.iter().flat_map(|block| {
            let rows = block.rows().filter_map(|row| Some((row.label()?, row.about())));
            (!block.only_constants).then_some((&block.label, &block.about)).into_iter().chain(rows)
        })
    }

    /// Reads its EBCDIC text in another code page.
    pub fn recode(&mut self, code_page: CodePage) {
        let fields = self
            .blocks
            .iter_mut()
            .flat_map(|block| block.fields.iter_mut().chain(&mut block.equated));
        fields
            .filter(|field| field.code_page != CodePage::Ascii)
            .for_each(|field| field.code_page = code_page);
    }

    /// The title of the first DSECT.
    pub fn title(&self) -> &str {
        self.blocks.first().map_or("", |block| &block.about.comment)
    }
}
