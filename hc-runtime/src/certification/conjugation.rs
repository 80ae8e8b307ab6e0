//! Proves roots real. If conjugation maps roots to roots, and a root's conjugate is in a box that holds only one
//! root, then the two are the same.

use super::enclosure::{Reality, Sign};
use super::krawczyk::Proved;
use crate::math::arithmetic::{Constant, Exact};
use crate::math::disc::Disc;
use crate::model::description::Model;
use crate::model::frame::Frame;
use crate::start_systems::expansion::{Polynomial, expand};
use num_complex::Complex64;

/// The map that conjugates a point and swaps each unknown with its partner.
pub struct Conjugation {
    partners: Vec<usize>,
    /// It is proved to map roots to roots.
    pub is_symmetry: bool,
}

impl Conjugation {
    /// Each unknown is its own partner.
    pub fn plain(model: &Model<'_>, parameters: &[Complex64]) -> Self {
        let is_real = model.constants.iter().all(Constant::is_real)
            && model.translation.is_none_or(|translation| translation.is_real())
            && parameters.iter().all(|value| value.im == 0.0);
        Self { partners: (0..model.unknowns()).collect(), is_symmetry: is_real }
    }

    /// It is a symmetry if it takes each equation to a multiple of an equation, which is checked exactly.
    pub fn with_partners(model: &Model<'_>, parameters: &[Complex64], partners: &[usize]) -> Self {
        let is_pairing = model.translation.is_none()
            && partners.len() == model.unknowns()
            && (0..partners.len()).all(|own| partners.get(partners[own]) == Some(&own));
        let rows = is_pairing
            .then(|| expand(model, parameters, Frame::PLAIN))
            .flatten()
            .map(|rows| rows.into_iter().map(monic).collect::<Vec<_>>());
        let image = |row: &Polynomial| {
            monic(
                row.iter().map(|(at, term)| (partners.iter().map(|&other| at[other]).collect(), term.conj())).collect(),
            )
        };
        Self {
            partners: partners.to_vec(),
            is_symmetry: rows.is_some_and(|rows| rows.iter().all(|row| rows.contains(&image(row)))),
        }
    }

    pub fn reality(&self, Proved { inner, outer }: &Proved) -> Reality {
        let image = |unknown: usize| inner[self.partners[unknown]].conjugate();
        let stays_inside =
            |unknown: usize| image(unknown).offset(Disc::point(inner[unknown].centre)).reach() <= outer[unknown];
        if (0..inner.len()).any(|unknown| image(unknown).offset(inner[unknown]).excludes_zero()) {
            Reality::NotReal
        } else if self.is_symmetry && (0..inner.len()).all(stays_inside) {
            Reality::Real
        } else {
            Reality::Undecided
        }
    }

    pub fn signs(&self, proved: &Proved, reality: Reality) -> Vec<Sign> {
        let sign = |unknown: usize| {
            if self.partners[unknown] == unknown { Sign::of(&proved.inner[unknown], reality) } else { Sign::Undecided }
        };
        (0..proved.inner.len()).map(sign).collect()
    }
}

fn monic(mut polynomial: Polynomial) -> Polynomial {
    if let Some(last) = polynomial.values().last().map(Exact::inv) {
        polynomial.values_mut().for_each(|term| *term *= &last);
    }
    polynomial
}
