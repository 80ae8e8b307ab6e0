//! Four points in three views, in the standard position (Nistér and Schaffalitzky, 2006).
//!
//! They give one equation too many. So the last point need only be on a line in the last view, which leaves 272 roots.

use super::engine::Equations;
use super::position::{Motion, Poses, Position, Seen, parts};
use crate::error::Error;
use homotopy::prelude::*;
use std::array::from_fn;

homotopy! {
    /// The motions to the second and third views, and each point's inverse depth in the first.
    pub system ThreeViews {
        variables near[4], w[2][3], u[2][3];
        parameters spot[4][2], flow[2][4][2], size[2];

        for v in 0..2 {
            for k in 0..4 {
                let x = [..spot[k], 1];
                let f = [..flow[v][k], 0];
                let y = x + size[v]*f;
                let ray = y - cross(size[v]*w[v], y);
                let miss = cross(f - cross(w[v], x + y) - near[k]*u[v], ray);
                if v == 1 && k == 3 {
                    dot(miss, [0, 1, 0] - cross(size[v]*w[v], [0, 1, 0])) = 0;
                } else {
                    miss[..2] = 0;
                }
            }
        }
        sum(k in 0..4 => near[k]) = 4;
    }
}

impl Equations<3, 4> for ThreeViews {
    fn new(position: &Position<3, 4>, _: &[Seen<3>; 4]) -> Result<Self, Error> {
        Ok(Self {
            spot: from_fn(|k| parts(position.spot(k))),
            flow: [1, 2].map(|view| from_fn(|k| parts(position.flow(view, k)))),
            size: [1, 2].map(|view| position.sizes[view]),
        })
    }

    fn poses(ThreeViewsPoint { w, u, .. }: ThreeViewsPoint, position: &Position<3, 4>, _: &[Seen<3>; 4]) -> Poses<3> {
        position.poses(|view| Motion { w: w[view - 1], u: u[view - 1] })
    }

    fn root(&self, position: &Position<3, 4>, sample: &[Seen<3>; 4], poses: &Poses<3>) -> ThreeViewsPoint {
        let (near, motions) = position.depths_and_motions(sample, poses);
        ThreeViewsPoint { near, w: motions.map(|motion| motion.w), u: motions.map(|motion| motion.u) }
    }
}
