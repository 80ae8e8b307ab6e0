//! `homotopy solve`

use crate::arguments::{Format, Solve};
use crate::console::Console;
use crate::decompose;
use crate::input;
use crate::outcome::{Exit, Result, Stop, bad_input};
use crate::output::{self, Columns, Entry, Output, Summary, Writer};
use crate::problems::{Problem, Problems};
use crate::processes::Processes;
use homotopy::dynamic::{Batch, LongRun, Root, Roots, StartSet, System};
use homotopy::{Error, OptimumStatus, Status};
use std::io;
use std::ops::ControlFlow;

/// A batch has about so many paths, whose results are in memory until all are there.
const PATHS_IN_BATCH: usize = 1 << 15;
/// It has no more rows than this, and no fewer than pay for a start set.
const ROWS_IN_BATCH: (usize, usize) = (32, 2048);
/// With more paths than this, one problem keeps all cores busy, and shows its own progress.
const MOST_PATHS_IN_ROW: usize = 5000;

struct Session<'a> {
    arguments: &'a Solve,
    system: &'a System,
    processes: &'a Processes,
    console: &'a Console,
    writer: Box<dyn Writer + 'a>,
    worst: Exit,
}

pub fn run(arguments: &Solve, processes: &Processes, console: &Console) -> Result<Exit> {
    let system = &input::load(&arguments.common, arguments.parameters.as_deref(), console)?;
    if system.decomposes() {
        return if processes.is_first() {
            decompose::in_place_of_solve(arguments, system, console)
        } else {
            Ok(Exit::Complete)
        };
    }
    system.check_shape()?;
    let mut problems = Problems::read(system, &arguments.set, arguments.parameters.as_deref())?;
    let start = arguments.start.as_ref().map(|path| StartSet::load(system, path).map_err(bad_input)).transpose()?;
    check(arguments, system, problems.count)?;
    if start.as_ref().is_some_and(StartSet::lacks_roots) {
        console.say("warning: the start set leaves roots out, so it is not used");
    }
    let mut output = if processes.is_first() {
        Output::open(arguments.output.as_deref())?
    } else {
        Output::Direct(Box::new(io::sink()))
    };
    let _lock = arguments
        .checkpoint
        .as_deref()
        .filter(|_| processes.is_first() && arguments.parameters.is_some())
        .map(lock)
        .transpose()?;
    let columns = Columns { system, labels: problems.labels(), has_proofs: arguments.certify };
    let writer = output::writer(arguments.format(), &columns, Box::new(&mut output));
    let mut session = Session { arguments, system, processes, console, writer, worst: Exit::Complete };
    match session.rows_in_batch(&mut problems, start.as_ref())? {
        Some(rows) if processes.is_first() => session.solve_batches(&mut problems, start.as_ref(), rows)?,
        Some(_) => {}
        None => problems
            .all()?
            .take_while(|_| !console.is_interrupted())
            .try_for_each(|problem| session.solve(&problem?))?,
    }
    let worst = session.worst;
    drop(session);
    output.finish()?;
    Ok(if console.is_interrupted() { Exit::Interrupted } else { worst })
}

fn check(arguments: &Solve, system: &System, problems: usize) -> Result<()> {
    if arguments.stream && !matches!(arguments.format(), Format::Json | Format::Csv) {
        return Err(bad_input(
            "--stream needs --json or --csv, since the other formats are sorted or start with a count",
        ));
    }
    if problems > 1 && matches!(arguments.format(), Format::Phc | Format::Bertini) {
        return Err(bad_input("a solution list is of one problem: use --json or --csv for a table of them"));
    }
    if arguments.certify && !system.is_square() {
        return Err(bad_input(
            "--certify needs as many equations as unknowns: the least change of a coefficient can remove a root of more",
        ));
    }
    let inputs = system.files().iter().chain(&arguments.parameters).chain(&arguments.start);
    arguments.output.as_ref().map_or(Ok(()), |output| input::spare(output, inputs))
}

/// Each row has a checkpoint with a lock of its own. This one keeps a second run from overtaking the first.
fn lock(folder: &std::path::Path) -> Result<std::fs::File> {
    let file = std::fs::create_dir_all(folder).and_then(|()| std::fs::File::create(folder.join("lock")));
    let file = file.map_err(|error| Stop::from(error).about(folder.display()))?;
    match file.try_lock() {
        Err(std::fs::TryLockError::WouldBlock) => {
            Err(bad_input("another run is using this checkpoint").about(folder.display()))
        }
        _ => Ok(file),
    }
}

fn about(problem: &Problem, error: Error) -> Stop {
    problem.origin.iter().fold(error.into(), |stop, origin| stop.about(format!("the problem on line {}", origin.line)))
}

