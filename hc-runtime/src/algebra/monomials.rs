//! A table of monomials, each of which is then a small number.

use crate::math::random::Random;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(u32);

impl Monomial {
    pub const ONE: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
struct Summary {
    /// A random linear function of the exponents, which tells monomials apart as surely as a residue does numbers.
    key: u64,
    /// Bits for the exponents that pass some thresholds. A divisor has no others.
    mask: u64,
    degree: u32,
}

/// Keys are random already.
#[derive(Default)]
struct Unhashed(u64);

impl Hasher for Unhashed {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.first_chunk().copied().map_or(0, u64::from_ne_bytes);
    }
    fn finish(&self) -> u64 {
        self.0
    }
}

pub struct Monomials {
    /// The key of each unknown.
    keys: Vec<u64>,
    exponents: Vec<u32>,
    summaries: Vec<Summary>,
    by_key: HashMap<u64, Monomial, BuildHasherDefault<Unhashed>>,
}

impl Monomials {
    pub fn new(unknowns: usize) -> Self {
        let mut random = Random::new(0);
        let keys = (0..unknowns).map(|_| random.bits()).collect();
        let mut table = Self { keys, exponents: Vec::new(), summaries: Vec::new(), by_key: HashMap::default() };
        for own in 0..=unknowns {
            table.with_exponents(|_, unknown| (own == unknown + 1).into());
        }
        table
    }

    pub fn unknowns(&self) -> usize {
        self.keys.len()
    }

    pub fn unknown(unknown: usize) -> Monomial {
        Monomial(unknown as u32 + 1)
    }

    pub fn len(&self) -> usize {
        self.summaries.len()
    }

    pub fn exponents(&self, monomial: Monomial) -> &[u32] {
        &self.exponents[monomial.index() * self.unknowns()..][..self.unknowns()]
    }

    pub fn degree(&self, monomial: Monomial) -> u32 {
        self.summaries[monomial.index()].degree
    }

    fn with_exponents(&mut self, exponent: impl Fn(&Self, usize) -> u32) -> Monomial {
        let share = |(unknown, key): (usize, &u64)| key.wrapping_mul(exponent(self, unknown).into());
        let key = self.keys.iter().enumerate().map(share).fold(0, u64::wrapping_add);
        if let Some(&known) = self.by_key.get(&key) {
            return known;
        }
        let (mut summary, thresholds) = (Summary { key, mask: 0, degree: 0 }, (64 / self.unknowns()).clamp(1, 8));
        for unknown in 0..self.unknowns() {
            let own = exponent(self, unknown);
            summary.mask |= ((1_u64 << own.min(thresholds as u32)) - 1).rotate_left((unknown * thresholds) as u32);
            summary.degree += own;
            self.exponents.push(own);
        }
        let new = Monomial(self.len() as u32);
        self.summaries.push(summary);
        self.by_key.insert(key, new);
        new
    }

    fn combine(&mut self, a: Monomial, b: Monomial, operation: impl Fn(u32, u32) -> u32) -> Monomial {
        self.with_exponents(|table, unknown| operation(table.exponents(a)[unknown], table.exponents(b)[unknown]))
    }

    pub fn product(&mut self, a: Monomial, b: Monomial) -> Monomial {
        let key = self.summaries[a.index()].key.wrapping_add(self.summaries[b.index()].key);
        self.by_key.get(&key).copied().unwrap_or_else(|| self.combine(a, b, |a, b| a + b))
    }

    pub fn quotient(&mut self, multiple: Monomial, divisor: Monomial) -> Monomial {
        self.combine(multiple, divisor, |a, b| a - b)
    }

    pub fn lcm(&mut self, a: Monomial, b: Monomial) -> Monomial {
        self.combine(a, b, u32::max)
    }

    #[inline]
    pub fn divides(&self, divisor: Monomial, multiple: Monomial) -> bool {
        self.summaries[divisor.index()].mask & !self.summaries[multiple.index()].mask == 0
            && self.exponents(divisor).iter().zip(self.exponents(multiple)).all(|(a, b)| a <= b)
    }

    /// The graded reverse lexicographic order, with the largest first.
    pub fn falling(&self, a: Monomial, b: Monomial) -> Ordering {
        let from_last = |monomial: Monomial| self.exponents(monomial).iter().rev();
        self.degree(b).cmp(&self.degree(a)).then_with(|| from_last(a).cmp(from_last(b)))
    }
}
