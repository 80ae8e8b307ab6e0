//! What is known of a problem's roots as a whole.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Findings {
    /// An exact count confirms that no isolated root is missing.
    pub is_counted: bool,
    /// Some roots are not isolated, even if no path shows one.
    pub has_curves: bool,
}

impl Findings {
    pub const NONE: Self = Self { is_counted: false, has_curves: false };
}
