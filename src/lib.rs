//! Finds every isolated root of a polynomial system, with code that a macro generates at build time and one path in
//! each SIMD lane.
//!
//! ```
//! use homotopy::prelude::*;
//!
//! homotopy! { system Square { variables x; parameters area; x^2 = area; } }
//!
//! let roots = homotopy::solve(&Square { area: 9.0 })?;
//! assert!(roots.real().any(|root| root.x == 3.0) && roots.failed() == 0);
//! # Ok::<(), homotopy::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Write a system | [`homotopy!`] |
//! | Solve one problem | `solve`, or a `Plan` for a large one |
//! | Resume a run, or share it among machines | `LongRun`, and `Cluster` with the feature `mpi` |
//! | Read the result | [`Roots`], [`Endpoint`], [`Status`] |
//! | Find a cost's global optimum | [`Roots::best`], [`Optimum`] |
//! | Solve one family many times | `Discovery`, [`include_start!`], [`Solver`] |
//! | Find only the root that you want | [`Anchors`], [`include_anchors!`] |
//! | Follow one root | [`track`] |
//! | Differentiate a root | [`Sensitivity`] |
//! | Prove the roots | `certify` |
//! | Make a system from text at run time | `dynamic`, with the feature of that name |
//! | Find curves and surfaces of roots, and their real points | `curves`, with the feature of that name |
//!
//! Those without a link need the feature `std`, which is on by default. The feature `serde` covers results and start
//! sets. The manual is the `docs` folder of the repository.
#![no_std]

#[cfg(feature = "curves")]
#[doc(inline)]
pub use hc_runtime::curves;
#[cfg(feature = "dynamic")]
#[doc(inline)]
pub use hc_runtime::dynamic;
#[doc(inline)]
pub use hc_runtime::public::*;

/// Compiles systems of equations. Each becomes a struct with a field for each parameter, which implements [`Problem`].
///
/// ```
/// homotopy::homotopy! {
///     /// The depths of three points along their rays.
///     pub system ThreePoints {
///         variables depth[3];
///         parameters ray[3][3], world[3][3];
///
///         fn squared(v) = dot(v, v);
///         for i in 0..3 {
///             let j = (i + 1) % 3;
///             squared(depth[i]*ray[i] - depth[j]*ray[j]) = squared(world[i] - world[j]);
///         }
///     }
///
///     // In PHCpack's or Bertini's format, by its path from the crate's Cargo.toml.
///     system Boon from "systems/boon.phc";
/// }
/// ```
///
/// Precedence is mathematical, literals are exact, and `2i` is imaginary. `const`, `let`, `fn`, `for`, `if`, `sum` and
/// `product` run while compiling. Vectors and matrices have `+`, `-`, `*`, `dot`, `cross`, `det`, `trace` and
/// `transpose`, and `diff(f, x)` differentiates. `docs/language.md` has the rest, and `docs/textbook.md` has angles, quotients,
/// roots, `require`, `output` and `projective`. `docs/optima.md` has `minimize`.
#[macro_export]
macro_rules! homotopy {
    ($($systems:tt)*) => {
        $crate::__private::compile_systems! { $crate $($systems)* }
    };
}

/// `include_start!(System, "path")` embeds a start file, as an [`Embedded`] start set for [`Solver::new`].
///
/// The path is from the crate's `Cargo.toml`. A file that is damaged, or is for other equations, is a compile error.
#[macro_export]
macro_rules! include_start {
    ($($arguments:tt)*) => {
        $crate::__private::embed_start! { $crate $($arguments)* }
    };
}

/// `include_anchors!(System, "path")` embeds an anchors file, as [`Anchors`]. It can be a `const`.
///
/// The path is from the crate's `Cargo.toml`. A file that is damaged, or is for other equations, is a compile error.
#[macro_export]
macro_rules! include_anchors {
    ($($arguments:tt)*) => {
        $crate::__private::embed_anchors! { $crate $($arguments)* }
    };
}

/// What most programs need: `use homotopy::prelude::*;`.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::{Complex64, Problem, Sensitivity as _, Solver, System as _, homotopy};
}

/// For generated code alone. It changes from release to release.
#[doc(hidden)]
pub mod __private {
    pub use crate::__inherent_discover as inherent_discover;
    pub use hc_macros::{compile_systems, embed_anchors, embed_start};
    pub use hc_runtime::generated::*;
}

/// Gives a system its `discover`. The compiler cannot, since it does not see this crate's features.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __inherent_discover {
    ($system:ident) => {
        impl $system {
            /// Finds every root of one generic problem of this family, for a `Solver` to start from.
            /// `Discovery` does the same with hints and options.
            ///
            /// # Errors
            /// If a generic problem has no regular root.
            #[inline]
            pub fn discover() -> ::core::result::Result<$crate::StartSet<Self>, $crate::Error> {
                $crate::Discovery::new().run()
            }
        }
    };
}

#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __inherent_discover {
    ($system:ident) => {};
}

/// Makes the code blocks of the README and the manual into tests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident $path:literal)*) => {$(
            #[doc = include_str!($path)]
            mod $name {}
        )*};
    }
    pages! {
        readme "../README.md"
        anchors "../docs/anchors.md"
        architecture "../docs/architecture.md"
        building "../docs/building.md"
        command "../docs/command.md"
        counting "../docs/counting.md"
        curves "../docs/curves.md"
        dynamic "../docs/dynamic.md"
        families "../docs/families.md"
        formats "../docs/formats.md"
        language "../docs/language.md"
        method "../docs/method.md"
        optima "../docs/optima.md"
        performance "../docs/performance.md"
        proofs "../docs/proofs.md"
        solving "../docs/solving.md"
        textbook "../docs/textbook.md"
        tutorial "../docs/tutorial.md"
    }
}
