//! `dsect diff`: what it finds, and how it judges it.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::kit::layout::{self, Block, Equate, FLATTENINGS, Field};
use crate::kit::{self, Run, Sandbox, edit};

fn compare(old: &str, new: &str, options: &str) -> Run {
    let sandbox = Sandbox::with("old.txt", old);
    sandbox.write("new.txt", new);
    sandbox.dsect(&format!("diff old.txt new.txt {options}"))
}

/// Each change as `impact kind labels`, sorted.
fn changes(run: Run) -> Vec<String> {
    let report = run.json();
    let line = |change: &serde_json::Value| {
        let labels =
            change["labels"].as_array().unwrap().iter().map(|label| label.as_str().unwrap());
        [change["impact"].as_str().unwrap(), change["kind"].as_str().unwrap()]
            .into_iter()
            .chain(labels)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut lines: Vec<String> = report["changes"].as_array().unwrap().iter().map(line).collect();
    lines.sort();
    run.exits(lines.iter().any(|line| line.starts_with("breaking")).into());
    lines
}

#[test]
fn each_kind_of_change() {
    let rows = "0000 0 Signed 4 TSTA First 0004 4 Bitstring 1 TSTF 1... .... TSTON X'80' .... ..11 TSTM X'03' \
                0005 5 Bitstring 1 TSTP 0006 6 Bitstring 2 * Spare 0008 8 Address 4 TSTB 00000009 TSTMAX 9 End";
    for (from, to, expected) in [
        ("TSTA First", "TSTA Second", &["comment-only comment TSTA"][..]),
        ("TSTA First", "TSTZ First", &["breaking renamed TSTA TSTZ"]),
        ("TSTON", "TSTUP", &["breaking renamed TSTON TSTUP"]),
        ("Signed 4 TSTA", "Address 4 TSTA", &["breaking retyped TSTA"]),
        ("Address 4 TSTB", "Bitstring 4 TSTB", &["compatible retyped TSTB"]),
        ("Address 4 TSTB", "Address 8 TSTB", &["breaking resized TST", "breaking resized TSTB"]),
        ("2 * Spare", "2 TSTNEW Spare", &["compatible added TSTNEW", "compatible removed *"]),
        ("X'80'", "X'80' .1.. .... TSTNEW X'40'", &["compatible added TSTNEW"]),
        (
            "TSTP",
            "TSTP 1... .... TSTNEW X'80'",
            &["breaking retyped TSTP", "compatible added TSTNEW"],
        ),
        ("1... .... TSTON X'80'", ".1.. .... TSTON X'40'", &["breaking value TSTON"]),
        (
            "X'03'",
            "X'03' .... .... TST0 X'00' .... ...1 TST1 X'01'",
            &["breaking retyped TSTM", "compatible added TST0", "compatible added TST1"],
        ),
        (" 00000009 TSTMAX 9 End", "", &["breaking removed TSTMAX"]),
        ("End", "End 0000 0 Structure TSTTWO x", &["compatible added TSTTWO"]),
    ] {
        assert_eq!(
            changes(compare(
                &kit::table(rows),
                &kit::table(&edit(rows, from, to)),
                "--format json"
            )),
            expected,
            "{to}"
        );
    }
}

#[test]
fn a_synonym_ahead_of_a_code_takes_its_variant() {
    let page = |synonym| {
        kit::table(&format!("0000 0 Bitstring 1 TSTC 00000000 TST0 0 {synonym} 00000001 TST1 1 x"))
    };
    let found = changes(compare(&page(""), &page("00000001 TSTNEW 1"), "--format json"));
    assert_eq!(found, ["breaking retyped TST1", "compatible added TSTNEW"]);
}

#[test]
fn a_run_that_shifts_is_one_line_with_its_cause() {
    let old = kit::table("0000 0 Signed 2 TSTA 0002 2 Signed 2 TSTB 0004 4 Signed 2 TSTC x");
    let new = kit::table("0000 0 Signed 4 TSTA 0004 4 Signed 2 TSTB 0006 6 Signed 2 TSTC x");
    compare(&old, &new, "")
        .exits(1)
        .says("TSTB, TSTC move by +2, from X'02' to X'04', because TSTA is resized\n");
}

#[test]
fn either_side_may_be_a_listing_a_folder_or_ir() {
    let page = kit::fixture("queue");
    let sandbox = Sandbox::with("in/queue.txt", &page);
    let resaved = layout::flatten(&page, layout::Flattening::OneLine)
        .replace("V6R2.0", "7.3.0")
        .replace("2020", "2022");
    sandbox.write("later.txt", resaved);
    sandbox.dsect("gen in --out out").exits(0);
    for old in ["in", "in/queue.txt", "out", "out/ir", "out/ir/queue.json"] {
        assert_eq!(sandbox.dsect(&format!("diff {old} later.txt")).exits(0).out, "no changes\n");
    }
    sandbox.write("in/queue.toml", "version = 1\nbyte-order = 'little'\nreason = 'A test.'");
    sandbox.dsect("diff out in").exits(1).says("QUECYL was read as signed, big-endian");

    let ir = sandbox.read("out/ir/queue.json");
    for (json, cause) in [
        (edit(&ir, "\"version\": 1", "\"version\": 2"), "IR version 2"),
        (edit(&ir, "\"follows\": 8", "\"follows\": 80"), "does not have"),
        ("[".to_owned(), "line 1"),
    ] {
        sandbox.write("bad.json", json);
        sandbox.dsect("diff bad.json in").exits(2).says("bad.json is not dsect's IR").says(cause);
    }
}

#[test]
fn markdown_keeps_a_comment_as_text() {
    let page = kit::fixture("queue");
    let new = edit(&page, "Who owns it", "<b>a|b</b> [x](http://y) *z* `c` @team");
    compare(&page, &new, "--format markdown").exits(0).says(
        "\"&lt;b&gt;a\\|b&lt;/b&gt; \\[x\\](http:&#8203;//y) \\*z\\* \\`c\\` @&#8203;team\" |\n",
    );
}

/// What each label's accessor reads, and the labels whose change would account for a difference.
fn accessors(blocks: &[Block]) -> BTreeMap<String, (String, Vec<String>)> {
    let mut accessors = BTreeMap::new();
    let fields =
        blocks.iter().flat_map(|block| block.fields.iter().map(move |field| (field, block.size())));
    for (field, size) in fields {
        let is_marker = field.offset + field.length > size;
        let reading = if !is_marker && matches!(field.kind, "Signed" | "Character") {
            field.kind
        } else {
            ""
        };
        let place = format!("{} {} {} {reading}", field.offset, field.length, field.bytes());
        accessors.extend(
            (field.label != "*").then(|| (field.label.clone(), (place, vec![field.label.clone()]))),
        );
        for Equate { label, value, operand, .. } in &field.equates {
            let host = operand.starts_with('X').then_some(field.offset);
            accessors.insert(
                label.clone(),
                (format!("{host:?} {value}"), vec![label.clone(), field.label.clone()]),
            );
        }
    }
    accessors
}

/// Makes one change to a named field, and returns a label that the diff must then mention.
fn change(random: &mut Rng, block: &mut Block, index: usize, fresh: String) -> String {
    let field = &mut block.fields[index];
    let (label, end) = (field.label.clone(), field.offset + field.bytes());
    let has_flags = field.equates.iter().any(|equate| equate.operand.starts_with('X'));
    let unused_bit = (0..8)
        .map(|bit| 1 << bit)
        .find(|bit| field.equates.iter().all(|equate| equate.value != *bit));
    let flag = |label: String, value: u32| Equate {
        label,
        value,
        is_picture: true,
        operand: format!("X'{value:02X}'"),
        comment: String::new(),
    };
    let (mut mentioned, mut growth, mut after) = (label, 0, index + 1);
    match (random.u8(..8), unused_bit.filter(|_| has_flags)) {
        (0, _) => field.label = fresh,
        (1, _) if field.equates.is_empty() => field.label = "*".to_owned(),
        (2, _) if !has_flags => {
            field.kind = if field.kind == "Character" { "Bitstring" } else { "Character" }
        }
        (3, _) if !has_flags => {
            growth = field.dup.unwrap_or(1);
            field.length += 1;
        }
        (4, Some(bit)) => {
            field.equates.insert(0, flag(fresh.clone(), bit));
            mentioned = fresh;
        }
        (5, Some(bit)) => {
            mentioned = field.equates[0].label.clone();
            field.equates[0] = flag(mentioned.clone(), bit);
        }
        (6, _) => {
            let (comment, equates) = (String::new(), Vec::new());
            block.fields.insert(
                after,
                Field {
                    label: fresh.clone(),
                    offset: end,
                    kind: "Signed",
                    length: 3,
                    dup: None,
                    comment,
                    equates,
                },
            );
            (mentioned, growth, after) = (fresh, 3, after + 1);
        }
        _ => field.comment += " changed",
    }
    block.fields[after..].iter_mut().for_each(|later| later.offset += growth);
    for field in &mut block.fields {
        let size = (field.offset + field.bytes()).div_ceil(8);
        field
            .equates
            .iter_mut()
            .filter(|equate| equate.operand.starts_with('('))
            .for_each(|equate| equate.value = size);
        field.comment = field.comment.trim().to_owned();
    }
    mentioned
}

#[test]
fn random_edits_are_found_and_none_that_changes_an_accessor_is_compatible() {
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let mut label = layout::labels();
        let old = layout::random_page(&mut random, 12, &mut label);
        let mut new = old.clone();
        let mut edited = Vec::new();
        for block in &mut new {
            let named =
                (0..block.fields.len()).rev().filter(|&index| block.fields[index].label != "*");
            let chosen: Vec<usize> = named.filter(|_| random.u8(..6) == 0).collect();
            edited
                .extend(chosen.into_iter().map(|index| change(&mut random, block, index, label())));
        }
        let mut print = |blocks| layout::print(blocks, [random.choice(FLATTENINGS).unwrap(); 3]);
        let found = changes(compare(&print(&old), &print(&new), "--format json"));
        let mentions = |label: &String, impact| {
            found
                .iter()
                .any(|line| line.starts_with(impact) && line.split(' ').any(|word| word == label))
        };
        assert_eq!(found.is_empty(), edited.is_empty(), "seed {seed}: {found:?}");
        assert!(
            edited.iter().all(|label| mentions(label, "")),
            "seed {seed}: {edited:?} {found:?}"
        );
        let now = accessors(&new);
        for (label, (reads, owners)) in accessors(&old) {
            let is_intact = now.get(&label).is_some_and(|(now, _)| *now == reads);
            assert!(
                is_intact || owners.iter().any(|owner| mentions(owner, "breaking")),
                "seed {seed}: {label} {found:?}"
            );
        }
    }
}

