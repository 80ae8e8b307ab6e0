//! Runs a minimal solver on random scenes.

use super::common::experiment::{quantile, timed};
use super::common::random::Random;
use super::common::{Outcome, discover, progress_bar, replace_start_file};
use clap::Parser;
use homotopy::{Discovery, System};

/// A solution is the true one if its angles, and its lengths relative to the scene, are right to this.
pub const TRUE_ANSWER: f64 = 1e-6;

/// Solves random noiseless scenes, and reports how often the true answer was among the real roots.
#[derive(Parser)]
pub struct Arguments {
    /// How many scenes to solve.
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    scenes: Option<u32>,
    /// The seed of the scenes.
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Make the start set again, and save it over the embedded one.
    #[arg(long)]
    pub discover: bool,
}

/// One scene's result.
pub struct Trial {
    /// The error of the solution that is nearest to the truth.
    pub error: f64,
    pub seconds: f64,
}

impl Trial {
    pub fn new(errors: impl IntoIterator<Item = f64>, seconds: f64) -> Self {
        let errors: Vec<f64> = errors.into_iter().collect();
        assert!(errors.iter().all(|error| error.is_finite()), "a solution is not finite");
        Self { error: errors.into_iter().fold(f64::INFINITY, f64::min), seconds }
    }

    /// Times a solve, and judges its solutions.
    pub fn of<'a, T: 'a>(
        solve: impl FnOnce() -> Result<hc_solvers::Solutions<'a, T>, hc_solvers::Error>,
        error: impl Fn(&T) -> f64,
    ) -> Self {
        let (solutions, seconds) = timed(solve);
        Self::new(solutions.into_iter().flatten().map(error), seconds)
    }

    pub fn found_truth(&self) -> bool {
        self.error <= TRUE_ANSWER
    }
}

impl Arguments {
    /// Problems for a start set to be like.
    pub fn samples<P>(&self, mut problem: impl FnMut(&mut Random) -> P) -> Vec<P> {
        let mut random = Random::new(!self.seed);
        (0..1000).map(|_| problem(&mut random)).collect()
    }

    pub fn run<S>(
        &self,
        default_scenes: u32,
        new: impl FnOnce() -> S,
        mut trial: impl FnMut(&mut S, &mut Random) -> Trial,
    ) -> Outcome {
        let mut made = None;
        let memory = allocation_counter::measure(|| made = Some(new())).bytes_current;
        let mut solver = made.ok_or("no solver")?;
        let (scenes, mut random) = (self.scenes.unwrap_or(default_scenes) as usize, Random::new(self.seed));
        let bar = progress_bar(scenes, "scenes");
        let trials: Vec<Trial> = bar.wrap_iter(0..scenes).map(|_| trial(&mut solver, &mut random)).collect();
        bar.finish_and_clear();
        let found = trials.iter().filter(|trial| trial.found_truth()).count();
        let micros: Vec<f64> = trials.iter().map(|trial| trial.seconds * 1e6).collect();
        let [median, slow, worst] = [0.5, 0.99, 1.0].map(|share| quantile(&micros, share));
        println!("true answer found in {found} of {scenes} scenes ({:.2}%)", 100.0 * found as f64 / scenes as f64);
        println!(
            "microseconds on {}: median {median:.1}, 99th percentile {slow:.0}, worst {worst:.0}",
            homotopy::Backend::best()
        );
        println!("memory: {:.0} KiB", memory as f64 / 1024.0);
        Ok(())
    }
}

/// Makes the start set `name` again, which must have `count` roots.
pub fn rediscover<S: System>(discovery: Discovery<'_, S>, count: usize, name: &str) -> Outcome {
    replace_start_file(&discover(discovery, count)?, &format!("starts/{name}.start"))
}

/// How many of `scenes` seeded trials miss the truth.
pub fn misses(scenes: usize, mut trial: impl FnMut(&mut Random) -> Trial) -> usize {
    let mut random = Random::new(0);
    (0..scenes).filter(|_| !trial(&mut random).found_truth()).count()
}
