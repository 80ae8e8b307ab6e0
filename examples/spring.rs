//! The lightest coil spring that gives way enough under its load, holds it, does not surge, and fits its bore.
//!
//! Any consistent units will do. These are newtons, millimetres, seconds and tonnes.

use homotopy::prelude::*;

homotopy! {
    system Spring {
        variables wire, coil, turns;
        parameters load, least_travel, most_stress, least_hertz, bore, shear_modulus, density, thinnest_wire;

        // Two turns at the ends only seat it.
        minimize density * pi^2/4 * wire^2 * coil * (turns + 2);

        let wahl_factor = (4*coil - wire) / (4*(coil - wire)) + 0.615*wire/coil;
        output travel = 8*load * coil^3 * turns / (shear_modulus * wire^4);
        output stress = wahl_factor * 8*load * coil / (pi * wire^3);
        output hertz = wire / (2*pi * coil^2 * turns) * sqrt(shear_modulus / (2*density));
        require travel >= least_travel;
        require stress <= most_stress;
        require hertz >= least_hertz;
        require coil + wire <= bore;
        require wire >= thinnest_wire;
        require 4*wire <= coil;
        require 2 <= turns <= 15;
    }
}

fn main() -> Result<(), homotopy::Error> {
    let steel = Spring {
        load: 120.0,
        least_travel: 25.0,
        most_stress: 700.0,
        least_hertz: 100.0,
        bore: 30.0,
        shear_modulus: 79_300.0,
        density: 7.85e-9,
        thinnest_wire: 0.5,
    };
    for bore in [30.0, 15.0, 10.0] {
        let roots = homotopy::solve(&Spring { bore, ..steel })?;
        let (Some(best), Some(tonnes)) = (roots.best(), roots.optimum().cost()) else {
            println!("In a bore of {bore} mm: {}", roots.optimum().status());
            continue;
        };
        println!(
            "In a bore of {bore} mm: {:.2} g, with {:.1} turns of {:.2} mm wire on {:.2} mm",
            1e6 * tonnes,
            best.turns,
            best.wire,
            best.coil
        );
        for limit in roots.optimum().active() {
            println!(
                "  {:.4} g less for each unit by which this gives way: {}",
                1e6 * limit.multiplier.unwrap_or(f64::NAN),
                limit.name
            );
        }
    }
    Ok(())
}

/// Arora's *Introduction to Optimum Design* has this spring, in pounds and inches.
#[test]
fn the_published_spring_is_found() {
    let published = Spring {
        load: 10.0,
        least_travel: 0.5,
        most_stress: 80_000.0,
        least_hertz: 100.0,
        bore: 1.5,
        shear_modulus: 1.15e7,
        density: 7.38342e-4,
        thinnest_wire: 0.05,
    };
    let best = homotopy::solve(&published).unwrap().best().unwrap();
    assert!(((best.turns + 2.0) * best.coil * best.wire.powi(2) - 0.012_679).abs() < 2e-6, "{best:?}");
    assert!((best.travel - 0.5).abs() < 1e-12 && (best.stress - 80_000.0).abs() < 1e-7, "{best:?}");
}
