//! From laid-out lines to the rows of the IR.

mod block;
mod equate;
mod field;

use dsect_ir::{About, Block, Code, CodePage, Diagnostic, FileId, Label, Origin, Page, Span, text};

use self::block::Open;
use self::equate::EquateSketch;
use self::field::FieldSketch;
use crate::call::Request;
use crate::directive::{Directive, Line, SectionKind};
use crate::expression::{Placement, Section, Symbol};
use crate::layout::Layout;
use crate::trail::{Fault, Trail};

/// The rows of a member.
#[derive(Debug)]
pub struct Rows {
    page: Page,
    /// Those of each block.
    fields: Vec<Vec<FieldSketch>>,
    equates: Vec<Vec<EquateSketch>>,
    is_wrapped: bool,
}

/// What the page, and a DSECT with no name, are called.
pub(crate) struct Naming<'n> {
    pub(crate) member: &'n Label,
    /// The macro that dsect called, if that is what was read.
    pub(crate) lone_macro: Option<&'n Label>,
    pub(crate) is_in_library: bool,
    pub(crate) call: Vec<String>,
}

struct Lowering<'l, 'a> {
    layout: &'l Layout<'a>,
    /// For each section, its name if it is a DSECT of the page.
    dsects: Vec<Option<Label>>,
    code_page: CodePage,
}

impl Rows {
    /// The rows as a page.
    pub fn into_page(mut self) -> Page {
        for (block, fields) in self.page.blocks.iter_mut().zip(self.fields) {
            block.fields = fields.into_iter().map(FieldSketch::into_field).collect();
        }
        for (block, equates) in self.page.blocks.iter_mut().zip(self.equates) {
            block.equates = equates.into_iter().map(EquateSketch::into_equate).collect();
        }
        self.page
    }

    pub(crate) fn has_dsect(&self) -> bool {
        self.page.dsects().next().is_some()
    }

    /// Whether it has a DSECT beside the one that was put around it.
    pub(crate) fn has_own_dsect(&self) -> bool {
        self.page.dsects().count() > usize::from(self.is_wrapped)
    }

    pub(crate) fn is_wrapped(&self) -> bool {
        self.is_wrapped
    }

    /// Each label with its bytes or its value: all, or those that `file` defines.
    pub(crate) fn facts(
        &self,
        file: Option<FileId>,
    ) -> impl Iterator<Item = (Option<&Label>, u32, u32)> {
        let fields = self.fields.iter().flatten().map(|one| {
            (one.span, (one.label.as_ref(), one.storage().start.0, one.storage().end.0))
        });
        let equates = self.equates.iter().flatten();
        let rows = fields.chain(equates.map(|one| (one.span, (Some(&one.label), one.value.0, 0))));
        rows.filter(move |(span, _)| file.is_none_or(|file| span.file == file))
            .map(|(_, facts)| facts)
    }
}

/// The member's labels of storage that is in no section.
fn strays<'l, 'a>(layout: &'l Layout<'a>) -> impl Iterator<Item = &'l Line<'a>> {
    let is_stray = |&index: &usize| {
        let is_own_place = |symbol: Symbol| symbol.placement == Placement::In(Section(0));
        let line = &layout.lines[index];
        layout.is_stray(index)
            && !line.is_borrowed
            && matches!(
                line.directive,
                Directive::Storage(_)
                    | Directive::Equate(_)
                    | Directive::Fixed { attribute: 'W', .. }
            )
            && layout.symbols.entries[index].is_some_and(|one| {
                !matches!(line.directive, Directive::Equate(_))
                    || one.symbol.is_some_and(is_own_place)
            })
    };
    (0..layout.lines.len()).filter(is_stray).map(|index| &layout.lines[index])
}

/// Whether the member has fields in no section. A label that `&SYSNDX` numbers is a macro's own affair.
pub(crate) fn has_stray_fields(layout: &Layout<'_>) -> bool {
    let is_numbered = |line: &Line<'_>| {
        let digits = |name: &Label| name.as_str().bytes().filter(u8::is_ascii_digit).count();
        line.is_generated
            && line
                .name
                .as_ref()
                .is_some_and(|name| name.as_str().contains("00") && digits(name) >= 4)
    };
    let has_storage =
        |index: usize| layout.is_stray(index) && !layout.placed[index].pieces().is_empty();
    strays(layout).any(|line| !is_numbered(line)) && (0..layout.lines.len()).any(has_storage)
}

/// `base`, or a longer name if a symbol or one of `taken` has that.
pub(crate) fn free_name(layout: &Layout<'_>, base: &Label, taken: &[Option<Label>]) -> Label {
    let stem = &base.as_str()[..base.as_str().len().min(Label::MAX_LENGTH - 16)];
    let longer = (1..).map(|number| {
        if number == 1 { format!("{stem}_DSECT") } else { format!("{stem}_DSECT{number}") }
    });
    let mut names =
        std::iter::once(base.clone()).chain(longer.filter_map(|name| Label::new(&name)));
    let is_free = |name: &Label| {
        layout.symbols.get(name).is_none() && !taken.iter().flatten().any(|other| other == name)
    };
    names.find(is_free).unwrap_or_else(|| base.clone())
}

