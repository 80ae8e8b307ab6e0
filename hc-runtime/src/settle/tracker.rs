//! Follows one path with as many digits as it needs. It is hundreds of times slower than the tracker, and takes only the paths that
//! the tracker has left in doubt.
//!
//! It steps in the logarithm of `u = t / (1 - t)`. Near both ends each coordinate is a constant plus a power of `u`, and that is one
//! predictor, so steps grow long wherever nothing happens. The other is the [`Extrapolation`], and a step takes the one that did better
//! last.

use super::elimination::are_apart;
use super::equations::{Equations, Linearised};
use super::homotopy::Homotopy;
use super::newton::{FIRST_BITS, Update, decide_zeros, enclose, norm, update, weights};
use super::predictor::Extrapolation;
use super::problem::{ExactProblem, MOST_BITS};
use crate::algebra::field::{Done, Halt, Work};
use crate::math::random::direction;
use crate::math::ring::Ring;
use crate::multiprecision::ball::{BigBall, Bits, Centres};
use crate::multiprecision::scaled::{Estimate, Magnitude};
use hc_format::formula::Function;
use num_complex::Complex64;

/// The velocity is a difference quotient over a relative change of `u` by `2^-SLOPE_BITS`.
const SLOPE_BITS: i64 = 40;
/// A step is taken if Newton's second update is at most this part of its first, and the next aims at a fifth of that.
const CONTRACTION: f64 = 0.05;
/// Noise is estimated from one sample, and may be so much larger.
const NOISE_MARGIN: f64 = 256.0;
/// The predictor has the digits of f64, and a longer step could use them up.
const LONGEST_STEP: f64 = 16.0;
const SHORTEST_STEP: f64 = 1e-12;
/// The end is looked for whenever `u` has fallen by this many bits.
const STAGE: f64 = 16.0;
/// A path is near a finite end if it moves less than this part of its scale while `u` falls by the factor `e`.
const NEARLY_AT_REST: f64 = 1e-3;
/// A path is past its last branch point if the power that it follows changes by less than this part in a stage.
const STEADY: f64 = 0.05;
/// The most loops around the end. It is the highest multiplicity that can be found.
const MOST_WINDING: usize = 64;

pub enum Limit {
    Regular(Vec<BigBall>),
    /// A root that is not regular. It may be isolated or not.
    Singular(Vec<BigBall>),
    Infinite,
}

#[derive(Clone)]
struct Place {
    u: BigBall,
    x: Vec<BigBall>,
    /// By the logarithm of `u`.
    velocity: Vec<Estimate>,
    /// The logarithmic derivative of each velocity.
    powers: Vec<Complex64>,
    extrapolation: Extrapolation,
    follows_trail: bool,
}

impl Place {
    fn new(u: BigBall, x: Vec<BigBall>) -> Self {
        Self {
            powers: vec![-Complex64::ONE; x.len()],
            u,
            x,
            velocity: Vec::new(),
            extrapolation: Extrapolation::default(),
            follows_trail: false,
        }
    }
}

struct Follower<'a> {
    problem: &'a ExactProblem<'a>,
    homotopy: &'a Homotopy,
    work: &'a Work<'a>,
    bits: Bits,
    /// The length of the next step.
    step: f64,
}

