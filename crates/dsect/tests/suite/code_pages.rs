//! The code page tables, against the system's `iconv`.

use std::fs::File;

use dsect_ir::CodePage;

use crate::kit::{Run, Sandbox};

#[test]
fn every_byte_is_what_iconv_makes_of_it() {
    let sandbox = Sandbox::with("bytes", (0..=u8::MAX).collect::<Vec<_>>());
    for page in CodePage::EBCDIC {
        let mut iconv = sandbox.command("iconv", &format!("-f IBM{} -t UTF-8", page.name()));
        let expected =
            Run::of(iconv.stdin(File::open(sandbox.path("bytes")).unwrap())).exits(0).out;
        assert_eq!((0..=u8::MAX).map(|byte| page.decode(byte)).collect::<String>(), expected);
        assert!(expected.chars().filter_map(|character| page.encode(character)).eq(0..=u8::MAX));
    }
    assert_eq!(CodePage::Ascii.encode('\u{FFFD}'), None);
}
