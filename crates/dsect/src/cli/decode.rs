//! `dsect decode`

use dsect_ir::{Code, CodePage};
use dsect_storage::{NotFound, Picks, Plan, find_block};

use super::arguments::{Decode, Format};
use super::console::Console;
use super::data::{Data, Window};
use super::status::Status;
use crate::error::Error;
use crate::set::Loader;

pub(super) fn run(
    arguments: &Decode,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let mut set = Loader { targets: Some(&[]), ..loader }.load(&[&arguments.input])?;
    console.warnings(set.warnings().with_code(Code::OrphanCorrections));
    let fields =
        set.pages.iter_mut().flat_map(|page| &mut page.blocks).flat_map(|block| &mut block.fields);
    for field in fields.filter(|field| field.code_page != CodePage::Ascii) {
        field.code_page = arguments.code_page.unwrap_or(field.code_page);
    }
    let refuse = |NotFound(message)| Error::refused(message);
    let (page, block) = find_block(&set.pages, &arguments.block).map_err(refuse)?;
    // The warnings of other pages say nothing about these bytes.
    for warning in page.warnings.iter().filter(|warning| warning.accepted.is_none()) {
        console.warnings(format_args!("warning[{}]: {}\n", warning.code, warning.message));
    }
    let plan = Plan::new(block, Picks::new(block, &arguments.field).map_err(refuse)?);
    let count = arguments.count.map_or(1, u64::from);
    let mut data = Data::open(
        &arguments.data,
        arguments.hex,
        Window { block, offset: arguments.offset, count },
    )?;

    // Blocks are printed as they are read, so that a long run needs no more memory than one.
    for index in 0..count {
        let (position, bytes) = data.next_block()?;
        if arguments.format == Format::Text {
            console.print(if index > 0 { "\n" } else { "" })?;
            console.print(plan.text(&bytes, position))?;
            continue;
        }
        if index == 0 {
            let (label, size, values) = (&block.label, block.size.0, plan.json(&bytes, 2));
            console.print(format_args!("{{\n  \"block\": \"{label}\",\n  \"size\": {size},\n  \"offset\": {position},\n  \"values\": {values}"))?;
        }
        if arguments.count.is_some() {
            let (lead, values) =
                (if index == 0 { ",\n  \"records\": [" } else { "," }, plan.json(&bytes, 6));
            console.print(format_args!(
                "{lead}\n    {{\n      \"offset\": {position},\n      \"values\": {values}\n    }}"
            ))?;
        }
    }
    if arguments.format == Format::Json {
        console.print(if arguments.count.is_some() { "\n  ]\n}\n" } else { "\n}\n" })?;
    }
    Ok(Status::Fine)
}
