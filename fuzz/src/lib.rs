//! What each fuzz target does. No input may panic, overflow the stack or hang.
//!
//! A program is no library, so the example's module is compiled in here.
#![allow(dead_code, reason = "the fuzzers use only the entry points")]

#[path = "../../examples/fourbar/points.rs"]
mod points;
pub mod stored;

use hc_format::anchors_file::AnchorsFile;
use hc_format::start_file::StartFile;
use hc_format::text::decode;

/// The whole compiler, on the statements of one system.
pub fn language(bytes: &[u8]) {
    let Ok(statements) = String::from_utf8_lossy(bytes).parse::<proc_macro2::TokenStream>() else { return };
    hc_compiler::compile_systems(quote::quote!(root system Fuzzed { #statements }), hc_compiler::Form::Code);
    proc_macro2::extra::invalidate_current_thread_spans();
}

/// PHCpack's format and Bertini's.
pub fn system_file(bytes: &[u8]) {
    let Ok(text) = decode(bytes) else { return };
    // The first line of each format, so that the search for a system does not end the input.
    for start in ["1 ", "variable_group "] {
        command_file(format!("{start}{text}").as_bytes());
    }
}

/// The search for a system in any text.
pub fn command_file(bytes: &[u8]) {
    // A system that is `from` a path would read this machine's files.
    if let Some(text) = decode(bytes).ok().filter(|text| !text.contains("from")) {
        let _ = homotopy::dynamic::System::parse(&text);
    }
}

pub fn table(bytes: &[u8]) {
    let Ok(text) = decode(bytes) else { return };
    match hc_format::table::read(&text, &["a[0]", "b"], |cell| cell.parse::<f64>().ok()) {
        Ok(table) => {
            assert!(table.rows.iter().all(|row| row.values.len() == 2 && row.labels.len() == table.labels.len()))
        }
        Err(error) => assert!(error.line <= text.lines().count().max(1)),
    }
}

/// A range of a checkpoint, without the checksum that would stop nearly every input.
pub fn checkpoint(bytes: &[u8]) {
    if let Some(again) = hc_runtime::generated::recode_task(bytes) {
        assert_eq!((again.len(), hc_runtime::generated::recode_task(&again)), (bytes.len(), Some(again.clone())));
    }
}

pub fn start_file(bytes: &[u8]) {
    if let Some(file) = decode(bytes).ok().and_then(|text| text.parse::<StartFile>().ok()) {
        assert_eq!(file.to_string().parse(), Ok(file));
    }
}

pub fn anchors_file(bytes: &[u8]) {
    if let Some(file) = decode(bytes).ok().and_then(|text| text.parse::<AnchorsFile>().ok()) {
        assert_eq!(file.to_string().parse(), Ok(file));
    }
}

/// It reads the chain of the example's arm, and makes the arm.
pub fn urdf(bytes: &[u8]) {
    if let Ok(mut arm) = hc_solvers::Chain::from_urdf_text(&String::from_utf8_lossy(bytes), "base", "tool")
        .and_then(|chain| hc_solvers::Arm::new(&chain))
    {
        let hand = arm.forward(&[0.5; 6]);
        assert!(arm.solve(&hand).iter().flat_map(|found| found.postures()).flatten().all(f64::is_finite));
    }
}

pub fn points_file(bytes: &[u8]) {
    if let Some(points) = decode(bytes).ok().and_then(|text| points::parse(&text).ok()) {
        assert!(points.iter().all(|point| point.is_finite()));
    }
}

/// A checkpoint's `plan.txt`, with the first words that let the others be read.
pub fn plan_file(bytes: &[u8]) {
    let system = homotopy::dynamic::System::parse("variables x; parameters a; x^2 = a;").unwrap();
    let (plan, folder) =
        (system.plan(&[2.0], &homotopy::Options::new().threads(1)).unwrap(), tempfile::tempdir().unwrap());
    let (run, file) = (|| plan.long_run().checkpoint(folder.path()).solve(), |name| folder.path().join(name));
    assert!(run().is_ok());
    let head: String = std::fs::read_to_string(file("plan.txt")).unwrap().split_inclusive('\n').take(2).collect();
    let words: String = bytes.as_chunks().0.iter().map(|&word| format!("{:x}\n", u64::from_le_bytes(word))).collect();
    std::fs::write(file("plan.txt"), format!("{head}0\n{words}")).unwrap();
    std::fs::write(file("checkpoint.txt"), "homotopy checkpoint 1\nplan 0000000000000000\n").unwrap();
    assert!(run().is_err());
}
