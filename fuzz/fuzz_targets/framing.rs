//! In every framing, any bytes give records that lie in the data, in order, whatever is skipped.

#![no_main]

use std::num::NonZeroU32;

use dsect_records::{Batch, Framer, Framing, Stop, open, recognise};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [plain, blocked] = [false, true].map(|is_blocked| Framing::Rdw { is_blocked });
    let fixed = Framing::Fixed(NonZeroU32::new(77).unwrap());
    drop(open(data, |head| recognise(head, true).or(recognise(head, false))));
    drop(open(data, |_| Some(fixed)).map(|mut framer| framer.doubt()));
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
            match state {
                Ok(true) => {}
                Ok(false) | Err(Stop::Io(_)) => break,
                Err(Stop::CutOff(damage) | Stop::Damaged(damage)) => {
                    let gap = framer.resync(&damage, |record| record.len() > 4);
                    assert!(
                        end <= gap.start && gap.start <= gap.end && gap.end <= data.len() as u64
                    );
                }
            }
        }
    }
});
