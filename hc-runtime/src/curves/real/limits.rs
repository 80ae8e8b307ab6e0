//! The real ends of paths to a special problem. Most of its other ends are singular or at infinity, and need not be known.

use crate::curves::variety::Variety;
use crate::error::Error;
use crate::math::tolerance::MARGIN;
use crate::solve::slicing::section::{Care, Section};
use crate::solve::slicing::session::Session;
use crate::status::Status;
use crate::tracker::classify::{SAME_REGULAR_ROOT, SAME_SINGULAR_ROOT};
use crate::tracker::result::PathResult;
use num_complex::Complex64;

/// A real point, as the user's system tracks it.
#[derive(Clone, Debug)]
pub struct Limit {
    pub point: Vec<Complex64>,
    /// Its error, relative to the unknowns' scales.
    pub radius: f64,
}

/// It also says whether those are surely all. The section may have further unknowns, which need not be real.
pub fn real_limits(
    variety: &Variety,
    section: &Section,
    problems: [&[Complex64]; 2],
    points: &[Complex64],
    session: &mut Session<'_>,
) -> Result<(Vec<Limit>, bool), Error> {
    let ends = section.carry(problems, points, Care::OwnEnd, session)?;
    let limit = |(point, end): (&[Complex64], &PathResult)| {
        let radius = match end.status {
            Status::AtInfinity | Status::Failed(_) => return None,
            Status::Regular => SAME_REGULAR_ROOT,
            _ => MARGIN * SAME_SINGULAR_ROOT.max(end.radius.into()),
        };
        let real: Vec<Complex64> = point[..variety.axes.len()].iter().map(|x| x.re.into()).collect();
        (variety.distance(&real, point) <= radius).then_some(Limit { point: real, radius })
    };
    let mut are_all = true;
    for (start, _) in points.chunks(ends.unknowns).zip(&ends.results).filter(|(_, end)| end.status.is_failure()) {
        are_all = are_all && stays_complex(variety, section, problems, start, session)?;
    }
    Ok((ends.ends().filter_map(limit).collect(), are_all))
}

/// Whether a path's imaginary parts have stopped falling, as near to its end as it can be followed. On the way to a real end they fall as
/// a power of `t`.
fn stays_complex(
    variety: &Variety,
    section: &Section,
    [from, to]: [&[Complex64]; 2],
    start: &[Complex64],
    session: &mut Session<'_>,
) -> Result<bool, Error> {
    /// The values of `t` at which it is looked at. It must get to the second.
    const DEPTHS: [f64; 6] = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12];
    /// From one to the next they fall by more, for any winding number up to 90.
    const STEADY: f64 = 0.95;
    let (mut here, mut point, mut heights) = (from.to_vec(), start.to_vec(), Vec::new());
    for t in DEPTHS {
        let there: Vec<Complex64> = from.iter().zip(to).map(|(from, to)| to + (from - to) * t).collect();
        let end = section.carry([&here, &there], &point, Care::OwnEnd, session)?;
        if !end.results[0].is_simple {
            break;
        }
        heights.push(variety.axes.iter().zip(&end.points).map(|(axis, x)| x.im.abs() / axis.unit).fold(0.0, f64::max));
        (here, point) = (there, end.points);
    }
    Ok(matches!(heights[..], [.., before, last] if last > STEADY * before && last > SAME_SINGULAR_ROOT))
}
