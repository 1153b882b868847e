//! The objects that read and write the fields of a module. Each is defined once.

use std::collections::BTreeSet;
use std::fmt::Write;

use dsect_ir::numbers::{DecimalForm, Meter, Sort, Stored};
use dsect_ir::{Access, ByteOrder, CodePage, Element, Integer, Length, Mask};
use rustc_hash::FxHashMap;

use crate::extras;

/// The name of one such object, and the type of its values.
#[derive(Clone)]
pub(super) struct Codec {
    pub(super) name: String,
    pub(super) kind: String,
}

#[derive(Default)]
pub(super) struct Codecs {
    /// The name for each expression.
    names: FxHashMap<String, String>,
    definitions: String,
    imports: BTreeSet<&'static str>,
}

pub(super) fn code_page(page: CodePage) -> String {
    format!("PAGE_{}", page.name().to_ascii_uppercase())
}

impl Codecs {
    pub(super) fn definitions(&self) -> String {
        if self.definitions.is_empty() { String::new() } else { format!("\n{}", self.definitions) }
    }

    /// What the annotations need, in the order that linters want.
    pub(super) fn imports(&self) -> Vec<&'static str> {
        let (plain, others): (Vec<&str>, Vec<&str>) =
            self.imports.iter().partition(|line| line.starts_with("import"));
        [plain, others].concat()
    }

    /// Notes that an annotation has this type.
    pub(super) fn uses(&mut self, kind: &str) {
        let modules = [
            ("_dt.", "import datetime as _dt"),
            ("_Decimal", "from decimal import Decimal as _Decimal"),
            ("_Sequence", "from collections.abc import Sequence as _Sequence"),
        ];
        self.imports.extend(
            modules.into_iter().filter(|(name, _)| kind.contains(name)).map(|(_, import)| import),
        );
    }

    /// With no `name` of its own, it gets its number.
    pub(super) fn define(&mut self, name: Option<String>, expression: String, kind: &str) -> Codec {
        let (Self { names, definitions, .. }, kind) = (self, kind.to_owned());
        let count = names.len();
        let name = names.entry(expression).or_insert_with_key(|expression| {
            let class =
                expression.split(['(', '[']).next().unwrap_or_default().to_ascii_lowercase();
            let name = format!("_{}", name.unwrap_or(format!("{class}_{count}")));
            let _ = writeln!(definitions, "{name} = _s.{expression}");
            name
        });
        Codec { name: name.clone(), kind }
    }

    fn sized(&mut self, class: &str, Length(size): Length, kind: &str) -> Codec {
        self.define(
            Some(format!("{}{size}", class.to_ascii_lowercase())),
            format!("{class}({size})"),
            kind,
        )
    }

    pub(super) fn integer(
        &mut self,
        Integer { length: Length(size), is_signed, order }: Integer,
    ) -> Codec {
        let (letter, signed) = if is_signed { ('i', ", signed=True") } else { ('u', "") };
        let (suffix, order) = if order == ByteOrder::Little && size > 1 {
            ("_le", ", order=\"little\"")
        } else {
            ("", "")
        };
        self.define(
            Some(format!("{letter}{}{suffix}", 8 * size)),
            format!("Integer({size}{signed}{order})"),
            "int",
        )
    }

    pub(super) fn bits(&mut self, word: Integer, Mask(mask): Mask) -> Codec {
        let word = self.integer(word).name;
        self.define(
            Some(format!("{}_{mask:02x}", &word[1..])),
            format!("Bits({word}, 0x{mask:02X})"),
            "int",
        )
    }

    pub(super) fn many(&mut self, element: &Codec, count: u32) -> Codec {
        let name = format!("{}_times_{count}", &element.name[1..]);
        self.define(
            Some(name),
            format!("Many({}, {count})", element.name),
            &format!("_s.Array[{}]", element.kind),
        )
    }

    /// `length` bytes that are read as `element`.
    pub(super) fn element(&mut self, element: Element, length: Length) -> Codec {
        match element {
            Element::Number(integer) | Element::Flags(integer) => self.integer(integer),
            Element::Clock(integer) => {
                let word = self.integer(integer).name;
                self.define(Some(format!("clock{word}")), format!("Clock({word})"), "_dt.datetime")
            }
            Element::WideClock => self.element(
                Element::Clock(Integer { length, is_signed: false, order: ByteOrder::Big }),
                length,
            ),
            Element::Decimal(DecimalForm::Packed) => self.sized("Packed", length, "int"),
            Element::Decimal(DecimalForm::Zoned) => self.sized("Zoned", length, "int"),
            Element::HexFloat => self.sized("HexFloat", length, "float"),
            Element::Text(page) => {
                let name = format!("text{}_{}", length.0, page.name());
                self.define(
                    Some(name),
                    format!("Text({}, _s.{})", length.0, code_page(page)),
                    "str",
                )
            }
            Element::Bytes => self.sized("Bytes", length, "bytes"),
        }
    }

    /// What one element of a field measures.
    pub(super) fn measure(&mut self, access: &Access<'_>, meter: &Meter) -> Codec {
        let (length, letters) = (access.field.length, extras::picture(meter));
        let integer = |is_signed, order| Element::Number(Integer { length, is_signed, order });
        let (stored, picture) = match meter.stored {
            Stored::Unsigned => (Some(integer(false, ByteOrder::Big)), None),
            Stored::Signed => (Some(integer(true, ByteOrder::Big)), None),
            Stored::LittleUnsigned => (Some(integer(false, ByteOrder::Little)), None),
            Stored::LittleSigned => (Some(integer(true, ByteOrder::Little)), None),
            Stored::Packed => (Some(Element::Decimal(DecimalForm::Packed)), None),
            Stored::Zoned => (Some(Element::Decimal(DecimalForm::Zoned)), None),
            Stored::Halves => (None, Some("")),
            Stored::Ebcdic => (None, Some(", 0xF0")),
            Stored::Ascii => (None, Some(", 0x30")),
            Stored::YearDay => (None, None),
        };
        let stored = stored.map(|element| self.element(element, length).name).unwrap_or_default();
        let picture = picture.map(|zone| format!("_s.Picture(\"{letters}\"{zone})"));
        let count = picture
            .as_ref()
            .map_or(format!("_s.Count({stored}, {}, {})", meter.times, meter.places), |picture| {
                format!("_s.Elapsed({picture})")
            });
        let (expression, kind) = match meter.sort {
            Sort::Date => (format!("Date({})", picture.unwrap_or_default()), "_dt.date | None"),
            Sort::Time => (format!("Time({count})"), "_dt.time | None"),
            Sort::Duration => (format!("Duration({count})"), "_Decimal | None"),
            Sort::Scaled => (format!("Scaled({count})"), "_Decimal"),
            Sort::Float => (format!("BinaryFloat({stored})"), "float"),
        };
        self.define(None, expression, kind)
    }
}
