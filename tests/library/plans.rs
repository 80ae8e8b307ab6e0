//! Threads, ranges, streams and cancelling.

use crate::systems::{Cubic, Cyclic6, Katsura};
use homotopy::{Ending, Error, Options, Plan, Problem};
use std::ops::ControlFlow;

fn assert_every_way_agrees(problem: &impl Problem) {
    let plan = |threads| Plan::new(problem, &Options::new().threads(threads)).unwrap();
    let whole = plan(1).solve().unwrap();
    assert_eq!(
        whole,
        rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| plan(0).solve().unwrap())
    );

    let paths = plan(1).paths();
    let parts = [paths / 2..paths, 1..paths / 2, 0..1].map(|range| plan(1).track(range).unwrap());
    assert_eq!(whole, plan(2).merge(parts.clone()).unwrap());
    assert_eq!(whole, plan(2).merge([parts[0].clone(), parts[0].clone()]).unwrap());

    let mut streamed = Vec::new();
    let counts = plan(2).stream(|end| {
        streamed.push(*end);
        ControlFlow::Continue(())
    });
    assert_eq!(counts.unwrap(), whole.counts());
    assert!(whole.isolated().all(|root| {
        streamed.iter().any(|end| (end.point(), end.multiplicity()) == (root.point(), root.multiplicity()))
    }));
}

#[test]
fn threads_ranges_and_streams_give_the_same_answer() {
    assert_every_way_agrees(&Katsura);
    assert_every_way_agrees(&Cyclic6);
    assert_every_way_agrees(&Cubic { c: [-2.0, 5.0, -4.0, 1.0] });
}

#[test]
fn parts_must_belong_to_their_plan() {
    let [plan, other] = [0, 1].map(|seed| Plan::new(&Katsura, &Options::new().seed(seed)).unwrap());
    assert!(matches!(plan.merge([other.track(0..4).unwrap()]), Err(Error::ForeignPart)));
    assert!(matches!(plan.track(100..129), Err(Error::NoSuchPath { paths: 128, .. })));
}

#[test]
fn a_cancelled_solve_keeps_its_roots_and_counts_the_rest_as_failed() {
    let plan = Plan::new(&Katsura, &Options::new().threads(1)).unwrap();
    let roots = plan
        .solve_watched(
            |progress| if progress.paths_done < 20 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) },
        )
        .unwrap();
    assert_eq!((roots.ending(), roots.regular().count(), roots.failed()), (Ending::Stopped, 20, 108));
    let counts = plan.stream(|_| ControlFlow::Break(())).unwrap();
    assert_eq!((counts.regular, counts.failed), (1, 127));
}

#[test]
fn failures_are_retried_and_then_reported() {
    let solve = |options: Options| homotopy::solve_with(&Katsura, &options).unwrap();
    let roots = solve(Options::new().max_steps(3));
    // Twice along the same curve, and six times along bent ones.
    assert!(roots.failed() == 128 && roots.paths().all(|end| end.effort().retries == 8));
    assert_eq!(solve(Options::careful()).regular().count(), 128);
}

#[test]
fn jumps_are_repaired_or_reported() {
    let reckless = Options::new().a(0.5).beta_omega(1.0).beta_tau(0.999);
    let mut jumps = 0;
    for seed in 0..400 {
        let solve = |retries| homotopy::solve_with(&Katsura, &reckless.seed(seed).retries(retries)).unwrap().counts();
        let bare = solve(0);
        assert!(bare.regular + bare.failed == 128 && (bare.failed == 0 || solve(2).regular == 128));
        jumps += bare.failed;
    }
    assert!(jumps > 0, "these settings no longer jump, so nothing was tested");
}

/// A thread that waits for rayon takes up other work of the pool, and that may be more of the same solve.
#[test]
fn a_watch_may_use_rayon() {
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        let watch = |_| {
            rayon::broadcast(|_| rayon::yield_now());
            ControlFlow::Continue(())
        };
        sender.send(pool.install(|| Plan::new(&Katsura, &Options::new())?.solve_watched(watch)))
    });
    let roots = receiver.recv_timeout(std::time::Duration::from_secs(120)).expect("it is deadlocked");
    assert_eq!(roots.unwrap().regular().count(), 128);
}
