//! Which tables a set has, and which columns they have.

use dsect_ir::outline::walk::{Rule, Step, Word};
use dsect_ir::outline::{Area, Node, Outline, Program};
use dsect_ir::{CodePage, Label, MonitorKey, Page, Reading, Shape};
use dsect_values::lookup::{NotFound, find_block};
use dsect_values::value::Manner;
use rustc_hash::FxHashMap;

use crate::columns::{self, Carried, Column, Source};
use crate::stretch::Stretch;

/// How many fields tell apart the records that no layout matches.
pub(crate) const MAX_TELLING: usize = 3;

/// What the user asks of the tables. The default is every table, with every column.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choices<'a> {
    /// Only these records and parts.
    pub records: &'a [String],
    /// Whether to leave out the parts of those.
    pub omits_parts: bool,
    /// Only these labels.
    pub fields: &'a [String],
    /// These labels also go into the tables of the parts below them.
    pub carried: &'a [String],
    /// How many bytes of each record lie before its layout.
    pub start: usize,
    /// Whether a last column names the file.
    pub names_file: bool,
    /// How much is made of a value.
    pub manner: Manner,
}

pub(crate) struct Table {
    pub(crate) name: Label,
    pub(crate) is_part: bool,
    /// Whether it is a part of a part.
    pub(crate) is_nested: bool,
    pub(crate) columns: Vec<Column>,
    pub(crate) carried: Vec<Carried>,
    /// The columns, as CSV is written.
    pub(crate) stretches: Vec<Stretch>,
    /// The positions of the columns whose bytes may be no value, or may leave the row.
    pub(crate) fallible: Vec<usize>,
    pub(crate) size: usize,
    pub(crate) has_tail: bool,
}

/// A kind of record or of part.
pub(crate) struct Kind {
    pub(crate) name: Label,
    pub(crate) table: Option<usize>,
    /// Whether the tables of all the parts below it are wanted too.
    pub(crate) is_chosen: bool,
    /// Whether it, or a part below it, has a table.
    pub(crate) is_needed: bool,
    pub(crate) when: Program,
    pub(crate) size: usize,
    pub(crate) rules: Vec<Rule<Program>>,
    /// For each rule, the kind of its part.
    pub(crate) parts: Vec<usize>,
}

/// A field that tells one kind of record from another.
pub(crate) struct Telling {
    pub(crate) label: Label,
    pub(crate) word: Word,
    pub(crate) code_page: Option<CodePage>,
}

/// The layouts of a set, compiled for a stream of records.
#[derive(Default)]
pub struct Tables {
    pub(crate) tables: Vec<Table>,
    pub(crate) kinds: Vec<Kind>,
    /// The kinds of record that a monitor header names, and the other kinds of record.
    pub(crate) by_key: FxHashMap<MonitorKey, usize>,
    pub(crate) others: Vec<usize>,
    pub(crate) telling: Vec<Telling>,
    pub(crate) start: usize,
    pub(crate) names_file: bool,
    /// For a table, a stanza of its record that no correction describes.
    pub(crate) stanzas: Vec<(usize, Label)>,
}

/// Labels that the user names, and whether each has been met.
struct Named<'a>(Vec<(&'a str, bool)>);

impl<'a> Named<'a> {
    fn new(labels: &'a [String]) -> Self {
        Self(labels.iter().map(|label| (label.as_str(), false)).collect())
    }

    fn has(&mut self, label: &str) -> bool {
        let same = self.0.iter_mut().filter(|(name, _)| name.eq_ignore_ascii_case(label));
        same.map(|(_, is_met)| *is_met = true).count() > 0
    }

    fn unmet(&self) -> Option<&'a str> {
        self.0.iter().find(|(_, is_met)| !is_met).map(|&(name, _)| name)
    }
}

