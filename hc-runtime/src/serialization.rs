//! serde for results and start sets. What is read is checked against the system of its type.

use crate::family::start::{Numbers, StartSet};
use crate::model::description::Model;
use crate::model::mapping::with_balls;
use crate::model::system::{System, model};
use crate::results::endpoint::Endpoint;
use crate::results::findings::Findings;
use crate::results::optimum::record_length;
use crate::results::roots::Roots;
use crate::results::stored::{OldRecord, Versioned, identifier};
use crate::results::turns::count_turns;
use crate::solve::plan::Part;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::borrow::Cow;

/// An [`Ending`], or the findings of a run that has finished. A variant can be added in every format, and a field cannot.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename = "Ending")]
enum Outcome {
    Finished,
    BudgetSpent,
    Stopped,
    Settled { counted: bool, has_curves: bool },
    Optimised { ending: Ending, counted: bool, has_curves: bool, optimum: Vec<Complex64> },
}

impl Outcome {
    fn new(ending: Ending, findings: Findings, optimum: &[Complex64]) -> Self {
        match ending {
            _ if !optimum.is_empty() => Self::Optimised {
                ending,
                counted: findings.is_counted,
                has_curves: findings.has_curves,
                optimum: optimum.to_vec(),
            },
            Ending::Finished if findings == Findings::NONE => Self::Finished,
            Ending::Finished => Self::Settled { counted: findings.is_counted, has_curves: findings.has_curves },
            Ending::BudgetSpent => Self::BudgetSpent,
            Ending::Stopped => Self::Stopped,
        }
    }

    fn parts(self) -> (Ending, Findings, Vec<Complex64>) {
        match self {
            Self::Finished => (Ending::Finished, Findings::NONE, Vec::new()),
            Self::Settled { counted, has_curves } => {
                (Ending::Finished, Findings { is_counted: counted, has_curves }, Vec::new())
            }
            Self::Optimised { ending, counted, has_curves, optimum } => {
                (ending, Findings { is_counted: counted, has_curves }, optimum)
            }
            Self::BudgetSpent => (Ending::BudgetSpent, Findings::NONE, Vec::new()),
            Self::Stopped => (Ending::Stopped, Findings::NONE, Vec::new()),
        }
    }
}

/// The ends of consecutive paths.
#[derive(Serialize, Deserialize)]
struct Stored<'a, R: Clone = PathResult> {
    version: u32,
    /// The fingerprint as text, since JSON readers round large integers.
    system: String,
    first_path: usize,
    ending: Outcome,
    points: Cow<'a, [Complex64]>,
    #[serde(rename = "records")]
    results: Cow<'a, [R]>,
}

impl<'a> Versioned<'_> for Stored<'a> {
    type Old = Stored<'a, OldRecord>;
    /// In version 1, nothing was counted, and no report kept the parameters.
    const VERSION: u32 = 2;
    const NAME: &'static str = "Stored";
    const FIELDS: &'static [&'static str] = &["version", "system", "first_path", "ending", "points", "records"];

    fn from_old(Stored { version, system, first_path, ending, points, results }: Self::Old) -> Self {
        Self { version, system, first_path, ending, points, results: results.iter().map(OldRecord::result).collect() }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Part")]
struct StoredPart<'a, R: Clone = PathResult> {
    version: u32,
    #[serde(with = "identifier")]
    plan: u64,
    first_path: usize,
    points: Cow<'a, [Complex64]>,
    records: Cow<'a, [R]>,
}

impl<'a> Versioned<'_> for StoredPart<'a> {
    type Old = StoredPart<'a, OldRecord>;
    /// In version 1, the plan was a number in every format.
    const VERSION: u32 = 3;
    const NAME: &'static str = "Part";
    const FIELDS: &'static [&'static str] = &["version", "plan", "first_path", "points", "records"];

    fn from_old(StoredPart { version, plan, first_path, points, records }: Self::Old) -> Self {
        Self { version, plan, first_path, points, records: records.iter().map(OldRecord::result).collect() }
    }
}

