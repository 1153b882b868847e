//! The generated crate as a Rust programmer meets it, and the settings of a whole set.

use crate::kit::{self, Run, Sandbox, table};

#[test]
fn blocks_flags_and_text_behave_as_rust_s_own_types_do() {
    let sandbox = Sandbox::with("in/queue.txt", kit::fixture("queue"));
    sandbox.write("in/idnds.txt", kit::nvme("idnds"));
    sandbox.dsect("gen in --out out").exits(0);
    sandbox.run_rust(
        r#"use zvm_in::{idnds::{Idnds, Idnsfeat}, queue::Queue, support::{Block, Flags, Text}};
        let error: Box<dyn std::error::Error + Send + Sync> = Idnds::parse(&vec![0; 7]).unwrap_err().into();
        assert_eq!(error.to_string(), "IDNDS takes 4096 bytes, and the data has 7");
        let mut bytes = vec![0x40; 50];
        let (queue, rest) = Queue::parse_mut(&mut bytes)?;
        queue.set_queowner(&"MAINT".parse()?);
        assert_eq!((rest.len(), Queue::NAME, <Queue as Block>::SIZE), (2, "QUEUE", 48));
        let queue = Queue::try_from(&bytes[..48])?;
        assert!(<&Queue>::try_from(&bytes[..]).is_err() && format!("{queue:?}").contains("queproxy: 0xE3404040"));
        assert_eq!(std::collections::HashSet::from([queue, queue, Queue::default()]).len(), 2);

        let both = Idnsfeat::IDNSFTHP | Idnsfeat::IDNSFDUE;
        assert_eq!(format!("{both:02X} {both:#06b} {:x} {both:?}", !both), "05 0b0101 fa IDNSFDUE | IDNSFTHP");
        assert!(both.contains(Idnsfeat::IDNSFDUE) && !Idnsfeat::IDNSFDUE.contains(both) && (both & !both).is_empty());
        assert!(matches!(both ^ Idnsfeat::IDNSFTHP, Idnsfeat::IDNSFDUE));

        let name = queue.queowner();
        assert!(name.trim_end() == "MAINT" && name.trim_end() != "MAINT " && *name == "MAINT" && *name == String::from("MAINT"));
        assert_eq!(format!("{name:<10}|{:*^8}|{name:>4.2}|", name.trim_end()), format!("{:<10}|{:*^8}|{:>4.2}|", "MAINT", "MAINT", "MAINT"));
        assert!("A".parse::<Text<2>>()? < "AA".parse()? && "Z".parse::<Text<2>>()? < "1".parse()?);"#,
    );
}

#[test]
fn serde_gives_the_values_of_decode() {
    let sandbox = Sandbox::new();
    let sets = ["fixtures/listings", "dsects/nvme"].map(|set| kit::repository().join(set));
    let kit = kit::repository().join("crates/dsect/tests/released/ea1960b/set/kit.txt");
    let rows = "0000 0 Bitstring 1 A 00000000 A0 X'00' 00000040 A1 X'40' 00000080 A2 X'80' 000000C0 A3 X'C0' 00000001 AF X'01' \
                0001 1 Character 1 S (3) x 0004 4 Bitstring 1 P (9) x 000D 13 Signed 2 Z (4) x 0015 21 Signed 4 E x 0019 25 Bitstring 16 T x";
    sandbox.write("odd/tst.txt", table(rows));
    let entry = |(label, reading)| format!("[symbol.{label}]\ntype = '{reading}'\nreason = 'x'\n");
    let entries =
        [("P", "packed"), ("Z", "zoned"), ("E", "hex-float"), ("T", "tod-extended")].map(entry);
    sandbox.write("odd/tst.toml", format!("version = 1\n{}", entries.concat()));
    Run::of(sandbox.dsect_command("gen odd --out out --name all").args(&sets).arg(&kit)).exits(0);
    let mut rng = fastrand::Rng::with_seed(12);
    sandbox.write("data", (0..3 * 4096).map(|_| rng.u8(..)).collect::<Vec<_>>());
    let (mut program, mut expected) = (String::new(), String::new());
    for (input, block, path) in [
        (&sets[0], "QUEUE", "queue::Queue"),
        (&sets[0], "WIDTHS", "widths::Widths"),
        (&sets[0], "TSTONE", "mrtstone::Tstone"),
        (&sets[1], "IDNDS", "idnds::Idnds"),
        (&sets[1], "LDSDS", "ldsds::Ldsds"),
        (&kit, "KIT", "kit::Kit"),
        (&sandbox.path("odd"), "TST", "tst::Tst"),
    ] {
        for offset in [0, 1000, 4096] {
            program += &format!(
                "println!(\"{{}}\", serde_json::to_string(all::{path}::parse(&data[{offset}..])?.0)?);\n"
            );
            let options = format!("--block {block} data --offset {offset} --format json");
            let printed =
                Run::of(sandbox.dsect_command("decode").arg(input).args(options.split(' ')))
                    .exits(0)
                    .out;
            expected += printed.split_once("\"values\": ").unwrap().1.strip_suffix("}\n").unwrap();
        }
    }
    let printed = sandbox
        .run_rust(&format!(
            "use all::support::Block; let data = std::fs::read(\"data\")?;\n{program}"
        ))
        .out;
    // As text, so that order counts and wide numbers are not rounded. `decode` escapes more controls.
    let escape = |c: char| {
        if c.is_control() && c != '\n' { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() }
    };
    let bare = |json: &str| json.chars().map(escape).collect::<String>().replace([' ', '\n'], "");
    assert!(bare(&printed) == bare(&expected), "{printed}\n{expected}");
}

