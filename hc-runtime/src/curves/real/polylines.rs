//! Joins the parts of arcs that are in the region into branches, which run from crossing to crossing.

use super::arcs::{Arc, Sample, Skeleton};
use super::region::Region;
use crate::error::Error;
use crate::solve::slicing::session::Session;
use std::collections::BTreeMap;

/// A polyline stays this near to its curve, in each unknown and output, relative to how far that varies. It is half a pixel in a thousand.
const SAG: f64 = 5e-4;
/// Points that are nearer than this, in the same measure, are one in any picture.
const SPECK: f64 = 1e-5;
/// Points that are nearer than this are one point with its errors. A comparison is decided to two digits more.
const NOISE: f64 = 1e-8;

/// The real curves of a problem. Each point has the declared unknowns and then the outputs, and is on its curve to the accuracy of a root.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RealCurves {
    /// The polylines.
    pub branches: Vec<Branch>,
    /// The points at which more than two ends of branches meet.
    pub crossings: Vec<Vec<f64>>,
    /// The real points that are on no branch: isolated roots, and points of curves whose neighbours are all complex.
    pub points: Vec<Vec<f64>>,
    /// Otherwise the decomposition was not complete, or a path failed, and something may be missing.
    pub is_complete: bool,
}

/// A part of a real curve with no crossing inside it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Branch {
    /// The index of its component.
    pub component: usize,
    /// The straight lines between them miss the curve by about 1/2000 of the curves' extent at most. Angles and signs do not jump.
    pub points: Vec<Vec<f64>>,
    /// What is at the first point, and at the last.
    pub ends: [BranchEnd; 2],
}

/// What ends a [`Branch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BranchEnd {
    /// Nothing: the branch is a circuit, and its last point is its first again.
    Closed,
    /// The crossing of this index.
    Crossing(usize),
    /// A bound, a `require`, a pole, or a square root that becomes zero.
    Edge,
    /// It goes on for ever, and is cut off some way beyond all that happens to it.
    Unbounded,
}

#[derive(Clone, Copy, PartialEq)]
enum Joint {
    Vertex(usize),
    Free(BranchEnd),
}

struct Piece {
    component: usize,
    points: Vec<Vec<f64>>,
    ends: [Joint; 2],
}

pub fn draw(mut skeleton: Skeleton<'_>, session: &mut Session<'_>) -> Result<RealCurves, Error> {
    let region = skeleton.region;
    let are_cut: Vec<bool> = skeleton.arcs.iter_mut().map(|arc| cut_off(region, arc)).collect();
    let extents = extents(skeleton.inside());
    skeleton.refine(&|arc, step| is_coarse(region, &extents, arc, step), session)?;
    let gap = |a: &[f64], b: &[f64]| {
        region
            .aligned(a, b)
            .iter()
            .zip(b)
            .zip(&extents)
            .map(|((a, b), extent)| (a - b).abs() / extent)
            .fold(0.0, f64::max)
    };

    let mut places: Vec<Vec<f64>> = skeleton.vertices.iter().map(|(_, spot)| spot.values.clone()).collect();
    let (mut pieces, mut points) = (Vec::new(), Vec::new());
    for (arc, is_cut) in skeleton.arcs.iter().zip(are_cut) {
        for run in arc
            .samples
            .chunk_by(|a, b| a.spot.is_inside && b.spot.is_inside && !region.is_torn(&a.spot, &b.spot))
            .filter(|run| run[0].spot.is_inside)
        {
            let ends = [(0, &run[0]), (1, &run[run.len() - 1])].map(|(end, sample)| match arc.ends[end] {
                Some(vertex) if sample.place == end as f64 => Joint::Vertex(vertex),
                _ if end == 0
                    || !arc.is_ray()
                    || !arc.samples.last().is_some_and(|last| std::ptr::eq(last, sample)) =>
                {
                    Joint::Free(BranchEnd::Edge)
                }
                _ if is_cut => Joint::Free(BranchEnd::Unbounded),
                _ if region.groups().next().is_none() => Joint::Free(BranchEnd::Edge),
                // It has left a projective group's chart, and comes back on the other side.
                _ => {
                    let known = (skeleton.vertices.len()..places.len())
                        .find(|&vertex| gap(&places[vertex], &sample.spot.values) < SAG);
                    places.extend(known.is_none().then(|| sample.spot.values.clone()));
                    Joint::Vertex(known.unwrap_or(places.len() - 1))
                }
            });
            pieces.push(Piece {
                component: arc.component,
                points: run.iter().map(|sample| sample.spot.values.clone()).collect(),
                ends,
            });
        }
    }
    // The region has only one point of such a piece, which may be on others too.
    let is_point = |piece: &mut Piece| {
        piece.ends.contains(&Joint::Free(BranchEnd::Edge))
            && piece.points.iter().all(|own| gap(own, &piece.points[0]) < NOISE)
    };
    for Piece { points: mut own, ends, .. } in pieces.extract_if(.., is_point).collect::<Vec<_>>() {
        let is_joined = ends
            .iter()
            .any(|end| matches!(end, Joint::Vertex(_)) && pieces.iter().any(|piece| piece.ends.contains(end)));
        if !is_joined && points.iter().all(|known: &Vec<f64>| gap(known, &own[0]) >= NOISE) {
            points.push(own.swap_remove(0));
        }
    }
    let (crossings, mut branches) = join(pieces, region, &places);
    for branch in &mut branches {
        let last = branch.points[branch.points.len() - 1].clone();
        branch.points.dedup_by(|own, kept| gap(own, kept) < SPECK);
        let kept = branch.points.len().max(2) - 1;
        branch.points.splice(kept.., [last]);
    }
    let is_alone = |vertex: usize| !skeleton.arcs.iter().any(|arc| arc.ends.contains(&Some(vertex)));
    points.extend(
        skeleton
            .vertices
            .iter()
            .enumerate()
            .filter(|&(vertex, (_, spot))| spot.is_inside && is_alone(vertex))
            .map(|(_, (_, spot))| spot.values.clone()),
    );
    Ok(RealCurves { branches, crossings, points, is_complete: skeleton.is_complete })
}

