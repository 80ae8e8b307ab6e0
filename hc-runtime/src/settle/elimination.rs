//! Counts a problem's isolated roots modulo a prime, and finds them all by the same steps on big balls.

use super::budget::LEAST_TRIES;
use super::conditions::{as_fraction, rational_conditions};
use super::equations::Equations;
use super::images::Images;
use super::newton::FIRST_BITS;
use super::problem::{ExactProblem, MOST_BITS};
use crate::algebra::field::{Done, Field, Halt, Work};
use crate::algebra::groebner::{Basis, Trace};
use crate::algebra::isolation::isolate;
use crate::algebra::polynomials::Polynomials;
use crate::algebra::quotient::{Quotient, Staircase};
use crate::algebra::rational_univariate::{Factor, factors};
use crate::algebra::residues::{Residue, Residues};
use crate::algebra::shadowed::{Shadowed, Shadows, ZeroTest};
use crate::algebra::univariate::evaluate;
use crate::math::arithmetic::Exact;
use crate::math::random::Random;
use crate::math::ring::Ring;
use crate::multiprecision::ball::{BigBall, Bits};

/// Which equations are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rows {
    AsWritten,
    SquaredUp,
}

/// A further equation.
#[derive(Clone)]
pub enum Slice {
    /// Its coefficient for each unknown, and then its constant.
    Linear(Vec<Exact>),
    /// One of the translation's conditions, which must be rational, has this value.
    Level { condition: usize, value: Exact },
}

pub struct Elimination<'a> {
    problem: &'a ExactProblem<'a>,
    pub images: &'a Images,
    rows: Rows,
    slices: &'a [Slice],
    seed: u64,
}

#[derive(Clone, Debug)]
pub struct Count {
    /// The multiplicity of each isolated root, from the least up.
    pub multiplicities: Vec<usize>,
    pub has_curves: bool,
    /// Whether the roots at poles are left out. They are, unless a denominator has a square root in it that is not tracked.
    pub is_saturated: bool,
    trace: Vec<bool>,
}

pub struct Solution {
    pub roots: Vec<Isolated>,
    pub has_curves: bool,
    /// Whether the residues bear out which numbers were taken for zero.
    pub is_exact: bool,
}

pub struct Isolated {
    /// A coordinate that is zero is exactly that.
    pub discs: Vec<BigBall>,
    pub multiplicity: usize,
}

/// The equations in a field, with one more unknown for the inverse of each denominator.
struct Ideal<'f, F: Field> {
    ring: Polynomials<'f, F>,
    basis: Basis<F>,
    is_saturated: bool,
}

impl<'a> Elimination<'a> {
    pub fn new(problem: &'a ExactProblem<'a>, images: &'a Images, rows: Rows, seed: u64) -> Self {
        Self { problem, images, rows, slices: &[], seed }
    }

    pub fn sliced(&self, slices: &'a [Slice]) -> Self {
        Self { slices, ..*self }
    }

    pub fn is_square(&self) -> bool {
        self.rows == Rows::SquaredUp || !self.problem.model.has_surplus()
    }

