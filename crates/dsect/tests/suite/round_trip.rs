//! A random layout, printed as a page with awkward comments, parses back to itself.

use dsect_ir::{Page, Row};
use fastrand::Rng;

use crate::kit::layout::{self, Block, FLATTENINGS, Flattening};
use crate::kit::{self, Sandbox};

fn expected_rows(blocks: &[Block]) -> Vec<String> {
    let mut rows = Vec::new();
    for block in blocks {
        rows.push(format!("{} {} {}", block.label, block.size(), block.comment));
        for field in &block.fields {
            let layout::Field { label, offset, kind, length, dup, comment, equates } = field;
            rows.push(format!("{label} {offset} {kind} {length} {dup:?} {comment}"));
            rows.extend(
                equates.iter().map(|one| {
                    format!("{} {} {} {}", one.label, one.value, one.operand, one.comment)
                }),
            );
        }
    }
    rows
}

fn parsed_rows(page: &Page) -> Vec<String> {
    let row = |row: Row<'_>| match row {
        Row::Field(_, one) => {
            let (label, comment) = (one.listed_label(), &one.about.comment);
            format!(
                "{label} {} {} {} {:?} {comment}",
                one.offset.0, one.listed_type, one.length.0, one.dup
            )
        }
        Row::Equate(one) => {
            format!("{} {} {} {}", one.label, one.value.0, one.operand, one.about.comment)
        }
    };
    let blocks = page.blocks.iter().flat_map(|block| {
        [format!("{} {} {}", block.label, block.size.0, block.about.comment)]
            .into_iter()
            .chain(block.rows().map(row))
    });
    blocks.collect()
}

#[track_caller]
fn check(blocks: &[Block], flattenings: [Flattening; 3], seed: u64) {
    let text = layout::print(blocks, flattenings);
    let page = kit::parse(&text).unwrap_or_else(|error| {
        let places: Vec<_> = error.marks.iter().map(|mark| &text[mark.span.range()]).collect();
        panic!("seed {seed}: {} {places:?}\n{text}", error.message)
    });
    let (parsed, expected) = (parsed_rows(&page), expected_rows(blocks));
    for (parsed, expected) in parsed.iter().zip(&expected) {
        assert_eq!(parsed, expected, "seed {seed}\n{text}");
    }
    assert_eq!(parsed.len(), expected.len());
}

#[test]
fn in_every_flattening() {
    for seed in 0..1000 {
        let mut random = Rng::with_seed(seed);
        let blocks = layout::random_page(&mut random, 14, &mut layout::labels());
        for table in FLATTENINGS {
            check(
                &blocks,
                [table, random.choice(FLATTENINGS).unwrap(), random.choice(FLATTENINGS).unwrap()],
                seed,
            );
        }
    }
}

#[test]
fn with_thousands_of_rows() {
    let blocks = layout::random_page(&mut Rng::with_seed(7), 3000, &mut layout::labels());
    assert!(blocks.len() > 1 && expected_rows(&blocks).len() > 5000);
    FLATTENINGS.into_iter().for_each(|flattening| check(&blocks, [flattening; 3], 7));
    let sandbox = Sandbox::with("big.txt", layout::print(&blocks, [Flattening::OneLine; 3]));
    let [dsect, _] = crate::hlasm::members_match_the_rows(&sandbox, "big.txt");
    assert!(blocks.iter().all(|block| dsect.sizes[&block.label] == i64::from(block.size())));
    sandbox.dsect("gen big.txt --out out").exits(0);
}
