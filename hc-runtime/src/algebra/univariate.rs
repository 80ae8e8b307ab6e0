//! Polynomials in one unknown. Each is its coefficients from the constant one up, of which the last is not zero.

use super::echelon::{Vector, add_multiple};
use super::field::{Done, Field};
use crate::math::ring::Ring;

pub fn trimmed<F: Field>(field: &F, mut coefficients: Vector<F>) -> Vector<F> {
    while coefficients.pop_if(|last| field.is_zero(last)).is_some() {}
    coefficients
}

pub fn evaluate<R: Ring>(ring: &R, polynomial: &[R::Element], x: &R::Element) -> R::Element {
    polynomial.iter().rev().fold(ring.integer(0), |higher, coefficient| ring.add(&ring.mul(&higher, x), coefficient))
}

pub fn derivative<R: Ring>(ring: &R, polynomial: &[R::Element]) -> Vec<R::Element> {
    polynomial.iter().zip(0..).skip(1).map(|(coefficient, power)| ring.mul(coefficient, &ring.integer(power))).collect()
}

pub fn product<F: Field>(field: &F, a: &[F::Element], b: &[F::Element]) -> Done<Vector<F>> {
    let mut product = vec![field.integer(0); (a.len() + b.len()).saturating_sub(1)];
    a.iter().enumerate().try_for_each(|(power, factor)| add_multiple(field, &mut product[power..], factor, b))?;
    Ok(product)
}

/// With 1 as its last coefficient.
pub fn monic<F: Field>(field: &F, polynomial: &[F::Element]) -> Done<Vector<F>> {
    let Some((last, rest)) = polynomial.split_last() else { return Ok(Vec::new()) };
    let mut monic = vec![field.integer(0); rest.len()];
    add_multiple(field, &mut monic, &field.inverse(last), rest)?;
    monic.push(field.integer(1));
    Ok(monic)
}

/// The quotient and the remainder, by a monic divisor.
pub fn divide<F: Field>(field: &F, dividend: &[F::Element], divisor: &[F::Element]) -> Done<[Vector<F>; 2]> {
    let (degree, mut rest, mut quotient) = (divisor.len() - 1, dividend.to_vec(), Vec::new());
    while let Some(power) = rest.len().checked_sub(divisor.len())
        && let Some(top) = rest.pop()
    {
        add_multiple(field, &mut rest[power..], &field.neg(&top), &divisor[..degree])?;
        quotient.push(top);
    }
    quotient.reverse();
    Ok([quotient, trimmed(field, rest)])
}

/// It is monic. The first must not be zero.
pub fn gcd<F: Field>(field: &F, a: &[F::Element], b: &[F::Element]) -> Done<Vector<F>> {
    if field.knows_coprime([a, b]) {
        return Ok(vec![field.integer(1)]);
    }
    let (mut a, mut b) = (monic(field, a)?, monic(field, b)?);
    while !b.is_empty() {
        let [_, remainder] = divide(field, &a, &b)?;
        (a, b) = (b, monic(field, &remainder)?);
    }
    Ok(a)
}

/// For each multiplicity from 1 on, the polynomial that has the roots of that multiplicity once each (Yun, 1976).
pub fn square_free_factors<F: Field>(field: &F, monic: &[F::Element]) -> Done<Vec<Vector<F>>> {
    let (mut rest, mut slope, mut factors) = (monic.to_vec(), derivative(field, monic), Vec::new());
    while rest.len() > 1 {
        let common = gcd(field, &rest, &slope)?;
        ([rest, _], [slope, _]) = (divide(field, &rest, &common)?, divide(field, &slope, &common)?);
        slope.resize(rest.len(), field.integer(0));
        add_multiple(field, &mut slope, &field.integer(-1), &derivative(field, &rest))?;
        slope = trimmed(field, slope);
        factors.push(common);
    }
    // The first has all the multiple roots, once less than they occur.
    Ok(factors.into_iter().skip(1).collect())
}
