//! Zeros, rounded zeros and far origins cost no root, and their paths sprint.

use homotopy::dynamic::{Roots, Solver, System};
use homotopy::{Backend, Options};

fn numbers(problem: usize, count: usize) -> Vec<f64> {
    (0..count).map(|k| ((problem * count + k + 1) as f64).powi(2).sin()).collect()
}

/// Both ways must give so many roots, and the sprint must save steps.
#[track_caller]
fn assert_sprints(count: usize, mut solve: impl FnMut(usize, bool) -> Roots<'static>) {
    let mut steps = [0, 0];
    for problem in 0..20 {
        let both = [false, true].map(|sprints| solve(problem, sprints));
        for (steps, roots) in steps.iter_mut().zip(&both) {
            assert_eq!((roots.regular().count(), roots.failed()), (count, 0));
            *steps += roots.iter().map(|root| root.effort().steps).sum::<u32>();
        }
        for root in both[0].regular() {
            let is_same =
                |other: &[homotopy::Complex64]| root.point().iter().zip(other).all(|(a, b)| (a - b).norm() < 1e-7);
            assert!(both[1].regular().any(|other| is_same(other.point())));
        }
    }
    assert!(4 * steps[1] < 3 * steps[0] || Backend::best() == Backend::SCALAR, "{steps:?}");
}

fn by_solvers(system: &System, problems: &[Vec<f64>]) -> impl FnMut(usize, bool) -> Roots<'static> {
    let start = system.discovery().like(problems).run().unwrap();
    let mut solvers = [false, true].map(|sprints| Solver::new(&start).with_options(Options::new().sprint(sprints)));
    move |problem, sprints| solvers[usize::from(sprints)].solve(&problems[problem]).unwrap().into_owned()
}

/// In general every equation has every unknown. In these problems none has the one of its own number.
#[test]
fn a_start_set_whose_zeros_take_the_place_of_the_pivots() {
    let text = "variables x[3]; parameters a[3][3], b[3][3], c[3]; for k in 0..3 { dot(a[k], x) * (dot(b[k], x) + 1) = c[k]; }";
    let is_zero = |k: usize| k < 18 && (k % 9).is_multiple_of(4);
    let problem =
        |problem| (0..).zip(numbers(problem, 21)).map(|(k, own)| if is_zero(k) { 0.0 } else { own }).collect();
    assert_sprints(8, by_solvers(&System::parse(text).unwrap(), &(0..20).map(problem).collect::<Vec<_>>()));
}

/// The origin is written into the equations, so no shift of the parameters takes it away.
#[test]
fn roots_on_a_map() {
    let text = "variables x[3]; parameters a[3][3], b[3][3], c[3]; let u = x - [512345, 5412345, 300];
        for k in 0..3 { dot(a[k], u) * (dot(b[k], u) + 1) = c[k]; }";
    let (system, problems) =
        (System::parse(text).unwrap(), (0..20).map(|problem| numbers(problem, 21)).collect::<Vec<_>>());
    assert_sprints(8, by_solvers(&system, &problems));
    assert_sprints(8, |problem, sprints| {
        system.solve_with(&problems[problem], &Options::new().sprint(sprints)).unwrap()
    });
}

/// Three cameras on a rail see the point (0, 0, 0). Most of the terms in the last unknown are zero but for rounding.
#[test]
fn rounded_zeros_do_not_set_the_units() {
    let text = "variables x[3]; parameters camera[3][3][4];
        fn image(v) = camera[v] * [1, ..x];
        fn miss(v) = image(v)[..2] / image(v)[2];
        minimize sum(v in 0..3 => dot(miss(v), miss(v)));";
    let mut solver = Solver::new(&System::parse(text).unwrap().discover().unwrap());
    for problem in 0..30 {
        let camera = |place: f64| [1e-4, 0.58, 0.0, place, -2e-4 * place, 0.0, 0.58, 0.0, 0.58, 0.0, 0.0, 0.0];
        let exact = [0.68, 0.04, -0.73].into_iter().flat_map(camera);
        let rounded: Vec<f64> = exact.zip(numbers(problem, 36)).map(|(own, noise)| own + 1e-17 * noise).collect();
        let roots = solver.solve(&rounded).unwrap();
        assert!(roots.real().any(|point| point.iter().all(|x| x.abs() < 1e-2)), "{problem}: {roots}");
    }
}
