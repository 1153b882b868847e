//! However a page was saved, it gives the same IR; if part of it was lost, dsect says so.

use dsect_ir::Code;

use crate::kit::layout::{Flattening, flatten};
use crate::kit::{self, Sandbox, edit};

fn as_html(page: &str) -> String {
    let escaped = page
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('\'', "&#39;")
        .replace('\u{A0}', "&nbsp;");
    let linked = ["QUECYL", "IDNSZE", "Top of page"]
        .iter()
        .fold(escaped, |text, word| text.replace(word, &format!("<a href=\"#x\">{word}</a>")));
    format!(
        "<!DOCTYPE html>\n<HTML><head><title>Storage Layout</title><script>if (a<b) f(\"0000 0 Signed 4 X\")</script>\n\
         </head><body><!-- Symbol Dspl Value --><table><tr><td>IBM</td></tr></table><PRE>{linked}</PRE></body></HTML>"
    )
}

fn as_mhtml(page: &str) -> String {
    let quote = |byte: u8| {
        if byte == b'=' || byte > b'~' {
            format!("={byte:02X}")
        } else {
            char::from(byte).to_string()
        }
    };
    let quoted: Vec<String> = as_html(page).bytes().map(quote).collect();
    let body = quoted.chunks(25).map(|line| line.concat()).collect::<Vec<_>>().join("=\n");
    let part = |text: &str| {
        format!(
            "\n--B--\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n{text}"
        )
    };
    format!("MIME-Version: 1.0\nContent-Type: multipart/related;\n\tboundary=\"B--\"\n\n{}{}\n--B----\n", part("<p>Cookies</p>"), part(&body))
        .replace('\n', "\r\n")
}

/// Every word in capitals is a link.
fn with_link_numbers(page: &str) -> String {
    let mut number = 1;
    let words = page.split_inclusive([' ', '\n']).map(|word| {
        let is_link = word.len() > 5 && word.trim().bytes().all(|byte| byte.is_ascii_uppercase());
        number += usize::from(is_link);
        if is_link { format!("[{number}]{word}") } else { word.to_owned() }
    });
    format!(
        "   [1]IBM\n{}\n\nReferences\n\n   1. https://example.org/\n",
        words.collect::<String>()
    )
}

fn as_escaped_markdown(page: &str) -> String {
    let escape = |text: String, mark: char| text.replace(mark, &format!("\\{mark}"));
    let text = "\\*_[`#&-=".chars().fold(flatten(page, Flattening::Squeezed), escape);
    format!("[IBM](#top)\n\n{}", text.replace("Top of page", "[Top of page](#top)"))
}

fn as_sheets(page: &str) -> String {
    let lines: Vec<&str> = page.split_inclusive('\n').collect();
    let sheet = |(number, lines): (usize, &[&str])| {
        format!(
            "1/2/26, 6:00 PM\n\nIBM: a page\n\n{}\n\nhttps://example.org/page.html    {}/99\n\x0C",
            lines.concat(),
            number + 1
        )
    };
    lines.chunks(7).enumerate().map(sheet).collect()
}

pub fn variants(page: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let windows_1252 = |c: char| if c == '\u{2019}' { 0x92 } else { u8::try_from(c).unwrap() };
    let words: Vec<&str> = page.split_whitespace().collect();
    vec![
        ("BOM", format!("\u{FEFF}{page}").into()),
        ("UTF-16LE", utf16(&format!("\u{FEFF}{page}"), u16::to_le_bytes)),
        ("UTF-16BE with no BOM", utf16(page, u16::to_be_bytes)),
        ("Windows-1252", page.replace("  ", " \u{A0}").chars().map(windows_1252).collect()),
        ("CRLF", page.replace('\n', "\r\n").into()),
        ("CR", page.replace('\n', "\r").into()),
        ("no-break spaces", page.replace(' ', "\u{A0}").into()),
        ("tabs", page.replace("    ", "\t").into()),
        ("only tabs", page.replace(' ', "\t").into()),
        ("blank lines", page.replace('\n', " \n\n").into()),
        ("indented", page.replace('\n', "\n    ").into()),
        ("text above", format!("Saved on 1 May 2020\nAbout cookies\n\n{page}").into()),
        ("squeezed", flatten(page, Flattening::Squeezed).into()),
        ("one line", flatten(page, Flattening::OneLine).into()),
        (
            "rewrapped",
            (words.chunks(9).map(|line| line.join(" ") + "\n").collect::<String>()).into(),
        ),
        ("curly quotes", page.replace("X'", "X\u{2018}").replace('\'', "\u{2019}").into()),
        ("MHTML", as_mhtml(page).into()),
        ("lynx", with_link_numbers(page).into()),
        (
            "Markdown",
            format!("# Saved\n\n[IBM](https://example.org)\n\n```text\n{page}\n```\n").into(),
        ),
        ("Markdown with escapes", as_escaped_markdown(page).into()),
        ("PDF", as_sheets(page).into()),
        ("HTML", as_html(page).into()),
        (
            "HTML with line breaks",
            as_html(&page.replace(' ', "\u{A0}"))
                .replace("PRE>", "p>")
                .replace('\n', "<br>\n")
                .into(),
        ),
    ]
}

pub fn all_variants_agree(page: &str) {
    let clean = kit::parse(page).unwrap();
    for (name, bytes) in variants(page) {
        assert_eq!(
            kit::parse(bytes).map_err(|error| error.message).as_ref(),
            Ok(&clean),
            "{} as {name}",
            clean.name
        );
    }
}

