//! Judges a critical point of a face: whether it is real and feasible, what it costs, and what its multipliers say.

use super::bounds::{Bounds, COST, Cell, gap};
use super::face::Face;
use crate::math::elementary::{BALLS, Ball};
use crate::math::interval::Interval;
use crate::math::tolerance::MARGIN;
use crate::model::description::{Faces, Model};
use crate::model::faces::{has, members};
use crate::model::mapping::as_extra;
use crate::model::translation::exactly;
use crate::results::optimum::{Activity, Record};
use crate::status::Status;
use crate::tracker::classify::SAME_SINGULAR_ROOT;
use crate::tracker::result::PathResult;
use core::f64::consts::TAU;
use hc_format::faces::Role;
use num_complex::Complex64;

/// The turns of all angles together that are tried for one point.
const MOST_TURNS: usize = 1 << 12;

/// No landing is further from its limit than the perturbation is large.
const BESIDE_LIMIT: f64 = 1e-3;

/// A root of a face's system.
pub struct Critical<'a> {
    pub faces: &'a Faces<'a>,
    pub face: Face,
    pub report: &'a [Complex64],
    pub result: &'a PathResult,
    /// The origin and the unit of each unknown, and the multipliers' chart.
    pub axes: &'a [[f64; 2]],
    pub chart: &'a [Complex64],
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub cost: Interval,
    /// It has multipliers, and they have the signs of an optimum.
    pub is_balanced: bool,
    /// Its projective groups have the signs with which they are reported.
    is_upright: bool,
}

impl Candidate {
    /// Of two whose costs cannot be told apart, the better is that of which more is known.
    pub fn beats(self, other: Self) -> bool {
        let rank = |own: Self| (own.is_upright, own.is_balanced, -own.cost.width());
        self.cost.high < other.cost.low || (self.cost.low <= other.cost.high && rank(self) > rank(other))
    }
}

