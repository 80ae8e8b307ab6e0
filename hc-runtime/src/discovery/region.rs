//! Where in a family's parameters the generic problems are drawn.

use crate::error::Error;
use crate::math::elementary::Ball;
use crate::math::random::Random;
use crate::math::tolerance::END_ACCURACY;
use crate::model::description::Model;
use crate::model::frame::{LEEWAY, largest};
use crate::scaling::parameter_units;
use num_complex::Complex64;

/// What the user has said about the problems to come.
pub enum Hint {
    Nothing,
    Near { typical: Vec<Complex64>, spread: f64 },
    Like { samples: Vec<Vec<Complex64>> },
}

impl Hint {
    /// The same, with each problem changed.
    pub fn try_map(&self, change: impl Fn(&[Complex64]) -> Result<Vec<Complex64>, Error>) -> Result<Self, Error> {
        Ok(match self {
            Self::Nothing => Self::Nothing,
            Self::Near { typical, spread } => Self::Near { typical: change(typical)?, spread: *spread },
            Self::Like { samples } => {
                Self::Like { samples: samples.iter().map(|sample| change(sample)).collect::<Result<_, _>>()? }
            }
        })
    }
}

pub struct Region {
    centre: Vec<Complex64>,
    /// It is zero for a parameter that is fixed.
    spreads: Vec<f64>,
    /// The most spreads that a start problem may be from the centre.
    reach: f64,
    samples: Vec<Vec<Complex64>>,
}

/// The distances from the centre, in spreads, at which start problems are tried. A near one has short ways to go, and a far
/// one soon leaves the real problems, where roots meet.
const RADII: [f64; 5] = [1.0, 2.0, 0.5, 1.5, 0.25];
/// Real parts of offsets only make the way to a real problem longer, and are shrunk by this. With none, a start problem would
/// not be generic.
const LEAN: f64 = 0.3;

impl Region {
    fn around(centre: Vec<Complex64>, spreads: Vec<f64>) -> Self {
        Self { centre, spreads, reach: f64::INFINITY, samples: Vec::new() }
    }

    /// The parameters that stand for constants are fixed.
    pub fn new(model: &Model<'_>, hint: &Hint) -> Result<Self, Error> {
        let mut region = Self::from_hint(model, hint)?;
        if let Some(translation) = model.translation {
            let mut values = vec![Complex64::ZERO; model.parameters()];
            translation.complete(&mut values, &mut vec![Ball::exactly(0.0); translation.room()]);
            translation
                .fixed
                .iter()
                .for_each(|index| (region.centre[index], region.spreads[index]) = (values[index], 0.0));
        }
        Ok(region)
    }

    /// The same, with some parameters at these values.
    pub fn fixing(&self, values: impl Iterator<Item = (usize, f64)>) -> Self {
        let mut region = Self::around(self.centre.clone(), self.spreads.clone());
        values.for_each(|(index, value)| (region.centre[index], region.spreads[index]) = (value.into(), 0.0));
        region
    }

    fn from_hint(model: &Model<'_>, hint: &Hint) -> Result<Self, Error> {
        match hint {
            Hint::Nothing => Ok(Self::around(vec![Complex64::ZERO; model.parameters()], natural_sizes(model))),
            Hint::Near { spread, .. } if !(*spread > 0.0 && spread.is_finite()) => {
                Err(Error::InvalidOption { name: "spread", allowed: "finite and above 0" })
            }
            Hint::Near { typical, spread } => {
                let sizes = natural_sizes(model);
                let most = largest(sizes.iter().copied());
                let spreads = sizes.iter().map(|size| spread * (size / most)).collect();
                Ok(Self { reach: 1.0, ..Self::around(typical.clone(), spreads) })
            }
            Hint::Like { samples } if samples.len() < 2 => {
                Err(Error::InvalidOption { name: "samples", allowed: "two or more problems" })
            }
            Hint::Like { samples } => {
                let (centre, spreads) = (0..model.parameters()).map(|index| scatter(samples, index)).unzip();
                Ok(Self { samples: samples.clone(), ..Self::around(centre, spreads) })
            }
        }
    }

    pub fn fixed(&self) -> impl Iterator<Item = usize> {
        (0..self.spreads.len()).filter(|&index| self.spreads[index] == 0.0)
    }

    pub fn is_free(&self) -> bool {
        self.fixed().count() < self.spreads.len()
    }

    /// Writes a generic problem that is about `radius` spreads from the centre.
    pub fn draw(&self, radius: f64, random: &mut Random, parameters: &mut [Complex64]) {
        for ((parameter, centre), spread) in parameters.iter_mut().zip(&self.centre).zip(&self.spreads) {
            *parameter = centre + random.generic() * (radius * spread);
        }
    }

    /// Writes a generic problem that may have short paths. Its distance changes with `number`.
    pub fn draw_start(&self, number: usize, random: &mut Random, parameters: &mut [Complex64]) {
        let radius = RADII[number % RADII.len()].min(self.reach);
        for ((parameter, centre), spread) in parameters.iter_mut().zip(&self.centre).zip(&self.spreads) {
            let Complex64 { re, im } = random.generic() * (radius * spread);
            *parameter = centre + Complex64::new(LEAN * re, im);
        }
    }

    /// Writes a problem like those that the user will solve.
    pub fn draw_typical(&self, random: &mut Random, parameters: &mut [Complex64]) {
        let sample = self.samples.get((random.uniform() * self.samples.len() as f64) as usize);
        for (index, (parameter, (centre, spread))) in
            parameters.iter_mut().zip(self.centre.iter().zip(&self.spreads)).enumerate()
        {
            *parameter = sample.map_or_else(|| centre + random.generic().re * spread, |sample| sample[index]);
        }
    }
}

/// All 1, unless the equations' constants call for parameters of very different sizes.
fn natural_sizes(model: &Model<'_>) -> Vec<f64> {
    let units = parameter_units(model);
    let usual = LEEWAY.recip().sqrt()..=LEEWAY.sqrt();
    if units.iter().all(|unit| usual.contains(unit)) { vec![1.0; units.len()] } else { units }
}

/// One parameter's mean, and its mean distance from that. Both are exact if all samples agree.
fn scatter(samples: &[Vec<Complex64>], index: usize) -> (Complex64, f64) {
    /// Samples that differ only in their last digits would give a problem that is no more generic than they are.
    const LEAST_SPREAD: f64 = END_ACCURACY;
    let (first, count) = (samples[0][index], samples.len() as f64);
    if samples.iter().all(|sample| sample[index] == first) {
        return (first, 0.0);
    }
    let mean = samples.iter().map(|sample| sample[index] / count).sum::<Complex64>();
    let spread: f64 = samples.iter().map(|sample| (sample[index] - mean).norm() / count).sum();
    (mean, spread.max(LEAST_SPREAD * mean.norm()).max(f64::MIN_POSITIVE))
}
