//! How much work a problem's ends are worth. The unit is that of [`Work`](crate::algebra::field::Work), about a nanosecond.

use super::newton::FIRST_BITS;
use super::problem::ExactProblem;
use crate::math::tolerance::{FEW_ULPS, LARGEST_CONDITION};
use crate::model::description::Model;
use crate::model::system::OperationCounts;
use crate::multiprecision::ball::Bits;
use num_complex::Complex64;

const MILLISECOND: u64 = 1_000_000;
const SECOND: u64 = 1000 * MILLISECOND;

/// For one root or one path.
pub const ONE_END: u64 = 20 * SECOND;
/// For all the paths that are followed.
pub const ALL_PATHS: u64 = 120 * SECOND;
/// For the count of a family's roots, which is made once.
pub const FAMILY: u64 = SECOND;
/// For a count where no end is in doubt, however few paths diverge.
pub const LEAST_COUNT: u64 = 4 * MILLISECOND;
/// For one that may show that there is no root, before the paths are known.
#[cfg(feature = "curves")]
pub const BEFORE_PLAN: u64 = 250 * MILLISECOND;
/// For any other count. One that takes longer also takes much memory.
const LONGEST_COUNT: u64 = 10 * SECOND;
/// For all tries of one elimination.
pub const ELIMINATION: u64 = 30 * SECOND;
/// For one that only confirms the tracker, whose ends meet the count and claim all their digits.
pub const CONFIRMATION: u64 = 200 * MILLISECOND;
/// For one where they meet the count, and some multiple root lacks digits.
pub const SHARPENING: u64 = 3 * SECOND;
/// No elimination is begun unless so many tries with the fewest digits would fit in its budget.
pub const LEAST_TRIES: u64 = 8;

/// For an elimination that spares so many paths from being followed to so many bits.
pub fn in_place_of_paths(paths: usize, bits: u64) -> u64 {
    let one_path = SECOND / FIRST_BITS.cost() * Bits(bits).cost();
    (paths as u64 + 1).saturating_mul(one_path).min(ELIMINATION)
}

/// That of a step of the careful tracker, in f64.
fn of_step(model: &Model<'_>) -> u64 {
    /// Its useful operations in a nanosecond.
    const FLOPS: usize = 6;
    let OperationCounts { value, jacobian, taylor, factor, solve, .. } = OperationCounts::of(model);
    (2 * (value.flops + jacobian.flops + factor.flops) + taylor.flops + 7 * solve.flops).div_ceil(FLOPS) as u64
}

/// For a count, where so many paths lead to no regular root. If no end `is_in_doubt`, it only confirms that they diverge.
pub fn for_count(model: &Model<'_>, paths: usize, is_in_doubt: bool) -> u64 {
    /// It is about half of what such a path takes.
    const STEPS: u64 = 50;
    let tracking = (paths as u64).saturating_mul(STEPS * of_step(model));
    tracking.clamp(if is_in_doubt { SECOND } else { LEAST_COUNT }, LONGEST_COUNT)
}

/// The steps after which each of so many paths has cost about its share of an elimination, which is cubic in the roots.
pub fn steps_worth_elimination(model: &Model<'_>, paths: usize) -> u64 {
    /// Few paths to a regular root need more.
    const LEAST_STEPS: u64 = 100;
    /// No elimination takes less for each root, with the count before it.
    const LEAST_SHARE: u64 = 2 * MILLISECOND;
    /// A path that takes long is in double-double, which is so much slower.
    const SLOWER: u64 = 10;
    let share = (paths as u64).saturating_pow(2).saturating_mul(LEAST_TRIES * FIRST_BITS.cost());
    (share.max(LEAST_SHARE) / (SLOWER * of_step(model))).max(LEAST_STEPS)
}

/// Whether its numbers differ so much in size that double-double is no judge of where a path leads.
pub fn has_wide_range(problem: &ExactProblem<'_>) -> bool {
    let range = |sizes: &mut dyn Iterator<Item = f64>| {
        sizes.filter(|&size| size > 0.0).fold([1.0_f64; 2], |[least, most], size| [least.min(size), most.max(size)])
    };
    let parameters = || problem.inputs[..problem.model.parameters()].iter().map(Complex64::l1_norm);
    // The cosine of a rounded right angle stands for zero, and so do products of such.
    let zero = FEW_ULPS * range(&mut parameters())[1];
    let has_rounded_zero = parameters().any(|size| size <= zero && size > 1e-3 * zero);
    let constants = problem.model.constants.iter().map(|constant| constant.re.high.abs() + constant.im.high.abs());
    let [least, most] = range(&mut constants.chain(parameters().filter(|&size| size > zero || !has_rounded_zero)));
    most > LARGEST_CONDITION * least
}
