//! Builds, solves and certifies PHCpack's demo systems, beside `phc -b`: `cargo bench --bench demos -- [NAME]..`.
//!
//! It needs GNU `time`, and what `database.rs` names.

mod database;
#[path = "../support/mod.rs"]
mod support;

use database::{Demo, demos, read_system, time_phc};
use std::fs;
use std::process::Command;
use support::{Outcome, Usage, UserCrate};

/// Prints the regular roots, the real ones among them, the failed paths, the proved roots, and the seconds of a solve.
const PROGRAM: &str = "
    fn main() {
        let solve = || {
            let start = std::time::Instant::now();
            let roots = homotopy::solve_with(&Demo, &homotopy::Options::new().threads(1)).unwrap();
            (roots, start.elapsed().as_secs_f64())
        };
        let (roots, seconds) = solve();
        let regular: Vec<_> = roots.regular().map(|root| root.point()).collect();
        let real = roots.regular().filter_map(|root| root.real()).count();
        println!(\"{} {real} {} {} {seconds}\", regular.len(), roots.failed(), homotopy::certify(&Demo, &regular).distinct());
    }";

struct Row {
    is_right: bool,
    regular: f64,
    proved: f64,
    ratio: f64,
    build: Usage,
}

fn run(user: &UserCrate, name: &str, expected: [f64; 2]) -> Outcome<Row> {
    let system = read_system(name)?;
    fs::write(user.folder.join("demo.phc"), &system)?;
    let build = user.cargo(
        &["build", "--release"],
        "demo",
        &format!("homotopy::homotopy! {{ system Demo from \"demo.phc\"; }}{PROGRAM}"),
    )?;
    let output = Command::new(user.folder.join("target/release/demo")).output()?;
    let numbers =
        String::from_utf8(output.stdout)?.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let [regular, real, failed, proved, seconds] = numbers[..] else {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    };
    let phc = time_phc(&user.folder, &String::from_utf8_lossy(&system))?;
    let row = Row { is_right: [regular, real] == expected, regular, proved, ratio: phc / seconds, build };
    print!("{name:13} {:5} {regular:7} {real:5} {failed:6} {proved:6}", if row.is_right { "right" } else { "WRONG" });
    println!(" {seconds:9.4} {phc:8.3} {:7.1} {:7.1} {:6.0}", row.ratio, build.cpu_seconds, build.megabytes);
    Ok(row)
}

fn main() -> Outcome {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let (user, mut rows) = (UserCrate::new()?, Vec::new());
    user.cargo(&["build", "--release"], "demo", "fn main() {}")?;
    println!("system        count regular  real failed proved  ours (s)  phc (s)   ratio build s     MB");
    for Demo { name, counts } in demos()? {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            rows.push(run(&user, name, counts)?);
        }
    }
    let sorted = |value: fn(&Row) -> f64| {
        let mut values: Vec<f64> = rows.iter().map(value).collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let (ratios, builds, memory) =
        (sorted(|row| row.ratio), sorted(|row| row.build.cpu_seconds), sorted(|row| row.build.megabytes));
    let (middle, last) = (rows.len() / 2, rows.len().checked_sub(1).ok_or("no such system")?);
    println!("\n{} of {} give both counts", rows.iter().filter(|row| row.is_right).count(), rows.len());
    println!(
        "{} of {} regular roots are proved",
        sorted(|row| row.proved).iter().sum::<f64>(),
        sorted(|row| row.regular).iter().sum::<f64>()
    );
    println!("median ratio to phc -b: {:.0}", ratios[middle]);
    println!(
        "build: median {:.1} s, longest {:.1} s, most memory {:.0} MB",
        builds[middle], builds[last], memory[last]
    );
    Ok(())
}
