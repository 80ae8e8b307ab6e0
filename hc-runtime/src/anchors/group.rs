//! Takes a group of problems from their anchors to their roots. It is compiled once, for all systems.

use super::network;
use super::set::Numbers;
use super::stages::{self, Stage, Stages};
use super::trip::{MOST_STEPS, Trip, TripEnd, Trips, trip};
use crate::error::Error;
use crate::math::arena::Arena;
use crate::math::elementary::Ball;
use crate::math::tolerance::ROUNDING;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::options::Options;
use crate::results::report::{Reader, Winding};
use crate::status::Status;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use hc_format::anchors::MOST_ANCHORS;
use num_complex::Complex64;

/// One for each f32 lane of AVX2.
pub const DEFAULT_TRIES: usize = 8;
/// Lanes idle as a group drains, which with these costs a few percent.
const MOST_PROBLEMS: usize = 32;
const MOST_TRIPS: usize = MOST_ANCHORS;
/// In spreads: ends this close are on their way to one root, and roots this close are one. Reports are compared by their own size.
const SAME_END: f64 = 1e-3;
const SAME_ROOT: f64 = 1e-7;

/// The result of each root. Its accuracy has room for the root's condition.
pub const POLISHED: PathResult =
    PathResult { accuracy: (10.0 * ROUNDING) as f32, is_real: true, ..PathResult::without_root(Status::Regular) };

/// The length of an anchored solver's memory.
pub const fn anchored_workspace_words(model: &Model<'_>) -> usize {
    let trips = MOST_TRIPS * (1 + model.unknowns() + 2 * model.report_length());
    stages::workspace_words(model)
        + trips
        + (MOST_PROBLEMS + 1) * model.inputs()
        + 2 * (model.unknowns() + model.inputs())
}

#[derive(Clone, Copy)]
pub struct AnchoredRun<'a> {
    pub model: &'a Model<'a>,
    pub stages: Stages,
    pub numbers: &'a Numbers,
    pub options: &'a Options,
    /// At least 1.
    pub tries: usize,
}

/// A group's trips, and the memory to read their ends in.
pub struct Group<'a> {
    pub trips: Trips<'a>,
    model: &'a Model<'a>,
    pub tries: usize,
    reports: &'a mut [Complex64],
    spare: &'a mut [Complex64],
}

/// A surplus equation's slope is known only roughly, and the root has the error of the others.
pub fn surplus_tolerance(options: &Options) -> f64 {
    100.0 * options.surplus_tolerance()
}

impl<'a> AnchoredRun<'a> {
    pub fn checked(self) -> Result<Self, Error> {
        self.options.check()?;
        if self.tries == 0 { Err(Error::InvalidOption { name: "tries", allowed: "at least 1" }) } else { Ok(self) }
    }

    fn tries(&self) -> usize {
        self.tries.min(self.numbers.header.anchors)
    }

    pub fn problems_in_group(&self) -> usize {
        (MOST_TRIPS / self.tries()).min(MOST_PROBLEMS)
    }

    /// `write` gives the parameters of each of `count` problems.
    pub fn solve(self, count: usize, write: &dyn Fn(usize, &mut [f64]), workspace: &'a mut [f64]) -> Group<'a> {
        let (Self { model, stages, numbers, options, .. }, tries, backend) =
            (self, self.tries(), self.options.chosen_backend());
        let (arena, problems) = Arena::new(workspace).split_off::<f64>(count * model.inputs());
        let (arena, all) = arena.split_off::<Trip>(count * tries);
        let (arena, points) = arena.split_off(count * tries * model.unknowns());
        let (arena, reports) = arena.split_off(tries * model.report_length());
        let (arena, spare) = arena.split_off(model.unknowns() + model.inputs());
        let (arena, features) = arena.split_off::<f32>(model.inputs().next_multiple_of(2));

        for (problem, trips) in all.chunks_mut(tries).enumerate() {
            let inputs = &mut problems[problem * model.inputs()..][..model.inputs()];
            write(problem, &mut inputs[..model.parameters()]);
            (model.parameters()..model.inputs())
                .for_each(|input| inputs[input] = numbers.centre().at(model.unknowns() + input));
            let mut trips = trips.iter_mut();
            let mut add = |anchor| trips.next().into_iter().for_each(|slot| *slot = trip(problem, anchor));
            if tries == numbers.header.anchors {
                (0..tries).for_each(&mut add);
            } else {
                network::features(numbers, inputs, features);
                network::choose(backend, numbers, &features[..model.inputs()], tries, add);
            }
        }
        let most_steps = (options.budget / tries as u64).min(MOST_STEPS.into()) as u32;
        let mut trips =
            Trips { numbers, problems, trips: all, points, most_steps, tolerance: surplus_tolerance(options) };
        let workspace = arena.rest();
        if most_steps > 0 {
            stages(model, Stage::Track, backend, &mut trips, workspace);
            trips.drop_repeats(TripEnd::Arrived, SAME_END);
            stages(model, Stage::Polish, backend, &mut trips, workspace);
            trips.drop_repeats(TripEnd::Root, SAME_ROOT);
        }
        Group { trips, model, tries, reports, spare }
    }
}

impl<'a> Group<'a> {
    /// The memory in which [`reports`](Self::reports) left its last.
    pub fn into_reports(self) -> &'a [Complex64] {
        self.reports
    }

    pub fn ending(&self, problem: usize) -> Ending {
        let is_cut = |trip| {
            self.trips.is(trip, TripEnd::Due)
                || (self.trips.is(trip, TripEnd::OutOfSteps) && self.trips.most_steps < MOST_STEPS)
        };
        if (problem * self.tries..(problem + 1) * self.tries).any(is_cut) {
            Ending::BudgetSpent
        } else {
            Ending::Finished
        }
    }

    /// One problem's roots in the user's terms, less those that are none as written or miss a `require`.
    pub fn reports(&mut self, problem: usize, slots: &mut [Ball]) -> &[Complex64] {
        let (length, mut count) = (self.model.report_length(), 0);
        for trip in
            (problem * self.tries..(problem + 1) * self.tries).filter(|&trip| self.trips.is(trip, TripEnd::Root))
        {
            let (earlier, report) = self.reports.split_at_mut(count * length);
            let is_root = read(
                self.model,
                [self.trips.point(trip), self.trips.inputs(trip)],
                self.spare,
                slots,
                &mut report[..length],
            );
            // Several tracked points may stand for one of the user's.
            let is_same = |other: &[Complex64]| {
                other.iter().zip(&*report).all(|(a, b)| (a - b).l1_norm() <= SAME_ROOT * a.l1_norm())
            };
            count += usize::from(is_root && !(self.model.translation.is_some() && earlier.chunks(length).any(is_same)));
        }
        &self.reports[..count * length]
    }
}

/// Writes a tracked root's report, and says whether it is a real root of the equations as written.
pub fn read(
    model: &Model<'_>,
    [point, inputs]: [&[f64]; 2],
    spare: &mut [Complex64],
    slots: &mut [Ball],
    report: &mut [Complex64],
) -> bool {
    let Some(translation) = model.translation else {
        report.iter_mut().zip(point).for_each(|(entry, &x)| *entry = x.into());
        return true;
    };
    spare.iter_mut().zip(point.iter().chain(inputs)).for_each(|(entry, &x)| *entry = x.into());
    let (point, inputs) = spare.split_at(model.unknowns());
    let mut result = POLISHED;
    Reader { translation, parameters: &inputs[..model.parameters()], frame: Frame::PLAIN, slots }.report(
        point,
        &mut result,
        report,
        Winding::Principal,
    );
    result.is_real
}
