//! Random layouts, and a printer that makes pages of them in the manner of IBM's.

use std::fmt::Write;

use fastrand::Rng;

use super::drawing;

#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub label: String,
    pub comment: String,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub label: String,
    pub offset: u32,
    pub kind: &'static str,
    pub length: u32,
    pub dup: Option<u32>,
    pub comment: String,
    pub equates: Vec<Equate>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Equate {
    pub label: String,
    pub value: u32,
    pub is_picture: bool,
    pub operand: String,
    pub comment: String,
}

#[derive(Clone, Copy, Debug)]
pub enum Flattening {
    Columns,
    Squeezed,
    OneLine,
}

pub const FLATTENINGS: [Flattening; 3] =
    [Flattening::Columns, Flattening::Squeezed, Flattening::OneLine];

/// Pieces of comment that look like parts of rows, or of the page around them.
#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "Address of the next", "in 370, 0", "(+4)", "-- (3)", "00000010 means sixteen", "was 0000FFFF", "0008 9",
    "1... ....  is on", "1, 2, ...", "X'80' is set", "BYTE 2 * BITS", "I*1", "*** NOTE ***", "see FOO DSECT and",
    "Signed 4 bytes", "|CC HH|", "+--+--+", "EQU X'01'", "Storage Layout", "Cross Reference it", "FACE 12", "é <b>&amp;",
    "00000004 TSTAA000 is the first", "0004 4", "Last updated on Monday", "DEADBEEF", "Top of page", "C' '",
];

impl Field {
    pub fn bytes(&self) -> u32 {
        self.length * self.dup.unwrap_or(1)
    }
}

impl Block {
    pub fn size(&self) -> u32 {
        self.fields.iter().map(|field| field.offset + field.bytes()).max().unwrap_or(0)
    }
}

pub fn comment(random: &mut Rng) -> String {
    let pieces: Vec<&str> =
        (0..random.usize(..4)).map(|_| random.choice(AWKWARD).copied().unwrap()).collect();
    pieces.join(" and ").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Labels that are unique on a page, and as long as IBM's.
pub fn labels() -> impl FnMut() -> String {
    let mut count = 0_u32;
    move || {
        count += 1;
        let letter = |index: u32| char::from_u32(u32::from('A') + index % 26).unwrap();
        format!("TST{}{}{:03}", letter(count / 26_000), letter(count / 1000), (count - 1) % 1000)
    }
}

pub fn random_page(
    random: &mut Rng,
    rows: usize,
    label: &mut impl FnMut() -> String,
) -> Vec<Block> {
    (0..random.usize(1..=3)).map(|_| random_block(random, rows, label)).collect()
}

fn random_block(random: &mut Rng, rows: usize, label: &mut impl FnMut() -> String) -> Block {
    let mut block = Block { label: label(), comment: comment(random), fields: Vec::new() };
    let mut offset = 0_u32;
    for _ in 0..random.usize(rows.div_ceil(2)..=rows) {
        if offset > 0 && random.u8(..12) == 0 {
            offset = random.u32(offset.saturating_sub(40)..offset);
        }
        let (kind, length) = match random.u8(..8) {
            0 => ("Signed", random.u32(1..=8)),
            1 => ("Address", random.u32(1..=8)),
            2 => ("Dbl-Word", 8),
            3 => ("Character", random.u32(1..50)),
            4 => ("Bitstring", random.u32(2..30)),
            5 => ("Signed", 4),
            _ => ("Bitstring", 1),
        };
        let dup = (random.u8(..6) == 0).then(|| random.u32(..5));
        let name = if random.u8(..5) == 0 { "*".to_owned() } else { label() };
        let mut field = Field {
            label: name,
            offset,
            kind,
            length,
            dup,
            comment: comment(random),
            equates: Vec::new(),
        };
        offset += field.bytes();
        let mut equates: Vec<(u32, String)> = Vec::new();
        if (kind, length, dup) == ("Bitstring", 1, None) {
            let flags = (0..8).rev().filter(|_| random.u8(..3) == 0).map(|bit| 1_u32 << bit);
            equates.extend(flags.map(|flag| (flag, format!("X'{flag:02X}'"))));
        }
        if random.u8(..8) == 0 {
            equates.push((offset.div_ceil(8), format!("(*-{}+7)/8", block.label)));
        }
        for (value, operand) in equates {
            let is_picture = value < 256 && random.bool();
            field.equates.push(Equate {
                label: label(),
                value,
                is_picture,
                operand,
                comment: comment(random),
            });
        }
        block.fields.push(field);
    }
    block
}

pub fn print(blocks: &[Block], [table, diagram, xref]: [Flattening; 3]) -> String {
    let name = &blocks[0].label;
    let mut page = format!("{name} Control Block Content\n\n");
    for block in blocks {
        write!(page, "{} DSECT\n\n{}\n", block.label, flatten(&print_table(block), table)).unwrap();
    }
    let drawings: String = blocks.iter().map(drawing::draw).collect();
    let (drawings, entries) = (flatten(&drawings, diagram), flatten(&print_xref(blocks), xref));
    write!(page, "{name} Storage Layout\n\n{drawings}\n{name} Cross Reference\n\n{entries}\n")
        .unwrap();
    page + "This information is based on z/VM 7.3.0\n"
}

pub fn flatten(text: &str, flattening: Flattening) -> String {
    let squeeze = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
    match flattening {
        Flattening::Columns => text.to_owned(),
        Flattening::Squeezed => text.lines().map(squeeze).collect(),
        Flattening::OneLine => squeeze(text),
    }
}

fn print_table(block: &Block) -> String {
    let mut table = "Hex   Dec Type/Val   Lng Label (dup)    Comments\n".to_owned();
    table += "---- ---- --------- ---- -------------- --------\n";
    let mut row = |columns: String, text: &str| {
        let mut line = format!("{columns:<39}");
        for word in text.split_whitespace() {
            if line.len() + word.len() > 72 && line.len() > 40 {
                writeln!(table, "{line}").unwrap();
                line = " ".repeat(39);
            }
            write!(line, " {word}").unwrap();
        }
        writeln!(table, "{}", line.trim_end()).unwrap();
    };
    row(format!("0000    0 Structure      {}", block.label), &block.comment);
    for Field { label, offset, kind, length, dup, comment, equates } in &block.fields {
        let dup = dup.map(|dup| format!(" ({dup})")).unwrap_or_default();
        row(format!("{offset:04X} {offset:4} {kind:9} {length:4} {label}{dup}"), comment);
        for Equate { label, value, is_picture, operand, comment } in equates {
            if *is_picture {
                let picture = format!("{:04b} {:04b}", value >> 4, value & 15).replace('0', ".");
                row(
                    format!("          {picture}      {label}"),
                    &format!("{operand} {label} {comment}"),
                );
            } else {
                row(
                    format!("          {value:08X}       {label}"),
                    &format!("{operand} {comment}"),
                );
            }
        }
    }
    table
}

fn print_xref(blocks: &[Block]) -> String {
    let mut entries = Vec::new();
    for field in blocks.iter().flat_map(|block| &block.fields) {
        entries.extend(
            (field.label != "*").then(|| format!("{:14} {:04X}\n", field.label, field.offset)),
        );
        for Equate { label, value, is_picture, .. } in &field.equates {
            let digits = if *is_picture { 2 } else { 8 };
            entries.push(format!("{label:14} {:04X} {value:0digits$X}\n", field.offset));
        }
    }
    entries.sort();
    "Symbol         Dspl Value\n-------------- ---- -----\n".to_owned() + &entries.concat()
}
