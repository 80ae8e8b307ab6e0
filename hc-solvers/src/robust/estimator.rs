//! What a robust estimate needs, and what it gives.

/// A minimal solver with a measure of error, which [`Ransac::estimate`](super::Ransac::estimate) can drive.
pub trait Estimator {
    /// One measurement.
    type Match: Clone;
    /// What is estimated, such as a pose.
    type Model: Clone;
    /// The matches that one sample has.
    const SAMPLE: usize;

    /// Adds the models that fit a sample. A degenerate one has none.
    fn solve(&mut self, sample: &[Self::Match], models: &mut Vec<Self::Model>);

    /// The same for several samples, one after the other. A solver that has batches can be faster at it.
    fn solve_batch(&mut self, samples: &[Self::Match], models: &mut Vec<Self::Model>) {
        samples.chunks(Self::SAMPLE).for_each(|sample| self.solve(sample, models));
    }

    /// The square of a match's distance from a model, in the threshold's units.
    fn squared_error(&self, model: &Self::Model, own: &Self::Match) -> f64;

    /// A model that fits these matches better. Errors beyond `scale` should count ever less. By default a model stays as its sample gave
    /// it.
    fn refine(&self, model: &Self::Model, _inliers: &[Self::Match], _scale: f64) -> Self::Model {
        model.clone()
    }

    /// A wrong match, made of parts of two. Many of those show how often one agrees with a model by accident, and a model with no more
    /// inliers than that is refused. By default any is accepted that has more than a sample.
    fn mismatch(&self, _first: &Self::Match, _second: &Self::Match) -> Option<Self::Match> {
        None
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
    /// What the matches of a relative pose show.
    pub scene: Scene,
    /// Another pose that the matches do not rule out, as a plane often has. `pose` is the likelier.
    pub alternative: Option<P>,
}

/// What the inliers of a relative pose show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scene {
    /// Nothing special. Every other kind of estimate has this.
    General,
    /// Nine in ten of them or more are on one plane.
    Plane,
    /// The views differ only by turns, as far as the threshold can tell. The translations are zero, and nothing has a depth.
    Rotation,
}

impl<P> Estimate<P> {
    #[allow(dead_code, reason = "only the ready solvers use it")]
    pub(crate) fn map<Q>(self, change: impl Fn(P) -> Q) -> Estimate<Q> {
        let Self { pose, inliers, samples, scene, alternative } = self;
        Estimate { pose: change(pose), inliers, samples, scene, alternative: alternative.map(change) }
    }
}
