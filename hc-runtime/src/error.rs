//! Why a call gave no answer.

use crate::model::names::Names;
use crate::status::Status;
use core::fmt;
#[cfg(feature = "std")]
use {hc_format::anchors_file::AnchorsFileError, hc_format::start_file::StartFileError, std::path::PathBuf};

/// Why a call gave no answer. A path that fails during a solve is no error: it is a [`Status`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is NaN or infinite.
    #[non_exhaustive]
    NonFiniteParameter {
        /// The parameter's name.
        name: &'static str,
    },
    /// A coordinate of a start point is NaN or infinite.
    #[non_exhaustive]
    NonFiniteStart {
        /// The unknown's name.
        name: &'static str,
    },
    /// A start point, or one whose sensitivity is wanted, is not near a root of its problem.
    NotARoot,
    /// A start point is a multiple root, or lies on a curve of roots, so no single path leaves it and it has no sensitivity.
    SingularStart,
    /// The one path that was tracked did not end at a root.
    #[non_exhaustive]
    NoRootReached {
        /// How it ended.
        status: Status,
    },
    /// An option is out of its range.
    #[non_exhaustive]
    InvalidOption {
        /// The option's name.
        name: &'static str,
        /// What it must be.
        allowed: &'static str,
    },
    /// A solver's buffer has room for fewer paths than its start set has.
    #[non_exhaustive]
    BufferTooSmall {
        /// The start set's paths.
        needed: usize,
        /// The buffer's room.
        room: usize,
    },
    /// A warm start was asked for, but the solver holds no roots of a single problem.
    NothingToFollow,
    /// The start system has more paths than can be tracked, or than the results would fit in memory.
    #[non_exhaustive]
    TooManyPaths {
        /// The count's logarithm to base 10, since the count may fit no type.
        log10: f64,
        /// The count, if it fits.
        count: Option<u128>,
    },
    /// The polyhedral start system was asked for, but the expanded equations are too large for it.
    TooManyTerms,
    /// The caller cancelled the work before there was anything to give back.
    Cancelled,
    /// A range of paths goes beyond the plan's last path.
    #[non_exhaustive]
    NoSuchPath {
        /// The number of paths.
        paths: usize,
    },
    /// A part was tracked for another problem, or with other options, than the plan that merges it.
    ForeignPart,
    /// `discover` found no regular root of a generic problem.
    NoRootFound,
    /// A symmetry does not map roots to roots.
    #[non_exhaustive]
    NotASymmetry {
        /// Its position in the list.
        index: usize,
    },
    /// The symmetries generate a larger group than is supported.
    #[non_exhaustive]
    OrbitTooLarge {
        /// The largest size that is supported.
        limit: usize,
    },
    /// The partners given to `certify_isotropic` are not pairs of conjugate unknowns of the problem.
    NotConjugatePartners,
    /// A file could not be read or written.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the operating system said.
        cause: std::io::Error,
    },
    /// A start file cannot be used.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    StartFile {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: StartFileError,
    },
    /// A problem is not like the samples that the start set was made for: it has another value for a parameter that all
    /// of them share.
    #[non_exhaustive]
    FixedParameter {
        /// The parameter's name.
        name: &'static str,
    },
    /// A function of the parameters has no finite value, as where a denominator is zero.
    #[non_exhaustive]
    Undefined {
        /// The function, as in `1/radius`.
        expression: &'static str,
    },
    /// An example's point is no root of its problem, is not finite, or misses a `require`.
    #[non_exhaustive]
    BadExample {
        /// Its position in the list.
        index: usize,
    },
    /// Anchors were asked for, but the equations have an imaginary constant.
    ComplexEquations,
    /// An anchors file cannot be used.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    AnchorsFile {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: AnchorsFileError,
    },
    /// A checkpoint was made for another problem, or with other options.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    ForeignCheckpoint {
        /// The checkpoint.
        folder: PathBuf,
    },
    /// A rank of a cluster has another plan than this one, or has left.
    #[non_exhaustive]
    ForeignRank {
        /// The first such rank.
        rank: usize,
    },
    /// A cluster was joined after MPI had ended, and a process can start it only once.
    MpiEnded,
    /// A system that was made at run time cannot take one of the numbers. A compiled system has an error of its own for each flaw.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    BadValue {
        /// That of the parameter, the unknown or the function.
        name: String,
        /// What is wrong with it.
        flaw: Flaw,
    },
    /// A slice has too many numbers, or too few.
    #[non_exhaustive]
    WrongLength {
        /// What they are the values of: `parameters` or `unknowns`.
        of: &'static str,
        /// How many of those the system has.
        expected: usize,
        /// The slice's length.
        found: usize,
    },
    /// The text of a system has a mistake.
    #[cfg(feature = "dynamic")]
    Text(hc_compiler::Remark),
    /// A text has several systems, and none was asked for by its name.
    #[cfg(feature = "dynamic")]
    #[non_exhaustive]
    SeveralSystems {
        /// Their names.
        names: Vec<String>,
    },
    /// Roots are to be proved, but there are more equations than unknowns.
    NotSquare,
    /// Another run is using the checkpoint.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    BusyCheckpoint {
        /// The checkpoint.
        folder: PathBuf,
    },
    /// Isolated roots are asked of a system that can have none. `curves` has what it has instead.
    #[cfg(feature = "dynamic")]
    Underdetermined(hc_compiler::Remark),
    /// A decomposition, the search for real points, or a start set for an optimum is beyond a limit.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    TooLarge {
        /// The limit, and how far beyond it the problem is.
        message: String,
    },
    /// A witness set is not one of this problem.
    #[cfg(feature = "curves")]
    ForeignWitnessSet,
    /// Real points are asked of equations that have an imaginary number in them.
    #[cfg(feature = "curves")]
    ComplexProblem,
}

