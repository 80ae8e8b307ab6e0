//! A problem's ends, with the roots that are known to more digits entered for their paths.

use super::elimination::are_apart;
use super::newton::FIRST_BITS;
use super::reading::Reading;
use super::rounding::{Drift, mends_curve};
use super::sieve::Sieve;
use crate::inspection::{Inspector, height_if_low, with_inspector};
use crate::math::complex::ROUNDOFF;
use crate::multiprecision::ball::{BigBall, Bits, rounded};
use crate::paths::store::{OwnedStore, State};
use crate::results::findings::Findings;
use crate::results::precise::Precise;
use crate::results::report::{Standing, Winding, with_reader};
use crate::status::{Failure, Status};
use crate::tracker::classify::regular_radius;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use std::collections::BTreeMap;

pub struct Ledger<'a> {
    pub sieve: &'a Sieve<'a>,
    pub store: OwnedStore,
    pub readings: BTreeMap<usize, Reading>,
    pub findings: Findings,
}

/// The ends in the user's terms.
pub struct Reported {
    /// Each path's declared unknowns, and then a translation's extras.
    pub reports: Vec<Complex64>,
    pub results: Vec<PathResult>,
    pub findings: Findings,
    pub precise: Precise,
}

impl<'a> Ledger<'a> {
    pub fn new(sieve: &'a Sieve<'a>, mut store: OwnedStore) -> Self {
        // A path that has jumped is at a simple root, but stands for none.
        store.results.iter_mut().for_each(|result| result.is_simple &= !result.status.is_failure());
        Self { sieve, store, readings: BTreeMap::new(), findings: Findings::NONE }
    }

    pub fn point(&self, entry: usize) -> &[Complex64] {
        &self.store.points[entry * self.store.unknowns..][..self.store.unknowns]
    }

    pub fn status(&self, entry: usize) -> Status {
        self.store.results[entry].status
    }

    pub fn entries(&self, is_wanted: impl Fn(usize, &PathResult) -> bool) -> Vec<usize> {
        (0..self.store.results.len()).filter(|&entry| is_wanted(entry, &self.store.results[entry])).collect()
    }

