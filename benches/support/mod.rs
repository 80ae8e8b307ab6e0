//! A user's crate, built under GNU `time`, with cargo's default profiles.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// What a command and all its children used.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub cpu_seconds: f64,
    pub megabytes: f64,
}

pub struct UserCrate {
    pub folder: PathBuf,
}

impl UserCrate {
    pub fn new() -> Outcome<Self> {
        let nalgebra = "nalgebra = { version = \"0.35\", default-features = false, features = [\"libm\"] }";
        Self::with("user", Path::new(ROOT), nalgebra)
    }

    /// `library` is the folder of `homotopy`, and `rest` follows that dependency in the manifest.
    pub fn with(name: &str, library: &Path, rest: &str) -> Outcome<Self> {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(folder.join("src/bin"))?;
        let dependencies = format!("homotopy = {{ path = {library:?} }}\n{rest}");
        fs::write(
            folder.join("Cargo.toml"),
            format!("[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n{dependencies}\n[workspace]\n"),
        )?;
        fs::copy(library.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { folder })
    }

    /// Writes the program `name`, and runs cargo on it. Nothing of an earlier build of it is reused.
    pub fn cargo(&self, arguments: &[&str], name: &str, source: &str) -> Outcome<Usage> {
        fs::write(self.folder.join(format!("src/bin/{name}.rs")), source)?;
        let mut command = Command::new("time");
        command.args(["-f", "%U %S %M", env!("CARGO")]).args(arguments).args(["--quiet", "--bin", name]);
        let output =
            command.env("CARGO_INCREMENTAL", "0").env_remove("CARGO_TARGET_DIR").current_dir(&self.folder).output()?;
        let log = String::from_utf8_lossy(&output.stderr);
        let numbers: Vec<f64> =
            log.lines().last().unwrap_or_default().split(' ').filter_map(|word| word.parse().ok()).collect();
        match numbers[..] {
            [user, system, kilobytes] if output.status.success() => {
                Ok(Usage { cpu_seconds: user + system, megabytes: kilobytes / 1024.0 })
            }
            _ => Err(log.into()),
        }
    }
}
