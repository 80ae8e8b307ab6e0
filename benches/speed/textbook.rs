//! Translated systems, beside the best polynomial forms that we found by hand.

#[path = "../../tests/textbook/systems.rs"]
mod systems;

use crate::common::experiment::{quantile, timed};
use crate::common::{Outcome, random::Random};
use crate::{ONE_THREAD, side_by_side};
use homotopy::prelude::*;
use homotopy::{Discovery, System};
use std::array::from_fn;
pub use systems::Conics;
use systems::critical::{ThreeViews, Torus, Triangulation};
use systems::{Arm, Hyperbolic, Inverter, Platform, PowerFlow, WeakAcid};

macro_rules! triangulation {
    ($name:ident, $views:literal) => {
        homotopy! {
            system $name {
                variables point[3], at[$views][2], nearness[$views];
                parameters camera[$views][3][4], seen[$views][2];
                for v in 0..$views { nearness[v] * (camera[v] * [..point, 1]) = [..at[v], 1]; }
                sum(v in 0..$views => nearness[v] * ([..(at[v] - seen[v]), -dot(at[v] - seen[v], at[v])] * camera[v]))[..3] = 0;
            }
        }
    };
}
triangulation!(TriangulationByHand, 2);
triangulation!(ThreeViewsByHand, 3);

homotopy! {
    system PlatformByHand {
        variables place[2], c, s;
        parameters base[3][2], corner[3][2], leg[3];
        fn miss(k) { let v = place + [[c, -s], [s, c]]*corner[k] - base[k]; dot(v, v) - leg[k]^2 }
        [miss(0), miss(1) - miss(0), miss(2) - miss(0), c^2 + s^2 - 1] = 0;
    }

    /// On a chart that misses no point of the line at infinity but one.
    system ConicsByHand {
        variables x, y;
        parameters a[3][3], b[3][3];
        let p = [x, y, 1 - 0.71*x + 0.75*y];
        [dot(p, a*p), dot(p, b*p)] = 0;
    }

    /// With the forearm's own angle, and not the elbow's.
    system ArmByHand {
        variables c[3], s[3];
        parameters upper, lower, hand[3];
        let reach = upper*c[1] + lower*c[2];
        [reach*c[0], reach*s[0], upper*s[1] + lower*s[2]] = hand;
        for k in 0..3 { c[k]^2 + s[k]^2 = 1; }
    }

    /// In the cosines alone, so that each root stands for eight.
    system InverterByHand {
        variables c[3];
        parameters modulation;
        fn chebyshev(n, x) = if n == 0 { 1 } else if n == 1 { x } else { 2*x*chebyshev(n - 1, x) - chebyshev(n - 2, x) };
        fn harmonic(n) = sum(k in 0..3 => chebyshev(n, c[k]));
        [harmonic(1) - 3*modulation, harmonic(5), harmonic(7)] = 0;
    }

    /// In rectangular form, so that each root stands for four.
    system PowerFlowByHand {
        variables re[2], im[2];
        parameters g[3][3], b[3][3], slack, p[2], q[2];
        let e = [slack, ..re];
        let f = [0, ..im];
        for i in 1..3 {
            let current = [dot(g[i], e) - dot(b[i], f), dot(g[i], f) + dot(b[i], e)];
            [e[i]*current[0] + f[i]*current[1], f[i]*current[0] - e[i]*current[1]] = [p[i - 1], q[i - 1]];
        }
    }

    system WeakAcidByHand {
        variables h, oh, anion, acid;
        parameters ka, total;
        [h*anion - ka*acid, oh*h - 1e-14, anion + acid - total, h - anion - oh] = 0;
    }

    /// With the distance `r` from the axis.
    system TorusByHand {
        variables x[3], r, pull[2];
        parameters major, minor, from[3];
        [(r - major)^2 + x[2]^2 - minor^2, x[0]^2 + x[1]^2 - r^2] = 0;
        [x[0]*pull[1], x[1]*pull[1], x[2]*pull[0]] = x - from;
        pull[0]*(r - major) = pull[1]*r;
    }

    system HyperbolicByHand {
        variables x[3], range;
        parameters anchor[4][3], difference[3];
        let y = x - anchor[0];
        dot(y, y) = range^2;
        for k in 1..4 {
            let a = anchor[k] - anchor[0];
            2*dot(a, y) + 2*difference[k - 1]*range = dot(a, a) - difference[k - 1]^2;
        }
    }
}

fn solve_all<P: Problem>(problems: &[P]) -> usize {
    problems.iter().flat_map(|problem| homotopy::solve_with(problem, &ONE_THREAD)).map(|roots| roots.failed()).sum()
}

