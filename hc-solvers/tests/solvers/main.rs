//! The solvers, against scenes whose answers are known.
#![expect(clippy::approx_constant, reason = "files round their right angles")]

mod anchored;
mod arms;
mod cameras;
mod descriptions;
mod manipulators;
mod platforms;
mod rigs;
mod robust;
mod rounded_poses;
#[path = "../../examples/scenes/mod.rs"]
mod scenes;
mod singular_arms;
mod tables;

/// Whether some work leaves the heap alone.
fn allocates_nothing(work: impl FnOnce()) -> bool {
    allocation_counter::measure(work).count_total == 0
}

/// Motions that are half turns, or nearly so, between the turned views of the solvers' usual chart.
fn motions_at_pole(random: &mut scenes::common::random::Random) -> impl Iterator<Item = nalgebra::Isometry3<f64>> {
    use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};
    let [first, second] = [[0.83, 0.31, -0.42, 0.19], [0.77, -0.23, 0.37, 0.46]]
        .map(|[w, i, j, k]| UnitQuaternion::from_quaternion(Quaternion::new(w, i, j, k)));
    [0.0, 1e-14, 1e-12, 1e-9, 1e-6].repeat(4).into_iter().map(move |real| {
        let turn = UnitQuaternion::from_quaternion(Quaternion::from_parts(real, random.vector()));
        Isometry3::from_parts(Vector3::new(1.0, 2.0, 15.0).into(), second.inverse() * turn * first)
    })
}
