//! What the rounding of the parameters says of an exact root. Within a few units in their last place of a tangency, a curve or a root
//! at infinity, a problem counts as that special problem.

use super::equations::{Equations, Linearised};
use super::newton::{FIRST_BITS, Factors, norm, weights};
use super::problem::ExactProblem;
use crate::inspection::{Inspector, LOOSE};
use crate::math::random::{Random, direction};
use crate::math::ring::Ring;
use crate::math::tolerance::{FEW_ULPS, HALF_DIGITS};
use crate::model::frame::{Axis, LEEWAY};
use crate::multiprecision::ball::{BigBall, Bits, Centres, rounded};
use crate::multiprecision::scaled::{Estimate, Magnitude};
use crate::scaling::Survey;
use crate::tracker::careful::scalar_workspace_words;
use num_complex::Complex64;

/// A root that is `k` times as far from a special place as the parameters are from theirs moves by `1/k` of that way at first. This
/// allows for such a `k`, and for one sample of the changes.
const SHARE_OF_WAY: f64 = 1.0 / 8.0;

/// How far that change of the parameters moves each coordinate of a regular root.
pub struct Drift(Vec<Magnitude>);

impl Drift {
    pub fn new(problem: &ExactProblem<'_>, root: &[BigBall]) -> Self {
        let bits = Bits(problem.resolution());
        let centre: Vec<BigBall> = root.iter().map(BigBall::centre).collect();
        let mut equations = Equations::of(problem, &bits);
        let Linearised { values, jacobian } = equations.linearise(&centre);
        equations.set_inputs(&changed_parameters(problem, FEW_ULPS, bits));
        let changes =
            equations.values(&centre).iter().zip(&values).map(|(moved, value)| bits.sub(moved, value).centre());
        let factors = Factors::new(bits, jacobian, &weights(&centre, problem.frame, bits));
        Self(factors.solve(changes).iter().map(BigBall::reach).collect())
    }

    fn covers(&self, way: impl Fn(usize) -> Option<Magnitude>) -> bool {
        self.0
            .iter()
            .enumerate()
            .any(|(unknown, &drift)| way(unknown).is_some_and(|way| drift >= way * SHARE_OF_WAY.into()))
    }

    /// Whether it can make a root real that is not.
    pub fn reaches_real(&self, root: &[BigBall], inspector: &mut Inspector<'_>) -> bool {
        let point = rounded(root);
        let height = |unknown: usize| {
            Some(root[unknown].imaginary_part()).filter(BigBall::excludes_zero).map(|part| part.modulus())
        };
        self.covers(height) && inspector.is_tangent(&point)
    }

    pub fn reaches_infinity(&self, problem: &ExactProblem<'_>, point: &[Complex64]) -> bool {
        let size = |unknown: usize| (point[unknown] - problem.frame.axis(unknown).origin).l1_norm();
        let covers =
            |is_far: &dyn Fn(usize) -> bool| self.covers(|unknown| is_far(unknown).then(|| size(unknown).into()));
        covers(&|_| true) && {
            let nearby = nearby_axes(problem);
            covers(&|unknown| size(unknown) > LEEWAY * problem.frame.axis(unknown).unit.min(nearby[unknown].unit))
        }
    }

    /// Whether the root may be one into which it has broken a curve.
    pub fn is_loose(&self, problem: &ExactProblem<'_>, point: &[Complex64]) -> bool {
        self.covers(|unknown| Some((LOOSE / SHARE_OF_WAY * problem.frame.axis(unknown).scale(point[unknown])).into()))
    }
}