/// What is wrong with a number. Each is as the [`Error`] of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the error of the same name says it")]
pub enum Flaw {
    NonFiniteParameter,
    NonFiniteStart,
    FixedParameter,
    Undefined,
}

impl Flaw {
    /// The error for one of some numbers.
    #[cold]
    pub(crate) fn of(self, names: Names<'_>, index: usize) -> Error {
        let name = match names {
            Names::Static(names) => names[index],
            #[cfg(feature = "std")]
            Names::Borrowed(names) => return Error::BadValue { name: names[index].to_owned(), flaw: self },
            #[cfg(not(feature = "std"))]
            Names::Borrowed(_) => "",
        };
        match self {
            Self::NonFiniteParameter => Error::NonFiniteParameter { name },
            Self::NonFiniteStart => Error::NonFiniteStart { name },
            Self::FixedParameter => Error::FixedParameter { name },
            Self::Undefined => Error::Undefined { expression: name },
        }
    }

    fn write(self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NonFiniteParameter => write!(f, "the parameter `{name}` is not finite"),
            Self::NonFiniteStart => write!(f, "the start point's `{name}` is not finite"),
            Self::FixedParameter => {
                write!(f, "the parameter `{name}` differs from the value that it has in all of the start set's samples")
            }
            Self::Undefined => write!(f, "`{name}` has no finite value for these parameters"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NonFiniteParameter { name } => Flaw::NonFiniteParameter.write(name, f),
            Self::Undefined { expression } => Flaw::Undefined.write(expression, f),
            Self::NonFiniteStart { name } => Flaw::NonFiniteStart.write(name, f),
            Self::FixedParameter { name } => Flaw::FixedParameter.write(name, f),
            #[cfg(feature = "std")]
            Self::BadValue { name, flaw } => flaw.write(name, f),
            Self::WrongLength { of, expected, found } => write!(f, "the {of} take {expected} numbers, but {found} were given"),
            #[cfg(feature = "dynamic")]
            Self::Text(remark) | Self::Underdetermined(remark) => remark.fmt(f),
            #[cfg(feature = "std")]
            Self::TooLarge { message } => f.write_str(message),
            #[cfg(feature = "curves")]
            Self::ForeignWitnessSet => f.write_str("the witness set is damaged, or belongs to other equations or parameters"),
            #[cfg(feature = "curves")]
            Self::ComplexProblem => f.write_str("real points need real equations: write their real and imaginary parts apart"),
            #[cfg(feature = "dynamic")]
            Self::SeveralSystems { names } => write!(f, "this has the systems `{}`: choose one", names.join("`, `")),
            Self::NotSquare => {
                f.write_str("a proof needs as many equations as unknowns: the least change of a coefficient can remove a root of more")
            }
            Self::NotARoot => f.write_str("the point is not a root of the problem that it is given with"),
            Self::SingularStart => f.write_str("the point is a singular root, so no single path leaves it"),
            Self::NoRootReached { status } => write!(f, "the path reached no root: {status}"),
            Self::InvalidOption { name, allowed } => write!(f, "the option `{name}` must be {allowed}"),
            Self::BufferTooSmall { needed, room } => {
                write!(f, "the start set has {needed} paths, but the buffer has room for {room}")
            }
            Self::NothingToFollow => f.write_str("there are no roots to follow: call `solve` first"),
            Self::TooManyPaths { count: Some(count), .. } if u32::try_from(*count).is_ok() => {
                write!(f, "{count} paths are too many to track at once, since their results do not fit in memory")
            }
            Self::TooManyPaths { count: Some(count), .. } => write!(f, "{count} paths are too many to track at once"),
            Self::TooManyPaths { log10, .. } => write!(f, "about 10^{log10:.1} paths are too many to track"),
            Self::TooManyTerms => f.write_str("the expanded equations are too large for a polyhedral start system"),
            Self::Cancelled => f.write_str("cancelled before there was anything to give back"),
            Self::NoSuchPath { paths } => write!(f, "the range of paths is not within 0..{paths}"),
            Self::ForeignPart => f.write_str("a part belongs to another problem, seed or start system than this plan"),
            Self::NoRootFound => {
                f.write_str("found no regular root of a generic problem: give a first root if it has one")
            }
            Self::NotConjugatePartners => {
                f.write_str("conjugating and swapping the partners does not give the same equations")
            }
            Self::BadExample { index } => {
                write!(f, "the point of example {index} is no root of its problem, or misses a `require`")
            }
            Self::ComplexEquations => {
                f.write_str("anchors follow real paths, but the equations have an imaginary constant")
            }
            #[cfg(feature = "std")]
            Self::AnchorsFile { path, cause } => write!(f, "{}: {cause}", path.display()),
            #[cfg(feature = "std")]
            Self::ForeignCheckpoint { folder } => {
                write!(f, "{}: this is the checkpoint of another problem, seed or tolerance", folder.display())
            }
            #[cfg(feature = "std")]
            Self::BusyCheckpoint { folder } => write!(f, "{}: another run is using this checkpoint", folder.display()),
            Self::ForeignRank { rank } => {
                write!(
                    f,
                    "rank {rank} has another problem or none: every rank needs the same equations, data and options"
                )
            }
            Self::MpiEnded => f.write_str("MPI has ended, and cannot start again: keep one `Cluster` for all runs"),
            Self::NotASymmetry { index } => write!(f, "symmetry {index} does not map roots to roots"),
            Self::OrbitTooLarge { limit } => write!(f, "the symmetries give an orbit of more than {limit} roots"),
            #[cfg(feature = "std")]
            Self::Io { path, cause } => write!(f, "{}: {cause}", path.display()),
            #[cfg(feature = "std")]
            Self::StartFile { path, cause } => write!(f, "{}: {cause}", path.display()),
        }
    }
}

impl core::error::Error for Error {}
