//! The form in which a path's result is stored. A change of it needs a new version, and the old ones must still be read.

pub const VERSION: u32 = 1;

#[cfg(feature = "serde")]
mod form {
    use crate::status::Status;
    use crate::tracker::record::{self, Effort};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    /// `may_hide_root` and `is_pending` are written as `false`, and not read. No call has ever shown them.
    #[derive(Serialize, Deserialize)]
    struct Record {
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

    impl Serialize for record::Record {
        fn serialize<T: Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
            let Self { status, accuracy, radius, is_real, is_simple, effort, arrivals, was_real, took_detour } = *self;
            let (may_hide_root, is_pending) = (false, false);
            Record {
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

    impl<'de> Deserialize<'de> for record::Record {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let Record {
                status, accuracy, radius, is_real, is_simple, effort, arrivals, was_real, took_detour, ..
            } = Record::deserialize(deserializer)?;
            Ok(Self { status, accuracy, radius, is_real, is_simple, effort, arrivals, was_real, took_detour })
        }
    }
}
