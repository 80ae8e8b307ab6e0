//! The form in which a path's result is stored. A change of it needs a new version, and the old ones must still be read.

/// In version 1, nothing was counted, and no report kept the parameters.
#[cfg(feature = "serde")]
pub const VERSION: u32 = 2;
/// In version 1, a part's plan was a number in every format.
pub const PART_VERSION: u32 = 2;

/// A part of any earlier version is read as one of this.
#[cfg(feature = "serde")]
pub fn part_version<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match serde::Deserialize::deserialize(deserializer)? {
        ..=PART_VERSION => Ok(PART_VERSION),
        _ => Err(serde::de::Error::custom("this part was stored by a newer release of `homotopy`")),
    }
}

/// A hash, which is hexadecimal in formats of text, since JavaScript and `jq` round a large integer.
#[cfg(feature = "serde")]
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

#[cfg(feature = "serde")]
mod form {
    use crate::status::Status;
    use crate::tracker::result::{self, Effort};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    /// `may_hide_root` and `is_pending` are written as `false`, and not read. No call has ever shown them. A root's turns
    /// follow from its report.
    #[derive(Serialize, Deserialize)]
    #[serde(rename = "Record")]
    struct PathResult {
        status: Status,
        accuracy: f32,
        radius: f32,
        is_real: bool,
        is_simple: bool,
        may_hide_root: bool,
        effort: Effort,
        arrivals: u32,
        is_pending: bool,
        was_real: bool,
        took_detour: bool,
    }

    impl Serialize for result::PathResult {
        fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
            let Self { status, accuracy, radius, is_real, is_simple, effort, arrivals, was_real, took_detour, .. } =
                *self;
            let (may_hide_root, is_pending) = (false, false);
            PathResult {
                status,
                accuracy,
                radius,
                is_real,
                is_simple,
                may_hide_root,
                effort,
                arrivals,
                is_pending,
                was_real,
                took_detour,
            }
            .serialize(serializer)
        }
    }

    impl<'de> Deserialize<'de> for result::PathResult {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let PathResult {
                status,
                accuracy,
                radius,
                is_real,
                is_simple,
                effort,
                arrivals,
                was_real,
                took_detour,
                ..
            } = PathResult::deserialize(deserializer)?;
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
}
