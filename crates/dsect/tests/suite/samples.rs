//! The corrected `zvm-nvme` crate and `dsect decode`: against libnvme's values, and each other.

use std::collections::BTreeMap;
use std::fs;

use serde_json::value::RawValue;
use zerocopy::{FromBytes, FromZeros, IntoBytes};
use zvm_nvme::idnds::Idnds;
use zvm_nvme::ldsds::Ldsds;
use zvm_nvme::lrtds::Lrtds;

use crate::kit::{self, NVME_PAGES, Sandbox};

/// Each label's value as compact JSON text, which keeps 128-bit numbers exact.
pub type Values = BTreeMap<String, String>;

pub fn values(json: &str) -> Values {
    let raw: BTreeMap<String, &RawValue> = serde_json::from_str(json).unwrap();
    raw.into_iter()
        .map(|(label, value)| (label, value.get().split_whitespace().collect()))
        .collect()
}

fn by_decode(page: &str, bytes: &[u8]) -> Values {
    let sandbox = Sandbox::with("data", bytes);
    let mut command = sandbox.dsect_command(&format!("decode --block {page} --format json"));
    let run = kit::Run::of(command.arg(kit::repository().join("dsects/nvme")).arg("data")).exits(0);
    values(&values(&run.out)["values"])
}

fn hex(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>())
}

fn by_accessors(page: &str, bytes: &[u8]) -> Values {
    let mut values = Values::new();
    let mut add = |label: &str, value: String| values.insert(label.to_uppercase(), value);
    macro_rules! numbers {
        ($from:expr => $($getter:ident)*) => {{ $(add(stringify!($getter), u128::from($from.$getter()).to_string());)* }};
    }
    macro_rules! flags {
        ($from:expr => $($field:ident: $($bit:ident)*;)*) => {{
            $(add(stringify!($field), $from.$field().bits().to_string()); numbers!($from.$field() => $($bit)*);)*
        }};
    }
    match page {
        "idnds" => {
            let ns = Idnds::ref_from_bytes(bytes).unwrap();
            numbers!(ns => idnsze idncap idnuse idnnlbaf idnawun idnawupf idnacwu idnabsn idnabo idnabspf idnoiob idnvmcap idnlbams idnlbads);
            flags!(ns =>
                idnsfeat: idnsfinr idnsfdue idnsfawd idnsfthp;
                idnflbas: idnflbam idnflban;
                idnmc: idnmcsb idnmcxl;
                idndpc: idndpcpl idndpcpf idndpcp3 idndpcp2 idndpcp1;
                idndps: idndpsfl;
                idnmic: idnmicsh;
                idnresc: idnresie idnresxa idnreswa idnresxo idnreswo idnresxr idnreswr idnrespp;
                idnfpi: idnfpien idnfpctg;
                idndlftr: idndlfgd idndlfwz;
            );
            add("idndpsty", ns.idndps().idndpsty().bits().to_string());
            add("idndlfvl", ns.idndlftr().idndlfvl().bits().to_string());
            add("idnlbaf0", ns.idnlbaf0().whole().to_string());
            add("idnlbab0", ns.idnlbab0().bits().to_string());
            add("idnlbarp", ns.idnlbab0().idnlbarp().bits().to_string());
            add("idnguid", hex(ns.idnguid()));
            add("idneui64", hex(ns.idneui64()));
        }
        "ldsds" => {
            let log = Ldsds::ref_from_bytes(bytes).unwrap();
            numbers!(log => ldscurop ldscurcm lds1segn lds1vdia lds1pohr lds1nsid lds1flba lds1scty lds1scod);
            flags!(log => lds1stat: ldscode ldsrslt;);
            add("lds1vend", hex(log.lds1vend()));
            add("lds1rdat", hex(log.lds1rdat().as_bytes()));
            add("lds2rdat", hex(log.lds2rdat()));
        }
        _ => {
            let range = Lrtds::ref_from_bytes(bytes).unwrap();
            numbers!(range => lrttype lrtslba lrtnlb);
            flags!(range => lrtattr: lrtoverw lrthide;);
            add("lrtguid", hex(range.lrtguid()));
            add("lrtentry", hex(range.lrtentry().as_bytes()));
        }
    }
    values
}

