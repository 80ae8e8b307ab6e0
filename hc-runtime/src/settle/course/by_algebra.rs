//! Finds all isolated roots by elimination, and gives each the paths that ended nearest to it.

use super::Course;
use crate::algebra::field::{Done, Halt, Work};
use crate::math::sorting::sort;
use crate::multiprecision::ball::{Bits, rounded};
use crate::settle::budget;
use crate::settle::elimination::{Count, Elimination, Isolated, Rows, Solution, are_apart};
use crate::settle::ledger::Ledger;
use crate::settle::reading::Reading;
use crate::status::Status;
use crate::tracker::result::PathResult;
use num_complex::Complex64;

/// An endgame that has gone well claims a little less than a regular root has.
const ELEVEN_DIGITS: f32 = 1e-11;

/// A root, and whether it meets all the equations exactly.
struct Found {
    reading: Reading,
    multiplicity: usize,
    is_exact: bool,
}

impl Found {
    fn point(&self) -> Vec<Complex64> {
        rounded(&self.reading.root.tracked)
    }
}

impl Course<'_, '_> {
    /// It says whether what is tracked has curves. If it halts, the ledger is as it was.
    pub(super) fn eliminate(
        &self,
        ledger: &mut Ledger<'_>,
        elimination: &Elimination<'_>,
        count: &Count,
        agrees: bool,
    ) -> Done<bool> {
        let is_rough = |_, end: &PathResult| end.status == Status::Singular && end.accuracy > ELEVEN_DIGITS;
        let allowed = match agrees && self.sieve.options.digits == 0 {
            true if ledger.entries(is_rough).is_empty() => budget::CONFIRMATION,
            true => budget::SHARPENING,
            false => budget::in_place_of_paths(ledger.entries(|_, end| !end.is_simple).len(), self.wanted()),
        };
        if !elimination.fits(count, allowed, self.is_cancelled) {
            return Err(Halt::TooDear);
        }
        let work = &self.work(allowed);
        let (mut found, mut is_exact, has_curves) = self.solve(elimination, count, work)?;
        if self.sieve.gives_way && !found.is_empty() {
            let as_written = self.sieve.elimination(Rows::AsWritten);
            let (exact, agreed, _) = self.solve(&as_written, &as_written.count(0, work)?, work)?;
            let bits = Bits(self.decisive());
            found.retain(|own| {
                exact.iter().all(|other| are_apart(bits, &own.reading.root.tracked, &other.reading.root.tracked))
            });
            found.iter_mut().for_each(|own| own.is_exact = false);
            found.splice(..0, exact);
            is_exact &= agreed;
        }
        let all = found.len();
        found.retain(|root| root.multiplicity > 1 || !(self.elsewhere.has)(&root.point()));
        // A stream knows its earlier roots only roughly.
        if all - found.len() != self.elsewhere.simple {
            return Err(Halt::TooFewDigits);
        }

        let (shares, rest) = share_out(ledger, &found);
        for (root, entries) in found.into_iter().zip(shares) {
            match root.multiplicity {
                multiplicity if !root.is_exact => {
                    self.enter_miss(ledger, entries[0], root.reading.root.tracked, multiplicity)
                }
                multiplicity if ledger.status(entries[0]) != Status::Regular => {
                    ledger.enter_new(entries[0], root.reading, multiplicity)
                }
                // A stream has handed such an end over by now, and all ways to solve give the same bits.
                1 if is_borne_out(ledger, entries[0], &root) => ledger.store.results[entries[0]].arrivals = 1,
                multiplicity => ledger.enter(entries[0], root.reading, multiplicity),
            }
            for &entry in &entries[1..] {
                match ledger.status(entries[0]) {
                    Status::Singular | Status::NonIsolated => ledger.repeat(entry, entries[0]),
                    status => ledger.set_status(entry, status),
                }
            }
        }
        self.dismiss(ledger, &rest, has_curves);
        ledger.findings.is_counted = is_exact;
        Ok(has_curves)
    }

    /// Also whether the residues bear the roots out, and whether there are curves.
    fn solve(&self, elimination: &Elimination<'_>, count: &Count, work: &Work<'_>) -> Done<(Vec<Found>, bool, bool)> {
        let mut known = self.wanted();
        loop {
            let Solution { roots, has_curves, is_exact } = elimination.solve(count, known, work)?;
            let read = |Isolated { discs, multiplicity }| Found {
                reading: Reading::new(&self.sieve.problem, discs, known, self.wanted() - 8),
                multiplicity,
                is_exact: true,
            };
            let found: Vec<Found> = roots.into_iter().map(read).collect();
            if known == self.decisive() || !found.iter().any(|root| root.reading.has_tie) {
                return Ok((found, is_exact, has_curves));
            }
            known = self.decisive();
        }
    }
}

/// Whether an end needed no more digits, and is all that it claims to be.
fn is_borne_out(ledger: &Ledger<'_>, entry: usize, root: &Found) -> bool {
    let (point, result) = (ledger.point(entry), &ledger.store.results[entry]);
    let is_near =
        |(own, exact): (&Complex64, Complex64)| (own - exact).norm() <= f64::from(result.accuracy) * exact.norm();
    !ledger.readings.contains_key(&entry)
        && result.is_real == root.reading.is_real
        && point.iter().zip(root.point()).all(is_near)
}

/// For each root as many ends as its multiplicity, and then the ends that are left over. The nearest pairs come first.
fn share_out(ledger: &mut Ledger<'_>, roots: &[Found]) -> (Vec<Vec<usize>>, Vec<usize>) {
    let (frame, paths, mut pairs) = (ledger.sieve.problem.frame, ledger.store.results.len(), Vec::new());
    for (index, point) in roots.iter().map(Found::point).enumerate() {
        pairs.extend((0..paths).map(|entry| (frame.distance(&point, ledger.point(entry)), index, entry)));
    }
    sort(&mut pairs, |a, b| a.0.total_cmp(&b.0));
    let (mut shares, mut is_free) = (vec![Vec::new(); roots.len()], vec![true; paths]);
    for (_, index, entry) in pairs {
        if shares[index].len() < roots[index].multiplicity && std::mem::take(&mut is_free[entry]) {
            shares[index].push(entry);
        }
    }
    shares.iter_mut().zip(roots).for_each(|(share, root)| share.resize_with(root.multiplicity, || ledger.new_entry()));
    // From here on an end's old point must not be taken for a root that has been entered.
    for &entry in shares.iter().flatten() {
        ledger.store.results[entry].arrivals = 0;
    }
    (shares, (0..paths).filter(|&entry| is_free[entry]).collect())
}
