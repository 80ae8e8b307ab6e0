//! Encloses the roots of a monic polynomial in one unknown that has no multiple root.
//!
//! At distinct nodes `z_i`, let `W_i = f(z_i) / Π (z_i - z_j)`. The roots are those of the secular equation `1 + Σ W_i / (z - z_i)`,
//! which is well conditioned once the nodes are near them. So only `f` is evaluated with all digits. Aberth's method solves that
//! equation with those of f64, and its roots are the next nodes (Bini and Robol, *Solving secular and polynomial equations*, 2014).
//! By Gerschgorin's theorem, a disc of radius `n |W_i|` about `z_i` holds one root if it meets no other such disc.

use super::field::{Done, Halt, Work};
use super::univariate::{derivative, evaluate};
use crate::math::complex::ROUNDOFF;
use crate::math::ring::{Division, Ring};
use crate::multiprecision::ball::{BigBall, Bits, Centres};
use crate::multiprecision::scaled::{Estimate, Magnitude};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// Towards a cluster, Aberth's method converges linearly until the rounding of f64 stops it.
const MOST_SWEEPS: usize = 200;
/// The work of one term of the secular equation.
const TERM_WORK: u64 = 100;
/// Newton's method takes over when each disc is this small beside its distance from the others.
const APART: f64 = 1.0 / 64.0;

/// Nodes that were left by a try with fewer digits are its start, and it leaves its own.
pub fn isolate(polynomial: &[BigBall], nodes: &mut Vec<BigBall>, bits: Bits, work: &Work<'_>) -> Done<Vec<BigBall>> {
    if nodes.len() + 1 != polynomial.len() {
        *nodes = first_nodes(polynomial);
    }
    loop {
        let secular = Secular::new(polynomial, nodes, bits, work)?;
        if secular.are_apart() {
            break;
        }
        let mut has_moved = false;
        for (node, step) in nodes.iter_mut().zip(secular.solve(work)?) {
            let moved = Centres(bits).add(node, &BigBall::from_estimate(step));
            has_moved |= step.modulus() > node.modulus() * Magnitude::two_to(4 - bits.0 as i64);
            *node = moved;
        }
        if !has_moved {
            return Err(Halt::TooFewDigits);
        }
    }
    let slope = derivative(&bits, polynomial);
    nodes.iter_mut().try_for_each(|node| polish(polynomial, &slope, node, bits, work))?;
    let secular = Secular::new(polynomial, nodes, bits, work)?;
    let discs = nodes.iter().zip(&secular.radii).map(|(node, &radius)| node.clone().with_radius(radius));
    if secular.are_apart() { Ok(discs.collect()) } else { Err(Halt::TooFewDigits) }
}

/// Newton's method, until the value is noise or the node has all its digits.
fn polish(polynomial: &[BigBall], slope: &[BigBall], node: &mut BigBall, bits: Bits, work: &Work<'_>) -> Done {
    let mut last = Magnitude::INFINITE;
    loop {
        work.spend(2 * polynomial.len() as u64 * bits.cost())?;
        let value = evaluate(&bits, polynomial, node);
        let step = Centres(bits).mul(&value, &Centres(bits).inverse(&evaluate(&bits, slope, node)));
        if !value.has_bits(1) || step.is_zero() || step.reach() * 4.0.into() >= last {
            return Ok(());
        }
        (*node, last) = (Centres(bits).sub(node, &step), step.reach());
    }
}

/// On circles whose radii come from the upper hull of the coefficients' logarithms (Bini, 1996).
fn first_nodes(polynomial: &[BigBall]) -> Vec<BigBall> {
    let logarithms: Vec<f64> = polynomial.iter().map(|coefficient| coefficient.reach().log2()).collect();
    let mut nodes = vec![BigBall::ZERO; usize::from(polynomial[0].is_zero())];
    while nodes.len() + 1 < polynomial.len() {
        let corner = nodes.len();
        let slope = |power: usize| (logarithms[power] - logarithms[corner]) / (power - corner) as f64;
        let next = (corner + 1..polynomial.len()).max_by(|&a, &b| slope(a).total_cmp(&slope(b))).unwrap_or(corner + 1);
        for turn in 0..next - corner {
            // No node is real, or the mirror image of another.
            let phase = Complex64::cis(TAU * turn as f64 / (next - corner) as f64 + 0.7 + corner as f64);
            nodes.push(BigBall::from_estimate(Estimate::from(phase) * Magnitude::exp2(-slope(next)).into()));
        }
    }
    nodes
}

