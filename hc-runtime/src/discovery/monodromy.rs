//! Finds roots by monodromy (Duff, Hill, Jensen, Lee, Leykin and Sommars, 2019): a loop in parameter space takes
//! known roots to other roots of the same problem. That reaches only one component of the family, so the Newton
//! homotopy supplies first roots on others.

use super::region::Region;
use crate::inspection::with_inspector;
use crate::math::random::Random;
use crate::model::kernels::Program;
use crate::options::Options;
use crate::paths::census::Coverage;
use crate::paths::first_try::FirstTry;
use crate::paths::first_try::Track;
use crate::paths::identity::Identity;
use crate::paths::pass::{FromPoints, Route};
use crate::paths::recovery::{Recovery, Retracking};
use crate::paths::root_set::RootSet;
use crate::paths::store::{OwnedStore, PathStore};
use crate::results::report::{Reader, Standing, with_reader};
use crate::solve::threads::{self, Watcher};
use crate::sprint::dispatch::is_possible;
use crate::tracker::job::{Ending, Frames, HomotopyKind, Job};
use crate::tracker::result::PathResult;
use crate::tracker::run::Run;
use hc_format::start::StopReason;
use num_complex::Complex64;
use std::ops::ControlFlow;

/// A root that is missing survives a loop of all the others with a chance of about a half, or far less if there are
/// many. So the search goes on until this many new loops in a row, with this many paths among them, have brought nothing.
const STALE_LOOPS: usize = 6;
const STALE_PATHS: usize = 2000;
/// With one or two roots, that many paths would be needlessly many loops.
const MOST_STALE_LOOPS: usize = 100;
/// Paths of the Newton homotopy in one search for first roots.
const FIRST_ROOT_TRIES: usize = 512;
/// Searches for first roots that may come back empty before any root is known.
const EMPTY_SEARCHES: usize = 16;
/// Most Newton paths diverge, and there are always more to try, so none gets more steps than this.
const FIRST_ROOT_STEPS: u32 = 500;

/// A triangle from the base problem and back.
struct Loop {
    corners: [Vec<Complex64>; 2],
    /// How many of the known roots have been around it.
    done: usize,
}

pub struct Monodromy<'a, 'w> {
    pub program: Program<'a>,
    pub options: Options,
    /// The generic problem's inputs.
    pub base: &'a [Complex64],
    pub region: &'a Region,
    pub known: RootSet<'a>,
    pub wanted: Option<usize>,
    /// The regular roots of the squared-up system, by an exact count.
    pub counted: Option<usize>,
    /// Whether roots on any component are wanted. Otherwise no loop may sprint, since that can jump to another.
    pub looks_elsewhere: bool,
    pub random: Random,
    pub watcher: Watcher<'w>,
}

/// `Break` when the search is over.
pub type Search<T = ()> = ControlFlow<StopReason, T>;

impl Monodromy<'_, '_> {
    /// Runs until nothing new comes.
    pub fn run(&mut self) -> StopReason {
        let mut search = || {
            let mut empty_searches = 0;
            loop {
                self.exhaust_loops()?;
                let before = self.known.len();
                if self.looks_elsewhere {
                    self.find_first_roots()?;
                }
                empty_searches += usize::from(self.known.len() == 0);
                if self.known.len() == before && (before > 0 || empty_searches == EMPTY_SEARCHES) {
                    return Search::Continue(());
                }
            }
        };
        search().break_value().unwrap_or(if self.wanted.is_some() || (self.counted.is_some() && self.looks_elsewhere) {
            StopReason::ShortOfCount
        } else {
            StopReason::NothingNew
        })
    }

    fn exhaust_loops(&mut self) -> Search {
        let (mut loops, mut stale) = (Vec::<Loop>::new(), 0);
        let is_exhausted = |stale: usize, roots: usize| {
            stale >= MOST_STALE_LOOPS || (stale >= STALE_LOOPS && stale * roots >= STALE_PATHS)
        };
        while self.known.len() > 0 && self.region.is_free() && !is_exhausted(stale, self.known.len()) {
            let before = self.known.len();
            // Loops of several sizes, since branch points may be near or far.
            let radius = [1.0, 1.0, 3.0, 1.0, 10.0][loops.len() % 5];
            loops.push(Loop { corners: [(); 2].map(|()| self.draw_corner(radius)), done: 0 });
            // Two loops that go on bringing roots are enough to reach nearly all of them.
            let first_in_use = loops.len().saturating_sub(2);
            while let Some(unfinished) = loops[first_in_use..].iter_mut().find(|each| each.done < self.known.len()) {
                let done = std::mem::replace(&mut unfinished.done, self.known.len());
                self.go_around(&unfinished.corners, done)?;
            }
            stale = if self.known.len() == before { stale + 1 } else { 0 };
        }
        Search::Continue(())
    }

    fn draw_corner(&mut self, radius: f64) -> Vec<Complex64> {
        let mut corner = self.base.to_vec();
        self.region.draw(radius, &mut self.random, &mut corner);
        corner
    }

    fn go_around(&mut self, [first, second]: &[Vec<Complex64>; 2], done: usize) -> Search {
        let (base, points) = (self.base, self.known.roots.points[done * self.program.model.unknowns()..].to_vec());
        let options = if self.looks_elsewhere { self.options } else { self.options.sprint(false) };
        let at_first = simple_roots(&self.leg(options, [base, first], points)?);
        let at_second = simple_roots(&self.leg(options, [first, second], at_first)?);
        let back = self.leg(options, [second, base], at_second)?;
        self.add(&back)
    }

