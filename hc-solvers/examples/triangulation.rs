//! The point that best fits three views, with a pixel of noise.

mod scenes;

use clap::Parser;
use hc_solvers::Triangulation;
use scenes::common::{Outcome, exit};
use scenes::trial::{Arguments, rediscover};
use scenes::triangulation::Scene;
use std::process::ExitCode;

fn run(arguments: &Arguments) -> Outcome {
    if arguments.discover {
        let samples = arguments.samples(|random| Scene::random(random).sightings);
        return rediscover(Triangulation::discovery(&samples), 47, "triangulation");
    }
    arguments.run(10_000, Triangulation::new, |solver, random| Scene::random(random).solve(solver))
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
