//! The polyhedral start system (Huber and Sturmfels, 1995). Each support gets the origin, so that roots with zero
//! coordinates are reached too (Li and Wang, 1996).
//!
//! Its coefficients have random phases, and about the sizes of the target's. Its roots are then at the scales of the
//! target's, however far apart those are. The lifts are the coefficients' negative logarithms, to match.

use super::binomials::Binomials;
use super::mixed_cells::{self, Cell, Halt, LIFT_UNIT, LiftedPoint};
use super::supports::{Support, dot, log_sizes};
use crate::homotopies::terms::table::Term;
use crate::math::random::Random;
use crate::scaling::LARGEST_LOG;
use crate::tracker::job::Job;
use num_complex::Complex64;
use std::ops::ControlFlow;

/// A path starts where all terms outside its cell are below `exp(-NEGLIGIBLE)`, or 1e-7, of the cell's own.
const NEGLIGIBLE: f64 = 16.0;
/// Ties are so rare that this many in a row mean a fault.
const LIFTINGS_TRIED: usize = 8;

/// How much work is worth spending on the cells.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    pub steps: u64,
    pub volume: usize,
}

impl Allowance {
    /// Some minutes, and start roots that fit in memory.
    pub const FULL: Self = Self { steps: 300_000_000, volume: 1 << 26 };
}

struct StartCell {
    first_path: usize,
    pairs: Vec<[usize; 2]>,
    normal: Vec<f64>,
    binomials: Binomials,
}

pub struct Polyhedral {
    supports: Vec<Vec<LiftedPoint>>,
    phases: Vec<Vec<Complex64>>,
    cells: Vec<StartCell>,
    pub paths: usize,
}

fn real_lift(point: &LiftedPoint) -> f64 {
    point.lift as f64 / LIFT_UNIT as f64
}

/// Adds the origin where it is missing, with the size of the row's smallest term.
fn lifted(row: &Support, log_units: &[f64], random: &mut Random) -> Vec<LiftedPoint> {
    let mut row = row.clone();
    let smallest = log_sizes(&row, log_units).fold(f64::MAX, f64::min);
    row.entry(vec![0; log_units.len()]).or_insert(smallest.clamp(-LARGEST_LOG, LARGEST_LOG));
    let lift = |(exponents, log): (_, f64)| LiftedPoint {
        exponents,
        lift: ((random.uniform() - 0.5 - log) * LIFT_UNIT as f64) as i64,
    };
    row.into_iter().map(lift).collect()
}

impl Polyhedral {
    /// Every row must have a term that is not constant. `None` if the allowance is not enough.
    pub fn new(rows: &[Support], log_units: &[f64], allowance: Allowance, random: &mut Random) -> Option<Self> {
        for _ in 0..LIFTINGS_TRIED {
            let supports: Vec<_> = rows.iter().map(|row| lifted(row, log_units, random)).collect();
            let phases = supports.iter().map(|points| points.iter().map(|_| random.phase()).collect()).collect();
            let mut system = Self { supports: supports.clone(), phases, cells: Vec::new(), paths: 0 };
            let result = mixed_cells::enumerate(&supports, allowance.steps, random, |cell| {
                system.add(cell);
                if system.paths <= allowance.volume { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            if result != Err(Halt::Tie) {
                return result.ok().map(|()| system);
            }
        }
        None
    }

    fn add(&mut self, cell: Cell<'_>) {
        let edge = |(points, &[a, b]): (&Vec<LiftedPoint>, &[usize; 2])| {
            points[b].exponents.iter().zip(&points[a].exponents).map(|(&b, &a)| i64::from(b) - i64::from(a)).collect()
        };
        let angle = |(phases, &[a, b]): (&Vec<Complex64>, &[usize; 2])| {
            let ratio = -phases[a] * phases[b].conj();
            libm::atan2(ratio.im, ratio.re)
        };
        let angles: Vec<f64> = self.phases.iter().zip(&cell.pairs).map(angle).collect();
        let binomials = Binomials::new(&cell, self.supports.iter().zip(&cell.pairs).map(edge).collect(), &angles);
        self.cells.push(StartCell { first_path: self.paths, pairs: cell.pairs, normal: cell.normal, binomials });
        self.paths += cell.volume as usize;
    }

    fn terms(&self, size: impl Fn(&LiftedPoint) -> f64) -> Vec<Vec<Term>> {
        let term = |(point, phase): (&LiftedPoint, &Complex64)| Term {
            exponents: point.exponents.clone(),
            coefficient: phase * size(point),
        };
        self.supports
            .iter()
            .zip(&self.phases)
            .map(|(points, phases)| points.iter().zip(phases).map(term).collect())
            .collect()
    }

    /// The start system.
    pub fn polynomials(&self) -> Vec<Vec<Term>> {
        self.terms(|point| libm::exp(-real_lift(point)))
    }

    /// Its terms with their phases alone, for the toric homotopy.
    pub fn unit_polynomials(&self) -> Vec<Vec<Term>> {
        self.terms(|_| 1.0)
    }

    /// The points that span each cell, in the order in which the paths are numbered.
    pub fn edges(&self) -> impl Iterator<Item = usize> {
        self.cells.iter().flat_map(|cell| cell.pairs.as_flattened()).copied()
    }

    fn cell_of(&self, path: usize) -> &StartCell {
        &self.cells[self.cells.partition_point(|cell| cell.first_path <= path) - 1]
    }

    /// Writes the start of a toric path.
    pub fn root(&self, path: usize, point: &mut [Complex64]) {
        let cell = self.cell_of(path);
        cell.binomials.root(path - cell.first_path, point);
    }

    /// Fills in the rest of its job.
    pub fn load(&self, path: usize, job: &mut Job<'_>) {
        let cell = self.cell_of(path);
        let (mut path_data, mut lowest) = (job.path_data.iter_mut(), NEGLIGIBLE / 2.0);
        for (points, pair) in self.supports.iter().zip(&cell.pairs) {
            let level = |point: &LiftedPoint| real_lift(point) + dot(&point.exponents, &cell.normal);
            let floor = level(&points[pair[0]]);
            for ((index, point), entry) in points.iter().enumerate().zip(&mut path_data) {
                entry.re = if pair.contains(&index) { 0.0 } else { (level(point) - floor).max(1.0 / LIFT_UNIT as f64) };
                lowest = if entry.re > 0.0 { lowest.min(entry.re) } else { lowest };
            }
        }
        let depth = NEGLIGIBLE / lowest - 1.0;
        job.path_data.iter_mut().for_each(|entry| entry.im = entry.re * depth);
        // From there on, no exponent changes by more than a factor of 3.
        job.creep_until = (2.0 / depth).min(1.0);
    }

    /// Takes the end of a toric path from its cell's coordinates to the start system's.
    pub fn unscale(&self, path: usize, point: &mut [Complex64]) {
        point.iter_mut().zip(&self.cell_of(path).normal).for_each(|(x, normal)| *x *= libm::exp(-normal));
    }
}
