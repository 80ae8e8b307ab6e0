//! The three languages, and start files.

use crate::{CIRCLE_AND_LINE, CIRCLE_LINE, Folder, katsura, real_roots};
use homotopy::prelude::*;
use homotopy::{Discovery, Options, StartSet};

homotopy! {
    system Arm {
        variables shoulder, elbow;
        parameters length[2], hand[2];
        length[0]*cos(shoulder) + length[1]*cos(shoulder + elbow) = hand[0];
        length[0]*sin(shoulder) + length[1]*sin(shoulder + elbow) = hand[1];
        output degrees = [shoulder, elbow] * 180/pi;
    }

    system Cyclic5 {
        variables x[5];
        for length in 1..5 { sum(first in 0..5 => product(k in 0..length => x[(first + k) % 5])) = 0; }
        product(k in 0..5 => x[k]) = 1;
    }
}

fn with_this_file() -> Folder {
    Folder::with(&[("own.rs", include_str!("systems.rs"))])
}

#[test]
fn every_language_gives_the_same_roots() {
    let statements = "variables x, y; x^2 + y^2 = 25; x - y + 1 = 0;";
    let files = [
        ("plain", CIRCLE_AND_LINE),
        (
            "input",
            "CONFIG\nMPType: 2;\nEND;\nINPUT\nvariable_group x, y;\nfunction f, g;\nf = x^2 + y^2 - 25;\ng = x - y + 1;\nEND;",
        ),
        ("statements.txt", &format!("// A circle and a line.\n{statements}")),
        ("item.txt", &format!("pub system Cut {{ {statements} }}")),
        (
            "main.rs",
            &format!(
                "fn main() {{ let _ = \"homotopy! {{\"; homotopy::homotopy! {{ system Cut {{ {statements} }} }} }}"
            ),
        ),
        ("crate/src/deep/lib.rs", "homotopy! { system Cut from \"data/cut.phc\"; }"),
    ];
    let folder = Folder::with(&[("crate/Cargo.toml", ""), ("crate/data/cut.phc", CIRCLE_AND_LINE)]);
    for (name, text) in files {
        for bytes in [text.to_owned(), format!("\u{feff}\n\n{text}").replace('\n', "\r\n")] {
            folder.write(name, bytes);
            assert_eq!(real_roots(&folder.json(&format!("solve {name}"))), [[-4.0, -3.0], [3.0, 4.0]], "{name}");
        }
    }
}

#[test]
fn tables_give_the_roots_of_compiled_code_to_the_last_bit() {
    let result = with_this_file().json("solve own.rs --system Cyclic5 --seed 3 --certify");
    let roots = homotopy::solve_with(&Cyclic5, &Options::new().seed(3)).unwrap();
    assert!([&result["regular"], &result["proved"]["distinct"]] == [70, 70] && result["real"] == 10);
    for root in roots.regular() {
        let point = serde_json::json!(root.point().map(|x| [x.re, if root.real().is_some() { 0.0 } else { x.im }]));
        assert!(result["roots"].as_array().unwrap().iter().any(|own| own["point"] == point && own["proved"] == true));
    }
}

#[test]
fn katsura_has_its_published_counts_on_any_number_of_threads() {
    let folder = Folder::with(&[("k", &katsura(10))]);
    let result = folder.json("solve k --threads 1");
    assert!([&result["regular"], &result["singular"], &result["real"], &result["failed"]] == [1024, 0, 216, 0]);
    assert_eq!(result, folder.json("solve k --threads 3"));
}

#[test]
fn discover_writes_the_start_file_that_the_library_does() {
    let folder = with_this_file();
    let load = |name: &str| StartSet::<Arm>::load(folder.0.path().join(name)).unwrap();
    assert!(folder.text("discover own.rs --system Arm").starts_with("own.Arm.start: 2 roots of Arm"));
    assert_eq!(load("own.Arm.start"), Arm::discover().unwrap());

    folder.write("like.csv", "length[0],length[1],hand[0],hand[1]\n4,3,3,4\n4,3,1,5\n");
    folder.text("discover own.rs --system Arm --like like.csv -o like.start");
    let samples = [[3.0, 4.0], [1.0, 5.0]].map(|hand| Arm { length: [4.0, 3.0], hand });
    assert_eq!(load("like.start"), Discovery::new().like(&samples).run().unwrap());
    assert_eq!(folder.run("discover own.rs --system Arm --count 3").status.code(), Some(1));
}

#[test]
fn a_bad_system_is_refused_with_its_place() {
    let deep = format!("variables x; {}x{} = 1;", "(".repeat(100_000), ")".repeat(100_000));
    let folder = with_this_file();
    for (text, message) in [
        ("2\nx + y;\n x - $;", "bad:3:6: `$` has no meaning"),
        ("My cubic\n1\nx - 1;", "bad:1:1: `My` is no declaration"),
        ("My cubic\nvariables x; x = 1;", "bad:1:4: expected `=` or an operator such as `*`, found `cubic`"),
        ("variables x;\n  x^2 = y;", "bad:2:9: "),
        ("variables x;\nx^2 = (1;", "bad:2:7: a bracket"),
        ("variables x; x^10001 = 1;", "degree limit"),
        ("variables x; fn f(n) = -(-(-(-(-(-(-(-f(n)))))))); f(0) = x;", "evaluation depth limit"),
        (&deep, "nesting limit"),
        ("system A from \"absent\";", "absent: "),
        ("\0\0\0", "not text"),
        (CIRCLE_LINE, "the parameter `radius` has no value"),
    ] {
        folder.write("bad", text);
        folder.assert_refused("solve bad", message);
    }
    folder.assert_refused("solve own.rs", "`Arm`, `Cyclic5`: choose one with --system");
    folder.assert_refused("solve own.rs --system Leg", "no system `Leg`");
    folder.assert_refused("solve absent.phc", "absent.phc: ");
}

#[test]
fn a_reading_that_is_not_the_tools_own_is_a_warning() {
    let output = Folder::with(&[("f", "1\nx - 3/2^2;")]).run("solve f");
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).starts_with("warning: f:2:8: "));
}
