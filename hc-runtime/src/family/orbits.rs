//! Tracks one path of each orbit, under the symmetries that the compiler has found, and mirrors its end to the others.
//!
//! Such a symmetry holds for every problem on the way, so it takes a whole path to another. All ends are in the store afterwards, and
//! the census and the user see no difference.

use super::start::Start;
use crate::math::arena::Arena;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::model::symmetry::Generator;
use crate::paths::key::{KEY_SLOPE, key};
use crate::paths::passage::Passage;
use crate::paths::store::{Key, PathStore, State};
use crate::status::Status;
use crate::tracker::classify::{SAME_REGULAR_ROOT, carried};
use crate::tracker::job::Frames;
use crate::tracker::result::{Effort, PathResult};
use num_complex::Complex64;

/// A path is the image of its `parent` under a generator. The first of each orbit is its own parent.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    path: u32,
    parent: u32,
    generator: u32,
}

impl Link {
    pub const BLANK: Self = Self { path: 0, parent: 0, generator: 0 };
}

/// A link for each of a start set's paths, with parents first. There are none where they would spare no path.
#[derive(Clone, Copy)]
pub struct Orbits<'a> {
    model: &'a Model<'a>,
    links: &'a [Link],
}

/// A start set that is up to the user's own symmetries has one root of each orbit already.
fn has_orbits(model: &Model<'_>, start: Start<'_>) -> bool {
    !model.symmetries.is_empty() && !start.header.orbits && u32::try_from(start.paths()).is_ok()
}

/// Writes a start set's links. The store, which must have room for its paths, is only used for that.
pub fn link(
    model: &Model<'_>,
    start: Start<'_>,
    frame: Frame<'_>,
    store: &mut PathStore<'_>,
    links: &mut [Link],
    workspace: &mut [f64],
) {
    if !has_orbits(model, start) {
        return;
    }
    let (mut store, (_, image)) = (store.part(0..start.paths()), Arena::new(workspace).split_off(model.unknowns()));
    for (path, point) in store.points.chunks_mut(model.unknowns()).enumerate() {
        start.read_root(path, point);
        store.keys[path] = Key { value: key(point, frame, 0), path };
    }
    Key::sort(store.keys);
    store.states.fill(State::DUE);
    let (mut linked, mut next) = (0, 0);
    for first in 0..start.paths() {
        let mut add = |store: &mut PathStore<'_>, links: &mut [Link], path: usize, parent: u32, generator: u32| {
            if core::mem::take(&mut store.states[path].is_due) {
                links[linked] = Link { path: path as u32, parent, generator };
                linked += 1;
            }
            linked
        };
        let mut end = add(&mut store, links, first, first as u32, 0);
        while next < end {
            let parent = links[next].path;
            for (number, generator) in (0..).zip(model.generators()) {
                generator.apply(store.point(parent as usize), image);
                if let Some(path) = find(&store, frame, image) {
                    end = add(&mut store, links, path, parent, number);
                }
            }
            next += 1;
        }
    }
}

/// The path that starts at a point. A start set of only some roots may have none.
fn find(store: &PathStore<'_>, frame: Frame<'_>, point: &[Complex64]) -> Option<usize> {
    let (own, window) = (key(point, frame, 0), KEY_SLOPE * SAME_REGULAR_ROOT);
    let from_nearest = &store.keys[store.keys.partition_point(|other| other.value < own - window)..];
    let mut near = from_nearest.iter().take_while(|other| other.value <= own + window).map(|other| other.path);
    near.find(|&path| frame.are_within(SAME_REGULAR_ROOT, point, store.point(path)))
}

impl<'a> Orbits<'a> {
    /// With `None`, each path is tracked.
    pub fn new(model: &'a Model<'a>, start: Start<'_>, links: Option<&'a [Link]>) -> Self {
        Self { model, links: links.filter(|_| has_orbits(model, start)).map_or(&[], |links| &links[..start.paths()]) }
    }

    pub fn is_empty(self) -> bool {
        self.links.is_empty()
    }

    /// Each image with its parent and its generator, for each of a store's problems.
    fn images(self, store: &PathStore<'_>) -> impl DoubleEndedIterator<Item = ([usize; 2], u32)> + use<'a> {
        let problems = store.states.len().checked_div(self.links.len()).unwrap_or(0);
        (0..problems).flat_map(move |problem| {
            let images = self.links.iter().filter(|link| link.path != link.parent);
            images.map(move |link| {
                ([link.path, link.parent].map(|path| problem * self.links.len() + path as usize), link.generator)
            })
        })
    }

    /// Lets each due path wait for its parent, if that is due too. So does one whose end rests on its parent's passage.
    pub fn hold_back(self, store: &mut PathStore<'_>) {
        self.images(store).rev().for_each(|([path, parent], _)| {
            if store.states[path].is_due && store.states[parent].is_due {
                (store.states[path].is_due, store.states[path].waits) = (false, true);
            }
        });
        self.images(store).for_each(|([path, parent], _)| {
            let (State { is_due, waits, .. }, own) = (store.states[parent], &mut store.states[path]);
            own.waits |= own.passage == Passage::Mirrored && (is_due || waits);
        });
    }

    /// Gives each path that waits the image of its parent's end, once there is one. Where that takes an inspection, the path is due
    /// again, and this says so.
    pub fn mirror(self, store: &mut PathStore<'_>, frames: &Frames<'_>) -> bool {
        let mut is_any_due = false;
        self.images(store).for_each(|([path, parent], generator)| {
            let State { is_due, waits, .. } = store.states[parent];
            if store.states[path].waits && !is_due && !waits {
                is_any_due |= !mirror_one(store, [path, parent], self.model.generator(generator as usize), frames);
            }
        });
        is_any_due
    }
}

fn mirror_one(
    store: &mut PathStore<'_>,
    [path, parent]: [usize; 2],
    generator: Generator<'_>,
    frames: &Frames<'_>,
) -> bool {
    let (unknowns, result) = (store.unknowns, store.results[parent]);
    let Ok([from, to]) = store.points.get_disjoint_mut([parent, path].map(|own| own * unknowns..(own + 1) * unknowns))
    else {
        return false;
    };
    let is_real = generator.apply(from, to);
    let mirrored = match result.status {
        Status::Regular if !is_real => carried(to, frames, &result, |unknown| {
            (f64::from(result.accuracy) + Generator::ERROR) * to[unknown].l1_norm()
        }),
        Status::Singular | Status::NonIsolated if !is_real => None,
        _ => Some(result),
    };
    let (effort, mut state) = (store.results[path].effort, store.states[parent]);
    if state.passage != Passage::Unknown {
        state.passage = Passage::Mirrored;
    }
    (store.results[path], store.states[path]) = match mirrored {
        Some(result) => (PathResult { effort: Effort { retries: result.effort.retries, ..effort }, ..result }, state),
        None => (PathResult { effort, ..PathResult::UNFINISHED }, State { is_own: true, ..State::DUE }),
    };
    mirrored.is_some()
}
