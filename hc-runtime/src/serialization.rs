//! serde for the types that have a system in their type. What is read is checked against that system.

use crate::family::start::{Numbers, StartSet};
use crate::model::system::{System, model};
use crate::results::endpoint::Endpoint;
use crate::results::roots::Roots;
use crate::results::stored;
use crate::tracker::job::Ending;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::borrow::Cow;

/// The ends of consecutive paths.
#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    version: u32,
    /// The fingerprint as text, since JSON readers round large integers.
    system: String,
    first_path: usize,
    ending: Ending,
    points: Cow<'a, [Complex64]>,
    #[serde(rename = "records")]
    results: Cow<'a, [PathResult]>,
}

fn fingerprint<S: System>() -> String {
    format!("{:016x}", model::<S>().fingerprint)
}

impl<'a> Stored<'a> {
    fn new<S: System>(first_path: usize, points: &'a [Complex64], results: &'a [PathResult], ending: Ending) -> Self {
        Self {
            version: stored::VERSION,
            system: fingerprint::<S>(),
            first_path,
            ending,
            points: points.into(),
            results: results.into(),
        }
    }

    fn read<'de, S: System, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Self::deserialize(deserializer)? {
            Self { version, .. } if version > stored::VERSION => {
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
        Stored::new::<S>(0, &self.points, &self.results, self.ending).serialize(serializer)
    }
}

impl<'de, S: System> Deserialize<'de> for Roots<'_, S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::read::<S, D>(deserializer).map(|stored| Self::new(stored.points, stored.results, stored.ending))
    }
}

impl<S: System> Serialize for Endpoint<S> {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        let report = [self.point.as_ref(), self.extras.as_ref()].concat();
        Stored::new::<S>(self.path, &report, &[self.result], Ending::Finished).serialize(serializer)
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
