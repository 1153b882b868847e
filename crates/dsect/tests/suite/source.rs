//! The assembler language. Each expected value is worked out from the rules of the language.

use dsect_ir::CodePage;

use crate::hlasm::members_match_the_rows;
use crate::kit::Sandbox;

/// Each symbol as `LABEL=offset/length`, or `LABEL=value`. `|` parts the lines of `source`.
#[track_caller]
fn symbols(source: &str) -> String {
    symbols_in(&Sandbox::with("t.asm", source.replace('|', "\n") + "\n"))
}

#[track_caller]
fn symbols_in(sandbox: &Sandbox) -> String {
    members_match_the_rows(sandbox, "t.asm");
    let out = sandbox.dsect("list t.asm").exits(0).out;
    let symbol = |row: &str| match row.split('\t').collect::<Vec<_>>()[..] {
        [_, "field", label, offset, _, length, ..] if label != "*" => {
            Some(format!("{label}={offset}/{length}"))
        }
        [_, "equate", label, .., value] => {
            Some(format!("{label}={}", u32::from_str_radix(value, 16).unwrap() as i32))
        }
        _ => None,
    };
    out.lines().filter_map(symbol).collect::<Vec<_>>().join(" ")
}

#[test]
fn types_align_and_take_their_lengths() {
    for (operand, expected) in [
        ("C", "1/1 Z=2"),
        ("H", "2/2 Z=4"),
        ("F", "4/4 Z=8"),
        ("FD", "8/8 Z=16"),
        ("D", "8/8 Z=16"),
        ("AD(0)", "8/8 Z=16"),
        ("Y(0)", "2/2 Z=4"),
        ("S(0)", "2/2 Z=4"),
        ("V(X)", "4/4 Z=8"),
        ("E", "4/4 Z=8"),
        ("L", "8/16 Z=24"),
        ("FL4", "1/4 Z=5"),
        ("3H", "2/2 Z=8"),
        ("0F", "4/4 Z=4"),
        ("(1+2)CL(2*3)", "1/6 Z=19"),
        ("C'A''B&&'", "1/4 Z=5"),
        ("CU'AB'", "1/4 Z=5"),
        ("X'ABC'", "1/2 Z=3"),
        ("B'100000000'", "1/2 Z=3"),
        ("P'-123.45'", "1/3 Z=4"),
        ("Z'+12'", "1/2 Z=3"),
        ("X'1,234'", "1/1 Z=4"),
        ("F'1,2,3'", "4/4 Z=16"),
        ("C,F", "1/1 Z=8"),
        ("BL.3'1',BL.6'1'", "1/1 Z=3"),
    ] {
        let source = format!("T DSECT| DS X|A DS {operand}|Z EQU *-T");
        assert_eq!(symbols(&source), format!("A={expected}"), "{operand}");
    }
}

#[test]
fn the_location_counter_moves() {
    for (source, expected) in [
        ("T DSECT|A DS CL8| ORG A+2|B DS H| ORG|C DS X", "A=0/8 B=2/2 C=8/1"),
        ("T DSECT|A DS X| ORG *,16,2|B DS X", "A=0/1 B=18/1"),
        ("T DSECT|A DS X|U DSECT|B DS F|T DSECT|C DS X", "A=0/1 C=1/1 B=0/4"),
        ("T DSECT|A DS X| CNOP 6,8|B DS X|C CCW 1,0,0,1", "A=0/1 B=6/1 C=8/8"),
        (
            "T DSECT|A DS X|I LR 1,2|J L 1,0|K MVC 0(1,1),0(2)|B DS X",
            "A=0/1 I=2/2 J=4/4 K=8/6 B=14/1",
        ),
        ("T DSECT|A DS CL(N)|B DS (L'C)X|C DS CL3|N EQU 5", "A=0/5 B=5/1 C=8/3 N=5"),
        ("T DSECT|A DS 0CL(E-B)|B DS F|C DS H|E EQU *", "A=0/6 B=0/4 C=4/2 E=6"),
        ("P CSECT| LA 1,=F'1'|W DC F'0'|T DSECT|A DS F|P CSECT| BR 14", "A=0/4"),
        ("R1 EQU 1|K EQU C'A'+X'10'*2", "R1=1 K=225"),
    ] {
        assert_eq!(symbols(source), expected, "{source}");
    }
    let counters = symbols("T DSECT|A DS X|LATE LOCTR|B DS X|T LOCTR|C DS CL7");
    assert!(counters.contains("B=8/1") && counters.contains("C=1/7"), "{counters}");
}

