//! Saves and loads start sets.

use super::start::{Numbers, StartSet, fits};
use crate::error::Error;
use crate::files;
use crate::model::description::Model;
use crate::model::system::{System, model};
use hc_format::start_file::{SIZE_LIMIT, StartFile, StartFileError};
use std::fs::File;
use std::io;
use std::path::Path;

impl<S: System> StartSet<S> {
    /// Writes a start file. The file at `path` is replaced whole, or not at all.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        files::save(path.as_ref(), self.numbers.to_file(model::<S>()).to_string())
    }

    /// Reads a start file.
    ///
    /// # Errors
    /// If it cannot be read, is cut short or damaged, is from a newer release, or is for other equations.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        load(File::open(&path), path.as_ref(), model::<S>()).map(Self::new)
    }
}

impl Numbers {
    pub(crate) fn to_file(&self, model: &Model<'_>) -> StartFile {
        StartFile {
            system: model.name.to_owned(),
            header: self.header,
            numbers: self.bytes().to_vec(),
            faces: self.faces.to_vec(),
        }
    }

    pub(crate) fn from_text(text: &str, model: &Model<'_>) -> Result<Self, StartFileError> {
        let file: StartFile = text.parse()?;
        if fits(model, &file.header) {
            Ok(Self::shared(file.header, file.numbers).with_faces(file.faces))
        } else {
            Err(file.made_for_other_equations())
        }
    }
}

pub(crate) fn load(input: io::Result<impl io::Read>, path: &Path, model: &Model<'_>) -> Result<Numbers, Error> {
    let text = files::read_from(input, path, SIZE_LIMIT)?.ok_or(StartFileError::NotAStartFile);
    text.and_then(|text| Numbers::from_text(&text, model))
        .map_err(|cause| Error::StartFile { path: path.into(), cause })
}
