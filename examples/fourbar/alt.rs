//! Alt's problem: the four-bar linkages whose coupler curve passes through nine points (Wampler, Morgan and Sommese, 1992).

use homotopy::prelude::*;
use homotopy::{Discovery, Symmetry};
use std::array::from_fn;

homotopy! {
    /// Points of the plane are complex numbers, measured from the first of the nine. Each unknown has a partner,
    /// named with an `h`, which is its conjugate in a real linkage.
    pub system Alt {
        /// The moving pivots `x` and `y`, and the fixed pivots `a` and `b`.
        variables x, a, y, b, xh, ah, yh, bh;
        /// At point `j + 1` the coupler has turned by `1 + g[j]`.
        variables g[8], gh[8];
        /// The other eight points, and their conjugates.
        parameters d[8], dh[8];

        // The link from a to x has the same length at point j + 1 as at the first.
        fn stretch(x, a, xh, ah, j) =
            (ah - dh[j])*x*g[j] + (a - d[j])*xh*gh[j] + (ah - xh)*d[j] + (a - x)*dh[j] - d[j]*dh[j];
        for j in 0..8 {
            stretch(x, a, xh, ah, j) = 0;
            stretch(y, b, yh, bh, j) = 0;
            g[j]*gh[j] + g[j] + gh[j] = 0;
        }
    }
}

pub type Root = [Complex64; 24];
pub type Points = [Complex64; 9];

/// The 8,652 roots fall into this many orbits of six.
pub const ORBITS: usize = 1442;
const SYMMETRIES: &[Symmetry<Alt>] = &[swap_sides, cognate];

/// Each unknown's partner.
pub fn partners() -> [usize; 24] {
    from_fn(|unknown| if unknown < 8 { unknown ^ 4 } else { 8 + ((unknown - 8) ^ 8) })
}

fn swap_sides(root: &Root, _: &[Complex64; 16]) -> Root {
    from_fn(|unknown| root[if unknown < 8 { unknown ^ 2 } else { unknown }])
}

/// Roberts' cognate, which draws the same curve. Its coupler turns as the link from `a` to `x` does here.
fn cognate(root: &Root, points: &[Complex64; 16]) -> Root {
    let mut image = *root;
    for half in 0..2 {
        let [x, a, y, b] = from_fn(|pivot| root[4 * half + pivot]);
        image[4 * half..][..4].copy_from_slice(&[(x - a) * y / (x - y), (b * x - a * y) / (x - y), a - x, a]);
        for j in 8 * half..8 * half + 8 {
            image[8 + j] = (points[j] + root[8 + j] * x) / (x - a);
        }
    }
    image
}

/// The three linkages that draw one curve.
pub fn cognates(root: &Root, problem: &Alt<Complex64>) -> [Root; 3] {
    let points = problem.parameters();
    [*root, cognate(root, &points), cognate(&swap_sides(root, &points), &points)]
}

/// All six roots of an orbit.
pub fn orbit(root: &Root, problem: &Alt<Complex64>) -> impl Iterator<Item = Root> + use<> {
    let points = problem.parameters();
    cognates(root, problem).into_iter().flat_map(move |root| [root, swap_sides(&root, &points)])
}

pub fn discovery() -> Discovery<'static, Alt> {
    Discovery::new().symmetries(SYMMETRIES)
}

pub fn solver_from(start: &homotopy::StartSet<Alt>) -> Solver<Alt> {
    Solver::new(start).with_symmetries(SYMMETRIES)
}

/// A power of two near the points' spread. In this unit the problem is the size of the start set's, with no rounding.
pub fn unit(points: &Points) -> f64 {
    points.iter().map(|point| (point - points[0]).norm()).fold(f64::MIN_POSITIVE, f64::max).log2().floor().exp2()
}

pub fn problem(points: &Points) -> Alt<Complex64> {
    let d = from_fn(|j| (points[j + 1] - points[0]) / unit(points));
    Alt { d, dh: d.map(|d| d.conj()) }
}

/// Whether each unknown is its partner's conjugate, to within the root's accuracy.
pub fn is_real(root: &homotopy::Endpoint<Alt>) -> bool {
    /// The accuracy is an estimate, and each of the two partners has its own error.
    const MARGIN: f64 = 100.0;
    let point = root.point();
    let size = point.iter().map(|entry| entry.norm()).fold(1.0, f64::max);
    point
        .iter()
        .zip(partners())
        .all(|(own, partner)| (own - point[partner].conj()).norm() <= MARGIN * root.accuracy() * size)
}
