//! Carries witness points between two sets of slices, along one way after another. Points that meet are on one component, and a point that
//! nobody knew is taken in (Duff, Hill, Jensen, Lee, Leykin and Sommars, 2019). Each way costs one path for a point, in either direction.

use super::section::{Care, Slices};
use super::session::Session;
use super::trace::{Trace, is_whole};
use crate::error::Error;
use crate::math::ring::Ring;
use crate::math::sorting::sort_by_key;
use crate::multiprecision::ball::BigBall;
use crate::paths::root_set::RootSet;
use crate::paths::store::OwnedStore;
use crate::status::Status;
use num_complex::Complex64;

/// After so many ways to one set of slices, the next has others, which may lie beyond branch points that those did not.
const WAYS_TO_ONE_PLACE: usize = 5;
/// The search gives up after so many ways in a row that have brought nothing.
const MOST_STALE_WAYS: usize = 160;
/// Up to so many groups, every union of them gets a trace test. That needs no path, and also joins branches that all but touch.
const MOST_COMBINED: usize = 12;

/// The points on one set of slices.
struct Place<'a> {
    slices: Slices,
    points: RootSet<'a>,
    /// Each one's member of the forest.
    members: Vec<usize>,
}

struct Way {
    /// The far slices, each times a phase.
    far: Slices,
    /// The points at each end that have taken it, or have been reached by it.
    done: [Vec<bool>; 2],
}

/// What is known of the points beforehand.
#[derive(Clone, Copy)]
pub enum Aim {
    /// They may be on many components, and must not be mixed up. No more than so many exist.
    #[cfg_attr(not(feature = "curves"), allow(dead_code, reason = "a start system has one component"))]
    Split { most: usize },
    /// They are some of those of one component. The search ends if it has more than so many.
    Complete { most: usize, care: Care },
}

pub struct Monodromy<'a> {
    trace: Trace<'a>,
    aim: Aim,
    /// The slices that the result is on, and the far ones.
    places: [Place<'a>; 2],
    ways: Vec<Way>,
    /// A forest whose trees are the groups of points that are known to be on one component. A root that is `None` has all its points.
    parents: Vec<Option<usize>>,
    bends: Vec<BigBall>,
    /// The points of each component that has passed the trace test.
    whole: Vec<Vec<usize>>,
}

impl<'a> Monodromy<'a> {
    /// It starts from the regular roots among some ends.
    pub fn new(trace: Trace<'a>, aim: Aim, slices: &[Complex64], ends: &OwnedStore) -> Self {
        let section = trace.section;
        let places = [(); 2].map(|()| Place {
            slices: slices.to_vec(),
            points: RootSet::new(section.axes.len(), section.identity()),
            members: Vec::new(),
        });
        let mut own =
            Self { trace, aim, places, ways: Vec::new(), parents: Vec::new(), bends: Vec::new(), whole: Vec::new() };
        (0..ends.results.len()).for_each(|end| _ = own.arrive(0, ends, end));
        own
    }

    pub fn len(&self) -> usize {
        self.places[0].members.len()
    }

    fn points(&self, place: usize, which: &[usize]) -> Vec<Complex64> {
        let roots = &self.places[place].points.roots;
        which.iter().flat_map(|&point| &roots.points[point * roots.unknowns..][..roots.unknowns]).copied().collect()
    }

    /// The points of each component that is whole.
    pub fn components(&self) -> impl Iterator<Item = Vec<Complex64>> {
        self.whole.iter().map(|points| self.points(0, points))
    }

    #[cfg(feature = "curves")]
    pub fn all_points(&self) -> &[Complex64] {
        &self.places[0].points.roots.points
    }

    /// Runs until every point is on a whole component, or nothing new comes.
    pub fn run(&mut self, session: &mut Session<'_>) -> Result<(), Error> {
        let (mut stale, mut groups) = (0, self.test_traces(session));
        for way in 0.. {
            if groups == 0 || stale == MOST_STALE_WAYS || self.is_too_large() {
                break;
            }
            let before = (self.len(), groups);
            self.add_way(way, session);
            while !self.is_too_large() && self.take_ways(session)? {}
            groups = self.test_traces(session);
            stale = if (self.len(), groups) == before { stale + 1 } else { 0 };
        }
        session.report()
    }

    fn is_too_large(&self) -> bool {
        matches!(self.aim, Aim::Complete { most, .. } if self.len() >= most)
    }

    fn add_way(&mut self, number: usize, session: &mut Session<'_>) {
        /// Branch points that all but meet for slices of one shape are apart for another. So each new place may favour some functions by
        /// this much more, as a logarithm, and then again by less.
        const SPREAD: f64 = 1.0;
        const PLACES_IN_ROUND: usize = 8;
        /// The golden angle keeps each way well clear of those before it.
        const TURN: f64 = 2.399_963_229_728_653;
        let (section, far) = (self.trace.section, &mut self.places[1]);
        if number.is_multiple_of(WAYS_TO_ONE_PLACE) {
            let spread = SPREAD * (number / WAYS_TO_ONE_PLACE % PLACES_IN_ROUND) as f64;
            let weights: Vec<f64> =
                (0..section.width).map(|_| (spread * session.random.in_square().re).exp()).collect();
            let slices = weights.iter().cycle().take(far.slices.len()).map(|weight| session.short() * weight).collect();
            *far = Place { slices, points: RootSet::new(section.axes.len(), section.identity()), members: Vec::new() };
            self.ways.clear();
        }
        let phases = (0..section.dimension)
            .map(|row| if row == 0 { Complex64::cis(TURN * number as f64) } else { session.random.phase() });
        let far = far
            .slices
            .chunks(section.width)
            .zip(phases)
            .flat_map(|(row, phase)| row.iter().map(move |entry| entry * phase));
        self.ways.push(Way { far: far.collect(), done: Default::default() });
    }