fn two_pages() -> Sandbox {
    let page =
        |name| table("0000 0 Address 4 NEXT x 0004 4 Character 8 WHEN y").replace("TST", name);
    let sandbox = Sandbox::with("in/one.txt", page("ONE"));
    sandbox.write("in/two.txt", page("TWO"));
    sandbox
}

#[test]
fn set_toml_corrects_a_label_on_every_page_and_pointers_are_links() {
    let sandbox = two_pages();
    let entries = "version = 1\n[symbol.WHEN]\ntype = 'tod'\nreason = 'x'\n[symbol.NEXT]\npoints-to = 'TWO'\nreason = 'x'\n";
    sandbox.write("in/set.toml", entries);
    sandbox.write("in/two.toml", "version = 1\n[symbol.NEXT]\npoints-to = 'ONE'\nreason = 'y'");
    sandbox.dsect("gen in --out out").exits(0);
    for (page, target) in [("one", "two.html#TWO"), ("two", "one.html#ONE")] {
        assert!(
            sandbox
                .read(&format!("out/rust/src/{page}.rs"))
                .contains("fn when(&self) -> support::Tod")
        );
        assert!(sandbox.read(&format!("out/html/pages/{page}.html")).contains(target));
    }
    assert!(sandbox.read("out/rust/src/one.rs").contains("(super::two::Two)"));
    sandbox.write("Cargo.toml", "[workspace]\nresolver = \"2\"\nmembers = [\"out/rust\"]\n");
    sandbox.cargo("doc --no-deps").exits(0);
    sandbox.dsect("check in/one.txt").exits(0).says("W0303");
    sandbox.write("in/set.toml", entries.replace("'TWO'", "'TOO'").replace("WHEN", "WEN"));
    sandbox
        .dsect("check in")
        .exits(1)
        .says("the set has no DSECT TOO")
        .says("no page of the set has WEN");
}

#[test]
fn a_crate_can_be_packaged_and_says_when_it_has_too_many_features() {
    let sandbox = two_pages();
    let settings = "version = 1\nlicense = 'MIT'\ndescription = 'Our \"own\" blocks'\nrepository = 'https://example.org/blocks'\n";
    sandbox.write("in/set.toml", settings);
    sandbox.dsect("gen in --out out").exits(0);
    sandbox.write("Cargo.toml", "[workspace]\nresolver = \"2\"\nmembers = [\"out/rust\"]\n");
    assert!(!sandbox.cargo("package --no-verify").exits(0).err.contains("warning"));

    (0..297).for_each(|at| {
        sandbox.write(&format!("in/p{at}.txt"), table("").replace("TST", &format!("P{at}")))
    });
    sandbox
        .dsect("gen in --out out --target rust")
        .exits(0)
        .says("has 301 features")
        .says("page-features = false");
    sandbox.write("in/set.toml", format!("{settings}page-features = false"));
    assert!(!sandbox.dsect("gen in --out out --target rust").exits(0).err.contains("W0304"));
    assert!(!sandbox.read("out/rust/Cargo.toml").contains("p296"));
    sandbox.run_rust("assert_eq!(zvm_in::one::One::SIZE, 12);");
}
