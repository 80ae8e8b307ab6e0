//! Fits the network by Adam (Kingma and Ba, 2015), so that its softmax is spread evenly over the anchors that reach each example.
//!
//! An example that few anchors reach thus counts for more with each of them, which suits a solver that needs only one of its tries.

use super::Tell;
use super::examples::shuffled;
use super::reach::Reached;
use crate::anchors::network::{self, add_rows, apply};
use crate::anchors::set::Numbers;
use crate::error::Error;
use crate::math::backend::Backend;
use crate::math::random::Random;
use hc_format::anchors::{Header, Layer, WEIGHT_STEP};

const BATCH: usize = 128;
/// Passes over the training set.
const EPOCHS: usize = 20;
/// The step falls from this to zero, along half a cosine.
const FIRST_STEP: f32 = 3e-3;
/// How much the running means of the gradient and of its square keep at each batch.
const MEMORY: [f32; 2] = [0.9, 0.99];
/// Weights shrink by this times the step, which keeps the network from learning its training set by heart.
const DECAY: f32 = 0.05;

struct Lesson<'a> {
    features: Vec<f32>,
    reached: &'a [bool],
}

pub struct TrainingSet<'a>(Vec<Lesson<'a>>);

impl<'a> TrainingSet<'a> {
    /// An example that no anchor reaches has nothing to teach.
    pub fn new<'b>(numbers: &Numbers, problems: impl Iterator<Item = &'b [f64]>, reached: &'a Reached) -> Self {
        let lesson = |(inputs, reached): (&[f64], &'a Vec<bool>)| {
            let mut features = vec![0.0; inputs.len()];
            network::features(numbers, inputs, &mut features);
            Lesson { features, reached }
        };
        Self(problems.zip(reached).filter(|(_, reached)| reached.contains(&true)).map(lesson).collect())
    }
}

struct Learner {
    layer: Layer,
    weights: Vec<f32>,
    /// The running means for each weight.
    means: Vec<[f32; 2]>,
    /// For each example of a batch: the layer's outputs, and the loss's slope by each before it is rectified.
    outputs: Vec<f32>,
    slopes: Vec<f32>,
}

impl Learner {
    /// He's choice of size keeps the outputs as large as the inputs.
    fn new(layer: Layer, random: &mut Random) -> Self {
        let size = libm::sqrt(6.0 / layer.inputs.max(1) as f64);
        let weight =
            |index: usize| if index < layer.outputs { 0.0 } else { (size * (2.0 * random.uniform() - 1.0)) as f32 };
        let [outputs, slopes] = [(); 2].map(|()| vec![0.0; BATCH * layer.outputs]);
        Self {
            layer,
            weights: (0..layer.weights()).map(weight).collect(),
            means: vec![[0.0; 2]; layer.weights()],
            outputs,
            slopes,
        }
    }

    fn pass_back(&self, backend: Backend, earlier: &mut Self) {
        let Layer { inputs, outputs } = self.layer;
        let turned: Vec<f32> =
            (0..outputs).flat_map(|output| self.weights[outputs + output..].iter().step_by(outputs).copied()).collect();
        earlier.slopes.fill(0.0);
        for (own, slopes) in self.slopes.chunks(outputs).zip(earlier.slopes.chunks_mut(inputs)) {
            add_rows(backend, own, &turned, slopes);
        }
        earlier
            .slopes
            .iter_mut()
            .zip(&earlier.outputs)
            .for_each(|(slope, &output)| *slope = if output > 0.0 { *slope } else { 0.0 });
    }

