//! The ranks of an MPI job as workers. The first leads the run, and performs tasks too.
//!
//! Only the calling thread talks to MPI, and tasks run on another. It waits by sleeping, since MPI's own waits keep a core busy.

use super::task::{Alone, Collect, Task, Workers};
use super::wire;
use crate::error::Error;
use crate::solve::setup::Setup;
use crate::solve::threads::Watcher;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use mpi::{Tag, Threading};
use std::cell::Cell;
use std::collections::VecDeque;
use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;

/// The sleep between two looks for a message. A task takes hundreds of times as long.
const PAUSE: Duration = Duration::from_micros(500);
/// Results are handed on in order. So many tasks for each rank may be under way or waiting for an earlier one.
const BACKLOG: usize = 4;
/// What a rank that leaves gives in a roll call, in place of a plan's identifier.
const LEAVING: u64 = 0;

/// A task, before it is performed or after.
const TASK: Tag = 0;
/// The task in hand is to be stopped, and sent back.
const STOP: Tag = 1;
/// The run is over.
const DISMISSED: Tag = 2;
/// The words of another target.
const PLAN: Tag = 3;

/// This process's place among those that `mpiexec` has started. Without `mpiexec`, it is the only one.
///
/// [`LongRun::solve_on`](crate::public::LongRun::solve_on) takes it. A panic on one rank ends them all.
pub struct Cluster {
    world: SimpleCommunicator,
    /// The first rank that has left.
    absent: Cell<Option<usize>>,
    /// MPI may be called only from the thread that has started it.
    thread: PhantomData<*const ()>,
    /// Dropping it ends MPI, so it comes last.
    _universe: Option<Universe>,
}

struct Message {
    from: usize,
    tag: Tag,
    bytes: Vec<u8>,
}

impl Cluster {
    /// Starts MPI, which then ends for good when this is dropped. If the program has started MPI itself, it stays the
    /// program's, and must allow other threads beside this one. Every rank must make this call.
    ///
    /// # Errors
    /// If MPI has ended.
    pub fn join() -> Result<Self, Error> {
        if mpi::environment::is_finalized() {
            return Err(Error::MpiEnded);
        }
        let universe = mpi::initialize_with_threading(Threading::Funneled).map(|(universe, _)| universe);
        Ok(Self {
            world: SimpleCommunicator::world().duplicate(),
            absent: Cell::new(None),
            thread: PhantomData,
            _universe: universe,
        })
    }

    /// This process's number, from 0.
    pub fn rank(&self) -> usize {
        self.world.rank() as usize
    }

    /// The number of processes.
    pub fn ranks(&self) -> usize {
        self.world.size() as usize
    }

    /// The first rank runs `body`, and the others serve it until that is done.
    pub(crate) fn lead<T>(
        &self,
        setup: &Setup<'_>,
        body: impl FnOnce(&dyn Workers) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        if let Some(rank) = self.roll_call(setup.identifier() | 1) {
            return Err(Error::ForeignRank { rank });
        }
        if self.rank() > 0 {
            self.serve(setup);
            return Ok(None);
        }
        let result = if self.ranks() == 1 { body(&Alone) } else { body(&Ranks(self)) };
        (1..self.ranks()).for_each(|rank| self.send(rank, DISMISSED, &[]));
        result.map(Some)
    }

    /// The first rank whose answer is not this one's. Once a rank has left, none would answer again.
    fn roll_call(&self, own: u64) -> Option<usize> {
        if self.absent.get().is_some() {
            return self.absent.get();
        }
        let mut answers = vec![LEAVING; self.ranks()];
        mpi::request::scope(|scope| {
            let mut request = self.world.immediate_all_gather_into(scope, &own, &mut answers[..]);
            while let Err(pending) = request.test() {
                request = pending;
                thread::sleep(PAUSE);
            }
        });
        self.absent.set(answers.iter().position(|&answer| answer == LEAVING));
        answers.iter().position(|&answer| answer != own)
    }

    fn send(&self, rank: usize, tag: Tag, bytes: &[u8]) {
        self.world.process_at_rank(rank as mpi::Rank).send_with_tag(bytes, tag);
    }

    fn receive(&self) -> Option<Message> {
        let (bytes, status) = self.world.any_process().immediate_matched_probe()?.matched_receive_vec();
        Some(Message { from: status.source_rank() as usize, tag: status.tag(), bytes })
    }

