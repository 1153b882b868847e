//! Random storage with holes, and printers that show it in the manner of each tool.

use fastrand::Rng;

/// A masked byte is None.
pub type Bytes = [Option<u8>];

pub struct Form {
    pub name: &'static str,
    /// Whether all or some of it may be refused, since some storage looks the same in another form.
    pub may_be_refused: bool,
    pub has_addresses: bool,
    width: usize,
    /// The last line has a multiple of this many bytes.
    unit: usize,
    line: fn(u64, &Bytes) -> String,
    /// What stands for the repeated lines from one address up to another.
    repeat: Option<fn(u64, u64) -> String>,
    /// What follows a stretch that ends at an address.
    after: fn(u64) -> String,
}

pub fn hex(bytes: &Bytes, group: usize, between: &str) -> String {
    let pair = |byte: &Option<u8>| byte.map_or("**".to_owned(), |byte| format!("{byte:02X}"));
    let groups: Vec<String> =
        bytes.chunks(group).map(|group| group.iter().map(pair).collect()).collect();
    groups.join(between)
}

fn lower(bytes: &Bytes, group: usize) -> String {
    hex(bytes, group, " ").to_lowercase()
}

fn reversed(bytes: &Bytes, group: usize) -> String {
    lower(
        &bytes.chunks(group).flat_map(|group| group.iter().rev()).copied().collect::<Vec<_>>(),
        group,
    )
}

/// Two halves of sixteen bytes, set apart.
fn halves(bytes: &Bytes, group: usize, between: &str) -> String {
    bytes.chunks(16).map(|half| hex(half, group, between)).collect::<Vec<_>>().join("    ")
}

const EBCDIC: [(u8, &str); 12] = [
    (0x40, " "),
    (0x4B, ".<(+|&"),
    (0x5B, "$*);"),
    (0x60, "-/"),
    (0x6B, ",%_>?"),
    (0x7A, ":#@'=\""),
    (0x81, "abcdefghi"),
    (0x91, "jklmnopqr"),
    (0xC1, "ABCDEFGHI"),
    (0xD1, "JKLMNOPQR"),
    (0xE2, "STUVWXYZ"),
    (0xF0, "0123456789"),
];

pub fn ebcdic(bytes: &Bytes) -> String {
    let find = |byte: u8| {
        EBCDIC.iter().find_map(|(first, run)| run.chars().nth(byte.checked_sub(*first)?.into()))
    };
    bytes.iter().map(|byte| byte.map_or('*', |byte| find(byte).unwrap_or('.'))).collect()
}

fn ascii(bytes: &Bytes) -> String {
    let shown = |byte: u8| if (32..127).contains(&byte) { byte.into() } else { '.' };
    bytes.iter().map(|byte| byte.map_or('*', shown)).collect()
}

fn display(at: u64, bytes: &Bytes) -> String {
    let key = if at.is_multiple_of(0x40) { "06" } else { "" };
    format!("R{at:08X}  {:35} {key:2} *{}*", hex(bytes, 4, " "), ebcdic(bytes))
}

fn suppressed(from: u64, to: u64) -> String {
    format!("R{from:08X} to {:08X} suppressed line(s) same as above ....", to - 1)
}

const fn form(
    name: &'static str,
    width: usize,
    unit: usize,
    line: fn(u64, &Bytes) -> String,
) -> Form {
    Form {
        name,
        may_be_refused: false,
        has_addresses: true,
        width,
        unit,
        line,
        repeat: None,
        after: |_| String::new(),
    }
}

impl Form {
    const fn repeats(self, repeat: fn(u64, u64) -> String) -> Self {
        Self { repeat: Some(repeat), ..self }
    }

    const fn then(self, after: fn(u64) -> String) -> Self {
        Self { after, ..self }
    }

    const fn doubtful(self) -> Self {
        Self { may_be_refused: true, ..self }
    }

    const fn bare(self) -> Self {
        Self { has_addresses: false, ..self }
    }
}

