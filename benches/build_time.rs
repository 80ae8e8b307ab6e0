//! What a user's crate costs to build: `cargo bench --bench build_time -- [rebuilds] [dev] [first]`.

#[allow(dead_code, reason = "these benchmarks have no peer")]
#[path = "support/peer.rs"]
mod peer;
mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use support as common;
use support::{Outcome, ROOT, Usage, UserCrate};

const UNIT: &str = "
    use nalgebra::{Complex, Matrix6, Vector6};
    fn main() {
        let entry = |k: usize| Complex::new(std::hint::black_box(k as f64), 1.0);
        let matrix = Matrix6::from_fn(|row, column| entry(row * row * column + column * column * row % 7));
        println!(\"{:?}\", matrix.lu().solve(&Vector6::from_fn(|row, _| entry(row))));
    }";

const TINY: &str = "
    homotopy::homotopy! { system Tiny { variables x, y; x^2 + y^2 = 25; x - y + 1 = 0; } }
    fn main() { println!(\"{}\", homotopy::solve(&Tiny).unwrap()); }";

/// Prints the seconds of one solve, on a thread with a 2 MiB stack.
const TIME_ALT: &str = "
    fn main() {
        let solve = || {
            let points = std::array::from_fn(|k| homotopy::Complex64::new(((k * k) as f64).sin(), (3.0 * k as f64).cos()));
            let (mut solver, start) = (alt::solver(), std::time::Instant::now());
            assert_eq!(solver.solve(&alt::problem(&points)).unwrap().regular().count(), alt::ORBITS);
            print!(\"{}\", start.elapsed().as_secs_f64());
        };
        std::thread::Builder::new().stack_size(2 << 20).spawn(solve).unwrap().join().unwrap();
    }";

/// The system in a file, with a solver that runs on a thread with a 2 MiB stack.
fn with_solver(file: &str, system: &str, start: &str) -> Outcome<String> {
    let source = fs::read_to_string(format!("{ROOT}/{file}"))?;
    let from_macro = &source[source.find("homotopy! {").ok_or("no system")?..];
    Ok(format!(
        "use homotopy::prelude::*;
        {}}}
        fn main() {{
            let solve = || {{
                let problem = {system}::from(std::array::from_fn(|k| ((k * k) as f64).sin()));
                println!(\"{{}}\", Solver::new(homotopy::include_start!({system}, {:?})).solve(&problem).unwrap());
            }};
            std::thread::Builder::new().stack_size(2 << 20).spawn(solve).unwrap().join().unwrap();
        }}",
        &from_macro[..from_macro.find("\n}").ok_or("no end")?],
        format!("{ROOT}/{start}"),
    ))
}

/// Alt's equations, `copies` times over in one system.
fn copies_of_alt(copies: usize) -> String {
    format!(
        "homotopy::homotopy! {{ system Many {{
            variables p[{copies}][8], g[{copies}][8], gh[{copies}][8];
            parameters d[{copies}][8], dh[{copies}][8];
            for c in 0..{copies} {{ for j in 0..8 {{
                fn stretch(x, a, xh, ah) =
                    (ah - dh[c][j])*x*g[c][j] + (a - d[c][j])*xh*gh[c][j] + (ah - xh)*d[c][j] + (a - x)*dh[c][j] - d[c][j]*dh[c][j];
                stretch(p[c][0], p[c][1], p[c][4], p[c][5]) = 0;
                stretch(p[c][2], p[c][3], p[c][6], p[c][7]) = 0;
                g[c][j]*gh[c][j] + g[c][j] + gh[c][j] = 0;
            }} }}
        }} }}
        fn main() {{ println!(\"{{:?}}\", homotopy::Plan::new(&Many::from([1.0; {}]), &Default::default()).is_ok()); }}",
        16 * copies
    )
}

/// The median of three builds.
fn measure(user: &UserCrate, arguments: &[&str], name: &str, source: &str) -> Outcome<Usage> {
    let mut usages = (0..3).map(|_| user.cargo(arguments, name, source)).collect::<Outcome<Vec<Usage>>>()?;
    usages.sort_by(|a, b| a.cpu_seconds.total_cmp(&b.cpu_seconds));
    Ok(usages[1])
}

const RELEASE: [&str; 2] = ["build", "--release"];

fn unit() -> Outcome<f64> {
    let user = UserCrate::new()?;
    user.cargo(&RELEASE, "tiny", TINY)?;
    let unit = measure(&user, &RELEASE, "unit", UNIT)?.cpu_seconds;
    println!("one unit is {unit:.2} CPU seconds");
    Ok(unit)
}

/// With the dependencies built.
fn rebuilds() -> Outcome {
    let (user, release, unit) = (UserCrate::new()?, RELEASE, unit()?);
    user.cargo(&["check"], "tiny", TINY)?;

    let alt = with_solver("examples/fourbar/alt.rs", "Alt", "examples/fourbar/alt.start")?;
    let cases: [(&str, &[&str], &str); 7] = [
        ("tiny", &release, TINY),
        ("alt", &release, &alt),
        ("tiny", &["check"], TINY),
        ("alt", &["check"], &alt),
        (
            "trifocal",
            &release,
            &with_solver("hc-solvers/src/vision/trifocal.rs", "Cameras", "hc-solvers/starts/trifocal.start")?,
        ),
        ("alt_once", &release, &copies_of_alt(1)),
        ("alt_ten_times", &release, &copies_of_alt(10)),
    ];
    for (name, arguments, source) in cases {
        let Usage { cpu_seconds, megabytes } = measure(&user, arguments, name, source)?;
        println!(
            "{name:14} {:6} {cpu_seconds:6.2} s, {:5.1} units, {megabytes:5.0} MB",
            arguments[0],
            cpu_seconds / unit
        );
    }
    Ok(())
}

/// Alt's problem as the `fourbar` example solves it, in a crate that is not optimised.
fn dev() -> Outcome {
    let alt = fs::read_to_string(format!("{ROOT}/benches/support/alt.rs"))?
        .replace("../../examples/", "examples/")
        .replace("\"examples/", &format!("\"{ROOT}/examples/"));
    let source = format!("#![allow(dead_code)]\nmod alt {{ {alt} }}{TIME_ALT}");
    let solve = |user: &UserCrate, profile: &str| -> Outcome<f64> {
        Ok(String::from_utf8(Command::new(user.folder.join("target").join(profile).join("alt")).output()?.stdout)?
            .parse()?)
    };
    let (optimised, plain) = (UserCrate::new()?, UserCrate::with("plain", Path::new(ROOT), "")?);
    let mixed = UserCrate::with("mixed", Path::new(ROOT), "[profile.dev.package.\"*\"]\nopt-level = 3")?;
    optimised.cargo(&RELEASE, "alt", &source)?;
    mixed.cargo(&["build"], "alt", &source)?;
    let (unit, rebuild) = (unit()?, measure(&mixed, &["build"], "alt", &source)?.cpu_seconds);
    let mut ratios =
        (0..15).map(|_| Ok(solve(&mixed, "debug")? / solve(&optimised, "release")?)).collect::<Outcome<Vec<f64>>>()?;
    ratios.sort_by(f64::total_cmp);
    println!(
        "with the dependencies optimised: a rebuild is {:.1} units, and a solve {:.1} times the release profile's",
        rebuild / unit,
        ratios[7]
    );
    plain.cargo(&["build"], "alt", &source)?;
    let rebuild = plain.cargo(&["build"], "alt", &source)?.cpu_seconds;
    println!("with nothing optimised: a rebuild is {rebuild:.1} s, and a solve {:.1} s", solve(&plain, "debug")?);
    Ok(())
}

/// With nothing built. `BASELINE` may be the folder of another version to compare with.
fn first() -> Outcome {
    let libraries: Vec<PathBuf> =
        [ROOT.into()].into_iter().chain(std::env::var_os("BASELINE").map(PathBuf::from)).collect();
    for library in libraries.iter().cycle().take(2 * libraries.len()) {
        let user = UserCrate::with("first", library, "")?;
        let _ = fs::remove_dir_all(user.folder.join("target"));
        println!("{}: {:.0} CPU seconds", library.display(), user.cargo(&RELEASE, "tiny", TINY)?.cpu_seconds);
    }
    Ok(())
}

fn main() {
    peer::run_chosen(&[("rebuilds", rebuilds), ("dev", dev), ("first", first)]);
}
