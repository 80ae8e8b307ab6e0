//! The real curves as arcs between the levels of their folds (Lu, Bates, Sommese and Wampler, *Finding all real points of a complex
//! curve*, 2007). A slice at the middle level meets every arc, and each further sample is the end of a real path along it.

use super::folds::Folds;
use super::limits::Limit;
use super::region::{Region, Spot};
use crate::curves::component::Component;
use crate::curves::draft::coordinates;
use crate::error::Error;
use crate::math::sorting::sort;
use crate::solve::slicing::section::{Care, Section, Slices};
use crate::solve::slicing::session::Session;
use crate::status::Status;
use crate::tracker::classify::SAME_REGULAR_ROOT;
use core::f64::consts::FRAC_PI_2;
use num_complex::Complex64;

/// The places of an arc's first samples in its first half. The last is a millionth of the way from its end.
const FIRST_PLACES: [f64; 7] = [3.0 / 8.0, 1.0 / 4.0, 1.0 / 8.0, 1.0 / 32.0, 1.0 / 128.0, 1.0 / 512.0, 1.0 / 2048.0];
/// Those in a ray's second half.
const RAY_PLACES: [f64; 7] = [0.625, 0.7, 0.76, 0.82, 0.88, 0.94, 0.999];
/// A ray is followed to this multiple of the largest unit, origin or bound.
const FURTHEST: f64 = 1e6;
/// No shorter step is halved.
const SHORTEST_STEP: f64 = 1e-12;
/// So much of an arc is a few hundred-thousandths of its levels.
const NEAR_END: f64 = 1.0 / 256.0;
/// An arc gets no more samples than this.
const MOST_SAMPLES: usize = 1 << 14;

pub struct Sample {
    /// From 0 to 1 along its arc.
    pub place: f64,
    /// As the deflated system tracks it.
    point: Vec<Complex64>,
    pub spot: Spot,
    /// The step to the next sample may have to be halved.
    is_open: bool,
}

pub struct Arc {
    pub component: usize,
    /// The first is finite. With a second that is not, the level goes that way by about `reach` up to the middle.
    levels: [f64; 2],
    reach: f64,
    /// The logarithm of the factor by which a ray goes further in its second half.
    stretch: f64,
    pub samples: Vec<Sample>,
    pub ends: [Option<usize>; 2],
}

impl Arc {
    pub fn is_ray(&self) -> bool {
        self.levels[1].is_infinite()
    }

    /// It is like the square of the place near an end, so that an arc is smooth in its place even where it turns.
    pub fn level(&self, place: f64) -> f64 {
        let [from, to] = self.levels;
        match self.is_ray() {
            true => from + self.reach.copysign(to) * (2.0 * place + self.stretch / 2.0 * place.powi(8)).sinh().powi(2),
            false => from + (to - from) * (FRAC_PI_2 * place).sin().powi(2),
        }
    }

    fn first_places(&self) -> impl Iterator<Item = f64> {
        FIRST_PLACES.into_iter().chain(if self.is_ray() { RAY_PLACES } else { FIRST_PLACES.map(|place| 1.0 - place) })
    }

    /// Whether a path may fail there with no harm done: beside a singular point, or far beyond every bound.
    fn is_near_end(&self, place: f64) -> bool {
        !(NEAR_END..=if self.is_ray() { RAY_PLACES[4] } else { 1.0 - NEAR_END }).contains(&place)
    }
}

pub struct Skeleton<'a> {
    pub region: &'a Region<'a>,
    components: &'a [Component],
    direction: &'a [Complex64],
    pub vertices: Vec<(Limit, Spot)>,
    pub arcs: Vec<Arc>,
    pub is_complete: bool,
}

/// Says of an arc's step, by the position of its first sample, whether it is to be halved.
type Rule<'r> = dyn Fn(&Arc, usize) -> bool + 'r;

