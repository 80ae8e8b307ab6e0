//! From equations to straight-line kernels over one array of slots, and the LU plan.

pub mod blocks;
pub mod fixed_lu;
mod lower;
pub mod lu;
mod rows;
pub mod slots;

use crate::algebra::derivative::{Gradient, jacobian};
use crate::algebra::grading;
use crate::algebra::graph::{Built, Graph, Term};
use crate::algebra::modular::Sample;
use crate::algebra::number::Number;
use crate::algebra::roundings::Roundings;
use crate::algebra::samples::Sampler;
use crate::algebra::taylor::right_hand_sides;
use hc_format::hash::Fnv;
use hc_format::instruction::Instruction;
use lower::{Lowering, Output, Reuse};
use lu::LuPlan;
use rows::Rows;
use slots::{Layout, Sizes, Slot, Step};

/// Kernels with more instructions than this in all run from their tables alone. Beyond it the machine code
/// is far larger than the instruction cache, and takes a minute or more to build.
const MOST_COMPILED: usize = 60_000;

/// How the tracker's kernels run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// As machine code. Cold kinds of number still run from the tables.
    Code,
    Tables,
}

/// The kernels of one system.
pub struct Kernels<K> {
    /// Whatever depends on the parameters alone. It runs before the others.
    pub prepare: K,
    pub value: K,
    /// The value too. It leaves behind what the Taylor kernels need.
    pub jacobian: K,
    /// The Jacobian's rows for the surplus equations.
    pub surplus: K,
    /// The two halves of a solve with the LU factors.
    pub forward_substitution: K,
    pub back_substitution: K,
    /// From order 1 up. Each runs after the one before it.
    pub taylor: Vec<K>,
}

impl<K> Kernels<K> {
    pub fn iter(&self) -> impl Iterator<Item = &K> {
        [&self.prepare, &self.value, &self.jacobian, &self.surplus, &self.forward_substitution, &self.back_substitution]
            .into_iter()
            .chain(&self.taylor)
    }

    pub fn map<T>(&self, mut change: impl FnMut(&K) -> T) -> Kernels<T> {
        Kernels {
            prepare: change(&self.prepare),
            value: change(&self.value),
            jacobian: change(&self.jacobian),
            surplus: change(&self.surplus),
            forward_substitution: change(&self.forward_substitution),
            back_substitution: change(&self.back_substitution),
            taylor: self.taylor.iter().map(change).collect(),
        }
    }
}

/// Everything that is known about a system at build time.
pub struct Compiled {
    pub kernels: Kernels<Vec<Instruction>>,
    pub form: Form,
    pub constants: Vec<Number>,
    pub roundings: Roundings,
    pub layout: Layout,
    pub lu: LuPlan,
    /// `None` for a system that is too large to sprint.
    pub fixed_lu: Option<fixed_lu::Forms<Vec<Instruction>>>,
    /// The equation in each row of the kernels.
    pub order: Vec<usize>,
    /// A bound on each equation's degree.
    pub degrees: Vec<usize>,
    pub fingerprint: u64,
    /// The changes of units that leave the equations as they are. Each has a power for each unknown, input and row.
    pub gradings: Vec<Vec<i32>>,
}

#[derive(Clone, Copy)]
pub struct Counts {
    pub unknowns: usize,
    pub parameters: usize,
    /// So many of the first equations are never surplus ones, whatever their degree.
    pub slices: usize,
}

