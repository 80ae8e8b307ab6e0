//! Seeded systems with known roots, of the kinds that no fixed precision can judge.
//!
//! The long run is `cargo test -p hc-cli --test known_roots -- --ignored --nocapture`.

mod families;
mod polynomial;

use families::{Case, Exact, Family, Root, draw, ten_to};
use num_rational::BigRational;
use num_traits::Zero;
use serde_json::Value;
use std::collections::BTreeMap;
use std::process::Command;
use std::time::Instant;

/// Enough to tell the members of any cluster apart.
const DIGITS: i64 = 45;

/// The largest `accuracy` that the manual promises.
const TWELVE_DIGITS: f64 = 1.2e-12;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Right,
    /// Roots are missing, and it says so.
    Incomplete,
    Wrong(String),
}

fn parse(decimal: &str) -> BigRational {
    let (mantissa, exponent) = decimal.split_once('e').unwrap_or((decimal, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, places)| places.len() as i64);
    mantissa.replace('.', "").parse::<BigRational>().unwrap() * ten_to(exponent.parse::<i64>().unwrap() - places)
}

fn is_same(found: &Value, known: &Root) -> bool {
    let exactly = |number: &Value| BigRational::from_float(number.as_f64().unwrap()).unwrap();
    let is_within = |error: &BigRational, points: &Value, read: &dyn Fn(&Value) -> BigRational| {
        known.point.iter().zip(points.as_array().unwrap()).all(|(known, parts)| {
            (Exact::new(read(&parts[0]), read(&parts[1])) - known).norm_sqr() <= known.norm_sqr() * error * error
        })
    };
    let is_near = |unknown: usize| {
        let [own, known] =
            [found["point"][unknown][0].as_f64(), num_traits::ToPrimitive::to_f64(&known.point[unknown].re)];
        (own.unwrap() - known.unwrap()).abs() <= 1e-6 * (1.0 + own.unwrap().abs())
    };
    (0..2).all(is_near)
        && found["multiplicity"] == known.multiplicity
        && found["real"] == known.point.iter().all(|x| x.im.is_zero())
        && found["accuracy"].as_f64().unwrap() <= TWELVE_DIGITS
        && is_within(&exactly(&found["accuracy"]), &found["point"], &exactly)
        && found
            .get("digits")
            .is_none_or(|digits| is_within(&ten_to(1 - DIGITS), digits, &|part| parse(part.as_str().unwrap())))
}

/// Gives a found root a known one of its own. In f64, a member of a cluster may pass for several, so others may have to change theirs.
fn assign(own: usize, candidates: &[Vec<usize>], owners: &mut [Option<usize>], is_tried: &mut [bool]) -> bool {
    let is_free = |&&known: &&usize| {
        !std::mem::replace(&mut is_tried[known], true)
            && owners[known].is_none_or(|other| assign(other, candidates, owners, is_tried))
    };
    candidates[own].iter().find(is_free).map(|&known| owners[known] = Some(own)).is_some()
}

/// Also the seconds that it took.
fn judge(Case { text, roots, has_curves }: Case, seed: u64) -> (Verdict, f64) {
    let (file, mut command) = (tempfile::NamedTempFile::new().unwrap(), Command::new(env!("CARGO_BIN_EXE_homotopy")));
    std::fs::write(&file, text).unwrap();
    command.arg("solve").arg(file.path()).args(["--json", "--threads", "1", "--seed", &seed.to_string()]);
    if seed.is_multiple_of(5) {
        command.args(["--digits", &DIGITS.to_string()]);
    }
    let start = Instant::now();
    let (output, seconds) = (command.output().unwrap(), start.elapsed().as_secs_f64());
    let Ok(result) = serde_json::from_slice::<Value>(&output.stdout) else {
        return (Verdict::Wrong(String::from_utf8_lossy(&output.stderr).chars().take(200).collect()), seconds);
    };
    let found: Vec<_> = result["roots"].as_array().unwrap().iter().filter(|root| root["multiplicity"] != 0).collect();
    let candidates: Vec<Vec<usize>> =
        found.iter().map(|found| (0..roots.len()).filter(|&known| is_same(found, &roots[known])).collect()).collect();
    let mut owners = vec![None; roots.len()];
    if let Some(own) =
        (0..found.len()).find(|&own| !assign(own, &candidates, &mut owners, &mut vec![false; roots.len()]))
    {
        return (Verdict::Wrong(format!("a false root {}", found[own])), seconds);
    }
    let lost = roots.len() - found.len();
    let verdict = match output.status.code() {
        Some(1) => Verdict::Incomplete,
        Some(0) if lost == 0 && result["has_curves"] == has_curves => Verdict::Right,
        _ => Verdict::Wrong(format!("{lost} roots are lost, and `has_curves` is {}", result["has_curves"])),
    };
    (verdict, seconds)
}

#[test]
fn every_family_is_right() {
    for (family, seed) in Family::ALL.into_iter().flat_map(|family| (0..25).map(move |seed| (family, seed))) {
        let case = draw(family, seed, 30);
        let text = case.text.clone();
        assert_eq!(judge(case, seed).0, Verdict::Right, "{family:?} {seed}: {text}");
    }
}

#[test]
#[ignore = "it takes half an hour"]
fn of_20_000_none_is_wrong_and_99_percent_are_right() {
    let (mut times, mut incomplete, mut wrong) = (BTreeMap::<_, Vec<f64>>::new(), 0, 0);
    for seed in 1000..21_000 {
        let family = Family::ALL[seed as usize % 8];
        // High degrees take the longest, so one case in 25 may have them.
        let (verdict, seconds) = judge(draw(family, seed, if seed / 8 % 25 == 3 { 100 } else { 30 }), seed);
        times.entry(family).or_default().push(seconds);
        match verdict {
            Verdict::Right => continue,
            Verdict::Incomplete => incomplete += 1,
            Verdict::Wrong(_) => wrong += 1,
        }
        println!("{family:?} {seed}: {verdict:?}");
    }
    for (family, mut times) in times {
        times.sort_by(f64::total_cmp);
        println!("{family:?}: median {:.3} s, longest {:.3} s", times[times.len() / 2], times[times.len() - 1]);
    }
    println!("{incomplete} incomplete, {wrong} wrong");
    assert!(wrong == 0 && incomplete <= 200);
}
