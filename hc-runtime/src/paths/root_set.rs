//! The distinct roots of a generic problem that have been found so far.

use super::identity::Identity;
use super::store::{OwnedStore, State};
use crate::status::Status;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use std::collections::BTreeSet;

/// Keys are sorted as integers, of which this many make 1.
pub fn whole_key(key: f64) -> i64 {
    const KEY_UNIT: f64 = (1_u64 << 48) as f64;
    libm::floor(key * KEY_UNIT) as i64
}

pub struct RootSet<'a> {
    pub identity: Identity<'a>,
    pub roots: OwnedStore,
    /// The roots that meet the surplus equations too.
    pub true_roots: usize,
    /// All roots, with each orbit's members.
    pub members: usize,
    keys: BTreeSet<(i64, usize)>,
    /// The widest window of any of them.
    window: f64,
}

impl<'a> RootSet<'a> {
    pub fn new(unknowns: usize, identity: Identity<'a>) -> Self {
        Self {
            identity,
            roots: OwnedStore::starting_at(unknowns, Vec::new()),
            true_roots: 0,
            members: 0,
            keys: BTreeSet::new(),
            window: 0.0,
        }
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether an end is a regular root whose orbit is new.
    pub fn lacks(&self, point: &[Complex64], result: &PathResult) -> bool {
        result.is_simple && self.position(point, result).is_none()
    }

    /// That of the root which an end is at.
    pub fn position(&self, point: &[Complex64], result: &PathResult) -> Option<usize> {
        let (key, window) = (self.identity.key(point, 0), self.window.max(self.identity.window(result)));
        let is_same = |&known: &usize| {
            let other = &self.roots.points[known * point.len()..][..point.len()];
            self.identity.is_same(other, &self.roots.results[known], point, result)
        };
        self.keys
            .range((whole_key(key - window), 0)..=(whole_key(key + window), usize::MAX))
            .map(|&(_, known)| known)
            .find(is_same)
    }

    /// Takes it in if so.
    pub fn add(&mut self, point: &[Complex64], result: &PathResult) {
        if self.lacks(point, result) {
            self.keys.insert((whole_key(self.identity.key(point, 0)), self.len()));
            self.roots.push(point, *result, State::ENDED);
            self.true_roots += usize::from(result.status != Status::Extraneous);
            self.members += self.identity.orbit_size(point);
            self.window = self.window.max(self.identity.window(result));
        }
    }
}
