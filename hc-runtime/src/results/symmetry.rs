//! Symmetries, and the one point that stands for each orbit.

use super::key::key;
use crate::model::frame::Frame;
use crate::model::system::{System, vector};
use num_complex::Complex64;

/// A map from each root of a problem to another root of the same problem, given the problem's parameters.
///
/// A list of them generates a group, which may have at most 64 elements. Only one root of each orbit is then
/// tracked and reported.
pub type Symmetry<S> = fn(&<S as System>::Point, &<S as System>::Parameters) -> <S as System>::Point;

pub const LARGEST_ORBIT: usize = 64;

/// Images this close are one point. It is loose, since a symmetry's formula may lose digits.
pub const SAME_IMAGE: f64 = 1e-7;

/// A group of symmetries, with its system's type erased.
pub trait Group: Sync {
    /// Calls `then` with the orbit's member of least [`key`], and the orbit's size.
    fn with_representative(&self, point: &[Complex64], frame: Frame<'_>, then: &mut dyn FnMut(&[Complex64], usize));

    /// Replaces a point by another of its orbit. A `rank` of 1 is the one that takes the most symmetries to reach.
    fn move_within_orbit(&self, point: &mut [Complex64], frame: Frame<'_>, rank: usize);
}

/// The symmetries of one problem.
pub struct Symmetries<S: System> {
    pub generators: &'static [Symmetry<S>],
    pub parameters: S::Parameters,
}

impl<S: System> Symmetries<S> {
    /// `None` if there are no symmetries.
    pub fn group(&self) -> Option<&dyn Group> {
        if self.generators.is_empty() { None } else { Some(self) }
    }

    /// Lends a point's orbit, in the order of a breadth-first search.
    fn with_orbit(&self, point: S::Point, frame: Frame<'_>, then: &mut dyn FnMut(&[S::Point])) {
        // One more than the largest, so that a group that is too large shows.
        let (mut orbit, mut size, mut next) = ([point; LARGEST_ORBIT + 1], 1, 0);
        while next < size {
            for symmetry in self.generators {
                let image = symmetry(&orbit[next], &self.parameters);
                let differs = |known: &S::Point| frame.distance(known.as_ref(), image.as_ref()) > SAME_IMAGE;
                if size < orbit.len()
                    && image.as_ref().iter().all(|x| x.is_finite())
                    && orbit[..size].iter().all(differs)
                {
                    orbit[size] = image;
                    size += 1;
                }
            }
            next += 1;
        }
        then(&orbit[..size]);
    }
}

impl<S: System> Group for Symmetries<S> {
    fn with_representative(&self, point: &[Complex64], frame: Frame<'_>, then: &mut dyn FnMut(&[Complex64], usize)) {
        self.with_orbit(vector(point), frame, &mut |orbit| {
            let keyed = orbit.iter().map(|member| (key(member.as_ref(), frame, 0), member.as_ref()));
            then(keyed.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(point, |(_, member)| member), orbit.len());
        });
    }

    fn move_within_orbit(&self, point: &mut [Complex64], frame: Frame<'_>, rank: usize) {
        self.with_orbit(vector(point), frame, &mut |orbit| {
            point.copy_from_slice(orbit[orbit.len() - 1 - (rank - 1) % orbit.len()].as_ref());
        });
    }
}
