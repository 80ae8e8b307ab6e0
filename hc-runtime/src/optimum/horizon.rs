//! What the least cost on a face tends to, as its ball grows and its margins to open edges shrink by the same factor again and again.
//!
//! It is an algebraic function of that factor, so its steps come to grow or fall geometrically.

use crate::math::interval::Interval;

/// Steps that fall more slowly than this do not converge: it is the ratio of a power of -1/26.
const SLOWEST: f64 = 0.9;

/// The least costs of the last levels, the last of all at the end.
#[derive(Clone, Copy)]
pub struct Trend {
    costs: [Interval; 4],
    pub levels: usize,
}

/// The least cost that is approached.
#[derive(Clone, Copy, PartialEq)]
pub struct Limit {
    /// It is `-∞` if the cost falls for ever.
    pub value: f64,
    /// Some feasible points cost no more than this.
    pub at_most: f64,
}

impl Trend {
    pub const NONE: Self = Self { costs: [Interval::EMPTY; 4], levels: 0 };
    /// So many levels show a trend.
    pub const ENOUGH: usize = 3;

    pub fn then(mut self, cost: Interval) -> Self {
        self.costs.rotate_left(1);
        (self.costs[3], self.levels) = (cost, self.levels + 1);
        self
    }

    /// No cost is below the `floor`.
    pub fn limit(&self, floor: f64) -> Option<Limit> {
        let [before, last] = [&self.costs[..3], &self.costs[1..]].map(extrapolate);
        let reached =
            self.costs.iter().filter(|cost| !cost.is_empty()).fold(f64::INFINITY, |least, cost| least.min(cost.high));
        let error = match (self.levels > Self::ENOUGH && before.is_bounded(), last.is_bounded()) {
            (_, false) => 0.0,
            (true, _) => last.width() + (last.middle() - before.middle()).abs(),
            (false, _) => last.width() + (self.costs[3].middle() - last.middle()) / 2.0,
        };
        let value = if last.middle().abs() <= error { 0.0 } else { last.middle() }.max(floor);
        (self.levels >= Self::ENOUGH)
            .then(|| Limit { value, at_most: if last.is_bounded() { reached.min(value + error) } else { reached } })
    }
}

/// By Aitken's rule, from three costs.
fn extrapolate(costs: &[Interval]) -> Interval {
    let (first, second) = (costs[0] - costs[1], costs[1] - costs[2]);
    match second.middle() / first.middle() {
        _ if second.low <= 0.0 || second.is_empty() => costs[2],
        ratio @ 0.0..SLOWEST => costs[2] - second * Interval::at(ratio / (1.0 - ratio)),
        _ => Interval::at(f64::NEG_INFINITY),
    }
}