impl Critical<'_> {
    /// How far a number of this unit may be off. A regular root has its own digits in each.
    fn error(&self, value: Complex64, unit: f64) -> f64 {
        match self.result.status {
            Status::Regular => MARGIN * f64::from(self.result.accuracy).max(f64::EPSILON) * value.l1_norm(),
            Status::Singular => MARGIN * f64::from(self.result.accuracy).max(f64::EPSILON) * value.l1_norm().max(unit),
            _ => SAME_SINGULAR_ROOT * value.l1_norm().max(unit),
        }
    }

    /// That of the cost is in row 0. It is exactly zero if it may be.
    fn multiplier(&self, row: usize) -> Complex64 {
        let value = self.report[self.faces.layout.multipliers().start + row];
        if value.l1_norm() <= self.error(value, self.chart[row].re.recip()) { Complex64::ZERO } else { value }
    }

    /// Whether the constraints' gradients cancel without the cost's.
    pub fn is_singular(&self) -> bool {
        self.multiplier(COST) == Complex64::ZERO
    }

    /// How much the cost rises with a constraint's gap, if that is known.
    fn rise(&self, constraint: usize) -> Option<f64> {
        (!self.is_singular()).then(|| (self.multiplier(gap(constraint)) / self.multiplier(COST)).re)
    }

    /// The least and the greatest sign of the cost's rise from the horizons inwards.
    pub fn horizon_signs(&self) -> Option<Interval> {
        let mut horizons = members(self.face.active & self.faces.horizons());
        horizons.try_fold(Interval::ZERO, |all, number| {
            Some(all.hull(Interval::at(self.face.side(number) * self.rise(number)?)))
        })
    }

    /// If it is real and some of its turns is feasible, this leaves that in the cell, and its values in the bounds.
    pub fn judge(
        &self,
        model: &Model<'_>,
        bounds: &mut Bounds<'_>,
        domain: &Cell,
        cell: &mut Cell,
    ) -> Option<Candidate> {
        for (unknown, (range, (&x, &[_, unit]))) in cell.iter_mut().zip(self.report.iter().zip(self.axes)).enumerate() {
            let error = if self.faces.is_angle(unknown) { self.error(TAU.into(), TAU) } else { self.error(x, unit) };
            // A path to a curve may land beside its limit, on that curve. The real part is then off it by the square of that.
            let (scale, is_on_curve) = (unit.max(x.l1_norm()), self.result.status == Status::NonIsolated);
            (self.result.is_real || x.im.abs() <= if is_on_curve { BESIDE_LIMIT * scale } else { error })
                .then_some(())?;
            *range =
                Interval::around(x.re, error + if is_on_curve { MARGIN * x.im * x.im / scale } else { x.im.abs() })
                    .into();
        }
        bounds.look(1.0, |_| false);
        self.find_turns(bounds, domain, cell, 0, &mut { MOST_TURNS }).then_some(())?;
        let is_right = |number: usize| match self.faces.constraint(number).role {
            Role::Closed => bounds.result(gap(number)).has_zero() && self.rise(number).is_some_and(|rise| rise >= 0.0),
            _ => true,
        };
        let radicals = &self.report[self.faces.layout.unknowns..self.faces.layout.multipliers().start];
        let is_kink_on_side = |(number, own): (usize, hc_format::faces::Constraint)| {
            own.role != Role::Kink || (Interval::at(self.face.side(number)) * bounds.result(gap(number))).high >= 0.0
        };
        let is_upright = |[start, end]: [usize; 2]| {
            self.report[start..end].iter().max_by(|a, b| a.re.abs().total_cmp(&b.re.abs())).is_none_or(|x| x.re > 0.0)
        };
        Some(Candidate {
            cost: bounds.result(COST),
            is_balanced: !self.is_singular()
                && members(self.face.active).all(is_right)
                && self.faces.each().all(is_kink_on_side)
                && self.has_principal(radicals, bounds),
            is_upright: model.translation.is_none_or(|own| own.groups.pairs().all(is_upright)),
        })
    }

    /// A real root that the user means has its radicand's sign.
    fn has_principal(&self, radicals: &[Complex64], bounds: &Bounds<'_>) -> bool {
        let radicands =
            members(self.faces.those(|own| own.role == Role::Radical)).map(|number| bounds.result(gap(number)));
        radicals.iter().zip(radicands).all(|(root, radicand)| radicand.has_zero() || root.re * radicand.low > 0.0)
    }

    /// Tries the turns of the ranged angles from one on, the nearest to zero first.
    fn find_turns(
        &self,
        bounds: &mut Bounds<'_>,
        domain: &Cell,
        cell: &mut Cell,
        from: usize,
        patience: &mut usize,
    ) -> bool {
        let Some(angle) = self.faces.ranged.iter().nth(from) else {
            *patience = patience.saturating_sub(1);
            bounds.evaluate(cell);
            return self.is_feasible(bounds);
        };
        let own = Interval::from(cell[angle]);
        let turns = (Interval::from(domain[angle]) - own) * Interval::at(1.0 / TAU).widened(f64::EPSILON);
        let (least, most) = (libm::ceil(turns.low), libm::floor(turns.high));
        let nearest = least.max(0.0).min(most);
        let steps = (0..=(most - least).min(MOST_TURNS as f64) as i32).flat_map(|step| [step, -1 - step]);
        let is_found =
            steps.map(|step| nearest + f64::from(step)).filter(|turn| (least..=most).contains(turn)).any(|turn| {
                cell[angle] = (own + Interval::at(turn * TAU).widened(f64::EPSILON)).into();
                *patience > 0 && self.find_turns(bounds, domain, cell, from + 1, patience)
            });
        if !is_found {
            cell[angle] = own.into();
        }
        is_found
    }

    /// A gap that may be zero is taken for zero, unless it is a horizon's, whose margin is known.
    fn is_feasible(&self, bounds: &Bounds<'_>) -> bool {
        let holds = |number: usize| {
            let (range, is_active) = (bounds.result(gap(number)), has(self.face.active, number));
            match self.faces.constraint(number).role {
                Role::Equation => range.has_zero(),
                Role::Closed => range.high >= 0.0,
                Role::Open => !range.is_empty() && if is_active { range.high } else { range.low } > 0.0,
                Role::Pole => !range.has_zero(),
                _ => true,
            }
        };
        let mut others = members(self.faces.those(|own| matches!(own.role, Role::Equation | Role::Pole)));
        bounds.result(COST).is_bounded() && others.all(holds) && bounds.meets_conditions(&holds)
    }

    /// Writes the point that has just been judged.
    pub fn record(
        &self,
        model: &Model<'_>,
        bounds: &Bounds<'_>,
        cell: &Cell,
        given: &[Complex64],
        record: &mut Record<'_>,
        slots: &mut [Ball],
    ) {
        let ball = |&range: &[f64; 2]| match Interval::from(range) {
            range if range.has_zero() => Ball { radius: range.width(), ..Ball::exactly(0.0) },
            range => Ball { radius: range.width() / 2.0, ..Ball::exactly(range.middle()) },
        };
        let (point, extras) = record.report.split_at_mut(cell.len());
        for ((x, range), found) in point.iter_mut().zip(cell).zip(self.report) {
            *x = if ball(range).centre.re != 0.0 && (range[0]..=range[1]).contains(&found.re) {
                found.re
            } else {
                ball(range).centre.re
            }
            .into();
        }
        if let Some(own) = model.translation {
            let inputs = point.iter().zip(cell).map(|(&x, range)| Ball { centre: x.into(), ..ball(range) });
            let results = own.run(&own.extras, BALLS, inputs.chain(exactly(given)), slots);
            extras.iter_mut().zip(results.iter()).for_each(|(extra, result)| *extra = as_extra(result));
            own.keep_parameters(given, record.report);
        }
        record.complete_report(bounds.result(COST).middle());
        let slope = bounds.result(bounds.slope_row(gap(self.faces.layout.constraints), 0));
        for (number, constraint) in self.faces.each() {
            let sign = if constraint.role == Role::Equation { -1.0 } else { 1.0 };
            let multiplier = self.rise(number).map(|rise| if rise == 0.0 { 0.0 } else { sign * rise * slope.middle() });
            let is_active =
                matches!(constraint.role, Role::Equation | Role::Closed) && bounds.result(gap(number)).has_zero();
            record.set_activity(
                number,
                if is_active { Activity::Active(multiplier.filter(|value| value.is_finite())) } else { Activity::Idle },
            );
        }
    }
}