impl Tables {
    /// Compiles the DSECTs that map records, and their parts.
    pub fn new(pages: &[Page], choices: Choices<'_>) -> Result<Self, NotFound> {
        let mut outline = Outline::of(pages);
        if let Some(fault) = outline.faults.first() {
            return Err(NotFound(fault.message.clone()));
        }
        outline.lost.iter().try_for_each(|part| find_block(pages, part.as_str()).map(drop))?;
        let chosen = choices.records.iter().map(|name| {
            let mut groups =
                outline.nodes.iter().map(|node| node.area).filter(|area| area.group.is_some());
            let dsect =
                find_block(pages, name).map(|(page, block)| Area { page, block, group: None });
            dsect.or_else(|error| groups.find(|area| area.label().is(name)).ok_or(error))
        });
        let chosen = chosen.collect::<Result<Vec<_>, _>>()?;
        let tops = records(pages, &mut outline, &chosen)?;
        let mut all =
            Self { start: choices.start, names_file: choices.names_file, ..Self::default() };
        all.telling = telling(pages, &outline, &tops);
        all.choose(&outline, &chosen, choices.omits_parts);
        all.add_tables(&outline, &tops, choices)?;
        all.carry(pages, &outline, choices)?;
        all.tables.iter_mut().for_each(|table| table.rename_clashes(choices.names_file));
        for top in tops {
            let Some(monitor) = &outline.nodes[top].area.block.monitor else {
                all.others.push(top);
                continue;
            };
            if let Some(other) = all.by_key.insert(monitor.key, top) {
                let [one, other] = [other, top].map(|index| &all.kinds[index].name);
                return Err(NotFound(format!(
                    "{one} and {other} both map the record {}: give one of them",
                    monitor.key
                )));
            }
        }
        Ok(all)
    }

