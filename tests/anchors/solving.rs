//! Solving from anchors that were learned before.

use crate::{CircleLine, EMBEDDED, chord, even};
use homotopy::{Backend, Ending, Error, Options};

/// Lines at any distance, of which many miss the circle.
fn anywhere(index: u32) -> CircleLine {
    let [a, b, c] = even(index).map(|unit| 2.0 * unit - 1.0);
    CircleLine { radius: 5.0, line: [a, b, 8.0 * c] }
}

#[test]
fn every_point_is_a_distinct_true_root_on_every_back_end() {
    for backend in Backend::available() {
        let (mut solver, mut found) =
            (EMBEDDED.solver().with_tries(256).with_options(Options::new().backend(backend)), 0);
        for problem @ CircleLine { line: [a, b, c], .. } in (0..2000).map(anywhere) {
            let roots = solver.solve(&problem).unwrap();
            assert!(
                !roots.is_complete() && roots.real().len() <= if c.abs() < 5.0 * a.hypot(b) { 2 } else { 0 },
                "{problem:?}: {roots:?}"
            );
            assert!(
                roots
                    .real()
                    .all(|root| (root.x.hypot(root.y) - 5.0).abs() + (a * root.x + b * root.y + c).abs() < 1e-12)
            );
            found += usize::from(roots.real().len() > 0);
        }
        let meeting =
            (0..2000).map(anywhere).filter(|&CircleLine { line: [a, b, c], .. }| c.abs() < 5.0 * a.hypot(b)).count();
        assert!(10 * found > 9 * meeting, "{backend}: {found} of {meeting}");
    }
}

#[test]
fn a_batch_gives_what_single_calls_give_and_neither_allocates() {
    let (mut solver, problems) = (EMBEDDED.solver().with_tries(3), (0..100).map(anywhere).collect::<Vec<_>>());
    let alone: Vec<Vec<_>> = problems.iter().map(|problem| solver.solve(problem).unwrap().real().collect()).collect();
    let mut seen = 0;
    let used = allocation_counter::measure(|| {
        assert!(solver.solve(&chord(0).0).unwrap().real().len() > 0);
        let check = |index: usize, roots: homotopy::AnchoredRoots<'_, CircleLine>| {
            assert!(index == seen && roots.real().eq(alone[index].iter().copied()));
            seen += 1;
        };
        solver.solve_batch(&problems, check).unwrap();
    });
    assert_eq!((seen, used.count_total), (100, 0));
}

#[test]
fn a_budget_that_cuts_a_path_short_says_so() {
    let problem = chord(0).0;
    for (budget, ending) in [(0, Ending::BudgetSpent), (1, Ending::BudgetSpent), (20, Ending::Finished)] {
        let mut solver = EMBEDDED.solver().with_tries(1).with_options(Options::new().budget(budget));
        let roots = solver.solve(&problem).unwrap();
        assert_eq!((roots.ending(), roots.real().len()), (ending, usize::from(ending == Ending::Finished)));
        assert!(roots.to_string().contains("there may be others"));
    }
}

#[test]
fn wild_numbers_give_an_error_or_no_root() {
    let mut solver = EMBEDDED.solver();
    let bad = CircleLine { radius: f64::NAN, line: [1.0; 3] };
    assert!(matches!(solver.solve(&bad), Err(Error::NonFiniteParameter { name: "radius", .. })));
    let batch = solver.solve_batch(&[chord(0).0, bad], |_, _| panic!("nothing is solved"));
    assert!(matches!(batch, Err(Error::NonFiniteParameter { name: "radius", .. })));
    for line in [[0.0, 0.0, 1.0], [1.0, 1.0, 1e300], [1e-300, 0.0, 1.0]] {
        assert_eq!(solver.solve(&CircleLine { radius: 5.0, line }).unwrap().real().len(), 0);
    }
    assert!(matches!(solver.with_tries(0).solve(&chord(0).0), Err(Error::InvalidOption { name: "tries", .. })));
}
