//! The formats, and the exit codes.

use crate::{CIRCLE_AND_LINE, Folder, PROGRAM, katsura, real_roots, succeeded};
use std::process::Stdio;

/// The roots -1 and ±2i, and the double root 3.
const MIXED: &str = "1\n(x + 1)*(x^2 + 4)*(x - 3)^2;\n";

#[test]
fn the_table_has_the_real_roots_first() {
    let expected = "Real roots\n   x\n  -1\n   3  multiplicity 2\n\nOther roots\n    x\n  -2i\n   2i\n\n\
        5 paths: 3 regular, 1 singular, 2 real, 0 at infinity, 0 failed\n";
    assert_eq!(Folder::with(&[("m", MIXED)]).text("solve m"), expected);
}

#[test]
fn a_name_of_any_length_is_printed_whole() {
    let name = "x".repeat(70_000);
    let table = Folder::with(&[("long", &format!("1\n{name} - 7;\n"))]).text("solve long");
    assert_eq!(table.lines().take(3).map(str::trim).collect::<Vec<_>>(), ["Real roots", &name, "7"]);
}

#[test]
fn outputs_and_costs_come_with_the_real_roots_and_the_best_is_first() {
    let folder = Folder::with(&[("d", "variables x; minimize 3*x^4 - 4*x^3 - 12*x^2; output root = sqrt(x + 1/4);")]);
    let result = folder.json("solve d");
    assert_eq!(real_roots(&result), [[2.0], [-1.0], [0.0]]);
    let (best, next) = (&result["roots"][0], &result["roots"][1]);
    assert!(
        (best["cost"].as_f64().unwrap() + 32.0).abs() < 1e-12
            && (best["outputs"][0].as_f64().unwrap() - 1.5).abs() < 1e-14
    );
    assert!(next["outputs"][0].is_null() && result["outputs"][0] == "root");
}

pub fn assert_has(own: &serde_json::Value, stored: &serde_json::Value) {
    use serde_json::Value::{Array, Number, Object};
    match (own, stored) {
        (Object(_), Object(stored)) => stored.iter().for_each(|(key, stored)| assert_has(&own[key], stored)),
        (Array(own), Array(stored)) if own.len() == stored.len() => {
            own.iter().zip(stored).for_each(|(a, b)| assert_has(a, b))
        }
        (Number(own), Number(stored)) => assert!((own.as_f64().unwrap() - stored.as_f64().unwrap()).abs() < 1e-9),
        _ => assert_eq!(own, stored),
    }
}

#[test]
fn json_keeps_all_that_version_1_has() {
    let folder = Folder::with(&[
        ("s", "variables x; parameters a; minimize x^3 - a*x; output twice = 2*x;"),
        ("p", "a,name\n12,first"),
    ]);
    assert_has(
        &folder.json("solve s --parameters p --certify"),
        &include_str!("../fixtures/result_v1.json").parse().unwrap(),
    );
}

#[test]
fn phc_verifies_our_list() {
    let folder = Folder::with(&[("both", CIRCLE_AND_LINE), ("m", MIXED)]);
    folder.write("both", CIRCLE_AND_LINE.to_owned() + &folder.text("solve both --format phc"));
    assert_eq!(real_roots(&folder.json("solve both")), [[-4.0, -3.0], [3.0, 4.0]]);
    assert_eq!(folder.text("solve m --format phc").matches("\nm : 2\n").count(), 1);
    match folder.program("phc", "-b -v both verified").stdin(Stdio::null()).output() {
        Ok(output) => drop(succeeded(output)),
        Err(error) => return eprintln!("skipped, since phc does not run: {error}"),
    }
    let report = folder.read("verified").split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        report.contains("Number of regular solutions : 2.") && report.contains("Number of real solutions : 2."),
        "{report}"
    );
}

#[test]
fn bertinis_list_is_a_count_and_then_a_line_for_each_coordinate() {
    let text = Folder::with(&[("c", CIRCLE_AND_LINE)]).text("solve c --format bertini");
    let numbers = |line: &str| line.split_whitespace().map(|word| word.parse::<f64>().unwrap().round()).collect();
    let expected: [&[f64]; 7] = [&[2.0], &[], &[-4.0, 0.0], &[-3.0, 0.0], &[], &[3.0, 0.0], &[4.0, 0.0]];
    assert_eq!(text.lines().map(numbers).collect::<Vec<Vec<f64>>>(), expected);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::with(&[("k", &katsura(9))]);
    for flags in ["", "--json", "--csv", "--csv --stream", "--json --stream", "--format phc", "--format bertini"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.program(PROGRAM, &format!("solve k {flags}")).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(141), Vec::new()), "{flags}");
    }
}