    /// Makes the kinds. Those that are to have a table get a position of 0 for now.
    fn choose(&mut self, outline: &Outline<'_>, chosen: &[Area<'_>], omits_parts: bool) {
        let kind = |node: &Node<'_>| {
            let is_chosen = chosen.is_empty() || chosen.contains(&node.area);
            Kind {
                name: node.area.label().clone(),
                table: is_chosen.then_some(0),
                is_chosen,
                is_needed: false,
                when: node.when.clone().unwrap_or_default(),
                size: node.area.extent().length().bytes(),
                rules: node.rules.clone(),
                parts: node.parts.clone(),
            }
        };
        self.kinds = outline.nodes.iter().map(kind).collect();
        let below = |top| {
            outline
                .depths(top)
                .into_iter()
                .enumerate()
                .filter_map(|(index, depth)| depth.and(Some(index)))
        };
        for top in 0..self.kinds.len() {
            if self.kinds[top].is_chosen && !omits_parts {
                below(top).for_each(|index| self.kinds[index].table = Some(0));
            }
        }
        for top in 0..self.kinds.len() {
            self.kinds[top].is_needed = below(top).any(|index| self.kinds[index].table.is_some());
        }
    }

    /// Each record is followed by its parts.
    fn add_tables(
        &mut self,
        outline: &Outline<'_>,
        tops: &[usize],
        choices: Choices<'_>,
    ) -> Result<(), NotFound> {
        let (mut fields, mut open) =
            (Named::new(choices.fields), tops.iter().rev().copied().collect::<Vec<_>>());
        let mut is_done = vec![false; self.kinds.len()];
        while let Some(index) = open.pop() {
            if std::mem::replace(&mut is_done[index], true) {
                continue;
            }
            let (node, name) = (&outline.nodes[index], outline.nodes[index].area.label());
            open.extend(node.parts.iter().rev());
            if self.kinds[index].table.is_none() {
                continue;
            }
            if self.names().any(|other| other == name) || (node.is_part && tops.contains(&index)) {
                return Err(NotFound(format!("two tables would be named {name}")));
            }
            let parts = node.parts.iter().map(|&part| outline.nodes[part].area);
            let groups: Vec<_> = parts
                .filter(|part| part.group.is_some() && std::ptr::eq(part.block, node.area.block))
                .collect();
            let mut is_wanted = |label: &str| fields.has(label) || choices.fields.is_empty();
            let columns = columns::of(node.area, &groups, choices.manner, &mut is_wanted)?;
            let is_described = |label: &Label| {
                outline.nodes.iter().any(|node| node.is_part && node.area.label() == label)
            };
            let stanzas =
                node.area.block.stanzas().filter(|label| !node.is_part && !is_described(label));
            self.stanzas.extend(stanzas.map(|label| (self.tables.len(), label.clone())));
            self.kinds[index].table = Some(self.tables.len());
            let can_fail =
                |column: &Column| !matches!(column.source, Source::Fixed(cell) if !cell.can_fail());
            self.tables.push(Table {
                name: name.clone(),
                is_part: node.is_part,
                is_nested: outline
                    .nodes
                    .iter()
                    .any(|other| other.is_part && other.parts.contains(&index)),
                carried: Vec::new(),
                stretches: Stretch::all(&columns),
                fallible: (0..columns.len()).filter(|&index| can_fail(&columns[index])).collect(),
                columns,
                size: self.kinds[index].size,
                has_tail: !node.parts.is_empty()
                    || node.area.block.fields.iter().any(|field| field.length_from.is_some()),
            });
        }
        choices.carried.iter().for_each(|label| _ = fields.has(label));
        fields
            .unmet()
            .map_or(Ok(()), |field| Err(NotFound(format!("no table has a column {field:?}"))))
    }

    /// A DSECT that is no record and no part is a header, which maps the start of every record.
    fn carry(
        &mut self,
        pages: &[Page],
        outline: &Outline<'_>,
        choices: Choices<'_>,
    ) -> Result<(), NotFound> {
        let mut labels = Named::new(choices.carried);
        let nodes = outline.nodes.iter().enumerate().map(|(index, node)| (Some(index), node.area));
        let headers =
            Area::all(pages).filter(|area| outline.nodes.iter().all(|node| node.area != *area));
        for (node, area) in
            nodes.chain(headers.map(|area| (None, area))).filter(|_| !choices.carried.is_empty())
        {
            let depths = node.map(|node| outline.depths(node));
            let is_below =
                |index: usize| depths.as_ref().is_none_or(|depths| depths[index] > Some(0));
            let groups =
                outline.nodes.iter().map(|node| node.area).filter(|other| {
                    other.group > area.group && std::ptr::eq(other.block, area.block)
                });
            let groups: Vec<_> = groups.collect();
            for table in (0..self.kinds.len())
                .filter(|&index| is_below(index))
                .filter_map(|index| self.kinds[index].table)
            {
                for column in
                    columns::of(area, &groups, choices.manner, &mut |label| labels.has(label))?
                {
                    let refusal =
                        format!("{} varies in length, so it cannot be carried", column.name);
                    let (mut carried, table) =
                        (column.carried(node).ok_or(NotFound(refusal))?, &mut self.tables[table]);
                    if table.all_columns().any(|other| other.name == carried.column.name) {
                        carried.column.name = format!("{}.{}", area.label(), carried.column.name);
                    }
                    table.carried.push(carried);
                }
            }
        }
        labels.unmet().map_or(Ok(()), |label| {
            Err(NotFound(format!(
                "--carry: no record or part above another has a column {label:?}"
            )))
        })
    }

    /// The DSECT of each table.
    pub fn names(&self) -> impl Iterator<Item = &Label> {
        self.tables.iter().map(|table| &table.name)
    }

    /// Whether it has monitor records.
    pub fn is_monitor(&self) -> bool {
        !self.by_key.is_empty()
    }

    /// The size of its records, if they all have one.
    pub fn record_size(&self) -> Option<usize> {
        let all = || self.by_key.values().chain(&self.others).map(|&index| &self.kinds[index]);
        let mut sizes = all().filter(|kind| kind.is_needed).map(|kind| self.start + kind.size);
        sizes.next().filter(|&first| sizes.all(|size| size == first))
    }
}

impl Table {
    pub(crate) fn all_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().chain(self.carried.iter().map(|carried| &carried.column))
    }

    /// The columns that come before those of the labels.
    pub(crate) fn first_names(&self) -> &'static [&'static str] {
        &["offset", "record"][..=usize::from(self.is_part)]
    }

    /// The columns that come after them.
    pub(crate) fn last_names(
        &self,
        names_file: bool,
    ) -> impl Iterator<Item = &'static str> + use<> {
        self.is_nested.then_some("parent").into_iter().chain(names_file.then_some("file"))
    }

    fn rename_clashes(&mut self, names_file: bool) {
        let taken: Vec<&str> =
            self.first_names().iter().copied().chain(self.last_names(names_file)).collect();
        let carried = self.carried.iter_mut().map(|carried| &mut carried.column);
        for column in
            self.columns.iter_mut().chain(carried).filter(|column| taken.contains(&&*column.name))
        {
            column.name = format!("{}.{}", self.name, column.name);
        }
    }
}

