//! Tells the ends that stand as the tracker left them from those that need more digits.

use super::elimination::{Count, Elimination, Rows};
use super::equations::Equations;
use super::images::Images;
use super::problem::{Derived, ExactProblem};
use crate::math::random::Random;
use crate::math::ring::{Division, Ring};
use crate::math::tolerance::END_ACCURACY;
use crate::options::Options;
use crate::paths::census::tangent_height;
use crate::paths::identity::Identity;
use crate::results::report::{Winding, with_reader};
use crate::status::Status;
use crate::tracker::result::PathResult;
use num_complex::Complex64;
use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

pub struct Sieve<'a> {
    pub problem: ExactProblem<'a>,
    pub options: Options,
    /// Whether some of its numbers may give way to meet surplus equations.
    pub gives_way: bool,
    is_real: OnceLock<bool>,
    images: OnceLock<Images>,
    /// What a count before the careful tracker has given, or the budget that it has overrun.
    pub early_count: OnceLock<Result<Count, u64>>,
    /// For each set of coordinates that has been seen to be zero, whether the equations make it so.
    zeros: Mutex<HashMap<Vec<bool>, bool>>,
}

impl<'a> Sieve<'a> {
    pub fn new(problem: ExactProblem<'a>, options: Options) -> Self {
        let has_parameter = problem.derived == Derived::Generic || problem.has_rounded_parameters();
        let gives_way = problem.model.has_surplus()
            && (options.tolerance.is_some() || has_parameter || problem.model.has_rounded_constant());
        let (is_real, images, early_count, zeros) = Default::default();
        Self { problem, options, gives_way, is_real, images, early_count, zeros }
    }

    pub fn images(&self) -> &Images {
        self.images.get_or_init(|| Images::new(&self.problem, &mut Random::new(self.options.seed)))
    }

    /// The equations whose roots are counted. Where numbers give way, any root of the squared-up system may be one of them all.
    pub fn rows(&self) -> Rows {
        if self.gives_way { Rows::SquaredUp } else { Rows::AsWritten }
    }

    pub fn elimination(&self, rows: Rows) -> Elimination<'_> {
        Elimination::new(&self.problem, self.images(), rows, self.options.seed)
    }

    pub fn identity(&self) -> Identity<'a> {
        Identity { frame: self.problem.frame, group: None }
    }

    /// Whether an end is a regular root with all its digits, and no decision about it is close.
    pub fn is_plain(&self, point: &[Complex64], result: &PathResult) -> bool {
        let model = self.problem.model;
        result.status == Status::Regular
            && self.options.digits == 0
            && (self.gives_way || !model.has_surplus())
            && f64::from(result.accuracy) <= END_ACCURACY
            && f64::from(result.radius) > END_ACCURACY
            && self.problem.has_right_functions()
            && (!result.is_real || *self.is_real.get_or_init(|| self.problem.is_real()))
            && tangent_height(point, result, self.identity()).is_none()
            && (!point.contains(&Complex64::ZERO) || self.has_true_zeros(point))
            && with_reader(model, self.problem.inputs, self.problem.frame, |mut reader| {
                reader.report(
                    point,
                    &mut { *result },
                    &mut vec![Complex64::ZERO; model.report_length()],
                    Winding::Principal,
                )
            })
            .is_none_or(|has_tie| !has_tie)
    }

    /// If as many equations vanish wherever some coordinates do, the others have a root there, and that is this one.
    fn has_true_zeros(&self, point: &[Complex64]) -> bool {
        let mut known = self.zeros.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(point.iter().map(|&x| x == Complex64::ZERO).collect()).or_insert_with_key(|is_zero| {
            let (Images { prime, inputs, .. }, mut random) = (self.images(), Random::new(!self.options.seed));
            let constants = self.problem.constants().iter().map(|constant| prime.rational(constant)).collect();
            let x: Vec<_> = is_zero
                .iter()
                .map(|&is_zero| if is_zero { prime.integer(0) } else { prime.random(&mut random) })
                .collect();
            let mut equations = Equations::new(prime, self.problem.model, constants, inputs);
            let vanishing = equations.values(&x)[..x.len()].iter().filter(|value| prime.is_zero(value)).count();
            vanishing >= is_zero.iter().filter(|&&is_zero| is_zero).count()
        })
    }
}
