//! The turns of a real root's angles that meet the `require`s.
//!
//! They are found by bisection, with the requirements evaluated over a whole range of turns at once. So a range may be written in
//! any way, and may depend on parameters and on other unknowns. An angle whose range has no end keeps its principal value, since
//! `require a > 0` is meant to choose among those. Only if that range holds none does it give its first turn.

use crate::math::elementary::{BALLS, Ball, Elementary};
use crate::math::tolerance::MARGIN;
use crate::model::mapping::as_extra;
use crate::model::translation::{Translation, exactly};
use crate::status::{Failure, Status};
use crate::tracker::result::PathResult;
use core::f64::consts::{PI, TAU};
use hc_format::formula::Function;
use num_complex::Complex64;

/// A range that reaches so many turns from the principal one has no end.
const FURTHEST: i32 = 1 << 16;
/// Where a range shows no end, the search gives up after so many turns for which the later angles have none. That is for requirements
/// on the differences of angles alone, of which every turn says the same.
const PATIENCE: u32 = 32;
/// A root with more turns than this fails.
const MOST_TURNS: u32 = 1 << 17;

/// Angles up to this size stand clear of the other turns of each other, also in the rounding of a range of [`FURTHEST`] turns.
const INSIDE: f64 = PI - 1e-6;

/// Whether the requirements of a problem allow no other turn than the principal one, to any root that [`is_inside`]. That is the usual
/// case, and spares each root its own search.
pub fn is_confined(own: &Translation<'_>, parameters: &[Complex64], slots: &mut [Ball]) -> bool {
    let radius = |unknown: usize| if own.ranged.iter().any(|angle| angle == unknown) { INSIDE } else { f64::INFINITY };
    let anywhere = (0..own.unknowns()).map(|unknown| Ball { radius: radius(unknown), ..Ball::exactly(0.0) });
    let mut turns = Turns::from_base(own, anywhere.chain(exactly(parameters)), slots);
    turns.reach(0);
    own.ranged.iter().all(|angle| turns.turns(angle) == [0, 0])
}

pub fn is_inside(own: &Translation<'_>, result: &PathResult, report: &[Complex64]) -> bool {
    own.ranged.iter().all(|angle| report[angle].re.abs() * (1.0 + MARGIN * f64::from(result.accuracy)) < INSIDE)
}

/// Moves a real root's report to its first turn, and counts them.
pub fn choose_turns(own: &Translation<'_>, result: &mut PathResult, report: &mut [Complex64], slots: &mut [Ball]) {
    if !meets_requirements(report) {
        let mut turns = Turns::new(own, report, result, slots);
        if !turns.first() {
            return;
        }
        turns.write(report);
    }
    count_turns(own, result, report, slots);
}

pub fn count_turns(own: &Translation<'_>, result: &mut PathResult, report: &[Complex64], slots: &mut [Ball]) {
    let mut turns = Turns::new(own, report, result, slots);
    while turns.advance() {
        result.turns += 1;
        if result.turns > MOST_TURNS {
            return *result =
                PathResult { effort: result.effort, ..PathResult::without_root(Status::Failed(Failure::Unfinished)) };
        }
    }
}

/// Moves a report on from one turn to the next. `first` is the root's own report.
pub fn next_turn(
    own: &Translation<'_>,
    first: &[Complex64],
    result: &PathResult,
    report: &mut [Complex64],
    slots: &mut [Ball],
) {
    let mut turns = Turns::new(own, first, result, slots);
    for angle in own.ranged.iter() {
        let turn = whole_turns(report[angle].re - first[angle].re);
        turns.set(angle, turn, turn);
    }
    if turns.advance() {
        turns.write(report);
    }
}

pub fn meets_requirements(extras: &[Complex64]) -> bool {
    extras.last().is_none_or(|is_met| is_met.re > 0.5)
}

fn whole_turns(radians: f64) -> i32 {
    (libm::round(radians / TAU) as i32).clamp(-FURTHEST, FURTHEST)
}

