//! What a solver may claim with no heap, and what settling adds.

use crate::systems::{CIRCLE_LINE, CircleLine, Cubic, point};
use homotopy::prelude::*;
use homotopy::{Discovery, Options, Status, StopReason};

homotopy! {
    system Binding { variables a, b, c; parameters k; c = k*a*b; a + c = 1; b + c = 1; }
    system Recycle { variables x; parameters share; x = share*(x + 1); }
    system Skewed { variables x, y; parameters e; x*y = 1; x*(x - e) = 0; }
    system Wheel { variables a; parameters height, most; sin(a) = height; require 0 < a < most; }
    system Tilted { variables x; parameters angle; cos(angle)*x = 1; }
    system Axes { variables y; parameters p; y*(p - y) = 0; }
}

/// The solver has the root or says that a path failed, and settling has it. Neither is special.
#[track_caller]
fn assert_found<P: Problem>(solver: &mut Solver<P::System>, problem: &P, regular: usize, first: f64) {
    let has_it = |roots: &homotopy::Roots<'_, P::System>| {
        let is_it = |root: homotopy::Endpoint<_>| {
            let point: <P::System as homotopy::System>::Point = root.point();
            (point.as_ref()[0] / first - 1.0).norm() <= root.accuracy() + 4.0 * f64::EPSILON && root.accuracy() < 1e-11
        };
        roots.regular().count() == regular && roots.regular().any(is_it)
    };
    let roots = solver.solve(problem).unwrap();
    assert!(roots.failed() > 0 || has_it(&roots), "{first:e}: {roots:?}");
    let roots = solver.settle(problem).unwrap();
    assert!(roots.is_counted() && roots.failed() == 0 && has_it(&roots), "{first:e}: {roots:?}");
}

#[test]
fn a_solver_finds_small_and_large_roots_or_fails_and_settling_finds_them() {
    let mut binding = Solver::new(&Binding::discover().unwrap());
    let (mut recycle, mut skewed) =
        (Solver::new(&Recycle::discover().unwrap()), Solver::new(&Skewed::discover().unwrap()));
    for power in 1..=60 {
        let k = 10_f64.powi(power);
        assert_found(&mut binding, &Binding { k }, 2, 2.0 / (1.0 + (1.0 + 4.0 * k).sqrt()));
        assert_found(&mut skewed, &Skewed { e: 1.0 / k }, 1, 1.0 / k);
    }
    for share in (1..=12).map(|nines| 1.0 - 10_f64.powi(-nines)) {
        assert_found(&mut recycle, &Recycle { share }, 1, share / (1.0 - share));
    }
}

#[test]
fn a_solver_leaves_a_root_at_infinity_whose_coefficient_is_all_rounding() {
    let (mut solver, problem) =
        (Solver::new(&Tilted::discover().unwrap()), Tilted { angle: std::f64::consts::FRAC_PI_2 });
    assert_eq!(solver.solve(&problem).unwrap().paths().next().unwrap().status(), Status::AtInfinity);
    assert_eq!(solver.settle(&problem).unwrap().counts().at_infinity, 1);
}

#[test]
fn settling_gives_a_solvers_roots_their_digits() {
    let mut solver = Solver::new(&Cubic::discover().unwrap()).with_options(Options::new().digits(40));
    let roots = solver.settle(&Cubic { c: [-2.0, 0.0, 0.0, 1.0] }).unwrap();
    let root = roots.regular().find(|root| root.real().is_some()).unwrap();
    assert_eq!(roots.digits(&root).unwrap()[0].re.to_string(), "1.259921049894873164767210607278228350570e0");
}

#[test]
fn a_solver_gives_every_turn_in_a_range_that_is_a_parameter() {
    let mut solver = Solver::new(&Wheel::discover().unwrap());
    for (most, count) in [(0.1, 0), (3.0, 2), (7.0, 3), (1000.0, 319)] {
        assert_eq!(solver.solve(&Wheel { height: 0.5, most }).unwrap().real().count(), count);
    }
}

#[test]
fn keeping_roots_hides_no_failure() {
    let mut solver = Solver::new(&CircleLine::discover().unwrap()).with_options(Options::new().max_steps(1).retries(0));
    assert_eq!(solver.solve(&CIRCLE_LINE).unwrap().failed(), 2);
    solver.keep(|_| false);
    assert!(solver.follow(&CIRCLE_LINE).unwrap().paths().all(|end| matches!(end.status(), Status::Failed(_))));
}

#[test]
fn a_start_set_knows_whether_it_is_complete() {
    assert!(Discovery::new().first_root(&CIRCLE_LINE, &point([3.0, 4.0])).run().unwrap().is_complete());
    let part = Discovery::new().first_root(&Axes { p: 3.0 }, &point([3.0])).run().unwrap();
    assert!(!part.is_complete() && part.clone().assume_complete().is_complete());

    let mut solver = Solver::new(&CircleLine::discover().unwrap());
    assert_eq!(solver.solve(&CIRCLE_LINE).unwrap().real().count(), 2);
    solver.keep(|root| root.point()[0].re > 0.0);
    let narrowed = solver.roots_as_start_set().unwrap();
    assert!(narrowed.stop_reason() == StopReason::Narrowed && !narrowed.is_complete());
}

#[test]
fn a_solver_gives_every_turn_in_a_range_that_ends_at_another_unknown() {
    homotopy! { system Swing { variables angle, most; parameters square; cos(angle) = 0.5; most^2 = square; require 0 < angle < most; } }
    let mut solver = Solver::new(&Swing::discover().unwrap());
    for (most, turns) in [(1.0, 0), (2.0, 1), (6.0, 2), (20.0, 7)] {
        assert_eq!(solver.solve(&Swing { square: most * most }).unwrap().real().count(), turns, "up to {most}");
    }
}