/// Rows of zeros stand for the equations that are lacking.
pub fn compile(
    mut graph: Graph,
    equations: &[Term],
    Counts { unknowns, parameters, slices }: Counts,
    wanted: Form,
) -> Built<Compiled> {
    let equations = &[equations, &vec![Term::ZERO; unknowns.saturating_sub(equations.len())]].concat();
    let degrees = equations.iter().map(|equation| graph.degree(equation.node)).collect();
    let order = rows::order(&graph, equations, unknowns, slices);
    let fingerprint = fingerprint(&graph, equations, &order);
    let gradings = grading::basis(&graph, equations, unknowns, parameters);
    let gradings = gradings.into_iter().map(|grading| rows::by_slot(grading, &order, unknowns)).collect();

    graph.make_room_for_derivatives();
    let rows = Rows::square_up(&mut graph, equations, &order, unknowns)?;
    let gradients = jacobian(&mut graph, &rows.square)?;
    let surplus_gradients = jacobian(&mut graph, &rows.surplus)?;
    let sides = right_hand_sides(&mut graph, &rows.square)?;
    let lu = LuPlan::new(&gradients.iter().map(|row| row.keys().copied().collect()).collect::<Vec<_>>())?;

    let outputs = Kernels {
        prepare: Vec::new(),
        forward_substitution: Vec::new(),
        back_substitution: Vec::new(),
        value: residuals(rows.square.iter().chain(&rows.surplus)),
        jacobian: jacobian_outputs(&rows.square, &gradients, &lu),
        surplus: dense_outputs(&surplus_gradients, unknowns),
        taylor: sides.iter().map(residuals).collect(),
    };
    let mut lowering = Lowering::new(&graph, Reuse::plan(&graph, &outputs));
    let steps = Kernels {
        forward_substitution: lu.forward_substitution(),
        back_substitution: lu.back_substitution(),
        ..lowering.kernels(&outputs)
    };
    let sizes = Sizes { unknowns, equations: equations.len(), parameters, lu: lu.entries.len() };
    let is_small = steps.iter().map(Vec::len).sum::<usize>() <= MOST_COMPILED;
    let form = if is_small { wanted } else { Form::Tables };
    let fixed_lu = fixed_lu::plan(|| Sampler::new(&graph, &rows.square, parameters), &lu, form);
    let layout = Layout::new(sizes, &steps, fixed_lu.as_ref().map(|lu| &lu.table.factor));
    let resolve = |steps: &Vec<Step>| steps.iter().map(|step| layout.resolve(step)).collect();
    let (kernels, fixed_lu, constants) =
        (steps.map(resolve), fixed_lu.map(|lu| lu.map(resolve)), lowering.into_constants());
    Ok(Compiled {
        kernels,
        form,
        constants,
        roundings: graph.roundings,
        layout,
        lu,
        fixed_lu,
        order,
        degrees,
        fingerprint,
        gradings,
    })
}

fn residuals<'a>(rows: impl IntoIterator<Item = &'a Term>) -> Vec<Output> {
    rows.into_iter().enumerate().map(|(row, term)| Output { term: term.clone(), to: Slot::Residual(row) }).collect()
}

/// Each row's value and then its entries, since those share the most. The LU's fill is set to zero.
fn jacobian_outputs(rows: &[Term], gradients: &[Gradient], lu: &LuPlan) -> Vec<Output> {
    let mut by_row: Vec<_> = residuals(rows).into_iter().map(|value| vec![value]).collect();
    for (slot, entry) in lu.entries.iter().enumerate() {
        let term = gradients[entry.row].get(&entry.column).cloned().unwrap_or(Term::ZERO);
        by_row[entry.row].push(Output { term, to: Slot::Lu(slot) });
    }
    by_row.into_iter().flatten().collect()
}

fn dense_outputs(gradients: &[Gradient], columns: usize) -> Vec<Output> {
    let entry = |slot: usize| gradients[slot / columns].get(&(slot % columns)).cloned().unwrap_or(Term::ZERO);
    (0..gradients.len() * columns).map(|slot| Output { term: entry(slot), to: Slot::Surplus(slot) }).collect()
}

/// Start files store this, so its definition can never change. See `docs/formats.md`.
fn fingerprint(graph: &Graph, equations: &[Term], order: &[usize]) -> u64 {
    let (mut sample, mut hash) = (Sample::new(graph, 0), Fnv::default());
    order.iter().for_each(|&equation| hash.word(sample.value(&equations[equation])));
    hash.finish()
}
