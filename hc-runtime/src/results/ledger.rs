//! The memory of a set of paths: each one's point, its result so far, and what is still to be done about it.

use crate::tracker::policy::Tier;
use crate::tracker::record::Record;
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
}

impl State {
    pub const DUE: Self =
        Self { is_due: true, has_ended: false, shift: 0.0, tier: Tier::Careful, t: 1.0, is_own: false };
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
}

/// Borrowed memory with one entry for each path.
pub struct Ledger<'a> {
    pub unknowns: usize,
    pub points: &'a mut [Complex64],
    pub records: &'a mut [Record],
    pub states: &'a mut [State],
    pub keys: &'a mut [Key],
}

impl Ledger<'_> {
    pub fn point(&self, path: usize) -> &[Complex64] {
        &self.points[path * self.unknowns..][..self.unknowns]
    }

    pub fn set_point(&mut self, path: usize, point: &[Complex64]) {
        self.points[path * self.unknowns..][..self.unknowns].copy_from_slice(point);
    }

    /// Copies a result from elsewhere.
    #[cfg(feature = "std")]
    pub fn set(&mut self, path: usize, from: &Book, entry: usize) {
        self.set_point(path, &from.points[entry * from.unknowns..][..from.unknowns]);
        (self.records[path], self.states[path]) = (from.records[entry], from.states[entry]);
    }

    pub fn part(&mut self, paths: Range<usize>) -> Ledger<'_> {
        Ledger {
            unknowns: self.unknowns,
            points: &mut self.points[paths.start * self.unknowns..paths.end * self.unknowns],
            records: &mut self.records[paths.clone()],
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

/// Owned memory for a [`Ledger`].
#[cfg(feature = "std")]
#[derive(Clone, Debug)]
pub struct Book {
    pub unknowns: usize,
    pub points: Vec<Complex64>,
    pub records: Vec<Record>,
    pub states: Vec<State>,
    keys: Vec<Key>,
}

#[cfg(feature = "std")]
impl Book {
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
            records: filled(Record::UNFINISHED, paths)?,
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
        let (records, states) = (vec![Record::UNFINISHED; paths], vec![State::DUE; paths]);
        Self { unknowns, points, records, states, keys: vec![Key::BLANK; paths] }
    }

    pub fn push(&mut self, point: &[Complex64], record: Record, state: State) {
        self.points.extend(point);
        self.records.push(record);
        self.states.push(state);
        self.keys.push(Key::BLANK);
    }

    pub fn ledger(&mut self) -> Ledger<'_> {
        let Self { unknowns, points, records, states, keys } = self;
        Ledger { unknowns: *unknowns, points, records, states, keys }
    }

    pub fn ends(&self) -> impl Iterator<Item = (&[Complex64], &Record)> {
        self.points.chunks(self.unknowns).zip(&self.records)
    }
}
