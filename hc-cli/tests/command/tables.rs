//! Long tables, which are solved from a start set.

use crate::{CIRCLE_LINE, Folder, real_roots};
use serde_json::Value;

/// Lines at many heights, with a tangent, a circle that is a point, and a line that is none.
fn table() -> String {
    let heights = (0..2500).map(|row| format!("5,0,1,{}\n", f64::from(row - 1250) / 200.0));
    format!("radius,line[0],line[1],line[2]\n{}0,1,0,0\n5,0,0,0\n5,1,-1,1\n", heights.collect::<String>())
}

fn results(folder: &Folder, flags: &str) -> Vec<Value> {
    folder.text(&format!("solve s --parameters t --json {flags}")).lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn rows_come_in_order_with_their_true_roots() {
    let folder = Folder::with(&[("s", CIRCLE_LINE), ("t", &table())]);
    folder.text("discover s -o s.start");
    for flags in ["", "--start s.start", "--certify"] {
        let all = results(&folder, flags);
        assert!(
            all.iter().map(|result| result["row"].as_u64().unwrap()).eq(1..=2503)
                && all.iter().all(|result| result["counted"] == true)
        );
        for (row, result) in (0..).zip(&all[..2500]) {
            let (roots, height) = (real_roots(result), f64::from(1250 - row) / 200.0);
            assert_eq!(roots.len(), usize::from(height.abs() <= 5.0) + usize::from(height.abs() < 5.0), "{result}");
            assert!(
                roots.iter().all(|root| (root[0].hypot(root[1]) - 5.0).abs() < 1e-8 && root[1] == height),
                "{result}"
            );
        }
        assert!(
            all[2500]["singular"] == 1
                && all[2501]["has_curves"] == true
                && real_roots(&all[2502]) == [[-4.0, -3.0], [3.0, 4.0]]
        );
    }
    assert!(results(&folder, "--threads 1") == results(&folder, "--threads 3"));
}

#[test]
fn a_start_file_must_be_the_systems_and_is_no_output() {
    let folder = Folder::with(&[("s", CIRCLE_LINE), ("t", &table()), ("other", "variables x; parameters a; x^2 = a;")]);
    folder.text("discover other -o other.start");
    folder.assert_refused("solve s --parameters t --start other.start", "other equations");
    folder.assert_refused("solve other --set a=4 --start other.start -o other.start", "this is an input");
    assert_eq!(real_roots(&folder.json("solve other --set a=4 --start other.start")), [[-2.0], [2.0]]);
}

#[test]
fn a_start_set_that_lacks_roots_loses_none() {
    let folder = Folder::with(&[("s", "variables x; parameters a; x^3 = a;")]);
    let system = homotopy::dynamic::System::load(folder.0.path().join("s"), None).unwrap();
    let mut solver = homotopy::dynamic::Solver::new(&system.discover().unwrap());
    assert_eq!(solver.solve(&[homotopy::Complex64::new(1.0, 2.0)]).unwrap().regular().count(), 3);
    solver.keep(|root| root.path() == 0);
    solver.roots_as_start_set().unwrap().save(folder.0.path().join("part")).unwrap();
    assert_eq!(folder.json("solve s --set a=8 --start part")["regular"], 3);
}
