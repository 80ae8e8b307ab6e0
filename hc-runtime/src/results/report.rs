//! Reads a tracked end in the user's terms: whether it is a root of the equations as written, its declared unknowns, and its extras.

use super::turns::{choose_turns, is_confined, is_inside, meets_requirements};
use crate::math::complex::ROUNDOFF;
use crate::math::elementary::{BALLS, Ball, Elementary};
use crate::math::tolerance::{END_ACCURACY, MARGIN};
use crate::model::frame::Frame;
use crate::model::mapping::as_extra;
use crate::model::translation::{Translation, exactly};
use crate::paths::pass::Observer;
use crate::paths::store::PathStore;
use crate::status::Status;
use crate::tracker::classify::SAME_SINGULAR_ROOT;
use crate::tracker::job::Step;
use crate::tracker::result::PathResult;
use core::f64::consts::{PI, TAU};
use core::ops::ControlFlow;
use hc_format::formula::Function;
use num_complex::Complex64;

/// Which of an angle's values a report gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winding {
    /// That from -π to π.
    Principal,
    /// The same, in a problem that [`is_confined`].
    Confined,
    /// The nearest to the one that it has.
    Continued,
}

/// For the ends of one problem.
pub struct Reader<'a> {
    pub translation: &'a Translation<'a>,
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

/// A tracked point, with how far it may be from its root. A regular root's accuracy is relative to each coordinate that is not zero.
pub fn with_errors(point: &[Complex64], result: &PathResult, frame: Frame<'_>) -> impl Iterator<Item = Ball> {
    let error = match result.status {
        Status::NonIsolated => SAME_SINGULAR_ROOT,
        _ if result.accuracy < 1.0 => MARGIN * f64::from(result.accuracy),
        _ => ROUNDOFF,
    };
    let has_own_digits = result.status == Status::Regular;
    let ball = move |(unknown, &y): (usize, &Complex64)| {
        let floor = if has_own_digits && y != Complex64::ZERO { 0.0 } else { frame.axis(unknown).floor() };
        Ball { centre: y.into(), radius: error * y.l1_norm().max(floor) }
    };
    point.iter().enumerate().map(ball)
}

/// Whether a square root is surely not the principal one.
pub fn is_off_branch(root: Ball) -> bool {
    let Complex64 { re, im } = root.value();
    re < -root.radius || (re <= root.radius && im < -root.radius)
}

/// What the values of a translation's conditions say, and whether a number was taken for zero on the way.
pub fn standing_of(own: &Translation<'_>, conditions: impl Iterator<Item = Ball>) -> (Standing, bool) {
    let judge = |(index, ball): (usize, Ball)| match ball.value() {
        _ if index < own.poles && !ball.excludes_zero() => (Standing::AtPole, ball.radius > 0.0),
        _ if index < own.poles => (Standing::Plain, false),
        Complex64 { re, im } => {
            let standing = match () {
                () if is_off_branch(ball) => Standing::OnOtherBranch,
                () if im.abs() > re.abs() + ball.radius => Standing::Imaginary,
                () => Standing::Plain,
            };
            (standing, re.abs() < ball.radius)
        }
    };
    conditions.enumerate().map(judge).fold((Standing::Plain, false), |all, own| (all.0.min(own.0), all.1 || own.1))
}

