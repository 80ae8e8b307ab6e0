//! A folder with a run's finished tasks, one a file. Each is written whole or not at all, so a run may be killed at any moment.

use super::task::{Task, Work};
use super::wire;
use crate::error::Error;
use crate::files;
use crate::solve::passes::Phase;
use crate::solve::setup::Setup;
use crate::tracker::job::Ending;
use hc_format::hash::Fnv;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

const VERSION: u32 = 1;
/// The file that says whose checkpoint it is.
const MANIFEST: &str = "checkpoint.txt";
/// The file with the target that its plan was made from. The first release wrote none, and it is added when a run goes on.
const PLAN: &str = "plan.txt";
const PLAN_TITLE: &str = "homotopy plan 1";
/// An empty file that a run keeps locked. The system lets go of it however the run ends.
const LOCK: &str = "lock";
const TEXT_LIMIT: u64 = 1 << 26;

#[derive(Clone)]
pub struct Checkpoint {
    folder: PathBuf,
    identifier: u64,
    unknowns: usize,
    paths: usize,
    _lock: Arc<fs::File>,
}

/// The start of a task's file name. Its first path follows.
fn prefix(phase: Phase, work: Work) -> &'static str {
    match (phase, work) {
        (Phase::StartSystem, _) => "start-",
        (_, Work::Settle) => "batch-",
        _ => "paths-",
    }
}

impl Checkpoint {
    /// The plan that a folder's run was begun with, if it is of the same problem and yet not the one in hand.
    pub fn other_plan<'p>(folder: &Path, setup: &Setup<'p>) -> Option<Setup<'p>> {
        let manifest = files::read(&folder.join(MANIFEST), TEXT_LIMIT).ok()??;
        let is_named = |plan: &Setup<'_>| manifest.contains(&format!("{:016x}", plan.identifier()));
        (!is_named(setup)).then(|| Self::stored_plan(folder, setup).or_else(|| setup.whole().filter(is_named)))?
    }

    fn stored_plan<'p>(folder: &Path, setup: &Setup<'p>) -> Option<Setup<'p>> {
        let text = files::read(&folder.join(PLAN), TEXT_LIMIT).ok()??;
        let words = text
            .trim_start()
            .strip_prefix(PLAN_TITLE)?
            .split_whitespace()
            .map(|word| u64::from_str_radix(word, 16).ok());
        let words: Vec<u64> = words.collect::<Option<_>>()?;
        let ([problem, plan], target) = words.split_first_chunk()?;
        let is_other = *problem == setup.problem_identifier() && *plan != setup.identifier();
        is_other.then(|| setup.with_target(target)).flatten().filter(|other| other.identifier() == *plan)
    }

    /// Makes the folder if there is none.
    pub fn open(folder: &Path, setup: &Setup<'_>) -> Result<Self, Error> {
        let (identifier, unknowns, manifest) =
            (setup.identifier(), setup.program.model.unknowns(), folder.join(MANIFEST));
        let lock = fs::create_dir_all(folder).and_then(|()| fs::File::create(folder.join(LOCK)));
        let lock = lock.map_err(|cause| Error::Io { path: folder.into(), cause })?;
        // Some file systems of clusters have no locks.
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::BusyCheckpoint { folder: folder.into() });
        }
        let own = Self { folder: folder.into(), identifier, unknowns, paths: setup.paths(), _lock: Arc::new(lock) };
        if manifest.exists() {
            own.check(&files::read(&manifest, TEXT_LIMIT)?.unwrap_or_default())?;
        } else {
            files::save(&manifest, format!("homotopy checkpoint {VERSION}\nplan {identifier:016x}\n"))?;
        }
        if !folder.join(PLAN).exists() {
            let words = [setup.problem_identifier(), identifier].into_iter().chain(setup.target.words());
            files::save(
                &folder.join(PLAN),
                words.fold(format!("{PLAN_TITLE}\n"), |text, word| text + &format!("{word:016x}\n")),
            )?;
        }
        own.names()?.filter(|name| files::is_partial(name)).for_each(|name| drop(fs::remove_file(folder.join(name))));
        Ok(own)
    }

    fn check(&self, manifest: &str) -> Result<(), Error> {
        let unreadable = |why| Err(self.error(io::Error::new(io::ErrorKind::InvalidData, why)));
        match manifest.split_whitespace().collect::<Vec<_>>()[..] {
            ["homotopy", "checkpoint", version, ..] if version.parse().is_ok_and(|version: u32| version > VERSION) => {
                unreadable("this checkpoint is from a newer release of `homotopy`")
            }
            ["homotopy", "checkpoint", "1", "plan", plan] if u64::from_str_radix(plan, 16) == Ok(self.identifier) => {
                Ok(())
            }
            ["homotopy", "checkpoint", "1", "plan", _] => Err(Error::ForeignCheckpoint { folder: self.folder.clone() }),
            _ => unreadable("its checkpoint.txt is damaged, or is no checkpoint's"),
        }
    }

    fn error(&self, cause: io::Error) -> Error {
        Error::Io { path: self.folder.clone(), cause }
    }

    fn names(&self) -> Result<impl Iterator<Item = String>, Error> {
        let entries = fs::read_dir(&self.folder).map_err(|cause| self.error(cause))?;
        Ok(entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()))
    }

    /// It starts from the plan's identifier, so another plan's file does not pass.
    fn checksum(&self, bytes: &[u8]) -> [u8; 8] {
        let mut hash = Fnv::default();
        hash.word(self.identifier);
        hash.bytes(bytes);
        hash.finish().to_le_bytes()
    }

    pub fn keep(&self, task: &Task) -> Result<(), Error> {
        let name = format!("{}{}", prefix(task.phase, task.work), task.paths[0]);
        let mut bytes = wire::encode(task);
        bytes.extend(self.checksum(&bytes));
        files::save(&self.folder.join(name), bytes)
    }

    /// A file that is damaged counts as missing, so its paths are tracked again.
    fn read(&self, name: &str, phase: Phase, work: Work) -> Option<Task> {
        let file = fs::read(self.folder.join(name)).ok()?;
        let (bytes, _) = file.split_last_chunk().filter(|(bytes, checksum)| self.checksum(bytes) == **checksum)?;
        wire::decode(bytes, self.unknowns, self.paths)
            .filter(|task| (task.phase, task.work, task.ending) == (phase, work, Some(Ending::Finished)))
            .map(|task| Task { is_stored: true, ..task })
    }

    pub fn first_tries(&self, phase: Phase) -> Result<impl Iterator<Item = Task>, Error> {
        let names = self.names()?.filter(move |name| name.starts_with(prefix(phase, Work::FirstTry)));
        Ok(names.filter_map(move |name| self.read(&name, phase, Work::FirstTry)))
    }

    /// A stream's batch of these paths.
    pub fn batch(&self, paths: &[usize]) -> Option<Task> {
        let name = format!("{}{}", prefix(Phase::Problem, Work::Settle), paths.first()?);
        self.read(&name, Phase::Problem, Work::Settle).filter(|task| task.paths == paths)
    }
}
