//! Parsing, and what is refused.

use crate::{ARM, CIRCLE_LINE, sorted};
use homotopy::dynamic::{Solver, System};
use homotopy::{Error, Flaw};

#[test]
fn the_contract_runs_as_written() -> Result<(), Box<dyn std::error::Error>> {
    let system = System::parse("variables x, y; parameters r; x^2 + y^2 = r^2; y = x^2 - 2;")?;
    let count = system.solve(&[1.5])?.real().count();
    let mut solver = Solver::new(&system.discover()?);
    let heights: Vec<f64> = solver.solve(&[3.0])?.real().map(|point| point[1]).collect();
    assert!(count == 4 && heights.len() == 2 && heights.iter().all(|y| (y * y + y - 7.0).abs() < 1e-12));
    Ok(())
}

#[test]
fn every_language_and_pasted_signs_are_read() {
    for text in [
        "variables x; x² − .5×x = 3;",
        "system Named { variables x; 2*x^2 - x = 6; }",
        "1\n2·x² - x - 6;",
        "INPUT\nvariable_group x;\nfunction f;\nf = 2*x^2 - x - 6;\nEND;",
    ] {
        assert_eq!(sorted(System::parse(text).unwrap().solve(&[]).unwrap().real()), [[-1.5], [2.0]], "{text}");
    }
}

#[test]
fn a_mistake_has_its_line_and_column() {
    for (text, position, words) in [
        ("variables x;\n  x + z = 1;", (2, 7), "unknown name `z`"),
        ("variables x;\nx² + x³ + z = 1;", (2, 11), "unknown name `z`"),
        ("1\nx² + ;", (2, 6), "expected"),
        ("variables x;\n(x = 1;", (2, 1), "no partner"),
        ("variables x;\nx ≈ 1;", (2, 3), "`≈` has no meaning"),
        ("x^2 + y^2 = 1;\ny = sin(x);", (1, 1), "`variables x, y;`"),
        ("INPUT\nvariable_group x;\nfunction f;\nf = x - i;\nEND;", (4, 9), "write `I`"),
    ] {
        let Err(Error::Text(remark)) = System::parse(text) else { panic!("{text}") };
        assert!(remark.position() == Some(position) && remark.message().contains(words), "{remark}");
    }
}

#[test]
fn what_phcpack_reads_otherwise_has_a_warning() {
    for (polynomial, words) in [
        ("x - 1234567890123456789", Some("after the 18th")),
        ("x - 0.00000000000000000000123", Some("after the 18th")),
        ("3 + e1", Some("exponent")),
        ("x^2 + 3\n2*x - 1", Some("a sign may be missing")),
        ("x - 123456789012345678", None),
        ("x - 0.12345678901234567890123", None),
        ("x - 0.123456\n789012345", None),
        ("3 + 2*e1", None),
    ] {
        let system = System::parse(&format!("1\n{polynomial};")).unwrap();
        let warnings: Vec<&str> = system.warnings().iter().map(|warning| warning.message()).collect();
        assert!(
            warnings.len() == words.iter().len() && words.is_none_or(|words| warnings[0].contains(words)),
            "{polynomial}: {warnings:?}"
        );
    }
}

#[test]
fn a_list_of_solutions_does_not_count_against_the_size_limit() {
    let long = |heading: &str| format!("1\nx - 2;\n{heading}\n{}", " x : 2.0E+00  0.0E+00\n".repeat(200_000));
    assert_eq!(
        sorted(System::read(long("THE SOLUTIONS :").as_bytes(), "a", None).unwrap().solve(&[]).unwrap().real()),
        [[2.0]]
    );
    assert!(System::read(long("").as_bytes(), "a", None).unwrap_err().to_string().contains("size limit"));
}

#[test]
fn bad_numbers_are_named() {
    let system = System::parse(CIRCLE_LINE).unwrap();
    assert!(matches!(system.solve(&[1.0]), Err(Error::WrongLength { of: "parameters", expected: 4, found: 1, .. })));
    let error = system.solve(&[1.0, 2.0, f64::NAN, 3.0]).unwrap_err();
    assert!(
        matches!(&error, Error::BadValue { name, flaw: Flaw::NonFiniteParameter, .. } if name == "line[1]"),
        "{error}"
    );
    assert!(matches!(
        system.sensitivity(&[5.0, 1.0, -1.0, 1.0], &[3.0]),
        Err(Error::WrongLength { of: "unknowns", .. })
    ));
    assert!(matches!(
        system.certify_points(&[5.0, 1.0, -1.0, 1.0], &[[3.0]]),
        Err(Error::WrongLength { of: "unknowns", .. })
    ));
    let surplus = System::parse("variables x; parameters a; x = 1/a; x^2 = 1;").unwrap();
    assert!(surplus.check(&[0.0]).unwrap_err().to_string().contains("no finite value"));
    assert!(matches!(surplus.certify_points(&[1.0], &[[1.0]]), Err(Error::NotSquare)));
}

#[test]
fn parsing_needs_little_stack_and_leaves_nothing_behind() {
    let parse = |text: String| drop(System::parse(&text).unwrap());
    let nested = format!("variables x; {}x{} = 1;", "(".repeat(100), " + 1)".repeat(100));
    std::thread::Builder::new().stack_size(64 << 10).spawn(move || parse(nested)).unwrap().join().unwrap();
    if cfg!(target_os = "linux") {
        let pages = || {
            std::fs::read_to_string("/proc/self/statm").unwrap().split(' ').nth(1).unwrap().parse::<usize>().unwrap()
        };
        // Each text has 100 kB, so a leak of them all would outweigh whatever the other tests use.
        let before = pages();
        (0..3000).for_each(|round| parse(format!("{ARM} output own{round} = a; // {}", "=".repeat(100_000))));
        assert!(pages() < before + 40_000);
    }
}
