//! Start systems, which have as many roots as any system with the same monomials can have.

pub mod bezout;
pub mod binomials;
pub mod expansion;
pub mod mixed_cells;
pub mod polyhedral;
pub mod supports;
pub mod total_degree;
