//! `homotopy discover`

use crate::arguments::Discover;
use crate::console::Console;
use crate::input::{self, is_standard};
use crate::outcome::{Exit, Result};
use crate::output::Output;
use crate::problems::Problems;
use homotopy::{Error, StopReason};
use std::io::{self, Write};

pub fn run(Discover { common, like, count, output }: &Discover, console: &Console) -> Result<Exit> {
    let system = input::load(common, like.as_deref(), console)?;
    let extension = common.system.as_ref().map_or("start".to_owned(), |name| format!("{name}.start"));
    let beside_input =
        || if is_standard(&common.file) { common.file.clone() } else { common.file.with_extension(extension) };
    let path = output.clone().unwrap_or_else(beside_input);
    input::spare(&path, system.files().iter().chain(like))?;
    let mut discovery = system.discovery().options(common.options());
    if let Some(table) = like {
        discovery = discovery.like(&Problems::read(&system, &[], Some(table))?.all()?.collect::<Result<Vec<_>>>()?);
    }
    let mut output = Output::open(Some(&path))?;

    let start =
        count.iter().fold(discovery, |discovery, &count| discovery.count(count)).watch(console.watch("roots")).run()?;
    let stop = start.stop_reason();
    console.clear();
    // A part of the roots must not take the place of a whole start set.
    if stop == StopReason::Cancelled && path.exists() {
        return Err(Error::Cancelled.into());
    }
    output.write_all(start.file_text().as_bytes()).and_then(|()| output.flush()).and_then(|()| output.finish())?;
    if is_standard(&path) {
        console.say(&start)
    } else {
        writeln!(io::stdout(), "{}: {start}", path.display())?
    }
    Ok(match stop {
        StopReason::StartSystem | StopReason::CountReached | StopReason::NothingNew => Exit::Complete,
        StopReason::Cancelled => Exit::Interrupted,
        _ => Exit::RootsMayBeMissing,
    })
}
