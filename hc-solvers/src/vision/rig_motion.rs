//! A calibrated camera rig's motion from six matches (Stewénius, Nistér, Oskarsson and Åström, *Solutions to Minimal Generalized
//! Relative Pose Problems*, 2005).
//!
//! With the rotation as a quaternion `q` and `d = t q`, a line with the direction `x` and the moment `m` is moved onto one that meets
//! the line `y`, `n` if `⟨y q, d x + q m⟩ + ⟨n q, q x⟩ = 0`. Those are symmetric forms in `q` and `d`, and in `q` and `q`.

use super::rays::{Chart, Ray, scaled_depths, try_map};
use crate::error::Error;
use crate::solutions::{Minimal, Solutions};
use homotopy::Discovery;
use homotopy::prelude::*;
use nalgebra::{Isometry3, Matrix3, Quaternion, SMatrix, SVector, Translation3, UnitQuaternion, Vector3};

homotopy! {
    /// The rotation is `q = (1, v)`, and `t` is a vector where `⟨q, d⟩ = 0`.
    pub system SixLines {
        variables v[3], d[4];
        /// For each match, the weights of the nine entries of the essential matrix and of the rotation.
        parameters weight[6][18];

        // The matrix of `x -> p x conj(q)` on vectors, column by column.
        fn sandwich(p, q) {
            let s = (p*transpose(q) + q*transpose(p)) / 2;
            [
                s[0][0] + s[1][1] - s[2][2] - s[3][3], 2*(s[1][2] + s[0][3]), 2*(s[1][3] - s[0][2]),
                2*(s[1][2] - s[0][3]), s[0][0] - s[1][1] + s[2][2] - s[3][3], 2*(s[2][3] + s[0][1]),
                2*(s[1][3] + s[0][2]), 2*(s[2][3] - s[0][1]), s[0][0] - s[1][1] - s[2][2] + s[3][3],
            ]
        }
        let q = [1, ..v];
        weight * [..sandwich(q, d), ..sandwich(q, q)] = 0;
        dot(q, d) = 0;
    }
}

/// One point's lines of sight from two positions of a rig, each in the rig's frame there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RigMatch {
    /// At the first position.
    pub first: Ray,
    /// At the second.
    pub second: Ray,
}

/// The frames and the unit in which the equations are written.
struct Framed {
    problem: SixLines,
    frames: [Isometry3<f64>; 2],
    unit: f64,
}

impl Framed {
    fn new(matches: &[RigMatch; 6], chart: Chart) -> Result<Self, Error> {
        /// A constraint that differs from a combination of the others by less than this does so by rounding.
        const INDEPENDENT: f64 = 1e-12;
        let (rays, turns) =
            (try_map(matches, |pair| Ok([pair.first.checked()?, pair.second.checked()?]))?, chart.turns());
        let frames = [0, 1].map(|view| {
            let offsets = rays.iter().map(|pair| (pair[view].origin - rays[0][view].origin) / 6.0);
            turns[view] * Translation3::from(-(rays[0][view].origin.coords + offsets.sum::<Vector3<f64>>()))
        });
        let unit = rays
            .iter()
            .flat_map(|pair| [0, 1].map(|view| (pair[view].origin - rays[0][view].origin).norm()))
            .fold(0.0, f64::max);
        if unit == 0.0 {
            return Err(Error::Degenerate {
                why: "all rays are from one camera, so the translation's length is unknown",
            });
        }
        let weights = rays.map(|pair| {
            let [x, y] = [0, 1].map(|view| frames[view] * pair[view].direction);
            let [m, n] =
                [(0, x), (1, y)].map(|(view, along)| (frames[view] * pair[view].origin).coords.cross(&along) / unit);
            let parts: [Matrix3<f64>; 2] = [y * x.transpose(), y * m.transpose() + n * x.transpose()];
            SVector::<f64, 18>::from_iterator(parts.iter().flatten().copied())
        });
        // Matches that are close in the image give all but equal rows.
        let factors = SMatrix::<f64, 18, 6>::from_columns(&weights).qr();
        if factors.r().diagonal().amin() < INDEPENDENT {
            return Err(Error::Degenerate {
                why: "the matches do not give six independent constraints, as when one is repeated",
            });
        }
        Ok(Self { problem: SixLines { weight: factors.q().data.0 }, frames, unit })
    }

    fn motion(&self, SixLinesPoint { v, d: [w, i, j, k] }: SixLinesPoint) -> Isometry3<f64> {
        let q = Quaternion::from_parts(1.0, Vector3::from(v));
        let shift = (Quaternion::new(w, i, j, k) * q.conjugate()).imag() * (self.unit / q.norm_squared());
        self.frames[1].inv_mul(&Isometry3::from_parts(shift.into(), UnitQuaternion::from_quaternion(q)))
            * self.frames[0]
    }

    /// Rays of one camera meet in its centre if the rig stands still. That is no point that it sees.
    fn is_in_front(&self, motion: &Isometry3<f64>, pair: &RigMatch) -> bool {
        /// In the rig's sizes. It is the error of a double root, with a margin.
        const LEAST_DEPTH: f64 = 1e-6;
        let first = Ray { origin: motion * pair.first.origin, direction: motion * pair.first.direction.normalize() };
        let second = Ray { direction: pair.second.direction.normalize(), ..pair.second };
        let least = LEAST_DEPTH * self.unit * first.direction.cross(&second.direction).norm_squared();
        scaled_depths(&first, &second).iter().all(|&depth| depth > least)
    }
}

/// The motion of a rig of calibrated cameras from six matches, with its true scale.
#[derive(Debug)]
pub struct RigMotion(Minimal<SixLines, Isometry3<f64>>);

impl Default for RigMotion {
    fn default() -> Self {
        Self::new()
    }
}

impl RigMotion {
    /// Allocates all the memory that it will need.
    pub fn new() -> Self {
        let start = homotopy::include_start!(SixLines, "starts/rig_motion.start").start_set();
        Self(Minimal::new(Solver::new(&start)).on_chart(3))
    }

    /// Each motion from the rig's first frame to its second that has the six points in front of their cameras.
    ///
    /// If each point stays in its own camera, a motion with no turn has no scale, and the result is then not complete.
    ///
    /// # Errors
    /// If a number is not finite, a direction is zero, all rays are from one camera, or the matches are not independent.
    pub fn solve(&mut self, matches: &[RigMatch; 6]) -> Result<Solutions<'_, Isometry3<f64>>, Error> {
        let mut on = |chart: Chart| {
            let framed = Framed::new(matches, chart)?;
            self.0.run(&framed.problem, |root| {
                Some(framed.motion(root)).filter(|motion| matches.iter().all(|pair| framed.is_in_front(motion, pair)))
            })
        };
        let outcome =
            on(Chart::Usual).and_then(|first| if first.has_met_pole { on(Chart::Spare) } else { Ok(first) })?;
        Ok(self.0.harvest.solutions(outcome))
    }

    /// The search that makes the embedded start set.
    #[doc(hidden)]
    pub fn discovery(samples: &[[RigMatch; 6]]) -> Discovery<'static, SixLines> {
        let framed = samples.iter().flat_map(|matches| Framed::new(matches, Chart::Usual));
        Discovery::new().like(&framed.map(|framed| framed.problem).collect::<Vec<_>>())
    }
}