impl<'a> Skeleton<'a> {
    /// Its samples show each place where an arc enters the region or leaves it.
    pub fn new(
        components: &'a [Component],
        Folds { direction, of_curves, are_all }: &'a Folds,
        region: &'a Region<'a>,
        session: &mut Session<'_>,
    ) -> Result<Self, Error> {
        let mut own =
            Self { region, components, direction, vertices: Vec::new(), arcs: Vec::new(), is_complete: *are_all };
        for &(index, ref folds) in of_curves {
            let mut vertices: Vec<usize> = folds.iter().map(|fold| own.vertex(fold.clone())).collect();
            sort(&mut vertices, |&a, &b| own.level_of(a).total_cmp(&own.level_of(b)));
            vertices.dedup();
            let first = own.arcs.len();
            own.find_arcs(index, &vertices, session)?;
            own.reach_ends(first, &vertices, session)?;
        }
        own.refine(&|arc, step| may_cross(region, arc, step), session)?;
        Ok(own)
    }

    fn section(&self, component: usize) -> Option<&'a Section> {
        self.components[component].deflated.as_ref().map(|deflated| &deflated.section)
    }

    fn slice(&self, level: f64) -> Slices {
        [self.direction, &[(-level).into()]].concat()
    }

    fn level_of(&self, vertex: usize) -> f64 {
        coordinates(&self.region.variety.axes, &self.vertices[vertex].0.point)
            .zip(self.direction)
            .map(|(x, factor)| (x * factor).re)
            .sum()
    }

    /// The one at this point, which may be new.
    fn vertex(&mut self, fold: Limit) -> usize {
        let is_same = |(other, _): &(Limit, _)| {
            self.region.variety.distance(&fold.point, &other.point) <= fold.radius + other.radius
        };
        self.vertices.iter().position(is_same).unwrap_or_else(|| {
            let spot = self.region.spot(&fold.point);
            self.vertices.push((fold, spot));
            self.vertices.len() - 1
        })
    }

    fn sample(&self, place: f64, point: &[Complex64]) -> Sample {
        Sample { place, point: point.to_vec(), spot: self.region.spot(point), is_open: true }
    }

    /// A deflation's further unknowns are complex even so.
    fn is_real(&self, point: &[Complex64], accuracy: f32) -> bool {
        let real: Vec<Complex64> = point.iter().map(|x| x.re.into()).collect();
        self.region.variety.distance(&real, point)
            <= SAME_REGULAR_ROOT.max(if accuracy < 1e-6 { accuracy.into() } else { 0.0 })
    }

    /// Gives each arc of a component its middle.
    fn find_arcs(&mut self, component: usize, vertices: &[usize], session: &mut Session<'_>) -> Result<(), Error> {
        let (Some(section), Component { slices, points, .. }) = (self.section(component), &self.components[component])
        else {
            return Ok(());
        };
        let mut levels: Vec<f64> = vertices.iter().map(|&vertex| self.level_of(vertex)).collect();
        levels.extend(levels.is_empty().then_some(0.0));
        let (first, last) = (levels[0], levels[levels.len() - 1]);
        let stretch = (FURTHEST * self.region.furthest()).ln();
        let between = levels.windows(2).map(|pair| [pair[0], pair[1]]);
        for levels in between.chain([[first, f64::NEG_INFINITY], [last, f64::INFINITY]]) {
            let blank = || Arc {
                component,
                levels,
                reach: (last - first).max(1.0),
                stretch,
                samples: Vec::new(),
                ends: [None; 2],
            };
            let ends = section.carry([slices, &self.slice(blank().level(0.5))], points, Care::OwnEnd, session)?;
            self.is_complete &= ends.results.iter().all(|end| end.status == Status::Regular);
            for (point, _) in ends
                .ends()
                .filter(|(point, end)| end.status == Status::Regular && self.is_real(point, end.accuracy))
                .collect::<Vec<_>>()
            {
                self.arcs.push(Arc { samples: vec![self.sample(0.5, point)], ..blank() });
            }
        }
        Ok(())
    }

    /// Samples the arcs from `first` on up to their ends. Each is a fold, or a regular point at a fold's level.
    fn reach_ends(&mut self, first: usize, folds: &[usize], session: &mut Session<'_>) -> Result<(), Error> {
        /// From one of the last samples to the next, an arc comes this much nearer to a singular point of a multiplicity up to 7.
        const CONVERGING: f64 = 0.7;
        let places = |arc: usize| self.arcs[arc].first_places().map(move |place| (arc, place));
        self.add_samples((first..self.arcs.len()).flat_map(places).collect(), session)?;
        let mut regular = Vec::new();
        for (index, end) in (first..self.arcs.len()).flat_map(|arc| [(arc, 0), (arc, 1)]) {
            let (arc, variety) = (&self.arcs[index], self.region.variety);
            let outermost =
                |rank: usize| &arc.samples[if end == 0 { rank } else { arc.samples.len() - 1 - rank }].point;
            let is_limit = |&vertex: &usize| {
                let Limit { point, radius } = &self.vertices[vertex].0;
                let [last, before] =
                    [0, 1.min(arc.samples.len() - 1)].map(|rank| variety.distance(point, outermost(rank)));
                self.level_of(vertex) == arc.levels[end] && last <= CONVERGING * before + radius
            };
            match folds.iter().copied().find(is_limit) {
                Some(vertex) => {
                    let sample = self.sample(end as f64, &self.vertices[vertex].0.point);
                    let arc = &mut self.arcs[index];
                    arc.samples.insert(end * arc.samples.len(), sample);
                    arc.ends[end] = Some(vertex);
                }
                None => regular.extend(arc.levels[end].is_finite().then_some((index, end))),
            }
        }
        self.add_samples(regular.iter().map(|&(arc, end)| (arc, end as f64)).collect(), session)?;
        for (arc, end) in regular {
            let sample = self.arcs[arc].samples.iter().find(|sample| sample.place == end as f64);
            let point = sample.map(|sample| sample.point.iter().map(|x| x.re.into()).collect());
            self.arcs[arc].ends[end] = point.map(|point| self.vertex(Limit { point, radius: SAME_REGULAR_ROOT }));
            self.is_complete &= self.arcs[arc].ends[end].is_some();
        }
        Ok(())
    }

    /// Each path starts from the nearest sample on the side of the arc's middle.
    fn add_samples(&mut self, wanted: Vec<(usize, f64)>, session: &mut Session<'_>) -> Result<(), Error> {
        let batches: Vec<_> = wanted.chunk_by(|a, b| self.arcs[a.0].component == self.arcs[b.0].component).collect();
        for batch in batches {
            let Some(section) = self.section(self.arcs[batch[0].0].component) else { continue };
            let (mut points, mut ends) = (Vec::new(), Vec::new());
            for &(arc, place) in batch {
                let arc = &self.arcs[arc];
                let from =
                    &arc.samples[arc.samples.partition_point(|sample| sample.place < place) - usize::from(place > 0.5)];
                points.extend(&from.point);
                ends.push([from.place, place].map(|place| section.inputs(&self.slice(arc.level(place)))).concat());
            }
            let found = section.carry_each(&points, &|path| ends[path].clone(), Care::OwnEnd, session)?;
            for (&(arc, place), (point, end)) in batch.iter().zip(found.ends()) {
                let is_near_end = self.arcs[arc].is_near_end(place);
                let is_found = end.status == Status::Regular && self.is_real(point, end.accuracy);
                let (sample, samples) = (self.sample(place, point), &mut self.arcs[arc].samples);
                let position = samples.partition_point(|sample| sample.place < place);
                let width = samples
                    .get(position)
                    .zip(samples.get(position.wrapping_sub(1)))
                    .map_or(1.0, |(b, a)| b.place - a.place);
                self.is_complete &= is_found || is_near_end || width < NEAR_END;
                samples[position.saturating_sub(1)].is_open = is_found;
                samples.splice(position..position, is_found.then_some(sample));
            }
        }
        Ok(())
    }

    /// Halves steps until the rule wants no more.
    pub fn refine(&mut self, rule: &Rule<'_>, session: &mut Session<'_>) -> Result<(), Error> {
        self.arcs.iter_mut().flat_map(|arc| &mut arc.samples).for_each(|sample| sample.is_open = true);
        loop {
            let mut wanted = Vec::new();
            for (index, arc) in self.arcs.iter().enumerate() {
                let is_due = |&(step, pair): &(usize, &[Sample])| {
                    pair[0].is_open && pair[1].place - pair[0].place > SHORTEST_STEP && rule(arc, step)
                };
                let middles = arc
                    .samples
                    .windows(2)
                    .enumerate()
                    .filter(is_due)
                    .map(|(_, pair)| (index, pair[0].place.midpoint(pair[1].place)));
                self.is_complete &= arc.samples.len() < MOST_SAMPLES;
                wanted.extend(middles.take(MOST_SAMPLES.saturating_sub(arc.samples.len())));
            }
            if wanted.is_empty() {
                return Ok(());
            }
            self.add_samples(wanted, session)?;
        }
    }

    /// Brings the samples to wherever a function may be least.
    pub fn approach(&mut self, cost: &dyn Fn(&[f64]) -> f64, session: &mut Session<'_>) -> Result<(), Error> {
        /// So many steps show every dip of a distance along an arc.
        const LONGEST_STEP: f64 = 1.0 / 32.0;
        /// A minimum is flat to within rounding over such a step.
        const FLAT: f64 = 1e-9;
        let cost = |sample: &Sample| if sample.spot.is_inside { cost(&sample.spot.values) } else { f64::INFINITY };
        let rule = |arc: &Arc, step: usize| {
            let at = |position: usize| arc.samples.get(position).map_or(f64::INFINITY, cost);
            // Where the cost is the same all along, its noise has dips everywhere.
            let is_dip = |position: usize| {
                let [before, own, after] = [position.wrapping_sub(1), position, position + 1].map(at);
                own <= before.min(after) && own * (1.0 + 4.0 * f64::EPSILON) < before.max(after)
            };
            let width = arc.samples[step + 1].place - arc.samples[step].place;
            at(step).min(at(step + 1)).is_finite()
                && (width > LONGEST_STEP || (width > FLAT && (is_dip(step) || is_dip(step + 1))))
        };
        self.refine(&rule, session)
    }

    /// The values of all samples and vertices that are in the region.
    pub fn inside(&self) -> impl Iterator<Item = &[f64]> {
        let spots = self
            .arcs
            .iter()
            .flat_map(|arc| &arc.samples)
            .map(|sample| &sample.spot)
            .chain(self.vertices.iter().map(|(_, spot)| spot));
        spots.filter(|spot| spot.is_inside).map(|spot| &spot.values[..])
    }
}

