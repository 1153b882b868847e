//! The modules `monitor` and `parts`.

use std::collections::BTreeSet;
use std::fmt::Write;

use dsect_ir::outline::walk::{Rule, Step};
use dsect_ir::outline::{Area, Outline, Program};
use dsect_ir::{ByteOrder, Integer, Length, Mask, Page};

use super::codec::Codecs;
use super::names;
use crate::spelling::stem;

/// Its class, in a module that has imported its page's.
fn path(area: Area<'_>) -> String {
    let name = if area.group.is_some() { names::inner_class } else { names::class };
    format!("page_{}.{}", names::module(area.page), name(area.label(), area.about()))
}

fn head<'a>(summary: &str, areas: impl Iterator<Item = Area<'a>>) -> String {
    let modules: BTreeSet<String> = areas.map(|area| names::module(area.page)).collect();
    let imports: String =
        modules.iter().map(|name| format!("from . import {name} as page_{name}\n")).collect();
    format!(
        "\"\"\"{summary}\"\"\"

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from . import _support as _s
{imports}
if TYPE_CHECKING:
    from _typeshed import ReadableBuffer
"
    )
}

pub(super) fn monitor(pages: &[Page]) -> String {
    let all: Vec<_> = Area::all(pages)
        .filter_map(|area| Some((area.block.monitor.as_ref()?.key, area)))
        .collect();
    // Of two pages for one record, neither can be chosen.
    let lone =
        || all.iter().filter(|(key, _)| all.iter().filter(|other| other.0 == *key).count() == 1);
    let kinds: String = lone()
        .map(|(key, area)| format!("    ({}, {}): {},\n", key.domain, key.record, path(*area)))
        .collect();
    head("z/VM monitor records, and which class each one has.", lone().map(|&(_, area)| area))
        + &format!(
            "
Entry = _s.Entry

_KINDS: dict[tuple[int, int], type[_s.Block]] = {{
{kinds}}}


def records(data: ReadableBuffer) -> Iterator[Entry]:
    \"\"\"The records that lie end to end in `data`. Damage raises ValueError.\"\"\"
    return _s.monitor_records(data, _KINDS)
"
        )
}

pub(super) fn parts(pages: &[Page]) -> String {
    let (outline, mut codecs, mut classes) = (Outline::of(pages), Codecs::default(), String::new());
    let name = |index: usize| {
        let own = |index: usize| {
            names::class(outline.nodes[index].area.label(), outline.nodes[index].area.about())
        };
        let is_taken = (0..index).any(|other| own(other) == own(index));
        if is_taken { format!("{}Part{index}", own(index)) } else { format!("{}Part", own(index)) }
    };
    let nodes = || {
        outline.nodes.iter().enumerate().filter(|(_, node)| node.is_part || !node.rules.is_empty())
    };
    for (index, node) in nodes() {
        let (own, class, label) = (name(index), path(node.area), node.area.label());
        let what = if node.is_part { "One entry of" } else { "A record of" };
        let _ = write!(
            classes,
            "\n\nclass {own}(_s.Part[{class}]):\n    \"\"\"{what} {label}.\"\"\"\n\n    _kind = {class}\n"
        );
        if !node.rules.is_empty() {
            let rules: String = node.rules.iter().map(|one| rule(one, &mut codecs)).collect();
            let _ = write!(classes, "    _rules = (\n{rules}    )\n");
        }
        if !node.is_part {
            let _ = write!(
                classes,
                "    _when = {}

    @classmethod
    def of(cls, record: ReadableBuffer) -> {own} | None:
        \"\"\"The whole of `record`, unless it is not one that {label} maps.\"\"\"
        return _s.matching(cls, record)
",
                program(&node.test(), &mut codecs)
            );
        }
        for (part, chosen) in node.distinct_parts() {
            let (area, inner) = (outline.nodes[part].area, name(part));
            let chosen: String = chosen.iter().map(|rule| format!(", {rule}")).collect();
            let _ = write!(
                classes,
                "
    def {}(self) -> Iterator[{inner}]:
        \"\"\"Its entries of {}. Damage raises Misfit.\"\"\"
        return self._entries({inner}{chosen})
",
                names::property(stem(area.label(), area.about()) + "_parts"),
                area.label()
            );
        }
    }
    let summary =
        "The parts of records. Start with a record's `of`, and use its method for each part.";
    [
        head(summary, nodes().map(|(_, node)| node.area)),
        "\nMisfit = _s.Misfit\n".to_owned(),
        codecs.definitions(),
        classes,
    ]
    .concat()
}

fn rule(rule: &Rule<Program>, codecs: &mut Codecs) -> String {
    let Rule { guard, at, offset, length, size, count, end, from_parent, filter } = rule;
    let mut arguments = vec![format!("size={size}")];
    arguments.extend(offset.is_empty().then(|| format!("at=0x{at:02X}")));
    arguments.extend(from_parent.then(|| "from_parent=True".to_owned()));
    let programs = [
        ("guard", guard),
        ("offset", offset),
        ("length", length),
        ("number", count),
        ("end", end),
        ("keep", filter),
    ];
    let given = programs.into_iter().filter(|(_, steps)| !steps.is_empty());
    arguments.extend(given.map(|(key, steps)| format!("{key}={}", program(steps, codecs))));
    let lines: String =
        arguments.iter().map(|argument| format!("            {argument},\n")).collect();
    format!("        _s.Rule(\n{lines}        ),\n")
}

fn program(steps: &[Step], codecs: &mut Codecs) -> String {
    let spelled = steps.iter().map(|step| match *step {
        Step::Number(number) => number.to_string(),
        Step::Load(word) => {
            let order = if word.is_little { ByteOrder::Little } else { ByteOrder::Big };
            let length = Length(word.length.try_into().unwrap_or(8));
            let integer = Integer { length, is_signed: word.is_signed, order };
            let codec = if Mask(word.mask) == Mask::all(length) {
                codecs.integer(integer)
            } else {
                codecs.bits(integer, Mask(word.mask))
            };
            let base = format!("{:?}", word.base).to_ascii_lowercase();
            format!("_s.Load(\"{base}\", 0x{:02X}, {})", word.offset, codec.name)
        }
        Step::Is(number) => format!("{number}, \"==\""),
        Step::Add => "\"+\"".to_owned(),
        Step::Subtract => "\"-\"".to_owned(),
        Step::Multiply => "\"*\"".to_owned(),
        Step::Divide => "\"/\"".to_owned(),
        Step::Require => "\"require\"".to_owned(),
    });
    format!(
        "({}{})",
        spelled.collect::<Vec<_>>().join(", "),
        if steps.len() == 1 { "," } else { "" }
    )
}