struct Secular {
    /// `z_i - z_j`, row by row.
    gaps: Vec<Estimate>,
    /// `W_i`, or zero where `f(z_i)` is noise.
    weights: Vec<Estimate>,
    radii: Vec<Magnitude>,
}

impl Secular {
    fn new(polynomial: &[BigBall], nodes: &[BigBall], bits: Bits, work: &Work<'_>) -> Done<Self> {
        let count = nodes.len();
        work.spend((count * count) as u64 * bits.cost())?;
        let mut own = Self { gaps: vec![Complex64::ONE.into(); count * count], weights: Vec::new(), radii: Vec::new() };
        for (index, node) in nodes.iter().enumerate() {
            for (other, later) in nodes.iter().enumerate().skip(index + 1) {
                let gap = bits.sub(node, later).estimate();
                (own.gaps[index * count + other], own.gaps[other * count + index]) = (gap, -gap);
            }
            let product = own.gaps[index * count..][..count]
                .iter()
                .fold(Complex64::ONE.into(), |product: Estimate, &gap| product * gap);
            let value = evaluate(&bits, polynomial, node);
            own.weights.push(if value.has_bits(2) { value.estimate() / product } else { Complex64::ZERO.into() });
            // The factor 2 covers the roundings of the product.
            own.radii.push(value.reach() / product.modulus() * (2.0 * count as f64).into());
        }
        if own.radii.iter().all(|radius| radius.is_finite()) { Ok(own) } else { Err(Halt::TooFewDigits) }
    }

    fn others(&self, own: usize) -> impl Iterator<Item = (usize, Estimate)> {
        let count = self.weights.len();
        self.gaps[own * count..][..count].iter().copied().enumerate().filter(move |&(other, _)| other != own)
    }

    fn are_apart(&self) -> bool {
        let is_apart = |own: usize| self.others(own).all(|(_, gap)| self.radii[own] <= gap.modulus() * APART.into());
        (0..self.radii.len()).all(is_apart)
    }

    /// Each root, less its node.
    fn solve(&self, work: &Work<'_>) -> Done<Vec<Estimate>> {
        let count = self.weights.len();
        let mut steps = vec![Estimate::from(Complex64::ZERO); count];
        let mut open: Vec<usize> = (0..count).filter(|&own| !self.weights[own].is_zero()).collect();
        for _ in 0..MOST_SWEEPS {
            work.spend((open.len() * count) as u64 * TERM_WORK)?;
            open.retain(|&own| self.correction(own, &steps).map(|change| steps[own] = steps[own] - change).is_some());
        }
        Ok(steps)
    }

    /// Aberth's, for `g(u) = W_i + u (1 + Σ W_j / (u + z_i - z_j))`, which has no pole at the own node. `None` once `g` is noise.
    fn correction(&self, own: usize, steps: &[Estimate]) -> Option<Estimate> {
        let ([one, zero], step) = ([Complex64::ONE, Complex64::ZERO].map(Estimate::from), steps[own]);
        let (mut sum, mut slope, mut repulsion, mut sizes) = (one, zero, zero, Magnitude::from(1.0));
        for (other, gap) in self.others(own) {
            let inverse = one / (gap + step);
            let term = self.weights[other] * inverse;
            (sum, slope, sizes) = (sum + term, slope - term * inverse, sizes + term.modulus());
            repulsion = repulsion + inverse - one / (gap + step - steps[other]);
        }
        let value = self.weights[own] + step * sum;
        let noise =
            (self.weights[own].modulus() + step.modulus() * sizes) * (8.0 * steps.len() as f64 * ROUNDOFF).into();
        let change = one / ((sum + step * slope) / value + repulsion);
        (value.modulus() > noise && change.is_finite()).then_some(change)
    }
}
