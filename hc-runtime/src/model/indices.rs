//! Lists of indices, as the compiler encodes them.

use core::ops::Range;
use hc_format::instruction::index;

/// A list of indices.
#[derive(Clone, Copy, Debug)]
pub struct Indices<'a>(pub(crate) &'a [[u8; 4]]);

impl<'a> Indices<'a> {
    pub(crate) const fn len(self) -> usize {
        self.0.len()
    }

    pub(crate) const fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    pub(crate) fn iter(self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.0.iter().map(index)
    }

    pub(crate) fn pairs(self) -> impl Iterator<Item = [usize; 2]> {
        self.0.as_chunks().0.iter().map(|[first, second]| [index(first), index(second)])
    }

    #[inline(always)]
    pub(crate) fn triples(self) -> &'a [[[u8; 4]; 3]] {
        self.0.as_chunks().0
    }

    /// Splits off the first `count`.
    #[inline(always)]
    pub(crate) fn take(&mut self, count: usize) -> Self {
        let (first, rest) = self.0.split_at(count);
        self.0 = rest;
        Self(first)
    }

    #[inline(always)]
    pub(crate) fn at(self, position: usize) -> usize {
        index(&self.0[position])
    }

    #[inline(always)]
    pub(crate) fn range(self, range: Range<usize>) -> Self {
        Self(&self.0[range])
    }
}
