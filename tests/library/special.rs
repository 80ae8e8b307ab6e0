//! A solver's paths to infinity and to curves end in the sprint, and no root is lost by that.

use crate::like::circles;
use crate::sprint::numbers;
use crate::systems::Conics;
use homotopy::prelude::*;
use homotopy::{Backend, Discovery, Options, Problem, Roots, Status, System};

homotopy! {
    /// With `lead` the same in both, the curves meet four times at infinity.
    system Quartics {
        variables x, y;
        parameters lead[2][5], rest[2][10];
        lead * [x^4, x^3*y, x^2*y^2, x*y^3, y^4] + rest * [x^3, x^2*y, x*y^2, y^3, x^2, x*y, y^2, x, y, 1] = 0;
    }

    /// Its roots come in pairs of opposite sign, of which a solver tracks one.
    system Even {
        variables x, y;
        parameters lead[2][5], rest[2][4];
        lead * [x^4, x^3*y, x^2*y^2, x*y^3, y^4] + rest * [x^2, x*y, y^2, 1] = 0;
    }

    system Polynomial { variables x; parameters c[13]; sum(k in 0..13 => c[k] * x^k) = 0; }
}

/// Checks that each problem has so many ends of one kind, and that the others are the careful tracker's roots. It gives the share of
/// the former that took hardly any steps in more than f64.
fn share_in_f64<S: System + Problem<System = S>>(problems: impl Iterator<Item = S>, kind: Status, each: usize) -> f64 {
    let start = Discovery::<S>::new().run().unwrap();
    let (mut sprinting, mut careful) =
        (Solver::new(&start), Solver::new(&start).with_options(Options::new().sprint(false)));
    let (mut quick, mut all) = (0, 0);
    for problem in problems {
        let (expected, found) = (careful.solve(&problem).unwrap(), sprinting.solve(&problem).unwrap());
        let ends = || found.paths().filter(|end| end.status() == kind);
        assert_eq!((ends().count(), found.regular().count()), (each, start.len() - each));
        for root in found.regular().map(|root| root.point()) {
            let is_same = |other: S::Point| {
                other.as_ref().iter().zip(root.as_ref()).all(|(a, b)| (a - b).norm() <= 1e-11 * b.norm())
            };
            assert!(expected.regular().any(|other| is_same(other.point())));
        }
        (quick, all) = (quick + ends().filter(|end| end.effort().extended_steps < 5).count(), all + each);
    }
    quick as f64 / all as f64
}

#[track_caller]
fn assert_most(share: f64) {
    assert!(share > 0.9 || Backend::best() == Backend::SCALAR, "{share}");
}

fn halves<const N: usize>(problem: usize) -> [[f64; N]; 2] {
    [numbers(2 * problem + 1000), numbers(2 * problem + 1001)]
}

#[test]
fn paths_to_infinity() {
    let problems = (1..500).map(|problem| Quartics { lead: [numbers(problem); 2], rest: halves(problem) });
    assert_most(share_in_f64(problems, Status::AtInfinity, 4));
}

/// A few of so many sprints take a root's path onto one that diverges.
#[test]
fn no_root_is_lost_by_a_jump_to_infinity() {
    let mut solver = Solver::new(&Quartics::discover().unwrap());
    for problem in (1..20_000).map(|problem| Quartics { lead: [numbers(problem); 2], rest: halves(problem) }) {
        assert_eq!(solver.solve(&problem).unwrap().counts().regular, 12, "{problem:?}");
    }
}

#[test]
fn paths_to_infinity_that_are_mirrored() {
    let problems = (1..500).map(|problem| Even { lead: [numbers(problem); 2], rest: halves(problem) });
    assert_most(share_in_f64(problems, Status::AtInfinity, 8));
}

#[test]
fn paths_to_infinity_where_coefficients_are_exactly_zero() {
    let polynomial =
        |problem| Polynomial { c: std::array::from_fn(|k| if k < 7 { numbers::<7>(problem)[k] } else { 0.0 }) };
    share_in_f64((1..200).map(polynomial), Status::AtInfinity, 6);
}

/// Two pairs of lines that have one line in common.
fn sharing_a_line(problem: usize, gap: f64) -> Conics {
    let ([a, b, c], lines) = (numbers(problem), halves::<3>(problem));
    let pair = |[d, e, f]: [f64; 3], c: f64| [a * d, a * e + b * d, b * e, a * f + c * d, b * f + c * e, c * f];
    Conics { c: [pair(lines[0], c), pair(lines[1], c + gap)] }
}

#[test]
fn paths_to_a_curve() {
    assert_most(share_in_f64((1..300).map(|problem| sharing_a_line(problem, 0.0)), Status::NonIsolated, 3));
}

#[test]
fn data_that_are_only_nearly_special_keep_their_roots() {
    let mut solver = Solver::new(&Conics::discover().unwrap());
    let kinds = |roots: Roots<'_, Conics>| (roots.counts().regular, roots.counts().at_infinity);
    for (problem, gap) in (1..400).zip((2..12).map(|digits| 0.1_f64.powi(digits)).cycle()) {
        let [a, b, height] = numbers(problem);
        let mut ellipse = circles([a, b], height);
        ellipse.c[0][0] += gap;
        assert_eq!(kinds(solver.solve(&ellipse).unwrap()), (4, 0), "{ellipse:?}");
        // Two of the lines are parallel now. The others may meet them 1e6 away, where a smaller gap is lost in the rounding.
        let apart = sharing_a_line(problem, gap.max(1e-6));
        assert_eq!(solver.solve(&apart).unwrap().counts().regular, 3, "{apart:?}");
    }
}

#[test]
fn a_batch_of_special_problems_gives_what_single_calls_give() {
    let start = Conics::discover().unwrap();
    let special =
        |problem| [sharing_a_line(problem, 0.0), circles(numbers(problem), 0.5), Conics::from(numbers(problem))];
    let problems: Vec<_> = (1..30).flat_map(special).collect();
    let ([mut alone, mut batch], mut same) = ([(); 2].map(|()| Solver::new(&start)), 0);
    let compare =
        |index: usize, roots: Roots<'_, Conics>| same += usize::from(roots == alone.solve(&problems[index]).unwrap());
    let counted = allocation_counter::measure(|| batch.solve_batch(&problems, compare).map(drop).unwrap());
    assert_eq!((same, counted.count_total), (problems.len(), 0));
}

/// Both curves hold one line, whatever the parameters. A path that passes close to it may jump there, and would then end on it.
#[test]
fn a_curve_that_every_problem_has_takes_no_root() {
    homotopy! {
        system Shared {
            variables x, y;
            parameters c[2][10];
            (x - 2*y + 1/3) * (c * [x^3, x^2*y, x*y^2, y^3, x^2, x*y, y^2, x, y, 1]) = 0;
        }
    }
    let mut solver = Solver::new(&Shared::discover().unwrap());
    for problem in (0..5000).map(|problem| Shared { c: halves(problem) }) {
        assert_eq!(solver.solve(&problem).unwrap().counts().regular, 9, "{problem:?}");
    }
}
