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

    // Blocks are printed in batches, so that a long run needs little memory and few writes.
    let mut json = String::new();
    for index in 0..count {
        let next = data.next_block();
        if next.is_err() || json.len() > 1 << 16 {
            console.print(std::mem::take(&mut json))?;
        }
        let (position, bytes) = next?;
        for label in plan.overruns(&bytes) {
            console.warnings(format_args!(
                "warning: at offset {position}, {label} would leave the record, and is not shown\n"
            ));
        }
        if arguments.format == Format::Text {
            console.print(if index > 0 { "\n" } else { "" })?;
            console.print(plan.text(&bytes, position))?;
            continue;
        }
        let members = |indent: usize| {
            let tail = bytes.get(block.size.bytes()..).filter(|tail| !tail.is_empty());
            let tail = tail
                .map(|tail| format!(",\n{:indent$}\"tail\": \"{}\"", "", dsect_storage::hex(tail)));
            format!(
                "\"offset\": {position},\n{:indent$}\"values\": {}{}",
                "",
                plan.json(&bytes, indent),
                tail.unwrap_or_default()
            )
        };
        if index == 0 {
            json += &format!(
                "{{\n  \"block\": \"{}\",\n  \"size\": {},\n  {}",
                block.label,
                block.size.0,
                members(2)
            );
        }
        if arguments.count.is_some() {
            let lead = if index == 0 { ",\n  \"records\": [" } else { "," };
            json += &format!("{lead}\n    {{\n      {}\n    }}", members(6));
        }
    }
    if arguments.format == Format::Json {
        console.print(json + if arguments.count.is_some() { "\n  ]\n}\n" } else { "\n}\n" })?;
    }
    Ok(Status::Fine)
}
