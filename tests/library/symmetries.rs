//! A solver tracks one path of each orbit under the symmetries that the compiler finds, and still gives every root.

use crate::sprint::{numbers, steps};
use crate::systems::assert_roots;
use homotopy::prelude::*;
use homotopy::{Backend, Ending, Options, Roots, Search, System};
use std::f64::consts::TAU;

homotopy! {
    /// Gauss's rule with three nodes. They can be permuted, and the root of each weight has two signs.
    system Rule {
        variables node[3], root_of_weight[3];
        parameters moment[6];
        for k in 0..6 { sum(j in 0..3 => root_of_weight[j]^2 * node[j]^k) = moment[k]; }
    }

    system Roots6 { variables x, y; parameters a, b; x^6 = a; y*x^2 = b; }

    system SumAndProduct { variables x, y; parameters s, p; x + y = s; x*y = p; }

    system Biquadratic { variables x; parameters c[3]; c[0]*x^4 + c[1]*x^2 + c[2] = 0; }
}

fn tracked<S: System>(roots: &Roots<'_, S>) -> usize {
    roots.paths().filter(|end| end.effort().steps > 0).count()
}

fn rule(problem: usize) -> (Rule, Vec<[Complex64; 6]>) {
    let [a, b, c, u, v, w] = numbers(problem).map(|number| 0.2 * number);
    let (nodes, roots) = ([a - 0.8, b + 0.3, c + 0.9], [1.0 + u, 1.0 + v, 1.0 + w]);
    let moment = std::array::from_fn(|k| (0..3).map(|j| roots[j] * roots[j] * nodes[j].powi(k as i32)).sum());
    let image = |order: [usize; 3], signs: usize| {
        let weight = |j: usize| if signs >> j & 1 == 1 { -roots[order[j]] } else { roots[order[j]] };
        std::array::from_fn(|k| if k < 3 { nodes[order[k]] } else { weight(k - 3) }.into())
    };
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    (Rule { moment }, orders.into_iter().flat_map(|order| (0..8).map(move |signs| image(order, signs))).collect())
}

#[test]
fn one_path_gives_all_48_rules_with_no_allocation() {
    let start = Rule::discover().unwrap();
    for options in Backend::available().map(|backend| Options::new().backend(backend)).chain([Options::careful()]) {
        let mut solver = Solver::new(&start).with_options(options);
        for (problem, expected) in (1..30).map(rule) {
            assert_eq!(allocation_counter::measure(|| drop(solver.solve(&problem))).count_total, 0);
            let roots = solver.solve(&problem).unwrap();
            assert_roots(&roots, &expected);
            assert_eq!((tracked(&roots), roots.real().count()), (1, 48));
        }
    }
}

#[test]
fn a_batch_a_search_and_a_warm_start_have_them_too() {
    let (start, problems) = (Rule::discover().unwrap(), [1, 2, 3, 4].map(|problem| rule(problem).0));
    let [mut alone, mut batch] = [(); 2].map(|()| Solver::new(&start));
    batch.solve_batch(&problems, |index, roots| assert_eq!(roots, alone.solve(&problems[index]).unwrap())).unwrap();
    assert_roots(&alone.follow(&problems[0]).unwrap(), &rule(1).1);
    for wanted in rule(1).1 {
        let mut is_wanted =
            |root: &homotopy::Endpoint<Rule>| (0..6).all(|k| (root.point()[k] - wanted[k]).norm() < 1e-9);
        assert_eq!(
            alone.solve_with(&problems[0], Search::new().stop_at(&mut is_wanted)).unwrap().ending(),
            Ending::Stopped
        );
    }
}

#[test]
fn a_budget_that_runs_out_leaves_the_whole_orbit_unfinished() {
    let (mut solver, problem) = (Solver::new(&Rule::discover().unwrap()), rule(1).0);
    for budget in 0..steps(&solver.solve(&problem).unwrap()) {
        solver.set_options(Options::new().budget(budget));
        let roots = solver.solve(&problem).unwrap();
        assert_eq!((roots.ending(), roots.failed()), (Ending::BudgetSpent, 48));
    }
}

#[test]
fn roots_of_unity_make_complex_roots_of_real_ones_and_real_of_complex() {
    let mut solver = Solver::new(&Roots6::discover().unwrap());
    for (a, real) in [(64.0, 2), (-64.0, 0), (1e-60, 2), (1e60, 2)] {
        let roots = solver.solve(&Roots6 { a, b: 3.0 }).unwrap();
        assert_eq!((roots.regular().count(), roots.real().count(), tracked(&roots)), (6, real, 1), "{a}");
        for turn in 0..6 {
            let x = Complex64::from(a).powf(1.0 / 6.0) * Complex64::cis(TAU * f64::from(turn) / 6.0);
            let is_it = |[own, y]: [Complex64; 2]| (own / x - 1.0).norm() < 1e-13 && (y * x * x - 3.0).norm() < 1e-12;
            assert!(roots.regular().any(|root| is_it(root.point())), "{a}: {roots:?}");
        }
    }
}

#[test]
fn an_orbit_may_meet_in_one_root_or_leave_for_infinity() {
    let mut solver = Solver::new(&SumAndProduct::discover().unwrap());
    let roots = solver.solve(&SumAndProduct { s: 6.0, p: 9.0 }).unwrap();
    assert_roots(&roots, &[[3.0.into(); 2]]);
    assert_eq!(roots.singular().next().unwrap().multiplicity(), 2);

    let mut solver = Solver::new(&Biquadratic::discover().unwrap());
    let roots = solver.solve(&Biquadratic { c: [0.0, 1.0, -4.0] }).unwrap();
    assert_roots(&roots, &[[2.0.into()], [(-2.0).into()]]);
    assert_eq!(roots.counts().at_infinity, 2);
    assert_roots(&solver.solve(&Biquadratic { c: [1.0, -1.0, 0.0] }).unwrap(), &[0.0, 1.0, -1.0].map(|x| [x.into()]));
}

#[test]
fn a_start_set_with_a_part_of_an_orbit_gives_only_that_part() {
    let (mut solver, complex) = (Solver::new(&Roots6::discover().unwrap()), Complex64::new(0.3, 1.0));
    let _ = solver.solve(&Roots6 { a: complex, b: complex }).unwrap();
    solver.keep(|root| root.point()[0].re > 0.0);
    let mut narrowed = Solver::new(&solver.roots_as_start_set().unwrap());
    let roots = narrowed.solve(&Roots6 { a: 1.1 * complex, b: complex }).unwrap();
    assert_eq!((roots.paths().count(), roots.regular().filter(|root| root.point()[0].re > 0.0).count()), (3, 3));
}
