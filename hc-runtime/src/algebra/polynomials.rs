//! Polynomials in several unknowns, as a ring in which equations can be multiplied out.

use super::field::Field;
use super::monomials::{Monomial, Monomials};
use crate::math::ring::Ring;
use crate::math::sorting::sort_by_key;
use std::cell::RefCell;

/// Its terms, of which none is zero.
pub type Polynomial<F> = Vec<(Monomial, <F as Ring>::Element)>;

/// The work on a term besides its arithmetic.
const TERM_WORK: usize = 15;

/// Terms are in the order of the table of monomials. Once the field's work is spent, all products are zero.
pub struct Polynomials<'a, F> {
    pub field: &'a F,
    pub monomials: RefCell<Monomials>,
}

impl<'a, F: Field> Polynomials<'a, F> {
    pub fn new(field: &'a F, unknowns: usize) -> Self {
        Self { field, monomials: RefCell::new(Monomials::new(unknowns)) }
    }

    pub fn constant(&self, value: F::Element) -> Polynomial<F> {
        self.collect(vec![(Monomial::ONE, value)])
    }

    pub fn unknown(&self, unknown: usize) -> Polynomial<F> {
        vec![(Monomials::unknown(unknown), self.field.integer(1))]
    }

    /// Adds like terms.
    pub fn collect(&self, mut terms: Polynomial<F>) -> Polynomial<F> {
        sort_by_key(&mut terms, |(monomial, _)| *monomial);
        terms.dedup_by(|(monomial, term), (earlier, sum)| {
            if monomial == earlier {
                *sum = self.field.add(sum, term);
            }
            monomial == earlier
        });
        terms.retain(|(_, coefficient)| !self.field.is_zero(coefficient));
        terms
    }
}

impl<F: Field> Ring for Polynomials<'_, F> {
    type Element = Polynomial<F>;

    fn integer(&self, value: i64) -> Polynomial<F> {
        self.constant(self.field.integer(value))
    }

    fn add(&self, a: &Polynomial<F>, b: &Polynomial<F>) -> Polynomial<F> {
        let is_allowed = self.field.spend(a.len().min(b.len()), TERM_WORK * (a.len() + b.len())).is_ok();
        if is_allowed { self.collect([&a[..], b].concat()) } else { Vec::new() }
    }

    fn neg(&self, a: &Polynomial<F>) -> Polynomial<F> {
        a.iter().map(|(monomial, coefficient)| (*monomial, self.field.neg(coefficient))).collect()
    }

    fn mul(&self, a: &Polynomial<F>, b: &Polynomial<F>) -> Polynomial<F> {
        let (count, mut monomials) = (a.len() * b.len(), self.monomials.borrow_mut());
        if self.field.spend(count, (2 * TERM_WORK + monomials.unknowns()) * count).is_err() {
            return Vec::new();
        }
        let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
        self.collect(pairs.map(|(a, b)| (monomials.product(a.0, b.0), self.field.mul(&a.1, &b.1))).collect())
    }
}
