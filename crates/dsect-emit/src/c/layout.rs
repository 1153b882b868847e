//! The struct of a DSECT. Every member is bytes, so no compiler has a reason to pad.

use std::fmt::Write;

use dsect_ir::{Block, Extent, Field, Offset, Shape};

use super::names;

struct Member<'a> {
    name: String,
    field: &'a Field,
}

pub(super) fn declare(header: &mut String, block: &Block) {
    let tag = names::tag(&block.label, &block.about);
    if block.size.0 == 0 {
        // C has no empty struct.
        let _ = writeln!(header, "struct {tag};");
        return;
    }
    let stored = block.fields.iter().filter(|field| field.shape != Shape::Marker);
    let mut members: Vec<Member<'_>> = stored
        .filter_map(|field| {
            Some(Member { name: names::member(field.label.as_ref()?, &field.about), field })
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
    for Member { name, field } in &members {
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

fn member(header: &mut String, depth: usize, Member { name, field }: &Member<'_>) {
    let _ = match (&field.shape, field.dup) {
        (Shape::Array, Some(count)) if field.length.0 > 1 => {
            writeln!(
                header,
                "{:indent$}uint8_t {name}[{count}][{}];",
                "",
                field.length.0,
                indent = 4 * depth
            )
        }
        _ => writeln!(
            header,
            "{:indent$}uint8_t {name}[{}];",
            "",
            field.extent().length().0,
            indent = 4 * depth
        ),
    };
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
