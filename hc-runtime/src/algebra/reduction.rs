//! Divides many polynomials by a basis at once, as the rows of one sparse matrix (Faugère, *A new efficient algorithm for
//! computing Gröbner bases*, 1999).

use super::field::{Done, Field};
use super::monomials::{Monomial, Monomials};
use super::polynomials::Polynomial;
use crate::math::sorting::sort;
use std::borrow::Cow;

/// The work of finding a term's column.
const TERM_WORK: usize = 8;

type Terms<E> = [(Monomial, E)];

/// A polynomial times a monomial.
pub type Multiple<'a, E> = (Monomial, &'a Terms<E>);

/// The polynomial whose first term is to cancel a monomial, if any can. That term is its largest, and has the coefficient 1.
pub type Divisor<'r, 'a, E> = dyn Fn(&Monomials, Monomial) -> Option<&'a Terms<E>> + 'r;

#[derive(Clone)]
struct Row<'a, E: Clone> {
    columns: Vec<u32>,
    /// Only their coefficients count.
    terms: Cow<'a, Terms<E>>,
}

pub struct Matrix<'a, F: Field> {
    field: &'a F,
    /// The monomial of each column, with the largest first.
    columns: Vec<Monomial>,
    /// The row that clears each column.
    pivots: Vec<Option<Row<'a, F::Element>>>,
    rows: Vec<Row<'a, F::Element>>,
    /// All zeros between two uses.
    dense: Vec<F::Element>,
}

impl<'a, F: Field> Matrix<'a, F> {
    /// Adds a pivot for each monomial that has a divisor, also for those that the pivots bring in.
    pub fn new(
        field: &'a F,
        monomials: &mut Monomials,
        dividends: &[Multiple<'a, F::Element>],
        divisors: usize,
        divisor: &Divisor<'_, 'a, F::Element>,
    ) -> Done<Self> {
        const UNSEEN: u32 = u32::MAX;
        let (mut places, mut seen) = (Vec::new(), Vec::new());
        let mut row =
            |monomials: &mut Monomials, seen: &mut Vec<Monomial>, (factor, terms): Multiple<'a, F::Element>| {
                field.spend(0, TERM_WORK * terms.len())?;
                let column = |&(own, _): &(Monomial, F::Element)| {
                    let product = monomials.product(factor, own);
                    if places.len() < monomials.len() {
                        places.resize(monomials.len(), UNSEEN);
                    }
                    if places[product.index()] == UNSEEN {
                        places[product.index()] = seen.len() as u32;
                        seen.push(product);
                    }
                    places[product.index()]
                };
                Ok(Row { columns: terms.iter().map(column).collect(), terms: terms.into() })
            };
        let mut rows = dividends.iter().map(|&each| row(monomials, &mut seen, each)).collect::<Done<Vec<_>>>()?;
        let mut pivots = Vec::new();
        while let Some(&monomial) = seen.get(pivots.len()) {
            field.spend(0, divisors + 20 * monomials.unknowns())?;
            let multiple = divisor(monomials, monomial).map(|terms| (monomials.quotient(monomial, terms[0].0), terms));
            pivots.push(multiple.map(|multiple| row(monomials, &mut seen, multiple)).transpose()?);
        }

        let (mut order, mut ranks): (Vec<usize>, _) = ((0..seen.len()).collect(), vec![0; seen.len()]);
        sort(&mut order, |&a, &b| monomials.falling(seen[a], seen[b]));
        order.iter().zip(0..).for_each(|(&place, rank)| ranks[place] = rank);
        let entries = rows.iter_mut().chain(pivots.iter_mut().flatten()).flat_map(|row| &mut row.columns);
        entries.for_each(|column| *column = ranks[*column as usize]);
        Ok(Self {
            field,
            columns: order.iter().map(|&place| seen[place]).collect(),
            pivots: order.iter().map(|&place| pivots[place].take()).collect(),
            rows,
            dense: vec![field.integer(0); seen.len()],
        })
    }

    fn remainder(&mut self, row: &Row<'_, F::Element>) -> Done<Row<'a, F::Element>> {
        let (field, dense, mut operations) = (self.field, &mut self.dense[..], 0);
        row.columns.iter().zip(&*row.terms).for_each(|(&column, (_, entry))| dense[column as usize] = entry.clone());
        let first = row.columns.iter().min().map_or(dense.len(), |&first| first as usize);
        let (mut columns, mut terms) = (Vec::new(), Vec::new());
        for column in first..dense.len() {
            if field.is_zero(&dense[column]) {
                continue;
            }
            let entry = std::mem::replace(&mut dense[column], field.integer(0));
            let Some(pivot) = &self.pivots[column] else {
                columns.push(column as u32);
                terms.push((self.columns[column], entry));
                continue;
            };
            let factor = field.neg(&entry);
            for (&column, (_, entry)) in pivot.columns.iter().zip(&*pivot.terms).skip(1) {
                field.add_product(&mut dense[column as usize], &factor, entry);
            }
            operations += pivot.columns.len();
        }
        field.spend(operations, dense.len() - first).map(|()| Row { columns, terms: terms.into() })
    }

    /// What is left of each dividend.
    pub fn remainders(mut self) -> Done<Vec<Polynomial<F>>> {
        std::mem::take(&mut self.rows).iter().map(|row| Ok(self.remainder(row)?.terms.into_owned())).collect()
    }

    /// The same, but they also clear each other's largest terms, and those get the coefficient 1. Some are then empty.
    pub fn echelon(mut self) -> Done<Vec<Polynomial<F>>> {
        let (field, mut leading) = (self.field, Vec::new());
        for row in std::mem::take(&mut self.rows) {
            let mut row = self.remainder(&row)?;
            leading.push(row.columns.first().map(|&column| column as usize));
            if let ([(_, first), rest @ ..], Some(&column)) = (&mut row.terms.to_mut()[..], row.columns.first()) {
                let inverse = field.inverse(&std::mem::replace(first, field.integer(1)));
                rest.iter_mut().for_each(|(_, entry)| *entry = field.mul(entry, &inverse));
                field.spend(rest.len(), 300)?;
                self.pivots[column as usize] = Some(row);
            }
        }
        // A later row has nothing in an earlier one's first column.
        for &column in leading.iter().rev().flatten() {
            self.pivots[column] = self.pivots[column].take().map(|row| self.remainder(&row)).transpose()?;
        }
        let mut pivot = |column: usize| Some(self.pivots[column].take()?.terms.into_owned());
        Ok(leading.into_iter().map(|column| column.and_then(&mut pivot).unwrap_or_default()).collect())
    }
}