impl Serialize for Part {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        let Self { plan, first_path, ref points, ref results } = *self;
        StoredPart { version: StoredPart::VERSION, plan, first_path, points: points.into(), records: results.into() }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Part {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredPart { version, plan, first_path, points, records } = StoredPart::read_any(deserializer)?;
        if version > StoredPart::VERSION {
            return Err(D::Error::custom("this part was stored by a newer release of `homotopy`"));
        }
        Ok(Self { plan, first_path, points: points.into(), results: records.into() })
    }
}

fn fingerprint<S: System>() -> String {
    format!("{:016x}", model::<S>().fingerprint)
}

impl<'a> Stored<'a> {
    fn new<S: System>(first_path: usize, points: &'a [Complex64], results: &'a [PathResult], ending: Outcome) -> Self {
        Self {
            version: Self::VERSION,
            system: fingerprint::<S>(),
            first_path,
            ending,
            points: points.into(),
            results: results.into(),
        }
    }

    /// Version 1 has no room for them. Its roots have one turn each, so they are not read.
    fn with_kept_parameters(self, model: &Model<'_>) -> Self {
        let kept = model.translation.map_or(0..0, |own| own.kept(model.report_length()));
        if self.version > 1 || kept.is_empty() {
            return self;
        }
        let unknown = vec![Complex64::new(0.0, f64::MAX); kept.len()];
        let widened = |report: &[Complex64]| {
            report.split_at_checked(kept.start).map(|(front, back)| [front, &unknown, back].concat())
        };
        Self {
            points: self.points.chunks(model.report_length() - kept.len()).filter_map(widened).flatten().collect(),
            ..self
        }
    }

    fn read<'de, S: System, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Self::read_any(deserializer)?.with_kept_parameters(model::<S>()) {
            Self { version, .. } if version > Self::VERSION => {
                Err(D::Error::custom("these roots were stored by a newer release of `homotopy`"))
            }
            Self { system, .. } if system != fingerprint::<S>() => {
                Err(D::Error::custom("these roots are of other equations"))
            }
            stored if stored.points.len() != stored.results.len() * model::<S>().report_length() => {
                Err(D::Error::custom("coordinates are missing or left over"))
            }
            stored => Ok(stored),
        }
    }
}

impl<S: System> Serialize for Roots<'_, S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        Stored::new::<S>(0, &self.points, &self.results, Outcome::new(self.ending, self.findings, &self.optimum))
            .serialize(serializer)
    }
}

impl<'de, S: System> Deserialize<'de> for Roots<'_, S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { version, ending, points, mut results, .. } = Stored::read::<S, D>(deserializer)?;
        if let Some(own) = model::<S>().translation.filter(|own| !own.ranged.is_empty() && version > 1) {
            let ends = results.to_mut().iter_mut().zip(points.chunks(model::<S>().report_length()));
            for (result, report) in ends.filter(|(result, _)| result.is_real && result.status.is_isolated_root()) {
                with_balls::<S, _>(|slots| count_turns(own, result, report, slots));
            }
        }
        let (ending, findings, optimum) = ending.parts();
        if !optimum.is_empty() && optimum.len() != record_length(model::<S>()) {
            return Err(D::Error::custom("this optimum is of other constraints"));
        }
        Ok(Self { findings, ..Self::new(points, results, ending).with_optimum(optimum) })
    }
}

impl<S: System> Serialize for Endpoint<S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        let report = [self.point.as_ref(), self.extras.as_ref()].concat();
        Stored::new::<S>(self.path, &report, &[self.result], Outcome::Finished).serialize(serializer)
    }
}

impl<'de, S: System> Deserialize<'de> for Endpoint<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::read::<S, D>(deserializer)?;
        let [result] = stored.results[..] else {
            return Err(D::Error::invalid_length(stored.results.len(), &"one path"));
        };
        Ok(Self::new(stored.first_path, &stored.points, result))
    }
}

/// A start set is the text of its start file, so it has that format's version and checksum.
impl<S: System> Serialize for StartSet<S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        serializer.collect_str(&self.numbers.to_file(model::<S>()))
    }
}

impl<'de, S: System> Deserialize<'de> for StartSet<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Numbers::from_text(&String::deserialize(deserializer)?, model::<S>()).map(Self::new).map_err(D::Error::custom)
    }
}