/// Whether that change of the parameters can make up what the equations lack, near a point where they almost have a curve.
///
/// With a damped Jacobian, Newton's method soon removes all of the residual that a move can, and its updates are then what is left.
/// Along a multiple curve they never settle, and that says nothing against it.
pub fn mends_curve(problem: &ExactProblem<'_>, point: &[Complex64]) -> bool {
    /// The point may be a root, at which nothing lacks. So the test is this far along the curve, which bends away by less than the damping.
    const ASIDE_BITS: i64 = 12;
    let (bits, size) = (Bits(problem.resolution() + FIRST_BITS.0), point.len());
    let scales: Vec<Magnitude> =
        point.iter().enumerate().map(|(at, &x)| problem.frame.axis(at).scale(x).into()).collect();
    let (mut equations, mut start) =
        (Equations::of(problem, &bits), point.iter().map(|&x| x.into()).collect::<Vec<BigBall>>());
    let along = damped_factors(&mut equations, &start, &scales).solve((0..size).map(|row| direction(row).into()));
    let length = BigBall::from_estimate((Magnitude::two_to(-ASIDE_BITS) / norm(&along, &scales)).into());
    start.iter_mut().zip(&along).for_each(|(x, along)| Centres(bits).add_product(x, along, &length));
    let factors = damped_factors(&mut equations, &start, &scales);
    let last_updates = |equations: &mut Equations<'_, Bits>| {
        let (mut x, mut changes) = (start.clone(), [Vec::new(), Vec::new()]);
        for round in 0..problem.resolution() as usize / 4 {
            changes[round % 2] = factors.solve(equations.values(&x)[..size].iter().map(BigBall::centre));
            x.iter_mut().zip(&changes[round % 2]).for_each(|(x, change)| *x = Centres(bits).sub(x, change));
        }
        changes
    };
    let gap =
        |a: &[BigBall], b: &[BigBall]| norm(&a.iter().zip(b).map(|(a, b)| bits.sub(a, b)).collect::<Vec<_>>(), &scales);
    let [lacking, again] = last_updates(&mut equations);
    equations.set_inputs(&changed_parameters(problem, FEW_ULPS, bits));
    let ([changed, _], lack) = (last_updates(&mut equations), norm(&lacking, &scales));
    !(gap(&again, &lacking) < lack * Magnitude::two_to(-ASIDE_BITS)
        && gap(&changed, &lacking) < lack * SHARE_OF_WAY.into())
}

/// Those of a Jacobian whose rows have each been changed at random, by a millionth.
fn damped_factors(equations: &mut Equations<'_, Bits>, x: &[BigBall], scales: &[Magnitude]) -> Factors {
    const DAMPING: f64 = 1e-6;
    let (bits, mut jacobian, mut random) = (*equations.ring, equations.linearise(x).jacobian, Random::new(0));
    for row in jacobian.chunks_mut(x.len()) {
        let largest =
            row.iter().zip(scales).map(|(entry, &scale)| entry.reach() * scale).fold(Magnitude::ZERO, Magnitude::max);
        for (entry, &scale) in row.iter_mut().zip(scales) {
            let damping = Estimate::from(largest / scale) * (random.generic() * DAMPING).into();
            *entry = bits.add(entry, &BigBall::from_estimate(damping));
        }
    }
    Factors::new(bits, jacobian, scales)
}

/// Those that are tracked, when each of the user's has changed by this part of itself.
fn changed_parameters(problem: &ExactProblem<'_>, part: f64, bits: Bits) -> Vec<BigBall> {
    let changed =
        |(index, &value): (usize, &Complex64)| bits.add(&value.into(), &(value * direction(index) * part).into());
    problem.parameters_for(problem.given().iter().enumerate().map(changed).collect(), bits)
}

/// The frame of a problem that is plainly not special. This one's own units may come from a coefficient that is all rounding.
fn nearby_axes(problem: &ExactProblem<'_>) -> Vec<Axis> {
    let parameters = rounded(&changed_parameters(problem, HALF_DIGITS, FIRST_BITS));
    let mut axes = vec![Axis::PLAIN; problem.model.unknowns()];
    Survey::new(problem.model, &parameters, &mut vec![0.0; scalar_workspace_words(problem.model)], &mut axes);
    axes
}
