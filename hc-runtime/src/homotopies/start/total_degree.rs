//! The rows `top x^degree + constant` of a total-degree start system, whose Taylor coefficients have closed forms.
//! As a table of terms, they take a fifth of the time of a solve.

use super::StartRows;
use crate::homotopies::evaluator::Evaluator;
use crate::math::arithmetic::Arithmetic;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::DoubleDouble;
use crate::math::lanes::Lanes;
use bytemuck::Zeroable;
use hc_format::TAYLOR_ORDER;
use num_complex::Complex64;

#[derive(Clone, Copy, Debug)]
pub struct PowerRow {
    pub unknown: usize,
    /// The LU slot of its one derivative.
    pub slot: usize,
    pub degree: usize,
    pub top: Complex64,
    pub constant: Complex64,
}

/// A row on lanes, each of which has its own factor.
struct Row<L: Lanes> {
    given: PowerRow,
    /// `degree` choose 1, 2 and 3.
    binomials: [f64; TAYLOR_ORDER],
    top: Slot<L>,
    constant: Slot<L>,
    /// The row's Taylor coefficients in its unknown, from order 1, at the last Jacobian's point.
    in_x: [Slot<L>; TAYLOR_ORDER],
    /// Along the path, and before fading: its last complete coefficient, and the partial one after that.
    complete: Slot<L>,
    partial: Slot<L>,
}

pub struct TotalDegreeRows<L: Lanes>(Vec<Row<L>>);

impl<L: Lanes> TotalDegreeRows<L> {
    pub fn new(rows: &[PowerRow]) -> Self {
        let row = |&given: &PowerRow| {
            let (degree, zero) = (given.degree as f64, Zeroable::zeroed());
            let binomials = [degree, degree * (degree - 1.0) / 2.0, degree * (degree - 1.0) * (degree - 2.0) / 6.0];
            Row {
                given,
                binomials,
                top: zero,
                constant: zero,
                in_x: [zero; TAYLOR_ORDER],
                complete: zero,
                partial: zero,
            }
        };
        Self(rows.iter().map(row).collect())
    }
}

impl<L: Lanes> StartRows<L> for TotalDegreeRows<L> {
    fn scale(&mut self, lanes: L, factor: &Slot<L>) {
        lanes.enter(
            #[inline(always)]
            move || {
                let factor = lanes.read(factor);
                for row in &mut self.0 {
                    lanes.write(&mut row.top, factor * lanes.broadcast(row.given.top));
                    lanes.write(&mut row.constant, factor * lanes.broadcast(row.given.constant));
                }
            },
        );
    }

    fn add_value(&mut self, system: &mut Evaluator<'_, L>) {
        let (lanes, (point, residual)) = (system.lanes, system.slots.split_at_mut(system.model.layout.residual));
        lanes.enter(
            #[inline(always)]
            move || {
                for (row, sum) in self.0.iter().zip(residual) {
                    let (x, mut term) = (lanes.read(&point[row.given.unknown]), lanes.read(&row.top));
                    for _ in 0..row.given.degree {
                        term = term * x;
                    }
                    lanes.write(sum, term + lanes.read(&row.constant) + lanes.read(sum));
                }
            },
        );
    }

    fn add_extended_value(&mut self, system: &mut Evaluator<'_, L>) {
        only_on_plain_lanes!(L);
        let (wide, (point, residual)) =
            (DoubleDouble(system.lanes), system.wide.split_at_mut(system.model.layout.residual));
        wide.enter(
            #[inline(always)]
            move || {
                for (row, sum) in self.0.iter().zip(residual) {
                    let (x, mut term) = (wide.load(&point[row.given.unknown]), wide.widen(&row.top));
                    for _ in 0..row.given.degree {
                        term = wide.mul(term, x);
                    }
                    wide.store(sum, wide.add(wide.add(term, wide.widen(&row.constant)), wide.load(sum)));
                }
            },
        );
    }

    fn add_value_and_jacobian(&mut self, system: &mut Evaluator<'_, L>) {
        let (lanes, layout) = (system.lanes, &system.model.layout);
        let (front, matrix) = system.slots.split_at_mut(layout.lu);
        let (point, residual) = front.split_at_mut(layout.residual);
        lanes.enter(
            #[inline(always)]
            move || {
                for (row, sum) in self.0.iter_mut().zip(residual) {
                    let (x, mut term) = (lanes.read(&point[row.given.unknown]), lanes.read(&row.top));
                    for missing in (0..row.given.degree).rev() {
                        if missing < TAYLOR_ORDER {
                            lanes.write(&mut row.in_x[missing], term.scale(lanes.splat(row.binomials[missing])));
                        }
                        term = term * x;
                    }
                    let (value, entry) = (term + lanes.read(&row.constant), &mut matrix[row.given.slot]);
                    lanes.write(&mut row.complete, value);
                    lanes.write(sum, value + lanes.read(sum));
                    lanes.write(entry, lanes.read(&row.in_x[0]) + lanes.read(entry));
                }
            },
        );
    }

