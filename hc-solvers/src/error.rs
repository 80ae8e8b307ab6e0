//! Why a call gave no answer.

use std::fmt;
#[cfg(feature = "arm")]
use std::{ops::RangeInclusive, path::PathBuf};

/// Why a call gave no answer. A problem that has no solution is no error.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A number is NaN or infinite.
    #[non_exhaustive]
    NotFinite {
        /// What it belongs to, in words.
        what: &'static str,
    },
    /// The data do not make a problem, as where a ray has no length or a match is repeated.
    #[non_exhaustive]
    Degenerate {
        /// What is wrong, in words.
        why: &'static str,
    },
    /// The data are finite, but so large or small that the equations' numbers are not.
    Tracking(homotopy::Error),
    /// A setting is out of its range.
    #[non_exhaustive]
    InvalidSetting {
        /// What it must be, in words.
        why: &'static str,
    },
    /// A robust estimate needs more matches than one sample has.
    #[non_exhaustive]
    TooFewMatches {
        /// Those that it was given.
        given: usize,
        /// The least that it takes.
        needed: usize,
    },
    /// No pose has more matches that agree with it than chance would give.
    NoConsensus,
    /// A file could not be read.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the operating system said.
        cause: std::io::Error,
    },
    /// The text is no URDF.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    NotUrdf {
        /// What is wrong with it.
        reason: String,
    },
    /// The text has xacro macros that were not expanded.
    #[cfg(feature = "arm")]
    Xacro,
    /// The URDF has no link of this name.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    NoSuchLink {
        /// The name.
        name: String,
        /// Those that it has.
        links: Vec<String>,
    },
    /// A link has two parents, or is its own ancestor.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    NotATree {
        /// Its name.
        link: String,
    },
    /// No joints lead from one link to the other.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    NotJoined {
        /// The first link.
        base: String,
        /// The last link.
        tip: String,
    },
    /// The chain has no moving joint of this name.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    NoSuchJoint {
        /// The name.
        name: String,
        /// Those that it has.
        joints: Vec<String>,
    },
    /// A joint is of a kind that this solver does not take.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    UnsupportedJoint {
        /// Its name.
        joint: String,
        /// What it is.
        kind: JointKind,
    },
    /// The chain has too many moving joints, or too few.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    JointCount {
        /// Their names.
        joints: Vec<String>,
    },
    /// A joint's axis is zero, or not finite.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    NoAxis {
        /// Its name.
        joint: String,
    },
    /// A joint's lower limit is not below its upper one.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    NoRange {
        /// Its name.
        joint: String,
        /// Its limits.
        limits: RangeInclusive<f64>,
    },
    /// A joint was to be locked at a value that it cannot take.
    #[cfg(feature = "arm")]
    #[non_exhaustive]
    OutsideLimits {
        /// Its name.
        joint: String,
        /// The value.
        value: f64,
        /// Its limits.
        limits: RangeInclusive<f64>,
    },
    /// The joints cannot move the hand in every direction, as where two have one axis. Each pose then has no configuration or
    /// infinitely many.
    #[cfg(feature = "arm")]
    DegenerateArm,
    /// A slice has another length than there are joints, or than the one that it goes with.
    #[non_exhaustive]
    WrongLength {
        /// What it has, in words.
        of: &'static str,
        /// Its length.
        given: usize,
        /// The right one.
        needed: usize,
    },
}

/// A kind of joint that an `Arm` cannot have.
#[cfg(feature = "arm")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JointKind {
    /// It slides. It can be locked.
    Prismatic,
    /// It follows another joint.
    Mimic,
    /// It moves freely.
    Floating,
    /// It moves in a plane.
    Planar,
    /// It turns about a point.
    Spherical,
}

#[allow(dead_code, reason = "a build with no solver checks nothing")]
pub(crate) fn check_finite<'a>(what: &'static str, numbers: impl IntoIterator<Item = &'a f64>) -> Result<(), Error> {
    if numbers.into_iter().all(|number| number.is_finite()) { Ok(()) } else { Err(Error::NotFinite { what }) }
}

impl From<homotopy::Error> for Error {
    fn from(cause: homotopy::Error) -> Self {
        Self::Tracking(cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFinite { what } => write!(f, "{what} is not finite"),
            Self::Degenerate { why } | Self::InvalidSetting { why } => f.write_str(why),
            Self::TooFewMatches { given, needed } => {
                write!(f, "{given} matches are too few: it takes at least {needed}")
            }
            Self::WrongLength { of, given, needed } => write!(f, "expected {needed} {of}, but {given} were given"),
            Self::NoConsensus => f.write_str("no more matches agree with any pose than would by chance"),
            Self::Tracking(cause) => write!(f, "the data are out of range: {cause}"),
            #[cfg(feature = "arm")]
            Self::Io { path, cause } => write!(f, "{}: {cause}", path.display()),
            #[cfg(feature = "arm")]
            Self::NotUrdf { reason } => write!(f, "this is no valid URDF: {reason}"),
            #[cfg(feature = "arm")]
            Self::Xacro => {
                f.write_str("this is a xacro file: expand it first, as with `xacro arm.urdf.xacro > arm.urdf`")
            }
            #[cfg(feature = "arm")]
            Self::NoSuchLink { name, links } => write!(f, "the URDF has no link `{name}`, but has {}", listed(links)),
            #[cfg(feature = "arm")]
            Self::NotATree { link } => write!(f, "the link `{link}` has two parents, or is its own ancestor"),
            #[cfg(feature = "arm")]
            Self::NotJoined { base, tip } => write!(f, "no joints lead from the link `{base}` to `{tip}`"),
            #[cfg(feature = "arm")]
            Self::NoSuchJoint { name, joints } => {
                write!(f, "the chain has no joint `{name}`, but has {}", listed(joints))
            }
            #[cfg(feature = "arm")]
            Self::UnsupportedJoint { joint, kind } => {
                let kind = format!("{kind:?}").to_lowercase();
                write!(
                    f,
                    "`{joint}` is a {kind} joint. An `Arm` has only revolute and continuous ones, \
                     and a `Manipulator` also prismatic and mimic ones"
                )
            }
            #[cfg(feature = "arm")]
            Self::JointCount { joints } => {
                let advice = if joints.len() > 6 { ". Lock the others, or end at another link" } else { "" };
                let (count, names) = (joints.len(), listed(joints));
                write!(
                    f,
                    "an `Arm` needs 6 moving joints and a `Manipulator` 2 to 9, and this chain has {count}: {names}{advice}"
                )
            }
            #[cfg(feature = "arm")]
            Self::NoAxis { joint } => write!(f, "the axis of the joint `{joint}` is zero or not finite"),
            #[cfg(feature = "arm")]
            Self::NoRange { joint, limits } => write!(f, "the joint `{joint}` cannot move: its limits are {limits:?}"),
            #[cfg(feature = "arm")]
            Self::OutsideLimits { joint, value, limits } => {
                write!(f, "the joint `{joint}` cannot be locked at {value}: its limits are {limits:?}")
            }
            #[cfg(feature = "arm")]
            Self::DegenerateArm => {
                f.write_str("the joints cannot move the hand in every direction, as where two of them have one axis")
            }
        }
    }
}

#[cfg(feature = "arm")]
fn listed(names: &[String]) -> String {
    if names.is_empty() { "none".to_owned() } else { format!("`{}`", names.join("`, `")) }
}

impl std::error::Error for Error {}
