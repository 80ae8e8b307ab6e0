//! The user's examples, in the terms that are tracked.

use crate::anchors::set::Numbers;
use crate::bytes::Bytes;
use crate::error::Error;
use crate::math::random::Random;
use crate::math::tolerance::ROUNDING;
use crate::model::description::Model;
use hc_format::anchors::Header;

pub struct Examples<'a> {
    model: &'a Model<'a>,
    pub count: usize,
    /// For each: its root, its parameters, and the multipliers that all share.
    rows: Vec<f64>,
    /// The centre's row, and the spread's.
    axes: Vec<f64>,
}

impl<'a> Examples<'a> {
    pub fn new(
        model: &'a Model<'a>,
        count: usize,
        write: &dyn Fn(usize, &mut [f64]) -> Option<()>,
        random: &mut Random,
    ) -> Result<Self, Error> {
        let (own, columns) = (model.unknowns() + model.parameters(), model.unknowns() + model.inputs());
        let multipliers: Vec<f64> = (own..columns).map(|_| 0.5 + random.uniform()).collect();
        let mut rows = vec![0.0; count * columns];
        for (index, row) in rows.chunks_mut(columns).enumerate() {
            row[own..].copy_from_slice(&multipliers);
            let is_finite = write(index, &mut row[..own]).is_some() && row.iter().all(|number| number.is_finite());
            is_finite.then_some(()).ok_or(Error::BadExample { index })?;
        }
        let (centre, mut spread): (Vec<f64>, Vec<f64>) =
            (0..columns).map(|column| scatter(rows.iter().skip(column).step_by(columns).copied().collect())).unzip();
        // An unknown that is the same in all examples may still change along a path.
        let widest = spread[..model.unknowns()].iter().copied().fold(0.0, f64::max);
        for (spread, centre) in spread[..model.unknowns()].iter_mut().zip(&centre) {
            *spread = [*spread, centre.abs(), widest]
                .into_iter()
                .find(|&size| size > NOISE * centre.abs().max(widest))
                .unwrap_or(1.0);
        }
        Ok(Self { model, count, rows, axes: [centre, spread].concat() })
    }

    fn row(&self, index: usize) -> &[f64] {
        &self.rows[index * self.axes.len() / 2..][..self.axes.len() / 2]
    }

    pub fn root(&self, index: usize) -> &[f64] {
        &self.row(index)[..self.model.unknowns()]
    }

    pub fn inputs(&self, index: usize) -> &[f64] {
        &self.row(index)[self.model.unknowns()..]
    }

    /// They have no network yet.
    pub fn as_anchors(&self, chosen: &[usize], is_quick: bool) -> Numbers {
        let (fingerprint, unknowns, inputs) = (self.model.fingerprint, self.model.unknowns(), self.model.inputs());
        let header = Header {
            fingerprint,
            unknowns,
            inputs,
            anchors: chosen.len(),
            is_quick,
            hidden: 0,
            width: 0,
            held_out: 0,
            found: 0,
        };
        let numbers = self.axes.iter().chain(chosen.iter().flat_map(|&index| self.row(index)));
        Numbers { header, bytes: Bytes::Shared(numbers.flat_map(|number| number.to_le_bytes()).collect()) }
    }
}

/// A spread below this part of the numbers' size is their rounding.
const NOISE: f64 = 10.0 * ROUNDING;

/// The median, and a distance from it that a few wild values do not change. For a normal distribution it is about one deviation.
fn scatter(mut values: Vec<f64>) -> (f64, f64) {
    let mut quantile = |share: f64| {
        let index = ((values.len() - 1) as f64 * share).round() as usize;
        *values.select_nth_unstable_by(index, f64::total_cmp).1
    };
    let (median, spread) = (quantile(0.5), (quantile(0.98) - quantile(0.02)) / 4.0);
    (median, if spread > NOISE * median.abs() { spread } else { 0.0 })
}

/// The numbers below `count`, by Fisher and Yates's method.
pub fn shuffled(count: usize, random: &mut Random) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    (1..count).for_each(|last| order.swap(last, (random.bits() % (last as u64 + 1)) as usize));
    order
}
