//! A camera rig's pose from three points.

mod scenes;

use clap::Parser;
use hc_solvers::RigPose;
use scenes::common::{Outcome, exit};
use scenes::rig::PoseScene;
use scenes::trial::{Arguments, rediscover};
use std::process::ExitCode;

fn run(arguments: &Arguments) -> Outcome {
    if arguments.discover {
        let samples = arguments.samples(|random| PoseScene::random(random).rays);
        return rediscover(RigPose::discovery(&samples)?, 8, "rig_pose");
    }
    arguments.run(10_000, RigPose::new, |solver, random| PoseScene::random(random).solve(solver))
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