/// Each coordinate of a root has `wanted` bits. A path diverges if it still grows where `u` is below the problem's resolution.
pub fn follow(
    problem: &ExactProblem<'_>,
    homotopy: &Homotopy,
    start: &[Complex64],
    wanted: u64,
    work: &Work<'_>,
) -> Done<Limit> {
    let mut follower = Follower { problem, homotopy, work, bits: FIRST_BITS, step: 1.0 };
    let mut place = follower.start(start)?;
    let (resolution, accuracy) = (problem.resolution() as f64, problem.resolution().max(wanted) + 64);
    let (mut depth, mut next_circle, mut power) = (0.0, accuracy as f64 / 2.0, Complex64::ZERO);
    loop {
        depth += STAGE;
        follower.go_to(&mut place, &BigBall::exactly(1.0).times_two_to(-depth as i64))?;
        let scales = follower.scales(&place);
        let speed = largest(&place.velocity, &scales);
        let fastest = place.velocity.iter().zip(&scales).position(|(own, &scale)| own.modulus() / scale >= speed);
        let last_power = std::mem::replace(&mut power, place.powers[fastest.unwrap_or(0)]);
        if speed > NEARLY_AT_REST.into() {
            let grows = |(power, x): (&Complex64, &BigBall), velocity: &Estimate| {
                power.re < 0.0 && (*velocity / x.estimate() - (*power).into()).modulus() < (0.01 * power.norm()).into()
            };
            let diverges =
                place.powers.iter().zip(&place.x).zip(&place.velocity).any(|(own, velocity)| grows(own, velocity));
            match depth >= resolution {
                true if diverges => return Ok(Limit::Infinite),
                _ if depth >= MOST_WINDING as f64 * STAGE + resolution => return Err(Halt::TooFewDigits),
                _ => continue,
            }
        }
        // From a path that ends at a regular root, that is about as far away as the path is fast.
        let is_near = |root: &Vec<BigBall>| {
            let way: Vec<_> = root.iter().zip(&place.x).map(|(end, x)| follower.bits.sub(end, x).estimate()).collect();
            largest(&way, &scales) <= speed * 2.0.into() + Magnitude::two_to(-(wanted as i64))
        };
        if let Some(root) = enclose(problem, &place.x, wanted, work)?.filter(is_near) {
            return Ok(Limit::Regular(root));
        }
        // While steps are long, going down costs less than the corners that it saves, and a cluster comes apart on the way.
        let is_slow = follower.step < LONGEST_STEP / 4.0 && (power - last_power).norm() <= STEADY * power.norm();
        if is_slow || depth >= next_circle {
            next_circle = next_circle.max(2.0 * depth);
            if let Some(limit) = follower.circle(&place, depth, accuracy, wanted)? {
                return Ok(limit);
            } else if depth >= 2.0 * accuracy as f64 {
                return Err(Halt::TooFewDigits);
            }
        }
    }
}

fn largest(vector: &[Estimate], weights: &[Magnitude]) -> Magnitude {
    vector.iter().zip(weights).map(|(entry, &weight)| entry.modulus() / weight).fold(Magnitude::ZERO, Magnitude::max)
}

/// `(exp(z) - 1) / z`
fn growth(z: Complex64) -> Complex64 {
    if z.norm() < 1e-3 { 1.0 + z / 2.0 * (1.0 + z / 3.0 * (1.0 + z / 4.0)) } else { (z.exp() - 1.0) / z }
}

fn ln(z: Estimate) -> Complex64 {
    let (mantissa, exponent) = z.parts();
    mantissa.ln() + exponent as f64 * std::f64::consts::LN_2
}

/// A right-hand side of the size of the values' rounding.
fn noise_of(values: &[BigBall]) -> Vec<BigBall> {
    let phase =
        |(row, value): (usize, &BigBall)| BigBall::from_estimate(Estimate::from(direction(row)) * value.radius.into());
    values.iter().enumerate().map(phase).collect()
}

