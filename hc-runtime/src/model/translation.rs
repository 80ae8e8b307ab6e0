//! How the polynomial system that is tracked stands for the user's equations. The compiler's `translate` module makes it.
#![allow(missing_docs, reason = "generated code is the only user")]

use super::indices::Indices;
use super::names::Names;
use crate::math::arithmetic::Constant;
use crate::math::elementary::{BALLS, Ball, Elementary};
use hc_format::formula::{Function, Step};
use hc_format::instruction::index;
use num_complex::Complex64;

#[derive(Clone, Copy, Debug)]
pub struct Formula<'a> {
    pub inputs: usize,
    pub steps: Indices<'a>,
    /// Their slots.
    pub results: Indices<'a>,
}

impl<'a> Formula<'a> {
    pub(crate) fn steps(&self) -> impl Iterator<Item = Step> + use<'a> {
        self.steps.triples().iter().map(|words| Step::decode(words.each_ref().map(index)))
    }
}

/// Below, `x` and `p` are the user's unknowns and parameters, and `y` and `q` those that are tracked. `q` starts with `p`.
#[derive(Debug)]
pub struct Translation<'a> {
    /// Those of `x`.
    pub unknown_names: Names<'a>,
    /// The length of `p`.
    pub parameters: usize,
    /// The angles in `x`, and the start and the end of each projective group.
    pub angles: Indices<'a>,
    pub groups: Indices<'a>,
    /// The angles whose turn a `require` depends on.
    pub ranged: Indices<'a>,
    /// The name of each result of `derive`.
    pub checked_names: Names<'a>,
    /// The entries of `q` that are constants, such as `pi`.
    pub fixed: Indices<'a>,
    /// Pairs in `q` that are the cosine and sine of half an angle. Only their ratio matters.
    pub halves: Indices<'a>,
    /// How many of the `conditions` are denominators.
    pub poles: usize,
    /// Whether `x` leaves the sign of some of `y` open.
    pub tracks_square_root: bool,
    pub constants: &'a [Constant<'a>],
    /// The most that any formula needs.
    pub slots: usize,
    /// From `p`: the rest of `q`, and then the reciprocals in the equations that depend on `p` alone.
    pub derive: Formula<'a>,
    /// From `x` and `q`: `y`.
    pub lift: Formula<'a>,
    /// From `y`: each of `x`, or its cosine for an angle, and then each angle's sine.
    pub read: Formula<'a>,
    /// From `y` and `q`: the denominators that must not vanish, and then the square roots that must be principal.
    pub conditions: Formula<'a>,
    /// From `x` and `p`: the outputs, `p` again if any angle is ranged, the cost, and whether all requirements are met.
    pub extras: Formula<'a>,
    /// From `x` and `p`: the equations as written, and then any cost.
    pub written: Formula<'a>,
}

/// A formula's results.
pub struct Results<'a, V> {
    slots: &'a [V],
    at: Indices<'a>,
}

impl<V: Copy> Results<'_, V> {
    pub fn get(&self, result: usize) -> V {
        self.slots[self.at.at(result)]
    }

    pub fn iter(&self) -> impl Iterator<Item = V> {
        self.at.iter().map(|slot| self.slots[slot])
    }
}

pub fn exactly(numbers: &[Complex64]) -> impl Iterator<Item = Ball> {
    numbers.iter().map(|&number| Ball::exactly(number))
}

impl<'a> Translation<'a> {
    pub(crate) const fn unknowns(&self) -> usize {
        self.unknown_names.len()
    }

    /// Whether its constants are.
    pub(crate) fn is_real(&self) -> bool {
        self.constants.iter().all(Constant::is_real)
    }

    pub(crate) fn has_rounded_constant(&self) -> bool {
        self.constants.iter().any(|constant| constant.rounding > 0.0)
    }

    /// Where a report of this length has the parameters, from which the other turns of its angles follow.
    pub(crate) const fn kept(&self, length: usize) -> core::ops::Range<usize> {
        length - 2 - if self.ranged.is_empty() { 0 } else { self.parameters }..length - 2
    }

