//! The field table of a DSECT.

use dsect_ir::Links;
use dsect_ir::{
    About, Access, Block, Equate, FieldId, Ground, Label, Length, Page, Role, Row, Shape,
};

use super::map::anchor;
use super::offer;
use crate::{explain, prose, rust, spelling};

pub(super) struct TableLine<'a> {
    pub(super) anchor: String,
    pub(super) class: &'static str,
    pub(super) label: &'a str,
    pub(super) offset: Option<u32>,
    /// The anchor of the field whose box on the map this row leads to.
    pub(super) on_map: Option<String>,
    /// The file and the label of the DSECT that it points to.
    pub(super) target: Option<(String, Label)>,
    /// A field's type, or an equate's value.
    pub(super) shape: String,
    pub(super) detail: String,
    pub(super) rust: Vec<String>,
    pub(super) about: &'a About,
    pub(super) notices: Vec<Notice>,
}

pub(super) struct Notice {
    pub(super) class: &'static str,
    pub(super) text: String,
    /// The line that unfolds it, if it is long.
    pub(super) summary: Option<&'static str>,
}

impl Notice {
    fn open(class: &'static str, text: String) -> Self {
        Self { class, text, summary: None }
    }

    fn folded(summary: &'static str, text: String) -> Self {
        Self { class: "warning", text, summary: Some(summary) }
    }
}

pub(super) fn entries<'a>(
    page: &'a Page,
    block: &'a Block,
    links: &Links<'_>,
) -> Vec<TableLine<'a>> {
    let accesses = block.accesses();
    let on_map = |id: FieldId| (block[id].shape != Shape::Marker).then(|| anchor(block, id));
    let entry = |row: Row<'a>| {
        let (about, mut notices) = (row.about(), notices(page, row.label(), row.about()));
        let rust = rust::usage(block, &accesses, row);
        match row {
            Row::Field(id, field) => {
                for array in block.arrays.iter().filter(|array| array.first == id) {
                    let text = format!(
                        "The first of {} elements of {}(). {}",
                        array.count, array.name, array.reason
                    );
                    notices.push(Notice::open("correction", text));
                }
                notices.extend(
                    offer::correction(field)
                        .map(|text| Notice::folded("Its remark suggests a correction", text)),
                );
                TableLine {
                    anchor: anchor(block, id),
                    class: if field.label.is_some() { "field" } else { "field unnamed" },
                    label: field.listed_label(),
                    offset: Some(field.offset.0),
                    on_map: on_map(id),
                    target: links.target(page, field).map(|target| {
                        (spelling::file(target.page.name.to_lower()), target.label.clone())
                    }),
                    shape: field.listed_shape(),
                    detail: field_detail(&accesses[id.0]),
                    rust,
                    about,
                    notices,
                }
            }
            Row::Equate(equate) => {
                // A doubt stands at the first equate of its list.
                let is_open = equate.ground == Some(Ground::TwoReadings);
                let doubt = block
                    .doubts
                    .iter()
                    .take_while(|_| is_open)
                    .find(|one| one.labels.first() == Some(&equate.label));
                notices.extend(doubt.map(|doubt| {
                    Notice::folded("What else it may be", explain::readings(doubt, equate))
                }));
                TableLine {
                    anchor: equate.label.to_string(),
                    class: if equate.role.has_accessor() { "part" } else { "equate" },
                    label: equate.label.as_str(),
                    offset: None,
                    on_map: equate.role.field().and_then(on_map),
                    target: None,
                    shape: value(block, equate),
                    detail: explain::meaning(block, equate),
                    rust,
                    about,
                    notices,
                }
            }
        }
    };
    block.rows().map(entry).collect()
}

pub(super) fn notices(page: &Page, label: Option<&Label>, about: &About) -> Vec<Notice> {
    let corrections = prose::corrections(about).map(|text| Notice::open("correction", text));
    let warnings = label.into_iter().flat_map(|label| prose::warnings(page, Some(label)));
    corrections.chain(warnings.map(|text| Notice::open("warning", text))).collect()
}

fn field_detail(access: &Access<'_>) -> String {
    let field = access.field;
    let shape = match &field.shape {
        Shape::Group(members) => Some(format!("group of {}", members.len())),
        Shape::Marker => Some("marks a place".to_owned()),
        _ => (!access.codes.is_empty()).then(|| "holds a code".to_owned()),
    };
    let reserved = field.reserved.map(|mask| format!("{mask} reserved"));
    shape.into_iter().chain(prose::encoding(field)).chain(reserved).collect::<Vec<_>>().join(", ")
}

/// A picture for the bits of a byte, and hex for anything else.
fn value(block: &Block, equate: &Equate) -> String {
    match equate.role.bits().filter(|(id, _)| block[*id].length == Length(1)) {
        Some((_, mask)) => match equate.role {
            Role::Choice { value, .. } => mask.picture(value << mask.shift()),
            _ => mask.picture(mask.0),
        },
        None => equate.effective().to_string(),
    }
}
