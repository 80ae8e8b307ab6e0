//! Robust estimation, by RANSAC with a truncated cost and local optimisation. Samples are solved in batches, which fills the lanes.

use super::estimator::{Estimate, Estimator};
use super::scoring::{Found, Scorer};
use crate::error::Error;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// The settings of a robust estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Ransac {
    pub(crate) threshold: f64,
    risk: f64,
    most_samples: usize,
    seed: u64,
}

impl Ransac {
    /// A match is an inlier if moving its image points by `threshold` in all makes it exact. That is in pixels over the focal length,
    /// and about three times the noise suits. With your own [`Estimator`], it is in the units of its errors.
    pub const fn new(threshold: f64) -> Self {
        Self { threshold, risk: 1e-4, most_samples: 100_000, seed: 0 }
    }

    /// Sampling stops once the chance is below this that a better pose was missed. The default is 1e-4.
    pub const fn risk(mut self, risk: f64) -> Self {
        self.risk = risk;
        self
    }

    /// Sampling also stops after so many. The default is 100,000.
    pub const fn most_samples(mut self, most_samples: usize) -> Self {
        self.most_samples = most_samples;
        self
    }

    /// The seed of the samples. The default is 0, so that every run gives the same answer.
    pub const fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    fn check(&self) -> Result<(), Error> {
        let rules = [
            (self.threshold > 0.0 && self.threshold.is_finite(), "the threshold must be finite and above 0"),
            (self.risk > 0.0 && self.risk < 1.0, "the risk must be between 0 and 1"),
            (self.most_samples > 0, "there must be at least one sample"),
        ];
        rules.into_iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, why)| Err(Error::InvalidSetting { why }))
    }

    /// The model that the most matches agree with, by your own solver. This allocates.
    ///
    /// # Errors
    /// If there are no more matches than a sample has, no more of them agree than would by chance, or a setting is out of range.
    pub fn estimate<E: Estimator>(&self, estimator: &mut E, matches: &[E::Match]) -> Result<Estimate<E::Model>, Error> {
        let found = self.search(estimator, matches)?;
        let scorer = self.scorer(estimator, matches);
        scorer.accept(Found { model: scorer.polish(&found.model), ..found })
    }

    pub(crate) fn scorer<'a, E: Estimator>(&self, estimator: &'a E, matches: &'a [E::Match]) -> Scorer<'a, E> {
        Scorer { estimator, matches, threshold: self.threshold }
    }

    /// The best model of the samples, roughly refined.
    pub(crate) fn search<E: Estimator>(
        &self,
        estimator: &mut E,
        matches: &[E::Match],
    ) -> Result<Found<E::Model>, Error> {
        /// A batch's best model is refined if it has this share of the best support that any sample had.
        const PROMISING: f64 = 0.8;
        /// Refining may reach the models of about so many samples.
        const TESTS_OF_REFINING: usize = 1000;
        self.check()?;
        if matches.len() <= E::SAMPLE {
            return Err(Error::TooFewMatches { given: matches.len(), needed: E::SAMPLE + 1 });
        }
        let (mut deck, mut random) =
            ((0..matches.len()).collect::<Vec<_>>(), Xoshiro256PlusPlus::seed_from_u64(self.seed));
        let shuffled: Vec<_> =
            draw(&mut deck, matches.len(), &mut random).iter().map(|&index| matches[index].clone()).collect();
        let (mut tally, mut best, mut batch, mut models) = (Tally::default(), None, Vec::new(), Vec::new());
        while tally.samples < self.most_samples && !tally.is_enough(self.risk) {
            let count = BATCH.min(self.most_samples - tally.samples);
            batch.clear();
            for _ in 0..count {
                batch.extend(draw(&mut deck, E::SAMPLE, &mut random).iter().map(|&index| matches[index].clone()));
            }
            estimator.solve_batch(&batch, &mut models);
            (tally.samples, tally.tested) = (tally.samples + count, tally.tested + models.len());
            let (scorer, mut leader) = (self.scorer(estimator, &shuffled), None);
            let mut least = PROMISING * tally.supports.iter().copied().fold(E::SAMPLE as f64, f64::max);
            for model in models.drain(..) {
                let support = scorer.support_above(&model, least.min(HIT * tally.best).max(HIT * least));
                tally.supports.extend((support > HIT * tally.best).then_some(support));
                if support > least {
                    (least, leader) = (support, Some(model));
                }
            }
            tally.tested += if leader.is_some() { TESTS_OF_REFINING } else { 0 };
            if let Some((model, support)) = leader.map(|own| scorer.improve(&own)).filter(|own| own.1 > tally.best) {
                let inliers = scorer.inliers(&model).len();
                tally.clean = (0..E::SAMPLE)
                    .map(|drawn| inliers.saturating_sub(drawn) as f64 / (matches.len() - drawn) as f64)
                    .product();
                tally.is_unanimous = inliers >= 10 * E::SAMPLE && 50 * inliers >= 49 * matches.len();
                (best, tally.best) = (Some(model), support);
            }
        }
        best.map(|model| Found { model, samples: tally.samples, tested: tally.tested }).ok_or(Error::NoConsensus)
    }
}

const BATCH: usize = 16;
/// A sample's model with this share of the best support has found that model, and refining it would show so.
const HIT: f64 = 0.4;

#[derive(Default)]
struct Tally {
    samples: usize,
    tested: usize,
    /// Those of the samples' own models that may be hits, and the best after refining.
    supports: Vec<f64>,
    best: f64,
    /// The chance that a sample has only the best model's inliers.
    clean: f64,
    /// Many matches agree with it and next to none do not, which leaves no room for a better one.
    is_unanimous: bool,
}

impl Tally {
    /// A sample of inliers need not give their model: it has noise, and a solver may miss a root. How often it does depends on the scene.
    /// So that is measured, by the hits of the best model. A better one would be as likely to have each, so all miss it with the chance
    /// `2^-hits`.
    fn is_enough(&self, risk: f64) -> bool {
        /// So many samples of inliers count as a hit in any case.
        const WORST_RATE: f64 = 50.0;
        let (hits, clean) = (
            self.supports.iter().filter(|&&own| own > HIT * self.best).count() as f64,
            self.clean * self.samples as f64,
        );
        clean >= -risk.ln() && (self.is_unanimous || hits.max(clean / WORST_RATE) >= -risk.log2())
    }
}

/// Distinct ones, from the front of a deck that is shuffled only as far as needed.
fn draw<'a>(deck: &'a mut [usize], count: usize, random: &mut Xoshiro256PlusPlus) -> &'a [usize] {
    for place in 0..count {
        deck.swap(place, place + (random.next_u64() % (deck.len() - place) as u64) as usize);
    }
    &deck[..count]
}
