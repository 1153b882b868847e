//! Inline getters and setters for numbers, flags and masks. Text and bytes are the members themselves.

use std::fmt::Write;

use dsect_ir::{About, Block, ByteOrder, Field, FieldId, Label, Length, Parts, Reading, Shape};

use super::names;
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
    can_fail: bool,
}

pub(super) fn define(header: &mut String, block: &Block) {
    let mut writer = Writer {
        header,
        tag: names::member(&block.label, &block.about),
        prefix: String::new(),
        stride: None,
    };
    let parts = block.parts();
    for (field, parts) in block.fields.iter().zip(&parts) {
        writer.stride = (field.shape == Shape::Array).then_some(field.length);
        writer.field(block, field, parts);
    }
    for array in &block.arrays {
        let first = &block[array.first];
        (writer.prefix, writer.stride) = (format!("{}_", array.name), Some(first.length));
        let is_scalar = |id: &&FieldId| block[**id].shape == Shape::Scalar;
        block
            .element_of(array)
            .iter()
            .filter(is_scalar)
            .for_each(|&id| writer.field(block, &block[id], &parts[id.0]));
    }
}

impl Writer<'_> {
    fn field(&mut self, block: &Block, field: &Field, parts: &Parts<'_>) {
        let index =
            self.stride.map(|stride| format!(" + index * {}", stride.0)).unwrap_or_default();
        let order = if field.byte_order == ByteOrder::Big { "dsect_big" } else { "dsect_little" };
        let place = format!("block, 0x{:02X}{index}, {}, {order}", field.offset.0, field.length.0);
        let width = field.length.0.next_power_of_two() * 8;
        match &field.label {
            Some(label) if field.shape == Shape::Marker => self.tail(label, field, block.size),
            Some(label) if field.reading.is_number() => {
                self.pair(label, &field.about, &number(field, &place))
            }
            _ => {}
        }
        for bits in &parts.bits {
            let (mask, shift) = (format!("0x{:02X}u", bits.mask.0), bits.mask.shift());
            let (c_type, get) = if bits.is_flag() {
                ("bool".to_owned(), format!("(dsect_load({place}) & {mask}) != 0"))
            } else {
                (
                    format!("uint{width}_t"),
                    format!("(uint{width}_t)((dsect_load({place}) & {mask}) >> {shift})"),
                )
            };
            let set = format!("dsect_store_bits({place}, {mask}, {shift}, value)");
            self.pair(
                &bits.equate.label,
                &bits.equate.about,
                &Pair { c_type, get, set, can_fail: !bits.is_flag() },
            );
        }
    }

    fn pair(&mut self, label: &Label, about: &About, pair: &Pair) {
        let (Self { header, tag, prefix, stride }, Pair { c_type, get, set, can_fail }) =
            (self, pair);
        let index = if stride.is_some() { ", size_t index" } else { "" };
        let (result, verb) = if *can_fail { ("bool", "return ") } else { ("void", "(void)") };
        for name in stems(label, about) {
            let _ = write!(
                header,
                "\nstatic inline {c_type} {tag}_get_{prefix}{name}(const struct {tag} *block{index}) {{\n    return {get};\n}}\n\
                 static inline {result} {tag}_set_{prefix}{name}(struct {tag} *block{index}, {c_type} value) {{\n    {verb}{set};\n}}\n"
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

fn number(field: &Field, place: &str) -> Pair {
    let is_signed = field.reading == Reading::Signed;
    let (sign, suffix) = if is_signed { ("", "_signed") } else { ("u", "") };
    let can_fail = !field.length.0.is_power_of_two();
    if field.length > Length(8) {
        let (get, set) = (
            format!("dsect_load_wide({place}, {is_signed})"),
            format!("dsect_store_wide({place}, {is_signed}, value)"),
        );
        return Pair { c_type: "struct dsect_wide".to_owned(), get, set, can_fail };
    }
    let c_type = format!("{sign}int{}_t", field.length.0.next_power_of_two() * 8);
    Pair {
        get: format!("({c_type})dsect_load{suffix}({place})"),
        set: format!("dsect_store{suffix}({place}, value)"),
        c_type,
        can_fail,
    }
}
