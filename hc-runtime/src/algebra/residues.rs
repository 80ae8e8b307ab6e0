//! The integers modulo a random prime of 62 bits, which is so large that no number is zero by chance.

use super::field::{Done, Field, Work};
use crate::math::random::Random;
use crate::math::ring::{Division, Ring};
use num_bigint::{BigInt, Sign};
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::cell::Cell;

/// A residue times `2^64`, which is Montgomery's form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Residue(u64);

/// A prime that is 1 modulo 4, so that -1 is a square.
#[derive(Clone, Copy, Debug)]
pub struct Prime {
    value: u64,
    /// Modulo `2^64`.
    inverse: u64,
    /// `2^64`
    word: Residue,
    pub imaginary_unit: Residue,
}

impl Prime {
    /// All problems of a batch draw the same, which takes as long as a small one's count. So each thread keeps its last.
    pub fn draw(random: &mut Random) -> Self {
        thread_local! {
            static LAST: std::cell::Cell<Option<(u64, Prime, u64)>> = const { std::cell::Cell::new(None) };
        }
        let before = random.state();
        let known = LAST.get().filter(|&(from, ..)| from == before);
        let last = known.unwrap_or_else(|| (before, Self::search(random), random.state()));
        LAST.set(Some(last));
        *random = Random::new(last.2);
        last.1
    }

    fn search(random: &mut Random) -> Self {
        /// Miller and Rabin's test to these bases is right for all numbers of 64 bits.
        const BASES: [i64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
        loop {
            let value = (random.bits() >> 2 | 1 << 61) & !3 | 1;
            if BASES.iter().any(|&base| value.is_multiple_of(base as u64)) {
                continue;
            }
            let inverse = (0..5).fold(value, |near, _| near.wrapping_mul(2_u64.wrapping_sub(value.wrapping_mul(near))));
            let word = Residue(((u128::MAX % u128::from(value) + 1) % u128::from(value)) as u64);
            let own = Self { value, inverse, word, imaginary_unit: Residue(0) };
            if BASES.iter().all(|&base| own.passes(own.integer(base)))
                && let Some(imaginary_unit) = own.square_root(own.integer(-1))
            {
                return Self { imaginary_unit, ..own };
            }
        }
    }

    fn passes(&self, base: Residue) -> bool {
        let twos = (self.value - 1).trailing_zeros();
        let first = self.power(base, (self.value - 1) >> twos);
        let mut squares = std::iter::successors(Some(first), |last| Some(self.mul(last, last))).take(twos as usize);
        first == self.integer(1) || squares.any(|square| square == self.integer(-1))
    }

    fn power(&self, base: Residue, exponent: u64) -> Residue {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(self.integer(1), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, &base) } else { square }
        })
    }

    /// Cipolla's method: a power of `a + √d`, where `d = a² - square` is no square.
    pub fn square_root(&self, square: Residue) -> Option<Residue> {
        let is_square = |number: Residue| self.power(number, self.value / 2) != self.integer(-1);
        let mut choices = (1..).map(|a| self.integer(a)).map(|a| (a, self.sub(&self.mul(&a, &a), &square)));
        if self.is_zero(&square) || !is_square(square) {
            return self.is_zero(&square).then_some(square);
        }
        let (a, d) = choices.find(|&(_, d)| !is_square(d))?;
        let times = |[p, q]: [Residue; 2], [r, s]: [Residue; 2]| {
            let sum = |first: Residue, second: Residue| self.add(&first, &second);
            [sum(self.mul(&p, &r), self.mul(&self.mul(&q, &s), &d)), sum(self.mul(&p, &s), self.mul(&q, &r))]
        };
        let [root, _] = (0..u64::BITS).rev().fold([1, 0].map(|part| self.integer(part)), |power, bit| {
            let square = times(power, power);
            if self.value.div_ceil(2) >> bit & 1 == 1 { times(square, [a, self.integer(1)]) } else { square }
        });
        Some(root)
    }

    fn word(&self, word: u64) -> Residue {
        self.mul(&Residue(word % self.value), &self.word)
    }

    pub fn random(&self, random: &mut Random) -> Residue {
        self.word(random.bits())
    }

    pub fn big(&self, integer: &BigInt) -> Residue {
        let digits = integer.iter_u64_digits().rev();
        let size = digits.fold(Residue(0), |high, digit| self.add(&self.mul(&high, &self.word), &self.word(digit)));
        if integer.sign() == Sign::Minus { self.neg(&size) } else { size }
    }

    pub fn fraction(&self, value: &BigRational) -> Residue {
        let numerator = self.big(value.numer());
        if value.denom().is_one() { numerator } else { self.mul(&numerator, &self.inverse(&self.big(value.denom()))) }
    }

    pub fn rational(&self, value: &Complex<BigRational>) -> Residue {
        let real = self.fraction(&value.re);
        if value.im.is_zero() {
            real
        } else {
            self.add(&real, &self.mul(&self.fraction(&value.im), &self.imaginary_unit))
        }
    }
}

