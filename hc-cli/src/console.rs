//! The standard error.

use crate::signals::Signals;
use homotopy::Progress;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// A shorter run shows no progress, and a longer one shows it anew so often.
const REDRAW: Duration = Duration::from_millis(250);

pub struct Console {
    is_heard: bool,
    bar: ProgressBar,
    pub signals: Signals,
}

impl Console {
    /// Of a cluster's ranks only the first is heard, and a signal is for that one to act on.
    pub fn new(is_heard: bool) -> Self {
        let target = if is_heard { ProgressDrawTarget::stderr() } else { ProgressDrawTarget::hidden() };
        let style = ProgressStyle::with_template("{msg} in {elapsed}").unwrap_or_else(|_| ProgressStyle::default_bar());
        Self { is_heard, bar: ProgressBar::with_draw_target(None, target).with_style(style), signals: Signals::catch() }
    }

    pub fn is_heard(&self) -> bool {
        self.is_heard
    }

    pub fn is_interrupted(&self) -> bool {
        self.is_heard && self.signals.has_come()
    }

    pub fn say(&self, message: impl Display) {
        self.clear();
        if self.is_heard {
            // There is nobody left to tell that this failed.
            let _ = writeln!(io::stderr(), "{message}");
        }
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }

    /// Only a terminal shows it.
    pub fn show(&self, progress: String) {
        if self.bar.is_finished() {
            self.bar.reset();
        }
        self.bar.set_message(progress);
    }

    /// Shows a run's progress on a terminal, with its word for what it has `found`. From now on, a signal only cancels the run.
    pub fn watch(&self, found: &'static str) -> impl FnMut(Progress) -> ControlFlow<()> + Send {
        self.signals.defer();
        let mut drawn = Instant::now();
        move |Progress { paths_done, paths, roots, .. }| {
            if drawn.elapsed() > REDRAW {
                drawn = Instant::now();
                let all = paths.map(|paths| format!(" of {paths}")).unwrap_or_default();
                self.show(format!("{paths_done}{all} paths and {roots} {found}"));
            }
            if self.is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }
}