/// `by_hand` gives the other form's parameters.
fn compare<T, H, const N: usize>(
    name: &str,
    draw: impl Fn(&mut Random) -> [f64; N],
    by_hand: impl Fn([f64; N]) -> [f64; N],
) -> Outcome
where
    T: System + Problem<System = T> + From<[f64; N]>,
    H: System + Problem<System = H> + From<[f64; N]>,
{
    let mut random = Random::new(0);
    let (own, other): (Vec<T>, Vec<H>) =
        (0..100).map(|_| draw(&mut random)).map(|all| (T::from(all), H::from(by_hand(all)))).unzip();
    let (mut first, mut second) =
        (Solver::new(&Discovery::new().like(&own).run()?), Solver::new(&Discovery::new().like(&other).run()?));
    let by_solver = side_by_side(
        || own.iter().filter(|&problem| first.solve(problem).is_ok()).count(),
        || other.iter().filter(|&problem| second.solve(problem).is_ok()).count(),
    );
    let by_solve = side_by_side(|| solve_all(&own[..3]), || solve_all(&other[..3]));
    println!(
        "{name:14} Solver {:7.1} µs, ratio {:5.2} ({} and {} paths); solve {:6.2} ms, ratio {:5.2} ({} failed paths)",
        by_solver[0] * 1e4,
        by_solver[0] / by_solver[1],
        first.start_set().paths(),
        second.start_set().paths(),
        by_solve[0] * 1e3 / 3.0,
        by_solve[0] / by_solve[1],
        solve_all(&own[..20]),
    );
    Ok(())
}

fn normal<const N: usize>(random: &mut Random) -> [f64; N] {
    from_fn(|_| random.normal())
}

fn positive<const N: usize>(random: &mut Random) -> [f64; N] {
    from_fn(|_| random.between(0.2, 2.0))
}

pub fn beside_forms_by_hand() -> Outcome {
    compare::<Platform, PlatformByHand, 15>("Platform", positive, |all| all)?;
    compare::<Triangulation, TriangulationByHand, 28>("Triangulation", normal, |all| all)?;
    compare::<ThreeViews, ThreeViewsByHand, 42>("ThreeViews", normal, |all| all)?;
    compare::<Conics, ConicsByHand, 18>("Conics", normal, |all| all)?;
    compare::<Arm, ArmByHand, 5>("Arm", positive, |all| all)?;
    compare::<Inverter, InverterByHand, 1>("Inverter", |random| [random.between(0.3, 0.9)], |all| all)?;
    compare::<PowerFlow, PowerFlowByHand, 23>("PowerFlow", normal, |all| all)?;
    let acid = |random: &mut Random| [random.between(4.0, 5.0), random.between(0.01, 0.1)];
    compare::<WeakAcid, WeakAcidByHand, 2>("WeakAcid", acid, |[pka, total]| [10_f64.powf(-pka), total])?;
    compare::<Torus, TorusByHand, 5>("Torus", positive, |all| all)?;
    compare::<Hyperbolic, HyperbolicByHand, 15>("Hyperbolic", normal, |all| all)
}

/// Cameras that stand around a point and look about its way, with what they see to 1%.
fn views<const N: usize>(random: &mut Random) -> [f64; N] {
    let count = N / 14;
    from_fn(|at| match (at.checked_sub(12 * count), at / 12, at % 12 / 4, at % 4) {
        (Some(_), ..) => 0.01 * random.normal(),
        (_, _, 2, 3) => 6.0 + 0.1 * random.normal(),
        (_, view, row, column) => f64::from(column == (row + view) % 3) + 0.1 * random.normal(),
    })
}

/// The median and the worst of a `Solver`'s times, in ms.
fn times<T: System + Problem<System = T> + From<[f64; N]>, const N: usize>(
    draw: fn(&mut Random) -> [f64; N],
) -> Result<[f64; 2], homotopy::Error> {
    let mut random = Random::new(0);
    let problems: Vec<T> = (0..40).map(|_| T::from(draw(&mut random))).collect();
    let mut solver = Solver::new(&Discovery::new().like(&problems).run()?);
    let all: Vec<f64> = problems.iter().map(|problem| timed(|| solver.solve(problem).is_ok()).1 * 1e3).collect();
    Ok([0.5, 1.0].map(|share| quantile(&all, share)))
}

pub fn optima_beside_critical_points() -> Outcome {
    println!(
        "Triangulation {:.2?} and {:.2?}",
        times::<systems::Triangulation, 28>(views)?,
        times::<Triangulation, 28>(views)?
    );
    println!("ThreeViews {:.2?} and {:.2?}", times::<systems::ThreeViews, 42>(views)?, times::<ThreeViews, 42>(views)?);
    let with_a_zero = |random: &mut Random| {
        let mut all = views(random);
        all[3] = 0.0;
        all
    };
    println!("Triangulation, with a fixed parameter {:.2?}", times::<systems::Triangulation, 28>(with_a_zero)?);
    println!("Torus {:.2?} and {:.2?}", times::<systems::Torus, 5>(positive)?, times::<Torus, 5>(positive)?);
    Ok(())
}
