//! Solvers, batches, single paths and anchors.

use crate::{ARM, Arm, CIRCLE_LINE, CircleLine, fixture, sorted};
use homotopy::dynamic::{Anchors, Batch, Solver, StartSet, System};
use homotopy::{Complex64, Error, Options, Problem, Sensitivity};

fn hands(count: u32) -> Vec<[f64; 2]> {
    (1..=count).map(|k| [2.0_f64, 3.0].map(|prime| 6.0 * (prime.sqrt() * f64::from(k)).fract() - 3.0)).collect()
}

#[test]
fn start_files_are_the_compiled_systems_and_give_the_same_roots() {
    let (system, path) = (System::parse(ARM).unwrap(), tempfile::NamedTempFile::new().unwrap().into_temp_path());
    system.discover().unwrap().save(&path).unwrap();
    let mut compiled = homotopy::Solver::new(&homotopy::StartSet::<Arm>::load(&path).unwrap());
    Arm::discover().unwrap().save(&path).unwrap();
    let mut solver = Solver::new(&StartSet::load(&system, &path).unwrap());
    for [x, y] in hands(50) {
        let roots = solver.solve(&[x, y]).unwrap();
        let own = roots.iter().filter_map(|root| Some([root.real()?, vec![root.output(0)?]].concat()));
        assert_eq!(
            sorted(own),
            sorted(compiled.solve(&Arm { x, y }).unwrap().real().map(|root| vec![root.a, root.b, root.height]))
        );
        assert_eq!(roots.real().count(), if (1.0..3.0).contains(&x.hypot(y)) { 2 } else { 0 });
    }
    assert!(matches!(StartSet::load(&system, fixture("circle_line_v1.start")), Err(Error::StartFile { .. })));
}

#[test]
fn released_files_open() {
    let system = System::parse(CIRCLE_LINE).unwrap();
    let mut solver = Solver::new(&StartSet::load(&system, fixture("circle_line_v1.start")).unwrap());
    assert_eq!(sorted(solver.solve(&[5.0, 1.0, -1.0, 1.0]).unwrap().real()), [[-4.0, -3.0], [3.0, 4.0]]);
    let mut anchored = Anchors::load(&system, fixture("circle_line_v1.anchors")).unwrap().solver();
    assert!(
        sorted(anchored.solve(&[5.0, 1.0, 0.0, -3.0]).unwrap().filter_map(|root| root.real()))
            .contains(&vec![3.0, 4.0])
    );
}

#[test]
fn solving_and_following_allocate_nothing_and_keep_their_branch() {
    let mut solver = Solver::new(&System::parse(ARM).unwrap().discover().unwrap());
    assert!(matches!(solver.follow(&[2.0, 0.0]), Err(Error::NothingToFollow)));
    let used = allocation_counter::measure(|| {
        assert_eq!(solver.solve(&[2.0, 0.0]).unwrap().counts().real, 2);
        solver.keep(|root| root.point()[1].re > 0.0);
        for (sin, cos) in (1..=40).map(|step| (f64::from(step) / 5.0).sin_cos()) {
            assert_eq!(solver.follow(&[2.0 * cos, 2.0 * sin]).unwrap().regular().count(), 1);
        }
    });
    assert_eq!(used.count_total, 0);
    let (elbow, last) =
        ((-0.25_f64).acos(), solver.follow(&[2.0 * 8_f64.cos(), 2.0 * 8_f64.sin()]).unwrap().real().next().unwrap());
    assert!(
        (last[0] - 8.0 + elbow.sin().atan2(2.0 + elbow.cos())).abs() < 1e-9 && (last[1] - elbow).abs() < 1e-9,
        "{last:?}"
    );
    assert_eq!(solver.roots_as_start_set().unwrap().paths(), 1);
}

#[test]
fn a_batch_on_threads_is_the_same_as_on_one() {
    let (start, compiled, hands) =
        (System::parse(ARM).unwrap().discover().unwrap(), Arm::discover().unwrap(), hands(9000));
    let arms: Vec<Arm> = hands.iter().map(|&[x, y]| Arm { x, y }).collect();
    let [alone, shared] = [1, 0].map(|threads| {
        let (mut own, mut typed) = (Vec::new(), Vec::new());
        Solver::new(&start)
            .with_threads(threads)
            .solve_batch(&hands, |index, roots| own.push((index, roots.real().collect::<Vec<_>>())))
            .unwrap();
        homotopy::Solver::new(&compiled)
            .with_threads(threads)
            .solve_batch(&arms, |index, roots| typed.push((index, roots.into_owned())))
            .unwrap();
        (own, typed)
    });
    assert!(alone == shared && alone.0.iter().map(|(index, _)| *index).eq(0..9000));
}

