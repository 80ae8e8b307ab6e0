//! The solvers beside others, on the same scenes: `cargo bench --bench peers -- [NAME]..`. A peer that is not installed is skipped.
#![allow(dead_code, reason = "the shared modules have more than these benchmarks use")]

mod anchored;
mod minus;
#[path = "../../../benches/support/peer.rs"]
mod peer;
mod poselib;
mod ransac;
#[path = "../../examples/scenes/mod.rs"]
mod scenes;
mod ssik;
mod urdfs;

use scenes::common;

/// A script in this folder.
fn python(script: &str) -> std::process::Command {
    let mut command = std::process::Command::new("python3");
    command.arg(format!("{}/benches/peers/{script}", env!("CARGO_MANIFEST_DIR"))).env("OMP_NUM_THREADS", "1");
    command
}

fn main() {
    peer::run_chosen(&[
        ("urdfs", urdfs::check_all),
        ("ssik", ssik::beside_ssik),
        ("poselib", poselib::beside_poselib),
        ("rates", anchored::rates),
        ("anchored", anchored::time_per_true_pose),
        ("ransac", ransac::on_made_up_scenes),
        ("matches", ransac::on_real_matches),
        ("minus", minus::beside_minus),
    ]);
}
