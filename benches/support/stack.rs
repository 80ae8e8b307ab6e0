//! Finds the smallest thread stack on which some work survives, each try in a process of its own.

use std::error::Error;
use std::process::{Command, Stdio};

/// Linux gives no thread less.
const SMALLEST_KIB: usize = 16;

/// Its solver is made beforehand, as it is in a `static`.
pub type Work<'a> = &'a mut (dyn FnMut() -> bool + Send);

pub fn measure(all: &mut [(&str, Work<'_>)]) -> Result<(), Box<dyn Error>> {
    if let [_, name, kib] = &std::env::args().collect::<Vec<_>>()[..] {
        let (_, work) = all.iter_mut().find(|(own, _)| own == name).ok_or("no such work")?;
        let thread = std::thread::Builder::new().stack_size(kib.parse::<usize>()? << 10);
        let ran =
            std::thread::scope(|scope| thread.spawn_scoped(scope, work).is_ok_and(|run| run.join().unwrap_or(false)));
        return if ran { Ok(()) } else { Err("the thread did not run".into()) };
    }
    let program = std::env::current_exe()?;
    for (name, _) in all {
        let survives = |kib: &usize| {
            let status = Command::new(&program).arg(*name).arg(kib.to_string()).stderr(Stdio::null()).status();
            status.is_ok_and(|status| status.success())
        };
        println!("{name}: {} KiB", (SMALLEST_KIB..=2048).step_by(4).find(survives).ok_or("2 MiB is not enough")?);
    }
    Ok(())
}
