//! Follows the doubtful paths in more digits, where elimination is too dear.

use super::{Course, Enclosed, Reach};
use crate::algebra::field::{Done, Halt};
use crate::math::sorting::sort_by_key;
use crate::math::tolerance::END_ACCURACY;
use crate::multiprecision::ball::{BigBall, rounded};
use crate::settle::budget;
use crate::settle::elimination::Count;
use crate::settle::homotopy::Homotopy;
use crate::settle::ledger::Ledger;
use crate::settle::reading::Reading;
use crate::settle::tracker::{Limit, follow};
use crate::status::{Failure, Status};
use crate::tracker::result::PathResult;

/// So many paths are followed between two looks at the count. It does not depend on the threads, so neither does the result.
const AT_ONCE: usize = 4;

enum End {
    Regular(Enclosed),
    Singular(Reading),
    Infinite,
}

impl Course<'_, '_> {
    /// Each path that failed is followed. So is each that seemed singular or infinite, if double-double is no judge of that.
    pub(super) fn follow_without_count(&self, ledger: &mut Ledger<'_>) {
        let is_wide = budget::has_wide_range(&self.sieve.problem);
        let due = self.in_order_of_doubt(ledger, |result| match result.status {
            Status::Singular => is_wide || self.sieve.options.digits > 0,
            Status::AtInfinity => is_wide,
            status => status.is_failure(),
        });
        let rest = self.follow_paths(ledger, &due, &|_, _| false);
        rest.iter().for_each(|&entry| fail(ledger, entry));
        let has_all_paths =
            self.reach != Reach::Some && ledger.entries(|_, result| result.status.is_failure()).is_empty();
        // An isolated root that is not regular has several paths.
        for entry in ledger.entries(|_, result| result.status == Status::Singular && result.arrivals == 1) {
            let result = PathResult::on_curve(ledger.store.results[entry].is_real);
            if has_all_paths { ledger.set(entry, None, result) } else { fail(ledger, entry) }
        }
    }

