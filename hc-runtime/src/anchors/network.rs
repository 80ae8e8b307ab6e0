//! A small network that gives each anchor a score for a problem. Its hidden layers are rectified.
//!
//! Products and sums are rounded apart and in a fixed order, so every back end gives the same scores.

use super::set::Numbers;
use crate::math::backend::{Backend, with_lanes};
use crate::math::lanes::Lanes;
use hc_format::anchors::{BLOCK, MOST_ANCHORS, WIDEST};

/// A weight, as a file has it or as training does.
pub trait Weight: Copy {
    fn value(self) -> f32;
}

impl Weight for [u8; 4] {
    #[inline(always)]
    fn value(self) -> f32 {
        f32::from_le_bytes(self)
    }
}

impl Weight for f32 {
    #[inline(always)]
    fn value(self) -> f32 {
        self
    }
}

/// Adds each of `rows` times its factor to `sums`, whose length is a row's. Half the factors of a rectified layer are zero, and are
/// left out.
pub fn add_rows<W: Weight>(backend: Backend, factors: &[f32], rows: &[W], sums: &mut [f32]) {
    let length = sums.len();
    with_lanes!(backend, |lanes| lanes.enter(
        #[inline(always)]
        || for (factors, rows) in factors.chunks(WIDEST).zip(rows.chunks(WIDEST * length)) {
            let (mut used, mut count) = ([0_u8; WIDEST + 1], 0);
            for (row, &factor) in factors.iter().enumerate() {
                used[count] = row as u8;
                count += usize::from(factor != 0.0);
            }
            for (first, sums) in (0..).step_by(BLOCK).zip(sums.as_chunks_mut::<BLOCK>().0) {
                let mut own = *sums;
                for row in used[..count].iter().map(|&row| usize::from(row)) {
                    let weights = &rows[row * length + first..][..BLOCK];
                    for column in 0..BLOCK {
                        own[column] += factors[row] * weights[column].value();
                    }
                }
                *sums = own;
            }
        }
    ));
}

/// `weights` has the biases, and then a row for each input.
pub fn apply<W: Weight>(backend: Backend, weights: &[W], inputs: &[f32], outputs: &mut [f32], is_hidden: bool) {
    let (biases, rows) = weights.split_at(outputs.len());
    outputs.iter_mut().zip(biases).for_each(|(output, bias)| *output = bias.value());
    add_rows(backend, inputs, rows, outputs);
    if is_hidden {
        outputs.iter_mut().for_each(|output| *output = if *output > 0.0 { *output } else { 0.0 });
    }
}

/// A problem's inputs, in spreads from the examples' centre.
pub fn features(numbers: &Numbers, inputs: &[f64], features: &mut [f32]) {
    /// A few wild examples must not decide the weights.
    const FURTHEST: f64 = 6.0;
    let (centre, spread) = (numbers.centre(), numbers.spread());
    for ((feature, input), column) in features.iter_mut().zip(inputs).zip(numbers.header.unknowns..) {
        let offset = (input - centre.at(column)) / spread.at(column);
        *feature = if spread.at(column) > 0.0 { offset.clamp(-FURTHEST, FURTHEST) as f32 } else { 0.0 };
    }
}

/// Gives `each` the `count` anchors with the best scores, the best first.
pub fn choose(backend: Backend, numbers: &Numbers, features: &[f32], count: usize, each: impl FnMut(usize)) {
    let (header, mut weights) = (numbers.header, numbers.weights());
    let (mut inputs, mut outputs) = (&mut [0.0; WIDEST], &mut [0.0; WIDEST]);
    for (depth, layer) in header.layers().enumerate() {
        let (own, given) = (&weights[..layer.weights()], if depth == 0 { features } else { &inputs[..layer.inputs] });
        apply(backend, own, given, &mut outputs[..layer.outputs], depth < header.hidden);
        weights = &weights[layer.weights()..];
        (inputs, outputs) = (outputs, inputs);
    }
    // Integers in the reverse order of the scores, with the anchor in their last byte.
    let mut keys = [0; MOST_ANCHORS];
    for (anchor, (key, score)) in keys.iter_mut().zip(&inputs[..header.anchors]).enumerate() {
        let bits = (-score).to_bits() as i32;
        *key = (bits ^ ((bits >> 31) & i32::MAX)) & !0xff | anchor as i32;
    }
    keys[..header.anchors].select_nth_unstable(count - 1);
    keys[..count].sort_unstable();
    keys[..count].iter().map(|key| (key & 0xff) as usize).for_each(each);
}
