//! Paths that wait to go on in double-double.

use super::result::Effort;
use crate::math::lanes::Lanes;
use crate::model::memory::memory;
use num_complex::Complex64;

/// The lanes of f64 drain before those of double-double start. With room for this many paths for each lane, that is rare.
const ROOM_FOR_LANE: usize = 4;
const MOST_WAITING: usize = ROOM_FOR_LANE * 8;

/// What a path takes along.
#[derive(Clone, Copy, Debug)]
pub struct Handover {
    pub number: usize,
    pub t: Complex64,
    /// `None` if it has yet to start.
    pub omega: Option<f64>,
    pub effort: Effort,
    /// The `t` since which it has been diverging, or 0.
    pub diverging_since: f64,
}

memory! {
    pub struct QueueMemory<L: Lanes> for model {
        let points: [Complex64; ROOM_FOR_LANE * L::WIDTH * model.unknowns()],
        let _lanes: [L::Array; 0],
    }
}

pub struct Queue<'m> {
    waiting: [Option<Handover>; MOST_WAITING],
    length: usize,
    points: &'m mut [Complex64],
    unknowns: usize,
}

impl<'m> Queue<'m> {
    pub fn new<L: Lanes>(unknowns: usize, memory: QueueMemory<'m, L>) -> Self {
        Self { waiting: [None; MOST_WAITING], length: 0, points: memory.points, unknowns }
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub fn has_room_for(&self, paths: usize) -> bool {
        (self.length + paths) * self.unknowns <= self.points.len()
    }

    pub fn push(&mut self, handover: Handover, point: &[Complex64]) {
        self.waiting[self.length] = Some(handover);
        self.points[self.length * self.unknowns..][..self.unknowns].copy_from_slice(point);
        self.length += 1;
    }

    pub fn pop(&mut self) -> Option<(Handover, &mut [Complex64])> {
        self.length = self.length.checked_sub(1)?;
        Some((self.waiting[self.length]?, &mut self.points[self.length * self.unknowns..][..self.unknowns]))
    }
}
