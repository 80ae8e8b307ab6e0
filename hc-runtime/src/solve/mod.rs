//! Solves one problem from a start system. It uses the heap and threads.

mod blocks;
pub mod ends;
pub mod long_run;
pub mod passes;
pub mod plan;
pub mod planning;
mod settled;
pub mod setup;
#[cfg(feature = "dynamic")]
mod shared_parts;
#[cfg(feature = "dynamic")]
pub mod slicing;
mod start;
pub mod stream;
pub mod target;
pub mod tasks;
pub mod threads;