    /// By Faà di Bruno's formula.
    fn add_partial(&mut self, system: &mut Evaluator<'_, L>, order: usize) {
        const { assert!(TAYLOR_ORDER == 3) };
        let (lanes, model) = (system.lanes, system.model);
        let (front, series) = system.slots.split_at_mut(model.layout.series);
        let (residual, (first, second)) = (&mut front[model.square_slots()], series.split_at(model.unknowns()));
        lanes.enter(
            #[inline(always)]
            move || {
                for (row, sum) in self.0.iter_mut().zip(residual) {
                    let (x1, x2) = (lanes.read(&first[row.given.unknown]), lanes.read(&second[row.given.unknown]));
                    let (quadratic, cubic) = (lanes.read(&row.in_x[1]), lanes.read(&row.in_x[2]));
                    let partial = match order {
                        1 => lanes.zero(),
                        2 => quadratic * x1.square(),
                        _ => x1 * cubic.mul_add(x1.square(), quadratic * (x2 + x2)),
                    };
                    lanes.write(&mut row.partial, partial);
                    lanes.write(sum, partial - lanes.read(&row.complete) + lanes.read(sum));
                }
            },
        );
    }

    fn add_complete(&mut self, system: &Evaluator<'_, L>, sums: &mut [Slot<L>], order: usize) {
        let (lanes, x) = (system.lanes, &system.slots[system.model.coefficient_slots(order)]);
        lanes.enter(
            #[inline(always)]
            move || {
                for (row, sum) in self.0.iter_mut().zip(sums) {
                    let complete =
                        lanes.read(&row.in_x[0]).mul_add(lanes.read(&x[row.given.unknown]), lanes.read(&row.partial));
                    lanes.write(sum, complete - lanes.read(&row.complete) + lanes.read(sum));
                    lanes.write(&mut row.complete, complete);
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::homotopies::evaluator::EvaluatorMemory;
    use crate::math::arena::Arena;
    use crate::math::lanes::OneLane;
    use crate::model::description::{Layout, Model};
    use crate::model::kernels::{Kernels, Program};

    struct OneUnknown;

    impl Kernels for OneUnknown {
        const MODEL: &'static Model<'static> = &Model {
            unknown_names: crate::model::names::Names::Static(&["x"]),
            layout: Layout {
                residual: 1,
                temporaries: 2,
                value_end: 2,
                lu: 2,
                velocity: 3,
                series: 3,
                solution: 5,
                surplus: 6,
                end: 6,
            },
            ..Model::STUB
        };
    }

    type Series = [Complex64; TAYLOR_ORDER + 1];

    fn times(a: &Series, b: &Series) -> Series {
        core::array::from_fn(|order| (0..=order).map(|j| a[j] * b[order - j]).sum())
    }

    /// The series of `(1 - λ) Q`, multiplied out, with the unknown's coefficients from `known` on taken as zero.
    fn faded(row: &PowerRow, x: &Series, known: usize) -> Series {
        let zero = Complex64::ZERO;
        let x = core::array::from_fn(|order| if order < known { x[order] } else { zero });
        let mut series = (0..row.degree).fold([row.top, zero, zero, zero], |power, _| times(&power, &x));
        series[0] += row.constant;
        times(&series, &[Complex64::ONE, -Complex64::ONE, zero, zero])
    }

    #[test]
    fn the_closed_forms_agree_with_multiplied_series() {
        // Gaussian integers, so that both ways are exact.
        let x = [[2.0, -1.0], [1.0, 3.0], [-2.0, 1.0], [0.0, 0.0]].map(|[re, im]| Complex64::new(re, im));
        for degree in 1..=6 {
            let row = PowerRow { unknown: 0, slot: 0, degree, top: Complex64::new(1.0, 2.0), constant: Complex64::I };
            let (mut words, mut powers) = ([0.0; 64], TotalDegreeRows::new(&[row]));
            let memory = EvaluatorMemory::take(OneUnknown::MODEL, &mut Arena::new(&mut words));
            let mut system = Evaluator::new(OneLane, &Program::new::<OneUnknown>(), memory);
            (0..TAYLOR_ORDER).for_each(|order| {
                OneLane::scatter(&mut system.slots[OneUnknown::MODEL.coefficient_slots(order)], 0, &x[order..])
            });
            powers.scale(OneLane, &[[1.0], [0.0]]);
            powers.add_value_and_jacobian(&mut system);
            assert_eq!(OneLane::get(&system.slots[1], 0), faded(&row, &x, 1)[0]);
            for order in 1..=TAYLOR_ORDER {
                system.slots[1] = Zeroable::zeroed();
                powers.add_partial(&mut system, order);
                assert_eq!(OneLane::get(&system.slots[1], 0), faded(&row, &x, order)[order], "degree {degree}");
                if order < TAYLOR_ORDER {
                    let mut sums = [Zeroable::zeroed()];
                    powers.add_complete(&system, &mut sums, order);
                    assert_eq!(OneLane::get(&sums[0], 0), faded(&row, &x, order + 1)[order], "degree {degree}");
                }
            }
        }
    }
}
