//! Start sets: every root of one generic problem.

use crate::bytes::Bytes;
use crate::error::{Error, Flaw};
use crate::math::tolerance::ROUNDING;
use crate::model::description::Model;
use crate::model::mapping::{given, read};
use crate::model::system::{System, TrackedParameters, TrackedPoint, model, sealed::Vector as _};
use core::fmt;
use core::marker::PhantomData;
use hc_format::start::{Header, Holds, INDEX_BYTES, NUMBER_BYTES, StopReason};
use num_complex::Complex64;

/// A start set, with its system's type erased.
#[derive(Clone)]
pub(crate) struct Numbers {
    pub header: Header,
    bytes: Bytes,
    /// Those of a `FaceStarts`, or none.
    pub faces: Bytes,
}

/// The roots that a family's paths start from.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub header: Header,
    inputs: &'a [u8],
    roots: &'a [u8],
    fixed: &'a [u8],
}

impl Numbers {
    #[cfg(feature = "std")]
    pub fn shared(header: Header, bytes: Vec<u8>) -> Self {
        Self { header, bytes: Bytes::Shared(bytes.into()), faces: Bytes::Embedded(&[]) }
    }

    #[cfg(feature = "std")]
    pub fn with_faces(self, faces: Vec<u8>) -> Self {
        Self { faces: Bytes::Shared(faces.into()), ..self }
    }

    /// The inputs, the roots and the spare roots, and the indices of the fixed parameters.
    #[cfg(feature = "std")]
    pub fn pack<'a>(
        header: Header,
        numbers: impl IntoIterator<Item = &'a Complex64>,
        fixed: impl Iterator<Item = usize>,
    ) -> Self {
        let mut bytes = Vec::new();
        for number in numbers {
            bytes.extend([number.re, number.im].map(f64::to_le_bytes).as_flattened());
        }
        hc_format::instruction::encode_indices(fixed, &mut bytes);
        Self::shared(header, bytes)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub const fn paths(&self) -> usize {
        self.header.roots + self.header.spare
    }

    pub fn start(&self) -> Start<'_> {
        let (inputs, rest) = self.bytes.split_at(self.header.inputs * NUMBER_BYTES);
        let (roots, fixed) = rest.split_at(rest.len() - self.header.fixed * INDEX_BYTES);
        Start { header: self.header, inputs, roots, fixed }
    }

    /// Checks that a problem, by its tracked parameters, is one of the start set's family.
    pub fn admit(&self, model: &Model<'_>, parameters: &[Complex64]) -> Result<(), Error> {
        // Another platform's functions may round otherwise.
        let differs = |&index: &usize| {
            let (fixed, allowed) =
                (self.start().input(index), if model.derived().contains(&index) { ROUNDING } else { 0.0 });
            parameters.get(index).is_some_and(|own| (own - fixed).l1_norm() > allowed * fixed.l1_norm())
        };
        self.start()
            .fixed()
            .find(differs)
            .map_or(Ok(()), |index| Err(Flaw::FixedParameter.of(model.parameter_names, index)))
    }

    pub fn describe(&self, model: &Model<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Header { roots, orbits, stop, .. } = self.header;
        write!(
            f,
            "{roots} {}{} of {}: {stop}",
            if orbits { "orbit" } else { "root" },
            if roots == 1 { "" } else { "s" },
            model.name
        )
    }
}

impl<'a> Start<'a> {
    /// All roots of a square system, in which only constants are fixed.
    pub fn whole(model: &Model<'a>, inputs: &'a [u8], roots: &'a [u8]) -> Self {
        let (unknowns, stop) = (model.unknowns(), StopReason::StartSystem);
        let fixed = model.translation.map_or(&[][..], |own| own.fixed.0);
        let count = roots.len() / (unknowns * NUMBER_BYTES);
        let header = Header {
            fingerprint: model.fingerprint,
            unknowns,
            inputs: model.inputs(),
            roots: count,
            spare: 0,
            orbits: false,
            stop,
            holds: Holds::All,
            fixed: fixed.len(),
        };
        Self { header, inputs, roots, fixed: fixed.as_flattened() }
    }

    pub const fn paths(&self) -> usize {
        self.header.roots + self.header.spare
    }

    /// Reads the inputs from one on.
    pub fn read(&self, first: usize, inputs: &mut [Complex64]) {
        decode(&self.inputs[first * NUMBER_BYTES..], inputs);
    }

    pub fn read_root(&self, path: usize, point: &mut [Complex64]) {
        decode(&self.roots[path * self.header.unknowns * NUMBER_BYTES..], point);
    }

    #[cfg(feature = "std")]
    pub fn bytes(&self) -> [&'a [u8]; 2] {
        [self.inputs, self.roots]
    }

    pub fn input(&self, index: usize) -> Complex64 {
        let mut number = [Complex64::ZERO];
        self.read(index, &mut number);
        number[0]
    }

    /// The indices of the parameters that every problem must share with this one.
    pub fn fixed(&self) -> impl Iterator<Item = usize> + use<'a> {
        self.fixed.as_chunks().0.iter().map(hc_format::instruction::index)
    }
}

