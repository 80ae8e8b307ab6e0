//! The sizes of a system's coefficients, when each unknown is at its unit.

use super::expansion::{Exponents, Polynomial};
use crate::survey::LARGEST_LOG;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use std::collections::BTreeMap;

/// A polynomial's monomials, each with the logarithm of its coefficient's size.
pub type Outline = BTreeMap<Exponents, f64>;

pub fn outline(polynomial: &Polynomial) -> Outline {
    let size = |part: &BigRational| part.abs().to_f64().unwrap_or(f64::MAX);
    let log =
        |term: &super::expansion::Exact| libm::log(size(&term.re) + size(&term.im)).clamp(-LARGEST_LOG, LARGEST_LOG);
    polynomial.iter().map(|(exponents, term)| (exponents.clone(), log(term))).collect()
}

pub fn degree(exponents: &Exponents) -> u32 {
    exponents.iter().sum()
}

pub fn dot(exponents: &Exponents, vector: &[f64]) -> f64 {
    exponents.iter().zip(vector).map(|(&power, entry)| f64::from(power) * entry).sum()
}

/// The logarithms of the sizes of a row's terms, when each unknown is at its unit.
pub fn log_sizes<'a>(outline: &'a Outline, log_units: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    outline.iter().map(|(exponents, log)| log + dot(exponents, log_units))
}

/// The logarithm of the widest ratio of two terms of one row, when each unknown is at its unit.
pub fn log_spread(rows: &[Outline], log_units: &[f64]) -> f64 {
    let spread =
        |row| log_sizes(row, log_units).fold(f64::MIN, f64::max) - log_sizes(row, log_units).fold(f64::MAX, f64::min);
    rows.iter().map(spread).fold(0.0, f64::max)
}
