//! The anchored solvers, on footage that they were not learned on.

use crate::common::experiment::{quantile, timed};
use crate::common::{Outcome, random::Random};
use crate::poselib::{TURNS, time_poselib, unit_rays};
use crate::scenes::footage::{Footage, Kind, USUAL, as_match, as_track};
use hc_solvers::{AnchoredFivePoint, AnchoredFourPoint, AnchoredTrifocal, EdgeTrack, Trifocal, TrifocalView};
use std::num::NonZeroUsize;

const SCENES: usize = 10_000;

struct Scenes {
    footage: Vec<Footage>,
    edges: Vec<[EdgeTrack; 5]>,
}

/// The seconds for each true pose, and the share of the scenes that gave theirs.
#[derive(Clone, Copy)]
struct Score {
    seconds: f64,
    found: f64,
}

impl Scenes {
    fn new(footage: impl Fn(&mut Random) -> Footage) -> Self {
        let mut random = Random::new(0);
        let footage: Vec<_> = (0..SCENES).map(|_| footage(&mut random)).collect();
        Self { edges: footage.iter().map(|footage| footage.edges(&mut random)).collect(), footage }
    }

    /// Those of the solvers for five points, four points, and three with tangents, in batches.
    fn scores(&self, tries: NonZeroUsize) -> [Score; 3] {
        macro_rules! score {
            ($solver:ty, $match:expr, $poses:expr) => {{
                let samples: Vec<_> =
                    self.edges.iter().map(|edges| std::array::from_fn(|k| $match(edges[k]))).collect();
                let (mut solver, mut found) = (<$solver>::new().with_tries(tries), 0.0);
                solver.solve_batch(&samples, |index, poses| {
                    found += f64::from(
                        poses.into_iter().flatten().any(|&poses| self.footage[index].is_true(&$poses(poses))),
                    );
                });
                Score {
                    seconds: timed(|| solver.solve_batch(&samples, |_, _| ())).1 / found,
                    found: found / SCENES as f64,
                }
            }};
        }
        [
            score!(AnchoredFivePoint, as_match, |pose| [pose]),
            score!(AnchoredFourPoint, as_track, |poses| poses),
            score!(AnchoredTrifocal, |edge| edge, |poses| poses),
        ]
    }

    /// The complete solver's seconds for each true pose, on some of the scenes.
    fn complete_trifocal(&self, first: usize) -> f64 {
        let (mut solver, mut found) = (Trifocal::new(), 0.0);
        let view = |edges: &[EdgeTrack; 5], view: usize| TrifocalView {
            points: [0, 1, 2].map(|k| edges[k].rays[view]),
            tangents: [0, 1].map(|k| edges[k].tangents[view]),
        };
        let times = (first..first + 5).map(|scene| {
            let (poses, seconds) = timed(|| solver.solve(&[0, 1, 2].map(|each| view(&self.edges[scene], each))));
            found += f64::from(poses.into_iter().flatten().any(|poses| self.footage[scene].is_true(poses)));
            seconds
        });
        times.sum::<f64>() / found
    }
}

fn tries(count: usize) -> NonZeroUsize {
    NonZeroUsize::new(count).unwrap_or(NonZeroUsize::MIN)
}

pub fn rates() -> Outcome {
    println!("Percent found with 8 tries and with 32: five points, four points, trifocal");
    for kind in USUAL.into_iter().chain([Kind::Telephoto, Kind::Planar, Kind::Scattered]) {
        let scenes = Scenes::new(|random| Footage::new(kind, random));
        println!("{kind:?}: {:.0?}", [8, 32].map(|count| scenes.scores(tries(count)).map(|score| 100.0 * score.found)));
    }
    Ok(())
}

/// The first two are beside PoseLib's five-point solver without its call, and the last beside our complete one.
pub fn time_per_true_pose() -> Outcome {
    let scenes = Scenes::new(Footage::usual);
    let rays: Vec<_> = scenes.edges.iter().map(|edges| unit_rays(&edges.map(as_match))).collect();
    let turn = |turn: usize| {
        let (scores, poselib) =
            ([1, 8, 32].map(|count| scenes.scores(tries(count))), time_poselib("relpose_5pt", &rays)?.net);
        Ok((scores, [poselib, poselib, scenes.complete_trifocal(5 * turn)]))
    };
    let turns = (0..TURNS).map(turn).collect::<Outcome<Vec<_>>>()?;
    for (solver, name) in ["five points", "four points", "trifocal"].into_iter().enumerate() {
        for (row, count) in [1, 8, 32].into_iter().enumerate() {
            let median = |of: fn(f64, f64) -> f64| {
                quantile(
                    &turns
                        .iter()
                        .map(|(ours, theirs)| of(ours[row][solver].seconds, theirs[solver]))
                        .collect::<Vec<_>>(),
                    0.5,
                )
            };
            let [ours, theirs, ratio] =
                [median(|ours, _| ours * 1e6), median(|_, theirs| theirs * 1e6), median(|ours, theirs| ours / theirs)];
            let percent = 100.0 * turns[0].0[row][solver].found;
            println!(
                "{name}, {count} tries: {percent:.1}% found, {ours:.1} µs each, beside {theirs:.1} µs, ratio {ratio:.4}"
            );
        }
    }
    Ok(())
}
