//! The course of settling: enclose the regular roots that need it, count, and find what the count says is missing.

mod by_algebra;
mod by_paths;

use super::budget;
use super::curves::{Witness, witness};
use super::elimination::{Count, Elimination, Rows};
use super::equations::Equations;
use super::homotopy::Route;
use super::ledger::Ledger;
use super::newton::enclose;
use super::reading::Reading;
use super::sieve::Sieve;
use crate::algebra::field::{Done, Work};
use crate::math::sorting::sort;
use crate::math::tolerance::END_ACCURACY;
use crate::multiprecision::ball::{BigBall, Bits, rounded};
use crate::parallel;
use crate::paths::store::OwnedStore;
use crate::results::precise::bits_for;
use crate::results::report::Standing;
use crate::status::{Failure, Status};
use crate::tracker::classify::{self, SAME_REGULAR_ROOT};
use crate::tracker::result::PathResult;
use num_complex::Complex64;

/// What the ends' paths are to the problem's roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// They are as many as a bound on the roots, and each isolated root has as many as its multiplicity.
    Every,
    /// Each isolated root is likely to have those.
    Likely,
    /// They stand for orbits, or for some of the roots, so a count of all says nothing.
    Some,
}

/// The ends that a stream has handed over already.
#[derive(Clone, Copy)]
pub struct Elsewhere<'a> {
    pub paths: usize,
    /// Those at regular roots of the squared-up system.
    pub simple: usize,
    pub has: &'a (dyn Fn(&[Complex64]) -> bool + Sync),
}

impl Elsewhere<'_> {
    pub const NONE: Self = Self { paths: 0, simple: 0, has: &|_| false };
}

/// Regular roots that were found with no paths, each to the bits at which a tie is taken for a zero.
pub struct Enclosures {
    pub roots: Vec<Vec<BigBall>>,
    pub extent: Extent,
}

/// How many of a problem's roots those are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    Some,
    /// All, unless what seemed to diverge does not.
    Likely,
    All,
}

