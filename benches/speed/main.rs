//! Speed, as ratios within one run: `cargo bench --bench speed -- [NAME]..`. A peer that is not installed is skipped.
#![allow(dead_code, reason = "the examples' modules have more than the benchmarks use")]

#[path = "../support/alt.rs"]
mod alt;
mod anchors;
#[path = "../../examples/common/mod.rs"]
mod common;
mod flops;
#[path = "../../examples/katsura/systems.rs"]
mod katsura;
mod peak;
#[path = "../support/peer.rs"]
mod peer;
#[path = "../../examples/steiner/system.rs"]
mod steiner;
mod textbook;

use common::Outcome;
use common::experiment::{quantile, timed};
use common::random::Random;
use homotopy::prelude::*;
use homotopy::{Backend, Options, Plan, StartSystem};

katsura::katsura!(Katsura12, 12);

macro_rules! cyclic {
    ($name:ident, $n:literal) => {
        homotopy! {
            system $name {
                variables x[$n];
                for length in 1..$n {
                    sum(first in 0..$n => product(k in 0..length => x[(first + k) % $n])) = 0;
                }
                product(k in 0..$n => x[k]) = 1;
            }
        }
    };
}
cyclic!(Cyclic6, 6);
cyclic!(Cyclic10, 10);

const ONE_THREAD: Options = Options::new().threads(1);
/// The paper's tracker alone.
const CAREFUL: Options = ONE_THREAD.sprint(false);
/// Each time is the median of this many runs.
const RUNS: usize = 15;

/// The median times of two pieces of work, which take turns so that both meet the same noise.
fn side_by_side<A, B>(first: impl FnMut() -> A, second: impl FnMut() -> B) -> [f64; 2] {
    in_turns(first, second).map(|times| quantile(&times, 0.5))
}

fn in_turns<A, B>(mut first: impl FnMut() -> A, mut second: impl FnMut() -> B) -> [Vec<f64>; 2] {
    (0..RUNS).map(|_| (timed(&mut first).1, timed(&mut second).1)).collect::<(Vec<_>, Vec<_>)>().into()
}

fn random_alt() -> alt::Alt<Complex64> {
    let mut random = Random::new(0);
    alt::problem(&[(); 9].map(|()| Complex64::new(random.normal(), random.normal())))
}

fn sprint() -> Outcome {
    fn report(name: &str, [careful, sprinting]: [f64; 2]) {
        println!("{name}: with care {careful:.3} s, with a sprint {sprinting:.3} s, ratio {:.2}", careful / sprinting);
    }
    fn by_solver<P: Problem>(solver: impl Fn() -> Solver<P::System>, problem: &P) -> [f64; 2] {
        let (mut careful, mut sprinting) = (solver().with_options(CAREFUL), solver().with_options(ONE_THREAD));
        side_by_side(|| careful.solve(problem).is_ok(), || sprinting.solve(problem).is_ok())
    }
    report("Alt", by_solver(alt::solver, &random_alt()));
    let (start, mut random) = (steiner::Steiner::discover()?, Random::new(0));
    report(
        "Steiner",
        by_solver(|| Solver::new(&start), &steiner::Steiner::from(std::array::from_fn(|_| random.normal()))),
    );
    let katsura = |options: Options| move || homotopy::solve_with(&Katsura12, &options);
    report("Katsura-12", side_by_side(katsura(CAREFUL), katsura(ONE_THREAD)));
    let in_vain =
        |options: Options| move || homotopy::solve_with(&Cyclic6, &options.start_system(StartSystem::TotalDegree));
    report("cyclic-6, where 78% of the paths diverge", side_by_side(in_vain(CAREFUL), in_vain(ONE_THREAD)));
    Ok(())
}

fn lanes() -> Outcome {
    let (problem, mut scalar) = (random_alt(), alt::solver().with_options(CAREFUL.backend(Backend::SCALAR)));
    for backend in Backend::available().filter(|backend| backend.lanes() > 1) {
        let mut wide = alt::solver().with_options(CAREFUL.backend(backend));
        let counts = wide.solve(&problem)?.counts();
        let [slow, fast] = side_by_side(|| scalar.solve(&problem).is_ok(), || wide.solve(&problem).is_ok());
        println!("Alt: scalar {slow:.3} s, {backend} {fast:.3} s, ratio {:.2} ({counts})", slow / fast);
    }
    Ok(())
}

