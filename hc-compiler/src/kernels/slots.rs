//! Where the kernels keep their values.

use super::Kernels;
use crate::algebra::graph::Input;
use hc_format::TAYLOR_ORDER;
use hc_format::instruction::{Instruction, Op};
use std::collections::HashMap;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Input(Input),
    Residual(usize),
    /// Written by `prepare`, for all other kernels.
    Prepared(usize),
    /// Of no use once its kernel ends.
    Temporary(usize),
    Lu(usize),
    /// Of the sprint's factors, where the other LU has no slot to spare.
    Fill(usize),
    Surplus(usize),
    /// Of a linear system.
    Solution(usize),
    /// Written by one kernel for a later Taylor kernel.
    Kept(usize),
}

/// An [`Instruction`] whose slots have no numbers yet.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub op: Op,
    pub to: Slot,
    /// `a`, `b` and `c`.
    pub operands: [Option<Slot>; 3],
    pub constant: Option<usize>,
}

/// Renumbers temporaries, each of which is written once, so that a dead one's slot is used again.
pub fn reuse_temporaries(steps: &mut [Step]) {
    let (mut live, mut free, mut count) = (HashMap::new(), Vec::new(), 0);
    for step in steps.iter_mut().rev() {
        if let Some(slot) = live.remove(&step.to) {
            step.to = slot;
            free.push(slot);
        }
        for operand in step.operands.iter_mut().flatten().filter(|slot| matches!(slot, Slot::Temporary(_))) {
            *operand = *live.entry(*operand).or_insert_with(|| {
                free.pop().unwrap_or_else(|| {
                    count += 1;
                    Slot::Temporary(count - 1)
                })
            });
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub unknowns: usize,
    pub equations: usize,
    pub parameters: usize,
    pub lu: usize,
}

/// The first slot of each region. The unknowns come first, then the parameters and the multipliers.
#[derive(Clone, Debug)]
pub struct Layout {
    pub sizes: Sizes,
    pub residual: usize,
    prepared: usize,
    pub temporaries: Range<usize>,
    /// `prepare` and `value` touch no slot from here on.
    pub value_end: usize,
    pub lu: usize,
    fill: usize,
    kept: usize,
    pub velocity: usize,
    pub series: usize,
    pub solution: usize,
    pub surplus: usize,
    pub end: usize,
}

impl Layout {
    pub fn new(sizes: Sizes, kernels: &Kernels<Vec<Step>>, fixed_factor: Option<&Vec<Step>>) -> Self {
        fn count<'a>(kernels: impl IntoIterator<Item = &'a Vec<Step>>, kind: fn(usize) -> Slot) -> usize {
            let number = |step: &Step| match step.to {
                Slot::Prepared(i) | Slot::Temporary(i) | Slot::Kept(i) | Slot::Fill(i) if kind(i) == step.to => i + 1,
                _ => 0,
            };
            kernels.into_iter().flatten().map(number).max().unwrap_or(0)
        }
        let Sizes { unknowns, equations, parameters, .. } = sizes;
        let surplus_entries = unknowns * (equations - unknowns);
        let residual = unknowns + parameters + surplus_entries;
        let prepared = residual + equations;
        let temporaries = prepared + count(kernels.iter(), Slot::Prepared);
        let value_end = temporaries + count([&kernels.prepare, &kernels.value], Slot::Temporary);
        let lu = temporaries + count(kernels.iter(), Slot::Temporary);
        let fill = lu + sizes.lu;
        let kept = fill + count(fixed_factor, Slot::Fill);
        let velocity = kept + count(kernels.iter(), Slot::Kept);
        let series = velocity + parameters;
        let solution = series + (TAYLOR_ORDER - 1) * unknowns;
        let surplus = solution + unknowns;
        let (temporaries, end) = (temporaries..lu, surplus + surplus_entries);
        Self {
            sizes,
            residual,
            prepared,
            temporaries,
            value_end,
            lu,
            fill,
            kept,
            velocity,
            series,
            solution,
            surplus,
            end,
        }
    }

    fn number(&self, slot: Slot) -> usize {
        let Sizes { unknowns, parameters, .. } = self.sizes;
        match slot {
            Slot::Input(Input::Unknown(i)) => i,
            Slot::Input(Input::Parameter(i)) => unknowns + i,
            Slot::Input(Input::Mixing(i)) => unknowns + parameters + i,
            Slot::Input(Input::Velocity(i)) => self.velocity + i,
            Slot::Input(Input::Coefficient { order, unknown }) => self.series + (order - 1) * unknowns + unknown,
            Slot::Residual(i) => self.residual + i,
            Slot::Prepared(i) => self.prepared + i,
            Slot::Temporary(i) => self.temporaries.start + i,
            Slot::Lu(i) => self.lu + i,
            Slot::Fill(i) => self.fill + i,
            Slot::Surplus(i) => self.surplus + i,
            Slot::Solution(i) => self.solution + i,
            Slot::Kept(i) => self.kept + i,
        }
    }

    pub fn resolve(&self, step: &Step) -> Instruction {
        let [a, b, c] = step.operands.map(|operand| operand.map_or(0, |slot| self.number(slot)));
        Instruction { op: step.op, to: self.number(step.to), a, b: step.constant.unwrap_or(b), c }
    }
}