pub(crate) fn rows(
    layout: Layout<'_>,
    naming: Naming<'_>,
    request: Request<'_>,
    trail: &mut Trail,
) -> Option<Rows> {
    let Naming { member, lone_macro, is_in_library, call } = naming;
    let (start, name) =
        (request.member.start(), lone_macro.filter(|_| !is_in_library).unwrap_or(member));
    let lowering = Lowering::new(&layout, name, request.code_page);
    let (dsects, constants) = lowering.blocks(trail);
    let (mut blocks, mut equates): (Vec<_>, Vec<_>) = dsects.into_iter().unzip();
    let stray: Vec<&Line<'_>> = strays(&layout).collect();
    let field = stray.iter().copied().find(|line| !matches!(line.directive, Directive::Equate(_)));
    if blocks.is_empty() && (field.is_some() || constants.is_empty()) {
        trail.diagnostics.push(nothing_mapped(start, field, member, lone_macro));
        return None;
    }
    if let Some((first, label)) =
        stray.first().and_then(|first| Some((first, first.name.as_ref()?)))
    {
        let cause = format!(
            "storage that is in no DSECT is left out: {}, from {label} on",
            text::count(stray.len(), "symbol")
        );
        trail.report(first.at, Fault::new(Code::LeftOut, cause));
    }
    if blocks.is_empty() {
        let about = About::new(String::new(), Origin(start));
        blocks.push(Block { only_constants: true, ..Block::listed(name.clone(), about) });
        equates.push(Vec::new());
    }
    equates[0].splice(0..0, constants);
    // What it only brings in, other source may bring in too.
    let own =
        blocks.iter().find(|block| block.about.origin.0.file == start.file).unwrap_or(&blocks[0]);
    let (name, origin) = if is_in_library {
        (member.clone(), Origin(start))
    } else {
        (own.label.clone(), own.about.origin)
    };
    let page = Page { source: true, has_scales: true, call, blocks, origin, ..Page::named(name) };
    let (dsects, is_wrapped) = (lowering.dsects, layout.is_wrapped());
    let fields = field::sketches(layout, |section| dsects[section.0 as usize].is_some());
    let fields = fields
        .into_iter()
        .zip(&dsects)
        .filter_map(|(fields, dsect)| dsect.as_ref().and(Some(fields)));
    Some(Rows { page, fields: fields.collect(), equates, is_wrapped })
}

impl<'l, 'a> Lowering<'l, 'a> {
    /// A DSECT of a member that was called first is kept only if this one adds to it or points into it.
    fn new(layout: &'l Layout<'a>, name: &Label, code_page: CodePage) -> Self {
        let mut is_used = vec![false; layout.sections.len()];
        for index in (0..layout.lines.len()).filter(|&index| !layout.lines[index].is_borrowed) {
            is_used[layout.placed[index].section.0 as usize] = true;
            if let Some(Placement::In(section)) =
                layout.symbols.entries[index].and_then(|one| Some(one.symbol?.placement))
            {
                is_used.get_mut(section.0 as usize).into_iter().for_each(|is_used| *is_used = true);
            }
        }
        let mut dsects = Vec::with_capacity(is_used.len());
        for (section, is_used) in layout.sections.iter().zip(is_used) {
            let label =
                || section.label.clone().unwrap_or_else(|| free_name(layout, name, &dsects));
            dsects.push((is_used && section.kind == SectionKind::Dummy).then(label));
        }
        Self { layout, dsects, code_page }
    }

    fn dsect(&self, section: Section) -> Option<&Label> {
        self.dsects.get(section.0 as usize)?.as_ref()
    }

    /// The DSECTs, and the equates that are in none.
    fn blocks(&self, trail: &mut Trail) -> (Vec<(Block, Vec<EquateSketch>)>, Vec<EquateSketch>) {
        let layout = self.layout;
        let mut open: Vec<Option<Open<'l, 'a>>> = self.dsects.iter().map(|_| None).collect();
        let mut constants = Vec::new();
        for (index, (line, placed)) in layout.lines.iter().zip(layout.placed.iter()).enumerate() {
            match (&mut open[placed.section.0 as usize], self.dsect(placed.section)) {
                (slot @ None, Some(label)) => *slot = Some(Open::new(label.clone(), line)),
                (None, None)
                    if matches!(line.directive, Directive::Equate(_)) && !line.is_borrowed =>
                {
                    constants.extend(self.equate(index, None, trail));
                }
                (None, None) => {}
                (Some(open), _) if !placed.pieces().is_empty() => open.count_fields(line, placed),
                (Some(open), _) => {
                    open.other(line, self.equate(index, open.last_field(), trail), layout)
                }
            }
        }
        (open.into_iter().flatten().map(Open::finish).collect(), constants)
    }
}

fn nothing_mapped(
    start: Span,
    stray: Option<&Line<'_>>,
    file: &Label,
    lone_macro: Option<&Label>,
) -> Diagnostic {
    let (message, call) = match &lone_macro {
        Some(name) => (
            format!("with its defaults, the macro {name} maps no DSECT"),
            format!("         {name}"),
        ),
        None => ("this source has no DSECT".to_owned(), format!("         COPY  {file}")),
    };
    let mut diagnostic = Diagnostic::new(Code::NothingMapped, message).at(start, "it starts here");
    if let Some(line) = stray {
        diagnostic = diagnostic.at(line.at.span, "this field is in no DSECT");
    }
    let driver = match (stray, lone_macro) {
        (Some(_), None) => format!("MAP      DSECT\n{call}"),
        (Some(_), Some(_)) => format!(
            "MAP      DSECT\n{call}\nor, if an operand asks the macro for its DSECT:\n{call} DSECT=YES\n         END"
        ),
        (None, _) => format!("{call} OPERANDS\n         END"),
    };
    diagnostic.help(format!(
        "give --library to let dsect find the call; or write a driver like this, and give that as INPUT, with -I for this folder:\n{driver}"
    ))
}
