//! The trackers' useful operations, as a share of what the core can do.

use crate::common::experiment::quantile;
use crate::common::{Outcome, random::Random};
use crate::{CAREFUL, Katsura12, ONE_THREAD, alt, in_turns, peak, random_alt, steiner};
use homotopy::{Roots, Solver, System};

/// The f64 operations of the kernels and the LU on busy lanes. The predictor, the norms, the start system and all work
/// in double-double are left out, so this is a lower bound.
fn useful_flops<S: System>(roots: &Roots<'_, S>) -> f64 {
    const TAYLOR_SOLVES: usize = hc_format::TAYLOR_ORDER;
    let costs = S::operation_counts();
    let of_path = |effort: homotopy::Effort| {
        let (steps, iterations) = (effort.steps as usize, effort.newton_iterations as usize);
        let (accepted, factorizations) =
            (steps - effort.rejected_steps as usize, 2 * steps - effort.rejected_steps as usize);
        steps * costs.prepare.flops
            + factorizations * (costs.jacobian.flops + costs.factor.flops)
            + iterations * costs.solve.flops
            + (iterations - factorizations) * costs.value.flops
            // The landing and the final check need no Taylor coefficients.
            + accepted.saturating_sub(2) * (costs.taylor.flops + TAYLOR_SOLVES * costs.solve.flops)
    };
    roots.paths().map(|end| of_path(end.effort()) as f64).sum()
}

fn report_rate<S: System>(
    name: &str,
    mut solve: impl FnMut() -> Result<Roots<'static, S>, homotopy::Error>,
) -> Outcome {
    let roots = solve()?;
    let (times, peak_flops) = (in_turns(&mut solve, peak::multiply_adds), peak::multiply_adds());
    // A busy neighbour on the core slows the solve, and not the loop.
    for (run, share) in [("median", 0.5), ("fastest", 0.0)] {
        let [seconds, peak_seconds] = times.each_ref().map(|times| quantile(times, share));
        let (rate, peak) = (useful_flops(&roots) / seconds / 1e9, peak_flops / peak_seconds / 1e9);
        println!("{name}, {run}: {seconds:.3} s, {rate:.1} of {peak:.1} Gflop/s, {:.0}%", 100.0 * rate / peak);
    }
    println!("    {roots}");
    let per_path = |count: fn(homotopy::Effort) -> u32| {
        roots.paths().map(|end| f64::from(count(end.effort()))).sum::<f64>() / roots.counts().paths as f64
    };
    let (steps, rejected, extended) =
        (per_path(|e| e.steps), per_path(|e| e.rejected_steps), per_path(|e| e.extended_steps));
    println!(
        "    a path takes {steps:.1} steps, {rejected:.1} rejected, {extended:.1} extended, {:.1} Newton updates",
        per_path(|e| e.newton_iterations)
    );
    Ok(())
}

pub fn of_careful_tracker() -> Outcome {
    let (mut solver, problem) = (alt::solver().with_options(CAREFUL), random_alt());
    report_rate("Alt", || solver.solve(&problem).map(Roots::into_owned))?;
    let (mut solver, mut random) = (Solver::new(&steiner::Steiner::discover()?).with_options(CAREFUL), Random::new(0));
    let problem = steiner::Steiner::from(std::array::from_fn(|_| random.normal()));
    report_rate("Steiner", || solver.solve(&problem).map(Roots::into_owned))?;
    report_rate("Katsura-12", || homotopy::solve_with(&Katsura12, &CAREFUL))
}

/// The f32 operations of the kernels on busy lanes, without and with those of an LU. The sprint's own LU has fewer than the one that is
/// counted, so the truth is between the two.
fn sprint_flops<S: System>(roots: &Roots<'_, S>) -> [f64; 2] {
    /// The polish makes about so many of a path's Newton updates, and each step two.
    const POLISHING: usize = 3;
    let costs = S::operation_counts();
    let sprinted =
        roots.paths().map(|end| end.effort()).filter(|effort| effort.rejected_steps + effort.extended_steps == 0);
    let of_path = |effort: homotopy::Effort| {
        let steps = (effort.newton_iterations as usize).saturating_sub(POLISHING) / 2;
        let series = steps.saturating_sub(1);
        let kernels = steps * (costs.prepare.flops + 2 * costs.jacobian.flops) + series * costs.taylor.flops;
        [
            kernels,
            kernels
                + 2 * steps * costs.factor.flops
                + (2 * steps + hc_format::TAYLOR_ORDER * series) * costs.solve.flops,
        ]
    };
    sprinted.map(of_path).fold([0.0; 2], |sums, own| [0, 1].map(|bound| sums[bound] + own[bound] as f64))
}

fn report_sprint<S: System>(
    name: &str,
    mut solve: impl FnMut() -> Result<Roots<'static, S>, homotopy::Error>,
) -> Outcome {
    let flops = sprint_flops(&solve()?);
    let [seconds, peak_seconds] = in_turns(&mut solve, peak::multiply_adds).map(|times| quantile(&times, 0.5));
    // A register holds twice as many numbers in f32.
    let peak = 2.0 * peak::multiply_adds() / peak_seconds;
    let [least, most] = flops.map(|flops| 100.0 * flops / seconds / peak);
    println!("{name}: {seconds:.3} s, {least:.0} to {most:.0}% of {:.0} Gflop/s in f32", peak / 1e9);
    Ok(())
}

pub fn of_sprint() -> Outcome {
    let (mut solver, problem) = (alt::solver(), random_alt());
    report_sprint("Alt", || solver.solve(&problem).map(Roots::into_owned))?;
    let (mut solver, mut random) = (Solver::new(&steiner::Steiner::discover()?), Random::new(0));
    let problem = steiner::Steiner::from(std::array::from_fn(|_| random.normal()));
    report_sprint("Steiner", || solver.solve(&problem).map(Roots::into_owned))?;
    report_sprint("Katsura-12", || homotopy::solve_with(&Katsura12, &ONE_THREAD))
}
