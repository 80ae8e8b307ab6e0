//! The standard error, and Ctrl-C.

use crate::outcome::Exit;
use hc_runtime::public::Progress;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A shorter run shows no progress, and a longer one shows it anew so often.
const REDRAW: Duration = Duration::from_millis(250);

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// Whether the process has roots that Ctrl-C should not lose.
static HAS_BEGUN: AtomicBool = AtomicBool::new(false);

pub struct Console {
    is_heard: bool,
    bar: ProgressBar,
}

impl Console {
    /// Of a cluster's ranks only the first is heard, and Ctrl-C is for that one to act on.
    pub fn new(is_heard: bool) -> Self {
        let on_interrupt = || {
            let is_second = IS_INTERRUPTED.swap(true, Ordering::Relaxed);
            if is_second || !HAS_BEGUN.load(Ordering::Relaxed) {
                std::process::exit(Exit::Interrupted as i32);
            }
        };
        // Without the handler, Ctrl-C still ends the process.
        let _ = ctrlc::set_handler(on_interrupt);
        let target = if is_heard { ProgressDrawTarget::stderr() } else { ProgressDrawTarget::hidden() };
        let style = ProgressStyle::with_template("{msg} in {elapsed}").unwrap_or_else(|_| ProgressStyle::default_bar());
        Self { is_heard, bar: ProgressBar::with_draw_target(None, target).with_style(style) }
    }

    pub fn is_heard(&self) -> bool {
        self.is_heard
    }

    pub fn is_interrupted(&self) -> bool {
        self.is_heard && IS_INTERRUPTED.load(Ordering::Relaxed)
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

    /// Shows a run's progress on a terminal. From now on, the first Ctrl-C only cancels the run.
    pub fn watch(&self) -> impl FnMut(Progress) -> ControlFlow<()> + Send {
        HAS_BEGUN.store(true, Ordering::Relaxed);
        let mut drawn = Instant::now();
        move |Progress { paths_done, paths, roots, .. }| {
            if drawn.elapsed() > REDRAW {
                drawn = Instant::now();
                if self.bar.is_finished() {
                    self.bar.reset();
                }
                let all = paths.map(|paths| format!(" of {paths}")).unwrap_or_default();
                self.bar.set_message(format!("{paths_done}{all} paths and {roots} roots"));
            }
            if self.is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        }
    }
}
