//! Codes and messages, and the guard that every call runs in.

use std::cell::Cell;
use std::ffi::c_char;
use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call went. Errors are below zero. For anything but `HOMOTOPY_OK`, `homotopy_message` says more.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Status {
    /// The result is whole.
    HomotopyOk = 0,
    /// The result is written and right, but there may be more to it.
    HomotopyIncomplete = 1,
    /// No configuration was found, and none is written.
    HomotopyUnreachable = 2,
    /// A pointer is null, a length is wrong, or a number is not finite or out of range.
    HomotopyBadArgument = -1,
    /// A system's text, a URDF or a start file has a mistake.
    HomotopyBadText = -2,
    /// A file could not be read or written.
    HomotopyBadFile = -3,
    /// A buffer is too small. It has the first results, and the counts are those of all.
    HomotopyNoRoom = -4,
    /// The library has a bug. Free the handle.
    HomotopyBug = -5,
}

/// It cuts a longer message short.
const ROOM: usize = 1024;

thread_local!(static MESSAGE: Cell<[u8; ROOM]> = const { Cell::new([0; ROOM]) });

/// What this thread's last call that was not `HOMOTOPY_OK` has to say. The next such call writes over it.
#[unsafe(no_mangle)]
pub extern "C" fn homotopy_message() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

impl Status {
    pub(crate) fn because(self, message: impl Display) -> Self {
        let mut bytes = [0; ROOM];
        let _ = write!(&mut bytes[..ROOM - 1], "{message}");
        if let Err(cut) = str::from_utf8(&bytes) {
            bytes[cut.valid_up_to()] = 0;
        }
        MESSAGE.with(|own| own.set(bytes));
        self
    }
}

impl From<homotopy::Error> for Status {
    fn from(error: homotopy::Error) -> Self {
        use homotopy::Error::*;
        match error {
            Io { .. } => Self::HomotopyBadFile,
            Text(_) | Underdetermined(_) | SeveralSystems { .. } | StartFile { .. } => Self::HomotopyBadText,
            _ => Self::HomotopyBadArgument,
        }
        .because(error)
    }
}

impl From<hc_solvers::Error> for Status {
    fn from(error: hc_solvers::Error) -> Self {
        use hc_solvers::Error::*;
        match error {
            Io { .. } => Self::HomotopyBadFile,
            NotUrdf { .. } | Xacro | NotATree { .. } | NoAxis { .. } | NoRange { .. } => Self::HomotopyBadText,
            _ => Self::HomotopyBadArgument,
        }
        .because(error)
    }
}

pub type Outcome<T = ()> = Result<T, Status>;

/// No panic gets past this.
pub fn guard(call: impl FnOnce() -> Outcome) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(call));
    outcome.map_or_else(
        |_| Status::HomotopyBug.because("homotopy has a bug"),
        |own| own.err().unwrap_or(Status::HomotopyOk),
    )
}

pub fn complete_if(is_complete: bool, otherwise: &str) -> Outcome {
    if is_complete { Ok(()) } else { Err(Status::HomotopyIncomplete.because(otherwise)) }
}
