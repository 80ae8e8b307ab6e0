//! The homotopy along which a problem's paths were tracked, on big balls.

use super::equations::{Equations, Linearised};
use super::problem::ExactProblem;
use crate::big::ball::{BigBall, Bits};
use crate::homotopies::monomials::Term;
use crate::math::ring::{Division, Ring};
use num_complex::Complex64;

pub struct Route<'a> {
    /// It is made only if a path is followed.
    pub homotopy: &'a (dyn Fn() -> Homotopy + Sync),
    /// Each end's start point, in the user's coordinates, if it has one.
    pub start: &'a (dyn Fn(usize) -> Option<Vec<Complex64>> + Sync),
}

pub enum Homotopy {
    /// `F + u Q`, with the rows of `Q` about the frame's origin.
    Blend(Vec<Vec<Term>>),
    /// From the problem with these inputs, with this bend of `t`.
    Segment { from: Vec<Complex64>, bend: f64 },
}

impl Homotopy {
    /// Those that it adds to a Jacobian's.
    pub fn operations(&self) -> u64 {
        match self {
            Self::Blend(rows) => rows.iter().flatten().map(|term| 1 + term.factors().count().pow(2) as u64).sum(),
            Self::Segment { from, .. } => 2 * from.len() as u64,
        }
    }

    pub fn linearise(
        &self,
        problem: &ExactProblem<'_>,
        equations: &mut Equations<'_, Bits>,
        x: &[BigBall],
        u: &BigBall,
    ) -> Linearised<BigBall> {
        let bits = *equations.ring;
        match self {
            Self::Blend(rows) => {
                let mut sum = equations.linearise(x);
                let shifted = |(unknown, x)| bits.sub(x, &problem.frame.axis(unknown).origin.into());
                add_rows(bits, rows, &x.iter().enumerate().map(shifted).collect::<Vec<_>>(), u, &mut sum);
                sum
            }
            Self::Segment { from, bend } => {
                let rest = bits.inverse(&bits.add(u, &bits.integer(1)));
                let straight = bits.mul(u, &rest);
                let aside = bits.mul(&bits.mul(&straight, &rest), &Complex64::new(0.0, *bend).into());
                let shares = [bits.add(&straight, &aside), bits.sub(&rest, &aside)];
                let input = |(&from, to): (&Complex64, BigBall)| {
                    bits.add(&bits.mul(&from.into(), &shares[0]), &bits.mul(&to, &shares[1]))
                };
                equations.set_inputs(&from.iter().zip(problem.balls(bits)).map(input).collect::<Vec<_>>());
                equations.linearise(x)
            }
        }
    }
}

fn add_rows(bits: Bits, rows: &[Vec<Term>], x: &[BigBall], u: &BigBall, sum: &mut Linearised<BigBall>) {
    let mut powers: Vec<Vec<BigBall>> = vec![vec![bits.integer(1)]; x.len()];
    for (unknown, power) in rows.iter().flatten().flat_map(Term::factors) {
        while let Some(last) = powers[unknown].last().filter(|_| powers[unknown].len() <= power) {
            let next = bits.mul(last, &x[unknown]);
            powers[unknown].push(next);
        }
    }
    for (row, term) in rows.iter().enumerate().flat_map(|(row, terms)| terms.iter().map(move |term| (row, term))) {
        let coefficient = bits.mul(u, &term.coefficient.into());
        let lowered = |by: Option<usize>| {
            let factors =
                term.factors().map(|(unknown, power)| &powers[unknown][power - usize::from(by == Some(unknown))]);
            factors.fold(coefficient.clone(), |product, factor| bits.mul(&product, factor))
        };
        sum.values[row] = bits.add(&sum.values[row], &lowered(None));
        for (unknown, power) in term.factors() {
            bits.add_product(
                &mut sum.jacobian[row * x.len() + unknown],
                &lowered(Some(unknown)),
                &bits.integer(power as i64),
            );
        }
    }
}
