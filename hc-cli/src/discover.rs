//! `homotopy discover`

use crate::arguments::Discover;
use crate::console::Console;
use crate::load::load;
use crate::outcome::{Exit, Result};
use crate::problems;
use hc_runtime::public::{Error, StopReason};
use hc_runtime::untyped::save;
use std::io::{self, Write};

pub fn run(Discover { common, like, count, output }: &Discover, console: &Console) -> Result<Exit> {
    let loaded = load(common, console)?;
    let extension = common.system.as_ref().map_or("start".to_owned(), |name| format!("{name}.start"));
    let output = output.clone().unwrap_or_else(|| common.file.with_extension(extension));
    crate::spare_inputs(&output, loaded.files.iter().chain(like))?;
    let samples = like.as_deref().map(|table| problems::read(&loaded.system, &[], Some(table))).transpose()?;
    let samples = samples.map(|samples| samples.all.into_iter().map(|problem| problem.parameters).collect());

    let file = loaded.system.discover(&common.options(), samples, *count, &mut console.watch())?;
    console.clear();
    let (roots, stop) = (file.header.roots, file.header.stop);
    // A part of the roots must not take the place of a whole start set.
    if stop == StopReason::Cancelled && output.exists() {
        return Err(Error::Cancelled.into());
    }
    save(&output, file.to_string())?;
    writeln!(
        io::stdout(),
        "{}: {roots} root{} of {}: {stop}",
        output.display(),
        if roots == 1 { "" } else { "s" },
        file.system
    )?;
    Ok(match stop {
        StopReason::StartSystem | StopReason::CountReached | StopReason::NothingNew => Exit::Complete,
        StopReason::Cancelled => Exit::Interrupted,
        _ => Exit::RootsMayBeMissing,
    })
}
