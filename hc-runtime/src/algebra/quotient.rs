//! The polynomials modulo the equations, and among them those that vanish on every curve.
//!
//! With finitely many roots, the monomials that no leading one divides are a basis, with one for each root by its multiplicity.
//! Multiplying by a generic linear form `ℓ` is then a matrix whose eigenvalues are the values of `ℓ` at the roots.
//!
//! On a curve `ℓ` is not constant. So the polynomials whose products with all its powers have a bounded degree vanish on all
//! curves. They are a space of finite dimension, on which the matrix has an eigenvalue for each isolated or embedded root.

use super::echelon::{Echelon, Vector, add_multiple, dot};
use super::field::{Done, Field};
use super::groebner::Basis;
use super::monomials::{Monomial, Monomials};
use super::polynomials::{Polynomial, Polynomials};
use super::reduction::Multiple;
use crate::math::random::Random;
use crate::math::ring::Ring;
use std::collections::{HashMap, HashSet};

/// The monomials that no leading one divides.
pub struct Staircase {
    /// Where they have no end, only those up to the highest degree that a polynomial of that space can have.
    pub standard: Vec<Monomial>,
    pub has_curves: bool,
}

impl Staircase {
    pub fn new<F: Field>(field: &F, monomials: &mut Monomials, basis: &Basis<F>) -> Done<Self> {
        let (unknowns, leading) = (monomials.unknowns(), basis.leading());
        // Whether a high power of the unknown takes the monomial out of the staircase.
        let ends = |monomials: &Monomials, monomial: Monomial, unknown: usize| {
            let pairs = |first| monomials.exponents(first).iter().zip(monomials.exponents(monomial)).enumerate();
            leading.clone().any(|first| pairs(first).all(|(at, (first, own))| at == unknown || first <= own))
        };
        let is_finite = |monomials: &Monomials, monomial| (0..unknowns).all(|at| ends(monomials, monomial, at));
        if is_finite(monomials, Monomial::ONE) {
            return Ok(Self { standard: climb(field, monomials, basis, &|_, _| true)?, has_curves: false });
        }
        // A polynomial of that space has no higher degree than some monomial whose multiples all leave the staircase, since local
        // cohomology only grows on the way to the leading monomials (Sbarra, 2001).
        let highest = |unknown: usize| leading.clone().map(|first| monomials.exponents(first)[unknown]).max();
        let bounds: Vec<u32> = (0..unknowns).map(|unknown| highest(unknown).unwrap_or(0)).collect();
        let in_box =
            |monomials: &Monomials, monomial| monomials.exponents(monomial).iter().zip(&bounds).all(|(a, b)| a < b);
        let candidates = climb(field, monomials, basis, &in_box)?;
        field.spend(0, 4 * candidates.len() * leading.len())?;
        let finite = candidates.into_iter().filter(|&monomial| is_finite(monomials, monomial));
        let top = finite.map(|monomial| monomials.degree(monomial)).max();
        let standard = climb(field, monomials, basis, &|monomials, monomial| Some(monomials.degree(monomial)) <= top)?;
        Ok(Self { standard, has_curves: true })
    }
}

/// The standard monomials that are wanted, from 1 upwards. Their divisors must be wanted too.
fn climb<F: Field>(
    field: &F,
    monomials: &mut Monomials,
    basis: &Basis<F>,
    is_wanted: &dyn Fn(&Monomials, Monomial) -> bool,
) -> Done<Vec<Monomial>> {
    let (mut found, mut seen, mut next) = (Vec::new(), HashSet::new(), vec![Monomial::ONE]);
    while !next.is_empty() {
        for monomial in std::mem::take(&mut next) {
            field.spend(0, 100 + basis.leading().len())?;
            if is_wanted(monomials, monomial) && !basis.leading().any(|first| monomials.divides(first, monomial)) {
                found.push(monomial);
                let above = (0..monomials.unknowns()).map(|at| monomials.product(monomial, Monomials::unknown(at)));
                next.extend(above.filter(|&above| seen.insert(above)));
            }
        }
    }
    Ok(found)
}

/// A number of 52 bits, so that two values of a generic form are equal by chance about once in as many tries.
pub fn generic<F: Field>(field: &F, random: &mut Random) -> F::Element {
    field.integer((random.bits() >> 12 | 1 << 51) as i64)
}

/// A polynomial is a vector, with an entry for each standard monomial.
pub struct Quotient<'a, F: Field> {
    ring: &'a Polynomials<'a, F>,
    basis: &'a Basis<F>,
    pub staircase: Staircase,
    /// `ℓ` times each standard monomial, without any terms above the staircase.
    columns: Vec<Vector<F>>,
    /// The space is of the vectors whose products with these are zero.
    conditions: Echelon<F>,
}

