//! The trace test (Sommese, Verschelde and Wampler, *Symmetric functions applied to decomposing solution sets of polynomial systems*,
//! 2002).
//!
//! As slices move parallel to themselves, the sum of some of their points moves on a line exactly if they are all the points of some
//! components. So their second derivatives must add up to zero. Those come from the Taylor kernels, with no path.

use super::section::Section;
use crate::linear::pivoted::Pivoted;
use crate::math::arithmetic::Constant;
use crate::math::random::direction;
use crate::math::ring::{Division, Extended, ExtendedNumber, Ring};
use crate::math::tolerance::{FEW_ULPS, MARGIN};
use crate::multiprecision::ball::{BigBall, Bits, Centres};
use crate::multiprecision::scaled::Magnitude;
use crate::options::Options;
use crate::parallel;
use crate::settle::equations::{Equations, Linearised};
use num_complex::Complex64;

/// How small a departure from a sum of zero must show.
#[derive(Clone, Copy)]
pub enum Resolution {
    /// What is above the rounding of the user's parameters, and of those numbers that give way to meet surplus equations.
    Data { parameters: usize },
    /// The numbers are exact, and so long that this many bits are needed.
    #[cfg_attr(not(feature = "curves"), allow(dead_code, reason = "a start system needs only the first"))]
    Exact(Bits),
}

pub struct Trace<'a> {
    pub section: &'a Section,
    pub resolution: Resolution,
    /// Unknowns that are linear in the slices' functions, over the last of those.
    pub traced: &'a [usize],
}

/// Sums lose nothing at this length, beyond that of their terms.
const SUMS: u64 = 192;

/// The arithmetic that derivatives are found in.
trait Precision: Division<Size: From<f64>, Element: Sync> + Sync {
    /// The relative error of a derivative that is well conditioned, with some room.
    fn error(&self) -> Magnitude;
    /// Newton updates that bring a root from f64 to that.
    fn updates(&self) -> u32;
    fn number(&self, value: Complex64) -> Self::Element;
    fn constant(&self, value: &Constant<'_>) -> Self::Element;
    fn ball(&self, value: &Self::Element) -> BigBall;
}

impl Precision for Extended {
    fn error(&self) -> Magnitude {
        1e-25.into()
    }
    fn updates(&self) -> u32 {
        2
    }
    fn number(&self, value: Complex64) -> ExtendedNumber {
        Self::exactly(value)
    }
    fn constant(&self, value: &Constant<'_>) -> ExtendedNumber {
        [value.re.high, value.im.high, value.re.low, value.im.low]
    }
    fn ball(&self, &[re, im, low_re, low_im]: &ExtendedNumber) -> BigBall {
        Bits(SUMS).add(&Complex64::new(re, im).into(), &Complex64::new(low_re, low_im).into())
    }
}

impl Precision for Centres {
    fn error(&self) -> Magnitude {
        Magnitude::two_to(-3 * self.0.0 as i64 / 4)
    }
    fn updates(&self) -> u32 {
        (self.0.0 / 16).ilog2()
    }
    fn number(&self, value: Complex64) -> BigBall {
        value.into()
    }
    fn constant(&self, value: &Constant<'_>) -> BigBall {
        self.0.rational(&value.exact()).centre()
    }
    fn ball(&self, value: &BigBall) -> BigBall {
        value.clone()
    }
}

impl Trace<'_> {
    pub fn bits(&self) -> Bits {
        Bits(SUMS + if let Resolution::Exact(bits) = self.resolution { bits.0 } else { 0 })
    }

