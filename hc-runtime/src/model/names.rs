//! The names of a system's numbers.

/// An error can hold a name from the program's own bytes with no heap, and must copy any other.
#[derive(Clone, Copy, Debug)]
pub enum Names<'a> {
    /// Of a compiled system.
    Static(&'static [&'static str]),
    /// Of one that was made at run time.
    Borrowed(&'a [&'a str]),
}

impl<'a> Names<'a> {
    pub(crate) const fn list(self) -> &'a [&'a str] {
        match self {
            Self::Static(names) => names,
            Self::Borrowed(names) => names,
        }
    }

    pub(crate) const fn len(self) -> usize {
        self.list().len()
    }

    pub(crate) const fn first(self, count: usize) -> Self {
        match self {
            Self::Static(names) => Self::Static(names.split_at(count).0),
            Self::Borrowed(names) => Self::Borrowed(names.split_at(count).0),
        }
    }
}
