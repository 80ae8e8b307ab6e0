//! Finds the end points that coincide, in O(n log n): sorts them by a key, and compares only near neighbours.

use super::symmetry::{Group, SAME_IMAGE};
use crate::math::random::Random;
use crate::status::{Failure, Status};
use crate::tracker::record::Record;
use crate::tracker::weights::{Units, distance, weight};
use num_complex::Complex64;

/// Points within a relative distance `d` have keys within `KEY_SLOPE * d`.
pub const KEY_SLOPE: f64 = 8.0;

/// A generic function of a point's directions and logarithmic sizes, so that it spreads roots of any scale.
/// Each `variant` is another such function.
pub fn key(point: &[Complex64], units: Units<'_>, variant: u64) -> f64 {
    let mut random = Random::new(variant);
    let term = |(unknown, x): (usize, &Complex64)| {
        let (weight, factor) = (weight(*x, units.floor(unknown)), random.in_square());
        // The bits of a positive number are piecewise linear in it, and follow its logarithm.
        let logarithm = (weight.to_bits() as i64 - 1.0_f64.to_bits() as i64) as f64 / (1_u64 << 52) as f64;
        (factor.re * x.re + factor.im * x.im) / weight + (2.0 * random.uniform() - 1.0) * logarithm
    };
    point.iter().enumerate().map(term).sum::<f64>() / point.len() as f64
}

/// A path's place in the sorted order.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    value: f64,
    path: usize,
}

impl Key {
    pub const BLANK: Self = Self { value: 0.0, path: 0 };
}

/// Says when two points are the same root.
#[derive(Clone, Copy)]
pub struct Identity<'a> {
    pub units: Units<'a>,
    pub group: Option<&'a dyn Group>,
}

impl Identity<'_> {
    fn with_representative(&self, point: &[Complex64], mut then: impl FnMut(&[Complex64])) {
        match self.group {
            Some(group) => group.with_representative(point, &mut |representative, _| then(representative)),
            None => then(point),
        }
    }

    pub fn key(&self, point: &[Complex64]) -> f64 {
        let mut value = 0.0;
        self.with_representative(point, |point| value = key(point, self.units, 0));
        value
    }

    pub fn distance(&self, a: &[Complex64], b: &[Complex64]) -> f64 {
        let mut result = 0.0;
        self.with_representative(a, |a| {
            self.with_representative(b, |b| result = distance(a, b, |i| self.units.floor(i)))
        });
        result
    }

    fn radius(&self, record: &Record) -> f64 {
        // A symmetry's formula may lose a few digits. A root that is too near another for that keeps its own radius.
        const LOST_BY_SYMMETRY: f64 = 16.0;
        let radius = f64::from(record.radius);
        if self.group.is_some() { (LOST_BY_SYMMETRY * radius).min(SAME_IMAGE).max(radius) } else { radius }
    }
}

/// What to do where a regular root has two paths, which means that one of them jumped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnJump {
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

/// Counts the arrivals at each singular root of one problem, and deals with jumps.
pub fn take(
    points: &[Complex64],
    records: &mut [Record],
    keys: &mut [Key],
    identity: Identity<'_>,
    coverage: Coverage,
    on_jump: OnJump,
) {
    let unknowns = points.len() / records.len().max(1);
    let point = |path: usize| &points[path * unknowns..][..unknowns];
    let mut count = 0;
    for (path, record) in records.iter_mut().enumerate() {
        record.arrivals = 1;
        // Only special problems have fewer roots than their start set.
        let is_suspect = record.may_hide_root && coverage == Coverage::StartSet;
        record.is_pending |= is_suspect && record.effort.retries == 0 && on_jump == OnJump::TrackBothAgain;
        if record.status.is_isolated_root() {
            keys[count] = Key { value: identity.key(point(path)), path };
            count += 1;
        }
    }
    let keys = &mut keys[..count];
    keys.sort_unstable_by(|a, b| a.value.total_cmp(&b.value).then(a.path.cmp(&b.path)));

    let stands = |record: &Record| record.status.is_isolated_root() && !record.is_repeat();
    for (position, own) in keys.iter().enumerate() {
        if !stands(&records[own.path]) {
            continue;
        }
        // Both ways, since of two radii only the larger is sure to reach the other point.
        let radius = identity.radius(&records[own.path]);
        let is_near = |other: &&Key| (other.value - own.value).abs() <= 2.0 * KEY_SLOPE * radius;
        for other in
            keys[position + 1..].iter().take_while(is_near).chain(keys[..position].iter().rev().take_while(is_near))
        {
            let Ok([a, b]) = records.get_disjoint_mut([own.path, other.path]) else { continue };
            if stands(a)
                && stands(b)
                && identity.distance(point(own.path), point(other.path)) <= radius + identity.radius(b)
            {
                merge(a, b, on_jump);
            }
        }
    }
    records
        .iter_mut()
        .filter(|record| record.status == Status::Singular)
        .for_each(|record| doubt(record, coverage, on_jump));
}

/// Deals with a singular end, once its arrivals are counted.
fn doubt(record: &mut Record, coverage: Coverage, on_jump: OnJump) {
    let is_alone = record.arrivals == 1 && coverage != Coverage::Part;
    match on_jump {
        // A path that jumped onto a singular root would only raise its multiplicity, so each is tracked a second time.
        OnJump::TrackBothAgain => record.is_pending |= is_alone || record.effort.retries == 0,
        OnJump::FailOne if is_alone && coverage == Coverage::Whole => record.status = Status::Failed(Failure::Endgame),
        OnJump::FailOne => {}
    }
}

fn merge(own: &mut Record, other: &mut Record, on_jump: OnJump) {
    match (own.status, other.status, on_jump) {
        // The more accurate point stands for the root.
        (Status::Singular, Status::Singular, _) if other.accuracy < own.accuracy => {
            other.arrivals += core::mem::take(&mut own.arrivals)
        }
        (Status::Singular, Status::Singular, _) => own.arrivals += core::mem::take(&mut other.arrivals),
        (.., OnJump::TrackBothAgain) => (own.is_pending, other.is_pending) = (true, true),
        // The path that needed more tries is the likelier to have jumped.
        (Status::Regular, Status::Regular, _) if own.effort.retries > other.effort.retries => {
            own.status = Status::Failed(Failure::Jumped)
        }
        (Status::Regular, ..) => other.status = Status::Failed(Failure::Jumped),
        _ => own.status = Status::Failed(Failure::Jumped),
    }
}
