//! `dsect decode`

use std::path::Path;

use dsect_dump::decode::{self, Decoder, Remarks, Request, Start};
use dsect_dump::dump::Fault;
use dsect_dump::storage::Failure;
use dsect_dump::{Look, Strings};
use dsect_ir::{Anchor, Code, text};
use dsect_values::lookup::{NotFound, find_anchor};
use dsect_values::pointer::AddressBits;
use dsect_values::value::Manner;

use super::arguments::{Decode, Format};
use super::console::Console;
use super::data::{self, Data};
use super::status::Status;
use crate::error::Error;
use crate::set::{Loader, Wanted};

pub(super) fn run(
    arguments: &Decode,
    loader: Loader<'_>,
    console: &Console,
) -> Result<Status, Error> {
    let mut set = Loader { targets: Some(&[]), wanted: Wanted::Block(&arguments.block), ..loader }
        .load(&[&arguments.input])?;
    console.warnings(set.warnings().with_code(Code::OrphanCorrections));
    console.warnings(set.warnings().with_code(Code::MemberFails));
    if let Some(code_page) = arguments.code_page {
        set.pages.iter_mut().for_each(|page| page.recode(code_page));
    }
    let refuse = |NotFound(message)| Error::refused(message);
    let anchor @ Anchor { page, block, .. } =
        find_anchor(&set.pages, &arguments.block).map_err(refuse)?;
    // The warnings of other pages say nothing about these bytes.
    for warning in page.warnings.iter().filter(|warning| warning.accepted.is_none()) {
        console.warnings(format_args!("warning[{}]: {}\n", warning.code, warning.message));
    }
    if let Some(Anchor { label, offset, .. }) = anchor.past_prefix(&set.pages) {
        console.warnings(format_args!(
            "warning: {} seems to start with a prefix: if the address is that of {label}, at {offset}, every field is shifted, and you want --block {label}\n",
            anchor.label
        ));
    }
    for stanza in block.stanzas() {
        console.warnings(format_args!(
            "warning: {stanza} is shown at its listed offset, and each record says for itself where its entries are: `dsect records` follows a [part.{stanza}]\n"
        ));
    }
    let format = match arguments.format {
        Format::Text => decode::Format::Text(Look {
            is_coloured: console.colours_results(),
            shows_address: arguments.wants_addresses() || arguments.find,
        }),
        Format::Json => decode::Format::Json(Strings {
            dates: arguments.dates || arguments.readable,
            wide: arguments.wide_strings,
            bytes: arguments.bytes,
        }),
    };
    let request = Request {
        start: match &arguments.address {
            _ if arguments.find => Start::Anywhere,
            Some(given) => Start::Address(&given.address),
            None => Start::Offset(arguments.offset.map_or(0, |offset| offset.value)),
        },
        is_brief: arguments.brief,
        count: arguments.count,
        follow: &arguments.follow,
        fields: &arguments.field,
        address_bits: arguments.address_bits.map(AddressBits),
        manner: if arguments.readable || arguments.format == Format::Text {
            Manner::Readable
        } else {
            Manner::Plain
        },
        format,
    };
    let decoder = Decoder::new(&set.pages, anchor, request).map_err(refuse)?;
    for (pointer, own) in decoder.assumptions() {
        console.warnings(format_args!(
            "warning: {pointer} has no `points-to` in the corrections, so it is assumed to lead to the same kind of block, another {own}\n"
        ));
    }
    let is_checked = block.fields.iter().any(|field| field.eye_catcher.is_some());
    let Data { name, mut storage, has_addresses } = Data::open(arguments, is_checked, console)?;
    let remarks = decoder.run(&mut *storage, has_addresses, &mut *console.results());
    let Remarks { unknown, faults, invalid, strangers, blocks } = remarks
        .map_err(|failure| error(failure, name, has_addresses && arguments.count.is_none()))?;
    let name = text::path(name);
    if let Some((count, first)) = unknown {
        let count = text::count(usize::try_from(count).unwrap_or(usize::MAX), "byte");
        console.warnings(format_args!("warning: {name} lacks {count} of this, the first at X'{first:X}': a field over any of them is unknown\n"));
    }
    if let Some((count, first)) = strangers {
        let others = if count > 1 {
            format!("; {count} blocks in all have a wrong one")
        } else {
            String::new()
        };
        console.warnings(format_args!("warning: {name}: {first}{others}\n"));
    }
    if blocks == 0 {
        console.diagnostic(format_args!("error: {name} has no eye-catcher of {}\n", anchor.label));
    }
    console.warnings(invalid.warnings(&name, "shown as bytes"));
    faults.iter().for_each(|fault| console.diagnostic(format_args!("error: {name}: {fault}\n")));
    Ok(Status::finding_if(!faults.is_empty() || blocks == 0))
}

fn error(failure: Failure, path: &Path, may_use_address: bool) -> Error {
    let name = text::path(path);
    match failure {
        Failure::Read(cause) => Error::io("read", path)(cause),
        Failure::Write(cause) => Error::io("write to", Path::new("standard output"))(cause),
        Failure::Line(line, cause) => Error::refused(data::placed(path, &Fault { line, cause })),
        Failure::Data(cause) => Error::refused(format!("{name}: {cause}")),
        Failure::TooShort(length, need) => {
            let help = if may_use_address {
                ". With --address, the fields that are there are shown"
            } else {
                ""
            };
            Error::refused(format!(
                "the data is too short: {name} has {length} bytes, and {need}{help}"
            ))
        }
    }
}
