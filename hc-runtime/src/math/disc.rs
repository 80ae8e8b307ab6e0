//! Complex intervals as discs, with f64 or double-double centres.
//!
//! No interval crate fits: they are real, have no double-double, and either change the CPU's rounding mode or need a C
//! library. Here every operation rounds to nearest, and the radius takes in a bound on that error. An overflow makes the
//! radius infinite or NaN, and every test on a disc is written so that this fails it.

use crate::math::arithmetic::{Arithmetic, Constant};
use crate::math::complex::Cx;
use crate::math::double_double::{DoubleDouble, Wide};
use crate::math::lanes::OneLane;
use core::marker::PhantomData;

/// An upper bound on a sum of products of upper bounds, from its value in rounded arithmetic. The factor covers
/// 4,000 roundings, and the addend all underflows.
pub fn up(rounded: f64) -> f64 {
    const SLACK: f64 = 1.0 + 1.0 / (1_u64 << 40) as f64;
    rounded * SLACK + f64::MIN_POSITIVE
}

/// A kind of complex number, with a known bound on its rounding errors.
pub trait Centre: Copy {
    /// A sum is off by at most `ERROR (|a| + |b|)`, and a product by at most `ERROR |a| |b|`, where `|.|` is `size`.
    /// So is a number from `nearest`, by `ERROR` times its size. Underflow adds less than the smallest normal number.
    const ERROR: f64;

    fn nearest(value: Wide<f64>) -> Self;
    fn widened(self) -> Wide<f64>;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn negated(self) -> Self;

    /// `|re| + |im|`, to within three roundings. It is at least the modulus.
    fn size(self) -> f64 {
        self.widened().high.size()
    }
}

impl Centre for Cx<f64> {
    /// Four unit roundoffs. A product's parts each take two, and their second order.
    const ERROR: f64 = 2.0 * f64::EPSILON;

    fn nearest(value: Wide<f64>) -> Self {
        value.high
    }
    fn widened(self) -> Wide<f64> {
        Wide::exactly(self)
    }
    fn plus(self, other: Self) -> Self {
        self + other
    }
    fn times(self, other: Self) -> Self {
        self * other
    }
    fn negated(self) -> Self {
        -self
    }
}

impl Centre for Wide<f64> {
    /// 128 squared unit roundoffs. A real product takes at most 8 of them, and a sum of two such 10 more.
    const ERROR: f64 = 32.0 * f64::EPSILON * f64::EPSILON;

