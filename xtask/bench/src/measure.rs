//! Times whole processes.

use std::fmt;
use std::fs::File;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::tools::Result;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub(crate) time: Duration,
    /// What all its threads and processes used, in the program and in the kernel.
    pub(crate) cpu: Duration,
    /// The peak resident size of the largest process, in bytes.
    pub(crate) memory: u64,
}

/// One run of something, including whatever must be reset before it, which is not timed.
pub(crate) type Job<'a> = Box<dyn Fn() -> Result<Cost> + 'a>;

pub(crate) fn run_once(command: &mut Command) -> Result<Cost> {
    let log = std::env::current_dir()?.join("target/bench/stderr.log");
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(&log)?);
    let start = Instant::now();
    let used = command.spawn().map_err(|error| format!("{command:?}: {error}"))?.wait4()?;
    let time = start.elapsed();
    if !used.status.success() {
        return Err(format!("{command:?} failed: see {}", log.display()).into());
    }
    Ok(Cost { time, cpu: used.rusage.utime + used.rusage.stime, memory: used.rusage.maxrss })
}

/// The median cost of each job. They take turns, so that a drift in the machine's speed hits all.
pub(crate) fn medians(runs: u16, jobs: &[Job<'_>]) -> Result<Vec<Cost>> {
    let mut costs = vec![Vec::new(); jobs.len()];
    for _ in 0..runs {
        for (job, costs) in jobs.iter().zip(&mut costs) {
            costs.push(job()?);
        }
    }
    let median = |mut costs: Vec<Cost>| {
        costs.sort_by_key(|cost| cost.cpu);
        let cpu = costs[costs.len() / 2].cpu;
        costs.sort_by_key(|cost| cost.time);
        Cost {
            cpu,
            time: costs[costs.len() / 2].time,
            memory: costs.iter().map(|cost| cost.memory).max().unwrap_or(0),
        }
    };
    Ok(costs.into_iter().map(median).collect())
}

impl Cost {
    /// This and then `next`.
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            time: self.time + next.time,
            cpu: self.cpu + next.cpu,
            memory: self.memory.max(next.memory),
        }
    }

    /// How many times as long as `other` this takes.
    pub(crate) fn over(self, other: Self) -> f64 {
        self.time.div_duration_f64(other.time)
    }

    pub(crate) fn megabytes(self) -> u64 {
        self.memory / 1_000_000
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:7.3} s {:5} MB", self.time.as_secs_f64(), self.megabytes())
    }
}
