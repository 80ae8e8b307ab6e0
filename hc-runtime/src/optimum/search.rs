//! Goes through the faces, and solves those that may hold the optimum.

use super::bounds::{Bounds, BoundsMemory, COST};
use super::descent::Descent;
use super::exclusion::ExclusionMemory;
use super::face::{Face, Interior, Oracle, Solved, Unsolved};
use super::horizon::{Limit, Trend};
use super::judge::Judge;
use super::scales::{Level, Scales, for_survey};
use crate::family::fill_tracked;
use crate::family::single::SingleMemory;
use crate::math::arena::Arena;
use crate::math::elementary::Ball;
use crate::math::random::Random;
use crate::model::description::Model;
use crate::model::faces::members;
use crate::model::frame::Axis;
use crate::model::memory::memory;
use crate::options::Options;
use crate::results::optimum::{OptimumStatus, Record};
use crate::scaling::Survey;
use crate::status::{Failure, Status};
use crate::tracker::careful::scalar_workspace_words;
use crate::tracker::result::PathResult;
use hc_format::faces::{Constraint, Role, Set};
use num_complex::Complex64;

/// The boxes that are spent on ruling out a group of faces, one face, and one at a horizon. Each is about as dear as what it can spare.
const PATIENCE: [usize; 3] = [3, 100, 4000];
/// Within so many units of the origin, boxes are of points and not of directions.
const NEAR: f64 = 16.0;
/// A horizon is looked at on so many levels, and on twice as many if no feasible point is found otherwise. Points that appear late are
/// followed as far as f64 allows.
const LEVELS: i32 = 4;
const MOST_LEVELS: i32 = 12;

pub const fn face_model<'a>(model: &'a Model<'a>) -> &'a Model<'a> {
    if let Some(faces) = model.faces { &faces.model } else { model }
}

const fn rank_room(model: &Model<'_>) -> usize {
    if let Some(faces) = model.faces { (faces.layout.multipliers().start + 1).pow(2) } else { 0 }
}

memory! {
    /// The parameters and points are those of the faces' system.
    pub struct SearchMemory for model {
        use bounds: BoundsMemory<'m>,
        use exclusion: ExclusionMemory<'m>,
        use scales: Scales<'m>,
        let cell: [[f64; 2]; model.declared_names().len()],
        let best: [[f64; 2]; model.declared_names().len()],
        let echelon: [u64; rank_room(model)],
        let given: [Complex64; face_model(model).given_names().len()],
        let exact: [Complex64; face_model(model).parameters()],
        let perturbed: [Complex64; face_model(model).parameters()],
        let point: [Complex64; face_model(model).unknowns()],
        let report: [Complex64; face_model(model).report_length()],
        let spare: [Complex64; face_model(model).layout.residual],
        let workspace: [f64; scalar_workspace_words(face_model(model))],
    }
}

/// All that a search needs but its oracle.
pub struct Room<'a> {
    /// As many as `SearchMemory` and the slack of an arena.
    pub words: &'a mut [f64],
    pub record: &'a mut [Complex64],
    pub axes: [&'a mut [Axis]; 2],
    pub slots: &'a mut [Ball],
}

/// Writes the record of a problem's optimum. `parameters` are those that the user's system tracks.
pub fn find_optimum(
    model: &Model<'_>,
    parameters: &[Complex64],
    interior: Interior<'_>,
    options: Options,
    room: Room<'_>,
    oracle: &mut dyn Oracle,
) {
    let Some(faces) = model.faces else { return };
    let (parameters, mut record) = (&parameters[..faces.layout.parameters], Record::blank(model, room.record));
    if parameters.iter().any(|parameter| parameter.im != 0.0)
        || !faces.constants.iter().all(|constant| constant.is_real())
    {
        return record.conclude(OptimumStatus::Unknown, None);
    }
    let SearchMemory {
        bounds,
        exclusion,
        scales,
        cell,
        best,
        echelon,
        given,
        exact,
        perturbed,
        point,
        report,
        spare,
        workspace,
    } = SearchMemory::take(model, &mut Arena::new(room.words));
    given[..parameters.len()].copy_from_slice(parameters);
    let (bounds, single) = (
        Bounds::new(faces, parameters, options.surplus_tolerance(), bounds),
        SingleMemory { workspace, spare, axes: room.axes },
    );
    let judge = Judge {
        model,
        faces,
        bounds,
        exclusion,
        scales,
        record,
        slots: room.slots,
        given,
        cell,
        best_point: best,
        best: None,
        escape: None,
        is_singular: false,
    };
    let descent = Descent { faces, options, single, exact, perturbed, point, report };
    let mut search = Search {
        judge,
        descent,
        oracle,
        interior,
        echelon,
        limit: None,
        floor: f64::NEG_INFINITY,
        is_in_doubt: false,
        looks_far: false,
    };
    let (status, value) = search.run().unwrap_or((OptimumStatus::Unknown, None));
    search.judge.record.conclude(status, value);
}

