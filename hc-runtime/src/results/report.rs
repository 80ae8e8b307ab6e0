//! Reads a tracked end in the user's terms: whether it is a root of the equations as written, its declared unknowns, and its extras.

use super::pass::Observer;
use super::store::PathStore;
use crate::math::complex::ROUNDOFF;
use crate::math::elementary::{BALLS, Ball};
use crate::math::tolerance::MARGIN;
use crate::model::frame::Frame;
use crate::model::mapping::as_extra;
use crate::model::translation::{Translation, exactly};
use crate::status::Status;
use crate::tracker::classify::SAME_SINGULAR_ROOT;
use crate::tracker::job::Step;
use crate::tracker::result::PathResult;
use core::f64::consts::{PI, TAU};
use core::ops::ControlFlow;
use num_complex::Complex64;

/// Which of an angle's values a report gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winding {
    /// That from -π to π.
    Principal,
    /// The nearest to the one that it has.
    Continued,
}

/// For the ends of one problem.
pub struct Reader<'a> {
    pub translation: &'static Translation,
    /// Those that are tracked.
    pub parameters: &'a [Complex64],
    pub frame: Frame<'a>,
    pub slots: &'a mut [Ball],
}

/// What the conditions say of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    AtPole,
    OnOtherBranch,
    /// It is a root, but takes the square root of a negative number.
    Imaginary,
    Plain,
}

/// A tracked point, with how far it may be from its root.
fn with_errors(point: &[Complex64], result: &PathResult, frame: Frame<'_>) -> impl Iterator<Item = Ball> {
    let error = match result.status {
        Status::NonIsolated => SAME_SINGULAR_ROOT,
        _ if result.accuracy < 1.0 => MARGIN * f64::from(result.accuracy),
        _ => ROUNDOFF,
    };
    let ball = move |(unknown, &y): (usize, &Complex64)| Ball {
        centre: y.into(),
        radius: error * y.l1_norm().max(frame.axis(unknown).floor()),
    };
    point.iter().enumerate().map(ball)
}

impl Reader<'_> {
    pub fn standing(&mut self, point: &[Complex64], result: &PathResult) -> Standing {
        let (own, inputs) = (self.translation, with_errors(point, result, self.frame).chain(exactly(self.parameters)));
        let judge = |(index, ball): (usize, Ball)| match ball.value() {
            _ if index < own.poles && !ball.excludes_zero() => Standing::AtPole,
            _ if index < own.poles => Standing::Plain,
            Complex64 { re, im } if re < -ball.radius || (re <= ball.radius && im < -ball.radius) => {
                Standing::OnOtherBranch
            }
            Complex64 { re, im } if im.abs() > re.abs() + ball.radius => Standing::Imaginary,
            _ => Standing::Plain,
        };
        own.run(&own.conditions, BALLS, inputs, self.slots)
            .iter()
            .enumerate()
            .map(judge)
            .min()
            .unwrap_or(Standing::Plain)
    }

    /// Writes an end's report, and corrects its result.
    pub fn report(&mut self, point: &[Complex64], result: &mut PathResult, report: &mut [Complex64], winding: Winding) {
        let own = self.translation;
        let is_judged = result.status.is_root() && !own.conditions.results.is_empty();
        let standing = if is_judged { self.standing(point, result) } else { Standing::Plain };
        let (x, slots) = own.read(BALLS, with_errors(point, result, self.frame), self.slots);
        let (declared, extras) = report.split_at_mut(x.len());
        for unknown in own.angles.iter() {
            let Ball { centre, radius } = &mut x[unknown];
            centre.re = match winding {
                Winding::Continued => centre.re + TAU * libm::round((declared[unknown].re - centre.re) / TAU),
                Winding::Principal if centre.re <= -PI + radius.min(SAME_SINGULAR_ROOT) => PI,
                Winding::Principal => centre.re,
            };
        }
        let finite = |x: &Ball| Some(x.value()).filter(|x| x.is_finite()).unwrap_or_default();
        declared.iter_mut().zip(&*x).for_each(|(entry, x)| *entry = finite(x));
        if standing < Standing::Imaginary {
            *result = PathResult { status: Status::Extraneous, is_real: false, arrivals: 1, ..*result };
        }
        if !result.status.is_root() {
            return extras.fill(Complex64::ZERO);
        }

        let real_parts = x.iter().map(|x| Ball { radius: x.radius, ..Ball::exactly(x.centre.re) });
        let results = own.run(&own.extras, BALLS, real_parts.chain(exactly(self.parameters)), slots);
        extras.iter_mut().zip(results.iter()).for_each(|(extra, result)| *extra = as_extra(result));
        // With complex data, what is hidden need not be real where all that the user declared is.
        let looks_real = x.iter().all(|x| x.centre.im.abs() <= x.radius && x.radius.is_finite());
        let has_complex_data = || self.parameters.iter().any(|q| q.im != 0.0) || !own.is_real();
        let is_real = result.is_real || (looks_real && has_complex_data());
        result.is_real = is_real && standing == Standing::Plain && meets_requirements(extras);
    }

    /// A path that is followed, and finds no root, keeps the report that it has.
    pub fn report_all(&mut self, store: &mut PathStore<'_>, reports: &mut [Complex64], winding: Winding) {
        let length = self.translation.unknowns() + self.translation.extras.results.len();
        let ends = store.points.chunks(store.unknowns).zip(&mut *store.results);
        for ((point, result), report) in ends.zip(reports.chunks_mut(length)) {
            if winding == Winding::Principal || result.status.is_isolated_root() {
                self.report(point, result, report, winding);
            }
        }
    }
}

/// `None` without a translation.
#[cfg(feature = "std")]
pub fn with_reader<R>(
    model: &crate::model::description::Model,
    inputs: &[Complex64],
    frame: Frame<'_>,
    body: impl FnOnce(Reader<'_>) -> R,
) -> Option<R> {
    let translation = model.translation?;
    let slots = &mut vec![Ball::exactly(0.0); translation.room()];
    Some(body(Reader { translation, parameters: &inputs[..model.parameters()], frame, slots }))
}

pub fn meets_requirements(extras: &[Complex64]) -> bool {
    extras.last().is_none_or(|is_met| is_met.re > 0.5)
}

/// `None` if it is not real and finite.
pub fn cost(extras: &[Complex64]) -> Option<f64> {
    extras.iter().nth_back(1).filter(|cost| cost.im == 0.0).map(|cost| cost.re)
}

/// Shows an observer reports in place of tracked points.
pub struct Translating<'a> {
    pub reader: Reader<'a>,
    pub report: &'a mut [Complex64],
    pub observer: &'a mut dyn Observer,
}

impl Observer for Translating<'_> {
    fn ended(&mut self, path: usize, point: &[Complex64], result: &PathResult) -> ControlFlow<()> {
        let mut result = *result;
        self.reader.report(point, &mut result, self.report, Winding::Principal);
        self.observer.ended(path, self.report, &result)
    }

    fn may_stop(&self) -> bool {
        self.observer.may_stop()
    }

    fn wants_steps(&self) -> bool {
        self.observer.wants_steps()
    }

    fn stepped(&mut self, point: &[Complex64], step: &Step) -> ControlFlow<()> {
        self.reader.report(point, &mut { PathResult::UNFINISHED }, self.report, Winding::Principal);
        self.observer.stepped(&self.report[..self.reader.translation.unknowns()], step)
    }
}
