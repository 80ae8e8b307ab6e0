//! What each fuzz target does. No input may panic, overflow the stack or hang.
//!
//! A proc-macro crate cannot be linked and an example is no library, so their modules are compiled in here.
#![allow(dead_code, reason = "the fuzzers use only the entry points")]

extern crate self as homotopy;
pub use num_complex::Complex64;

#[path = "../../hc-macros/src/algebra/mod.rs"]
mod algebra;
#[path = "../../hc-macros/src/driver.rs"]
mod driver;
#[path = "../../hc-macros/src/embed.rs"]
mod embed;
#[path = "../../hc-macros/src/emit/mod.rs"]
mod emit;
#[path = "../../hc-macros/src/expand/mod.rs"]
mod expand;
#[path = "../../hc-macros/src/fault.rs"]
mod fault;
#[path = "../../hc-macros/src/kernels/mod.rs"]
mod kernels;
#[path = "../../hc-macros/src/limits.rs"]
mod limits;
#[path = "../../examples/fourbar/points.rs"]
mod points;
#[path = "../../hc-macros/src/syntax/mod.rs"]
mod syntax;
#[path = "../../hc-macros/src/translate/mod.rs"]
mod translate;

use hc_format::anchors_file::AnchorsFile;
use hc_format::start_file::StartFile;
use hc_format::text::decode;

/// The whole compiler, on the statements of one system.
pub fn language(bytes: &[u8]) {
    let Ok(statements) = String::from_utf8_lossy(bytes).parse::<proc_macro2::TokenStream>() else { return };
    driver::compile_systems(quote::quote!(root system Fuzzed { #statements }));
}

/// PHCpack's format and Bertini's.
pub fn system_file(bytes: &[u8]) {
    let Ok(text) = decode(bytes) else { return };
    let file = syntax::file::SystemFile::new(&text);
    if let Some(fault) = file.parse().map_or_else(Some, |reading| expand::expand(&reading.statements).fault) {
        assert!(file.position(fault.place).line <= text.lines().count().max(1));
    }
}

pub fn start_file(bytes: &[u8]) {
    if let Some(file) = decode(bytes).ok().and_then(|text| text.parse::<StartFile>().ok()) {
        assert_eq!(file.to_string().parse(), Ok(file));
    }
}

pub fn anchors_file(bytes: &[u8]) {
    if let Some(file) = decode(bytes).ok().and_then(|text| text.parse::<AnchorsFile>().ok()) {
        assert_eq!(file.to_string().parse(), Ok(file));
    }
}

/// It reads the chain of the example's arm, and makes the arm.
pub fn urdf(bytes: &[u8]) {
    if let Ok(mut arm) = hc_solvers::Chain::from_urdf_text(&String::from_utf8_lossy(bytes), "base", "tool")
        .and_then(|chain| hc_solvers::Arm::new(&chain))
    {
        let hand = arm.forward(&[0.5; 6]);
        assert!(arm.solve(&hand).iter().flat_map(|found| found.postures()).flatten().all(f64::is_finite));
    }
}

pub fn points_file(bytes: &[u8]) {
    if let Some(points) = decode(bytes).ok().and_then(|text| points::parse(&text).ok()) {
        assert!(points.iter().all(|point| point.is_finite()));
    }
}
