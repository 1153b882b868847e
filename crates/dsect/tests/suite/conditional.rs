//! Conditional assembly: a table for each operator, attribute and built-in function. The expected
//! values follow the rules of IBM's HLASM Language Reference.

use dsect_hlasm::{Library, Member, Request};
use dsect_ir::{Code, FileId, Label, Page};

struct Empty;

impl Library for Empty {
    fn member(&self, _: &Label) -> Result<Option<&Member>, String> {
        Ok(None)
    }
}

/// `|` parts the lines.
fn assemble(source: &str) -> (Option<Page>, Vec<dsect_ir::Diagnostic>) {
    let member = Member::new(FileId(0), &source.replace('|', "\n"));
    let name = Label::new("TEST").unwrap();
    let request =
        Request { member: &member, name: &name, library: &Empty, code_page: Default::default() };
    let assembly = dsect_hlasm::assemble(request);
    (assembly.rows.map(dsect_hlasm::Rows::into_page), assembly.diagnostics)
}

/// What `&R` comes to, as an MNOTE shows it, or the code of the error.
fn result(statements: &str) -> String {
    let (_, diagnostics) = assemble(&statements.replace("SHOW", " MNOTE 4,'<&R>'"));
    let first = diagnostics.first().unwrap_or_else(|| panic!("{statements} shows nothing"));
    match first.message.strip_prefix("MNOTE 4: <") {
        Some(shown) => shown.strip_suffix('>').unwrap().to_owned(),
        None => first.code.to_string(),
    }
}

#[track_caller]
fn numbers(table: &[(&str, i32)]) {
    for (expression, expected) in table {
        let shown = result(&format!("&N SETA {expression}|&R SETC SIGNED(&N)|SHOW"));
        assert_eq!(shown, expected.to_string(), "{expression}");
    }
}

#[track_caller]
fn truths(table: &[(&str, bool)]) {
    for &(expression, expected) in table {
        assert_eq!(
            result(&format!("&R SETB ({expression})|SHOW")),
            u8::from(expected).to_string(),
            "{expression}"
        );
    }
}

#[track_caller]
fn strings(table: &[(&str, &str)]) {
    for (expression, expected) in table {
        assert_eq!(result(&format!("&R SETC {expression}|SHOW")), *expected, "{expression}");
    }
}

#[test]
fn arithmetic() {
    numbers(&[
        ("2+3*4", 14),
        ("(2+3)*4", 20),
        ("8-4-2", 2),
        ("7/2", 3),
        ("-7/2", -3),
        ("7/0", 0),
        ("2*-3", -6),
        ("+-+5", -5),
        ("X'FF'+B'11'", 258),
        ("C'A'", 193),
        ("X'FFFFFFFF'", -1),
        ("CA'A'", 65),
        ("CU'A'", 65),
    ]);
    assert_eq!(result("&R SETA 2147483647+1|SHOW"), "E0401");
    // A number loses its sign when it is substituted.
    assert_eq!(result("&R SETA -5|SHOW"), "5");
}

#[test]
fn bits_and_shifts() {
    numbers(&[
        ("(10 AND 2)", 2),
        ("(10 OR 5)", 15),
        ("(10 XOR 2)", 8),
        ("(NOT 10)", -11),
        ("(10 AND NOT 2)", 8),
        ("(1 OR 2 AND 4)", 1),
        ("(1 XOR 1 OR 1)", 0),
        ("(1+1 AND 3)", 2),
        ("(2 SLA 2)", 8),
        ("(-2 SLA 2)", -8),
        ("(X'40000000' SLA 1)", 0),
        ("(10 SLL 2)", 40),
        ("(X'40000000' SLL 1)", i32::MIN),
        ("(1 SLL 32)", 0),
        ("(1 SLL 65)", 2),
        ("(10 SRA 2)", 2),
        ("(-344 SRA 40)", -1),
        ("(10 SRL 2)", 2),
        ("(-344 SRL 40)", 0),
        ("(-1 SRL 28)", 15),
        ("(1 OR 2 SLL 4)", 48),
        ("(1 SLL 2 OR 1)", 8),
        ("(1+1 SLL 1+1)", 8),
    ]);
}

