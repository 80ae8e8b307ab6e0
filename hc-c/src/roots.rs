//! Writes a problem's roots to the caller's buffers.

use crate::pointers::put_all;
use crate::status::{Outcome, Status, complete_if};
use homotopy::{OptimumStatus, dynamic};

/// Whether a cost has an optimum.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// There is no cost, or the optimum could not be decided.
    HomotopyUnknown,
    /// No feasible point is better than `best`.
    HomotopyAttained,
    /// The best cost is only approached.
    HomotopyNotAttained,
    /// There are points better than any bound.
    HomotopyUnbounded,
    /// No real point meets the constraints.
    HomotopyInfeasible,
}

/// The isolated roots of one problem. Start from all zeros, and set `room` and the buffers that you want.
#[repr(C)]
#[derive(Debug)]
pub struct Roots {
    /// The rows that `real` and `points` each have room for.
    pub room: usize,
    /// Null, or a row for each real root, with a number for each unknown.
    pub real: *mut f64,
    /// Null, or a row for each root, with a real and an imaginary part for each unknown.
    pub points: *mut f64,
    /// Null, or one row for the point of an attained optimum.
    pub best: *mut f64,
    /// The real roots that meet every `require`.
    pub real_count: usize,
    /// All roots.
    pub point_count: usize,
    /// That of the cost.
    pub optimum: Optimum,
    /// The optimum's cost, or NaN.
    pub cost: f64,
}

impl Roots {
    /// `has_all_paths` says that they came from every root of a start problem.
    pub(crate) unsafe fn fill(&mut self, roots: &dynamic::Roots<'_>, has_all_paths: bool) -> Outcome {
        (self.real_count, self.point_count) = (0, 0);
        for root in roots.isolated() {
            let (point, width) = (root.point().iter(), root.point().len());
            if !self.points.is_null() && self.point_count < self.room {
                unsafe {
                    put_all(
                        "points",
                        self.points,
                        2 * width * self.point_count,
                        point.clone().flat_map(|x| [x.re, x.im]),
                    )?
                };
            }
            if root.is_real() && !self.real.is_null() && self.real_count < self.room {
                unsafe { put_all("real", self.real, width * self.real_count, point.map(|x| x.re))? };
            }
            (self.point_count, self.real_count) = (self.point_count + 1, self.real_count + usize::from(root.is_real()));
        }
        let status = roots.optimum().map(|optimum| optimum.status());
        self.cost = roots.optimum().and_then(|optimum| optimum.cost()).unwrap_or(f64::NAN);
        self.optimum = match status {
            Some(OptimumStatus::Attained) => Optimum::HomotopyAttained,
            Some(OptimumStatus::NotAttained) => Optimum::HomotopyNotAttained,
            Some(OptimumStatus::Unbounded) => Optimum::HomotopyUnbounded,
            Some(OptimumStatus::Infeasible) => Optimum::HomotopyInfeasible,
            _ => Optimum::HomotopyUnknown,
        };
        if let Some(best) = status.and_then(|_| roots.best()).filter(|_| !self.best.is_null()) {
            unsafe { put_all("best", self.best, 0, best.point().iter().map(|x| x.re))? };
        }
        let buffers = [(self.real, self.real_count), (self.points, self.point_count)];
        check_room(buffers.iter().filter(|own| !own.0.is_null()).map(|own| own.1).max().unwrap_or(0), self.room)?;
        roots.doubt().map_or(Ok(()), |doubt| complete_if(false, doubt))?;
        complete_if(has_all_paths, "the start set is not known to have every root")
    }
}

pub fn check_room(needed: usize, room: usize) -> Outcome {
    if needed <= room {
        return Ok(());
    }
    Err(Status::HomotopyNoRoom.because(format_args!("there are {needed} rows, and room for {room}")))
}
