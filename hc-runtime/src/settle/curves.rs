//! Finds a point on a curve or surface of roots, by cutting it with hyperplanes.
//!
//! What is tracked may have curves that the equations as written have not: at a pole, or on another branch of a square root. A
//! branch is principal on only a part of a curve, so the curve is then also cut where each square root has some values.

use super::conditions::rational_conditions;
use super::elimination::{Elimination, Slice};
use super::ledger::Ledger;
use super::reading::Reading;
use crate::algebra::field::{Done, Work};
use crate::math::arithmetic::exact;
use crate::math::random::Random;
use crate::results::precise::bits_for;
use crate::results::report::Standing;
use num_complex::Complex64;

/// A real segment of roots that ends does so where a square root is zero, so the second is on it in any units.
const CUTS: [f64; 4] = [0.618_034, 1.324_718e-40, 2.718_282e3, 0.0];

pub enum Witness {
    Point(Reading),
    /// A root lies on a curve that is principal nowhere else that was tried. It may be isolated.
    Undecided,
    None,
}

pub fn witness(ledger: &Ledger<'_>, elimination: &Elimination<'_>, work: &Work<'_>) -> Done<Witness> {
    let (problem, mut random) = (&ledger.sieve.problem, Random::new(ledger.sieve.options.seed));
    let (size, wanted) = (problem.model.unknowns(), bits_for(0) + problem.resolution());
    let mut generic = || {
        let factors: Vec<f64> =
            (0..size).map(|unknown| random.generic().re / problem.frame.axis(unknown).unit).collect();
        let at_origin: Complex64 =
            factors.iter().enumerate().map(|(unknown, factor)| factor * problem.frame.axis(unknown).origin).sum();
        let numbers = factors.into_iter().map(Complex64::from).chain([-at_origin - random.generic().re]);
        Slice::Linear(numbers.map(|number| exact(number).unwrap_or_default()).collect())
    };
    let level = |condition: usize, cut: f64| Slice::Level { condition, value: exact(cut.into()).unwrap_or_default() };
    let branches = || {
        problem
            .model
            .translation
            .into_iter()
            .flat_map(|own| rational_conditions(own).filter(|&index| index >= own.poles))
    };

    let (mut others, mut has_curves, mut is_undecided) = (Vec::new(), true, false);
    while std::mem::take(&mut has_curves) && others.len() < size {
        let cuts = CUTS.into_iter().flat_map(|cut| branches().map(move |branch| (level(branch, cut), cut == 0.0)));
        for (first, is_edge) in [(generic(), false)].into_iter().chain(cuts) {
            let slices = [&others[..], &[first]].concat();
            let sliced = elimination.sliced(&slices);
            let solution = sliced.solve(&sliced.count(0, work)?, wanted, work)?;
            has_curves |= solution.has_curves;
            let new = solution.roots.into_iter().filter(|root| ledger.holder(&root.discs, usize::MAX).is_none());
            let mut readings = new.map(|root| Reading::new(problem, root.discs, wanted, 0));
            match readings.find(|reading| reading.standing >= Standing::Imaginary) {
                Some(reading) if !is_edge => return Ok(Witness::Point(reading)),
                found => is_undecided |= found.is_some(),
            }
        }
        others.push(generic());
    }
    Ok(if is_undecided { Witness::Undecided } else { Witness::None })
}
