//! The real points at which a curve is singular, or runs across a direction. Between those, each real branch is a graph over that direction.
//!
//! There the Jacobian with the direction as a further row has a kernel. So the curve gets a vector `v` and a number `u`, by the linear
//! equations that this matrix takes `v` to `u` times a generic vector, and `v` is on a generic hyperplane. Monodromy completes that curve's
//! witness set, whose slice then moves to `u = 0`.

use crate::curves::component::Component;
use crate::curves::sheet::{Sheet, resolution};
use crate::error::Error;
use crate::math::ring::Ring;
use crate::math::tolerance::MARGIN;
use crate::model::frame::Axis;
use crate::solve::slicing::monodromy::{Aim, Monodromy};
use crate::solve::slicing::section::{Care, Section};
use crate::solve::slicing::session::Session;
use crate::solve::slicing::trace::Trace;
use crate::status::Status;
use crate::tracker::classify::{SAME_REGULAR_ROOT, SAME_SINGULAR_ROOT};
use crate::tracker::result::PathResult;
use num_complex::Complex64;

/// A curve of degree 1,000 has about so many.
const MOST_POINTS: usize = 1 << 20;

/// A real point, as it is tracked.
pub struct Fold {
    pub point: Vec<Complex64>,
    /// Its error, relative to the unknowns' scales.
    pub radius: f64,
}

/// It also says whether those are surely all.
pub fn folds(
    component: &Component,
    sheet: &Sheet,
    direction: &[Complex64],
    session: &mut Session<'_>,
) -> Result<(Vec<Fold>, bool), Error> {
    let (variety, unknowns) = (&component.variety, direction.len());
    let own_slice = [&component.slices[..unknowns], &[Complex64::ZERO], &component.slices[unknowns..]].concat();
    let section = with_kernel(component, sheet, direction, &own_slice, session)?;
    let lift = |point: &[Complex64]| {
        // The new equations are linear in the new unknowns.
        let mut point = point.to_vec();
        point.resize(section.axes.len(), Complex64::ZERO);
        section.improve(&own_slice, &mut point);
        point
    };
    let (points, slice): (Vec<_>, _) = (component.each_point().flat_map(lift).collect(), session.draw(unknowns + 2));
    let seeds = section.carry([&own_slice, &slice], &points, Care::OwnEnd, session)?;
    let traced: Vec<usize> = (0..unknowns).chain([section.axes.len() - 1]).collect();
    let trace = Trace { section: &section, resolution: resolution(variety), traced: &traced };
    let mut search = Monodromy::new(trace, Aim::Complete { most: MOST_POINTS, care: Care::OwnEnd }, &slice, &seeds);
    search.run(session)?;

    let mut at_zero = vec![Complex64::ZERO; unknowns + 2];
    at_zero[unknowns] = session.short();
    let ends = section.carry([&slice, &at_zero], search.all_points(), Care::OwnEnd, session)?;
    let fold = |(point, end): (&[Complex64], &PathResult)| {
        let radius = match end.status {
            Status::AtInfinity | Status::Failed(_) => return None,
            Status::Regular => SAME_REGULAR_ROOT,
            _ => MARGIN * SAME_SINGULAR_ROOT.max(end.radius.into()),
        };
        let real: Vec<Complex64> = point[..unknowns].iter().map(|x| x.re.into()).collect();
        (variety.distance(&real, point) <= radius).then_some(Fold { point: real, radius })
    };
    let is_complete = search.components().next().is_some() && !ends.results.iter().any(|end| end.status.is_failure());
    Ok((ends.ends().filter_map(fold).collect(), is_complete))
}

/// Its unknowns are the sheet's, `v` and `u`.
fn with_kernel(
    component: &Component,
    sheet: &Sheet,
    direction: &[Complex64],
    slice: &[Complex64],
    session: &mut Session<'_>,
) -> Result<Section, Error> {
    let mut draft = sheet.draft(&component.variety);
    let (axes, rows) = (draft.axes.clone(), draft.squared_up(draft.axes.len() - 1, Session::short, session)?);
    let v: Vec<_> = axes.iter().map(|_| draft.unknown(Axis::PLAIN)).collect();
    let u = draft.unknown(Axis::PLAIN);
    let in_units: Vec<_> = v.iter().zip(&axes).map(|(v, axis)| draft.mul(v, &draft.number(axis.unit))).collect();
    let images: Vec<_> =
        rows.iter().map(|row| draft.slope(row, &in_units)).chain([draft.combination(direction, &v)]).collect();
    images.iter().for_each(|image| draft.require(&draft.sub(image, &draft.mul(&u, &draft.number(session.short())))));
    draft.require(&draft.sub(&draft.combination(&session.draw(v.len()), &v), &draft.integer(1)));
    let span = draft.span(direction.len(), &[u]);
    Section::new(draft, &span, slice, session)
}
