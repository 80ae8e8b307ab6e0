//! Paths that do not end at a regular root.
//!
//! Near its end a path is a series in a root of `t`. The tracker first follows it as far down as it can, in double-double
//! once f64 is not enough, which resolves clusters and distant roots into the regular roots that they are. On the way,
//! `approach` watches its `valuation` for divergence. A path that stays finite and still cannot land is tested for a curve
//! of roots, and otherwise goes to `cauchy`.

pub mod approach;
pub mod cauchy;
pub mod valuation;
