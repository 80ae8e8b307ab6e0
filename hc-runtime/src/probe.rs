//! Windows on inner parts that only a generated system can exercise, for the `homotopy` crate's tests.

use crate::certification::enclosure::Disc;
use crate::certification::krawczyk::enclose_kernels;
use crate::homotopies::evaluator::Evaluator;
use crate::linear::lu::Lu;
use crate::math::arena::Arena;
use crate::math::backend::{Backend, with_lanes};
use crate::math::complex::Slots;
use crate::math::lanes::Mask;
use crate::model::kernels::{Dispatch, Kernel, Program};
use crate::model::problem::Problem;
use crate::model::system::{model, program};
use crate::tracker::stepper::StepperMemory;
use hc_format::TAYLOR_ORDER;
use num_complex::Complex64;

/// What one lane is given, for a square system.
#[derive(Clone, Debug)]
pub struct LaneInput {
    /// The unknowns' Taylor coefficients, from order 0.
    pub series: [Vec<Complex64>; TAYLOR_ORDER],
    /// The parameters.
    pub parameters: Vec<Complex64>,
    /// Their first Taylor coefficients.
    pub velocity: Vec<Complex64>,
}

/// What the tracker's kernels make of it.
#[derive(Clone, Debug, Default)]
pub struct LaneOutput {
    /// From order 0, the equations' Taylor coefficients. From order 1, the unknowns' of that order are left out.
    pub residuals: Vec<Vec<Complex64>>,
    /// Newton's update, by the planned LU with partial pivoting.
    pub update: Vec<Complex64>,
}

/// Runs the kernels and the LU, with one input for each of the back end's lanes.
pub fn lane_kernels<P: Problem>(backend: Backend, inputs: &[LaneInput]) -> Vec<LaneOutput> {
    let on_lanes = |inputs| with_lanes!(backend, |lanes| run(lanes, &program::<P::System>(), inputs));
    inputs.chunks(backend.narrow().lanes()).flat_map(on_lanes).collect()
}

fn run<L: Dispatch>(lanes: L, program: &Program<'_>, inputs: &[LaneInput]) -> Vec<LaneOutput> {
    let (model, mut words) = (program.model, vec![0.0; Arena::SLACK + StepperMemory::<L>::words(program.model)]);
    let memory = StepperMemory::take(model, &mut Arena::new(&mut words));
    let (mut system, mut lu) = (Evaluator::new(lanes, program, memory.system), Lu::new(lanes, model.lu, memory.lu));
    for (lane, input) in inputs.iter().enumerate() {
        (0..TAYLOR_ORDER).for_each(|order| {
            L::scatter(&mut system.slots[model.coefficient_slots(order)], lane, &input.series[order])
        });
        L::scatter(&mut system.slots[model.input_slots()], lane, &input.parameters);
        L::scatter(&mut system.slots[model.layout.velocity..], lane, &input.velocity);
    }
    let mut outputs = vec![LaneOutput::default(); inputs.len()];
    let column = |slots: &[_], lane: usize| slots.iter().map(|slot| L::get(slot, lane)).collect();
    system.run(Kernel::Prepare);
    system.run(Kernel::Jacobian);
    lu.scale_rows(&system.slots[model.lu_slots()], &vec![lanes.store(lanes.splat(1.0)); model.unknowns()]);
    lu.factor(
        &mut system.slots[model.lu_slots()],
        &lanes.store(lanes.splat(1.0)),
        Mask(u16::MAX >> (16 - inputs.len())),
    );
    system.solve(&lu);
    for kernel in [Kernel::Value].into_iter().chain((1..=TAYLOR_ORDER).map(|order| Kernel::Taylor { order })) {
        system.run(kernel);
        outputs
            .iter_mut()
            .enumerate()
            .for_each(|(lane, output)| output.residuals.push(column(&system.slots[model.square_slots()], lane)));
    }
    outputs.iter_mut().enumerate().for_each(|(lane, output)| output.update = column(system.solution(), lane));
    outputs
}

/// The values and then the Jacobian's rows, over discs of one radius about `point`: in f64, and in double-double.
pub fn interval_kernels<P: Problem>(problem: &P, point: &[Complex64], radius: f64) -> [Vec<Disc>; 2] {
    enclose_kernels(model::<P::System>(), problem.parameters().as_ref(), point, radius)
        .map(|discs| discs.iter().map(Disc::new).collect())
}
