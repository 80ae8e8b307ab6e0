//! Systems for this crate's own tests, each with paths that are known in closed form.

/// What the `homotopy` crate gives generated code.
pub mod private {
    pub use crate::generated::*;
    #[cfg(feature = "std")]
    pub use hc_macros::compile_systems;

    macro_rules! inherent_discover {
        ($system:ident) => {};
    }
    pub(crate) use inherent_discover;
}

hc_macros::compile_systems! { crate
    pub system SquareRoot { variables x; parameters p; x^2 = p; }
    pub system Reciprocal { variables x; parameters p; p*x = 1; }
    /// Its terms cancel at the roots `1 ± √p`.
    pub system NearOne { variables x; parameters p; x^2 - 2*x + 1 = p; }
    /// Its roots are all choices of sign in `(±1, ±2, ±3)`.
    #[cfg(feature = "std")]
    pub system Corners { variables x[3]; for k in 0..3 { x[k]^2 = (k + 1)^2; } }
}
