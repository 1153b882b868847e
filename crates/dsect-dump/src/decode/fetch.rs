//! Takes one block out of storage, or says why it is not there.

use std::ops::Range;

use dsect_ir::{Anchor, Block, Length, MONITOR_HEADER};
use dsect_values::piece::Piece;
use dsect_values::{Damage, Header};

use crate::storage::{Failure, Storage};

/// How many stretches of storage a message lists.
const LISTED: usize = 4;

/// The bytes from a block's address on. A monitor record says how long it is.
pub(super) fn least_size(Anchor { block, offset, .. }: Anchor<'_>) -> Length {
    if block.has_monitor_header() { MONITOR_HEADER } else { block.size.end() - offset }
}

pub(super) fn addresses(start: u64, length: u64) -> Result<Range<u64>, Failure> {
    let end = start.checked_add(length);
    end.map(|end| start..end).ok_or_else(|| {
        Failure::Data(format!("{length} bytes at X'{start:X}' would pass the highest address"))
    })
}

/// Reads the least that a block can be, after its prefix.
pub(super) fn start(
    storage: &mut dyn Storage,
    anchor: Anchor<'_>,
    place: u64,
    piece: &mut Piece,
) -> Result<(), Failure> {
    let (end, prefix) =
        (addresses(place, least_size(anchor).0.into())?.end, u64::from(anchor.offset.0));
    piece.clear();
    (place..prefix).for_each(|_| piece.push(None));
    storage.read(place.saturating_sub(prefix)..end, piece)
}

/// Reads the rest of a monitor record. With `is_strict`, the data may not end inside it.
pub(super) fn rest(
    storage: &mut dyn Storage,
    block: &Block,
    place: u64,
    piece: &mut Piece,
    is_strict: bool,
) -> Result<(), Failure> {
    if !block.has_monitor_header() {
        return Ok(());
    }
    let offset = place.checked_sub(storage.first()).filter(|_| is_strict);
    let refuse = |cause: String| {
        Failure::Data(match offset {
            Some(offset) => Damage { offset, cause }.to_string(),
            None => format!("at address X'{place:X}': {cause}"),
        })
    };
    if storage.end().is_some_and(|end| end <= place) {
        return Err(refuse("the data ends, and has no more records".to_owned()));
    }
    if !piece.knows(0..8) {
        return Err(refuse("the length or the number of this record is unknown".to_owned()));
    }
    let Header { length, key } = Header::parse(&piece.bytes).map_err(refuse)?;
    if let Some(own) = block.monitor.as_ref().filter(|own| own.key != key) {
        return Err(refuse(format!(
            "the record is {key}, and {} maps {}: `dsect records` reads mixed records",
            block.label, own.key
        )));
    }
    let end = addresses(place, length as u64)?.end;
    storage.read(place + piece.bytes.len() as u64..end, piece)?;
    if is_strict && storage.end().is_some_and(|last| last < end) {
        return Err(refuse(format!("the data ends inside this record of {length} bytes")));
    }
    Ok(())
}

/// Refuses data that is known to end before `count` blocks from `offset` do.
pub(super) fn fits(
    storage: &dyn Storage,
    anchor: Anchor<'_>,
    offset: u64,
    count: u64,
) -> Result<(), Failure> {
    let (label, size) = (anchor.label, least_size(anchor));
    let (each, prefix) = (u64::from(size.0 + anchor.offset.0), u64::from(anchor.offset.0));
    let end = offset.saturating_add(count.saturating_mul(each) - prefix);
    let Some(length) =
        storage.end().map(|end| end - storage.first()).filter(|&length| length < end)
    else {
        return Ok(());
    };
    let need = match (offset, count) {
        (0, 1) => format!("{label} needs {size}"),
        (_, 1) => format!("{label} needs {size} from offset {offset}, which is {end} in all"),
        _ => format!("{count} of {label}, {size} each, from offset {offset} need {end}"),
    };
    Err(Failure::TooShort(length, need))
}

pub(super) fn not_there(storage: &dyn Storage, what: &str, place: u64) -> Failure {
    let stretches = storage.stretches();
    let mut listed: Vec<String> = stretches
        .iter()
        .take(LISTED)
        .map(|one| format!("X'{:X}' to X'{:X}'", one.start, one.end - 1))
        .collect();
    listed.extend(
        (stretches.len() > LISTED).then(|| format!("and {} more", stretches.len() - LISTED)),
    );
    let shown = if listed.is_empty() { "nothing".to_owned() } else { listed.join(", ") };
    let low = place & 0x7FFF_FFFF;
    let has_flag = place == low | 1 << 31 && stretches.iter().any(|one| one.contains(&low));
    let help = if has_flag {
        format!(". Without its top bit, the address is X'{low:X}'")
    } else {
        String::new()
    };
    Failure::Data(format!(
        "no byte of {what} at X'{place:X}' is known: the data shows {shown}{help}"
    ))
}
