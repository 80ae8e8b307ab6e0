//! Makes anchors of examples.
//!
//! Some examples are candidates, and each is tracked to some others. Those that `cover` the others best become the anchors. Every
//! example is then tracked from every anchor, and `training` fits the network to which of them `reach` it.

mod cover;
mod examples;
mod reach;
mod training;

use super::group::{AnchoredRun, DEFAULT_TRIES, anchored_workspace_words};
use super::set::{Anchors, Numbers};
use super::solver::write_real;
use super::stages::{self, Stages};
use super::trip::TripEnd;
use crate::error::Error;
use crate::family::tracked;
use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::mapping::lift;
use crate::model::problem::Problem;
use crate::model::system::{KernelsOf, System, model};
use crate::options::Options;
use examples::Examples;
use hc_format::anchors::{Header, MOST_ANCHORS};
use reach::{Explorer, SAME_AS_EXAMPLE};
use std::fmt;
use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};

/// Makes [`Anchors`] with options. `Anchors::learn` is the same with none.
#[must_use]
pub struct Learning<'w, S> {
    options: Options,
    watch: Box<Watch<'w>>,
    system: PhantomData<S>,
}

type Watch<'w> = dyn FnMut(f64) -> ControlFlow<()> + 'w;

impl<S: System + Problem<System = S>> Anchors<S> {
    /// Learns from problems, each with the root that you want of it. 20,000 examples take some seconds, and a hard problem gains from
    /// many more. [`Learning`] has a seed, progress and cancelling.
    ///
    /// # Errors
    /// As for [`Learning::run`].
    pub fn learn(examples: &[(S, S::RealPoint)]) -> Result<Self, Error> {
        Learning::new().run(examples)
    }
}

impl<'w, S: System + Problem<System = S>> Learning<'w, S> {
    /// The default options.
    pub fn new() -> Self {
        Self { options: Options::new(), watch: Box::new(|_| ControlFlow::Continue(())), system: PhantomData }
    }

    /// Sets the options. Only `seed`, `threads`, `backend` and `tolerance` matter. One seed and back end always give the same anchors.
    pub fn options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// Calls `watch` now and then, on this thread, with the share of the work that is done. If that gives `Break`, learning is cancelled.
    pub fn watch(mut self, watch: impl FnMut(f64) -> ControlFlow<()> + 'w) -> Self {
        self.watch = Box::new(watch);
        self
    }

    /// Picks anchors that cover the examples, and learns which to try. It holds out a tenth of them, to measure its success.
    ///
    /// # Errors
    /// If there are fewer than 10 examples, one is no root to about four digits, the equations are complex, an option is out of range,
    /// or it is cancelled.
    pub fn run(mut self, examples: &[(S, S::RealPoint)]) -> Result<Anchors<S>, Error> {
        let write = |index: usize, row: &mut [f64]| {
            let (problem, point) = &examples[index];
            let parameters = tracked::<S>(&problem.parameters()).ok()?;
            let (unknowns, inputs) = row.split_at_mut(model::<S>().unknowns());
            write_real(lift::<S>(&S::unnamed(point), &parameters).as_ref(), unknowns);
            write_real(parameters.as_ref(), inputs);
            Some(())
        };
        learn(model::<S>(), stages::run::<KernelsOf<S>>, &self.options, examples.len(), &write, &mut *self.watch)
            .map(Anchors::new)
    }
}

impl<S: System + Problem<System = S>> Default for Learning<'_, S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> fmt::Debug for Learning<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Learning").field("options", &self.options).finish_non_exhaustive()
    }
}

/// Tells the watcher how far one part of the work has got, or gives the error of cancelling.
type Tell<'a> = dyn FnMut(f64) -> Result<(), Error> + 'a;

fn during<'a>(watch: &'a mut Watch<'_>, part: Range<f64>) -> impl FnMut(f64) -> Result<(), Error> + 'a {
    move |share| watch(part.start + share * (part.end - part.start)).continue_value().ok_or(Error::Cancelled)
}

/// How much is tried and kept. It grows with the examples, which are the user's one measure of how hard the problem is.
struct Sizes {
    held_out: usize,
    candidates: usize,
    judges: usize,
    most_anchors: usize,
    hidden: usize,
    width: usize,
}