/// Whole solves on the widest lanes, beside the next: AVX-512 beside AVX2.
fn widths() -> Outcome {
    let lanes: Vec<Backend> = Backend::available().filter(|backend| backend.lanes() > 1).collect();
    let [wide, narrow, ..] = lanes[..] else { return Err("this CPU has lanes of only one width".into()) };
    let report = |name: &str, [slow, fast]: [f64; 2]| {
        println!("{name}: {narrow} {:.2} ms, {wide} {:.2} ms, ratio {:.2}", 1e3 * slow, 1e3 * fast, slow / fast);
    };
    fn each_of<P: Problem>(problems: &[P], solver: Solver<P::System>, backend: Backend) -> impl FnMut() -> usize {
        let mut solver = solver.with_options(ONE_THREAD.backend(backend));
        move || problems.iter().filter(|&problem| solver.solve(problem).is_ok()).count()
    }
    let alt = [random_alt()];
    report("Alt", side_by_side(each_of(&alt, alt::solver(), narrow), each_of(&alt, alt::solver(), wide)));
    let katsura = |backend| move || homotopy::solve_with(&Katsura12, &ONE_THREAD.backend(backend));
    report("Katsura-12", side_by_side(katsura(narrow), katsura(wide)));
    let (start, mut random) = (textbook::Conics::discover()?, Random::new(0));
    let conics = [(); 1000].map(|()| textbook::Conics::from(std::array::from_fn(|_| random.normal())));
    let in_turn = |backend| each_of(&conics, Solver::new(&start), backend);
    report("1,000 pairs of conics, with four paths each", side_by_side(in_turn(narrow), in_turn(wide)));
    Ok(())
}

fn threads() -> Outcome {
    let [one, two] = side_by_side(
        || homotopy::solve_with(&Katsura12, &ONE_THREAD),
        || homotopy::solve_with(&Katsura12, &Options::new().threads(2)),
    );
    println!("Katsura-12: one thread {one:.3} s, two {two:.3} s, ratio {:.2}", one / two);
    Ok(())
}

fn certify() -> Outcome {
    let (roots, pool) = (homotopy::solve(&Katsura12)?, rayon::ThreadPoolBuilder::new().num_threads(1).build()?);
    let prove = || homotopy::certify(&Katsura12, &roots);
    let [solving, proving] = pool.install(|| side_by_side(|| homotopy::solve(&Katsura12), || prove().is_complete()));
    println!("Katsura-12: solve {solving:.3} s, certify {proving:.3} s, ratio {:.2} ({})", proving / solving, prove());
    Ok(())
}

fn mixed_cells() -> Outcome {
    let (plan, seconds) = timed(|| Plan::new(&Cyclic10, &ONE_THREAD));
    println!("cyclic-10: mixed volume {} in {seconds:.2} s", plan?.paths());
    Ok(())
}

fn macaulay2() -> Outcome {
    let answer = peer::run(
        std::process::Command::new("M2")
            .args(["--script", concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/katsura.m2")]),
        "",
    )?;
    let [theirs, found] = peer::numbers(&answer)?;
    let ours = quantile(&[(); RUNS].map(|()| timed(|| homotopy::solve_with(&Katsura12, &ONE_THREAD)).1), 0.5);
    println!("Katsura-12: Macaulay2 {theirs:.1} s ({found} roots), ours {ours:.3} s, ratio {:.0}", theirs / ours);
    Ok(())
}

fn main() {
    peer::run_chosen(&[
        ("sprint", sprint),
        ("lanes", lanes),
        ("widths", widths),
        ("flops", flops::of_careful_tracker),
        ("peak", flops::of_sprint),
        ("threads", threads),
        ("certify", certify),
        ("mixed-cells", mixed_cells),
        ("textbook", textbook::beside_forms_by_hand),
        ("optima", textbook::optima_beside_critical_points),
        ("anchors", anchors::beside_complete_solves),
        ("macaulay2", macaulay2),
    ]);
}
