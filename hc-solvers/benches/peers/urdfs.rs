//! Arms from real files, at poses with six decimals. `URDFS` is the path of a list, with `FILE BASE TIP` on each line.
//!
//! Pinocchio makes the poses and judges the answers. It and the peers come with `pip install pin pytracik ssik eaik`.

use crate::common::Outcome;
use crate::common::experiment::{quantile, timed};
use crate::common::random::{Random, pose_error};
use crate::scenes::manipulator::{distance, has, random_values, rounded, special_values};
use crate::{peer, python};
use hc_solvers::{Goal, Manipulator};
use nalgebra::{Isometry3, Quaternion, UnitQuaternion};
use std::path::{Path, PathBuf};

const POSES: usize = 10_000;
const SPECIAL_POSES: usize = 1000;
const POSES_OF_PEERS: usize = 300;
/// A tick's move of each joint, in radians.
const TICK: f64 = 0.003;
/// At a singular pose, rounding moves an exact answer by up to this.
const SWING: f64 = 0.01;

struct Described<'a> {
    robot: Manipulator,
    path: PathBuf,
    links: [&'a str; 2],
}

impl Described<'_> {
    fn ask(&self, peer: &str, rows: impl IntoIterator<Item = Vec<f64>>) -> Outcome<Vec<Vec<f64>>> {
        let mut command = python("urdf_peers.py");
        command.arg(peer).arg(&self.path).args(self.links).args(self.robot.joints().iter().map(|joint| joint.name()));
        peer::rows(&peer::run(&mut command, &rows.into_iter().map(peer::line).collect::<String>())?)
    }

    fn poses(&self, configurations: impl IntoIterator<Item = Vec<f64>>) -> Outcome<Vec<Isometry3<f64>>> {
        let turn = |row: &[f64]| UnitQuaternion::from_quaternion(Quaternion::new(row[6], row[3], row[4], row[5]));
        let pose = |row: &Vec<f64>| Isometry3::from_parts([row[0], row[1], row[2]].into(), turn(row));
        Ok(self.ask("pinocchio", configurations)?.iter().map(pose).collect())
    }

    fn check(&mut self, truths: &[Vec<f64>], random: &mut Random) -> Outcome<String> {
        let (mut counts, mut micros, mut answers) = ([0; 5], [const { Vec::new() }; 3], Vec::new());
        for (truth, hand) in truths.iter().zip(self.poses(truths.iter().cloned())?) {
            let (goal, far) = (Goal::pose(rounded(&hand)), random_values(&self.robot, random));
            let (robot, joints) = (&mut self.robot, far.len());
            let (all, seconds) = timed(|| robot.solve(&goal));
            let all = all?;
            micros[0].push(seconds * 1e6);
            let is_listed = has(&all, truth, SWING);
            let mut facts = vec![is_listed, is_listed || (!all.is_complete() && all.iter().len() > 0)];
            let stride = if joints > 6 { 50 } else { 1 };
            answers.extend(all.postures().step_by(stride).map(|own| (own.to_vec(), hand)));
            facts.push(robot.nearest(&goal, truth)?.is_some_and(|own| distance(own, truth) < SWING));
            let last: Vec<_> = truth.iter().map(|value| value + TICK * random.normal()).collect();
            for (guess, times) in [far, last].iter().zip(&mut micros[1..]) {
                let (next, seconds) = timed(|| robot.nearest(&goal, guess));
                times.push(seconds * 1e6);
                facts.push(next?.map(|own| answers.push((own.to_vec(), hand))).is_some());
            }
            counts.iter_mut().zip(facts).for_each(|(count, fact)| *count += usize::from(fact));
        }
        let reached = self.poses(answers.iter().map(|(own, _)| own.clone()))?;
        let misses = reached.iter().zip(&answers).map(|(own, (_, hand))| pose_error(own, hand, self.robot.length()));
        let times = micros.map(|own| format!("{:.0}, {:.0}", quantile(&own, 0.5), quantile(&own, 0.99)));
        Ok(format!("{counts:?} of {} | {} | {:.1e}", truths.len(), times.join(" | "), misses.fold(0.0, f64::max)))
    }

    fn time_peer(&self, peer: &str, random: &mut Random) -> Outcome<String> {
        let mut row = || [(); 2].map(|()| random_values(&self.robot, random)).concat();
        let rows = self.ask(peer, (0..POSES_OF_PEERS).map(|_| row()))?;
        let (seconds, answered): (Vec<_>, _) =
            (rows.iter().map(|row| row[0]).collect(), rows.iter().filter(|row| row[1] > 0.0));
        Ok(format!(
            "{:.0} µs, with an answer at {} of {POSES_OF_PEERS}",
            quantile(&seconds, 0.5) * 1e6,
            answered.count()
        ))
    }
}

pub fn check_all() -> Outcome {
    let list = std::env::var_os("URDFS").ok_or("URDFS is not set")?;
    println!(
        "Counts: `solve` has the truth, or others and says so; `nearest` stays, and answers from far and from close."
    );
    println!("Then the median and the 99th percentile in µs of `solve` and of those two, and the worst miss.");
    for line in std::fs::read_to_string(&list)?.lines() {
        let [file, base, tip] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err("expected FILE BASE TIP".into());
        };
        let (path, random) = (Path::new(&list).with_file_name("").join(file), &mut Random::new(0));
        let (robot, seconds) = timed(|| Manipulator::from_urdf(&path, base, tip));
        let mut arm = Described { robot: robot?, path, links: [base, tip] };
        println!("{file}: {} joints, made in {seconds:.2} s", arm.robot.joints().len());
        for (count, draw) in [(POSES, random_values as fn(&_, &mut _) -> _), (SPECIAL_POSES, special_values)] {
            let truths: Vec<_> = (0..count).map(|_| draw(&arm.robot, random)).collect();
            println!("    {}", arm.check(&truths, random)?);
        }
        for peer in ["trac-ik", "ssik", "eaik"] {
            let last_line = |error: String| error.lines().last().unwrap_or_default().to_owned();
            println!(
                "    {peer}: {}",
                arm.time_peer(peer, random).unwrap_or_else(|error| last_line(error.to_string()))
            );
        }
    }
    Ok(())
}
