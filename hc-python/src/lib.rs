//! The module `homotopy._native`, which turns arrays into the library's types and back. What users see is in `python/homotopy`.

mod arm;
mod arrays;
mod cameras;
mod curves;
mod errors;
mod roots;
mod solver;
mod system;
mod waiting;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        arm::Manipulator,
        cameras::{
            absolute_pose, five_point, p3p, relative_pose, rig_motion, rig_pose, three_view_pose, triangulate, trifocal,
        },
        curves::Decomposition,
        roots::{Batch, Roots},
        solver::Solver,
        system::System,
    };
}
