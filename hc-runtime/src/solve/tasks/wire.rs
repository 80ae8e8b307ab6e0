//! A task as bytes, for a message or a checkpoint. `docs/formats.md` has the layout, which checkpoints of version 1 store.

use super::task::{Task, Work};
use crate::paths::store::{OwnedStore, State};
use crate::solve::passes::Phase;
use crate::status::{Failure, Status};
use crate::tracker::job::Ending;
use crate::tracker::policy::{Contour, Policy};
use crate::tracker::result::{Effort, PathResult};
use num_complex::Complex64;

/// A value's code is its position in one of these.
const PHASES: [Phase; 2] = [Phase::StartSystem, Phase::Problem];
const ENDINGS: [Option<Ending>; 4] = [None, Some(Ending::Finished), Some(Ending::Stopped), Some(Ending::BudgetSpent)];
const STATUSES: [Status; 13] = {
    use {Failure::*, Status::*};
    [
        Regular,
        Singular,
        NonIsolated,
        AtInfinity,
        Extraneous,
        Pruned,
        Failed(BadStart),
        Failed(StepTooSmall),
        Failed(TooManySteps),
        Failed(Endgame),
        Failed(Jumped),
        Failed(Unfinished),
        Failed(OutOfRange),
    ]
};

fn code<T: PartialEq>(all: &[T], value: T) -> u8 {
    all.iter().position(|each| *each == value).map_or(u8::MAX, |position| position as u8)
}

fn bits<const COUNT: usize>(flags: [bool; COUNT]) -> u8 {
    flags.iter().rev().fold(0, |bits, &flag| bits << 1 | u8::from(flag))
}

pub fn encode(task: &Task) -> Vec<u8> {
    let (kind, policy) = match task.work {
        Work::FirstTry => (0, Policy::FIRST),
        Work::Settle => (1, Policy::FIRST),
        Work::Pass(policy) => (2, policy),
    };
    let (contour, bend) = match policy.contour {
        Contour::Common => (0, 0.0),
        Contour::Bent(bend) => (1, bend),
        Contour::Detour(bend) => (2, bend),
    };
    let flags = bits([task.sprints, policy.allows_more_steps, policy.starts_precise]);
    let mut bytes = vec![code(&PHASES, task.phase), kind, code(&ENDINGS, task.ending), flags, policy.care, contour];
    bytes.extend(f64::to_le_bytes(bend));
    for &number in [task.paths.len(), task.starts.len(), task.store.results.len()].iter().chain(&task.paths) {
        bytes.extend((number as u64).to_le_bytes());
    }
    for number in task.starts.iter().chain(&task.store.points) {
        bytes.extend([number.re, number.im].map(f64::to_le_bytes).as_flattened());
    }
    for (result, state) in task.store.results.iter().zip(&task.store.states) {
        let Effort { steps, rejected_steps, extended_steps, newton_iterations, retries } = result.effort;
        let flags = bits([result.is_real, result.is_simple, state.is_due, state.has_ended, state.is_own]);
        bytes.extend([code(&STATUSES, result.status), flags, retries]);
        bytes.extend([result.accuracy, result.radius, state.shift].map(f32::to_le_bytes).as_flattened());
        let counts = [result.arrivals, steps, rejected_steps, extended_steps, newton_iterations];
        bytes.extend(counts.map(u32::to_le_bytes).as_flattened());
    }
    bytes
}

/// The bytes that are still to be read.
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn take<const LENGTH: usize>(&mut self) -> Option<[u8; LENGTH]> {
        self.0.split_off(..LENGTH)?.try_into().ok()
    }

    fn count(&mut self) -> Option<usize> {
        u64::from_le_bytes(self.take()?).try_into().ok()
    }

    fn numbers(&mut self, count: usize) -> Option<Vec<Complex64>> {
        let parts = self.0.split_off(..count.checked_mul(size_of::<Complex64>())?)?.as_chunks().0.as_chunks().0;
        Some(parts.iter().map(|&[re, im]| Complex64::new(f64::from_le_bytes(re), f64::from_le_bytes(im))).collect())
    }

    fn result(&mut self) -> Option<(PathResult, State)> {
        let [status, flags, retries] = self.take()?;
        let [accuracy, radius, shift] = [self.take()?, self.take()?, self.take()?].map(f32::from_le_bytes);
        let [arrivals, steps, rejected_steps, extended_steps, newton_iterations] =
            [self.take()?, self.take()?, self.take()?, self.take()?, self.take()?].map(u32::from_le_bytes);
        let [is_real, is_simple, is_due, has_ended, is_own] = self::flags(flags);
        let effort = Effort { steps, rejected_steps, extended_steps, newton_iterations, retries };
        let blank = PathResult::without_root(*STATUSES.get(usize::from(status))?);
        Some((
            PathResult { accuracy, radius, is_real, is_simple, effort, arrivals, ..blank },
            State { is_due, has_ended, is_own, shift, ..State::DUE },
        ))
    }
}

fn flags<const COUNT: usize>(bits: u8) -> [bool; COUNT] {
    std::array::from_fn(|bit| bits >> bit & 1 == 1)
}

/// `None` unless it is a task of a plan with so many unknowns and paths.
pub fn decode(bytes: &[u8], unknowns: usize, all_paths: usize) -> Option<Task> {
    let mut reader = Reader(bytes);
    let ([phase, kind, ending, bits, care, contour], bend) = (reader.take()?, f64::from_le_bytes(reader.take()?));
    let [sprints, allows_more_steps, starts_precise] = flags(bits);
    let contour = *[Contour::Common, Contour::Bent(bend), Contour::Detour(bend)].get(usize::from(contour))?;
    let policy = Policy { care, allows_more_steps, starts_precise, contour, ..Policy::FIRST };
    let work = *[Work::FirstTry, Work::Settle, Work::Pass(policy)].get(usize::from(kind))?;
    let (phase, ending) = (*PHASES.get(usize::from(phase))?, *ENDINGS.get(usize::from(ending))?);
    let [paths, starts, results] = [reader.count()?, reader.count()?, reader.count()?];
    let paths: Vec<usize> =
        (0..paths).map(|_| reader.count().filter(|&path| path < all_paths)).collect::<Option<_>>()?;
    let starts = reader.numbers(starts)?;
    let mut store = OwnedStore::starting_at(unknowns, reader.numbers(results.checked_mul(unknowns)?)?);
    for entry in 0..results {
        (store.results[entry], store.states[entry]) = reader.result()?;
    }
    let is_whole = reader.0.is_empty() && (results == paths.len() || (results == 0 && ending.is_none()));
    is_whole.then_some(Task { phase, work, sprints, paths, starts, store, ending, is_stored: false })
}

/// For the fuzzer: reads a task of a plan with two unknowns, and writes it again.
#[cfg(feature = "dynamic")]
pub fn recode_task(bytes: &[u8]) -> Option<Vec<u8>> {
    decode(bytes, 2, usize::MAX).as_ref().map(encode)
}
