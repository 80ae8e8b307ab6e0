//! The memory of a set of paths: each one's point, its result so far, and what is still to be done about it.

use super::passage::Passage;
use crate::tracker::policy::Tier;
use crate::tracker::result::PathResult;
use core::ops::Range;
use num_complex::Complex64;

/// What the passes know about a path. None of it is part of its result.
#[derive(Clone, Copy, Debug)]
pub struct State {
    /// It is to be tracked in the next pass.
    pub is_due: bool,
    /// It has been tracked to an end, so another try is a retry.
    pub has_ended: bool,
    /// See [`End`](crate::tracker::job::End).
    pub shift: f32,
    /// Which pass it is due for, and the `t` of its point if the sprint has left it there.
    pub tier: Tier,
    pub t: f32,
    /// Its end is known to be its own, as far as care can know. One from a first try may be the sprint's.
    pub is_own: bool,
    /// It is to get the image of another path's end.
    pub waits: bool,
    pub passage: Passage,
    /// Its end is one that the careful tracker gave it.
    pub had_care: bool,
}

impl State {
    pub const DUE: Self = Self {
        is_due: true,
        has_ended: false,
        shift: 0.0,
        tier: Tier::Careful,
        t: 1.0,
        is_own: false,
        waits: false,
        passage: Passage::Unknown,
        had_care: false,
    };
    /// It is neither to be tracked, nor to be repaired.
    pub const IDLE: Self = Self { is_due: false, ..Self::DUE };
    #[cfg(feature = "std")]
    pub const ENDED: Self = Self { has_ended: true, ..Self::IDLE };
}

/// A path's place in the order of a census.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub value: f64,
    pub path: usize,
}

impl Key {
    pub const BLANK: Self = Self { value: 0.0, path: 0 };

    #[inline(never)]
    pub fn sort(keys: &mut [Self]) {
        keys.sort_unstable_by(|a, b| a.value.total_cmp(&b.value).then(a.path.cmp(&b.path)));
    }
}

/// Borrowed memory with one entry for each path.
pub struct PathStore<'a> {
    pub unknowns: usize,
    pub points: &'a mut [Complex64],
    pub results: &'a mut [PathResult],
    pub states: &'a mut [State],
    pub keys: &'a mut [Key],
}

impl PathStore<'_> {
    pub fn point(&self, path: usize) -> &[Complex64] {
        &self.points[path * self.unknowns..][..self.unknowns]
    }

    pub fn set_point(&mut self, path: usize, point: &[Complex64]) {
        self.points[path * self.unknowns..][..self.unknowns].copy_from_slice(point);
    }

    /// Copies a result from elsewhere.
    #[cfg(feature = "std")]
    pub fn set(&mut self, path: usize, from: &OwnedStore, entry: usize) {
        self.set_point(path, &from.points[entry * from.unknowns..][..from.unknowns]);
        (self.results[path], self.states[path]) = (from.results[entry], from.states[entry]);
    }

    pub fn part(&mut self, paths: Range<usize>) -> PathStore<'_> {
        PathStore {
            unknowns: self.unknowns,
            points: &mut self.points[paths.start * self.unknowns..paths.end * self.unknowns],
            results: &mut self.results[paths.clone()],
            states: &mut self.states[paths.clone()],
            keys: &mut self.keys[paths],
        }
    }

    pub fn due_for(&self, tier: Tier) -> usize {
        self.states.iter().filter(|state| state.is_due && state.tier == tier).count()
    }

    pub fn due(&self) -> usize {
        self.states.iter().filter(|state| state.is_due).count()
    }
}

/// Owned memory for a [`PathStore`].
#[cfg(feature = "std")]
#[derive(Clone, Debug)]
pub struct OwnedStore {
    pub unknowns: usize,
    pub points: Vec<Complex64>,
    pub results: Vec<PathResult>,
    pub states: Vec<State>,
    keys: Vec<Key>,
}

#[cfg(feature = "std")]
impl OwnedStore {
    /// All paths are due. `None` if they do not fit in memory.
    pub fn new(unknowns: usize, paths: usize) -> Option<Self> {
        fn filled<T: Clone>(value: T, length: usize) -> Option<Vec<T>> {
            let mut all = Vec::new();
            all.try_reserve_exact(length).ok()?;
            all.resize(length, value);
            Some(all)
        }
        Some(Self {
            unknowns,
            points: filled(Complex64::ZERO, paths.checked_mul(unknowns)?)?,
            results: filled(PathResult::UNFINISHED, paths)?,
            states: filled(State::DUE, paths)?,
            keys: filled(Key::BLANK, paths)?,
        })
    }

    /// The same, for so few that they surely fit.
    pub fn blank(unknowns: usize, paths: usize) -> Self {
        Self::starting_at(unknowns, vec![Complex64::ZERO; paths * unknowns])
    }

    /// A path is due from each of the points.
    pub fn starting_at(unknowns: usize, points: Vec<Complex64>) -> Self {
        let paths = points.len() / unknowns;
        let (results, states) = (vec![PathResult::UNFINISHED; paths], vec![State::DUE; paths]);
        Self { unknowns, points, results, states, keys: vec![Key::BLANK; paths] }
    }

    pub fn push(&mut self, point: &[Complex64], result: PathResult, state: State) {
        self.points.extend(point);
        self.results.push(result);
        self.states.push(state);
        self.keys.push(Key::BLANK);
    }

    pub fn borrowed(&mut self) -> PathStore<'_> {
        let Self { unknowns, points, results, states, keys } = self;
        PathStore { unknowns: *unknowns, points, results, states, keys }
    }

    pub fn ends(&self) -> impl Iterator<Item = (&[Complex64], &PathResult)> {
        self.points.chunks(self.unknowns).zip(&self.results)
    }
}
