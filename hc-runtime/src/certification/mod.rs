//! Proves roots, by Krawczyk's test in complex interval arithmetic (Breiding, Rose and Timme, *Certifying zeros of
//! polynomial systems using interval arithmetic*, 2023).

mod bound;
pub mod certificate;
mod conjugation;
mod distinct;
pub mod enclosure;
pub mod krawczyk;
mod precise;
mod translated;
pub mod unproved;
