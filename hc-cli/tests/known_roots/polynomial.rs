//! Exact polynomials in `x` and `y`.

use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Add, Mul, Sub};

#[derive(Clone)]
pub struct Polynomial(BTreeMap<[u32; 2], BigRational>);

pub fn constant(value: &BigRational) -> Polynomial {
    Polynomial([([0, 0], value.clone())].into())
}

pub fn linear([of_x, of_y]: &[BigRational; 2]) -> Polynomial {
    Polynomial([([1, 0], of_x.clone()), ([0, 1], of_y.clone())].into())
}

pub fn product(factors: impl IntoIterator<Item = Polynomial>) -> Polynomial {
    factors.into_iter().fold(constant(&BigRational::one()), |product, factor| &product * &factor)
}

impl Polynomial {
    pub fn minus(&self, value: &BigRational) -> Self {
        self - &constant(value)
    }

    pub fn times(&self, value: &BigRational) -> Self {
        self * &constant(value)
    }

    fn add_term(&mut self, powers: [u32; 2], coefficient: BigRational) {
        *self.0.entry(powers).or_insert_with(BigRational::zero) += coefficient;
    }

    fn terms(&self) -> impl Iterator<Item = (&[u32; 2], &BigRational)> {
        self.0.iter().filter(|(_, coefficient)| !coefficient.is_zero())
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let mut sum = self.clone();
        other.terms().for_each(|(&powers, coefficient)| sum.add_term(powers, coefficient.clone()));
        sum
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self + &other.times(&-BigRational::one())
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = Polynomial(BTreeMap::new());
        for ([i, j], a) in self.terms() {
            other.terms().for_each(|([k, l], b)| product.add_term([i + k, j + l], a * b));
        }
        product
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms: Vec<String> =
            self.terms().map(|([i, j], coefficient)| format!("({coefficient})*x^{i}*y^{j}")).collect();
        f.write_str(&terms.join(" + "))
    }
}
