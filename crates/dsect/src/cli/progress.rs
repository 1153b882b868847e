//! A progress bar that appears only on a terminal, and only once a step has proved to be long.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget};

const PATIENCE: Duration = Duration::from_millis(500);

/// The bar of the step that is under way.
#[derive(Default)]
pub(super) struct Bar(Mutex<Option<ProgressBar>>);

impl Bar {
    /// Counts one of the `total` units of a step.
    pub(super) fn advance(&self, total: usize) {
        self.update(total as u64, |bar| bar.inc(1));
    }

    pub(super) fn reach(&self, done: u64, total: u64) {
        self.update(total, |bar| bar.set_position(done));
    }

    fn update(&self, total: u64, change: impl FnOnce(&ProgressBar)) {
        let mut current = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let bar = current.get_or_insert_with(|| {
            ProgressBar::with_draw_target(
                Some(total).filter(|&total| total > 0),
                ProgressDrawTarget::hidden(),
            )
        });
        change(bar);
        if bar.position() == total {
            current.take().inspect(|bar| bar.finish_and_clear());
        } else if bar.is_hidden() && bar.elapsed() > PATIENCE {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }

    /// Takes the bar of a step that failed off the screen.
    pub(super) fn clear(&self) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
            .inspect(|bar| bar.finish_and_clear());
    }
}
