//! Proved bounds on the number of isolated roots in affine space.

use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::start_systems::bezout;
use crate::start_systems::expansion::expand;
use crate::start_systems::polyhedral::{Allowance, Polyhedral};
use crate::start_systems::supports::{Support, support};
use num_complex::Complex64;

/// Whether `count` reaches Bézout's number, or the mixed volume with the origin added to each support (Li and Wang, 1996).
/// Both come from the exact expansion, and the mixed cells from exact integers.
pub fn is_reached(model: &Model<'_>, parameters: &[Complex64], count: usize) -> bool {
    /// About a minute. The search also ends as soon as the volume is above the count.
    const MOST_STEPS: u64 = 50_000_000;
    let reaches = |degrees: &[u32]| bezout::number(degrees) == Some(count as u128);
    // Functions of the parameters have no exact expansion, and only Bézout's number also counts the roots that a chart lacks.
    let has_expansion =
        model.translation.is_none_or(|own| own.parameters == model.parameters() && own.groups.is_empty());
    let Some(rows) = has_expansion.then(|| expand(model, parameters, Frame::PLAIN)).flatten() else {
        let is_finite = parameters.iter().all(|value| value.is_finite());
        return is_finite && reaches(&model.degrees.iter().map(|&degree| degree as u32).collect::<Vec<_>>());
    };
    let rows: Vec<Support> = rows.iter().map(support).collect();
    let degrees = bezout::degrees(&rows);
    // An equation that vanishes leaves curves of roots, and a list of none of them would not be complete in any useful sense.
    if rows.iter().any(Support::is_empty) {
        return false;
    }
    if reaches(&degrees) {
        return true;
    }
    let allowance = Allowance { steps: MOST_STEPS, volume: count };
    !degrees.contains(&0)
        && Polyhedral::new(&rows, &vec![0.0; rows.len()], allowance, &mut Random::new(0))
            .is_some_and(|system| system.paths == count)
}
