//! Small systems whose roots no fixed precision can judge, and roots to many digits.

use crate::{Folder, katsura};
use serde_json::{Value, json};
use std::path::Path;

fn solved(statements: &str, flags: &str) -> Value {
    Folder::with(&[("s", statements)]).json(&format!("solve s {flags}"))
}

fn real_points(result: &Value) -> Vec<Vec<f64>> {
    let roots =
        result["roots"].as_array().unwrap().iter().filter(|root| root["real"] == true && root["multiplicity"] != 0);
    roots.map(|root| root["point"].as_array().unwrap().iter().map(|x| x[0].as_f64().unwrap()).collect()).collect()
}

#[test]
fn every_stored_case_is_right_on_any_seed() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/ends");
    for line in include_str!("../fixtures/ends/expected.tsv").lines().filter(|line| !line.starts_with('#')).skip(1) {
        let [name, regular, singular, real, curves, root, flags] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let text = std::fs::read_to_string(cases.join(name).with_extension("hc")).unwrap();
        for seed in 0..5 {
            let result = solved(&text, &format!("--seed {seed} {}", if flags == "-" { "" } else { flags }));
            for (key, count) in [("regular", regular), ("singular", singular), ("real", real)] {
                assert!(count == "-" || result[key] == count.parse::<u64>().unwrap(), "{name}: {result}");
            }
            assert!(result["counted"] == true && result["has_curves"] == (curves == "yes"), "{name}: {result}");
            let wanted: Vec<f64> = root.split(' ').flat_map(str::parse).collect();
            let is_it = |point: &Vec<f64>| point.iter().zip(&wanted).all(|(x, y)| (x - y).abs() <= 1e-11 * y.abs());
            assert!(wanted.is_empty() || real_points(&result).iter().any(is_it), "{name}: {result}");
        }
    }
}

#[test]
fn digits_are_the_published_ones_in_every_format() {
    const ROOT_2: &str = "1.41421356237309504880168872420969807856967187537694807317668e0";
    const PI: &str = "3.14159265358979323846264338327950288419716939937510582097494e0";
    let double = "variables x; (x^2 - 2)^2 = 0;";
    assert_eq!(solved(double, "--digits 60")["roots"][1]["digits"], json!([[ROOT_2, "0"]]));
    assert_eq!(solved("variables a; cos(a) = -1;", "--digits 60")["roots"][0]["digits"], json!([[PI, "0"]]));
    for flags in ["", "--csv", "--csv --stream", "--format phc", "--format bertini"] {
        let text = Folder::with(&[("s", double)]).text(&format!("solve s --digits 60 {flags}"));
        assert_eq!(
            text.to_lowercase().matches(ROOT_2).count(),
            if flags.contains("bertini") { 4 } else { 2 },
            "{text}"
        );
    }
    Folder::with(&[("s", double)]).assert_refused("solve s --digits 10001", "at most 10,000");
}

#[test]
fn certify_parts_a_cluster_and_a_nearly_real_pair() {
    let result = solved("variables x; (x - 1)*(x - 1 - 1e-30)*((3*x - 1)^2 + 1e-50) = 0;", "--certify");
    assert_eq!(result["proved"], json!({"distinct": 4, "real": 2, "not_real": 2}));
}

#[test]
fn only_what_may_be_rounded_gives_way() {
    for (number, flags, roots) in [
        ("0.3333333333", "", 1),
        ("0.333333333", "", 0),
        ("0.333333333", "--tolerance 1e-8", 1),
        ("0.333333333333333333333", "", 0),
        ("3333333333/10000000000", "", 0),
    ] {
        assert_eq!(
            solved(&format!("variables x; 3*x = 1; x = {number};"), flags)["regular"],
            roots,
            "{number} {flags}"
        );
    }
}

#[test]
fn a_coefficient_that_is_all_rounding_leaves_its_root_at_infinity() {
    for (equations, flags) in [
        ("parameters a; cos(a)*x = 1; y = 2;", "--set a=1.5707963267948966"),
        ("parameters a, b; x + 3*a*y = 1; x + b*y = 2;", "--set a=0.1 --set b=0.3"),
    ] {
        let result = solved(&format!("variables x, y; {equations}"), flags);
        assert!(result["at_infinity"] == 1 && result["has_curves"] == false, "{result}");
    }
    assert_eq!(real_points(&solved("variables x; parameters a; a*x = 1;", "--set a=1e-40")), [[1.0 / 1e-40]]);
}

