//! Start sets for problems like some samples.

use crate::systems::{Conics, assert_roots, point};
use homotopy::prelude::*;
use homotopy::{Discovery, Error, StartSet};

/// Two circles, which meet in two points where two conics meet in four. They pass through `(0, ±height)`.
pub fn circles(centres: [f64; 2], height: f64) -> Conics {
    Conics { c: centres.map(|x| [1.0, 0.0, 1.0, -2.0 * x, 0.0, -height * height]) }
}

fn like_circles() -> StartSet<Conics> {
    Discovery::new().like(&[circles([-300.0, 500.0], 400.0), circles([-700.0, 100.0], 250.0)]).run().unwrap()
}

#[test]
fn only_the_roots_of_the_smaller_family_get_a_path() {
    let start = like_circles();
    assert_eq!((start.len(), Conics::discover().unwrap().len()), (2, 4));
    let mut solver = Solver::new(&start);
    for (centres, height) in [([-200.0, 900.0], 300.0), ([1e-3, 2e-3], 5e-4), ([0.0, 4e8], 1e8)] {
        let roots = solver.solve(&circles(centres, height)).unwrap();
        assert_eq!(roots.paths().count(), 2);
        assert!(roots.real().all(|root| root.x.hypot(root.y.abs() - height) < 1e-12 * height), "{roots:?}");
        assert_eq!(roots.real().count(), 2);
    }
}

#[test]
fn another_value_of_a_fixed_parameter_is_refused_by_name_and_loses_nothing() {
    let (mut solver, problem) = (Solver::new(&like_circles()), circles([-3.0, 5.0], 4.0));
    assert_eq!(solver.solve(&problem).unwrap().failed(), 0);
    let mut ellipse = problem;
    ellipse.c[1][2] = 1.5;
    assert!(matches!(solver.solve(&ellipse), Err(Error::FixedParameter { name: "c[1][2]", .. })));
    assert!(matches!(solver.follow(&ellipse), Err(Error::FixedParameter { .. })));
    assert!(matches!(solver.solve_batch(&[problem, ellipse], |_, _| ()), Err(Error::FixedParameter { .. })));
    assert_roots(&solver.follow(&circles([-3.0, 5.0], 4.5)).unwrap(), &[point([0.0, 4.5]), point([0.0, -4.5])]);
}

#[test]
fn samples_must_be_two_or_more_and_finite() {
    let sample = circles([-3.0, 5.0], 4.0);
    for samples in [&[][..], &[sample]] {
        assert!(matches!(Discovery::new().like(samples).run(), Err(Error::InvalidOption { name: "samples", .. })));
    }
    let refused = Discovery::new().like(&[sample, circles([f64::NAN, 5.0], 4.0)]).run();
    assert!(matches!(refused, Err(Error::NonFiniteParameter { name: "c[0][3]", .. })));
    let one_problem = Discovery::new().like(&[sample, sample]).run().unwrap();
    assert_roots(&Solver::new(&one_problem).solve(&sample).unwrap(), &[point([0.0, 4.0]), point([0.0, -4.0])]);
}

#[test]
fn it_is_saved_and_loaded_whole() {
    let (path, start) = (std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("circles.start"), like_circles());
    start.save(&path).unwrap();
    assert_eq!(StartSet::load(&path).unwrap(), start);
}

#[test]
fn the_roots_of_a_special_problem_are_a_start_set_for_its_kind() {
    homotopy! { system Pair { variables x, y; parameters c[2][6]; c * [x^2, x*y, y^2, x, y, 1] = 0; } }
    let circles = |a: Complex64, b: Complex64| Pair {
        c: [
            [1.0.into(), 0.0.into(), 1.0.into(), a, b, (-25.0).into()],
            [1.0.into(), 0.0.into(), 1.0.into(), b * b, a * a, a - b],
        ],
    };
    let mut general = Solver::new(&Pair::discover().unwrap());
    assert!(matches!(general.roots_as_start_set(), Err(Error::NothingToFollow)));
    assert_eq!(
        general.solve(&circles(Complex64::new(0.3, 1.1), Complex64::new(-0.7, 0.6))).unwrap().counts().at_infinity,
        2
    );
    let start = general.roots_as_start_set().unwrap();
    assert_eq!((general.start_set().len(), start.len()), (4, 2));

    // The circles of radius 5 about (0, 0) and (6, 0) meet at (3, ±4).
    let problem = Pair { c: [[1.0, 0.0, 1.0, 0.0, 0.0, -25.0], [1.0, 0.0, 1.0, -12.0, 0.0, 11.0]] };
    let points: Vec<_> = Solver::new(&start).solve(&problem).unwrap().real().collect();
    assert!(points.len() == 2 && points.iter().all(|point| (point.x - 3.0).hypot(point.y.abs() - 4.0) < 1e-12));

    general.keep(|_| false);
    assert!(matches!(general.roots_as_start_set(), Err(Error::NoRootFound)));
    general.set_options(homotopy::Options::new().budget(1));
    assert!(general.solve(&problem).unwrap().failed() > 0);
    assert!(matches!(general.roots_as_start_set(), Err(Error::NoRootReached { .. })));
}
