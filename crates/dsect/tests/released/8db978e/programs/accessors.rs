//! Uses what the release generated from source, and from monitor pages.

use till::sale::{Sale, Salflag, Saltype, equ, len};
use till::support::{Block, Flags};
use zvm_monitor::monitor::{self, Record};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bytes = std::fs::read("data/sales.bin")?;
    let (sale, rest) = Sale::parse(&bytes)?;
    assert_eq!((Sale::NAME, Sale::SIZE, rest.len()), ("SALE", 48, 64));
    assert_eq!((sale.sallen(), sale.saltype(), sale.saltype_code()), (56i16, 2u8, Saltype::Salcard));
    assert!(sale.salflag().saltaxed() && !sale.salflag().contains(Salflag::SALVOID));
    assert_eq!(format!("{:02X}", sale.salflag() | Salflag::SALVOID), "C0");
    assert!(sale.salmore().sallate() && sale.salmode().salfast() && !sale.salmode().salslow());
    assert!(sale.till().trim_end() == "T1" && *sale.saltill() == "T1  ");
    assert_eq!((sale.salsum()?, sale.salday()?, sale.salrate()), (-1250i64, 358i64, 1.5f64));
    assert_eq!((sale.salnext(), &sale.salwhen().to_string()[..4]), (0x1038u32, "2018"));
    assert_eq!((equ::SALLATE, equ::SALSUM, len::SALSUM, till::limits::equ::MAXITEMS), (6u32, 12usize, 3usize, 40u32));

    let mut made = Sale::default();
    made.set_salsum(-1250)?;
    made.set_salrate(1.5)?;
    made.set_saltill(&"T1".parse()?);
    made.update_salmode(|mode| mode.set_salslow());
    assert_eq!((made.salsum()?, made.salmode().bits(), made.saltill()), (-1250, 0x10, sale.saltill()));
    assert_eq!(serde_json::to_value(sale)?["SALSUM"], -1250);
    assert!(Sale::try_from(&bytes[..47]).is_err());

    let bytes = std::fs::read("data/monitor.bin")?;
    let entry = monitor::records(&bytes).next().ok_or("no record")??;
    assert_eq!((entry.header().domain(), entry.header().record()), (4, 90));
    assert_eq!(entry.header().tod().to_string(), "2018-10-19T19:35:47.799049Z");
    assert!(matches!(entry.record(), Record::Tstuse(one) if one.tstuse_pages() == 1200));
    println!("all as released");
    Ok(())
}
