//! Sums of monomials with constant factors, which is all that evaluating a table of terms comes to.

use crate::math::complex::{Slot, Slots};
use crate::math::lanes::Lanes;
use num_complex::Complex64;
use std::collections::BTreeMap;

/// Sums over the same monomials run so many together. That hides the latency of a multiply-add, and loads each monomial once.
const TOGETHER: usize = 4;

/// One summand.
#[derive(Clone, Copy, Debug)]
pub struct Product {
    pub monomial: usize,
    pub factor: Complex64,
    /// The term that it comes from.
    pub term: usize,
}

#[derive(Clone, Debug)]
struct Step<const N: usize> {
    factors: [Complex64; N],
    terms: [u32; N],
    monomial: u32,
}

#[derive(Clone, Debug)]
struct Group<const N: usize> {
    sums: [usize; N],
    steps: Vec<Step<N>>,
}

#[derive(Clone, Debug, Default)]
pub struct Sums {
    together: Vec<Group<TOGETHER>>,
    alone: Vec<Group<1>>,
}

impl Sums {
    pub fn new(sums: &[Vec<Product>]) -> Self {
        let (mut by_monomials, mut all) = (BTreeMap::<Vec<usize>, Vec<usize>>::new(), Self::default());
        for (number, sum) in sums.iter().enumerate().filter(|(_, sum)| !sum.is_empty()) {
            by_monomials.entry(sum.iter().map(|product| product.monomial).collect()).or_default().push(number);
        }
        for alike in by_monomials.values() {
            let (groups, rest) = alike.as_chunks();
            all.together.extend(groups.iter().map(|&numbers| Group::new(numbers, sums)));
            all.alone.extend(rest.iter().map(|&number| Group::new([number], sums)));
        }
        all
    }

    /// Adds each sum to its total. With `scales`, each term has a further factor in each lane.
    #[inline(never)]
    pub fn add<L: Lanes>(&self, lanes: L, monomials: &[Slot<L>], scales: Option<&[L::Array]>, totals: &mut [Slot<L>]) {
        lanes.enter(
            #[inline(always)]
            move || {
                for group in &self.together {
                    group.add(lanes, monomials, scales, totals);
                }
                for group in &self.alone {
                    group.add(lanes, monomials, scales, totals);
                }
            },
        );
    }
}

impl<const N: usize> Group<N> {
    fn new(numbers: [usize; N], sums: &[Vec<Product>]) -> Self {
        let step = |(place, first): (usize, &Product)| {
            let products = numbers.map(|number| sums[number][place]);
            let (factors, terms) = (products.map(|each| each.factor), products.map(|each| each.term as u32));
            Step { factors, terms, monomial: first.monomial as u32 }
        };
        Self { sums: numbers, steps: sums[numbers[0]].iter().enumerate().map(step).collect() }
    }

    #[inline(always)]
    fn add<L: Lanes>(&self, lanes: L, monomials: &[Slot<L>], scales: Option<&[L::Array]>, totals: &mut [Slot<L>]) {
        let mut sums = [lanes.zero(); N];
        for step in &self.steps {
            let monomial = lanes.read(&monomials[step.monomial as usize]);
            for (own, sum) in sums.iter_mut().enumerate() {
                let scaled = match scales {
                    Some(scales) => monomial.scale(lanes.load(&scales[step.terms[own] as usize])),
                    None => monomial,
                };
                *sum = scaled.mul_add(lanes.broadcast(step.factors[own]), *sum);
            }
        }
        for (sum, &number) in sums.into_iter().zip(&self.sums) {
            let total = &mut totals[number];
            lanes.write(total, lanes.read(total) + sum);
        }
    }
}
