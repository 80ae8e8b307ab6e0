//! Single paths.

use crate::systems::{
    CIRCLE_LINE, CircleLine, Conics, Cubic, Hyperbola, Katsura, Surplus, assert_roots, distance, point,
};
use homotopy::{Backend, Complex64, Error, Options, Status, trace, track, track_with};

#[test]
fn hyperbolas_keep_their_branch() {
    for rho in (10..=80).map(|tenths| 10_f64.powf(-f64::from(tenths) / 10.0)) {
        for (from, to, sign) in [(0.0, 1.0, 1.0), (1.0, 0.0, -1.0), (0.25, 3.0, 1.0), (-7.0, 0.5, -1.0)] {
            let branch = |t: f64| point([sign * (t - 0.5).hypot(rho)]);
            let end = track(&Hyperbola { t: from, rho }, &Hyperbola { t: to, rho }, &branch(from)).unwrap();
            assert!((end.point()[0] / branch(to)[0] - 1.0).norm() < 1e-10, "{rho}, from {from} to {to}: {end:?}");
        }
    }
}

#[test]
fn constant_and_straight_paths_and_zeros_work() {
    let lines = |x: f64, y: f64| Conics { c: [[0.0, 0.0, 0.0, 1.0, 0.0, -x], [0.0, 0.0, 0.0, 1.0, 1.0, -x - y]] };
    for [from, to] in
        [[[2.0, 3.0]; 2], [[0.0; 2]; 2], [[1.0, 0.0], [-1.0, 0.0]], [[0.0, 0.0], [5.0, 1e6]], [[4.0, -1.0], [0.0, 0.0]]]
    {
        let end = track(&lines(from[0], from[1]), &lines(to[0], to[1]), &point(from)).unwrap();
        assert!(end.status() == Status::Regular && distance(&end.point(), &point(to)) < 1e-14, "{end:?}");
        assert!(end.effort().steps < 12, "{end:?}");
    }
}

#[test]
fn a_path_between_close_roots_needs_extended_precision() {
    // The cubics (x - 1)((x - 1)² - e), whose outer roots close in on the middle one.
    let (cubic, gap) = (|e: f64| Cubic { c: [e - 1.0, 3.0 - e, -3.0, 1.0] }, 2_f64.powi(-17));
    let run = |is_allowed| {
        track_with(&cubic(1.0), &cubic(gap * gap), &point([2.0]), &Options::new().extended_precision(is_allowed))
    };
    let end = run(true).unwrap();
    assert_eq!((end.status(), end.effort().extended_steps > 0), (Status::Regular, true));
    assert!(distance(&end.point(), &point([1.0 + gap])) < 1e-15);
    assert!(matches!(run(false), Err(Error::NoRootReached { status: Status::Failed(_), .. })), "{:?}", run(false));
}

#[test]
fn bad_input_names_its_cause() {
    let from = |problem: CircleLine, x| track(&problem, &CIRCLE_LINE, &point(x)).unwrap_err();
    let not_finite = CircleLine { line: [1.0, f64::NAN, 1.0], ..CIRCLE_LINE };
    assert_eq!(from(not_finite, [3.0, 4.0]).to_string(), "the parameter `line[1]` is not finite");
    assert!(matches!(track(&CIRCLE_LINE, &not_finite, &point([3.0, 4.0])), Err(Error::NonFiniteParameter { .. })));
    assert!(matches!(homotopy::solve(&not_finite), Err(Error::NonFiniteParameter { .. })));
    assert!(matches!(from(CIRCLE_LINE, [3.0, f64::INFINITY]), Error::NonFiniteStart { name: "y", .. }));
    for x in [[3.1, 4.0], [0.0, 0.0], [1e300, -1e300]] {
        assert!(matches!(from(CIRCLE_LINE, x), Error::NotARoot), "{x:?}");
    }
    assert!(matches!(from(CircleLine { radius: 5.0, line: [0.0, 1.0, -5.0] }, [0.0, 5.0]), Error::SingularStart));
    assert!(matches!(from(CircleLine { radius: 5.0, line: [0.0; 3] }, [3.0, 4.0]), Error::SingularStart));
    assert!(matches!(
        homotopy::solve_with(&CIRCLE_LINE, &Options::new().a(f64::NAN)),
        Err(Error::InvalidOption { name: "a", .. })
    ));
}

#[test]
fn a_rough_start_point_is_refined() {
    let end = track(&CIRCLE_LINE, &CIRCLE_LINE, &point([3.0004, 3.9997])).unwrap();
    assert!(distance(&end.point(), &point([3.0, 4.0])) < 1e-15);
}

#[test]
fn a_path_may_end_at_a_multiple_root_or_at_none() {
    let from = Cubic { c: [-8.0, 0.0, 0.0, 1.0] };
    let end = track(&from, &Cubic { c: [0.0, 0.0, 0.0, 1.0] }, &point([2.0])).unwrap();
    assert!(end.status() == Status::Singular && end.point()[0].norm() < 1e-12);
    let diverging = track(&from, &Cubic { c: [-8.0, 0.0, 0.0, 0.0] }, &point([2.0]));
    assert!(matches!(diverging, Err(Error::NoRootReached { status: Status::AtInfinity, .. })));
    let surplus = |a| track(&Surplus { a: 4.0, b: 2.0 }, &Surplus { a, b: 3.0 }, &point([2.0]));
    assert!(distance(&surplus(9.0).unwrap().point(), &point([3.0])) < 1e-14);
    assert!(matches!(surplus(8.0), Err(Error::NoRootReached { status: Status::Extraneous, .. })));
}

#[test]
fn a_trace_shows_every_step_and_changes_nothing() {
    let (from, to, x) = (Hyperbola { t: 0.0, rho: 1e-6 }, Hyperbola { t: 1.0, rho: 1e-6 }, point([0.5]));
    let mut steps = Vec::new();
    let end = trace(&from, &to, &x, &Options::new(), |_, step| steps.push(*step)).unwrap();
    assert_eq!((end, steps.len()), (track(&from, &to, &x).unwrap(), end.effort().steps as usize));
    assert!(steps.is_sorted_by(|a, b| a.remaining >= b.remaining));
    let narrowest = steps.iter().max_by(|a, b| a.omega.total_cmp(&b.omega)).unwrap();
    assert!((narrowest.remaining - 0.5).abs() < 1e-4 && narrowest.size < 1e-4);
}

#[test]
fn every_back_end_gives_the_same_roots() {
    let expected: Vec<[Complex64; 8]> = homotopy::solve(&Katsura).unwrap().regular().map(|root| root.point()).collect();
    assert_eq!(expected.len(), 128);
    for backend in Backend::available() {
        println!("testing {backend}");
        assert_roots(&homotopy::solve_with(&Katsura, &Options::new().backend(backend)).unwrap(), &expected);
    }
}