impl Session<'_> {
    /// `None` if the problems are solved one by one.
    fn rows_in_batch(&self, problems: &mut Problems, start: Option<&StartSet>) -> Result<Option<usize>> {
        let is_long_run = self.arguments.checkpoint.is_some() || !self.processes.is_alone();
        let paths = match start.filter(|start| !start.lacks_roots()) {
            Some(start) => Some(start.paths()),
            None if problems.count == 1 || is_long_run => None,
            None => {
                let plan = problems
                    .all()?
                    .next()
                    .transpose()?
                    .and_then(|first| self.system.plan(&first.parameters, &self.arguments.options()).ok());
                plan.map(|plan| plan.paths()).filter(|&paths| paths <= MOST_PATHS_IN_ROW)
            }
        };
        Ok(paths.map(|paths| (PATHS_IN_BATCH / paths.max(1)).clamp(ROWS_IN_BATCH.0, ROWS_IN_BATCH.1)))
    }

    fn solve_batches(&mut self, problems: &mut Problems, start: Option<&StartSet>, rows: usize) -> Result<()> {
        let (console, count, mut done) = (self.console, problems.count, 0);
        let is_cancelled = || console.is_interrupted();
        let mut batch = start
            .into_iter()
            .fold(Batch::new(self.system, self.arguments.options()), Batch::start)
            .cancel_when(&is_cancelled);
        let mut all = problems.all()?;
        console.signals.defer();
        while done < count && !is_cancelled() {
            let part = all.by_ref().take(rows).collect::<Result<Vec<_>>>()?;
            let results = batch.solve(&part);
            console.clear();
            for (problem, roots) in
                part.iter().zip(results).take_while(|(_, roots)| !matches!(roots, Err(Error::Cancelled)))
            {
                self.write(problem, &roots.map_err(|error| about(problem, error))?)?;
            }
            self.writer.flush()?;
            done += rows;
            if done < count {
                console.show(format!("{done} of {count} rows"));
            }
        }
        console.clear();
        Ok(())
    }

    fn solve(&mut self, problem: &Problem) -> Result<()> {
        let plan =
            self.system.plan(&problem.parameters, &self.arguments.options()).map_err(|error| about(problem, error))?;
        let checkpoint = self.arguments.checkpoint.as_ref().map(|folder| match &problem.origin {
            Some(origin) => folder.join(format!("row-{}", origin.row)),
            None => folder.clone(),
        });
        let run = checkpoint.into_iter().fold(plan.long_run().watch(self.console.watch("roots")), LongRun::checkpoint);
        if self.arguments.stream {
            self.stream(problem, run)?;
        } else {
            match self.processes.solve(run) {
                // The rows before it are kept.
                Err(Error::Cancelled) if problem.origin.is_some() => {}
                solved => {
                    self.console.clear();
                    solved
                        .map_err(|error| about(problem, error))?
                        .iter()
                        .try_for_each(|roots| self.write(problem, roots))?;
                }
            }
        }
        Ok(self.writer.flush()?)
    }

    fn stream(&mut self, problem: &Problem, run: LongRun<'_>) -> Result<()> {
        // Nothing is written before the first root, so that an error leaves no half of an object.
        let (mut has_begun, mut written) = (false, Ok(()));
        let mut begin = |writer: &mut dyn Writer| {
            if std::mem::replace(&mut has_begun, true) { Ok(()) } else { writer.begin(problem) }
        };
        let each = |root: Root<'_>| {
            written =
                begin(&mut *self.writer).and_then(|()| self.writer.roots(&[Entry { root: &root, is_proved: false }]));
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let tally = self.processes.stream(run, each).map_err(|error| about(problem, error))?;
        self.console.clear();
        written.and_then(|()| begin(&mut *self.writer))?;
        tally.map_or(Ok(()), |tally| {
            self.end(
                problem,
                &Summary { tally, is_interrupted: self.console.is_interrupted(), certificate: None, optimum: None },
            )
        })
    }

    fn write(&mut self, problem: &Problem, roots: &Roots<'_>) -> Result<()> {
        let mut sorted: Vec<Root<'_>> = roots.iter().collect();
        sorted.sort_by(output::order);
        let isolated = sorted.iter().filter(|root| root.status() != Status::NonIsolated).cloned();
        let certificate =
            self.arguments.certify.then(|| self.system.certify(&problem.parameters, isolated)).transpose()?;
        let is_proved = |index: usize| {
            let proof = certificate.as_ref().and_then(|certificate| certificate.proofs().get(index));
            proof.is_some_and(|proof| proof.as_ref().is_ok_and(|enclosure| enclosure.is_distinct()))
        };
        let entries: Vec<Entry<'_>> =
            sorted.iter().enumerate().map(|(index, root)| Entry { root, is_proved: is_proved(index) }).collect();
        self.writer.begin(problem)?;
        let (optimum, best) = (roots.optimum(), roots.best());
        optimum.iter().try_for_each(|optimum| {
            self.writer.optimum(optimum, best.as_ref().map(|root| Entry { root, is_proved: false }))
        })?;
        self.writer.roots(&entries)?;
        let optimum = optimum.map(|optimum| (optimum.status(), optimum.cost()));
        self.end(
            problem,
            &Summary { tally: roots.summary(), is_interrupted: self.console.is_interrupted(), certificate, optimum },
        )
    }

    fn end(&mut self, problem: &Problem, summary: &Summary) -> Result<()> {
        self.writer.end(summary)?;
        // Two formats have the counts in them.
        let has_counts = matches!(self.arguments.format(), Format::Table | Format::Json);
        if !has_counts
            && (problem.origin.is_none()
                || !summary.is_complete()
                || summary.optimum.is_some_and(|(status, _)| status != OptimumStatus::Attained))
        {
            self.writer.flush()?;
            self.console.say(format_args!(
                "{}{}{summary}",
                problem.origin.as_ref().map(|origin| format!("row {}: ", origin.row)).unwrap_or_default(),
                summary.optimum.map(|(status, cost)| output::verdict(status, cost) + "\n").unwrap_or_default()
            ));
        }
        self.worst = self.worst.max(if summary.is_complete() { Exit::Complete } else { Exit::RootsMayBeMissing });
        Ok(())
    }
}
