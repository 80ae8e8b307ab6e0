//! Multiplies the equations out, in exact arithmetic, for one problem's parameters. So a coefficient that
//! vanishes for those parameters is known to, and one that is tiny is known not to.

use crate::math::arithmetic::{Arithmetic, Constant, Exact, exact};
use crate::model::description::Model;
use crate::model::frame::Frame;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

pub use crate::homotopies::terms::table::Exponents;

/// No coefficient is zero.
pub type Polynomial = BTreeMap<Exponents, Exact>;

/// The work, in operations on small coefficients, beyond which a system is left in its factored form.
/// It is a few seconds.
const MOST_WORK: usize = 2_000_000;

/// The equations in the rows' order, with no surplus equation added to another, and with the unknowns measured from the
/// frame's origin. `None` if they are too large.
pub fn expand(model: &Model<'_>, parameters: &[Complex64], frame: Frame<'_>) -> Option<Vec<Polynomial>> {
    let expander = Expander { unknowns: model.unknowns(), values: RefCell::new(Vec::new()), work: Cell::new(0) };
    let mut slots = vec![expander.done(Polynomial::new()); model.layout.value_end];
    for (unknown, slot) in slots[..model.unknowns()].iter_mut().enumerate() {
        let exponents = (0..model.unknowns()).map(|other| u32::from(other == unknown)).collect();
        *slot = expander.done(Polynomial::from([(exponents, Exact::one())]));
        if frame.axis(unknown).is_shifted() {
            *slot = expander.add(*slot, expander.number(exact(frame.axis(unknown).origin)?));
        }
    }
    for (slot, value) in slots[model.input_slots()].iter_mut().zip(parameters) {
        *slot = expander.number(exact(*value)?);
    }
    [model.tables.prepare, model.tables.value]
        .iter()
        .for_each(|table| table.run(&expander, model.constants, &mut slots));
    let rows = slots[model.residual_slots()].iter().map(|&row| Polynomial::clone(&expander.force(row))).collect();
    expander.spend(0).then_some(rows)
}

/// Sums wait until they are needed, since adding terms one by one would copy a polynomial for each.
#[derive(Clone)]
enum Lazy {
    Done(Rc<Polynomial>),
    Sum(usize, usize),
}

/// Its values are positions in `values`. Once the work is used up, they are all zero.
struct Expander {
    unknowns: usize,
    values: RefCell<Vec<Lazy>>,
    work: Cell<usize>,
}

impl Expander {
    fn spend(&self, work: usize) -> bool {
        self.work.set(self.work.get().saturating_add(work));
        self.work.get() <= MOST_WORK
    }

    fn push(&self, value: Lazy) -> usize {
        let mut values = self.values.borrow_mut();
        values.push(value);
        values.len() - 1
    }

    fn done(&self, polynomial: Polynomial) -> usize {
        self.push(Lazy::Done(Rc::new(polynomial)))
    }

    fn number(&self, value: Exact) -> usize {
        self.done(Some((vec![0; self.unknowns], value)).into_iter().filter(|(_, value)| !value.is_zero()).collect())
    }

    fn force(&self, value: usize) -> Rc<Polynomial> {
        let (mut sum, mut pending) = (Polynomial::new(), vec![value]);
        while let Some(next) = pending.pop().filter(|_| self.spend(1)) {
            match &self.values.borrow()[next] {
                Lazy::Done(polynomial) if next == value => return Rc::clone(polynomial),
                Lazy::Done(polynomial) => {
                    polynomial.iter().for_each(|(at, term)| self.accumulate(&mut sum, at.clone(), term.clone()))
                }
                Lazy::Sum(a, b) => pending.extend([a, b]),
            }
        }
        let sum = Rc::new(sum);
        self.values.borrow_mut()[value] = Lazy::Done(Rc::clone(&sum));
        sum
    }

    fn accumulate(&self, sum: &mut Polynomial, exponents: Exponents, term: Exact) {
        // Reducing a fraction is quadratic in its length.
        let words = |part: &BigRational| (part.numer().bits() + part.denom().bits()) as usize / 64;
        self.spend((1 + words(&term.re) + words(&term.im)).pow(2) + self.unknowns / 16);
        match sum.entry(exponents) {
            Entry::Vacant(entry) => drop(entry.insert(term)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += term;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }
}

fn product(a: &Exact, b: &Exact) -> Exact {
    match (a, b) {
        (one, other) | (other, one) if one.is_one() => other.clone(),
        _ if a.im.is_zero() && b.im.is_zero() => (&a.re * &b.re).into(),
        _ => a * b,
    }
}

impl Arithmetic for &Expander {
    type Value = usize;
    type Slot = usize;

    fn load(self, slot: &usize) -> usize {
        *slot
    }
    fn store(self, slot: &mut usize, value: usize) {
        *slot = value;
    }
    fn constant(self, k: &Constant<'_>) -> usize {
        self.number(k.exact())
    }
    fn neg(self, a: usize) -> usize {
        let a = self.force(a);
        self.done(a.iter().take_while(|_| self.spend(1)).map(|(exponents, term)| (exponents.clone(), -term)).collect())
    }
    fn add(self, a: usize, b: usize) -> usize {
        self.push(Lazy::Sum(a, b))
    }
    fn mul(self, a: usize, b: usize) -> usize {
        let (a, b, mut sum) = (self.force(a), self.force(b), Polynomial::new());
        let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
        for ((a_at, a), (b_at, b)) in pairs.take_while(|_| self.spend(0)) {
            self.accumulate(&mut sum, a_at.iter().zip(b_at).map(|(a, b)| a + b).collect(), product(a, b));
        }
        self.done(sum)
    }
}
