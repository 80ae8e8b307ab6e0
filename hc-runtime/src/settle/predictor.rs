//! A path's last points, and the polynomial through them.
//!
//! Beside a curve of roots, Newton's method converges only from far nearer than the path's next singularity. Only a predictor of a
//! high order then takes useful steps, and this one costs no evaluation.

use crate::multiprecision::scaled::{Estimate, Magnitude};
use num_complex::Complex64;

/// With more, the rounding of the differences would outweigh the gain.
const MOST_POINTS: usize = 12;

/// Newton's divided differences, with the latest point first and the path's position counted from there.
#[derive(Clone, Default)]
pub struct Extrapolation {
    /// Of the points before the latest.
    positions: Vec<Complex64>,
    /// Those of the orders from 1 on.
    differences: Vec<Vec<Estimate>>,
}

impl Extrapolation {
    /// The path has moved by `change` over a `step`.
    pub fn push(&mut self, step: Complex64, change: &[Estimate]) {
        self.positions.insert(0, Complex64::ZERO);
        self.positions.truncate(MOST_POINTS - 1);
        self.positions.iter_mut().for_each(|position| *position -= step);
        let (mut older, mut gap) = (std::mem::take(&mut self.differences).into_iter(), change.to_vec());
        for &position in &self.positions {
            let own: Vec<Estimate> = gap.iter().map(|&gap| gap / (-position).into()).collect();
            gap = own.iter().zip(older.next().unwrap_or_default()).map(|(&new, old)| new - old).collect();
            self.differences.push(own);
        }
    }

    /// The change over the next step. The series stops at its smallest term, by `size`.
    pub fn extrapolate(&self, step: Complex64, size: impl Fn(&[Estimate]) -> Magnitude) -> Option<Vec<Estimate>> {
        let (mut factor, mut terms) = (step, Vec::<Vec<Estimate>>::new());
        for (differences, position) in self.differences.iter().zip(&self.positions) {
            terms.push(differences.iter().map(|&difference| difference * factor.into()).collect());
            factor *= step - position;
        }
        let last =
            (0..terms.len()).reduce(|best, own| if size(&terms[own]) < size(&terms[best]) { own } else { best })?;
        terms.truncate(last + 1);
        terms.into_iter().reduce(|sum, term| sum.iter().zip(term).map(|(&sum, term)| sum + term).collect())
    }
}

#[test]
fn it_extrapolates_an_exponential() {
    let (mut extrapolation, mut at) = (Extrapolation::default(), Complex64::ZERO);
    for step in (0..20).map(|k| Complex64::new(0.1, 0.01 * f64::from(k % 3))) {
        extrapolation.push(step, &[((at + step).exp() - at.exp()).into()]);
        at += step;
    }
    let change = extrapolation.extrapolate(0.1.into(), |term| term[0].modulus()).unwrap()[0].value();
    assert!((change / ((at + 0.1).exp() - at.exp()) - 1.0).norm() < 1e-10);
}