impl Arc {
    /// Estimates how far a function is from its chord within a step, from its second differences beside that step.
    pub fn sag(&self, step: usize, function: impl Fn(&Sample) -> f64) -> f64 {
        let second = |three: &[Sample]| {
            let slope = |a: &Sample, b: &Sample| (function(b) - function(a)) / (b.place - a.place);
            (slope(&three[1], &three[2]) - slope(&three[0], &three[1])).abs() / (three[2].place - three[0].place)
        };
        let around = &self.samples[step.saturating_sub(1)..self.samples.len().min(step + 3)];
        let width = self.samples[step + 1].place - self.samples[step].place;
        around.windows(3).map(second).fold(0.0, f64::max) * width * width / 4.0
    }
}

/// Whether an arc may enter the region or leave it within a step.
fn may_cross(region: &Region<'_>, arc: &Arc, step: usize) -> bool {
    /// The sag is only an estimate.
    const CAUTION: f64 = 4.0;
    /// Below this step a sag is noise.
    const SMOOTH: f64 = 1e-8;
    let (a, b) = (&arc.samples[step], &arc.samples[step + 1]);
    let gaps = || a.spot.gaps.iter().zip(&b.spot.gaps);
    let may_dip = |(gap, (a, b)): (usize, (&f64, &f64))| {
        a * b > 0.0 && a.abs().min(b.abs()) < CAUTION * arc.sag(step, |sample| sample.spot.gaps[gap])
    };
    match (a.spot.is_inside, b.spot.is_inside) {
        (true, true) if region.is_torn(&a.spot, &b.spot) => true,
        (true, false) | (false, true) => true,
        _ => {
            gaps().filter(|&(a, b)| a * b < 0.0).count() > 1
                || (b.place - a.place > SMOOTH && gaps().enumerate().any(may_dip))
        }
    }
}
