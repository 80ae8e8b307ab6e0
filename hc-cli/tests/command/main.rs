//! The `homotopy` command, run as its users run it.

#[cfg(feature = "mpi")]
mod cluster;
mod decompose;
mod ends;
mod long_runs;
mod optima;
mod output;
mod parameters;
mod systems;
mod tables;

use serde_json::Value;
use std::fs;
use std::process::{Command, Output};
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_homotopy");

const CIRCLE_LINE: &str = "variables x, y; parameters radius, line[3]; x^2 + y^2 = radius^2; dot(line, [x, y, 1]) = 0;";
/// Its roots are (3, 4) and (-4, -3).
const CIRCLE_AND_LINE: &str = "2\nx^2 + y^2 - 25;\nx - y + 1;\n";

/// It has `2^n` regular roots.
fn katsura(n: usize) -> String {
    format!(
        "variables u[{n} + 1];
        fn at(k) = if abs(k) <= {n} {{ u[abs(k)] }} else {{ 0 }};
        for m in 0..{n} {{ sum(l in -{n}..={n} => at(l) * at(m - l)) = u[m]; }}
        sum(l in -{n}..={n} => at(l)) = 1;"
    )
}

/// A folder with files, in which the command runs.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn program(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.program(PROGRAM, arguments).output().unwrap()
    }

    /// What a run that succeeds prints.
    #[track_caller]
    fn text(&self, arguments: &str) -> String {
        succeeded(self.run(arguments))
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    fn assert_refused(&self, arguments: &str, message: &str) {
        assert_bad_input(self.run(arguments), message);
    }
}

#[track_caller]
fn succeeded(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn assert_bad_input(Output { status, stdout, stderr }: Output, message: &str) {
    let stderr = String::from_utf8_lossy(&stderr);
    assert!(
        status.code() == Some(2) && stdout.is_empty() && stderr.matches(message).count() == 1,
        "{status}: {stderr}"
    );
}

/// The real roots of a JSON result, rounded to nine decimals.
fn real_roots(result: &Value) -> Vec<Vec<f64>> {
    let roots = result["roots"].as_array().unwrap().iter().filter(|root| root["real"] == true);
    let round = |x: &Value| (x[0].as_f64().unwrap() * 1e9).round() / 1e9;
    roots.map(|root| root["point"].as_array().unwrap().iter().map(round).collect()).collect()
}