pub struct Course<'a, 's> {
    pub sieve: &'s Sieve<'s>,
    pub enclosures: Option<&'a Enclosures>,
    pub reach: Reach,
    pub route: Route<'a>,
    pub elsewhere: Elsewhere<'a>,
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

/// The multiplicities of the isolated roots that a start set of this problem should hold, if they can be counted in about a second.
pub fn count_generic(sieve: &Sieve<'_>) -> Option<Vec<usize>> {
    let elimination = sieve.elimination(Rows::SquaredUp);
    let count = elimination.count(0, &Work::new(budget::FAMILY, &|| false)).ok()?;
    (count.is_saturated && sieve.images().is_faithful).then_some(count.multiplicities)
}

/// Whether so many distinct regular roots are all, so that the other paths must diverge. It asks only of a square system of
/// polynomials, since another's paths can have other fates.
pub fn are_all(sieve: &Sieve<'_>, simple: usize, others: usize, is_cancelled: &dyn Fn() -> bool) -> bool {
    /// With fewer other paths than this share, they likely lead to roots that the sprint has missed, and cost little anyway.
    const ONE_IN: usize = 8;
    let model = sieve.problem.model;
    if others * ONE_IN < simple || model.has_surplus() || model.translation.is_some_and(|own| own.poles > 0) {
        return false;
    }
    let elimination = sieve.elimination(sieve.rows());
    let allowed = budget::for_count(model, others, false);
    let count = elimination.confirm(simple, &Work::new(allowed, is_cancelled)).map_err(|_| allowed).transpose();
    count.is_some_and(|count| sieve.early_count.get_or_init(|| count).is_ok())
}

/// Whether elimination can find all roots, as far as a count can tell that costs less than so many hard paths.
pub fn can_eliminate(sieve: &Sieve<'_>, paths: usize) -> bool {
    let elimination = sieve.elimination(sieve.rows());
    let count = elimination.count(0, &Work::new(budget::for_count(sieve.problem.model, paths, false), &|| false));
    count.is_ok_and(|count| elimination.fits(&count, budget::ELIMINATION, &|| false))
}

/// What Newton's method with more digits makes of a point.
enum Enclosed {
    Root(Reading),
    /// A regular root of the squared-up system that misses a surplus equation.
    Miss(Vec<BigBall>),
    Nothing,
}

impl<'a, 's> Course<'a, 's> {
    pub fn settle(&self, store: OwnedStore) -> Ledger<'s> {
        let (mut ledger, problem) = (Ledger::new(self.sieve, store), &self.sieve.problem);
        self.enclose_regular_roots(&mut ledger);
        let reach = self.enclosures.map_or(self.reach, |found| self.enter_enclosures(&mut ledger, found));
        // With as many regular roots as the bound allows, there is no curve either, by Zariski's main theorem. But f64 may have lost a
        // term of the equations with its functions, and then the bound is of other equations.
        let (paths, simple) = (ledger.store.results.len(), ledger.entries(|_, result| result.is_simple).len());
        let are_all_simple =
            simple + self.elsewhere.simple == paths + self.elsewhere.paths && simple + self.elsewhere.simple > 0;
        if are_all_simple && reach == Reach::Every && (self.enclosures.is_some() || !problem.has_functions()) {
            ledger.findings.is_counted = true;
            return ledger;
        }
        let elimination = self.sieve.elimination(self.sieve.rows());
        let is_doubtful = |_, result: &PathResult| !result.is_simple && result.status != Status::AtInfinity;
        let is_in_doubt = paths == 0
            || !ledger.entries(is_doubtful).is_empty()
            || (!are_all_simple && budget::has_wide_range(problem));
        let others = paths + self.elsewhere.paths - simple - self.elsewhere.simple;
        let allowed = budget::for_count(problem.model, others, is_in_doubt);
        let count = match self.sieve.early_count.get() {
            Some(Ok(count)) => Some(count.clone()),
            Some(&Err(overrun)) if overrun >= allowed => None,
            _ if self.reach == Reach::Some => None,
            _ => elimination.count(self.regular_off_poles(&ledger), &self.work(allowed)).ok(),
        };
        match count {
            Some(count) => self.meet(&mut ledger, &elimination, &count),
            None => self.follow_without_count(&mut ledger),
        }
        ledger
    }

    fn enter_enclosures(&self, ledger: &mut Ledger<'_>, Enclosures { roots, extent }: &Enclosures) -> Reach {
        for root in roots {
            let entry = ledger.new_entry();
            ledger.enter(entry, Reading::new(&self.sieve.problem, root.clone(), self.decisive(), self.wanted() - 8), 1);
        }
        if *extent == Extent::Some {
            let entry = ledger.new_entry();
            ledger.set_status(entry, Status::Failed(Failure::Endgame));
        }
        if *extent == Extent::All { Reach::Every } else { Reach::Likely }
    }

