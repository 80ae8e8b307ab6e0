//! Numbers that are either in the program itself or on the heap.

#[derive(Clone)]
pub enum Bytes {
    Embedded(&'static [u8]),
    #[cfg(feature = "std")]
    Shared(std::sync::Arc<[u8]>),
}

impl core::ops::Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Embedded(bytes) => bytes,
            #[cfg(feature = "std")]
            Self::Shared(bytes) => bytes,
        }
    }
}
