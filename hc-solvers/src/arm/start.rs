//! The start set of a family of loops, such as one arm's at all poses.
//!
//! Parallel and meeting axes leave an arm fewer roots. A file that writes a right angle as 1.5708 brings the others back, but so
//! far from all real angles that they matter only beside a singular pose. So paths start at the roots of the ideal arm that the file
//! means, and end at those of the arm that it has.
//!
//! The numbers that all samples share make the family, and the others are free. So the straight line between two members stays in it.

use super::closure::{Form, LINK_NUMBERS, NUMBERS, Numbers};
use super::quasirandom::quasirandom;
use homotopy::{Complex64, Endpoint, Solver, StartSet};
use std::f64::consts::FRAC_1_SQRT_2;

/// A number within this of a special value may be meant as that value. The first covers 1.5708 and 3.1416, and the second 1.5707 and
/// 1.571. An arm that is further off is faster with all its roots.
const SLIGHT: [f64; 2] = [1e-5, 2.5e-4];
/// An angle with so large an imaginary part is finite only by the rounding of the arm's numbers.
const LARGEST_TURN: f64 = 1e7;
/// A unit in the last place of the arm's numbers, after a few sums and products.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Debug, PartialEq)]
pub struct Family {
    fixed: [Option<Complex64>; NUMBERS],
    /// A departure that every member has, since roots were dropped.
    least_departure: f64,
}

impl Family {
    fn new(samples: &[Numbers], slight: f64) -> Self {
        let is_fixed = |k: usize| samples.iter().all(|sample| (sample[k] - samples[0][k]).l1_norm() < slight);
        let mut fixed = std::array::from_fn(|k| is_fixed(k).then_some(samples[0][k]));
        for link in fixed[..LINK_NUMBERS].chunks_mut(5) {
            if let [Some(cos), Some(sin), ..] = link {
                let twists = [[1.0, 0.0], [FRAC_1_SQRT_2; 2], [0.0, 1.0]];
                let twist =
                    twists.into_iter().find(|twist| (cos.re * twist[1] - sin.re * twist[0]).abs() < slight / 2.0);
                [cos.re, sin.re] = twist.unwrap_or([cos.re, sin.re]);
            }
        }
        let parts = fixed.iter_mut().flatten().flat_map(|own| [&mut own.re, &mut own.im]);
        parts.filter(|part| part.abs() < slight).for_each(|part| *part = 0.0);
        Self { fixed, least_departure: 0.0 }
    }

    /// How far a loop is from the ideal one, or 0 if that is only its rounding. It is `None` for one that is no member.
    pub fn departure(&self, numbers: &Numbers) -> Option<f64> {
        let changes = self.fixed.iter().zip(numbers).filter_map(|(ideal, own)| Some((own - (*ideal)?).l1_norm()));
        let departure = changes.fold(self.least_departure, f64::max);
        (departure < 2.0 * SLIGHT[1]).then_some(if departure > ROUNDING { departure } else { 0.0 })
    }

    /// Complex members, around the middle of the real ones.
    fn generic(&self, samples: &[Numbers]) -> impl Iterator<Item = Numbers> + use<> {
        /// In mean distances of the samples from their middle.
        const RADII: [f64; 3] = [1.5, 3.0, 2.2];
        /// Real parts of offsets only make the way longer.
        const LEAN: f64 = 0.3;
        let (count, fixed) = (samples.len() as f64, self.fixed);
        let middle: Numbers =
            std::array::from_fn(|k| samples.iter().map(|sample| sample[k]).sum::<Complex64>() / count);
        let spread = |k: usize| samples.iter().map(|sample| (sample[k] - middle[k]).norm()).sum::<f64>() / count;
        let spread: [f64; NUMBERS] = std::array::from_fn(spread);
        let mut units = quasirandom().flat_map(|unit| unit.data.0[0]).step_by(7);
        RADII.into_iter().cycle().map(move |radius| {
            let mut offset = || Complex64::new(LEAN * units.next().unwrap_or(0.0), units.next().unwrap_or(0.0));
            std::array::from_fn(|k| fixed[k].unwrap_or_else(|| middle[k] + offset() * (radius * spread[k])))
        })
    }
}

pub struct OwnStart<F: Form> {
    pub family: Family,
    pub set: StartSet<F>,
}

impl<F: Form> OwnStart<F> {
    /// With more samples, it takes longer to find shorter paths.
    pub fn new(samples: &[Numbers]) -> Option<Self> {
        let mut families = SLIGHT.map(|slight| Family::new(samples, slight)).to_vec();
        families.dedup();
        let counted = families.iter().filter_map(|family| Self::counted(family, samples));
        Some(counted.min_by_key(|start| start.set.len())?.with_shortest_paths(samples))
    }

    fn at(solver: &mut Solver<F>, family: &Family, member: &Numbers) -> Option<Self> {
        let is_finite =
            |end: &Endpoint<F>| end.point().as_ref()[..5].iter().all(|z| z.norm().max(z.norm().recip()) < LARGEST_TURN);
        let regular = solver.solve(&F::problem(member)).ok().filter(|roots| roots.failed() == 0)?.counts().regular;
        solver.keep(is_finite);
        // What `keep` has dropped is no root of the ideal arm, and the departure answers for it.
        let set = solver.roots_as_start_set().ok()?.assume_complete();
        let least_departure = if set.len() < regular { LARGEST_TURN.recip() } else { family.least_departure };
        Some(Self { family: Family { least_departure, ..*family }, set })
    }

    /// A member may lose a root by chance, and cannot gain one. So the count is the largest of a few.
    fn counted(family: &Family, samples: &[Numbers]) -> Option<Self> {
        const MEMBERS: usize = 3;
        const MOST_TRIES: usize = 12;
        let mut general = Solver::new(&F::general());
        let starts =
            family.generic(samples).take(MOST_TRIES).filter_map(|member| Self::at(&mut general, family, &member));
        starts.take(MEMBERS).max_by_key(|start| start.set.len())
    }

    /// Each round drops the dearer two thirds of the candidates.
    fn with_shortest_paths(self, samples: &[Numbers]) -> Self {
        const CANDIDATES: usize = 27;
        let mut mover = Solver::new(&self.set);
        let moved = self
            .family
            .generic(samples)
            .take(CANDIDATES)
            .filter_map(|member| Self::at(&mut mover, &self.family, &member));
        let mut candidates: Vec<_> = moved.filter(|start| start.set.len() == self.set.len()).collect();
        for count in [samples.len() / 16, samples.len() / 4, samples.len()] {
            candidates.sort_by_cached_key(|start| start.cost(&samples[..count]));
            candidates.truncate(candidates.len().div_ceil(3));
        }
        candidates.into_iter().next().unwrap_or(self)
    }

    /// The squares of the longest paths, since a control loop waits for its slowest solve.
    fn cost(&self, samples: &[Numbers]) -> u64 {
        /// A path that needs more is one in a thousand from a good start, and loading must not wait for it.
        const STEPS_FOR_A_PATH: u64 = 40;
        let mut solver = Solver::new(&self.set)
            .with_options(homotopy::Options::new().budget(STEPS_FOR_A_PATH * self.set.len() as u64));
        let mut steps = |sample: &Numbers| {
            let roots = solver.solve(&F::problem(sample));
            roots.map_or(0, |roots| roots.paths().map(|end| u64::from(end.effort().steps)).max().unwrap_or(0))
        };
        samples.iter().map(|sample| steps(sample).pow(2)).sum()
    }
}
