//! Finds which anchors' paths end at which examples' own roots.

use super::Tell;
use super::examples::Examples;
use crate::anchors::group::{read, surplus_tolerance};
use crate::anchors::set::Numbers;
use crate::anchors::stages::{self, Stage, Stages};
use crate::anchors::trip::{MOST_STEPS, TripEnd, Trips, trip};
use crate::error::Error;
use crate::math::elementary::Ball;
use crate::model::description::Model;
use crate::model::mapping::formula_slots;
use crate::options::Options;
use crate::parallel;
use num_complex::Complex64;

/// In spreads. It allows for examples that have only the digits of f32, and for their condition.
pub const SAME_AS_EXAMPLE: f64 = 1e-3;
const EXAMPLE_TOLERANCE: f64 = 1e-4;

/// For each example, whether each anchor reaches it.
pub type Reached = Vec<Vec<bool>>;

pub struct Explorer<'a> {
    pub model: &'a Model<'a>,
    pub stages: Stages,
    pub options: &'a Options,
    pub examples: &'a Examples<'a>,
}

impl Explorer<'_> {
    pub fn check_examples(&self) -> Result<(), Error> {
        let (model, numbers) = (self.model, self.examples.as_anchors(&[], false));
        let (mut workspace, mut slots) =
            (vec![0.0; stages::workspace_words(model)], vec![Ball::exactly(0.0); formula_slots(model)]);
        let [mut spare, mut report] =
            [numbers.header.columns(), model.report_length()].map(|length| vec![Complex64::ZERO; length]);
        let is_bad = |&index: &usize| {
            let (problems, points) = (self.examples.inputs(index), &mut self.examples.root(index).to_vec());
            let tolerance = EXAMPLE_TOLERANCE.max(surplus_tolerance(self.options));
            let mut trips =
                Trips { numbers: &numbers, problems, trips: &mut [trip(0, 0)], points, most_steps: 0, tolerance };
            trips.end(0, TripEnd::Arrived);
            (self.stages)(self.model, Stage::Test, self.options.chosen_backend(), &mut trips, &mut workspace);
            !(trips.is(0, TripEnd::Root)
                && read(model, [trips.point(0), problems], &mut spare, &mut slots, &mut report))
        };
        (0..self.examples.count).find(is_bad).map_or(Ok(()), |index| Err(Error::BadExample { index }))
    }

    /// Whether f32 and fixed pivots lose few of the paths that f64 and a stable factorization bring to their roots.
    pub fn is_quick_enough(&self, candidates: &[usize], judges: &[usize]) -> Result<bool, Error> {
        const SAMPLE: usize = 256;
        const KEPT: f64 = 0.9;
        let count = |is_quick: bool| {
            let anchors = self.examples.as_anchors(&candidates[..SAMPLE.min(candidates.len())], is_quick);
            let reached = self.reach(&anchors, &judges[..SAMPLE.min(judges.len())], &mut |_| Ok(()))?;
            Ok(reached.iter().flatten().filter(|&&reaches| reaches).count() as f64)
        };
        Ok(count(true)? >= KEPT * count(false)?)
    }

    pub fn reach(&self, anchors: &Numbers, examples: &[usize], tell: &mut Tell<'_>) -> Result<Reached, Error> {
        /// About a tenth of a second's work.
        const TRIPS_BETWEEN_REPORTS: usize = 1 << 17;
        let (mut reached, block) = (Reached::new(), TRIPS_BETWEEN_REPORTS.div_ceil(anchors.header.anchors));
        let threads = parallel::allowed(self.options.threads);
        for block in examples.chunks(block) {
            tell(reached.len() as f64 / examples.len() as f64)?;
            let work = |part: &[usize]| {
                let mut workspace = vec![0.0; stages::workspace_words(self.model)];
                part.iter().map(|&example| self.reach_one(anchors, example, &mut workspace)).collect::<Reached>()
            };
            reached.append(&mut parallel::flat_map(block, block.len().div_ceil(threads), work));
        }
        Ok(reached)
    }

    fn reach_one(&self, numbers: &Numbers, example: usize, workspace: &mut [f64]) -> Vec<bool> {
        /// In spreads. An end that is further from the example's root is another's, and is not worth a polish.
        const ASTRAY: f64 = 0.3;
        let (count, backend, root) =
            (numbers.header.anchors, self.options.chosen_backend(), self.examples.root(example));
        let (trips, points) =
            (&mut (0..count).map(|anchor| trip(0, anchor)).collect::<Vec<_>>(), &mut vec![0.0; count * root.len()]);
        let (problems, tolerance) = (self.examples.inputs(example), surplus_tolerance(self.options));
        let mut trips = Trips { numbers, problems, trips, points, most_steps: MOST_STEPS, tolerance };
        (self.stages)(self.model, Stage::Track, backend, &mut trips, workspace);
        for trip in 0..count {
            if !trips.ends_near(trip, root, ASTRAY) {
                trips.end(trip, TripEnd::Lost);
            }
        }
        (self.stages)(self.model, Stage::Polish, backend, &mut trips, workspace);
        (0..count).map(|trip| trips.is(trip, TripEnd::Root) && trips.ends_near(trip, root, SAME_AS_EXAMPLE)).collect()
    }
}
