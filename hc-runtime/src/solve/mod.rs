//! Solving from nothing: by a start system, or by monodromy. These use the heap and threads.

mod blocks;
mod checkpoint;
#[cfg(feature = "mpi")]
pub mod cluster;
pub mod coordinator;
pub mod discover;
pub mod ends;
pub mod long_run;
mod monodromy;
pub mod plan;
pub mod planning;
pub mod region;
mod root_set;
mod settled;
pub mod setup;
#[cfg(feature = "dynamic")]
mod shared_parts;
mod shortest;
#[cfg(feature = "dynamic")]
pub mod slicing;
mod storage;
pub mod stream;
pub mod target;
pub mod task;
pub mod threads;
pub mod wire;
