//! The sprint finds what the careful tracker finds, with a part of its work.

use crate::like::circles;
use crate::systems::{Conics, Cyclic6, Katsura, assert_roots, point};
use homotopy::prelude::*;
use homotopy::{Backend, Discovery, Ending, Options, Plan, Roots, StartSystem, System};
use std::ops::ControlFlow;

homotopy! {
    /// The circles that touch three others, with the points at which they do. At every root, two rows of the Jacobian are
    /// parallel in a point's columns.
    system Apollonius {
        variables centre[2], square, touch[3][2];
        parameters given[3][2], given_square[3];
        for k in 0..3 {
            let own = touch[k] - centre;
            let other = touch[k] - given[k];
            dot(own, own) = square;
            dot(other, other) = given_square[k];
            own[0]*other[1] = own[1]*other[0];
        }
    }
}

const CAREFUL: Options = Options::new().sprint(false);
const SPRINT: Options = Options::new();

pub fn steps<S: System>(roots: &Roots<'_, S>) -> u64 {
    roots.paths().map(|end| u64::from(end.effort().steps)).sum()
}

pub fn numbers<const N: usize>(problem: usize) -> [f64; N] {
    std::array::from_fn(|k| ((problem * N + k) as f64).powi(2).sin())
}

/// Solves each problem both ways, and gives the sprint's share of the careful tracker's steps.
fn compare<S: System>(problems: usize, mut solve: impl FnMut(usize, Options) -> Roots<'static, S>) -> f64 {
    let (mut with_care, mut sprinting) = (0, 0);
    for problem in 0..problems {
        let (expected, found) = (solve(problem, CAREFUL), solve(problem, SPRINT));
        assert_roots(&found, &expected.isolated().map(|root| root.point()).collect::<Vec<_>>());
        assert_eq!(found.counts(), expected.counts());
        (with_care, sprinting) = (with_care + steps(&expected), sprinting + steps(&found));
    }
    sprinting as f64 / with_care as f64
}

#[track_caller]
fn assert_saves_half(share: f64) {
    assert!(share < 0.5 || (Backend::best() == Backend::SCALAR && share == 1.0), "{share}");
}

#[test]
fn from_either_start_system() {
    assert_saves_half(compare(30, |seed, options| homotopy::solve_with(&Katsura, &options.seed(seed as u64)).unwrap()));
    assert_saves_half(compare(10, |seed, options| homotopy::solve_with(&Cyclic6, &options.seed(seed as u64)).unwrap()));
}

#[test]
fn where_a_minor_vanishes_at_every_root() {
    let mut solver = Solver::new(&Apollonius::discover().unwrap());
    assert_eq!(solver.start_set().len(), 8);
    assert_saves_half(compare(200, |problem, options| {
        solver.set_options(options);
        solver.solve(&Apollonius::from(numbers(problem))).unwrap().into_owned()
    }));
}

#[test]
fn with_numbers_that_f32_cannot_hold() {
    let mut solver = Solver::new(&Conics::discover().unwrap());
    for size in [1e-60, 1e-20, 1e20, 1e60] {
        compare(20, |problem, options| {
            solver.set_options(options);
            solver.solve(&Conics::from(numbers(problem).map(|number| size * number))).unwrap().into_owned()
        });
    }
}

/// The two hyperbolas nearly touch, so that paths pass close to each other and the sprint often jumps.
#[test]
fn with_roots_that_f32_cannot_tell_apart() {
    let mut solver = Solver::new(&Conics::discover().unwrap());
    compare(300, |problem, options| {
        let ([a, b], gap) = (numbers(problem), 0.1_f64.powi(problem as i32 % 12 + 2));
        solver.set_options(options);
        let c = [[0.0, 1.0, 0.0, 0.0, 0.0, -gap], [1.0, a, 2.0 + b, 0.0, 0.0, -gap]];
        solver.solve(&Conics { c }).unwrap().into_owned()
    });
}

#[test]
fn a_budget_that_is_enough_for_the_careful_tracker_is_enough() {
    let mut solver = Solver::new(&Conics::discover().unwrap());
    // Half the paths to two circles lead nowhere.
    let special = (1..200).map(numbers).map(|[a, b, height]| circles([a, b], height));
    for problem in (0..1000).map(|problem| Conics::from(numbers(problem))).chain(special) {
        solver.set_options(CAREFUL);
        let budget = steps(&solver.solve(&problem).unwrap());
        solver.set_options(SPRINT.budget(budget));
        assert_eq!(solver.solve(&problem).unwrap().ending(), Ending::Finished, "{problem:?}");
    }
}

