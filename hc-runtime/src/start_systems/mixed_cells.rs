//! Mixed cells by tropical homotopy continuation with regeneration (Jensen, *Tropical Homotopy Continuation*,
//! arXiv:1601.02818), in exact integer arithmetic.
//!
//! A mixed cell is a pair of lifted points from each support, and a direction `α` in which each pair is lowest.
//! At first every support is the unit simplex, which has one cell. Stage `k` adds support `k`'s own points to its
//! simplex, enlarged to hold them, and raises the simplex by `τ` from far below to far above. Each cell moves with
//! `τ` until some point reaches it, and then gives way to at most two others. That makes a tree, which needs no
//! memory of the cells seen, and whose leaves are the answer.

use super::expansion::Exponents;
use crate::math::random::Random;
use crate::math::tolerance::ROUNDING;
use std::ops::{ControlFlow, Range};

/// Lifts are integers, and this many make 1. A tie then has a chance near 1e-11 at each step.
pub const LIFT_UNIT: i64 = 1 << 36;
/// With entries below this, lifts below 2^48 and degrees below 2^14, no sum of products leaves an i128.
const LARGEST_ENTRY: i64 = 1 << 31;

#[derive(Clone, Debug)]
pub struct LiftedPoint {
    pub exponents: Exponents,
    pub lift: i64,
}

/// Why the cells were not all found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The lifts are not generic. Others will be.
    Tie,
    /// The integers grew too large, or the steps ran out, or the visitor stopped.
    TooLarge,
}

/// A mixed cell.
pub struct Cell<'a> {
    /// For each support, the positions of its two points.
    pub pairs: Vec<[usize; 2]>,
    pub volume: i64,
    /// Column by column, `volume` times the inverse of the matrix whose rows are second minus first points.
    pub adjugate: &'a [i64],
    /// `α`, with lifts measured in [`LIFT_UNIT`].
    pub normal: Vec<f64>,
}

struct Point {
    /// Each unknown that has a power, and that power.
    powers: Vec<(usize, i64)>,
    lift: i64,
}

impl Point {
    fn dot(&self, vector: &[i64]) -> i64 {
        self.powers.iter().map(|&(unknown, power)| power * vector[unknown]).sum()
    }

    /// `volume` times its height in the direction `normal / volume`.
    fn height(&self, normal: &[i128], volume: i64) -> i128 {
        let lift = i128::from(self.lift) * i128::from(volume);
        self.powers.iter().fold(lift, |sum, &(unknown, power)| sum + i128::from(power) * normal[unknown])
    }
}

/// The points of the unit simplex, then those of the enlarged simplex, then the support's own.
struct Support {
    points: Vec<Point>,
    degree: i64,
}

#[derive(Clone)]
struct State {
    stage: usize,
    pairs: Vec<[usize; 2]>,
    volume: i64,
    adjugate: Vec<i64>,
}

struct Walk {
    supports: Vec<Support>,
    size: usize,
    /// `volume` times `α` at `τ = 0`.
    normal: Vec<i128>,
}

