//! The cross-check catches corruption: every small change to a whole page is rejected, leaves the
//! layout as it was, or is of a kind that `docs/limits.md` lists.

use std::ops::Range;

use dsect_ir::Page;

use crate::kit::{self, NVME_PAGES};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    /// An offset, length, value or label of the table.
    Cell,
    LengthOfDupZero,
    Dup,
    Operand,
    WholeRow,
    OtherView,
}

/// What programs depend on: the named rows, and the sizes.
fn layout(page: &Page) -> Vec<String> {
    let blocks = page.blocks.iter().flat_map(|block| {
        let named = block.fields.iter().filter(|field| field.label.is_some());
        let fields = named.map(|field| {
            format!("{} {} {}", field.listed_label(), field.offset, field.listed_shape())
        });
        let equates =
            block.equates.iter().map(|equate| format!("{} {}", equate.label, equate.value));
        fields.chain(equates).chain([format!("{} {}", block.label, block.size)])
    });
    blocks.collect()
}

fn words(text: &str, within: Range<usize>) -> Vec<Range<usize>> {
    let start_of = |word: &str| word.as_ptr() as usize - text.as_ptr() as usize;
    text[within]
        .split_whitespace()
        .map(|word| start_of(word)..start_of(word) + word.len())
        .collect()
}

/// The places to mutate, found by walking the page's words beside its listed rows.
fn places(text: &str) -> Vec<(Part, Range<usize>)> {
    let is_monitor = text.contains("(Dim)");
    let table_end =
        text.rfind(if is_monitor { "Cross Reference" } else { "Storage Layout" }).unwrap();
    let all = words(text, text.find("(dup)").or(text.find("(Dim)")).unwrap()..table_end);
    let word = |index: usize| all.get(index).map_or("", |range| &text[range.clone()]);
    let rows = dsect_listing::list(&kit::source(text)).value.unwrap();
    let (mut places, mut next) = (Vec::new(), 0);
    for row in rows.0.lines() {
        let [_, kind, label, _, listed, _, dup, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!()
        };
        let is_label = |index| word(index).split('(').next() == Some(label);
        let (count, starts_here): (usize, &dyn Fn(usize) -> bool) = match kind {
            "structure" => (4 + usize::from(is_monitor), &|at| word(at + 2) == "Structure"),
            "field" => (5, &|at| word(at + 2) == listed && is_label(at + 4)),
            "bit" => (3, &|at| word(at).len() == 4 && word(at + 1).len() == 4 && is_label(at + 2)),
            _ => (2, &|at| word(at).len() == 8 && is_label(at + 1)),
        };
        let first = (next..all.len()).find(|&at| starts_here(at)).unwrap();
        next = first + count;
        for index in (first..next).filter(|index| count < 4 || *index != first + 2) {
            let part =
                if dup == "0" && index == first + 3 { Part::LengthOfDupZero } else { Part::Cell };
            places.push((part, all[index].clone()));
        }
        let extra = if word(next) == format!("({dup})") {
            Some(Part::Dup)
        } else {
            (count < 4 && !is_monitor).then_some(Part::Operand)
        };
        if let Some(part) = extra {
            places.push((part, all[next].clone()));
            next += 1;
        }
        places.push((Part::WholeRow, all[first].start..all[next - 1].end));
    }
    let views = table_end..text.len();
    places.extend(words(text, views.clone()).into_iter().map(|word| (Part::OtherView, word)));
    // A line of a flattened view is not known, so every run of up to three words stands for one.
    for length in 1..=3 {
        places.extend(
            words(text, views.clone())
                .windows(length)
                .map(|run| (Part::WholeRow, run[0].start..run[length - 1].end)),
        );
    }
    let stars: Vec<_> =
        words(text, views).into_iter().filter(|word| text[word.clone()].starts_with('*')).collect();
    places.extend(stars.windows(2).map(|pair| (Part::WholeRow, pair[0].start..pair[1].start)));
    places
}

fn replacements(character: char, word: &str) -> Vec<char> {
    let others = match character {
        '1' | '.' if word.bytes().all(|byte| b"1.".contains(&byte)) && word.contains('.') => "1.",
        '0'..='9' => "0123456789",
        'A'..='Z' | 'a'..='z' | '$' | '_' | '*' => "AQ7",
        _ => "",
    };
    others.chars().filter(|other| !other.eq_ignore_ascii_case(&character)).collect()
}

/// Returns how many mutants there were. With `is_strict`, none of the table's cells may survive.
fn mutate(text: &str, is_strict: bool) -> usize {
    let original = layout(&kit::parse(text).unwrap());
    let mut count = 0;
    for (part, range) in places(text) {
        let word = &text[range.clone()];
        let changes = word.char_indices().flat_map(|(index, character)| {
            let others = replacements(character, word).into_iter();
            others.map(move |other| format!("{}{other}{}", &word[..index], &word[index + 1..]))
        });
        for change in if part == Part::WholeRow { vec![String::new()] } else { changes.collect() } {
            count += 1;
            let Ok(page) = kit::parse([&text[..range.start], &change, &text[range.end..]].concat())
            else {
                continue;
            };
            let context = format!("{}: {word:?} to {change:?} at {}", page.name, range.start);
            assert!(!(is_strict && part == Part::Cell), "accepted: {context}");
            let is_monitor_detail = text.contains("(Dim)")
                && (word.contains('(') || text[range.end..].trim_start().starts_with('*'));
            let has_no_redundancy = part == Part::LengthOfDupZero || is_monitor_detail;
            assert!(has_no_redundancy || layout(&page) == original, "another layout: {context}");
        }
    }
    count
}

#[test]
fn of_the_nvme_pages() {
    assert!(
        NVME_PAGES.map(|page| mutate(&kit::nvme(page), true)).iter().all(|&count| count > 1000)
    );
}

#[test]
fn of_the_fixtures() {
    assert!(
        ["queue", "mrtstone"]
            .map(|page| mutate(&kit::fixture(page), false))
            .iter()
            .all(|&count| count > 1000)
    );
}

#[test]
#[ignore = "needs ../shared"]
fn shared_whole_pages() {
    let mut pages: Vec<String> = kit::corpus(&["whole", "monitor"]).iter().map(kit::read).collect();
    pages.retain(|page| page.contains("Dspl") || page.contains("Offset Length"));
    println!(
        "{} mutants of {} pages",
        pages.iter().map(|page| mutate(page, false)).sum::<usize>(),
        pages.len()
    );
}