#[test]
fn macros_expand() {
    for (prototype, body, call, expected) in [
        ("&L M &A,&K=3", "&L DS CL&K|&A.X DS C", "F M G,K=5", "F=0/5 GX=5/1"),
        (
            " M &A",
            "&I SETA 1|.L AIF (&I GT N'&A).E|&A(&I) DS H|&I SETA &I+1| AGO .L|.E MEXIT|NO DS F",
            " M (P,Q)",
            "P=0/2 Q=2/2",
        ),
        (" M", " GBLA &N|&N SETA &N+2|F&SYSNDX DS CL&N", " M| M", "F0001=0/2 F0002=2/4"),
        (
            " M",
            " LCLC &V(3)|&V(2) SETC 'ABCDE'(2,3).'Z'|&V(2) DS X|&N SETA K'&V(2)|K EQU &N",
            " M",
            "BCDZ=0/1 K=4",
        ),
        (
            " M &F",
            " AIF (T'&F NE 'H').E|&N SETA L'&F|C DS CL&N|.E ANOP",
            "A DS H| M A",
            "A=0/2 C=2/2",
        ),
        (
            " M",
            "&C SETC UPPER('&SYSLIST(2)')|&N SETA INDEX('&C','B')|&C EQU &N|&SYSECT.X DS X",
            " M 1,ab",
            "AB=2 TX=0/1",
        ),
        (" M", " MACRO| INNER &X|&X DS F| MEND", " M| INNER A", "A=0/4"),
        (" M &N", " AGO (&N).A,.B|.A ANOP|A DS X|.B ANOP|B DS X", " M 2", "B=0/1"),
    ] {
        let source = format!(" MACRO|{prototype}|{body}| MEND|T DSECT|{call}");
        assert_eq!(symbols(&source), expected, "{source}");
    }
}

#[test]
fn cards_are_read_however_they_were_transferred() {
    let cards = [
        format!("{:72}00000100", "T        dsect"),
        format!("{:71}X00000200", "A        ds    cl2,                First"),
        format!("{:72}00000300", "               cl3                 half   @ZA12345"),
        format!("{:72}00000400", "*                                  of it"),
        format!("{:72}00000500", "B        DS    F"),
    ];
    let ebcdic = cards
        .concat()
        .chars()
        .map(|c| (0..=255).find(|&byte| CodePage::Cp037.decode(byte) == c).unwrap())
        .collect();
    for bytes in [cards.join("\n").into_bytes(), cards.join("\r\n").into_bytes(), ebcdic] {
        let sandbox = Sandbox::with("t.asm", bytes);
        assert_eq!(symbols_in(&sandbox), "A=0/2 B=8/4");
        sandbox.dsect("gen t.asm --out out --target ir").exits(0);
        assert!(sandbox.read("out/ir/t.json").contains("\"First half of it\""));
    }
}

