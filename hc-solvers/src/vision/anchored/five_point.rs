//! Five points in two views, in the standard position.

use super::engine::{Equations, depths};
use super::position::{Motion, Poses, Position, Seen, parts};
use crate::error::Error;
use homotopy::prelude::*;
use nalgebra::Vector3;
use std::array::from_fn;

homotopy! {
    /// For each point, the translation is in the plane of its two rays, once each has made half the turn.
    pub system TwoViews {
        variables w[3], u[3];
        parameters spot[5][2], flow[5][2], size;

        for k in 0..5 {
            let x = [..spot[k], 1];
            let f = [..flow[k], 0];
            let first = x + cross(w, size*x);
            let gap = f - cross(w, 2*x + size*f);
            dot(u, cross(first, gap)) = 0;
        }
        dot(u, u) = 1;
    }
}

impl Equations<2, 5> for TwoViews {
    fn new(position: &Position<2, 5>, _: &[Seen<2>; 5]) -> Result<Self, Error> {
        Ok(Self {
            spot: from_fn(|k| parts(position.spot(k))),
            flow: from_fn(|k| parts(position.flow(1, k))),
            size: position.sizes[1],
        })
    }

    /// The equations leave the translation's sign open.
    fn poses(TwoViewsPoint { w, u }: TwoViewsPoint, position: &Position<2, 5>, sample: &[Seen<2>; 5]) -> Poses<2> {
        let [first, mut second] = position.poses(|_| Motion { w, u });
        second.translation.vector *= depths(&sample[0], 1, &second)[0].signum();
        [first, second]
    }

    fn root(&self, position: &Position<2, 5>, _: &[Seen<2>; 5], poses: &Poses<2>) -> TwoViewsPoint {
        let Motion { w, u } = position.motion(poses, 1);
        TwoViewsPoint { w, u: Vector3::from(u).normalize().into() }
    }
}
