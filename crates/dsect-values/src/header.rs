//! The header of a monitor record, which a dump and a stream both have.

use dsect_ir::{MONITOR_HEADER, MonitorKey};

const HEADER: usize = MONITOR_HEADER.0 as usize;

/// What a monitor record says about itself.
#[derive(Clone, Copy, Debug)]
pub struct Header {
    /// Its length, with the header.
    pub length: usize,
    /// Its domain and number.
    pub key: MonitorKey,
}

impl Header {
    /// Reads the start of a record. The error says why it is none.
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let Some(&[l0, l1, z0, z1, domain, _, r0, r1, ..]) = bytes.first_chunk::<HEADER>() else {
            return Err(format!("a monitor record has at least {HEADER} bytes"));
        };
        let (length, key) = (
            u16::from_be_bytes([l0, l1]).into(),
            MonitorKey { domain, record: u16::from_be_bytes([r0, r1]) },
        );
        match (length, [z0, z1]) {
            (HEADER.., [0, 0]) => Ok(Self { length, key }),
            (_, [0, 0]) => {
                Err(format!("MRHDRLEN is {length}, which is less than a monitor record's header"))
            }
            _ => Err(format!(
                "this is no monitor record: MRHDRZER is X'{z0:02X}{z1:02X}', and not zero"
            )),
        }
    }
}
