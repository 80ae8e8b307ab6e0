//! The file of `--output`.

use crate::outcome::{Result, Stop};
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

/// It is opened before a run, so that a bad path shows at once. It is emptied only when there is something to write.
pub struct OutputFile {
    file: File,
    has_old_content: bool,
}

impl OutputFile {
    pub fn open(path: &Path) -> Result<Self> {
        let open = || {
            let file = File::options().write(true).create(true).truncate(false).open(path)?;
            io::Result::Ok(Self { has_old_content: file.metadata()?.is_file(), file })
        };
        open().map_err(|error| Stop::from(error).about(path.display()))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.has_old_content) {
            self.file.set_len(0)?;
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
