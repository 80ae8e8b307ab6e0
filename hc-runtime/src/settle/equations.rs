//! A system's kernels, run from its tables in any ring.

use super::problem::ExactProblem;
use crate::math::ring::Ring;
use crate::model::description::Model;
use crate::model::table::Table;
use crate::multiprecision::ball::{BigBall, Bits};
use hc_format::instruction::{Instruction, Op};

pub struct Equations<'r, R: Ring> {
    pub ring: &'r R,
    pub model: &'r Model<'r>,
    constants: Vec<R::Element>,
    slots: Vec<R::Element>,
}

/// The squared-up system's values at a point, and its Jacobian there, row by row.
pub struct Linearised<E> {
    pub values: Vec<E>,
    pub jacobian: Vec<E>,
}

impl<'r, R: Ring> Equations<'r, R> {
    pub fn new(ring: &'r R, model: &'r Model<'r>, constants: Vec<R::Element>, inputs: &[R::Element]) -> Self {
        let mut own = Self { ring, model, constants, slots: vec![ring.integer(0); model.layout.end] };
        own.set_inputs(inputs);
        own
    }

    /// Those that are not given stay as they are, at first zero.
    pub fn set_inputs(&mut self, inputs: &[R::Element]) {
        self.slots[self.model.input_slots()][..inputs.len()].clone_from_slice(inputs);
        self.run(self.model.tables.prepare);
    }

    /// One for each row. Those of the surplus equations come last.
    pub fn values(&mut self, x: &[R::Element]) -> &[R::Element] {
        self.slots[..x.len()].clone_from_slice(x);
        self.run(self.model.tables.value);
        &self.slots[self.model.residual_slots()]
    }

    pub fn linearise(&mut self, x: &[R::Element]) -> Linearised<R::Element> {
        self.slots[..x.len()].clone_from_slice(x);
        self.run(self.model.tables.jacobian);
        let mut jacobian = vec![self.ring.integer(0); x.len() * x.len()];
        for entry in self.model.lu.occupied() {
            jacobian[entry.row * x.len() + entry.column] = self.slots[self.model.layout.lu + entry.slot].clone();
        }
        Linearised { values: self.slots[self.model.square_slots()].to_vec(), jacobian }
    }

    /// After [`linearise`](Self::linearise): the first two Taylor coefficients of a root as the parameters change at these rates. `solve`
    /// divides by the Jacobian.
    #[cfg(feature = "dynamic")]
    pub fn series(&mut self, rates: &[R::Element], solve: &dyn Fn(&mut [R::Element])) -> [Vec<R::Element>; 2] {
        self.slots[self.model.layout.velocity..][..rates.len()].clone_from_slice(rates);
        [1, 2].map(|order| {
            self.run(self.model.tables.taylor[order - 1]);
            let mut side: Vec<_> = self.slots[self.model.square_slots()].iter().map(|row| self.ring.neg(row)).collect();
            solve(&mut side);
            self.slots[self.model.coefficient_slots(order)].clone_from_slice(&side);
            side
        })
    }

    fn run(&mut self, table: Table) {
        let (ring, constants, slots) = (self.ring, &self.constants, &mut self.slots);
        for Instruction { op, to, a, b, c } in table.instructions() {
            slots[to] = match op {
                Op::Constant => constants[b].clone(),
                Op::Copy => slots[a].clone(),
                Op::Neg => ring.neg(&slots[a]),
                Op::Add => ring.add(&slots[a], &slots[b]),
                Op::Sub => ring.sub(&slots[a], &slots[b]),
                Op::Mul => ring.mul(&slots[a], &slots[b]),
                Op::Square => ring.mul(&slots[a], &slots[a]),
                Op::MulAdd => ring.add(&slots[c], &ring.mul(&slots[a], &slots[b])),
                Op::MulSub => ring.sub(&slots[c], &ring.mul(&slots[a], &slots[b])),
                Op::Scale => ring.mul(&slots[a], &constants[b]),
                Op::ScaleAdd => ring.add(&slots[c], &ring.mul(&slots[a], &constants[b])),
                Op::Reciprocal => unreachable!("only a sprint's LU divides"),
            };
        }
    }
}

impl<'r> Equations<'r, Bits> {
    /// The squared-up system.
    pub fn of(problem: &ExactProblem<'r>, bits: &'r Bits) -> Self {
        let constants: Vec<BigBall> = problem.constants().iter().map(|constant| bits.rational(constant)).collect();
        Self::new(bits, problem.model, constants, &problem.balls(*bits))
    }

    /// The work of a Jacobian and its factors.
    pub fn cost(&self) -> u64 {
        (self.model.tables.jacobian.len() + self.model.lu.targets.len() + self.model.unknowns().pow(2)) as u64
            * self.ring.cost()
    }
}