impl Ring for Prime {
    type Element = Residue;

    #[inline]
    fn integer(&self, value: i64) -> Residue {
        match value {
            0 => Residue(0),
            1.. => self.word(value.unsigned_abs()),
            _ => self.neg(&self.word(value.unsigned_abs())),
        }
    }
    #[inline]
    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        let sum = a.0.wrapping_add(b.0);
        Residue(sum.min(sum.wrapping_sub(self.value)))
    }
    #[inline]
    fn neg(&self, a: &Residue) -> Residue {
        Residue(if a.0 == 0 { 0 } else { self.value - a.0 })
    }
    #[inline]
    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        let product = u128::from(a.0) * u128::from(b.0);
        let multiple = u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.value);
        let difference = ((product >> 64) as u64).wrapping_sub((multiple >> 64) as u64);
        Residue(difference.min(difference.wrapping_add(self.value)))
    }
}

impl Division for Prime {
    type Size = f64;

    /// That of zero is zero.
    fn inverse(&self, a: &Residue) -> Residue {
        self.power(*a, self.value - 2)
    }
    #[inline]
    fn is_zero(&self, a: &Residue) -> bool {
        a.0 == 0
    }
    fn size(&self, a: &Residue) -> f64 {
        f64::from(a.0 != 0)
    }
}

/// A prime's field, with its operations counted.
pub struct Residues<'a> {
    pub prime: Prime,
    work: &'a Work<'a>,
    pub operations: Cell<u64>,
}

impl<'a> Residues<'a> {
    pub fn new(prime: Prime, work: &'a Work<'a>) -> Self {
        Self { prime, work, operations: Cell::new(0) }
    }
}

impl Ring for Residues<'_> {
    type Element = Residue;

    #[inline]
    fn integer(&self, value: i64) -> Residue {
        self.prime.integer(value)
    }
    #[inline]
    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        self.prime.add(a, b)
    }
    #[inline]
    fn neg(&self, a: &Residue) -> Residue {
        self.prime.neg(a)
    }
    #[inline]
    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        self.prime.mul(a, b)
    }
}

impl Division for Residues<'_> {
    type Size = f64;

    fn inverse(&self, a: &Residue) -> Residue {
        self.prime.inverse(a)
    }
    #[inline]
    fn is_zero(&self, a: &Residue) -> bool {
        self.prime.is_zero(a)
    }
    fn size(&self, a: &Residue) -> f64 {
        self.prime.size(a)
    }
}

impl Field for Residues<'_> {
    fn spend(&self, operations: usize, other: usize) -> Done {
        self.operations.set(self.operations.get() + operations as u64);
        self.work.spend((2 * operations + other) as u64)
    }
}

#[test]
fn residues_are_those_of_exact_arithmetic() {
    let mut random = Random::new(0);
    for _ in 0..20 {
        let prime = Prime::draw(&mut random);
        let [a, b] = [3, 5].map(|power| BigRational::new(BigInt::from(random.bits() as i64).pow(power), 21.into()));
        let [of_a, of_b] = [&a, &b].map(|value| prime.fraction(value));
        assert_eq!(prime.sub(&prime.mul(&of_a, &of_b), &prime.inverse(&of_a)), prime.fraction(&(&a * &b - a.recip())));
        assert_eq!(prime.big(&prime.value.into()), Residue(0));
        assert!([of_a, prime.neg(&of_a)].map(Some).contains(&prime.square_root(prime.mul(&of_a, &of_a))));
        assert_eq!(prime.mul(&prime.imaginary_unit, &prime.imaginary_unit), prime.integer(-1));
    }
}