#[test]
fn a_batch_gives_special_problems_what_solve_does() {
    // Where `p` is 0 there is also the line `x = 0`, and where `q` is 0 the other root is gone.
    let system = System::parse("variables x, y; parameters p, q; x*(x - q) = 0; x*(y - 1) + p = 0;").unwrap();
    let mut problems = hands(40);
    problems.extend([[0.0, 2.0], [2.0, 0.0], [1e-30, 1e30], [f64::NAN, 1.0]]);
    let results = Batch::new(&system, Options::new()).solve(&problems);
    assert!(results[40].as_ref().unwrap().summary().has_curves && results[43].is_err());
    for (problem, roots) in problems.iter().zip(&results[..43]) {
        let (roots, expected) = (roots.as_ref().unwrap(), system.solve(problem).unwrap());
        assert_eq!(
            (sorted(roots.real()), roots.summary().has_curves),
            (sorted(expected.real()), expected.summary().has_curves)
        );
        assert!(roots.summary().is_counted && roots.failed() == 0);
    }
}

#[test]
fn single_points_agree_with_the_compiled_system() {
    let (system, arm) = (System::parse(ARM).unwrap(), Arm { x: 2.0, y: 1.0 });
    let root = [0.0, std::f64::consts::FRAC_PI_2].map(Complex64::from);
    let (slopes, expected) = (system.sensitivity(&[2.0, 1.0], &root).unwrap(), arm.sensitivity(&root).unwrap());
    let ((values, jacobian), of_values) = (system.linearise(&[2.0, 1.0], &root).unwrap(), arm.jacobian(&root));
    for (row, column) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        assert!((slopes[row][column] - expected[(row, column)]).norm() < 1e-12 && values[row].norm() < 1e-15);
        assert!((jacobian[row][column] - of_values[(row, column)]).norm() < 1e-15);
    }
    let end = system.track(&[2.0, 1.0], &[-1.0, 2.0], &root, &Options::new()).unwrap();
    assert_eq!(sorted(end.real().into_iter()), sorted([vec![root[1].re; 2]].into_iter()));

    let (system, parameters) = (System::parse(CIRCLE_LINE).unwrap(), [5.0, 1.0, -1.0, 1.0]);
    let (values, jacobian) = system.linearise(&parameters, &[1.0, 2.0]).unwrap();
    assert_eq!(values, CircleLine { radius: 5.0, line: [1.0, -1.0, 1.0] }.evaluate(&[1.0, 2.0].map(Complex64::from)));
    assert_eq!(jacobian.concat(), [2.0, 4.0, 1.0, -1.0].map(Complex64::from));
    let certificate = system.certify(&parameters, system.solve(&parameters).unwrap().isolated()).unwrap();
    drop(system);
    assert!(certificate.real() == 2 && certificate.is_complete());
}

#[test]
fn anchors_are_learned_and_find_the_wanted_root() {
    let example = |&[turn, elbow]: &[f64; 2]| {
        let (a, b) = (turn / 3.0, 1.5 + elbow / 3.0);
        ([2.0 * a.cos() + (a + b).cos(), 2.0 * a.sin() + (a + b).sin()], [a, b])
    };
    let (system, examples) = (System::parse(ARM).unwrap(), hands(350).iter().map(example).collect::<Vec<_>>());
    let mut solver = Anchors::learn(&system, &examples[..300], &Options::new()).unwrap().solver();
    for (hand, angles) in &examples[300..] {
        assert!(
            solver
                .solve(hand)
                .unwrap()
                .any(|root| (root.point()[0].re - angles[0]).hypot(root.point()[1].re - angles[1]) < 1e-9)
        );
    }
}

/// Each unknown is in each equation, so the LU is dense, and too large for the macro to write as code.
#[test]
fn a_dense_system_in_40_unknowns_sprints() {
    let text =
        "variables x[40]; parameters a[40], p; fn row(k) = sum(j in 0..40 => (1 + (7*j*j + 3*j*k + k*k*j) % 41)*x[j]);
        for k in 0..37 { row(k) + 40*x[k] = a[k]; } for k in 37..40 { row(k)*x[k] = a[k] + p; }";
    let start = System::parse(text).unwrap().discover().unwrap();
    let parameters: Vec<f64> = (0..41).map(|k| f64::from(k * k).sin()).collect();
    let [(careful, slow), (sprinting, quick)] = [false, true].map(|sprints| {
        let mut solver = Solver::new(&start).with_options(homotopy::Options::new().sprint(sprints));
        let roots = solver.solve(&parameters).unwrap();
        (roots.counts(), roots.iter().map(|end| end.effort().steps).sum::<u32>())
    });
    assert!(
        careful == sprinting && careful.regular == 8 && 2 * quick < slow,
        "{sprinting} in {quick} steps, {careful} in {slow}"
    );
}
