//! The robust estimate of relative poses.
//!
//! Where most points are on a plane or far away, most samples have only those, and so does the first good pose. Sampling longer would not
//! mend that. So such points are looked for afterwards, and each pose that they allow is tried on all matches.

use super::engine::{Engine, Equations};
use super::plane::{Planes, readings};
use super::position::{Poses, Seen};
use super::residuals::{Model, squared_transfers};
use super::rotation::{Shifts, Turns, turns_of};
use crate::error::{Error, check_finite};
use crate::robust::{Estimate, Estimator, Found, Ransac, Scene, Scorer, WIDEST, thinned};
use crate::vision::rays::in_image;

/// Those that look for a plane or a rotation among the inliers. They find one that has half of them, but for one time in 5,000.
const SAMPLES: usize = 64;
/// So many of the inliers show that.
const ENOUGH: usize = 96;
/// With a smaller share of the inliers, a plane or a rotation does not mislead the sampling.
const DOMINANT: f64 = 0.4;

struct Views<'a, E: Equations<VIEWS, POINTS>, const VIEWS: usize, const POINTS: usize> {
    engine: &'a mut Engine<E, VIEWS, POINTS>,
    /// The square of the widest error that matters.
    limit: f64,
}

impl<E: Equations<VIEWS, POINTS>, const VIEWS: usize, const POINTS: usize> Estimator for Views<'_, E, VIEWS, POINTS> {
    type Match = Seen<VIEWS>;
    type Model = Model<VIEWS>;
    const SAMPLE: usize = POINTS;

    fn solve(&mut self, sample: &[Seen<VIEWS>], models: &mut Vec<Model<VIEWS>>) {
        self.solve_batch(sample, models);
    }

    fn solve_batch(&mut self, samples: &[Seen<VIEWS>], models: &mut Vec<Model<VIEWS>>) {
        /// More samples gain more than more anchors for each.
        const TRIES: usize = 2;
        let samples = samples.as_chunks::<POINTS>().0;
        let turns = |sample: &[Seen<VIEWS>; POINTS]| {
            turns_of(sample)
                .filter(|own| sample.iter().all(|seen| squared_transfers(&own.rotations, seen) < self.limit))
        };
        models.extend(samples.iter().filter_map(turns));
        let solved =
            self.engine.solve(samples, TRIES, |_, poses| models.extend(poses.into_iter().flatten().map(Model::new)));
        debug_assert!(solved.is_ok(), "a standard position is finite");
    }

    #[inline]
    fn squared_error(&self, model: &Model<VIEWS>, seen: &Seen<VIEWS>) -> f64 {
        model.squared_error(seen, self.limit)
    }

    fn refine(&self, model: &Model<VIEWS>, inliers: &[Seen<VIEWS>], scale: f64) -> Model<VIEWS> {
        model.refined(inliers, scale)
    }

    fn mismatch(&self, first: &Seen<VIEWS>, second: &Seen<VIEWS>) -> Option<Seen<VIEWS>> {
        Some(Seen {
            rays: std::array::from_fn(|view| if view == 0 { first.rays[0] } else { second.rays[view] }),
            ..*second
        })
    }
}

pub fn estimate<E: Equations<VIEWS, POINTS>, const VIEWS: usize, const POINTS: usize>(
    engine: &mut Engine<E, VIEWS, POINTS>,
    matches: impl Iterator<Item = Seen<VIEWS>>,
    settings: &Ransac,
) -> Result<Estimate<Poses<VIEWS>>, Error> {
    let checked = |seen: Seen<VIEWS>| {
        check_finite("a direction", seen.rays.iter().chain(&seen.tangents).flatten())?;
        Ok(Seen { rays: crate::vision::rays::try_map(&seen.rays, in_image)?, ..seen })
    };
    let matches = matches.map(checked).collect::<Result<Vec<_>, Error>>()?;
    let mut views = Views { engine, limit: (WIDEST * settings.threshold).powi(2) };
    let found = settings.search(&mut views, &matches)?;
    let scorer = settings.scorer(&views, &matches);
    let (model, scene, alternative) = match with_parallax(&scorer, settings, found.model) {
        turns if turns.is_rotation() => (turns, Scene::Rotation, None),
        model => with_plane(&scorer, settings, model),
    };
    let estimate = scorer.accept(Found { model: scorer.polish(&model), ..found })?;
    Ok(Estimate { scene, alternative: alternative.map(|other| scorer.polish(&other)), ..estimate }
        .map(|model| model.poses))
}

