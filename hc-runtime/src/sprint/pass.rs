//! One pass of the sprint: what it is given, and how its lanes get their paths.

use super::homotopy::SprintHomotopy;
use crate::math::field::Field;
use crate::math::lanes::{Lanes, MOST_LANES, Mask};
use crate::tracker::job::{Job, Schedule, Transfer};
use crate::tracker::policy::Tier;
use crate::tracker::result::Effort;
use crate::tracker::run::Run;

pub struct SprintPass<'a> {
    pub run: &'a Run<'a>,
    pub budget: &'a mut u64,
    pub schedule: &'a mut dyn Schedule,
}

/// Which path is in which lane.
pub struct Entries<'m> {
    /// The last one that came in. Its point also serves for those that leave.
    pub job: Job<'m>,
    pub numbers: [usize; MOST_LANES],
    pub busy: Mask,
    /// The lanes that have the job's path data.
    loaded: Mask,
    /// Far from the origin, f32 would not hold the digits that tell the roots apart.
    needs_double: bool,
}

impl<'m> Entries<'m> {
    pub fn new(job: Job<'m>, needs_double: bool) -> Self {
        Self { job, numbers: [0; MOST_LANES], busy: Mask::NONE, loaded: Mask::NONE, needs_double }
    }

    /// Gives a lane the next path's data, and leaves its point in the job. `false` if there is no path.
    #[inline]
    pub fn admit<'k, F: Field>(
        &mut self,
        lane: usize,
        schedule: &mut dyn Schedule,
        homotopy: &mut impl SprintHomotopy<'k, F>,
    ) -> bool {
        if !self.next(lane, schedule) {
            return false;
        }
        if !self.loaded.has(lane) {
            // The next paths are likely of the same problem.
            let idle = Mask::first(F::Lanes::WIDTH) & !self.busy;
            homotopy.load(idle, self.job.path_data);
            self.loaded = self.loaded | idle;
        }
        self.busy.set(lane, true);
        true
    }

    fn next(&mut self, lane: usize, schedule: &mut dyn Schedule) -> bool {
        self.busy.set(lane, false);
        while let Some(number) = schedule.next() {
            let before = self.job.problem;
            schedule.load(number, &mut self.job);
            if before.is_none() || before != self.job.problem {
                self.loaded = Mask::NONE;
            }
            if self.job.bend == 0.0 && !self.needs_double {
                self.numbers[lane] = number;
                return true;
            }
            // With a bend, the careful tracker would take another curve, and so often reach another end.
            let tier = if self.job.bend == 0.0 { Tier::Double } else { Tier::Careful };
            schedule.pass_on(number, self.job.point, Transfer::afresh(tier, Effort::NONE));
        }
        false
    }
}
