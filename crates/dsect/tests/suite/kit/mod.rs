//! What the tests share. Nothing here uses the code under test to work out an expected value.

pub mod assembler;
pub mod drawing;
pub mod dumps;
pub mod layout;
pub mod xref;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const NVME_PAGES: [&str; 3] = ["idnds", "ldsds", "lrtds"];

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

pub fn read(path: impl AsRef<Path>) -> String {
    let path = repository().join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

pub fn nvme(page: &str) -> String {
    read(format!("dsects/nvme/{page}.txt"))
}

pub fn fixture(page: &str) -> String {
    read(format!("fixtures/listings/{page}.txt"))
}

/// The listings of some folders of `../shared/corpus`, which must be there.
pub fn corpus(folders: &[&str]) -> Vec<PathBuf> {
    let in_folder = |folder: &&str| {
        fs::read_dir(shared(&format!("corpus/{folder}"))).expect("../shared is needed")
    };
    let mut files: Vec<PathBuf> =
        folders.iter().flat_map(in_folder).map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "txt"));
    files.sort();
    assert!(!files.is_empty());
    files
}

pub fn shared(path: &str) -> PathBuf {
    repository().join("../shared").join(path)
}

pub fn source(bytes: impl AsRef<[u8]>) -> dsect_listing::Source {
    dsect_listing::Source::new(dsect_ir::FileId(0), bytes.as_ref())
}

/// A page's IR, or its first error. This skips the command, for tests that read thousands.
pub fn parse(bytes: impl AsRef<[u8]>) -> Result<dsect_ir::Page, dsect_ir::Diagnostic> {
    let mut outcome = dsect_listing::read(&source(bytes), &[]);
    outcome.value.iter_mut().for_each(dsect_meaning::work_out_meaning);
    let layout_faults = outcome.value.iter().flat_map(dsect_ir::validate);
    let error =
        outcome.diagnostics.into_iter().chain(layout_faults).find(dsect_ir::Diagnostic::is_error);
    error.map_or_else(|| Ok(outcome.value.unwrap()), Err)
}

/// `text` with the one occurrence of `from` replaced.
#[track_caller]
pub fn edit(text: &str, from: &str, to: &str) -> String {
    assert_eq!(text.matches(from).count(), 1, "{from:?} should occur once");
    text.replace(from, to)
}

/// A page that has only a table, with these rows after the Structure row of TST.
pub fn table(rows: &str) -> String {
    format!(
        "Hex Dec Type/Val Lng Label (dup) Comments ---- ---- 0000 0 Structure TST Test {rows}\n"
    )
}

/// The row of a bit, as IBM prints it.
pub fn bit(label: &str, value: u8, comment: &str) -> String {
    let picture = format!("{:04b} {:04b}", value >> 4, value & 15).replace('0', ".");
    format!("{picture} {label} X'{value:02X}' {comment} ")
}

/// A temporary folder to run the command in.
pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, content);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        read(self.path(name))
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        for variable in ["GITHUB_ACTIONS", "CLICOLOR_FORCE", "NO_COLOR"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn dsect_command(&self, arguments: &str) -> Command {
        self.command(env!("CARGO_BIN_EXE_dsect"), arguments)
    }

    pub fn dsect(&self, arguments: &str) -> Run {
        Run::of(&mut self.dsect_command(arguments))
    }

    /// Runs Cargo in the sandbox, with this repository's versions of the dependencies.
    pub fn cargo(&self, arguments: &str) -> Run {
        self.write("Cargo.lock", read("Cargo.lock"));
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cargo");
        let mut command = self.command(env!("CARGO"), arguments);
        Run::of(
            command
                .env("CARGO_TARGET_DIR", target)
                .env("CARGO_NET_OFFLINE", "true")
                .env("RUSTDOCFLAGS", "-D warnings"),
        )
    }

    /// Runs the body of a `main` that depends on the crate in `out/rust`.
    #[track_caller]
    pub fn run_rust(&self, body: &str) -> Run {
        let name = self.read("out/rust/Cargo.toml").split('"').nth(1).unwrap().to_owned();
        // Sandboxes share a target folder, where two programs of one name would replace each other.
        let own =
            self.0.path().file_name().unwrap().to_string_lossy().replace('.', "p").to_lowercase();
        // So would two libraries of one name and version.
        let manifest = self.read("out/rust/Cargo.toml");
        let versioned = |line: &str| match line.strip_prefix("version = \"") {
            Some(rest) => {
                format!("version = \"{}+{own}\"\n", rest.split(['+', '"']).next().unwrap())
            }
            None => format!("{line}\n"),
        };
        self.write("out/rust/Cargo.toml", manifest.lines().map(versioned).collect::<String>());
        let has = |feature: &&str| manifest.contains(&format!("\n{feature} = ["));
        let features: Vec<&str> = ["serde", "chrono"].into_iter().filter(has).collect();
        let chrono = "chrono = { version = \"0.4\", default-features = false }\n";
        let chrono = if features.contains(&"chrono") { chrono } else { "" };
        self.write(
            "Cargo.toml",
            format!(
                "[package]\nname = \"{own}\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n\
             {name} = {{ path = \"out/rust\", features = {features:?} }}\nserde_json = \"1\"\n{chrono}"
            ),
        );
        self.write(
            "src/main.rs",
            format!("fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{body}\nOk(())\n}}"),
        );
        let run = self.cargo("run --quiet").exits(0);
        self.write("out/rust/Cargo.toml", manifest);
        run
    }

    /// Runs the body of a `main` on the headers in `out/c`, as C and as C++.
    #[track_caller]
    pub fn run_c(&self, includes: &str, body: &str) {
        self.write("main.c", format!("#include <assert.h>\n#include <string.h>\n{includes}\nint main(void) {{\n{body}\n}}\n"));
        for (compiler, language) in [("gcc", "-std=gnu11"), ("g++", "-std=c++11 -x c++")] {
            let options =
                format!("{language} -Wall -Wextra -pedantic -Werror -iquote out/c main.c");
            Run::of(&mut self.command(compiler, &options)).exits(0);
            Run::of(&mut self.command("./a.out", "")).exits(0);
        }
    }

    /// Every file under a folder, by its path there.
    pub fn tree(&self, folder: &str) -> BTreeMap<String, String> {
        let root = self.path(folder);
        let (mut files, mut folders) = (BTreeMap::new(), vec![root.clone()]);
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                if path.is_dir() {
                    folders.push(path);
                } else {
                    files.insert(
                        path.strip_prefix(&root).unwrap().display().to_string().replace('\\', "/"),
                        read(&path),
                    );
                }
            }
        }
        files
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.out.contains(text) || self.err.contains(text),
            "no {text:?} in\n{}\n{}",
            self.out,
            self.err
        );
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// The codes that `dsect check` gives a page, without the one for a missing view.
pub fn codes(page: &str) -> Vec<String> {
    let report = Sandbox::with("page.txt", page).dsect("check page.txt --format json").json();
    let codes = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| one["code"].as_str().unwrap().to_owned());
    codes.filter(|code| code != "W0101").collect()
}
