//! The form in which a path's result is stored. A change of it needs a new version, and the old ones must still be read.

use crate::status::Status;
use crate::tracker::result::{Effort, PathResult};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{DeserializeSeed, Error, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::marker::PhantomData;

/// A hash, which is hexadecimal in formats of text, since JavaScript and `jq` round a large integer.
pub mod identifier {
    use serde::de::{Error, Unexpected, Visitor};
    use serde::{Deserializer, Serializer};

    pub fn serialize<T: Serializer>(hash: &u64, serializer: T) -> Result<T::Ok, T::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(&format_args!("{hash:016x}"))
        } else {
            serializer.serialize_u64(*hash)
        }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(Hash)
        } else {
            deserializer.deserialize_u64(Hash)
        }
    }

    struct Hash;

    impl Visitor<'_> for Hash {
        type Value = u64;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("16 hexadecimal digits, or an integer")
        }

        fn visit_u64<E: Error>(self, hash: u64) -> Result<u64, E> {
            Ok(hash)
        }

        /// Some formats have no other integers.
        fn visit_i64<E: Error>(self, hash: i64) -> Result<u64, E> {
            Ok(hash.cast_unsigned())
        }

        /// Formats that do not tell numbers from text give version 1's decimal digits, all but never 16 of them.
        fn visit_str<E: Error>(self, digits: &str) -> Result<u64, E> {
            let radix = if digits.len() == 16 { 16 } else { 10 };
            u64::from_str_radix(digits, radix).map_err(|_| E::invalid_value(Unexpected::Str(digits), &self))
        }
    }
}

/// A root's turns follow from its report.
#[derive(Serialize, Deserialize)]
struct Record {
    status: Status,
    accuracy: f32,
    radius: f32,
    is_real: bool,
    is_simple: bool,
    effort: Effort,
    arrivals: u32,
    was_real: bool,
    took_detour: bool,
}

impl Serialize for PathResult {
    fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        let Self { status, accuracy, radius, is_real, is_simple, effort, arrivals, was_real, took_detour, .. } = *self;
        Record { status, accuracy, radius, is_real, is_simple, effort, arrivals, was_real, took_detour }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PathResult {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Record { status, accuracy, radius, is_real, is_simple, effort, arrivals, was_real, took_detour } =
            Record::deserialize(deserializer)?;
        Ok(Self {
            status,
            accuracy,
            radius,
            is_real,
            is_simple,
            effort,
            arrivals,
            was_real,
            took_detour,
            ..Self::UNFINISHED
        })
    }
}

/// A record of an old version, in a format with no names. Two of its fields mean nothing.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Record")]
#[expect(dead_code, reason = "they only hold their places")]
pub struct OldRecord(Status, f32, f32, bool, bool, bool, Effort, u32, bool, bool, bool);

impl OldRecord {
    pub fn result(&self) -> PathResult {
        let Self(status, accuracy, radius, is_real, is_simple, _, effort, arrivals, _, was_real, took_detour) = *self;
        PathResult {
            status,
            accuracy,
            radius,
            is_real,
            is_simple,
            effort,
            arrivals,
            was_real,
            took_detour,
            ..PathResult::UNFINISHED
        }
    }
}

/// A struct whose first field is its version, and which had `OldRecord`s in every version before the present one.
pub trait Versioned<'de>: Deserialize<'de> {
    type Old: Deserialize<'de>;
    const VERSION: u32;
    const NAME: &'static str;
    const FIELDS: &'static [&'static str];

    fn from_old(old: Self::Old) -> Self;

    /// Where fields have names, the spare ones are passed over. Otherwise the version says which there are.
    fn read_any<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct(Self::NAME, Self::FIELDS, ByVersion(PhantomData))
    }
}

struct ByVersion<T>(PhantomData<T>);

impl<'de, T: Versioned<'de>> Visitor<'de> for ByVersion<T> {
    type Value = T;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("stored roots")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(fields))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rest: A) -> Result<T, A::Error> {
        let version = rest.next_element()?.ok_or_else(|| Error::missing_field("version"))?;
        let fields = SeqAccessDeserializer::new(AfterVersion { version: Some(version), rest });
        if version < T::VERSION { T::Old::deserialize(fields).map(T::from_old) } else { T::deserialize(fields) }
    }
}

/// Gives the version again, which has been read already.
struct AfterVersion<A> {
    version: Option<u32>,
    rest: A,
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for AfterVersion<A> {
    type Error = A::Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, A::Error> {
        match self.version.take() {
            Some(version) => seed.deserialize(version.into_deserializer()).map(Some),
            None => self.rest.next_element_seed(seed),
        }
    }
}
