//! Finds every four-bar linkage whose coupler curve passes through nine points. `alt.rs` has the equations.

mod alt;
mod animation;
#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "curves")]
mod coupler;
mod linkage;
mod plot;
mod points;
mod report;
mod start;
mod svg;
mod synthesis;
#[cfg(test)]
mod tests;

use alt::{Alt, Points};
use clap::Parser;
use common::experiment::{repeat, timed};
use common::{Outcome, random::Random};
use homotopy::{Complex64, Solver};
use report::Report;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Nine points and any notes fit in far less.
const POINTS_FILE_LIMIT: u64 = 1 << 20;

/// A step in extended precision costs about this many ordinary ones.
const EXTENDED_STEP_COST: u32 = 10;

/// Finds every four-bar linkage whose coupler curve passes through nine points.
#[derive(Parser)]
struct Arguments {
    /// A file with nine points, one `x y` a line. Without it, a classic set is used.
    points_file: Option<PathBuf>,
    /// Print one JSON object and nothing else.
    #[arg(long)]
    json: bool,
    /// Where to write the picture of the best linkages. [default: fourbar.svg, or none with --json]
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Plot the hardest path's steps. [default: fourbar-path.svg]
    #[arg(long, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "fourbar-path.svg")]
    plot: Option<PathBuf>,
    /// Draw the best linkage's whole coupler curve. It needs `--features curves`.
    #[arg(long, value_name = "FILE")]
    curve: Option<PathBuf>,
    /// Prove the counts.
    #[arg(long)]
    certify: bool,
    /// Make the start set again from nothing, save it over the embedded one, and solve from it.
    #[arg(long)]
    discover: bool,
    /// Solve this many random sets of points instead, and print a table of times and counts.
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..))]
    #[arg(conflicts_with_all = ["points_file", "json", "svg", "plot", "curve", "certify"])]
    random: Option<u32>,
    /// The seed of the random sets.
    #[arg(long, default_value_t = 0, requires = "random")]
    seed: u64,
}

fn read_points(path: &Path) -> Outcome<Points> {
    let read = || -> Outcome<Points> { Ok(points::parse(&hc_format::text::read(path, POINTS_FILE_LIMIT)?)?) };
    read().map_err(|error| format!("{}: {error}", path.display()).into())
}

fn random_points(random: &mut Random) -> Points {
    [(); 9].map(|()| Complex64::new(random.normal(), random.normal()))
}

impl Arguments {
    fn run(&self) -> Outcome {
        if self.curve.is_some() && !cfg!(feature = "curves") {
            return Err("--curve needs `cargo run --features curves`".into());
        }
        let points = self.points_file.as_deref().map_or(Ok(synthesis::SET_A), read_points)?;
        let mut solver = start::solver();
        if self.discover {
            let start = common::discover(alt::discovery(), alt::ORBITS)?;
            common::replace_start_file(&start, start::FILE)?;
            solver = alt::solver_from(&start);
        }
        let Some(runs) = self.random else { return self.synthesise(&mut solver, &points) };
        let mut random = Random::new(self.seed);
        repeat(runs as usize, || Ok(solver.solve(&alt::problem(&random_points(&mut random)))?.counts()))
    }

    fn synthesise(&self, solver: &mut Solver<Alt>, points: &Points) -> Outcome {
        let source = self.points_file.as_ref().map_or("set A".to_owned(), |path| path.display().to_string());
        let (problem, start) = (alt::problem(points), solver.start_set().clone());
        let (roots, seconds) = timed(|| solver.solve(&problem));
        let roots = roots?;
        let curves = synthesis::real_linkages(&roots, points);
        let proof = self.certify.then(|| synthesis::prove(&roots, &problem)).transpose()?;
        let report = Report::new(&source, roots.counts(), &curves, seconds, proof);
        print(&if self.json { serde_json::to_string_pretty(&report)? } else { report.to_string() })?;

        if let Some(path) = self.svg.as_deref().or((!self.json).then_some(Path::new("fourbar.svg"))) {
            let file = self.points_file.is_some().then_some(source.as_str());
            self.write_picture(path, "the best linkages in motion", &animation::draw(file, points, &curves))?;
        }
        #[cfg(feature = "curves")]
        if let Some(path) = &self.curve {
            let best = &curves.first().ok_or("no linkage is real, so there is no curve to draw")?[0].positions[0];
            self.write_picture(
                path,
                "its coupler curve",
                &coupler::draw(best, &coupler::motion(best)?.real_curves(&[])?, points),
            )?;
        }
        if let (Some(path), Some(hardest)) = (
            &self.plot,
            roots.paths().max_by_key(|end| end.effort().steps + EXTENDED_STEP_COST * end.effort().extended_steps),
        ) {
            self.write_picture(
                path,
                "the hardest path",
                &plot::draw(hardest.path(), &plot::trace(&start, &problem, hardest.path())),
            )?;
        }
        Ok(())
    }

    fn write_picture(&self, path: &Path, what: &str, picture: &str) -> Outcome {
        let real = |path: &Path| path.canonicalize().ok();
        if self.points_file.as_deref().and_then(real).is_some_and(|points| Some(points) == real(path)) {
            return Err(format!("{} is the points file, so no picture was written over it", path.display()).into());
        }
        std::fs::write(path, picture).map_err(|error| format!("{}: {error}", path.display()))?;
        if self.json { Ok(()) } else { print(&format!("Wrote {what} to {}", std::path::absolute(path)?.display())) }
    }
}

/// Unlike `println!`, this does not panic when the reader, such as `head`, has had enough.
fn print(line: &str) -> Outcome {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn main() -> ExitCode {
    common::exit(Arguments::parse().run())
}
