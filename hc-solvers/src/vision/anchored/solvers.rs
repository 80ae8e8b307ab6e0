//! The anchored solvers' public faces.

use super::engine::{BATCH, Engine};
use super::position::{Poses, Seen};
use super::relative;
use crate::error::Error;
use crate::robust::{Estimate, Ransac};
use crate::solutions::Solutions;
use nalgebra::{Isometry3, Vector3};

/// One point's directions from three cameras, each in that camera's frame. They may have any length but zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointTrack {
    /// One for each view.
    pub rays: [Vector3<f64>; 3],
}

/// The same for a point on an edge, or a feature that has an orientation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgeTrack {
    /// One for each view.
    pub rays: [Vector3<f64>; 3],
    /// The directions of its tangents, such as in the image planes. Their signs do not matter.
    pub tangents: [Vector3<f64>; 3],
}

macro_rules! anchored_solver {
    (
        $(#[$doc:meta])*
        $name:ident: $equations:ty, $file:literal, [$views:literal views, $points:literal points],
        $match:ty => $seen:expr,
        $pose:ty => $from_poses:expr, $to_poses:expr,
    ) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name {
            engine: Engine<$equations, $views, $points>,
            samples: Vec<[Seen<$views>; $points]>,
            found: Vec<$pose>,
            tries: usize,
        }

        impl Default for $name {
            fn default() -> Self {
                Self::new()
            }
        }

        impl $name {
            const SEEN: fn(&$match) -> Seen<$views> = $seen;
            const POSE: fn(Poses<$views>) -> $pose = $from_poses;

            /// Allocates all the memory that solving needs.
            pub fn new() -> Self {
                let anchors = homotopy::include_anchors!($equations, $file);
                let (samples, found) = (Vec::with_capacity(BATCH), Vec::with_capacity(anchors.count()));
                Self { engine: Engine::new(&anchors), samples, found, tries: 8 }
            }

            /// Sets how many anchors are tried for each sample that you give it. The default is 8. More find the true pose more
            /// often, and take longer.
            #[must_use]
            pub fn with_tries(mut self, tries: std::num::NonZeroUsize) -> Self {
                self.tries = tries.get();
                self
            }

            /// Some of the poses that fit the sample and have its points in front. The result is never complete.
            ///
            /// # Errors
            /// If a number is not finite, a direction is zero, or two views differ only by a turn.
            pub fn solve(&mut self, sample: &[$match; $points]) -> Result<Solutions<'_, $pose>, Error> {
                let mut outcome = Ok(());
                self.solve_batch(std::slice::from_ref(sample), |_, found| outcome = found.map(drop));
                outcome.map(|()| Solutions::partial(&self.found))
            }

            /// Gives `each` the index and the result of every sample, in no particular order. That keeps every lane busy, and so is
            /// faster than a [`solve`](Self::solve) for each.
            pub fn solve_batch(&mut self, samples: &[[$match; $points]], mut each: impl FnMut(usize, Result<Solutions<'_, $pose>, Error>)) {
                self.solve_all(samples, &mut each);
            }

            /// It is not generic, so that it is compiled here and not in each user's crate.
            fn solve_all(&mut self, samples: &[[$match; $points]], each: &mut Each<'_, $pose>) {
                for (first, samples) in (0..).step_by(BATCH).zip(samples.chunks(BATCH)) {
                    self.samples.clear();
                    self.samples.extend(samples.iter().map(|sample| sample.each_ref().map(Self::SEEN)));
                    let solved = self.engine.solve(&self.samples, self.tries, |index, poses| {
                        self.found.clear();
                        let outcome = poses.map(|poses| self.found.extend(poses.map(Self::POSE)));
                        each(first + index, outcome.map(|()| Solutions::partial(&self.found)));
                    });
                    debug_assert!(solved.is_ok(), "a standard position is finite");
                }
            }

            /// The pose that the most matches agree with, where many may be wrong. Every ray must point forward, along z. This allocates.
            /// See the estimate's `scene` and `alternative` before you use its translation.
            ///
            /// # Errors
            /// If there are no more matches than a sample has, no more of them agree than would by chance, a number is not finite, a
            /// ray does not point forward, or a setting is out of range.
            pub fn estimate(&mut self, matches: &[$match], settings: &Ransac) -> Result<Estimate<$pose>, Error> {
                Ok(relative::estimate(&mut self.engine, matches.iter().map(Self::SEEN), settings)?.map(Self::POSE))
            }

            /// An example for the embedded anchors, from a made-up sample whose rays lead all the way to their points.
            #[doc(hidden)]
            pub fn example(
                sample: &[$match; $points],
                pose: &$pose,
            ) -> Result<($equations, <$equations as homotopy::System>::RealPoint), Error> {
                let poses: fn(&$pose) -> Poses<$views> = $to_poses;
                Engine::example(&sample.each_ref().map(Self::SEEN), &poses(pose))
            }
        }
    };
}

type Each<'a, P> = dyn FnMut(usize, Result<Solutions<'_, P>, Error>) + 'a;

#[cfg(feature = "anchored-five-point")]
anchored_solver! {
    /// The motion from a calibrated camera's frame to another's, from five matches. Its translation has length 1.
    AnchoredFivePoint: super::five_point::TwoViews, "anchors/five_point.anchors", [2 views, 5 points],
    crate::Match => |pair| Seen { rays: [pair.first, pair.second], tangents: [Vector3::zeros(); 2] },
    Isometry3<f64> => |[_, second]| second, |&second| [Isometry3::identity(), second],
}

#[cfg(feature = "anchored-four-point")]
anchored_solver! {
    /// The motions from a calibrated camera's frame to two others', from four points. Their translations have a total length of 1.
    ///
    /// One coordinate of one point is not used, so a wrong pose may miss that.
    AnchoredFourPoint: super::four_point::ThreeViews, "anchors/four_point.anchors", [3 views, 4 points],
    PointTrack => |track| Seen { rays: track.rays, tangents: [Vector3::zeros(); 3] },
    [Isometry3<f64>; 2] => |[_, later @ ..]| later, |&[second, third]| [Isometry3::identity(), second, third],
}

#[cfg(feature = "anchored-trifocal")]
anchored_solver! {
    /// The motions from a calibrated camera's frame to two others', from three points and the tangents at the first two. Their
    /// translations have a total length of 1.
    AnchoredTrifocal: super::trifocal::Tangents, "anchors/trifocal.anchors", [3 views, 3 points],
    EdgeTrack => |&EdgeTrack { rays, tangents }| Seen { rays, tangents },
    [Isometry3<f64>; 2] => |[_, later @ ..]| later, |&[second, third]| [Isometry3::identity(), second, third],
}
