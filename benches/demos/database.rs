//! PHCpack's demo systems, their counts, and the time of `phc -b` on each.
//!
//! It needs Debian's `phcpack` and `phcpack-doc`. `PHC_DEMOS` is the systems' folder, if it is not Debian's.
//! `PHC_SECONDS` is when to stop `phc`, 60 unless set. A ratio is then only a lower bound.

use super::Outcome;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Demo {
    pub name: &'static str,
    /// The regular roots, and the real ones among them.
    pub counts: [f64; 2],
}

pub fn demos() -> Outcome<Vec<Demo>> {
    let demo = |line: &'static str| match line.split('\t').collect::<Vec<_>>()[..] {
        [name, regular, real] => Ok(Demo { name, counts: [regular.parse()?, real.parse()?] }),
        _ => Err(format!("bad line: {line}").into()),
    };
    include_str!("counts.tsv").lines().filter(|line| !line.starts_with('#')).map(demo).collect()
}

/// Some of Debian's files are compressed.
pub fn read_system(name: &str) -> Outcome<Vec<u8>> {
    let folder = std::env::var_os("PHC_DEMOS").map_or(PathBuf::from("/usr/share/doc/phcpack/examples"), PathBuf::from);
    if let Ok(text) = fs::read(folder.join(name)) {
        return Ok(text);
    }
    let output = Command::new("gzip").arg("-dc").arg(folder.join(format!("{name}.gz"))).output()?;
    if output.status.success() { Ok(output.stdout) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

/// `phc` writes into its input, and asks questions if that has solutions already, so it gets the bare polynomials.
pub fn time_phc(folder: &Path, system: &str) -> Outcome<f64> {
    let equations: usize = system.split_whitespace().next().unwrap_or_default().parse()?;
    fs::write(folder.join("phc_input"), system.split_inclusive(';').take(equations).collect::<String>() + "\n")?;
    let _ = fs::remove_file(folder.join("phc_output"));
    let (limit, start) = (std::env::var("PHC_SECONDS").unwrap_or("60".to_owned()), Instant::now());
    let mut command = Command::new("timeout");
    command
        .args([&limit, "phc", "-b", "phc_input", "phc_output"])
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null());
    const NOT_FOUND: i32 = 127;
    if command.status()?.code() == Some(NOT_FOUND) {
        Err("phc is not installed".into())
    } else {
        Ok(start.elapsed().as_secs_f64())
    }
}
