//! Equations that are no polynomials. `TEXTBOOK_SCENES` in the environment sets how many random scenes each gets.

mod applications;
mod calculus;
mod contract;
mod entry_points;
mod functions;
mod language;
mod planted;
mod systems;

use rand::{RngExt, SeedableRng};
use std::f64::consts::{PI, TAU};

fn scenes() -> usize {
    std::env::var("TEXTBOOK_SCENES").map_or(300, |count| count.parse().unwrap())
}

struct Random(rand_xoshiro::Xoshiro256PlusPlus);

impl Random {
    fn new(seed: u64) -> Self {
        Self(SeedableRng::seed_from_u64(seed))
    }

    fn within(&mut self, reach: f64) -> f64 {
        self.0.random_range(-reach..reach)
    }

    fn array<const N: usize>(&mut self, reach: f64) -> [f64; N] {
        [(); N].map(|()| self.within(reach))
    }
}

fn distance<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// How far apart two angles are on the circle.
fn turn_between(a: f64, b: f64) -> f64 {
    ((a - b + PI).rem_euclid(TAU) - PI).abs()
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

#[track_caller]
fn assert_values(found: impl Iterator<Item = f64>, expected: &[f64]) {
    let found = sorted(found);
    let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-11 * expected.abs().max(1.0);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?} is not {expected:?}");
}
