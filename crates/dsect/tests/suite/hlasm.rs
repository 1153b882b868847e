//! Both members, read back and held against the cross reference and the table.

use crate::kit::assembler::{Assembly, assemble};
use crate::kit::{self, NVME_PAGES, Sandbox, xref};

/// Generates a page, and checks both members against the rows that `dsect list` prints.
pub fn members_match_the_rows(sandbox: &Sandbox, input: &str) -> [Assembly; 2] {
    sandbox.dsect(&format!("gen {input} --out members --target hlasm")).exits(0);
    let files = sandbox.tree("members/hlasm");
    let assemblies: [Assembly; 2] =
        files.values().map(|member| assemble(member)).collect::<Vec<_>>().try_into().unwrap();
    for row in sandbox.dsect(&format!("list {input}")).exits(0).out.lines().skip(1) {
        let [dsect, kind, label, offset, _, length, _, value] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        for (assembly, is_dsect) in
            assemblies.iter().zip([true, false]).filter(|_| label != "*" && kind != "structure")
        {
            let symbol = &assembly.symbols[&label.to_uppercase()];
            if kind == "field" {
                assert_eq!(symbol.value.to_string(), offset, "{row}");
                assert!(
                    symbol.length.to_string() == length || length.parse::<i64>().unwrap() > 65535,
                    "{row}"
                );
                assert_eq!(symbol.section, is_dsect.then(|| dsect.to_uppercase()), "{row}");
            } else {
                // Some pages print only the low three bytes.
                let printed = value.strip_prefix("00").unwrap_or(value);
                assert!(format!("{:08X}", symbol.value & 0xFFFF_FFFF).ends_with(printed), "{row}");
            }
        }
    }
    assemblies
}

#[test]
fn every_nvme_symbol_has_its_listed_value_in_both_members_and_in_rust() {
    for (page, count, size) in
        NVME_PAGES.into_iter().zip([68, 16, 9]).zip([4096, 564, 64]).map(|((a, b), c)| (a, b, c))
    {
        let listed = xref::of_page(&kit::nvme(page));
        assert_eq!(listed.len(), count);
        let name = page.to_uppercase();
        let dsect = assemble(&kit::read(format!("generated/nvme/hlasm/dsect/{name}.copy")));
        assert_eq!(dsect.values(), listed);
        assert_eq!(dsect.sizes[&name], size);
        let mut equates =
            assemble(&kit::read(format!("generated/nvme/hlasm/equates/{name}.copy"))).values();
        assert_eq!((equates.remove(&name), &equates), (Some(0), &listed));
        assert_eq!(xref::of_rust(&kit::read(format!("generated/nvme/rust/src/{page}.rs"))), listed);
        members_match_the_rows(&Sandbox::with("page.txt", kit::nvme(page)), "page.txt");
    }
}

#[test]
fn overlays_and_aliases_keep_their_places() {
    let page = kit::fixture("queue");
    let [dsect, equates] = members_match_the_rows(&Sandbox::with("page.txt", &page), "page.txt");
    assert_eq!(dsect.values(), xref::of_page(&page));
    assert!(dsect.symbols.iter().all(|(name, symbol)| equates.symbols[name].value == symbol.value));
    assert_eq!((dsect.sizes["QUEUE"], dsect.sizes["QENTRY"]), (48, 4));
    let alias = &dsect.symbols["QENLOW"];
    assert_eq!((alias.length, alias.section.as_deref()), (2, Some("QENTRY")));
}

#[test]
fn the_longest_labels_and_fields_stay_within_the_limits() {
    let [block, field, equate] = ['B', 'F', 'E'].map(|letter| letter.to_string().repeat(63));
    let rows = format!(
        "0000 0 Address 8 {field} A [long] remark | with {{odd}} characters \\ ~ é, and on and on and on \
         FFFFFFFF {equate} B'{}' 0008 8 Character 70000 TSTHUGE 11178 70008 Signed 16 TSTWIDE (3) \
         0002 2 Signed 2 TSTBACK x",
        "1".repeat(32),
    );
    let page = kit::table(&rows).replace("TST Test", &format!("{block} Test"));
    let [dsect, _] = members_match_the_rows(&Sandbox::with("page.txt", page), "page.txt");
    assert_eq!(dsect.sizes[&block], 70056);
}