    pub fn inspect<R>(&self, body: impl FnOnce(&mut Inspector<'_>) -> R) -> R {
        let problem = &self.sieve.problem;
        with_inspector(problem.model, problem.inputs, problem.frame, self.sieve.options.tolerance, body)
    }

    /// For a root that no path was there for, as where f64 has lost a term of the equations.
    pub fn new_entry(&mut self) -> usize {
        self.store.push(&vec![Complex64::ZERO; self.store.unknowns], PathResult::UNFINISHED, State::ENDED);
        self.store.results.len() - 1
    }

    /// Gives an end a result that has no more digits than its point. Its effort stays.
    pub fn set(&mut self, entry: usize, point: Option<&[Complex64]>, result: PathResult) {
        point
            .iter()
            .filter(|point| point.iter().all(|x| x.is_finite()))
            .for_each(|point| self.store.borrowed().set_point(entry, point));
        self.store.results[entry] = PathResult { effort: self.store.results[entry].effort, ..result };
        self.readings.remove(&entry);
    }

    pub fn set_status(&mut self, entry: usize, status: Status) {
        self.set(entry, None, PathResult::without_root(status));
    }

    /// Enters an isolated root.
    pub fn enter(&mut self, entry: usize, reading: Reading, multiplicity: usize) {
        let point = rounded(&reading.root.tracked);
        let accuracy = reading.root.declared.iter().map(BigBall::accuracy).fold(ROUNDOFF, f64::max);
        let radius = reading.root.tracked.iter().map(|disc| disc.accuracy() - ROUNDOFF).fold(0.0, f64::max);
        let is_lost = |(disc, x): (&BigBall, &Complex64)| !(disc.is_zero() || x.l1_norm().is_normal());
        if reading.root.declared.iter().zip(&reading.report).any(is_lost) && reading.standing >= Standing::Imaginary {
            return self.set_status(entry, Status::Failed(Failure::OutOfRange));
        }
        let result = PathResult {
            accuracy: (accuracy as f32).next_up(),
            radius: radius as f32,
            is_real: reading.is_real || (multiplicity == 1 && self.is_tangent(&reading.root.tracked, &point)),
            is_simple: multiplicity == 1,
            arrivals: multiplicity as u32,
            ..PathResult::without_root(if multiplicity == 1 { Status::Regular } else { Status::Singular })
        };
        self.set(entry, Some(&point), result);
        self.readings.insert(entry, reading);
    }

    /// Makes an end one more of those at another's root, or on its curve.
    pub fn repeat(&mut self, entry: usize, of: usize) {
        let point = self.point(of).to_vec();
        self.set(
            entry,
            Some(&point),
            PathResult { arrivals: (self.status(of) == Status::NonIsolated).into(), ..self.store.results[of] },
        );
        self.readings.get(&of).cloned().into_iter().for_each(|reading| drop(self.readings.insert(entry, reading)));
    }

    fn is_tangent(&self, root: &[BigBall], point: &[Complex64]) -> bool {
        let problem = &self.sieve.problem;
        problem.has_rounded_parameters()
            && height_if_low(point, problem.frame).is_some()
            && self.inspect(|inspector| Drift::new(problem, root).reaches_real(root, inspector))
    }

    /// Whether the tracker has put an end on a curve, and the rounding of the parameters is all that keeps the problem from having it.
    pub fn is_on_broken_curve(&self, entry: usize) -> bool {
        let problem = &self.sieve.problem;
        self.status(entry) == Status::NonIsolated
            && problem.has_rounded_parameters()
            && (self.inspect(|inspector| inspector.has_rounded_zero()) || mends_curve(problem, self.point(entry)))
    }

    /// Enters a root that the tracker did not find, unless the rounding of the parameters is all that it is there by.
    pub fn enter_new(&mut self, entry: usize, reading: Reading, multiplicity: usize) {
        let (problem, root) = (&self.sieve.problem, &reading.root.tracked);
        let mut point = rounded(root);
        let drift = (multiplicity == 1 && problem.has_rounded_parameters()).then(|| Drift::new(problem, root));
        if drift.as_ref().is_some_and(|drift| drift.reaches_infinity(problem, &point)) {
            return self.set(entry, Some(&point), PathResult::without_root(Status::AtInfinity));
        }
        let may_be_on_curve =
            drift.is_some_and(|drift| drift.is_loose(problem, &point)) || self.is_on_broken_curve(entry);
        if may_be_on_curve && self.inspect(|inspector| inspector.lies_on_curve(&mut point, 0.0)) {
            self.set(entry, Some(&point), PathResult::on_curve(reading.is_real));
        } else {
            self.enter(entry, reading, multiplicity);
        }
    }

    /// Another end that stands for the same root as these discs.
    pub fn holder(&self, discs: &[BigBall], other_than: usize) -> Option<usize> {
        let (point, bits) = (rounded(discs), Bits(FIRST_BITS.0 + self.sieve.problem.resolution()));
        let holds = |entry: usize, result: &PathResult| match self.readings.get(&entry) {
            _ if entry == other_than
                || result.is_repeat()
                || !(result.is_simple || result.status == Status::Singular) =>
            {
                false
            }
            Some(reading) => !are_apart(bits, &reading.root.tracked, discs),
            None => self.sieve.problem.frame.are_within(result.radius.into(), self.point(entry), &point),
        };
        self.entries(holds).first().copied()
    }

    pub fn standing(&self, entry: usize) -> Standing {
        let problem = &self.sieve.problem;
        let by_reader = || {
            with_reader(problem.model, problem.inputs, problem.frame, |mut reader| {
                reader.standing(self.point(entry), &self.store.results[entry]).0
            })
        };
        self.readings.get(&entry).map(|reading| reading.standing).or_else(by_reader).unwrap_or(Standing::Plain)
    }

    /// The ends as they are tracked, for a start set. A root that f64 cannot tell from another counts as a multiple one.
    pub fn into_store(mut self) -> OwnedStore {
        for &entry in self.readings.keys() {
            let others = self.entries(|other, result| other != entry && result.is_simple).into_iter();
            let gaps = others.map(|other| self.sieve.problem.frame.distance(self.point(entry), self.point(other)));
            let radius = regular_radius(gaps.fold(f64::INFINITY, f64::min));
            let result = &mut self.store.results[entry];
            result.radius = radius as f32;
            if radius < ROUNDOFF {
                (result.status, result.is_simple) = (Status::Singular, false);
            }
        }
        self.store
    }

    pub fn report(self) -> Reported {
        let Self { sieve, mut store, readings, mut findings } = self;
        let (problem, length) = (&sieve.problem, sieve.problem.model.report_length());
        if !readings.is_empty() {
            store.borrowed().unite_tangent_roots(sieve.identity());
        }
        let reports = with_reader(problem.model, problem.inputs, problem.frame, |mut reader| {
            let mut reports = vec![Complex64::ZERO; store.results.len() * length];
            let ends = store.points.chunks(store.unknowns).zip(&mut store.results).zip(reports.chunks_mut(length));
            for (entry, ((point, result), report)) in ends.enumerate() {
                match readings.get(&entry) {
                    None => drop(reader.report(point, result, report, Winding::Principal)),
                    Some(reading) => {
                        report.copy_from_slice(&reading.report);
                        reader.conclude(reading.standing, result, report, Winding::Principal);
                    }
                }
            }
            reports
        });
        findings.is_counted &= !store.results.iter().any(|result| result.status.is_failure());
        let roots = readings.into_iter().map(|(entry, reading)| (entry, reading.root)).collect();
        let precise = Precise { digits: sieve.options.digits, roots };
        Reported { reports: reports.unwrap_or(store.points), results: store.results, findings, precise }
    }
}
