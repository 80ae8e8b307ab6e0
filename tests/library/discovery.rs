//! Making start sets.

use crate::systems::{CIRCLE_LINE, CircleLine, Hyperbola, Surplus, assert_roots, point};
use homotopy::prelude::*;
use homotopy::{Discovery, Error, Options, StopReason, Symmetry};
use std::ops::ControlFlow;

homotopy! {
    system TwoLines { variables y; parameters p; y*(p - y) = 0; }

    /// The same two roots, but a start system would have 2^14 paths.
    system DisguisedLines {
        variables y, z[13];
        parameters p;
        y*(p - y) = 0;
        for k in 0..13 {
            (z[k] + y)^2 - z[k]^2 - 2*y*z[k] + z[k] + z[k]^2*y*(p - y) = k;
        }
    }
}

#[test]
fn every_component_is_found() {
    let start = TwoLines::discover().unwrap();
    assert_eq!((start.len(), start.stop_reason()), (2, StopReason::StartSystem));
    assert_roots(&Solver::new(&start).solve(&TwoLines { p: 3.0 }).unwrap(), &[point([0.0]), point([3.0])]);
    let start = DisguisedLines::discover().unwrap();
    assert_eq!((start.len(), start.stop_reason()), (2, StopReason::CountReached));
}

#[test]
fn a_first_root_keeps_the_search_on_its_component() {
    assert_eq!(Discovery::new().first_root(&TwoLines { p: 3.0 }, &point([3.0])).run().unwrap().len(), 1);
    let from = |x| Discovery::new().first_root(&CIRCLE_LINE, &point(x));
    let summary =
        |discovery: Discovery<'_, CircleLine>| discovery.run().map(|start| (start.len(), start.stop_reason())).unwrap();
    assert_eq!(summary(from([3.0, 4.0])), (2, StopReason::CountReached));
    assert_eq!(summary(from([3.0, 4.0]).count(2)), (2, StopReason::CountReached));
    assert_eq!(summary(from([3.0, 4.0]).count(3)), (2, StopReason::ShortOfCount));
    assert_eq!(summary(from([3.0, 4.0]).watch(|_| ControlFlow::Break(()))).1, StopReason::Cancelled);
    assert!(matches!(from([3.0, 5.0]).run(), Err(Error::NotARoot)));
}

#[test]
fn symmetries_leave_one_path_for_each_orbit() {
    const MIRROR: &[Symmetry<Hyperbola>] = &[|[x], _| [-x]];
    let start = Discovery::new().symmetries(MIRROR).run().unwrap();
    assert!(start.len() == 1 && start.is_up_to_symmetry());
    let mut solver = Solver::new(&start).with_symmetries(MIRROR);
    assert_eq!(
        solver.solve(&Hyperbola { t: 3.5, rho: 4.0 }).unwrap().real().map(|root| root.x.abs()).collect::<Vec<_>>(),
        [5.0]
    );
    let wrong = Discovery::<Hyperbola>::new().symmetries(&[|[x], _| [-x], |[x], [t, _]| [t - x]]).run();
    assert!(matches!(wrong, Err(Error::NotASymmetry { index: 1, .. })));
}

#[test]
fn a_root_that_only_special_problems_have_is_not_lost() {
    let start = Surplus::discover().unwrap();
    assert_eq!((start.len(), start.paths()), (0, 2));
    let mut solver = Solver::new(&start);
    assert_roots(&solver.solve(&Surplus { a: 9.0, b: -3.0 }).unwrap(), &[point([-3.0])]);
    assert_roots(&solver.solve(&Surplus { a: 8.0, b: -3.0 }).unwrap(), &[]);
}

#[test]
fn the_generic_problem_can_be_near_a_typical_one() {
    let near = |spread| Discovery::new().near(&TwoLines { p: 100.0 }, spread).run();
    let start = near(0.1).unwrap();
    assert!(start.len() == 2 && (0.01..0.2).contains(&(start.parameters()[0] - 100.0).norm()));
    assert!(matches!(near(0.0), Err(Error::InvalidOption { name: "spread", .. })));
}

#[test]
fn the_seed_alone_decides_the_start_set() {
    let discover = |seed, threads| {
        Discovery::<DisguisedLines>::new().options(Options::new().seed(seed).threads(threads)).run().unwrap()
    };
    assert_eq!(discover(1, 1), discover(1, 2));
    assert_ne!(discover(1, 1), discover(2, 1));
}