    pub(crate) fn kept_parameters<'r>(&self, report: &'r [Complex64]) -> &'r [Complex64] {
        &report[self.kept(report.len())]
    }

    /// As results of a formula they would lose their imaginary parts.
    pub(crate) fn keep_parameters(&self, parameters: &[Complex64], report: &mut [Complex64]) {
        let kept = self.kept(report.len());
        report[kept.clone()].copy_from_slice(&parameters[..kept.len()]);
    }

    /// The slots that the methods here need.
    pub(crate) const fn room(&self) -> usize {
        self.slots + self.unknowns() + if self.ranged.is_empty() { 0 } else { self.unknowns() + self.parameters }
    }

    /// Inputs beyond the formula's are not taken.
    pub(crate) fn run<'s, A: Elementary>(
        &self,
        formula: &Formula<'s>,
        math: A,
        inputs: impl Iterator<Item = A::Value>,
        slots: &'s mut [A::Value],
    ) -> Results<'s, A::Value> {
        self.run_with(formula, math, inputs, slots, |function, argument| math.apply(function, argument))
    }

    /// The same, with the caller's functions.
    pub(crate) fn run_with<'s, A: Elementary>(
        &self,
        formula: &Formula<'s>,
        math: A,
        inputs: impl Iterator<Item = A::Value>,
        slots: &'s mut [A::Value],
        mut apply: impl FnMut(Function, A::Value) -> A::Value,
    ) -> Results<'s, A::Value> {
        slots[..formula.inputs].iter_mut().zip(inputs).for_each(|(slot, input)| *slot = input);
        for (to, step) in (formula.inputs..).zip(formula.steps()) {
            slots[to] = match step {
                Step::Constant(number) => math.constant(&self.constants[number]),
                Step::Neg(a) => math.neg(slots[a]),
                Step::Add(a, b) => math.add(slots[a], slots[b]),
                Step::Mul(a, b) => math.mul(slots[a], slots[b]),
                Step::Apply(function, a) => apply(function, slots[a]),
            };
        }
        Results { slots, at: formula.results }
    }

    /// Fills in the rest of `q`, which starts with `p`. It gives the first of the `checked_names` that is not finite, if any is not.
    pub(crate) fn complete(&self, q: &mut [Complex64], slots: &mut [Ball]) -> Option<usize> {
        let (p, rest) = q.split_at_mut(self.parameters);
        let results = self.run(&self.derive, BALLS, exactly(p), slots);
        rest.iter_mut().zip(results.iter()).for_each(|(entry, result)| *entry = result.value());
        results.iter().take(self.checked_names.len()).position(|result| !result.value().is_finite())
    }

    pub(crate) fn lift(&self, x: &[Complex64], q: &[Complex64], y: &mut [Complex64], slots: &mut [Ball]) {
        let results = self.run(&self.lift, BALLS, exactly(x).chain(exactly(q)), slots);
        y.iter_mut().zip(results.iter()).for_each(|(entry, result)| *entry = result.value());
    }

    /// Gives `x`, and the slots that are left.
    pub(crate) fn read<'s, A: Elementary>(
        &self,
        math: A,
        y: impl Iterator<Item = A::Value>,
        slots: &'s mut [A::Value],
    ) -> (&'s mut [A::Value], &'s mut [A::Value]) {
        let (x, slots) = slots.split_at_mut(self.unknowns());
        let results = self.run(&self.read, math, y, slots);
        x.iter_mut().zip(results.iter()).for_each(|(entry, result)| *entry = result);
        for (sine, unknown) in (x.len()..).zip(self.angles.iter()) {
            x[unknown] = angle(math, x[unknown], results.get(sine));
        }
        self.groups.pairs().for_each(|[start, end]| normalise(math, &mut x[start..end]));
        (x, slots)
    }
}

/// The angle from -π to π with this cosine and sine.
fn angle<A: Elementary>(math: A, cos: A::Value, sin: A::Value) -> A::Value {
    let (c, s) = (math.centre(cos), math.centre(sin));
    // Of `exp(ix)` and `exp(-ix)`, the smaller has lost digits.
    let is_forth = (c + Complex64::I * s).l1_norm() >= (c - Complex64::I * s).l1_norm();
    let unit = if is_forth { Complex64::I } else { -Complex64::I };
    let turn = math.mul_add(math.number(unit), sin, cos);
    let from_logarithm = |turn| math.mul(math.number(-unit), math.apply(Function::Ln, turn));
    if math.centre(turn).re >= 0.0 {
        return from_logarithm(turn);
    }
    // Half a turn keeps the logarithm away from its cut.
    let (rest, pi) = (from_logarithm(math.neg(turn)), math.apply(Function::Pi, cos));
    if math.centre(rest).re > 0.0 { math.sub(rest, pi) } else { math.add(rest, pi) }
}

/// To length 1, with the largest entry positive.
fn normalise<A: Elementary>(math: A, group: &mut [A::Value]) {
    let size = |entry: &&A::Value| math.centre(**entry).norm_sqr();
    let Some(&largest) = group.iter().max_by(|a, b| size(a).total_cmp(&size(b))) else { return };
    let square =
        group.iter().fold(math.number(Complex64::ZERO), |sum, &entry| math.mul_add(math.conjugate(entry), entry, sum));
    let length = math.apply(Function::Sqrt, math.mul(square, math.mul(math.conjugate(largest), largest)));
    let factor = math.mul(math.conjugate(largest), math.apply(Function::Reciprocal, length));
    group.iter_mut().for_each(|entry| *entry = math.mul(*entry, factor));
}
