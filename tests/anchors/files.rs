//! Anchors files.

use crate::platform::Stewart;
use crate::{CircleLine, EMBEDDED, chord, chords};
use homotopy::{Anchors, AnchorsFileError, Error};
use std::path::{Path, PathBuf};

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/circle_line_v1.anchors");

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

#[test]
fn version_1_loads_embeds_and_solves() {
    assert_eq!(Anchors::load(FIXTURE).unwrap(), EMBEDDED);
    let mut solver = EMBEDDED.solver().with_tries(2);
    for (problem, truth) in (0..50).map(chord) {
        assert!(solver.solve(&problem).unwrap().real().any(|root| (root.x - truth.x).hypot(root.y - truth.y) < 1e-12));
    }
}

#[test]
fn what_is_saved_comes_back_exactly_whatever_its_line_ends() {
    let (anchors, path) = (Anchors::learn(&chords(300)).unwrap(), scratch("saved.anchors"));
    anchors.save(&path).unwrap();
    assert_eq!(Anchors::load(&path).unwrap(), anchors);
    std::fs::write(&path, std::fs::read_to_string(&path).unwrap().replace('\n', "\r\n")).unwrap();
    assert_eq!(Anchors::load(&path).unwrap(), anchors);
}

#[test]
fn each_flaw_is_refused_by_name() {
    let (text, path) = (std::fs::read_to_string(FIXTURE).unwrap(), scratch("flawed.anchors"));
    let cases = [
        (text[..text.len() / 2].to_owned(), "is cut short"),
        (String::new(), "is cut short"),
        (text.replacen("file 1", "file 2", 1), "newer format version 2"),
        (text.replacen("quick true", "quick false", 1), "checksum does not match"),
        (text.replacen("centre ", "centre 1", 1).replacen("centre 1-", "centre ", 1), "checksum does not match"),
        (text.replacen("weights ", "weights x", 1), "damaged at line"),
        (text.replacen("width 64", "width 65", 1), "damaged at line 9"),
        (text.replacen("unknowns 2", "unknowns 18446744073709551615", 1), "damaged at line 4"),
        (include_str!("../fixtures/circle_line_v1.start").to_owned(), "not an anchors file"),
    ];
    for (content, message) in cases {
        std::fs::write(&path, content).unwrap();
        let error = Anchors::<CircleLine>::load(&path).unwrap_err().to_string();
        assert!(error.contains("flawed.anchors") && error.contains(message), "{error}");
    }
    let other = Anchors::<Stewart>::load(FIXTURE);
    assert!(
        matches!(other, Err(Error::AnchorsFile { cause: AnchorsFileError::OtherEquations { system, .. }, .. }) if system == "CircleLine")
    );
    assert!(matches!(Anchors::<CircleLine>::load(scratch("none.anchors")), Err(Error::Io { .. })));
}
