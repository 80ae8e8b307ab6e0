//! The total-degree start system: row `i` is `γ_i ((x_j / first_j)^degree_i - 1)`, with an unknown `j` of its own.
//! `first_j` is that unknown's unit at a random angle, since a real one can be a root of the target.

use crate::homotopies::start::total_degree::PowerRow;
use crate::homotopies::terms::table::Term;
use crate::math::random::Random;
use crate::model::description::Model;
use crate::scaling::LARGEST_LOG;
use num_complex::Complex64;
use std::f64::consts::TAU;

#[derive(Default)]
pub struct TotalDegree {
    /// Those of each row.
    roots: Vec<Vec<Complex64>>,
    pub equations: Vec<PowerRow>,
}

impl TotalDegree {
    /// `log_sizes` has the logarithm of the size of each row of the target.
    pub fn new(model: &Model<'_>, degrees: &[u32], log_units: &[f64], log_sizes: &[f64], random: &mut Random) -> Self {
        let mut system = Self { roots: Vec::new(), equations: Vec::new() };
        for ((slot, &degree), log_size) in model.lu.diagonal.iter().zip(degrees).zip(log_sizes) {
            let (unknown, log_size) = (model.lu.columns.at(slot), log_size.clamp(-LARGEST_LOG, LARGEST_LOG));
            let log_top = (log_size - f64::from(degree) * log_units[unknown]).clamp(-LARGEST_LOG, LARGEST_LOG);
            let (gamma, angle) = (random.phase(), TAU * random.uniform());
            let (sine, cosine) = libm::sincos(angle);
            let (top, constant) =
                (gamma * libm::exp(log_top), -gamma * Complex64::new(cosine, sine) * libm::exp(log_size));
            system.equations.push(PowerRow { unknown, slot, degree: degree as usize, top, constant });
            let unit = libm::exp((log_size - log_top) / f64::from(degree));
            let root = |turn: u32| {
                let (sine, cosine) = libm::sincos((angle + TAU * f64::from(turn)) / f64::from(degree));
                Complex64::new(cosine, sine) * unit
            };
            system.roots.push((0..degree).map(root).collect());
        }
        system
    }

    pub fn polynomials(&self) -> Vec<Vec<Term>> {
        let term = |coefficient, own: usize, power: usize| Term {
            exponents: (0..self.equations.len()).map(|unknown| if unknown == own { power as u32 } else { 0 }).collect(),
            coefficient,
        };
        self.equations
            .iter()
            .map(|row| vec![term(row.top, row.unknown, row.degree), term(row.constant, 0, 0)])
            .collect()
    }

    /// A path's number, in mixed radix, picks a root of unity for each row.
    pub fn root(&self, mut path: usize, point: &mut [Complex64]) {
        for (&PowerRow { unknown, degree, .. }, roots) in self.equations.iter().zip(&self.roots) {
            point[unknown] = roots[path % degree];
            path /= degree;
        }
    }
}
