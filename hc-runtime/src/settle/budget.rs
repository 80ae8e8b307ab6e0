//! How much work a problem's ends are worth. The unit is that of [`Work`](crate::algebra::field::Work), about a nanosecond.

use super::problem::ExactProblem;
use crate::math::tolerance::{FEW_ULPS, LARGEST_CONDITION};
use crate::model::description::Model;
use crate::model::system::OperationCounts;
use num_complex::Complex64;

const MILLISECOND: u64 = 1_000_000;
const SECOND: u64 = 1000 * MILLISECOND;

/// For one root or one path.
pub const ONE_END: u64 = 20 * SECOND;
/// For all the paths that are followed.
pub const ALL_PATHS: u64 = 120 * SECOND;
/// For the count of a family's roots, which is made once.
pub const FAMILY: u64 = SECOND;
/// For all tries of one elimination.
pub const ELIMINATION: u64 = 30 * SECOND;

/// Elimination is tried if one try takes at most so many operations on numbers: the first where the tracker's ends meet the count
/// already and only lack digits, and the second where they do not.
pub const ELIMINATED_OPERATIONS: [u64; 2] = [500_000, 10_000_000];

/// For a count, beside a tracker that has taken so many steps or would. If no end `is_in_doubt`, a count only confirms that the paths
/// which seem to diverge do.
pub fn for_count(model: &Model, steps: u64, is_in_doubt: bool) -> u64 {
    /// The careful tracker's useful operations in a nanosecond.
    const FLOPS: u64 = 6;
    let OperationCounts { value, jacobian, taylor, factor, solve, .. } = OperationCounts::of(model);
    let step = 2 * (value.flops + jacobian.flops + factor.flops) + taylor.flops + 7 * solve.flops;
    let tracking = steps.saturating_mul(step as u64) / FLOPS;
    if is_in_doubt { tracking.saturating_mul(2).max(SECOND) } else { (tracking / 2).max(4 * MILLISECOND) }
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
