//! Shows that a face has no optimum, by cutting it into boxes in which no point is feasible, cheap enough and critical.

use super::bounds::{Bounds, COST, Cell, gap};
use super::face::Face;
use crate::math::interval::Interval;
use crate::model::description::Model;
use crate::model::faces::{has, members};
use crate::model::memory::memory;
use core::f64::consts::{PI, TAU};
use hc_format::faces::{Constraint, Role, Set};

/// Any ball and any margin leave a compact set, so the horizon is looked at as far out as products in f64 allow.
const VANISHING: f64 = 1e-30;
/// The halvings of one box that are kept in hand.
const DEEPEST: usize = 64;
/// A box that has come down to this part of the first in every unknown likely holds an optimum.
const SMALLEST: f64 = 1.0 / 65_536.0;
/// A box is shrunk again while some side loses a tenth, but no more often than this.
const MOST_PASSES: usize = 6;
const WORTH_A_PASS: f64 = 0.9;

const fn unknowns(model: &Model<'_>) -> usize {
    model.declared_names().len()
}

memory! {
    pub struct ExclusionMemory for model {
        /// It holds every feasible point, but for whole turns.
        let pub domain: [[f64; 2]; unknowns(model)],
        /// Beyond this size, an unknown is looked at by its direction.
        let pub reach: [f64; unknowns(model)],
        /// The least cost of the feasible points that have been come across.
        let pub cheapest: [f64; 1],
        let whole: [[f64; 2]; unknowns(model)],
        let first: [[f64; 2]; unknowns(model)],
        let before: [[f64; 2]; unknowns(model)],
        let stack: [[f64; 2]; DEEPEST * unknowns(model)],
    }
}

/// The points of a face whose cost is at most the `ceiling`.
#[derive(Clone, Copy)]
pub struct Question {
    pub face: Face,
    pub ceiling: f64,
}

