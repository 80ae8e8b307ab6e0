//! The sizes of a problem's unknowns, cost and gaps, and from those the parameters of a face's system.
//!
//! They only keep that system well scaled. No optimum depends on them.

use super::bounds::{Bounds, COST, Cell, gap};
use super::face::{Face, switches};
use crate::math::interval::Interval;
use crate::math::random::Random;
use crate::model::description::{Faces, Model};
use crate::model::faces::members;
use crate::model::frame::{Axis, LEEWAY, largest};
use crate::model::memory::memory;
use hc_format::faces::Role;
use num_complex::Complex64;

/// The points at which the cost and the gaps are sampled.
const SAMPLES: usize = 9;
/// From one level to the next, the ball grows and the margin to an open edge shrinks by this.
const LEVEL_RATIO: f64 = 16.0;
/// The size of a perturbation, relative to the scales. Its phase is one at which no two real roots meet on the way to zero.
const PERTURBATION: Complex64 = Complex64::new(13.0 / 16_384.0, 9.0 / 16_384.0);

pub const fn constraint_count(model: &Model<'_>) -> usize {
    if let Some(faces) = model.faces { faces.layout.constraints } else { 0 }
}

memory! {
    pub struct Scales for model {
        /// The origin and the unit of each unknown.
        let pub axes: [[f64; 2]; model.declared_names().len()],
        /// How much the cost and each gap change over a unit.
        let sizes: [f64; gap(constraint_count(model))],
        let samples: [[f64; SAMPLES]; gap(constraint_count(model))],
        let point: [[f64; 2]; model.declared_names().len()],
    }
}

/// How near a face's horizons are: 1 for the nearest that is used.
#[derive(Clone, Copy)]
pub struct Level(pub i32);

/// With few bits, which the exact count likes.
fn short(value: f64) -> f64 {
    let (mantissa, exponent) = libm::frexp(value);
    libm::scalbn(libm::round(4096.0 * mantissa), exponent - 12)
}

/// Writes the parameters in which a survey sees the cost and all constraints, and nothing else.
pub fn for_survey(faces: &Faces<'_>, given: &mut [Complex64]) {
    given[faces.layout.parameters..].fill(Complex64::ZERO);
    for switch in (0..faces.layout.constraints).map(|number| faces.layout.switch(number)) {
        (given[switch.on], given[switch.side]) = (Complex64::ONE, Complex64::ONE);
    }
}

impl Scales<'_> {
    /// `surveyed` starts with the axes of the unknowns that are no angles.
    pub fn measure(&mut self, bounds: &mut Bounds<'_>, surveyed: &[Axis], domain: &Cell, random: &mut Random) {
        let (faces, mut surveyed) = (bounds.faces, surveyed.iter().copied());
        for (unknown, (own, &[low, high])) in self.axes.iter_mut().zip(domain).enumerate() {
            let axis = if faces.is_angle(unknown) { None } else { surveyed.next() }.unwrap_or(Axis::PLAIN);
            // A range that equations have pinned down says nothing of how they vary.
            let unit = short((high - low).clamp(axis.unit / LEEWAY, axis.unit));
            *own = [unit * libm::round(axis.origin.re.clamp(low, high) / unit), unit];
        }
        bounds.look(1.0, |_| false);
        for sample in 0..SAMPLES {
            for (x, &[origin, unit]) in self.point.iter_mut().zip(&*self.axes) {
                *x = [origin + unit * (2.0 * random.uniform() - 1.0); 2];
            }
            bounds.evaluate(self.point);
            self.samples
                .iter_mut()
                .enumerate()
                .for_each(|(row, samples)| samples[sample] = bounds.result(row).middle());
        }
        for (size, samples) in self.sizes.iter_mut().zip(&*self.samples) {
            let first = samples.iter().copied().find(|sample| sample.is_finite()).unwrap_or(0.0);
            let changes = samples.iter().map(|sample| (sample - first).abs()).filter(|change| change.is_normal());
            let (count, sum) = changes.fold((0.0, 0.0), |(count, sum), change| (count + 1.0, sum + libm::log(change)));
            *size = if count > 0.0 { short(libm::exp(sum / count)) } else { 1.0 };
        }
    }

    /// Makes the units so large that the first ball holds a point, and the first margins so small that it is inside them.
    pub fn include(&mut self, bounds: &mut Bounds<'_>, point: &Cell) {
        for ([origin, unit], &x) in self.axes.iter_mut().zip(point) {
            *unit = unit.max(short((Interval::from(x).middle() - *origin).abs()));
        }
        bounds.look(1.0, |_| false);
        bounds.evaluate(point);
        for number in members(bounds.faces.horizons()) {
            let (size, margin) = (&mut self.sizes[gap(number)], short(bounds.result(gap(number)).middle().abs()));
            *size = if margin.is_normal() { size.min(margin) } else { *size };
        }
    }

    /// Whether a root of a perturbed problem is too complex to have a real limit, from which it is only a root of the perturbation away.
    pub fn is_far_from_real(&self, point: &[Complex64]) -> bool {
        let most = |size: fn(Complex64) -> f64| {
            largest(point.iter().zip(&*self.axes).map(|(x, &[origin, unit])| size(x - origin) / unit))
        };
        2.0 * most(|x| x.im.abs()) > most(|x| x.re.abs()).max(1.0)
    }

    /// Writes all but the user's own parameters. The same seed gives the same random numbers, whatever else is asked.
    pub fn choose(
        &self,
        faces: &Faces<'_>,
        face: Face,
        Level(level): Level,
        is_perturbed: bool,
        seed: u64,
        given: &mut [Complex64],
    ) {
        let (layout, mut random) = (faces.layout, Random::new(seed));
        let (mut draw, far) = (|| short(0.5 + 0.5 * random.uniform()), libm::pow(LEVEL_RATIO, level.into()));
        let perturbation = if is_perturbed { PERTURBATION } else { Complex64::ZERO };
        for (unknown, &[origin, unit]) in self.axes.iter().enumerate() {
            let (weight, centres) = (short(draw() / (unit * unit)), [(); 2].map(|()| unit * (4.0 * draw() - 3.0)));
            let values = if faces.is_angle(unknown) {
                [draw(), 0.0, draw()]
            } else {
                [weight, origin + centres[0], origin + centres[1]]
            };
            layout.distance(unknown).into_iter().zip(values).for_each(|(index, value)| given[index] = value.into());
        }
        given[layout.chart().start] = draw().into();
        for ((number, constraint), chart) in faces.each().zip(layout.chart().skip(1)) {
            let (switch, size, side) = (layout.switch(number), self.sizes[gap(number)], face.side(number));
            let (edge_size, shift) =
                (if constraint.role == Role::Radicand { libm::sqrt(size) } else { size }, perturbation * draw());
            // A perturbation loosens each constraint, so that the feasible set does not vanish.
            given[switch.offset] = match constraint.role {
                Role::Open | Role::Pole => side * size / far * (1.0 - shift),
                Role::Ball => (-far * far * layout.unknowns as f64).into(),
                Role::Closed | Role::Radicand => -shift * short(edge_size),
                Role::Equation | Role::Radical | Role::Kink => shift * size,
            };
            let side = if constraint.role == Role::Radical { short(draw() / libm::sqrt(size)) } else { side };
            (given[switch.side], given[chart]) = (side.into(), short(draw() * edge_size / self.sizes[COST]).into());
        }
        given[layout.pull()] = perturbation * self.sizes[COST];
        switches(faces, face.active).for_each(|(index, value)| given[index] = value.into());
    }
}
