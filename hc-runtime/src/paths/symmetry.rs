//! Symmetries, and the one point that stands for each orbit.

use super::key::key;
use crate::error::Error;
use crate::model::frame::Frame;
use crate::model::mapping::{given, lift, read, translation};
use crate::model::system::{System, TrackedParameters, TrackedPoint, vector};
use num_complex::Complex64;

/// A map from each root of a problem to another root of the same problem, given the problem's parameters.
///
/// A list of them generates a group, which may have at most 64 elements. Only one root of each orbit is then
/// tracked and reported.
pub type Symmetry<S> = fn(&<S as System>::Point, &<S as System>::Parameters) -> <S as System>::Point;

pub const LARGEST_ORBIT: usize = 64;

/// Images this close are one point. It is loose, since a symmetry's formula may lose digits.
pub const SAME_IMAGE: f64 = 1e-7;

/// An orbit's member of least [`key`].
#[derive(Clone, Copy)]
pub struct Representative<'a> {
    pub point: &'a [Complex64],
    pub key: f64,
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only a discovery checks it"))]
    pub orbit_size: usize,
}

/// A group of symmetries, with its system's type erased.
pub trait Group: Sync {
    /// Lends the member that stands for a point's orbit.
    fn with_representative(&self, point: &[Complex64], frame: Frame<'_>, then: &mut dyn FnMut(Representative<'_>));

    /// Lends the orbit of a root of another problem, one point after another, unless it fails to close.
    fn with_orbit_at(
        &self,
        parameters: &[Complex64],
        point: &[Complex64],
        frame: Frame<'_>,
        then: &mut dyn FnMut(&[Complex64]),
    );

    /// Replaces a point by another of its orbit. A `rank` of 1 is the one that takes the most symmetries to reach.
    fn move_within_orbit(&self, point: &mut [Complex64], frame: Frame<'_>, rank: usize);

    /// A point's image under each generator, one after another.
    #[cfg(feature = "std")]
    fn images(&self, point: &[Complex64]) -> Vec<Complex64>;
}

/// A symmetry says nothing of the sign of a square root that is tracked.
pub fn check_support<S: System>(generators: &[Symmetry<S>]) -> Result<(), Error> {
    if generators.is_empty() || !translation::<S>().is_some_and(|translation| translation.tracks_square_root) {
        return Ok(());
    }
    Err(Error::InvalidOption { name: "symmetries", allowed: "left out for a system that tracks a square root" })
}

/// The symmetries of one problem.
pub struct Symmetries<S: System> {
    pub generators: &'static [Symmetry<S>],
    pub parameters: TrackedParameters<S>,
}

impl<S: System> Symmetries<S> {
    /// `None` if there are no symmetries.
    pub fn group(&self) -> Option<&dyn Group> {
        if self.generators.is_empty() { None } else { Some(self) }
    }

    fn image(&self, symmetry: &Symmetry<S>, point: &[Complex64]) -> TrackedPoint<S> {
        lift::<S>(&symmetry(&read::<S>(point), &given::<S>(self.parameters.as_ref())), &self.parameters)
    }

    /// Lends a point's orbit, in the order of a breadth-first search.
    fn with_orbit(&self, point: TrackedPoint<S>, frame: Frame<'_>, then: &mut dyn FnMut(&[TrackedPoint<S>])) {
        /// Most groups are small, and filling room for the largest takes longer than finding their orbits.
        const USUAL_ORBIT: usize = 6;
        // Each has room for one more, so that a group that is too large shows.
        let mut usual = [point; USUAL_ORBIT + 1];
        match self.fill_orbit(&mut usual, frame) {
            orbit if orbit.len() <= USUAL_ORBIT => then(orbit),
            _ => then(self.fill_orbit(&mut [point; LARGEST_ORBIT + 1], frame)),
        }
    }

    /// Finds as much of the first point's orbit as there is room for.
    fn fill_orbit<'o>(&self, orbit: &'o mut [TrackedPoint<S>], frame: Frame<'_>) -> &'o [TrackedPoint<S>] {
        let (mut size, mut next) = (1, 0);
        while next < size {
            for symmetry in self.generators {
                let image = self.image(symmetry, orbit[next].as_ref());
                if size < orbit.len() && is_new(image.as_ref(), bytemuck::cast_slice(&orbit[..size]), frame) {
                    orbit[size] = image;
                    size += 1;
                }
            }
            next += 1;
        }
        &orbit[..size]
    }
}

/// It is compiled here, so that it is optimised even where the user's crate is not.
#[inline(never)]
fn is_new(image: &[Complex64], known: &[Complex64], frame: Frame<'_>) -> bool {
    known.chunks(image.len()).all(|known| !frame.are_within(SAME_IMAGE, known, image))
        && image.iter().all(|x| x.is_finite())
}

impl<S: System> Group for Symmetries<S> {
    #[cfg(feature = "std")]
    fn images(&self, point: &[Complex64]) -> Vec<Complex64> {
        self.generators.iter().flat_map(|symmetry| self.image(symmetry, point).as_ref().to_vec()).collect()
    }

    fn with_representative(&self, point: &[Complex64], frame: Frame<'_>, then: &mut dyn FnMut(Representative<'_>)) {
        self.with_orbit(vector(point), frame, &mut |orbit| {
            let members = orbit.iter().map(AsRef::as_ref);
            let keyed =
                members.map(|point| Representative { point, key: key(point, frame, 0), orbit_size: orbit.len() });
            keyed.min_by(|a, b| a.key.total_cmp(&b.key)).into_iter().for_each(&mut *then);
        });
    }

    fn with_orbit_at(
        &self,
        parameters: &[Complex64],
        point: &[Complex64],
        frame: Frame<'_>,
        then: &mut dyn FnMut(&[Complex64]),
    ) {
        let there = Self { generators: self.generators, parameters: vector(parameters) };
        there.with_orbit(vector(point), frame, &mut |orbit| {
            if orbit.len() <= LARGEST_ORBIT {
                then(bytemuck::cast_slice(orbit));
            }
        });
    }

    fn move_within_orbit(&self, point: &mut [Complex64], frame: Frame<'_>, rank: usize) {
        self.with_orbit(vector(point), frame, &mut |orbit| {
            point.copy_from_slice(orbit[orbit.len() - 1 - (rank - 1) % orbit.len()].as_ref());
        });
    }
}
