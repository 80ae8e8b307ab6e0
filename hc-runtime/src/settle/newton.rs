//! Newton's method with any number of digits, and Krawczyk's test of where it ends.

use super::equations::{Equations, Linearised};
use super::problem::{ExactProblem, MOST_BITS};
use crate::algebra::field::{Done, Halt, Work};
use crate::linear::pivoted::Pivoted;
use crate::math::ring::Ring;
use crate::model::frame::Frame;
use crate::multiprecision::ball::{BigBall, Bits, Centres};
use crate::multiprecision::scaled::Magnitude;

/// Double-double has failed where these are needed, so they start above it.
pub const FIRST_BITS: Bits = Bits(128);
/// From one right bit, Newton's method has 2^16 after so many updates.
const MOST_UPDATES: usize = 18;
/// A box is this much larger than it must be, which leaves room for the conjugate root.
const INFLATION: f64 = 8.0;
const MOST_INFLATIONS: usize = 4;

/// A factored Jacobian.
pub struct Factors {
    centres: Centres,
    entries: Vec<BigBall>,
    swaps: Vec<[u32; 2]>,
}

impl Factors {
    pub fn new(bits: Bits, mut entries: Vec<BigBall>, weights: &[Magnitude]) -> Self {
        let (centres, mut swaps) = (Centres(bits), vec![[0; 2]; weights.len()]);
        Pivoted::new(&centres, &mut entries, &mut weights.repeat(2), &mut swaps);
        Self { centres, entries, swaps }
    }

    pub fn solve(&self, side: impl IntoIterator<Item = BigBall>) -> Vec<BigBall> {
        let mut solution: Vec<BigBall> = side.into_iter().collect();
        Pivoted::from_factors(&self.centres, &self.entries, &self.swaps).solve(&mut solution);
        solution
    }
}

/// Each coordinate's size, above a floor. A coordinate that is zero by chance makes the weighted Jacobian as ill-conditioned as the
/// floor is low, so that takes only a part of the bits.
pub fn weights(x: &[BigBall], frame: Frame<'_>, bits: Bits) -> Vec<Magnitude> {
    let floor = |unknown: usize| Magnitude::new(frame.axis(unknown).unit, -(bits.0 as i64) / 4);
    x.iter().enumerate().map(|(unknown, x)| x.modulus().max(floor(unknown))).collect()
}

/// The largest entry, relative to its weight.
pub fn norm(vector: &[BigBall], weights: &[Magnitude]) -> Magnitude {
    vector.iter().zip(weights).map(|(entry, &weight)| entry.reach() / weight).fold(Magnitude::ZERO, Magnitude::max)
}

/// One update of Newton's method, which has been applied.
pub struct Update {
    pub change: Vec<BigBall>,
    /// The values were all noise, so it says nothing.
    pub is_noise: bool,
    pub factors: Factors,
}

pub fn update(
    bits: Bits,
    x: &mut [BigBall],
    Linearised { values, jacobian }: Linearised<BigBall>,
    weights: &[Magnitude],
) -> Update {
    let (is_noise, factors) = (!values.iter().any(|value| value.has_bits(4)), Factors::new(bits, jacobian, weights));
    let change = factors.solve(values.iter().map(BigBall::centre));
    x.iter_mut().zip(&change).for_each(|(x, change)| *x = Centres(bits).sub(x, change));
    Update { change, is_noise, factors }
}

/// A box that holds exactly one root of the squared-up system, which is regular. `None` if Newton's method does not converge fast from
/// the point. Each coordinate has `wanted` bits, or is zero to the problem's resolution and is then given as that.
pub fn enclose(
    problem: &ExactProblem<'_>,
    point: &[BigBall],
    wanted: u64,
    work: &Work<'_>,
) -> Done<Option<Vec<BigBall>>> {
    let (mut x, mut bits) = (point.iter().map(BigBall::centre).collect::<Vec<_>>(), FIRST_BITS);
    while bits.0 <= MOST_BITS {
        let mut equations = Equations::of(problem, &bits);
        if !converge(&mut equations, problem.frame, &mut x, work)? {
            return Ok(None);
        }
        let Some(Radii { inner, .. }) = krawczyk(&mut equations, problem.frame, &x, Magnitude::ZERO, work)? else {
            // Noise may hide the root, or there is none that is regular.
            if bits.0 > 2 * problem.resolution() {
                return Ok(None);
            }
            bits = Bits(2 * bits.0);
            continue;
        };
        let mut discs = discs(&x, &inner);
        let missing = decide_zeros(problem, &mut discs, wanted);
        if missing == 0 {
            return Ok(Some(discs));
        }
        bits = Bits(bits.0 + missing + 32);
    }
    Err(Halt::TooFewDigits)
}

