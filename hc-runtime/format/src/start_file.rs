//! Start files, as `docs/formats.md` defines them.
//!
//! They are text, and the checksum is over the values and not the bytes, so that a change of line
//! ends or of encoding does no harm.

use crate::face_starts::FaceStarts;
use crate::faces::Set;
use crate::hash::Fnv;
use crate::lines::{Flaw, Lines, hexadecimal, write_numbers};
use crate::start::{Header, Holds, INDEX_BYTES, NUMBER_BYTES, StopReason};
use std::fmt;
use std::str::FromStr;

/// The format version that is written. Every earlier one is read.
pub const VERSION: u32 = 3;
/// The largest start file that is read, in bytes.
pub const SIZE_LIMIT: u64 = 1 << 30;

const TITLE: &str = "homotopy start file";
const STOP_WORDS: [(StopReason, &str); 7] = [
    (StopReason::StartSystem, "start-system"),
    (StopReason::CountReached, "count-reached"),
    (StopReason::NothingNew, "nothing-new"),
    (StopReason::ShortOfCount, "short-of-count"),
    (StopReason::Cancelled, "cancelled"),
    (StopReason::MultipleRoots, "multiple-roots"),
    (StopReason::Narrowed, "narrowed"),
];
const HOLDS_WORDS: [(Holds, &str); 4] =
    [(Holds::All, "all"), (Holds::AllFound, "found"), (Holds::Unknown, "unknown"), (Holds::Some, "some")];

fn word_for<T: PartialEq>(words: &[(T, &'static str)], value: T) -> &'static str {
    words.iter().find(|(own, _)| *own == value).map_or("", |(_, word)| word)
}

fn meaning<T: Copy>(words: &[(T, &str)], word: &str) -> Option<T> {
    Some(words.iter().find(|(_, known)| *known == word)?.0)
}

/// What is wrong with a start file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StartFileError {
    /// It is some other kind of file.
    NotAStartFile,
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

impl fmt::Display for StartFileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAStartFile => write!(f, "this is not a start file: it does not begin with `{TITLE}`"),
            Self::NewerVersion { version } => write!(
                f,
                "the start file has the newer format version {version}, and this release reads up to {VERSION}: \
                 upgrade `homotopy`"
            ),
            Self::CutShort => f.write_str("the start file is cut short"),
            Self::DamagedLine { line } => write!(f, "the start file is damaged at line {line}"),
            Self::WrongChecksum => f.write_str("the start file is damaged: its checksum does not match"),
            Self::OtherEquations { system } => {
                write!(f, "the start file was made for other equations, named `{system}`: run `discover` again")
            }
        }
    }
}

impl std::error::Error for StartFileError {}

/// The content of a start file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StartFile {
    /// The system's name, for people and for error messages only.
    pub system: String,
    /// The counts.
    pub header: Header,
    /// The numbers, and then the indices, as [`Header`] describes them.
    pub numbers: Vec<u8>,
    /// Those of a [`FaceStarts`], or none.
    pub faces: Vec<u8>,
}

impl StartFile {
    /// The error for a reader whose equations do not fit the header.
    pub fn made_for_other_equations(&self) -> StartFileError {
        StartFileError::OtherEquations { system: self.system.clone() }
    }

    fn checksum(&self, version: u32) -> u64 {
        let Header { fingerprint, unknowns, inputs, roots, spare, orbits, .. } = self.header;
        let mut hash = Fnv::default();
        hash.word(fingerprint);
        [unknowns, inputs, roots, spare, usize::from(orbits)].iter().for_each(|&count| hash.word(count as u64));
        hash.bytes(word_for(&STOP_WORDS, self.header.stop).as_bytes());
        if version >= 3 {
            hash.bytes(word_for(&HOLDS_WORDS, self.header.holds).as_bytes());
        }
        hash.bytes(&self.numbers);
        hash.bytes(&self.faces);
        hash.finish()
    }
}

impl fmt::Display for StartFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Header { fingerprint, unknowns, inputs, roots, spare, orbits, .. } = self.header;
        writeln!(f, "{TITLE} {VERSION}\nsystem {}\nfingerprint {fingerprint:016x}", self.system)?;
        writeln!(f, "unknowns {unknowns}\ninputs {inputs}\nroots {roots}\nspare {spare}\norbits {orbits}")?;
        writeln!(f, "stop {}", word_for(&STOP_WORDS, self.header.stop))?;
        write!(f, "holds {}\nfixed", word_for(&HOLDS_WORDS, self.header.holds))?;
        let (numbers, fixed) = self.numbers.split_at(self.numbers.len() - self.header.fixed * INDEX_BYTES);
        fixed.as_chunks().0.iter().try_for_each(|&index| write!(f, " {}", u32::from_le_bytes(index)))?;
        writeln!(f)?;
        let (at, points) = numbers.split_at(inputs * NUMBER_BYTES);
        let points = points.chunks(unknowns * NUMBER_BYTES).map(|point| ("root", point));
        for (key, numbers) in [("at", at)].into_iter().chain(points) {
            write_numbers(f, key, numbers)?;
        }
        if let Some(own) = FaceStarts::new(&self.faces) {
            writeln!(f, "faces {}\nfingerprint {:016x}", own.faces().len(), own.fingerprint)?;
            writeln!(
                f,
                "unknowns {}\ninputs {}\ncurves {}",
                own.unknowns,
                own.inputs.len() / NUMBER_BYTES,
                own.has_curves
            )?;
            write_numbers(f, "at", own.inputs)?;
            for (active, roots) in own.faces() {
                writeln!(f, "active {active:x}")?;
                roots.chunks(own.unknowns * NUMBER_BYTES).try_for_each(|root| write_numbers(f, "root", root))?;
            }
        }
        writeln!(f, "checksum {:016x}", self.checksum(VERSION))
    }
}

