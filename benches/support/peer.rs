//! Runs the benchmarks that were asked for, and other solvers' programs.

use crate::common::Outcome;
use std::io::Write;
use std::process::{Command, Output, Stdio};

type Benchmark = fn() -> Outcome;

/// With no name on the command line, it runs all.
pub fn run_chosen(benchmarks: &[(&str, Benchmark)]) {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    for (name, run) in
        benchmarks.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|chosen| chosen == name))
    {
        println!("== {name}, on {}", homotopy::Backend::best());
        run().unwrap_or_else(|error| println!("skipped: {error}"));
    }
}

pub fn run(command: &mut Command, input: &str) -> Outcome<Output> {
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.map_err(|error| format!("{}: {error}", command.get_program().display()))?;
    // A peer that cannot start may not read its input, and then its own message says more than a broken pipe.
    let _ = child.stdin.take().ok_or("no standard input")?.write_all(input.as_bytes());
    Ok(child.wait_with_output()?)
}

/// The numbers that a peer printed.
pub fn numbers<const COUNT: usize>(output: &Output) -> Outcome<[f64; COUNT]> {
    let numbers: Vec<f64> =
        String::from_utf8_lossy(&output.stdout).split_whitespace().filter_map(|word| word.parse().ok()).collect();
    numbers.try_into().map_err(|_| String::from_utf8_lossy(&output.stderr).into())
}

/// The numbers on each line that a peer printed, if it succeeded.
pub fn rows(output: &Output) -> Outcome<Vec<Vec<f64>>> {
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let row = |line: &str| line.split_whitespace().map(str::parse).collect::<Result<_, _>>();
    Ok(String::from_utf8_lossy(&output.stdout).lines().map(row).collect::<Result<_, _>>()?)
}

/// Numbers on one line, with all their digits.
pub fn line(numbers: impl IntoIterator<Item = f64>) -> String {
    numbers.into_iter().map(|number| format!("{number:e} ")).collect::<String>() + "\n"
}
