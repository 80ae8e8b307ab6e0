//! `homotopy solve`

use crate::arguments::{Format, Solve};
use crate::console::Console;
use crate::load::{Loaded, load};
use crate::outcome::{Exit, Result, bad_input};
use crate::output::{self, Columns, Entry, OutputFile, Summary, Writer};
use crate::problems::{self, Problem, Problems};
use hc_runtime::public::Status;
use hc_runtime::untyped::{Means, Plan, Processes, Root, Roots};
use std::io::{self, Write};
use std::ops::ControlFlow;

struct Session<'a> {
    arguments: &'a Solve,
    loaded: &'a Loaded,
    processes: &'a Processes,
    console: &'a Console,
    writer: Box<dyn Writer + 'a>,
}

pub fn run(arguments: &Solve, processes: &Processes, console: &Console) -> Result<Exit> {
    let loaded = load(&arguments.common, console)?;
    let Problems { labels, all } = problems::read(&loaded.system, &arguments.set, arguments.parameters.as_deref())?;
    check(arguments, &loaded, all.len())?;
    let out: Box<dyn Write> = match &arguments.output {
        _ if !processes.is_first() => Box::new(io::sink()),
        Some(path) => Box::new(OutputFile::open(path)?),
        None => Box::new(io::stdout().lock()),
    };
    let columns = Columns { loaded: &loaded, labels, has_proofs: arguments.certify };
    let writer = output::writer(arguments.format(), &columns, out);
    let mut session = Session { arguments, loaded: &loaded, processes, console, writer };
    let mut worst = Exit::Complete;
    for problem in all.iter().take_while(|_| !console.is_interrupted()) {
        let exit = session.solve(problem).map_err(|stop| match &problem.origin {
            Some(origin) => stop.about(format!("the problem on line {}", origin.line)),
            None => stop,
        });
        worst = worst.max(exit?);
    }
    Ok(if console.is_interrupted() { Exit::Interrupted } else { worst })
}

fn check(arguments: &Solve, loaded: &Loaded, problems: usize) -> Result<()> {
    if arguments.stream && !matches!(arguments.format(), Format::Json | Format::Csv) {
        return Err(bad_input(
            "--stream needs --json or --csv, since the other formats are sorted or start with a count",
        ));
    }
    if problems > 1 && matches!(arguments.format(), Format::Phc | Format::Bertini) {
        return Err(bad_input("a solution list is of one problem: use --json or --csv for a table of them"));
    }
    if arguments.certify && !loaded.system.is_square() {
        return Err(bad_input(
            "--certify needs as many equations as unknowns: the least change of a coefficient can remove a root of more",
        ));
    }
    arguments
        .output
        .iter()
        .try_for_each(|output| crate::spare_inputs(output, loaded.files.iter().chain(&arguments.parameters)))
}

impl Session<'_> {
    fn solve(&mut self, problem: &Problem) -> Result<Exit> {
        let options = self.arguments.common.options().digits(self.arguments.digits.unwrap_or(0));
        let options = self.arguments.tolerance.map_or(options, |tolerance| options.tolerance(tolerance));
        let plan = self.loaded.system.plan(&problem.parameters, &options)?;
        let checkpoint = self.arguments.checkpoint.as_ref().map(|folder| match &problem.origin {
            Some(origin) => folder.join(format!("row-{}", origin.row)),
            None => folder.clone(),
        });
        let means = Means { processes: self.processes, checkpoint, watch: Box::new(self.console.watch()) };
        let summary = if self.arguments.stream {
            self.stream(problem, &plan, means)?
        } else {
            plan.solve(means)?.map(|roots| self.write(problem, &roots)).transpose()?
        };
        let Some(summary) = summary else { return Ok(Exit::Complete) };
        self.writer.end(&summary)?;
        match &problem.origin {
            // These two have the counts in them.
            _ if matches!(self.arguments.format(), Format::Table | Format::Json) => {}
            None => self.console.say(&summary),
            Some(origin) if !summary.is_complete() => self.console.say(format_args!("row {}: {summary}", origin.row)),
            Some(_) => {}
        }
        Ok(if summary.is_complete() { Exit::Complete } else { Exit::RootsMayBeMissing })
    }

    fn stream<'p>(&mut self, problem: &Problem, plan: &'p Plan, means: Means<'p>) -> Result<Option<Summary>> {
        // Nothing is written before the first root, so that an error leaves no half of an object.
        let (mut has_begun, mut written) = (false, Ok(()));
        let mut begin = |writer: &mut dyn Writer| {
            if std::mem::replace(&mut has_begun, true) { Ok(()) } else { writer.begin(problem) }
        };
        let tally = plan.stream(means, |root| {
            written =
                begin(&mut *self.writer).and_then(|()| self.writer.roots(&[Entry { root: &root, is_proved: false }]));
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        self.console.clear();
        written.and_then(|()| begin(&mut *self.writer))?;
        Ok(tally.map(|tally| Summary { tally, is_interrupted: self.console.is_interrupted(), certificate: None }))
    }

    fn write(&mut self, problem: &Problem, roots: &Roots) -> Result<Summary> {
        let mut sorted: Vec<Root<'_>> = roots.iter().collect();
        sorted.sort_by(output::order);
        let isolated = sorted.iter().filter(|root| root.status() != Status::NonIsolated);
        let certificate = self.arguments.certify.then(|| self.loaded.system.certify(&problem.parameters, isolated));
        let is_proved = |index: usize| {
            let proof = certificate.as_ref().and_then(|certificate| certificate.proofs().get(index));
            proof.is_some_and(|proof| proof.as_ref().is_ok_and(|enclosure| enclosure.is_distinct()))
        };
        let entries: Vec<Entry<'_>> =
            sorted.iter().enumerate().map(|(index, root)| Entry { root, is_proved: is_proved(index) }).collect();
        self.console.clear();
        self.writer.begin(problem)?;
        self.writer.roots(&entries)?;
        Ok(Summary { tally: roots.tally(), is_interrupted: self.console.is_interrupted(), certificate })
    }
}
