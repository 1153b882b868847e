//! Any bytes part into statements, and give errors or a layout that renders in every target.

#![no_main]

mod source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text =
        dsect_hlasm::from_ebcdic(bytes).unwrap_or_else(|| String::from_utf8_lossy(bytes).into());
    dsect_hlasm::is_source(&dsect_hlasm::to_lines(&text));
    source::assemble(&text, "");
});
