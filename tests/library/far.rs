//! A solver moves a far problem to the origin, and still judges it by the rounding that it has where it is.

use crate::sprint::{numbers, steps};
use homotopy::prelude::*;
use homotopy::{Discovery, Ending, Search};

homotopy! {
    system TwoCircles {
        variables x[2];
        parameters centre[2][2], radius[2];
        for k in 0..2 { dot(x - centre[k], x - centre[k]) = radius[k]^2; }
    }

    system ThreeRanges {
        variables x[2];
        parameters centre[3][2], radius[3];
        for k in 0..3 { dot(x - centre[k], x - centre[k]) = radius[k]^2; }
    }
}

const MAP: [f64; 2] = [512_345.678, 5_412_345.678];

/// All its numbers are multiples of 1/1024, so that a whole offset rounds none of them.
fn scene(problem: usize, offset: [f64; 2]) -> TwoCircles {
    let [a, b, c, d, e, f] = numbers(problem).map(|number| (1024.0 * number).round() / 1024.0);
    TwoCircles {
        centre: [[a + offset[0], b + offset[1]], [c + 3.0 + offset[0], d + offset[1]]],
        radius: [2.5 + e, 2.0 + f],
    }
}

#[test]
fn a_scene_has_the_same_roots_anywhere_for_about_the_same_work() {
    let on_map = |problem| scene(problem, [5e5, 5e6]);
    for start in [TwoCircles::discover(), Discovery::new().like(&[1, 2, 3, 4].map(on_map)).run()] {
        let mut solver = Solver::new(&start.unwrap());
        for offset in [[1e3, 0.0], [5e5, 5e6], [-1e9, 1e9]] {
            let (mut work_near, mut work_far) = (0, 0);
            for problem in 1..50 {
                let near = solver.solve(&scene(problem, [0.0; 2])).unwrap().into_owned();
                let far = solver.solve(&scene(problem, offset)).unwrap();
                assert_eq!(far.counts(), near.counts());
                for (near, far) in near.regular().map(|root| (root, far.regular())) {
                    let is_it = |own: &homotopy::Endpoint<TwoCircles>| {
                        let allowed = |k: usize| {
                            own.accuracy() * own.point()[k].norm() + near.accuracy() * near.point()[k].norm()
                        };
                        (0..2).all(|k| (own.point()[k] - offset[k] - near.point()[k]).norm() <= allowed(k))
                    };
                    assert!(far.filter(is_it).any(|own| own.accuracy() <= 1e-12), "{problem} at {offset:?}");
                }
                (work_near, work_far) = (work_near + steps(&near), work_far + steps(&far));
            }
            assert!(work_far < 2 * work_near, "{work_far} beside {work_near} at {offset:?}");
        }
    }
}

#[test]
fn circles_that_touch_but_for_the_rounding_of_the_map_have_a_real_point() {
    let mut solver = Solver::new(&TwoCircles::discover().unwrap());
    for (sin, cos) in (0..50).map(|angle| f64::from(angle).sin_cos()) {
        let along = |length: f64| [MAP[0] + length * cos, MAP[1] + length * sin];
        let roots = solver.solve(&TwoCircles { centre: [MAP, along(3.0)], radius: [1.0, 2.0] }).unwrap();
        assert_eq!(roots.failed(), 0);
        assert!(roots.real().any(|root| (0..2).all(|k| (root.x[k] - along(1.0)[k]).abs() < 1e-3)), "{roots:?}");
        assert_eq!(
            solver.solve(&TwoCircles { centre: [MAP, along(3.000_001)], radius: [1.0, 2.0] }).unwrap().real().count(),
            0
        );
    }
}

#[test]
fn a_surplus_range_may_miss_by_the_rounding_of_the_map_and_no_more() {
    let mut solver = Solver::new(&ThreeRanges::discover().unwrap());
    for problem in 1..50 {
        let [a, b, c, d, e, f] = numbers(problem);
        let local = [[a + 2.0, b], [c, d + 2.0], [e - 2.0, f - 2.0]];
        let mut ranges = ThreeRanges {
            centre: local.map(|[x, y]| [MAP[0] + x, MAP[1] + y]),
            radius: local.map(|[x, y]| x.hypot(y)),
        };
        let found: Vec<_> = solver.solve(&ranges).unwrap().real().collect();
        assert!(found.len() == 1 && (0..2).all(|k| (found[0].x[k] - MAP[k]).abs() < 1e-7), "{problem}: {found:?}");
        // The point is between the centres, so no other is further from all three.
        ranges.radius = ranges.radius.map(|radius| radius + 1e-6);
        assert_eq!(solver.solve(&ranges).unwrap().isolated().count(), 0);
    }
}

/// The centres are far along the first axis, and the roots are at ±2^-20 on it.
#[test]
fn a_coordinate_near_zero_keeps_its_own_digits() {
    let (mut solver, small) = (Solver::new(&TwoCircles::discover().unwrap()), 0.5_f64.powi(20));
    for x in [small, -small] {
        let problem = TwoCircles { centre: [[300.0 + x, 0.0], [300.0 + x, 625.0]], radius: [500.0, 375.0] };
        let roots = solver.solve(&problem).unwrap();
        assert!(
            roots.real().any(|root| (root.x[0] / x - 1.0).abs() < 1e-12 && (root.x[1] - 400.0).abs() < 1e-10),
            "{roots:?}"
        );
    }
}

#[test]
fn batches_searches_warm_starts_and_settling_see_the_users_coordinates() {
    let start = TwoCircles::discover().unwrap();
    let [mut alone, mut batch] = [(); 2].map(|()| Solver::new(&start));
    let problems = [scene(1, MAP), scene(2, [0.0; 2]), scene(3, [-1e4, 1e7]), scene(1, MAP)];
    let counted = allocation_counter::measure(|| {
        batch.solve_batch(&problems, |index, roots| assert_eq!(roots, alone.solve(&problems[index]).unwrap())).unwrap();
    });
    assert_eq!(counted.count_total, 0);
    let is_there = |root: &homotopy::Endpoint<TwoCircles>| (0..2).all(|k| (root.point()[k] - MAP[k]).norm() < 10.0);
    assert_eq!(alone.follow(&scene(1, MAP.map(|x| x + 0.01))).unwrap().regular().filter(is_there).count(), 2);
    assert_eq!(alone.settle(&problems[0]).unwrap().regular().filter(is_there).count(), 2);
    assert_eq!(
        alone.solve_with(&problems[0], Search::new().stop_at(&mut { is_there })).unwrap().ending(),
        Ending::Stopped
    );
}
