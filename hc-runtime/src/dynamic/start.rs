//! Start sets, and the search for them.

use super::system::{System, complex};
use crate::discovery::generic_roots::FirstRoot;
use crate::discovery::region::Hint;
use crate::discovery::request::Request;
use crate::error::Error;
use crate::family::start::Numbers;
use crate::family::start_file::load;
use crate::model::system::Scalar;
use crate::options::Options;
use crate::solve::threads::Progress;
use hc_format::start::{Holds, StopReason};
use std::fs::File;
use std::ops::ControlFlow;
use std::path::Path;
use std::{fmt, io};

/// Every regular root of one generic problem of a family. Its file is that of [a compiled system](crate::public::StartSet) with the same
/// equations. Clones share their numbers.
#[derive(Clone)]
pub struct StartSet {
    pub(super) system: System,
    pub(super) numbers: Numbers,
}

impl StartSet {
    /// Reads a start file.
    ///
    /// # Errors
    /// If it cannot be read, is cut short or damaged, is from a newer release, or is for other equations.
    pub fn load(system: &System, path: impl AsRef<Path>) -> Result<Self, Error> {
        load(File::open(&path), path.as_ref(), system.model()).map(|numbers| Self { system: system.clone(), numbers })
    }

    /// The same from any input. Messages call it `path`.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn read(system: &System, input: impl io::Read, path: impl AsRef<Path>) -> Result<Self, Error> {
        load(Ok(input), path.as_ref(), system.model()).map(|numbers| Self { system: system.clone(), numbers })
    }

    /// Writes a start file. The file at `path` is replaced whole, or not at all.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        crate::files::save(path.as_ref(), self.file_text())
    }

    /// What [`save`](Self::save) writes.
    #[doc(hidden)] // Only the command and the bindings need it.
    pub fn file_text(&self) -> String {
        self.numbers.to_file(self.system.model()).to_string()
    }

    /// The paths that a solve tracks: one for each root or orbit, and any spare ones.
    pub fn paths(&self) -> usize {
        self.numbers.paths()
    }

    /// Why the search for roots ended.
    pub fn stop_reason(&self) -> StopReason {
        self.numbers.header.stop
    }

    /// Whether it is known to hold every isolated root of its problem, or one of each orbit.
    pub fn is_complete(&self) -> bool {
        self.numbers.header.holds == Holds::All
    }

    /// Whether it is known to leave roots out, also where each of its own stands for an orbit.
    #[doc(hidden)] // Only the command and the bindings need it.
    pub fn lacks_roots(&self) -> bool {
        self.numbers.header.holds == Holds::Some || self.numbers.header.orbits
    }
}

impl fmt::Display for StartSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.numbers.describe(self.system.model(), f)
    }
}

impl fmt::Debug for StartSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "StartSet({self})")
    }
}

impl System {
    /// Finds every root of one generic problem of this family, for a [`Solver`](super::Solver) to start from.
    ///
    /// # Errors
    /// If a generic problem has no regular root.
    pub fn discover(&self) -> Result<StartSet, Error> {
        self.discovery().run()
    }

    /// The same search, to be given hints and options.
    pub fn discovery(&self) -> Discovery<'_> {
        Discovery { system: self, request: Request::new() }
    }
}

/// A search for a start set. Its hints and its errors are those of [a compiled system's](crate::public::Discovery).
#[must_use]
pub struct Discovery<'a> {
    system: &'a System,
    request: Request<'a>,
}

impl<'a> Discovery<'a> {
    pub(super) fn with(mut self, change: impl FnOnce(&mut Request<'a>)) -> Self {
        change(&mut self.request);
        self
    }

    /// Sets the options. The seed chooses the generic problem.
    pub fn options(self, options: Options) -> Self {
        self.with(|request| request.options = options)
    }

    /// Gives one regular root of any one problem. The search then stays on that root's component.
    pub fn first_root(self, parameters: &[impl Scalar], point: &[impl Scalar]) -> Self {
        self.with(|request| {
            request.first_root = Some(FirstRoot { parameters: complex(parameters), point: complex(point) })
        })
    }

    /// Gives the number of roots. The search ends as soon as it has them.
    pub fn count(self, count: usize) -> Self {
        self.with(|request| request.count = Some(count))
    }

    /// Draws the generic problem about `spread` away from `typical` in each parameter.
    pub fn near(self, typical: &[impl Scalar], spread: f64) -> Self {
        self.with(|request| request.hint = Hint::Near { typical: complex(typical), spread })
    }

    /// Makes a start set for problems like two or more samples. A parameter that is the same in all of them is fixed.
    pub fn like<T: Scalar>(self, samples: &[impl AsRef<[T]>]) -> Self {
        self.with(|request| {
            request.hint = Hint::Like { samples: samples.iter().map(|sample| complex(sample.as_ref())).collect() }
        })
    }

    /// Calls `watch` as each path ends. If that gives `Break`, the search ends with the roots that it has.
    pub fn watch(self, watch: impl FnMut(Progress) -> ControlFlow<()> + Send + 'a) -> Self {
        self.with(|request| request.watch = Box::new(watch))
    }

    /// Finds the roots.
    pub fn run(self) -> Result<StartSet, Error> {
        self.system.check_shape()?;
        let numbers = self.request.run(self.system.program(), &|_, then| then(None))?;
        Ok(StartSet { system: self.system.clone(), numbers })
    }
}

impl fmt::Debug for Discovery<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Discovery").field("system", self.system).finish_non_exhaustive()
    }
}
