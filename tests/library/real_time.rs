//! Batches, budgets, searches, warm starts and embedding.

use crate::systems::{CIRCLE_LINE, CircleLine, Conics, Cubic, assert_roots, distance, point};
use homotopy::prelude::*;
use homotopy::{Buffer, Ending, Error, Options, Search, StartSet, Step};
use std::sync::Mutex;

const START: StartSet<CircleLine> =
    homotopy::include_start!(CircleLine, "tests/fixtures/circle_line_v1.start").start_set();

/// Problems with regular roots, a double root, roots at infinity, a curve of roots, and numbers at the ends of f64's range.
fn assorted() -> Vec<Conics> {
    let special = [
        [[1., 0., 0., 0., -1., 0.], [0., 0., 0., 0., 1., 0.]],
        [[1., 0., 1., 0., 0., -4.], [1., 0., 1., -2., 0., -3.]],
        [[1., 0., 0., -1., 0., 0.], [0., 1., 0., -2., 0., 0.]],
        [[0.0; 6]; 2],
        [[f64::MAX; 6], [f64::MIN_POSITIVE, 5e-324, 0., 1e300, -1e-300, 1.]],
    ];
    let generic = (0..300).map(|index| Conics::from(std::array::from_fn(|k| ((index * 12 + k) as f64).powi(2).sin())));
    special.map(|c| Conics { c }).into_iter().chain(generic).collect()
}

#[test]
fn a_solver_never_allocates_and_never_gives_a_nan() {
    let (mut solver, problems) = (Solver::new(&Conics::discover().unwrap()), assorted());
    let counted = allocation_counter::measure(|| {
        for problem in &problems {
            match solver.follow(problem) {
                Ok(roots) => assert!(problem != &problems[0] && roots.counts().paths == 4),
                Err(error) => assert!(problem == &problems[0] && matches!(error, homotopy::Error::NothingToFollow)),
            }
            assert!(solver.solve(problem).unwrap().paths().all(|end| end.point().iter().all(|x| x.is_finite())));
        }
        solver.solve_batch(&problems, |_, roots| assert_eq!(roots.counts().paths, 4)).unwrap();
        homotopy::track(&CIRCLE_LINE, &CircleLine { radius: 2.0, ..CIRCLE_LINE }, &point([3.0, 4.0])).unwrap();
    });
    assert_eq!(counted.count_total, 0);
    assert!(allocation_counter::measure(|| drop(homotopy::solve(&CIRCLE_LINE))).count_total > 0);
}

#[test]
fn a_batch_gives_the_answers_of_single_calls() {
    let (start, problems) = (Conics::discover().unwrap(), assorted());
    for options in [Options::new(), Options::new().budget(40)] {
        let (mut single, mut seen) = (Solver::new(&start).with_options(options), 0);
        let compare = |index: usize, roots: homotopy::Roots<'_, Conics>| {
            assert_eq!((index, roots), (seen, single.solve(&problems[index]).unwrap()));
            seen += 1;
        };
        Solver::new(&start).with_options(options).solve_batch(&problems, compare).unwrap();
        assert_eq!(seen, problems.len());
    }
}

#[test]
fn a_budget_bounds_all_work_and_says_when_it_ran_out() {
    let mut solver = Solver::new(&Conics::discover().unwrap());
    for problem in &assorted()[..8] {
        solver.set_options(Options::new());
        let full = solver.solve(problem).unwrap().into_owned();
        let steps =
            |roots: &homotopy::Roots<'_, Conics>| roots.paths().map(|end| u64::from(end.effort().steps)).sum::<u64>();
        for budget in [0, steps(&full) / 2, steps(&full) - 1] {
            solver.set_options(Options::new().budget(budget));
            let roots = solver.solve(problem).unwrap();
            assert!(
                roots.ending() == Ending::BudgetSpent && steps(&roots) <= budget,
                "{problem:?}, {budget}: {roots:?}"
            );
            assert!(roots.regular().all(|root| full.regular().any(|known| known.point() == root.point())));
        }
        solver.set_options(Options::new().budget(steps(&full)));
        assert_eq!(solver.solve(problem).unwrap(), full);
    }
}

