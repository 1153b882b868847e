//! Blocks that differ as those of a real library do: in their size, fields, flags, codes and remarks.

use std::fmt::Write;

use fastrand::Rng;

use crate::inputs::prefix;

const WORDS: &str = "address of the next first last block queue entry count number length size status \
                     device request buffer page lock owner time when started pending active in for";

/// The source of one block. It has 10 to 60 fields, and as many rows as IDNDS on average.
pub(crate) fn source(index: usize) -> String {
    let (mut random, prefix, words) =
        (Rng::with_seed(index as u64), prefix(index), WORDS.split(' ').collect::<Vec<_>>());
    let (mut text, mut count) = (format!("{prefix}DS DSECT , Block {index}\n"), 0);
    let mut row = |operation: &str, operand: &str, random: &mut Rng| {
        let remark: Vec<&str> =
            (0..random.usize(2..6)).map(|_| words[random.usize(..words.len())]).collect();
        count += 1;
        let _ =
            writeln!(text, "{prefix}N{count:03} {operation:5} {operand:8} {}", remark.join(" "));
    };
    for _ in 0..random.usize(10..=60) {
        match random.u8(..16) {
            0..=2 => {
                row("DS", "X", &mut random);
                (0..random.u8(2..=8))
                    .for_each(|bit| row("EQU", &format!("X'{:02X}'", 0x80 >> bit), &mut random));
            }
            3 => {
                row("DS", "X", &mut random);
                (1..=random.u8(3..9)).for_each(|code| row("EQU", &code.to_string(), &mut random));
            }
            4 | 5 => {
                row("DS", &format!("CL{}", [1, 2, 4, 8, 16, 44][random.usize(..6)]), &mut random)
            }
            _ => {
                row("DS", ["A", "A", "F", "F", "H", "H", "D", "X"][random.usize(..8)], &mut random)
            }
        }
    }
    text
}
