//! Real points on surfaces and on anything larger (Hauenstein, *Numerically computing real points on algebraic sets*, 2013).
//!
//! Each closed piece has a point that is nearest to a given one. With generic numbers added to the equations, their roots are smooth,
//! and the critical points of the distance are regular. As those numbers fall to zero, the critical points come to every such
//! point, even where the piece is singular. The same is done on each face that the region's boundaries cut out.

use super::boundaries::Formulas;
use super::limits::{Limit, real_limits};
use super::region::Region;
use crate::curves::witness_points::solve;
use crate::error::Error;
use crate::inspection::with_inspector;
use crate::math::random::direction;
use crate::math::ring::Ring;
use crate::model::frame::Axis;
use crate::solve::slicing::draft::Draft;
use crate::solve::slicing::section::Section;
use crate::solve::slicing::session::Session;
use crate::solve::target::Target;
use crate::status::Status;
use hc_compiler::Polynomial;
use num_complex::Complex64;

/// So many faces may be searched.
const MOST_FACES: usize = 4096;
/// The given point and the boundaries are also moved by this, relative to their scales. The nearest points are then isolated, and some
/// are strictly inside. It changes the least distance by its square.
const NUDGE: f64 = 1e-5;
/// Beyond so many boundaries of one face, the others are moved only to the side on which a `require` holds.
const MOST_SIGNS: usize = 6;

/// Some real points. Each has the declared unknowns and then the outputs, and meets every `require`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RealPoints {
    /// The points.
    pub points: Vec<Vec<f64>>,
    /// Otherwise the decomposition was not complete, a path failed, or a surface has a `require` that is not algebraic.
    pub is_complete: bool,
}

/// The distance is the sum of the squares of some functions' differences from a point's values.
#[derive(Default)]
struct Distance {
    functions: Vec<Polynomial>,
    values: Vec<f64>,
    units: Vec<f64>,
}

struct Search<'a> {
    region: &'a Region<'a>,
    /// It has no equations, but those of the lengths of projective groups.
    draft: Draft,
    distance: Distance,
    /// The problem's, with multipliers that are unlike the rows'.
    inputs: Vec<Complex64>,
    found: Vec<Vec<Complex64>>,
    is_complete: bool,
}

/// Those of the distance from a point of the user's, or with `None` from a generic one.
pub fn points(
    region: &Region<'_>,
    dimensions: &[usize],
    point: Option<&[f64]>,
    session: &mut Session<'_>,
) -> Result<RealPoints, Error> {
    if dimensions.is_empty() {
        return Ok(RealPoints { points: Vec::new(), is_complete: true });
    }
    let (variety, mut draft) = (region.variety, region.variety.draft());
    let formulas = Formulas::new(variety, &draft);
    let ((boundaries, is_complete), readings) = (formulas.boundaries(), formulas.readings);
    let boundaries = draft.normalised(&boundaries, session)?;
    let square_up =
        |&dimension: &usize| draft.squared_up(variety.axes.len() - dimension, |session| session.real().into(), session);
    let systems = dimensions.iter().map(square_up).collect::<Result<Vec<_>, _>>()?;
    draft.equations.clear();
    let distance = match point {
        Some(point) => Distance::from_point(region, &mut draft, readings, point),
        None => Distance::generic(&draft, session),
    };
    let inputs = Target::new(variety.model(), &variety.parameters, &mut session.random).inputs;
    let mut search = Search { region, draft, distance, inputs, found: Vec::new(), is_complete };
    for (rows, &dimension) in systems.iter().zip(dimensions) {
        let faces: f64 = (0..=dimension.min(boundaries.len()))
            .map(|size| (0..size).map(|k| (boundaries.len() - k) as f64 / (k + 1) as f64).product::<f64>())
            .sum();
        if faces > MOST_FACES as f64 {
            return Err(Error::TooLarge {
                message: format!(
                    "the `require`s cut out up to {faces:.0} faces, which is over the limit of {MOST_FACES}"
                ),
            });
        }
        let mut pending = vec![Vec::new()];
        while let Some(face) = pending.pop() {
            let own: Vec<_> = face.iter().map(|&boundary: &usize| boundaries[boundary].clone()).collect();
            // A face of one that is empty is empty too.
            if search.on_face(rows, &own, session)? && face.len() < dimension {
                pending.extend(
                    (face.last().map_or(0, |last| last + 1)..boundaries.len())
                        .map(|next| [&face[..], &[next]].concat()),
                );
            }
        }
    }
    Ok(RealPoints {
        points: search.found.iter().map(|point| region.spot(point).values).collect(),
        is_complete: search.is_complete,
    })
}

impl Distance {
    fn generic(draft: &Draft, session: &mut Session<'_>) -> Self {
        let functions: Vec<_> = (0..draft.axes.len()).map(|unknown| draft.coordinate(unknown)).collect();
        Self {
            values: functions.iter().map(|_| session.real()).collect(),
            units: vec![1.0; functions.len()],
            functions,
        }
    }

