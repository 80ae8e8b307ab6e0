//! What a decomposition tells of its real points.

use super::decomposition::Decomposition;
use super::real::arcs::Skeleton;
use super::real::critical::{self, RealPoints};
use super::real::folds::Folds;
use super::real::polylines::{self, RealCurves};
use super::real::region::{Bound, Region};
use crate::error::Error;
use crate::math::random::Random;
use crate::solve::slicing::session::Session;
use crate::solve::threads::{Progress, Watch, unwatched};
use std::ops::ControlFlow;

impl Decomposition {
    /// The real points of the components of dimension 1 as polylines, and the real isolated roots. Only what meets every `require` and
    /// is within all the `bounds` is given.
    ///
    /// # Errors
    /// If the equations are not real, or a bound is empty or is of no unknown or output.
    pub fn real_curves(&self, bounds: &[Bound]) -> Result<RealCurves, Error> {
        self.real_curves_watched(bounds, unwatched)
    }

    /// The same, and it calls `watch` from time to time.
    ///
    /// # Errors
    /// As for [`real_curves`](Self::real_curves), and if `watch` gives `Break`.
    pub fn real_curves_watched(
        &self,
        bounds: &[Bound],
        mut watch: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<RealCurves, Error> {
        let (region, session) = (Region::new(&self.variety, bounds)?, &mut self.session(&mut watch));
        let mut curves = polylines::draw(self.skeleton(&region, session)?, session)?;
        curves.points.extend(self.real_roots(&region));
        curves.is_complete &= self.is_complete();
        Ok(curves)
    }

    /// At least one point on each connected piece of the real roots. A real point of a curve that has no others near it is such a piece.
    ///
    /// # Errors
    /// If the equations are not real, or a surface needs too many paths.
    pub fn real_points(&self) -> Result<RealPoints, Error> {
        let RealCurves { branches, mut points, is_complete, .. } = self.real_curves(&[])?;
        points.extend(branches.into_iter().map(|mut branch| branch.points.swap_remove(branch.points.len() / 2)));
        let (region, watch) = (Region::new(&self.variety, &[])?, &mut unwatched);
        let others = critical::points(&region, &self.higher_dimensions(), None, &mut self.session(watch))?;
        Ok(RealPoints { points: [points, others.points].concat(), is_complete: is_complete && others.is_complete })
    }

    /// The real root that is nearest to a point, as the only one of the result's `points`, which has none if no root is real. An angle's
    /// distance is its chord, and a projective group's that between vectors of length 1. The root has about eight digits along its curve.
    ///
    /// # Errors
    /// As for [`real_points`](Self::real_points), and if the point has the wrong length or is not finite.
    pub fn nearest(&self, point: &[f64]) -> Result<RealPoints, Error> {
        self.variety.lift(point)?;
        let (region, watch) = (Region::new(&self.variety, &[])?, &mut unwatched);
        let (session, distance) = (&mut self.session(watch), |values: &[f64]| region.distance(values, point));
        let mut skeleton = self.skeleton(&region, session)?;
        skeleton.approach(&distance, session)?;
        let others = critical::points(&region, &self.higher_dimensions(), Some(point), session)?;
        let all = skeleton.inside().map(<[_]>::to_vec).chain(self.real_roots(&region)).chain(others.points);
        let nearest = all.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        Ok(RealPoints {
            points: Vec::from_iter(nearest),
            is_complete: self.is_complete() && skeleton.is_complete && others.is_complete,
        })
    }

    /// The folds take most of the time, so they are kept. What follows gets the same random numbers either way.
    fn skeleton<'a>(&'a self, region: &'a Region<'a>, session: &mut Session<'_>) -> Result<Skeleton<'a>, Error> {
        let later = Random::new(session.random.bits());
        let folds = match self.folds.get() {
            Some(folds) => folds,
            None => {
                Folds::new(&self.variety, self.components(), session).map(|folds| self.folds.get_or_init(|| folds))?
            }
        };
        session.random = later;
        Skeleton::new(self.components(), folds, region, session)
    }

    fn real_roots(&self, region: &Region<'_>) -> impl Iterator<Item = Vec<f64>> {
        let roots =
            self.components().iter().filter(|own| own.dimension() == 0 && own.points.iter().all(|x| x.im == 0.0));
        roots.map(|root| region.spot(&root.points)).filter(|spot| spot.is_inside).map(|spot| spot.values)
    }

    fn higher_dimensions(&self) -> Vec<usize> {
        let mut dimensions: Vec<usize> =
            self.components().iter().map(|own| own.dimension()).filter(|&own| own > 1).collect();
        dimensions.dedup();
        dimensions
    }

    fn session<'a>(&self, watch: &'a mut Watch<'a>) -> Session<'a> {
        Session::new(self.variety.options, watch).anew()
    }
}