/// Shortens a ray that stays in the region and grows without bound, and says whether it has.
fn cut_off(region: &Region<'_>, arc: &mut Arc) -> bool {
    /// That is at twice the spread of its component's folds.
    const LEAST_PLACE: f64 = 0.6;
    let [.., first, second, last] = &arc.samples[..] else { return arc.is_ray() };
    let unknowns = region.variety.model().declared_names().len();
    let step = |a: &Sample, b: &Sample| region.distance(&a.spot.values, &b.spot.values[..unknowns]);
    if !arc.is_ray() || !last.spot.is_inside || step(second, last) < step(first, second) {
        return false;
    }
    let way = |sample: &Sample| (arc.level(sample.place) - arc.level(0.0)).abs();
    let entry = arc.samples.iter().rfind(|sample| !sample.spot.is_inside).map_or(0.0, way);
    let kept = arc.samples.iter().position(|sample| sample.place >= LEAST_PLACE && way(sample) >= 2.0 * entry);
    arc.samples.truncate(kept.map_or(usize::MAX, |kept| kept + 1));
    true
}

/// How far each value varies. One that is constant has its noise left out.
fn extents<'a>(points: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
    let mut ranges: Vec<[f64; 2]> = Vec::new();
    for point in points {
        ranges.resize(point.len(), [f64::INFINITY, f64::NEG_INFINITY]);
        ranges.iter_mut().zip(point).for_each(|([least, most], &x)| (*least, *most) = (least.min(x), most.max(x)));
    }
    let extent = |[least, most]: [f64; 2]| {
        Some(most - least)
            .filter(|&extent| extent > NOISE * most.abs().max(-least).min(1.0) && extent > 1e-13 * most.abs())
    };
    ranges.into_iter().map(|range| extent(range).unwrap_or(f64::INFINITY)).collect()
}

fn is_coarse(region: &Region<'_>, extents: &[f64], arc: &Arc, step: usize) -> bool {
    let (a, b) = (&arc.samples[step].spot, &arc.samples[step + 1].spot);
    let is_bent = |(index, extent): (usize, &f64)| {
        let value = |sample: &Sample| region.aligned(&sample.spot.values, &a.values)[index];
        let rise = (value(&arc.samples[step + 1]) - a.values[index]).abs();
        // An output that jumps, or has a pole, is followed only so far.
        arc.sag(step, value) > SAG * extent
            && (rise > SPECK * extent || arc.samples[step + 1].place - arc.samples[step].place > SAG)
            && rise < extent / SAG
    };
    a.is_inside
        && b.is_inside
        && arc.samples[step + 1].place - arc.samples[step].place > SPECK
        && extents.iter().enumerate().any(is_bent)
}

/// Gives the crossings, and the branches.
fn join(pieces: Vec<Piece>, region: &Region<'_>, places: &[Vec<f64>]) -> (Vec<Vec<f64>>, Vec<Branch>) {
    let mut at_vertex = BTreeMap::<usize, Vec<(usize, usize)>>::new();
    for (index, end) in (0..pieces.len()).flat_map(|piece| [(piece, 0), (piece, 1)]) {
        if let Joint::Vertex(vertex) = pieces[index].ends[end] {
            at_vertex.entry(vertex).or_default().push((index, end));
        }
    }
    let is_crossing = |ends: &[(usize, usize)]| {
        ends.len() > 2 || ends.iter().any(|(piece, _)| pieces[*piece].component != pieces[ends[0].0].component)
    };
    let crossings: Vec<usize> =
        at_vertex.iter().filter(|(_, ends)| is_crossing(ends)).map(|(&vertex, _)| vertex).collect();
    // The end that follows on one, or else what is there.
    let beyond = |own @ (piece, end): (usize, usize)| match pieces[piece].ends[end] {
        Joint::Free(end) => Err(end),
        Joint::Vertex(vertex) => match crossings.binary_search(&vertex) {
            Ok(crossing) => Err(BranchEnd::Crossing(crossing)),
            Err(_) => at_vertex[&vertex].iter().copied().find(|&other| other != own).ok_or(BranchEnd::Edge),
        },
    };
    let (mut is_used, mut branches) = (vec![false; pieces.len()], Vec::new());
    let starts = || (0..pieces.len()).flat_map(|piece| [(piece, 0), (piece, 1)]);
    // What is left after the open branches are circuits.
    for start in starts().filter(|&start| beyond(start).is_err()).chain(starts()) {
        let (mut points, mut next) = (Vec::<Vec<f64>>::new(), Ok(start));
        while let Some((piece, end)) = next.ok().filter(|&(piece, _)| !std::mem::replace(&mut is_used[piece], true)) {
            let own = &pieces[piece].points;
            for point in (0..own.len()).map(|position| &own[if end == 0 { position } else { own.len() - 1 - position }])
            {
                points.push(region.aligned(point, points.last().unwrap_or(point)));
            }
            next = beyond((piece, 1 - end));
        }
        let ends = [beyond(start), next].map(|end| end.err().unwrap_or(BranchEnd::Closed));
        branches.extend((!points.is_empty()).then_some(Branch { component: pieces[start.0].component, points, ends }));
    }
    (crossings.into_iter().map(|vertex| places[vertex].clone()).collect(), branches)
}