#[test]
fn what_cannot_be_laid_out_is_refused_at_its_line() {
    for (source, code, line) in [
        ("T DSECT|A DS W", "E0401", 2),
        ("T DSECT| NOSUCH|A DS F", "E0402", 2),
        ("T DSECT| COPY NOSUCH", "E0402", 2),
        ("T DSECT| AINSERT ' DS F',BACK", "E0403", 2),
        ("T DSECT|A DS CL(N)", "E0404", 2),
        ("T DSECT|A DS CL(B-A)|B DS X", "E0404", 2),
        ("T DSECT|.L ANOP| AGO .L", "E0405", 3),
        ("T DSECT|.L ACTR 9| AGO .L", "E0405", 0),
        (" MACRO| M| M| MEND|T DSECT| M", "E0405", 3),
        ("T DSECT|&C SETC 'AB'|.L ANOP|&C SETC '&C&C'| AGO .L", "E04", 4),
        (" MACRO| M| MNOTE 8,'no'| MEND|T DSECT| M", "E0406", 3),
        (" MACRO| M &A| AIF ('&A' EQ '').E|T DSECT|.E MEND", "E0407", 1),
    ] {
        let run = Sandbox::with("t.asm", source.replace('|', "\n"))
            .dsect("check t.asm")
            .exits(1)
            .says(code);
        run.says(&if line > 0 { format!("--> t.asm:{line}:") } else { "--> t.asm:".to_owned() });
    }
}

#[test]
fn flags_and_readings_reach_the_generated_code() {
    let source = "BIT0 EQU X'80'|BIT1 EQU X'40'|T DSECT|TONE DS X|TA EQU BIT0|TB EQU BIT1|TTWO DS X|TTHREE DS X|\
                  TSUM DS PL2|TLAST DS X|TM EQU TTHREE,X'20'|*|* FLAGS IN TTWO|*|TC EQU X'80'|TD EQU X'40'|\
                  *|* OTHER VALUES|*|TE EQU X'80'|TF EQU X'40'|";
    let sandbox = Sandbox::with("t.asm", source.replace('|', "\n"));
    sandbox.dsect("gen t.asm --out out --name t").exits(0);
    sandbox.run_rust(
        "let block = t::t::T::try_from(&[0x40, 0x80, 0x20, 0x12, 0x3D, 0xFF][..])?;
         assert_eq!((block.tone().ta(), block.tone().tb()), (false, true));
         assert_eq!((block.ttwo().tc(), block.ttwo().td(), block.tthree().tm()), (true, false, true));
         assert_eq!((block.tsum()?, block.tlast(), t::t::equ::TM), (-123, 255u8, 2));",
    );
}

#[test]
fn only_a_heading_moves_equates_to_another_field() {
    for (comment, remark, field) in [
        ("Equates for TF1", "", Some(0)),
        ("FIRST FLAG-BYTE (TF1) DEFINITIONS", "", Some(0)),
        ("Bits in TF1, which the dispatcher sets", "", Some(0)),
        ("Bits in TF2 (valid only if TF1 is zero)", "", Some(3)),
        ("OPTION FLAGS", "", Some(3)),
        ("On when TF1 is valid", "", None),
        ("Continuation of TF1", "", None),
        ("More flags, TF1 is full", "", None),
        ("Recovery status", "", None),
        ("", "Bit in TF1", None),
        ("", "TF1: started", None),
    ] {
        let source = format!(
            "T DSECT\nTF1 DS X\nFLAGS DS X\nSTATUS DS X\nTF2 DS X\n* {comment}\nTA EQU X'80' {remark}\nTB EQU X'40' {remark}\nTN DS F\n"
        );
        let sandbox = Sandbox::with("t.asm", source);
        sandbox.dsect("gen t.asm --out out --target ir,hlasm").exits(0);
        let ir: serde_json::Value = serde_json::from_str(&sandbox.read("out/ir/t.json")).unwrap();
        for equate in [0, 1] {
            assert_eq!(
                ir["blocks"][0]["equates"][equate]["role"]["flag"]["field"].as_u64(),
                field,
                "{comment}{remark}"
            );
        }
        sandbox.dsect("diff t.asm out/hlasm/dsect/T.copy").exits(0);
    }
}

#[test]
fn a_nominal_value_can_say_unsigned() {
    let sandbox = Sandbox::with("t.asm", "T DSECT\nA DC F'U4000000000'\n");
    sandbox.write("data", 4_000_000_000u32.to_be_bytes());
    sandbox.dsect("decode t.asm --block T data").exits(0).says(" 4000000000");
}
