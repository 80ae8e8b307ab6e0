//! Saves and loads anchors.

use super::set::{Anchors, Numbers, fits};
use crate::bytes::Bytes;
use crate::error::Error;
use crate::files;
use crate::model::description::Model;
use crate::model::system::{System, model};
use hc_format::anchors_file::{AnchorsFile, AnchorsFileError, SIZE_LIMIT};
use std::path::Path;

impl<S: System> Anchors<S> {
    /// Writes an anchors file. The file at `path` is replaced whole, or not at all.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        save(path.as_ref(), model::<S>(), &self.numbers)
    }

    /// Reads an anchors file.
    ///
    /// # Errors
    /// If it cannot be read, is cut short or damaged, is from a newer release, or is for other equations.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        load(path.as_ref(), model::<S>()).map(Self::new)
    }
}

pub fn save(path: &Path, model: &Model<'_>, Numbers { header, bytes }: &Numbers) -> Result<(), Error> {
    files::save(
        path,
        AnchorsFile { system: model.name.to_owned(), header: *header, numbers: bytes.to_vec() }.to_string(),
    )
}

pub fn load(path: &Path, model: &Model<'_>) -> Result<Numbers, Error> {
    let read = |text: String| match text.parse::<AnchorsFile>()? {
        file if fits(model, &file.header) => {
            Ok(Numbers { header: file.header, bytes: Bytes::Shared(file.numbers.into()) })
        }
        file => Err(file.made_for_other_equations()),
    };
    let text = files::read(path, SIZE_LIMIT)?.ok_or(AnchorsFileError::NotAnAnchorsFile);
    text.and_then(read).map_err(|cause| Error::AnchorsFile { path: path.into(), cause })
}