    pub(super) fn follow_to_count(&self, ledger: &mut Ledger<'_>, count: &Count) {
        let lacks_digits = |ledger: &Ledger<'_>| {
            let is_rough =
                |entry, result: &PathResult| result.status == Status::Singular && !ledger.readings.contains_key(&entry);
            self.sieve.options.digits > 0 && !ledger.entries(is_rough).is_empty()
        };
        let is_met = |ledger: &Ledger<'_>, special: usize| {
            [vec![1; special], self.found(ledger, count)].concat() == count.multiplicities && !lacks_digits(ledger)
        };
        // The roots into which rounding has broken a curve are counted, and the tracker has given them as its points.
        let broken = if self.sieve.problem.has_rounded_parameters() {
            ledger.entries(|_, result| result.status == Status::NonIsolated).len()
        } else {
            0
        };
        if (1..=broken).contains(&count.multiplicities.len().saturating_sub(self.found(ledger, count).len())) {
            return self.follow_without_count(ledger);
        }
        let due = self.in_order_of_doubt(ledger, |result| !result.is_simple);
        let was_met = std::cell::Cell::new(false);
        let rest = self.follow_paths(ledger, &due, &|ledger, special| {
            was_met.set(is_met(ledger, special));
            was_met.get()
        });
        ledger.findings.is_counted = was_met.get();
        if was_met.get() {
            let others = ledger
                .entries(|_, result| !result.is_simple && (result.status != Status::Singular || result.arrivals == 1));
            return self.dismiss(ledger, &others, count.has_curves);
        }
        rest.iter().for_each(|&entry| fail(ledger, entry));
        if ledger.entries(|_, result| result.status.is_failure()).is_empty() {
            let entry = due.first().copied().unwrap_or_else(|| ledger.new_entry());
            ledger.set_status(entry, Status::Failed(Failure::Jumped));
        }
    }

    /// Of paths that seem to diverge, those that needed the most precision are the likeliest not to.
    fn in_order_of_doubt(&self, ledger: &Ledger<'_>, is_wanted: impl Fn(&PathResult) -> bool) -> Vec<usize> {
        let mut due = ledger.entries(|_, result| is_wanted(result));
        sort_by_key(&mut due, |&entry| {
            let kind = [Status::Singular, Status::NonIsolated, Status::AtInfinity]
                .iter()
                .position(|&each| each == ledger.status(entry));
            (kind, std::cmp::Reverse(ledger.store.results[entry].effort.extended_steps))
        });
        due
    }

    /// It gives the entries that the budget did not reach. If the caller cancels, those stay as the tracker left them. `is_done` is told
    /// how many exact roots the rounding has explained away.
    fn follow_paths<'d>(
        &self,
        ledger: &mut Ledger<'_>,
        mut due: &'d [usize],
        is_done: &dyn Fn(&Ledger<'_>, usize) -> bool,
    ) -> &'d [usize] {
        let (mut homotopy, mut left, mut special) = (None, budget::ALL_PATHS, 0);
        while !is_done(ledger, special) && !due.is_empty() && left > 0 {
            // A multiple root is entered anew from all its paths, so those come together.
            let is_singular = |entry: usize| ledger.status(entry) == Status::Singular;
            let alike = due.iter().take_while(|&&entry| is_singular(entry) == is_singular(due[0])).count();
            let now = due.split_off(..if is_singular(due[0]) { alike } else { alike.min(AT_ONCE) }).unwrap_or_default();
            let homotopy = homotopy.get_or_insert_with(self.route.homotopy);
            let mut outcomes = Vec::new();
            for entries in now.chunks(AT_ONCE) {
                let allowed = budget::ONE_END.min(left);
                outcomes.extend(self.map(entries, |entry| self.follow_one(homotopy, entry, allowed)));
                left = left.saturating_sub(outcomes.iter().rev().take(entries.len()).map(|(_, spent)| spent).sum());
            }
            if (self.is_cancelled)() {
                return &[];
            }
            for &entry in now {
                if ledger.status(entry) == Status::Singular {
                    fail(ledger, entry);
                }
            }
            for (&entry, (end, _)) in now.iter().zip(outcomes) {
                special += usize::from(self.enter_end(ledger, entry, end));
            }
        }
        due
    }

    /// Also the work that it took.
    fn follow_one(&self, homotopy: &Homotopy, entry: usize, allowed: u64) -> (Done<End>, u64) {
        let (work, start) = (self.work(allowed), (self.route.start)(entry));
        let end = || {
            Ok(match follow(&self.sieve.problem, homotopy, &start.ok_or(Halt::TooFewDigits)?, self.wanted(), &work)? {
                Limit::Regular(discs) => End::Regular(self.enclose(&discs, &work)?),
                Limit::Singular(discs) => End::Singular(Reading::new(&self.sieve.problem, discs, self.decisive(), 0)),
                Limit::Infinite => End::Infinite,
            })
        };
        (end(), allowed - work.left())
    }

    /// It says whether the end is an exact root that the rounding explains away.
    fn enter_end(&self, ledger: &mut Ledger<'_>, entry: usize, end: Done<End>) -> bool {
        let is_new = |ledger: &Ledger<'_>, discs: &[BigBall]| {
            ledger.holder(discs, entry).is_none() && !(self.elsewhere.has)(&rounded(discs))
        };
        match end {
            Ok(End::Infinite) => ledger.set_status(entry, Status::AtInfinity),
            Ok(End::Regular(Enclosed::Root(reading))) if is_new(ledger, &reading.root.tracked) => {
                ledger.enter_new(entry, reading, 1);
                return matches!(ledger.status(entry), Status::AtInfinity | Status::NonIsolated);
            }
            Ok(End::Regular(Enclosed::Miss(discs))) if is_new(ledger, &discs) => {
                self.enter_miss(ledger, entry, discs, 1)
            }
            Ok(End::Regular(Enclosed::Root(_) | Enclosed::Miss(_))) => {
                ledger.set_status(entry, Status::Failed(Failure::Jumped))
            }
            Ok(End::Singular(reading)) => {
                let mut point = rounded(&reading.root.tracked);
                match ledger
                    .holder(&reading.root.tracked, entry)
                    .filter(|&other| ledger.status(other) == Status::Singular)
                {
                    Some(other) => {
                        ledger.store.results[other].arrivals += 1;
                        ledger.repeat(entry, other);
                    }
                    None if self.misses_surplus(&reading.root.tracked, self.decisive()) => {
                        self.enter_miss(ledger, entry, reading.root.tracked, 2);
                    }
                    None if ledger.inspect(|inspector| inspector.lies_on_curve(&mut point, END_ACCURACY)) => {
                        ledger.set(entry, Some(&point), PathResult::on_curve(reading.is_real));
                    }
                    None => ledger.enter(entry, reading, 2),
                }
                ledger.store.results[entry].arrivals = ledger.store.results[entry].arrivals.min(1);
            }
            Ok(End::Regular(Enclosed::Nothing)) | Err(_) => fail(ledger, entry),
        }
        false
    }
}

fn fail(ledger: &mut Ledger<'_>, entry: usize) {
    if !ledger.status(entry).is_failure() {
        ledger.set_status(entry, Status::Failed(Failure::Endgame));
    }
}