#[test]
fn relations() {
    for (operator, expected) in [
        ("EQ", [false, true, false]),
        ("NE", [true, false, true]),
        ("LT", [true, false, false]),
        ("LE", [true, true, false]),
        ("GT", [false, false, true]),
        ("GE", [false, true, true]),
    ] {
        // In EBCDIC, small letters come before capitals, and those before digits. The shorter is the lesser.
        for (less, more) in
            [("-1", "1"), ("'a'", "'A'"), ("'Z'", "'0'"), ("'ZZ'", "'AAA'"), ("''", "' '")]
        {
            for ((left, right), holds) in
                [(less, more), (more, more), (more, less)].into_iter().zip(expected)
            {
                truths(&[(&format!("{left} {operator} {right}"), holds)]);
            }
        }
    }
}

#[test]
fn logic() {
    truths(&[
        ("1", true),
        ("0", false),
        ("7", true),
        ("NOT 0", true),
        ("NOT 7", false),
        ("1 AND 0", false),
        ("1 OR 0", true),
        ("1 XOR 1", false),
        ("1 AND NOT 0", true),
        ("0 OR NOT 1", false),
        ("1 XOR NOT 1", true),
        ("1 OR 1 AND 0", true),
        ("1 XOR 0 OR 1", false),
        ("NOT 1 EQ 2", true),
        ("1 EQ 1 AND 2 EQ 2", true),
        ("1 AND 2", true),
        ("(1 AND 2) EQ 0", true),
        ("(6 AND 3) EQ 2", true),
        ("(1 SLL 3) GT 7", true),
    ]);
}

#[test]
fn character_expressions() {
    strings(&[
        ("'AB'.'CD'", "ABCD"),
        ("'ABCDE'(2,3)", "BCD"),
        ("'ABCDE'(4,*)", "DE"),
        ("'ABCDE'(4,9)", "DE"),
        ("'ABCDE'(6,1)", ""),
        ("'ABCDE'(2,0)", ""),
        ("(3)'AB'", "ABABAB"),
        ("(2)'ABC'(2,2)", "BCBC"),
        ("'ABC'(1,1)'Z'", "AZ"),
        ("(0)'A'", ""),
        ("'ABC'(0,1)", "E0401"),
    ]);
    assert_eq!(result("&A SETC 'X'|&R SETC '&A.Y&A..Z&A.(1)'|SHOW"), "XYX.ZX(1)");
    assert_eq!(result("&P SETC 'A'|&(&P.B) SETA 7|&R SETA &AB|SHOW"), "7");
}

#[test]
fn functions_that_give_numbers() {
    numbers(&[
        ("B2A('')", 0),
        ("B2A('0000101')", 5),
        ("B2A('11111111111111111111111111111110')", -2),
        ("C2A('')", 0),
        ("C2A('+')", 78),
        ("C2A('0000')", -252645136),
        ("D2A('')", 0),
        ("D2A('+100')", 100),
        ("D2A('-5')", -5),
        ("X2A('')", 0),
        ("X2A('00101')", 257),
        ("X2A('FFFFFFF0')", -16),
        ("DCLEN('')", 0),
        ("DCLEN('''')", 1),
        ("DCLEN('''''')", 1),
        ("DCLEN('A&&B')", 3),
        ("FIND('ABCDEF','XDC')", 3),
        ("FIND('ABC','')", 0),
        ("('ABC' FIND 'Z')", 0),
        ("INDEX('ABCABC','CA')", 3),
        ("INDEX('ABC','')", 0),
        ("('ABC' INDEX 'BC')", 2),
        ("ISBIN('10101')", 1),
        ("ISBIN('12')", 0),
        ("ISBIN('')", 0),
        ("ISDEC('2147483647')", 1),
        ("ISDEC('2147483648')", 0),
        ("ISDEC('+25')", 0),
        ("ISHEX('ab34CD9F')", 1),
        ("ISHEX('123456789')", 0),
        ("ISSYM('Ab_1')", 1),
        ("ISSYM('1A')", 0),
        ("ISSYM('')", 0),
    ]);
}

