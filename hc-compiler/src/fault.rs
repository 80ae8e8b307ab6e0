//! A mistake in the user's input.

use crate::limits::Limit;

/// The number of a token in its source. The driver turns it into a span, or a line and a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(pub usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub place: Place,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Fault>;

impl Place {
    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault { place: self, message: message.into() }
    }

    pub fn fail<T>(self, message: impl Into<String>) -> Result<T> {
        Err(self.fault(message))
    }

    /// Blames this place for a limit that was passed.
    pub fn within<T>(self, result: std::result::Result<T, Limit>) -> Result<T> {
        result.map_err(|limit| self.fault(limit.message()))
    }
}

/// "1 equation", "2 equations".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
