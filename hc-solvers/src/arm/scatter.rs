//! Points that are spread evenly, and the same on every run.

use nalgebra::Vector6;

/// Points of the cube from -1 to 1, by Weyl's sequence. No two numbers in them are in any simple relation.
pub fn scatter() -> impl Iterator<Item = Vector6<f64>> + Clone {
    let strides = Vector6::new(2.0, 3.0, 5.0, 7.0, 11.0, 13.0).map(f64::sqrt);
    (1..).map(move |number: u32| strides.map(|stride| 2.0 * (stride * f64::from(number)).fract() - 1.0))
}
