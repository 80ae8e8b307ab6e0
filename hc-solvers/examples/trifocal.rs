//! Three calibrated views of three points, two of them with tangents.

mod scenes;

use clap::Parser;
use hc_solvers::Trifocal;
use scenes::common::{Outcome, exit};
use scenes::trial::{Arguments, rediscover};
use scenes::trifocal::Scene;
use std::process::ExitCode;

fn run(arguments: &Arguments) -> Outcome {
    if arguments.discover {
        let samples = arguments.samples(Scene::random);
        let views: Vec<_> = samples.iter().map(|scene| scene.views).collect();
        return rediscover(Trifocal::discovery(&views, &samples[0].poses)?, 312, "trifocal");
    }
    arguments.run(100, Trifocal::new, |solver, random| Scene::random(random).solve(solver))
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