impl ExclusionMemory<'_> {
    /// It says whether any point may be feasible.
    pub fn find_domain(&mut self, bounds: &mut Bounds<'_>) -> bool {
        let (faces, question) = (bounds.faces, Question { face: Face::ANY, ceiling: f64::INFINITY });
        self.domain.fill(Interval::ALL.into());
        self.cheapest[0] = f64::INFINITY;
        bounds.look(1.0, |_| false);
        let is_feasible = contract(bounds, question, false, self.domain, self.before);
        for angle in faces.angles.iter() {
            // Limits on sums of angles can push one a turn further.
            let (own, turns) = (
                Interval::from(self.domain[angle]),
                if faces.ranged.iter().any(|ranged| ranged == angle) { 2.0 } else { 0.0 },
            );
            let around = |end: f64| {
                Interval::around(if end.is_finite() { end } else { 0.0 }, PI + turns * TAU).widened(f64::EPSILON)
            };
            let ends = around(if own.low.is_finite() { own.low } else { own.high })
                .hull(around(if own.high.is_finite() { own.high } else { own.low }));
            self.domain[angle] = own.meet(ends).into();
        }
        is_feasible
    }

    /// It is `false` only if that is proved, with no more boxes than there is `patience` for.
    pub fn may_hold_optimum(&mut self, bounds: &mut Bounds<'_>, question: Question, mut patience: usize) -> bool {
        let is_at_infinity = question.face.active & bounds.faces.those(|own| own.role == Role::Ball) != 0;
        self.whole.copy_from_slice(self.domain);
        bounds.choose_sides(question.face);
        bounds.look(1.0, |_| false);
        if !contract(bounds, question, !is_at_infinity, self.whole, self.before) {
            return false;
        }
        let near = |own: &Self, unknown: usize| Interval::around(0.0, own.reach[unknown]);
        let grows = |own: &Self, unknown: usize| {
            let whole = Interval::from(own.whole[unknown]);
            if is_at_infinity {
                !whole.is_bounded()
            } else {
                !bounds.faces.is_angle(unknown) && whole.meet(near(own, unknown)) != whole
            }
        };
        let part = |own: &Self, unknown: usize, factor: Interval| match grows(own, unknown) {
            true => (Interval::from(own.whole[unknown]) * factor).meet(near(own, unknown)),
            false => own.whole[unknown].into(),
        };
        let (count, nearness) = (self.whole.len(), if is_at_infinity { VANISHING } else { 1.0 });
        // The box itself, and then the sides of the cube of directions.
        let sides = (0..count).flat_map(|unknown| [-1.0, 1.0].map(|sign| Some((unknown, sign))));
        [None].into_iter().filter(|_| !is_at_infinity).chain(sides).any(|side| {
            (0..count).for_each(|unknown| {
                self.first[unknown] =
                    part(self, unknown, side.map_or(Interval::ONE, |_| Interval::new(0.0, nearness))).into()
            });
            if let Some((unknown, sign)) = side {
                let own = Interval::from(self.first[unknown]).meet(Interval::at(sign * self.reach[unknown]));
                self.first[unknown] = if grows(self, unknown) { own } else { Interval::EMPTY }.into();
            }
            if self.first.iter().any(|&range| Interval::from(range).is_empty()) {
                return false;
            }
            bounds.look(nearness, |unknown| side.is_some() && grows(self, unknown));
            let survives = self.survives(bounds, question, !is_at_infinity, &mut patience);
            if survives && side.is_none() {
                self.cheapest[0] = self.cheapest[0].min(sure_cost(bounds, self.before));
            }
            survives
        })
    }

    /// If it does, a point of the box that is left is in `before`.
    fn survives(
        &mut self,
        bounds: &mut Bounds<'_>,
        question: Question,
        is_critical: bool,
        patience: &mut usize,
    ) -> bool {
        let (count, mut depth) = (self.first.len(), 1);
        self.stack[..count].copy_from_slice(self.first);
        while depth > 0 {
            let (cell, rest) = self.stack[(depth - 1) * count..].split_at_mut(count);
            if !contract(bounds, question, is_critical, cell, self.before) {
                depth -= 1;
                continue;
            }
            let share = |unknown: usize| {
                Interval::from(cell[unknown]).width()
                    / Interval::from(self.first[unknown]).width().max(f64::MIN_POSITIVE)
            };
            let widest = (0..count).max_by(|&a, &b| share(a).total_cmp(&share(b))).unwrap_or(0);
            if *patience == 0 || depth == DEEPEST || share(widest) < SMALLEST {
                self.before.iter_mut().zip(&*cell).for_each(|(x, &range)| *x = [Interval::from(range).middle(); 2]);
                return true;
            }
            let middle = Interval::from(cell[widest]).middle();
            rest[..count].copy_from_slice(cell);
            (cell[widest][0], rest[widest][1], *patience, depth) = (middle, middle, *patience - 1, depth + 1);
        }
        false
    }
}

/// That of a point, or infinity unless it is surely feasible.
fn sure_cost(bounds: &mut Bounds<'_>, point: &Cell) -> f64 {
    bounds.evaluate(point);
    let holds = |number: usize| {
        let (range, role) = (bounds.result(gap(number)), bounds.faces.constraint(number).role);
        range.is_bounded()
            && match role {
                Role::Equation => range == Interval::ZERO,
                Role::Closed | Role::Radicand => range.low >= 0.0,
                Role::Open => range.low > 0.0,
                Role::Pole => !range.has_zero(),
                Role::Radical | Role::Kink | Role::Ball => true,
            }
    };
    let mut others = members(bounds.faces.those(|own| !matches!(own.role, Role::Closed | Role::Open)));
    if bounds.result(COST).is_bounded() && others.all(holds) && bounds.meets_conditions(&holds) {
        bounds.result(COST).high
    } else {
        f64::INFINITY
    }
}

/// What a face asks of a constraint's gap.
fn wanted(face: Face, number: usize, Constraint { role, is_required, .. }: Constraint) -> Interval {
    let side = Interval::at(face.side(number));
    match (role, has(face.active, number)) {
        (Role::Equation, _) | (Role::Closed | Role::Radicand | Role::Kink, true) => Interval::ZERO,
        (Role::Open | Role::Pole, true) => side * Interval::new(0.0, VANISHING),
        (Role::Closed | Role::Open, false) if is_required => Interval::NOT_NEGATIVE,
        (Role::Kink, false) if !has(face.undecided, number) => side * Interval::NOT_NEGATIVE,
        _ => Interval::ALL,
    }
}

