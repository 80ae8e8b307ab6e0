//! A component as plain numbers, which can be stored. `docs/formats.md` has the format.

use super::component::Component;
use super::deflation::{DeflatedSystem, deflate, resolution};
use super::variety::Variety;
use crate::error::Error;
use crate::math::tolerance::FEW_ULPS;
use crate::model::frame::Axis;
use crate::paths::store::OwnedStore;
use crate::solve::slicing::draft::tidy;
use crate::solve::slicing::session::Session;
use crate::solve::slicing::trace::{Trace, is_whole};
use crate::solve::threads::unwatched;
use crate::start_systems::bezout;
use crate::status::Status;
use num_complex::Complex64;
use std::sync::Arc;

const VERSION: u32 = 1;

/// All that is needed to have a [`Component`] again, with [`Variety::restore`]. With the feature `serde` it can be stored.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct WitnessSet {
    #[cfg_attr(feature = "serde", serde(deserialize_with = "version"))]
    version: u32,
    #[cfg_attr(feature = "serde", serde(with = "crate::results::stored::identifier"))]
    system: u64,
    parameters: Vec<Complex64>,
    multiplicity: usize,
    origins: Vec<Complex64>,
    units: Vec<f64>,
    slices: Vec<Vec<Complex64>>,
    points: Vec<Vec<Complex64>>,
}

#[cfg(feature = "serde")]
fn version<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match serde::Deserialize::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        _ => Err(serde::de::Error::custom("this witness set was stored by a newer release of `homotopy`")),
    }
}

impl Component {
    /// Its slices and its points.
    pub fn witness_set(&self) -> WitnessSet {
        let (axes, given) = (&self.variety.axes, self.variety.model().given_names().len());
        WitnessSet {
            version: VERSION,
            system: self.variety.model().fingerprint,
            parameters: self.variety.parameters[..given].to_vec(),
            multiplicity: self.multiplicity,
            origins: axes.iter().map(|axis| axis.origin).collect(),
            units: axes.iter().map(|axis| axis.unit).collect(),
            slices: self.slices.chunks(axes.len() + 1).map(<[_]>::to_vec).collect(),
            points: self.each_point().map(|point| point[..axes.len()].to_vec()).collect(),
        }
    }
}

impl Variety {
    /// The component that a witness set was made of.
    ///
    /// # Errors
    /// If it is of other equations or parameters, or is damaged.
    pub fn restore(&self, set: &WitnessSet) -> Result<Component, Error> {
        let (WitnessSet { multiplicity, slices, points, .. }, mut variety) = (set, self.clone());
        variety.axes = set.origins.iter().zip(&set.units).map(|(&origin, &unit)| tidy(Axis { origin, unit })).collect();
        self.fits(set).then_some(()).ok_or(Error::ForeignWitnessSet)?;
        let (slices, variety, multiplicity) = (slices.concat(), Arc::new(variety), *multiplicity);
        if slices.is_empty() {
            return Ok(Component { variety, deflated: None, slices, points: points.concat(), multiplicity });
        }
        let found =
            deflate(&variety, &slices, multiplicity, points.clone(), &mut Session::new(self.options, &mut unwatched))?;
        let traced: Vec<usize> = (0..self.axes.len()).collect();
        let is_complete = |(deflated, ends): &(DeflatedSystem, OwnedStore)| {
            let trace = Trace { section: &deflated.section, resolution: resolution(&variety), traced: &traced };
            let bends = trace.bends(&slices, &ends.points, &self.options);
            ends.results.iter().filter(|end| end.status == Status::Regular).count() == points.len()
                && is_whole(&trace.sum(&bends), bends.iter())
        };
        let (deflated, ends) = found.into_iter().find(is_complete).ok_or(Error::ForeignWitnessSet)?;
        Ok(Component { variety, deflated: Some(Arc::new(deflated)), slices, points: ends.points, multiplicity })
    }

    fn fits(
        &self,
        WitnessSet { system, parameters, multiplicity, origins, units, slices, points, .. }: &WitnessSet,
    ) -> bool {
        let (unknowns, given) = (self.axes.len(), &self.parameters[..self.model().given_names().len()]);
        // A format of text may have lost the last bit.
        let is_same = |(a, b): (&Complex64, &Complex64)| (a - b).l1_norm() <= FEW_ULPS * a.l1_norm();
        let has = |length: usize, row: &Vec<Complex64>| row.len() == length && row.iter().all(|x| x.is_finite());
        // Bézout's bound. The multiplicity limits the deflations, each of which may double the system.
        let degrees: Vec<u32> = self.model().degrees.iter().map(|&degree| degree.max(1) as u32).collect();
        let most = bezout::number(&degrees).unwrap_or(u128::MAX);
        (*system, parameters.len(), units.len()) == (self.model().fingerprint, given.len(), unknowns)
            && given.iter().zip(parameters).all(is_same)
            && units.iter().all(|unit| unit.is_normal() && *unit > 0.0)
            && points.iter().chain([origins]).all(|point| has(unknowns, point))
            && slices.iter().all(|slice| has(unknowns + 1, slice))
            && (1..=most).contains(&(*multiplicity as u128 * points.len() as u128))
            && slices.len() <= unknowns
            && (points.len() == 1 || !(points.is_empty() || slices.is_empty()))
    }
}