    /// `rates` undo the running means' bias towards their start at zero.
    fn descend(&mut self, backend: Backend, inputs: &[f32], step: f32, rates: [f32; 2]) {
        /// It keeps a weight with no gradient from a division by zero, and its mean from the slow numbers below f32's range.
        const TINY: f32 = 1e-12;
        let (width, mut gradient) = (self.layer.outputs, vec![0.0; self.layer.outputs]);
        for (row, (weights, means)) in self.weights.chunks_mut(width).zip(self.means.chunks_mut(width)).enumerate() {
            let factors: [f32; BATCH] =
                std::array::from_fn(|lesson| if row == 0 { 1.0 } else { inputs[lesson * self.layer.inputs + row - 1] });
            gradient.fill(TINY);
            add_rows(backend, &factors, &self.slopes, &mut gradient);
            for ((weight, [mean, square]), &slope) in weights.iter_mut().zip(means).zip(&gradient) {
                *mean += rates[0] * (slope - *mean);
                *square += rates[1] * (slope * slope - *square);
                *weight -= step * (*mean / (square.sqrt() + 1e6 * TINY) + DECAY * *weight);
            }
        }
    }
}

/// The slope of the cross-entropy by each score.
fn judge(scores: &[f32], reached: &[bool], slopes: &mut [f32]) {
    /// A smaller share than the exponential of minus this changes nothing.
    const NEGLIGIBLE: f32 = 12.0;
    let (scores, slopes) = (&scores[..reached.len()], &mut slopes[..reached.len()]);
    let best = scores.iter().copied().fold(f32::MIN, f32::max);
    slopes
        .iter_mut()
        .zip(scores)
        .for_each(|(slope, score)| *slope = if best - score < NEGLIGIBLE { libm::expf(score - best) } else { 0.0 });
    let (sum, wanted) = (slopes.iter().sum::<f32>(), 1.0 / reached.iter().filter(|&&reaches| reaches).count() as f32);
    slopes
        .iter_mut()
        .zip(reached)
        .for_each(|(slope, &reaches)| *slope = *slope / sum - if reaches { wanted } else { 0.0 });
}

/// The weights of all layers, as a file holds them.
pub fn train(
    backend: Backend,
    header: Header,
    TrainingSet(training_set): &TrainingSet<'_>,
    random: &mut Random,
    tell: &mut Tell<'_>,
) -> Result<Vec<f32>, Error> {
    let mut learners: Vec<_> = header.layers().map(|layer| Learner::new(layer, random)).collect();
    let order: Vec<usize> = (0..EPOCHS).flat_map(|_| shuffled(training_set.len(), random)).collect();
    let batches = order.as_chunks::<BATCH>().0;
    for (number, batch) in batches.iter().enumerate() {
        let done = number as f64 / batches.len() as f64;
        tell(done)?;
        let features: Vec<f32> = batch.iter().flat_map(|&lesson| &training_set[lesson].features).copied().collect();
        let mut inputs = &features[..];
        for (depth, Learner { layer, weights, outputs, .. }) in learners.iter_mut().enumerate() {
            for (lesson, outputs) in outputs.chunks_mut(layer.outputs).enumerate() {
                apply(
                    backend,
                    weights,
                    &inputs[lesson * layer.inputs..][..layer.inputs],
                    outputs,
                    depth < header.hidden,
                );
            }
            inputs = outputs;
        }
        let Learner { layer, outputs, slopes, .. } = &mut learners[header.hidden];
        for ((scores, slopes), &lesson) in
            outputs.chunks(layer.outputs).zip(slopes.chunks_mut(layer.outputs)).zip(batch)
        {
            judge(scores, training_set[lesson].reached, slopes);
        }

        let step = FIRST_STEP * (1.0 + libm::cos(std::f64::consts::PI * done) as f32) / 2.0;
        let rates = MEMORY.map(|memory| (1.0 - memory) / (1.0 - libm::powf(memory, number as f32 + 1.0)));
        for depth in (0..learners.len()).rev() {
            let (earlier, later) = learners.split_at_mut(depth);
            earlier.last_mut().into_iter().for_each(|earlier| later[0].pass_back(backend, earlier));
            later[0].descend(backend, earlier.last().map_or(&features, |earlier| &earlier.outputs), step, rates);
        }
    }
    let rounded = |weight: f32| f32::from((weight / WEIGHT_STEP).round() as i16) * WEIGHT_STEP;
    Ok(learners.into_iter().flat_map(|learner| learner.weights).map(rounded).collect())
}
