//! Curves and surfaces of roots, beside decompositions that are known from algebra and real points that are known from geometry.

mod components;
mod points;
mod polylines;
mod stored;

use homotopy::Options;
use homotopy::curves::{Decomposition, Variety};
use homotopy::dynamic::System;

const SEEDS: u64 = 3;

fn variety(text: &str) -> Variety {
    Variety::of_system(&System::parse(text).unwrap(), &[0.0; 0]).unwrap()
}

/// One for each seed. They must be complete.
fn decompositions(text: &str) -> impl Iterator<Item = Decomposition> {
    let seeds = std::env::var("CURVE_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    (0..seeds).map(move |seed| {
        let parts = variety(text).with_options(Options::new().seed(seed)).decompose().unwrap();
        assert!(parts.is_complete(), "{text}, seed {seed}: {parts:?}");
        parts
    })
}

/// As `dimension:degree`, then `:multiplicity` unless that is 1, and `*n` for so many.
fn summary(parts: &Decomposition) -> String {
    let kinds: Vec<_> =
        parts.components().iter().map(|own| (own.dimension(), own.degree(), own.multiplicity())).collect();
    let rows = kinds.chunk_by(|a, b| a == b).map(|alike| {
        let (dimension, degree, multiplicity) = alike[0];
        let suffix = |mark: char, number: usize| if number > 1 { format!("{mark}{number}") } else { String::new() };
        format!("{dimension}:{degree}{}{}", suffix(':', multiplicity), suffix('*', alike.len()))
    });
    rows.collect::<Vec<_>>().join(" ")
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// Sommese, Verschelde and Wampler's: a sphere, a twisted cubic, three lines and a point.
const ILLUSTRATIVE: &str = "variables x, y, z; let sphere = x^2 + y^2 + z^2 - 1;
    (y - x^2) * sphere * (x - 1/2) = 0; (z - x^3) * sphere * (y - 1/2) = 0; (y - x^2) * (z - x^3) * sphere * (z - 1/2) = 0;";
const DOUBLE_CUBIC: &str = "variables x, y, z; y = x^2; z^2 - 2*x*y*z + y^3 = 0;";
