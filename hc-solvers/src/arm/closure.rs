//! The equations: with the way back from the hand as a sixth link, the arm is a closed loop.
//!
//! A motion is a dual quaternion, written as a pair of 2 by 2 matrices, and counts only up to a factor. A joint is then
//! `diag(1, z)` with `z = exp(i angle)`, so the loop is linear in each unknown. It closes if all but the last joint multiply to a
//! turn about that joint's axis.

use super::linkage::{Angles, Link, Linkage, turn_between, z_axis};
use homotopy::prelude::*;
use homotopy::{Embedded, Endpoint};
use nalgebra::Isometry3;

homotopy! {
    /// The turns of the first five joints of a closed loop of six.
    pub system Closure {
        variables z[5], inverse;
        /// Each has the cosine and the sine of half its twist, and its shift.
        parameters link[6][5];

        fn then(m, n) = [m[0]*n[0], m[0]*n[1] + m[1]*n[0]];
        fn motion(k) {
            let p = link[k];
            let twist = [[p[0], -p[1]], [p[1], p[0]]];
            [twist, [[p[4], p[2] - 1i*p[3]], [p[2] + 1i*p[3], -p[4]]] * twist]
        }
        fn diagonal(a, d) = [[[a, 0], [0, d]], [[0, 0], [0, 0]]];

        // Three links with two joints between them, as a polynomial whose coefficients have only parameters.
        fn through(m, power, k) = then(then(m, diagonal(1 - power, power)), motion(k % 6));
        fn term(k, i, j) = through(through(motion(k), i, k + 1), j, k + 2);
        fn three_links(k, u, v) = (term(k, 0, 0) + u*term(k, 1, 0)) + v*(term(k, 0, 1) + u*term(k, 1, 1));
        let whole = then(three_links(5, z[0], z[1]), then(diagonal(1, z[2]), three_links(2, z[3], z[4])));

        [whole[1][0][1], whole[1][1][0], whole[1][0][0], whole[0][0][1], whole[0][1][0]] = 0;
        // Where two of them are zero the whole product is, and paths that come near would jump there.
        inverse * product(k in 0..5 => z[k]) = 1;
    }
}

/// A general arm's count, by Lee and Liang (1988).
pub const MOST_ROOTS: usize = 16;

pub const GENERAL_START: Embedded<Closure, MOST_ROOTS> = homotopy::include_start!(Closure, "starts/arm.start");

/// Each joint's `z`.
pub type Root = [Complex64; 5];

pub fn root(end: &Endpoint<Closure>) -> Root {
    let [turns @ .., _] = end.point();
    turns
}

fn numbers(&Link { twist: [cos, sin], shift, .. }: &Link) -> [f64; 5] {
    [cos, sin, shift.x, shift.y, shift.z]
}

/// An arm at a target. Turns about the first and the last axis are taken out of the pose, so that all poses are more alike.
pub struct Loop<'a> {
    linkage: &'a Linkage,
    pose: Isometry3<f64>,
    back: Link,
    /// What the way back adds to the first joint's turn.
    first_turn: f64,
}

impl<'a> Loop<'a> {
    pub fn new(linkage: &'a Linkage, pose: Isometry3<f64>) -> Self {
        let way_back = pose.inverse();
        let back = Link::to(&z_axis(&way_back));
        Self { linkage, pose, back, first_turn: turn_between(&back.after(&Isometry3::identity(), 0.0), &way_back) }
    }

    pub fn at(linkage: &'a Linkage, angles: &Angles) -> Self {
        Self::new(linkage, linkage.last_frame(angles))
    }

    pub fn problem(&self) -> Closure {
        Closure { link: std::array::from_fn(|k| numbers(self.linkage.links.get(k).unwrap_or(&self.back))) }
    }

    fn added_turn(&self, joint: usize) -> f64 {
        self.linkage.links[joint].turn + if joint == 0 { self.first_turn } else { 0.0 }
    }

    /// The real parts of a root's angles, and the last angle that suits them best.
    pub fn angles(&self, root: &Root) -> Angles {
        let mut angles = Angles::from_fn(|joint, _| root.get(joint).map_or(0.0, |z| z.arg() - self.added_turn(joint)));
        angles[5] = turn_between(&self.linkage.frames(&angles)[5], &self.pose);
        angles
    }
}
