//! Storage with any columns around it, in a whole job's output.

use fastrand::Rng;

use crate::dumps::{decode, read};
use crate::kit::dumps::{ebcdic, hex, random_bytes};

/// Lines that have hex in them, and are no storage.
fn noise(random: &mut Rng) -> String {
    let mut word = || format!("{:08X}", random.u32(..) >> random.u32(..24));
    let [a, b, c, d, e] = [(); 5].map(|()| word());
    let place = 16 * random.u32(0x100..0xFFFF);
    match random.u8(..9) {
        0 => format!("-WORKAREA------AT LOCATION  {a}\n+100    {a} {b} {c} {d} {e}"),
        1 => format!("CEEABC:  {a}\n+000000  FLAG0:00    BOS:{b}      EOS:{c}\n+000010  {d} {e}"),
        2 => format!(
            "FREE AREAS   SIZE\n  {place:06X}   {a}\n  {:06X}   {b}\n  {:06X}   {c}",
            place + 16,
            place + 32
        ),
        3 => format!("  GPR VALUES\n   0-3  {a}  {b}  {c}  {d}\n   4-7  {e}  {a}  {b}  {c}"),
        4 => format!("TCB  {place:06X}   RBP {a}   PIE {b}   DEB {c}"),
        5 => format!(" DATA AT PSW  {a} - {b}  {c}  {d}"),
        6 => format!("+0000 {a} {b} {c} {d}\n+0010 {e} {d} {c} {b}"),
        7 => "1JOB PAYROLL   STEP GO   TIME 104729   DATE 26141   PAGE 0012".to_owned(),
        _ => "The FACADE of a DECADE is the same in every line of ABCDEF 1234".to_owned(),
    }
}

#[test]
fn storage_with_random_columns_comes_back_from_among_other_lines() {
    for seed in 0..3000 {
        let mut random = Rng::with_seed(seed);
        let mut pick = |all: &[&'static str]| all[random.usize(..all.len())];
        let prefix =
            pick(&["", "", " ", "_  ", "ABCS0101I ", "12.00.01 JOB00123  +MSG042I  ", "> 00: "]);
        let (lead, key) = (
            pick(&["A", "A.", "A +O", "A O", "A (+O) |", "+O A", "RA", "+O"]),
            pick(&["", "", " 06", "  8f"]),
        );
        let (frame, gap) = (pick(&["**", "||", "* *", ""]), pick(&[" ", "  ", "    "]));
        let (digits, width, group) =
            ([6, 8, 16][random.usize(..3)], 16 << random.u8(..2), 2 << random.u8(..2));
        let (mut text, mut shown, mut address) = (noise(&mut random), Vec::new(), 0x1000);
        for _ in 0..random.u8(1..4) {
            let count = random.usize(2..6);
            let bytes: Vec<_> = random_bytes(&mut random, count, width)
                .iter()
                .map(|byte| byte.or(Some(7)))
                .collect();
            address += 32 * random.u64(1..999);
            text += "\n\nSTORAGE";
            for (offset, line) in (0..).step_by(width).zip(bytes.chunks(width)) {
                let own = format!("{address:0digits$X}");
                let place = lead
                    .replace('A', "a")
                    .replace('O', &format!("{offset:04X}"))
                    .replace('a', &own);
                let characters = match frame {
                    "* *" => format!("* {} *", ebcdic(line)),
                    "" if lead == "+O" => format!("*{}*", ebcdic(line)),
                    _ => format!("{0}{1}{0}", &frame[..frame.len() / 2], ebcdic(line)),
                };
                let key = if matches!(lead, "A" | "A O") { key } else { "" };
                let right = if lead == "+O" { format!("  {own}") } else { String::new() };
                let group = if lead == "RA" { 4 } else { group };
                text += &format!(
                    "\n{prefix}{place}{key}{gap}{}  {characters}{right}",
                    hex(line, group, " ")
                );
                shown.extend((address..).zip(line.iter().flatten().copied()));
                address += width as u64;
            }
            text += &format!("\n\n{}", noise(&mut random));
        }
        let found = read(&text).unwrap_or_else(|fault| panic!("seed {seed}: {fault}\n{text}"));
        assert!(found.iter().all(|byte| shown.contains(byte)), "seed {seed}: wrong bytes\n{text}");
        // Characters with no frame lose their blanks at each end, and may then prove nothing.
        assert!(found == shown || frame.is_empty(), "seed {seed}: lost bytes\n{text}");
    }
}

#[test]
fn a_long_text_is_read_in_pieces() {
    let mut random = Rng::with_seed(1);
    let (mut text, mut last) = (String::new(), 0);
    for line in 0..30_000_u32 {
        last = random.u32(..);
        let bytes: Vec<_> = [0xC1C2_C3C4, last]
            .repeat(2)
            .iter()
            .flat_map(|word| word.to_be_bytes().map(Some))
            .collect();
        text += &format!("{:08X} {}  *{}*\r\n", 32 * line, hex(&bytes, 4, " "), ebcdic(&bytes));
        text += &format!("      LINE {:08X}  SAME AS ABOVE\r\n", 32 * line + 16);
    }
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in [text.into_bytes(), wide] {
        let run = decode(text, &format!("--address {} --format json", 32 * 29_999 + 24)).exits(0);
        assert_eq!(run.json()["values"]["TSTCOUNT"], last.cast_signed());
        assert!(!run.err.contains("data:"), "{}", run.err);
    }
}

#[test]
fn displays_that_each_start_at_zero_are_chosen_by_their_lines() {
    let text = "RECORD 1\n0000 D6D5C540 00000001 *ONE ....*\n\nRECORD 2\n0000 E3E6D640 00000002 *TWO ....*\n0008 40404040 *    *";
    decode(text, "").exits(2).says("--lines 2-2 or --lines 5-6");
    decode(text, "--lines 5-6").exits(0).says("'TWO '");
}

#[test]
fn a_bad_line_costs_only_its_own_bytes_and_no_warning_hides_another() {
    let wrong: String = (0..20)
        .map(|line| format!("R{:08X}  C1C2C3C4 00000001 *WXYZ....*\n", 0x1000 + 8 * line))
        .collect();
    let text = format!("{wrong}R00002000  D4C1C9D5 E340\n");
    decode(&text, "")
        .exits(0)
        .says("15 more lines are like this")
        .says("data:21: ambiguous: \"E340\"");
    decode(&text, "--address 0x2000").exits(2);
    decode("A heading\n\n00001000 D4C1C9D5 E3404040 D502FFFF FE000A00 0", "")
        .exits(2)
        .says("data:3:");
}