#[rustfmt::skip]
pub const FORMS: &[Form] = &[
    form("CP, N", 16, 4, |at, bytes| format!("R{at:08X}  {}", hex(bytes, 4, " "))).repeats(suppressed),
    form("CP, virtual", 16, 4, |at, bytes| format!("V{at:08X}  {:35} 06 R03F21000", hex(bytes, 4, " "))),
    form("CP, T", 16, 16, display).repeats(suppressed)
        .then(|end| format!("R{end:08X} to {:08X} non-addressable storage\nReady; T=0.01/0.01 12:00:00", end + 15)),
    form("CP, TX, host", 16, 16, |at, bytes| format!("HL{at:016X}  {}    *{}*", hex(bytes, 4, " "), ascii(bytes))),
    form("CP, S", 16, 1, |at, bytes| format!("R{at:08X}  {}", hex(bytes, 16, ""))),
    form("CP, in mail", 16, 16, |at, bytes| format!("> > 12:00:01 00: {}", display(at, bytes)))
        .repeats(|from, to| format!("> > 12:00:01 00: {}", suppressed(from, to)))
        .then(|_| "> >                      RUNNING   ZVMV7R3\n>\n> and then I tried".to_owned()),
    form("Hercules 3", 16, 16, |at, bytes| format!("R:{at:08X}:K:06={} {}", hex(bytes, 4, " "), ebcdic(bytes))),
    form("Hercules 4", 16, 1, |at, bytes| format!("HHC02290I R:{at:016X}  {:35}  {}", hex(bytes, 4, " "), ebcdic(bytes))),
    form("SYSUDUMP", 32, 4, |at, bytes| format!("{at:08X} {:74}   *{:32}*", halves(bytes, 4, " "), ebcdic(bytes)))
        .repeats(|from, to| match to - 32 {
            last if last == from => format!("       LINE {from:08X}  SAME AS ABOVE"),
            last => format!("       LINES {from:08X}-{last:08X}  SAME AS ABOVE"),
        }),
    form("SYSUDUMP, no characters", 32, 4, |at, bytes| format!("{at:08X} {}", halves(bytes, 4, " "))).doubtful(),
    form("IPCS, list", 16, 1, |at, bytes| format!("{at:08X}. {:35} |{:16}|", hex(bytes, 4, " "), ebcdic(bytes)))
        .repeats(|from, to| format!("{from:08X} LENGTH(X'{:X}')==>Same as above", to - from)),
    form("IPCS, browse", 16, 16, |at, bytes| format!("{at:08X}   {}   | {} |", hex(bytes, 4, "   "), ebcdic(bytes))),
    form("IPCS, browse, no characters", 16, 16, |at, bytes| format!("{at:08X}   {}", hex(bytes, 4, "   "))).doubtful(),
    form("AMASPZAP", 32, 32, |at, bytes| format!(" {at:06X}   {}   *{}*", halves(bytes, 2, " "), ebcdic(&bytes[..16]))),
    form("VM/370, display", 16, 4, |at, bytes| format!("{at:06X}    {}", hex(bytes, 4, "  "))).doubtful(),
    form("VM/370, dump", 32, 32, |at, bytes| format!("{at:06X}    {} 06 *{}*", halves(bytes, 4, "  "), ebcdic(bytes))),
    form("VM Dump Tool", 16, 16, |at, bytes| format!("00000000_{at:08X}  {}  *{}*", hex(bytes, 4, " "), ebcdic(bytes))),
    form("xxd", 16, 1, |at, bytes| format!("{at:08x}: {:39}  {}", lower(bytes, 2), ascii(bytes))),
    form("xxd -E -g1", 16, 1, |at, bytes| format!("{at:08x}: {:47}  {}", lower(bytes, 1), ebcdic(bytes))),
    form("xxd -g4", 16, 1, |at, bytes| format!("{at:08x}: {:35}  {}", lower(bytes, 4), ascii(bytes))).doubtful(),
    form("xxd -e", 16, 4, |at, bytes| format!("{at:08x}: {:35}  {}", reversed(bytes, 4), ascii(bytes))).doubtful(),
    form("hexdump -C", 16, 1, |at, bytes| format!("{at:08x}  {:48}  |{}|", halves_of_eight(bytes), ascii(bytes)))
        .repeats(|_, _| "*".to_owned()).then(|end| format!("{end:08x}")),
    form("hexdump", 16, 2, |at, bytes| format!("{at:07x} {}", reversed(bytes, 2)))
        .repeats(|_, _| "*".to_owned()).then(|end| format!("{end:07x}")).doubtful(),
    form("od -Ax -tx1", 16, 1, |at, bytes| format!("{at:06x} {}", lower(bytes, 1)))
        .repeats(|_, _| "*".to_owned()).then(|end| format!("{end:06x}")),
    form("od -tx1", 16, 1, |at, bytes| format!("{at:07o} {}", lower(bytes, 1)))
        .repeats(|_, _| "*".to_owned()).then(|end| format!("{end:07o}")).doubtful(),
    form("od -Ax -tx4", 16, 4, |at, bytes| format!("{at:06x} {}", reversed(bytes, 4))).then(|end| format!("{end:06x}")).doubtful(),
    form("xxd -p", 30, 1, |_, bytes| lower(bytes, 30)).bare(),
    form("od -An -v -tx1", 16, 1, |_, bytes| format!(" {}", lower(bytes, 1))).bare(),
    form("fullwords", 16, 4, |_, bytes| hex(bytes, 4, " ")).bare().doubtful(),
];

