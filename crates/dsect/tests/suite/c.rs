//! The C headers, compiled as C11 and as C++ with every warning an error, and then run.

use std::fmt::Write;

use crate::kit::{self, Run, Sandbox, xref};
use crate::samples::shared_samples;

const STRICT: &str = "-Wall -Wextra -pedantic -Werror -O1 -iquote out/c";
const NATIVE: [&str; 2] = ["gcc -std=c11", "g++ -std=c++11 -x c++"];

fn compile(sandbox: &Sandbox, compiler: &str, arguments: &str) {
    let (program, options) = compiler.split_once(' ').unwrap();
    Run::of(&mut sandbox.command(program, &format!("{options} {STRICT} {arguments}"))).exits(0);
}

fn generate(sets: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    let mut command = sandbox.dsect_command("gen --out out --target c");
    Run::of(command.args(sets.iter().map(|set| kit::repository().join(set)))).exits(0);
    sandbox
}

#[test]
fn accessors_on_literal_bytes_with_every_header_in_one_program() {
    let sandbox = generate(&["fixtures/listings", "dsects/nvme"]);
    sandbox.write("main.c", include_str!("accessors.c"));
    for compiler in NATIVE {
        compile(
            &sandbox,
            compiler,
            "-fsanitize=undefined -fno-sanitize-recover=all main.c -o main",
        );
        Run::of(&mut sandbox.command("./main", "")).exits(0).says("all as expected");
    }
}

#[test]
fn constants_equal_the_cross_reference() {
    let sandbox = generate(&["dsects/nvme"]);
    let mut program = String::new();
    for page in kit::NVME_PAGES {
        writeln!(program, "#include \"{page}.h\"").unwrap();
        xref::of_page(&kit::nvme(page)).iter().for_each(|(label, value)| {
            writeln!(program, "DSECT_ASSERT({label} == {value});").unwrap()
        });
    }
    sandbox.write("main.c", program);
    compile(&sandbox, NATIVE[0], "-fsyntax-only main.c");
}

#[test]
#[ignore = "needs ../shared"]
fn shared_corpus_headers_compile() {
    let sandbox = Sandbox::new();
    let mut units = String::new();
    for (index, path) in kit::corpus(crate::corpus::WITH_TABLES).iter().enumerate() {
        sandbox.write("page.txt", kit::read(path));
        sandbox.dsect(&format!("gen page.txt --out {index} --target c")).exits(0);
        let header = sandbox.tree(&format!("{index}/c")).into_keys().next().unwrap();
        sandbox.write(&format!("{index}.c"), format!("#include \"{index}/c/{header}\"\n"));
        write!(units, " {index}.c").unwrap();
    }
    NATIVE
        .iter()
        .for_each(|compiler| compile(&sandbox, compiler, &format!("-fsyntax-only {units}")));
}

/// A program that reads one sample, and fails at the first value that is not libnvme's.
fn sample_program(page: &str, expected: &crate::samples::Values) -> String {
    let mut program = format!(
        "#include <assert.h>\n#include <stdio.h>\n#include <string.h>\n#include \"{page}.h\"\n\
         int main(void) {{\nstruct {page} block;\nassert(fread(&block, sizeof block, 1, stdin) == 1);\n"
    );
    for (label, value) in expected {
        let (name, getter) =
            (label.to_lowercase(), format!("{page}_get_{}(&block)", label.to_lowercase()));
        let condition = match value.parse::<u128>() {
            Ok(wide) if label == "IDNVMCAP" => format!(
                "{getter}.high == {}u && {getter}.low == {}u",
                wide >> 64,
                wide & u128::from(u64::MAX)
            ),
            Ok(number) => format!("{getter} == {number}u"),
            Err(_) => {
                let digits = value.trim_matches('"');
                let bytes: String = (0..digits.len())
                    .step_by(2)
                    .map(|at| format!("\\x{}", &digits[at..at + 2]))
                    .collect();
                format!(
                    "sizeof block.{name} == {0} && !memcmp(block.{name}, \"{bytes}\", {0})",
                    digits.len() / 2
                )
            }
        };
        writeln!(program, "assert({condition});").unwrap();
    }
    program + "puts(*(const char *)&(int){1} ? \"little\" : \"big\");\n}\n"
}

#[test]
#[ignore = "needs ../shared, gcc-s390x-linux-gnu and qemu-user"]
fn shared_samples_read_the_same_here_and_on_s390x() {
    let sandbox = generate(&["dsects/nvme", "fixtures/listings"]);
    let cross = "s390x-linux-gnu-gcc -std=c11 -static";
    for (page, bytes, expected) in shared_samples() {
        sandbox.write("main.c", sample_program(&page, &expected));
        sandbox.write("sample", bytes);
        let sample = || std::fs::File::open(sandbox.path("sample")).unwrap();
        compile(&sandbox, NATIVE[0], "main.c -o main");
        Run::of(sandbox.command("./main", "").stdin(sample())).exits(0);
        compile(&sandbox, cross, "main.c -o main");
        Run::of(sandbox.command("qemu-s390x", "./main").stdin(sample())).exits(0).says("big");
    }
    sandbox.write("main.c", include_str!("accessors.c"));
    compile(&sandbox, cross, "main.c -o main");
    Run::of(&mut sandbox.command("qemu-s390x", "./main")).exits(0).says("all as expected");
}
