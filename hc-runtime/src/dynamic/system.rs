//! A system that owns its model.

use crate::certification::certificate::Keeper;
use crate::error::Error;
use crate::model::description::Model;
use crate::model::kernels::Program;
use crate::model::owned::OwnedModel;
use crate::model::system::Scalar;
use hc_compiler::{Described, Loaded, Refusal, Remark, Text, read_text};
use num_complex::Complex64;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, io};

pub(crate) struct Shared {
    model: OwnedModel,
    outputs: Vec<String>,
    has_cost: bool,
    decomposes: bool,
    shortfall: Option<Remark>,
    warnings: Vec<Remark>,
    files: Vec<PathBuf>,
}

impl Keeper for Shared {
    fn model(&self) -> &Model<'_> {
        self.model.get()
    }
}

/// A family of problems: the equations, without values for their parameters. Clones share them.
#[derive(Clone)]
pub struct System(pub(crate) Arc<Shared>);

impl System {
    /// Compiles the statements of one system, in the language of `homotopy!`. It also takes a `system` item, and the formats of
    /// PHCpack and Bertini.
    ///
    /// # Errors
    /// At the first mistake, with its line and column, and if the text has several systems.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_input(Ok(text.as_bytes()), None, None)
    }

    /// The same from a file, which may also be a Rust file that calls the macro. `name` chooses among several systems.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), and if the file cannot be read.
    pub fn load(path: impl AsRef<Path>, name: Option<&str>) -> Result<Self, Error> {
        Self::from_input(fs::File::open(&path), Some(path.as_ref()), name)
    }

    /// The same from any input. Messages call it `path`.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn read(input: impl io::Read, path: impl AsRef<Path>, name: Option<&str>) -> Result<Self, Error> {
        Self::from_input(Ok(input), Some(path.as_ref()), name)
    }

    fn from_input(input: io::Result<impl io::Read>, path: Option<&Path>, name: Option<&str>) -> Result<Self, Error> {
        Self::new(read_text(input, path).and_then(|content| Text { content: &content, path }.compile(name)))
    }

    fn new(loaded: Result<Loaded, Refusal>) -> Result<Self, Error> {
        let Loaded { described: Described { description, outputs, has_cost, decomposes }, warnings, shortfall, files } =
            loaded.map_err(|refusal| match refusal {
                Refusal::Mistake(remark) => Error::Text(remark),
                Refusal::SeveralSystems(names) => Error::SeveralSystems { names },
            })?;
        let model = OwnedModel::new(&description);
        Ok(Self(Arc::new(Shared { model, outputs, has_cost, decomposes, shortfall, warnings, files })))
    }

    pub(super) fn model(&self) -> &Model<'_> {
        self.0.model()
    }

    pub(super) fn program(&self) -> Program<'_> {
        Program::from_tables(self.model())
    }

    /// That of its `system` item or of its file, or else `System`.
    pub fn name(&self) -> &str {
        self.model().name
    }

    /// The name of each unknown, such as `depth[0]`.
    pub fn unknown_names(&self) -> &[&str] {
        self.model().declared_names().list()
    }

    /// The name of each parameter.
    pub fn parameter_names(&self) -> &[&str] {
        self.model().given_names().list()
    }

    /// The name of each entry of each `output`.
    pub fn output_names(&self) -> &[String] {
        &self.0.outputs
    }

    /// Whether it has a `minimize` or a `maximize`.
    pub fn has_cost(&self) -> bool {
        self.0.has_cost
    }

    /// Whether it has a `decompose;`, or Bertini's `TrackType: 1`.
    #[doc(hidden)] // Only the command and the bindings need it.
    pub fn decomposes(&self) -> bool {
        self.0.decomposes
    }

    /// Whether its shape allows isolated roots. Only such a system can be solved, and any can be decomposed.
    ///
    /// # Errors
    /// If it has fewer equations than unknowns, or an unknown that is in none.
    #[doc(hidden)] // Only the command and the bindings need it.
    pub fn check_shape(&self) -> Result<(), Error> {
        self.0.shortfall.clone().map_or(Ok(()), |remark| Err(Error::Underdetermined(remark)))
    }

    /// Whether it has as many equations as unknowns, so that its roots can be proved.
    pub fn is_square(&self) -> bool {
        !self.model().has_surplus() && self.0.shortfall.is_none()
    }

    /// Where PHCpack or Bertini would read its text otherwise.
    pub fn warnings(&self) -> &[Remark] {
        &self.0.warnings
    }

    /// The files that it was read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.0.files
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(self.name())
            .field("unknowns", &self.unknown_names())
            .field("parameters", &self.parameter_names())
            .finish()
    }
}

pub(super) fn complex<T: Scalar>(numbers: &[T]) -> Vec<Complex64> {
    numbers.iter().map(|&number| number.into()).collect()
}
