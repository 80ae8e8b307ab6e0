//! Three points in three views, two of them with tangents, in the standard position.

use super::engine::Equations;
use super::position::{Motion, Poses, Position, Seen, Spot, parts};
use crate::error::Error;
use crate::vision::rays::unit;
use homotopy::prelude::*;
use std::array::from_fn;

homotopy! {
    /// The motions to the second and third views, each point's inverse depth in the first, and how that changes along each tangent.
    pub system Tangents {
        variables near[3], slope[2], w[2][3], u[2][3];
        parameters
            spot[3][2], flow[2][3][2], size[2],
            /// Each tangent's direction in the first view, and its flow.
            along[2][2], swing[2][2][2];

        // What is left of a point's or a direction's flow, and its ray in the other view after half the turn back.
        fn rest(v, x, f, near) = f - cross(w[v], 2*x + size[v]*f) - near*u[v];
        fn ray(v, x, f) = (x + size[v]*f) - cross(size[v]*w[v], x + size[v]*f);
        for v in 0..2 {
            for k in 0..3 {
                let x = [..spot[k], 1];
                let f = [..flow[v][k], 0];
                cross(rest(v, x, f, near[k]), ray(v, x, f))[..2] = 0;
                if k < 2 {
                    let d = [..along[k], 0];
                    let h = [..swing[v][k], 0];
                    dot(rest(v, d, h, slope[k]), cross(ray(v, x, f), ray(v, d, h))) = 0;
                }
            }
        }
        sum(k in 0..3 => near[k]) = 3;
    }
}

/// A tangent's image, whose length is that of its motion at the depth 1.
fn image(position: &Position<3, 3>, sample: &[Seen<3>; 3], view: usize, point: usize) -> Result<(Spot, f64), Error> {
    let tangent = position.frames[view] * unit(&sample[position.points[point]].tangents[position.views[view]])?;
    let image = Spot::new(tangent.x, tangent.y) - position.spot_in(view, point) * tangent.z;
    (image.norm_sqr() > 0.0)
        .then_some((image, tangent.z))
        .ok_or(Error::Degenerate { why: "a tangent is along its point's ray" })
}

impl Equations<3, 3> for Tangents {
    const ALIKE: usize = 2;

    fn new(position: &Position<3, 3>, sample: &[Seen<3>; 3]) -> Result<Self, Error> {
        let (mut along, mut swing) = ([[0.0; 2]; 2], [[[0.0; 2]; 2]; 2]);
        for k in 0..2 {
            // A tangent has no sign, so each takes the one that is nearer to another.
            let towards = |view: usize, other: Spot| {
                image(position, sample, view, k)
                    .map(|(image, _)| image / image.norm_sqr().sqrt().copysign((image * other.conj()).re))
            };
            let first = towards(0, Spot::I)?;
            along[k] = parts(first);
            for view in 1..3 {
                swing[view - 1][k] = parts((towards(view, first)? - first) / position.sizes[view]);
            }
        }
        let (spot, flow) =
            (from_fn(|k| parts(position.spot(k))), [1, 2].map(|view| from_fn(|k| parts(position.flow(view, k)))));
        Ok(Self { spot, flow, size: [1, 2].map(|view| position.sizes[view]), along, swing })
    }

    fn poses(TangentsPoint { w, u, .. }: TangentsPoint, position: &Position<3, 3>, _: &[Seen<3>; 3]) -> Poses<3> {
        position.poses(|view| Motion { w: w[view - 1], u: u[view - 1] })
    }

    fn root(&self, position: &Position<3, 3>, sample: &[Seen<3>; 3], poses: &Poses<3>) -> TangentsPoint {
        let (near, motions) = position.depths_and_motions(sample, poses);
        let slope = from_fn(|k| {
            let [x, y] = self.along[k];
            image(position, sample, 0, k)
                .map_or(f64::NAN, |(image, rise)| -near[k] * rise / (image.re * x + image.im * y))
        });
        TangentsPoint { near, slope, w: motions.map(|motion| motion.w), u: motions.map(|motion| motion.u) }
    }
}
