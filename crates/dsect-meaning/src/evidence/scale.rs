//! Scores candidates against evidence.

use dsect_ir::{Doubt, Ground, Role, Weighed};

/// How far the best candidate must lead the next.
pub(super) const MARGIN: i32 = 2;

/// A test, what it adds to each of `N` candidates if it holds, and the same in words.
pub(super) type Evidence<Test, const N: usize> = (Test, [i8; N], &'static str);

/// The points of one candidate.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub(super) points: i32,
    /// Which rows of its table have spoken for it or against it.
    rows: u64,
}

/// What has been decided about the equates of a block, each by its position.
#[derive(Default)]
pub(super) struct Verdicts {
    pub(super) roles: Vec<(usize, Role, Ground)>,
    pub(super) doubts: Vec<Doubt>,
}

pub(super) fn score<Test, const N: usize>(
    table: &[Evidence<Test, N>],
    holds: impl Fn(&Test) -> bool,
) -> [Score; N] {
    let mut scores = [Score::default(); N];
    for (row, (_, weights, _)) in table.iter().enumerate().filter(|(_, (test, ..))| holds(test)) {
        for (score, &weight) in scores.iter_mut().zip(weights).filter(|(_, weight)| **weight != 0) {
            *score =
                Score { points: score.points + i32::from(weight), rows: score.rows | 1 << row };
        }
    }
    scores
}

/// The best candidate, and all that it does not lead by the margin.
pub(super) fn contenders<C>(mut candidates: Vec<(C, Score)>) -> Vec<(C, Score)> {
    candidates.sort_by_key(|(_, score)| -score.points);
    let best = candidates.first().map_or(0, |(_, score)| score.points);
    candidates.retain(|(_, score)| best - score.points < MARGIN);
    candidates
}

impl Score {
    pub(super) fn plus(self, points: i32) -> Self {
        Self { points: self.points + points, ..self }
    }

    /// A candidate as the user is told of it. `column` is its place among the weights.
    pub(super) fn explain<Test, const N: usize>(
        self,
        table: &[Evidence<Test, N>],
        column: usize,
        reading: String,
    ) -> Weighed {
        let rows = table.iter().enumerate().filter(|(row, _)| self.rows >> row & 1 == 1);
        let evidence =
            rows.map(|(_, (_, weights, words))| format!("{words} ({:+})", weights[column]));
        Weighed {
            reading,
            points: self.points,
            evidence: evidence.collect(),
            correction: String::new(),
        }
    }
}