/// Visits every mixed cell. There must be as many supports as unknowns, each with at least two points.
pub fn enumerate(
    supports: &[Vec<LiftedPoint>],
    mut steps: u64,
    random: &mut Random,
    mut visit: impl FnMut(Cell<'_>) -> ControlFlow<()>,
) -> Result<(), Halt> {
    let size = supports.len();
    let supports = supports.iter().enumerate().map(|(row, points)| Support::new(row, size, points, random)).collect();
    let mut walk = Walk { supports, size, normal: vec![0; size] };
    let adjugate = (0..size * size).map(|entry| i64::from(entry / size == entry % size)).collect();
    let first = State { stage: 0, pairs: (1..=size).map(|corner| [0, corner]).collect(), volume: 1, adjugate };
    let mut pending = vec![walk.enter_stage(first)?];
    while let Some(mut state) = pending.pop() {
        steps = steps.checked_sub(1).ok_or(Halt::TooLarge)?;
        if state.pairs[state.stage].iter().any(|&point| point < walk.first_own()) {
            if let Some([support, point]) = walk.next_event(&state)? {
                walk.branch(state, support, point, &mut pending)?;
            }
        } else if state.stage + 1 < size {
            state.stage += 1;
            pending.push(walk.enter_stage(state)?);
        } else if visit(walk.cell(&state)).is_break() {
            return Err(Halt::TooLarge);
        }
    }
    Ok(())
}

impl Support {
    fn new(row: usize, size: usize, own: &[LiftedPoint], random: &mut Random) -> Self {
        let degree = own.iter().map(|point| super::supports::degree(&point.exponents)).max().map_or(1, i64::from);
        // The origin and the row's own corner are far lower than the others, which makes them the first cell.
        let mut lift = |corner: usize| {
            (random.bits() % (LIFT_UNIT as u64 >> 4)) as i64
                + if corner == 0 || corner == row + 1 { 0 } else { LIFT_UNIT / 4 }
        };
        let lifts: Vec<i64> = (0..=size).map(&mut lift).collect();
        let corner = |corner: usize, scale: i64| Point {
            powers: corner.checked_sub(1).map(|unknown| (unknown, scale)).into_iter().collect(),
            lift: lifts[corner] * scale,
        };
        let simplices = [1, degree].into_iter().flat_map(|scale| (0..=size).map(move |index| corner(index, scale)));
        let sparse = |point: &LiftedPoint| Point {
            powers: point
                .exponents
                .iter()
                .map(|&power| i64::from(power))
                .enumerate()
                .filter(|(_, power)| *power > 0)
                .collect(),
            lift: point.lift,
        };
        Self { points: simplices.chain(own.iter().map(sparse)).collect(), degree }
    }
}

fn bounded(value: Option<i64>) -> Result<i64, Halt> {
    value.filter(|value| value.abs() < LARGEST_ENTRY).ok_or(Halt::TooLarge)
}

impl Walk {
    fn first_own(&self) -> usize {
        2 * (self.size + 1)
    }

    /// The points that a support has at a stage.
    fn points_at(&self, stage: usize, support: usize) -> Range<usize> {
        let end = self.supports[support].points.len();
        match support.cmp(&stage) {
            std::cmp::Ordering::Less => self.first_own()..end,
            std::cmp::Ordering::Equal => self.size + 1..end,
            std::cmp::Ordering::Greater => 0..self.size + 1,
        }
    }

    /// Enlarges the stage's simplex, which changes no cell's direction.
    fn enter_stage(&self, mut state: State) -> Result<State, Halt> {
        let degree = self.supports[state.stage].degree;
        state.pairs[state.stage] = state.pairs[state.stage].map(|corner| corner + self.size + 1);
        state.volume = bounded(state.volume.checked_mul(degree))?;
        for (_, column) in state.adjugate.chunks_mut(self.size).enumerate().filter(|(column, _)| *column != state.stage)
        {
            column.iter_mut().try_for_each(|entry| bounded(entry.checked_mul(degree)).map(|scaled| *entry = scaled))?;
        }
        Ok(state)
    }

    fn find_normal(&mut self, state: &State) {
        self.normal.fill(0);
        for ((support, &[a, b]), column) in self.supports.iter().zip(&state.pairs).zip(state.adjugate.chunks(self.size))
        {
            let fall = i128::from(support.points[a].lift - support.points[b].lift);
            self.normal.iter_mut().zip(column).for_each(|(normal, &entry)| *normal += fall * i128::from(entry));
        }
    }

    /// The support and the point that reach the cell first as `τ` rises. With none, the cell goes off to infinity.
    fn next_event(&mut self, state: &State) -> Result<Option<[usize; 2]>, Halt> {
        self.find_normal(state);
        let (stage, volume) = (state.stage, state.volume);
        let rises = |support: usize, point: usize| i64::from(support == stage && point < self.first_own());
        // `volume` times the rate of `α` is `sign` times the stage's column.
        let sign = rises(stage, state.pairs[stage][0]) - rises(stage, state.pairs[stage][1]);
        let column = &state.adjugate[stage * self.size..][..self.size];
        let (mut first, mut first_time, mut second_time) = (None, f64::INFINITY, f64::INFINITY);
        for support in if sign == 0 { stage..stage + 1 } else { 0..self.size } {
            let (points, low) = (&self.supports[support].points, state.pairs[support][0]);
            let rate_of = |point: usize| sign * points[point].dot(column) + rises(support, point) * volume;
            let (low_rate, low_height) = (rate_of(low), points[low].height(&self.normal, volume));
            for point in self.points_at(stage, support) {
                let closing = low_rate - rate_of(point);
                if closing > 0 {
                    let time = to_f64(points[point].height(&self.normal, volume) - low_height) / closing as f64;
                    second_time = second_time.min(time.max(first_time));
                    if time < first_time {
                        (first, first_time) = (Some([support, point]), time);
                    }
                }
            }
        }
        if first.is_some() && second_time - first_time <= ROUNDING * first_time.abs() {
            Err(Halt::Tie)
        } else {
            Ok(first)
        }
    }

    /// Along the pair's edge, the new point lies between the two, which splits the cell, or beyond one of them,
    /// which merges the cell with its neighbour. Of two cells that merge, only one goes on.
    fn branch(&self, state: State, support: usize, point: usize, pending: &mut Vec<State>) -> Result<(), Halt> {
        let (points, [a, b]) = (&self.supports[support].points, state.pairs[support]);
        let mut position: Vec<i64> =
            state.adjugate.chunks(self.size).map(|column| points[point].dot(column) - points[a].dot(column)).collect();
        let goes_on = |kept: usize, along: i64| along > 0 && (along <= state.volume || kept < point);
        let (keeps_a, keeps_b) = (goes_on(a, position[support]), goes_on(b, state.volume - position[support]));
        let mut states = std::iter::repeat_n(state, usize::from(keeps_a) + usize::from(keeps_b));
        if let Some(state) = keeps_a.then(|| states.next()).flatten() {
            pending.push(self.exchange(state, support, [a, point], &position)?);
        }
        if let Some(mut state) = states.next() {
            // Seen from `b`, the edge is reversed.
            state.adjugate[support * self.size..][..self.size].iter_mut().for_each(|entry| *entry = -*entry);
            position[support] = state.volume - position[support];
            pending.push(self.exchange(state, support, [b, point], &position)?);
        }
        Ok(())
    }

    /// Replaces one row of the edge matrix by the vector whose coordinates in the rows are `position / volume`.
    /// The divisions are exact, as in Bareiss's elimination.
    fn exchange(&self, mut state: State, support: usize, pair: [usize; 2], position: &[i64]) -> Result<State, Halt> {
        let (size, volume) = (self.size, bounded(Some(position[support]))?);
        for column in (0..size).filter(|&column| column != support && (position[column] != 0 || volume != state.volume))
        {
            let along = bounded(Some(position[column]))?;
            for row in 0..size {
                let numerator =
                    volume * state.adjugate[column * size + row] - along * state.adjugate[support * size + row];
                state.adjugate[column * size + row] = bounded(numerator.checked_div(state.volume))?;
            }
        }
        (state.pairs[support], state.volume) = (pair, volume);
        Ok(state)
    }

    fn cell<'a>(&mut self, state: &'a State) -> Cell<'a> {
        self.find_normal(state);
        Cell {
            pairs: state.pairs.iter().map(|pair| pair.map(|point| point - self.first_own())).collect(),
            volume: state.volume,
            adjugate: &state.adjugate,
            normal: self.normal.iter().map(|&entry| to_f64(entry) / state.volume as f64 / LIFT_UNIT as f64).collect(),
        }
    }
}

/// The conversion from i128 is a slow library call, and most values fit an i64.
fn to_f64(value: i128) -> f64 {
    #[cold]
    #[inline(never)]
    fn wide(value: i128) -> f64 {
        value as f64
    }
    i64::try_from(value).map_or_else(|_| wide(value), |small| small as f64)
}
