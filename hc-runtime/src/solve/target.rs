//! A problem, squared up and with its frame. All the rest of a plan follows from it and from the options.

use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::frame::{Axis, Frame};
use crate::scaling::Survey;
use crate::tracker::careful::scalar_workspace_words;
use num_complex::Complex64;

#[derive(Clone)]
pub struct Target {
    /// The parameters, and multipliers that suit the frame.
    pub inputs: Vec<Complex64>,
    pub axes: Vec<Axis>,
    /// The logarithm of each row's size as it is written.
    pub log_sizes: Vec<f64>,
    /// What draws the start system.
    pub random: Random,
}

impl Target {
    pub fn new(model: &Model<'_>, parameters: &[Complex64], random: &mut Random) -> Self {
        let (mut workspace, mut axes) = (vec![0.0; scalar_workspace_words(model)], vec![Axis::PLAIN; model.unknowns()]);
        let (survey, mut inputs) = (Survey::new(model, parameters, &mut workspace, &mut axes), parameters.to_vec());
        inputs.resize(model.inputs(), Complex64::ZERO);
        survey.draw_multipliers(&mut inputs[parameters.len()..], random);
        let log_sizes = (0..model.unknowns()).map(|row| survey.log_size(row).unwrap_or(0.0)).collect();
        Self { inputs, axes, log_sizes, random: random.clone() }
    }

    pub fn frame(&self) -> Frame<'_> {
        Frame(&self.axes)
    }

    /// As `docs/formats.md` has them.
    pub fn words(&self) -> Vec<u64> {
        let inputs = self.inputs.iter().flat_map(|input| [input.re, input.im]);
        let axes = self.axes.iter().flat_map(|axis| [axis.origin.re, axis.origin.im, axis.unit]);
        inputs
            .chain(axes)
            .chain(self.log_sizes.iter().copied())
            .map(f64::to_bits)
            .chain([self.random.state()])
            .collect()
    }

    /// `None` unless they are those of a target of this model.
    pub fn from_words(model: &Model<'_>, words: &[u64]) -> Option<Self> {
        let (&state, numbers) = words.split_last()?;
        let numbers: Vec<f64> = numbers.iter().copied().map(f64::from_bits).collect();
        let (inputs, rest) = numbers.split_at_checked(2 * model.inputs())?;
        let (axes, log_sizes) = rest.split_at_checked(3 * model.unknowns())?;
        let inputs = inputs.as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im)).collect();
        let axes: Vec<_> =
            axes.as_chunks().0.iter().map(|&[re, im, unit]| Axis { origin: Complex64::new(re, im), unit }).collect();
        let is_sound = numbers.iter().all(|number| number.is_finite()) && axes.iter().all(|axis| axis.unit > 0.0);
        (is_sound && log_sizes.len() == model.unknowns()).then(|| Self {
            inputs,
            axes,
            log_sizes: log_sizes.to_vec(),
            random: Random::new(state),
        })
    }
}
