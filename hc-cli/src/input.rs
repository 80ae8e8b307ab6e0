//! The files that are read. `-` is the standard input.

use crate::arguments::Common;
use crate::console::Console;
use crate::outcome::{Result, bad_input};
use homotopy::Error;
use homotopy::dynamic::System;
use same_file::Handle;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if is_standard(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

pub fn load(Common { file, system, .. }: &Common, table: Option<&Path>, console: &Console) -> Result<System> {
    if is_standard(file) && table.is_some_and(is_standard) {
        return Err(bad_input("the standard input can have the system or the table, but not both"));
    }
    let input = open(file).map_err(|error| bad_input(error).about(file.display()))?;
    let system = System::read(input, file, system.as_deref()).map_err(|error| match error {
        Error::SeveralSystems { .. } => bad_input(format!("{error} with --system")).about(file.display()),
        _ => bad_input(error),
    })?;
    system.warnings().iter().for_each(|warning| console.say(format_args!("warning: {warning}")));
    Ok(system)
}

/// Refuses an output that is one of the inputs, under any name.
pub fn spare<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    // Opening a pipe would wait for its other end.
    let handle = |path: &Path| {
        if is_standard(path) { Handle::stdin().ok() } else { path.is_file().then(|| Handle::from_path(path).ok())? }
    };
    match handle(output).filter(|_| !is_standard(output)) {
        Some(own) if inputs.into_iter().any(|input| handle(input).is_some_and(|input| input == own)) => {
            Err(bad_input("this is an input, so it cannot be the output").about(output.display()))
        }
        _ => Ok(()),
    }
}
