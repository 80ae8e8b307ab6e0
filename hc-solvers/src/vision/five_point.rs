//! The relative pose of two calibrated cameras from five matches.
//!
//! With the rotation as a quaternion `q` and `d = t q`, a match `x`, `y` meets the epipolar constraint if
//! `⟨y q, d x⟩ = 0`. That is a symmetric bilinear form in `q` and `d`, and so is `⟨q, d⟩ = 0`, which says that `t` is a
//! vector. With `q = (1, u + v)` and `d = (1, u - v)`, these six forms are linear in `1`, `u` and the six numbers
//! `u_i u_j - v_i v_j`. Solving for the latter leaves a small system.

use super::rays::{Chart, Match, Ray, scaled_depths, try_map, unit};
use crate::error::Error;
use crate::solutions::{Harvest, Minimal, Outcome, Solutions};
use homotopy::prelude::*;
use homotopy::{Discovery, Roots, Symmetry};
use nalgebra::{Isometry3, Matrix3, Matrix4, Quaternion, SMatrix, UnitQuaternion, Vector3};
use std::cell::Cell;

homotopy! {
    /// The five-point problem, after the linear elimination.
    pub system Reduced {
        variables u[3], v[3];
        parameters form[6][4];

        const PAIRS = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];
        for k in 0..6 {
            let i = PAIRS[k][0];
            let j = PAIRS[k][1];
            u[i]*u[j] - v[i]*v[j] = dot(form[k], [1, u[0], u[1], u[2]]);
        }
    }
}

/// The 20 roots are 10 twisted pairs, each of which is one essential matrix.
const SYMMETRIES: &[Symmetry<Reduced>] = &[|&[a, b, c, d, e, f], _| [a, b, c, -d, -e, -f]];

fn problem(matches: &[Match; 5], chart: Chart) -> Result<Reduced, Error> {
    /// A pivot below this is made of rounding errors.
    const LEAST_PIVOT: f64 = 1e-12;
    let [first_turn, second_turn] = chart.turns();
    let rays = try_map(matches, |pair| Ok([first_turn * unit(&pair.first)?, second_turn * unit(&pair.second)?]))?;
    let form = |&[x, y]: &[Vector3<f64>; 2]| {
        let (mut form, corner) = (Matrix4::from_element(x.dot(&y)), x.cross(&y));
        form.fixed_view_mut::<3, 3>(1, 1)
            .copy_from(&(x * y.transpose() + y * x.transpose() - Matrix3::identity() * x.dot(&y)));
        form.fixed_view_mut::<1, 3>(0, 1).copy_from(&corner.transpose());
        form
    };
    let forms: [Matrix4<f64>; 6] = std::array::from_fn(|row| rays.get(row).map_or(Matrix4::identity(), form));
    let entry = |row: usize, (i, j): (usize, usize)| forms[row][(i, j)] * if i == j { 1.0 } else { 2.0 };
    let quadratic =
        SMatrix::<f64, 6, 6>::from_fn(|row, k| entry(row, [(1, 1), (2, 2), (3, 3), (1, 2), (1, 3), (2, 3)][k]));
    let factors = Some(quadratic.lu()).filter(|factors| factors.u().diagonal().amin() > LEAST_PIVOT);
    let solved =
        factors.and_then(|factors| factors.solve(&SMatrix::<f64, 6, 4>::from_fn(|row, j| -entry(row, (0, j)))));
    let why = "the matches do not give five independent constraints, as when one is repeated";
    solved.map(|solved| Reduced { form: solved.transpose().data.0 }).ok_or(Error::Degenerate { why })
}

/// A root stands for four motions: a twisted pair, each with both signs of its translation. At most one has all points in front.
fn motion(ReducedPoint { u, v }: ReducedPoint, matches: &[Match; 5], chart: Chart) -> Option<Isometry3<f64>> {
    let ([first_turn, second_turn], u, v) = (chart.turns(), Vector3::from(u), Vector3::from(v));
    let (q, d) = (Quaternion::from_parts(1.0, u + v), Quaternion::from_parts(1.0, u - v));
    let t = second_turn.inverse() * (d * q.conjugate()).imag().try_normalize(0.0)?;
    [q, d].into_iter().find_map(|q| {
        let rotation = second_turn.inverse() * UnitQuaternion::from_quaternion(q) * first_turn;
        let mut depths = matches.iter().flat_map(|pair| {
            let first = Ray { origin: t.into(), direction: rotation * pair.first };
            scaled_depths(&first, &Ray { origin: Default::default(), direction: pair.second })
        });
        let sign = depths.next()?.signum();
        depths.all(|depth| depth * sign > 0.0).then(|| Isometry3::from_parts((t * sign).into(), rotation))
    })
}

