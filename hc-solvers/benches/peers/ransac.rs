//! Robust estimates beside PoseLib's, with its `min_iterations` at 32.
//!
//! `MATCHES` is a folder with a folder for each set of scenes. A scene's first line has the threshold, and each true pose's quaternion and
//! translation. Each further line has a match at the depth 1: in two views or three, or a known point and its image.

use crate::common::experiment::{quantile, timed};
use crate::common::{Outcome, random::Random};
use crate::scenes::footage::Footage;
use crate::{peer, python};
use hc_solvers::{AnchoredFivePoint, AnchoredFourPoint, Estimate, Match, P3p, PointTrack, Ransac, Scene};
use nalgebra::{Isometry3, Point3, Quaternion, UnitQuaternion, Vector3};
use std::path::{Path, PathBuf};

const SEEDS: u64 = 30;
/// In degrees.
const RIGHT: f64 = 5.0;
/// The numbers of a known point and its image.
const ABSOLUTE: usize = 5;

struct Case {
    threshold: f64,
    truth: Vec<Isometry3<f64>>,
    rows: Vec<Vec<f64>>,
}

fn pose(numbers: &[f64; 7]) -> Isometry3<f64> {
    let [i, j, k, w, x, y, z] = *numbers;
    Isometry3::from_parts([x, y, z].into(), UnitQuaternion::from_quaternion(Quaternion::new(w, i, j, k)))
}

impl Case {
    fn read(path: &Path) -> Outcome<Self> {
        let row = |line: &str| line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>();
        let mut rows = std::fs::read_to_string(path)?.lines().map(row).collect::<Result<Vec<_>, _>>()?;
        let first = rows.remove(0);
        Ok(Self { threshold: first[0], truth: first[1..].as_chunks().0.iter().map(pose).collect(), rows })
    }

    /// In degrees: the rotation's, or the angle of a relative pose's translation if that is more.
    fn error(&self, poses: &[Isometry3<f64>]) -> f64 {
        let of = |(own, truth): (&Isometry3<f64>, &Isometry3<f64>)| {
            let (a, b) = (own.translation.vector, truth.translation.vector);
            let shift = if (a.norm() == 0.0) == (b.norm() == 0.0) { a.angle(&b) } else { 1.0 };
            own.rotation.angle_to(&truth.rotation).max(if self.rows[0].len() == ABSOLUTE { 0.0 } else { shift })
        };
        poses.iter().zip(&self.truth).map(of).fold(0.0, f64::max).to_degrees()
    }
}

#[derive(Default)]
struct Solvers(AnchoredFivePoint, AnchoredFourPoint, P3p);

impl Solvers {
    /// The errors of the pose and of any alternative, and the scene.
    fn estimate(&mut self, case: &Case, seed: u64) -> Outcome<([f64; 2], Scene)> {
        fn judged<P>(estimate: Estimate<P>, error: impl Fn(&P) -> f64) -> ([f64; 2], Scene) {
            ([error(&estimate.pose), estimate.alternative.as_ref().map_or(f64::INFINITY, error)], estimate.scene)
        }
        let (settings, rows) = (&Ransac::new(case.threshold).seed(seed), case.rows.iter());
        let (ray, error) = (
            |row: &[f64], first: usize| Vector3::new(row[first], row[first + 1], 1.0),
            |pose: &_| case.error(&[*pose]),
        );
        Ok(match case.rows[0].len() {
            4 => judged(
                self.0.estimate(
                    &rows.map(|row| Match { first: ray(row, 0), second: ray(row, 2) }).collect::<Vec<_>>(),
                    settings,
                )?,
                error,
            ),
            ABSOLUTE => {
                let (points, rays): (Vec<_>, Vec<_>) =
                    rows.map(|row| (Point3::from_slice(&row[..3]), ray(row, 3))).unzip();
                judged(self.2.estimate(&points, &rays, settings)?, error)
            }
            _ => {
                let tracks: Vec<_> =
                    rows.map(|row| PointTrack { rays: [0, 2, 4].map(|first| ray(row, first)) }).collect();
                judged(self.1.estimate(&tracks, settings)?, |poses| case.error(poses))
            }
        })
    }
}

fn report(name: &str, runs: &[[f64; 2]]) {
    let (millis, errors): (Vec<f64>, Vec<f64>) = runs.iter().map(|&[seconds, error]| (seconds * 1e3, error)).unzip();
    let [median, mean] = [quantile(&millis, 0.5), millis.iter().sum::<f64>() / millis.len() as f64];
    let right = 100.0 * errors.iter().filter(|&&error| error < RIGHT).count() as f64 / errors.len() as f64;
    let errors = [0.5, 0.9, 1.0].map(|share| quantile(&errors, share));
    println!(
        "    {name}: {median:.2} ms, mean {mean:.2}. {right:.1}% right. Degrees off at the median, 90% and worst: {errors:.3?}"
    );
}

fn compare(cases: &[Case], seeds: u64) -> Outcome {
    let (mut solvers, mut ours, mut theirs, mut counts) = (Solvers::default(), Vec::new(), Vec::new(), [0; 4]);
    let width = cases.first().ok_or("there is no scene")?.rows[0].len();
    for some in cases.chunks(20) {
        let runs = || some.iter().flat_map(|case| (0..seeds).map(move |seed| (case, seed)));
        for (case, seed) in runs() {
            let (outcome, seconds) = timed(|| solvers.estimate(case, seed));
            let ([error, other], scene) = outcome.unwrap_or(([180.0, f64::INFINITY], Scene::General));
            let facts =
                [scene == Scene::Plane, scene == Scene::Rotation, other.is_finite(), error >= RIGHT && other < RIGHT];
            counts.iter_mut().zip(facts).for_each(|(count, fact)| *count += usize::from(fact));
            ours.push([seconds, error]);
        }
        if width <= ABSOLUTE {
            let lines: String =
                runs().map(|(case, _)| peer::line([case.threshold].into_iter().chain(case.rows.concat()))).collect();
            let rows = peer::rows(&peer::run(python("poselib_ransac.py").arg(width.to_string()), &lines)?)?;
            theirs.extend(
                runs().zip(rows).map(|((case, _), row)| [row[0], case.error(&[pose(&row[1..].as_chunks().0[0])])]),
            );
        }
    }
    report("ours", &ours);
    println!("        of {}, planes, rotations, alternatives, and of those the right ones: {counts:?}", ours.len());
    if !theirs.is_empty() {
        report("PoseLib", &theirs);
    }
    Ok(())
}

/// 500 matches with a pixel of noise, of which half are wrong.
pub fn on_made_up_scenes() -> Outcome {
    let random = &mut Random::new(0);
    let mut draw = |_| {
        let footage = Footage::usual(random);
        let rows = footage
            .noisy_edges(500, 1.0, random)
            .into_iter()
            .map(|own| own.rays[..2].iter().flat_map(|ray| [ray.x, ray.y]).collect());
        Case { threshold: 3.0 / footage.focal_length(), truth: vec![footage.poses[0]], rows: rows.collect() }
    };
    compare(&(0..1000).map(&mut draw).collect::<Vec<_>>(), 1)
}

fn sorted(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let mut paths = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

pub fn on_real_matches() -> Outcome {
    for set in sorted(Path::new(&std::env::var_os("MATCHES").ok_or("MATCHES is not set")?))? {
        println!("{}", set.display());
        compare(&sorted(&set)?.iter().map(|path| Case::read(path)).collect::<Outcome<Vec<_>>>()?, SEEDS)?;
    }
    Ok(())
}
