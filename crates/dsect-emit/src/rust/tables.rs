//! The tables that tell a page's types apart, and that `Debug` and `Serialize` walk.
//!
//! They hold only names and numbers, a row to a line, so they are written as text.

use std::fmt::Write;

use dsect_ir::numbers::DecimalForm;
use dsect_ir::{
    About, Access, Arrangement, Bits, Block, ByteOrder, Element, Label, NamedValue, Offset, Page,
};

use super::names::{self, Method};
use super::support::code_page_type;

#[derive(Default)]
struct Tables {
    markers: String,
    rows: String,
}

pub(super) fn modules(page: &Page) -> String {
    if page.dsects().next().is_none() {
        return String::new();
    }
    let mut tables = Tables::default();
    page.dsects().for_each(|block| tables.block(block));
    format!(
        "\n#[doc(hidden)]\n#[allow(missing_docs)]\npub mod layout {{\n{}}}\n\n\
         mod tables {{\n    #[allow(unused_imports)]\n    use super::{{layout, support, support::table::*}};\n{}}}\n",
        tables.markers, tables.rows
    )
}

impl Tables {
    fn block(&mut self, block: &Block) {
        let accesses = block.shown_accesses();
        self.open(&block.label, &block.about);
        accesses.iter().for_each(|access| self.field(access, Offset(0)));
        for array in &block.arrays {
            let first = &accesses[array.first.0];
            let kind = match (first.arrangement, &first.field.label) {
                (Arrangement::Group(_), Some(label)) => {
                    let name = names::type_of(label, &first.field.about);
                    format!("Group(\"{name}\", <layout::{name} as Layout>::ROWS)")
                }
                _ => kind(first),
            };
            let name = named(array.name.as_str(), &names::method(array.name.to_string()));
            self.row(format_args!(
                "Array({name}, {}, {}, {kind})",
                place(first, Offset(0)),
                array.count
            ));
        }
        self.close();
        for access in &accesses {
            let (Some(label), about) = (&access.field.label, &access.field.about) else { continue };
            if let Arrangement::Group(members) = access.arrangement {
                self.open(label, about);
                members.iter().for_each(|id| self.field(&accesses[id.0], access.field.offset));
                self.close();
            } else if access.is_flag_type() {
                let name = self.marker(label, about);
                let _ = write!(
                    self.rows,
                    "\n    impl Named for layout::{name} {{\n        const BYTES: u32 = {};\n        const PARTS: &'static [Part] = &[\n",
                    access.field.length.0
                );
                access.bits.iter().for_each(|bits| self.row(format_args!("{}", part(bits))));
                self.close();
            }
        }
    }

    fn marker(&mut self, label: &Label, about: &About) -> String {
        let name = names::type_of(label, about);
        let _ = writeln!(self.markers, "    pub enum {name} {{}}");
        name
    }

    fn open(&mut self, label: &Label, about: &About) {
        let name = self.marker(label, about);
        let _ = write!(
            self.rows,
            "\n    impl Layout for layout::{name} {{\n        const NAMES: (&'static str, &'static str) = (\"{label}\", \"{name}\");\n        \
             const ROWS: &'static [Row] = &[\n"
        );
    }

    fn row(&mut self, row: std::fmt::Arguments<'_>) {
        let _ = writeln!(self.rows, "            {row},");
    }

    fn close(&mut self) {
        self.rows += "        ];\n    }\n";
    }