impl<'a, F: Field> Quotient<'a, F> {
    pub fn new(
        ring: &'a Polynomials<'a, F>,
        basis: &'a Basis<F>,
        staircase: Staircase,
        random: &mut Random,
    ) -> Done<Self> {
        let (field, unknowns, size) = (ring.field, ring.monomials.borrow().unknowns(), staircase.standard.len());
        field.spend(0, size.saturating_mul(size).saturating_mul(size_of::<F::Element>()))?;
        let mut own = Self { ring, basis, staircase, columns: Vec::new(), conditions: Echelon::new() };
        let mut factor = || if unknowns == 1 { field.integer(1) } else { generic(field, random) };
        let form: Polynomial<F> = (0..unknowns).map(|unknown| (Monomials::unknown(unknown), factor())).collect();
        let multiples: Vec<_> = own.staircase.standard.iter().map(|&monomial| (monomial, &form[..])).collect();
        let mut pending;
        [own.columns, pending] = own.reduce(&multiples)?;
        // No product with a power of `ℓ` may have a term above the staircase.
        while let Some(condition) = pending.pop() {
            if own.conditions.insert(field, condition)?.scale.is_some() {
                pending.extend(own.conditions.vectors.last().map(|new| own.after_form(new)).transpose()?);
            }
        }
        Ok(own)
    }

    /// Each normal form as a vector, and for each monomial above the staircase its coefficient in each of them.
    fn reduce(&self, multiples: &[Multiple<'_, F::Element>]) -> Done<[Vec<Vector<F>>; 2]> {
        let (field, standard) = (self.ring.field, &self.staircase.standard);
        let forms = self.basis.normal_forms(field, &mut self.ring.monomials.borrow_mut(), multiples)?;
        let mut places: HashMap<Monomial, usize> = standard.iter().copied().zip(0..).collect();
        let (mut vectors, mut above) = (vec![vec![field.integer(0); standard.len()]; forms.len()], Vec::new());
        for (index, form) in forms.into_iter().enumerate() {
            for (monomial, coefficient) in form {
                let place = *places.entry(monomial).or_insert_with(|| {
                    above.push(vec![field.integer(0); multiples.len()]);
                    standard.len() + above.len() - 1
                });
                match place.checked_sub(standard.len()) {
                    None => vectors[index][place] = coefficient,
                    Some(place) => above[place][index] = coefficient,
                }
            }
        }
        Ok([vectors, above])
    }

    pub fn field(&self) -> &'a F {
        self.ring.field
    }

    /// That of the space.
    pub fn dimension(&self) -> usize {
        self.columns.len() - self.conditions.vectors.len()
    }

    /// A generic vector of the space.
    pub fn draw(&self, random: &mut Random) -> Done<Vector<F>> {
        let mut vector: Vector<F> = self.columns.iter().map(|_| generic(self.field(), random)).collect();
        self.conditions.make_orthogonal(self.field(), &mut vector).map(|()| vector)
    }

    /// One that vanishes at no isolated root, and on all curves.
    pub fn generator(&self, random: &mut Random) -> Done<Vector<F>> {
        let one = (0..self.columns.len()).map(|place| self.field().integer((place == 0).into()));
        if self.staircase.has_curves { self.draw(random) } else { Ok(one.collect()) }
    }

    pub fn times_form(&self, vector: &[F::Element]) -> Done<Vector<F>> {
        let mut product = vec![self.field().integer(0); vector.len()];
        for (entry, column) in vector.iter().zip(&self.columns) {
            add_multiple(self.field(), &mut product, entry, column)?;
        }
        Ok(product)
    }

    /// The linear function that first multiplies by `ℓ`, and then applies this one.
    pub fn after_form(&self, function: &[F::Element]) -> Done<Vector<F>> {
        self.columns.iter().map(|column| dot(self.field(), function, column)).collect()
    }

    pub fn polynomial(&self, vector: &[F::Element]) -> Polynomial<F> {
        self.ring.collect(self.staircase.standard.iter().copied().zip(vector.iter().cloned()).collect())
    }

    /// A vector of the space, times each of some polynomials.
    pub fn products(&self, vector: &[F::Element], factors: &[Polynomial<F>]) -> Done<Vec<Vector<F>>> {
        let own = self.polynomial(vector);
        let products: Vec<_> = factors.iter().map(|factor| self.ring.mul(&own, factor)).collect();
        let multiples: Vec<_> = products.iter().map(|terms| (Monomial::ONE, &terms[..])).collect();
        self.field().spend(0, 0).and_then(|()| self.reduce(&multiples)).map(|[vectors, _]| vectors)
    }
}
