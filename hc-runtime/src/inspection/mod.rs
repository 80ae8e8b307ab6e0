//! Tests one point against the equations as they are written, in double-double and in scalar code that runs from the
//! tables. Every claim about the end of a path, other than that Newton's method converges there, gets its evidence here.

mod backward_error;
mod leeway;
mod local_dimension;
mod sharpening;

use crate::math::arithmetic::Double;
use crate::math::blur::{self, Blur, BlurredSlot, blurred};
use crate::math::complex::{ROUNDOFF, Slot, Slots};
use crate::math::lanes::OneLane;
use crate::math::tolerance::FEW_ULPS;
use crate::model::description::Model;
use crate::model::frame::{Frame, largest};
use crate::model::memory::memory;
use backward_error::BackwardMemory;
pub use backward_error::height_if_low;
use leeway::{Leeway, Slack};
use local_dimension::CurveMemory;
use num_complex::Complex64;
use sharpening::SharpeningMemory;

/// A root that a few units in the last place of the parameters move by this part of its scale may be a point of a broken curve.
pub const LOOSE: f64 = 1e-3;

memory! {
    pub struct InspectorMemory for model {
        use backward: BackwardMemory<'m>,
        use curve: CurveMemory<'m>,
        use sharpening: SharpeningMemory<'m>,
        let inputs: [Complex64; model.inputs()],
        let slots: [Slot<OneLane>; model.layout.end],
        let blurred: [BlurredSlot; model.layout.velocity],
        let jacobian: [Complex64; model.equations() * model.unknowns()],
    }
}

pub struct Inspector<'m> {
    pub equations: Equations<'m>,
    backward: BackwardMemory<'m>,
    curve: CurveMemory<'m>,
    sharpening: SharpeningMemory<'m>,
    /// The user's, for surplus equations.
    tolerance: Option<f64>,
}

/// Lends an inspector of the problem with these inputs.
#[cfg(feature = "std")]
pub fn with_inspector<R>(
    model: &Model<'_>,
    inputs: &[Complex64],
    frame: Frame<'_>,
    tolerance: Option<f64>,
    body: impl FnOnce(&mut Inspector<'_>) -> R,
) -> R {
    use crate::math::arena::Arena;
    let mut words = vec![0.0; Arena::SLACK + InspectorMemory::words(model)];
    let mut inspector =
        Inspector::new(model, frame, tolerance, InspectorMemory::take(model, &mut Arena::new(&mut words)));
    inspector.equations.inputs.copy_from_slice(inputs);
    body(&mut inspector)
}

/// Whether a parameter is not zero, but so small beside the largest that it may be what rounding left of a zero.
pub fn has_rounded_zero(parameters: &[Complex64]) -> bool {
    let bound = FEW_ULPS * largest(parameters.iter().map(Complex64::l1_norm));
    parameters.iter().map(Complex64::l1_norm).any(|size| size > 0.0 && size <= bound)
}

impl<'m> Inspector<'m> {
    pub fn new(model: &'m Model<'m>, frame: Frame<'m>, tolerance: Option<f64>, memory: InspectorMemory<'m>) -> Self {
        let InspectorMemory { backward, curve, sharpening, inputs, slots, blurred, jacobian } = memory;
        let equations = Equations { model, frame, inputs, slots, blurred, jacobian, work: 0, allowance: u64::MAX };
        Self { equations, backward, curve, sharpening, tolerance }
    }

    pub fn has_surplus(&self) -> bool {
        self.equations.model.has_surplus()
    }

    /// Whether f64 has rounded some of its parameters, which are functions of the user's.
    pub fn has_derived_parameters(&self) -> bool {
        !self.equations.model.derived().is_empty()
    }

    pub fn frame(&self) -> Frame<'m> {
        self.equations.frame
    }

    pub fn has_rounded_zero(&self) -> bool {
        has_rounded_zero(&self.equations.inputs[..self.equations.model.parameters()])
    }

    /// How far the data may be from a problem that has a given root exactly.
    fn data_leeway(&self) -> Leeway {
        let slack =
            if self.has_surplus() { self.tolerance.map_or(Slack::Rounded, Slack::Measured) } else { Slack::Ulps };
        Leeway { slack, constants: 1.0, ..Leeway::ULPS }
    }

    /// Whether the squared-up system can vanish within `accuracy` of `x`.
    pub fn is_near_zero(&mut self, x: &[Complex64], accuracy: f64) -> bool {
        let equations = &mut self.equations;
        let leeway = Leeway { point: accuracy, rounding: FEW_ULPS, ..Leeway::ULPS };
        equations.enclose(x, leeway, equations.inputs.len());
        (0..x.len())
            .all(|row| equations.residual(row).norm() <= equations.spread(row) && equations.spread(row).is_finite())
    }
}

