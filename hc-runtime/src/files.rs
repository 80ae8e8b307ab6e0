//! Reads and replaces the files in which start sets and anchors are kept.

use crate::error::Error;
use hc_format::text::{self, TextError};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// `None` if it is no text.
pub fn read(path: &Path, limit: u64) -> Result<Option<String>, Error> {
    let cause = match text::read(path, limit) {
        Ok(text) => return Ok(Some(text)),
        Err(TextError::NotText) => return Ok(None),
        Err(TextError::Io(cause)) => cause,
        Err(too_large) => io::Error::new(ErrorKind::FileTooLarge, too_large),
    };
    Err(Error::Io { path: path.into(), cause })
}

pub fn save(path: &Path, content: &str) -> Result<(), Error> {
    replace(path, content).map_err(|cause| Error::Io { path: path.into(), cause })
}

/// Writes a new file beside `path`, and renames it once it is on the disk.
fn replace(path: &Path, content: &str) -> io::Result<()> {
    // Through any link, so that the link stays one.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Err(io::Error::new(ErrorKind::InvalidInput, "this is not a regular file"));
    }
    let mut attempt = 0_u64;
    let (mut file, temporary) = loop {
        let temporary = path.with_file_name(format!(".start-{}-{attempt}.partial", std::process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            result => break (result?, temporary),
        }
    };
    let mut write = || {
        file.write_all(content.as_bytes())?;
        existing.iter().try_for_each(|existing| file.set_permissions(existing.permissions()))?;
        file.sync_all()
    };
    let written = write();
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &path)).inspect_err(|_| drop(fs::remove_file(&temporary)))
}
