//! Tests of the library, in one program so that each system is compiled once.

mod contract;
mod discovery;
mod exact;
mod far;
mod frames;
mod hard_cases;
mod kernels;
mod language;
mod like;
mod long_runs;
mod plans;
mod planted;
mod proofs;
mod real_data;
mod real_time;
mod settling;
mod special;
mod sprint;
mod start_files;
mod surplus;
mod symmetries;
mod systems;
mod tracking;
mod verdicts;
