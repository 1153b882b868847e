//! The HTML target: an index with search, and a page for each of IBM's. Askama escapes all text.

mod map;
mod offer;
mod table;

use std::borrow::Cow;

use askama::Template;
use dsect_ir::Links;
use dsect_ir::{About, Block, Page, Row};
use serde::Serialize;

use self::map::Layer;
use self::table::TableLine;
use crate::backend::{Artifact, Backend, MARKER};
use crate::package::Package;
use crate::{prose, rust, spelling};

#[derive(Template)]
#[template(path = "index.html")]
struct Index<'a> {
    name: &'a str,
    /// Monitor records are in the order of their numbers.
    pages: Vec<&'a Page>,
    credit: &'static str,
    symbols: Vec<Symbols<'a>>,
}

/// What the search knows of a DSECT: its page, its label, and its symbols, of which it is the first.
#[derive(Serialize)]
struct Symbols<'a>(&'a str, &'a str, Vec<Symbol<'a>>);

/// A label, its comment, its offset and its length.
#[derive(Serialize)]
struct Symbol<'a>(&'a str, Cow<'a, str>, Option<u32>, u32);

#[derive(Template)]
#[template(path = "page.html")]
struct PageView<'a> {
    page: &'a Page,
    credit: &'static str,
    module: String,
    notices: Vec<String>,
    blocks: Vec<BlockView<'a>>,
}

struct BlockView<'a> {
    block: &'a Block,
    rust: String,
    notices: Vec<table::Notice>,
    layers: Vec<Layer>,
    entries: Vec<TableLine<'a>>,
}

pub(crate) struct Html;

impl Backend for Html {
    fn artifacts<'a>(&self, pages: &'a [Page], package: &'a Package) -> Vec<Artifact<'a>> {
        let asset = |path, text: &'static str| {
            Artifact::of_set(path, move || format!("/* {MARKER}. Do not edit. */\n{text}"))
        };
        let mut files = vec![
            Artifact::of_set("html/index.html", move || index(pages, package)),
            asset("html/style.css", include_str!("../../runtime/style.css")),
            asset("html/search.js", include_str!("../../runtime/search.js")),
        ];
        let links = Links::of(pages);
        files.extend(pages.iter().map(|page| {
            let links = links.clone();
            Artifact::of_page(format!("html/pages/{}.html", file(page)), page, move |page| {
                one_page(page, &links)
            })
        }));
        files
    }
}

fn index(pages: &[Page], package: &Package) -> String {
    let mut symbols = Vec::new();
    for (page, block) in pages
        .iter()
        .flat_map(|page| page.blocks.iter().map(move |block| (page.name.as_str(), block)))
    {
        let dsect = block.label.as_str();
        let mut own = vec![Symbol(dsect, title(block), None, 0)];
        own.extend(block.rows().filter_map(|row| {
            let field = match row {
                Row::Field(_, field) => Some(field),
                Row::Equate(equate) => equate.role.field().map(|id| &block[id]),
            };
            let (offset, length) =
                field.map_or((None, 0), |field| (Some(field.offset.0), field.extent().length().0));
            Some(Symbol(row.label()?.as_str(), searchable(row.about()), offset, length))
        }));
        symbols.push(Symbols(page, dsect, own));
    }
    let credit = credit(pages);
    let mut pages: Vec<&Page> = pages.iter().collect();
    pages
        .sort_by_key(|page| page.blocks.iter().find_map(|block| Some(block.monitor.as_ref()?.key)));
    render(&Index { name: &package.name.to_string(), pages, credit, symbols })
}

fn one_page(page: &Page, links: &Links<'_>) -> String {
    let blocks = page.blocks.iter().map(|block| {
        let rust = rust::names::type_of(&block.label, &block.about);
        let notices = table::notices(page, Some(&block.label), &block.about);
        BlockView {
            block,
            rust,
            notices,
            layers: map::layers(block),
            entries: table::entries(page, block, links),
        }
    });
    let notices = prose::warnings(page, None).collect();
    render(&PageView {
        page,
        credit: credit(std::slice::from_ref(page)),
        module: rust::names::module(page),
        notices,
        blocks: blocks.collect(),
    })
}

/// Whose the layouts are. Source is the user's to credit.
fn credit(pages: &[Page]) -> &'static str {
    match (pages.iter().any(|page| !page.source), pages.iter().any(|page| page.source)) {
        (true, false) => "The layouts and their comments are IBM's. ",
        (true, true) => "The layouts and comments from z/VM pages are IBM's. ",
        (false, _) => "",
    }
}

/// A monitor record's own comment is the same on every page.
fn title(block: &Block) -> Cow<'_, str> {
    block
        .monitor
        .as_ref()
        .map_or_else(|| searchable(&block.about), |monitor| monitor.to_string().into())
}

/// The comment, and the names that corrections give.
fn searchable(about: &About) -> Cow<'_, str> {
    about
        .name
        .iter()
        .chain(&about.rename)
        .fold(Cow::from(&about.comment), |text, name| format!("{text} ({name})").into())
}

fn file(page: &Page) -> String {
    spelling::file(page.name.to_lower())
}

fn render(template: &impl Template) -> String {
    template.render().expect("writing to a string cannot fail") + "\n"
}
