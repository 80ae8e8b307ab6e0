//! The file of `--output`.

use crate::input::is_standard;
use crate::outcome::{Result, Stop};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub enum Output {
    /// The standard output, a pipe or a device.
    Direct(Box<dyn Write>),
    /// A file is written under another name, which is made with the first bytes, and takes the place of the old one at the end.
    Replacing { path: PathBuf, new: Option<NamedTempFile> },
}

impl Output {
    /// A bad path shows at once, and not after the run.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_standard(path)) else {
            return Ok(Self::Direct(Box::new(io::stdout().lock())));
        };
        let open = || {
            let existing = path.exists().then(|| File::options().append(true).open(path)).transpose()?;
            // These name a descriptor, which the shell may have opened on a file.
            let is_descriptor =
                ["/dev", "/proc"].iter().any(|folder| path.starts_with(folder) && !path.starts_with("/dev/shm"));
            match existing {
                Some(file) if is_descriptor || !path.is_file() => Ok(Self::Direct(Box::new(file))),
                // Through any link, so that the link stays one.
                _ => {
                    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
                    beside(&path).map(|_| Self::Replacing { path, new: None })
                }
            }
        };
        open().map_err(|error: io::Error| Stop::from(error).about(path.display()))
    }

    /// Without this call, an old file stays as it was.
    pub fn finish(self) -> io::Result<()> {
        let Self::Replacing { path, new: Some(new) } = self else { return Ok(()) };
        fs::metadata(&path).ok().map_or(Ok(()), |old| new.as_file().set_permissions(old.permissions()))?;
        new.as_file().sync_all()?;
        new.persist(path).map(drop).map_err(io::Error::from)
    }
}

fn beside(path: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(".homotopy-output-")
        .make_in(path.parent().unwrap_or(path), |name| File::create_new(name))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Direct(out) => out.write(bytes),
            Self::Replacing { new: Some(new), .. } => new.as_file_mut().write(bytes),
            Self::Replacing { path, new } => new.insert(beside(path)?).as_file_mut().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Self::Direct(out) = self { out.flush() } else { Ok(()) }
    }
}
