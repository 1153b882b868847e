//! How fast dsect checks assembler source.

use std::fmt::Write;
use std::fs;
use std::ops::Range;
use std::process::Command;

use crate::measure::{Job, medians, run_once};
use crate::tools::{Bench, Result, verdict};

const HEADER: &str = "         MACRO
         HEADER &P
&P.ID    DS    CL4                 Eye-catcher
         AIF   (K'&P GT 20).END
&P.NEXT  DS    A                   The next block
.END     MEND
";

/// DSECTs of 100 lines each.
fn source(blocks: Range<usize>) -> String {
    let mut text = HEADER.to_owned();
    for block in blocks {
        let _ =
            writeln!(text, "B{block} DSECT ,                   A block\n         HEADER B{block}");
        for part in 0..14 {
            let name = format!("B{block}P{part}");
            let _ = write!(
                text,
                "*        One part of the block
{name}N DS    CL8                 The name of the part
{name}C DS    F                   How many there are
{name}T DS    PL5                 What they cost
{name}S DS    X                   Their state
{name}A EQU   X'80'               In use
{name}B EQU   X'40'               Being changed
"
            );
        }
    }
    text
}

pub(crate) fn report(bench: &Bench) -> Result<()> {
    let sizes = [500, 5000];
    for (shape, per_file) in [("in members of 1,000 lines", Some(10)), ("in one file", None)] {
        let mut jobs: Vec<Job<'_>> = Vec::new();
        for blocks in sizes {
            let each = per_file.unwrap_or(blocks);
            let folder = bench.folder.join(format!("source-{blocks}-{each}"));
            fs::create_dir_all(&folder)?;
            for first in (0..blocks).step_by(each) {
                fs::write(folder.join(format!("m{first}.asm")), source(first..first + each))?;
            }
            jobs.push(Box::new(move || {
                run_once(Command::new(&bench.dsect).arg("check").arg(&folder))
            }));
        }
        let costs = medians(bench.runs, &jobs)?;
        println!("\nlines of source {shape}");
        sizes.iter().zip(&costs).for_each(|(blocks, cost)| println!("{:<14} {cost}", blocks * 100));
        let rate = (sizes[1] * 100) as f64 / costs[1].time.as_secs_f64();
        verdict("dsect check", &format!("{rate:.0} lines a second"), "500000", rate >= 500_000.0);
        let growth = costs[1].over(costs[0]);
        verdict(
            "ten times the source",
            &format!("{growth:.1} times as long"),
            "at most 11",
            growth <= 11.0,
        );
        let memory = costs[1].megabytes();
        verdict("memory", &format!("{memory} MB"), "under 250", memory < 250);
    }
    Ok(())
}