/// A model that has a dominant share of these inliers, with those.
fn dominant<E: Estimator>(
    mut estimator: E,
    settings: &Ransac,
    inliers: &[E::Match],
) -> Option<(E::Model, Vec<E::Match>)> {
    const RISK: f64 = 0.01;
    let found = settings.risk(RISK).most_samples(SAMPLES).search(&mut estimator, &thinned(inliers, ENOUGH)).ok()?;
    let own = settings.scorer(&estimator, inliers).agreeing(&found.model, 1.0);
    (own.len() as f64 >= DOMINANT * inliers.len() as f64).then_some((found.model, own))
}

/// Where turns explain most inliers, the other matches must show a translation. Otherwise it gives the turns.
fn with_parallax<E, const VIEWS: usize>(scorer: &Scorer<'_, E>, settings: &Ransac, model: Model<VIEWS>) -> Model<VIEWS>
where
    E: Estimator<Match = Seen<VIEWS>, Model = Model<VIEWS>>,
{
    /// They find a translation that a tenth of those matches show.
    const SAMPLES: usize = 1000;
    let Some((turns, _)) = dominant(Turns, settings, &scorer.agreeing(&model, 1.0)) else { return model };
    let (turns, limit) = (scorer.polish(&turns), scorer.threshold.powi(2));
    let others: Vec<_> =
        scorer.matches.iter().filter(|seen| squared_transfers(&turns.rotations, seen) >= limit).copied().collect();
    let mut shifts = Shifts { turns, threshold: scorer.threshold };
    let shifted =
        settings.most_samples(SAMPLES).search(&mut shifts, &others).map(|found| scorer.improve(&found.model).0);
    let shown = shifted.into_iter().chain([model]).filter(|own| !own.is_rotation() && shifts.shows(own, &others));
    shown.max_by(|a, b| scorer.support(a).total_cmp(&scorer.support(b))).unwrap_or(turns)
}

/// Tries both poses of a dominant plane. It gives the likelier, and the other unless that is ruled out.
fn with_plane<E, const VIEWS: usize>(
    scorer: &Scorer<'_, E>,
    settings: &Ransac,
    model: Model<VIEWS>,
) -> (Model<VIEWS>, Scene, Option<Model<VIEWS>>)
where
    E: Estimator<Match = Seen<VIEWS>, Model = Model<VIEWS>>,
{
    const FLAT: f64 = 0.9;
    /// In standard deviations of the difference of two poses' inliers. The first decides their order, and the second rules one out.
    const LEAD: [f64; 2] = [1.5, 3.0];
    /// In radians.
    const SAME_POSE: f64 = 0.03;
    let inliers = scorer.agreeing(&model, 1.0);
    let Some((homographies, points)) = dominant(Planes(model), settings, &inliers) else {
        return (model, Scene::General, None);
    };
    let homographies = Planes(model).refine(&homographies, &thinned(&points, 2 * ENOUGH), scorer.threshold);
    let mut readings = readings(&homographies, &points);
    readings.sort_by(|a, b| b.prior.total_cmp(&a.prior));
    let is_same = |a: &Model<VIEWS>, b: &Model<VIEWS>| {
        let gaps = a
            .poses
            .iter()
            .zip(&b.poses)
            .map(|(a, b)| a.rotation.angle_to(&b.rotation) + (a.translation.vector - b.translation.vector).norm());
        gaps.sum::<f64>() < SAME_POSE
    };
    let improved = |own: &Model<VIEWS>| if is_same(own, &model) { model } else { scorer.improve(own).0 };
    let mut candidates: Vec<_> =
        readings.iter().map(|own| improved(&own.model)).chain([model]).map(|own| (own, scorer.inliers(&own))).collect();
    // By McNemar's test.
    let lead = |a: &[usize], b: &[usize]| {
        let apart = a.len() + b.len() - 2 * a.iter().filter(|index| b.binary_search(index).is_ok()).count();
        (a.len() as f64 - b.len() as f64) / (apart.max(1) as f64).sqrt()
    };
    let first = (1..candidates.len())
        .fold(0, |best, own| if lead(&candidates[own].1, &candidates[best].1) > LEAD[0] { own } else { best });
    let (best, own) = candidates.remove(first);
    let mut others = candidates.into_iter().take(readings.len() - usize::from(first < readings.len()));
    let alternative =
        others.find(|(other, theirs)| !is_same(other, &best) && lead(&own, theirs) < LEAD[1]).map(|(other, _)| other);
    let on_plane = own
        .iter()
        .filter(|&&index| squared_transfers(&homographies, &scorer.matches[index]) < scorer.threshold.powi(2));
    (best, if on_plane.count() as f64 >= FLAT * own.len() as f64 { Scene::Plane } else { Scene::General }, alternative)
}