struct Search<'a> {
    judge: Judge<'a>,
    descent: Descent<'a>,
    oracle: &'a mut dyn Oracle,
    interior: Interior<'a>,
    echelon: &'a mut [u64],
    /// The least of all horizons so far.
    limit: Option<Limit>,
    /// No feasible point costs less.
    floor: f64,
    /// A face that may hold the optimum has not been solved.
    is_in_doubt: bool,
    /// Horizons get more levels.
    looks_far: bool,
}

/// The search has been stopped, or has found that the cost falls for ever.
struct Over;

impl Search<'_> {
    fn run(&mut self) -> Option<(OptimumStatus, Option<f64>)> {
        let Judge { faces, bounds, exclusion, scales, given, slots, .. } = &mut self.judge;
        if !exclusion.find_domain(bounds) {
            return Some((OptimumStatus::Infeasible, None));
        }
        bounds.evaluate(exclusion.domain);
        self.floor = bounds.result(COST).low;
        let Descent { options, single: SingleMemory { workspace, axes: [axes, _], .. }, exact, .. } = &mut self.descent;
        for_survey(faces, given);
        fill_tracked(&faces.model, given.iter().copied(), exact, slots).ok()?;
        Survey::new(&faces.model, exact, workspace, axes);
        scales.measure(bounds, axes, exclusion.domain, &mut Random::new(options.seed));

        self.take_interior();
        let outcome = self.settle(false).and_then(|()| self.settle(true)).and_then(|()| {
            self.looks_far = self.judge.best.is_none() && self.limit.is_none() && !self.is_in_doubt;
            if self.looks_far { self.settle(true) } else { Ok(()) }
        });
        let (best, limit) = (self.judge.best, self.limit);
        Some(match limit.filter(|limit| best.is_none_or(|best| limit.at_most < best.cost.low)) {
            Some(Limit { value: f64::NEG_INFINITY, .. }) => (OptimumStatus::Unbounded, None),
            _ if outcome.is_err() || self.is_in_doubt => return None,
            Some(limit) => (OptimumStatus::NotAttained, Some(limit.value)),
            // A feasible point that beats them all shows that a path has gone astray.
            None if self.judge.exclusion.cheapest[0] < best.map_or(f64::INFINITY, |best| best.cost.low) => return None,
            None if best.is_some() => (OptimumStatus::Attained, None),
            None => (OptimumStatus::Infeasible, None),
        })
    }

    /// Those roots stand for the face with no constraint, and spare its paths. With equations or roots of unknowns they have no such face,
    /// and would lack its singular points.
    fn take_interior(&mut self) {
        let (Self { judge, descent: Descent { report, options, .. }, interior, .. }, face) =
            (self, Face { undecided: 0, ..Face::ANY });
        if judge.faces.those(|own| matches!(own.role, Role::Equation | Role::Radical | Role::Kink)) != 0 {
            return interior.is_whole = false;
        }
        judge.scales.choose(judge.faces, face, Level(0), false, options.seed, judge.given);
        let (unknowns, roots) =
            (judge.faces.layout.unknowns, interior.reports.chunks(judge.model.report_length()).zip(interior.results));
        for (root, result) in roots.filter(|(_, result)| result.status.is_isolated_root()) {
            report[..unknowns].copy_from_slice(&root[..unknowns]);
            report[unknowns] = judge.given[judge.faces.layout.chart().start].inv();
            judge.consider(face, report, result, true, false);
        }
    }

    /// Takes the faces that are at a horizon, or those that are not. One that failed may be ruled out by a later one's cost, and else gets
    /// other random numbers.
    fn settle(&mut self, is_at_horizon: bool) -> Result<(), Over> {
        let Judge { bounds, exclusion, scales, best_point, best, .. } = &mut self.judge;
        best.inspect(|_| scales.include(bounds, best_point));
        exclusion
            .reach
            .iter_mut()
            .zip(&*scales.axes)
            .for_each(|(reach, [origin, unit])| *reach = origin.abs() + NEAR * unit);
        let was_in_doubt = core::mem::take(&mut self.is_in_doubt);
        self.release(self.judge.faces.equations(), 0, is_at_horizon)?;
        if core::mem::take(&mut self.is_in_doubt) {
            self.descent.options.seed = self.descent.options.seed.wrapping_add(1);
            self.release(self.judge.faces.equations(), 0, is_at_horizon)?;
        }
        self.is_in_doubt |= was_in_doubt;
        Ok(())
    }

    /// Takes the faces on which these equations are active. Where their gradients cancel, they may cut out more than their number says, and
    /// an optimum there is critical for only some of them. So each from one on is then left out in turn.
    fn release(&mut self, equations: Set, from: usize, is_at_horizon: bool) -> Result<(), Over> {
        let faces = self.judge.faces;
        let undecided = faces.those(|own| !matches!(own.role, Role::Equation | Role::Radical))
            & if is_at_horizon { Set::MAX } else { !faces.horizons() };
        self.judge.is_singular = false;
        self.branch(
            Face { active: equations | faces.those(|own| own.role == Role::Radical), negative: 0, undecided },
            is_at_horizon,
        )?;
        let is_worth = self.judge.is_singular && equations.count_ones() > 1;
        members(equations)
            .filter(|&number| is_worth && number >= from)
            .try_for_each(|number| self.release(equations & !(1 << number), number, is_at_horizon))
    }

    /// Decides one more constraint: the horizons first, and an inactive one before an active one.
    fn branch(&mut self, face: Face, is_at_horizon: bool) -> Result<(), Over> {
        let faces = self.judge.faces;
        let (horizons, has_horizon) = (face.undecided & faces.horizons(), face.active & faces.horizons() != 0);
        let patience = PATIENCE[if face.undecided != 0 { 0 } else { 1 + usize::from(has_horizon) }];
        if self.oracle.is_stopped() {
            return Err(Over);
        } else if (is_at_horizon && !has_horizon && horizons == 0) || !self.judge.may_hold_optimum(face, patience) {
            return Ok(());
        }
        let Some(number) = members(if horizons != 0 { horizons } else { face.undecided }).next() else {
            self.is_in_doubt |= match members(face.active).all(|number| faces.constraint(number).has_edge) {
                false => true,
                true if face.active == 0 && self.interior.is_whole => false,
                true if has_horizon => !self.approach(face)?,
                true => !self.solve(face, Level(0), true)?,
            };
            return Ok(());
        };
        let (Constraint { role, .. }, bit) = (faces.constraint(number), 1 << number);
        let choices = [(0, 0, true), (0, bit, role == Role::Kink), (bit, 0, true), (bit, bit, role == Role::Pole)];
        for (active, negative, _) in choices.into_iter().filter(|choice| choice.2) {
            let next = Face {
                active: face.active | active,
                negative: face.negative | negative,
                undecided: face.undecided & !bit,
            };
            if active == 0 || faces.is_independent(next.active, self.echelon) {
                self.branch(next, is_at_horizon)?;
            }
        }
        Ok(())
    }

    /// Follows a face's least cost towards its horizons. It says whether the limit is known.
    fn approach(&mut self, face: Face) -> Result<bool, Over> {
        let mut trend = Trend::NONE;
        for level in 1..=MOST_LEVELS {
            self.judge.escape = None;
            if !self.solve(face, Level(level), trend.levels == 0)? {
                // The farther levels only confirm the others.
                if level < LEVELS {
                    return Ok(false);
                }
                break;
            }
            trend = self.judge.escape.map_or(Trend::NONE, |cost| trend.then(cost));
            if level >= LEVELS
                && (trend.levels >= Trend::ENOUGH || (trend.levels == 0 && (!self.looks_far || level >= 2 * LEVELS)))
            {
                break;
            }
        }
        let Some(limit) = trend.limit(self.floor) else { return Ok(trend.levels == 0) };
        self.limit = Some(self.limit.map_or(limit, |other| Limit {
            value: other.value.min(limit.value),
            at_most: other.at_most.min(limit.at_most),
        }));
        if limit.value == f64::NEG_INFINITY && self.judge.best.is_none_or(|best| limit.at_most < best.cost.low) {
            Err(Over)
        } else {
            Ok(true)
        }
    }

    /// Judges a face's critical points, and says whether it has seen all. If they are not isolated, or a path fails, it takes the limits of
    /// those of a perturbed problem: one of them is an optimum if the face has any. `may_rest` if a point at a horizon may be one.
    fn solve(&mut self, face: Face, level: Level, may_rest: bool) -> Result<bool, Over> {
        let (Self { judge, descent, oracle, .. }, mut is_whole) = (self, false);
        let (model, seed) = (&judge.faces.model, descent.options.seed);
        for is_perturbed in [false, true] {
            let tracked = if is_perturbed { &mut *descent.perturbed } else { &mut *descent.exact };
            judge.scales.choose(judge.faces, face, level, is_perturbed, seed, judge.given);
            if is_whole || fill_tracked(model, judge.given.iter().copied(), tracked, judge.slots).is_err() {
                break;
            }
            let Solved { reports, results, has_curves } =
                match oracle.solve(face.active, tracked, is_perturbed || level.0 > 0, judge.slots) {
                    Ok(solved) => solved,
                    Err(Unsolved::Beyond) => break,
                    Err(Unsolved::Stopped) => return Err(Over),
                };
            let is_open = |end: &PathResult| end.status.is_failure() || end.status == Status::NonIsolated;
            is_whole = is_perturbed || !has_curves;
            judge.is_singular |= is_perturbed && !results.iter().any(|end| end.status.is_root());
            for (mut report, &(mut result)) in reports.chunks(model.report_length()).zip(results) {
                let is_limit = is_perturbed && result.status == Status::Regular;
                if is_limit {
                    (result, report) = (descent.run(report, judge.slots), &*descent.report);
                }
                match result.status {
                    Status::AtInfinity | Status::Extraneous => {}
                    _ if (is_limit && result.status.is_root()) || !(is_perturbed || is_open(&result)) => {
                        judge.consider(face, report, &result, may_rest, is_limit);
                    }
                    Status::Singular | Status::NonIsolated | Status::Failed(Failure::Endgame)
                        if is_perturbed && judge.scales.is_far_from_real(report) => {}
                    _ => is_whole = false,
                }
            }
        }
        Ok(is_whole)
    }
}
