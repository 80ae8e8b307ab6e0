//! Tests one point against the equations as they are written, in double-double and in scalar code that runs from the
//! tables. Every claim about the end of a path, other than that Newton's method converges there, gets its evidence here.

mod backward;
mod dimension;

use crate::math::arithmetic::Double;
use crate::math::blur::{self, Blur, BlurredSlot, blurred};
use crate::math::complex::{ROUNDOFF, Slot, Slots};
use crate::math::lanes::OneLane;
use crate::math::tolerance::FEW_ULPS;
use crate::model::description::Model;
use crate::model::frame::{Frame, largest};
use crate::model::memory::memory;
use backward::BackwardMemory;
pub use backward::height_if_low;
use dimension::CurveMemory;
use num_complex::Complex64;

/// How far each kind of number may be from the one that it stands for.
#[derive(Clone, Copy, Debug)]
struct Leeway {
    /// Relative to the scales.
    point: f64,
    /// The point's further error from rounding, relative to each coordinate's size or scale, whichever is larger.
    rounding: f64,
    parameters: f64,
    constants: f64,
}

impl Leeway {
    const NONE: Self = Self { point: 0.0, rounding: 0.0, parameters: 0.0, constants: 0.0 };
}

memory! {
    pub struct InspectorMemory for model {
        use backward: BackwardMemory<'m>,
        use curve: CurveMemory<'m>,
        let inputs: [Complex64; model.inputs()],
        let slots: [Slot<OneLane>; model.layout.end],
        let blurred: [BlurredSlot; model.layout.value_end],
        let jacobian: [Complex64; model.equations() * model.unknowns()],
    }
}

pub struct Inspector<'m> {
    pub equations: Equations<'m>,
    backward: BackwardMemory<'m>,
    curve: CurveMemory<'m>,
    /// The user's tolerance for surplus equations.
    tolerance: f64,
}

impl<'m> Inspector<'m> {
    pub fn new(model: &'static Model, frame: Frame<'m>, tolerance: f64, memory: InspectorMemory<'m>) -> Self {
        let InspectorMemory { backward, curve, inputs, slots, blurred, jacobian } = memory;
        let equations = Equations { model, frame, inputs, slots, blurred, jacobian, work: 0, allowance: u64::MAX };
        Self { equations, backward, curve, tolerance }
    }

    pub fn has_surplus(&self) -> bool {
        self.equations.model.has_surplus()
    }

    /// Whether a parameter is not zero, but so small beside the largest that it may be what rounding left of a zero.
    pub fn has_rounded_zero(&self) -> bool {
        let sizes = || self.equations.inputs[..self.equations.model.parameters()].iter().map(Complex64::l1_norm);
        let bound = FEW_ULPS * largest(sizes());
        sizes().any(|size| size > 0.0 && size <= bound)
    }

    /// How far the data may be from a problem that has a given root exactly.
    fn data_leeway(&self) -> Leeway {
        let tolerance = if self.has_surplus() { self.tolerance } else { 0.0 };
        Leeway { parameters: tolerance.max(FEW_ULPS), constants: tolerance, ..Leeway::NONE }
    }

    /// Whether the squared-up system can vanish within `accuracy` of `x`.
    pub fn is_near_zero(&mut self, x: &[Complex64], accuracy: f64) -> bool {
        let equations = &mut self.equations;
        let leeway = Leeway { point: accuracy, rounding: FEW_ULPS, parameters: FEW_ULPS, constants: 0.0 };
        equations.enclose(x, leeway, equations.inputs.len());
        (0..x.len())
            .all(|row| equations.residual(row).norm() <= equations.spread(row) && equations.spread(row).is_finite())
    }
}

/// A problem's equations at one point.
pub struct Equations<'m> {
    model: &'static Model,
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
        let model = self.model;
        for (index, (slot, &input)) in self.blurred[model.input_slots()].iter_mut().zip(&*self.inputs).enumerate() {
            let input = if index < used_inputs { input } else { Complex64::ZERO };
            *slot = blurred(input, if index < model.parameters() { leeway.parameters * input.l1_norm() } else { 0.0 });
        }
        for table in [model.tables.prepare, model.tables.value] {
            table.run(Blur { constants: leeway.constants }, model.constants, self.blurred);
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
