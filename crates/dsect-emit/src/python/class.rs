//! The class of a block or a group, with a property for each field, flag and mask.

use std::fmt::Write;

use dsect_ir::{
    About, Access, Arrangement, Array, Bits, Block, ByteOrder, Element, FieldId, Integer, Label,
    Length, NamedValue, Offset, Page, Reading,
};

use super::codec::{self, Codec, Codecs};
use super::{names, text};
use crate::{extras, prose};

/// A block or a group, while its properties are written.
struct Class<'a> {
    page: &'a Page,
    block: &'a Block,
    /// Where it starts in the block.
    base: Offset,
    codecs: &'a mut Codecs,
    properties: String,
    /// The rows of the table that `to_dict` and `repr` walk.
    values: String,
}

/// How a property is read and written. With no `write`, it cannot be set.
struct Property {
    kind: String,
    read: String,
    write: Option<String>,
}

/// Adds the enums and the classes of a DSECT to `out`.
pub(super) fn all(page: &Page, block: &Block, codecs: &mut Codecs, out: &mut String) {
    let accesses = block.shown_accesses();
    for access in &accesses {
        if let Some(label) = access.field.label.as_ref().filter(|_| !access.codes.is_empty()) {
            enumeration(page, block, (label, &access.field.about), &access.codes, out);
        }
        for Bits { equate, values, .. } in access.bits.iter().filter(|bits| !bits.values.is_empty())
        {
            enumeration(page, block, (&equate.label, &equate.about), values, out);
        }
    }
    let mut write = |name: String,
                     story: Vec<String>,
                     base: Offset,
                     size: Length,
                     members: Option<&[FieldId]>| {
        let mut class =
            Class { page, block, base, codecs, properties: String::new(), values: String::new() };
        match members {
            Some(members) => members.iter().for_each(|id| class.field(&accesses[id.0])),
            None => {
                accesses.iter().for_each(|access| class.field(access));
                block.arrays.iter().for_each(|array| class.array(array, &accesses[array.first.0]));
            }
        }
        let _ = write!(out, "\n\nclass {name}(_s.Block):\n");
        text::docstring(out, 1, story);
        let _ = write!(out, "\n    __slots__ = ()\n\n    SIZE = {}\n{}", size.0, class.properties);
        if !class.values.is_empty() {
            let _ = write!(out, "\n    _values = (\n{}    )\n", class.values);
        }
    };
    for access @ Access { field, .. } in
        accesses.iter().filter(|access| names::has_class(block, access))
    {
        let (Arrangement::Group(members), Some(label)) = (access.arrangement, &field.label) else {
            continue;
        };
        let story = text::story(page, label, &field.about, &prose::place(field)).collect();
        write(
            names::inner_class(label, &field.about),
            story,
            field.offset,
            field.length,
            Some(members),
        );
    }
    let story =
        text::story(page, &block.label, &block.about, &format!("DSECT, {}", block.size)).collect();
    write(names::class(&block.label, &block.about), story, Offset(0), block.size, None);
}

