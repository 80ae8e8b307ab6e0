//! The trifocal solver beside MINUS, on the same scenes. `MINUS_CHICAGO` is the path of its program.

use crate::common::experiment::quantile;
use crate::common::{Outcome, random::Random};
use crate::peer;
use crate::scenes::trifocal::Scene;
use nalgebra::Isometry3;
use std::process::Command;

const SCENES: usize = 40;
/// MINUS takes pixels.
const FOCAL_LENGTH: f64 = 2000.0;

/// The scene in MINUS's input format: points, tangents, which two tangents count, calibration, and the true cameras.
fn input(Scene { views, poses }: &Scene) -> String {
    let points = views
        .iter()
        .flat_map(|view| view.points)
        .flat_map(|point| [point.x, point.y].map(|entry| FOCAL_LENGTH * entry / point.z));
    let tangents = views.iter().flat_map(|view| {
        [0, 1, 2]
            .map(|j| (view.tangents[j % 2] * view.points[j].z - view.points[j] * view.tangents[j % 2].z).normalize())
    });
    let camera = |pose: Isometry3<f64>| {
        let (rows, centre) =
            (pose.rotation.to_rotation_matrix().matrix().transpose(), pose.inverse().translation.vector);
        peer::line(rows.iter().chain(&centre).copied())
    };
    let cameras = [Isometry3::identity(), poses[0], poses[1]].map(camera).concat();
    let calibration = peer::line([FOCAL_LENGTH, 0.0, 0.0, 0.0, FOCAL_LENGTH, 0.0]);
    format!(
        "{}{}0 1\n{calibration}{cameras}",
        peer::line(points),
        peer::line(tangents.flat_map(|tangent| [tangent.x, tangent.y]))
    )
}

pub fn beside_minus() -> Outcome {
    let (mut solver, mut random) = (hc_solvers::Trifocal::new(), Random::new(0));
    let program = std::env::var_os("MINUS_CHICAGO");
    let (mut ours, mut theirs, mut we_found, mut they_found) = (Vec::new(), Vec::new(), 0, 0);
    for _ in 0..SCENES {
        let scene = Scene::random(&mut random);
        let trial = scene.solve(&mut solver);
        ours.push(trial.seconds);
        we_found += usize::from(trial.found_truth());
        if let Some(program) = &program {
            // GNU time adds up the CPU time of its four threads.
            let output =
                peer::run(Command::new("time").args(["-f", "%U %S"]).arg(program).args(["-i", "-gt"]), &input(&scene))?;
            let log = String::from_utf8_lossy(&output.stderr);
            theirs.push(
                log.lines().last().unwrap_or_default().split(' ').map(str::parse::<f64>).sum::<Result<f64, _>>()?,
            );
            they_found += usize::from(output.status.success());
        }
    }
    let (ours, theirs) = (quantile(&ours, 0.5), quantile(&theirs, 0.5));
    println!("ours: median {ours:.3} s, true pose in {we_found} of {SCENES}");
    program.ok_or("MINUS_CHICAGO is not set")?;
    println!(
        "MINUS: median {theirs:.3} s of CPU time, true pose in {they_found} of {SCENES}, ratio {:.1}",
        theirs / ours
    );
    Ok(())
}
