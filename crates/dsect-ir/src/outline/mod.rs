//! How the DSECTs of a set lie in records: which are records, and which are parts of which.
//!
//! Corrections say so page by page, with labels. Here those labels are looked up in the whole set,
//! and each `when` and formula becomes a program for [`walk`].

mod program;
/// Finds the entries of a part in a record.
pub mod walk;

use self::program::Names;
use self::walk::{Base, Rule, Step, Word};
use crate::{
    About, Block, Code, Diagnostic, Extent, FieldId, Formula, Label, Offset, Page, Part, Shape,
    Span,
};

/// The code of [`walk`], which needs only `core`, for generated crates to carry.
pub const WALK_SOURCE: &str = include_str!("walk.rs");

/// How deeply parts may nest.
const MAX_DEPTH: usize = 32;

/// A formula or a `when`, compiled.
pub type Program = Vec<Step>;

/// A DSECT, or a group in one.
#[derive(Clone, Copy, Debug)]
pub struct Area<'a> {
    /// Its page.
    pub page: &'a Page,
    /// The DSECT.
    pub block: &'a Block,
    /// The group, if it is one.
    pub group: Option<FieldId>,
}

/// An area that is a record, is a part, or has parts.
#[derive(Debug)]
pub struct Node<'a> {
    /// The area.
    pub area: Area<'a>,
    /// Which records it maps, if a correction says so.
    pub when: Option<Program>,
    /// Where its parts lie, in the order of [`Rule::reach`].
    pub rules: Vec<Rule<Program>>,
    /// For each rule, the position of its part among the nodes.
    pub parts: Vec<usize>,
    /// Whether it is a part.
    pub is_part: bool,
}

/// The records and parts of a set. No part lies within itself.
#[derive(Debug, Default)]
pub struct Outline<'a> {
    /// In the order of the pages.
    pub nodes: Vec<Node<'a>>,
    /// The corrections that do not fit. They are left out.
    pub faults: Vec<Diagnostic>,
    /// The parts that the set does not have. They are left out too.
    pub lost: Vec<&'a Label>,
}

impl<'a> Area<'a> {
    /// Its label.
    pub fn label(self) -> &'a Label {
        self.group.and_then(|id| self.block[id].label.as_ref()).unwrap_or(&self.block.label)
    }

    /// Its comment and names.
    pub fn about(self) -> &'a About {
        self.group.map_or(&self.block.about, |id| &self.block[id].about)
    }

    /// Its bytes in the DSECT.
    pub fn extent(self) -> Extent {
        self.group.map_or(Extent::new(Offset(0), self.block.size), |id| self.block[id].extent())
    }

    /// Whether a field of its DSECT is inside it.
    pub fn has(self, id: FieldId) -> bool {
        match self.group.map(|group| &self.block[group]) {
            None => true,
            Some(group) if id.0 >= self.block.fields.len() => {
                group.extent().contains(self.block[id].extent())
            }
            Some(group) => matches!(&group.shape, Shape::Group(members) if members.contains(&id)),
        }
    }

    /// The DSECT or else the group that has this label. One of `near` comes first.
    pub fn find(pages: &'a [Page], near: &'a Page, label: &Label) -> Option<Self> {
        let dsect = |area: Self| (area.block.label == *label).then_some(area);
        let group = |area: Self| {
            let id = area.block.field_named(label)?;
            matches!(area.block[id].shape, Shape::Group(_))
                .then_some(Self { group: Some(id), ..area })
        };
        let all = || Self::all(std::slice::from_ref(near)).chain(Self::all(pages));
        all().find_map(dsect).or_else(|| all().find_map(group))
    }

    /// Each DSECT.
    pub fn all(pages: &'a [Page]) -> impl Iterator<Item = Self> {
        pages
            .iter()
            .flat_map(|page| page.dsects().map(move |block| Self { page, block, group: None }))
    }
}

impl Node<'_> {
    /// What holds of the records that it maps: its `when`, and a monitor record's domain and number.
    pub fn test(&self) -> Program {
        let is = |offset, length, value: u16| {
            let mask = u64::MAX >> (64 - 8 * length);
            let word = Word {
                base: Base::Record,
                offset,
                length,
                is_little: false,
                is_signed: false,
                mask,
            };
            [Step::Load(word), Step::Is(value.into()), Step::Require]
        };
        let key = self.area.block.monitor.iter().flat_map(|monitor| {
            [is(4, 1, monitor.key.domain.into()), is(6, 2, monitor.key.record)]
        });
        key.flatten().chain(self.when.iter().flatten().copied()).collect()
    }

    /// Each of its parts once, with the positions of that part's rules.
    pub fn distinct_parts(&self) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let firsts = self
            .parts
            .iter()
            .enumerate()
            .filter(|&(index, part)| !self.parts[..index].contains(part));
        firsts.map(|(_, &part)| {
            (part, (0..self.parts.len()).filter(|&rule| self.parts[rule] == part).collect())
        })
    }
}

