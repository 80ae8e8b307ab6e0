//! The forward kinematics of a general Stewart-Gough platform.

mod scenes;

use clap::Parser;
use hc_solvers::Stewart;
use scenes::common::{Outcome, exit};
use scenes::stewart::Scene;
use scenes::trial::{Arguments, rediscover};
use std::process::ExitCode;

fn run(arguments: &Arguments) -> Outcome {
    if arguments.discover {
        return rediscover(Stewart::discovery(), 40, "stewart");
    }
    arguments.run(10_000, Stewart::new, |solver, random| Scene::random(random).solve(solver))
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
