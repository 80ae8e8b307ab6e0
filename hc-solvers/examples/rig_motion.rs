//! A camera rig's motion from six matches.

mod scenes;

use clap::Parser;
use hc_solvers::RigMotion;
use scenes::common::{Outcome, exit};
use scenes::rig::MotionScene;
use scenes::trial::{Arguments, rediscover};
use std::process::ExitCode;

fn run(arguments: &Arguments) -> Outcome {
    if arguments.discover {
        let samples = arguments.samples(|random| MotionScene::random(random).matches);
        return rediscover(RigMotion::discovery(&samples), 64, "rig_motion");
    }
    arguments.run(10_000, RigMotion::new, |solver, random| MotionScene::random(random).solve(solver))
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
