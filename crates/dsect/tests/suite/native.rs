//! The target `c-native`, and headers that cannot be included together.

use crate::kit::{self, Run, Sandbox};

const SOURCE: &str = "\
JOB DSECT\nJOBID DS CL4\nJOBFLAG DS X\nJOBHELD EQU X'80'\nJOBBIAS DS FL3\nJOBWORD DS 0A\nJOBKEY DS X\nJOBADDR DS AL3
 DS X\nJOBNUMS DS 2HL2\nJOBWIDE DS FDL8\nJOBSUM DS PL3\nINT DS X       */ ends no comment\nJOBEND DS 0C\n";

const PROGRAM: &str = r#"#include <assert.h>
#include <string.h>
#include "job.h"
#include "job.h"
int main(void) {
    static const unsigned char bytes[] = {0xD1, 0xD6, 0xC2, 0x40, 0x81, 0xFF, 0xFF, 0xFE, 0x80, 0x01, 0x23, 0x40, 0xEE,
        0x00, 0x01, 0xFF, 0xFD, 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x12, 0x34, 0x5C, 0x07};
    struct job job;
    memcpy(&job, bytes, sizeof bytes);
    assert(sizeof job == sizeof bytes && JOBEND == sizeof bytes && job.jobid[0] == 0xD1 && (job.jobflag & JOBHELD));
    assert(job.jobbias == -2 && job.jobword == 0x80012340u && job.jobkey == 0x80 && job.jobaddr == 0x12340);
    assert(job.jobnums[1] == -3 && job.jobwide == 0x0102030405060708 && job.jobsum[2] == 0x5C && job.int_ == 7);
    job.jobaddr = 0xABCDEF;
    assert(memcmp(&job, bytes, 9) == 0 && job.jobword == 0x80ABCDEFu);
    struct later { char first; int second; } later = {0, 1};
    return sizeof later != 8 || *(char *)&later.second != (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
}
"#;

fn compile(sandbox: &Sandbox, compiler: &str, options: &str) -> Run {
    let options = format!("-Wall -Wextra -pedantic -Werror -iquote out/c-native {options}");
    Run::of(&mut sandbox.command(compiler, &options))
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with("job.asm", SOURCE);
    sandbox.write("main.c", PROGRAM);
    sandbox.dsect("gen job.asm --out out --target c-native").exits(0);
    sandbox
}

#[test]
#[cfg(target_endian = "little")]
fn members_are_right_under_gcc_and_refused_elsewhere() {
    let sandbox = sandbox();
    for level in ["-O0", "-O2"] {
        compile(&sandbox, "gcc", &format!("-std=c11 {level} main.c")).exits(0);
        Run::of(&mut sandbox.command("./a.out", "")).exits(0);
    }
    compile(&sandbox, "g++", "-x c++ main.c").exits(1).says("these members are big-endian");
}

#[test]
#[ignore = "needs ../shared, gcc-s390x-linux-gnu and qemu-user"]
fn shared_pages_compile_and_members_are_right_on_s390x() {
    let sandbox = sandbox();
    compile(&sandbox, "s390x-linux-gnu-gcc", "-std=c11 -static main.c").exits(0);
    Run::of(&mut sandbox.command("qemu-s390x", "./a.out")).exits(0);
    for path in kit::corpus(crate::corpus::WITH_TABLES) {
        let sandbox = Sandbox::with("page.txt", kit::read(path));
        sandbox.dsect("gen page.txt --out out --target c-native").exits(0);
        let header = sandbox.tree("out/c-native").into_keys().next().unwrap();
        compile(&sandbox, "gcc", &format!("-std=c11 -fsyntax-only -x c out/c-native/{header}"))
            .exits(0);
    }
}

#[test]
fn gen_warns_of_just_the_headers_that_a_compiler_refuses_together() {
    for (other, clashes) in [
        ("B DSECT\nF DS X\nSAME EQU 7\n", [false, false]),
        ("B DSECT\nG DS X\nSAME EQU 8\n", [true, true]),
        ("B DSECT\n DS X\nF DS X\n", [true, false]),
        ("B DSECT\n DS X\nA DSECT\nF DS H\n", [true, true]),
    ] {
        let sandbox = Sandbox::with("in/a.asm", "A DSECT\nF DS X\nSAME EQU 7\n");
        sandbox.write("in/b.asm", other);
        sandbox.write("main.c", "#include \"a.h\"\n#include \"b.h\"\n");
        sandbox.dsect("check in --deny-warnings").exits(0);
        for (target, clashes) in ["c", "c-native"].into_iter().zip(clashes) {
            let run = sandbox.dsect(&format!("gen in --out {target} --target {target}")).exits(0);
            let compiled = compile(
                &sandbox,
                "gcc",
                &format!("-iquote {target}/{target} -fsyntax-only main.c"),
            );
            assert_eq!(
                [run.err.contains("W0305"), compiled.status != 0],
                [clashes; 2],
                "{target}: {other}"
            );
        }
        sandbox.write("in/set.toml", "version = 1\naccept.W0305 = \"They are used apart.\"\n");
        assert_eq!(sandbox.dsect("gen in --out out").exits(0).err, "");
    }
}

#[test]
fn constants_suit_the_types_of_their_members() {
    let source = "R DSECT\nRC DS H  Return code\nROK EQU 0\nRWARN EQU 4\nRERR EQU 8\nRBAD EQU X'FFFF'\nRBAL DS F\n\
                  RWIDE DS XL8  Flags\nRLOW EQU X'00000001'\nRHIGH EQU X'80000000'\nRMAX EQU 100\n";
    let sandbox = Sandbox::with("r.asm", source);
    let flag = |label| format!("[symbol.{label}]\nkind = \"flag\"\nreason = \"r\"\n");
    sandbox.write("r.toml", format!("version = 1\n{}{}", flag("RLOW"), flag("RHIGH")));
    sandbox.write(
        "main.c",
        "#include <string.h>\n#include \"r.h\"\nint main(void) {\n    struct r r;\n    memset(&r, 0xFF, sizeof r);
    r.rwide &= ~RLOW;\n    r.rwide &= ~RHIGH;
    return !(r.rc == RBAD && r.rbal < RMAX && r.rwide == 0xFFFFFFFF7FFFFFFE);\n}\n",
    );
    sandbox.dsect("gen r.asm --out out --target c-native").exits(0);
    compile(&sandbox, "gcc", "-std=c11 main.c").exits(0);
    Run::of(&mut sandbox.command("./a.out", "")).exits(0);
}
