//! Prints and draws every configuration of a URDF's arm at one pose.

#[path = "../../../examples/common/mod.rs"]
mod common;
mod drawing;

use clap::Parser;
use common::{Outcome, exit};
use hc_solvers::{Arm, Chain};
use nalgebra::{Isometry3, UnitQuaternion};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// A name that is longer than a terminal's line sticks out of its column. `format!` panics on a width beyond `u16`.
const WIDEST_COLUMN: usize = 80;

/// Prints and draws every configuration of an arm at one pose. With no file it takes a made-up arm.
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
    /// In place of a pose, the angles that give it.
    #[arg(long, num_args = 6, action = clap::ArgAction::Set, conflicts_with = "pose")]
    #[arg(default_values = ["0.4", "0.5", "0.9", "0.6", "0.8", "0.3"])]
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
    let mut arm = Arm::new(&arguments.lock.iter().try_fold(chain, |chain, lock| chain.lock(&lock.joint, lock.value))?)?;
    let hand = match arguments.pose[..] {
        [x, y, z, roll, pitch, yaw] => {
            Isometry3::from_parts([x, y, z].into(), UnitQuaternion::from_euler_angles(roll, pitch, yaw))
        }
        _ => arm.forward(arguments.angles[..].try_into()?),
    };

    let widths = arm.joints().each_ref().map(|joint| joint.name().chars().count().clamp(9, WIDEST_COLUMN) + 2);
    let names: String =
        arm.joints().iter().zip(widths).map(|(joint, width)| format!("{:>width$}", joint.name())).collect();
    let (mut out, paths, found) = (std::io::stdout().lock(), arm.root_count(), arm.solve(&hand)?);
    let (postures, with_turns, is_complete): (Vec<_>, _, _) =
        (found.postures().collect(), found.angles().count(), found.is_complete());
    writeln!(
        out,
        "{} configurations within the limits, of {paths} roots, and {with_turns} with whole turns",
        postures.len()
    )?;
    if !is_complete {
        writeln!(out, "There may be others: the pose is singular, or a path failed.")?;
    }
    if postures.is_empty() {
        return Ok(());
    }
    writeln!(out, "  {names}")?;
    for (angles, number) in postures.iter().zip(1..) {
        let row: String = angles.iter().zip(widths).map(|(angle, width)| format!("{angle:width$.6}")).collect();
        writeln!(out, "{number:2}{row}")?;
    }
    let path = arguments.svg.display();
    std::fs::write(&arguments.svg, drawing::draw(&arm, &postures, &hand))
        .map_err(|error| format!("{path}: {error}"))?;
    Ok(writeln!(out, "Drawn in {path}")?)
}

fn main() -> ExitCode {
    exit(run(&Arguments::parse()))
}
