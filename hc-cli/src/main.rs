//! The `homotopy` command. It reads files and writes roots, and `homotopy::dynamic` and `homotopy::curves` do the rest.

mod arguments;
mod console;
mod decompose;
mod discover;
mod input;
mod outcome;
mod output;
mod problems;
mod processes;
mod signals;
mod solve;

use arguments::{Arguments, Command, Common};
use clap::Parser;
use console::Console;
use outcome::{Exit, Result, bad_input};
use processes::Processes;
use std::process::ExitCode;

fn main() -> ExitCode {
    let processes = Processes::join();
    let console = Console::new(processes.as_ref().map_or(true, Processes::is_first));
    let outcome = match (Arguments::try_parse(), &processes) {
        (Ok(arguments), Ok(processes)) => run(&arguments.command, processes, &console),
        (Err(usage), _) => {
            let _ = console.is_heard().then(|| usage.print());
            Ok(if usage.use_stderr() { Exit::BadInput } else { Exit::Complete })
        }
        (_, Err(error)) => Err(bad_input(error)),
    };
    let exit = outcome.unwrap_or_else(|stop| {
        if stop.exit != Exit::OutputClosed {
            console.say(format_args!("error: {}", stop.message));
        }
        stop.exit
    });
    // The other ranks wait for this one to leave.
    drop(processes);
    console.signals.obey();
    // `mpiexec` combines the ranks' codes.
    if console.is_heard() { exit } else { Exit::Complete }.into()
}

fn run(command: &Command, processes: &Processes, console: &Console) -> Result<Exit> {
    let has_ranks = |variable: &&str| std::env::var(variable).is_ok_and(|ranks| ranks != "1");
    if !cfg!(feature = "mpi") && ["PMI_SIZE", "OMPI_COMM_WORLD_SIZE"].iter().any(has_ranks) {
        console.say("warning: this was built without --features mpi, so each rank does all the work");
    }
    match command {
        Command::Solve(arguments) => {
            limit_threads(&arguments.common)?;
            solve::run(arguments, processes, console)
        }
        Command::Discover(arguments) if processes.is_first() => {
            limit_threads(&arguments.common)?;
            discover::run(arguments, console)
        }
        Command::Decompose(arguments) if processes.is_first() => {
            limit_threads(&arguments.common)?;
            decompose::run(arguments, console)
        }
        Command::Discover(_) | Command::Decompose(_) => Ok(Exit::Complete),
    }
}

/// The options only cap the threads that track. This also gives more than there are cores, and holds for proofs too.
fn limit_threads(common: &Common) -> Result<()> {
    let pool = |threads: u16| rayon_core::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
    common.threads.map_or(Ok(()), pool).map_err(|error| bad_input(error).about("--threads"))
}
