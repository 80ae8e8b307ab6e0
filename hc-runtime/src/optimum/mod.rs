//! The optimum of a cost over all real points that meet the constraints. It needs no heap.
//!
//! An optimum is a critical point of some face. `search` goes through the faces, `exclusion` rules most of them out with `bounds` in
//! interval arithmetic, and an `Oracle` solves the rest. `descent` finds points where those are not isolated, `judge` keeps the best
//! `candidate`, and `horizon` says what the cost does towards infinity and towards edges that are left out.

mod bounds;
mod candidate;
mod descent;
mod exclusion;
pub mod face;
mod horizon;
mod judge;
mod scales;
pub mod search;
pub mod starts;
