//! The paper's third experiment: the 3,264 conics that touch five given conics.

#[path = "../common/mod.rs"]
mod common;
mod system;

use clap::Parser;
use common::experiment::{repeat, timed};
use common::{Outcome, random::Random};
use homotopy::{Discovery, Solver};
use std::process::ExitCode;
use system::{ALL_REAL, ROOTS, Steiner};

/// Discovers a start set with no hint, and solves five conics whose tangent conics are all real, then random ones.
#[derive(Parser)]
struct Arguments {
    /// How many random real problems to solve.
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    random: u32,
    /// The seed of those problems.
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Prove that the first problem's tangent conics are distinct and real.
    #[arg(long)]
    certify: bool,
}

fn random_problem(random: &mut Random) -> Steiner {
    Steiner::from(std::array::from_fn(|_| random.normal()))
}

fn run(arguments: &Arguments) -> Outcome {
    let (start, seconds) = timed(|| common::discover(Discovery::<Steiner>::new(), ROOTS));
    let mut solver = Solver::new(&start?);
    println!("{} ({seconds:.1} s)", solver.start_set());

    let roots = solver.solve(&ALL_REAL)?;
    println!("\nThe conics of Breiding, Sturmfels and Timme\n{roots}");
    if arguments.certify {
        println!("{}", homotopy::certify(&ALL_REAL, &roots));
    }
    println!("\nRandom real conics");
    let mut random = Random::new(arguments.seed);
    repeat(arguments.random as usize, || Ok(solver.solve(&random_problem(&mut random))?.counts()))
}

fn main() -> ExitCode {
    common::exit(run(&Arguments::parse()))
}

#[test]
fn plain_discovery_finds_all_3264_and_a_solver_loses_none() {
    let mut solver = Solver::new(&Steiner::discover().unwrap());
    assert_eq!(solver.start_set().len(), ROOTS);

    let roots = solver.solve(&ALL_REAL).unwrap();
    assert_eq!((roots.regular().count(), roots.real().count(), roots.failed()), (ROOTS, ROOTS, 0));
    let certificate = homotopy::certify(&ALL_REAL, &roots);
    assert_eq!((certificate.distinct(), certificate.real()), (ROOTS, ROOTS));

    let mut random = Random::new(0);
    // The sixth has a path that passes very near infinity.
    for _ in 0..6 {
        let counts = solver.solve(&random_problem(&mut random)).unwrap().counts();
        assert_eq!((counts.regular, counts.failed), (ROOTS, 0));
    }
}
