//! Corrections files: what each key does, and what is said when an entry does not fit.

use serde_json::{Value, json};

use crate::kit::{self, Run, Sandbox, edit};

fn corrected(page: &str, entries: &str) -> Sandbox {
    let sandbox = Sandbox::with("page.txt", page);
    sandbox.write("page.toml", format!("version = 1\n{entries}\nreason = \"Because.\"\n"));
    sandbox
}

fn check(page: &str, entries: &str) -> Run {
    corrected(page, entries).dsect("check page.txt")
}

/// The values of QUEUE over the bytes C1, C2, C3 and so on.
fn decoded(page: &str, entries: &str) -> Value {
    let sandbox = corrected(page, entries);
    sandbox.write("data", (0xC1..=0xFF).collect::<Vec<u8>>());
    sandbox.dsect("decode page.txt --block QUEUE data --format json").exits(0).json()["values"]
        .take()
}

#[test]
fn the_shipped_set_has_no_warning_until_its_corrections_are_left_out() {
    let sandbox = Sandbox::new();
    let run = |arguments| {
        Run::of(sandbox.dsect_command(arguments).arg(kit::repository().join("dsects/nvme")))
    };
    assert_eq!(run("check --deny-warnings").exits(0).err, "");
    run("check --no-corrections").exits(0).says("W0201");
}

#[test]
fn types_orders_and_code_pages() {
    let page = kit::fixture("queue");
    for (entries, label, expected) in [
        ("byte-order = 'little'", "QUEBIAS", json!(0xCD_CCCB - (1 << 24))),
        ("[symbol.QUEUE]\nbyte-order = 'little'", "QUEPROXY", json!(0xC8C7_C6C5_u32)),
        ("[symbol.QUESLOT]\nbyte-order = 'little'", "QUEHEAD", json!(0xD1D0 - (1 << 16))),
        (
            "byte-order = 'little'\nreason = 'All'\n[symbol.QUEPROXY]\nbyte-order = 'big'",
            "QUEPROXY",
            json!(0xC5C6_C7C8_u32),
        ),
        ("[symbol.QUEBIAS]\ntype = 'unsigned'", "QUEBIAS", json!(0xCB_CCCD)),
        ("[symbol.QUEBIAS]\ntype = 'bytes'", "QUEBIAS", json!("CBCCCD")),
        ("[symbol.QUEPROXY]\ntype = 'text'", "QUEPROXY", json!("EFGH")),
        (
            "[symbol.QUEPROXY]\ntype = 'text'\ncode-page = 'ascii'",
            "QUEPROXY",
            json!("\u{FFFD}".repeat(4)),
        ),
        ("[symbol.QUEOWNER]\ntype = 'tod'", "QUEOWNER", json!(0xC1C2_C3C4_C5C6_C7C8_u64)),
        ("[symbol.QUEOPEN]\nlisted = 0x80\nvalue = 0x40\naccept = ['W0202']", "QUEOPEN", json!(1)),
        ("[symbol.QUEREAD]\nkind = 'flag'\nof = 'QUECYL'\nbyte = 0", "QUEREAD", json!(0)),
        ("[symbol.QUEREAD]\nkind = 'flag'\nof = 'QUECYL'", "QUEREAD", json!(1)),
        ("[symbol.QUEOPEN]\nkind = 'constant'", "QUEOPEN", Value::Null),
        (
            "[array.halves]\nfirst = 'QUECYL'\ncount = 2",
            "halves",
            json!([0xCECF - (1 << 16), 0xD0D1 - (1 << 16)]),
        ),
    ] {
        assert_eq!(decoded(&page, entries)[label], expected, "{entries}");
    }
}

#[test]
fn a_verdict_settles_a_page_that_disagrees_with_itself() {
    let page = kit::fixture("queue");
    let whole = decoded(&page, "");
    for (from, to, label, view) in [
        ("QUECYL         000D", "QUECYL         000E", "QUECYL", "table"),
        ("000F   15", "000E   15", "QUEHEAD", "decimal"),
        ("000F   15", "0010   16", "QUEHEAD", "cross-reference"),
        ("3 QUEBIAS ", "2 QUEBIAS ", "QUEBIAS", "diagram"),
        ("QUEWAITS (7)", "QUEWAITS (8)", "QUEWAITS", "diagram"),
        ("3 *  ", "2 *  ", "QUEUE", "diagram"),
        (".... 1111      QUEPRIO", ".... .111      QUEPRIO", "QUEPRIO", "operand"),
        (".... 1111      QUEPRIO", ".... .111      QUEPRIO", "QUEPRIO", "cross-reference"),
        ("QUEWAITS       0014\n", "QUEWAITS       0014\nQUEWAS         0014\n", "QUEWAS", "table"),
        ("0011   17", "0011   17 Signed 4 QUEOLD\n0011   17", "QUEOLD", "cross-reference"),
    ] {
        let page = edit(&page, from, to);
        check(&page, "").exits(1).says("`believe`");
        assert_eq!(decoded(&page, &format!("[symbol.{label}]\nbelieve = '{view}'")), whole, "{to}");
    }
}

