//! Anchors: solved problems, and a network that says which to try.

use crate::bytes::Bytes;
use crate::model::description::Model;
use crate::model::system::{System, model};
use core::fmt;
use core::marker::PhantomData;
use hc_format::anchors::Header;

/// Anchors, with their system's type erased.
#[derive(Clone)]
pub struct Numbers {
    pub header: Header,
    pub bytes: Bytes,
}

/// A value for each unknown, and then for each input.
#[derive(Clone, Copy)]
pub struct Row<'a>(&'a [[u8; 8]]);

impl Row<'_> {
    #[inline]
    pub fn at(self, column: usize) -> f64 {
        f64::from_le_bytes(self.0[column])
    }
}

impl Numbers {
    #[inline]
    fn row(&self, row: usize) -> Row<'_> {
        Row(&self.bytes.as_chunks().0[row * self.header.columns()..][..self.header.columns()])
    }

    /// The middle of the examples.
    #[inline]
    pub fn centre(&self) -> Row<'_> {
        self.row(0)
    }

    /// Their typical distance from that. It is 0 only for an input that never changes.
    #[inline]
    pub fn spread(&self) -> Row<'_> {
        self.row(1)
    }

    #[inline]
    pub fn anchor(&self, anchor: usize) -> Row<'_> {
        self.row(2 + anchor)
    }

    pub const fn success_rate(&self) -> f64 {
        self.header.found as f64 / self.header.held_out as f64
    }

    pub fn weights(&self) -> &[[u8; 4]] {
        self.bytes[self.header.row_bytes()..].as_chunks().0
    }
}

/// Solved problems of a family, and a small network that picks those from which a real path is likely to lead to the root that you
/// want. Their [`solver`](Self::solver) takes microseconds, and finds only some roots.
///
/// They come from `learn`, from a file, or from `include_anchors!`. Clones share their numbers.
#[derive(Clone)]
pub struct Anchors<S> {
    pub(super) numbers: Numbers,
    system: PhantomData<S>,
}

impl<S: System> Anchors<S> {
    pub(super) const fn new(numbers: Numbers) -> Self {
        Self { numbers, system: PhantomData }
    }

    /// The number of solved problems, from 1 to 256.
    pub const fn count(&self) -> usize {
        self.numbers.header.anchors
    }

    /// The share of the examples held out from learning whose own root a solver found, with its default of 8 tries.
    pub const fn success_rate(&self) -> f64 {
        self.numbers.success_rate()
    }
}

impl<S> PartialEq for Anchors<S> {
    fn eq(&self, other: &Self) -> bool {
        self.numbers.header == other.numbers.header && *self.numbers.bytes == *other.numbers.bytes
    }
}

impl<S: System> fmt::Debug for Anchors<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Anchors")
            .field("system", &model::<S>().name)
            .field("header", &self.numbers.header)
            .finish_non_exhaustive()
    }
}

impl<S: System> fmt::Display for Anchors<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Header { anchors, held_out, .. }, name) = (self.numbers.header, model::<S>().name);
        let (plural, percent) = (if anchors == 1 { "" } else { "s" }, 100.0 * self.success_rate());
        write!(f, "{anchors} anchor{plural} of {name}: {percent:.1}% found, of {held_out} examples that were held out")
    }
}

pub const fn fits(model: &Model<'_>, header: &Header) -> bool {
    header.fingerprint == model.fingerprint && header.unknowns == model.unknowns() && header.inputs == model.inputs()
}

/// Whether an anchors file is for this system. A system that failed to compile fits any, to spare a second error.
pub const fn anchors_fit<S: System>(header: &Header) -> bool {
    model::<S>().unknowns() == 0 || fits(model::<S>(), header)
}

/// The value of `include_anchors!`, which has checked its arguments.
pub const fn embed_anchors<S: System>(header: Header, bytes: &'static [u8]) -> Anchors<S> {
    Anchors::new(Numbers { header, bytes: Bytes::Embedded(bytes) })
}
