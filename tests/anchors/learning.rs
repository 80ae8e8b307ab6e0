//! What is learned, and what is refused.

use crate::platform::{self, examples, is_at};
use crate::{CircleLine, CircleLinePoint, chord, chords, even};
use homotopy::{Anchors, Error, Learning, Options, homotopy};
use std::ops::ControlFlow;

#[test]
fn a_platform_is_found_all_over_its_workspace_and_at_its_symmetric_poses() {
    let anchors = Anchors::learn(&examples(2000, 0, platform::example)).unwrap();
    let mut solver = anchors.solver();
    let mut is_found = |(problem, truth): &(platform::Stewart, platform::StewartPoint)| {
        solver
            .solve(problem)
            .unwrap()
            .real()
            .any(|root| is_at(root.place, truth.place) && (root.w - truth.w).abs() < 1e-9)
    };
    let found = examples(1000, 1, platform::example).iter().filter(|example| is_found(example)).count();
    assert!(found >= 990 && anchors.success_rate() >= 0.99, "{found}, {anchors}");
    for place in [[0.0, 0.0, 1100.0], [0.0, 0.0, 800.0], [300.0, 0.0, 1100.0], [0.0, 300.0, 1100.0]] {
        for angles in [[0.0; 3], [0.3, 0.0, 0.0], [0.0, 0.3, 0.0], [0.0, 0.0, 0.5]] {
            assert!(is_found(&platform::example(place, angles)), "{place:?}, {angles:?}");
        }
    }
}

#[test]
fn a_translated_system_gives_its_own_unknowns_and_outputs() {
    let mut solver = Anchors::learn(&examples(1000, 0, platform::in_angles)).unwrap().solver();
    let is_found = |(problem, truth): &&(platform::InAngles, platform::InAnglesPoint)| {
        let roots = solver.solve(problem).unwrap();
        assert!(roots.real().all(|root| root.place[2] > 0.0 && (1000.0 * root.height - root.place[2]).abs() < 1e-9));
        roots.real().any(|root| is_at(root.place, truth.place) && (root.yaw - truth.yaw).abs() < 1e-9)
    };
    assert!(examples(500, 1, platform::in_angles).iter().filter(is_found).count() >= 495);
}

#[test]
fn the_network_picks_the_anchor_that_leads_to_the_wanted_root() {
    // From an anchor whose line faces the other way, the path leaves the circle.
    let anchors = Anchors::learn(&chords(5000)).unwrap();
    let mut solver = anchors.solver().with_tries(1);
    let is_found = |(problem, truth): &(CircleLine, CircleLinePoint)| {
        solver.solve(problem).unwrap().real().any(|root| (root.x - truth.x).hypot(root.y - truth.y) < 1e-12)
    };
    assert!(anchors.count() > 2 && (5000..6000).map(chord).filter(is_found).count() >= 990, "{anchors}");
}

#[test]
fn the_reported_rate_is_that_on_new_problems() {
    // Which of 24 real roots is wanted is mostly a toss-up, and 8 are tried.
    homotopy! { system Powers { variables x; parameters a; product(k in 0..24 => x - k) = a * product(k in 0..24 => x - k - 1/2); } }
    let example = |index: u32| {
        let [which, offset, _] = even(index);
        let x = (24.0 * which).floor() + 0.1 * offset;
        (Powers { a: (0..24).map(|k| (x - f64::from(k)) / (x - f64::from(k) - 0.5)).product() }, PowersPoint { x })
    };
    let anchors = Anchors::learn(&(0..10_000).map(example).collect::<Vec<_>>()).unwrap();
    let mut solver = anchors.solver();
    let is_found = |(problem, truth): &(Powers, PowersPoint)| {
        solver.solve(problem).unwrap().real().any(|root| (root.x - truth.x).abs() < 1e-9)
    };
    let rate = (10_000..12_000).map(example).filter(is_found).count() as f64 / 2000.0;
    assert!((0.2..0.7).contains(&rate) && (rate - anchors.success_rate()).abs() < 0.06, "{rate}, {anchors}");
}

