//! A user's platform from anchors, beside its complete solve.

#[path = "../../tests/anchors/platform.rs"]
mod platform;

use crate::common::Outcome;
use crate::common::experiment::timed;
use crate::{ONE_THREAD, side_by_side};
use homotopy::{Anchors, Discovery, Learning, Problem, Solver, System};
use platform::{examples, is_at};

const EXAMPLES: usize = 20_000;
const POSES: usize = 10_000;

/// The first poses are also solved completely.
fn report<S: System + Problem<System = S>>(
    example: impl Fn([f64; 3], [f64; 3]) -> (S, S::RealPoint) + Copy,
    place: fn(&S::RealPoint) -> [f64; 3],
) -> Outcome {
    const SOLVED: usize = 100;
    let (taught, new) = (examples(EXAMPLES, 0, example), examples(POSES, 1, example));
    let (anchors, seconds) = timed(|| Learning::new().options(ONE_THREAD).run(&taught));
    let anchors: Anchors<S> = anchors?;
    println!("{anchors}, in {seconds:.1} s");
    let problems: Vec<S> = new.iter().map(|(problem, _)| *problem).collect();
    let mut complete = Solver::new(&Discovery::new().like(&problems).run()?);
    for tries in [1, 8] {
        let (mut solver, mut found) = (anchors.solver().with_tries(tries), 0);
        solver.solve_batch(&problems, |index, roots| {
            found += usize::from(roots.real().any(|root| is_at(place(&root), place(&new[index].1))))
        })?;
        let [fast, slow] = side_by_side(
            || problems.iter().filter(|problem| solver.solve(problem).is_ok()).count(),
            || problems[..SOLVED].iter().filter(|&problem| complete.solve(problem).is_ok()).count(),
        );
        let (fast, slow, paths) = (fast / found as f64 * 1e6, slow / SOLVED as f64 * 1e6, complete.start_set().paths());
        println!(
            "{tries} tries: {found} of {POSES} found, {fast:.1} µs each. {paths} paths take {slow:.0} µs, ratio {:.0}",
            slow / fast
        );
    }
    Ok(())
}

pub fn beside_complete_solves() -> Outcome {
    report(platform::example, |point| point.place)?;
    report(platform::in_angles, |point| point.place)
}
