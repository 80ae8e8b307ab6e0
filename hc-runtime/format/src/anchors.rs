//! What a set of anchors holds besides its numbers.

/// The most anchors in a set.
pub const MOST_ANCHORS: usize = 256;
/// The most outputs of a layer of the network. Each layer has a multiple of [`BLOCK`].
pub const WIDEST: usize = 256;
/// So many sums fit in AVX2's registers.
pub const BLOCK: usize = 64;
/// Weights are whole multiples of this, which keeps files small.
pub const WEIGHT_STEP: f32 = 1.0 / 2048.0;

/// The description of the numbers. First there are rows of little-endian f64, each with `unknowns` and then `inputs` of them: the
/// examples' centre, their spread, and each anchor. Then come the network's layers, as little-endian f32. A layer has a row of biases,
/// and a row for each of its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Identifies the equations, as in a start file.
    pub fingerprint: u64,
    /// Coordinates of a root.
    pub unknowns: usize,
    /// The parameters, and after them the multipliers that square up surplus equations.
    pub inputs: usize,
    /// Solved problems.
    pub anchors: usize,
    /// Whether paths run in f32 with fixed pivots.
    pub is_quick: bool,
    /// The network's hidden layers, and the outputs of each.
    pub hidden: usize,
    /// See `hidden`.
    pub width: usize,
    /// The examples that were held out, and those of them whose root was found.
    pub held_out: usize,
    /// See `held_out`.
    pub found: usize,
}

/// The size of one of the network's layers.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// The numbers that it takes.
    pub inputs: usize,
    /// The numbers that it gives.
    pub outputs: usize,
}

impl Layer {
    /// Its weights and biases.
    pub const fn weights(self) -> usize {
        (self.inputs + 1) * self.outputs
    }
}

impl Header {
    /// The numbers in each row of f64.
    pub const fn columns(&self) -> usize {
        self.unknowns + self.inputs
    }

    /// Where the weights begin.
    pub const fn row_bytes(&self) -> usize {
        (2 + self.anchors) * self.columns() * size_of::<f64>()
    }

    /// From the inputs to a score for each anchor.
    pub fn layers(self) -> impl Iterator<Item = Layer> + Clone {
        (0..=self.hidden).map(move |layer| Layer {
            inputs: if layer == 0 { self.inputs } else { self.width },
            outputs: if layer == self.hidden { self.anchors.next_multiple_of(BLOCK) } else { self.width },
        })
    }
}
