//! Cuts a run into tasks, which this process, the ranks of a cluster or a checkpoint then supply.

pub mod checkpoint;
#[cfg(feature = "mpi")]
pub mod cluster;
pub mod coordinator;
pub mod task;
pub mod wire;