#[test]
fn functions_that_give_strings() {
    let five = format!("{:032b}", 5);
    strings(&[
        ("A2B(5)", &five),
        ("A2C(-252645136)", "0000"),
        ("C2X(A2C(241))", "000000F1"),
        ("A2D(0)", "+0"),
        ("A2D(-3)", "-3"),
        ("A2X(257)", "00000101"),
        ("A2X(-7)", "FFFFFFF9"),
        ("B2C('11110011')", "3"),
        ("B2C('')", ""),
        ("B2D('')", "+0"),
        ("B2D('00010010101')", "+149"),
        ("B2X('0000010010001')", "0091"),
        ("B2X('')", ""),
        ("BYTE(97)", "/"),
        ("(BYTE 193)", "A"),
        ("C2B('1')", "11110001"),
        ("C2D('+')", "+78"),
        ("C2D('')", "+0"),
        ("C2X('12R')", "F1F2D9"),
        ("D2B('+5')", &five),
        ("D2B('')", ""),
        ("C2X(D2C('+126'))", "0000007E"),
        ("D2X('255')", "000000FF"),
        ("X2B('F3')", "11110011"),
        ("X2C('F1F2')", "12"),
        ("C2X(X2C('1F2'))", "01F2"),
        ("X2D('91')", "+145"),
        ("C2X(DCVAL('A''''B&&'))", "C17DC250"),
        ("DEQUOTE('''AB''')", "AB"),
        ("DEQUOTE('AB')", "AB"),
        ("C2X(DOUBLE('A''B'))", "C17D7DC2"),
        ("LOWER('aBc1')", "abc1"),
        ("UPPER('aBc1')", "ABC1"),
        ("(UPPER 'a')", "A"),
        ("SIGNED(-10)", "-10"),
        ("SIGNED(10)", "10"),
        ("BYTE(256)", "E0401"),
        ("X2C('G')", "E0401"),
        ("B2C('2')", "E0401"),
        ("SYSATTRA('A')", "E0403"),
    ]);
}

/// The attribute of `operand` in a macro, with `before` and `after` around the call.
fn attribute(letter: char, operand: &str, before: &str, after: &str) -> String {
    let set = if "TO".contains(letter) { "SETC" } else { "SETA" };
    result(&format!(
        " MACRO|&L M &P|&R {set} {letter}'&P|SHOW| MEND|T DSECT|{before}|CALL M {operand}|{after}"
    ))
}

#[test]
fn attributes_of_symbols_above_and_below() {
    // The type, length, scale and integer attributes. What is no number has no scale.
    for (statement, expected) in [
        ("DS A", "A 4"),
        ("DS AL3", "R 3"),
        ("DS B", "B 1"),
        ("DC C'ABC'", "C 3"),
        ("DS D", "D 8 0 14"),
        ("DC ES2'1'", "E 4 2 4"),
        ("DS EL3", "K 3 0 4"),
        ("DS F", "F 4 0 31"),
        ("DC FS8'1.5'", "F 4 8 23"),
        ("DC HS6'1.5'", "H 2 6 9"),
        ("DS FL3", "G 3 0 23"),
        ("DS J", "A 4"),
        ("DC LS3'1'", "L 16 3 25"),
        ("DC P'+3.513'", "P 3 3 2"),
        ("DS PL4", "P 4 0 7"),
        ("DS Q", "Q 4"),
        ("DS R", "V 4"),
        ("DS S", "S 2"),
        ("DS V", "V 4"),
        ("DS 3XL2", "X 2"),
        ("DS Y", "Y 2"),
        ("DC Z'3.513'", "Z 4 3 1"),
        ("LR 1,2", "I 2"),
        ("CCW 1,0,0,1", "W 8"),
        ("DSECT", "J 1"),
        ("EQU 5", "U 1"),
        ("EQU 5,7,C'X'", "X 7"),
        ("EQU WORD", "U 4"),
    ] {
        let definition = format!("WORD DS F|S {statement}");
        for (before, after) in [(definition.as_str(), ""), ("", definition.as_str())] {
            let all = ['T', 'L', 'S', 'I'].map(|letter| attribute(letter, "S", before, after));
            assert_eq!(all.join(" ").replace(" E0404", ""), expected, "{statement}");
            assert_eq!(
                attribute('D', "S", before, after),
                if after.is_empty() { "1" } else { "0" }
            );
        }
    }
}

