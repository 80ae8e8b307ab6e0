//! The inverse kinematics of general six-joint arms, and warm starts along a trajectory.

mod scenes;

use clap::Parser;
use hc_solvers::Arm;
use scenes::arm::{Run, follow, random_angles, random_chain, smooth_path, solve};
use scenes::common::experiment::quantile;
use scenes::common::random::Random;
use scenes::common::{Outcome, exit};
use scenes::trial::{Arguments, rediscover};
use std::process::ExitCode;

const POSES_FOR_AN_ARM: usize = 500;

fn random_arm(random: &mut Random) -> Arm {
    Arm::new(&random_chain(random)).expect("random links make an arm")
}

fn run(arguments: &Arguments) -> Outcome {
    if arguments.discover {
        let (turning, sliding) = Arm::discoveries();
        return rediscover(turning, 16, "arm").and_then(|()| rediscover(sliding, 16, "sliding_arm"));
    }
    let (mut random, mut poses) = (Random::new(!arguments.seed), 0);
    arguments.run(
        10_000,
        || random_arm(&mut random),
        |arm, random| {
            poses += 1;
            if poses % POSES_FOR_AN_ARM == 0 {
                *arm = random_arm(random);
            }
            let truth = random_angles(arm, random);
            solve(arm, &truth)
        },
    )?;

    let (mut arm, mut run) = (random_arm(&mut random), Run::default());
    let path = smooth_path(&arm, &mut random);
    follow(&mut arm, &path, &mut run)?;
    let [warm, full] = [&run.warm, &run.full].map(|seconds| quantile(seconds, 0.5) * 1e6);
    println!(
        "\nOne solution along a trajectory of {} ticks, with {} changes of branch:",
        run.warm.len(),
        run.crossings
    );
    println!(
        "median microseconds: warm start {warm:.1}, full solve {full:.0}, which is {:.0} times as long",
        full / warm
    );
    Ok(())
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