#[test]
fn a_faulty_entry_is_an_error_at_its_place() {
    let page = kit::fixture("queue");
    for (entries, code, place, text) in [
        ("[symbol.QUEBIAS]\ntyp = 'unsigned'", "E0301", "3:1", "did you mean `type`?"),
        ("byte_order = 'little'", "E0301", "2:1", "did you mean `byte-order`?"),
        ("byte-order = 'middle'", "E0301", "2:14", "`big` or `little`"),
        ("[symbol.QUEBIAS", "E0301", "2:16", "not valid TOML"),
        ("[symbol.QUEOPEN]\nvalue = 1", "E0301", "2:9", "`listed` is missing"),
        ("[symbol.QUEOPEN]\nname = 'Open'", "E0301", "3:8", "snake_case"),
        ("[symbol.QUEOPEN]\naccept = ['E0101']", "E0301", "3:10", "only a warning"),
        ("[symbol.QUECYL]\nname = 'a'\n[symbol.QUEHEAD]", "E0301", "2:9", "`reason` is missing"),
        ("[symbol.QUEBAIS]", "E0302", "2:9", "did you mean QUEBIAS?"),
        ("[symbol.QUEOPEN]\nlisted = 0x40\nvalue = 0x80", "E0303", "3:10", "now agrees"),
        ("[symbol.QUEFLAGS]\nlisted = 1\nreserved = 0x40", "E0303", "3:10", "now agrees"),
        (
            "[symbol.QUEPROXY]\nlisted-type = 'Signed 4'\ntype = 'unsigned'",
            "E0303",
            "4:8",
            "now agrees",
        ),
        ("[symbol.QUECYL]\nbelieve = 'table'", "E0303", "3:11", "now agrees"),
        ("[symbol.QUEOPEN]\naccept = ['W0201']", "E0303", "3:10", "no longer draws"),
        ("[array.waits]\nfirst = 'QUEWAITS'\ncount = 7", "E0303", "2:8", "now agrees"),
        ("[symbol.QUEOPEN]\nlisted = 0x40\nvalue = 0x20", "E0304", "3:10", "the page has changed"),
        (
            "[symbol.QUEUE]\nlisted-title = 'Old'\ntitle = 'New'",
            "E0304",
            "3:16",
            "the page has changed",
        ),
        (
            "[symbol.QUEBIAS]\nlisted-type = 'Signed 4'\ntype = 'unsigned'",
            "E0304",
            "3:15",
            "Signed 3",
        ),
        ("[array.slots]\nfirst = 'QUESLOT'\ncount = 3", "E0304", "4:9", "does not fit"),
        ("[symbol.QUEBIAS]\ntype = 'tod'", "E0305", "3:8", "8 bytes"),
        ("[symbol.QUEOPEN]\ntype = 'text'", "E0305", "3:8", "it is an equate"),
        ("[symbol.QUEPRIO]\nkind = 'flag'", "E0305", "3:8", "not one bit"),
        ("[symbol.QUEPRIO]\nlisted = 0x0F\nvalue = 0x05", "E0305", "4:9", "lose its accessors"),
        ("[symbol.QUEOPEN]\nlisted = 0x80\nvalue = 0x100", "E0202", "4:9", "does not fit"),
    ] {
        check(&page, entries).exits(1).says(code).says(&format!("page.toml:{place}\n")).says(text);
    }
    check(&page, "[symbol.QUECYL]\nname = 'quehead'").exits(1).says("E0204");
    let in_c = "[symbol.QUEBIAS]\nname = 'two_quecyl'\nreason = 'A.'\n[array.two]\nfirst = 'QUECYL'\ncount = 2";
    check(&page, in_c).exits(1).says("`queue_get_two_quecyl`");
}

#[test]
fn another_format_version_is_refused() {
    let sandbox = Sandbox::with("page.txt", kit::fixture("queue"));
    sandbox.write("page.toml", "version = 2\n");
    sandbox.dsect("check page.txt").exits(1).says("format version 2");
    sandbox.dsect("check page.txt --no-corrections").exits(0);
}

#[test]
fn a_rename_resolves_a_collision_and_reasons_reach_the_docs() {
    let page = kit::table("0000 0 Signed 4 A$B 0004 4 Signed 4 A_DOLLAR_B x");
    let sandbox =
        corrected(&page, "[accept]\nW0101 = 'Only a table.'\n[symbol.'A$B']\nrename = 'amount'");
    assert_eq!(sandbox.dsect("gen page.txt --out out").exits(0).err, "");
    let module = sandbox.read("out/rust/src/tst.rs");
    for text in [
        "fn amount(",
        "fn a_dollar_b(",
        "const AMOUNT:",
        "Renamed amount. Because.",
        "Only a table.",
    ] {
        assert!(module.contains(text), "{text}");
    }
}

#[test]
fn corrections_without_their_listing_draw_a_warning() {
    let sandbox = Sandbox::with("in/QUEUE.TXT", kit::fixture("queue"));
    sandbox.write("in/queue.toml", "version = 1");
    sandbox.write("in/Cargo.toml", "[package]");
    sandbox.dsect("check in --deny-warnings").exits(0);
    sandbox.write("in/old.toml", "version = 1");
    sandbox.dsect("check in").exits(0).says("W0301").says("in/old.toml:1:1");
    sandbox.write("data", [0; 48]);
    sandbox.dsect("decode in --block QUEUE data").exits(0).says("W0301");
}

#[test]
fn set_settings_choose_the_crate_and_the_targets() {
    let sandbox = Sandbox::with("in/queue.txt", kit::fixture("queue"));
    sandbox.write("in/set.toml", "version = 1\nname = 'queues'\ncrate-version = '7.3.0'\ntargets = ['rust']\ncode-page = '1047'");
    sandbox.dsect("gen in --out out").exits(0);
    assert!(sandbox.read("out/rust/Cargo.toml").contains("name = \"queues\"\nversion = \"7.3.0\""));
    assert!(
        sandbox.read("out/rust/src/queue.rs").contains("Text<8, support::Cp1047>")
            && !sandbox.path("out/ir").exists()
    );
    sandbox.write("in/set.toml", "version = 1\ntarget = ['rust']");
    sandbox.dsect("check in").exits(1).says("in/set.toml:2:1").says("did you mean `targets`?");
}
