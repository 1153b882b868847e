//! Uses what the release added to the library. `folder` has `set` and `data`.

use std::fs::File;
use std::num::NonZeroU32;
use std::path::Path;

use dsect::Set;
use dsect::records::{Framing, Row, Value};

pub fn main(folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let set = Set::load(folder.join("set"))?;
    let _ = [Framing::Monitor, Framing::Monreader, Framing::Monwrite, Framing::Bdw];
    for framing in [Framing::Rdw, Framing::Fixed(NonZeroU32::new(56).ok_or("zero")?)] {
        let (mut places, mut sums) = (Vec::new(), Vec::new());
        set.read_records(File::open(folder.join("data/sales.bin"))?, framing, |row: Row<'_>| {
            places.push((row.dsect().to_owned(), row.offset(), row.record()));
            let mut values = row.values();
            let sum: Option<Value> = values.find(|(name, _)| *name == "SALSUM").and_then(|one| one.1);
            sums.extend(sum);
        })?;
        let expected = [("SALE", 0, None), ("ITEM", 48, Some(0)), ("ITEM", 52, Some(0))];
        assert_eq!(places, expected.map(|(name, at, record)| (name.to_owned(), at, record)));
        assert_eq!(sums, [Value::Signed(-1250)]);
    }
    Ok(())
}
