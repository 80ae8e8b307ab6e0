//! Anchors files, as `docs/formats.md` defines them.

use crate::anchors::{BLOCK, Header, MOST_ANCHORS, WEIGHT_STEP, WIDEST};
use crate::hash::Fnv;
use crate::lines::{Flaw, Lines, hexadecimal, write_numbers};
use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The newest format version.
pub const VERSION: u32 = 1;
/// The largest anchors file that is read, in bytes.
pub const SIZE_LIMIT: u64 = 1 << 28;

const TITLE: &str = "homotopy anchors file";
/// More than any system has, and so few that no count of bytes overflows.
const MOST_COLUMNS: usize = 1 << 19;
const MOST_LAYERS: usize = 16;

/// What is wrong with an anchors file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnchorsFileError {
    /// It is some other kind of file.
    NotAnAnchorsFile,
    /// A later release wrote it.
    #[non_exhaustive]
    NewerVersion {
        /// The file's format version.
        version: u32,
    },
    /// It ends early.
    CutShort,
    /// A line cannot be read.
    #[non_exhaustive]
    DamagedLine {
        /// The line, counted from 1.
        line: usize,
    },
    /// Its values are not those that were saved.
    WrongChecksum,
    /// It was made for other equations.
    #[non_exhaustive]
    OtherEquations {
        /// The name of the system that it was made for.
        system: String,
    },
}

impl fmt::Display for AnchorsFileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAnAnchorsFile => write!(f, "this is not an anchors file: it does not begin with `{TITLE}`"),
            Self::NewerVersion { version } => {
                write!(
                    f,
                    "the anchors file has the newer format version {version}, and this release reads up to {VERSION}: upgrade `homotopy`"
                )
            }
            Self::CutShort => f.write_str("the anchors file is cut short"),
            Self::DamagedLine { line } => write!(f, "the anchors file is damaged at line {line}"),
            Self::WrongChecksum => f.write_str("the anchors file is damaged: its checksum does not match"),
            Self::OtherEquations { system } => {
                write!(f, "the anchors file was made for other equations, named `{system}`: run `learn` again")
            }
        }
    }
}

impl std::error::Error for AnchorsFileError {}

fn describe(flaw: Flaw) -> AnchorsFileError {
    match flaw {
        Flaw::OtherKind => AnchorsFileError::NotAnAnchorsFile,
        Flaw::NewerVersion(version) => AnchorsFileError::NewerVersion { version },
        Flaw::CutShort => AnchorsFileError::CutShort,
        Flaw::DamagedLine(line) => AnchorsFileError::DamagedLine { line },
        Flaw::WrongChecksum => AnchorsFileError::WrongChecksum,
    }
}

/// The content of an anchors file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnchorsFile {
    /// The system's name, for people and for error messages only.
    pub system: String,
    /// The counts.
    pub header: Header,
    /// The rows, and then the weights, as [`Header`] describes them.
    pub numbers: Vec<u8>,
}

impl AnchorsFile {
    /// The error for a reader whose equations do not fit the header.
    pub fn made_for_other_equations(&self) -> AnchorsFileError {
        AnchorsFileError::OtherEquations { system: self.system.clone() }
    }

    fn checksum(&self) -> u64 {
        let Header { fingerprint, unknowns, inputs, anchors, is_quick, hidden, width, held_out, found } = self.header;
        let mut hash = Fnv::default();
        hash.word(fingerprint);
        for count in [unknowns, inputs, anchors, is_quick.into(), hidden, width, held_out, found] {
            hash.word(count as u64);
        }
        hash.bytes(&self.numbers);
        hash.finish()
    }

    fn read(text: &str) -> Result<Self, Flaw> {
        let mut lines = Lines::after_title(text, TITLE, VERSION)?;
        let within =
            |range: RangeInclusive<usize>| move |count: &str| count.parse().ok().filter(|count| range.contains(count));
        let system = lines.field("system", |name| Some(name.to_owned()))?;
        let header = Header {
            fingerprint: lines.field("fingerprint", hexadecimal)?,
            unknowns: lines.field("unknowns", within(1..=MOST_COLUMNS))?,
            inputs: lines.field("inputs", within(0..=MOST_COLUMNS))?,
            anchors: lines.field("anchors", within(1..=MOST_ANCHORS))?,
            is_quick: lines.field("quick", |flag| flag.parse().ok())?,
            hidden: lines.field("hidden", within(1..=MOST_LAYERS))?,
            width: lines.field("width", |count| within(BLOCK..=WIDEST)(count).filter(|width| width % BLOCK == 0))?,
            held_out: lines.field("held-out", within(1..=usize::MAX))?,
            found: lines.field("found", within(0..=usize::MAX))?,
        };
        let mut numbers = Vec::new();
        for key in row_keys().take(2 + header.anchors) {
            lines.numbers(key, header.columns(), &mut numbers)?;
        }
        for layer in header.layers().flat_map(|layer| std::iter::repeat_n(layer, layer.inputs + 1)) {
            lines.field("weights", |words| {
                let steps: Vec<i16> =
                    words.split_ascii_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
                let weights = steps.iter().flat_map(|&steps| (f32::from(steps) * WEIGHT_STEP).to_le_bytes());
                (steps.len() == layer.outputs).then(|| numbers.extend(weights))
            })?;
        }
        let file = Self { system, header, numbers };
        lines.end(file.checksum()).map(|()| file)
    }
}

fn row_keys() -> impl Iterator<Item = &'static str> {
    ["centre", "spread"].into_iter().chain(std::iter::repeat("anchor"))
}

impl fmt::Display for AnchorsFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Header { fingerprint, unknowns, inputs, anchors, is_quick, hidden, width, held_out, found } = self.header;
        writeln!(f, "{TITLE} {VERSION}\nsystem {}\nfingerprint {fingerprint:016x}", self.system)?;
        writeln!(f, "unknowns {unknowns}\ninputs {inputs}\nanchors {anchors}\nquick {is_quick}")?;
        writeln!(f, "hidden {hidden}\nwidth {width}\nheld-out {held_out}\nfound {found}")?;
        let (rows, weights) = self.numbers.split_at(self.header.row_bytes());
        for (key, row) in row_keys().zip(rows.chunks(self.header.columns() * size_of::<f64>())) {
            write_numbers(f, key, row)?;
        }
        let mut steps = weights.as_chunks().0.iter().map(|&weight| (f32::from_le_bytes(weight) / WEIGHT_STEP) as i16);
        for layer in self.header.layers().flat_map(|layer| std::iter::repeat_n(layer, layer.inputs + 1)) {
            f.write_str("weights")?;
            steps.by_ref().take(layer.outputs).try_for_each(|steps| write!(f, " {steps}"))?;
            writeln!(f)?;
        }
        writeln!(f, "checksum {:016x}", self.checksum())
    }
}

impl FromStr for AnchorsFile {
    type Err = AnchorsFileError;

    fn from_str(text: &str) -> Result<Self, AnchorsFileError> {
        Self::read(text).map_err(describe)
    }
}
