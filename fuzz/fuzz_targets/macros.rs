//! Any text, as the body of a library macro that may call itself, ends in errors or a layout.

#![no_main]

mod source;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (operands, body) = text.split_once('\n').unwrap_or((text, ""));
    source::assemble(
        &format!("BLOCK DSECT\nNAME M {operands}\n"),
        &format!(" MACRO\n&N M &A,&B,&K=(1,2)\n{body}\n MEND\n"),
    );
});