    fn serve(&self, own: &Setup<'_>) {
        let mut adopted = None;
        loop {
            let setup = adopted.as_ref().unwrap_or(own);
            match self.receive() {
                None => thread::sleep(PAUSE),
                Some(Message { tag: DISMISSED, .. }) => return,
                Some(Message { tag: PLAN, bytes, .. }) => {
                    adopted = own
                        .with_target(&bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect::<Vec<_>>());
                }
                Some(Message { tag: TASK, bytes, .. }) => {
                    let is_stopped = AtomicBool::new(false);
                    let done = thread::scope(|scope| {
                        let worker = spawn(scope, setup, task_of(setup, &bytes), &is_stopped);
                        while !worker.is_finished() {
                            is_stopped.fetch_or(self.receive().is_some(), Ordering::Relaxed);
                            thread::sleep(PAUSE);
                        }
                        result_of(worker)
                    });
                    self.send(0, TASK, &wire::encode(&done));
                }
                // The task that was to be stopped had just ended.
                Some(_) => {}
            }
        }
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        /// That of a Rust program that panics.
        const EXIT_CODE: i32 = 101;
        if thread::panicking() && self.ranks() > 1 {
            self.world.abort(EXIT_CODE);
        }
        self.roll_call(LEAVING);
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("rank", &self.rank()).field("ranks", &self.ranks()).finish()
    }
}

fn task_of(setup: &Setup<'_>, bytes: &[u8]) -> Task {
    wire::decode(bytes, setup.program.model.unknowns(), setup.paths())
        .expect("the roll call has shown that all ranks have one plan")
}

fn spawn<'s>(
    scope: &'s Scope<'s, '_>,
    setup: &'s Setup<'s>,
    mut task: Task,
    is_stopped: &'s AtomicBool,
) -> ScopedJoinHandle<'s, Task> {
    scope.spawn(move || {
        task.perform(setup, &mut |_| {
            if is_stopped.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        task
    })
}

fn result_of(worker: ScopedJoinHandle<'_, Task>) -> Task {
    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// The tasks that have been taken and not yet handed on, in order.
enum Place {
    With { rank: usize },
    Done(Box<Task>),
}

struct Ranks<'a>(&'a Cluster);

impl Workers for Ranks<'_> {
    fn count(&self) -> usize {
        self.0.ranks()
    }

    fn adopt(&self, setup: &Setup<'_>) {
        let bytes: Vec<u8> = setup.target.words().into_iter().flat_map(u64::to_le_bytes).collect();
        (1..self.0.ranks()).for_each(|rank| self.0.send(rank, PLAN, &bytes));
    }

    fn perform(
        &self,
        setup: &Setup<'_>,
        tasks: &mut dyn Iterator<Item = Task>,
        watcher: &mut Watcher<'_>,
        collect: &mut Collect<'_>,
    ) -> ControlFlow<()> {
        let (cluster, is_stopped, mut flow) = (self.0, AtomicBool::new(false), ControlFlow::Continue(()));
        let (mut idle, mut places): (Vec<usize>, VecDeque<Place>) =
            ((0..self.count()).rev().collect(), VecDeque::new());
        thread::scope(|scope| {
            let mut own: Option<ScopedJoinHandle<'_, Task>> = None;
            loop {
                let finished = own.take_if(|worker| worker.is_finished()).map(|worker| (0, result_of(worker)));
                let finished = finished
                    .or_else(|| cluster.receive().map(|message| (message.from, task_of(setup, &message.bytes))));
                let mut is_quiet = finished.is_none();
                if let Some((rank, task)) = finished {
                    let place =
                        places.iter_mut().find(|place| matches!(place, Place::With { rank: has } if *has == rank));
                    *place.expect("only a rank with a task sends one") = Place::Done(Box::new(task));
                    idle.push(rank);
                }
                while flow.is_continue()
                    && places.len() < BACKLOG * self.count()
                    && let Some(&rank) = idle.last()
                    && let Some(task) = tasks.next()
                {
                    if task.ending.is_some() {
                        places.push_back(Place::Done(Box::new(task)));
                        continue;
                    }
                    idle.pop();
                    places.push_back(Place::With { rank });
                    match rank {
                        0 => own = Some(spawn(scope, setup, task, &is_stopped)),
                        _ => cluster.send(rank, TASK, &wire::encode(&task)),
                    }
                }
                let wish = match places.pop_front() {
                    None => return flow,
                    Some(Place::Done(task)) => {
                        is_quiet = false;
                        collect(*task, watcher)
                    }
                    Some(pending) => {
                        places.push_front(pending);
                        if flow.is_continue() { watcher.report() } else { flow }
                    }
                };
                if wish.is_break() && !is_stopped.swap(true, Ordering::Relaxed) {
                    flow = wish;
                    (1..self.count())
                        .filter(|rank| !idle.contains(rank))
                        .for_each(|rank| cluster.send(rank, STOP, &[]));
                }
                if is_quiet {
                    thread::sleep(PAUSE);
                }
            }
        })
    }
}
