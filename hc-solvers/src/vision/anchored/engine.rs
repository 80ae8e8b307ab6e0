//! What the anchored solvers share: from samples to the poses that have their points in front.

use super::position::{Poses, Position, Seen};
use crate::error::Error;
use crate::vision::rays::{Ray, scaled_depths};
use homotopy::{AnchoredSolver, Anchors, Problem, System};
use nalgebra::Isometry3;

/// Lanes idle as a batch drains, which at this size costs a few percent.
pub const BATCH: usize = 32;

/// The equations of a minimal problem, in its standard position.
pub trait Equations<const VIEWS: usize, const POINTS: usize>: System + Problem<System = Self> {
    /// The points that may change places.
    const ALIKE: usize = POINTS;

    fn new(position: &Position<VIEWS, POINTS>, sample: &[Seen<VIEWS>; POINTS]) -> Result<Self, Error>;
    fn poses(root: Self::RealPoint, position: &Position<VIEWS, POINTS>, sample: &[Seen<VIEWS>; POINTS])
    -> Poses<VIEWS>;
    /// The true root of a made-up sample, whose rays lead all the way to their points.
    fn root(
        &self,
        position: &Position<VIEWS, POINTS>,
        sample: &[Seen<VIEWS>; POINTS],
        poses: &Poses<VIEWS>,
    ) -> Self::RealPoint;
}

/// Each is positive where the point is in front of one of the two cameras.
pub fn depths<const VIEWS: usize>(seen: &Seen<VIEWS>, view: usize, pose: &Isometry3<f64>) -> [f64; 2] {
    let first = Ray { origin: pose.translation.vector.into(), direction: pose.rotation * seen.rays[0] };
    scaled_depths(&first, &Ray { origin: Default::default(), direction: seen.rays[view] })
}

fn is_in_front<const VIEWS: usize>(seen: &Seen<VIEWS>, poses: &Poses<VIEWS>) -> bool {
    (1..VIEWS).all(|view| depths(seen, view, &poses[view]).iter().all(|&depth| depth > 0.0))
}

#[derive(Debug)]
pub struct Engine<E: System, const VIEWS: usize, const POINTS: usize> {
    pub solver: AnchoredSolver<E>,
    /// Those of one batch, with each one's place in it.
    problems: Vec<E>,
    positions: Vec<(usize, Position<VIEWS, POINTS>)>,
}

impl<E: Equations<VIEWS, POINTS>, const VIEWS: usize, const POINTS: usize> Engine<E, VIEWS, POINTS> {
    pub fn new(anchors: &Anchors<E>) -> Self {
        Self { solver: anchors.solver(), problems: Vec::with_capacity(BATCH), positions: Vec::with_capacity(BATCH) }
    }

    fn framed(sample: &[Seen<VIEWS>; POINTS]) -> Result<(E, Position<VIEWS, POINTS>), Error> {
        let position = Position::new(sample, E::ALIKE)?;
        Ok((E::new(&position, sample)?, position))
    }

    /// Gives `each` the index and the poses of each of at most [`BATCH`] samples.
    pub fn solve(
        &mut self,
        samples: &[[Seen<VIEWS>; POINTS]],
        tries: usize,
        mut each: impl FnMut(usize, Result<&mut dyn Iterator<Item = Poses<VIEWS>>, Error>),
    ) -> Result<(), Error> {
        self.solver.set_tries(tries);
        self.problems.clear();
        self.positions.clear();
        for (index, sample) in samples.iter().enumerate() {
            match Self::framed(sample) {
                Ok((problem, position)) => {
                    self.problems.push(problem);
                    self.positions.push((index, position));
                }
                Err(error) => each(index, Err(error)),
            }
        }
        Ok(self.solver.solve_batch(&self.problems, |problem, roots| {
            let (index, position) = &self.positions[problem];
            let poses = roots.real().map(|root| E::poses(root, position, &samples[*index]));
            each(*index, Ok(&mut poses.filter(|poses| samples[*index].iter().all(|seen| is_in_front(seen, poses)))));
        })?)
    }

    /// An example to learn from.
    pub fn example(sample: &[Seen<VIEWS>; POINTS], poses: &Poses<VIEWS>) -> Result<(E, E::RealPoint), Error> {
        let (problem, position) = Self::framed(sample)?;
        Ok((problem, problem.root(&position, sample, poses)))
    }
}
