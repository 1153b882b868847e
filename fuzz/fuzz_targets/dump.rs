//! Any text is refused at one of its lines, or gives storage that has no byte outside its stretches.

#![no_main]

use dsect_dump::dump;
use dsect_dump::storage::{Share, Storage};
use dsect_values::piece::Piece;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let spaces = match dump::read(text, 0x1000) {
        Ok(dump) => dump.spaces,
        Err(fault) => return assert!((1..=text.len() + 1).contains(&fault.line)),
    };
    for (_, mut storage) in spaces {
        for stretch in storage.stretches() {
            // Suppressed lines can stand for any number of bytes.
            let start = stretch.start..stretch.end.min(stretch.start.saturating_add(100));
            drop(storage.read(start, &mut Piece::default()));
            assert_eq!(storage.share(stretch.end..stretch.end.saturating_add(1)), Share::Missing);
        }
    }
});