#[test]
fn relations_among_functions_hold_though_they_are_not_counted() {
    let result = solved("variables x; x^2 - 2*cos(pi/5)*x + (3 + sqrt(5))/8 = 0;", "");
    assert!(result["singular"] == 1 && result["regular"] == 0 && result["counted"] == false, "{result}");
}

#[test]
fn a_segment_under_nested_square_roots_is_found() {
    // Every x from 5 to 10 is a root.
    let result = solved("variables x; sqrt(x + 3 - 4*sqrt(x - 1)) + sqrt(x + 8 - 6*sqrt(x - 1)) = 1;", "");
    assert!(result["has_curves"] == true && result["regular"] == 0, "{result}");
}

#[test]
fn angles_have_each_turn_in_their_range() {
    let degrees = |statements: &str| {
        let points = real_points(&solved(statements, ""));
        points
            .iter()
            .map(|point| point.iter().map(|x| x.to_degrees().round() as i32).collect())
            .collect::<Vec<Vec<_>>>()
    };
    assert_eq!(degrees("variables a; sin(a) = 0; require 0 <= a <= 2*pi;"), [[0], [180], [360]]);
    assert_eq!(degrees("variables a; sin(a) = 0; require 0 < a < 2*pi;"), [[180]]);
    assert_eq!(degrees("variables a; cos(a) = 0; require a > 0;"), [[90]]);
    assert_eq!(degrees("variables a, b; cos(a) = 0; cos(b) = 1/2; require a < b;"), [[-90, -60], [-90, 60]]);
    assert_eq!(degrees("variables a; sin(a) = 1; require a < -10;"), [[-630]]);
    assert_eq!(
        degrees("variables a, b; sin(a) = 1/2; cos(b) = 1/2; require 0 < a < b < 3*pi;"),
        [[30, 60], [30, 300], [30, 420], [150, 300], [150, 420], [390, 420]]
    );
}

#[test]
fn only_the_rounding_of_parameters_makes_a_curve() {
    for (equations, isolated) in [
        ("x^2 + y^2 = p; x^2 + y^2 + 1e-25*x = p + 0*q;", Some(2)),
        ("(x + y - p)*(x - 3) = 0; (x + y - p - 1e-25)*(y - q) = 0;", Some(3)),
        ("(x + y - p)*(x - 3) = 0; (3*x + 3*y - q)*y = 0;", None),
        ("(x + y - p)^2*(x - 3) = 0; (3*x + 3*y - q)^2*y = 0;", None),
    ] {
        for seed in 0..5 {
            let text = format!("variables x, y; parameters p, q; {equations}");
            let result = solved(&text, &format!("--set p=0.1 --set q=0.3 --seed {seed}"));
            assert_eq!(
                (result["has_curves"] == false).then(|| real_points(&result).len()),
                isolated,
                "{equations} {result}"
            );
        }
    }
}

#[test]
fn paths_are_followed_in_more_digits_where_elimination_is_too_dear() {
    let result = solved("variables x, y; (y^198 - 2)*(y - 1)*(y - 1 - 1e-20) = 0; x = y^2 + 1;", "--digits 22");
    let has = |y: &str| result["roots"].as_array().unwrap().iter().any(|root| root["digits"][1][0] == y);
    assert!(has("1.000000000000000000000e0") && has("1.000000000000000000010e0"), "{result}");
    assert!(result["regular"] == 200 && result["counted"] == true);

    let result = solved(&format!("{} variables z; (z - u[0])^2 = 0;", katsura(7)), "");
    assert!(result["singular"] == 128 && result["regular"] == 0 && result["counted"] == true);
}

#[test]
fn a_zero_is_exact_though_another_equation_hides_it() {
    for seed in [9326, 0, 1, 2] {
        let wilkinson = "479001600 - 1486442880*x + 1931559552*x^2 - 1414014888*x^3 + 657206836*x^4 - 206070150*x^5 + 44990231*x^6 \
            - 6926634*x^7 + 749463*x^8 - 55770*x^9 + 2717*x^10 - 78*x^11 + x^12";
        let points =
            real_points(&solved(&format!("variables x, y; {wilkinson} = y; y = 0;"), &format!("--seed {seed}")));
        assert_eq!(points, (1..=12).map(|x| [f64::from(x), 0.0]).collect::<Vec<_>>());
    }
}
