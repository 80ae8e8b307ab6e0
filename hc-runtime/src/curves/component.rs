//! One irreducible component, and what its witness set can tell.

use super::deflation::DeflatedSystem;
use super::draft::coordinates;
use super::variety::Variety;
use crate::error::Error;
use crate::model::system::Scalar;
use crate::solve::slicing::section::{Care, Slices};
use crate::solve::slicing::session::Session;
use crate::solve::threads::{Watch, unwatched};
use crate::status::Status;
use num_complex::Complex64;
use std::fmt;
use std::sync::Arc;

/// How near a point must be to lie on a component, unless the user gives a tolerance. Half of the digits are left for the work that made
/// it.
const ON_COMPONENT: f64 = 1e-7;
/// Samples come from slices at these distances in turn, in units, since a square root may be principal only near or far.
const REACHES: [f64; 8] = [1.0, 1.0, 0.1, 1.0, 10.0, 1.0, 1e-2, 1e3];
/// So many are drawn before a component is taken to have none on the principal branches.
const MOST_BARREN_SAMPLES: usize = 2048;

/// An irreducible component of a [`Variety`]: an isolated root, or a curve or surface that is no union of others.
#[derive(Clone)]
pub struct Component {
    pub(super) variety: Arc<Variety>,
    /// `None` for an isolated root.
    pub(super) deflated: Option<Arc<DeflatedSystem>>,
    pub(super) slices: Slices,
    /// With the deflation's further unknowns.
    pub(super) points: Vec<Complex64>,
    pub(super) multiplicity: usize,
}

impl Component {
    /// It is 0 for an isolated root, 1 for a curve and 2 for a surface.
    pub fn dimension(&self) -> usize {
        self.deflated.as_ref().map_or(0, |deflated| deflated.section.dimension)
    }

    /// The number of points in which as many generic hyperplanes as its dimension cut it. An angle counts there as its cosine and
    /// sine, and a square root or a quotient as one more unknown if it is tracked as one.
    pub fn degree(&self) -> usize {
        self.each_point().len()
    }

    /// That of those points, as roots of the equations with the hyperplanes. It is 2 for the line in `x^2 = 0`.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// Those points, in the declared unknowns. Some may take another branch of a square root than the principal one.
    pub fn witness_points(&self) -> Vec<Vec<Complex64>> {
        let declared = self.variety.model().declared_names().len();
        self.each_point().map(|point| self.variety.report(point).values[..declared].to_vec()).collect()
    }

    pub(super) fn each_point(&self) -> std::slice::Chunks<'_, Complex64> {
        self.points
            .chunks(self.deflated.as_ref().map_or(self.variety.axes.len(), |deflated| deflated.section.axes.len()))
    }

    /// Whether a point is within 1e-7 of it, relative to the unknowns' sizes, or within the options' `tolerance`. No `require` counts.
    ///
    /// # Errors
    /// If the point has the wrong length or is not finite, or if paths fail that could have led to it.
    pub fn contains<T: Scalar>(&self, point: &[T]) -> Result<bool, Error> {
        /// A path that fails on one set of slices is unlikely to on another.
        const TRIES: usize = 3;
        let (variety, point) = (&self.variety, self.variety.lift(point)?);
        if !point.iter().all(|x| x.is_finite()) || variety.root(&point).is_none() {
            return Ok(false);
        }
        let is_near =
            |other: &[Complex64]| variety.distance(&point, other) <= variety.options.tolerance.unwrap_or(ON_COMPONENT);
        let Some(DeflatedSystem { section, .. }) = self.deflated.as_deref() else { return Ok(is_near(&self.points)) };
        let (watch, mut status) = (&mut unwatched, Status::Regular);
        let session = &mut self.session(watch);
        for _ in 0..TRIES {
            let mut slices = session.draw(self.slices.len());
            for row in slices.chunks_mut(section.width) {
                row[point.len()] =
                    -coordinates(&variety.axes, &point).zip(&*row).map(|(x, factor)| x * factor).sum::<Complex64>();
            }
            let ends = section.carry([&self.slices, &slices], &self.points, Care::OwnEnd, session)?;
            let is_lost = |status: &Status| status.is_failure() || *status == Status::AtInfinity;
            if ends.ends().any(|(end, result)| !is_lost(&result.status) && is_near(end)) {
                return Ok(true);
            }
            let Some(lost) = ends.results.iter().map(|result| result.status).find(is_lost) else { return Ok(false) };
            status = lost;
        }
        Err(Error::NoRootReached { status })
    }

    /// So many of its complex points, at random and in the declared unknowns. An isolated root gives only itself.
    ///
    /// # Errors
    /// If no point is found on which every square root is principal.
    pub fn samples(&self, count: usize) -> Result<Vec<Vec<Complex64>>, Error> {
        self.draw(count, &mut self.session(&mut unwatched))
    }

    pub(super) fn draw(&self, count: usize, session: &mut Session<'_>) -> Result<Vec<Vec<Complex64>>, Error> {
        /// That fills the lanes, and leaves the memory small.
        const IN_BATCH: (usize, usize) = (16, 4096);
        let Some(DeflatedSystem { section, .. }) = self.deflated.as_deref() else {
            return Ok(self.witness_points().into_iter().take(count).collect());
        };
        let (mut samples, mut barren, mut starts) = (Vec::new(), 0, self.each_point().cycle());
        while samples.len() < count {
            let batch = (count - samples.len()).clamp(IN_BATCH.0, IN_BATCH.1);
            let ends = |number: usize| {
                let (mut slices, reach) =
                    (session.draw(self.slices.len()), if barren > 0 { REACHES[number % REACHES.len()] } else { 1.0 });
                slices
                    .iter_mut()
                    .skip(section.width - 1)
                    .step_by(section.width)
                    .for_each(|constant| *constant *= reach);
                [section.inputs(&self.slices), section.inputs(&slices)].concat()
            };
            let (ends, points): (Vec<_>, Vec<_>) =
                ((0..batch).map(ends).collect(), starts.by_ref().take(batch).flatten().copied().collect());
            let (ends, before) =
                (section.carry_each(&points, &|path| ends[path].clone(), Care::OwnEnd, session)?, samples.len());
            samples.extend(
                ends.ends()
                    .filter(|(_, end)| end.status == Status::Regular)
                    .filter_map(|(point, _)| self.variety.root(point)),
            );
            barren = if samples.len() == before { barren + batch } else { 0 };
            if barren >= MOST_BARREN_SAMPLES {
                return Err(Error::NoRootReached { status: Status::Extraneous });
            }
        }
        samples.truncate(count);
        Ok(samples)
    }

    fn session<'a>(&self, watch: &'a mut Watch<'a>) -> Session<'a> {
        Session::new(self.variety.options, watch).anew()
    }
}

impl fmt::Debug for Component {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Component")
            .field("dimension", &self.dimension())
            .field("degree", &self.degree())
            .field("multiplicity", &self.multiplicity)
            .finish_non_exhaustive()
    }
}
