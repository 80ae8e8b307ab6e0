//! The solvers, against scenes whose answers are known.
#![expect(clippy::approx_constant, reason = "files round their right angles")]

mod anchored;
mod arms;
mod cameras;
mod descriptions;
mod platforms;
mod rigs;
#[path = "../../examples/scenes/mod.rs"]
mod scenes;
mod singular_arms;
mod tables;

/// Whether some work leaves the heap alone.
fn allocates_nothing(work: impl FnOnce()) -> bool {
    allocation_counter::measure(work).count_total == 0
}
