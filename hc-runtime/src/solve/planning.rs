//! Chooses between the usual plan and its shortcuts: one path for a large linear system, blocks for a chain, and a start system of
//! their own for equations that share their parts.

use super::blocks;
use super::setup::Setup;
use super::target::Target;
use crate::error::Error;
use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::kernels::Program;
use crate::options::{Options, StartSystem};
use crate::settle::course::Extent;
use crate::settle::problem::{Derived, ExactProblem};
use crate::start_systems::polyhedral::Allowance;
use num_complex::Complex64;

/// Blocks take milliseconds for each root, in many digits, and nobody can watch them.
const MOST_PATHS_OF_BLOCKS: f64 = 65_536.0;
/// A path of the whole system takes microseconds, so it may have so many times more of them.
const PATHS_FOR_ROOT: f64 = 1000.0;
/// If the last unknowns are powers of the first of this degree, they overflow along a path.
const DEEPEST_CHAIN: f64 = 64.0;

/// The search for mixed cells takes the fourth power of the unknowns. Beyond this many, it is not worth a linear system's one path.
const MOST_LINEAR_UNKNOWNS: usize = 24;

/// The parameters must be finite.
pub fn plan<'p>(program: Program<'p>, parameters: &[Complex64], options: &Options) -> Result<Setup<'p>, Error> {
    plan_within(program, parameters, options, Allowance::FULL)
}

/// The same, with less patience for a polyhedral start system.
pub fn plan_within<'p>(
    program: Program<'p>,
    parameters: &[Complex64],
    options: &Options,
    allowance: Allowance,
) -> Result<Setup<'p>, Error> {
    let (model, mut whole) = (program.model, None);
    let plan_whole = || {
        #[cfg(feature = "dynamic")]
        if let Some(setup) = super::shared_parts::plan(program, parameters, options) {
            return Ok(setup);
        }
        Setup::new(program, parameters, options, allowance)
    };
    let is_free = options.start_system == StartSystem::Automatic;
    if is_free && model.bezout_number() == Some(1) && model.unknowns() > MOST_LINEAR_UNKNOWNS {
        let mut setup =
            Setup::new(program, parameters, &options.start_system(StartSystem::TotalDegree), Allowance::FULL)?;
        setup.options = *options;
        return Ok(setup);
    }
    if model.blocks.is_empty() || !is_free || options.are_limited() {
        return plan_whole();
    }
    options.check()?;
    let paths = blocks::paths(model.blocks, options);
    let mut is_whole_within =
        |most: f64| whole.get_or_insert_with(plan_whole).as_ref().is_ok_and(|whole| whole.paths() as f64 <= most);
    if paths <= MOST_PATHS_OF_BLOCKS && (depth(model) >= DEEPEST_CHAIN || !is_whole_within(PATHS_FOR_ROOT * paths)) {
        let target = Target::new(model, parameters, &mut Random::new(options.seed));
        let found =
            blocks::solve(&ExactProblem::new(model, &target.inputs, target.frame(), Derived::Functions), options);
        // Blocks find only regular roots.
        if found.extent > Extent::Some || !is_whole_within(PATHS_FOR_ROOT * paths) {
            return Ok(Setup::with_roots(program, target, options, found));
        }
    }
    whole.unwrap_or_else(plan_whole)
}

/// The highest degree that the blocks give an unknown in earlier ones, when each is put into the next.
fn depth(model: &Model<'_>) -> f64 {
    let mut degrees = vec![1.0_f64; model.unknowns()];
    for block in model.blocks {
        let read =
            block.inputs.iter().filter_map(|&slot| degrees.get(slot)).fold(0.0, |most, &degree| degree.max(most));
        let growth =
            block.rows.iter().zip(block.model.degrees).map(|(&row, &own)| model.degrees[row] as f64 / own as f64);
        let degree = growth.fold(1.0, f64::max) * read.max(1.0);
        block.unknowns.iter().for_each(|&unknown| degrees[unknown] = degree);
    }
    degrees.into_iter().fold(1.0, f64::max)
}
