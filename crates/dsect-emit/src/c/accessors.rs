//! Inline getters and setters for numbers, flags and masks. Text and bytes are the members themselves.

use std::fmt::Write;

use dsect_ir::numbers::{DecimalForm, Sort};
use dsect_ir::{
    About, Access, Arrangement, Block, ByteOrder, Element, Field, Integer, Label, Length,
};

use super::names;
use crate::extras;
use crate::spelling::stems;

/// Writes the functions of one DSECT.
struct Writer<'a> {
    header: &'a mut String,
    tag: String,
    /// For the elements of an array: what their names start with, and the bytes from one to the next.
    prefix: String,
    stride: Option<Length>,
}

/// One getter and setter.
struct Pair {
    c_type: String,
    get: String,
    set: String,
    setter: Setter,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Setter {
    Stores,
    MayRefuse,
    /// The getter can fail too, and gives its value through a pointer.
    BothMayRefuse,
    /// It takes no value.
    Chooses,
}

pub(super) fn define(header: &mut String, block: &Block) {
    let mut writer = Writer {
        header,
        tag: names::tag(&block.label, &block.about),
        prefix: String::new(),
        stride: None,
    };
    let accesses = block.accesses();
    for access in &accesses {
        let is_array = matches!(access.arrangement, Arrangement::Array(_));
        writer.stride = is_array.then_some(access.field.length);
        writer.field(block, access);
    }
    for array in &block.arrays {
        let first = &block[array.first];
        (writer.prefix, writer.stride) = (format!("{}_", array.name), Some(first.length));
        let members = block.element_of(array).iter().map(|id| &accesses[id.0]);
        members
            .filter(|access| access.arrangement == Arrangement::Single)
            .for_each(|access| writer.field(block, access));
    }
}

impl Writer<'_> {
    fn field(&mut self, block: &Block, access: &Access<'_>) {
        let (field, word) = (access.field, access.word());
        let index =
            self.stride.map(|stride| format!(" + index * {}", stride.0)).unwrap_or_default();
        let order = if word.order == ByteOrder::Big { "dsect_big" } else { "dsect_little" };
        let place = format!("block, 0x{:02X}{index}, {}, {order}", field.offset.0, word.length.0);
        match (&field.label, access.arrangement, access.element.integer()) {
            (Some(label), Arrangement::Tail, _) => self.tail(label, field, block.size),
            (Some(label), _, Some(integer)) => {
                self.pair(label, &field.about, &number(integer, &place))
            }
            (Some(label), ..) => {
                let place = format!("block, 0x{:02X}{index}, {}", field.offset.0, word.length.0);
                other_number(access, &place)
                    .iter()
                    .for_each(|pair| self.pair(label, &field.about, pair));
            }
            (None, ..) => {}
        }
        if let Some(label) = &field.label {
            self.extras(block, access, label, &format!("0x{:02X}{index}", field.offset.0));
        }
        for bits in &access.bits {
            let width = word.width();
            let (mask, shift) = (format!("0x{:02X}u", bits.mask.0), bits.mask.shift());
            let (c_type, get) = if let Some(value) = bits.choice() {
                (
                    "bool".to_owned(),
                    format!("(dsect_load({place}) & {mask}) == 0x{:02X}u", value << shift),
                )
            } else if bits.is_flag() {
                ("bool".to_owned(), format!("(dsect_load({place}) & {mask}) != 0"))
            } else {
                (
                    format!("uint{width}_t"),
                    format!("(uint{width}_t)((dsect_load({place}) & {mask}) >> {shift})"),
                )
            };
            let (value, setter) = match bits.choice() {
                Some(value) => (format!("{value}u"), Setter::Chooses),
                None if bits.is_flag() => ("value".to_owned(), Setter::Stores),
                None => ("value".to_owned(), Setter::MayRefuse),
            };
            let set = format!("dsect_store_bits({place}, {mask}, {shift}, {value})");
            self.pair(&bits.equate.label, &bits.equate.about, &Pair { c_type, get, set, setter });
        }
    }

