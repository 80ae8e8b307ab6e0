//! The one loop that tracks a problem's paths, and tracks again those in doubt until none is.

use super::census::{Coverage, OnJump};
use super::first_try::{FirstTry, Track, sprint_again};
use super::identity::Identity;
use super::store::{PathStore, State};
use crate::status::{Failure, Status};
use crate::tracker::job::Ending;
use crate::tracker::policy::{Contour, Policy};
use crate::tracker::result::{Effort, PathResult};
use num_complex::Complex64;

/// The slopes at which bent paths reach `t = 0`. Only one side of a branch point leads to a path's own end. A slight bend
/// encloses no other branch point, and a wide one keeps further from a pole.
const BENDS: [f64; 6] = [0.02, -0.02, 5e-4, -5e-4, 0.25, -0.25];
/// A detour keeps well clear of the real problems between the two that it joins. It is no round number, since problems
/// that are mirror images of each other have their singularities at such.
const DETOUR: f64 = 1.64;

/// What is tried for a path in doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Retracking {
    /// So many retries, along the same curve and each with more care.
    Retries(u8),
    /// Those, and then bent curves. That may lead to another path's end, so it is only for runs whose census sees every jump.
    RetriesAndBends(u8),
    /// One way around, for a path between two real problems that has met another.
    Detour,
}

impl Retracking {
    fn policies(self) -> impl Iterator<Item = Policy> {
        let (retries, bends) = match self {
            Self::Retries(retries) | Self::RetriesAndBends(retries @ 0) => (retries, &[][..]),
            Self::RetriesAndBends(retries) => (retries, &BENDS[..]),
            Self::Detour => (0, &[][..]),
        };
        let detour = (self == Self::Detour).then_some(Policy::detour(DETOUR));
        (1..=retries).map(Policy::retry).chain(bends.iter().copied().map(Policy::bent)).chain(detour)
    }
}

/// Other means than the tracker's for the paths that stay in doubt.
pub trait Fallback: Sync {
    /// Whether they cost less than a second retry would. It is asked only after a first.
    fn is_cheaper(&self) -> bool;
}

#[derive(Clone, Copy)]
pub struct Recovery<'a> {
    pub first_try: FirstTry,
    pub retracking: Retracking,
    pub identity: Identity<'a>,
    pub coverage: Coverage,
    pub fallback: Option<&'a dyn Fallback>,
    /// Tells a root that no path should reach.
    pub is_stray: Option<&'a RootTest<'a>>,
}

type RootTest<'a> = dyn Fn(&[Complex64]) -> bool + 'a;

impl Recovery<'_> {
    /// Settles the paths of one problem. `ending` is that of the passes that they have had already.
    pub fn settle(&self, store: &mut PathStore<'_>, mut ending: Ending, track: &mut Track<'_>) -> Ending {
        if ending == Ending::Finished && store.due() > 0 {
            ending = self.first_try.track(store, track);
        }
        let goes_on = |&(tries, _): &(usize, Policy)| tries == 0 || !self.fallback.is_some_and(Fallback::is_cheaper);
        let mut policies = self.retracking.policies().enumerate().take_while(goes_on).map(|(_, policy)| policy);
        loop {
            let needs_census = self.first_try == FirstTry::Careful || self.repair_sprint(store, &mut ending, track);
            let next = policies.next().filter(|_| ending == Ending::Finished);
            let is_retry = next.is_some_and(|policy| policy.contour == Contour::Common);
            if needs_census {
                store.take_census(
                    self.identity,
                    self.coverage,
                    if is_retry { OnJump::TrackBothAgain } else { OnJump::FailOne },
                );
            }
            let Some(policy) = next.filter(|&policy| mark_failures(store, policy)) else { break };
            store.states.iter_mut().for_each(|state| state.is_own |= state.is_due);
            ending = track(store, policy);
        }
        store.unite_tangent_roots(self.identity);
        ending
    }

    /// Tracks again each path that may have sprinted to a root that is shared or stray, until there is none. The root that such a path
    /// then finds may be another's in its turn. It says whether anything is left for a census.
    fn repair_sprint(&self, store: &mut PathStore<'_>, ending: &mut Ending, track: &mut Track<'_>) -> bool {
        let may_repeat = matches!(self.first_try, FirstTry::Sprint { repeats: true, .. });
        while *ending == Ending::Finished {
            let needs_census = store.take_census(self.identity, self.coverage, OnJump::TakeFromSprint);
            for path in 0..self.is_stray.map_or(0, |_| store.results.len()) {
                let may_have_jumped = store.results[path].is_simple && !store.states[path].is_own;
                store.states[path].is_due |=
                    may_have_jumped && self.is_stray.is_some_and(|test| test(store.point(path)));
            }
            store.compare_passages();
            if store.due() == 0 {
                store.doubt_passages();
            }
            if store.due() == 0 {
                return needs_census;
            }
            for (result, state) in store.results.iter_mut().zip(&mut *store.states).filter(|(_, state)| state.is_due) {
                let is_own = state.is_own || !may_repeat || result.effort.retries > 0;
                if is_own {
                    result.effort.write_off_sprint();
                }
                *result = PathResult {
                    effort: result.effort.plus(Effort { retries: 1, ..Effort::NONE }),
                    ..PathResult::UNFINISHED
                };
                *state = State { is_own, ..State::DUE };
            }
            *ending = sprint_again(store, track);
        }
        true
    }
}

/// Makes the failed paths due too, and says whether any path is.
fn mark_failures(store: &mut PathStore<'_>, policy: Policy) -> bool {
    let is_detour = matches!(policy.contour, Contour::Detour(_));
    for (result, state) in store.results.iter_mut().zip(&mut *store.states) {
        // A detour needs the start point, and a path that reached a root has left that behind.
        let has_start = !(is_detour && result.status == Status::Failed(Failure::Jumped));
        state.is_due |= state.has_ended && result.status.is_failure() && has_start;
        result.took_detour |= state.is_due && is_detour;
    }
    store.due() > 0
}