/// Sets the coordinates that are zero to that, and gives the bits that the least precise of the others lacks.
pub fn decide_zeros(problem: &ExactProblem<'_>, discs: &mut [BigBall], wanted: u64) -> u64 {
    let log_unit = |unknown: usize| libm::log2(problem.frame.axis(unknown).unit);
    // A root whose coordinates are far apart in size can have one that is smaller still by as much.
    let known = discs.iter().enumerate().filter(|(_, disc)| disc.excludes_zero());
    let range = known.map(|(unknown, disc)| (disc.modulus().log2() - log_unit(unknown)).abs()).fold(0.0, f64::max);
    let mut missing = 0.0_f64;
    for (unknown, disc) in discs.iter_mut().enumerate() {
        let allowed = match disc.excludes_zero() {
            true => disc.modulus().log2() - wanted as f64,
            false => log_unit(unknown).min(0.0) - problem.resolution() as f64 - 2.0 * range,
        };
        missing = missing.max(disc.radius.log2() - allowed);
        if !disc.excludes_zero() {
            *disc = BigBall::ZERO;
        }
    }
    missing.ceil() as u64
}

/// Whether the updates fell fast, until they were noise or beyond the last bit.
pub fn converge(
    equations: &mut Equations<'_, Bits>,
    frame: Frame<'_>,
    x: &mut [BigBall],
    work: &Work<'_>,
) -> Done<bool> {
    /// Towards a double root they halve. This many may be that slow on the way to a regular one.
    const SLOW_UPDATES: usize = 3;
    let (bits, mut last, mut slow) = (*equations.ring, Magnitude::INFINITE, 0);
    // A coordinate that is zero must not look as if it did not converge.
    let scales: Vec<_> = x.iter().enumerate().map(|(at, x)| x.modulus().max(frame.axis(at).floor().into())).collect();
    for _ in 0..MOST_UPDATES {
        work.spend(equations.cost())?;
        let (before, weights) = (x.to_vec(), weights(x, frame, bits));
        let Update { change, is_noise, .. } = update(bits, x, equations.linearise(&before), &weights);
        let (size, last_bit) = (norm(&change, &scales), Magnitude::two_to(8 - bits.0 as i64));
        if is_noise {
            x.clone_from_slice(&before);
            return Ok(true);
        }
        slow += usize::from(size > last * 0.25.into());
        // An ill-conditioned root stalls before that, at what the other coordinates' last bits do to it.
        if norm(&change, &weights) <= last_bit || (size * size <= last_bit && slow > 0) {
            return Ok(true);
        } else if slow > SLOW_UPDATES || !size.is_finite() {
            return Ok(false);
        }
        last = size;
    }
    Ok(true)
}

/// The root is within the inner radii, and no other is within the outer ones.
pub struct Radii {
    pub inner: Vec<Magnitude>,
    pub outer: Vec<Magnitude>,
}

/// For any matrix `Y`, the map `z - Y F(z)` takes the discs about `x` with radii `r` into those with the radii
/// `k = |Y F(x)| + |I - Y J(X)| r`. If `k < r` they hold exactly one root, which is regular. No outer radius is below `least`.
pub fn krawczyk(
    equations: &mut Equations<'_, Bits>,
    frame: Frame<'_>,
    x: &[BigBall],
    least: Magnitude,
    work: &Work<'_>,
) -> Done<Option<Radii>> {
    let (bits, size, weights) = (*equations.ring, x.len(), weights(x, frame, *equations.ring));
    let Linearised { values, jacobian } = equations.linearise(x);
    let factors = Factors::new(bits, jacobian, &weights);
    let unit = |column: usize| (0..size).map(move |row| bits.integer((row == column).into()));
    let inverse: Vec<Vec<BigBall>> = (0..size).map(|column| factors.solve(unit(column))).collect();
    let times_inverse = |mut sum: Vec<BigBall>, vector: &mut dyn Iterator<Item = &BigBall>| {
        for (column, entry) in inverse.iter().zip(vector).filter(|(_, entry)| !entry.is_zero()) {
            sum.iter_mut().zip(column).for_each(|(sum, factor)| bits.add_product(sum, factor, entry));
        }
        sum.iter().map(BigBall::reach).collect::<Vec<_>>()
    };
    let update = times_inverse(vec![BigBall::ZERO; size], &mut values.iter());
    let last_bit = |weight: &Magnitude| least.max(*weight * Magnitude::two_to(-(bits.0 as i64)));
    let mut image: Vec<Magnitude> =
        update.iter().zip(&weights).map(|(&update, weight)| update + last_bit(weight)).collect();
    let mut radii = vec![Magnitude::ZERO; size];
    for _ in 0..MOST_INFLATIONS {
        work.spend(equations.cost() + (size * size * size) as u64 * bits.cost())?;
        radii.iter_mut().zip(&image).for_each(|(radius, &image)| *radius = radius.max(image * INFLATION.into()));
        let jacobian = equations.linearise(&discs(x, &radii)).jacobian;
        image.clone_from(&update);
        for (column, &radius) in radii.iter().enumerate() {
            let minus_unit = unit(column).map(|entry| bits.neg(&entry)).collect();
            let spreads = times_inverse(minus_unit, &mut jacobian.iter().skip(column).step_by(size));
            image.iter_mut().zip(spreads).for_each(|(image, spread)| *image = (*image + spread * radius).up());
        }
        if image.iter().zip(&radii).all(|(&image, &radius)| image * (INFLATION / 2.0).into() < radius) {
            return Ok(Some(Radii { inner: image, outer: radii }));
        }
    }
    Ok(None)
}

pub fn discs(centres: &[BigBall], radii: &[Magnitude]) -> Vec<BigBall> {
    centres.iter().zip(radii).map(|(centre, &radius)| centre.clone().wider(radius)).collect()
}
