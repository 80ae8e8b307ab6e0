//! The homotopy along which a problem's paths were tracked, on big balls.

use super::equations::{Equations, Linearised};
use super::problem::ExactProblem;
use crate::homotopies::terms::table::Term;
use crate::math::ring::{Division, Ring};
use crate::multiprecision::ball::{BigBall, Bits};
use num_complex::Complex64;
use std::collections::BTreeMap;

pub struct Route<'a> {
    /// It is made only if a path is followed.
    pub homotopy: &'a (dyn Fn() -> Homotopy + Sync),
    /// Each end's start point, in the user's coordinates, if it has one.
    pub start: &'a (dyn Fn(usize) -> Option<Vec<Complex64>> + Sync),
}

pub enum Homotopy {
    /// `F + u Q`, with the rows of `Q` about the frame's origin.
    StraightLine(Vec<Vec<Term>>),
    /// From the problem with these inputs, with this bend of `t`.
    Parameter { from: Vec<Complex64>, bend: f64 },
}

impl Homotopy {
    /// Those that it adds to the values'.
    pub fn operations(&self) -> u64 {
        match self {
            Self::StraightLine(rows) => rows.iter().flatten().map(|term| 2 + 2 * term.factors().count() as u64).sum(),
            Self::Parameter { from, .. } => 2 * from.len() as u64,
        }
    }

    pub fn values(
        &self,
        problem: &ExactProblem<'_>,
        equations: &mut Equations<'_, Bits>,
        x: &[BigBall],
        u: &BigBall,
    ) -> Vec<BigBall> {
        self.move_to(problem, equations, u);
        let mut sum = Linearised { values: equations.values(x)[..x.len()].to_vec(), jacobian: Vec::new() };
        self.add_start_rows(problem, *equations.ring, x, u, &mut sum);
        sum.values
    }

    pub fn linearise(
        &self,
        problem: &ExactProblem<'_>,
        equations: &mut Equations<'_, Bits>,
        x: &[BigBall],
        u: &BigBall,
    ) -> Linearised<BigBall> {
        self.move_to(problem, equations, u);
        let mut sum = equations.linearise(x);
        self.add_start_rows(problem, *equations.ring, x, u, &mut sum);
        sum
    }

    fn move_to(&self, problem: &ExactProblem<'_>, equations: &mut Equations<'_, Bits>, u: &BigBall) {
        let (Self::Parameter { from, bend }, bits) = (self, *equations.ring) else { return };
        let rest = bits.inverse(&bits.add(u, &bits.integer(1)));
        let straight = bits.mul(u, &rest);
        let aside = bits.mul(&bits.mul(&straight, &rest), &Complex64::new(0.0, *bend).into());
        let shares = [bits.add(&straight, &aside), bits.sub(&rest, &aside)];
        let input = |(&from, to): (&Complex64, BigBall)| {
            bits.add(&bits.mul(&from.into(), &shares[0]), &bits.mul(&to, &shares[1]))
        };
        equations.set_inputs(&from.iter().zip(problem.balls(bits)).map(input).collect::<Vec<_>>());
    }

    /// To the Jacobian too, unless that is empty.
    fn add_start_rows(
        &self,
        problem: &ExactProblem<'_>,
        bits: Bits,
        x: &[BigBall],
        u: &BigBall,
        sum: &mut Linearised<BigBall>,
    ) {
        let Self::StraightLine(rows) = self else { return };
        let shifted = |(unknown, x)| ((unknown, 1), bits.sub(x, &problem.frame.axis(unknown).origin.into()));
        let mut powers = Powers { bits, known: x.iter().enumerate().map(shifted).collect() };
        for (row, term) in rows.iter().enumerate().flat_map(|(row, terms)| terms.iter().map(move |term| (row, term))) {
            let coefficient = bits.mul(u, &term.coefficient.into());
            let mut lowered = |by: Option<usize>| {
                let factors =
                    term.factors().map(|(unknown, power)| (unknown, power - usize::from(by == Some(unknown))));
                let factors = factors.filter(|&(_, power)| power > 0);
                factors.fold(coefficient.clone(), |product, (unknown, power)| {
                    bits.mul(&product, &powers.get(unknown, power))
                })
            };
            sum.values[row] = bits.add(&sum.values[row], &lowered(None));
            for (unknown, power) in term.factors() {
                if let Some(entry) = sum.jacobian.get_mut(row * x.len() + unknown) {
                    bits.add_product(entry, &lowered(Some(unknown)), &bits.integer(power as i64));
                }
            }
        }
    }
}

/// Those of a point's coordinates, by unknown and exponent.
struct Powers {
    bits: Bits,
    known: BTreeMap<(usize, usize), BigBall>,
}

impl Powers {
    fn get(&mut self, unknown: usize, power: usize) -> BigBall {
        if let Some(known) = self.known.get(&(unknown, power)) {
            return known.clone();
        }
        let [low, high] = [power / 2, power.div_ceil(2)].map(|half| self.get(unknown, half));
        self.known.entry((unknown, power)).or_insert(self.bits.mul(&low, &high)).clone()
    }
}
