//! Tries several start problems, and ranks them by the cost of their paths to typical problems.

use super::monodromy::{Monodromy, Search, simple_roots};
use crate::math::sorting::sort_by_key;
use crate::tracker::job::{HomotopyKind, Job};
use num_complex::Complex64;

/// Each round drops the dearer half of the start problems that are left, and gives the others so many more paths.
const CANDIDATES: usize = 24;
const PATHS_IN_ROUNDS: [usize; 4] = [48, 96, 192, 384];
/// A typical problem may have paths that lead nowhere. They would cost the most, and the same from every start.
const MOST_STEPS: u32 = 400;
/// A step with residuals in double-double costs as much as so many more.
const EXTENDED_SURCHARGE: u32 = 3;

struct Candidate {
    inputs: Vec<Complex64>,
    steps: u64,
}

impl Monodromy<'_, '_> {
    /// The inputs of the best start problems, the best first. The generic problem in hand is one of those that are tried.
    pub fn best_starts(&mut self) -> Search<Vec<Vec<Complex64>>> {
        let mut candidates: Vec<_> =
            (0..CANDIDATES).map(|_| Candidate { inputs: self.base.to_vec(), steps: 0 }).collect();
        for (number, candidate) in candidates[1..].iter_mut().enumerate() {
            self.region.draw_start(number, &mut self.random, &mut candidate.inputs);
        }
        for paths in PATHS_IN_ROUNDS {
            let mut problems = vec![self.base.to_vec(); paths];
            problems.iter_mut().for_each(|problem| self.region.draw_typical(&mut self.random, problem));
            let roots = self.known.roots.ends().step_by(self.known.len().div_ceil(paths));
            let roots: Vec<Complex64> = roots.flat_map(|(point, _)| point).copied().collect();
            for candidate in &mut candidates {
                candidate.steps += self.steps_from(&candidate.inputs, &roots, &problems)?;
            }
            sort_by_key(&mut candidates, |candidate| candidate.steps);
            candidates.truncate(candidates.len().div_ceil(2));
        }
        Search::Continue(candidates.into_iter().map(|candidate| candidate.inputs).collect())
    }

    /// Takes some of the generic problem's roots to `start`, and tracks one path from there to each of the problems.
    fn steps_from(&mut self, start: &[Complex64], roots: &[Complex64], problems: &[Vec<Complex64>]) -> Search<u64> {
        let at_start = simple_roots(&self.leg(self.options, [self.base, start], roots.to_vec())?);
        let points = at_start.iter().cycle().take(problems.len() * self.program.model.unknowns()).copied().collect();
        let path_data = |path: usize, job: &mut Job<'_>| {
            let (from, to) = job.path_data.split_at_mut(start.len());
            from.copy_from_slice(start);
            to.copy_from_slice(&problems[path]);
        };
        let ends = self.track(HomotopyKind::PARAMETER, self.options.max_steps(MOST_STEPS), points, &path_data)?;
        // A root that did not get to the start problem is a hard one there.
        let lost = (problems.len() * (roots.len() - at_start.len())).div_ceil(roots.len());
        let steps = ends
            .results
            .iter()
            .map(|result| u64::from(result.effort.steps + EXTENDED_SURCHARGE * result.effort.extended_steps));
        Search::Continue(steps.sum::<u64>() + lost as u64 * u64::from(MOST_STEPS))
    }
}
