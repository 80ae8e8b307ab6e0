//! The command's speed, start-up included: `cargo bench -p hc-cli --bench command -- [NAME]..`. The last three need `--features mpi`.
#![allow(dead_code, reason = "the shared modules have more than these benchmarks use")]

#[path = "../../benches/demos/database.rs"]
mod database;
#[path = "../../benches/support/peer.rs"]
mod peer;
#[path = "../../examples/katsura/systems.rs"]
mod systems;

/// What the shared modules take from the examples'.
mod common {
    pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
}

use common::Outcome;
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

systems::katsura!(Katsura12, 12);

const PROGRAM: &str = env!("CARGO_BIN_EXE_homotopy");
const FOLDER: &str = env!("CARGO_TARGET_TMPDIR");

fn katsura(n: usize) -> Outcome<PathBuf> {
    let file = Path::new(FOLDER).join(format!("katsura{n}.rs"));
    fs::write(
        &file,
        include_str!("../../examples/katsura/systems.rs").replace("$name", "Katsura").replace("$n", &n.to_string()),
    )?;
    Ok(file)
}

/// `before` is what starts the program, if anything does.
fn solve(before: &[&str], file: &Path) -> Command {
    let words = [before, &[PROGRAM, "solve", "--json", "--threads", "1"]].concat();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).arg(file);
    command
}

fn seconds(command: &mut Command) -> Outcome<f64> {
    let start = Instant::now();
    let status = command.stdout(Stdio::null()).status()?;
    if status.success() { Ok(start.elapsed().as_secs_f64()) } else { Err(status.to_string().into()) }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median times of two pieces of work, which take turns so that both meet the same noise.
fn in_turns(
    runs: usize,
    mut first: impl FnMut() -> Outcome<f64>,
    mut second: impl FnMut() -> Outcome<f64>,
) -> Outcome<[f64; 2]> {
    let (first, second) = (0..runs).map(|_| Ok((first()?, second()?))).collect::<Outcome<_>>()?;
    Ok([median(first), median(second)])
}

fn tables() -> Outcome {
    let compiled = || {
        let start = Instant::now();
        drop(homotopy::solve_with(&Katsura12, &homotopy::Options::new().threads(1))?);
        Ok(start.elapsed().as_secs_f64())
    };
    let file = katsura(12)?;
    let [compiled, command] = in_turns(15, compiled, || seconds(&mut solve(&[], &file)))?;
    println!("Katsura-12: compiled {compiled:.3} s, the command {command:.3} s, ratio {:.2}", command / compiled);
    Ok(())
}

fn small() -> Outcome {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../systems/boon.phc");
    println!(
        "boon.phc: {:.1} ms",
        1e3 * median((0..51).map(|_| seconds(&mut solve(&[], &file))).collect::<Outcome<_>>()?)
    );
    Ok(())
}

/// Both programs run with their defaults, so ours has all cores. `SKIP` names systems to leave out.
fn demos() -> Outcome {
    let (file, skipped) = (Path::new(FOLDER).join("demo.phc"), std::env::var("SKIP").unwrap_or_default());
    let (mut ratios, mut right) = (Vec::new(), 0);
    for database::Demo { name, counts } in
        database::demos()?.into_iter().filter(|demo| !skipped.split(' ').any(|name| name == demo.name))
    {
        let system = database::read_system(name)?;
        fs::write(&file, &system)?;
        let (start, output) = (Instant::now(), Command::new(PROGRAM).args(["solve", "--json"]).arg(&file).output()?);
        let (ours, result) = (start.elapsed().as_secs_f64(), serde_json::from_slice::<Value>(&output.stdout)?);
        let regular = || result["roots"].as_array().into_iter().flatten().filter(|root| root["status"] == "regular");
        let found =
            [regular().count(), regular().filter(|root| root["real"] == true).count()].map(|count| count as f64);
        let (phc, is_right) = (
            database::time_phc(Path::new(FOLDER), &String::from_utf8_lossy(&system))?,
            found == counts && output.status.success(),
        );
        println!(
            "{name:13} {:5} {ours:9.4} s, phc {phc:7.3} s, ratio {:6.1}",
            if is_right { "right" } else { "WRONG" },
            phc / ours
        );
        right += usize::from(is_right);
        ratios.push(phc / ours);
    }
    println!(
        "{right} of {} give both counts with no failed path, and the median ratio is {:.0}",
        ratios.len(),
        median(ratios.clone())
    );
    Ok(())
}

fn need_mpi() -> Outcome {
    if cfg!(feature = "mpi") { Ok(()) } else { Err("it needs --features mpi".into()) }
}

fn ranks() -> Outcome {
    need_mpi()?;
    let file = katsura(16)?;
    let on = |ranks: &str| seconds(solve(&["mpiexec", "-n", ranks], &file).args(["-o", "/dev/null"]));
    let [one, two] = in_turns(5, || on("1"), || on("2"))?;
    println!("Katsura-16: one rank {one:.2} s, two {two:.2} s, ratio {:.2}", one / two);
    let at_once = || {
        let (start, mut other) = (Instant::now(), solve(&[], &file).stdout(Stdio::null()).spawn()?);
        seconds(&mut solve(&[], &file))?;
        other.wait()?;
        Ok(start.elapsed().as_secs_f64())
    };
    let [one, two] = in_turns(3, || seconds(&mut solve(&[], &file)), at_once)?;
    println!("Two separate processes do {:.2} times the work of one", 2.0 * one / two);
    Ok(())
}

/// A stream that resumes from a whole checkpoint does what a coordinator does with each message, and nothing else.
fn coordinator() -> Outcome {
    need_mpi()?;
    let (file, folder, paths) = (katsura(18)?, tempfile::tempdir()?, f64::from(1 << 18));
    let stream = || seconds(solve(&[], &file).arg("--stream").arg("--checkpoint").arg(folder.path()));
    let (tracking, taking_in) = (stream()?, stream()?);
    let bytes = fs::read_dir(folder.path())?.map(|entry| Ok(entry?.metadata()?.len())).sum::<Outcome<u64>>()? as f64;
    let (rank, coordinator) = (paths / (tracking - taking_in), paths / taking_in);
    println!("Katsura-18: {:.0} bytes a path. A core tracks {rank:.0} paths a second,", bytes / paths);
    println!(
        "and the coordinator takes in {coordinator:.0}, which is {:.0} MB and {:.0} cores' work",
        bytes / taking_in / 1e6,
        coordinator / rank
    );
    Ok(())
}

/// It needs GNU `time`.
fn memory() -> Outcome {
    need_mpi()?;
    for n in [16, 19] {
        let mut command = solve(&["mpiexec", "-n", "2", "-prepend-rank", "time", "-f", "%M"], &katsura(n)?);
        let output = command.args(["--stream", "-o", "/dev/null"]).output()?;
        println!(
            "Katsura-{n}, streamed, each rank's peak in KiB: {}",
            String::from_utf8_lossy(&output.stderr).replace('\n', " ")
        );
    }
    Ok(())
}

fn main() {
    peer::run_chosen(&[
        ("tables", tables),
        ("small", small),
        ("demos", demos),
        ("ranks", ranks),
        ("coordinator", coordinator),
        ("memory", memory),
    ]);
}