impl Follower<'_> {
    fn scales(&self, place: &Place) -> Vec<Magnitude> {
        let scale = |(unknown, x): (usize, &BigBall)| x.modulus().max(self.problem.frame.axis(unknown).unit.into());
        place.x.iter().enumerate().map(scale).collect()
    }

    fn linearise(&self, equations: &mut Equations<'_, Bits>, x: &[BigBall], u: &BigBall) -> Done<Linearised<BigBall>> {
        self.work.spend(equations.cost() + 2 * self.homotopy.operations() * equations.ring.cost())?;
        Ok(self.homotopy.linearise(self.problem, equations, x, u))
    }

    /// At a `u` so large that the path has not left its start.
    fn start(&mut self, start: &[Complex64]) -> Done<Place> {
        let x: Vec<BigBall> = start.iter().map(|&x| x.into()).collect();
        for height in (1..).map(|stage| STAGE as i64 * stage * stage).take_while(|&height| height < MOST_BITS as i64) {
            let mut place = Place::new(BigBall::exactly(1.0).times_two_to(height), x.clone());
            if self.correct(&mut place, None)?.is_some_and(|quality| quality.error < 1e-6.into()) {
                return Ok(place);
            }
        }
        Err(Halt::TooFewDigits)
    }

    /// Along a straight line in the logarithm of `u`.
    fn go_to(&mut self, place: &mut Place, goal: &BigBall) -> Done {
        while place.u != *goal {
            let way = ln(goal.estimate() / place.u.estimate());
            let steps = (way.norm() / self.step).ceil();
            let step = way / steps.max(1.0);
            let u = if steps <= 1.0 { goal.clone() } else { Centres(Bits(64)).mul(&place.u, &step.exp().into()) };
            let weights = weights(&place.x, self.problem.frame, self.bits);
            let by_power =
                |(&velocity, &power): (&Estimate, &Complex64)| velocity * (step * growth(power * step)).into();
            let by_power: Vec<Estimate> = place.velocity.iter().zip(&place.powers).map(by_power).collect();
            let by_extrapolation = place.extrapolation.extrapolate(step, |term| largest(term, &weights));
            let moved =
                |(x, &change): (&BigBall, &Estimate)| Centres(self.bits).add(x, &BigBall::from_estimate(change));
            let predicted = by_extrapolation.as_ref().filter(|_| place.follows_trail).unwrap_or(&by_power);
            let mut next = Place::new(u, place.x.iter().zip(predicted).map(moved).collect());
            let Some(quality) = self.correct(&mut next, Some(step.norm()))? else {
                self.step = step.norm() / 2.0;
                if self.step < SHORTEST_STEP {
                    return Err(Halt::TooFewDigits);
                }
                continue;
            };
            let power = |((&new, &old), &power): ((&Estimate, &Estimate), &Complex64)| {
                let own = power + ln(new / (old * (power * step).exp().into())) / step;
                // A velocity that is noise, or has passed close to zero, says nothing of the way ahead.
                if own.norm() * step.norm() <= 2.0 * LONGEST_STEP { own } else { Complex64::ZERO }
            };
            next.powers = next.velocity.iter().zip(&place.velocity).zip(&place.powers).map(power).collect();
            let change: Vec<Estimate> =
                next.x.iter().zip(&place.x).map(|(new, old)| self.bits.sub(new, old).estimate()).collect();
            let miss = |predicted: &[Estimate]| {
                largest(
                    &predicted.iter().zip(&change).map(|(&predicted, &change)| predicted - change).collect::<Vec<_>>(),
                    &weights,
                )
            };
            next.follows_trail =
                by_extrapolation.is_some_and(|by_extrapolation| miss(&by_extrapolation) < miss(&by_power));
            next.extrapolation = std::mem::take(&mut place.extrapolation);
            next.extrapolation.push(step, &change);
            // The extrapolation's order is higher, and it needs its steps about evenly long.
            let (order, most) = if place.follows_trail { (12.0, 1.25) } else { (3.0, 2.0) };
            let factor = libm::pow(CONTRACTION / 5.0 / quality.contraction, 1.0 / order).clamp(0.5, most);
            (*place, self.step) = (next, (self.step.min(2.0 * step.norm()) * factor).min(LONGEST_STEP));
        }
        Ok(())
    }

    /// Brings a prediction onto the path and finds its velocity, with more digits if noise would spoil that.
    fn correct(&mut self, place: &mut Place, step: Option<f64>) -> Done<Option<Quality>> {
        let predicted = place.x.clone();
        loop {
            let (bits, weights) = (self.bits, weights(&predicted, self.problem.frame, self.bits));
            let mut equations = Equations::of(self.problem, &bits);
            let first = self.linearise(&mut equations, &place.x, &place.u)?;
            let noise = noise_of(&first.values);
            let mut last = update(bits, &mut place.x, first, &weights);
            let (error, noise) = (norm(&last.change, &weights), norm(&last.factors.solve(noise), &weights));
            let noise = noise.max(Magnitude::two_to(-(bits.0 as i64)));
            let (mut size, mut contraction) = (error, None);
            // Each digit of the error has become three, or there are no more.
            while size > noise * NOISE_MARGIN.into()
                && (contraction.is_none() || size > error * Magnitude::two_to(-SLOPE_BITS / 2))
            {
                let linearised = self.linearise(&mut equations, &place.x, &place.u)?;
                last = update(bits, &mut place.x, linearised, &weights);
                let ratio = (norm(&last.change, &weights) / size).value();
                if ratio > CONTRACTION && norm(&last.change, &weights) > noise * NOISE_MARGIN.into() {
                    return Ok(None);
                }
                (size, contraction) = (norm(&last.change, &weights), contraction.or(Some(ratio)));
            }

            let beside = Centres(Bits(MOST_BITS)).add(&place.u, &place.u.clone().times_two_to(-SLOPE_BITS));
            self.work.spend(2 * self.homotopy.operations() * bits.cost() + equations.cost() / 2)?;
            let [here, there] =
                [&place.u, &beside].map(|u| self.homotopy.values(self.problem, &mut equations, &place.x, u));
            let slope = here.iter().zip(&there).map(|(here, there)| bits.sub(here, there).times_two_to(SLOPE_BITS));
            place.velocity = last.factors.solve(slope).iter().map(BigBall::estimate).collect();
            let nearness = place.u.modulus().min(Magnitude::from(1.0) / place.u.modulus());
            let speed = largest(&place.velocity, &weights).max(nearness * Magnitude::two_to(-SLOPE_BITS));
            let lacking = (noise / speed).log2() + 2.0 * SLOPE_BITS as f64;
            if lacking <= 0.0 {
                // A prediction that is far off, beside the path's own speed, may have been drawn to another path.
                let is_own = step.is_none_or(|step| error <= speed * (step.min(1.0) / 2.0).into());
                return Ok(is_own.then_some(Quality { error, contraction: contraction.unwrap_or(0.0) }));
            }
            self.bits = Bits(bits.0 + bits.0.min(lacking as u64) + 64);
            if self.bits.0 > MOST_BITS {
                return Err(Halt::TooFewDigits);
            }
            place.x.clone_from(&predicted);
        }
    }

    /// Cauchy's endgame: the end is the mean of the points on a circle, if no other singularity is inside. `None` if the mean is no
    /// root, so that there is one.
    fn circle(&mut self, first: &Place, depth: f64, accuracy: u64, wanted: u64) -> Done<Option<Limit>> {
        // The mean's error is about the radius to the power of the corners, and half of them must be enough to show that.
        let corners = 4 * ((accuracy as f64 / depth).ceil() as usize).max(2);
        let (bits, mut place) = (Bits(self.bits.0 + accuracy), first.clone());
        let angle = bits.divide(&bits.apply(Function::Pi, &BigBall::ZERO), &bits.integer(corners as i64));
        let turn = bits.apply(Function::Exp, &bits.mul(&angle, &Complex64::new(0.0, 2.0).into())).centre();
        let (mut sums, mut exact) = ([(); 2].map(|()| vec![BigBall::ZERO; first.x.len()]), first.u.clone());
        let home = self.polish(first, bits)?;
        for corner in 1..=corners * MOST_WINDING {
            exact = if corner % corners == 0 { first.u.clone() } else { Centres(bits).mul(&exact, &turn) };
            match self.go_to(&mut place, &exact) {
                Err(Halt::TooFewDigits) => break,
                other => other?,
            }
            let polished = self.polish(&place, bits)?;
            sums[corner % 2].iter_mut().zip(&polished).for_each(|(sum, x)| *sum = bits.add(sum, x));
            if corner % corners == 0 && !are_apart(bits, &polished, &home) {
                let mean = |(even, odd): (&BigBall, &BigBall)| {
                    bits.divide(&bits.add(even, odd).wider(bits.sub(even, odd).reach()), &bits.integer(corner as i64))
                };
                return self.judge(sums[0].iter().zip(&sums[1]).map(mean).collect(), corner / corners, bits, wanted);
            }
        }
        Ok(None)
    }

    /// The place's point with all the digits that these bits leave, and an estimate of each coordinate's error.
    fn polish(&self, place: &Place, bits: Bits) -> Done<Vec<BigBall>> {
        let (mut x, mut equations) = (place.x.clone(), Equations::of(self.problem, &bits));
        let (weights, mut last) = (weights(&x, self.problem.frame, bits), Magnitude::INFINITE);
        loop {
            let linearised = self.linearise(&mut equations, &x, &place.u)?;
            let noise = noise_of(&linearised.values);
            let Update { change, is_noise, factors } = update(bits, &mut x, linearised, &weights);
            let size = norm(&change, &weights);
            if is_noise || size >= last * 0.5.into() {
                let with_error = |((x, change), noise): ((BigBall, BigBall), BigBall)| {
                    let last_bit = x.modulus() * Magnitude::two_to(-(bits.0 as i64));
                    x.wider((change.reach() + noise.reach() + last_bit) * NOISE_MARGIN.into())
                };
                return Ok(x.into_iter().zip(change).zip(factors.solve(noise)).map(with_error).collect());
            }
            last = size;
        }
    }

    fn judge(&self, mut mean: Vec<BigBall>, winding: usize, bits: Bits, wanted: u64) -> Done<Option<Limit>> {
        let values = Equations::of(self.problem, &bits).values(&mean)[..mean.len()].to_vec();
        let scale = |(unknown, x): (usize, &BigBall)| x.modulus().max(self.problem.frame.axis(unknown).unit.into());
        let is_resolved = |own: (usize, &BigBall)| {
            own.1.radius <= scale(own) * Magnitude::two_to(-(self.problem.resolution() as i64))
        };
        if values.iter().any(BigBall::excludes_zero) || !mean.iter().enumerate().all(is_resolved) {
            return Ok(None);
        }
        // A path that winds does not end at a regular root, though the mean of a cluster may be one.
        if let Some(root) = enclose(self.problem, &mean, wanted, self.work)? {
            return Ok((winding == 1).then_some(Limit::Regular(root)));
        }
        Ok((decide_zeros(self.problem, &mut mean, wanted) == 0).then_some(Limit::Singular(mean)))
    }
}

/// How a prediction fared.
struct Quality {
    /// Newton's first update, and its second as a part of that.
    error: Magnitude,
    contraction: f64,
}
