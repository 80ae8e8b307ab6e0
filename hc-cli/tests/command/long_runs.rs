//! Streams, checkpoints, and runs that are interrupted or killed.

use crate::{CIRCLE_AND_LINE, Folder, PROGRAM, katsura};
use serde_json::Value;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

/// Waits until the checkpoint has more files than `before`, or the run has ended.
pub fn await_progress(folder: &Folder, run: &mut Child, before: usize) {
    while kept(folder) <= before && run.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(1));
    }
}

/// The files in the checkpoint, also those that are still being written.
pub fn kept(folder: &Folder) -> usize {
    std::fs::read_dir(folder.0.path().join("kept")).map_or(0, Iterator::count)
}

#[test]
fn a_stream_has_the_same_roots_and_counts() {
    let folder = Folder::with(&[("k", &katsura(7)), ("none", "2\nx + y;\nx + y - 1;")]);
    for file in ["k", "none"] {
        let [whole, streamed] = ["", "--stream"].map(|flag| {
            let mut result = folder.json(&format!("solve {file} {flag}"));
            result["roots"].as_array_mut().unwrap().sort_by_key(Value::to_string);
            result
        });
        assert_eq!(whole, streamed);
    }
}

#[test]
fn a_run_that_is_killed_ten_times_ends_with_the_same_roots() {
    let (folder, solve) = (Folder::with(&[("k", &katsura(13))]), "solve k --json --checkpoint kept");
    let mut was_cut_short = false;
    for round in 0..10 {
        let (before, mut run) = (kept(&folder), folder.program(PROGRAM, solve).stdout(Stdio::null()).spawn().unwrap());
        // Half of the moments are just as a file is written.
        if round % 2 == 0 {
            await_progress(&folder, &mut run, before)
        } else {
            sleep(Duration::from_millis(15 * round))
        }
        run.kill().unwrap();
        was_cut_short |= !run.wait().unwrap().success() && kept(&folder) > 3;
    }
    assert!(was_cut_short && folder.text(solve) == folder.text("solve k --json"));
    folder.write("other", CIRCLE_AND_LINE);
    folder.assert_refused("solve other --checkpoint kept", "the checkpoint of another problem");
}

#[cfg(unix)]
#[test]
fn a_signal_gives_the_roots_so_far_and_then_ends_the_process() {
    use std::os::unix::process::ExitStatusExt;
    for (flag, signal) in [("", 2), ("--stream", 2), ("", 15)] {
        let folder = Folder::with(&[("k", &katsura(17))]);
        let mut run =
            folder.program(PROGRAM, &format!("solve k --json --checkpoint kept -o out {flag}")).spawn().unwrap();
        await_progress(&folder, &mut run, 4);
        folder.assert_refused("solve k --json --checkpoint kept", "another run is using");
        assert!(folder.program("sh", "-c").arg(format!("kill -{signal} {}", run.id())).status().unwrap().success());
        assert_eq!(run.wait().unwrap().signal(), Some(signal));
        let result: Value = folder.read("out").parse().unwrap();
        let [regular, failed] = ["regular", "failed"].map(|count| result[count].as_u64().unwrap() as usize);
        assert!(regular > 0 && failed > 0 && regular + failed == 1 << 17 && result["interrupted"] == true);
        assert_eq!(result["roots"].as_array().unwrap().len(), regular);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_an_error_that_names_the_stream() {
    let folder = Folder::with(&[("c", "variables x[21]; for k in 0..21 { x[k]^2 = k + 1; }")]);
    for kilobytes in [400_000, 1_000_000, 1_500_000] {
        let script = format!("ulimit -v {kilobytes}; exec {PROGRAM} solve c --csv --threads 1");
        crate::assert_bad_input(folder.program("sh", "-c").arg(script).output().unwrap(), "--stream");
    }
}