/// The expected lines are those of `CHANGES.md`.
#[test]
#[ignore = "needs ../shared"]
fn shared_releases_have_the_listed_changes() {
    let added = |labels: &str| {
        labels.split(' ').map(|label| format!("compatible added {label}; ")).collect::<String>()
    };
    let comments = |labels: &str| {
        labels.split(' ').map(|label| format!("comment-only comment {label}; ")).collect::<String>()
    };
    for (old, new, expected) in [
        ("dslbk-240", "dslbk-310", added("DSLDEFN DSLDCSS")),
        (
            "dslbk-310",
            "dslbk-620",
            added("DSLSTRTG DSLSTRTH DSLSTRTL DSLENDG DSLENDH DSLENDL")
                + &comments("DSLFLAGS")
                + "breaking resized DSLBK; breaking removed DSLSTRT; breaking removed DSLEND; breaking moved DSLNEXT DSLFLAGS *; breaking value DSLSIZE; ",
        ),
        (
            "cbibk-430",
            "cbibk-710",
            added("CBISBB2G")
                + &comments("CBISUBBK")
                + "breaking resized CBIBK; breaking value CBIBSIZE; ",
        ),
        ("usersave-240", "usersave-730", added("USEA64") + &comments("USEAR")),
        (
            "mrprcvof-510",
            "mrprcvof-630",
            added("PRCVOF_VOFFRSON PRCVOF_CORID *")
                + &comments("MRHDRLEN MRHDRZER MRHDRDM MRHDRRC MRHDRTOD MRHDR_END")
                + "breaking resized PRCVOF; breaking moved PRCVOF_END; compatible resized *; ",
        ),
        ("sgmtexit-240", "sgmtexit-720", String::new()),
        ("../whole/pib2tab-240", "../whole/pib2tab-430", String::new()),
    ] {
        let [old, new] =
            [old, new].map(|name| kit::read(kit::shared(&format!("corpus/releases/{name}.txt"))));
        let mut expected: Vec<&str> = expected.split_terminator("; ").collect();
        expected.sort_unstable();
        assert_eq!(changes(compare(&old, &new, "--format json")), expected);
    }
}