    pub fn sum<'b>(&self, bends: impl IntoIterator<Item = &'b BigBall>) -> BigBall {
        bends.into_iter().fold(BigBall::ZERO, |sum, bend| self.bits().add(&sum, bend))
    }

    /// For each point, the second derivative of one generic linear function, with its error.
    pub fn bends(&self, slices: &[Complex64], points: &[Complex64], options: &Options) -> Vec<BigBall> {
        match self.resolution {
            Resolution::Data { .. } => self.bends_in(&Extended, slices, points, options),
            Resolution::Exact(bits) => self.bends_in(&Centres(bits), slices, points, options),
        }
    }

    /// How far each constant and each input may be off, relative to its size.
    fn leeway(&self, tolerance: Option<f64>) -> [Vec<f64>; 2] {
        let (model, gives_way) = (self.section.model(), self.section.model().has_surplus());
        let measured = tolerance.filter(|_| gives_way);
        let of_constant =
            |constant: &Constant<'_>| measured.unwrap_or(if gives_way { constant.rounding.into() } else { 0.0 });
        let parameters = if let Resolution::Data { parameters } = self.resolution { parameters } else { 0 };
        [model.constants.iter().map(of_constant).collect(), vec![measured.unwrap_or(FEW_ULPS); parameters]]
    }

    fn bends_in<P: Precision>(
        &self,
        ring: &P,
        slices: &[Complex64],
        points: &[Complex64],
        options: &Options,
    ) -> Vec<BigBall> {
        let (model, bits, leeway) = (self.section.model(), self.bits(), self.leeway(options.tolerance));
        let numbers: [Vec<_>; 2] = [
            model.constants.iter().map(|constant| ring.constant(constant)).collect(),
            self.section.inputs(slices).into_iter().map(|input| ring.number(input)).collect(),
        ];
        let mut moved = numbers.clone();
        let pairs = moved.iter_mut().zip(&leeway).flat_map(|(numbers, leeway)| numbers.iter_mut().zip(leeway));
        for (index, (number, &leeway)) in pairs.enumerate() {
            ring.add_product(number, &number.clone(), &ring.number(direction(index) * leeway));
        }
        let points: Vec<&[Complex64]> = points.chunks(model.unknowns()).collect();
        // With few points, threads would take longer to start.
        let chunk = points.len().div_ceil(parallel::allowed(options.threads)).max(16);
        parallel::flat_map(&points, chunk, |points| {
            let [mut own, mut other] =
                [&numbers, &moved].map(|[constants, inputs]| Equations::new(ring, model, constants.clone(), inputs));
            let bend = |point: &&[Complex64]| {
                // One more update gives the second try other rounding errors too.
                let [bend, again] =
                    [self.bend(&mut own, point, ring.updates()), self.bend(&mut other, point, ring.updates() + 1)];
                let drift = bits.sub(&again, &bend).modulus();
                bend.wider(drift * MARGIN.into())
            };
            points.iter().map(bend).collect()
        })
    }

    fn bend<P: Precision>(&self, equations: &mut Equations<'_, P>, point: &[Complex64], updates: u32) -> BigBall {
        let (ring, bits, frame) = (equations.ring, self.bits(), self.section.frame());
        let mut x: Vec<_> = point.iter().map(|&x| ring.number(x)).collect();
        let scales = point.iter().enumerate().map(|(unknown, &x)| P::Size::from(frame.axis(unknown).scale(x)));
        let (scales, mut swaps): (Vec<_>, _) = (scales.collect(), vec![[0; 2]; x.len()]);
        for _ in 0..updates {
            let Linearised { mut values, mut jacobian } = equations.linearise(&x);
            Pivoted::new(ring, &mut jacobian, &mut scales.repeat(2), &mut swaps).solve(&mut values);
            x.iter_mut().zip(&values).for_each(|(x, update)| *x = ring.sub(x, update));
        }
        let mut jacobian = equations.linearise(&x).jacobian;
        let factors = Pivoted::new(ring, &mut jacobian, &mut scales.repeat(2), &mut swaps);
        // Each slice moves, since one alone may leave out most unknowns.
        let Section { first, width, .. } = *self.section;
        let rate = |index: usize| {
            if index >= first && (index - first + 1).is_multiple_of(width) { direction(index) } else { Complex64::ZERO }
        };
        let rates: Vec<_> = (0..equations.model.parameters()).map(|index| ring.number(rate(index))).collect();
        let series = equations.series(&rates, &|side| factors.solve(side));
        let [slope, bend] = series.map(|coefficients| {
            let mut sum = ring.integer(0);
            for &unknown in self.traced {
                ring.add_product(
                    &mut sum,
                    &coefficients[unknown],
                    &ring.number(direction(unknown) / frame.axis(unknown).unit),
                );
            }
            ring.ball(&sum)
        });
        // On a line all of the second derivative is noise, of terms that are as large as the square of the first.
        let noise = (bits.mul(&slope, &slope).modulus() + bend.modulus()) * ring.error();
        bend.wider(noise)
    }
}

/// Whether some points are all those of some components, by their bends and the sum of those. The sum must be sharp enough to show
/// the lack of all but one in a hundred of them.
pub fn is_whole<'b>(sum: &BigBall, bends: impl ExactSizeIterator<Item = &'b BigBall>) -> bool {
    let (count, blur) = (bends.len(), sum.reach());
    !sum.excludes_zero()
        && blur.is_finite()
        && (count == 1 || bends.filter(|bend| bend.modulus() <= blur).count() <= count / 100)
}
