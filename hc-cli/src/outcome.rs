//! How the command ends.

use homotopy::Error;
use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

/// The exit codes. Of several problems, the last in this list counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Complete = 0,
    RootsMayBeMissing = 1,
    BadInput = 2,
    CannotWrite = 3,
    /// These two are what a shell reports of a program that the signal has ended.
    Interrupted = 130,
    OutputClosed = 141,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// Why the command stops short.
#[derive(Debug)]
pub struct Stop {
    pub exit: Exit,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Stop>;

pub fn bad_input(message: impl Display) -> Stop {
    Stop { exit: Exit::BadInput, message: message.to_string() }
}

impl Stop {
    /// Says what it is about.
    pub fn about(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        let exit = match &error {
            Error::Cancelled => Exit::Interrupted,
            Error::Io { cause, .. } if cause.kind() != ErrorKind::InvalidData => Exit::CannotWrite,
            _ => Exit::BadInput,
        };
        let advice = match error {
            Error::TooManyPaths { count: Some(paths), .. } if u32::try_from(paths).is_ok() => ": --stream keeps none",
            Error::Underdetermined(_) => ". `homotopy decompose` finds its curves and surfaces of roots",
            _ => "",
        };
        Self { exit, message: format!("{error}{advice}") }
    }
}

/// Inputs are read through `hc_format`, so an error of this type is the output's.
impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        let exit = if error.kind() == ErrorKind::BrokenPipe { Exit::OutputClosed } else { Exit::CannotWrite };
        Self { exit, message: format!("cannot write the output: {error}") }
    }
}
