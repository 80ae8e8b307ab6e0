//! Learns the anchors that `hc-solvers` embeds, and saves them over its files.

mod scenes;

use clap::{Parser, ValueEnum};
use hc_solvers::{AnchoredFivePoint, AnchoredFourPoint, AnchoredTrifocal, Error};
use homotopy::{Learning, Options, Problem, System};
use scenes::common::random::Random;
use scenes::common::{Outcome, exit, progress_bar};
use scenes::footage::{Footage, as_match, as_track};
use std::ops::ControlFlow;
use std::process::ExitCode;

#[derive(Clone, Copy, ValueEnum)]
enum Solver {
    FivePoint,
    FourPoint,
    Trifocal,
}

/// Learns an anchored solver's anchors from made-up footage, and saves them over the embedded ones.
#[derive(Parser)]
struct Arguments {
    solver: Solver,
    /// How many scenes to learn from.
    #[arg(long, default_value_t = 300_000)]
    examples: usize,
    /// The seed of the scenes and of learning. The tests and the benchmarks draw theirs from 0.
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Arguments {
    fn learn<S: System + Problem<System = S>>(
        &self,
        name: &str,
        example: impl Fn(&Footage, &mut Random) -> Result<(S, S::RealPoint), Error>,
    ) -> Outcome {
        let (mut random, bar) = (Random::new(self.seed), progress_bar(100, "percent"));
        let examples = (0..self.examples)
            .map(|_| example(&Footage::usual(&mut random), &mut random))
            .collect::<Result<Vec<_>, _>>()?;
        let watch = |done: f64| {
            bar.set_position((100.0 * done) as u64);
            ControlFlow::Continue(())
        };
        let anchors = Learning::new().options(Options::new().seed(self.seed)).watch(watch).run(&examples)?;
        bar.finish_and_clear();
        anchors.save(format!("{}/anchors/{name}.anchors", env!("CARGO_MANIFEST_DIR")))?;
        eprintln!("{anchors}\nSaved to anchors/{name}.anchors. The next build embeds it.");
        Ok(())
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    exit(match arguments.solver {
        Solver::FivePoint => arguments.learn("five_point", |scene, random| {
            AnchoredFivePoint::example(&scene.edges(random).map(as_match), &scene.poses[0])
        }),
        Solver::FourPoint => arguments.learn("four_point", |scene, random| {
            AnchoredFourPoint::example(&scene.edges(random).map(as_track), &scene.poses)
        }),
        Solver::Trifocal => {
            arguments.learn("trifocal", |scene, random| AnchoredTrifocal::example(&scene.edges(random), &scene.poses))
        }
    })
}