/// A declared array's elements, read by moving each one to the place of the first.
fn elements_agree(page: &str, bytes: &[u8], decoded: &str) {
    let (start, elements): (usize, Vec<&[u8]>) = match page {
        "idnds" => (
            0x80,
            Idnds::ref_from_bytes(bytes)
                .unwrap()
                .lba_formats()
                .iter()
                .map(IntoBytes::as_bytes)
                .collect(),
        ),
        _ => (
            4,
            Ldsds::ref_from_bytes(bytes)
                .unwrap()
                .results()
                .iter()
                .map(IntoBytes::as_bytes)
                .collect(),
        ),
    };
    let decoded: Vec<&RawValue> = serde_json::from_str(decoded).unwrap();
    assert_eq!(decoded.len(), elements.len());
    for (element, decoded) in elements.into_iter().zip(decoded) {
        let mut moved = bytes.to_vec();
        moved[start..start + element.len()].copy_from_slice(element);
        let expected = by_accessors(page, &moved);
        assert!(values(decoded.get()).iter().all(|(label, value)| expected[label] == *value));
    }
}

#[test]
fn accessors_and_decode_agree_on_random_bytes() {
    let mut random = fastrand::Rng::with_seed(4);
    for (page, size) in NVME_PAGES.into_iter().zip([4096, 564, 64]).cycle().take(60) {
        let bytes: Vec<u8> = (0..size).map(|_| random.u8(..)).collect();
        let mut decoded = by_decode(page, &bytes);
        let array = decoded.remove("lba_formats").or(decoded.remove("results"));
        assert_eq!(array.is_some(), page != "lrtds");
        array.iter().for_each(|array| elements_agree(page, &bytes, array));
        assert_eq!(decoded, by_accessors(page, &bytes));
    }
}

#[test]
fn setters_alone_build_the_literal_bytes() {
    let mut bytes = [0xA5; 64];
    let range = Lrtds::mut_from_bytes(&mut bytes).unwrap();
    range.set_lrttype(4);
    range.update_lrtattr(|attributes| {
        (attributes.set_lrtoverw(false), attributes.set_lrthide(true))
    });
    range.set_lrtslba(0x8102_0304_0506_0708);
    range.set_lrtnlb(0x1000);
    range.set_lrtguid(b"0123456789abcdef");
    let literal = [
        &[4, 0xA6][..],
        &[0xA5; 14],
        &[8, 7, 6, 5, 4, 3, 2, 0x81],
        &[0, 0x10, 0, 0, 0, 0, 0, 0],
        b"0123456789abcdef",
        &[0xA5; 16],
    ];
    assert_eq!(bytes[..], literal.concat());

    let mut namespace = Idnds::new_zeroed();
    namespace.set_namespace_size(0x20_0000);
    namespace.set_idncap(0x20_0000);
    namespace.set_idnuse(0x4_8000);
    namespace.update_idnsfeat(|features| features.set_idnsfthp(true));
    namespace.set_last_lba_format(1);
    namespace.update_formatted_lba_size(|size| size.set_format_index(1)).unwrap();
    namespace.update_idnmic(|sharing| sharing.set_idnmicsh(true));
    namespace.update_idnresc(|can| {
        (can.set_idnresxr(true), can.set_idnreswr(true), can.set_idnrespp(true))
    });
    namespace.set_nvm_capacity(8 << 30);
    namespace.set_idneui64(&[2, 0, 0, 0, 0, 0, 0, 1]);
    let [small, large, ..] = namespace.lba_formats_mut();
    small.set_data_size_log2(9);
    small.set_idnlbab0(zvm_nvme::idnds::Idnlbab0::from_bits(2));
    large.set_metadata_size(8);
    large.set_data_size_log2(12);
    assert_eq!(
        namespace.as_bytes(),
        fs::read(kit::repository().join("examples/namespace/sample.bin")).unwrap()
    );
}

#[test]
#[expect(deprecated, reason = "a constant that a correction disagrees with must say so")]
fn constants_keep_the_listed_values() {
    assert_eq!([zvm_nvme::idnds::equ::IDNRESWA, zvm_nvme::lrtds::equ::LRTOVERW], [0x40, 0x80]);
}

/// Each sample's page, bytes and expected values.
pub fn shared_samples() -> Vec<(String, Vec<u8>, Values)> {
    let files = fs::read_dir(kit::shared("nvme"))
        .expect("../shared is needed")
        .map(|entry| entry.unwrap().path());
    let samples = files
        .filter(|path| path.extension().is_some_and(|extension| extension == "bin"))
        .map(|path| {
            let page =
                path.file_name().unwrap().to_str().unwrap().split('-').next().unwrap().to_owned();
            (page, fs::read(&path).unwrap(), values(&kit::read(path.with_extension("json"))))
        });
    let samples: Vec<_> = samples.collect();
    assert!(samples.len() >= 7);
    samples
}

#[test]
#[ignore = "needs ../shared"]
fn shared_samples_have_the_values_that_libnvme_gives() {
    for (page, bytes, expected) in shared_samples() {
        let (accessed, decoded) = (by_accessors(&page, &bytes), by_decode(&page, &bytes));
        for (label, value) in &expected {
            assert_eq!((&accessed[label], &decoded[label]), (value, value), "{label}");
        }
    }
}
