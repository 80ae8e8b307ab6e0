//! Reads and replaces the files in which start sets, anchors and checkpoints are kept.

use crate::error::Error;
use hc_format::text::{self, TextError};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// The start of a file's name until it is whole.
const PARTIAL: &str = ".homotopy-partial-";

/// `None` if it is no text.
pub fn read(path: &Path, limit: u64) -> Result<Option<String>, Error> {
    read_from(File::open(path), path, limit)
}

/// The same from any input, which messages call `path`.
pub fn read_from(input: io::Result<impl io::Read>, path: &Path, limit: u64) -> Result<Option<String>, Error> {
    let cause = match input.map_err(TextError::Io).and_then(|input| text::read_until(input, limit, None)) {
        Ok(text) => return Ok(Some(text)),
        Err(TextError::NotText) => return Ok(None),
        Err(TextError::Io(cause)) => cause,
        Err(too_large) => io::Error::new(ErrorKind::FileTooLarge, too_large),
    };
    Err(Error::Io { path: path.into(), cause })
}

/// Replaces the file whole, or not at all.
pub fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    replace(path, content.as_ref()).map_err(|cause| Error::Io { path: path.into(), cause })
}

/// Whether a file is one that a killed process was still writing.
pub fn is_partial(name: &str) -> bool {
    name.starts_with(PARTIAL)
}

/// Writes a new file beside `path`, and renames it once it is on the disk. tempfile would add 5 CPU seconds to every user's first build.
fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    // Through any link, so that the link stays one.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Err(io::Error::new(ErrorKind::InvalidInput, "this is not a regular file"));
    }
    let mut attempt = 0_u64;
    let (mut file, temporary) = loop {
        let temporary = path.with_file_name(format!("{PARTIAL}{}-{attempt}", std::process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            result => break (result?, temporary),
        }
    };
    let mut write = || {
        file.write_all(content)?;
        existing.iter().try_for_each(|existing| file.set_permissions(existing.permissions()))?;
        file.sync_all()
    };
    let written = write();
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &path)).inspect_err(|_| drop(fs::remove_file(&temporary)))?;
    sync_folder(&path)
}

/// Until its folder is on the disk too, a power cut can undo the rename. Windows opens no folders, and some file systems
/// cannot sync one.
fn sync_folder(file: &Path) -> io::Result<()> {
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    match File::open(folder).map_or(Ok(()), |folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        result => result,
    }
}