/// A problem's equations at one point.
pub struct Equations<'m> {
    model: &'m Model<'m>,
    frame: Frame<'m>,
    /// The problem.
    pub inputs: &'m mut [Complex64],
    slots: &'m mut [Slot<OneLane>],
    blurred: &'m mut [BlurredSlot],
    /// Dense, row by row.
    jacobian: &'m mut [Complex64],
    /// Jacobians evaluated for searches, each of which counts as a step.
    pub work: u32,
    /// The most work that the budget allows. Beyond it, searches find nothing, and the caller must draw no conclusion.
    pub allowance: u64,
}

impl Equations<'_> {
    /// Finds each row's residual and spread. Inputs from `used_inputs` on are taken as zero.
    fn enclose(&mut self, x: &[Complex64], leeway: Leeway, used_inputs: usize) {
        for (unknown, (slot, &x)) in self.blurred.iter_mut().zip(x).enumerate() {
            let scale = self.frame.axis(unknown).scale(x);
            *slot = blurred(x, leeway.point * scale + leeway.rounding * scale.max(x.l1_norm()));
        }
        self.enclose_inputs(leeway, used_inputs);
    }

    fn enclose_inputs(&mut self, leeway: Leeway, used_inputs: usize) {
        let (model, frame) = (self.model, self.frame);
        for (index, (slot, &input)) in self.blurred[model.input_slots()].iter_mut().zip(&*self.inputs).enumerate() {
            let input = if index < used_inputs { input } else { Complex64::ZERO };
            *slot = blurred(
                input,
                if index < model.parameters() { leeway.of_parameter(model, frame, index, input) } else { 0.0 },
            );
        }
        for table in [model.tables.prepare, model.tables.value] {
            table.run(Blur { leeway: &|constant| leeway.of_constant(frame, constant) }, model.constants, self.blurred);
        }
    }

    /// Finds the Jacobian, the residuals and the spreads of the equations, with none added to another.
    fn linearise(&mut self, x: &[Complex64], leeway: Leeway) {
        let (model, tables) = (self.model, &self.model.tables);
        self.enclose(x, leeway, model.parameters());
        for (slot, blurred) in self.slots.iter_mut().zip(&self.blurred[..model.layout.temporaries]) {
            OneLane::set(slot, 0, blur::centre(blurred));
        }
        for table in [tables.jacobian, tables.surplus] {
            table.run(Double(OneLane), model.constants, self.slots);
        }
        model.for_each_entry(|row, column, slot| {
            self.jacobian[row * x.len() + column] = OneLane::get(&self.slots[slot], 0)
        });
    }

    /// Counts one step. `false` if the allowance is spent.
    fn spend(&mut self) -> bool {
        self.work += 1;
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        u64::from(self.work) > self.allowance
    }

    fn residual(&self, row: usize) -> Complex64 {
        blur::centre(&self.blurred[self.model.layout.residual + row])
    }

    /// How far the leeway, and the rounding of double-double, can move a residual.
    fn spread(&self, row: usize) -> f64 {
        blur::radius(&self.blurred[self.model.layout.residual + row])
    }

    fn gradient(&self, row: usize) -> &[Complex64] {
        &self.jacobian[row * self.model.unknowns()..][..self.model.unknowns()]
    }

    /// How far a residual moves if each coordinate is off by the roundoff of its size, or of its unit.
    fn rounding(&self, x: &[Complex64], row: usize) -> f64 {
        let size = |unknown: usize| x[unknown].l1_norm().max(self.frame.axis(unknown).unit);
        ROUNDOFF
            * self.gradient(row).iter().enumerate().map(|(unknown, slope)| slope.l1_norm() * size(unknown)).sum::<f64>()
    }

    /// The squared-up system's values, as the Newton homotopy needs them.
    #[cfg(feature = "std")]
    pub fn values(&mut self, x: &[Complex64], values: &mut [Complex64]) {
        self.enclose(x, Leeway::NONE, self.inputs.len());
        values.iter_mut().enumerate().for_each(|(row, value)| *value = self.residual(row));
    }
}
