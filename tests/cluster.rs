//! A compiled plan on three ranks. This program starts itself under `mpiexec`.

#[allow(dead_code, reason = "these tests use a part")]
#[path = "library/systems.rs"]
mod systems;

use homotopy::{Backend, Cluster, Ending, Error, Options, Plan, Problem};
use std::env;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::Command;
use systems::{Cubic, Cyclic6, Katsura};

/// The folder for checkpoints. Only the ranks have this variable.
const FOLDER: &str = "HOMOTOPY_TEST_FOLDER";

fn main() {
    let Some(folder) = env::var_os(FOLDER) else {
        let (folder, program) = (tempfile::tempdir().unwrap(), env::current_exe().unwrap());
        return assert!(
            Command::new("mpiexec")
                .args(["-n", "3"])
                .arg(program)
                .env(FOLDER, folder.path())
                .status()
                .unwrap()
                .success()
        );
    };
    let cluster = Cluster::join().unwrap();
    assert_eq!(cluster.ranks(), 3);
    the_result_is_that_of_one_process(&cluster, &Katsura, Options::new());
    the_result_is_that_of_one_process(&cluster, &Cyclic6, Options::new());
    the_result_is_that_of_one_process(&cluster, &Cubic { c: [-2.0, 5.0, -4.0, 1.0] }, Options::new());
    the_result_is_that_of_one_process(&cluster, &Katsura, Options::new().max_steps(3));
    jumps_between_ranks_are_repaired(&cluster);
    ranks_may_have_different_instruction_sets(&cluster);
    a_cancelled_run_goes_on_in_one_process(&cluster, Path::new(&folder));
    a_rank_with_another_plan_is_an_error_on_all(&cluster);
    drop(cluster);
    assert!(matches!(Cluster::join(), Err(Error::MpiEnded)));
}

fn the_result_is_that_of_one_process(cluster: &Cluster, problem: &impl Problem, options: Options) {
    let (plan, is_first) = (|| Plan::new(problem, &options).unwrap(), cluster.rank() == 0);
    assert_eq!(plan().long_run().solve_on(cluster).unwrap(), is_first.then(|| plan().solve().unwrap()));
    let mut ends = Vec::new();
    let counts = plan().long_run().stream_on(cluster, |end| {
        ends.push(*end);
        ControlFlow::Continue(())
    });
    let mut ends = ends.into_iter();
    let alone = is_first.then(|| {
        plan().stream(|end| if ends.next() == Some(*end) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    });
    assert_eq!((counts.unwrap(), ends.len()), (alone.map(Result::unwrap), 0));
}

fn jumps_between_ranks_are_repaired(cluster: &Cluster) {
    let (reckless, mut jumps) = (Options::new().a(0.5).beta_omega(1.0).beta_tau(0.999).sprint(false), 0);
    for options in (0..400).map(|seed| reckless.seed(seed)) {
        let plan = Plan::new(&Katsura, &options).unwrap();
        let bare = homotopy::solve_with(&Katsura, &options.retries(0)).unwrap();
        let Some(jumped) = bare.paths().find(|end| end.status().is_failure()) else { continue };
        // Each half of the paths is one rank's.
        let is_rival = |end: &homotopy::Endpoint<Katsura>| {
            end.path() / 64 != jumped.path() / 64 && systems::distance(&end.point(), &jumped.point()) < 1e-8
        };
        jumps += bare.regular().filter(is_rival).count();
        assert!(
            plan.long_run()
                .solve_on(cluster)
                .unwrap()
                .is_none_or(|roots| roots.regular().count() == 128 && roots == plan.solve().unwrap())
        );
    }
    assert!(jumps > 0, "no path jumped to another rank's, so nothing was tested");
}

/// The scalar back end cannot sprint, whatever the first rank asks of it.
fn ranks_may_have_different_instruction_sets(cluster: &Cluster) {
    let alone: Vec<_> = homotopy::solve(&Cyclic6).unwrap().regular().map(|root| root.point()).collect();
    for scalar_rank in 0..cluster.ranks() {
        let backend = if cluster.rank() == scalar_rank { Backend::SCALAR } else { Backend::best() };
        let plan = Plan::new(&Cyclic6, &Options::new().backend(backend)).unwrap();
        let roots = plan.long_run().solve_on(cluster).unwrap();
        let kept = roots.inspect(|roots| systems::assert_roots(roots, &alone)).map(|roots| roots.counts());
        let streamed = plan.long_run().stream_on(cluster, |_| ControlFlow::Continue(())).unwrap();
        for counts in [kept, streamed] {
            let found = counts.map(|counts| [counts.regular, counts.real, counts.failed]);
            assert_eq!(found, (cluster.rank() == 0).then_some([156, 24, 0]));
        }
    }
}

fn a_cancelled_run_goes_on_in_one_process(cluster: &Cluster, folder: &Path) {
    let plan = Plan::new(&Katsura, &Options::new()).unwrap();
    let run = plan.long_run().checkpoint(folder).watch(|_| ControlFlow::Break(()));
    if let Some(part) = run.solve_on(cluster).unwrap() {
        assert_eq!((part.ending(), part.regular().count() + part.failed()), (Ending::Stopped, 128));
        assert_eq!(plan.long_run().checkpoint(folder).solve().unwrap(), plan.solve().unwrap());
    }
}

fn a_rank_with_another_plan_is_an_error_on_all(cluster: &Cluster) {
    let plan = Plan::new(&Katsura, &Options::new().seed((cluster.rank() == 2).into())).unwrap();
    let other = if cluster.rank() == 2 { 0 } else { 2 };
    assert!(matches!(plan.long_run().solve_on(cluster), Err(Error::ForeignRank { rank, .. }) if rank == other));
}
