//! The forward kinematics of a general Stewart-Gough platform, in Study's coordinates (Husty, 1996).

use crate::error::{Error, check_finite};
use crate::solutions::{Minimal, Solutions};
use homotopy::prelude::*;
use homotopy::{Discovery, Symmetry};
use nalgebra::{Isometry3, Point3, Quaternion, UnitQuaternion, Vector3};

homotopy! {
    /// The platform's rotation is the unit quaternion `q`, and its translation `t` is held as `d = t q`.
    pub system Study {
        /// Each is a scalar part and a vector part.
        variables q0, q[3], d0, d[3];
        parameters base[6][3], top[6][3], squared_length[6];

        for k in 0..6 {
            // The leg, times q: d + q top - base q.
            let gap = top[k] - base[k];
            let scalar = d0 - dot(q, gap);
            let vector = d + q0*gap + cross(q, top[k] + base[k]);
            scalar^2 + dot(vector, vector) = squared_length[k];
        }
        q0^2 + dot(q, q) = 1;
        q0*d0 + dot(q, d) = 0;
    }
}

/// The 80 roots are 40 poses, each with both signs of its quaternion.
const SYMMETRIES: &[Symmetry<Study>] = &[|point, _| point.map(|entry| -entry)];

/// One of a platform's legs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    /// Its joint on the base.
    pub base: Point3<f64>,
    /// Its joint on the platform, in the platform's own frame.
    pub top: Point3<f64>,
    /// The distance between those.
    pub length: f64,
}

/// The forward kinematics of a Stewart-Gough platform.
#[derive(Debug)]
pub struct Stewart(Minimal<Study, Isometry3<f64>>);

impl Default for Stewart {
    fn default() -> Self {
        Self::new()
    }
}

impl Stewart {
    /// Allocates all the memory that it will need.
    pub fn new() -> Self {
        let start = homotopy::include_start!(Study, "starts/stewart.start").start_set();
        Self(Minimal::new(Solver::new(&start).with_symmetries(SYMMETRIES)))
    }

    /// Every pose of the platform in the base's frame that the legs allow.
    ///
    /// # Errors
    /// If a number is not finite, or a length is negative.
    pub fn solve(&mut self, legs: &[Leg; 6]) -> Result<Solutions<'_, Isometry3<f64>>, Error> {
        check_finite("a leg", legs.iter().flat_map(|leg| leg.base.iter().chain(&leg.top.coords).chain([&leg.length])))?;
        if legs.iter().any(|leg| leg.length < 0.0) {
            return Err(Error::Degenerate { why: "a leg's length is negative" });
        }
        // With these origins and this unit, the problem is about as the start set's.
        let middle =
            |joint: fn(&Leg) -> Point3<f64>| legs.iter().map(|leg| joint(leg).coords / 6.0).sum::<Vector3<f64>>();
        let (base, top) = (middle(|leg| leg.base), middle(|leg| leg.top));
        let unit = legs.iter().map(|leg| leg.length / 2.0).fold(f64::MIN_POSITIVE, f64::max);
        let problem = Study {
            base: legs.map(|leg| ((leg.base - base) / unit).into()),
            top: legs.map(|leg| ((leg.top - top) / unit).into()),
            squared_length: legs.map(|leg| (leg.length / unit).powi(2)),
        };
        self.0.solve(&problem, |StudyPoint { q0, q, d0, d }| {
            let (q, d) = (Quaternion::from_parts(q0, Vector3::from(q)), Quaternion::from_parts(d0, Vector3::from(d)));
            let rotation = UnitQuaternion::from_quaternion(q);
            Some(Isometry3::from_parts((base + (d * q.conjugate()).imag() * unit - rotation * top).into(), rotation))
        })
    }

    /// The search that makes the embedded start set.
    #[doc(hidden)]
    pub fn discovery() -> Discovery<'static, Study> {
        Discovery::new().symmetries(SYMMETRIES)
    }
}
