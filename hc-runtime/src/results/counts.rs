//! The summary of a solve.

use crate::status::Status;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use core::fmt;

/// What became of the paths. Roots are counted once each, and everything else by paths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Counts {
    /// All paths.
    pub paths: usize,
    /// Roots of multiplicity one.
    pub regular: usize,
    /// Isolated multiple roots.
    pub singular: usize,
    /// The regular and singular roots that are real.
    pub real: usize,
    /// Paths that ended on a curve or surface of roots.
    pub non_isolated: usize,
    /// Paths that diverged.
    pub at_infinity: usize,
    /// Paths whose ends miss the equations as written.
    pub extraneous: usize,
    /// Paths that the caller dropped.
    pub pruned: usize,
    /// Paths that gave no answer.
    pub failed: usize,
    /// After a warm start: roots that were real, and now are not.
    pub stopped_being_real: usize,
}

impl Counts {
    pub(crate) fn of<'a>(results: impl Iterator<Item = &'a PathResult>) -> Self {
        let mut counts = Self::default();
        results.for_each(|result| counts.add(result));
        counts
    }

    /// Writes them, and why the solve was cut short if it was.
    pub(crate) fn describe(&self, ending: Ending, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match ending {
            Ending::Finished => write!(f, "{self}"),
            Ending::BudgetSpent => write!(f, "{self} (the budget ran out)"),
            Ending::Stopped => write!(f, "{self} (stopped early)"),
        }
    }

    pub(crate) fn add(&mut self, result: &PathResult) {
        self.paths += 1;
        if result.is_repeat() {
            return;
        }
        self.real += if result.status.is_isolated_root() && result.is_real { result.turns as usize } else { 0 };
        self.stopped_being_real += usize::from(result.stopped_being_real());
        *match result.status {
            Status::Regular => &mut self.regular,
            Status::Singular => &mut self.singular,
            Status::NonIsolated => &mut self.non_isolated,
            Status::AtInfinity => &mut self.at_infinity,
            Status::Extraneous => &mut self.extraneous,
            Status::Pruned => &mut self.pruned,
            Status::Failed(_) => &mut self.failed,
        } += result.turns as usize;
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { paths, regular, singular, real, at_infinity, failed, .. } = self;
        let plural = if *paths == 1 { "" } else { "s" };
        write!(
            f,
            "{paths} path{plural}: {regular} regular, {singular} singular, {real} real, {at_infinity} at infinity, {failed} failed"
        )?;
        let rare = [
            (self.non_isolated, "not isolated"),
            (self.extraneous, "extraneous"),
            (self.pruned, "pruned"),
            (self.stopped_being_real, "no longer real"),
        ];
        rare.iter().filter(|(count, _)| *count > 0).try_for_each(|(count, what)| write!(f, ", {count} {what}"))
    }
}
