//! Relative pose from five matches, alone and inside RANSAC.

mod scenes;

use clap::Parser;
use hc_solvers::{AnchoredFivePoint, FivePoint, Ransac};
use scenes::common::experiment::timed;
use scenes::common::random::Random;
use scenes::common::{Outcome, exit};
use scenes::five_point::Scene;
use scenes::footage::{Footage, as_match};
use scenes::trial::{Arguments, rediscover};
use std::process::ExitCode;

const MATCHES: usize = 200;
/// In pixels.
const NOISE: f64 = 0.5;

fn run(arguments: &Arguments) -> Outcome {
    if arguments.discover {
        let samples = arguments.samples(|random| Scene::random(random).matches);
        return rediscover(FivePoint::discovery(&samples), 10, "five_point");
    }
    arguments.run(10_000, FivePoint::new, |solver, random| Scene::random(random).solve(solver))?;

    let (mut solver, mut random) = (AnchoredFivePoint::new(), Random::new(arguments.seed));
    let footage = Footage::usual(&mut random);
    let matches: Vec<_> = footage.noisy_edges(MATCHES, NOISE, &mut random).into_iter().map(as_match).collect();
    let (estimate, seconds) = timed(|| solver.estimate(&matches, &Ransac::new(3.0 * NOISE / footage.focal_length())));
    let estimate = estimate?;
    println!("\nRANSAC on {MATCHES} noisy matches, half of them wrong:");
    println!(
        "{} inliers after {} samples in {:.0} ms, off by {:.2} degrees",
        estimate.inliers.len(),
        estimate.samples,
        seconds * 1e3,
        footage.error(&[estimate.pose]).to_degrees()
    );
    Ok(())
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