fn is_endless(reach: [i32; 2]) -> bool {
    reach.iter().any(|far| far.abs() == FURTHEST)
}

struct Turns<'a> {
    own: &'a Translation<'a>,
    /// The root's declared unknowns, from which turns are counted, and then the parameters.
    base: &'a [Ball],
    /// Those unknowns as they are being tried.
    x: &'a mut [Ball],
    slots: &'a mut [Ball],
}

impl<'a> Turns<'a> {
    fn new(own: &'a Translation<'a>, report: &[Complex64], result: &PathResult, slots: &'a mut [Ball]) -> Self {
        let real_part =
            |x: &Complex64| Ball { radius: MARGIN * f64::from(result.accuracy) * x.l1_norm(), ..Ball::exactly(x.re) };
        Self::from_base(
            own,
            report[..own.unknowns()].iter().map(real_part).chain(exactly(own.kept_parameters(report))),
            slots,
        )
    }

    fn from_base(own: &'a Translation<'a>, given: impl Iterator<Item = Ball>, slots: &'a mut [Ball]) -> Self {
        let (base, slots) = slots.split_at_mut(own.unknowns() + own.parameters);
        let (x, slots) = slots.split_at_mut(own.unknowns());
        base.iter_mut().zip(given).for_each(|(entry, ball)| *entry = ball);
        x.copy_from_slice(&base[..x.len()]);
        Self { own, base, x, slots }
    }

    /// Goes to the first turn. Each angle's order is 0, 1, 2 and so on, and then -1, -2 and so on.
    fn first(&mut self) -> bool {
        self.first_from(0)
    }

    /// Goes to the turn after the one in hand.
    fn advance(&mut self) -> bool {
        (0..self.own.ranged.len()).rev().any(|level| {
            let ([turn, _], reach) = (self.turns(self.own.ranged.at(level)), self.reach(level));
            !is_endless(reach) && self.after(level, turn, reach)
        })
    }

    /// Writes the turn in hand over the report of another.
    fn write(&mut self, report: &mut [Complex64]) {
        self.own.ranged.iter().for_each(|angle| report[angle].re = self.x[angle].centre.re);
        let (unknowns, kept) = (self.x.len(), self.own.kept(report.len()));
        let results =
            self.own.run(&self.own.extras, BALLS, self.x.iter().chain(&self.base[unknowns..]).copied(), self.slots);
        for (place, result) in (unknowns..).zip(results.iter()).filter(|(place, _)| !kept.contains(place)) {
            report[place] = as_extra(result);
        }
    }

    /// Lets an unknown stand for all turns from `near` to `far`.
    fn set(&mut self, unknown: usize, near: i32, far: i32) {
        let turns = Ball { radius: f64::from((far - near).abs()) / 2.0, ..Ball::exactly(f64::from(near + far) / 2.0) };
        self.x[unknown] = if [near, far] == [0; 2] {
            self.base[unknown]
        } else {
            self.base[unknown].plus(turns.times(Ball::exactly(TAU)))
        };
    }

    /// The least and the greatest turn that an unknown stands for.
    fn turns(&self, unknown: usize) -> [i32; 2] {
        let (x, base) = (self.x[unknown], self.base[unknown]);
        let half_width = (x.radius - base.radius).max(0.0);
        [-half_width, half_width].map(|side| whole_turns(x.centre.re - base.centre.re + side))
    }

    /// Bounds on an angle's turns, given the earlier angles. They are on either side of 0. A chain of comparisons hands a bound on from
    /// angle to angle, so the later ones are narrowed too, until none changes.
    fn reach(&mut self, level: usize) -> [i32; 2] {
        let ranged = self.own.ranged;
        let free = || ranged.iter().skip(level);
        free().for_each(|angle| self.set(angle, -FURTHEST, FURTHEST));
        for _ in free() {
            if free().filter(|&angle| self.narrow(angle)).count() == 0 {
                break;
            }
        }
        self.turns(self.own.ranged.at(level))
    }

