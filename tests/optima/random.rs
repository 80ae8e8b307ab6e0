//! Random bounded problems, beside a search that only evaluates them.

use crate::setting;
use homotopy::OptimumStatus;
use homotopy::dynamic::{Solver, System};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The cost of a point, or infinity if it misses a constraint by more than the slack.
type Cost = fn(&[f64], &[f64], f64) -> f64;

/// The best of a fine grid over the cube from -2 to 2, and then of ever smaller random steps from there.
/// It keeps clear of the edges, since rounding would let it slide along two that touch.
fn search(cost: Cost, parameters: &[f64], unknowns: usize, random: &mut Xoshiro256PlusPlus) -> f64 {
    let side = 60_000_f64.powf(1.0 / unknowns as f64) as usize | 1;
    let node = |index: usize| {
        (0..unknowns)
            .map(|k| 4.0 * (index / side.pow(k as u32) % side) as f64 / (side - 1) as f64 - 2.0)
            .collect::<Vec<_>>()
    };
    let priced = |x: Vec<f64>| (cost(&x, parameters, -1e-12), x);
    let mut best =
        (0..side.pow(unknowns as u32)).map(|index| priced(node(index))).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    for step in (0..20_000).map(|round| 0.1 * 0.999_f64.powi(round)) {
        let next = priced(best.1.iter().map(|x| (x + random.random_range(-step..step)).clamp(-2.0, 2.0)).collect());
        best = if next.0 < best.0 { next } else { best };
    }
    best.0
}

/// Every other problem has small whole numbers and zeros, which make ties, tangencies and curves.
fn assert_agrees(text: &str, cost: Cost) {
    let system = System::parse(text).unwrap();
    let mut solver = Solver::new(&system.discover().unwrap());
    for seed in 0..setting("OPTIMUM_PROBLEMS", 24) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut draw = |_| {
            if seed % 2 == 0 {
                random.random_range(-2.0..2.0)
            } else {
                [-2.0, -1.0, 0.0, 0.0, 0.0, 1.0, 2.0][random.random_range(0..7)]
            }
        };
        let parameters: Vec<f64> = system.parameter_names().iter().map(&mut draw).collect();
        let theirs = search(cost, &parameters, system.unknown_names().len(), &mut random);
        // A solver may leave special data to `settle`.
        let quick = solver.solve(&parameters).unwrap().into_owned();
        let is_left = seed % 2 == 1 && quick.optimum().unwrap().status() == OptimumStatus::Unknown;
        for roots in
            [system.solve(&parameters).unwrap(), if is_left { solver.settle(&parameters).unwrap() } else { quick }]
        {
            let optimum = roots.optimum().unwrap();
            let is_right = match roots.best().map(|best| cost(&best.real().unwrap(), &parameters, 1e-7)) {
                Some(ours) => ours <= theirs + 1e-7 && (ours - optimum.cost().unwrap()).abs() < 1e-7,
                None => optimum.status() == OptimumStatus::Infeasible && theirs.is_infinite(),
            };
            assert!(is_right, "seed {seed}, {parameters:?}: {optimum:?} at {:?}, beside {theirs}", roots.best());
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn within(cost: f64, gaps: &[f64], x: &[f64], slack: f64) -> f64 {
    if gaps.iter().all(|&gap| gap >= -slack) && x.iter().all(|x| x.abs() <= 2.0 + slack.abs()) {
        cost
    } else {
        f64::INFINITY
    }
}

#[test]
fn a_cubic_between_a_conic_and_a_line() {
    let text = "variables x, y; parameters c[9], g[6], h[3];
        minimize dot(c, [x^3, x^2*y, x*y^2, y^3, x^2, x*y, y^2, x, y]);
        require dot(g, [x^2, x*y, y^2, x, y, 1]) >= 0 && dot(h, [x, y, 1]) >= 0; require -2 <= x <= 2 && -2 <= y <= 2;";
    assert_agrees(text, |at, p, slack| {
        let (x, y) = (at[0], at[1]);
        let terms = [x * x * x, x * x * y, x * y * y, y * y * y, x * x, x * y, y * y, x, y, 1.0];
        within(dot(&p[..9], &terms), &[dot(&p[9..15], &terms[4..]), dot(&p[15..], &terms[7..])], at, slack)
    });
}

#[test]
fn a_quadratic_in_a_ball_and_either_of_two_half_spaces() {
    let text = "variables x[3]; parameters q[3][3], c[3], a[4], b[4];
        minimize dot(x, q*x) + dot(c, x); require dot(x, x) <= 4; require dot(a, [..x, 1]) >= 0 || dot(b, [..x, 1]) >= 0;";
    assert_agrees(text, |x, p, slack| {
        let cost = (0..3).map(|row| x[row] * (dot(&p[3 * row..], x) + p[9 + row])).sum();
        within(cost, &[4.0 - dot(x, x), (dot(&p[12..], x) + p[15]).max(dot(&p[16..], x) + p[19])], x, slack)
    });
}

#[test]
fn kinks_of_abs_and_of_a_norm() {
    let text = "variables x, y; parameters a[3], b[3], c[4];
        minimize abs(dot(a, [x, y, 1])) - abs(dot(b, [x, y, 1]))/2 + norm([x - c[0], y - c[1]]) + c[2]*x + c[3]*y;
        require -2 <= x <= 2 && -2 <= y <= 2;";
    assert_agrees(text, |x, p, slack| {
        let kinks = (dot(p, x) + p[2]).abs() - (dot(&p[3..], x) + p[5]).abs() / 2.0 + (x[0] - p[6]).hypot(x[1] - p[7]);
        within(kinks + dot(&p[8..], x), &[], x, slack)
    });
}

#[test]
fn an_arm_within_its_limits() {
    let text = "variables a, b; parameters goal[2], most;
        minimize (cos(a) + cos(a + b) - goal[0])^2 + (sin(a) + sin(a + b) - goal[1])^2;
        require -2 <= a <= 2 && -2 <= b <= 2 && a + b <= most;";
    assert_agrees(text, |x, p, slack| {
        let miss = [x[0].cos() + (x[0] + x[1]).cos() - p[0], x[0].sin() + (x[0] + x[1]).sin() - p[1]];
        within(dot(&miss, &miss), &[p[2] - x[0] - x[1]], x, slack)
    });
}
