//! Equations as polynomials, to which unknowns, parameters and equations can be added.

use crate::error::Error;
use crate::math::arithmetic::exact;
use crate::math::ring::Ring;
use crate::model::frame::Axis;
use crate::model::owned::OwnedModel;
use hc_compiler::{Counts, Polynomial, Workbench};
use num_complex::Complex64;

#[derive(Clone, Default)]
pub struct Draft {
    pub bench: Workbench,
    pub equations: Vec<Polynomial>,
    /// The value of each. The first are those that the user's system tracks.
    pub parameters: Vec<Complex64>,
    /// One for each unknown. They are [`tidy`].
    pub axes: Vec<Axis>,
}

impl Ring for Draft {
    type Element = Polynomial;

    fn integer(&self, value: i64) -> Polynomial {
        self.number(value as f64)
    }
    fn add(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        self.bench.add(a, b)
    }
    fn neg(&self, a: &Polynomial) -> Polynomial {
        self.bench.neg(a)
    }
    fn mul(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        self.bench.mul(a, b)
    }
}

impl Draft {
    pub fn unknown(&mut self, axis: Axis) -> Polynomial {
        self.axes.push(tidy(axis));
        self.bench.unknown(self.axes.len() - 1)
    }

    /// Adds an equation, unless it says nothing new.
    pub fn require(&mut self, equation: &Polynomial) {
        let equation = self.bench.close(equation);
        if equation != Polynomial::default() && !self.equations.contains(&equation) {
            self.equations.push(equation);
        }
    }

    pub fn parameter(&mut self, value: Complex64) -> Polynomial {
        self.parameters.push(value);
        self.bench.parameter(self.parameters.len() - 1)
    }

    pub fn number(&self, value: impl Into<Complex64>) -> Polynomial {
        self.bench.constant(exact(value.into()).unwrap_or_default(), 0.0)
    }

    pub fn dot<'p>(&self, pairs: impl IntoIterator<Item = (Polynomial, &'p Polynomial)>) -> Polynomial {
        self.bench.close(&pairs.into_iter().fold(Polynomial::default(), |sum, (a, b)| self.add(&sum, &self.mul(&a, b))))
    }

    pub fn combination(&self, factors: &[Complex64], parts: &[Polynomial]) -> Polynomial {
        self.dot(factors.iter().map(|&factor| self.number(factor)).zip(parts))
    }

    /// The slices are its first rows.
    pub fn compile(&self, slices: &[Polynomial]) -> Result<OwnedModel, Error> {
        let counts = Counts { unknowns: self.axes.len(), parameters: self.parameters.len(), slices: slices.len() };
        let described = self.bench.describe(&[slices, &self.equations].concat(), counts);
        let too_large = |message| Error::TooLarge { message: format!("with its slices and derivatives, {message}") };
        described.map(|description| OwnedModel::new(&description)).map_err(too_large)
    }
}

/// With a power of two as its unit, and a whole multiple of that as its origin. Numbers that are made of those are short, and exact.
pub fn tidy(Axis { origin, unit }: Axis) -> Axis {
    let unit = nearest_power_of_two(unit);
    Axis { origin: Complex64::new((origin.re / unit).round(), (origin.im / unit).round()) * unit, unit }
}

pub fn nearest_power_of_two(size: f64) -> f64 {
    if size.is_normal() { libm::exp2(size.log2().round()) } else { 1.0 }
}
