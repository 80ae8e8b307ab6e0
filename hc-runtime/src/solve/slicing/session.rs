//! What the many short runs of one search share.

use crate::error::Error;
use crate::math::random::Random;
use crate::options::Options;
use crate::solve::threads::{Progress, Watch};
use num_complex::Complex64;
use std::ops::ControlFlow;

pub struct Session<'a> {
    pub options: Options,
    pub random: Random,
    pub progress: Progress,
    watch: &'a mut Watch<'a>,
}

impl<'a> Session<'a> {
    pub fn new(options: Options, watch: &'a mut Watch<'a>) -> Self {
        // A solve draws its start system from the seed itself.
        Self { options: options.digits(0), random: Random::new(!options.seed), progress: Progress::default(), watch }
    }

    /// With other random numbers than those that a decomposition has used.
    #[cfg(feature = "curves")]
    pub fn anew(mut self) -> Self {
        Self { random: Random::new(self.random.bits()), ..self }
    }

    /// Lends a watch for one run, whose paths are added to those before.
    pub fn watched<R>(&mut self, run: impl FnOnce(&mut Watch<'_>) -> R) -> R {
        let before = self.progress.paths_done;
        run(&mut |own: Progress| {
            self.progress.paths_done = before + own.paths_done;
            (self.watch)(self.progress)
        })
    }

    /// # Errors
    /// If the caller cancels.
    pub fn report(&mut self) -> Result<(), Error> {
        match (self.watch)(self.progress) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Cancelled),
        }
    }

    /// A generic number that is short as a fraction, so that exact work with it is cheap.
    pub fn short(&mut self) -> Complex64 {
        const DENOMINATOR: f64 = (1 << 20) as f64;
        let number = self.random.generic() * DENOMINATOR;
        Complex64::new(number.re.round(), number.im.round()) / DENOMINATOR
    }

    /// The same on the real axis, and well away from zero.
    #[cfg(feature = "curves")]
    pub fn real(&mut self) -> f64 {
        let number = self.short();
        number.l1_norm().copysign(number.re)
    }

    pub fn draw(&mut self, count: usize) -> Vec<Complex64> {
        (0..count).map(|_| self.short()).collect()
    }
}