#[test]
fn attributes_of_operands() {
    for (letter, operand, expected) in [
        ('T', "", "O"),
        ('T', "12", "N"),
        ('T', "X'1'", "N"),
        ('T', "NOWHERE", "U"),
        ('T', "'TEXT'", "U"),
        ('T', "W+2", "H"),
        ('T', "W(3)", "H"),
        ('T', "(W,2)", "H"),
        ('T', "((7),W)", "N"),
        ('T', "=F'1'", "F"),
        ('T', "CALL", "M"),
        ('T', "OUT", "T"),
        ('T', "WEAK", "$"),
        ('L', "(W,2)", "2"),
        ('L', "=C'ABC'", "3"),
        ('L', "NOWHERE", "E0404"),
        ('K', "", "0"),
        ('K', "(A,BC)", "6"),
        ('N', "", "0"),
        ('N', "A", "1"),
        ('N', "(A,(B,C),)", "3"),
        ('N', "()", "1"),
        ('O', "DS", "A"),
        ('O', "LR", "O"),
        ('O', "BC", "O"),
        ('O', "BAL", "O"),
        ('O', "BNE", "E"),
        ('O', "BR", "E"),
        ('O', "JNZ", "E"),
        ('O', "M", "M"),
        ('O', "NOSUCH", "U"),
    ] {
        assert_eq!(
            attribute(letter, operand, "W DS H| EXTRN OUT| WXTRN WEAK", ""),
            expected,
            "{letter}'{operand}"
        );
    }
}

fn value_of_last(source: &str) -> Result<u32, Code> {
    let (page, diagnostics) = assemble(source);
    let page = page.ok_or_else(|| diagnostics[0].code)?;
    let last = page.blocks.iter().flat_map(|block| &block.equates).find(|one| one.label.is("LAST"));
    Ok(last.unwrap().value.0)
}

#[test]
fn attributes_in_ordinary_expressions() {
    for (operand, expected) in [("S'P", 2), ("I'P", 3), ("T'P", 0xD7), ("L'P*10+S'LATER", 34)] {
        let source = format!("T DSECT|P DC P'123.45'|LAST EQU {operand}|LATER DC FS4'1'");
        assert_eq!(value_of_last(&source), Ok(expected), "{operand}");
    }
}

#[test]
fn options_are_obeyed_or_refused() {
    let case = " MACRO| M &P| AIF ('&P' EQ 'A').E| DS X|.E MEND|T DSECT";
    let list = " MACRO| M &P|&N SETA N'&P| DS &N.X| MEND|T DSECT|&L SETC '(A,B)'";
    for (source, expected) in [
        ("*PROCESS NOALIGN|T DSECT| DS X| DS F".to_owned(), Ok(5)),
        ("*PROCESS RENT,OVERRIDE(NOALIGN)|T DSECT| DS X| DS 0F".to_owned(), Ok(4)),
        ("*PROCESS FLAG(NOALIGN),USING(WARN(11))|T DSECT| DS X| DS F".to_owned(), Ok(8)),
        ("T DSECT|*PROCESS NOALIGN| DS X| DS F".to_owned(), Ok(8)),
        ("*PROCESS SYSPARM(3)|T DSECT| DS CL&SYSPARM".to_owned(), Ok(3)),
        (format!("{case}| M a"), Ok(1)),
        (
            format!("{case}| PUSH ACONTROL| ACONTROL COMPAT(MACROCASE)| M a| POP ACONTROL| M a"),
            Ok(1),
        ),
        (format!("{list}| M &L"), Ok(2)),
        (format!("{list}| ACONTROL COMPAT(SYSLIST)| M (A,B,C)"), Ok(3)),
        (format!("{list}| ACONTROL COMPAT(SYSLIST)| M &L"), Err(Code::Unsupported)),
        ("*PROCESS COMPAT(TRANSDT)|T DSECT".to_owned(), Err(Code::Unsupported)),
        ("*PROCESS PROFILE(FIRST)|T DSECT".to_owned(), Err(Code::Unsupported)),
        (" MACRO| M| MNOTE 2,'a'| MEND|T DSECT| M| DS CL&SYSM_SEV".to_owned(), Ok(2)),
    ] {
        assert_eq!(value_of_last(&format!("{source}|LAST EQU *-T")), expected, "{source}");
    }
}

#[test]
fn constants_that_the_assembler_refuses_have_no_layout() {
    for statement in [
        "DS CL0",
        "DS (2)XL(1-1)",
        "DC F",
        "DC X'1G'",
        "DS B'12'",
        "DC P'1A'",
        "DC H''",
        "DC XL257'0'",
    ] {
        assert_eq!(
            value_of_last(&format!("T DSECT|A {statement}|LAST EQU 1")),
            Err(Code::InvalidStatement),
            "{statement}"
        );
    }
    for (statement, size) in [("DC 0F", 0), ("DS CL300", 300), ("DC CL2''", 2), ("DC F'1E2,-3'", 8)]
    {
        assert_eq!(
            value_of_last(&format!("T DSECT|A {statement}|LAST EQU *-T")),
            Ok(size),
            "{statement}"
        );
    }
}