    /// Sends the points along each way that they have not taken. It says whether there were any.
    fn take_ways(&mut self, session: &mut Session<'_>) -> Result<bool, Error> {
        let (mut has_sent, care) = (false, if let Aim::Complete { care, .. } = self.aim { care } else { Care::OwnEnd });
        for (way, from) in (0..self.ways.len()).flat_map(|way| [(way, 0), (way, 1)]) {
            self.ways[way].done[from].resize(self.places[from].members.len(), false);
            let is_due = |&point: &usize| {
                !self.ways[way].done[from][point] && self.group(self.places[from].members[point]).is_some()
            };
            let due: Vec<usize> = (0..self.places[from].members.len()).filter(is_due).collect();
            if due.is_empty() {
                continue;
            }
            let ends = [&self.places[0].slices[..], &self.ways[way].far];
            let ends =
                self.trace.section.carry([ends[from], ends[1 - from]], &self.points(from, &due), care, session)?;
            for (path, &point) in due.iter().enumerate() {
                (self.ways[way].done[from][point], has_sent) = (true, true);
                let Some(end) = self.arrive(1 - from, &ends, path) else { continue };
                self.join([self.places[from].members[point], self.places[1 - from].members[end]]);
                let done = &mut self.ways[way].done[1 - from];
                done.resize(done.len().max(end + 1), false);
                done[end] = true;
            }
        }
        Ok(has_sent)
    }

    /// The point that an end is at, which may be new.
    fn arrive(&mut self, place: usize, ends: &OwnedStore, path: usize) -> Option<usize> {
        let (point, result) = ends.ends().nth(path).filter(|(_, result)| result.status == Status::Regular)?;
        let (Place { points, members, .. }, Aim::Split { most } | Aim::Complete { most, .. }) =
            (&mut self.places[place], self.aim);
        points.position(point, result).or_else(|| {
            (members.len() < most).then(|| {
                points.add(point, result);
                members.push(self.parents.len());
                self.parents.push(Some(if matches!(self.aim, Aim::Complete { .. }) { 0 } else { self.parents.len() }));
                members.len() - 1
            })
        })
    }

    /// `None` for a point of a whole component.
    fn group(&self, mut member: usize) -> Option<usize> {
        while self.parents[member]? != member {
            member = self.parents[member]?;
        }
        Some(member)
    }

    fn join(&mut self, members: [usize; 2]) {
        if let [Some(a), Some(b)] = members.map(|member| self.group(member)) {
            self.parents[a.max(b)] = Some(a.min(b));
        }
    }

    /// Sets aside the groups that are whole, and the smallest unions that are. It gives the number of those that are left.
    fn test_traces(&mut self, session: &Session<'_>) -> usize {
        let new: Vec<usize> = (self.bends.len()..self.len()).collect();
        self.bends.extend(self.trace.bends(&self.places[0].slices, &self.points(0, &new), &session.options));
        let mut groups = std::collections::BTreeMap::<usize, Vec<usize>>::new();
        for (point, &member) in self.places[0].members.iter().enumerate() {
            self.group(member).into_iter().for_each(|group| groups.entry(group).or_default().push(point));
        }
        let bits = self.trace.bits();
        let sum = |points: &[usize]| self.trace.sum(points.iter().map(|&point| &self.bends[point]));
        let mut open: Vec<(BigBall, Vec<usize>)> = groups.into_values().map(|points| (sum(&points), points)).collect();
        open.retain(|(sum, points)| !self.take_if_whole(sum, points));
        if open.len() > MOST_COMBINED {
            return open.len();
        }
        let mut unions = vec![(0_usize, BigBall::ZERO)];
        for (group, (own, _)) in open.iter().enumerate() {
            unions.extend(unions.clone().into_iter().map(|(members, sum)| (members | 1 << group, bits.add(&sum, own))));
        }
        unions.retain(|(members, sum)| members.count_ones() > 1 && !sum.excludes_zero());
        sort_by_key(&mut unions, |(members, _)| members.count_ones());
        let mut taken = 0;
        for (members, sum) in unions {
            let points = open
                .iter()
                .enumerate()
                .filter(|(group, _)| members >> group & 1 == 1)
                .flat_map(|(_, (_, points))| points);
            if members & taken == 0 && self.take_if_whole(&sum, &points.copied().collect::<Vec<_>>()) {
                taken |= members;
            }
        }
        open.len() - taken.count_ones() as usize
    }

    fn take_if_whole(&mut self, sum: &BigBall, points: &[usize]) -> bool {
        let passes = is_whole(sum, points.iter().map(|&point| &self.bends[point]));
        if passes {
            for &point in points {
                self.group(self.places[0].members[point]).into_iter().for_each(|group| self.parents[group] = None);
            }
            self.whole.push(points.to_vec());
        }
        passes
    }
}
