//! Arms beside ssik's own models of them, which `pip install ssik` brings.

use crate::common::Outcome;
use crate::common::experiment::{quantile, timed};
use crate::common::random::{Random, pose_error};
use crate::scenes::arm::{Angles, random_angles};
use crate::{peer, python};
use hc_solvers::{Arm, Axis, Chain};
use nalgebra::{Isometry3, Matrix4, Rotation3};

const ARMS: [&str; 5] =
    ["fanuc.crx10ial_ik", "kinova.jaco2_ik", "ufactory.xarm6_ik", "universal_robots.ur5_ik", "unimation.puma560_ik"];
/// The two take turns, to meet the same noise.
const TURNS: usize = 10;
const POSES_IN_A_TURN: usize = 1000;
/// ssik counts configurations this close as one.
const SAME: f64 = 1e-3;

fn ask(name: &str, configurations: &[Angles]) -> Outcome<Vec<Vec<f64>>> {
    peer::rows(&peer::run(
        python("ssik_times.py").arg(name),
        &configurations.iter().map(|&angles| peer::line(angles)).collect::<String>(),
    )?)
}

fn same_arm(name: &str) -> Outcome<Arm> {
    let rows = ask(name, &[])?;
    let pose = |row: &Vec<f64>| {
        let matrix = Matrix4::from_row_slice(row);
        let rotation = Rotation3::from_matrix_unchecked(matrix.fixed_view::<3, 3>(0, 0).into());
        Isometry3::from_parts(matrix.column(3).xyz().into(), rotation.into())
    };
    let axis = |row| {
        let turn = pose(row) * pose(&rows[6]).inverse();
        let (direction, shift) = (turn.rotation.scaled_axis(), turn.translation.vector);
        Axis { point: ((shift + direction.cross(&shift) / 0.5_f64.tan()) / 2.0).into(), direction }
    };
    let chain = Chain::from_axes(&rows[7..].iter().map(axis).collect::<Vec<_>>(), &pose(&rows[6]));
    let limit = |chain: Chain, (ends, joint): (&Vec<f64>, u8)| chain.limit(&format!("joint{joint}"), ends[0]..=ends[1]);
    Ok(Arm::new(&rows[..6].iter().zip(1..).try_fold(chain, limit)?)?)
}

fn are_same(a: &Angles, b: &Angles) -> bool {
    a.iter().zip(b).all(|(a, b)| ((a - b) / 2.0).sin().abs() < SAME / 2.0)
}

pub fn beside_ssik() -> Outcome {
    for name in ARMS {
        let (mut arm, mut random) = (same_arm(name)?, Random::new(0));
        let (mut ours, mut theirs, mut we_lack, mut they_lack, mut all) = (Vec::new(), Vec::new(), 0, 0, 0);
        for _ in 0..TURNS {
            let truths: Vec<_> = (0..POSES_IN_A_TURN).map(|_| random_angles(&arm, &mut random)).collect();
            for (truth, row) in truths.iter().zip(ask(name, &truths)?) {
                let (hand, other) = (arm.forward(truth), row[1..].as_chunks::<6>().0);
                let (found, seconds) = timed(|| arm.solve(&hand).map(|found| found.postures().collect::<Vec<_>>()));
                let (found, lacking) = (found?, |a: &[Angles], b: &[Angles]| {
                    a.iter().filter(|a| !b.iter().any(|b| are_same(a, b))).count()
                });
                (we_lack, they_lack, all) =
                    (we_lack + lacking(other, &found), they_lack + lacking(&found, other), all + other.len());
                for angles in other.iter().filter(|angles| !found.iter().any(|own| are_same(angles, own))) {
                    println!(
                        "    one that we lack misses its pose by {:.1e}",
                        pose_error(&arm.forward(angles), &hand, 1.0)
                    );
                }
                ours.push(seconds * 1e6);
                theirs.push(row[0] * 1e6);
            }
        }
        let [ours, theirs] = [ours, theirs].map(|micros| quantile(&micros, 0.5));
        println!(
            "{name}: ours {ours:.0} µs, ssik {theirs:.0} µs, ratio {:.2}. \
             Of its {all} configurations we lack {we_lack}, and it lacks {they_lack} of ours.",
            theirs / ours
        );
    }
    Ok(())
}
