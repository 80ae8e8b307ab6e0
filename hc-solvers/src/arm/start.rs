//! An arm's own start set.
//!
//! Parallel and meeting axes leave an arm fewer roots. A file that writes a right angle as 1.5708 brings the others back, but so
//! far from all real angles that they matter only beside a singular pose. So paths start at the roots of the ideal arm that the file
//! means, and end at those of the arm that it has.

use super::closure::{Closure, GENERAL_START, Loop, MOST_ROOTS, root};
use super::linkage::Linkage;
use super::scatter::scatter;
use crate::error::Error;
use homotopy::{Complex64, Endpoint, Solver, StartSet};
use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// A number within this of a special value may be meant as that value. The first covers 1.5708 and 3.1416, and the second 1.5707 and
/// 1.571. An arm that is further off is faster with all its roots.
const SLIGHT: [f64; 2] = [1e-5, 2.5e-4];
/// An angle with so large an imaginary part is finite only by the rounding of the arm's numbers.
const LARGEST_TURN: f64 = 1e7;
/// A unit in the last place of the arm's numbers, after a few sums and products.
const ROUNDING: f64 = 1e-14;

pub struct OwnStart {
    pub set: StartSet<Closure>,
    /// How far the arm is from the ideal one, or 0 if that can hide no root.
    pub departure: f64,
}

type Links = [[f64; 5]; 6];

fn idealised(links: &Links, slight: f64) -> Links {
    links.map(|[cos, sin, x, y, z]| {
        let twists = [[1.0, 0.0], [FRAC_1_SQRT_2; 2], [0.0, 1.0]];
        let twist = twists.into_iter().find(|twist| (cos * twist[1] - sin * twist[0]).abs() < slight / 2.0);
        let [cos, sin] = twist.unwrap_or([cos, sin]);
        let [x, y, z] = [x, y, z].map(|shift| if shift.abs() < slight { 0.0 } else { shift });
        [cos, sin, x, y, z]
    })
}

impl OwnStart {
    pub fn new(linkage: &Linkage) -> Result<Self, Error> {
        const SAMPLES: usize = 256;
        let samples: Vec<_> = scatter().take(SAMPLES).map(|unit| Loop::at(linkage, &(unit * PI)).problem()).collect();
        let own = samples[0].link;
        let mut ideals = SLIGHT.map(|slight| idealised(&own, slight)).to_vec();
        ideals.dedup_by(|a, b| a[..5] == b[..5]);
        let counted = ideals.iter().filter_map(|ideal| Some((ideal, count_roots(generic_problems(ideal, &samples))?)));
        let (ideal, first) = counted.min_by_key(|(_, start)| start.set.len()).ok_or(Error::DegenerateArm)?;

        let changes = own[..5].as_flattened().iter().zip(ideal.as_flattened()).map(|(own, ideal)| (own - ideal).abs());
        let departure = changes.fold(first.departure, f64::max);
        let set = with_shortest_paths(first.set, generic_problems(ideal, &samples), &samples);
        Ok(Self { departure: if set.len() < MOST_ROOTS && departure > ROUNDING { departure } else { 0.0 }, set })
    }
}

/// The arm at complex poses, around the middle of its real ones.
fn generic_problems(links: &Links, samples: &[Closure]) -> impl Iterator<Item = Closure<Complex64>> + use<> {
    /// In mean distances of the real poses from their middle.
    const RADII: [f64; 3] = [1.5, 3.0, 2.2];
    /// Real parts of offsets only make the way longer.
    const LEAN: f64 = 0.3;
    let mean = |of: &dyn Fn(&[f64; 5]) -> f64| {
        samples.iter().map(|sample| of(&sample.link[5])).sum::<f64>() / samples.len() as f64
    };
    let middle: [f64; 5] = std::array::from_fn(|k| mean(&|pose| pose[k]));
    let spread: [f64; 5] = std::array::from_fn(|k| mean(&|pose| (pose[k] - middle[k]).abs()));
    let mut link = links.map(|link| link.map(Complex64::from));
    scatter().zip(scatter().step_by(7).skip(1)).zip(RADII.into_iter().cycle()).map(move |((im, re), radius)| {
        link[5] = std::array::from_fn(|k| middle[k] + Complex64::new(LEAN * re[k], im[k]) * (radius * spread[k]));
        Closure { link }
    })
}

fn start_at(solver: &mut Solver<Closure>, problem: &Closure<Complex64>) -> Option<OwnStart> {
    let is_finite = |end: &Endpoint<Closure>| root(end).iter().all(|z| z.norm().max(z.norm().recip()) < LARGEST_TURN);
    let regular = solver.solve(problem).ok().filter(|roots| roots.failed() == 0)?.counts().regular;
    solver.keep(is_finite);
    // What `keep` has dropped is no root of the ideal arm, and `departure` answers for it.
    let set = solver.roots_as_start_set().ok()?.assume_complete();
    Some(OwnStart { departure: if set.len() < regular { LARGEST_TURN.recip() } else { 0.0 }, set })
}

/// A pose may lose a root by chance, and cannot gain one. So the count is the largest of a few.
fn count_roots(problems: impl Iterator<Item = Closure<Complex64>>) -> Option<OwnStart> {
    const POSES: usize = 3;
    const MOST_TRIES: usize = 12;
    let mut general = Solver::new(&GENERAL_START.start_set());
    let starts = problems.take(MOST_TRIES).filter_map(|problem| start_at(&mut general, &problem));
    starts.take(POSES).max_by_key(|start| start.set.len())
}

/// Each round drops the dearer two thirds of the candidates. The cost is the square of the longest path, since a loop waits for its
/// slowest solve.
fn with_shortest_paths(
    first: StartSet<Closure>,
    problems: impl Iterator<Item = Closure<Complex64>>,
    samples: &[Closure],
) -> StartSet<Closure> {
    const CANDIDATES: usize = 27;
    let mut mover = Solver::new(&first);
    let moved = problems.take(CANDIDATES).filter_map(|problem| start_at(&mut mover, &problem));
    let mut candidates: Vec<_> = moved.map(|start| start.set).filter(|set| set.len() == first.len()).collect();
    for count in [samples.len() / 16, samples.len() / 4, samples.len()] {
        candidates.sort_by_cached_key(|set| cost(set, &samples[..count]));
        candidates.truncate(candidates.len().div_ceil(3));
    }
    candidates.into_iter().next().unwrap_or(first)
}

fn cost(set: &StartSet<Closure>, samples: &[Closure]) -> u64 {
    /// A path that needs more is one in a thousand from a good start, and loading must not wait for it.
    const STEPS_FOR_A_PATH: u64 = 40;
    let mut solver =
        Solver::new(set).with_options(homotopy::Options::new().budget(STEPS_FOR_A_PATH * set.len() as u64));
    let mut steps = |sample: &Closure| {
        solver
            .solve(sample)
            .map_or(0, |roots| roots.paths().map(|end| u64::from(end.effort().steps)).max().unwrap_or(0))
    };
    samples.iter().map(|sample| steps(sample).pow(2)).sum()
}