fn decode(bytes: &[u8], numbers: &mut [Complex64]) {
    for (number, [re, im]) in numbers.iter_mut().zip(bytes.as_chunks().0.as_chunks().0) {
        *number = Complex64::new(f64::from_le_bytes(*re), f64::from_le_bytes(*im));
    }
}

/// Every regular root of one generic problem of a family. From it, a [`Solver`](crate::public::Solver) reaches every
/// isolated root of any other problem.
///
/// It comes from `discover`, from a file, or from `include_start!`. Clones share their numbers.
#[derive(Clone)]
pub struct StartSet<S> {
    pub(crate) numbers: Numbers,
    system: PhantomData<S>,
}

impl<S: System> StartSet<S> {
    pub(crate) const fn new(numbers: Numbers) -> Self {
        Self { numbers, system: PhantomData }
    }

    /// The number of roots, or of orbits if it was made with symmetries. They count with either sign of each square root.
    pub const fn len(&self) -> usize {
        self.numbers.header.roots
    }

    /// Whether a generic problem has no roots.
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The paths that a solve tracks. With more equations than unknowns there can be more than [`len`](Self::len):
    /// the others start at roots of the squared-up system alone, which can become true roots of a special problem.
    pub const fn paths(&self) -> usize {
        self.numbers.paths()
    }

    /// Whether each root stands for an orbit under symmetries.
    pub const fn is_up_to_symmetry(&self) -> bool {
        self.numbers.header.orbits
    }

    /// Why the search for roots ended.
    pub const fn stop_reason(&self) -> StopReason {
        self.numbers.header.stop
    }

    /// Whether it is known to hold every isolated root of its problem: from a start system, from an exact count, or from a count that
    /// you gave. One that is known to lack some takes no sprint, since a path could jump to those unnoticed.
    pub const fn is_complete(&self) -> bool {
        matches!(self.numbers.header.holds, Holds::All)
    }

    /// The same roots, with your word that no isolated root is missing, such as from a published count. If the equations have
    /// others that you do not want, also give the solver [a test](crate::public::Solver::with_component_test) that tells them.
    #[must_use]
    pub const fn assume_complete(mut self) -> Self {
        self.numbers.header.holds = Holds::All;
        self
    }

    /// The generic problem's parameters. Functions of them in the equations have generic values of their own.
    pub fn parameters(&self) -> S::Parameters {
        given::<S>(self.tracked_parameters().as_ref())
    }

    pub(crate) fn tracked_parameters(&self) -> TrackedParameters<S> {
        let mut parameters = TrackedParameters::<S>::ZEROS;
        self.numbers.start().read(0, parameters.as_mut());
        parameters
    }

    /// Its roots, in the order of the paths that start at them.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = S::Point> + Clone {
        (0..self.len()).map(|path| {
            let mut point = TrackedPoint::<S>::ZEROS;
            self.numbers.start().read_root(path, point.as_mut());
            read::<S>(point.as_ref())
        })
    }
}

impl<S> PartialEq for StartSet<S> {
    fn eq(&self, other: &Self) -> bool {
        self.numbers.header == other.numbers.header
            && self.numbers.bytes() == other.numbers.bytes()
            && *self.numbers.faces == *other.numbers.faces
    }
}

impl<S: System> fmt::Debug for StartSet<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StartSet")
            .field("system", &model::<S>().name)
            .field("header", &self.numbers.header)
            .finish_non_exhaustive()
    }
}

impl<S: System> fmt::Display for StartSet<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.numbers.describe(model::<S>(), f)
    }
}

/// A start set in the program's own bytes, as `include_start!` gives it. Its number of paths is in its type, so
/// that a solver needs no heap.
#[derive(Clone, Copy)]
pub struct Embedded<S, const PATHS: usize> {
    header: Header,
    bytes: &'static [u8],
    faces: &'static [u8],
    system: PhantomData<S>,
}

impl<S: System, const PATHS: usize> Embedded<S, PATHS> {
    /// The start set, with no copy.
    pub const fn start_set(&self) -> StartSet<S> {
        StartSet::new(Numbers {
            header: self.header,
            bytes: Bytes::Embedded(self.bytes),
            faces: Bytes::Embedded(self.faces),
        })
    }
}

impl<S: System, const PATHS: usize> fmt::Debug for Embedded<S, PATHS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.start_set().fmt(f)
    }
}

pub(crate) const fn fits(model: &Model<'_>, header: &Header) -> bool {
    header.fingerprint == model.fingerprint && header.unknowns == model.unknowns() && header.inputs == model.inputs()
}

/// Whether a start file is for this system. A system that failed to compile fits any, to spare a second error.
pub const fn start_fits<S: System>(header: &Header) -> bool {
    model::<S>().unknowns() == 0 || fits(model::<S>(), header)
}

/// The value of `include_start!`, which has checked its arguments.
pub const fn embed_start<S: System, const PATHS: usize>(
    header: Header,
    bytes: &'static [u8],
    faces: &'static [u8],
) -> Embedded<S, PATHS> {
    Embedded { header, bytes, faces, system: PhantomData }
}
