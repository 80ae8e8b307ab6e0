//! Saving and loading start sets.

use crate::like::circles;
use crate::systems::{CIRCLE_LINE, CircleLine, Conics, assert_roots, point};
use homotopy::prelude::*;
use homotopy::{Error, StartFileError, StartSet, System};
use std::fs;
use std::path::{Path, PathBuf};

const VERSION_1: &str = include_str!("../fixtures/circle_line_v1.start");
const VERSION_2: &str = include_str!("../fixtures/circles_v2.start");

fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("start_files").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn load<S: System>(folder: &Path, content: impl AsRef<[u8]>) -> Result<StartSet<S>, StartFileError> {
    fs::write(folder.join("file"), content).unwrap();
    StartSet::load(folder.join("file"))
        .map_err(|error| if let Error::StartFile { cause, .. } = error { cause } else { panic!("{error}") })
}

#[test]
fn format_version_1_opens_whole() {
    let folder = folder("version_1");
    let start = load::<CircleLine>(&folder, VERSION_1).unwrap();
    assert_roots(&Solver::new(&start).solve(&CIRCLE_LINE).unwrap(), &[point([3.0, 4.0]), point([-4.0, -3.0])]);
    assert!(
        start
            .roots()
            .all(|root| CircleLine::from(start.parameters()).evaluate(&root).iter().all(|value| value.norm() < 1e-14))
    );
    assert_eq!(start, homotopy::include_start!(CircleLine, "tests/fixtures/circle_line_v1.start").start_set());

    let windows = VERSION_1.replace('\n', "\r\n");
    let utf16: Vec<u8> = format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!((load(&folder, windows).as_ref(), load(&folder, utf16).as_ref()), (Ok(&start), Ok(&start)));
}

#[test]
fn format_version_3_opens_whole() {
    let text =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/circle_line_v3.start")).unwrap();
    let folder = folder("version_3");
    let start = load::<CircleLine>(&folder, &text).unwrap();
    assert!(start.is_complete() && start.stop_reason() == homotopy::StopReason::CountReached);
    assert_roots(&Solver::new(&start).solve(&CIRCLE_LINE).unwrap(), &[point([3.0, 4.0]), point([-4.0, -3.0])]);
    assert!(load::<CircleLine>(&folder, text.replace("holds all", "holds some")).is_err());
}

#[test]
fn format_version_2_opens_whole() {
    let start = load::<Conics>(&folder("version_2"), VERSION_2).unwrap();
    let embedded = homotopy::include_start!(Conics, "tests/fixtures/circles_v2.start");
    assert_eq!(start, embedded.start_set());
    let mut solver = Solver::new(embedded);
    assert_roots(&solver.solve(&circles([-3.0, 5.0], 4.0)).unwrap(), &[point([0.0, 4.0]), point([0.0, -4.0])]);
    assert!(matches!(solver.solve(&Conics { c: [[2.0; 6]; 2] }), Err(Error::FixedParameter { name: "c[0][0]", .. })));

    let edited = |from: &str, to: &str| load::<Conics>(&folder("version_2"), VERSION_2.replacen(from, to, 1));
    assert_eq!(edited("fixed 0 1", "fixed 1"), Err(StartFileError::WrongChecksum));
    assert!(matches!(edited("fixed 0", "fixed 12"), Err(StartFileError::DamagedLine { line: 10, .. })));
}

#[test]
fn the_same_equations_in_other_words_take_the_same_file() {
    homotopy! { system Renamed { variables u, v; parameters r, a, b, c; (u - r)*(u + r) + v*v = 0; a*u + c = -b*v; } }
    let folder = folder("other");
    assert_eq!(load::<Renamed>(&folder, VERSION_1).unwrap().len(), 2);
    homotopy! { system Changed { variables u, v; parameters r, a, b, c; u^2 + v^2 = r^2; a*u + b*v = c; } }
    assert!(
        matches!(load::<Changed>(&folder, VERSION_1), Err(StartFileError::OtherEquations { system, .. }) if system == "CircleLine")
    );
}

#[test]
fn a_file_cut_anywhere_is_cut_short() {
    let folder = folder("cut");
    for length in 0..VERSION_1.trim_end().len() {
        assert_eq!(load::<CircleLine>(&folder, &VERSION_1[..length]), Err(StartFileError::CutShort), "{length}");
    }
}

#[test]
fn no_changed_byte_gives_another_start_set() {
    let folder = folder("damaged");
    let original = load::<CircleLine>(&folder, VERSION_1).unwrap();
    for position in 0..VERSION_1.len() {
        let mut bytes = VERSION_1.as_bytes().to_vec();
        bytes[position] ^= 1;
        assert!(load::<CircleLine>(&folder, bytes).ok().is_none_or(|start| start == original), "{position}");
    }
    let edited = |from: &str, to: &str| load::<CircleLine>(&folder, VERSION_1.replacen(from, to, 1));
    assert!(matches!(edited("file 1", "file 4"), Err(StartFileError::NewerVersion { version: 4, .. })));
    assert!(matches!(
        edited("roots 2", "roots 18446744073709551615"),
        Err(StartFileError::DamagedLine { line: 13, .. })
    ));
    assert_eq!(edited("orbits false", "orbits true"), Err(StartFileError::WrongChecksum));
    assert_eq!(edited("homotopy", "x"), Err(StartFileError::NotAStartFile));
}

#[test]
fn saving_replaces_a_file_whole_and_leaves_nothing_else() {
    let (folder, start) = (folder("save"), Conics::discover().unwrap());
    fs::write(folder.join("conics.start"), "old").unwrap();
    start.save(folder.join("conics.start")).unwrap();
    assert_eq!(StartSet::load(folder.join("conics.start")).unwrap(), start);
    fs::create_dir(folder.join("taken")).unwrap();
    for path in ["taken", "missing/conics.start"] {
        assert!(matches!(start.save(folder.join(path)), Err(Error::Io { .. })));
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), 2);
}