    /// The getter of what a field measures, and the setter for the sign X'F'.
    fn extras(&mut self, block: &Block, access: &Access<'_>, label: &Label, offset: &str) {
        let (Self { header, tag, prefix, stride }, length) = (self, access.field.length.0);
        let index = if stride.is_some() { ", size_t index" } else { "" };
        let names = || stems(label, &access.field.about);
        if let Some((suffix, meter)) = extras::measure(block, access) {
            let (c_type, load) = match meter.sort {
                Sort::Date => ("struct dsect_date", "date"),
                Sort::Time => ("struct dsect_time", "time"),
                Sort::Duration => ("struct dsect_duration", "duration"),
                Sort::Scaled => ("struct dsect_exact", "scaled"),
                Sort::Float => ("double", "float"),
            };
            let (stored, picture) =
                (format!("{:?}", meter.stored).to_ascii_lowercase(), extras::picture(&meter));
            let (high, low, places) =
                (meter.times >> 64, meter.times & i128::from(u64::MAX), meter.places);
            for name in names() {
                let _ = write!(
                    header,
                    "\nstatic inline bool {tag}_get_{prefix}{name}_{suffix}(const struct {tag} *block{index}, {c_type} *value) {{\n    \
                     return dsect_load_{load}(block, {offset}, {length}, dsect_as_{stored}, \"{picture}\", {high}u, {low}u, {places}, value);\n}}\n"
                );
            }
        }
        if let Some(suffix) =
            extras::unsigned(block, access).filter(|_| access.arrangement != Arrangement::Tail)
        {
            let (c_type, is_plus) = if access.is_long_decimal() {
                ("struct dsect_wide", "!(value.high >> 63)")
            } else {
                ("int64_t", "value >= 0")
            };
            let sign = if access.element == Element::Decimal(DecimalForm::Zoned) {
                "0xF0"
            } else {
                "0x0F"
            };
            let passed = if stride.is_some() { ", index" } else { "" };
            for name in names() {
                let _ = write!(
                    header,
                    "\nstatic inline bool {tag}_set_{prefix}{name}_{suffix}(struct {tag} *block{index}, {c_type} value) {{\n    \
                     return {is_plus} && {tag}_set_{prefix}{name}(block{passed}, value) && (((uint8_t *)block)[{offset} + {}] |= {sign});\n}}\n",
                    length - 1
                );
            }
        }
    }

    fn pair(&mut self, label: &Label, about: &About, pair: &Pair) {
        let (Self { header, tag, prefix, stride }, Pair { c_type, get, set, setter }) =
            (self, pair);
        let index = if stride.is_some() { ", size_t index" } else { "" };
        let (result, verb) = if matches!(setter, Setter::MayRefuse | Setter::BothMayRefuse) {
            ("bool", "return ")
        } else {
            ("void", "(void)")
        };
        let value =
            if *setter == Setter::Chooses { String::new() } else { format!(", {c_type} value") };
        let (got, out) = match setter {
            Setter::BothMayRefuse => ("bool", format!(", {c_type} *value")),
            _ => (c_type.as_str(), String::new()),
        };
        for name in stems(label, about) {
            let _ = write!(
                header,
                "\nstatic inline {got} {tag}_get_{prefix}{name}(const struct {tag} *block{index}{out}) {{\n    return {get};\n}}\n\
                 static inline {result} {tag}_set_{prefix}{name}(struct {tag} *block{index}{value}) {{\n    {verb}{set};\n}}\n"
            );
        }
    }

    fn tail(&mut self, label: &Label, field: &Field, size: Length) {
        let (tag, offset) = (&self.tag, field.offset.0);
        let too_short = if size.0 == 0 {
            "(void)length;\n    return".to_owned()
        } else {
            format!("return length < {} ? NULL :", size.0)
        };
        for name in stems(label, &field.about) {
            let _ = write!(
                self.header,
                "\n/* The bytes from {label} on, or NULL if the record is shorter than the block. */\n\
                 static inline const uint8_t *{tag}_tail_{name}(const void *record, size_t length) {{\n    \
                 {too_short} (const uint8_t *)record + 0x{offset:02X};\n}}\n"
            );
        }
    }
}

fn number(integer: Integer, place: &str) -> Pair {
    let is_signed = integer.is_signed;
    let (sign, suffix) = if is_signed { ("", "_signed") } else { ("u", "") };
    let setter = if integer.is_narrow() { Setter::MayRefuse } else { Setter::Stores };
    if integer.length > Length(8) {
        let (get, set) = (
            format!("dsect_load_wide({place}, {is_signed})"),
            format!("dsect_store_wide({place}, {is_signed}, value)"),
        );
        return Pair { c_type: "struct dsect_wide".to_owned(), get, set, setter };
    }
    let c_type = format!("{sign}int{}_t", integer.width());
    Pair {
        get: format!("({c_type})dsect_load{suffix}({place})"),
        set: format!("dsect_store{suffix}({place}, value)"),
        c_type,
        setter,
    }
}

/// The numbers that are no binary integers.
fn other_number(access: &Access<'_>, place: &str) -> Option<Pair> {
    let pair =
        |c_type: &str, get, set, setter| Pair { c_type: c_type.to_owned(), get, set, setter };
    Some(match access.element {
        Element::Decimal(form) => {
            let (c_type, kind) = if access.is_long_decimal() {
                ("struct dsect_wide", "long_decimal")
            } else {
                ("int64_t", "decimal")
            };
            let call = |verb| {
                format!("dsect_{verb}_{kind}({place}, {}, value)", form == DecimalForm::Zoned)
            };
            pair(c_type, call("load"), call("store"), Setter::BothMayRefuse)
        }
        Element::HexFloat => {
            let (get, set) = (
                format!("dsect_load_hex_float({place})"),
                format!("dsect_store_hex_float({place}, value)"),
            );
            pair("double", get, set, Setter::MayRefuse)
        }
        Element::WideClock => number(
            Integer { order: ByteOrder::Big, ..access.word() },
            &format!("{place}, dsect_big"),
        ),
        _ => return None,
    })
}
