//! The row exchanges that a start set needs before the sprint's LU.
//!
//! The pivots are fixed at build time, for a general problem. Zeros and right angles among a start set's parameters can make one of them
//! vanish along all of its paths. Another row with the same pattern then takes that row's place.

use crate::math::arena::Arena;
use crate::math::arithmetic::Double;
use crate::math::complex::{Slot, Slots};
use crate::math::lanes::OneLane;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::model::memory::memory;
use crate::tracker::job::Exchanges;
use hc_format::instruction::Op;
use num_complex::Complex64;

/// A pivot below this part of its row leaves f32 less than half of its digits.
const VANISHING: f64 = 1e-4;
/// The roots may lie on several components, each with its own zeros, so a few are looked at.
const MOST_SAMPLES: usize = 16;
/// That is four exchanges of dense rows in 15 unknowns. Paths whose pivots need more go to the careful tracker.
const MOST_PAIRS: usize = 64;

#[inline(always)]
pub fn swap_all<T>(pairs: &[[u32; 2]], slots: &mut [T]) {
    pairs.iter().for_each(|&[a, b]| slots.swap(a as usize, b as usize));
}

#[derive(Clone, Copy)]
pub struct OwnExchanges {
    matrix: [[u32; 2]; MOST_PAIRS],
    side: [[u32; 2]; MOST_PAIRS / 4],
    lengths: [usize; 2],
}

memory! {
    pub struct ExchangeMemory for model {
        let slots: [Slot<OneLane>; model.layout.end],
        let numbers: [Complex64; model.layout.residual],
        let row_sizes: [f64; model.unknowns()],
    }
}

/// Where one stage of the fixed LU has its pivot.
#[derive(Clone, Copy)]
struct Pivot {
    /// The slot of its row's right-hand side.
    side: usize,
    column: usize,
    /// The slot that the factorization leaves its reciprocal in.
    reciprocal: usize,
}

/// Writes the unknowns and the inputs of one of the start set's roots.
pub type Sample<'a> = dyn Fn(usize, &mut [Complex64]) + 'a;

impl OwnExchanges {
    pub const NONE: Self = Self { matrix: [[0; 2]; MOST_PAIRS], side: [[0; 2]; MOST_PAIRS / 4], lengths: [0; 2] };

    pub fn borrowed(&self) -> Exchanges<'_> {
        Exchanges { matrix: &self.matrix[..self.lengths[0]], side: &self.side[..self.lengths[1]] }
    }

    /// For a start set with so many roots, in this frame.
    pub fn find(model: &Model<'_>, roots: usize, sample: &Sample<'_>, frame: Frame<'_>, workspace: &mut [f64]) -> Self {
        let mut memory = ExchangeMemory::take(model, &mut Arena::new(workspace));
        // The first of the stages from `first` on whose pivot vanishes at some root, with its least size. Otherwise, that of `first`.
        let mut examine = |exchanges: &Self, first: usize, stages: usize| {
            let mut weakest = (first, f64::INFINITY);
            for root in (0..roots).step_by(roots.div_ceil(MOST_SAMPLES).max(1)) {
                sample(root, memory.numbers);
                let sizes = exchanges.pivot_sizes(model, frame, &mut memory).enumerate().skip(first).take(stages);
                for (stage, size) in sizes.filter(|&(stage, size)| stage == first || size < VANISHING) {
                    let rank = |(stage, size): (usize, f64)| (size >= VANISHING, stage, size);
                    weakest = if rank((stage, size)) < rank(weakest) { (stage, size) } else { weakest };
                }
            }
            weakest
        };
        let (mut exchanges, mut first) = (Self::NONE, 0);
        while let (stage, size @ ..VANISHING) = examine(&exchanges, first, usize::MAX) {
            let mut rows = pivots(model).skip(stage).map(|pivot| pivot.side);
            let own = rows.next().unwrap_or_default();
            let rivals = rows.filter_map(|row| exchanges.and(model, [own, row]));
            let rated = rivals.map(|rival| (rival, examine(&rival, stage, 1).1));
            exchanges = rated.fold((exchanges, size), |best, own| if own.1 > best.1 { own } else { best }).0;
            first = stage + 1;
        }
        exchanges
    }

    /// With one more, of the rows whose right-hand sides are in these slots. `None` if their patterns differ, or there is no room.
    fn and(mut self, model: &Model<'_>, sides: [usize; 2]) -> Option<Self> {
        let [own, other] = sides
            .map(|side| move || model.lu.occupied().filter(move |entry| model.layout.residual + entry.row == side));
        if own().count() != other().count() {
            return None;
        }
        for entry in own() {
            let partner = other().find(|partner| partner.column == entry.column)?;
            *self.matrix.get_mut(self.lengths[0])? =
                [entry, partner].map(|entry| (model.layout.lu + entry.slot) as u32);
            self.lengths[0] += 1;
        }
        *self.side.get_mut(self.lengths[1])? = sides.map(|side| side as u32);
        self.lengths[1] += 1;
        Some(self)
    }

    /// Each stage's pivot at the root in the memory, relative to its row's largest entry.
    fn pivot_sizes<'a>(
        &self,
        model: &'a Model<'_>,
        frame: Frame<'a>,
        memory: &'a mut ExchangeMemory<'_>,
    ) -> impl Iterator<Item = f64> + 'a {
        let (math, tables) = (Double(OneLane), model.tables);
        let (slots, numbers, row_sizes) = (&mut *memory.slots, &*memory.numbers, &mut *memory.row_sizes);
        OneLane::scatter(&mut slots[..numbers.len()], 0, numbers);
        [tables.prepare, tables.jacobian].into_iter().for_each(|table| table.run(math, model.constants, slots));
        swap_all(self.borrowed().matrix, slots);
        let scale = move |unknown: usize| frame.axis(unknown).scale(numbers[unknown]);
        row_sizes.fill(0.0);
        for entry in model.lu.occupied() {
            let size = OneLane::get(&slots[model.layout.lu + entry.slot], 0).l1_norm() * scale(entry.column);
            row_sizes[entry.row] = row_sizes[entry.row].max(size);
        }
        tables.fixed_factor.run(math, &[], slots);
        pivots(model).map(move |Pivot { side, column, reciprocal }| {
            let inverse = OneLane::get(&slots[reciprocal], 0).l1_norm() * row_sizes[side - model.layout.residual];
            // What is not a number counts as zero.
            (scale(column) / inverse).max(0.0)
        })
    }
}

/// In the order of the stages. The back substitution multiplies by each, in the reverse order.
fn pivots<'a>(model: &Model<'a>) -> impl Iterator<Item = Pivot> + use<'a> {
    let (steps, solution) = (model.tables.fixed_substitute.instructions(), model.layout.solution);
    let scalings = steps.rev().filter(|step| step.op == Op::Mul);
    scalings.map(move |step| Pivot { side: step.a, column: step.to - solution, reciprocal: step.b })
}
