//! What must hold of the reading of any list. The lists are random, from fixed seeds.

use dsect_ir::{Block, Role};
use fastrand::Rng;

use crate::kit::{self, Sandbox, bit, table};

/// A byte divided at random into flags, masks and lists, with what each equate truly is.
fn random_byte(rng: &mut Rng) -> (String, Vec<(&'static str, u8)>) {
    let (mut parts, mut top) = (Vec::new(), 8);
    let has_notes = rng.bool();
    while top > 0 {
        let width = rng.u8(1..=3).min(top);
        let (shift, most) = (top - width, (1_u8 << width) - 1);
        let mask = most << shift;
        let mut values: Vec<u8> = (rng.u8(0..2)..=most).map(|number| number << shift).collect();
        let note = match rng.bool() {
            _ if !has_notes => String::new(),
            true => format!("Bits {}-{} ", 8 - top, 7 - shift),
            false => format!("{mask:08b} ").replace('0', "-").replace('1', "*"),
        };
        top = shift;
        if rng.bool() {
            values.reverse();
        }
        let list = || values.iter().map(|&value| (value, "A setting", "value", mask));
        let head = (mask, "Mask for the setting", "mask", mask);
        parts.push(match (width, rng.u8(0..5)) {
            (_, 0) => continue,
            (1, _) => (String::new(), vec![(mask, "It is on", "flag", mask)]),
            (_, 1) => (note, vec![head]),
            (_, 2) => (note, std::iter::once(head).chain(list()).collect()),
            _ => (note, list().collect()),
        });
    }
    if rng.u8(0..4) == 0 {
        parts.reverse();
    }
    let (mut rows, mut truth) = ("0000 0 Bitstring 1 TSTF Flags. ".to_owned(), Vec::new());
    for (note, equates) in parts {
        rows += &note;
        for (value, words, kind, mask) in equates {
            rows += &bit(&format!("TST{}", truth.len()), value, words);
            truth.push((kind, mask));
        }
    }
    (rows, truth)
}

#[test]
fn no_accessor_of_a_random_byte_is_wrong() {
    let (mut right, mut missed, mut wrong) = (0, 0, Vec::new());
    for seed in 0..5000 {
        let (rows, truth) = random_byte(&mut Rng::with_seed(seed));
        let block = kit::parse(table(&rows)).unwrap().blocks.remove(0);
        for (equate, &(kind, mask)) in block.equates.iter().zip(&truth) {
            let found = match &equate.role {
                Role::Choice { mask, .. } => ("value", mask.0),
                Role::Value { of, .. } => (
                    "value",
                    block.equates.iter().find(|one| one.label == *of).unwrap().value.0.into(),
                ),
                // With nothing else in the byte, its values are those of the sub-field.
                Role::Code { .. } if truth.iter().all(|other| *other == (kind, mask)) => {
                    ("value", mask.into())
                }
                role => (role.noun(), role.bits().map_or(0, |(_, mask)| mask.0)),
            };
            match found {
                ("constant", _) => missed += 1,
                _ if found == (kind, mask.into()) => right += 1,
                _ => wrong.push(format!(
                    "{} is {found:X?}: {}",
                    equate.label,
                    rows.replace(['.'], "")
                        .replace("A setting", "")
                        .replace("TST", "")
                        .replace(" 1", "")
                )),
            }
        }
    }
    assert!(
        wrong.is_empty(),
        "{} wrong, such as {:#?}",
        wrong.len(),
        &wrong[..wrong.len().min(400)].iter().step_by(40).collect::<Vec<_>>()
    );
    assert!(right > 9 * missed, "{right} right, {missed} missed");
}

/// A field's remark, and its equates: label, value and remark.
#[derive(Clone, Debug)]
struct Byte(&'static str, Vec<(String, u8, &'static str)>);

