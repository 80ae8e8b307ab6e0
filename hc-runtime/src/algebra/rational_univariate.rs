//! The isolated roots as those of polynomials in one unknown, which is the value `θ` of the generic linear form `ℓ`.
//!
//! For a generic linear function `λ` and any `g`, the series of `λ(g ℓ^k) / θ^(k+1)` is a fraction `N_g / μ`, over the minimal
//! polynomial. At a root of any multiplicity, `g` has the value `N_g / N_1` (Bostan, Salvy and Schost, *Fast algorithms for
//! zero-dimensional polynomial systems using duality*, 2003).

use super::echelon::{Echelon, Insertion, Vector, add_multiple, dot};
use super::field::{Done, Field};
use super::polynomials::Polynomial;
use super::quotient::{Quotient, generic};
use super::univariate::{divide, gcd, monic, product, square_free_factors, trimmed};
use crate::math::random::Random;

/// The roots of one multiplicity.
pub struct Factor<F: Field> {
    pub multiplicity: usize,
    /// It is monic, and has each once.
    pub polynomial: Vector<F>,
    /// `N_1` and each function's `N_g`, modulo that.
    pub denominator: Vector<F>,
    pub numerators: Vec<Vector<F>>,
    /// For each function, the roots at which it is zero.
    pub zeros: Vec<usize>,
}

pub fn factors<F: Field>(
    quotient: &Quotient<'_, F>,
    functions: &[Polynomial<F>],
    random: &mut Random,
) -> Done<Vec<Factor<F>>> {
    let (field, mut space) = (quotient.field(), Echelon::new());
    if quotient.dimension() == 0 {
        return Ok(Vec::new());
    }
    let generator = quotient.generator(random)?;
    let minimal = krylov(quotient, &mut space, generator.clone())?;
    let mut characteristic = minimal.clone();
    while space.vectors.len() < quotient.dimension() {
        characteristic = product(field, &characteristic, &krylov(quotient, &mut space, quotient.draw(random)?)?)?;
    }

    // The generator's own value tells the isolated roots from the embedded ones.
    let own = quotient.staircase.has_curves.then(|| quotient.polynomial(&generator));
    let mut vectors = quotient.products(&generator, &functions.iter().cloned().chain(own).collect::<Vec<_>>())?;
    vectors.extend((!functions.is_empty()).then_some(generator));
    let mut numerators = numerators(quotient, &minimal, &vectors, random)?;
    let denominator = numerators.pop_if(|_| !functions.is_empty()).unwrap_or_default();
    let embedded = numerators.pop_if(|_| quotient.staircase.has_curves);

    let mut factors = Vec::new();
    for (mut polynomial, multiplicity) in square_free_factors(field, &characteristic)?.into_iter().zip(1..) {
        if let Some(embedded) = &embedded {
            [polynomial, _] = divide(field, &polynomial, &gcd(field, &polynomial, embedded)?)?;
        }
        if polynomial.len() > 1 {
            let reduced = |numerator: &Vector<F>| divide(field, numerator, &polynomial).map(|[_, rest]| rest);
            let (denominator, numerators) = (reduced(&denominator)?, numerators.iter().map(reduced));
            let numerators = numerators.collect::<Done<Vec<_>>>()?;
            let zeros = numerators.iter().map(|numerator| Ok(gcd(field, &polynomial, numerator)?.len() - 1));
            factors.push(Factor {
                multiplicity,
                zeros: zeros.collect::<Done<_>>()?,
                polynomial,
                denominator,
                numerators,
            });
        }
    }
    field.spend(0, 0).map(|()| factors)
}

/// Adds a vector's products with the powers of `ℓ` to a space. It gives the least polynomial in `ℓ` that takes the vector into the
/// space as it was.
fn krylov<F: Field>(quotient: &Quotient<'_, F>, space: &mut Echelon<F>, mut vector: Vector<F>) -> Done<Vector<F>> {
    let (field, before) = (quotient.field(), space.vectors.len());
    // The polynomial that gives each new vector of the space, and the one that gives the vector in hand.
    let (mut known, mut own) = (Vec::<Vector<F>>::new(), vec![field.integer(1)]);
    loop {
        let Insertion { shares, scale } = space.insert(field, vector)?;
        shares[before..]
            .iter()
            .zip(&known)
            .try_for_each(|(share, known)| add_multiple(field, &mut own, share, known))?;
        let (Some(scale), Some(new)) = (scale, space.vectors.last()) else { return monic(field, &own) };
        vector = quotient.times_form(new)?;
        known.push(product(field, &[scale], &own)?);
        own = [&[field.integer(0)], &known[known.len() - 1][..]].concat();
    }
}

/// `N_g` for each of some vectors `g`.
fn numerators<F: Field>(
    quotient: &Quotient<'_, F>,
    minimal: &[F::Element],
    vectors: &[Vector<F>],
    random: &mut Random,
) -> Done<Vec<Vector<F>>> {
    let (field, Some(first)) = (quotient.field(), vectors.first()) else { return Ok(Vec::new()) };
    let mut function: Vector<F> = first.iter().map(|_| generic(field, random)).collect();
    let mut numerators = vec![vec![field.integer(0); minimal.len() - 1]; vectors.len()];
    for power in 1..minimal.len() {
        for (numerator, vector) in numerators.iter_mut().zip(vectors) {
            add_multiple(field, numerator, &dot(field, &function, vector)?, &minimal[power..])?;
        }
        function = quotient.after_form(&function)?;
    }
    Ok(numerators.into_iter().map(|numerator| trimmed(field, numerator)).collect())
}