/// `None` if the other chart would do better.
fn collect_usual(
    harvest: &mut Harvest<Isometry3<f64>>,
    roots: &Roots<'_, Reduced>,
    matches: &[Match; 5],
) -> Option<Outcome> {
    /// Beside the pole `u + v` or `u - v` cancels. Up to this size, eleven digits are left.
    const LARGEST: f64 = 1e5;
    let is_beside_pole = Cell::new(false);
    let outcome = harvest.collect(roots, |root| {
        is_beside_pole.set(is_beside_pole.get() || root.u.iter().any(|entry| entry.abs() > LARGEST));
        motion(root, matches, Chart::Usual)
    });
    (!outcome.has_met_pole && !is_beside_pole.get()).then_some(outcome)
}

/// The relative pose of two calibrated cameras from five matches.
#[derive(Debug)]
pub struct FivePoint(Minimal<Reduced, Isometry3<f64>>);

impl Default for FivePoint {
    fn default() -> Self {
        Self::new()
    }
}

impl FivePoint {
    /// Allocates all the memory that it will need.
    pub fn new() -> Self {
        let start = homotopy::include_start!(Reduced, "starts/five_point.start").start_set();
        Self(Minimal::new(Solver::new(&start).with_symmetries(SYMMETRIES)).on_chart(6))
    }

    /// Each motion from the first camera's frame to the second's that has the five points in front of both. Its translation has
    /// length 1.
    ///
    /// # Errors
    /// If a number is not finite, a direction is zero, or the matches are not independent.
    pub fn solve(&mut self, matches: &[Match; 5]) -> Result<Solutions<'_, Isometry3<f64>>, Error> {
        let Minimal { solver, harvest } = &mut self.0;
        match collect_usual(harvest, &solver.solve(&problem(matches, Chart::Usual)?)?, matches) {
            Some(outcome) => Ok(self.0.harvest.solutions(outcome)),
            None => self.solve_on_spare_chart(matches),
        }
    }

    fn solve_on_spare_chart(&mut self, matches: &[Match; 5]) -> Result<Solutions<'_, Isometry3<f64>>, Error> {
        self.0.solve(&problem(matches, Chart::Spare)?, |root| motion(root, matches, Chart::Spare))
    }

    /// Gives `each` the index and the result of every sample, in no particular order. That keeps every lane busy, and so is faster
    /// than a [`solve`](Self::solve) for each.
    pub fn solve_batch(
        &mut self,
        samples: &[[Match; 5]],
        mut each: impl FnMut(usize, Result<Solutions<'_, Isometry3<f64>>, Error>),
    ) {
        /// Lanes idle as a batch drains, which at this size costs a few percent.
        const BATCH: usize = 48;
        for (first, samples) in (0..).step_by(BATCH).zip(samples.chunks(BATCH)) {
            let (mut problems, mut places, mut count) = ([Reduced { form: [[0.0; 4]; 6] }; BATCH], [0; BATCH], 0);
            for (place, sample) in samples.iter().enumerate() {
                match problem(sample, Chart::Usual) {
                    Ok(problem) => (problems[count], places[count], count) = (problem, place, count + 1),
                    Err(error) => each(first + place, Err(error)),
                }
            }
            let (Minimal { solver, harvest }, mut needs_spare) = (&mut self.0, [false; BATCH]);
            let solved = solver.solve_batch(&problems[..count], |index, roots| {
                match collect_usual(harvest, &roots, &samples[places[index]]) {
                    Some(outcome) => each(first + places[index], Ok(harvest.solutions(outcome))),
                    None => needs_spare[places[index]] = true,
                }
            });
            for (place, sample) in samples.iter().enumerate().filter(|&(place, _)| needs_spare[place]) {
                each(first + place, self.solve_on_spare_chart(sample));
            }
            debug_assert!(solved.is_ok(), "the problems are finite, and the options are the defaults");
        }
    }

    /// The search that makes the embedded start set.
    #[doc(hidden)]
    pub fn discovery(samples: &[[Match; 5]]) -> Discovery<'static, Reduced> {
        let problems: Vec<_> = samples.iter().flat_map(|matches| problem(matches, Chart::Usual)).collect();
        Discovery::new().symmetries(SYMMETRIES).like(&problems)
    }
}
