//! The Python target: a package with a module for each page.

mod class;
mod codec;
mod names;
mod records;
mod text;

use std::fmt::Write;

use dsect_ir::outline::Area;
use dsect_ir::{CodePage, Diagnostic, Page, Row};

use self::codec::Codecs;
use crate::backend::{Artifact, Backend, MARKER};
use crate::package::Package;
use crate::{prose, scope, spelling};

const SUPPORT: &str = include_str!("../../runtime/python/support.py");

pub(crate) struct Python;

impl Backend for Python {
    fn artifacts<'a>(&self, pages: &'a [Page], package: &'a Package) -> Vec<Artifact<'a>> {
        let folder = format!("python/{}", names::package(&package.name));
        let of_set = |path: String, text: Box<dyn Fn() -> String + Send + Sync + 'a>| {
            Artifact::of_set(&path, move || format!("# {MARKER}. Do not edit.\n{}", text()))
        };
        let summary = "\"\"\"Accessors for control blocks: a module for each input, and a class for each DSECT.\"\"\"\n";
        let mut files = vec![
            of_set("python/pyproject.toml".to_owned(), Box::new(|| project(package))),
            of_set(format!("{folder}/__init__.py"), Box::new(|| summary.to_owned())),
            of_set(format!("{folder}/py.typed"), Box::new(String::new)),
            of_set(format!("{folder}/_support.py"), Box::new(support)),
        ];
        // A page that has the name of one of these keeps it.
        let is_free = |name: &str| pages.iter().all(|page| names::module(page) != name);
        if is_free("monitor") && Area::all(pages).any(|area| area.block.monitor.is_some()) {
            files
                .push(of_set(format!("{folder}/monitor.py"), Box::new(|| records::monitor(pages))));
        }
        if is_free("parts") && Area::all(pages).any(|area| !area.block.parts.is_empty()) {
            files.push(of_set(format!("{folder}/parts.py"), Box::new(|| records::parts(pages))));
        }
        let of_page =
            |page| Artifact::of_page(format!("{folder}/{}.py", names::module(page)), page, module);
        files.into_iter().chain(pages.iter().map(of_page)).collect()
    }

    fn check_page(&self, page: &Page) -> Vec<Diagnostic> {
        names::collisions(page)
    }

    fn check_set(&self, pages: &[Page]) -> Vec<Diagnostic> {
        scope::between(pages, names::module)
    }
}

fn project(Package { name, version, metadata, .. }: &Package) -> String {
    let description = metadata.description.as_deref().unwrap_or("Accessors for control blocks");
    // Python spells the other parts of a version in its own way, and takes anything after a plus sign.
    let words = version
        .pre
        .split(['.', '-'])
        .chain(version.build.split(['.', '-']))
        .filter(|word| !word.is_empty());
    let local = words.collect::<Vec<_>>().join(".");
    let (plus, folder) = (if local.is_empty() { "" } else { "+" }, names::package(name));
    format!(
        "
[build-system]
requires = [\"flit_core>=3.2\"]
build-backend = \"flit_core.buildapi\"

[project]
name = \"{name}\"
version = \"{}.{}.{}{plus}{local}\"
description = {}
requires-python = \">=3.9\"

[tool.flit.module]
name = \"{folder}\"

[tool.ruff]
target-version = \"py39\"
# The names are the input's labels, even I and O.
lint.ignore = [\"E741\", \"E742\", \"E743\"]
",
        version.major,
        version.minor,
        version.patch,
        text::literal(&description.replace('\n', " "))
    )
}

/// The helpers, and the character of each byte in each code page.
fn support() -> String {
    let mut file = SUPPORT.to_owned();
    for page in CodePage::EBCDIC.into_iter().chain([CodePage::Ascii]) {
        let _ = write!(file, "\n\n{} = (\n", codec::code_page(page));
        page.table().chunks(16).for_each(|line| {
            _ = writeln!(file, "    {}", text::literal(&line.iter().collect::<String>()))
        });
        file += ")";
    }
    file + "\n"
}

fn module(page: &Page) -> String {
    let (mut codecs, mut body) = (Codecs::default(), String::new());
    for block in &page.blocks {
        let symbols = block.rows().filter_map(|row| Some((row, row.label()?)));
        for (index, (row, label)) in symbols.enumerate() {
            if index == 0 {
                body.push('\n');
            }
            let name = names::constant(label, row.about());
            match row {
                Row::Field(_, field) => _ = writeln!(body, "{name} = 0x{:02X}", field.offset.0),
                Row::Equate(equate) => {
                    let value = spelling::negative(page, equate)
                        .map_or(format!("0x{:02X}", equate.value.0), |number| number.to_string());
                    let _ = writeln!(body, "{name} = {value}");
                    let story = text::story(page, label, &equate.about, &block.meaning_of(equate));
                    text::docstring(&mut body, 0, story.chain(prose::disagreement(equate)));
                }
            }
        }
    }
    let mut classes = String::new();
    page.dsects().for_each(|block| class::all(page, block, &mut codecs, &mut classes));
    let mut file = format!("# {}\n", prose::provenance(page));
    let source = format!(
        "From {}. Each symbol is a constant: a field's offset, or an equate's value.",
        prose::input(page)
    );
    let notice = page.interface.map(|interface| interface.to_string());
    text::docstring(
        &mut file,
        0,
        [page.title().to_owned(), source].into_iter().chain(notice).chain(prose::notices(page)),
    );
    if !classes.is_empty() {
        file += "\nfrom __future__ import annotations\n\n";
        let imports = codecs.imports();
        file.extend(imports.iter().map(|import| format!("{import}\n")));
        file += if imports.is_empty() {
            "from . import _support as _s\n"
        } else {
            "\nfrom . import _support as _s\n"
        };
    }
    [file, body, codecs.definitions(), classes].concat()
}