fn enumeration(
    page: &Page,
    block: &Block,
    (label, about): (&Label, &About),
    values: &[NamedValue<'_>],
    out: &mut String,
) {
    let _ = write!(
        out,
        "\n\nclass {}(_s.Code):\n    \"\"\"The values of {label}.\"\"\"\n\n",
        names::inner_class(label, about)
    );
    for (index, NamedValue { equate, value }) in values.iter().enumerate() {
        let first = values[..index].iter().find(|other| other.value == *value);
        let value = first.map_or(format!("0x{value:02X}"), |first| {
            names::constant(&first.equate.label, &first.equate.about)
        });
        let _ = writeln!(out, "    {} = {value}", names::constant(&equate.label, &equate.about));
        text::docstring(
            out,
            1,
            text::story(page, &equate.label, &equate.about, &block.meaning_of(equate)),
        );
    }
}

impl Property {
    fn of(Codec { name, kind }: &Codec, at: &str) -> Self {
        let write = Some(format!("{name}.put(self._view, {at}, value)"));
        Self { kind: kind.clone(), read: format!("{name}.get(self._view, {at})"), write }
    }

    fn as_enum(&self, name: &str) -> Self {
        Self {
            kind: name.to_owned(),
            read: format!("{name}({})", self.read),
            write: self.write.clone(),
        }
    }
}

impl Class<'_> {
    fn at(&self, offset: Offset) -> String {
        format!("0x{:02X}", (offset - self.base).0)
    }

    fn add(
        &mut self,
        name: &str,
        Property { kind, read, write }: &Property,
        story: impl Iterator<Item = String>,
    ) {
        let _ = write!(self.properties, "\n    @property\n    def {name}(self) -> {kind}:\n");
        text::docstring(&mut self.properties, 2, story);
        let _ = writeln!(self.properties, "        return {read}");
        self.codecs.uses(kind);
        if let Some(write) = write {
            let taken = kind.replace("_s.Array", "_Sequence");
            self.codecs.uses(&taken);
            let _ = write!(
                self.properties,
                "\n    @{name}.setter\n    def {name}(self, value: {taken}) -> None:\n        {write}\n"
            );
        }
    }

    fn value(&mut self, label: &str, property: &str, at: &str, codec: &str) {
        let _ =
            writeln!(self.values, "        (\"{label}\", \"{property}\", {at}, {codec}.plain),");
    }

    /// The quickest way to read an integer.
    fn integer(&mut self, integer: Integer, at: &str) -> String {
        let name = self.codecs.integer(integer).name;
        match integer.length.0 {
            1 if !integer.is_signed => format!("self._view[{at}]"),
            1 | 2 | 4 | 8 => format!("{name}.unpack(self._view, {at})[0]"),
            3 if !integer.is_signed && integer.order == ByteOrder::Big && at != "0x00" => {
                let fullword = self.codecs.integer(Integer { length: Length(4), ..integer }).name;
                format!("{fullword}.unpack(self._view, {at} - 1)[0] & 0xFFFFFF")
            }
            _ => format!("{name}.get(self._view, {at})"),
        }
    }

    /// The reading of all of a field, and of what it measures.
    fn codecs(&mut self, access: &Access<'_>) -> (Codec, Option<Codec>) {
        let (field, codecs) = (access.field, &mut *self.codecs);
        if access.is_string() {
            let element =
                if let Element::Text(_) = access.element { access.element } else { Element::Bytes };
            return (codecs.element(element, field.extent().length()), None);
        }
        let one = (
            codecs.element(access.element, field.length),
            field.meter().map(|meter| codecs.measure(access, &meter)),
        );
        match access.arrangement {
            Arrangement::Array(count) => {
                (codecs.many(&one.0, count), one.1.map(|element| codecs.many(&element, count)))
            }
            _ => one,
        }
    }

    fn field(&mut self, access: &Access<'_>) {
        let (field, at) = (access.field, self.at(access.field.offset));
        match &field.label {
            Some(label) if access.arrangement == Arrangement::Tail => self.tail(access, label),
            Some(label) => {
                let (codec, measured) = self.codecs(access);
                let mut property = Property::of(&codec, &at);
                if let (Element::Number(integer) | Element::Flags(integer), "int") =
                    (access.element, &*codec.kind)
                {
                    property.read = self.integer(integer, &at);
                }
                let suffix = extras::measure(self.block, access).map(|(suffix, _)| suffix);
                for (index, name) in names::properties(label, &field.about).enumerate() {
                    self.add(
                        &name,
                        &property,
                        text::story(self.page, label, &field.about, &prose::place(field)),
                    );
                    let mut shown = name.clone();
                    if !access.codes.is_empty() {
                        let word = Property {
                            read: self.integer(access.word(), &at),
                            ..Property::of(&self.codecs.integer(access.word()), &at)
                        };
                        shown = format!("{name}_code");
                        self.add(
                            &shown,
                            &word.as_enum(&names::inner_class(label, &field.about)),
                            [format!("The code in {label}.")].into_iter(),
                        );
                    }
                    if let (Some(codec), Some(suffix), Some(measure)) =
                        (&measured, suffix, field.any_measure())
                    {
                        shown = format!("{name}_{suffix}");
                        self.add(
                            &shown,
                            &Property::of(codec, &at),
                            [format!("{label}, as {measure}.")].into_iter(),
                        );
                    }
                    if index == 0 {
                        let codec =
                            measured.as_ref().filter(|_| field.measure.is_some()).unwrap_or(&codec);
                        self.value(label.as_str(), &shown, &at, &codec.name);
                    }
                }
            }
            None => {}
        }
        access.bits.iter().for_each(|bits| self.bits(access, bits));
    }

    fn bits(&mut self, access: &Access<'_>, bits: &Bits<'_>) {
        let (Bits { equate, mask, .. }, at) = (bits, self.at(access.field.offset));
        let (word, mut codec) =
            (self.integer(access.word(), &at), self.codecs.bits(access.word(), *mask));
        let (masked, shift) = (format!("{word} & 0x{:02X}", mask.0), mask.shift());
        let (kind, read) = match bits.choice() {
            Some(value) => {
                codec =
                    self.codecs.define(None, format!("Choice({}, {value})", codec.name), "bool");
                ("bool", format!("{masked} == 0x{:02X}", value << shift))
            }
            None if bits.is_flag() => ("bool", format!("{masked} != 0")),
            None if shift == 0 => ("int", masked),
            None => ("int", format!("({masked}) >> {shift}")),
        };
        let mut property = Property { kind: kind.to_owned(), read, ..Property::of(&codec, &at) };
        if !bits.values.is_empty() {
            property = property.as_enum(&names::inner_class(&equate.label, &equate.about));
        }
        for (index, name) in names::properties(&equate.label, &equate.about).enumerate() {
            self.add(
                &name,
                &property,
                text::story(
                    self.page,
                    &equate.label,
                    &equate.about,
                    &self.block.meaning_of(equate),
                ),
            );
            if index == 0 {
                self.value(equate.label.as_str(), &name, &at, &codec.name);
            }
        }
    }

    /// A marker has the bytes from there on, or as many as a field says.
    fn tail(&mut self, Access { field, .. }: &Access<'_>, label: &Label) {
        let at = self.at(field.offset);
        let sized = field
            .length_from
            .map(|id| &self.block[id])
            .filter(|source| source.offset >= self.base)
            .map(|source| {
                let (place, length) =
                    (self.at(source.offset), self.codecs.integer(source.integer()).name);
                let (of_size, kind) = match field.reading {
                    Reading::Text => (
                        format!(
                            "lambda size: _s.Text(size, _s.{})",
                            codec::code_page(field.code_page)
                        ),
                        "str",
                    ),
                    _ => ("_s.Bytes".to_owned(), "bytes"),
                };
                self.codecs.define(None, format!("Tail({place}, {length}, {of_size})"), kind)
            });
        let rest = || Property {
            kind: "bytes".to_owned(),
            read: format!("self._view[{at}:].tobytes()"),
            write: None,
        };
        let property = sized
            .as_ref()
            .map_or_else(rest, |codec| Property { write: None, ..Property::of(codec, &at) });
        for (index, name) in names::properties(label, &field.about).enumerate() {
            self.add(
                &name,
                &property,
                text::story(self.page, label, &field.about, &prose::place(field)),
            );
            sized
                .iter()
                .filter(|_| index == 0)
                .for_each(|codec| self.value(label.as_str(), &name, &at, &codec.name));
        }
    }

    fn array(&mut self, array: &Array, access: &Access<'_>) {
        let (first, at, count) = (access.field, self.at(access.field.offset), array.count);
        let codec = match first.label.as_ref().filter(|_| names::has_class(self.block, access)) {
            // The class is defined after the module's other readings.
            Some(label) => {
                let class = names::inner_class(label, &first.about);
                Codec {
                    name: format!("_s.Many(_s.Group({class}), {count})"),
                    kind: format!("_s.Array[{class}]"),
                }
            }
            None => {
                let meter = first.measure.as_ref().and_then(|_| first.meter());
                let element = match meter {
                    Some(meter) => self.codecs.measure(access, &meter),
                    None => self.codecs.element(access.element, first.length),
                };
                self.codecs.many(&element, count)
            }
        };
        let name = names::property(array.name.to_string());
        let summary = format!(
            "{count} elements laid out as {}, from offset {}.",
            first.listed_label(),
            first.offset
        );
        self.add(&name, &Property::of(&codec, &at), [summary, array.reason.clone()].into_iter());
        self.value(array.name.as_str(), &name, &at, &codec.name);
    }
}
