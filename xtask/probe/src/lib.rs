//! Each operation twice: through `zvm-nvme`, and as one would write it on a fixed array.

pub mod generated {
    use zvm_nvme::idnds::Idnds;
    use zvm_nvme::ldsds::Ldsds;

    #[inline(never)]
    pub fn get_unaligned(log: &Ldsds) -> u64 {
        log.lds1flba()
    }

    #[inline(never)]
    pub fn set_unaligned(log: &mut Ldsds, value: u64) {
        log.set_lds1flba(value);
    }

    #[inline(never)]
    pub fn get_flag(namespace: &Idnds) -> bool {
        namespace.idnsfeat().idnsfdue()
    }

    #[inline(never)]
    pub fn set_flag(namespace: &mut Idnds, on: bool) {
        namespace.update_idnsfeat(|features| features.set_idnsfdue(on));
    }

    #[inline(never)]
    pub fn get_masked(log: &Ldsds) -> u8 {
        log.lds1stat().ldscode()
    }

    #[inline(never)]
    pub fn set_masked(log: &mut Ldsds, value: u8) -> bool {
        let mut status = log.lds1stat();
        status.set_ldscode(value).map(|()| log.set_lds1stat(status)).is_ok()
    }

    #[inline(never)]
    pub fn get_named_value(namespace: &Idnds) -> u8 {
        namespace.idndps().idndpsty().bits()
    }

    #[inline(never)]
    pub fn get_element(log: &Ldsds, index: usize) -> Option<u64> {
        log.results().get(index).map(|result| result.lds1flba())
    }

    #[inline(never)]
    pub fn set_element(log: &mut Ldsds, index: usize, value: u64) {
        if let Some(result) = log.results_mut().get_mut(index) {
            result.set_lds1flba(value);
        }
    }
}

pub mod by_hand {
    #[inline(never)]
    pub fn get_unaligned(log: &[u8; 564]) -> u64 {
        u64::from_le_bytes(log[0x14..0x1C].try_into().unwrap())
    }

    #[inline(never)]
    pub fn set_unaligned(log: &mut [u8; 564], value: u64) {
        log[0x14..0x1C].copy_from_slice(&value.to_le_bytes());
    }

    #[inline(never)]
    pub fn get_flag(namespace: &[u8; 4096]) -> bool {
        namespace[0x18] & 0x04 != 0
    }

    #[inline(never)]
    pub fn set_flag(namespace: &mut [u8; 4096], on: bool) {
        namespace[0x18] = namespace[0x18] & !0x04 | u8::from(on) << 2;
    }

    #[inline(never)]
    pub fn get_masked(log: &[u8; 564]) -> u8 {
        log[4] >> 4
    }

    #[inline(never)]
    pub fn set_masked(log: &mut [u8; 564], value: u8) -> bool {
        if value <= 0x0F {
            log[4] = log[4] & 0x0F | value << 4;
        }
        value <= 0x0F
    }

    #[inline(never)]
    pub fn get_named_value(namespace: &[u8; 4096]) -> u8 {
        namespace[0x1D] & 0x07
    }

    #[inline(never)]
    pub fn get_element(log: &[u8; 564], index: usize) -> Option<u64> {
        (index < 20).then(|| u64::from_le_bytes(log[0x14 + 28 * index..][..8].try_into().unwrap()))
    }

    #[inline(never)]
    pub fn set_element(log: &mut [u8; 564], index: usize, value: u64) {
        if index < 20 {
            log[0x14 + 28 * index..][..8].copy_from_slice(&value.to_le_bytes());
        }
    }
}

#[test]
fn both_sides_do_the_same_work() {
    use zerocopy::{IntoBytes, transmute};

    let mut bytes: [u8; 564] = std::array::from_fn(|index| (index * 7).to_le_bytes()[0]);
    let mut log = transmute!(bytes);
    generated::set_unaligned(&mut log, 0x0102);
    by_hand::set_unaligned(&mut bytes, 0x0102);
    generated::set_element(&mut log, 19, 0x0304);
    by_hand::set_element(&mut bytes, 19, 0x0304);
    for value in [9, 16] {
        assert_eq!(generated::set_masked(&mut log, value), by_hand::set_masked(&mut bytes, value));
    }
    assert_eq!(log.as_bytes(), bytes);
    assert_eq!(generated::get_unaligned(&log), by_hand::get_unaligned(&bytes));
    assert_eq!(generated::get_masked(&log), by_hand::get_masked(&bytes));
    assert!((0..22).all(|index| generated::get_element(&log, index) == by_hand::get_element(&bytes, index)));

    let mut bytes = [0xA3; 4096];
    let mut namespace = transmute!(bytes);
    generated::set_flag(&mut namespace, true);
    by_hand::set_flag(&mut bytes, true);
    assert_eq!(namespace.as_bytes(), bytes);
    assert_eq!(generated::get_flag(&namespace), by_hand::get_flag(&bytes));
    assert_eq!(generated::get_named_value(&namespace), by_hand::get_named_value(&bytes));
}
