//! Robust estimation, by RANSAC with a truncated cost and local optimisation. Samples are solved in batches, which fills the lanes.

use super::engine::{BATCH, Engine, Equations};
use super::position::{Poses, Seen};
use super::refinement::refine;
use super::residuals::Model;
use crate::error::{Error, check_finite};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// The settings of a robust estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Ransac {
    threshold: f64,
    risk: f64,
    most_samples: usize,
    seed: u64,
}

impl Ransac {
    /// A match is an inlier if moving its image points by `threshold` in all makes it exact. That is in pixels over the focal length,
    /// and about three times the noise suits.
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
}

/// A pose, and the matches that agree with it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate<P> {
    /// It is refined on the inliers.
    pub pose: P,
    /// The positions of those among the matches.
    pub inliers: Vec<usize>,
    /// The samples that were drawn.
    pub samples: usize,
}

impl<P> Estimate<P> {
    pub(super) fn map<Q>(self, change: impl FnOnce(P) -> Q) -> Estimate<Q> {
        Estimate { pose: change(self.pose), inliers: self.inliers, samples: self.samples }
    }
}

struct Judge<'a, const VIEWS: usize> {
    matches: &'a [Seen<VIEWS>],
    threshold: f64,
}

impl<const VIEWS: usize> Judge<'_, VIEWS> {
    fn squared_errors(&self, poses: Poses<VIEWS>) -> impl Iterator<Item = Option<f64>> {
        let (model, limit) = (Model::new(poses), self.threshold.powi(2));
        self.matches.iter().map(move |seen| model.squared_error(seen, limit))
    }

    /// An exact match adds 1, and one at the threshold nothing.
    fn support(&self, poses: Poses<VIEWS>) -> f64 {
        self.squared_errors(poses).flatten().map(|error| 1.0 - error / self.threshold.powi(2)).sum()
    }

    fn inliers(&self, poses: Poses<VIEWS>) -> Vec<usize> {
        self.squared_errors(poses).enumerate().filter_map(|(index, error)| error.map(|_| index)).collect()
    }

    fn agreeing(&self, poses: Poses<VIEWS>) -> Vec<Seen<VIEWS>> {
        self.inliers(poses).into_iter().map(|index| self.matches[index]).collect()
    }

    /// Refines on the inliers, and takes those afresh after every few steps.
    fn improve(&self, poses: Poses<VIEWS>, rounds: usize) -> Poses<VIEWS> {
        const STEPS: usize = 4;
        /// In thresholds. It is about the noise, so that a wrong match which the poses have been drawn to loses its hold.
        const SCALE: f64 = 1.0 / 3.0;
        (0..rounds).fold(poses, |poses, _| refine(poses, &self.agreeing(poses), SCALE * self.threshold, STEPS))
    }

    /// The logarithm of a bound on the chance that `count` matches agree with some poses by accident, after Chernoff. What one match
    /// has of that chance is measured, by pairing its first view with other matches' later ones.
    fn log_chance(&self, poses: Poses<VIEWS>, count: usize, free: usize) -> f64 {
        const PAIRINGS: usize = 20_000;
        let length = self.matches.len();
        let pairs =
            (1..length).flat_map(|shift| (0..length).map(move |own| (own, (own + shift) % length))).take(PAIRINGS);
        let mix = |(own, other): (usize, usize)| {
            let mut mixed = self.matches[other];
            mixed.rays[0] = self.matches[own].rays[0];
            mixed
        };
        let mixed: Vec<_> = pairs.map(mix).collect();
        let by_accident = Judge { matches: &mixed, ..*self }.inliers(poses).len() as f64 / mixed.len() as f64;
        let (expected, count) =
            (by_accident.max(self.threshold) * (length - free) as f64, count.saturating_sub(free) as f64);
        if count > expected { count - expected - count * (count / expected).ln() } else { 0.0 }
    }
}