    fn field(&mut self, access: &Access<'_>, base: Offset) {
        let (field, place, order) = (access.field, place(access, base), order(access.word().order));
        if let Some(label) = &field.label {
            let getter = names::field_getters(label, &field.about).next().unwrap_or_default();
            let (name, kind) = (named(label.as_str(), &getter), kind(access));
            match access.arrangement {
                Arrangement::Single => self.row(format_args!("Field({name}, {place}, {kind})")),
                Arrangement::Group(_) => self.row(format_args!("Whole({name}, {place}, {kind})")),
                Arrangement::Array(count) if access.is_string() => {
                    let kind = if let Element::Text(_) = access.element { &kind } else { "Bytes" };
                    self.row(format_args!(
                        "Field({name}, 0x{:02X}, {count}, {kind})",
                        (field.offset - base).0
                    ));
                }
                Arrangement::Array(count) => {
                    self.row(format_args!("Array({name}, {place}, {count}, {kind})"))
                }
                Arrangement::Tail => {}
            }
            if !access.codes.is_empty() {
                let name = named(label.as_str(), &Method::GetCode.name(&getter));
                self.row(format_args!(
                    "Codes({name}, {place}, {order}, {})",
                    variants(&access.codes)
                ));
            }
        }
        if !access.is_flag_type() {
            access.bits.iter().for_each(|bits| {
                self.row(format_args!("Bits({place}, {order}, &[{}])", part(bits)))
            });
        }
    }
}

fn named(label: &str, getter: &str) -> String {
    let is_plain = label.len() < 64 && label.eq_ignore_ascii_case(getter);
    if is_plain { format!("\"{label}\"") } else { format!("\"{label} {getter}\"") }
}

fn place(access: &Access<'_>, base: Offset) -> String {
    format!("0x{:02X}, {}", (access.field.offset - base).0, access.field.length.0)
}

fn order(order: ByteOrder) -> &'static str {
    if order == ByteOrder::Big { "Big" } else { "Little" }
}

fn kind(access: &Access<'_>) -> String {
    let order = order(access.word().order);
    let is_measured = access.field.measure.is_some() && !access.is_flag_type();
    if let Some(meter) = is_measured.then(|| access.field.meter()).flatten() {
        return format!("Measure({})", super::extras::meter(&meter));
    }
    match (access.element, &access.field.label) {
        (Element::Flags(_), Some(label)) => {
            format!(
                "Flagged({order}, <layout::{} as Named>::PARTS)",
                names::type_of(label, &access.field.about)
            )
        }
        (Element::Number(integer), _) if integer.is_signed => format!("Signed({order})"),
        (Element::Number(_), _) if access.field.is_address() => format!("Address({order})"),
        (Element::Number(_) | Element::Flags(_), _) => format!("Unsigned({order})"),
        (Element::Clock(_), _) => format!("Clock({order})"),
        (Element::WideClock, _) => "WideClock".to_owned(),
        (Element::Decimal(DecimalForm::Packed), _) => "Packed".to_owned(),
        (Element::Decimal(DecimalForm::Zoned), _) => "Zoned".to_owned(),
        (Element::HexFloat, _) => "HexFloat".to_owned(),
        (Element::Text(page), _) => {
            format!("Text(<support::{} as support::CodePage>::decode)", code_page_type(page))
        }
        (Element::Bytes, _) => "Bytes".to_owned(),
    }
}

fn part(bits: &Bits<'_>) -> String {
    let (label, mask) = (&bits.equate.label, bits.mask.0);
    let name = named(
        label.as_str(),
        &names::bit_getters(label, &bits.equate.about).next().unwrap_or_default(),
    );
    match bits.choice() {
        Some(value) => {
            format!("Choice({name}, 0x{mask:02X}, 0x{:02X})", value << bits.mask.shift())
        }
        None if bits.is_flag() => format!("Flag({name}, 0x{mask:02X})"),
        None => format!("Mask({name}, 0x{mask:02X}, {})", variants(&bits.values)),
    }
}

fn variants(values: &[NamedValue<'_>]) -> String {
    let variant = |&NamedValue { equate, value }: &NamedValue<'_>| {
        format!(
            "({value}, \"{}\")",
            names::variants(&equate.label, &equate.about).next().unwrap_or_default()
        )
    };
    format!("&[{}]", values.iter().map(variant).collect::<Vec<_>>().join(", "))
}
