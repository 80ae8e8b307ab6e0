//! A camera's pose from three points.

mod scenes;

use clap::Parser;
use hc_solvers::P3p;
use scenes::common::{Outcome, exit};
use scenes::p3p::Scene;
use scenes::trial::{Arguments, rediscover};
use std::process::ExitCode;

fn run(arguments: &Arguments) -> Outcome {
    if arguments.discover {
        let samples = arguments.samples(|random| Scene::random(random).seen);
        return rediscover(P3p::discovery(&samples), 4, "p3p");
    }
    arguments.run(10_000, P3p::new, |solver, random| Scene::random(random).solve(solver))
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
