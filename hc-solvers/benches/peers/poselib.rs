//! The camera solvers beside PoseLib's, which `pip install poselib numpy` brings.

use crate::common::experiment::{quantile, timed};
use crate::common::{Outcome, random::Random};
use crate::scenes::{five_point, p3p, rig};
use crate::{peer, python};
use hc_solvers::{FivePoint, Match, P3p, RigMotion, RigPose};
use nalgebra::Vector3;

/// The two take turns so many times, to meet the same noise.
pub const TURNS: usize = 7;

pub struct Times {
    /// For each scene: with the cost of a call from Python, and without.
    pub whole: f64,
    pub net: f64,
    pub poses: f64,
}

/// Each scene is the vectors of all the solver's arguments.
pub fn time_poselib(solver: &str, scenes: &[Vec<Vector3<f64>>]) -> Outcome<Times> {
    let input: String = scenes.iter().map(|vectors| peer::line(vectors.iter().flatten().copied())).collect();
    let [whole, net, poses] = peer::numbers(&peer::run(python("poselib_times.py").arg(solver), &input)?)?;
    Ok(Times { whole, net, poses })
}

pub fn unit_rays(matches: &[Match; 5]) -> Vec<Vector3<f64>> {
    [matches.map(|pair| pair.first.normalize()), matches.map(|pair| pair.second.normalize())].concat()
}

/// `ours` solves all the scenes, and counts its poses.
fn compare(solver: &str, scenes: &[Vec<Vector3<f64>>], mut ours: impl FnMut() -> usize) -> Outcome {
    let mut turns = Vec::new();
    for _ in 0..TURNS {
        let (poses, seconds) = timed(&mut ours);
        turns.push((poses, seconds / scenes.len() as f64, time_poselib(solver, scenes)?));
    }
    let median = |of: fn(f64, &Times) -> f64| {
        quantile(&turns.iter().map(|(_, ours, theirs)| of(*ours, theirs)).collect::<Vec<_>>(), 0.5)
    };
    println!(
        "{solver}: ours {:.1} µs ({} poses), PoseLib {:.1} µs ({} poses), or {:.2} µs without its call. Ratios {:.2} and {:.2}",
        median(|ours, _| ours * 1e6),
        turns[0].0,
        median(|_, theirs| theirs.whole * 1e6),
        turns[0].2.poses,
        median(|_, theirs| theirs.net * 1e6),
        median(|ours, theirs| ours / theirs.whole),
        median(|ours, theirs| ours / theirs.net),
    );
    Ok(())
}

fn draw<S>(count: usize, scene: fn(&mut Random) -> S) -> Vec<S> {
    let mut random = Random::new(0);
    (0..count).map(|_| scene(&mut random)).collect()
}

pub fn beside_poselib() -> Outcome {
    let (scenes, mut solver) = (draw(10_000, p3p::Scene::random), P3p::new());
    let points: Vec<_> = scenes.iter().map(p3p::Scene::points).collect();
    let vectors =
        |scene: &p3p::Scene| [scene.seen.map(|ray| ray.normalize()), scene.points().map(|point| point.coords)].concat();
    compare("p3p", &scenes.iter().map(vectors).collect::<Vec<_>>(), || {
        scenes
            .iter()
            .zip(&points)
            .map(|(scene, points)| solver.solve(points, &scene.seen).map_or(0, |poses| poses.len()))
            .sum()
    })?;

    let (samples, mut solver) = (draw(10_000, |random| five_point::Scene::random(random).matches), FivePoint::new());
    compare("relpose_5pt", &samples.iter().map(unit_rays).collect::<Vec<_>>(), || {
        let mut count = 0;
        solver.solve_batch(&samples, |_, poses| count += poses.map_or(0, |poses| poses.len()));
        count
    })?;

    let (scenes, mut solver) = (draw(10_000, rig::PoseScene::random), RigPose::new());
    let points: Vec<_> = scenes.iter().map(rig::PoseScene::points).collect();
    let vectors = |scene: &rig::PoseScene| {
        let [origins, directions] =
            [scene.rays.map(|ray| ray.origin.coords), scene.rays.map(|ray| ray.direction.normalize())];
        [origins, directions, scene.points().map(|point| point.coords)].concat()
    };
    compare("gp3p", &scenes.iter().map(vectors).collect::<Vec<_>>(), || {
        scenes
            .iter()
            .zip(&points)
            .map(|(scene, points)| solver.solve(points, &scene.rays).map_or(0, |poses| poses.len()))
            .sum()
    })?;

    let (samples, mut solver) = (draw(300, |random| rig::MotionScene::random(random).matches), RigMotion::new());
    let vectors = |matches: &[hc_solvers::RigMatch; 6]| {
        let views = [matches.map(|pair| pair.first), matches.map(|pair| pair.second)];
        views
            .map(|rays| [rays.map(|ray| ray.origin.coords), rays.map(|ray| ray.direction.normalize())].concat())
            .concat()
    };
    compare("gen_relpose_6pt", &samples.iter().map(vectors).collect::<Vec<_>>(), || {
        samples.iter().map(|matches| solver.solve(matches).map_or(0, |motions| motions.len())).sum()
    })
}
