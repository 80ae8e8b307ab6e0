//! The libraries' errors as Python's exceptions.

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;
use std::io;

/// Any of them. A file's is the `OSError` of its kind, and every other a `ValueError`.
pub struct Raised(PyErr);

pub type Result<T> = std::result::Result<T, Raised>;

pub fn mistake(message: impl ToString) -> Raised {
    Raised(PyValueError::new_err(message.to_string()))
}

impl From<homotopy::Error> for Raised {
    fn from(error: homotopy::Error) -> Self {
        match &error {
            homotopy::Error::Io { cause, .. } => Self(io::Error::new(cause.kind(), error.to_string()).into()),
            _ => mistake(error),
        }
    }
}

impl From<hc_solvers::Error> for Raised {
    fn from(error: hc_solvers::Error) -> Self {
        mistake(error)
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Raised> for PyErr {
    fn from(Raised(error): Raised) -> Self {
        error
    }
}
