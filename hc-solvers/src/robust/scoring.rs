//! Scores a model by a truncated cost, improves it on its inliers, and tells a consensus from chance.

use super::estimator::{Estimate, Estimator, Scene};
use crate::error::Error;

/// In thresholds. No error beyond this matters, so an estimator may call it infinite.
pub const WIDEST: f64 = 3.0;

pub struct Scorer<'a, E: Estimator> {
    pub estimator: &'a E,
    pub matches: &'a [E::Match],
    pub threshold: f64,
}

/// A model that sampling has found.
#[derive(Clone)]
pub struct Found<M> {
    pub model: M,
    pub samples: usize,
    /// The models that were tried.
    pub tested: usize,
}

/// Whether `count` things can hardly happen by accident in so many tries, if `expected` do in each. It is Chernoff's bound.
pub fn is_beyond_chance(count: usize, expected: f64, tries: usize) -> bool {
    /// The accepted chance of a model for matches that have none.
    const FALSE_ALARM: f64 = 1e-2;
    let count = count as f64;
    count > expected && count - expected - count * (count / expected).ln() + (tries as f64).ln() < FALSE_ALARM.ln()
}

/// At most about so many, evenly spread.
pub fn thinned<T: Clone>(all: &[T], most: usize) -> Vec<T> {
    all.iter().step_by(all.len().div_ceil(most).max(1)).cloned().collect()
}

impl<E: Estimator> Scorer<'_, E> {
    /// In squared thresholds.
    fn errors(&self, model: &E::Model, matches: &[E::Match]) -> impl Iterator<Item = f64> {
        let unit = self.threshold.powi(-2);
        matches.iter().map(move |own| self.estimator.squared_error(model, own) * unit)
    }

    /// An exact match adds 1, and one at the threshold nothing.
    pub fn support(&self, model: &E::Model) -> f64 {
        self.support_above(model, 0.0)
    }

    /// It gives 0 as soon as that is all but sure to be below `least`. The matches must be in a random order.
    pub fn support_above(&self, model: &E::Model, least: f64) -> f64 {
        const BLOCK: usize = 32;
        /// In standard deviations.
        const DOUBT: f64 = 2.5;
        let (mut sum, mut expected) = (0.0, 0.0);
        for block in self.matches.chunks(BLOCK) {
            sum += self.errors(model, block).map(|error| (1.0 - error).max(0.0)).sum::<f64>();
            expected += least * block.len() as f64 / self.matches.len() as f64;
            if sum < expected - DOUBT * expected.sqrt() {
                return 0.0;
            }
        }
        sum
    }

    pub fn inliers(&self, model: &E::Model) -> Vec<usize> {
        self.errors(model, self.matches).enumerate().filter(|&(_, error)| error < 1.0).map(|(index, _)| index).collect()
    }

    /// Those within so many thresholds.
    pub fn agreeing(&self, model: &E::Model, within: f64) -> Vec<E::Match> {
        let errors = self.errors(model, self.matches).zip(self.matches);
        errors.filter(|(error, _)| *error < within * within).map(|(_, own)| own.clone()).collect()
    }

    /// Refines a sample's model on some of the matches near it, first on a wide choice. It gives the support too.
    pub fn improve(&self, model: &E::Model) -> (E::Model, f64) {
        const ENOUGH: usize = 96;
        let mut best = (model.clone(), self.support(model));
        for within in [WIDEST, 1.5, 1.0] {
            let near = thinned(&self.agreeing(&best.0, within), ENOUGH);
            let refined = self.estimator.refine(&best.0, &near, within * self.threshold / 3.0);
            best =
                Some((self.support(&refined), refined)).filter(|own| own.0 > best.1).map_or(best, |own| (own.1, own.0));
        }
        best
    }

    /// Refines on all inliers, with a loss whose scale follows their noise.
    pub fn polish(&self, model: &E::Model) -> E::Model {
        const ROUNDS: usize = 3;
        /// In median errors. Real features' errors have long tails, and with Gaussian ones this loses 5%.
        const SCALE: f64 = 3.5;
        (0..ROUNDS).fold(model.clone(), |model, _| {
            let near = self.agreeing(&model, 1.0);
            let mut errors: Vec<_> = self.errors(&model, &near).collect();
            if near.len() <= E::SAMPLE {
                return model;
            }
            let middle = (near.len() + E::SAMPLE) / 2;
            let noise = errors.select_nth_unstable_by(middle, f64::total_cmp).1.sqrt().max(f64::EPSILON.sqrt());
            self.estimator.refine(&model, &near, SCALE * noise * self.threshold)
        })
    }

    /// # Errors
    /// If the model has no more inliers than would agree by chance.
    pub fn accept(&self, Found { model, samples, tested }: Found<E::Model>) -> Result<Estimate<E::Model>, Error> {
        /// A first few mostly show it. They are counted with a margin.
        const PAIRINGS: [usize; 2] = [200, 20_000];
        let (inliers, length) = (self.inliers(&model), self.matches.len());
        let count = inliers.len().saturating_sub(E::SAMPLE);
        let pairs =
            (1..length).flat_map(|shift| (0..length).map(move |own| (own, (own + shift + length / 2) % length)));
        let wrong = pairs
            .filter(|(own, other)| own != other)
            .map_while(|(own, other)| self.estimator.mismatch(&self.matches[own], &self.matches[other]));
        let is_beyond = |(pairings, margin): (usize, f64)| {
            let wrong: Vec<_> = wrong.clone().take(pairings).collect();
            let by_accident =
                (self.errors(&model, &wrong).filter(|&error| error < 1.0).count() as f64 + margin) / wrong.len() as f64;
            wrong.is_empty()
                || is_beyond_chance(
                    count,
                    by_accident.max(self.threshold.min(0.01)) * (length - E::SAMPLE) as f64,
                    tested,
                )
        };
        let is_consensus = count > 0 && PAIRINGS.into_iter().zip([10.0, 0.0]).any(is_beyond);
        is_consensus
            .then_some(Estimate { pose: model, inliers, samples, scene: Scene::General, alternative: None })
            .ok_or(Error::NoConsensus)
    }
}
