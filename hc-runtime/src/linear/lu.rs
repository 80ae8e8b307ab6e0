//! The numeric half of the LU that the compiler planned. Each lane pivots for itself, by masked swaps
//! of rows that share one pattern.

use crate::math::arithmetic::Arithmetic;
use crate::math::complex::{Slot, Slots};
use crate::math::double_double::DoubleDouble;
use crate::math::lanes::{Lanes, Mask, Real};
use crate::model::description::{Entry, LuPlan};
use crate::model::indices::Indices;
use crate::model::memory::memory;
use hc_format::instruction::index;

memory! {
    pub struct LuMemory<L: Lanes> for model {
        /// For each row as given, one over its largest weighted entry.
        let row_scales: [L::Array; model.unknowns()],
        /// The same for each row as swapped so far.
        let moved_scales: [L::Array; model.unknowns()],
        /// Each swap's place among the forward updates, its two rows, and its mask. Each lane swaps at most once in each stage.
        let swaps: [[u32; 4]; model.unknowns() * L::WIDTH],
    }
}

/// The pivots of a factorization. The factors themselves overwrite the matrix's slots.
pub struct Lu<'m, L: Lanes> {
    lanes: L,
    plan: LuPlan<'m>,
    memory: LuMemory<'m, L>,
    swap_count: usize,
}

/// One stage of the plan, by the positions of its slots.
struct Stage {
    pivot: usize,
    first_rival: usize,
    end: usize,
}

impl Stage {
    #[inline(always)]
    fn at(pivot: usize, width: usize, rivals: usize) -> Self {
        Self { pivot, first_rival: pivot + 1 + width, end: pivot + 1 + width + rivals }
    }
}

impl<'m, L: Lanes> Lu<'m, L> {
    pub fn new(lanes: L, plan: LuPlan<'m>, memory: LuMemory<'m, L>) -> Self {
        Self { lanes, plan, memory, swap_count: 0 }
    }

    /// Finds the row scales for which pivoting does not depend on the units of the equations.
    pub fn scale_rows(&mut self, matrix: &[Slot<L>], column_weights: &[L::Array]) {
        let (lanes, plan, scales) = (self.lanes, self.plan, &mut *self.memory.row_scales);
        lanes.enter(
            #[inline(always)]
            move || {
                measure_rows(lanes, &plan, matrix, column_weights, scales);
                for scale in scales {
                    *scale = lanes.store(lanes.splat(1.0) / lanes.load(scale));
                }
            },
        );
    }

    pub fn row_scales(&self) -> &[L::Array] {
        self.memory.row_scales
    }

    /// Factors `matrix` in place as `L U`, with each pivot replaced by its reciprocal. A row
    /// gives way to a rival that is larger by the factor `reluctance`: 1 is partial pivoting, and more saves swaps.
    pub fn factor(&mut self, matrix: &mut [Slot<L>], reluctance: &L::Array, busy: Mask) {
        self.memory.moved_scales.copy_from_slice(self.memory.row_scales);
        self.swap_count = 0;
        self.lanes.enter(
            #[inline(always)]
            move || {
                let (lanes, plan) = (self.lanes, self.plan);
                let (mut pivot, mut targets, mut updates) = (0, plan.targets, 0);
                for (width, rivals) in plan.widths.iter().zip(plan.rivals.iter()) {
                    let stage = Stage::at(pivot, width, rivals);
                    let (best, swapping) = self.challenge(matrix, &stage, lanes.load(reluctance));
                    if (swapping & busy).any() {
                        self.swap_rows(matrix, &stage, targets, best, swapping & busy, updates);
                    }
                    let (done, later) = matrix.split_at_mut(stage.end);
                    let (row, column) = done[pivot..].split_at_mut(1 + width);
                    let reciprocal = lanes.read(&row[0]).reciprocal();
                    lanes.write(&mut row[0], reciprocal);

                    for entry in column {
                        let multiplier = lanes.read(entry) * reciprocal;
                        lanes.write(entry, multiplier);
                        for (above, target) in row[1..].iter().zip(targets.take(width).iter()) {
                            let target = &mut later[target];
                            lanes.write(target, multiplier.mul_sub(lanes.read(above), lanes.read(target)));
                        }
                    }
                    (pivot, updates) = (stage.end, updates + rivals);
                }
            },
        );
    }

    /// The largest scaled entry of the stage's column, and the lanes in which it should be the pivot but is not.
    #[inline(always)]
    fn challenge(&self, matrix: &[Slot<L>], stage: &Stage, reluctance: L::Real) -> (L::Real, Mask) {
        let (lanes, rivals) = (self.lanes, stage.first_rival..stage.end);
        let own = lanes.read(&matrix[stage.pivot]).size()
            * lanes.load(&self.memory.moved_scales[self.plan.rows.at(stage.pivot)]);
        let mut best = own;
        for (entry, row) in matrix[rivals.clone()].iter().zip(self.plan.rows.range(rivals).iter()) {
            best = best.max(lanes.read(entry).size() * lanes.load(&self.memory.moved_scales[row]));
        }
        (best, !best.at_most(own * reluctance))
    }

