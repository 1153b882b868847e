//! In every framing, any bytes give records that lie in the data, in order, and then end or stop.

#![no_main]

use std::num::NonZeroU32;

use dsect_records::{Batch, Framer, Framing, open, recognise};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    drop(open(data, |head| recognise(head, true).or(recognise(head, false))));
    let [plain, blocked] = [false, true].map(|is_blocked| Framing::Rdw { is_blocked });
    let fixed = Framing::Fixed(NonZeroU32::new(77).unwrap());
    for framing in [Framing::Monitor, Framing::Monreader, Framing::Monwrite, plain, blocked, fixed]
    {
        let (mut framer, mut batch, mut end) = (Framer::new(data, framing), Batch::default(), 0);
        loop {
            let state = framer.fill(&mut batch, 100);
            for (offset, record) in batch.records() {
                assert!(offset >= end);
                end = offset + record.len() as u64;
                assert!(end <= data.len() as u64);
            }
            if !matches!(state, Ok(true)) {
                break;
            }
        }
    }
});
