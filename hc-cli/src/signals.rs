//! Ctrl-C and SIGTERM. Either cancels the run, and ends the process once the roots so far are written.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

#[derive(Default)]
pub struct Signals {
    /// The last that came, or 0.
    caught: Arc<AtomicUsize>,
    has_nothing_to_lose: Arc<AtomicBool>,
}

impl Signals {
    pub fn catch() -> Self {
        let (own, has_had_ctrl_c) =
            (Self { has_nothing_to_lose: Arc::new(true.into()), ..Self::default() }, Arc::new(AtomicBool::new(false)));
        // Without a handler, the signal still ends the process.
        for signal in [SIGINT, SIGTERM] {
            let _ = flag::register_conditional_default(signal, own.has_nothing_to_lose.clone());
            let _ = flag::register_usize(signal, own.caught.clone(), signal as usize);
        }
        // A second SIGTERM is no sign of impatience: `timeout` sends two.
        let _ = flag::register_conditional_default(SIGINT, has_had_ctrl_c.clone())
            .and_then(|_| flag::register(SIGINT, has_had_ctrl_c));
        own
    }

    /// From now on a signal only cancels the run.
    pub fn defer(&self) {
        self.has_nothing_to_lose.store(false, Ordering::Relaxed);
    }

    pub fn has_come(&self) -> bool {
        self.caught.load(Ordering::Relaxed) != 0
    }

    /// Dies by the signal, if one has come. A shell's loop stops only for that, and not for an exit code.
    pub fn obey(&self) {
        if self.has_come() {
            let _ = low_level::emulate_default_handler(self.caught.load(Ordering::Relaxed) as i32);
        }
    }
}