    /// Swaps, in each of the `waiting` lanes, the row whose entry is `best` into the pivot's place.
    #[inline(always)]
    fn swap_rows(
        &mut self,
        matrix: &mut [Slot<L>],
        stage: &Stage,
        mut targets: Indices,
        best: L::Real,
        mut waiting: Mask,
        updates: usize,
    ) {
        let (lanes, rows, scales) = (self.lanes, self.plan.rows, &mut *self.memory.moved_scales);
        let (row, width) = (rows.at(stage.pivot), stage.first_rival - stage.pivot - 1);
        for slot in stage.first_rival..stage.end {
            let (rival, targets) = (rows.at(slot), targets.take(width));
            let chosen = waiting & best.at_most(lanes.read(&matrix[slot]).size() * lanes.load(&scales[rival]));
            if chosen.any() {
                scales[rival] = lanes.store(lanes.load(&scales[row]).or_else(chosen, lanes.load(&scales[rival])));
                swap(lanes, matrix, stage.pivot, slot, chosen);
                for (own, target) in (stage.pivot + 1..).zip(targets.iter()) {
                    swap(lanes, matrix, own, stage.end + target, chosen);
                }
                self.memory.swaps[self.swap_count] = [updates as u32, row as u32, rival as u32, chosen.0.into()];
                self.swap_count += 1;
                waiting = waiting & !chosen;
                if !waiting.any() {
                    return;
                }
            }
        }
    }

    pub fn has_swaps(&self) -> bool {
        self.swap_count > 0
    }

    /// The first half of a solve: swaps the rows of `side`, and solves with `L`. In a lane with no swaps, the result is that
    /// of the faster kernel, bit for bit.
    pub fn forward(&self, factors: &[Slot<L>], side: &mut [Slot<L>]) {
        self.lanes.enter(
            #[inline(always)]
            move || {
                let (lanes, forward, mut done) = (self.lanes, self.plan.forward.triples(), 0);
                for &[updates, row, rival, mask] in &self.memory.swaps[..self.swap_count] {
                    substitute(lanes, &forward[done..updates as usize], factors, side);
                    swap(lanes, side, row as usize, rival as usize, Mask(mask as u16));
                    done = updates as usize;
                }
                substitute(lanes, &forward[done..], factors, side);
            },
        );
    }
}

/// Finds each row's largest weighted entry.
#[inline(always)]
fn measure_rows<L: Lanes>(
    lanes: L,
    plan: &LuPlan<'_>,
    matrix: &[Slot<L>],
    weights: &[L::Array],
    sizes: &mut [L::Array],
) {
    sizes.fill(lanes.store(lanes.splat(f64::MIN_POSITIVE)));
    for Entry { slot, row, column } in plan.occupied() {
        let size = lanes.read(&matrix[slot]).size() * lanes.load(&weights[column]);
        sizes[row] = lanes.store(size.max(lanes.load(&sizes[row])));
    }
}

/// One flat loop, since the rows of a sparse factor are too short to pay for loops of their own.
#[inline(always)]
fn substitute<L: Lanes>(lanes: L, updates: &[[[u8; 4]; 3]], factors: &[Slot<L>], vector: &mut [Slot<L>]) {
    for [slot, from, to] in updates {
        let (factor, known) = (lanes.read(&factors[index(slot)]), lanes.read(&vector[index(from)]));
        let target = &mut vector[index(to)];
        lanes.write(target, factor.mul_sub(known, lanes.read(target)));
    }
}

#[inline(always)]
fn swap<L: Lanes>(lanes: L, slots: &mut [Slot<L>], first: usize, second: usize, mask: Mask) {
    let (a, b) = (lanes.read(&slots[first]), lanes.read(&slots[second]));
    lanes.write(&mut slots[first], b.or_else(mask, a));
    lanes.write(&mut slots[second], a.or_else(mask, b));
}

/// Adds `matrix * vector` to `sums`.
#[cfg(feature = "std")]
#[inline(always)]
pub fn add_product<L: Lanes>(
    lanes: L,
    plan: &LuPlan<'_>,
    matrix: &[Slot<L>],
    vector: &[Slot<L>],
    sums: &mut [Slot<L>],
) {
    for Entry { slot, row, column } in plan.occupied() {
        let sum = &mut sums[row];
        lanes.write(sum, lanes.read(&matrix[slot]).mul_add(lanes.read(&vector[column]), lanes.read(sum)));
    }
}

/// Subtracts `matrix * vector` from `sums`, in double-double.
#[inline(always)]
pub fn subtract_product<L: Lanes>(
    wide: DoubleDouble<L>,
    plan: &LuPlan<'_>,
    matrix: &[Slot<L>],
    vector: &[Slot<L>],
    sums: &mut [[Slot<L>; 2]],
) {
    for Entry { slot, row, column } in plan.occupied() {
        let (entry, sum) = (wide.widen(&matrix[slot]), &mut sums[row]);
        wide.store(sum, wide.mul_sub(entry, wide.widen(&vector[column]), wide.load(sum)));
    }
}
