//! Counts the roots of a polynomial system and finds them, by algebra and with no paths.
//!
//! All of it is written once, for any [`Field`](field::Field). Modulo a prime it counts, whatever the conditioning. With a big ball
//! beside each residue, the same steps give the roots: the residue says which numbers are zero, and the ball what the others are
//! (Traverso and Zanoni, *Numerical stability and stabilization of Gröbner basis computation*, 2002).
//!
//! `groebner` gives normal forms, `quotient` the multiplication of the functions on the isolated roots, `rational_univariate` a
//! polynomial in one unknown with formulas for all the others, and `isolation` that polynomial's roots.

mod echelon;
pub mod field;
pub mod groebner;
pub mod isolation;
pub mod monomials;
pub mod polynomials;
pub mod quotient;
pub mod rational_univariate;
mod reduction;
pub mod residues;
pub mod shadowed;
pub mod univariate;
