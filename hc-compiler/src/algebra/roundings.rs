//! Which constants come from decimals that may have been rounded. Only those may give way to meet a surplus equation.
//!
//! They are known by their values, so that the graph, and with it the fingerprint, is the same however a number was written.

use super::number::{Number, Rounded};
use std::collections::HashMap;

/// Each such number without its sign, and how far it may be off, relative to its size.
#[derive(Clone, Debug, Default)]
pub struct Roundings(HashMap<Number, f64>);

impl Roundings {
    /// 0 for an exact number.
    pub fn of(&self, number: &Number) -> f64 {
        if self.0.is_empty() { 0.0 } else { self.0.get(&number.unsigned()).copied().unwrap_or(0.0) }
    }

    pub fn note(&mut self, number: &Number, rounding: f64) {
        if rounding > 0.0 && rounding.is_finite() {
            self.0.entry(number.unsigned()).and_modify(|known| *known = known.max(rounding)).or_insert(rounding);
        }
    }

    /// A factor of 1 stands in every term, so it passes nothing on.
    pub fn note_product(&mut self, product: &Number, factors: [&Number; 2]) {
        if !self.0.is_empty() && factors.iter().all(|factor| factor.unsigned() != Number::ONE) {
            self.note(product, factors.map(|factor| self.of(factor)).iter().sum());
        }
    }

    pub fn note_sum(&mut self, sum: &Number, terms: [&Number; 2]) {
        let size = |number: &Number| {
            [&number.exact().re, &number.exact().im].map(|part| Rounded::new(part).high.abs()).iter().sum::<f64>()
        };
        if terms.iter().any(|term| self.of(term) > 0.0) && terms.iter().all(|term| !term.is_zero()) {
            self.note(sum, terms.map(|term| self.of(term) * size(term)).iter().sum::<f64>() / size(sum));
        }
    }
}
