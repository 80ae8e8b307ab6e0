//! Which real points count, and how far each is from where that changes.

use crate::curves::variety::Variety;
use crate::error::Error;
use crate::math::elementary::{BALLS, Ball, Elementary};
use crate::math::tolerance::ROUNDING;
use crate::model::frame::Axis;
use crate::model::mapping::output;
use crate::model::translation::{Translation, exactly};
use core::f64::consts::{PI, TAU};
use hc_format::formula::Function;
use num_complex::Complex64;
use std::ops::{Range, RangeInclusive};

/// The index of an unknown, or of an output after those, and the values that it may have.
pub type Bound = (usize, RangeInclusive<f64>);

pub struct Region<'a> {
    pub variety: &'a Variety,
    bounds: &'a [Bound],
    /// The unknowns and the outputs.
    length: usize,
}

/// A real point in the user's terms.
#[derive(Clone)]
pub struct Spot {
    pub values: Vec<f64>,
    pub is_inside: bool,
    /// Smooth functions, one of which is zero wherever the region ends. The denominators are the first.
    pub gaps: Vec<f64>,
}

impl<'a> Region<'a> {
    pub fn new(variety: &'a Variety, bounds: &'a [Bound]) -> Result<Self, Error> {
        let model = variety.model();
        let length = model.translation.map_or(model.unknowns(), |own| own.kept(model.report_length()).start);
        if !variety.exact().is_real() {
            return Err(Error::ComplexProblem);
        }
        if !bounds.iter().all(|(index, range)| *index < length && !range.is_empty()) {
            return Err(Error::InvalidOption {
                name: "bounds",
                allowed: "ranges that are not empty, of unknowns or outputs",
            });
        }
        Ok(Self { variety, bounds, length })
    }

    fn translation(&self) -> Option<&Translation<'_>> {
        self.variety.model().translation
    }

    pub fn angles(&self) -> impl Iterator<Item = usize> {
        self.translation().into_iter().flat_map(|own| own.angles.iter())
    }

    pub fn groups(&self) -> impl Iterator<Item = Range<usize>> {
        self.translation().into_iter().flat_map(|own| own.groups.pairs()).map(|[start, end]| start..end)
    }

    /// The largest origin or bound, in units, and 1 at least.
    pub fn furthest(&self) -> f64 {
        let unit = self.variety.axes.iter().map(|axis| axis.unit).fold(f64::INFINITY, f64::min);
        let bounds = self.bounds.iter().flat_map(|(_, range)| [range.start().abs() / unit, range.end().abs() / unit]);
        bounds.filter(|bound| bound.is_finite()).fold(self.variety.frame().magnification(), f64::max)
    }

    /// Whether it matters which turn of an angle is taken.
    fn is_limited(&self, angle: usize) -> bool {
        self.translation().is_some_and(|own| own.ranged.iter().any(|ranged| ranged == angle))
            || self.bounds.iter().any(|(index, _)| *index == angle)
    }

    /// That of a tracked point's real parts.
    pub fn spot(&self, point: &[Complex64]) -> Spot {
        let real = |(x, axis): (&Complex64, &Axis)| {
            Complex64::from(if x.re.abs() < ROUNDING * axis.unit { 0.0 } else { x.re })
        };
        let point: Vec<Complex64> = point.iter().zip(&self.variety.axes).map(real).collect();
        let (report, declared) = (self.variety.report(&point), self.variety.model().declared_names().len());
        let value = |(index, x): (usize, &Complex64)| if index < declared { x.re } else { output(x) };
        let mut values: Vec<f64> = report.values[..self.length].iter().enumerate().map(value).collect();
        let height = |ball: Ball| if ball.excludes_zero() { ball.value().re - ball.value().im.abs() } else { 0.0 };
        let mut gaps: Vec<f64> = self
            .variety
            .conditions(&point)
            .into_iter()
            .chain(self.comparisons(&values[..declared]))
            .map(height)
            .collect();
        let mut is_inside = report.is_real;
        for (index, range) in self.bounds {
            let x = &mut values[*index];
            if self.angles().any(|angle| angle == *index) && !range.contains(x) && range.start().is_finite() {
                *x += TAU * ((range.start() - *x) / TAU).ceil();
            }
            is_inside &= range.contains(x);
            gaps.extend([*x - range.start(), range.end() - *x]);
        }
        gaps.iter_mut().filter(|gap| !gap.is_finite()).for_each(|gap| *gap = 0.0);
        Spot { values, is_inside, gaps }
    }

    /// The two sides' difference in each comparison of the `require`s, also for the turns on either side of an angle's own.
    fn comparisons(&self, unknowns: &[f64]) -> Vec<Ball> {
        let (Some(own), mut gaps) = (self.translation(), Vec::new()) else { return Vec::new() };
        for turn in [0.0, TAU, -TAU].into_iter().take(if own.ranged.is_empty() { 1 } else { 3 }) {
            let turned = |(unknown, &x): (usize, &f64)| Ball {
                radius: ROUNDING * x.abs(),
                ..Ball::exactly(x + if own.ranged.iter().any(|angle| angle == unknown) { turn } else { 0.0 })
            };
            let inputs = unknowns.iter().enumerate().map(turned).chain(exactly(&self.variety.parameters));
            own.run_with(&own.extras, BALLS, inputs, &mut vec![Ball::exactly(0.0); own.room()], |function, gap| {
                gaps.extend(matches!(function, Function::IsPositive | Function::IsNotNegative).then_some(gap));
                BALLS.apply(function, gap)
            });
        }
        gaps
    }

    /// Whether a curve ends between two neighbours that are both inside: at a pole, or where a limited angle begins another turn.
    pub fn is_torn(&self, a: &Spot, b: &Spot) -> bool {
        let poles = self.translation().map_or(0, |own| own.poles);
        a.gaps.iter().zip(&b.gaps).take(poles).any(|(a, b)| a * b < 0.0)
            || self.angles().any(|angle| self.is_limited(angle) && (a.values[angle] - b.values[angle]).abs() > PI)
    }

    /// The same point, with the turns and the signs that bring it nearest to another.
    pub fn aligned(&self, values: &[f64], with: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        self.angles().for_each(|angle| values[angle] += TAU * ((with[angle] - values[angle]) / TAU).round());
        for group in self.groups() {
            let sign = group.clone().map(|at| values[at] * with[at]).sum::<f64>().signum();
            values[group].iter_mut().for_each(|x| *x *= sign);
        }
        values
    }

    /// A point of the user's, with each projective group at length 1.
    pub fn normalised(&self, point: &[f64]) -> Vec<f64> {
        let mut point = point.to_vec();
        for group in self.groups() {
            let length = point[group.clone()].iter().fold(f64::MIN_POSITIVE, |length, x| length.hypot(*x));
            point[group].iter_mut().for_each(|x| *x /= length);
        }
        point
    }

    /// From a point of the user's.
    pub fn distance(&self, values: &[f64], point: &[f64]) -> f64 {
        let point = self.normalised(point);
        let mut gaps: Vec<f64> = self.aligned(values, &point).iter().zip(&point).map(|(a, b)| a - b).collect();
        self.angles().for_each(|angle| gaps[angle] = 2.0 * (gaps[angle] / 2.0).sin());
        gaps.into_iter().fold(0.0, f64::hypot)
    }
}