    fn ideal<'f, F: Field>(
        &self,
        field: &'f F,
        number: &dyn Fn(&Exact) -> F::Element,
        inputs: &[F::Element],
        trace: Trace<'_>,
    ) -> Done<Ideal<'f, F>> {
        let (model, size) = (self.problem.model, self.problem.model.unknowns());
        let poles = model
            .translation
            .filter(|own| rational_conditions(own).take(own.poles).eq(0..own.poles))
            .map_or(0, |own| own.poles);
        let ring = Polynomials::new(field, size + poles);
        let constant = |value: &Exact| ring.constant(number(value));
        let used = if self.rows == Rows::SquaredUp { inputs.len() } else { model.parameters() };
        let inputs: Vec<_> = inputs[..used].iter().map(|input| ring.constant(input.clone())).collect();
        let unknowns: Vec<_> = (0..size).map(|unknown| ring.unknown(unknown)).collect();
        let constants = self.problem.constants().iter().map(constant).collect();
        let mut equations = Equations::new(&ring, model, constants, &inputs).values(&unknowns).to_vec();
        equations.truncate(if self.rows == Rows::SquaredUp { size } else { model.equations() });
        let condition = |index: usize| {
            let inputs = unknowns.iter().chain(&inputs[..model.parameters()]);
            model.translation.map(|own| as_fraction(&ring, own, index, inputs, &constant)).unwrap_or_default()
        };
        equations.extend(self.slices.iter().map(|slice| match slice {
            Slice::Linear(factors) => {
                let terms = unknowns.iter().zip(factors).map(|(unknown, factor)| ring.mul(unknown, &constant(factor)));
                terms.fold(constant(&factors[size]), |sum, term| ring.add(&sum, &term))
            }
            Slice::Level { condition: index, value } => {
                let [above, below] = condition(*index);
                ring.sub(&above, &ring.mul(&below, &constant(value)))
            }
        }));
        let is_invertible =
            |pole| ring.sub(&ring.mul(&condition(pole)[0], &ring.unknown(size + pole)), &ring.integer(1));
        equations.extend((0..poles).map(is_invertible));
        field.spend(0, 0)?;
        let basis = Basis::new(field, &mut ring.monomials.borrow_mut(), equations, trace)?;
        Ok(Ideal { ring, basis, is_saturated: poles == model.translation.map_or(0, |own| own.poles) })
    }

    fn modular<'f>(&self, field: &'f Residues<'f>, trace: Trace<'_>) -> Done<Ideal<'f, Residues<'f>>> {
        self.ideal(field, &|value| field.prime.rational(value), &self.images.inputs, trace)
    }

    /// `simple` roots are known to be regular. If they are all, that saves most of the work.
    pub fn count(&self, simple: usize, work: &Work<'_>) -> Done<Count> {
        self.count_unless(simple, false, work)?.ok_or(Halt::TooDear)
    }

    /// The same, but `None` unless they are all.
    pub fn confirm(&self, simple: usize, work: &Work<'_>) -> Done<Option<Count>> {
        Ok(self.count_unless(simple, true, work)?.filter(|count| count.multiplicities.len() == simple))
    }

    fn count_unless(&self, simple: usize, must_be_all: bool, work: &Work<'_>) -> Done<Option<Count>> {
        let (field, mut trace) = (Residues::new(self.images.prime, work), Vec::new());
        let ideal = self.modular(&field, Trace::Record(&mut trace))?;
        let staircase = ideal.staircase()?;
        let (has_curves, size) = (staircase.has_curves, staircase.standard.len());
        let multiplicities = if !has_curves && size <= simple + 1 {
            vec![1; size]
        } else if must_be_all {
            return Ok(None);
        } else {
            let factors = ideal.factors(staircase, 0, self.seed)?;
            factors.iter().flat_map(|factor| vec![factor.multiplicity; factor.polynomial.len() - 1]).collect()
        };
        Ok(Some(Count { multiplicities, has_curves, is_saturated: ideal.is_saturated, trace }))
    }

    /// Whether [`solve`](Self::solve) has a chance with so much work.
    pub fn fits(&self, count: &Count, allowed: u64, is_cancelled: &dyn Fn() -> bool) -> bool {
        /// Each operation on residues comes with at most this much other work.
        const OVERHEAD: u64 = 50;
        let most = allowed / (LEAST_TRIES * FIRST_BITS.cost());
        let work = Work::new(OVERHEAD * most, is_cancelled);
        let field = Residues::new(self.images.prime, &work);
        let ideal = self.modular(&field, Trace::Replay(&count.trace));
        ideal.and_then(|ideal| ideal.factors(ideal.staircase()?, self.problem.model.unknowns(), self.seed)).is_ok()
            && field.operations.get() <= most
    }

    /// Each coordinate has `wanted` bits.
    pub fn solve(&self, count: &Count, wanted: u64, work: &Work<'_>) -> Done<Solution> {
        let resolution = if self.images.is_faithful { 0 } else { self.problem.resolution() };
        let (mut bits, mut nodes) = (Bits(wanted.max(resolution) + 128), Vec::new());
        loop {
            match self.solve_with(bits, count, wanted, &mut nodes, work) {
                Err(Halt::TooFewDigits) if bits.0 < MOST_BITS => bits = Bits(MOST_BITS.min(2 * bits.0)),
                result => return result,
            }
        }
    }

    /// `nodes` are those of each factor, as the last try left them.
    fn solve_with(
        &self,
        bits: Bits,
        count: &Count,
        wanted: u64,
        nodes: &mut Vec<Vec<BigBall>>,
        work: &Work<'_>,
    ) -> Done<Solution> {
        let (prime, mut unused) = (self.images.prime, Vec::new());
        let (test, trace) = match self.images.is_faithful {
            true => (ZeroTest::Residue, Trace::Replay(&count.trace)),
            false => (ZeroTest::Cancellation(self.problem.resolution().max(bits.0 / 2)), Trace::Record(&mut unused)),
        };
        let field = Shadows::new(prime, bits, test, work);
        let number = |value: &Exact| Shadowed { ball: bits.rational(value), residue: prime.rational(value) };
        let input = |(ball, &residue): (BigBall, &Residue)| field.number(ball, residue, 1.0.into());
        let inputs: Vec<_> = self.problem.balls(bits).into_iter().zip(&self.images.inputs).map(input).collect();
        let ideal = self.ideal(&field, &number, &inputs, trace)?;
        let (staircase, mut roots) = (ideal.staircase()?, Vec::new());
        let has_curves = staircase.has_curves;
        let factors = ideal.factors(staircase, self.problem.model.unknowns(), self.seed)?;
        nodes.resize(factors.len(), Vec::new());
        for (factor, nodes) in factors.iter().zip(nodes) {
            let multiplicity = factor.multiplicity;
            roots.extend(
                points(factor, nodes, bits, wanted, work)?.into_iter().map(|discs| Isolated { discs, multiplicity }),
            );
        }
        work.spend(roots.len().pow(2) as u64 * bits.cost() / 4)?;
        let is_clear = |(index, own): (usize, &Isolated)| {
            roots[..index].iter().all(|other| are_apart(bits, &own.discs, &other.discs))
        };
        if !roots.iter().enumerate().all(is_clear) {
            return Err(Halt::TooFewDigits);
        }
        Ok(Solution { roots, has_curves, is_exact: !field.has_disagreed.get() })
    }
}

