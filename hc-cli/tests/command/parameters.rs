//! Parameters from flags and from tables.

use crate::{CIRCLE_LINE, Folder, real_roots};
use serde_json::Value;

#[test]
fn flags_give_scalars_arrays_entries_and_complex_numbers() {
    let folder = Folder::with(&[("c", CIRCLE_LINE)]);
    for flags in
        ["--set line=1,-1,1", "--set line=[1/3,-2/6,1/3]", "--set line[2]=1e0 --set line[1]=-1 --set line[0]=+1"]
    {
        assert_eq!(real_roots(&folder.json(&format!("solve c --set radius=5 {flags}"))), [[-4.0, -3.0], [3.0, 4.0]]);
    }
    assert_eq!(real_roots(&folder.json("solve c --set radius=4i --set line=0,1,5i")).len(), 0);
    for (flags, message) in [
        ("--set radius=1,5", "`radius` takes 1 number between commas, but this has 2"),
        ("--set radius=nan", "`nan` is not a finite number"),
        ("--set radius=1/0", "`1/0` is not a finite number"),
        ("--set radius=", "is not a finite number"),
        ("--set radius=(5)", "`(5)` is not a finite number"),
        ("--set rad=1", "no parameter `rad`"),
        ("--set radius", "expected NAME=VALUE"),
        ("--set line=1,2,3 --set line[1]=2", "`line[1]` is set twice"),
        ("--set radius=1 --set line=1,2,3 --tolerance 2", "`tolerance` must be"),
    ] {
        folder.assert_refused(&format!("solve c {flags}"), message);
    }
}

#[test]
fn a_table_has_one_problem_a_row_and_its_text_stays_text() {
    let table = "Cuts of May\r\n\r\nname;line_2;radius (m)\r\n007;1;5,0\r\n;;\r\n\"=1+1, \"\"b\"\"\u{1b}\";7;13\r\n";
    let (folder, solve) =
        (Folder::with(&[("c", CIRCLE_LINE), ("p", table)]), "solve c --set line[0]=1 --set line[1]=-1 --parameters p");
    let results: Vec<Value> =
        folder.text(&format!("{solve} --json")).lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(
        results.iter().map(real_roots).collect::<Vec<_>>(),
        [[[-4.0, -3.0], [3.0, 4.0]], [[-12.0, -5.0], [5.0, 12.0]]]
    );
    assert!(results[0]["labels"][0]["text"] == "007" && results[1]["labels"][0]["text"] == "=1+1, \"b\"\u{1b}");

    let text = folder.text(&format!("{solve} --csv"));
    let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect();
    assert!(
        text.starts_with("row,name,status,real,multiplicity,accuracy,re(x),im(x),re(y),im(y)\n1,007,regular,true,1,")
    );
    assert_eq!((rows.len(), &rows[3][1], rows[3][8].parse().map(f64::round)), (4, "'=1+1, \"b\"\u{1b}", Ok(12.0)));
    assert!(!folder.text(solve).contains('\u{1b}'));
}

#[test]
fn a_bad_table_is_refused_before_anything_is_solved() {
    let folder = Folder::with(&[("c", "variables x; parameters a, b; x/a = b;")]);
    for (table, flags, message) in [
        ("a,b\n1,2\n#DIV/0!,3", "", "p: line 3: `#DIV/0!` in column `a`"),
        ("a,b\n1,2\n0,3", "", "p: line 3: `1/a` has no finite value"),
        ("1,2\n3,4", "", "no column `a`"),
        ("a,b\n", "", "no row"),
        ("a,b\n1,2", "--set a=1", "`a` has a column here, and a --set too"),
        ("a,b\n1,2\n3,4", "--format phc", "of one problem"),
    ] {
        folder.write("p", table);
        folder.assert_refused(&format!("solve c --parameters p {flags}"), message);
    }
}
