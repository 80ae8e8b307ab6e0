//! The distinct roots of a generic problem that have been found so far.

use crate::results::census::{Identity, KEY_SLOPE};
use crate::results::symmetry::SAME_IMAGE;
use crate::status::Status;
use crate::tracker::record::Record;
use num_complex::Complex64;
use std::collections::BTreeSet;

/// Keys are stored as integers, in steps of the widest difference that two copies of a root can have.
const KEY_STEP: f64 = KEY_SLOPE * SAME_IMAGE;

pub struct RootSet<'a> {
    pub identity: Identity<'a>,
    unknowns: usize,
    pub points: Vec<Complex64>,
    /// For each, whether it meets the surplus equations too.
    pub is_true: Vec<bool>,
    keys: BTreeSet<(i64, usize)>,
}

impl<'a> RootSet<'a> {
    pub fn new(unknowns: usize, identity: Identity<'a>) -> Self {
        Self { identity, unknowns, points: Vec::new(), is_true: Vec::new(), keys: BTreeSet::new() }
    }

    pub fn len(&self) -> usize {
        self.is_true.len()
    }

    pub fn true_roots(&self) -> usize {
        self.is_true.iter().filter(|&&is_true| is_true).count()
    }

    /// Takes in a path's end, if it is a regular root whose orbit is new.
    pub fn add(&mut self, point: &[Complex64], record: &Record) {
        if !record.is_simple {
            return;
        }
        let key = libm::floor(self.identity.key(point) / KEY_STEP) as i64;
        // A symmetry's formula may lose digits. Without one, the root's own radius is the sharper test.
        let radius = if self.identity.group.is_some() { SAME_IMAGE } else { 2.0 * f64::from(record.radius) };
        let is_same = |&(_, known): &(i64, usize)| {
            self.identity.distance(&self.points[known * self.unknowns..][..self.unknowns], point) <= radius
        };
        if !self.keys.range((key - 1, 0)..(key + 2, 0)).any(is_same) {
            self.keys.insert((key, self.len()));
            self.points.extend(point);
            self.is_true.push(record.status != Status::Extraneous);
        }
    }
}
