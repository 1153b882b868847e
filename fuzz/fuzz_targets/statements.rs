//! Any bytes part into statements, and give errors or a layout that renders in every target.

#![no_main]

mod source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = dsect_text::members(bytes);
    let Ok(text) = dsect_text::cards(bytes) else { return };
    dsect_text::Foreign::of_language(&text);
    dsect_hlasm::is_source(&text);
    source::assemble(&text, "");
});
