//! Finds the end points that coincide, in O(n log n): sorts them by a key, and compares only near neighbours.

use super::identity::Identity;
use super::store::{Key, PathStore};
use crate::model::frame::largest;
use crate::status::{Failure, Status};
use crate::tracker::result::PathResult;
use num_complex::Complex64;

/// What to do where a regular root has two paths, which means that one of them jumped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnJump {
    /// Either may be the sprint's end, so each gets a careful first try unless it has had one. Nothing else is decided.
    TakeFromSprint,
    TrackBothAgain,
    FailOne,
}

/// How many of a problem's paths a census has. A multiple root has several, so one with a single path is in doubt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// Some are elsewhere, so a singular root may well have only one.
    Part,
    /// Those of a start set, which may lack some, or stand for orbits.
    StartSet,
    /// All, so a singular root with only one is not what it seems.
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only `solve` has all paths"))]
    Whole,
}

/// Whether it stands for an isolated root of the squared-up system, where another path could have jumped.
pub fn is_counted(result: &PathResult) -> bool {
    !result.is_repeat()
        && (result.status.is_isolated_root() || (result.status == Status::Extraneous && result.is_simple))
}

impl PathStore<'_> {
    /// Counts the arrivals at each singular root of one problem, and deals with jumps. It says whether any root is shared or
    /// not regular, without which another census would change nothing.
    pub fn take_census(&mut self, identity: Identity<'_>, coverage: Coverage, on_jump: OnJump) -> bool {
        let (mut count, mut has_shared_root) = (0, false);
        for path in 0..self.results.len() {
            self.results[path].arrivals = 1;
            if is_counted(&self.results[path]) {
                self.keys[count] = Key { value: identity.key(self.point(path), 0), path };
                count += 1;
            }
        }
        let all_keys = core::mem::take(&mut self.keys);
        let keys = &mut all_keys[..count];
        Key::sort(keys);
        for (position, own) in keys.iter().enumerate() {
            // Both ways, since of two radii only the larger is sure to reach the other point.
            let window = identity.window(&self.results[own.path]);
            let is_near = |other: &&Key| (other.value - own.value).abs() <= window;
            let (later, earlier) = (keys[position + 1..].iter(), keys[..position].iter().rev());
            for other in later.take_while(is_near).chain(earlier.take_while(is_near)) {
                let (a, b) = (&self.results[own.path], &self.results[other.path]);
                if !is_counted(a) {
                    break;
                }
                if is_counted(b) && identity.is_same(self.point(own.path), a, self.point(other.path), b) {
                    has_shared_root = true;
                    self.merge([own.path, other.path], on_jump);
                }
            }
        }
        self.keys = all_keys;
        (0..self.results.len()).for_each(|path| self.doubt_if_singular(path, coverage, on_jump));
        has_shared_root
            || self.results.iter().any(|result| matches!(result.status, Status::Singular | Status::NonIsolated))
    }

    fn doubt_if_singular(&mut self, path: usize, coverage: Coverage, on_jump: OnJump) {
        let result = &mut self.results[path];
        let is_alone = result.arrivals == 1 && coverage != Coverage::Part;
        match on_jump {
            // Nothing in a path's series shows a curve that every problem has. No count follows here that would show a jump onto it.
            OnJump::TrackBothAgain if result.status == Status::NonIsolated && coverage == Coverage::StartSet => {
                self.states[path].is_due |= self.states[path].had_care && result.effort.retries == 0
            }
            _ if result.status != Status::Singular => {}
            OnJump::TakeFromSprint => {}
            // A path that jumped onto a singular root would only raise its multiplicity, so each is tracked a second time.
            OnJump::TrackBothAgain => self.states[path].is_due |= is_alone || result.effort.retries == 0,
            OnJump::FailOne if is_alone && coverage == Coverage::Whole => {
                result.status = Status::Failed(Failure::Endgame)
            }
            OnJump::FailOne => {}
        }
    }

    fn merge(&mut self, paths: [usize; 2], on_jump: OnJump) {
        let Ok([own, other]) = self.results.get_disjoint_mut(paths) else { return };
        let [own_shift, other_shift] = paths.map(|path| self.states[path].shift);
        match (own.status, other.status, on_jump) {
            // The more accurate point stands for the root.
            (Status::Singular, Status::Singular, _) if other.accuracy < own.accuracy => {
                other.arrivals += core::mem::take(&mut own.arrivals)
            }
            (Status::Singular, Status::Singular, _) => own.arrivals += core::mem::take(&mut other.arrivals),
            // Two roots of the squared-up system were refined to one root of all the equations. No path jumped.
            (Status::Regular, Status::Regular, _) if (own_shift - other_shift).abs() > own.radius + other.radius => {
                let further = if own_shift.abs() > other_shift.abs() { own } else { other };
                (further.status, further.is_simple) = (Status::Extraneous, false);
            }
            (.., OnJump::TakeFromSprint) => {
                paths.iter().for_each(|&path| self.states[path].is_due |= !self.states[path].is_own)
            }
            (.., OnJump::TrackBothAgain) => paths.iter().for_each(|&path| self.states[path].is_due = true),
            // Of two regular ends, the one that needed more tries is the likelier to have jumped.
            _ if !own.is_simple || (other.is_simple && own.effort.retries > other.effort.retries) => {
                own.status = Status::Failed(Failure::Jumped)
            }
            _ => other.status = Status::Failed(Failure::Jumped),
        }
    }

    /// Of the roots into which rounding has split a tangent root, leaves only one to stand for the real point.
    pub fn unite_tangent_roots(&mut self, identity: Identity<'_>) {
        for path in 0..self.results.len() {
            let Some(height) = tangent_height(self.point(path), &self.results[path], identity) else { continue };
            let stands_for_it = |other: usize| {
                let gaps = self.point(path).iter().zip(self.point(other)).map(|(own, other)| own.re - other.re);
                let is_near = || spread(self.point(path), gaps, identity) <= 2.0 * height;
                let result = &self.results[other];
                other != path && result.is_real && result.status.is_isolated_root() && !result.is_repeat() && is_near()
            };
            self.results[path].is_real = !(0..self.results.len()).any(stands_for_it);
        }
    }
}

/// For a root that counts as real although its conjugate is another root: its relative distance from its real part.
#[inline]
pub fn tangent_height(point: &[Complex64], result: &PathResult, identity: Identity<'_>) -> Option<f64> {
    let is_apart = |(unknown, x): (usize, &Complex64)| {
        x.im.abs() > f64::from(result.radius) * identity.frame.axis(unknown).weight(*x)
    };
    let is_tangent = result.is_real && result.status == Status::Regular && point.iter().enumerate().any(is_apart);
    is_tangent.then(|| spread(point, point.iter().map(|x| x.im), identity))
}

/// The largest of some changes of a point's coordinates, relative to their scales.
fn spread(point: &[Complex64], changes: impl Iterator<Item = f64>, identity: Identity<'_>) -> f64 {
    largest(
        changes
            .zip(point)
            .enumerate()
            .map(|(unknown, (change, &x))| change.abs() / identity.frame.axis(unknown).scale(x)),
    )
}
