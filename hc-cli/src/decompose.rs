//! `homotopy decompose`

use crate::arguments::{Decompose, Format, Solve};
use crate::console::Console;
use crate::input;
use crate::outcome::{Exit, Result, bad_input};
use crate::output::{Output, components, picture::Picture};
use crate::problems::{Problems, number_or_fraction};
use homotopy::curves::{Bound, Decomposition, Variety};
use homotopy::dynamic::System;
use homotopy::{Ending, Options};
use std::io::Write;
use std::path::Path;

/// What `solve` and `decompose` both ask for.
struct Request<'a> {
    set: &'a [String],
    options: Options,
    is_json: bool,
    output: Option<&'a Path>,
}

pub fn run(arguments: &Decompose, console: &Console) -> Result<Exit> {
    let Decompose { common, set, tolerance, json, output, svg, .. } = arguments;
    let system = &input::load(common, None, console)?;
    let options = tolerance.iter().fold(common.options(), |options, &tolerance| options.tolerance(tolerance));
    let request = Request { set, options, is_json: *json, output: output.as_deref() };
    let Some(path) = svg else { return request.answer(system, console).map(|parts| exit(&parts, true)) };

    let names: Vec<&str> =
        system.unknown_names().iter().copied().chain(system.output_names().iter().map(String::as_str)).collect();
    let axes = axes(&names, &arguments.axes).map_err(|stop| stop.about("--axes"))?;
    let bound = |flag: &String| bound(&names, flag).map_err(|stop| stop.about(format!("--box {flag}")));
    let bounds: Vec<Bound> = arguments.bounds.iter().map(bound).collect::<Result<_>>()?;
    input::spare(path, system.files())?;
    if std::path::absolute(path).ok() == std::path::absolute(output.as_deref().unwrap_or(Path::new("-"))).ok() {
        return Err(
            bad_input("the components are written there too: give --output another place").about(path.display())
        );
    }
    let mut file = Output::open(Some(path))?;
    let parts = request.answer(system, console)?;
    if parts.ending() != Ending::Finished {
        return Ok(Exit::Interrupted);
    }
    let curves = parts.real_curves_watched(&bounds, console.watch("components"))?;
    console.clear();
    write!(file, "{}", Picture { curves: &curves, axes, names: &names, bounds: &bounds })
        .and_then(|()| file.flush())
        .and_then(|()| file.finish())?;
    if parts.components().first().is_some_and(|highest| highest.dimension() > 1) {
        console.say("note: the picture has the curves and the isolated roots, and no surfaces");
    }
    if !curves.is_complete {
        console.say("warning: parts of the picture may be missing: try another --seed");
    }
    Ok(exit(&parts, curves.is_complete))
}

/// For a file that asks for it, as Bertini's `TrackType: 1` does.
pub fn in_place_of_solve(arguments: &Solve, system: &System, console: &Console) -> Result<Exit> {
    let Solve { parameters, start, certify, digits, stream, checkpoint, .. } = arguments;
    let has_files = parameters.is_some() || start.is_some() || checkpoint.is_some();
    if has_files
        || *certify
        || *stream
        || digits.is_some()
        || !matches!(arguments.format(), Format::Table | Format::Json)
    {
        return Err(bad_input("this file asks to be decomposed, so it takes only the options of `homotopy decompose`"));
    }
    let request = Request {
        set: &arguments.set,
        options: arguments.options(),
        is_json: arguments.format() == Format::Json,
        output: arguments.output.as_deref(),
    };
    request.answer(system, console).map(|parts| exit(&parts, true))
}

impl Request<'_> {
    fn answer(&self, system: &System, console: &Console) -> Result<Decomposition> {
        let parameters = Problems::single(system, self.set)?;
        self.output.map_or(Ok(()), |output| input::spare(output, system.files()))?;
        let mut output = Output::open(self.output)?;
        let parts = Variety::of_system(system, &parameters)?
            .with_options(self.options)
            .decompose_watched(console.watch("components"))?;
        console.clear();
        let text = if self.is_json { components::json(system, &parts)? } else { components::Table(&parts).to_string() };
        output.write_all(text.as_bytes()).and_then(|()| output.flush()).and_then(|()| output.finish())?;
        Ok(parts)
    }
}

fn exit(parts: &Decomposition, is_all_drawn: bool) -> Exit {
    match parts.ending() {
        Ending::Finished if parts.is_complete() && is_all_drawn => Exit::Complete,
        Ending::Finished => Exit::RootsMayBeMissing,
        _ => Exit::Interrupted,
    }
}

fn index(names: &[&str], name: &str) -> Result<usize> {
    names
        .iter()
        .position(|own| *own == name.trim())
        .ok_or_else(|| bad_input(format!("the system has no unknown or output `{}`", name.trim())))
}

fn axes(names: &[&str], given: &[String]) -> Result<[usize; 2]> {
    match given {
        [] if names.len() > 1 => Ok([0, 1]),
        [across, up] => Ok([index(names, across)?, index(names, up)?]),
        _ => Err(bad_input("a picture needs two unknowns or outputs, as in x,y")),
    }
}

fn bound(names: &[&str], flag: &str) -> Result<Bound> {
    let real = |text: &str| number_or_fraction(text).filter(|number| number.im == 0.0).map(|number| number.re);
    let parts = flag.split_once('=').and_then(|(name, range)| Some((name, range.split_once("..")?)));
    match parts.map(|(name, (least, most))| (name, real(least), real(most))) {
        Some((name, Some(least), Some(most))) if least < most => Ok((index(names, name)?, least..=most)),
        _ => Err(bad_input("expected NAME=LEAST..MOST, such as x=-2..3.5")),
    }
}
