//! A real way whose linear solves need no pivots, by the modified method of Gram and Schmidt.
//!
//! A fixed pivot may be zero for all of a user's problems, as for a platform whose joints are in a plane, or at just the symmetric
//! poses that people like best. This takes three times the operations of a dense LU.

use crate::math::arena::Arena;
use crate::math::lanes::{Lanes, Mask, Real};
use crate::math::reals::Reals;
use crate::model::description::Model;
use crate::model::kernels::Kernels;
use crate::model::memory::memory;
use crate::sprint::homotopy::{CompiledHomotopy, CompiledMemory, SprintHomotopy};
use num_complex::Complex64;

memory! {
    pub struct OrthogonalMemory<L: Lanes> for model {
        use homotopy: CompiledMemory<'m, Reals<L>>,
        /// Column by column: the Jacobian's, each less its parts along the earlier ones.
        let columns: [L::Array; model.unknowns() * model.unknowns()],
        /// For each column, those parts, and then one over its own squared length.
        let parts: [L::Array; model.unknowns() * (model.unknowns() + 1) / 2],
        /// Each unknown's unit, and the factor that gives each row the length 1 in those units.
        let units: [L::Array; model.unknowns()],
        let row_scales: [L::Array; model.unknowns()],
    }
}

pub struct Orthogonal<'m, L: Lanes, K> {
    lanes: L,
    pub straight: CompiledHomotopy<'m, Reals<L>, K>,
    columns: &'m mut [L::Array],
    parts: &'m mut [L::Array],
    units: &'m mut [L::Array],
    row_scales: &'m mut [L::Array],
}

impl<'m, L: Lanes, K: Kernels> Orthogonal<'m, L, K> {
    pub fn new(lanes: L, model: &'m Model<'m>, arena: &mut Arena<'m>, unit: impl Fn(usize) -> f64) -> Self {
        let OrthogonalMemory { homotopy, columns, parts, units, row_scales } =
            OrthogonalMemory::<L>::take(model, arena);
        for (unknown, array) in units.iter_mut().enumerate() {
            (0..L::WIDTH).for_each(|lane| L::set_lane(array, lane, unit(unknown)));
        }
        Self {
            lanes,
            straight: CompiledHomotopy::new(Reals(lanes), model, homotopy),
            columns,
            parts,
            units,
            row_scales,
        }
    }
}

/// Takes from `vector` its parts along each of `columns` in turn, and writes those.
#[inline(always)]
fn strip<L: Lanes>(
    lanes: L,
    vector: &mut [L::Array],
    columns: &[L::Array],
    known: &[L::Array],
    parts: &mut [L::Array],
) {
    for (index, (column, part)) in columns.chunks_exact(vector.len()).zip(parts).enumerate() {
        let along = dot(lanes, column, vector) * lanes.load(&known[first_part(index) + index]);
        for (entry, basis) in vector.iter_mut().zip(column) {
            *entry = lanes.store((-along).mul_add(lanes.load(basis), lanes.load(entry)));
        }
        *part = lanes.store(along);
    }
}

/// Four sums hide the latency of a multiply-add.
#[inline(always)]
fn dot<L: Lanes>(lanes: L, a: &[L::Array], b: &[L::Array]) -> L::Real {
    let mut sums = [lanes.splat(0.0); 4];
    for (index, (a, b)) in a.iter().zip(b).enumerate() {
        sums[index % 4] = lanes.load(a).mul_add(lanes.load(b), sums[index % 4]);
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

const fn first_part(column: usize) -> usize {
    column * (column + 1) / 2
}

impl<'k, L: Lanes, K: Kernels> SprintHomotopy<'k, Reals<L>> for Orthogonal<'k, L, K> {
    #[inline(always)]
    fn model(&self) -> &'k Model<'k> {
        self.straight.model()
    }

    #[inline(always)]
    fn slots(&mut self) -> &mut [L::Array] {
        self.straight.slots()
    }

    fn load(&mut self, lanes: Mask, path_data: &[Complex64]) {
        self.straight.load(lanes, path_data);
    }

    #[inline(always)]
    fn move_to(&mut self, t: L::Real) {
        self.straight.move_to(t);
    }

    fn prepare(&mut self) {
        self.straight.prepare();
    }

    #[inline(always)]
    fn value(&mut self) {
        self.straight.value();
    }

    #[inline(always)]
    fn jacobian(&mut self) {
        self.straight.jacobian();
    }

    #[inline(always)]
    fn taylor(&mut self, order: usize) {
        self.straight.taylor(order);
    }

    #[inline(never)]
    fn factor(&mut self) {
        let (lanes, model, size) = (self.lanes, self.model(), self.model().unknowns());
        lanes.enter(
            #[inline(always)]
            || {
                let (zero, one, entries) =
                    (lanes.splat(0.0), lanes.splat(1.0), &self.straight.slots()[model.lu_slots()]);
                self.columns.fill(lanes.store(zero));
                self.row_scales.fill(lanes.store(zero));
                for entry in model.lu.occupied() {
                    let (scaled, sum) = (
                        lanes.load(&entries[entry.slot]) * lanes.load(&self.units[entry.column]),
                        &mut self.row_scales[entry.row],
                    );
                    *sum = lanes.store(scaled.mul_add(scaled, lanes.load(sum)));
                }
                for scale in &mut *self.row_scales {
                    *scale = lanes.store(one / lanes.load(scale).sqrt());
                }
                for entry in model.lu.occupied() {
                    let scaled = lanes.load(&entries[entry.slot]) * lanes.load(&self.row_scales[entry.row]);
                    self.columns[entry.column * size + entry.row] = lanes.store(scaled);
                }
                for column in 0..size {
                    let ((earlier, own), (known, parts)) =
                        (self.columns.split_at_mut(column * size), self.parts.split_at_mut(first_part(column)));
                    strip(lanes, &mut own[..size], earlier, known, parts);
                    parts[column] = lanes.store(one / dot(lanes, &own[..size], &own[..size]));
                }
            },
        );
    }

    #[inline(never)]
    fn substitute(&mut self) {
        let (lanes, model) = (self.lanes, self.model());
        lanes.enter(
            #[inline(always)]
            || {
                let (before, after) = self.straight.slots().split_at_mut(model.layout.solution);
                let (side, solution) = (&mut before[model.square_slots()], &mut after[..model.unknowns()]);
                for (entry, scale) in side.iter_mut().zip(&*self.row_scales) {
                    *entry = lanes.store(lanes.load(entry) * lanes.load(scale));
                }
                strip(lanes, side, self.columns, self.parts, solution);
                for column in (1..model.unknowns()).rev() {
                    let known = -lanes.load(&solution[column]);
                    for (entry, part) in solution[..column].iter_mut().zip(&self.parts[first_part(column)..]) {
                        *entry = lanes.store(known.mul_add(lanes.load(part), lanes.load(entry)));
                    }
                }
            },
        );
    }
}
