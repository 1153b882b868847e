//! The struct of a DSECT: its members in order, with unions for overlays and fillers for gaps.

use std::fmt::Write;

use dsect_ir::{Block, Extent, Field, Offset, Shape};

use super::names;

struct Member<'a> {
    name: String,
    declaration: String,
    field: &'a Field,
}

/// `member` declares the member of a field. `is_asserted` is given each field, and the next if there is one.
pub(crate) fn declare(
    header: &mut String,
    block: &Block,
    member: &dyn Fn(&str, &Field) -> String,
    is_asserted: impl Fn(&Field, Option<&Field>) -> bool,
) {
    let tag = names::tag(&block.label, &block.about);
    if block.size.0 == 0 {
        // C has no empty struct.
        let _ = writeln!(header, "struct {tag};");
        return;
    }
    let stored = block.fields.iter().filter(|field| field.shape != Shape::Marker);
    let mut members: Vec<Member<'_>> = stored
        .filter_map(|field| {
            let name = names::member(field.label.as_ref()?, &field.about);
            Some(Member { declaration: member(&name, field), name, field })
        })
        .collect();
    members.sort_by_key(|member| member.field.offset);

    let _ = writeln!(header, "struct {tag} {{");
    let (mut rest, mut location, mut fillers) = (members.as_slice(), Offset(0), 0);
    while let [first, ..] = rest {
        // The members that overlap this one, or one that does.
        let mut extent = first.field.extent();
        let overlaps = |member: &&Member<'_>| {
            let joins = member.field.offset < extent.end;
            extent.end = if joins { extent.end.max(member.field.extent().end) } else { extent.end };
            joins
        };
        let (cluster, later) = rest.split_at(rest.iter().take_while(overlaps).count());
        filler(header, 1, Extent { start: location, end: extent.start }, &mut fillers);
        overlay(header, cluster, &mut fillers);
        (rest, location) = (later, extent.end);
    }
    filler(header, 1, Extent { start: location, end: block.size.end() }, &mut fillers);
    let _ = writeln!(header, "}};\n\nDSECT_ASSERT(sizeof(struct {tag}) == {});", block.size.0);
    let nexts = members.iter().skip(1).map(|next| Some(next.field)).chain([None]);
    for (Member { name, field, .. }, _) in
        members.iter().zip(nexts).filter(|(one, next)| is_asserted(one.field, *next))
    {
        let _ = writeln!(
            header,
            "DSECT_ASSERT(offsetof(struct {tag}, {name}) == 0x{:02X});",
            field.offset.0
        );
    }
}

/// Members that overlap, as a union of runs that do not.
fn overlay(header: &mut String, cluster: &[Member<'_>], fillers: &mut usize) {
    if let [alone] = cluster {
        return member(header, 1, alone);
    }
    let mut runs: Vec<Vec<&Member<'_>>> = Vec::new();
    for member in cluster {
        match runs
            .iter_mut()
            .rfind(|run| run[run.len() - 1].field.extent().end <= member.field.offset)
        {
            Some(run) => run.push(member),
            None => runs.push(vec![member]),
        }
    }
    let start = cluster[0].field.offset;
    header.push_str("    DSECT_OVERLAY {\n");
    for run in runs {
        if let [alone] = run[..]
            && alone.field.offset == start
        {
            member(header, 2, alone);
            continue;
        }
        header.push_str("        struct {\n");
        run.into_iter().fold(start, |location, next| {
            filler(header, 3, Extent { start: location, end: next.field.offset }, fillers);
            member(header, 3, next);
            next.field.extent().end
        });
        header.push_str("        };\n");
    }
    header.push_str("    };\n");
}

fn member(header: &mut String, depth: usize, member: &Member<'_>) {
    let _ = writeln!(header, "{:indent$}{}", "", member.declaration, indent = 4 * depth);
}

fn filler(header: &mut String, depth: usize, gap: Extent, count: &mut usize) {
    if !gap.is_empty() {
        *count += 1;
        let _ = writeln!(
            header,
            "{:indent$}uint8_t Filler{count}[{}];",
            "",
            gap.length().0,
            indent = 4 * depth
        );
    }
}
