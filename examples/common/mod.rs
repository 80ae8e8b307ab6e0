//! What the examples share: random scenes, progress bars and tables of times.
#![allow(dead_code, reason = "each example uses a part")]

pub mod experiment;
pub mod random;

use homotopy::{Discovery, Progress, StartSet, System};
use indicatif::{ProgressBar, ProgressStyle};
use std::error::Error;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// Prints an error as a sentence, where returning it from `main` would print its `Debug` form.
pub fn exit(outcome: Outcome) -> ExitCode {
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// A bar on standard error, which shows only on a terminal.
pub fn progress_bar(length: usize, what: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {elapsed}");
    ProgressBar::new(length as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(what.to_owned())
}

/// Runs a discovery that should find `count` roots, with a progress bar.
pub fn discover<S: System>(discovery: Discovery<'_, S>, count: usize) -> Outcome<StartSet<S>> {
    let bar = progress_bar(count, "start roots");
    let shown = bar.clone();
    let watch = move |progress: Progress| {
        shown.set_position(progress.roots as u64);
        ControlFlow::Continue(())
    };
    let start = discovery.watch(watch).run()?;
    bar.finish_and_clear();
    if start.len() == count { Ok(start) } else { Err(format!("expected {count}, but found {start}").into()) }
}

/// Saves a start set over the file that an example embeds.
pub fn replace_start_file<S: System>(start: &StartSet<S>, file: &str) -> Outcome {
    start.save(Path::new(env!("CARGO_MANIFEST_DIR")).join(file))?;
    eprintln!("{start}\nSaved to {file}. The next build embeds it.");
    Ok(())
}
