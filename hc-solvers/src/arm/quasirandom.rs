//! Points that are spread evenly, and the same on every run.

use super::kinematics::Values;

/// Points of the cube from -1 to 1, by Weyl's sequence. No two numbers in them are in any simple relation.
pub fn quasirandom() -> impl Iterator<Item = Values> + Clone {
    let strides = Values::from([2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0, 23.0]).map(f64::sqrt);
    (1..).map(move |number: u32| strides.map(|stride| 2.0 * (stride * f64::from(number)).fract() - 1.0))
}