#[test]
fn a_place_that_becomes_a_number_is_breaking() {
    let [old, new] = ["*", "*-TST"].map(|operand| {
        kit::table(&format!("0000 0 Signed 4 TSTA a 00000004 TSTEND {operand} End"))
    });
    compare(&old, &new, "").exits(1).says("TSTEND was a place in TST, and is now a number");
}

#[test]
fn additions_that_reach_into_programs_say_so() {
    let old =
        kit::table("0000 0 Address 1 TSTK 00000001 TSTA 1 00000003 TSTB 3 x 0001 1 Signed 1 * x");
    compare(&old, &edit(&old, "TSTB 3", "TSTB 3 00000005 TSTC 5"), "")
        .exits(0)
        .says("`Unknown(5)` no longer");
    compare(&old, &edit(&old, "1 * x", "1 EQ x"), "").exits(1).says("`.eq()` now calls its getter");
    let page = kit::fixture("queue");
    compare(&edit(&page, "is NOT intended", "is intended"), &page, "")
        .exits(0)
        .says("QUEUE is no longer a programming interface");
}

#[test]
fn like_is_compared_with_like() {
    let sandbox = Sandbox::with("new/lrtds.txt", kit::nvme("lrtds"));
    let [pages, ir] = ["dsects/nvme", "generated/nvme/ir"].map(|path| kit::repository().join(path));
    let diff = |options: &str, old: &std::path::Path, new: &std::path::Path| {
        Run::of(sandbox.dsect_command(options).args([old, new]))
    };
    diff("diff", &ir.join("lrtds.json"), &sandbox.path("new"))
        .exits(0)
        .says("no corrections on either side: LRTDS\nno changes");
    diff("diff --no-corrections", &ir, &pages).exits(0).says("IDNDS, LDSDS, LRTDS\nno changes");
    diff("diff", &ir, &pages).exits(0).says("corrections are applied on both sides");
    sandbox.write("new/lrtds.txt", kit::nvme("lrtds").replace("LRTNLB", "LRTNLX"));
    assert_eq!(
        changes(diff("diff --format json", &ir.join("lrtds.json"), &sandbox.path("new"))),
        ["breaking renamed LRTNLB LRTNLX"]
    );
}

#[test]
fn a_stale_correction_is_reported_beside_the_changes() {
    let page = |length| kit::table(&format!("0000 0 Signed {length} TSTA a"));
    let sandbox = Sandbox::with("old.txt", page(4));
    sandbox.write("new.txt", page(8));
    for side in ["old.toml", "new.toml"] {
        sandbox.write(
            side,
            "version = 1\n[symbol.TSTA]\nlisted-type = 'Signed 4'\ntype = 'unsigned'\nreason = 'x'",
        );
    }
    sandbox.dsect("diff old.txt new.txt").exits(1).says("TSTA is resized").says("new.toml:3:15");
    assert_eq!(
        sandbox.dsect("diff old.txt new.txt --format json").json()["stale"][0]["code"],
        "E0304"
    );
}