#[test]
fn threads_ranges_streams_and_batches_give_the_same_answer() {
    let plan = Plan::new(&Katsura, &SPRINT).unwrap();
    let whole = plan.solve().unwrap();
    assert_eq!(homotopy::solve_with(&Katsura, &SPRINT.threads(1)).unwrap(), whole);
    assert_eq!(plan.merge([plan.track(50..128).unwrap(), plan.track(0..50).unwrap()]).unwrap(), whole);
    assert_eq!(plan.stream(|_| ControlFlow::Continue(())).unwrap(), whole.counts());

    let (start, problems) =
        (Conics::discover().unwrap(), [0, 1, 2, 3, 4].map(|problem| Conics::from(numbers(problem))));
    let [mut alone, mut batch] = [(); 2].map(|()| Solver::new(&start).with_options(SPRINT));
    let mut compared = 0;
    let counted = allocation_counter::measure(|| {
        let compare = |index: usize, roots: Roots<'_, Conics>| {
            compared += usize::from(roots == alone.solve(&problems[index]).unwrap())
        };
        batch.solve_batch(&problems, compare).unwrap();
    });
    assert_eq!((compared, counted.count_total), (problems.len(), 0));
}

#[test]
fn a_path_takes_no_more_steps_than_it_may() {
    assert_eq!(homotopy::solve_with(&Katsura, &SPRINT.max_steps(3)).unwrap().failed(), 128);
}

/// Of the 720 paths, 564 diverge. Unlike steps, Newton updates count whether a sprint came to something or not.
#[test]
fn where_few_paths_reach_a_root_the_sprint_soon_stops() {
    let [with_care, sprinting] = [CAREFUL, SPRINT].map(|options| {
        let roots = homotopy::solve_with(&Cyclic6, &options.start_system(StartSystem::TotalDegree)).unwrap();
        assert_eq!((roots.paths().count(), roots.regular().count(), roots.failed()), (720, 156, 0));
        roots.paths().map(|end| f64::from(end.effort().newton_iterations)).sum::<f64>()
    });
    assert!(sprinting < 1.05 * with_care, "{sprinting} beside {with_care}");
}

#[test]
fn a_discovered_start_has_shorter_paths_than_most() {
    let problems: Vec<Conics> = (1..=100).map(|problem| Conics::from(numbers(problem))).collect();
    let cost = |start: &Conics<Complex64>| -> u32 {
        let roots = homotopy::solve(start).unwrap();
        let to = |problem: &Conics| Conics::from(problem.parameters());
        let paths = roots.regular().flat_map(|root| problems.iter().map(move |problem| (root.point(), to(problem))));
        paths.map(|(root, to)| homotopy::track(start, &to, &root).unwrap().effort().steps).sum()
    };
    let drawn = (200..220).map(|start| {
        let [re, im] = [start, 2 * start].map(numbers::<12>);
        cost(&Conics::from(std::array::from_fn(|k| Complex64::new(re[k], im[k]))))
    });
    let drawn: Vec<u32> = drawn.collect();
    for seed in 0..5 {
        let start = homotopy::Discovery::<Conics>::new().options(SPRINT.seed(seed)).run().unwrap();
        let chosen = cost(&Conics::from(start.parameters()));
        assert!(4 * drawn.iter().filter(|&&other| other < chosen).count() <= drawn.len(), "{chosen} in {drawn:?}");
    }
}

#[test]
fn on_every_back_end_with_lanes() {
    let mut solver = Solver::new(&Apollonius::discover().unwrap());
    for backend in Backend::available().filter(|&backend| backend != Backend::SCALAR) {
        assert_saves_half(compare(3, |seed, options| {
            homotopy::solve_with(&Katsura, &options.backend(backend).seed(seed as u64)).unwrap()
        }));
        assert_saves_half(compare(50, |problem, options| {
            solver.set_options(options.backend(backend));
            solver.solve(&Apollonius::from(numbers(problem))).unwrap().into_owned()
        }));
    }
}

/// The roots of the second factor weave among those of the first, so a path that cuts a corner lands on one of them.
#[test]
fn a_test_of_the_component_brings_back_paths_that_jump_off_it() {
    homotopy! { system Woven { variables x; parameters p[2]; (x^3 + p[0]*x + p[1])*(x^3 + p[0]*x + p[1] + 1/20) = 0; } }
    fn is_wanted([x]: &[Complex64; 1], p: &[Complex64; 2]) -> bool {
        (x * x * x + p[0] * x + p[1]).norm() < 1e-9
    }
    let start = Discovery::new().first_root(&Woven { p: [1.0, -2.0] }, &point([1.0])).run().unwrap();
    assert!(start.len() == 3 && !start.is_complete());
    let strays = |mut solver: Solver<Woven>| {
        let is_wrong = |problem: &Woven| {
            let roots = solver.solve(problem).unwrap();
            roots.regular().filter(|root| is_wanted(&root.point(), &problem.parameters())).count() != 3
        };
        (0..300).map(|problem| Woven::from(numbers(problem))).filter(is_wrong).count()
    };
    assert_eq!(strays(Solver::new(&start)), 0);
    assert_eq!(strays(Solver::new(&start).with_component_test(is_wanted)), 0);
    let sprints = Backend::best() != Backend::SCALAR;
    assert_eq!(strays(Solver::new(&start.assume_complete())) > 0, sprints, "the family shows no jumps");
}
