//! The same unlike blocks as assembler source, as CMSIS-SVD and as a C header.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use dsect_ir::{Access, Bits, Block, Field, NamedValue, Shape};

use crate::measure::{Cost, run_once};
use crate::tools::{Bench, Result};
use crate::unlike;

pub(crate) struct Inputs {
    pub(crate) folder: PathBuf,
}

/// The three characters that the labels of a block start with.
pub(crate) fn prefix(index: usize) -> String {
    const CHARACTERS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    [6 + index / 1296, index / 36 % 36, index % 36]
        .iter()
        .map(|&at| char::from(CHARACTERS[at]))
        .collect()
}

/// Empties or creates a folder.
pub(crate) fn fresh(folder: &Path) -> Result<&Path> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)?;
    Ok(folder)
}

impl Inputs {
    pub(crate) fn make(bench: &Bench, count: usize) -> Result<Self> {
        let folder = bench.folder.join(count.to_string());
        fs::create_dir(fresh(&folder)?.join("pages"))?;
        for index in 0..count {
            fs::write(
                folder.join(format!("pages/{}DS.asm", prefix(index))),
                unlike::source(index),
            )?;
        }
        let (mut peripherals, mut header) = (String::new(), String::new());
        if count <= 1000 {
            run_once(
                Command::new(&bench.dsect)
                    .args("gen pages --target ir --out .".split(' '))
                    .current_dir(&folder),
            )?;
        }
        for index in (0..count).filter(|_| count <= 1000) {
            let json = fs::read_to_string(
                folder.join(format!("ir/{}ds.json", prefix(index).to_lowercase())),
            )?;
            let block = dsect_ir::json::from_str(&json)?.blocks.remove(0);
            peripherals += &peripheral(&block, index * 0x1000);
            header += &declarations(&block);
        }
        let device = "<device schemaVersion=\"1.1\"><name>BLOCKS</name><version>1</version><description>Blocks</description>\
                      <addressUnitBits>8</addressUnitBits><width>32</width><access>read-write</access><resetValue>0</resetValue>";
        fs::write(
            folder.join("blocks.svd"),
            format!("{device}<peripherals>{peripherals}</peripherals></device>"),
        )?;
        fs::write(folder.join("blocks.h"), header)?;
        Ok(Self { folder })
    }

    /// `dsect gen` into an empty folder.
    pub(crate) fn dsect(
        &self,
        bench: &Bench,
        out: &str,
        targets: &str,
        threads: Option<&str>,
    ) -> Result<Cost> {
        fresh(&self.folder.join(out))?;
        let mut command = Command::new(&bench.dsect);
        command
            .args(["gen", "pages", "--out", out, "--target", targets])
            .envs(threads.map(|threads| ("RAYON_NUM_THREADS", threads)));
        run_once(command.current_dir(&self.folder))
    }

    /// svd2rust, and then rustfmt.
    pub(crate) fn svd2rust(&self, tool: &Path) -> Result<Cost> {
        let out = self.folder.join("svd/src");
        let generating = run_once(
            Command::new(tool)
                .args(["--target", "none", "-i", "../../blocks.svd"])
                .current_dir(fresh(&out)?),
        )?;
        Ok(generating.then(run_once(
            Command::new("rustfmt").args(["--edition", "2021", "lib.rs"]).current_dir(&out),
        )?))
    }

    pub(crate) fn bindgen(&self, tool: &Path) -> Result<Cost> {
        run_once(
            Command::new(tool)
                .args(["blocks.h", "--formatter", "prettyplease", "-o", "bindings.rs"])
                .current_dir(&self.folder),
        )
    }
}

fn is_register(field: &Field) -> bool {
    field.label.is_some() && field.shape == Shape::Scalar
}

fn peripheral(block: &Block, base: usize) -> String {
    let named = |name: &dyn std::fmt::Display, description: &str| {
        format!("<name>{name}</name><description>{description}</description>")
    };
    let bit_field = |Bits { equate, mask, values }: &Bits<'_>| {
        let value = |one: &NamedValue<'_>| {
            format!(
                "<enumeratedValue>{}<value>{}</value></enumeratedValue>",
                named(&one.equate.label, &one.equate.about.comment),
                one.value
            )
        };
        let values: String = values.iter().map(value).collect();
        let values = if values.is_empty() {
            values
        } else {
            format!("<enumeratedValues>{values}</enumeratedValues>")
        };
        let (name, offset, width) =
            (named(&equate.label, &equate.about.comment), mask.shift(), mask.0.count_ones());
        format!(
            "<field>{name}<bitOffset>{offset}</bitOffset><bitWidth>{width}</bitWidth>{values}</field>"
        )
    };
    let mut registers = String::new();
    for access @ Access { field, .. } in
        block.accesses().iter().filter(|one| is_register(one.field))
    {
        let (label, length) = (field.listed_label(), field.length.0);
        let (dim, name, bits) = match length {
            ..=8 => (String::new(), label.to_owned(), 8 * length),
            _ => (
                format!("<dim>{length}</dim><dimIncrement>1</dimIncrement>"),
                format!("{label}[%s]"),
                8,
            ),
        };
        let fields: String = access.bits.iter().map(bit_field).collect();
        let fields = if fields.is_empty() { fields } else { format!("<fields>{fields}</fields>") };
        let (name, offset) = (named(&name, &field.about.comment), field.offset.0);
        let _ = writeln!(
            registers,
            "<register>{dim}{name}<addressOffset>{offset}</addressOffset><size>{bits}</size>{fields}</register>"
        );
    }
    format!(
        "<peripheral>{}<baseAddress>{base:#X}</baseAddress><registers>{registers}</registers></peripheral>\n",
        named(&block.label, &block.about.comment)
    )
}

fn declarations(block: &Block) -> String {
    let mut header = format!("struct __attribute__((packed)) {} {{\n", block.label);
    for field in block.fields.iter().filter(|field| !field.storage().is_empty()) {
        let name = field
            .label
            .as_ref()
            .map_or_else(|| format!("reserved{}", field.offset.0), |label| label.to_string());
        let declaration = match field.storage().length().0 {
            1 => format!("char {name}"),
            2 => format!("short {name}"),
            4 => format!("int {name}"),
            8 => format!("long long {name}"),
            length => format!("char {name}[{length}]"),
        };
        let _ = writeln!(header, "    /** {} */\n    unsigned {declaration};", field.about.comment);
    }
    header += "};\n";
    header.extend(
        block
            .equates
            .iter()
            .map(|equate| format!("#define {} {:#X}\n", equate.label, equate.value.0)),
    );
    header
}
