//! Systems with a cost.

use crate::Folder;
use crate::output::assert_has;

const CHAIRS: &str = "variables x, y; parameters wood; maximize 3*x + 5*y; require x <= 4 && 3*x + 2*y <= wood; \
    require [x, y] >= 0; output pieces = x + y;";

#[test]
fn the_optimum_comes_first_in_the_users_sign() {
    let folder = Folder::with(&[("c", CHAIRS), ("p", "wood\n18\n-1")]);
    let table = folder.text("solve c --set wood=18");
    assert!(
        table.starts_with("Optimum: 45\n  x = 0\n  y = 9\n  pieces = 9\n")
            && table.contains("3*x + 2*y <= wood: 2.5\n"),
        "{table}"
    );
    assert_has(&folder.json("solve c --set wood=18"), &include_str!("../fixtures/optimum_v1.json").parse().unwrap());
    let rows = folder.run("solve c --parameters p --csv");
    assert!(
        String::from_utf8_lossy(&rows.stdout).lines().nth(1).is_some_and(|row| row.starts_with("1,optimum,true,")),
        "{rows:?}"
    );
    assert!(
        rows.status.success()
            && String::from_utf8_lossy(&rows.stderr).contains("row 2: No optimum: the problem is infeasible."),
        "{rows:?}"
    );
}

#[test]
fn only_an_unknown_optimum_exits_with_1() {
    let cases = [
        ("minimize x;", "unbounded", 0),
        ("minimize x; require x > 1;", "not-attained", 0),
        ("maximize x; require exp(x) <= 2;", "unknown", 1),
    ];
    for (statements, status, code) in cases {
        let output = Folder::with(&[("s", &format!("variables x; {statements}"))]).run("solve s --json");
        let optimum = &serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["optimum"];
        assert!(
            optimum["status"] == status && optimum["point"].is_null() && output.status.code() == Some(code),
            "{output:?}"
        );
    }
}

#[test]
fn too_many_faces_are_refused_with_their_count() {
    let text = "variables x[13]; minimize dot(x, x); for k in 0..13 { require -1 <= x[k] <= k; }";
    let folder = Folder::with(&[("box", text), ("inside", &format!("{text} critical_points;"))]);
    let output = folder.run("solve box");
    assert!(
        output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("up to 1.594e6 faces"),
        "{output:?}"
    );
    assert!(folder.json("solve inside")["optimum"].is_null());
}
