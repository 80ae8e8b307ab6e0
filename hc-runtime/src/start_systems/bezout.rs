//! Bézout's number, and a quick test of whether the mixed volume can be any smaller.

use super::supports::{Support, degree};
use crate::error::Error;
use crate::math::sorting::sort_by_key;

pub fn degrees(rows: &[Support]) -> Vec<u32> {
    rows.iter().map(|row| row.keys().map(degree).max().unwrap_or(0)).collect()
}

/// The product of the degrees, if it fits.
pub fn number(degrees: &[u32]) -> Option<u128> {
    if degrees.contains(&0) {
        Some(0)
    } else {
        degrees.iter().try_fold(1_u128, |product, &degree| product.checked_mul(degree.into()))
    }
}

pub fn too_many_paths(degrees: &[u32]) -> Error {
    Error::TooManyPaths {
        log10: degrees.iter().map(|&degree| libm::log10(degree.into())).sum(),
        count: number(degrees),
    }
}

/// Whether a generic system with these monomials is known to have no root at infinity. That is so if, for each
/// set of unknowns, at least as many rows keep a term of top degree when all other unknowns are zero.
pub fn is_sharp(rows: &[Support]) -> bool {
    /// Beyond this many unknowns there are too many sets, and only powers of one unknown are looked at.
    const MOST_UNKNOWNS: usize = 24;
    let top_terms = |(row, top): (&Support, u32)| -> Vec<Vec<usize>> {
        let unknowns_in =
            |exponents: &Vec<u32>| (0..exponents.len()).filter(|&unknown| exponents[unknown] > 0).collect();
        row.keys().filter(|exponents| degree(exponents) == top).map(unknowns_in).collect()
    };
    let tops: Vec<_> = rows.iter().zip(degrees(rows)).map(top_terms).collect();
    if each_has_its_own_power(&tops) {
        return true;
    }
    if rows.len() > MOST_UNKNOWNS {
        return false;
    }
    let as_set = |unknowns: &Vec<usize>| unknowns.iter().fold(0_u32, |set, unknown| set | 1 << unknown);
    let tops: Vec<Vec<u32>> = tops.iter().map(|terms| terms.iter().map(as_set).collect()).collect();
    (1..1_u32 << rows.len()).all(|set| {
        let mut alive = tops.iter().filter(|terms| terms.iter().any(|term| term & !set == 0));
        alive.nth(set.count_ones() as usize - 1).is_some()
    })
}

/// Greedily gives each row a power of an unknown that no other row has taken, starting with the least choice.
fn each_has_its_own_power(tops: &[Vec<Vec<usize>>]) -> bool {
    let powers = |terms: &Vec<Vec<usize>>| terms.iter().filter(|term| term.len() == 1).map(|term| term[0]).collect();
    let mut choices: Vec<Vec<usize>> = tops.iter().map(powers).collect();
    sort_by_key(&mut choices, Vec::len);
    let mut is_taken = vec![false; tops.len()];
    choices.iter().all(|choice| choice.iter().any(|&unknown| !std::mem::replace(&mut is_taken[unknown], true)))
}