fn halves_of_eight(bytes: &Bytes) -> String {
    bytes.chunks(8).map(|half| lower(half, 1)).collect::<Vec<_>>().join("  ")
}

/// Lines of zeros, of text that looks like hex or like a frame, of noise, and copies of the line above.
pub fn random_bytes(random: &mut Rng, lines: usize, width: usize) -> Vec<Option<u8>> {
    let mut bytes: Vec<Option<u8>> = Vec::new();
    for _ in 0..lines {
        let choices: &[u8] = match random.u8(..8) {
            0..3 if !bytes.is_empty() => {
                bytes.extend_from_within(bytes.len() - width..);
                continue;
            }
            3 => &[0],
            4 => b"\xC1\xC2\xC6\xF0\xF1\xF9\x40\x5C\x4F\xD9",
            5 => b"abcdef0123  *|>",
            _ => &[],
        };
        bytes.extend((0..width).map(|_| random.choice(choices).copied().or(Some(random.u8(..)))));
        if random.u8(..8) == 0 {
            let start = bytes.len() - width + 4 * random.usize(..width / 4);
            bytes[start..start + 4].fill(None);
        }
    }
    bytes
}

impl Form {
    /// A text, and each byte that it shows.
    pub fn random(&self, random: &mut Rng) -> (String, Vec<(u64, u8)>) {
        let (mut lines, mut shown, width) = (Vec::new(), Vec::new(), self.width as u64);
        let mut at = if self.has_addresses { width * random.u64(..0x4000) } else { 0 };
        for _ in 0..if self.has_addresses { random.u8(1..4) } else { 1 } {
            // One bare line of an address and fullwords is the same as plain hex.
            let count = random.usize(1 + usize::from(self.may_be_refused && lines.is_empty())..7);
            let mut bytes = random_bytes(random, count, self.width);
            bytes.truncate(bytes.len() - self.unit * random.usize(..self.width / self.unit));
            shown
                .extend((at..).zip(&bytes).filter_map(|(address, byte)| Some((address, (*byte)?))));
            let rows: Vec<&Bytes> = bytes.chunks(self.width).collect();
            for run in rows.chunk_by(|one, next| one == next && self.repeat.is_some()) {
                lines.push((self.line)(at, run[0]));
                let end = at + run.concat().len() as u64;
                lines.extend(
                    self.repeat.filter(|_| run.len() > 1).map(|repeat| repeat(at + width, end)),
                );
                at = end;
            }
            lines.push((self.after)(at));
            at = at.next_multiple_of(width) + width * random.u64(1..20);
        }
        lines.retain(|line| !line.is_empty());
        (lines.join(if random.bool() { "\n" } else { "\r\n" }), shown)
    }
}
