//! Arms from real files. `URDFS` is the path of a list, with `FILE BASE TIP` on each line, and then any `JOINT=VALUE` to lock.

use crate::common::Outcome;
use crate::common::experiment::{quantile, timed};
use crate::common::random::{Random, pose_error};
use crate::scenes::arm::{Run, distance, follow, random_angles, right_angles, smooth_path, solve};
use crate::scenes::trial::TRUE_ANSWER;
use hc_solvers::{Arm, Chain};
use std::path::Path;

const POSES: usize = 10_000;
const RIGHT_ANGLE_POSES: usize = 1000;
const PATHS: usize = 20;

fn load(folder: &Path, line: &str) -> Outcome<Arm> {
    let [file, base, tip, locks @ ..] = &line.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err("too few words".into());
    };
    let mut chain = Chain::from_urdf(folder.join(file), base, tip)?;
    for lock in locks {
        let (joint, value) = lock.split_once('=').ok_or("expected JOINT=VALUE")?;
        chain = chain.lock(joint, value.parse()?)?;
    }
    Ok(Arm::new(&chain)?)
}

fn check(arm: &mut Arm) -> Outcome<String> {
    let mut random = Random::new(0);
    let length: f64 = arm.axes(&[0.0; 6]).windows(2).map(|pair| (pair[1].point - pair[0].point).norm()).sum();
    let (mut micros, mut found, mut worst, mut run) = (Vec::new(), 0, 0.0_f64, Run::default());
    for pose in 0..POSES {
        let truth = random_angles(arm, &mut random);
        let (trial, hand) = (solve(arm, &truth), arm.forward(&truth));
        micros.push(trial.seconds * 1e6);
        found += usize::from(trial.found_truth());
        let all: Vec<_> = arm.solve(&hand)?.postures().collect();
        worst = all.iter().map(|angles| pose_error(&arm.forward(angles), &hand, length)).fold(worst, f64::max);
        if pose % (POSES / PATHS) == 0 {
            follow(arm, &smooth_path(arm, &mut random), &mut run)?;
        }
    }

    // From a little way off, the nearest configuration is the true one, or another that is nearer still.
    let (mut returned, mut as_near, mut millis) = (0, 0, Vec::new());
    for _ in 0..RIGHT_ANGLE_POSES {
        let truth = right_angles(arm, &mut random);
        let (hand, near) = (arm.forward(&truth), truth.map(|angle| angle + 0.03 * random.normal()));
        returned +=
            usize::from(arm.nearest(&hand, &truth)?.is_some_and(|angles| distance(&angles, &truth) < TRUE_ANSWER));
        let (nearest, seconds) = timed(|| arm.nearest(&hand, &near));
        millis.push(seconds * 1e3);
        if let Some(angles) = nearest? {
            as_near += usize::from(distance(&angles, &near) < distance(&truth, &near) + TRUE_ANSWER);
            worst = worst.max(pose_error(&arm.forward(&angles), &hand, length));
        }
    }
    let (median, mean) =
        (|values: &[f64]| quantile(values, 0.5), |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64);
    Ok(format!(
        "{found:5} | {:3.0} µs | {:4.1} | {:3.1} µs | {:3.0} | {:3.0} | {returned:4} | {as_near:4} | {:4.1} ms | {:3.0} ms | {worst:.0e}",
        median(&micros),
        quantile(&micros, 0.99) / median(&micros),
        median(&run.warm) * 1e6,
        median(&run.full) / median(&run.warm),
        mean(&run.full) / mean(&run.warm),
        median(&millis),
        quantile(&millis, 1.0),
    ))
}

pub fn check_all() -> Outcome {
    let list = std::env::var_os("URDFS").ok_or("URDFS is not set")?;
    println!(
        "Random poses: truths found, median, 99th percentile over that. Paths: median, and solve over that by medians and by means."
    );
    println!(
        "Right angles: truths returned, as near from a way off, median, worst. Last, the worst miss in arm's lengths."
    );
    for line in std::fs::read_to_string(&list)?.lines() {
        let (arm, seconds) = timed(|| load(Path::new(&list).parent().unwrap_or(Path::new("")), line));
        let row = arm
            .and_then(|mut arm| Ok(format!("{:2} roots in {seconds:.2} s | {}", arm.root_count(), check(&mut arm)?)));
        println!(
            "{:24.24} | {}",
            line.split(' ').next().unwrap_or_default(),
            row.unwrap_or_else(|error| error.to_string())
        );
    }
    Ok(())
}
