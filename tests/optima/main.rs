//! The optima of costs. `OPTIMUM_SEEDS` in the environment sets the seeds for each known one, and `OPTIMUM_PROBLEMS` the random problems.

mod compiled;
mod known;
mod random;

use homotopy::dynamic::{Solver, System};
use homotopy::{Optimum, OptimumStatus, Options};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[derive(Clone, Copy, Debug)]
enum Expected {
    Attained(f64),
    Approached(f64),
    Unbounded,
    Infeasible,
}

impl Expected {
    /// Published costs have about nine digits.
    fn is(self, optimum: Optimum<'_>) -> bool {
        let is_near = |cost: f64, within: f64| {
            optimum.cost().is_some_and(|own| (own - cost).abs() <= within * if cost == 0.0 { 1e-3 } else { cost.abs() })
        };
        match self {
            Self::Attained(cost) => optimum.status() == OptimumStatus::Attained && is_near(cost, 1e-8),
            Self::Approached(cost) => optimum.status() == OptimumStatus::NotAttained && is_near(cost, 1e-5),
            Self::Unbounded => optimum.status() == OptimumStatus::Unbounded,
            Self::Infeasible => optimum.status() == OptimumStatus::Infeasible,
        }
    }
}

/// By `solve`, and by a solver.
#[track_caller]
fn assert_all(cases: &[(Expected, &str)]) {
    let mut wrong = Vec::new();
    for (&(expected, text), seed) in
        cases.iter().flat_map(|case| (0..setting("OPTIMUM_SEEDS", 1)).map(move |seed| (case, seed)))
    {
        let (system, options) = (System::parse(text).unwrap(), Options::new().seed(seed));
        let mut solver = Solver::new(&system.discovery().options(options).run().unwrap()).with_options(options);
        for (way, roots) in [("solve", system.solve_with(&[0.0; 0], &options)), ("a solver", solver.solve(&[0.0; 0]))] {
            let roots = roots.unwrap();
            if !expected.is(roots.optimum().unwrap())
                || roots.best().is_some() != matches!(expected, Expected::Attained(_))
            {
                wrong.push(format!("{way} gives {:?} with seed {seed}, and not {expected:?}: {text}", roots.optimum()));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