#[test]
fn map_coordinates_and_a_surplus_equation_are_no_obstacle() {
    homotopy! {
        system Ranges {
            variables x[2];
            parameters beacon[3][2], range[3];
            for k in 0..3 { dot(x - beacon[k], x - beacon[k]) = range[k]^2; }
        }
    }
    let example = |index: u32| {
        let (origin, [a, b, _]) = ([500_000.0, 4_000_000.0], even(index));
        let beacon = [[0.0, 0.0], [30.0, 0.0], [0.0, 20.0]].map(|[x, y]| [origin[0] + x, origin[1] + y]);
        let x = [origin[0] + 25.0 * a, origin[1] + 15.0 * b];
        (Ranges { beacon, range: beacon.map(|[east, north]| (x[0] - east).hypot(x[1] - north)) }, RangesPoint { x })
    };
    let mut solver = Anchors::learn(&(0..1000).map(example).collect::<Vec<_>>()).unwrap().solver();
    let mut found = 0;
    for (mut problem, truth) in (1000..1200).map(example) {
        let roots: Vec<_> = solver.solve(&problem).unwrap().real().collect();
        assert!(roots.iter().all(|root| (root.x[0] - truth.x[0]).hypot(root.x[1] - truth.x[1]) < 1e-7), "{roots:?}");
        found += roots.len();
        problem.range[2] += 0.01;
        assert_eq!(solver.solve(&problem).unwrap().real().count(), 0);
    }
    assert!((196..=200).contains(&found), "{found}");
}

#[test]
fn a_seed_decides_the_anchors_and_threads_do_not() {
    let learn = |options: Options| Learning::new().options(options).run(&chords(500)).unwrap();
    assert_eq!(learn(Options::new().seed(3).threads(1)), learn(Options::new().seed(3).threads(2)));
    assert_ne!(learn(Options::new().seed(3)), learn(Options::new().seed(4)));
}

#[test]
fn progress_rises_to_the_end_and_learning_can_be_cancelled_at_any_point() {
    let mut shares = Vec::new();
    let record = |share| {
        shares.push(share);
        ControlFlow::Continue(())
    };
    Learning::new().watch(record).run(&chords(500)).unwrap();
    assert!(shares.is_sorted() && shares.len() > 10 && shares.last() == Some(&1.0), "{shares:?}");
    for limit in [0.0, 0.1, 0.8] {
        let watch = |share| if share < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        assert!(matches!(Learning::new().watch(watch).run(&chords(500)), Err(Error::Cancelled)));
    }
}

#[test]
fn an_example_that_is_no_root_is_refused_by_its_position() {
    let spoilers: [fn(&mut (CircleLine, CircleLinePoint)); 3] =
        [|example| example.1.x += 0.01, |example| example.1.y = f64::NAN, |example| example.0.radius = f64::INFINITY];
    for spoil in spoilers {
        let mut examples = chords(100);
        spoil(&mut examples[37]);
        assert!(matches!(Anchors::learn(&examples), Err(Error::BadExample { index: 37, .. })));
    }
    let mut examples = examples(100, 0, platform::in_angles);
    examples[5] = platform::in_angles([0.0, 0.0, -1100.0], [0.0; 3]);
    assert!(
        Anchors::learn(&examples)
            .unwrap_err()
            .to_string()
            .contains("example 5 is no root of its problem, or misses a `require`")
    );

    let in_f32 = |(problem, CircleLinePoint { x, y })| {
        (problem, CircleLinePoint { x: f64::from(x as f32), y: f64::from(y as f32) })
    };
    assert!(Anchors::learn(&chords(500).into_iter().map(in_f32).collect::<Vec<_>>()).unwrap().success_rate() > 0.95);
}

#[test]
fn too_few_examples_and_complex_equations_are_refused_and_alike_ones_are_not() {
    assert!(matches!(Anchors::learn(&chords(9)), Err(Error::InvalidOption { name: "examples", .. })));
    assert_eq!(Anchors::learn(&[chord(0); 10]).unwrap().success_rate(), 1.0);
    homotopy! { system Twisted { variables x; parameters a; (1 + 1i)*x = (1 + 1i)*a; } }
    assert!(matches!(
        Anchors::learn(&[(Twisted { a: 1.0 }, TwistedPoint { x: 1.0 }); 10]),
        Err(Error::ComplexEquations)
    ));
}
