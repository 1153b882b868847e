//! Uses every kind of accessor that the release generated, on literal bytes.

use std::collections::HashSet;

use zvm_kit::kit::{Kit, Kitflags, Kitkind, Kitmode, Kitslot, ToolKit, equ, len};
use zvm_kit::mrtstone::Tstone;
use zvm_kit::support::{
    self, Ascii, Be, CodePage, Cp037, Cp1047, Le, OutOfRange, Packed, Text, TextError, Tod,
};
use zvm_kit::zerocopy::{self, FromBytes, FromZeros, IntoBytes};

fn is_plain<T: Copy + Eq + std::fmt::Debug + Send + Sync + 'static>(_: T) {}

fn is_overlay<T>(_: &T)
where
    T: FromBytes + IntoBytes + zerocopy::KnownLayout + zerocopy::Immutable + zerocopy::Unaligned,
{
}

/// A character set of the user's own.
struct Digits;

impl CodePage for Digits {
    const BLANK: u8 = 0;

    fn decode(byte: u8) -> char {
        char::from(b'0' + byte % 10)
    }
}

const fn in_const(kit: &Kit) -> (i16, bool, u8, Kitmode, Kitkind, i16, u8, u64) {
    let flags = kit.kitflags();
    let (name, clock) = (kit.kitname().as_bytes()[0], kit.kitclock().0);
    let (mode, kind) = (flags.kitmode(), kit.kitkind_code());
    (kit.kithalf(), flags.kitopen(), flags.bits(), mode, kind, kit.kitslot().kitcyl(), name, clock)
}

const LISTED: Kitflags = Kitflags::from_bits(0x95);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut kit: ToolKit = Kit::new_zeroed();
    kit.set_kitname(&"A[".parse()?);
    kit.update_kitflags(|flags| flags.set_kitopen(true));
    kit.update_kitflags(|flags| flags.set_kitmode(Kitmode::Kitlifo))?;
    let mut flags = kit.kitflags();
    let refused: support::Result = flags.set_kitprio(16);
    assert_eq!(refused, Err(OutOfRange));
    flags.set_kitprio(5)?;
    kit.set_kitflags(flags);
    kit.set_kitkind_code(Kitkind::Kitput);
    kit.set_kithalf(-2);
    kit.set_kitbias(-3)?;
    assert!(kit.set_kitbias(1 << 23).is_err());
    kit.set_kitnext(true);
    kit.set_kitslot(&Kitslot::read_from_bytes(&[0, 1, 0, 0]).unwrap());
    kit.kitslot_mut().set_kithead(2);
    kit.set_kitwaits(&[zerocopy::big_endian::I32::new(7); 2]);
    kit.kitwaits_mut()[1].set(-1);
    kit.set_kitclock(Tod(0xB361_183F_4800_0000));
    kit.set_count(0x0102);
    kit.set_kittag(&Text::<4, Ascii>::from_bytes(*b"tag "));
    kit.set_kitblob(&[9; 12]);
    kit.pairs_mut()[1].set(0x0304);
    kit.update_kitword(|word| word.set_kitlate(true));
    kit.update_kitsyn(|bits| bits.set_kituno(true));
    kit.set_last(0xEE);
    kit.set_kitwide(1 << 120 | 1);
    let expected = include_bytes!("kit.bin");
    assert_eq!(kit.as_bytes(), &expected[..Kit::SIZE]);

    let (kit, rest) = Kit::ref_from_prefix(expected).unwrap();
    assert_eq!((rest, Kit::kitdata(expected), Kit::kitdata(&[])), (&[0xC4][..], Some(rest), None));
    assert_eq!(
        in_const(kit),
        (-2, true, 0x95, Kitmode::Kitlifo, Kitkind::Kitwrite, 1, 0xC1, 0xB361_183F_4800_0000)
    );
    let name: &Text<4, Cp1047> = kit.kitname();
    assert_eq!(format!("{name}|{name:?}|{}", kit.kittag()), "A[  |\"A[  \"|tag ");
    assert!(name == "A[" && *name == *"A[ " && name.chars().next_back() == Some(' '));
    assert_eq!("TOOLONG".parse::<Text<4>>(), Err(TextError::TooLong));
    assert_eq!("é".parse::<Text<4, Ascii>>(), Err(TextError::Unmapped('é')));
    assert_eq!((Cp037::decode(0xBA), Cp1047::decode(0xAD), Cp037::BLANK), ('[', '[', 0x40));
    assert_eq!(Text::<2, Digits>::from_bytes([4, 2]).to_string(), "42");

    let flags = kit.kitflags();
    assert!(flags == 0x95 && flags == LISTED && u8::from(flags) == 0x95);
    assert!(matches!(flags, LISTED) && flags != Kitflags::default());
    assert_eq!(format!("{flags:?}"), "KITOPEN | KITMODE=Kitlifo | KITPRIO=5");
    assert_eq!((flags.kitprio(), flags.kitmode().bits()), (5_u8, 1_u8));
    assert!(matches!(Kitmode::from_bits(3), Kitmode::Unknown(3)));
    assert!(matches!(kit.kitkind_code(), Kitkind::Kitput));
    assert_eq!(HashSet::from([(flags, flags.kitmode(), *name, kit.kitclock())]).len(), 1);
    assert_eq!((kit.kitkind(), kit.kitbias(), kit.kitbyte()), (2_u8, -3_i32, 0x40_u8));
    assert_eq!((kit.kithigh(), kit.kitnext(), kit.kitsyn().kitone()), (false, true, true));
    assert_eq!((kit.kitslot().whole(), kit.kithead(), Kitslot::SIZE), (0x0001_0002_u32, 2, 4));
    assert_eq!((kit.kitwaits()[0].get(), kit.pairs()[1].get()), (7_i32, 0x0304_i16));
    assert_eq!(kit.kitclock().unix_micros(), 946_684_800_000_000);
    assert!(kit.kitclock() > Tod::default());
    assert_eq!((kit.kitcount(), kit.count(), kit.last()), (0x0102_u32, 0x0102, 0xEE_u8));
    assert_eq!((kit.kitblob(), kit.kitwide()), (&[9; 12], 1_u128 << 120 | 1));
    assert!(format!("{kit:?}").starts_with("Kit { kitname: \"A[  \", kitflags: KITOPEN | "));
    assert_eq!((equ::KITBIAS, len::KITBIAS, equ::LAST), (8_usize, 3_usize, 0x3B_usize));
    #[allow(deprecated)]
    let listed: [u32; 3] = [equ::KITLEN, equ::KITOPEN, equ::KITNEXT];
    assert_eq!(listed, [76, 0x80, 0x80]);

    let mut narrow: Be<i32, 3> = Packed::read_from_bytes(&[0xFF, 0xFF, 0xFE]).unwrap();
    assert_eq!((narrow.get(), narrow.set(1 << 23)), (-2, Err(OutOfRange)));
    assert_eq!(Le::<u32, 3>::read_from_bytes(&[1, 0, 0]).unwrap().get(), 1);

    let record = Tstone::read_from_bytes(&[0, 12, 0, 2, 0, 1, 0, 2, 0, 3, 8, 0]).unwrap();
    assert_eq!((record.mrhdrlen(), record.tstone_count()[2].get()), (12_u16, 3_u16));
    assert!(record.tstone_flags().tstone_on());
    is_plain((*kit, *kit.kitslot(), flags, *name, narrow, OutOfRange, TextError::TooLong));
    is_overlay(kit);
    is_overlay(kit.kitslot());
    is_overlay(name);
    println!("all as released");
    Ok(())
}
