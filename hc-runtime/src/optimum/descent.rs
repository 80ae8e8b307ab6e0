//! Takes a root of a perturbed problem to the problem itself.

use crate::family::single::{SingleMemory, track_to_limit};
use crate::math::elementary::Ball;
use crate::model::description::Faces;
use crate::model::frame::Frame;
use crate::model::kernels::Program;
use crate::model::mapping::lift_into;
use crate::options::Options;
use crate::results::report::{Reader, Winding};
use crate::status::{Failure, Status};
use crate::tracker::result::PathResult;
use num_complex::Complex64;

pub struct Descent<'a> {
    pub faces: &'a Faces<'a>,
    pub options: Options,
    pub single: SingleMemory<'a>,
    pub exact: &'a mut [Complex64],
    pub perturbed: &'a mut [Complex64],
    pub point: &'a mut [Complex64],
    pub report: &'a mut [Complex64],
}

impl Descent<'_> {
    /// It leaves the end in its `report`.
    pub fn run(&mut self, start: &[Complex64], slots: &mut [Ball]) -> PathResult {
        let (model, ends) = (&self.faces.model, [&*self.perturbed, &*self.exact]);
        lift_into(model, &start[..model.declared_names().len()], self.perturbed, self.point, slots);
        let end = track_to_limit(Program::from_tables(model), &self.options, ends, self.point, self.single.again());
        let mut result = end.unwrap_or(PathResult::without_root(Status::Failed(Failure::Endgame)));
        match model.translation {
            Some(translation) => {
                let mut reader =
                    Reader { translation, parameters: self.exact, frame: Frame(self.single.axes[1]), slots };
                reader.report(self.point, &mut result, self.report, Winding::Principal);
            }
            None => self.report.copy_from_slice(self.point),
        }
        result
    }
}