    fn work(&self, allowed: u64) -> Work<'a> {
        Work::new(allowed, self.is_cancelled)
    }

    fn wanted(&self) -> u64 {
        bits_for(self.sieve.options.digits)
    }

    /// The bits at which a tie is taken for a zero.
    fn decisive(&self) -> u64 {
        self.wanted() + self.sieve.problem.resolution()
    }

    /// The same as a loop, on the threads that the options allow.
    fn map<T: Send>(&self, entries: &[usize], each: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let chunk = if self.sieve.options.threads == 1 { entries.len().max(1) } else { 1 };
        parallel::flat_map(entries, chunk, |entries| entries.iter().copied().map(&each).collect())
    }

    fn enclose(&self, point: &[BigBall], work: &Work<'_>) -> Done<Enclosed> {
        let (problem, mut point) = (&self.sieve.problem, point.to_vec());
        for known in [self.wanted(), self.decisive()] {
            let Some(discs) = enclose(problem, &point, known, work)? else { break };
            if self.misses_surplus(&discs, known) {
                return Ok(Enclosed::Miss(discs));
            }
            let reading = Reading::new(problem, discs.clone(), known, self.wanted() - 8);
            if known == self.decisive() || !(reading.has_tie || problem.model.has_surplus()) {
                return Ok(Enclosed::Root(reading));
            }
            point = discs;
        }
        Ok(Enclosed::Nothing)
    }

    fn misses_surplus(&self, discs: &[BigBall], known: u64) -> bool {
        let (problem, bits) = (&self.sieve.problem, Bits(known + 64));
        problem.model.has_surplus() && Equations::of(problem, &bits).values(discs).iter().any(BigBall::excludes_zero)
    }

    /// Enters a root of the squared-up system that misses a surplus equation. It counts if the numbers can give way so that it meets
    /// them all, and it is then no other's.
    fn enter_miss(&self, ledger: &mut Ledger<'_>, entry: usize, discs: Vec<BigBall>, multiplicity: usize) {
        let (frame, is_simple) = (self.sieve.problem.frame, multiplicity == 1);
        let mut point = rounded(&discs);
        let result = ledger.inspect(|inspector| match is_simple {
            _ if !self.sieve.gives_way => None,
            true => Some(classify::meet_surplus(inspector, &mut point, true, 0.0).result),
            false => inspector
                .meets_all_equations(&point, END_ACCURACY)
                .then(|| classify::singular(&point, frame, END_ACCURACY)),
        });
        let is_new = |own: &PathResult| {
            let is_same = |other: usize, result: &PathResult| {
                let is_root = other != entry && result.status.is_isolated_root() && !result.is_repeat();
                is_root && frame.are_within(own.radius.into(), &point, ledger.point(other))
            };
            own.status.is_isolated_root() && ledger.entries(is_same).is_empty()
        };
        let missed =
            PathResult { is_simple, radius: SAME_REGULAR_ROOT as f32, ..PathResult::without_root(Status::Extraneous) };
        let result = result.filter(is_new).map_or(missed, |own| PathResult { arrivals: multiplicity as u32, ..own });
        ledger.set(entry, Some(&point), result);
    }

    fn enclose_regular_roots(&self, ledger: &mut Ledger<'_>) {
        let due = ledger.entries(|entry, result| {
            result.status == Status::Regular && !self.sieve.is_plain(ledger.point(entry), result)
        });
        let enclosed = self.map(&due, |entry| {
            let point: Vec<BigBall> = ledger.point(entry).iter().map(|&x| x.into()).collect();
            self.enclose(&point, &self.work(budget::ONE_END)).unwrap_or(Enclosed::Nothing)
        });
        for (entry, enclosed) in due.into_iter().zip(enclosed) {
            // A root that is further from the end than its radius may be another end's too.
            let is_own = |discs: &[BigBall]| {
                let (root, radius) = (rounded(discs), ledger.store.results[entry].radius);
                self.sieve.problem.frame.are_within(radius.into(), ledger.point(entry), &root)
                    || (ledger.holder(discs, entry).is_none() && !(self.elsewhere.has)(&root))
            };
            match enclosed {
                Enclosed::Root(reading) if is_own(&reading.root.tracked) => ledger.enter(entry, reading, 1),
                // The numbers gave way for it.
                Enclosed::Miss(_) | Enclosed::Nothing if self.sieve.gives_way => {}
                Enclosed::Miss(discs) if is_own(&discs) => {
                    ledger.set(
                        entry,
                        None,
                        PathResult { status: Status::Extraneous, is_real: false, ..ledger.store.results[entry] },
                    );
                }
                _ => ledger.set_status(entry, Status::Failed(Failure::Endgame)),
            }
        }
    }

    /// The ends that stand for the isolated roots which a count counts.
    fn counted_entries(&self, ledger: &Ledger<'_>, is_saturated: bool) -> Vec<usize> {
        ledger.entries(|entry, result| {
            let is_root = result.status.is_isolated_root() || (self.sieve.gives_way && result.is_simple);
            is_root && !result.is_repeat() && !(is_saturated && ledger.standing(entry) == Standing::AtPole)
        })
    }

    fn regular_off_poles(&self, ledger: &Ledger<'_>) -> usize {
        let is_simple = |entry: &usize| ledger.store.results[*entry].is_simple;
        self.counted_entries(ledger, true).into_iter().filter(is_simple).count() + self.elsewhere.simple
    }

    /// The multiplicities of the roots that have been found, from the least up.
    fn found(&self, ledger: &Ledger<'_>, count: &Count) -> Vec<usize> {
        let own = self.counted_entries(ledger, count.is_saturated).into_iter();
        let mut found: Vec<usize> = own.map(|entry| ledger.store.results[entry].arrivals as usize).collect();
        found.extend(vec![1; self.elsewhere.simple]);
        sort(&mut found, Ord::cmp);
        found
    }

    fn meet(&self, ledger: &mut Ledger<'_>, elimination: &Elimination<'_>, count: &Count) {
        let found = self.found(ledger, count);
        // The count of a more general problem says nothing of the curves that this one may have.
        let may_hide_curve = found.is_empty()
            || count.has_curves
            || !ledger.entries(|_, end| end.status == Status::NonIsolated).is_empty();
        let is_bound = elimination.images.is_faithful || (!may_hide_curve && elimination.is_square());
        let agrees = found == count.multiplicities;
        let has_curves = if agrees && is_bound && found.iter().all(|&multiplicity| multiplicity == 1) {
            ledger.findings.is_counted = true;
            let others = ledger.entries(|_, result| !result.is_simple);
            self.dismiss(ledger, &others, count.has_curves);
            count.has_curves
        } else if let Ok(has_curves) = self.eliminate(ledger, elimination, count, agrees && is_bound) {
            has_curves
        } else if is_bound {
            self.follow_to_count(ledger, count);
            count.has_curves
        } else {
            return self.follow_without_count(ledger);
        };
        if has_curves {
            self.show_curve(ledger, elimination, count);
        }
    }

    /// Gives their statuses to ends that are known to lead to no isolated root.
    fn dismiss(&self, ledger: &mut Ledger<'_>, entries: &[usize], has_curves: bool) {
        let problem = &self.sieve.problem;
        let has_poles = problem.model.translation.is_some_and(|own| own.poles > 0);
        let nowhere = if has_curves || has_poles || problem.model.has_surplus() {
            Status::Extraneous
        } else {
            Status::AtInfinity
        };
        for &entry in entries {
            let result = ledger.store.results[entry];
            match result.status {
                Status::AtInfinity | Status::Extraneous => {}
                Status::NonIsolated if has_curves || self.sieve.gives_way || ledger.is_on_broken_curve(entry) => {}
                Status::Singular if has_curves => {
                    ledger.set(entry, None, PathResult::on_curve(result.is_real));
                }
                _ => ledger.set_status(entry, nowhere),
            }
        }
    }

    /// Sees to it that some end is on a curve, if the equations as written have one.
    fn show_curve(&self, ledger: &mut Ledger<'_>, elimination: &Elimination<'_>, count: &Count) {
        let is_on_curve = |entry, result: &PathResult| {
            result.status == Status::NonIsolated && ledger.standing(entry) >= Standing::Imaginary
        };
        if !ledger.entries(is_on_curve).is_empty() {
            return;
        }
        let has_branches =
            self.sieve.problem.model.translation.is_some_and(|own| own.conditions.results.len() > own.poles);
        let (point, result) = match witness(ledger, elimination, &self.work(budget::ELIMINATION)) {
            Ok(Witness::None) => return,
            Ok(Witness::Point(reading)) => {
                let point = rounded(&reading.root.tracked);
                (Some(point), PathResult::on_curve(reading.is_real))
            }
            Err(_) if count.is_saturated && !has_branches => return ledger.findings.has_curves = true,
            Ok(Witness::Undecided) | Err(_) => (None, PathResult::without_root(Status::Failed(Failure::Endgame))),
        };
        ledger.findings.has_curves = point.is_some();
        ledger.findings.is_counted &= point.is_some();
        let spare = ledger
            .entries(|_, result| !result.is_simple && result.status != Status::Singular && !result.status.is_failure());
        let entry = spare.first().copied().unwrap_or_else(|| ledger.new_entry());
        ledger.set(entry, point.as_deref(), result);
    }
}