#[test]
fn a_path_that_runs_through_infinity_is_led_around_it() {
    let start = Cubic::discover().unwrap();
    // On the way to a negative multiple of the start's leading coefficient, that coefficient passes through zero.
    for multiple in [-2.0, -1.0, -0.125, -1.0 / 256.0, -1.0 / 8192.0] {
        let problem = Cubic { c: [-8.0, 14.0, -7.0, 1.0].map(|c| start.parameters()[3] * multiple * c) };
        assert_roots(&Solver::new(&start).solve(&problem).unwrap(), &[1.0, 2.0, 4.0].map(|x| point([x])));
        let mut without_retries = Solver::new(&start).with_options(Options::new().retries(0));
        assert_eq!(without_retries.solve(&problem).unwrap().failed(), 1, "{multiple}");
    }
}

#[test]
fn a_search_stops_at_a_root_or_prunes_paths() {
    let mut solver = Solver::new(&START);
    let roots = solver.solve_with(&CIRCLE_LINE, Search::new().stop_at(&mut |_| true)).unwrap();
    assert_eq!((roots.ending(), roots.regular().count(), roots.failed()), (Ending::Stopped, 1, 1));
    let mut is_late_and_left = |x: &[Complex64; 2], step: &Step| step.remaining < 0.01 && x[0].re < 0.0;
    let roots = solver.solve_with(&CIRCLE_LINE, Search::new().prune(&mut is_late_and_left)).unwrap();
    assert_roots(&roots, &[point([3.0, 4.0])]);
    assert_eq!(roots.counts().pruned, 1);
}

#[test]
fn a_warm_start_says_when_a_root_stops_being_real_or_is_lost() {
    let (level, mut solver) =
        (|height: f64| CircleLine { radius: 5.0, line: [0.0, 1.0, -height] }, Solver::new(&START));
    assert!(matches!(solver.follow(&level(0.0)), Err(Error::NothingToFollow)));
    assert_eq!(solver.solve(&level(0.0)).unwrap().real().count(), 2);
    assert_roots(&solver.follow(&level(3.0)).unwrap(), &[point([4.0, 3.0]), point([-4.0, 3.0])]);

    solver.keep(|root| root.point()[0].re > 0.0);
    assert_roots(&solver.follow(&level(4.0)).unwrap(), &[point([3.0, 4.0])]);
    let roots = solver.follow(&level(13.0)).unwrap();
    let root = roots.regular().next().unwrap();
    assert!(root.stopped_being_real() && root.took_detour() && roots.counts().stopped_being_real == 1);
    assert!(distance(&root.point().map(|x| x * x), &point([-144.0, 169.0])) < 1e-12);

    assert_eq!(solver.follow(&level(5.0)).unwrap().singular().count(), 1);
    assert_eq!(solver.follow(&level(4.0)).unwrap().failed(), 1);
    assert_eq!(solver.solve(&level(4.0)).unwrap().real().count(), 2);
}

#[test]
fn a_solver_lives_in_a_static_or_in_the_callers_buffer() {
    static SOLVER: Mutex<Solver<CircleLine, Buffer<CircleLine, 2>>> =
        Mutex::new(Solver::with_memory(START, Buffer::new()));
    let from_another_thread = std::thread::spawn(|| SOLVER.lock().unwrap().solve(&CIRCLE_LINE).unwrap().into_owned());
    let mut buffer = Buffer::<CircleLine, 8>::new();
    assert_eq!(
        Solver::with_memory(START, &mut buffer).solve(&CIRCLE_LINE).unwrap(),
        from_another_thread.join().unwrap()
    );
    let mut cramped = Solver::with_memory(START, Buffer::<CircleLine, 1>::new());
    assert!(matches!(cramped.solve(&CIRCLE_LINE), Err(Error::BufferTooSmall { needed: 2, room: 1, .. })));
}
