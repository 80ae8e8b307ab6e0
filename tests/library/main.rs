//! Tests of the library, in one program so that each system is compiled once.

mod contract;
mod discovery;
mod exact;
mod hard_cases;
mod kernels;
mod language;
mod plans;
mod planted;
mod proofs;
mod real_time;
mod start_files;
mod systems;
mod tracking;
