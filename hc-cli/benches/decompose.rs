//! `homotopy decompose` beside `phc -B` and Macaulay2: `cargo bench -p hc-cli --bench decompose -- [NAME]..`.
//!
//! It needs Debian's `phcpack`, `macaulay2` and `time`. `PEER_SECONDS` is when to stop a peer, 60 unless set. A ratio is then only a
//! lower bound.

use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Each with the number of its components.
const SYSTEMS: [(&str, usize); 8] = [
    ("illustrative", 6),
    ("cyclic4", 2),
    ("minors_2x4", 3),
    ("minors_2x6", 8),
    ("coupler", 1),
    ("double_cubic", 1),
    ("bricard", 1),
    ("cyclic8", 1168),
];

/// The seconds and the megabytes of the whole process, and its result.
fn ours(file: &Path) -> Outcome<(f64, f64, Value)> {
    let start = Instant::now();
    let output = Command::new("time")
        .args(["-f", "%M", env!("CARGO_BIN_EXE_homotopy"), "decompose", "--json"])
        .arg(file)
        .output()?;
    let (seconds, kilobytes) =
        (start.elapsed().as_secs_f64(), String::from_utf8(output.stderr)?.trim().parse::<f64>()?);
    Ok((seconds, kilobytes / 1e3, serde_json::from_slice(&output.stdout)?))
}

/// What it prints, and its seconds.
fn peer(folder: &Path, arguments: &[&str], input: &str) -> Outcome<(String, f64)> {
    const TIMED_OUT: i32 = 124;
    fs::write(folder.join("input"), input)?;
    let (mut command, start) = (Command::new("timeout"), Instant::now());
    command.arg(std::env::var("PEER_SECONDS").unwrap_or("60".to_owned())).args(arguments).current_dir(folder);
    let output = command.stdin(fs::File::open(folder.join("input"))?).stderr(Stdio::null()).output()?;
    match output.status.code() {
        Some(0 | TIMED_OUT) => Ok((String::from_utf8_lossy(&output.stdout).into(), start.elapsed().as_secs_f64())),
        _ => Err(format!("{} failed: {}", arguments[0], output.status).into()),
    }
}

/// It asks for the highest dimension, and gets the one that it offers.
fn phc(system: &str, unknowns: &[&str]) -> Outcome<f64> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("system"), system)?;
    Ok(peer(folder.path(), &["phc", "-B", "system", "output"], &format!("{}\n", unknowns.len() - 1))?.1)
}

/// Without its start-up.
fn macaulay2(system: &str, unknowns: &[&str]) -> Outcome<f64> {
    let equations: Vec<&str> = system.lines().skip(1).map(|line| line.trim_end_matches(';')).collect();
    let script = format!(
        "needsPackage \"NumericalAlgebraicGeometry\"; R = CC[{}]; I = ideal({});
        print first elapsedTiming numericalIrreducibleDecomposition I",
        unknowns.join(", "),
        equations.join(", ")
    );
    let (printed, seconds) = peer(tempfile::tempdir()?.path(), &["M2", "--script", "input"], &script)?;
    Ok(printed.lines().last().and_then(|line| line.trim().parse().ok()).unwrap_or(seconds))
}

fn main() -> Outcome {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mut ratios = [Vec::new(), Vec::new()];
    for (name, count) in
        SYSTEMS.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|own| own == name))
    {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/components/{name}.phc"));
        let ((seconds, megabytes, result), system) = (ours(&file)?, fs::read_to_string(&file)?);
        let unknowns: Vec<&str> =
            result["unknowns"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        let verdict = if result["components"].as_array().map(Vec::len) == Some(count) { "right" } else { "WRONG" };
        print!("{name:13} {verdict} {seconds:7.3} s {megabytes:4.0} MB");
        for ((name, theirs), ratios) in [("phc", phc(&system, &unknowns)), ("Macaulay2", macaulay2(&system, &unknowns))]
            .into_iter()
            .zip(&mut ratios)
        {
            match theirs {
                Ok(theirs) => {
                    print!(", {name} {theirs:6.2} s, ratio {:5.0}", theirs / seconds);
                    ratios.push(theirs / seconds);
                }
                Err(error) => print!(", {error}"),
            }
        }
        println!();
    }
    for (name, mut ratios) in ["phc", "Macaulay2"].into_iter().zip(ratios).filter(|(_, ratios)| !ratios.is_empty()) {
        ratios.sort_by(f64::total_cmp);
        println!("The median beside {name} is {:.0}, of {}", ratios[(ratios.len() - 1) / 2], ratios.len());
    }
    Ok(())
}
