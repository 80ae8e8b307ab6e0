//! The equations: with the way back from the hand as a sixth link, the arm is a closed loop.
//!
//! A motion is a dual quaternion, written as a pair of 2 by 2 matrices, and counts only up to a factor. A joint is then
//! `diag(1, z)` with `z = exp(i angle)`, so the loop is linear in each unknown. It closes if all but the last joint multiply to a
//! turn about that joint's axis.
//!
//! A joint that slides is `diag(1, c)` for a fixed `c`, with a shift across the axis that is linear in its unknown. Both kinds are of one
//! family.

use super::linkage::{Angles, Link, Linkage, about_z, turn_between, z_axis};
use homotopy::prelude::*;
use homotopy::{Embedded, Problem, StartSet, System};
use nalgebra::Isometry3;

macro_rules! closure {
    ($(#[$doc:meta])* $name:ident, { $($joints:tt)* }) => { homotopy! {
        $(#[$doc])*
        pub system $name {
            variables z[5], inverse;
            /// Each has the cosine and the sine of half its twist, and its shift.
            parameters link[6][5];
            $($joints)*

            fn then(m, n) = [m[0]*n[0], m[0]*n[1] + m[1]*n[0]];
            fn motion(k) {
                let p = link[k];
                let twist = [[p[0], -p[1]], [p[1], p[0]]];
                [twist, [[p[4], p[2] - 1i*p[3]], [p[2] + 1i*p[3], -p[4]]] * twist]
            }

            // Three links with two joints between them, as a polynomial whose coefficients have only parameters.
            fn through(m, power, k) = then(then(m, joint(k % 6, 1 - power, power)), motion(k % 6));
            fn term(k, i, j) = through(through(motion(k), i, k + 1), j, k + 2);
            fn three_links(k, u, v) = (term(k, 0, 0) + u*term(k, 1, 0)) + v*(term(k, 0, 1) + u*term(k, 1, 1));
            let whole = then(three_links(5, z[0], z[1]), then(joint(2, 1, z[2]), three_links(2, z[3], z[4])));

            [whole[1][0][1], whole[1][1][0], whole[1][0][0], whole[0][0][1], whole[0][1][0]] = 0;
            // Where two joints are singular the whole product is zero, and paths that come near would jump there.
            inverse * product(k in 0..5 => joint(k, 1, z[k])[0][1][1]) = 1;
        }
    }};
}

closure! {
    /// The turns of the first five joints of a closed loop of six.
    Closure, {
        fn joint(k, a, d) = [[[a, 0], [0, d]], [[0, 0], [0, 0]]];
    }
}

closure! {
    /// The same, where some may slide.
    SlidingClosure, {
        parameters kind[5][4];
        fn joint(k, a, d) = [[[a, 0], [0, a*kind[k][0] + d*kind[k][1]]], [[0, d*kind[k][2]], [d*kind[k][3], 0]]];
    }
}

/// A general arm's count, by Lee and Liang (1988).
pub const MOST_ROOTS: usize = 16;

const GENERAL_START: Embedded<Closure, MOST_ROOTS> = homotopy::include_start!(Closure, "starts/arm.start");
const SLIDING_START: Embedded<SlidingClosure, MOST_ROOTS> =
    homotopy::include_start!(SlidingClosure, "starts/sliding_arm.start");

pub const LINK_NUMBERS: usize = 6 * 5;
pub const NUMBERS: usize = LINK_NUMBERS + 5 * 4;
/// A loop's parameters: those of its links, and then those of its joints' kinds.
pub type Numbers = [Complex64; NUMBERS];

/// One of the two systems.
pub trait Form: System + Sized {
    type Problem: Problem<System = Self>;

    fn problem(numbers: &Numbers) -> Self::Problem;

    /// That of a loop with nothing special.
    fn general() -> StartSet<Self>;
}

fn rows<const WIDTH: usize, const COUNT: usize>(numbers: &[Complex64]) -> [[Complex64; WIDTH]; COUNT] {
    std::array::from_fn(|row| std::array::from_fn(|k| numbers[WIDTH * row + k]))
}

impl Form for Closure {
    type Problem = Closure<Complex64>;

    fn problem(numbers: &Numbers) -> Self::Problem {
        Closure { link: rows(numbers) }
    }

    fn general() -> StartSet<Self> {
        GENERAL_START.start_set()
    }
}

impl Form for SlidingClosure {
    type Problem = SlidingClosure<Complex64>;

    fn problem(numbers: &Numbers) -> Self::Problem {
        SlidingClosure { link: rows(numbers), kind: rows(&numbers[LINK_NUMBERS..]) }
    }

    fn general() -> StartSet<Self> {
        SLIDING_START.start_set()
    }
}

/// Each joint's `z`. One that slides has that of an angle, so that all are real where they have length 1.
pub type Root = [Complex64; 5];

/// The shift that stands for a radian. No real one is then as much as half a turn.
const SHIFT_OF_RADIAN: f64 = 4.0;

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

    pub fn slides(&self) -> bool {
        self.linkage.slides.iter().any(Option::is_some)
    }

    pub fn numbers(&self) -> Numbers {
        let kind = |joint: usize| {
            let Some(direction) = self.linkage.slides[joint] else { return [0.0, 1.0, 0.0, 0.0].map(Complex64::from) };
            let (direction, turn) = (
                about_z(if joint == 0 { self.first_turn } else { 0.0 }) * direction,
                Complex64::cis(self.added_turn(joint)),
            );
            [
                turn,
                Complex64::ZERO,
                Complex64::new(direction.x, -direction.y) * turn,
                Complex64::new(direction.x, direction.y),
            ]
        };
        let links: [_; 6] =
            std::array::from_fn(|k| numbers(self.linkage.links.get(k).unwrap_or(&self.back)).map(Complex64::from));
        let kinds: [_; 5] = std::array::from_fn(kind);
        std::array::from_fn(|k| {
            links.as_flattened().get(k).copied().unwrap_or_else(|| kinds.as_flattened()[k - LINK_NUMBERS])
        })
    }

    pub fn root(&self, point: &[Complex64]) -> Root {
        std::array::from_fn(|joint| {
            if self.linkage.slides[joint].is_some() {
                (point[joint] * Complex64::I / SHIFT_OF_RADIAN).exp()
            } else {
                point[joint]
            }
        })
    }

    fn added_turn(&self, joint: usize) -> f64 {
        self.linkage.links[joint].turn + if joint == 0 { self.first_turn } else { 0.0 }
    }

    /// The real parts of a root's angles and shifts, and the last angle that suits them best.
    pub fn values(&self, root: &Root) -> Angles {
        let slides = |joint: usize| self.linkage.slides.get(joint).is_some_and(Option::is_some);
        let mut angles = Angles::from_fn(|joint, _| {
            root.get(joint).filter(|_| !slides(joint)).map_or(0.0, |z| z.arg() - self.added_turn(joint))
        });
        angles[5] = turn_between(&self.linkage.frames(&angles)[5], &self.pose);
        Angles::from_fn(|joint, _| {
            if slides(joint) { root[joint].arg() * SHIFT_OF_RADIAN * self.linkage.unit } else { angles[joint] }
        })
    }
}