/// Shrinks a cell to the points in question, and says whether any may be left.
fn contract(
    bounds: &mut Bounds<'_>,
    Question { face, ceiling }: Question,
    is_critical: bool,
    cell: &mut Cell,
    before: &mut Cell,
) -> bool {
    let faces = bounds.faces;
    for _ in 0..MOST_PASSES {
        bounds.evaluate(cell);
        let may_hold = |number: usize| {
            let highest = bounds.result(gap(number)).high;
            highest > 0.0 || (highest == 0.0 && faces.constraint(number).role == Role::Closed)
        };
        if bounds.result(COST).is_empty()
            || !bounds.meets_conditions(&may_hold)
            || (is_critical && !may_be_critical(bounds, face))
        {
            return false;
        }
        bounds.want(COST, Interval::new(f64::NEG_INFINITY, ceiling));
        faces.each().for_each(|(number, constraint)| bounds.want(gap(number), wanted(face, number, constraint)));
        before.copy_from_slice(cell);
        if !bounds.shrink(cell) {
            return false;
        }
        let has_shrunk = |(now, before): (&[f64; 2], &[f64; 2])| {
            Interval::from(*now).width() < WORTH_A_PASS * Interval::from(*before).width()
                || now.map(f64::is_finite) != before.map(f64::is_finite)
        };
        if !cell.iter().zip(&*before).any(has_shrunk) {
            break;
        }
    }
    true
}

/// The test of monotonicity. At an optimum, the cost's gradient is a combination of the active constraints', in which those of inequalities
/// count positively, or else those cancel among themselves. Where they cannot, this asks for such a gradient.
fn may_be_critical(bounds: &mut Bounds<'_>, face: Face) -> bool {
    let (faces, mut pulling) = (bounds.faces, 0);
    for (number, Constraint { role, has_edge, .. }) in
        faces.each().filter(|&(number, _)| bounds.result(gap(number)).has_zero() || has(face.active, number))
    {
        match role {
            Role::Radical if bounds.result(gap(number)).has_zero() => return true,
            Role::Radicand => return true,
            Role::Ball if has(face.undecided, number) => return true,
            Role::Radical | Role::Ball => {}
            Role::Equation if !has_edge => {}
            _ if has(face.active | face.undecided, number) => pulling |= 1 << number,
            _ => {}
        }
    }
    // The signs that a constraint can give to the cost's slope.
    let push = |bounds: &Bounds<'_>, number: usize, unknown: usize| {
        let (role, slope) = (faces.constraint(number).role, bounds.result(bounds.slope_row(gap(number), unknown)));
        let has_sign = match role {
            Role::Equation | Role::Kink => false,
            Role::Pole => !has(face.undecided, number),
            _ => true,
        };
        if slope.is_empty() {
            Interval::ALL
        } else if has_sign {
            slope * Interval::at(face.side(number))
        } else {
            slope.hull(-slope)
        }
    };
    let together = |bounds: &Bounds<'_>, set: Set, unknown: usize| {
        members(set).fold(Interval::ZERO, |all, number| all.hull(push(bounds, number, unknown)))
    };
    let mut cancelling = pulling;
    loop {
        let is_unopposed = |number: usize, unknown: usize| {
            let (own, others) = (push(bounds, number, unknown), together(bounds, cancelling & !(1 << number), unknown));
            let is_alone =
                others == Interval::ZERO && !bounds.result(bounds.slope_row(gap(number), unknown)).has_zero();
            is_alone || (own.low > 0.0 && others.low == 0.0) || (own.high < 0.0 && others.high == 0.0)
        };
        match members(cancelling)
            .find(|&number| (0..faces.layout.unknowns).any(|unknown| is_unopposed(number, unknown)))
        {
            Some(number) => cancelling &= !(1 << number),
            None if cancelling == 0 => break,
            None => return true,
        }
    }
    (0..faces.layout.unknowns).all(|unknown| {
        let (row, signs) =
            (bounds.slope_row(COST, unknown), together(bounds, pulling, unknown) * Interval::NOT_NEGATIVE);
        bounds.want(row, signs);
        !bounds.result(row).meet(signs).is_empty()
    })
}