#[test]
fn every_way_of_saving_gives_the_same_ir() {
    kit::NVME_PAGES.map(kit::nvme).iter().for_each(|page| all_variants_agree(page));
    all_variants_agree(&edit(&kit::fixture("queue"), "Who owns it", "Café <owner> & IBM\u{2019}s"));
    ["widths", "mod", "mrtstone"]
        .map(kit::fixture)
        .iter()
        .for_each(|page| all_variants_agree(page));
}

#[test]
fn a_place_in_html_is_a_place_in_the_file() {
    let html = as_html(&edit(&kit::nvme("idnds"), "0022 34 ", "0022 35 "));
    let (above, _) = html.split_once("0022 35").unwrap();
    let (line, column) = (above.lines().count(), above.lines().last().unwrap().chars().count() + 1);
    Sandbox::with("page.htm", html)
        .dsect("check page.htm")
        .exits(1)
        .says(&format!("page.htm:{line}:{column}\n"));
}

#[test]
fn a_folder_is_searched_by_extension() {
    let sandbox = Sandbox::with("in/QUEUE.HTML", as_html(&kit::fixture("queue")));
    sandbox.write("in/ldsds.Txt", kit::nvme("ldsds"));
    sandbox.write("in/README.md", "Not a listing");
    sandbox.write("in/QUEUE_files/frame.html", "<html></html>");
    sandbox.dsect("check in").exits(0).says("2 pages checked, 0 warnings");
    sandbox.write("in/notes.txt", "Not a listing");
    sandbox.dsect("check in").exits(1).says("E0001").says("in/notes.txt:1:1");
}

#[test]
fn a_document_is_refused_by_name_and_a_skipped_page_is_mentioned() {
    let sandbox = Sandbox::with("in/ldsds.txt", kit::nvme("ldsds"));
    for (file, start, kind) in [
        ("a.pdf", &b"%PDF-1.7"[..], "a PDF file"),
        ("b.rtf", b"{\\rtf1 Hex Dec Type/Val Lng Label (dup) Comments", "an RTF file"),
        ("c.docx", b"PK\x03\x04 word/document.xml", "a Word file"),
    ] {
        sandbox.write(&format!("in/{file}"), start);
        assert!(
            !sandbox
                .dsect(&format!("check in/{file}"))
                .exits(1)
                .says(kind)
                .says("as HTML")
                .err
                .contains("believe")
        );
    }
    sandbox.write("in/queue.mhtml", as_mhtml(&kit::fixture("queue")));
    sandbox.write("in/lrtds.saved", kit::nvme("lrtds"));
    sandbox.dsect("check in").exits(0).says("2 pages checked, 4 warnings").says("in/lrtds.saved");
}

#[test]
fn a_missing_view_is_a_warning_that_names_it() {
    let page = kit::fixture("queue");
    let at = |heading| page.rfind(heading).unwrap();
    let (diagram, xref) = (at("QUEUE Storage Layout"), at("QUEUE Cross Reference"));
    for (text, lacks) in [
        (page[..diagram].to_owned(), "lacks the diagram and the cross reference"),
        (page[..xref].to_owned(), "lacks the cross reference:"),
        ([&page[..diagram], &page[xref..]].concat(), "lacks the diagram:"),
    ] {
        assert_eq!(kit::parse(&text).unwrap().blocks, kit::parse(&page).unwrap().blocks);
        Sandbox::with("page.txt", text)
            .dsect("check page.txt")
            .exits(0)
            .says(lacks)
            .says("may be incomplete");
    }
}

#[test]
fn a_lost_table_says_how_to_save_the_page_again() {
    let page = kit::nvme("lrtds");
    let lost: String =
        page.lines().filter(|line| !line.starts_with("Hex Dec")).collect::<Vec<_>>().join("\n");
    Sandbox::with("page.txt", lost)
        .dsect("check page.txt")
        .exits(1)
        .says("E0002")
        .says("save it again as HTML");
    assert_eq!(
        kit::parse(page.clone() + &kit::nvme("ldsds")).unwrap_err().code,
        Code::SeveralPages
    );
}

#[test]
fn a_cut_inside_a_row_or_a_view_says_so() {
    let page = kit::nvme("ldsds");
    let inside = |from: &str, to: &str| {
        page.find(from).unwrap() + 2..=page.rfind(to).unwrap() + to.len() - 1
    };
    let rows = [
        "0010 16 Bitstring 4 LDS1NSID",
        "1111 .... LDSCODE B'11110000'",
        "0000008D LDSSIZDW (*-LDSDS)",
    ];
    let views = [
        inside("*** LDSDS", "234\n*     +---------------------------+\n*"),
        inside("Symbol  ", "LDS2RDAT       0020"),
    ];
    for end in rows
        .map(|row| inside(row, row))
        .into_iter()
        .chain(views)
        .flatten()
        .filter(|&end| page.is_char_boundary(end))
    {
        let text = &page[..end];
        // These are also the ends of comments, and of operands.
        if !["11", "111", "1111", "1111 "]
            .iter()
            .any(|ones| text.ends_with(&format!("Status {ones}")))
        {
            assert_eq!(
                kit::parse(text).map(drop).map_err(|error| error.code),
                Err(Code::CutOff),
                "{:?}",
                &text[text.len() - 40..]
            );
        }
    }
}

#[test]
fn no_cut_gives_a_smaller_block_in_silence() {
    for page in [kit::nvme("lrtds"), kit::fixture("queue"), kit::fixture("mrtstone")] {
        let whole = kit::parse(&page).unwrap();
        for end in 0..page.len() {
            let outcome = dsect_listing::read(&kit::source(&page.as_bytes()[..end]), &[]);
            assert!(
                !outcome.diagnostics.is_empty()
                    || kit::parse(&page.as_bytes()[..end]).unwrap().blocks == whole.blocks,
                "{end}"
            );
        }
    }
}