impl Reader<'_> {
    pub fn standing(&mut self, point: &[Complex64], result: &PathResult) -> (Standing, bool) {
        let (own, inputs) = (self.translation, with_errors(point, result, self.frame).chain(exactly(self.parameters)));
        standing_of(own, own.run(&own.conditions, BALLS, inputs, self.slots).iter())
    }

    /// Writes an end's report, and corrects its result. It says whether a number was taken for zero, or has lost its digits.
    pub fn report(
        &mut self,
        point: &[Complex64],
        result: &mut PathResult,
        report: &mut [Complex64],
        winding: Winding,
    ) -> bool {
        let own = self.translation;
        let is_judged = result.status.is_root() && !own.conditions.results.is_empty();
        let (standing, mut has_tie) = if is_judged { self.standing(point, result) } else { (Standing::Plain, false) };
        let (x, slots) = own.read(BALLS, with_errors(point, result, self.frame), self.slots);
        let (declared, extras) = report.split_at_mut(x.len());
        for unknown in own.angles.iter() {
            let Ball { centre, radius } = &mut x[unknown];
            centre.re = match winding {
                Winding::Continued => centre.re + TAU * libm::round((declared[unknown].re - centre.re) / TAU),
                _ if centre.re <= -PI + radius.min(SAME_SINGULAR_ROOT) => PI,
                _ => centre.re,
            };
            has_tie |= PI - centre.re.abs() <= *radius;
        }
        let finite = |x: &Ball| Some(x.value()).filter(|x| x.is_finite()).unwrap_or_default();
        declared.iter_mut().zip(&*x).for_each(|(entry, x)| *entry = finite(x));
        if result.status == Status::Regular {
            has_tie |= measure(declared, x, &mut result.accuracy);
        }

        if result.status.is_root() && standing >= Standing::Imaginary {
            // With complex data, what is hidden need not be real where all that the user declared is.
            let looks_real = x.iter().all(|x| x.centre.im.abs() <= x.radius && x.radius.is_finite());
            let has_complex_data = || self.parameters.iter().any(|q| q.im != 0.0) || !own.is_real();
            has_tie |= looks_real && !result.is_real;
            result.is_real |= looks_real && has_complex_data();

            let real_parts = x.iter().map(|x| Ball { radius: x.radius, ..Ball::exactly(x.centre.re) });
            let apply = |function, gap: Ball| {
                let is_comparison = matches!(function, Function::IsPositive | Function::IsNotNegative);
                has_tie |= is_comparison && result.is_real && !gap.excludes_zero();
                BALLS.apply(function, gap)
            };
            let results = own.run_with(&own.extras, BALLS, real_parts.chain(exactly(self.parameters)), slots, apply);
            extras.iter_mut().zip(results.iter()).for_each(|(extra, result)| *extra = as_extra(result));
            own.keep_parameters(self.parameters, report);
        }
        self.conclude(standing, result, report, winding);
        has_tie
    }

    /// Gives a result what follows from its standing and its report.
    pub fn conclude(
        &mut self,
        standing: Standing,
        result: &mut PathResult,
        report: &mut [Complex64],
        winding: Winding,
    ) {
        let own = self.translation;
        if standing < Standing::Imaginary {
            *result = PathResult { status: Status::Extraneous, is_real: false, arrivals: 1, ..*result };
        }
        if !result.status.is_root() {
            return report[own.unknowns()..].fill(Complex64::ZERO);
        }
        result.is_real &= standing == Standing::Plain;
        let may_turn = match winding {
            Winding::Principal => !own.ranged.is_empty(),
            Winding::Confined => !is_inside(own, result, report),
            Winding::Continued => false,
        };
        if result.is_real && result.status.is_isolated_root() && may_turn {
            choose_turns(own, result, report, self.slots);
        }
        result.is_real &= meets_requirements(report);
    }

    /// A path that is followed, and finds no root, keeps the report that it has.
    pub fn report_all(&mut self, store: &mut PathStore<'_>, reports: &mut [Complex64], winding: Winding) {
        let length = self.translation.unknowns() + self.translation.extras.results.len();
        let has_searches = winding == Winding::Principal
            && !self.translation.ranged.is_empty()
            && store.results.iter().filter(|end| end.is_real).count() > 1;
        let winding = if has_searches && is_confined(self.translation, self.parameters, self.slots) {
            Winding::Confined
        } else {
            winding
        };
        let ends = store.points.chunks(store.unknowns).zip(&mut *store.results);
        for ((point, result), report) in ends.zip(reports.chunks_mut(length)) {
            if winding != Winding::Continued || result.status.is_isolated_root() {
                self.report(point, result, report, winding);
            }
        }
    }
}

/// Makes an accuracy one of the declared unknowns, and sets those to zero that may be. It says whether any has lost its digits.
fn measure(declared: &mut [Complex64], balls: &[Ball], accuracy: &mut f32) -> bool {
    let mut has_zero = false;
    for (entry, ball) in declared.iter_mut().zip(balls).filter(|(_, ball)| ball.radius.is_finite()) {
        if ball.excludes_zero() {
            *accuracy = accuracy.max((ball.radius / (MARGIN * entry.l1_norm())) as f32);
        } else if ball.radius <= SAME_SINGULAR_ROOT {
            (*entry, has_zero) = (Complex64::ZERO, true);
        }
    }
    has_zero || f64::from(*accuracy) > END_ACCURACY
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
