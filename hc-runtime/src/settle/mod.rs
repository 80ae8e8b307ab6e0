//! Settles a problem's ends with the heap: counts its roots exactly, and adds digits until the count is met.
//!
//! `problem` has the numbers as they are meant, `images` their residues, and `equations` evaluates in any ring. Three means build on
//! those: `newton` encloses a regular root, `elimination` counts the roots and finds them all by algebra, and `tracker` follows one path
//! of its `homotopy`. What they find gets a `reading`, is judged by `rounding`, and is entered in the `ledger`. `sieve` says which ends
//! need none of this, and `course` which means the others get, within the `budget`.

pub mod budget;
mod conditions;
pub mod course;
mod curves;
pub mod elimination;
pub mod equations;
pub mod homotopy;
mod images;
pub mod ledger;
pub mod newton;
mod predictor;
pub mod problem;
mod reading;
mod rounding;
pub mod sieve;
mod tracker;
