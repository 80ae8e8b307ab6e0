//! What a user's crate costs to rebuild, with its dependencies built: `cargo bench --bench build_time`.

mod support;

use std::fs;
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

fn main() -> Outcome {
    let (user, release) = (UserCrate::new()?, ["build", "--release"]);
    user.cargo(&release, "tiny", TINY)?;
    user.cargo(&["check"], "tiny", TINY)?;
    let unit = measure(&user, &release, "unit", UNIT)?.cpu_seconds;
    println!("one unit is {unit:.2} CPU seconds");

    let alt = with_solver("examples/fourbar/alt.rs", "Alt", "examples/fourbar/alt.start")?;
    let cases: [(&str, &[&str], &str); 7] = [
        ("tiny", &release, TINY),
        ("alt", &release, &alt),
        ("tiny", &["check"], TINY),
        ("alt", &["check"], &alt),
        (
            "trifocal",
            &release,
            &with_solver("hc-solvers/src/trifocal.rs", "Cameras", "hc-solvers/starts/trifocal.start")?,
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
    if std::env::args().any(|argument| argument == "unoptimised") {
        let Usage { cpu_seconds, .. } = user.cargo(&["run"], "alt", &alt)?;
        println!("unoptimised, Alt's problem is built and solved on a 2 MiB stack in {cpu_seconds:.0} s");
    }
    Ok(())
}
