//! The file that every generated crate gets a copy of.

#[allow(unexpected_cfgs, clippy::cast_possible_truncation, dead_code, unused_imports, unused_macros, reason = "generated code uses the rest")]
#[rustfmt::skip]
#[path = "../../../generated/nvme/rust/src/support.rs"]
mod support;

use support::{Ascii, Be, CodePage, Cp037, Cp1047, Le, OutOfRange, Text, TextError, Tod};

#[test]
fn narrow_integers_extend_their_sign() {
    assert_eq!(Be::<i32, 3>::load(&[0xFF, 0xFF, 0xFE]), -2);
    assert_eq!(Le::<i32, 3>::load(&[0xFE, 0xFF, 0xFF]), -2);
    assert_eq!(Be::<i64, 7>::load(&[0x80, 0, 0, 0, 0, 0, 0]), -(1 << 55));
    assert_eq!(Be::<u32, 3>::load(&[0xFF, 0xFF, 0xFE]), 0xFF_FFFE);
    assert_eq!(Le::<u128, 9>::load(&[1, 0, 0, 0, 0, 0, 0, 0, 0x80]), 1 << 71 | 1);
}

#[test]
fn narrow_integers_refuse_what_does_not_fit() {
    let mut bytes = [0xA5; 3];
    assert_eq!(Be::<i32, 3>::store(&mut bytes, 0x80_0000), Err(OutOfRange));
    assert_eq!(Be::<i32, 3>::store(&mut bytes, -0x80_0001), Err(OutOfRange));
    assert_eq!(Le::<u32, 3>::store(&mut bytes, 0x100_0000), Err(OutOfRange));
    assert_eq!(bytes, [0xA5; 3]);
    assert_eq!((Be::<i32, 3>::store(&mut bytes, -0x80_0000), bytes), (Ok(()), [0x80, 0, 0]));
    assert_eq!((Le::<u32, 3>::store(&mut bytes, 0x01_0203), bytes), (Ok(()), [3, 2, 1]));
}

#[test]
fn a_mask_may_be_as_wide_as_its_word() {
    let mut word = 0xA5A5_u64;
    assert_eq!((support::insert(&mut word, 0x0FF0, 0x100), word), (Err(OutOfRange), 0xA5A5));
    assert_eq!((support::insert(&mut word, 0x0FF0, 0x12), word), (Ok(()), 0xA125));
    assert_eq!((support::insert(&mut word, u64::MAX, u64::MAX), word), (Ok(()), u64::MAX));
}

#[test]
fn text_is_padded_and_never_cut() {
    let text: Text<4> = "Ab".parse().unwrap();
    assert_eq!(text.as_bytes(), &[0xC1, 0x82, 0x40, 0x40]);
    assert_eq!(format!("{text}|{text:?}"), "Ab  |\"Ab  \"");
    assert!(text == *"Ab" && text != *"A" && text != *"Ab  c");
    assert_eq!("ABCDE".parse::<Text<4>>(), Err(TextError::TooLong));
    assert_eq!("é".parse::<Text<4, Ascii>>(), Err(TextError::Unmapped('é')));
    assert_eq!(Text::<2>::from_bytes([0x27, 0xF1]).to_string(), ".1");
}

#[test]
fn code_pages_are_those_of_the_generator() {
    for byte in 0..=u8::MAX {
        assert_eq!(Cp037::decode(byte), dsect_ir::CodePage::Cp037.decode(byte));
        assert_eq!(Cp1047::decode(byte), dsect_ir::CodePage::Cp1047.decode(byte));
        assert_eq!(Ascii::decode(byte), dsect_ir::CodePage::Ascii.decode(byte));
    }
}

#[test]
fn the_tod_clock_reaches_1970_and_2000_where_the_architecture_says() {
    assert_eq!(Tod(0x7D91_048B_CA00_0000).unix_micros(), 0);
    assert_eq!(Tod(0xB361_183F_4800_0000).unix_micros(), 946_684_800_000_000);
}

#[test]
fn a_tail_needs_the_whole_fixed_part() {
    assert_eq!(support::tail(&[1, 2, 3], 2, 2), Some(&[3][..]));
    assert_eq!(support::tail(&[1, 2, 3], 2, 4), None);
}