impl Sizes {
    fn for_examples(count: usize) -> Self {
        /// Fewer examples cannot fix the weights of a wide network.
        const FOR_WIDE_NETWORK: usize = 50_000;
        let held_out = (count / 10).min(10_000);
        let (left, is_wide) = (count - held_out, count >= FOR_WIDE_NETWORK);
        let candidates = (left / 32).clamp(64, 2048).min(left.div_ceil(2));
        let (judges, most_anchors) =
            ((4 * candidates).max(2048).min(left - candidates), (count / 256).clamp(16, MOST_ANCHORS));
        Self {
            held_out,
            candidates,
            judges,
            most_anchors,
            hidden: if is_wide { 3 } else { 2 },
            width: if is_wide { 128 } else { 64 },
        }
    }
}

pub fn learn(
    model: &Model<'_>,
    stages: Stages,
    options: &Options,
    count: usize,
    write: &dyn Fn(usize, &mut [f64]) -> Option<()>,
    watch: &mut Watch<'_>,
) -> Result<Numbers, Error> {
    options.check()?;
    if count < 10 {
        return Err(Error::InvalidOption { name: "examples", allowed: "ten or more problems with their roots" });
    }
    if !model.constants.iter().all(|constant| constant.is_real()) {
        return Err(Error::ComplexEquations);
    }
    let (sizes, mut random) = (Sizes::for_examples(count), Random::new(options.seed));
    let examples = Examples::new(model, count, write, &mut random)?;
    let explorer = Explorer { model, stages, options, examples: &examples };
    explorer.check_examples()?;
    let order = examples::shuffled(count, &mut random);
    let (held_out, taught) = order.split_at(sizes.held_out);
    let (candidates, judges) = (&taught[..sizes.candidates], &taught[sizes.candidates..][..sizes.judges]);

    let is_quick = explorer.is_quick_enough(candidates, judges)?;
    let reached = explorer.reach(&examples.as_anchors(candidates, is_quick), judges, &mut during(watch, 0.0..0.2))?;
    let chosen: Vec<usize> =
        cover::choose(&reached, sizes.most_anchors).into_iter().map(|index| candidates[index]).collect();
    let plain = examples.as_anchors(&chosen, is_quick);
    let reached = explorer.reach(&plain, taught, &mut during(watch, 0.2..0.6))?;

    let header = Header { hidden: sizes.hidden, width: sizes.width, held_out: sizes.held_out, ..plain.header };
    let training_set = training::TrainingSet::new(&plain, taught.iter().map(|&index| examples.inputs(index)), &reached);
    let weights =
        training::train(options.chosen_backend(), header, &training_set, &mut random, &mut during(watch, 0.6..1.0))?;
    let bytes: Vec<u8> = plain.bytes.iter().copied().chain(weights.into_iter().flat_map(f32::to_le_bytes)).collect();
    let mut numbers = Numbers { header, bytes: crate::bytes::Bytes::Shared(bytes.into()) };
    numbers.header.found = count_found(&explorer, &numbers, held_out);
    during(watch, 0.0..1.0)(1.0).map(|()| numbers)
}

/// The examples whose own root a solver finds.
fn count_found(
    &Explorer { model, stages, options, examples }: &Explorer<'_>,
    numbers: &Numbers,
    held_out: &[usize],
) -> usize {
    let (options, mut workspace) = (&options.budget(u64::MAX), vec![0.0; anchored_workspace_words(model)]);
    let run = AnchoredRun { model, stages, numbers, options, tries: DEFAULT_TRIES };
    let is_found = |&&example: &&usize| {
        let write =
            |_, parameters: &mut [f64]| parameters.copy_from_slice(&examples.inputs(example)[..model.parameters()]);
        let trips = run.solve(1, &write, &mut workspace).trips;
        (0..trips.trips.len())
            .any(|trip| trips.is(trip, TripEnd::Root) && trips.ends_near(trip, examples.root(example), SAME_AS_EXAMPLE))
    };
    held_out.iter().filter(is_found).count()
}
