//! Prints and draws every configuration of a URDF's arm at one goal.

#[path = "../../../examples/common/mod.rs"]
mod common;
mod drawing;

use clap::Parser;
use common::{Outcome, exit};
use hc_solvers::{Chain, Goal, Manipulator};
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// A name that is longer than a terminal's line sticks out of its column. `format!` panics on a width beyond `u16`.
const WIDEST_COLUMN: usize = 80;
/// Of an arm's self-motion, so many points are shown.
const SHOWN_OF_ARCS: usize = 12;

/// Prints and draws every configuration of an arm at one goal. With no file it takes a made-up arm.
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Arguments {
    /// A URDF file.
    #[arg(requires = "tip")]
    urdf: Option<PathBuf>,
    /// The link at which the arm begins.
    #[arg(default_value = "base")]
    base: String,
    /// The link that is its hand.
    tip: Option<String>,
    /// The hand's pose, as a URDF writes an origin.
    #[arg(long, num_args = 6, action = clap::ArgAction::Set, value_names = ["X", "Y", "Z", "ROLL", "PITCH", "YAW"])]
    pose: Vec<f64>,
    /// In place of a pose, a position alone.
    #[arg(long, num_args = 3, action = clap::ArgAction::Set, value_names = ["X", "Y", "Z"], conflicts_with = "pose")]
    position: Vec<f64>,
    /// With a position, the direction of the hand's z axis.
    #[arg(long, num_args = 3, action = clap::ArgAction::Set, value_names = ["X", "Y", "Z"], requires = "position")]
    direction: Vec<f64>,
    /// In place of a pose, the joints' values that give it.
    #[arg(long, num_args = 1.., action = clap::ArgAction::Set, conflicts_with_all = ["pose", "position"])]
    angles: Vec<f64>,
    /// Holds a joint at a value. It may be repeated.
    #[arg(long, value_name = "JOINT=VALUE", value_parser = lock)]
    lock: Vec<Lock>,
    /// Where to write the drawing.
    #[arg(long, default_value = "arm.svg")]
    svg: PathBuf,
}

#[derive(Clone)]
struct Lock {
    joint: String,
    value: f64,
}

fn lock(text: &str) -> Result<Lock, String> {
    let (joint, value) = text.rsplit_once('=').ok_or("expected JOINT=VALUE")?;
    Ok(Lock { joint: joint.to_owned(), value: value.parse().map_err(|_| format!("`{value}` is no number"))? })
}

fn run(arguments: &Arguments) -> Outcome {
    let (base, tip) = (&arguments.base, arguments.tip.as_deref().unwrap_or("tool"));
    let chain = match &arguments.urdf {
        Some(path) => Chain::from_urdf(path, base, tip),
        None => Chain::from_urdf_text(include_str!("cobot.urdf"), base, tip),
    }?;
    let mut robot =
        Manipulator::new(&arguments.lock.iter().try_fold(chain, |chain, lock| chain.lock(&lock.joint, lock.value))?)?;
    let (mut out, (goal, place)) = (std::io::stdout().lock(), goal(arguments, &robot)?);
    let found = robot.solve(&goal)?;
    let (count, arcs) = (found.postures().len(), found.arcs().len());
    let stride = if arcs > 0 { count.div_ceil(SHOWN_OF_ARCS) } else { 1 };
    let mut postures: Vec<_> = found.postures().step_by(stride).map(<[f64]>::to_vec).collect();
    match arcs {
        0 => writeln!(out, "{count} configurations within the limits, and {} with whole turns", found.iter().len())?,
        _ => writeln!(out, "{arcs} arcs of configurations within the limits. Here are some of their points.")?,
    }
    if !found.is_complete() {
        writeln!(
            out,
            "There may be others: the goal is singular or leaves joints to spare, a joint mimics another, or a path failed."
        )?;
    }
    if postures.is_empty() {
        postures.push(robot.closest(&goal, &vec![0.0; robot.joints().len()])?.to_vec());
        let miss = robot.forward(&postures[0])? * Point3::origin() - place;
        writeln!(out, "This one comes closest, and misses the position by {:.6}.", miss.norm())?;
    }

    let widths: Vec<_> =
        robot.joints().iter().map(|joint| joint.name().chars().count().clamp(9, WIDEST_COLUMN) + 2).collect();
    let names: String =
        robot.joints().iter().zip(&widths).map(|(joint, width)| format!("{:>width$}", joint.name())).collect();
    writeln!(out, "  {names}")?;
    for (values, number) in postures.iter().zip(1..) {
        let row: String = values.iter().zip(&widths).map(|(value, width)| format!("{value:width$.6}")).collect();
        writeln!(out, "{number:2}{row}")?;
    }
    let path = arguments.svg.display();
    std::fs::write(&arguments.svg, drawing::draw(&robot, &postures, &place)?)
        .map_err(|error| format!("{path}: {error}"))?;
    Ok(writeln!(out, "Drawn in {path}")?)
}

/// With its position.
fn goal(arguments: &Arguments, robot: &Manipulator) -> Outcome<(Goal, Point3<f64>)> {
    const USUAL: [f64; 9] = [0.4, 0.5, 0.9, 0.6, 0.8, 0.3, 0.7, 0.2, 0.1];
    let hand = match (&arguments.pose[..], &arguments.position[..], &arguments.direction[..]) {
        (&[x, y, z, roll, pitch, yaw], ..) => {
            Isometry3::from_parts([x, y, z].into(), UnitQuaternion::from_euler_angles(roll, pitch, yaw))
        }
        (_, &[x, y, z], direction) => {
            let point = Point3::new(x, y, z);
            let pointing = |direction: [f64; 3]| Goal::pointing(point, Vector3::z(), Vector3::from(direction));
            return Ok((direction.try_into().map_or(Goal::position(point), pointing), point));
        }
        _ if arguments.angles.is_empty() => {
            let within = robot
                .joints()
                .iter()
                .zip(USUAL)
                .map(|(joint, value)| value.clamp(*joint.limits().start(), *joint.limits().end()));
            robot.forward(&within.collect::<Vec<_>>())?
        }
        _ => robot.forward(&arguments.angles)?,
    };
    Ok((Goal::pose(hand), hand * Point3::origin()))
}

fn main() -> ExitCode {
    // clap takes `-0.001` for a number, but `-1e-3` for an option.
    let plain =
        |word: std::ffi::OsString| match word.to_str().filter(|word| word.starts_with('-')).map(str::parse::<f64>) {
            Some(Ok(number)) => number.to_string().into(),
            _ => word,
        };
    exit(run(&Arguments::parse_from(std::env::args_os().map(plain))))
}
