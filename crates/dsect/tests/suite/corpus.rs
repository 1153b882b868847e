//! IBM's real pages in `../shared/corpus`. No expected row there needs an exception.

use crate::kit::{self, Sandbox};

pub const WITH_TABLES: &[&str] = &["whole", "partial", "monitor", "releases", "hard"];

#[test]
#[ignore = "needs ../shared"]
fn shared_rows_are_as_expected() {
    for path in kit::corpus(WITH_TABLES) {
        let sandbox = Sandbox::with("page.txt", kit::read(&path));
        assert_eq!(
            sandbox.dsect("list page.txt").exits(0).out,
            kit::read(path.with_extension("tsv")),
            "{path:?}"
        );
        crate::hlasm::members_match_the_rows(&sandbox, "page.txt");
        crate::saved::all_variants_agree(&kit::read(&path));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn shared_whole_pages_draw_no_warning_and_lost_tables_an_error() {
    for path in kit::corpus(&["whole"]) {
        Sandbox::with("page.txt", kit::read(path)).dsect("check page.txt --deny-warnings").exits(0);
    }
    for path in kit::corpus(&["no-table"]) {
        assert_eq!(kit::codes(&kit::read(path)), ["E0002"]);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn shared_pages_build_under_clippy() {
    let sandbox =
        Sandbox::with("Cargo.toml", "[workspace]\nresolver = \"2\"\nmembers = [\"out/*/rust\"]\n");
    for (index, path) in kit::corpus(WITH_TABLES).iter().enumerate() {
        sandbox.write("page.txt", kit::read(path));
        sandbox.dsect(&format!("gen page.txt --out out/{index} --name page{index}")).exits(0);
    }
    sandbox.cargo("clippy --workspace -- -D warnings").exits(0);
}