impl Byte {
    /// Flags, codes, or flags beside a mask and its values.
    fn random(rng: &mut Rng) -> Self {
        let flags = |rng: &mut Rng, least: u8| {
            let mut bits: Vec<u8> = (least..8).rev().map(|bit| 1 << bit).collect();
            while bits.len() > 3 && rng.bool() {
                bits.remove(rng.usize(..bits.len()));
            }
            bits.into_iter().map(|value| (value, "It is on"))
        };
        let (remark, values): (_, Vec<_>) = match rng.u8(0..3) {
            0 => (["Flags", "State"][rng.usize(..2)], flags(rng, 0).collect()),
            1 => {
                let (step, numbers) = ([1, 4][rng.usize(..2)], rng.u8(0..2)..rng.u8(6..20));
                let codes = numbers.map(|number| (number * step, "A kind"));
                (["Reason code", "State"][rng.usize(..2)], codes.collect())
            }
            _ => {
                let values = (1..rng.u8(4..8)).map(|value| (value, "A setting"));
                ("Flags", flags(rng, 3).chain([(7, "Mask of the setting")]).chain(values).collect())
            }
        };
        let label = |(index, (value, words))| (format!("TST{index}X"), value, words);
        Self(remark, values.into_iter().enumerate().map(label).collect())
    }

    fn page(&self) -> String {
        let rows: String =
            self.1.iter().map(|(label, value, words)| bit(label, *value, words)).collect();
        table(&format!("0000 0 Bitstring 1 TSTF {} {rows}", self.0))
    }

    fn block(&self) -> Block {
        kit::parse(self.page()).unwrap().blocks.remove(0)
    }
}

/// Each equate has an accessor, and the same one after `change`.
fn is_unmoved_by(change: impl Fn(&mut Byte, &mut Rng)) {
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let mut byte = Byte::random(&mut rng);
        let before = byte.block();
        change(&mut byte, &mut rng);
        let after = byte.block();
        for equate in &before.equates {
            let again = after.equates.iter().find(|one| one.label == equate.label).unwrap();
            assert!(equate.role.has_accessor(), "{}: {byte:X?}", equate.label);
            assert_eq!(equate.role, again.role, "{}: {byte:X?}", equate.label);
        }
    }
}

#[test]
fn a_second_name_changes_no_reading() {
    is_unmoved_by(|Byte(_, rows), rng| {
        let first = rng.usize(..rows.len());
        rows.insert(
            rng.usize(first + 1..=rows.len()),
            ("TSTTOO".to_owned(), rows[first].1, "Also"),
        );
    });
}

#[test]
fn the_order_of_a_list_changes_no_reading() {
    is_unmoved_by(|Byte(_, rows), rng| rng.shuffle(rows));
}

#[test]
fn the_wording_of_a_remark_changes_no_reading() {
    const REMARKS: [&str; 5] =
        ["", "Space is short", "Reserved", "Length is given", "A blank type"];
    is_unmoved_by(|Byte(_, rows), rng| {
        for row in rows.iter_mut().filter(|row| !row.2.starts_with("Mask")) {
            row.2 = REMARKS[rng.usize(..REMARKS.len())];
        }
    });
}

#[test]
fn a_flag_on_a_free_bit_changes_no_other() {
    is_unmoved_by(|Byte(_, rows), rng| {
        let used = rows.iter().fold(0, |used, row| used | row.1);
        let free = (0..8).map(|bit| 1 << bit).filter(|bit| used & bit == 0);
        let has_flags = rows[0].2 == "It is on";
        if let Some(bit) = rng.choice(free.collect::<Vec<_>>()).filter(|_| has_flags) {
            rows.insert(rng.usize(..=rows.len()), ("TSTNEW".to_owned(), bit, "It is on"));
        }
    });
}

#[test]
fn a_page_and_its_own_assembler_source_get_no_opposite_readings() {
    let sandbox = Sandbox::new();
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let page = if rng.bool() {
            Byte::random(&mut rng).page()
        } else {
            table(&random_byte(&mut rng).0)
        };
        sandbox.write(&format!("pages/t{seed}.txt"), page.replace("TST", &format!("T{seed:03}")));
    }
    sandbox.dsect("gen pages --out one --target hlasm --target ir").exits(0);
    sandbox.dsect("gen one/hlasm/dsect --out two --target ir").exits(0);
    let mut compared = 0;
    for seed in 0..200 {
        let [one, two] = ["one", "two"].map(|folder| {
            let json = sandbox.read(&format!("{folder}/ir/t{seed:03}.json"));
            serde_json::from_str::<dsect_ir::Page>(&json).unwrap().blocks.remove(0).equates
        });
        for (one, two) in one
            .iter()
            .zip(&two)
            .filter(|(one, two)| one.role.has_accessor() && two.role.has_accessor())
        {
            assert_eq!((&one.label, &one.role), (&two.label, &two.role));
            compared += 1;
        }
    }
    assert!(compared > 1000, "{compared}");
}
