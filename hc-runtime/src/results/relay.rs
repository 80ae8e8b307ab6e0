//! A path's first try, when it sprints: one pass for each tier, with the ledger holding the paths in between.

use super::ledger::Ledger;
use super::recovery::Track;
use crate::tracker::job::Ending;
use crate::tracker::policy::{Policy, Tier};

/// How the paths of a run begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    Careful,
    /// They sprint, so many at a time. No end is known before its whole block has run.
    Sprint {
        block: usize,
    },
}

impl Opening {
    /// Lanes idle as each pass drains, which at this size costs about 1%. A block is still done in a part of a second.
    pub const BULK: Self = Self::Sprint { block: 4096 };
    /// For a caller who may stop at any root.
    pub const PROMPT: Self = Self::Sprint { block: 32 };

    /// Tracks each due path once.
    pub fn track(self, ledger: &mut Ledger<'_>, track: &mut Track<'_>) -> Ending {
        /// Each pass looks through the whole ledger, so a very long one gets longer blocks.
        const MOST_BLOCKS: usize = 256;
        let mut pass = |ledger: &mut Ledger<'_>, tier: Tier| {
            if ledger.due_for(tier) > 0 { track(ledger, Policy { tier, ..Policy::FIRST }) } else { Ending::Finished }
        };
        if let Self::Sprint { block } = self {
            let (paths, block) = (ledger.states.len(), block.max(ledger.states.len() / MOST_BLOCKS));
            for first in (0..paths).step_by(block) {
                let due = ledger.states[first..paths.min(first + block)].iter_mut().filter(|state| state.is_due);
                due.for_each(|state| (state.tier, state.t) = (Tier::Single, 1.0));
                for tier in [Tier::Single, Tier::Double, Tier::Check] {
                    match pass(ledger, tier) {
                        Ending::Finished => {}
                        ending => return ending,
                    }
                }
            }
        }
        pass(ledger, Tier::Careful)
    }
}
