//! The committed `zvm-nvme` crate, driven on literal bytes.

use zerocopy::{FromBytes, FromZeros, IntoBytes};
use zvm_nvme::idnds::{Idndpsty, Idnds, equ, len};
use zvm_nvme::ldsds::Ldsds;
use zvm_nvme::lrtds::Lrtds;
use zvm_nvme::support::OutOfRange;

const DIRTY: u8 = 0xA5;

#[test]
fn sizes_and_constants() {
    assert_eq!((Idnds::SIZE, Ldsds::SIZE, Lrtds::SIZE), (4096, 564, 64));
    assert_eq!((size_of::<Ldsds>(), align_of::<Ldsds>()), (564, 1));
    assert_eq!((equ::IDNSFINR, equ::IDNGUID, len::IDNGUID), (0x08, 0x68, 16));
    assert_eq!(zvm_nvme::ldsds::equ::LDSSIZDW, 0x8D);
    assert!(Idnds::ref_from_prefix(&[0; 4095]).is_err());
}

#[test]
fn flags_and_masks_read_their_bits() {
    let mut bytes = [0; 4100];
    bytes[0x18] = 0x85;
    bytes[0x1D] = 0x0A;
    bytes[0x20] = 0xAA;
    let (namespace, rest) = Idnds::ref_from_prefix(&bytes).unwrap();
    assert_eq!(rest.len(), 4);
    assert!(namespace.idnsfeat().idnsfthp() && !namespace.idnsfeat().idnsfawd());
    assert_eq!((namespace.idnfpi().idnfpctg(), namespace.idnfpi().bits()), (42, 0xAA));
    assert_eq!(namespace.idndps().idndpsty(), Idndpsty::Idndpst2);
    let shown = format!("{namespace:?}");
    assert!(shown.contains("idnsfeat: IDNSFDUE | IDNSFTHP | 0x80, "), "{shown}");
    assert!(shown.contains("idndps: IDNDPSFL | IDNDPSTY=Idndpst2, "), "{shown}");
}

#[test]
fn setters_keep_the_other_bits_of_a_dirty_buffer() {
    let mut bytes = [DIRTY; 4096];
    let namespace = Idnds::mut_from_bytes(&mut bytes).unwrap();
    assert_eq!(namespace.idndps().idndpsty(), Idndpsty::Unknown(5));
    namespace.update_idndps(|settings| settings.set_idndpsty(Idndpsty::Idndpst2)).unwrap();
    namespace.update_idnsfeat(|features| features.set_idnsfthp(false));
    let mut progress = namespace.idnfpi();
    assert_eq!(progress.set_idnfpctg(128), Err(OutOfRange));
    progress.set_idnfpctg(0x5A).unwrap();
    namespace.set_idnfpi(progress);
    assert_eq!(
        namespace.update_idndps(|settings| settings.set_idndpsty(Idndpsty::Unknown(8))),
        Err(OutOfRange)
    );

    let mut expected = [DIRTY; 4096];
    (expected[0x18], expected[0x1D], expected[0x20]) = (0xA4, 0xA2, 0xDA);
    assert_eq!(bytes, expected);
}

#[test]
fn a_group_borrows_the_bytes_of_its_block() {
    let mut log = Ldsds::new_zeroed();
    log.lds1rdat_mut().set_lds1scod(0x35);
    log.set_lds1segn(3);
    assert_eq!((log.as_bytes()[0x1D], log.lds1scod()), (0x35, 0x35));
    assert_eq!(log.lds1rdat().lds1segn(), 3);
    assert!(std::ptr::eq(log.lds1rdat().as_bytes(), &log.as_bytes()[4..32]));
}

#[test]
fn an_end_mark_leads_to_the_next_entry() {
    let two: Vec<u8> = (0..128).collect();
    let next = Lrtds::lrtentnx(&two).unwrap();
    assert_eq!(Lrtds::ref_from_bytes(next).unwrap().lrttype(), 64);
    assert_eq!(Lrtds::lrtentnx(&two[..63]), None);
}