/// The nodes that are records. A set that says nothing of them must have only one.
fn records<'a>(
    pages: &'a [Page],
    outline: &mut Outline<'a>,
    chosen: &[Area<'a>],
) -> Result<Vec<usize>, NotFound> {
    let is_said = |node: &Node<'_>| {
        node.area.group.is_none() && (node.when.is_some() || node.area.block.monitor.is_some())
    };
    let mut tops: Vec<usize> =
        (0..outline.nodes.len()).filter(|&index| is_said(&outline.nodes[index])).collect();
    let is_part = |outline: &Outline<'a>, area: &Area<'a>| {
        outline.nodes.iter().any(|node| node.is_part && node.area == *area)
    };
    if tops.is_empty() {
        let others = |areas: &[Area<'a>]| {
            areas.iter().copied().filter(|area| !is_part(outline, area)).collect::<Vec<_>>()
        };
        let named = Some(others(chosen)).filter(|named| !named.is_empty());
        let [lone] = named.unwrap_or_else(|| others(&Area::all(pages).collect::<Vec<_>>()))[..]
        else {
            return Err(NotFound("nothing says which DSECT maps which records: add `[record.DSECT]` to the corrections, or name one with --record".to_owned()));
        };
        tops.push(outline.node(lone));
    }
    let is_record = |area: &Area<'a>| tops.iter().any(|&top| outline.nodes[top].area == *area);
    let hosts = outline.nodes.iter().filter(|node| !node.parts.is_empty()).map(|node| &node.area);
    match hosts.chain(chosen).find(|area| !is_record(area) && !is_part(outline, area)) {
        Some(area) => Err(NotFound(format!(
            "nothing says which records {0} maps: add `[record.{0}]` to its corrections",
            area.label()
        ))),
        None => Ok(tops),
    }
}

/// The fields that the `when` of at least half of the records tests, in the order of their offsets.
fn telling(pages: &[Page], outline: &Outline<'_>, tops: &[usize]) -> Vec<Telling> {
    let place = |word: &Word| (word.offset, word.length, word.mask);
    let words = |&top: &usize| {
        let steps = outline.nodes[top].when.iter().flatten();
        steps.filter_map(|step| if let Step::Load(word) = step { Some(word) } else { None })
    };
    let mut all: Vec<(usize, &Word)> =
        tops.iter().flat_map(|top| words(top).map(|word| (*top, word))).collect();
    all.sort_by_key(|&(top, word)| (place(word), top));
    all.dedup_by_key(|&mut (top, word)| (place(word), top));
    let common = all
        .chunk_by(|one, other| place(one.1) == place(other.1))
        .filter(|uses| 2 * uses.len() >= tops.len());
    let named = common.filter_map(|uses| {
        let (block, word) = (outline.nodes[uses[0].0].area.block, *uses[0].1);
        let is_tested = |label: &Label| block.other_labels().any(|other| other == label);
        let tested = block.when.iter().flatten().filter_map(|one| match one.field {
            dsect_ir::Formula::Field(id) => Some(&block[id]),
            _ => None,
        });
        let others = Area::all(pages).flat_map(|area| &area.block.fields);
        let others = others.filter(|field| field.label.as_ref().is_some_and(is_tested));
        let is_it = |field: &&dsect_ir::Field| {
            field.offset.index() == word.offset
                && field.label.is_some()
                && field.shape != Shape::Marker
        };
        let field = tested.chain(others).chain(&block.fields).find(is_it)?;
        let whole = Word { mask: word.mask | u64::MAX >> (64 - 8 * word.length), ..word };
        let code_page = (field.reading == Reading::Text).then_some(field.code_page);
        Some(Telling { label: field.label.clone()?, word: whole, code_page })
    });
    let mut named: Vec<Telling> = named.collect();
    named.dedup_by_key(|one| one.word.offset);
    named.truncate(MAX_TELLING);
    named
}