#[test]
fn no_file_is_lost_to_a_bad_command() {
    let folder =
        Folder::with(&[("c", CIRCLE_AND_LINE), ("old", &"precious ".repeat(999)), ("more", "2 1\nx - 1;\nx^2 - 1;")]);
    folder.assert_refused("solve c -o ./c", "this is an input");
    folder.assert_refused("discover c -o c", "this is an input");
    folder.assert_refused("solve c --tolerance 2 -o old", "`tolerance`");
    folder.assert_refused("solve more --certify -o old", "as many equations as unknowns");
    folder.assert_refused("solve c --stream -o old", "--stream needs");
    assert!(folder.read("old").starts_with("precious") && folder.read("c") == CIRCLE_AND_LINE);
    assert_eq!(folder.text("solve c -o old") + &folder.read("old"), folder.text("solve c"));
    assert_eq!(folder.run("solve c -o absent/out").status.code(), Some(3));
}

/// Its one root is 1e400, which no f64 holds.
#[test]
fn failed_paths_have_their_own_exit_code() {
    let output = Folder::with(&[("far", "2\nx - 1e200;\ny - x^2;")]).run("solve far");
    assert!(
        output.status.code() == Some(1) && String::from_utf8_lossy(&output.stdout).contains("roots may be missing"),
        "{output:?}"
    );
}

/// MPI itself cannot start under such a limit on files.
#[cfg(all(unix, not(feature = "mpi")))]
#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let folder = Folder::with(&[("k", &katsura(7)), ("old", "kept")]);
    let script = format!("trap '' XFSZ; ulimit -f 8; exec {PROGRAM} solve k --json -o old");
    assert_eq!(folder.program("sh", "-c").arg(script).output().unwrap().status.code(), Some(3));
    assert!(folder.read("old") == "kept" && std::fs::read_dir(folder.0.path()).unwrap().count() == 2);
    std::fs::hard_link(folder.0.path().join("k"), folder.0.path().join("link")).unwrap();
    folder.assert_refused("solve k -o link", "this is an input");
}

#[test]
fn a_dash_is_the_standard_input_or_output() {
    let folder = Folder::with(&[("c", CIRCLE_AND_LINE), ("s", crate::CIRCLE_LINE), ("t", "radius\n5\n")]);
    let run = |arguments: &str, input: &str| {
        folder
            .program(PROGRAM, arguments)
            .stdin(std::fs::File::open(folder.0.path().join(input)).unwrap())
            .output()
            .unwrap()
    };
    assert_eq!(crate::succeeded(run("solve - -o -", "c")), folder.text("solve c"));
    assert_eq!(
        crate::succeeded(run("solve s --set line=1,-1,1 --parameters -", "t")),
        folder.text("solve s --set line=1,-1,1 --parameters t")
    );
    assert!(
        crate::succeeded(run("discover -", "s")).starts_with("homotopy start") && !folder.0.path().join("-").exists()
    );
    crate::assert_bad_input(run("solve - -o c", "c"), "this is an input");
}

#[test]
fn the_lists_have_true_diagnostics_and_multiplicities() {
    let folder = Folder::with(&[("d", "2\n3*x - 1;\n30*y - 7;"), ("m", "1\n(x - 1)^3*(x + 1);")]);
    assert!(folder.text("solve d --format phc").contains("= rco :  1.000E-01 = res :"));
    assert_eq!(folder.text("solve m --format phc").matches("rco :  0.000E+00").count(), 1);
    let list = folder.text("solve m --format bertini");
    assert!(list.starts_with("4\n") && list.matches("\n1.0000000000000000e0 ").count() == 3, "{list}");
    let rounded = Folder::with(&[("r", "1\nx^2 - 2;")]).text("solve r --format phc");
    assert_eq!(rounded.matches("res :  4.441E-16").count(), 2, "{rounded}");
}