    pub fn find_first_roots(&mut self) -> Search {
        let ends = self.first_roots()?;
        self.add(&ends)
    }

    /// Whether fresh first roots show a component that the search has not reached.
    pub fn has_other_roots(&mut self) -> Search<bool> {
        let ends = self.first_roots()?;
        Search::Continue(
            ends.ends().any(|(point, result)| self.known.lacks(point, result) && !self.is_at_pole(point, result)),
        )
    }

    fn first_roots(&mut self) -> Search<OwnedStore> {
        let (model, base) = (self.program.model, self.base);
        let frame = self.known.identity.frame;
        let draw = |index: usize| {
            let axis = frame.axis(index % model.unknowns());
            axis.origin + self.random.generic() * axis.unit
        };
        let points = (0..FIRST_ROOT_TRIES * model.unknowns()).map(draw).collect();
        let load = |_: usize, job: &mut Job<'_>| {
            with_inspector(model, base, frame, None, |inspector| inspector.equations.values(job.point, job.path_data));
        };
        let options = self.options.sprint(false).max_steps(FIRST_ROOT_STEPS);
        let ends = self.track(HomotopyKind::Newton { inputs: base }, options, points, &load)?;
        self.check(simple_roots(&ends))
    }

    /// Takes in those of the points that are regular roots of the generic problem.
    pub fn examine(&mut self, points: Vec<Complex64>) -> Search {
        let examined = self.check(points)?;
        self.add(&examined)
    }

    pub fn add(&mut self, ends: &OwnedStore) -> Search {
        for (point, result) in ends.ends() {
            if !self.is_at_pole(point, result) {
                self.known.add(point, result);
            }
        }
        self.watcher.progress.roots = self.known.true_roots;
        let is_reached = self.wanted.is_some_and(|wanted| self.known.true_roots >= wanted)
            || (self.wanted.is_none() && self.counted == Some(self.known.members));
        if is_reached { Search::Break(StopReason::CountReached) } else { Search::Continue(()) }
    }

    /// A generic problem's root at a pole is at one in every problem.
    pub fn is_at_pole(&self, point: &[Complex64], result: &PathResult) -> bool {
        let standing = |mut reader: Reader<'_>| reader.standing(point, result).0;
        with_reader(self.program.model, self.base, self.known.identity.frame, standing) == Some(Standing::AtPole)
    }

    /// Tests points against the generic problem, where they are.
    pub fn check(&mut self, points: Vec<Complex64>) -> Search<OwnedStore> {
        self.track(HomotopyKind::IN_PLACE, self.options.sprint(false), points, &along([self.base; 2]))
    }

    pub fn leg(&mut self, options: Options, ends: [&[Complex64]; 2], points: Vec<Complex64>) -> Search<OwnedStore> {
        self.track(HomotopyKind::PARAMETER, options, points, &along(ends))
    }

    pub fn track(
        &mut self,
        kind: HomotopyKind<'_>,
        options: Options,
        points: Vec<Complex64>,
        path_data: &Route<'_>,
    ) -> Search<OwnedStore> {
        let sprints = is_possible(self.program.model, &options);
        let first_try = FirstTry::in_bulk(sprints);
        self.in_passes(kind, options, points, path_data, &|store, track| first_try.track(store, track))
    }

    /// Takes all known roots to another problem, with care and retries.
    pub fn move_roots(&mut self, to: &[Complex64], identity: Identity<'_>) -> Search<OwnedStore> {
        let retracking = Retracking::RetriesAndBends(self.options.retries);
        let recovery = Recovery {
            first_try: FirstTry::Careful,
            retracking,
            identity,
            coverage: Coverage::StartSet,
            fallback: None,
            is_stray: None,
        };
        let path_data = along([self.base, to]);
        let settle = |store: &mut PathStore<'_>, track: &mut Track<'_>| recovery.settle(store, Ending::Finished, track);
        self.in_passes(HomotopyKind::PARAMETER, self.options, self.known.roots.points.clone(), &path_data, &settle)
    }

    fn in_passes(
        &mut self,
        kind: HomotopyKind<'_>,
        options: Options,
        points: Vec<Complex64>,
        path_data: &Route<'_>,
        passes: &dyn Fn(&mut PathStore<'_>, &mut Track<'_>) -> Ending,
    ) -> Search<OwnedStore> {
        let mut store = OwnedStore::starting_at(self.program.model.unknowns(), points.clone());
        let starts = FromPoints { points: &points, path_data };
        let frames = Frames::both(self.known.identity.frame);
        let ending = passes(&mut store.borrowed(), &mut |store, policy| {
            let run = Run { program: self.program, kind, options, policy, frames };
            threads::track(&run, store, &starts, &mut self.watcher)
        });
        match ending {
            Ending::Finished => Search::Continue(store),
            _ => Search::Break(StopReason::Cancelled),
        }
    }
}

fn along(ends: [&[Complex64]; 2]) -> impl Fn(usize, &mut Job<'_>) + Sync + use<> {
    let path_data = ends.concat();
    move |_: usize, job: &mut Job<'_>| job.path_data.copy_from_slice(&path_data)
}

pub fn simple_roots(store: &OwnedStore) -> Vec<Complex64> {
    store.ends().filter(|(_, result)| result.is_simple).flat_map(|(point, _)| point).copied().collect()
}
