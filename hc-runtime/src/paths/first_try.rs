//! A path's first try, when it sprints: one pass for each tier, with the store holding the paths in between.

use super::store::PathStore;
use crate::tracker::job::Ending;
use crate::tracker::policy::{Policy, StepLength, Tier};
use core::ops::{ControlFlow, Range};

/// Makes one pass over a store's due paths.
pub type Track<'a> = dyn FnMut(&mut PathStore<'_>, Policy) -> Ending + 'a;

/// How the paths of a run begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FirstTry {
    Careful,
    Sprint {
        /// So many paths sprint at a time. No end is known before its whole block has run.
        block: usize,
        pilot: Option<Pilot>,
        /// Whether paths that share a root sprint once more, with shorter steps, before the careful tracker takes them.
        repeats: bool,
    },
}

/// Lanes idle as each pass drains, which in blocks of this size costs about 1%. One is still done in a part of a second.
pub const BULK: usize = 4096;
/// The block for a caller who may stop at any root.
pub const PROMPT: usize = 32;

/// A few of each problem's paths, evenly spread. They sprint first, and the others only if that paid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pilot {
    /// Those of each problem.
    paths: usize,
    stride: usize,
}

impl Pilot {
    /// `None` for so few paths that it would take much of the time that it can save.
    pub fn of(paths: usize) -> Option<Self> {
        const LEAST_PATHS: usize = 64;
        /// It is one register's worth at least, and otherwise costs a part in a hundred where the sprint does not pay.
        const ONE_IN: usize = 32;
        const SIZES: (usize, usize) = (8, 32);
        // An odd stride keeps out of step with the roots of unity that paths start from.
        (paths >= LEAST_PATHS)
            .then(|| Self { paths, stride: paths.div_ceil((paths / ONE_IN).clamp(SIZES.0, SIZES.1)) | 1 })
    }

    /// Its paths in the first problem.
    pub fn paths(self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.paths).step_by(self.stride)
    }

    fn has(self, path: usize) -> bool {
        (path % self.paths).is_multiple_of(self.stride)
    }

    /// Whether the sprint paid, by the pilot's entries in a store. It saves about twice as much on a path that it brings to a
    /// root as it wastes on any other.
    pub fn paid(store: &PathStore<'_>, entries: impl ExactSizeIterator<Item = usize>) -> bool {
        let tried = entries.len();
        3 * entries.filter(|&entry| store.states[entry].has_ended).count() >= tried
    }
}

impl FirstTry {
    /// For paths that nobody stops, and that need no pilot.
    #[cfg(feature = "std")]
    pub fn in_bulk(sprints: bool) -> Self {
        if sprints { Self::Sprint { block: BULK, pilot: None, repeats: false } } else { Self::Careful }
    }

    /// Tracks each due path once.
    pub fn track(self, store: &mut PathStore<'_>, track: &mut Track<'_>) -> Ending {
        let mut passes = || {
            if let Self::Sprint { block, pilot, .. } = self {
                sprint_in_blocks(store, block, pilot, track)?;
            }
            pass(store, Tier::Careful, track)
        };
        passes().break_value().unwrap_or(Ending::Finished)
    }
}

/// Tracks each due path once more: with short steps, or with care if its end is to be its own.
pub fn sprint_again(store: &mut PathStore<'_>, track: &mut Track<'_>) -> Ending {
    let with_short_steps = &mut |store: &mut PathStore<'_>, policy: Policy| {
        track(store, Policy { step_length: StepLength::Short, ..policy })
    };
    FirstTry::Sprint { block: BULK, pilot: None, repeats: false }.track(store, with_short_steps)
}

fn sprint_in_blocks(
    store: &mut PathStore<'_>,
    block: usize,
    pilot: Option<Pilot>,
    track: &mut Track<'_>,
) -> ControlFlow<Ending> {
    /// Each pass looks through the whole store, so a very long one gets longer blocks.
    const MOST_BLOCKS: usize = 256;
    let (length, block) = (store.states.len(), block.max(store.states.len() / MOST_BLOCKS));
    let blocks =
        |paths: Range<usize>| paths.clone().step_by(block).map(move |first| first..paths.end.min(first + block));
    let Some(pilot) = pilot else { return blocks(0..length).try_for_each(|block| sprint(store, block, track)) };
    sprint(store, (0..length).filter(|&path| pilot.has(path)), track)?;
    for first in (0..length).step_by(pilot.paths) {
        if Pilot::paid(store, pilot.paths().map(|path| first + path)) {
            let mut blocks = blocks(first..first + pilot.paths);
            blocks.try_for_each(|block| sprint(store, block.filter(|&path| !pilot.has(path)), track))?;
        }
    }
    ControlFlow::Continue(())
}

/// Takes those of the paths that are due through the sprint's tiers. Each then has ended, or is due for the careful tracker.
pub fn sprint(
    store: &mut PathStore<'_>,
    paths: impl Iterator<Item = usize>,
    track: &mut Track<'_>,
) -> ControlFlow<Ending> {
    for path in paths {
        let state = &mut store.states[path];
        if state.is_due && !state.is_own {
            (state.tier, state.t) = (Tier::Single, 1.0);
        }
    }
    [Tier::Single, Tier::Double, Tier::Polish, Tier::Check]
        .into_iter()
        .try_for_each(|tier| pass(store, tier, track))?;
    let aloft = &mut |store: &mut PathStore<'_>, policy: Policy| track(store, Policy { may_land: false, ..policy });
    [Tier::Single, Tier::Double, Tier::Curve].into_iter().try_for_each(|tier| pass(store, tier, aloft))
}

fn pass(store: &mut PathStore<'_>, tier: Tier, track: &mut Track<'_>) -> ControlFlow<Ending> {
    match if store.due_for(tier) > 0 { track(store, Policy { tier, ..Policy::FIRST }) } else { Ending::Finished } {
        Ending::Finished => ControlFlow::Continue(()),
        ending => ControlFlow::Break(ending),
    }
}
