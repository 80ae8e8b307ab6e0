//! The roots of a result that are known to more digits than f64 has.

use crate::model::description::Model;
use crate::multiprecision::ball::{BigBall, Bits};
use crate::multiprecision::decimal::Decimal;
use core::f64::consts::{LOG2_10, TAU};
use num_complex::{Complex, Complex64};
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub struct PreciseRoot {
    pub tracked: Vec<BigBall>,
    pub declared: Vec<BigBall>,
}

#[derive(Clone, Debug)]
pub struct Precise {
    /// Those that the user asked for.
    pub digits: u32,
    /// By their paths.
    pub roots: BTreeMap<usize, PreciseRoot>,
}

/// The bits that give so many digits, and round the last of them rightly all but always. They are never fewer than f64 needs.
pub fn bits_for(digits: u32) -> u64 {
    (f64::from(digits.max(16)) * LOG2_10) as u64 + 16
}

impl Precise {
    pub const NONE: Self = Self { digits: 0, roots: BTreeMap::new() };

    /// `point` is the path's root in f64, and says which turn each angle is at.
    pub fn digits(&self, model: &Model<'_>, path: usize, point: &[Complex64]) -> Option<Vec<Complex<Decimal>>> {
        let (digits, root) = (self.digits, self.roots.get(&path).filter(|_| self.digits > 0)?);
        let (bits, mut declared) = (Bits(bits_for(digits) + 64), root.declared.clone());
        for angle in model.translation.iter().flat_map(|own| own.angles.iter()) {
            let turns = ((point[angle].re - declared[angle].value().re) / TAU).round() as i64;
            declared[angle] = bits.turned(&declared[angle], turns);
        }
        Some(declared.iter().map(|ball| Decimal::parts(ball, digits)).collect())
    }
}