    fn nearest(value: Wide<f64>) -> Self {
        value
    }
    fn widened(self) -> Wide<f64> {
        self
    }
    fn plus(self, other: Self) -> Self {
        DoubleDouble(OneLane).add(self, other)
    }
    fn times(self, other: Self) -> Self {
        DoubleDouble(OneLane).mul(self, other)
    }
    fn negated(self) -> Self {
        DoubleDouble(OneLane).neg(self)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Disc<C> {
    pub centre: C,
    pub radius: f64,
}

pub type WideDisc = Disc<Wide<f64>>;

impl<C: Centre> Disc<C> {
    pub fn point(centre: C) -> Self {
        Self { centre, radius: 0.0 }
    }

    pub fn plus(self, other: Self) -> Self {
        let rounding = (self.centre.size() + other.centre.size()) * C::ERROR;
        Self { centre: self.centre.plus(other.centre), radius: up(self.radius + other.radius + rounding) }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(Self { centre: other.centre.negated(), ..other })
    }

    pub fn times(self, other: Self) -> Self {
        let (a, b) = (self.centre.size(), other.centre.size());
        let spread = a * other.radius + self.radius * (b + other.radius);
        Self { centre: self.centre.times(other.centre), radius: up(spread + a * b * C::ERROR) }
    }

    /// An upper bound on the modulus of its points.
    pub fn reach(self) -> f64 {
        up(self.centre.size() + self.radius)
    }

    pub fn excludes_zero(self) -> bool {
        let Cx { re, im } = self.centre.widened().high;
        re.abs() > up(self.radius) || im.abs() > up(self.radius)
    }
}

impl<C: Centre> Disc<C> {
    pub fn conjugate(self) -> Self {
        let (Wide { high, low }, flip) = (self.centre.widened(), |z: Cx<f64>| Cx { re: z.re, im: -z.im });
        Self { centre: C::nearest(Wide { high: flip(high), low: flip(low) }), ..self }
    }
}

impl WideDisc {
    /// Its difference from another. Unlike [`minus`](Self::minus), that adds no error where the centres agree.
    pub fn offset(self, other: Self) -> Disc<Cx<f64>> {
        // Each of the two differences has one rounding, and their sum a third. `ERROR` covers four.
        let [high, low] = [self.centre.high - other.centre.high, self.centre.low - other.centre.low];
        Disc { centre: high, radius: self.radius }.plus(Disc { centre: low, radius: other.radius })
    }
}

/// The arithmetic of discs, for kernels.
#[derive(Clone, Copy)]
pub struct Discs<C>(pub PhantomData<C>);

impl<C: Centre> Arithmetic for Discs<C> {
    type Value = Disc<C>;
    type Slot = Disc<C>;

    fn load(self, slot: &Disc<C>) -> Disc<C> {
        *slot
    }
    fn store(self, slot: &mut Disc<C>, value: Disc<C>) {
        *slot = value;
    }
    fn constant(self, k: &Constant<'_>) -> Disc<C> {
        let centre = C::nearest(DoubleDouble(OneLane).constant(k));
        Disc { centre, radius: up(centre.size() * C::ERROR) }
    }
    fn neg(self, a: Disc<C>) -> Disc<C> {
        Disc { centre: a.centre.negated(), ..a }
    }
    fn add(self, a: Disc<C>, b: Disc<C>) -> Disc<C> {
        a.plus(b)
    }
    fn mul(self, a: Disc<C>, b: Disc<C>) -> Disc<C> {
        a.times(b)
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::math::random::Random;
    use num_rational::BigRational;
    use twofloat::TwoFloat;

    type Exact = num_complex::Complex<BigRational>;

    fn exact(value: f64) -> BigRational {
        BigRational::from_float(value).unwrap()
    }

    fn exact_centre<C: Centre>(disc: Disc<C>) -> Exact {
        let Wide { high, low } = disc.centre.widened();
        Exact::new(exact(high.re) + exact(low.re), exact(high.im) + exact(low.im))
    }

    /// A disc near `2^exponent`, and a point on its rim.
    fn draw<C: Centre>(random: &mut Random, exponent: i32) -> (Disc<C>, Exact) {
        let mut part = || {
            let high = libm::scalbn(random.uniform() - 0.5, exponent - (random.bits() % 3 * 20) as i32);
            TwoFloat::new_add(high, high * random.uniform() * 1e-16)
        };
        let (re, im) = (part(), part());
        let centre = C::nearest(Wide { high: Cx { re: re.hi(), im: im.hi() }, low: Cx { re: re.lo(), im: im.lo() } });
        let disc =
            Disc { centre, radius: centre.size() * [0.0, 0.0, 1e-31, 1e-16, 1e-3, 2.0][random.bits() as usize % 6] };
        let slope = BigRational::new((random.bits() as i8).into(), 32.into());
        let direction = Exact::new(exact(1.0), slope.clone()) / Exact::new(exact(1.0), -slope);
        (disc, exact_centre(disc) + direction * exact(disc.radius))
    }

    fn operations_enclose<C: Centre>() {
        let (mut random, mut finite) = (Random::new(6), 0);
        for round in 0..1500 {
            // Ordinary sizes, sums that cancel, and products or sums that underflow or overflow.
            let [first, second] =
                [[0, 0], [30, -25], [-520, -530], [-1040, 3], [-1060, -1065], [512, 513], [1023, 1024]][round % 7];
            let (a, in_a) = draw::<C>(&mut random, first);
            let (mut b, mut in_b) = draw::<C>(&mut random, second);
            if round % 5 == 0 {
                b = Disc::point(a.centre.plus(b.centre.times(C::nearest(Wide::exactly(Cx { re: 1e-16, im: 0.0 })))));
                in_b = exact_centre(b);
            }
            for (disc, value) in [(a.plus(b), &in_a + &in_b), (a.minus(b), &in_a - &in_b), (a.times(b), &in_a * &in_b)]
            {
                if !disc.radius.is_finite() {
                    assert!(!disc.excludes_zero() && !disc.reach().is_finite());
                    continue;
                }
                finite += 1;
                assert!((&value - exact_centre(disc)).norm_sqr() <= exact(disc.radius).pow(2), "round {round}");
                assert!(!disc.reach().is_finite() || value.norm_sqr() <= exact(disc.reach()).pow(2));
                assert!(!disc.excludes_zero() || exact_centre(disc).norm_sqr() > exact(disc.radius).pow(2));
            }
        }
        assert!(finite > 3500);
    }

    #[test]
    fn f64_operations_enclose_the_exact_results() {
        operations_enclose::<Cx<f64>>();
    }

    #[test]
    fn double_double_operations_enclose_the_exact_results() {
        operations_enclose::<Wide<f64>>();
    }
}
