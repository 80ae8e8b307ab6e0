//! The supports of a system's polynomials, and the sizes of their coefficients when each unknown is at its unit.

use super::expansion::{Exponents, Polynomial};
use crate::model::frame::Frame;
use crate::scaling::LARGEST_LOG;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use std::collections::BTreeMap;

/// A polynomial's monomials, each with the logarithm of its coefficient's size.
pub type Support = BTreeMap<Exponents, f64>;

pub fn support(polynomial: &Polynomial) -> Support {
    let size = |part: &BigRational| part.abs().to_f64().unwrap_or(f64::MAX);
    let log = |term: &crate::math::arithmetic::Exact| {
        libm::log(size(&term.re) + size(&term.im)).clamp(-LARGEST_LOG, LARGEST_LOG)
    };
    polynomial.iter().map(|(exponents, term)| (exponents.clone(), log(term))).collect()
}

/// A shifted origin is often a root but for rounding, which leaves tiny terms of low degree. A start system with such terms
/// would have roots that only their last digits tell apart. So they are raised to what a slightly other origin would give.
pub fn blur_origin(support: &mut Support, frame: Frame<'_>) {
    const DISPLACEMENT: f64 = 1e-2;
    let falling: Vec<Exponents> = support.keys().rev().cloned().collect();
    for exponents in falling {
        for (unknown, axis) in
            frame.0.iter().enumerate().filter(|&(unknown, axis)| axis.is_shifted() && exponents[unknown] > 0)
        {
            let (mut lower, least) = (exponents.clone(), support[&exponents] + libm::log(DISPLACEMENT * axis.unit));
            lower[unknown] -= 1;
            support.entry(lower).and_modify(|log| *log = log.max(least).min(LARGEST_LOG));
        }
    }
}

pub fn degree(exponents: &Exponents) -> u32 {
    exponents.iter().sum()
}

pub fn dot(exponents: &Exponents, vector: &[f64]) -> f64 {
    exponents.iter().zip(vector).map(|(&power, entry)| f64::from(power) * entry).sum()
}

/// The logarithms of the sizes of a row's terms, when each unknown is at its unit.
pub fn log_sizes<'a>(support: &'a Support, log_units: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    support.iter().map(|(exponents, log)| log + dot(exponents, log_units))
}

/// The logarithm of the widest ratio of two terms of one row, when each unknown is at its unit.
pub fn log_spread(rows: &[Support], log_units: &[f64]) -> f64 {
    let spread =
        |row| log_sizes(row, log_units).fold(f64::MIN, f64::max) - log_sizes(row, log_units).fold(f64::MAX, f64::min);
    rows.iter().map(spread).fold(0.0, f64::max)
}
