//! Some real paths, each from an anchor to a problem, and what they reach.

use super::set::Numbers;

/// The steps after which a path is given up. Nearly all that arrive need fewer, and one solve waits for its slowest.
pub const MOST_STEPS: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TripEnd {
    Due,
    /// It is near a root, or its point is to be tested as one.
    Arrived,
    /// Its point is a root in f64.
    Root,
    /// It met another path and left the real numbers, or found no root, or one that another has.
    Lost,
    OutOfSteps,
}

/// Its problem, its anchor and its end, in the room of one f64.
pub type Trip = [u16; 4];

#[inline]
pub fn trip(problem: usize, anchor: usize) -> Trip {
    [problem as u16, anchor as u16, TripEnd::Due as u16, 0]
}

pub struct Trips<'a> {
    pub numbers: &'a Numbers,
    /// Each problem's inputs.
    pub problems: &'a [f64],
    pub trips: &'a mut [Trip],
    /// Each trip's end.
    pub points: &'a mut [f64],
    pub most_steps: u32,
    /// A point is a root if it is within this relative distance of where each equation is zero.
    pub tolerance: f64,
}

impl<'a> Trips<'a> {
    #[inline]
    fn problem(&self, trip: usize) -> usize {
        self.trips[trip][0].into()
    }

    #[inline]
    pub fn anchor(&self, trip: usize) -> usize {
        self.trips[trip][1].into()
    }

    #[inline]
    pub fn is(&self, trip: usize, end: TripEnd) -> bool {
        self.trips[trip][2] == end as u16
    }

    #[inline]
    pub fn end(&mut self, trip: usize, end: TripEnd) {
        self.trips[trip][2] = end as u16;
    }

    #[inline]
    pub fn inputs(&self, trip: usize) -> &'a [f64] {
        let count = self.numbers.header.inputs;
        &self.problems[self.problem(trip) * count..][..count]
    }

    #[inline]
    pub fn point(&self, trip: usize) -> &[f64] {
        &self.points[trip * self.numbers.header.unknowns..][..self.numbers.header.unknowns]
    }

    #[inline]
    pub fn point_mut(&mut self, trip: usize) -> &mut [f64] {
        &mut self.points[trip * self.numbers.header.unknowns..][..self.numbers.header.unknowns]
    }

    /// Whether a trip's end is within this many spreads of a point in every unknown.
    pub fn ends_near(&self, trip: usize, point: &[f64], distance: f64) -> bool {
        let (spread, mut pairs) = (self.numbers.spread(), self.point(trip).iter().zip(point).enumerate());
        pairs.all(|(unknown, (a, b))| (a - b).abs() <= distance * spread.at(unknown))
    }

    /// Of a problem's trips that have ended like this and so close, keeps the first.
    pub fn drop_repeats(&mut self, end: TripEnd, distance: f64) {
        for trip in 0..self.trips.len() {
            let mut earlier = (0..trip).rev().take_while(|&other| self.problem(other) == self.problem(trip));
            if self.is(trip, end)
                && earlier.any(|other| self.is(other, end) && self.ends_near(trip, self.point(other), distance))
            {
                self.end(trip, TripEnd::Lost);
            }
        }
    }
}
