//! Compiled systems: multipliers, solvers that allocate nothing, and start files.

use homotopy::prelude::*;
use homotopy::{Buffer, Error, OptimumStatus, Options, Roots, StartSet, include_start, solve};

homotopy! {
    system Fence {
        variables x, y;
        parameters goal[2], most;
        minimize (x - goal[0])^2 + (y - goal[1])^2;
        require x + y <= most;
        output sum = x + y;
    }
    system Inside {
        variables x, y;
        parameters goal[2], most;
        minimize (x - goal[0])^2 + (y - goal[1])^2;
        require x + y <= most;
        critical_points;
    }
    system Basket { variables a, b; parameters budget, most; maximize a^0.4*b^0.6; 2*a + 3*b = budget; require b <= most; require a >= 0; }
    system Slope { variables x; parameters bend, tilt; minimize bend*x^2 + tilt*x; require x > 0; }
}

/// Its optimum is (1, 0).
const BEYOND: Fence = Fence { goal: [2.0, 1.0], most: 1.0 };

#[track_caller]
fn assert_is_on_fence(roots: &Roots<'_, Fence>) {
    let (best, active) = (roots.best().unwrap(), roots.optimum().active().next().unwrap());
    assert!(
        (best.x - 1.0).abs() + best.y.abs() + (best.sum - 1.0).abs() + (active.multiplier.unwrap() - 2.0).abs() < 1e-13,
        "{best:?} {active:?}"
    );
    assert_eq!(active.name, "x + y <= most");
}

#[test]
fn multipliers_are_the_slopes_of_the_optimum() {
    let value = |budget: f64, most: f64| solve(&Basket { budget, most }).unwrap().optimum().cost().unwrap();
    for (most, names) in [(30.0, &["2*a + 3*b = budget"][..]), (10.0, &["2*a + 3*b = budget", "b <= most"])] {
        let (roots, step) = (solve(&Basket { budget: 100.0, most }).unwrap(), 1e-4);
        let slopes = [
            value(100.0 + step, most) - value(100.0 - step, most),
            value(100.0, most + step) - value(100.0, most - step),
        ];
        assert_eq!(roots.optimum().active().map(|own| own.name).collect::<Vec<_>>(), names);
        for (own, slope) in roots.optimum().active().zip(slopes) {
            assert!((own.multiplier.unwrap() - slope / (2.0 * step)).abs() < 1e-8, "{own:?}");
        }
    }
    assert!((value(100.0, 30.0) - 20.0).abs() < 1e-12);
}

#[test]
fn a_cusp_has_no_multiplier() {
    homotopy! { system Cusp { variables x, y; minimize x; y^2 = x^3; } }
    assert_eq!(solve(&Cusp).unwrap().optimum().active().map(|own| own.multiplier).collect::<Vec<_>>(), [None]);
}

#[test]
fn a_solver_tells_every_status_with_no_allocation() {
    use OptimumStatus::{Attained, NotAttained, Unbounded};
    let mut solver = Solver::new(&Slope::discover().unwrap());
    let cases = [
        (1.0, -2.0, Attained),
        (1.0, 2.0, NotAttained),
        (-1.0, 2.0, Unbounded),
        (0.0, -1.0, Unbounded),
        (0.0, 0.0, Attained),
    ];
    let problems = cases.map(|(bend, tilt, _)| Slope { bend, tilt });
    let counted = allocation_counter::measure(|| {
        problems.iter().zip(cases).for_each(|(problem, case)| {
            assert_eq!(solver.solve(problem).unwrap().optimum().status(), case.2, "{case:?}")
        });
        solver.solve_batch(&problems, |index, roots| assert_eq!(roots.optimum().status(), cases[index].2)).unwrap();
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn a_warm_start_finds_the_optimum_where_it_has_left_the_root() {
    let mut solver = Solver::new(&Fence::discover().unwrap());
    assert_eq!(solver.solve(&Fence { most: 3.1, ..BEYOND }).unwrap().optimum().active().count(), 0);
    assert_is_on_fence(&solver.follow(&BEYOND).unwrap());
    assert_is_on_fence(&solver.settle(&BEYOND).unwrap());
}

#[test]
fn what_cannot_be_known_is_unknown() {
    homotopy! { system Steep { variables x; parameters goal; minimize (x - goal)^2; require exp(x) <= 2; } }
    let mut solver = Solver::new(&Fence::discover().unwrap()).with_options(Options::new().budget(1));
    for roots in
        [solver.solve(&BEYOND).unwrap(), solve(&Fence { goal: [Complex64::I; 2], most: Complex64::ONE }).unwrap()]
    {
        assert!(roots.optimum().status() == OptimumStatus::Unknown && roots.best().is_none());
    }
    assert_eq!([0.5, 1.0].map(|goal| solve(&Steep { goal }).unwrap().best().map(|best| best.x)), [Some(0.5), None]);
}

#[test]
fn critical_points_alone_see_no_edge() {
    let best = |most: f64| solve(&Inside { goal: [2.0, 1.0], most }).unwrap().best().map(|best| [best.x, best.y]);
    assert_eq!([best(4.0), best(1.0)], [Some([2.0, 1.0]), None]);
}

#[test]
fn a_start_file_holds_the_faces() {
    const START: StartSet<Fence> = include_start!(Fence, "tests/fixtures/fence_v3.start").start_set();
    assert_is_on_fence(&Solver::with_memory(START, Buffer::<Fence, 4>::new()).solve(&BEYOND).unwrap());
    assert!(matches!(
        Solver::with_memory(START, Buffer::<Fence, 1>::new()).solve(&BEYOND),
        Err(Error::BufferTooSmall { needed: 4, .. })
    ));
    let (start, folder) = (Fence::discover().unwrap(), tempfile::tempdir().unwrap());
    start.save(folder.path().join("fence.start")).unwrap();
    assert_eq!(StartSet::load(folder.path().join("fence.start")).unwrap(), start);
}

#[test]
fn a_start_file_with_no_faces_gives_its_roots_and_with_a_heap_the_optimum() {
    let embedded = include_start!(Fence, "tests/fixtures/fence_v1.start");
    assert_is_on_fence(&Solver::new(embedded).solve(&BEYOND).unwrap());
    let mut lean = Solver::with_memory(embedded.start_set(), Buffer::<Fence, 1>::new());
    assert_eq!(lean.solve(&BEYOND).unwrap().optimum().status(), OptimumStatus::Unknown);
    assert_eq!(
        lean.solve(&Fence { most: 4.0, ..BEYOND }).unwrap().real().map(|root| root.sum).collect::<Vec<_>>(),
        [3.0]
    );
}
