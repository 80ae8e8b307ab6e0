//! A compiled system: its static description, its kernels, and the traits that `homotopy!` implements.

mod decode;
pub mod description;
pub mod faces;
pub mod frame;
pub mod indices;
pub mod kernels;
pub mod mapping;
pub mod memory;
pub mod names;
#[cfg(feature = "dynamic")]
pub mod owned;
pub mod problem;
pub mod symmetry;
pub mod system;
pub mod table;
pub mod translation;
