//! The rarer forms of rows, diagrams and cross references, and what the rows are taken to mean.

use dsect_ir::{Page, Shape};

use crate::kit::{self, edit, table};

/// Each equate as `label=value:role`.
fn equates(page: &Page) -> String {
    let equates = page.blocks.iter().flat_map(|block| &block.equates);
    equates
        .map(|one| format!("{}={:X}:{}", one.label, one.value.0, one.role.noun()))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn equates_and_their_meaning() {
    for (rows, expected) in [
        ("00000001 TSTVER 1 0000 0 Signed 4 TSTA x", "TSTVER=1:constant"),
        ("0000 0 Signed 4 TSTA .... ..1. TSTH 00002 TSTA+2,2 Half", "TSTH=2:place"),
        (
            "0000 0 Signed 4 TSTA TSTA TSTM X'00FFFFF8' TSTM A label as the value",
            "TSTM=FFFFF8:mask",
        ),
        (
            "0000 0 Signed 4 TSTA 00000000 * 0004 4 Signed 4 TSTB 00000008 TSTEND * x",
            "TSTEND=8:place",
        ),
        (
            "0000 0 Dbl-Word 8 TSTA 0000 0 Signed 2 TSTB 00000008 TSTLEN *-TST After ORG",
            "TSTLEN=8:size",
        ),
        ("0000 0 Signed 4 TSTA 0000TSTA TSTM X'7FFFFFC0' A padded label", "TSTM=7FFFFFC0:mask"),
        ("0000 0 Dbl-Word 8 TSTA 00FFF800 TSTM X'FFFFF800' Three bytes", "TSTM=FFFFF800:constant"),
        (
            "0000 0 Bitstring 1 TSTA ..1. .... TSTF X'20' .... 1111 TSTM X'0F' .... 1111 TSTW X'0000000F'",
            "TSTF=20:flag TSTM=F:mask TSTW=F:constant",
        ),
        (
            "0000 0 Signed 2 TSTA FFFFFFFF TSTBAD -1 00000000 TSTOK 0 x",
            "TSTBAD=FFFFFFFF:code TSTOK=0:code",
        ),
        ("0000 0 Unknown ? TSTA (0) x 0000 0 Signed 2 TSTB 00000002 TSTL *-TSTA x", "TSTL=2:size"),
        ("0000 0 Bitstring 7 TSTA 1... .... TSTF X'80' Which byte?", "TSTF=80:constant"),
        ("0000 0 Bitstring 1 TSTA .1.. .... TSTF X'40' EQU X'01' Not a row", "TSTF=40:flag"),
        (
            "0000 0 Bitstring 1 TSTA 00000001 TSTL *-TST 1... .... TSTF X'80'",
            "TSTL=1:size TSTF=80:constant",
        ),
        (
            "0000 0 Bitstring 1 TSTA 0001 1 Bitstring 1 TSTB Bits defined in TSTA 1... .... TSTF X'80'",
            "TSTF=80:flag",
        ),
        ("0000 0 Bitstring 1 TSTA Bits defined in TSTA 1... .... TSTF X'80'", "TSTF=80:flag"),
        (
            "0000 0 Bitstring 1 TSTA 1... .... TST1 128 .1.. .... TST2 64 x",
            "TST1=80:flag TST2=40:flag",
        ),
        ("0000 0 Signed 2 TSTA 00000000 TST0 0 00000004 TST4 4 x", "TST0=0:code TST4=4:code"),
        ("0000 0 Character 1 TSTA .1.. .... TSTBLANK C' ' Blank", "TSTBLANK=40:constant"),
        (
            "0000 0 Signed 4 TSTLONGER 00000010 TSTW L'TSTLONGER+L'TSTLONGER+L'TSTLONG ER+4 Wrapped",
            "TSTW=10:size",
        ),
    ] {
        assert_eq!(equates(&kit::parse(table(rows)).unwrap()), expected, "{rows}");
    }
}

#[test]
fn groups_nest_and_markers_reserve_nothing() {
    let rows = "0000 0 Bitstring 8 TSTALL (0) 0000 0 Bitstring 4 TSTHALF (0) 0000 0 Signed 2 TSTA 0002 2 Signed 2 TSTB \
                0004 4 Signed 4 TSTC (1) 0008 8 Signed 4 TSTD (2) 0010 16 Dbl-Word 8 TSTEND (0)";
    let block = kit::parse(table(rows)).unwrap().blocks.remove(0);
    let shape = |shape: &Shape| match shape {
        Shape::Group(members) => members.iter().map(|id| id.0.to_string()).collect(),
        other => format!("{other:?}"),
    };
    let shapes: Vec<String> = block.fields.iter().map(|field| shape(&field.shape)).collect();
    assert_eq!(
        (shapes.join(" ").as_str(), block.size.0),
        ("1234 23 Scalar Scalar Scalar Array Marker", 16)
    );
}

#[test]
fn the_newest_self_test_result_covers_ten_rows() {
    let block = kit::parse(kit::nvme("ldsds")).unwrap().blocks.remove(0);
    assert!(matches!(&block.fields[3].shape, Shape::Group(members) if members.len() == 10));
}

#[test]
fn the_columns_or_the_diagram_tell_a_comment_from_a_dup_factor() {
    let page =
        edit(&kit::fixture("queue"), "QUECYL         Cylinder", "QUECYL         (2) Cylinder");
    let block = kit::parse(&page).unwrap().blocks.remove(0);
    assert_eq!(
        (block.fields[5].dup, block.fields[5].about.comment.as_str()),
        (None, "(2) Cylinder")
    );
    crate::saved::all_variants_agree(&page);
    assert_eq!(kit::codes(&table("0000 0 Signed 2 TSTA (2) x 0002 2 Signed 2 TSTB x")), ["W0103"]);
}

#[test]
fn diagrams_and_cross_references() {
    let page = kit::fixture("queue");
    let short = "*     +---------------------------+\n*   0 |          QENLEN           |\n*     +---------------------------+\n";
    let with_tail = "* +---------------------------+---------------------------+ * 0 | QENLEN | | \
                     * +---------------------------+ | * = QENDATA = * | | \
                     * +-------------------------------------------------------+\n";
    let labelled = edit(
        &page,
        "00000002       QENLOW         QENLEN+2,2",
        "QENLEN         QENLOW         X'00000002'",
    );
    for variant in [
        edit(&page, short, with_tail),
        edit(&page, "|(00F)-|", "|:HEAD-|").replace("|-:HEAD|", "|-(00F)|"),
        edit(&page, "-----\nQENDATA", "-----QENDATA"),
        edit(&labelled, "QENLOW         0000 00000002", "QENLOW         0000 QENLEN"),
        edit(&labelled, "0000 00000002", "0000 00QENLEN")
            .replace("QENLEN         QENLOW", "00QENLEN       QENLOW"),
        edit(&page, "QUEUE Storage Layout\n", ""),
        page.replace("QUEHEAD", "FACE").replace(":HEAD", "FACE ").replace("QUECYL", "C0    "),
    ] {
        assert_eq!(kit::codes(&variant), [""; 0], "{variant}");
        crate::saved::all_variants_agree(&variant);
    }
}