impl<F: Field> Ideal<'_, F> {
    fn staircase(&self) -> Done<Staircase> {
        Staircase::new(self.ring.field, &mut self.ring.monomials.borrow_mut(), &self.basis)
    }

    /// With formulas for so many of the unknowns.
    fn factors(&self, staircase: Staircase, unknowns: usize, seed: u64) -> Done<Vec<Factor<F>>> {
        let (random, unknowns) = (&mut Random::new(seed), (0..unknowns).map(|unknown| self.ring.unknown(unknown)));
        factors(&Quotient::new(&self.ring, &self.basis, staircase, random)?, &unknowns.collect::<Vec<_>>(), random)
    }
}

/// Whether two boxes are so far apart that neither's mirror image could be taken for the other.
pub fn are_apart(bits: Bits, a: &[BigBall], b: &[BigBall]) -> bool {
    a.iter().zip(b).map(|(a, b)| bits.sub(a, b)).any(|gap| gap.has_bits(3) && !gap.is_zero())
}

/// The roots of one factor.
fn points(
    factor: &Factor<Shadows<'_>>,
    nodes: &mut Vec<BigBall>,
    bits: Bits,
    wanted: u64,
    work: &Work<'_>,
) -> Done<Vec<Vec<BigBall>>> {
    let balls = |numbers: &Vec<Shadowed>| numbers.iter().map(|number| number.ball.clone()).collect::<Vec<_>>();
    let (denominator, numerators): (_, Vec<_>) =
        (balls(&factor.denominator), factor.numerators.iter().map(balls).collect());
    let mut points = Vec::new();
    for value in isolate(&balls(&factor.polynomial), nodes, bits, work)? {
        work.spend(((numerators.len() + 1) * factor.polynomial.len()) as u64 * bits.cost())?;
        let below = evaluate(&bits, &denominator, &value);
        let coordinate = |numerator: &Vec<BigBall>| bits.divide(&evaluate(&bits, numerator, &value), &below);
        points.push(numerators.iter().map(coordinate).collect::<Vec<_>>());
    }
    for (unknown, &zeros) in factor.zeros.iter().enumerate() {
        let is_known = |disc: &BigBall| disc.excludes_zero() && disc.has_bits(wanted);
        if points.iter().filter(|point| is_known(&point[unknown])).count() + zeros != points.len() {
            return Err(Halt::TooFewDigits);
        }
        points.iter_mut().filter(|point| !is_known(&point[unknown])).for_each(|point| point[unknown] = BigBall::ZERO);
    }
    Ok(points)
}