    /// It says whether that has changed the angle's bounds.
    fn narrow(&mut self, angle: usize) -> bool {
        let old = self.turns(angle);
        let new = old.map(|far| {
            let mut has_none_from = |near: i32| {
                self.set(angle, near, far);
                !self.may_hold(false)
            };
            let mut bounds = (0..).map(|doublings| (1 << doublings) - 1).take_while(|&bound| bound < far.abs());
            let may_shrink = far != 0 && has_none_from(far);
            let bound = may_shrink.then(|| bounds.find(|bound| has_none_from(far.signum() * (bound + 1))));
            bound.flatten().map_or(far, |bound| far.signum() * bound)
        });
        self.set(angle, new[0], new[1]);
        new != old
    }

    fn first_from(&mut self, level: usize) -> bool {
        level == self.own.ranged.len() || self.find(level, 0, 0, &mut 1) || {
            let reach = self.reach(level);
            !(is_endless(reach) && self.may_be_principal(level)) && self.after(level, 0, reach)
        }
    }

    /// Whether any value from -π to π could meet the requirements, in any root with the same earlier angles.
    fn may_be_principal(&mut self, level: usize) -> bool {
        self.x[self.own.ranged.at(level)] = Ball { radius: TAU / 2.0, ..Ball::exactly(0.0) };
        self.may_hold(false)
    }

    fn after(&mut self, level: usize, turn: i32, [least, most]: [i32; 2]) -> bool {
        let patience = |far: i32| if far.abs() == FURTHEST { PATIENCE } else { u32::MAX };
        ((0..most).contains(&turn) && self.find(level, turn + 1, most, &mut patience(most)))
            || (turn.min(0) > least && self.find(level, turn.min(0) - 1, least, &mut patience(least)))
    }

    /// The first of these turns of one angle for which the later angles have any.
    fn find(&mut self, level: usize, near: i32, far: i32, patience: &mut u32) -> bool {
        self.set(self.own.ranged.at(level), near, far);
        self.own.ranged.iter().skip(level + 1).for_each(|later| self.set(later, -FURTHEST, FURTHEST));
        if *patience == 0 || !self.may_hold(near == far && level + 1 == self.own.ranged.len()) {
            return false;
        } else if near == far {
            *patience -= 1;
            return self.first_from(level + 1);
        }
        let (sign, middle) = (far.signum(), (2 * near.abs()).min((near + far).abs() / 2));
        self.find(level, near, sign * middle, patience) || self.find(level, sign * (middle + 1), far, patience)
    }

    /// Unless it `is_point`, a comparison that may go either way gives a ball that holds both 0 and 1.
    fn may_hold(&mut self, is_point: bool) -> bool {
        /// A ball's radius follows a function's slope, which says little beyond this part of its argument.
        const NARROW: f64 = 1.0 / 16.0;
        let apply = |function: Function, z: Ball| match function {
            _ if is_point => BALLS.apply(function, z),
            Function::IsPositive | Function::IsNotNegative if !z.excludes_zero() => {
                Ball { radius: 0.5, ..Ball::exactly(0.5) }
            }
            Function::Reciprocal | Function::Sqrt | Function::Cbrt | Function::Ln | Function::LnOfBase
                if z.radius > NARROW * z.reach() =>
            {
                z.unknown()
            }
            Function::Exp | Function::Expm1 | Function::Atan if z.radius > NARROW => z.unknown(),
            _ => BALLS.apply(function, z),
        };
        let inputs = self.x.iter().chain(&self.base[self.x.len()..]).copied();
        let verdict = self.own.run_with(&self.own.extras, BALLS, inputs, self.slots, apply).iter().last();
        verdict.is_some_and(|verdict| verdict.centre.re + verdict.radius > 0.5)
    }
}
