//! The command under `mpiexec`.

use crate::long_runs::await_progress;
use crate::{CIRCLE_AND_LINE, CIRCLE_LINE, Folder, PROGRAM, assert_bad_input, katsura, succeeded};
use std::process::{Command, Stdio};

fn on(ranks: usize, folder: &Folder, arguments: &str) -> Command {
    let mut command = folder.program("mpiexec", &format!("-n {ranks}"));
    command.arg(PROGRAM).args(arguments.split_whitespace());
    command
}

#[test]
fn any_number_of_ranks_print_what_one_process_does() {
    let (sparse, singular) = ("3\nx^5*y + z^4 - 1;\ny^6*z + x^3 - 2;\nz^5*x + y^2 - 3;", "2\n(x^40 - 2)^2;\ny^3 - x;");
    let table = "radius,line[0],line[1],line[2]\n5,1,-1,1\n13,1,-1,7";
    let folder = Folder::with(&[
        ("k", &katsura(9)),
        ("sparse", sparse),
        ("singular", singular),
        ("c", CIRCLE_LINE),
        ("p", table),
    ]);
    let runs = [
        (2, "k --json --certify"),
        (8, "k"),
        (3, "sparse --json"),
        (2, "singular --csv --stream"),
        (2, "c --parameters p"),
    ];
    for (ranks, arguments) in runs {
        let solve = format!("solve {arguments}");
        assert!(succeeded(on(ranks, &folder, &solve).output().unwrap()) == folder.text(&solve), "{arguments}");
    }
}

#[test]
fn a_killed_run_goes_on_with_other_ranks() {
    let (folder, solve) = (Folder::with(&[("k", &katsura(12))]), "solve k --json --checkpoint kept");
    let mut run = folder.program(PROGRAM, solve).stdout(Stdio::null()).spawn().unwrap();
    await_progress(&folder, &mut run, 2);
    run.kill().and_then(|()| run.wait()).unwrap();
    assert!(succeeded(on(3, &folder, solve).output().unwrap()) == folder.text("solve k --json"));
}

#[test]
fn an_error_is_said_once_and_leaves_no_rank_waiting() {
    let folder = Folder::with(&[("c", CIRCLE_AND_LINE), ("kept/checkpoint.txt", "homotopy checkpoint 1 plan 0")]);
    assert_bad_input(on(2, &folder, "solve absent").output().unwrap(), "absent: ");
    assert_bad_input(on(2, &folder, "solve c --unknown").output().unwrap(), "unexpected argument");
    assert_bad_input(on(2, &folder, "solve c --checkpoint kept").output().unwrap(), "another problem");
    let mut unlike = on(1, &folder, "solve c : -n 1");
    assert_bad_input(unlike.args([PROGRAM, "solve", "absent"]).output().unwrap(), "rank 1 has another problem or none");
}
