//! Relative pose from five matches, alone and inside RANSAC.

mod scenes;

use clap::Parser;
use hc_solvers::FivePoint;
use scenes::common::{Outcome, exit};
use scenes::five_point::Scene;
use scenes::trial::{Arguments, rediscover};
use std::process::ExitCode;

fn run(arguments: &Arguments) -> Outcome {
    if arguments.discover {
        let samples = arguments.samples(|random| Scene::random(random).matches);
        return rediscover(FivePoint::discovery(&samples), 10, "five_point");
    }
    arguments.run(10_000, FivePoint::new, |solver, random| Scene::random(random).solve(solver))
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
