//! A system given by its terms, as a polyhedral start system is. It is made at run time, so it is a table.

use super::sums::{Product, Sums};
use crate::model::description::Model;
use num_complex::Complex64;
use std::collections::HashMap;
use std::ops::Range;

/// The power of each unknown.
pub type Exponents = Vec<u32>;

#[derive(Clone, Debug)]
pub struct Term {
    pub exponents: Exponents,
    pub coefficient: Complex64,
}

impl Term {
    /// Each unknown that it has, with its power.
    pub fn factors(&self) -> impl Iterator<Item = (usize, usize)> {
        self.exponents.iter().map(|&power| power as usize).enumerate().filter(|&(_, power)| power > 0)
    }
}

/// A monomial is an earlier one times an unknown. Number 0 is the constant 1, and the unknowns themselves follow it.
#[derive(Clone, Copy, Debug)]
pub struct Monomial {
    pub parent: usize,
    pub unknown: usize,
}

#[derive(Clone, Debug)]
pub struct TermTable {
    pub monomials: Vec<Monomial>,
    /// The monomials from here on are needed only for the Jacobian.
    pub value_monomials: usize,
    /// The terms of each row.
    pub rows: Vec<Range<usize>>,
    pub term_monomials: Vec<usize>,
    pub coefficients: Vec<Complex64>,
    /// One for each row, and one for each slot of the LU.
    pub values: Sums,
    pub derivatives: Sums,
}

impl TermTable {
    /// Every derivative of `polynomials` must lie in the pattern of the model's LU.
    pub fn new(model: &Model<'_>, polynomials: &[Vec<Term>]) -> Self {
        let mut tree = Tree::new(model.unknowns());
        let terms =
            || polynomials.iter().enumerate().flat_map(|(row, terms)| terms.iter().map(move |term| (row, term)));
        let term_monomials: Vec<_> = terms().map(|(_, term)| tree.number(&term.exponents)).collect();
        let value_monomials = tree.monomials.len();
        let slots: HashMap<_, usize> = model.lu.rows.iter().zip(model.lu.columns.iter()).zip(0..).collect();
        let (mut values, mut entries) = (vec![Vec::new(); polynomials.len()], vec![Vec::new(); slots.len()]);
        for (term, (row, Term { exponents, coefficient })) in terms().enumerate() {
            values[row].push(Product { monomial: term_monomials[term], factor: *coefficient, term });
            for (column, &power) in exponents.iter().enumerate().filter(|(_, power)| **power > 0) {
                let mut lower = exponents.clone();
                lower[column] -= 1;
                let (monomial, factor) = (tree.number(&lower), coefficient * f64::from(power));
                entries[slots[&(row, column)]].push(Product { monomial, factor, term });
            }
        }
        let span = |end: &mut usize, terms: &Vec<Term>| Some(std::mem::replace(end, *end + terms.len())..*end);
        Self {
            monomials: tree.monomials,
            value_monomials,
            rows: polynomials.iter().scan(0, span).collect(),
            term_monomials,
            coefficients: terms().map(|(_, term)| term.coefficient).collect(),
            values: Sums::new(&values),
            derivatives: Sums::new(&entries),
        }
    }
}

struct Tree {
    monomials: Vec<Monomial>,
    numbers: HashMap<Exponents, usize>,
}

impl Tree {
    fn new(unknowns: usize) -> Self {
        let exponents = |number: usize| (1..=unknowns).map(|own| u32::from(own == number)).collect();
        Self {
            monomials: (0..=unknowns).map(|number| Monomial { parent: 0, unknown: number.saturating_sub(1) }).collect(),
            numbers: (0..=unknowns).map(|number| (exponents(number), number)).collect(),
        }
    }

    /// Adds a monomial, and those below it that are missing.
    fn number(&mut self, exponents: &Exponents) -> usize {
        let (mut lower, mut missing) = (exponents.clone(), Vec::new());
        while let (None, Some(unknown)) = (self.numbers.get(&lower), lower.iter().rposition(|&power| power > 0)) {
            lower[unknown] -= 1;
            missing.push(unknown);
        }
        missing.into_iter().rev().fold(self.numbers[&lower], |parent, unknown| {
            lower[unknown] += 1;
            self.numbers.insert(lower.clone(), self.monomials.len());
            self.monomials.push(Monomial { parent, unknown });
            self.monomials.len() - 1
        })
    }
}