/// Its rays get the depth 1.
fn in_image<const VIEWS: usize>(seen: Seen<VIEWS>) -> Result<Seen<VIEWS>, Error> {
    check_finite("a direction", seen.rays.iter().chain(&seen.tangents).flatten())?;
    let rays = seen.rays.iter().all(|ray| ray.z > 0.0).then(|| seen.rays.map(|ray| ray / ray.z));
    rays.map(|rays| Seen { rays, ..seen }).ok_or(Error::Degenerate { why: "a ray does not point forward, along z" })
}

/// Distinct ones, from the front of a deck that is shuffled only as far as needed.
fn draw<const COUNT: usize>(deck: &mut [usize], random: &mut Xoshiro256PlusPlus) -> [usize; COUNT] {
    std::array::from_fn(|place| {
        deck.swap(place, place + (random.next_u64() % (deck.len() - place) as u64) as usize);
        deck[place]
    })
}

pub fn estimate<E: Equations<VIEWS, POINTS>, const VIEWS: usize, const POINTS: usize>(
    engine: &mut Engine<E, VIEWS, POINTS>,
    matches: impl Iterator<Item = Seen<VIEWS>>,
    settings: &Ransac,
) -> Result<Estimate<Poses<VIEWS>>, Error> {
    /// On other scenes than the anchors', with noise and with fewer tries, a clean sample gives its pose less often.
    const CAUTION: f64 = 0.5;
    /// A sample's pose is refined if it has this share of the best support that any sample had.
    const PROMISING: f64 = 0.7;
    /// The accepted chance of a pose for matches that have none.
    const FALSE_ALARM: f64 = 1e-2;
    /// More samples gain more than more anchors for each.
    const TRIES: usize = 2;
    settings.check()?;
    let matches = matches.map(in_image).collect::<Result<Vec<_>, _>>()?;
    if matches.len() <= POINTS {
        return Err(Error::TooFewMatches { given: matches.len(), needed: POINTS + 1 });
    }
    let judge = Judge { matches: &matches, threshold: settings.threshold };
    let (mut deck, mut random) =
        ((0..matches.len()).collect::<Vec<_>>(), Xoshiro256PlusPlus::seed_from_u64(settings.seed));
    let (mut best, mut best_support, mut best_of_samples) = (None, 0.0, POINTS as f64);
    let (mut samples, mut needed, mut tested) = (0, settings.most_samples, 0_usize);
    while samples < needed {
        let batch: Vec<_> = (0..BATCH.min(needed - samples))
            .map(|_| draw(&mut deck, &mut random).map(|index| matches[index]))
            .collect();
        let mut candidates = Vec::new();
        engine.solve(&batch, TRIES, |_, poses| {
            candidates.extend(poses.into_iter().flatten().map(|poses| (judge.support(poses), poses)))
        })?;
        (samples, tested) = (samples + batch.len(), tested + candidates.len());
        let leader = candidates.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((support, poses)) = leader.filter(|(support, _)| *support > PROMISING * best_of_samples) else {
            continue;
        };
        best_of_samples = support.max(best_of_samples);
        let improved = judge.improve(poses, 2);
        let improved_support = judge.support(improved);
        if improved_support > best_support {
            (best, best_support) = (Some(improved), improved_support);
            let clean = (judge.inliers(improved).len() as f64 / matches.len() as f64).powi(POINTS as i32);
            let chance = clean * CAUTION * engine.solver.anchors().success_rate();
            needed = ((settings.risk.ln() / (-chance).ln_1p()).ceil().max(0.0) as usize).min(settings.most_samples);
        }
    }
    let pose = judge.improve(best.ok_or(Error::NoConsensus)?, 4);
    // Once the inliers are settled, each counts nearly in full.
    let pose = refine(pose, &judge.agreeing(pose), settings.threshold, 20);
    let inliers = judge.inliers(pose);
    if judge.log_chance(pose, inliers.len(), POINTS) + (tested as f64).ln() > FALSE_ALARM.ln() {
        return Err(Error::NoConsensus);
    }
    Ok(Estimate { pose, inliers, samples })
}