impl PartialEq for Area<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.block, other.block) && self.group == other.group
    }
}

fn misfit(span: Span, label: &Label, cause: &str) -> Diagnostic {
    Diagnostic::new(Code::DoesNotApply, format!("this correction does not fit {label}"))
        .at(span, cause)
}

impl<'a> Outline<'a> {
    /// Follows the corrections of `pages`.
    pub fn of(pages: &'a [Page]) -> Self {
        let mut outline = Self::default();
        let mut found = Vec::new();
        for host in Area::all(pages) {
            if host.block.monitor.is_some() || host.block.when.is_some() {
                outline.node(host);
            }
            for part in &host.block.parts {
                match Area::find(pages, host.page, &part.dsect) {
                    Some(own) => found.push((host, part, own)),
                    None => outline.lost.push(&part.dsect),
                }
            }
        }
        let parts: Vec<Area<'a>> = found.iter().map(|&(_, _, own)| own).collect();
        for index in 0..outline.nodes.len() {
            let host = outline.nodes[index].area;
            let names = Names { pages, parts: &parts, host, parent: host, own: None };
            match host.block.when.as_deref().map(|when| names.conditions(when)).transpose() {
                Ok(when) => outline.nodes[index].when = when.map(|[guard, _]| guard),
                Err(fault) => outline.faults.push(fault),
            }
        }
        for (host, part, own) in found {
            let names = Names {
                pages,
                parts: &parts,
                host,
                parent: parent(host, part, own, &parts),
                own: Some(own),
            };
            let added =
                names.rule(part).and_then(|rule| outline.add(names.parent, own, rule, part));
            outline.faults.extend(added.err());
        }
        outline
    }

    /// The position of an area among the nodes, which it joins if it is new.
    pub fn node(&mut self, area: Area<'a>) -> usize {
        self.nodes.iter().position(|node| node.area == area).unwrap_or_else(|| {
            let (rules, parts) = (Vec::new(), Vec::new());
            self.nodes.push(Node { area, when: None, rules, parts, is_part: false });
            self.nodes.len() - 1
        })
    }

    /// For each node, the most steps that lead down to it from `top`, if any do.
    pub fn depths(&self, top: usize) -> Vec<Option<usize>> {
        let (mut depths, mut level) = (vec![None; self.nodes.len()], vec![top]);
        for depth in 0..self.nodes.len() {
            level.iter().for_each(|&index| depths[index] = Some(depth));
            level = level.iter().flat_map(|&index| self.nodes[index].parts.clone()).collect();
            level.sort_unstable();
            level.dedup();
        }
        depths
    }

    fn add(
        &mut self,
        parent: Area<'a>,
        own: Area<'a>,
        rule: Rule<Program>,
        part: &Part,
    ) -> Result<(), Diagnostic> {
        let (parent, own) = (self.node(parent), self.node(own));
        let refuse = |cause| Err(misfit(part.origin.0, &part.dsect, cause));
        if self.depths(own)[parent].is_some() {
            return refuse(
                "it would be a part of itself: the fields that locate a part belong to its parent",
            );
        }
        let node = &mut self.nodes[parent];
        let place = node.rules.partition_point(|other| other.reach() <= rule.reach());
        node.rules.insert(place, rule);
        node.parts.insert(place, own);
        self.nodes[own].is_part = true;
        let is_deep = |top| self.depths(top).into_iter().flatten().any(|depth| depth > MAX_DEPTH);
        if self.nodes[parent].is_part && (0..self.nodes.len()).any(is_deep) {
            return refuse("parts may nest 32 deep at most");
        }
        Ok(())
    }
}

/// The innermost group of `host` that is a part and has the field that locates `part`, or else `host`.
fn parent<'a>(host: Area<'a>, part: &Part, own: Area<'a>, parts: &[Area<'a>]) -> Area<'a> {
    let is_own = |id| own.group.is_some() && std::ptr::eq(own.block, host.block) && own.has(id);
    let fields = part.formulas().flat_map(Formula::terms).filter_map(|term| match term {
        Formula::Field(id) if !is_own(*id) => Some(*id),
        _ => None,
    });
    let anchor = part.at.into_iter().chain(fields).next().or(own.group);
    let groups = parts.iter().filter(|area| {
        let is_inside_own = area.group.is_some_and(is_own);
        std::ptr::eq(area.block, host.block)
            && **area != own
            && !is_inside_own
            && anchor.is_some_and(|id| area.has(id))
    });
    groups.max_by_key(|area| area.group).copied().unwrap_or(host)
}
