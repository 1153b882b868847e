//! A made-up macro library of unlike members, and how fast dsect reads it.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::measure::{Job, medians, run_once};
use crate::tools::{Bench, Result, verdict};

const WORDS: [&str; 16] = [
    "ADDRESS", "OF", "THE", "NEXT", "QUEUE", "ELEMENT", "COUNT", "TASK", "DEVICE", "IS", "ACTIVE",
    "BUFFER", "LENGTH", "USER", "LAST", "REQUEST",
];
const TYPES: [&str; 10] = ["A", "F", "H", "CL8", "XL2", "AL3", "PL4", "D", "CL44", "4F"];

/// The cards of one member, with change tags and sequence numbers.
struct Cards {
    text: String,
    count: usize,
    random: Rng,
}

impl Cards {
    fn prose(&mut self) -> String {
        let count = self.random.usize(1..5);
        (0..count).map(|_| WORDS[self.random.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ")
    }

    fn card(&mut self, text: &str) {
        self.count += 1;
        let tag = if self.random.u8(..4) == 0 {
            format!("@ZA{:05}", self.random.u16(..))
        } else {
            String::new()
        };
        let _ = writeln!(self.text, "{text:62.62} {tag:8} {:08}", self.count * 100);
    }

    fn statement(&mut self, name: &str, word: &str, operands: &str) {
        let remark = self.prose();
        self.card(&format!("{name:8} {word:5} {operands:19} {remark}"));
    }

    fn comments(&mut self, most: usize) {
        for _ in 0..self.random.usize(..=most) {
            let words = self.prose();
            self.card(&format!("*        {words}"));
        }
    }

    fn fields(&mut self, prefix: &str) {
        for index in 0..self.random.usize(10..200) {
            let name = format!("{prefix}{index:X}");
            let (kind, count) = (self.random.u8(..10), self.random.u32(2..9));
            let operand = if kind < 3 { "X" } else { TYPES[self.random.usize(..TYPES.len())] };
            self.statement(&name, "DS", operand);
            for bit in (0..count).filter(|_| kind < 3) {
                let value = if kind == 0 {
                    (bit + 1).to_string()
                } else {
                    format!("X'{:02X}'", 0x80 >> bit)
                };
                self.statement(&format!("{name}#{bit}"), "EQU", &value);
            }
            self.comments(1);
        }
    }

    /// It may need `DSECT=YES`, a DSECT around it, or an earlier member.
    fn mapping(&mut self, number: usize) {
        let style = self.random.u8(..8);
        self.card(&format!("         M{number} &DSECT={}", if style == 0 { "NO" } else { "YES" }));
        self.comments(60);
        if style != 1 {
            self.card("         AIF   ('&DSECT' EQ 'NO').FLAT");
            self.statement(&format!("B{number}"), "DSECT", ",");
            self.card(".FLAT    ANOP");
        }
        if style == 2 && number > 0 {
            let lender = 3 * self.random.usize(..number / 3);
            self.statement("", "DS", &format!("CL(K{lender})"));
        }
        self.fields(&format!("B{number}F"));
        let key = self.random.u8(1..).to_string();
        self.statement(&format!("K{number}"), "EQU", &key);
    }

    fn action(&mut self, number: usize) {
        self.card(&format!("&NAME    M{number} &AREA,&MF=I"));
        self.comments(40);
        for index in 0..self.random.usize(5..120) {
            self.card(&format!("         AIF   ('&MF' EQ 'E{index}').L{index}"));
            let word = ["LA", "L", "ST", "ICM"][self.random.usize(..4)];
            self.statement("", word, &format!("1,{index}(,&AREA)"));
            self.card(&format!(".L{index} ANOP"));
            self.comments(1);
        }
    }
}

/// Returns how many lines the library has. Every third member is a mapping.
fn write(folder: &Path, members: usize) -> Result<usize> {
    fs::create_dir_all(folder)?;
    let mut lines = 0;
    for number in 0..members {
        let mut cards =
            Cards { text: String::new(), count: 0, random: Rng::with_seed(number as u64) };
        cards.card("         MACRO");
        if number % 3 == 0 {
            cards.mapping(number)
        } else {
            cards.action(number)
        }
        cards.card("         MEND");
        fs::write(folder.join(format!("M{number}")), cards.text)?;
        lines += cards.count;
    }
    Ok(lines)
}

pub(crate) fn report(bench: &Bench) -> Result<()> {
    let folder = |members: usize| bench.folder.join(format!("library-{members}"));
    let lines = write(&folder(1000), 1000)?;
    write(&folder(10_000), 10_000)?;
    let data = bench.folder.join("zeros.bin");
    fs::write(&data, [0; 1 << 14])?;
    let dsect = |verb: &str, members| {
        let mut command = Command::new(&bench.dsect);
        command.args([verb, "--library"]).arg(folder(members));
        command
    };
    let jobs: [Job<'_>; 3] = [
        Box::new(|| run_once(dsect("check", 1000).arg("--deny-warnings"))),
        Box::new(|| run_once(dsect("check", 10_000).arg("--deny-warnings"))),
        Box::new(|| run_once(dsect("decode", 1000).args(["--block", "M501"]).arg(&data))),
    ];
    let costs = medians(bench.runs, &jobs)?;
    println!("\na library; 1,000 members have {lines} lines");
    let names = ["check, 1,000", "check, 10,000", "decode, 1,000"];
    names.iter().zip(&costs).for_each(|(name, cost)| println!("{name:14} {cost}"));
    let (rate, growth, share) = (
        lines as f64 / costs[0].time.as_secs_f64(),
        costs[1].over(costs[0]),
        costs[2].over(costs[0]),
    );
    verdict("check --library", &format!("{rate:.0} lines a second"), "500000", rate >= 500_000.0);
    verdict(
        "ten times the members",
        &format!("{growth:.1} times as long"),
        "at most 11",
        growth <= 11.0,
    );
    verdict(
        "decode of one block",
        &format!("{share:.2} of check's time"),
        "a third",
        share <= 1.0 / 3.0,
    );
    Ok(())
}
