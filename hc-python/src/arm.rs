//! Any arm.

use crate::arrays::{Any, Rows, matrix, numbers, pose, rows, vector};
use crate::errors::Result;
use crate::waiting::{lock, wait_for};
use hc_solvers::{Chain, Goal, Tolerance};
use numpy::PyArray1;
use pyo3::prelude::*;
use std::sync::Mutex;

/// A pose or a position, a direction with the tool's axis, and the joints that are held.
#[derive(FromPyObject)]
pub struct GoalArguments<'py>(Any<'py>, Option<Any<'py>>, Any<'py>, Vec<(usize, f64)>);

impl GoalArguments<'_> {
    fn goal(self) -> Result<Goal> {
        let Self(target, direction, tool_axis, held) = self;
        let goal = match direction {
            Some(direction) => Goal::pointing(
                vector("the position", &target)?.into(),
                vector("tool_axis", &tool_axis)?,
                vector("direction", &direction)?,
            ),
            None if target.len().is_ok_and(|length| length == 3) => {
                Goal::position(vector("the position", &target)?.into())
            }
            None => Goal::pose(pose("the pose", &target)?),
        };
        Ok(held.into_iter().fold(goal, |goal, (joint, value)| goal.holding(joint, value)))
    }
}

#[pyclass(frozen, module = "homotopy._native")]
pub struct Manipulator {
    joints: usize,
    /// It is locked only without the GIL, or for a call that needs none.
    robot: Mutex<hc_solvers::Manipulator>,
}

#[pymethods]
impl Manipulator {
    #[new]
    fn new(
        py: Python<'_>,
        urdf: Vec<u8>,
        links: (String, String),
        locked: Vec<(String, f64)>,
        tolerances: (Option<f64>, Option<f64>),
        weights: Option<Vec<f64>>,
    ) -> Result<Self> {
        wait_for(py, move |_| {
            let chain = Chain::from_urdf_text(&encoding_rs::UTF_8.decode(&urdf).0, &links.0, &links.1)?;
            let chain = locked.iter().try_fold(chain, |chain, (joint, value)| chain.lock(joint, *value))?;
            let mut robot = hc_solvers::Manipulator::new(&chain)?;
            let Tolerance { distance, angle } = robot.tolerance();
            robot.set_tolerance(Tolerance {
                distance: tolerances.0.unwrap_or(distance),
                angle: tolerances.1.unwrap_or(angle),
            })?;
            weights.map_or(Ok(()), |weights| robot.set_weights(&weights))?;
            Ok(Self { joints: robot.joints().len(), robot: Mutex::new(robot) })
        })
    }

    /// The name and the limits of each.
    fn joints(&self) -> Vec<(String, (f64, f64))> {
        lock(&self.robot).joints().iter().map(|joint| (joint.name().to_owned(), joint.limits().into_inner())).collect()
    }

    fn forward<'py>(&self, joints: &Any<'py>) -> Result<Rows<'py, f64>> {
        let values = numbers("joints", joints, &[self.joints])?;
        let hand = lock(&self.robot).forward(&values)?;
        Ok(matrix(joints.py(), &hand))
    }

    /// All configurations, the postures and then each arc, and whether they are all.
    fn solve<'py>(&self, py: Python<'py>, goal: GoalArguments<'py>) -> Result<(Vec<Rows<'py, f64>>, bool)> {
        let goal = goal.goal()?;
        let (lists, is_complete) = py.detach(|| {
            let mut robot = lock(&self.robot);
            let found = robot.solve(&goal)?;
            let mut lists: Vec<Vec<f64>> =
                vec![found.iter().flatten().copied().collect(), found.postures().flatten().copied().collect()];
            lists.extend(found.arcs().map(|arc| arc.points().flatten().copied().collect()));
            Result::Ok((lists, found.is_complete()))
        })?;
        Ok((lists.iter().map(|list| rows(py, self.joints, list.chunks(self.joints))).collect(), is_complete))
    }

    /// With whether the search was complete.
    fn nearest<'py>(
        &self,
        py: Python<'py>,
        goal: GoalArguments<'py>,
        near: &Any<'py>,
    ) -> Result<(Option<Bound<'py, PyArray1<f64>>>, bool)> {
        let (goal, near) = (goal.goal()?, numbers("near", near, &[self.joints])?);
        let (found, was_complete) = py.detach(|| {
            let mut robot = lock(&self.robot);
            Result::Ok((robot.nearest(&goal, &near)?.map(<[f64]>::to_vec), robot.was_complete()))
        })?;
        Ok((found.map(|values| PyArray1::from_slice(py, &values)), was_complete))
    }

    fn closest<'py>(
        &self,
        py: Python<'py>,
        goal: GoalArguments<'py>,
        near: &Any<'py>,
    ) -> Result<Bound<'py, PyArray1<f64>>> {
        let (goal, near) = (goal.goal()?, numbers("near", near, &[self.joints])?);
        Ok(PyArray1::from_vec(py, py.detach(|| lock(&self.robot).closest(&goal, &near).map(<[f64]>::to_vec))?))
    }
}
