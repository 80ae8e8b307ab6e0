//! `homotopy decompose`, and what `solve` says of curves.

use crate::output::assert_has;
use crate::{Folder, PROGRAM, katsura};
use serde_json::{Value, json};

const CIRCLE_TWICE_AND_LINE: &str =
    "variables x, y; parameters r; (x^2 + y^2 - r^2)^2 * (y - x) = 0; output s = x + y;";

fn kinds(result: &Value) -> Value {
    let kind = |own: &Value| json!([own["dimension"], own["degree"], own["multiplicity"]]);
    result["components"].as_array().unwrap().iter().map(kind).collect()
}

#[test]
fn the_table_and_the_json() {
    let folder = Folder::with(&[
        ("c", CIRCLE_TWICE_AND_LINE),
        ("axes", "3\nx*y;\nx*z;\ny*z;"),
        ("none", "2\nx + y;\nx + y - 1;"),
    ]);
    assert_eq!(kinds(&folder.json("decompose c --set r=2")), json!([[1, 2, 2], [1, 1, 1]]));
    let table = "  dimension  degree  multiplicity  components\n          1       1             1           3\n\n\
        3 components. An exact count confirms the highest dimension and its degree.\n";
    assert_eq!(folder.text("decompose axes"), table);
    assert_eq!(folder.text("decompose none"), "0 components. An exact count confirms that there is no root.\n");
}

#[test]
fn json_keeps_all_that_version_1_has() {
    let folder = Folder::with(&[("s", "variables x, y; x^2 * (x - 3) = 0; x^2 * (y - 4) = 0;")]);
    let (own, mut stored) =
        (folder.json("decompose s"), include_str!("../fixtures/components_v1.json").parse::<Value>().unwrap());
    // Where the line is sliced is up to chance.
    stored["components"][0]["points"][0][1] = own["components"][0]["points"][0][1].clone();
    assert_has(&own, &stored);
}

#[test]
fn solve_names_the_command() {
    let folder = Folder::with(&[("few", "variables x, y;\nx^2 + y^2 = 1;"), ("line", "2\nx*(x - 1);\nx*(y - 2);")]);
    for message in ["few:1:14: 1 equation, 2 unknowns", "`homotopy decompose`"] {
        ["solve few", "discover few"].into_iter().for_each(|command| folder.assert_refused(command, message));
    }
    let text = folder.text("solve line");
    assert!(
        text.starts_with("Real roots\n  x  y\n  1  2\n\n")
            && text.lines().count() == 6
            && text.contains("`homotopy decompose`"),
        "{text}"
    );
}

#[test]
fn a_file_can_ask_for_it() {
    let bertini =
        "CONFIG\nTrackType: 1;\nEND;\nINPUT\nvariable_group x, y, z;\nfunction f, g;\nf = x*z;\ng = y*z;\nEND;";
    let folder = Folder::with(&[("input", bertini), ("ours", "variables x, y, z; x*z = 0; y*z = 0; decompose;")]);
    for file in ["input", "ours"] {
        assert_eq!(kinds(&folder.json(&format!("solve {file}"))), json!([[2, 1, 1], [1, 1, 1]]));
        folder.assert_refused(&format!("solve {file} --certify"), "asks to be decomposed");
    }
}

#[test]
fn the_picture_has_the_branches_in_its_box() {
    let folder = Folder::with(&[("c", CIRCLE_TWICE_AND_LINE)]);
    for (flags, branches, crossings) in [("", 5, 2), ("--box x=0..3", 4, 1), ("--axes s,y --box s=-1..1", 3, 0)] {
        folder.text(&format!("decompose c --set r=2 --svg c.svg {flags}"));
        let picture = folder.read("c.svg");
        assert_eq!(
            ["<polyline", "<circle", "NaN"].map(|tag| picture.matches(tag).count()),
            [branches, crossings, 0],
            "{flags}"
        );
    }
    for (flags, message) in [
        ("--svg c", "this is an input"),
        ("--svg -", "written there too"),
        ("--svg a --axes x,z", "no unknown or output `z`"),
        ("--svg a --axes x", "two unknowns or outputs"),
        ("--svg a --box x=2..1", "LEAST..MOST"),
    ] {
        folder.assert_refused(&format!("decompose c --set r=2 {flags}"), message);
    }
    folder.assert_refused("decompose c", "give --set r=..\n");
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_components_so_far() {
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::with(&[("k", &katsura(18))]);
    // A signal that comes too soon finds nothing to write.
    let interrupted = |milliseconds: u64| {
        let run = folder.program(PROGRAM, "decompose k --json").stdout(std::process::Stdio::piped()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(milliseconds));
        assert!(folder.program("sh", "-c").arg(format!("kill -2 {}", run.id())).status().unwrap().success());
        let output = run.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(2));
        serde_json::from_slice::<Value>(&output.stdout).ok().filter(|result| result["components"] != json!([]))
    };
    let result = (8..14).find_map(|power| interrupted(1 << power)).unwrap();
    assert!(result["interrupted"] == true && result["counted"] == false);
    assert_eq!(
        result["components"].as_array().unwrap().len() as u64 + result["undecided"][0]["failed"].as_u64().unwrap(),
        1 << 18
    );
}
