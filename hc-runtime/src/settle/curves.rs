//! Finds a point on a curve or surface of roots, by cutting it with hyperplanes.
//!
//! What is tracked may have curves that the equations as written have not: at a pole, or on another branch of a square root. A
//! branch is principal on only a part of a curve, so each unknown is then cut at several values.

use super::elimination::{Elimination, Slice};
use super::ledger::Ledger;
use super::root::Reading;
use crate::algebra::field::{Done, Work};
use crate::math::arithmetic::exact;
use crate::math::random::Random;
use crate::results::precise::bits_for;
use crate::results::report::Standing;
use num_complex::Complex64;

/// Where an unknown is cut, in its units. A square root that is tracked is principal at the first three.
const CUTS: [f64; 6] = [0.618_034, 1.324_718e-4, 2.718_282e3, -0.577_216, -1.202_057e-4, -3.359_886e3];

pub enum Witness {
    Point(Reading),
    /// A root lies on a curve that is principal nowhere else that was tried. It may be isolated.
    Undecided,
    None,
}

pub fn witness(ledger: &Ledger<'_>, elimination: &Elimination<'_>, work: &Work<'_>) -> Done<Witness> {
    let (problem, mut random) = (&ledger.sieve.problem, Random::new(ledger.sieve.options.seed));
    let (size, wanted) = (problem.model.unknowns(), bits_for(0));
    let slice = |factors: Vec<f64>, offset: f64| -> Slice {
        let per_unit = factors.iter().enumerate().map(|(unknown, factor)| factor / problem.frame.axis(unknown).unit);
        let at_origin: Complex64 =
            per_unit.clone().enumerate().map(|(unknown, factor)| factor * problem.frame.axis(unknown).origin).sum();
        per_unit
            .map(Complex64::from)
            .chain([-at_origin - offset])
            .map(|number| exact(number).unwrap_or_default())
            .collect()
    };
    let mut generic = || slice((0..size).map(|_| random.generic().re).collect(), random.generic().re);
    let across = |unknown: usize, cut: f64| slice((0..size).map(|other| f64::from(other == unknown)).collect(), cut);
    let branched =
        if problem.model.translation.is_some_and(|own| own.conditions.results.len() > own.poles) { size } else { 0 };

    let (mut others, mut has_curves, mut is_undecided) = (Vec::new(), true, false);
    while std::mem::take(&mut has_curves) && others.len() < size {
        let cuts = CUTS
            .into_iter()
            .chain([0.0])
            .flat_map(|cut| (0..branched).map(move |unknown| (across(unknown, cut), cut == 0.0)));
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
