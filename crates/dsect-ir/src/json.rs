//! The IR as versioned JSON.

use serde::de::Error as _;
use serde::{Deserialize, Serialize};

use crate::{Block, Formula, Page, Part, Shape};

/// The version that is written. Every earlier one can be read.
pub const VERSION: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    note: &'a str,
    version: u32,
    #[serde(flatten)]
    page: &'a Page,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

/// Writes a page, with `note` as the first member.
pub fn to_string(page: &Page, note: &str) -> String {
    let document = Document { note, version: VERSION, page };
    serde_json::to_string_pretty(&document).expect("the IR has no map, so no key can fail") + "\n"
}

/// Reads a page.
pub fn from_str(text: &str) -> serde_json::Result<Page> {
    let Header { version } = serde_json::from_str(text)?;
    if version != VERSION {
        return Err(serde_json::Error::custom(format!(
            "this is IR version {version}, and this dsect reads version {VERSION}"
        )));
    }
    let page: Page = serde_json::from_str(text)?;
    match page.blocks.iter().find(|block| !is_linked(block)) {
        Some(block) => Err(serde_json::Error::custom(format!(
            "{} refers to a field that it does not have",
            block.label
        ))),
        None => Ok(page),
    }
}

fn is_linked(block: &Block) -> bool {
    let members = block.fields.iter().flat_map(|field| match &field.shape {
        Shape::Group(members) => members.as_slice(),
        _ => &[],
    });
    let of_equates =
        block.equates.iter().flat_map(|equate| [equate.role.field(), equate.follows]).flatten();
    let firsts = block.arrays.iter().map(|array| array.first);
    let conditions = block.parts.iter().map(|part| &part.when).chain(&block.when).flatten();
    let formulas =
        block.parts.iter().flat_map(Part::formulas).chain(conditions.map(|one| &one.field));
    let terms = formulas.flat_map(Formula::terms).filter_map(|term| match term {
        Formula::Field(id) => Some(*id),
        _ => None,
    });
    let of_records = terms.chain(block.parts.iter().filter_map(|part| part.at));
    members
        .copied()
        .chain(of_equates)
        .chain(firsts)
        .chain(of_records)
        .all(|id| id.0 < block.fields.len())
}