impl FromStr for StartFile {
    type Err = StartFileError;

    fn from_str(text: &str) -> Result<Self, StartFileError> {
        Self::read(text).map_err(describe)
    }
}

fn describe(flaw: Flaw) -> StartFileError {
    match flaw {
        Flaw::OtherKind => StartFileError::NotAStartFile,
        Flaw::NewerVersion(version) => StartFileError::NewerVersion { version },
        Flaw::CutShort => StartFileError::CutShort,
        Flaw::DamagedLine(line) => StartFileError::DamagedLine { line },
        Flaw::WrongChecksum => StartFileError::WrongChecksum,
    }
}

impl StartFile {
    fn read(text: &str) -> Result<Self, Flaw> {
        let mut lines = Lines::after_title(text, TITLE, VERSION)?;
        let system = lines.field("system", |name| Some(name.to_owned()))?;
        let mut header = Header {
            fingerprint: lines.field("fingerprint", hexadecimal)?,
            unknowns: lines.field("unknowns", |count| count.parse().ok().filter(|&count| count > 0))?,
            inputs: lines.field("inputs", |count| count.parse().ok())?,
            roots: lines.field("roots", |count| count.parse().ok())?,
            spare: lines.field("spare", |count| count.parse().ok())?,
            orbits: lines.field("orbits", |flag| flag.parse().ok())?,
            stop: lines.field("stop", |word| meaning(&STOP_WORDS, word))?,
            holds: Holds::Unknown,
            fixed: 0,
        };
        header.holds = match lines.version {
            ..3 => Holds::implied_by(header.stop),
            _ => lines.field("holds", |word| meaning(&HOLDS_WORDS, word))?,
        };
        let index = |word: &str| word.parse::<u32>().ok().filter(|&index| (index as usize) < header.inputs);
        let fixed: Vec<u32> = match lines.version {
            1 => Vec::new(),
            _ => lines.field("fixed", |words| words.split_ascii_whitespace().map(index).collect())?,
        };
        header.fixed = fixed.len();
        let mut numbers = Vec::new();
        lines.numbers("at", header.inputs.saturating_mul(2), &mut numbers)?;
        for _ in 0..header.roots.saturating_add(header.spare) {
            lines.numbers("root", header.unknowns.saturating_mul(2), &mut numbers)?;
        }
        numbers.extend(fixed.into_iter().flat_map(u32::to_le_bytes));
        let faces = if lines.version >= 3 && lines.is_at("faces") { read_faces(&mut lines)? } else { Vec::new() };
        let file = Self { system, header, numbers, faces };
        let checksum = file.checksum(lines.version);
        lines.end(checksum).map(|()| file)
    }
}

fn read_faces(lines: &mut Lines<'_>) -> Result<Vec<u8>, Flaw> {
    let count: usize = lines.field("faces", |count| count.parse().ok())?;
    let fingerprint = lines.field("fingerprint", hexadecimal)?;
    let unknowns: usize = lines.field("unknowns", |count| count.parse::<u16>().ok().filter(|&count| count > 0))?.into();
    let inputs: usize = lines.field("inputs", |count| count.parse().ok())?;
    let has_curves = lines.field("curves", |flag| flag.parse().ok())?;
    let (mut at, mut faces) = (Vec::new(), Vec::<(Set, Vec<u8>)>::new());
    lines.numbers("at", inputs.saturating_mul(2), &mut at)?;
    for _ in 0..count {
        let is_next = |active: &Set| faces.last().is_none_or(|(last, _)| last < active);
        let (active, mut roots) =
            (lines.field("active", |digits| Set::from_str_radix(digits, 16).ok().filter(is_next))?, Vec::new());
        while lines.is_at("root") {
            lines.numbers("root", 2 * unknowns, &mut roots)?;
        }
        faces.push((active, roots));
    }
    Ok(FaceStarts::pack(fingerprint, unknowns, has_curves, &at, &faces))
}
