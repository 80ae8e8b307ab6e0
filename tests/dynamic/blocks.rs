//! Large sparse systems, and chains.

use crate::{LOGISTIC, Logistic};
use homotopy::dynamic::System;
use homotopy::{Options, Plan, StartSystem};

#[test]
fn a_chain_has_the_root_that_iteration_gives() {
    let expected: Vec<f64> = std::iter::successors(Some(0.3), |x| Some(2.5 * x * (1.0 - x))).take(40).collect();
    let (compiled, own) =
        (homotopy::solve(&Logistic { first: 0.3 }).unwrap(), System::parse(LOGISTIC).unwrap().solve(&[0.3]).unwrap());
    assert!(compiled.is_counted() && own.summary().is_counted && own.counts().regular == 1);
    for found in [compiled.real().next().unwrap().x.to_vec(), own.real().next().unwrap()] {
        assert!(found.iter().zip(&expected).all(|(x, y)| (x - y).abs() < 1e-14));
    }
}

#[test]
fn a_chaotic_chain_keeps_its_digits() {
    // Each step doubles the angle whose squared sine it is, and so doubles any error.
    let text = "variables x[300]; x[0] = sin(pi/5)^2; for k in 1..300 { x[k] = 4*x[k - 1]*(1 - x[k - 1]); }";
    let point = System::parse(text).unwrap().solve(&[]).unwrap().real().next().unwrap();
    let cycle = [0.2, 0.4].map(|share| (share * std::f64::consts::PI).sin().powi(2));
    assert!(point.iter().zip(cycle.iter().cycle()).all(|(x, y)| (x - y).abs() < 1e-14));
}

#[test]
fn blocks_find_what_the_whole_system_does() {
    let text = "variables a, b, x[8], z; a^2 + b^2 = 1; a*b = 1/5; x[0] = a; for k in 1..8 { x[k] = x[k - 1]^2 - 1; } z^2 = x[7] + 1/2;";
    let system = System::parse(text).unwrap();
    let roots = system.solve(&[]).unwrap();
    assert!(system.plan(&[0.0; 0], &Options::new()).unwrap().paths() == 0 && roots.summary().is_counted);
    assert_eq!(system.certify(&[0.0; 0], roots.isolated()).unwrap().distinct(), 8);
}

#[test]
fn a_chain_with_a_special_block_is_still_right() {
    let chain = "for k in 1..10 { x[k] = x[k - 1]^2 - 1/2; }";
    for (first, last, regular, singular, has_curves) in [
        ("(x[0] - 1/3)^2 = 0", "z = x[9]", 0, 1, false),
        ("x[0]^2 = 1/9", "(x[0] - 1/3)*z = 1", 1, 0, false),
        ("x[0]^2 = 1/9", "(x[0] - 1/3)*z = x[0] - 1/3", 1, 0, true),
        ("x[0] = 1 + 1e-30", "(x[0] - 1)*z^2 + z = 1", 2, 0, false),
    ] {
        let summary = System::parse(&format!("variables x[10], z; {first}; {chain} {last};"))
            .unwrap()
            .solve(&[])
            .unwrap()
            .summary();
        let found = (summary.counts.regular, summary.counts.singular, summary.has_curves, summary.counts.failed);
        assert_eq!(found, (regular, singular, has_curves, 0), "{first}; {last}");
    }
}

#[test]
fn a_long_tridiagonal_system_has_its_parabola() {
    let text = "variables x[500]; x[0] = 0; for k in 1..499 { x[k - 1] - 2*x[k] + x[k + 1] = 2; } x[499] = 499^2;";
    let point = System::parse(text).unwrap().solve(&[]).unwrap().real().next().unwrap();
    assert!(point.iter().zip(0..).all(|(x, k)| (x - f64::from(k * k)).abs() <= 1e-12 * x));
}

#[test]
fn paths_of_the_whole_system_that_were_stored_are_still_taken() {
    homotopy::homotopy! { system Squares { variables x[8]; x[0]^2 = 2; for k in 1..8 { x[k] = x[k - 1]^2 - 3/2; } } }
    let (plan, folder) = (Plan::new(&Squares, &Options::new()).unwrap(), tempfile::tempdir().unwrap());
    assert!(
        plan.paths() == 0
            && Plan::new(&Squares, &Options::new().start_system(StartSystem::Polyhedral)).unwrap().paths() == 2
    );
    for file in std::fs::read_dir(crate::fixture("squares_checkpoint_v1")).unwrap().flatten() {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let roots = plan.long_run().checkpoint(folder.path()).solve().unwrap();
    assert!(roots.regular().count() == 2 && roots.regular().all(|root| root.effort().steps > 0));
}
