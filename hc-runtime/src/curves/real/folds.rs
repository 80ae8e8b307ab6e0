//! The real points at which a curve is singular, or runs across a direction. Between those, each real branch is a graph over that
//! direction.
//!
//! There the Jacobian, with the direction as a further row, takes some vector to zero. That is solved on the curve by regeneration
//! (Hauenstein, Sommese and Wampler, 2011). Each row starts as a product of slices, as many as its degree, and of a generic linear
//! function of the vector. A start point is on one slice of one row, and has the vector at which the other rows' functions vanish.

use super::limits::{Limit, real_limits};
use crate::curves::component::Component;
use crate::curves::deflation::{DeflatedSystem, resolution};
use crate::curves::variety::Variety;
use crate::error::Error;
use crate::linear::pivoted::Pivoted;
use crate::math::complex::Cx;
use crate::math::ring::{Plain, Ring};
use crate::model::frame::Axis;
use crate::solve::slicing::draft::Draft;
use crate::solve::slicing::monodromy::{Aim, Monodromy};
use crate::solve::slicing::section::{Care, Section, Slices};
use crate::solve::slicing::session::Session;
use crate::solve::slicing::trace::Trace;
use crate::status::Status;
use num_complex::Complex64;

/// Those of all of a decomposition's curves.
#[derive(Clone, Debug)]
pub struct Folds {
    /// It is real and generic.
    pub direction: Vec<Complex64>,
    /// With each curve's index.
    pub of_curves: Vec<(usize, Vec<Limit>)>,
    pub are_all: bool,
}

impl Folds {
    pub fn new(variety: &Variety, components: &[Component], session: &mut Session<'_>) -> Result<Self, Error> {
        let mut own = Self {
            direction: variety.axes.iter().map(|_| session.real().into()).collect(),
            of_curves: Vec::new(),
            are_all: true,
        };
        for (index, component) in components.iter().enumerate() {
            let Some(deflated) = component.deflated.as_ref().filter(|_| component.dimension() == 1) else { continue };
            let (folds, are_all) = folds(component, deflated, &own.direction, session)?;
            own.of_curves.push((index, folds));
            own.are_all &= are_all;
        }
        Ok(own)
    }
}

/// A curve's points on a slice in all of its deflated system's unknowns.
struct Witness<'a> {
    section: &'a Section,
    slice: Slices,
    points: Vec<Complex64>,
}

/// It also says whether those are surely all.
fn folds(
    component: &Component,
    deflated: &DeflatedSystem,
    direction: &[Complex64],
    session: &mut Session<'_>,
) -> Result<(Vec<Limit>, bool), Error> {
    let (variety, draft) = (&component.variety, deflated.draft(&component.variety));
    if draft.axes.len() == direction.len() {
        let witness =
            Witness { section: &deflated.section, slice: component.slices.clone(), points: component.points.clone() };
        regenerate(variety, draft, &witness, direction, session)
    } else {
        // A deflation's unknowns have poles, near which a slice in them has more points.
        let (own, constant) = component.slices.split_at(direction.len());
        let (own, slice) = (
            [own, &vec![Complex64::ZERO; draft.axes.len() - own.len()], constant].concat(),
            session.draw(draft.axes.len() + 1),
        );
        let section = &Section::new(draft.clone(), &draft.span(draft.axes.len()), &slice, session)?;
        let (seeds, traced) = (
            section.carry([&own, &slice], &component.points, Care::OwnEnd, session)?,
            Vec::from_iter(0..draft.axes.len()),
        );
        let trace = Trace { section, resolution: resolution(variety), traced: &traced };
        let mut search = Monodromy::new(trace, Aim::Complete { most: usize::MAX, care: Care::OwnEnd }, &slice, &seeds);
        search.run(session)?;
        let (ends, are_all) = regenerate(
            variety,
            draft,
            &Witness { section, slice, points: search.all_points().to_vec() },
            direction,
            session,
        )?;
        Ok((ends, are_all && search.components().next().is_some()))
    }
}

fn regenerate(
    variety: &Variety,
    mut draft: Draft,
    witness: &Witness<'_>,
    direction: &[Complex64],
    session: &mut Session<'_>,
) -> Result<(Vec<Limit>, bool), Error> {
    let (size, first, span) = (draft.axes.len(), draft.parameters.len(), draft.span(draft.axes.len()));
    let (rows, from, to) = (
        draft.squared_up(size - 1, Session::short, session)?,
        [session.short(), Complex64::ZERO],
        [Complex64::ZERO, Complex64::ONE],
    );
    let vector: Vec<_> = (0..size).map(|_| draft.unknown(Axis::PLAIN)).collect();
    let in_units: Vec<_> =
        vector.iter().zip(&draft.axes).map(|(entry, axis)| draft.mul(entry, &draft.number(axis.unit))).collect();
    let targets: Vec<_> =
        rows.iter().map(|row| draft.slope(row, &in_units)).chain([draft.combination(direction, &vector)]).collect();
    let (weights, functions) =
        (from.map(|weight| draft.parameter(weight)), Vec::from_iter((0..=size).map(|_| session.draw(size))));
    let (mut starts, mut are_all) = (Vec::new(), true);
    for (row, target) in targets.iter().enumerate() {
        let (mut start, own) = (draft.combination(&functions[row], &vector), kernel(&functions, row));
        for _ in 1..draft.bench.degree(target) {
            let slice = session.draw(size + 1);
            start = draft.mul(&start, &draft.combination(&slice, &span));
            let ends = witness.section.carry([&witness.slice, &slice], &witness.points, Care::OwnEnd, session)?;
            are_all &= ends.results.iter().all(|end| end.status == Status::Regular);
            starts.extend(
                ends.ends()
                    .filter(|(_, end)| end.status == Status::Regular)
                    .flat_map(|(point, _)| point.iter().chain(&own)),
            );
        }
        draft.require(&draft.dot([start, target.clone()].into_iter().zip(&weights)));
    }
    draft.require(&draft.sub(&draft.combination(&functions[size], &vector), &draft.integer(1)));
    let (limits, is_sure) =
        real_limits(variety, &Section::family(draft, first, session)?, [&from, &to], &starts, session)?;
    Ok((limits, are_all && is_sure))
}

/// The vector at which the last function is 1, and all others but one vanish.
fn kernel(functions: &[Vec<Complex64>], left_out: usize) -> Vec<Complex64> {
    let size = functions.len() - 1;
    let kept = functions.iter().enumerate().filter(|&(row, _)| row != left_out);
    let mut matrix: Vec<Cx<f64>> = kept.flat_map(|(_, function)| function.iter().map(|&entry| entry.into())).collect();
    let mut vector = vec![Plain.integer(0); size];
    Pivoted::new(&Plain, &mut matrix, &mut vec![1.0; 2 * size], &mut vec![[0; 2]; size])
        .inverse_column(size - 1, &mut vector);
    vector.into_iter().map(Complex64::from).collect()
}