    /// Each projective group gets an unknown that scales it to length 1, with either sign.
    fn from_point(region: &Region<'_>, draft: &mut Draft, mut functions: Vec<Polynomial>, point: &[f64]) -> Self {
        let (mut values, unknowns) =
            (region.normalised(point), (0..draft.axes.len()).map(|unknown| draft.bench.unknown(unknown)));
        let unknowns: Vec<_> = unknowns.zip(draft.axes.iter().map(|axis| axis.unit)).collect();
        let unit =
            |function: &Polynomial| unknowns.iter().find(|(own, _)| own == function).map_or(1.0, |(_, unit)| *unit);
        let mut units: Vec<f64> = functions.iter().map(unit).collect();
        for angle in region.angles() {
            values.push(values[angle].sin());
            (values[angle], units[angle]) = (values[angle].cos(), 1.0);
        }
        for group in region.groups() {
            let scale = draft.unknown(Axis::PLAIN);
            group.clone().for_each(|at| (functions[at], units[at]) = (draft.mul(&functions[at], &scale), 1.0));
            draft.require(
                &draft.sub(&draft.dot(functions[group].iter().map(|own| (own.clone(), own))), &draft.integer(1)),
            );
        }
        Self { functions, values, units }
    }
}

impl Search<'_> {
    /// It says whether the face may have any point.
    fn on_face(
        &mut self,
        rows: &[Polynomial],
        boundaries: &[Polynomial],
        session: &mut Session<'_>,
    ) -> Result<bool, Error> {
        let (Distance { values, units, .. }, levels) = (&self.distance, rows.len() + boundaries.len());
        let beside = values.iter().zip(units).map(|(value, unit)| value + session.short() * unit).collect::<Vec<_>>();
        let start = [session.draw(levels), beside].concat();
        let family = self.lagrange(&[rows, boundaries].concat(), &start, session)?;
        let generic = solve(family.model(), &family.inputs(&start), session)?;
        session.report()?;
        self.is_complete &=
            generic.failed_paths == 0 && generic.roots.iter().all(|(_, end)| end.status == Status::Regular);

        let exact =
            vec![0.0; levels].into_iter().chain(values.iter().copied()).map(Complex64::from).collect::<Vec<_>>();
        let nudged = |signs: usize| {
            let sides = (0..boundaries.len())
                .map(|boundary| if boundary < MOST_SIGNS && signs >> boundary & 1 == 1 { -NUDGE } else { NUDGE });
            let point = values
                .iter()
                .zip(units)
                .enumerate()
                .map(|(index, (value, unit))| value + NUDGE * unit * direction(index).re);
            vec![0.0; rows.len()].into_iter().chain(sides).chain(point).map(Complex64::from).collect()
        };
        let targets: Vec<Vec<Complex64>> =
            [exact].into_iter().chain((0..1 << boundaries.len().min(MOST_SIGNS)).map(nudged)).collect();
        let points: Vec<Complex64> = generic.roots.into_iter().flat_map(|(point, _)| point).collect();
        for (number, target) in targets.iter().enumerate() {
            let (limits, are_all) = real_limits(self.region.variety, &family, [&start, target], &points, session)?;
            // The given point itself may be special, so that its paths have no ends of their own.
            self.is_complete &= number == 0 || are_all;
            limits.into_iter().for_each(|limit| self.consider(limit));
        }
        Ok(!points.is_empty() || generic.failed_paths > 0)
    }

    /// Its parameters are the rows' levels and the distance's point. The multipliers are projective, since at a singular point the
    /// distance's is zero.
    fn lagrange(&self, rows: &[Polynomial], start: &[Complex64], session: &mut Session<'_>) -> Result<Section, Error> {
        let (mut draft, Distance { functions, units, .. }) = (self.draft.clone(), &self.distance);
        let (first, unknowns, lengths) = (draft.parameters.len(), draft.axes.len(), draft.equations.clone());
        let given: Vec<_> = start.iter().map(|&value| draft.parameter(value)).collect();
        rows.iter().zip(&given).for_each(|(row, level)| draft.require(&draft.sub(row, level)));
        let multipliers: Vec<_> = (0..=rows.len() + lengths.len()).map(|_| draft.unknown(Axis::PLAIN)).collect();
        let misses: Vec<_> =
            functions.iter().zip(&given[rows.len()..]).map(|(function, value)| draft.sub(function, value)).collect();
        let weight = draft.number(units.iter().copied().fold(0.0, f64::max).powi(-2));
        let cost = draft.mul(&draft.dot(misses.iter().map(|miss| (miss.clone(), miss))), &weight);
        let lagrangian = draft.dot(rows.iter().chain(&lengths).cloned().chain([cost]).zip(&multipliers));
        for (_, slope) in draft.bench.gradient(&lagrangian).into_iter().filter(|&(unknown, _)| unknown < unknowns) {
            draft.require(&slope);
        }
        draft
            .require(&draft.sub(&draft.combination(&session.draw(multipliers.len()), &multipliers), &draft.integer(1)));
        Section::family(draft, first, session)
    }

    /// Takes it in, if it is a new root of all the equations, and in the region.
    fn consider(&mut self, Limit { point, radius }: Limit) {
        let variety = self.region.variety;
        let is_root = with_inspector(variety.model(), &self.inputs, variety.frame(), None, |own| {
            own.is_near_zero(&point, radius)
        });
        if is_root
            && self.region.spot(&point).is_inside
            && self.found.iter().all(|known| variety.distance(known, &point) > radius)
        {
            self.found.push(point);
        }
    }
}
