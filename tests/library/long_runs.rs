//! Checkpoints. `tests/cluster.rs` has the runs on several ranks.

use crate::systems::{CIRCLE_LINE, CircleLine, Cubic, Cyclic6, Katsura, assert_roots, point};
use homotopy::{Ending, Endpoint, Error, Options, Plan, Problem, System};
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use tempfile::tempdir;

/// No path gets anywhere with these, so every root that a run gives is from its checkpoint.
const HELPLESS: Options = Options::new().max_steps(1);

fn ranges(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_none());
    files.sort();
    files
}

fn collect<S: System>(ends: &mut Vec<Endpoint<S>>) -> impl FnMut(&Endpoint<S>) -> ControlFlow<()> {
    |end| {
        ends.push(*end);
        ControlFlow::Continue(())
    }
}

fn assert_resumes(problem: &impl Problem) {
    let (plan, folder) = (|| Plan::new(problem, &Options::new()).unwrap(), tempdir().unwrap());
    let (whole, run) = (plan().solve().unwrap(), || plan().long_run().checkpoint(folder.path()).solve().unwrap());
    assert_eq!(run(), whole);
    let files = ranges(folder.path());
    let (first, last) = (&files[0], &files[files.len() - 1]);
    let mut bytes = fs::read(last).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(last, bytes).unwrap();
    fs::remove_file(first).unwrap();
    assert_eq!(run(), whole);
    assert_eq!(run(), whole);

    let [mut plain, mut fresh, mut resumed] = [(); 3].map(|()| Vec::new());
    let counts = plan().stream(collect(&mut plain)).unwrap();
    for ends in [&mut fresh, &mut resumed] {
        assert_eq!(plan().long_run().checkpoint(folder.path()).stream(collect(ends)).unwrap(), counts);
    }
    assert!(fresh == plain && resumed == plain);
}

#[test]
fn a_checkpoint_changes_no_result_whichever_of_its_files_are_lost_or_damaged() {
    assert_resumes(&Katsura);
    assert_resumes(&Cyclic6);
    assert_resumes(&Cubic { c: [-2.0, 5.0, -4.0, 1.0] });
}

#[test]
fn a_cancelled_run_keeps_its_finished_ranges() {
    let (plan, folder) = (Plan::new(&Katsura, &Options::new()).unwrap(), tempdir().unwrap());
    let until_some = |progress: homotopy::Progress| {
        if progress.paths_done == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let part = plan.long_run().checkpoint(folder.path()).watch(until_some).solve().unwrap();
    assert_eq!((part.ending(), part.regular().count(), part.failed()), (Ending::Stopped, 64, 64));
    let kept =
        Plan::new(&Katsura, &HELPLESS).unwrap().long_run().checkpoint(folder.path()).watch(until_some).solve().unwrap();
    assert_eq!(kept.regular().count(), 64);
    assert_eq!(plan.long_run().checkpoint(folder.path()).solve().unwrap(), plan.solve().unwrap());
}

#[test]
fn the_checkpoint_of_another_plan_or_release_is_refused_and_left_as_it_is() {
    let folder = tempdir().unwrap();
    let run = |problem: &CircleLine, seed| {
        Plan::new(problem, &Options::new().seed(seed))?.long_run().checkpoint(folder.path()).solve()
    };
    let (roots, files) = (run(&CIRCLE_LINE, 0).unwrap(), ranges(folder.path()));
    assert!(matches!(run(&CIRCLE_LINE, 1), Err(Error::ForeignCheckpoint { .. })));
    assert!(matches!(run(&CircleLine { radius: 6.0, ..CIRCLE_LINE }, 0), Err(Error::ForeignCheckpoint { .. })));
    assert_eq!((ranges(folder.path()), run(&CIRCLE_LINE, 0).unwrap()), (files, roots));
    for (text, message) in [("homotopy checkpoint 2\n", "newer release"), ("my notes", "no checkpoint's")] {
        fs::write(folder.path().join("checkpoint.txt"), text).unwrap();
        assert!(run(&CIRCLE_LINE, 0).unwrap_err().to_string().contains(message));
    }
}

fn copy(fixture: &str) -> tempfile::TempDir {
    let (folder, fixtures) = (tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"));
    for entry in fs::read_dir(fixtures.join(fixture)).unwrap().flatten() {
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
}

/// Its units are twice those that the survey finds.
#[test]
fn a_checkpoint_resumes_by_the_plan_that_it_has_stored() {
    let (plan, folder) = (Plan::new(&CIRCLE_LINE, &HELPLESS).unwrap(), copy("circle_line_plan_v1"));
    let run = || plan.long_run().checkpoint(folder.path()).solve();
    assert_roots(&run().unwrap(), &[point([3.0, 4.0]), point([-4.0, -3.0])]);
    fs::remove_file(folder.path().join("plan.txt")).unwrap();
    assert!(matches!(run(), Err(Error::ForeignCheckpoint { .. })));
}

#[test]
fn a_streams_checkpoint_keeps_no_failure_for_good() {
    let folder = tempdir().unwrap();
    let failed = |options| {
        let plan = Plan::new(&CIRCLE_LINE, &options).unwrap();
        plan.long_run().checkpoint(folder.path()).stream(|_| ControlFlow::Continue(())).unwrap().failed
    };
    assert_eq!([HELPLESS, Options::new()].map(failed), [2, 0]);
}

#[test]
fn checkpoints_of_version_1_resume() {
    let (plan, folder) = (Plan::new(&CIRCLE_LINE, &HELPLESS).unwrap(), copy("circle_line_checkpoint_v1"));
    assert_roots(
        &plan.long_run().checkpoint(folder.path()).solve().unwrap(),
        &[point([3.0, 4.0]), point([-4.0, -3.0])],
    );
    assert_eq!(plan.long_run().checkpoint(folder.path()).stream(|_| ControlFlow::Continue(())).unwrap().real, 2);

    // This has the start system's roots alone.
    let (plan, folder) = (Plan::new(&Cyclic6, &Options::new()).unwrap(), copy("cyclic6_checkpoint_v1"));
    let before: Vec<_> = ranges(folder.path())
        .into_iter()
        .map(|file| (fs::metadata(&file).unwrap().modified().unwrap(), file))
        .collect();
    assert_eq!(plan.long_run().checkpoint(folder.path()).solve().unwrap().regular().count(), 156);
    assert!(before.iter().all(|(time, file)| fs::metadata(file).unwrap().modified().unwrap() == *time));
}
