//! Three views from a real kind of camera in a real kind of motion, and matches between them.

use super::common::random::{Random, pose_error};
use super::trial::TRUE_ANSWER;
use hc_solvers::{EdgeTrack, Match, PointTrack};
use nalgebra::{Isometry3, Point3, Vector3};

/// The anchors are learned on the first three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Forward,
    Sideways,
    Orbit,
    /// Cameras anywhere in front of the points, with any roll.
    Scattered,
    /// One of the first three, through a lens of 10 to 20 degrees.
    Telephoto,
    /// One of the first three, with all points on a tilted plane.
    Planar,
}

pub const USUAL: [Kind; 3] = [Kind::Forward, Kind::Sideways, Kind::Orbit];

/// Depths are from 1 to 10 in the first view.
pub struct Footage {
    /// From the first camera's frame to the others'.
    pub poses: [Isometry3<f64>; 2],
    /// Half the image's width at the depth 1. Its height is three quarters of that.
    pub half_width: f64,
    /// The inverse depth's slopes and its value in the image's middle.
    plane: Option<Vector3<f64>>,
}

impl Footage {
    /// A field of view of 50 to 90 degrees, and one of the usual motions.
    pub fn usual(random: &mut Random) -> Self {
        Self::new(USUAL[random.index(USUAL.len())], random)
    }

    pub fn new(kind: Kind, random: &mut Random) -> Self {
        let degrees = if kind == Kind::Telephoto { random.between(10.0, 20.0) } else { random.between(50.0, 90.0) };
        let half_width = (degrees / 2.0_f64).to_radians().tan();
        let motion =
            if matches!(kind, Kind::Telephoto | Kind::Planar) { USUAL[random.index(USUAL.len())] } else { kind };
        let (roll, stride) = (random.between(0.0, std::f64::consts::TAU), random.between(0.05, 0.4));
        let (side, middle) = (Vector3::new(roll.cos(), roll.sin(), 0.0), Vector3::z() * random.between(2.0, 5.0));
        // The third view is further along the same way, which wavers.
        let poses = [1.0, random.between(1.5, 2.5)].map(|progress| {
            let (shake, waver) = (random.vector() * 0.07 * half_width, random.vector() * 0.15);
            let camera = match motion {
                Kind::Forward => Isometry3::new((Vector3::z() + waver) * stride * progress, shake),
                Kind::Sideways => Isometry3::new((side + waver) * stride * progress * half_width, shake),
                Kind::Orbit => {
                    let turn = Isometry3::rotation((side + waver) * stride * progress * 1.2 * half_width);
                    Isometry3::new(middle, Vector3::zeros()) * turn * Isometry3::new(-middle + waver * stride, shake)
                }
                _ => return random.other_camera(),
            };
            camera.inverse()
        });
        let plane =
            (kind == Kind::Planar).then(|| Vector3::new(random.between(-0.15, 0.15), random.between(-0.15, 0.15), 0.4));
        Self { poses, half_width, plane }
    }

    /// A point at the depth 1.
    pub fn spot(&self, random: &mut Random) -> Vector3<f64> {
        Vector3::new(random.between(-1.0, 1.0) * self.half_width, random.between(-0.75, 0.75) * self.half_width, 1.0)
    }

    /// A point that all three see, and a tangent. Its rays lead all the way to it.
    pub fn edge(&self, random: &mut Random) -> EdgeTrack {
        let is_seen =
            |ray: &Vector3<f64>| ray.z > 0.3 && ray.x.abs().max(ray.y.abs() / 0.75) <= self.half_width * ray.z;
        // Where the views share next to nothing, a point may be outside an image.
        for tries_left in (0..1000).rev() {
            let (spot, tangent) = (self.spot(random), random.vector());
            let point = Point3::from(
                spot * self
                    .plane
                    .map_or_else(|| 10_f64.powf(random.between(0.0, 1.0)), |plane| plane.dot(&spot).recip()),
            );
            let poses = [Isometry3::identity(), self.poses[0], self.poses[1]];
            let edge =
                EdgeTrack { rays: poses.map(|pose| (pose * point).coords), tangents: poses.map(|pose| pose * tangent) };
            if edge.rays.iter().all(is_seen) || tries_left == 0 {
                return edge;
            }
        }
        unreachable!("the last try is taken")
    }

    pub fn edges<const COUNT: usize>(&self, random: &mut Random) -> [EdgeTrack; COUNT] {
        [(); COUNT].map(|()| self.edge(random))
    }

    /// The focal length in pixels, of an image that is 1,280 wide.
    pub fn focal_length(&self) -> f64 {
        640.0 / self.half_width
    }

    /// With noise in pixels, of which a tangent has a hundredth in radians. Every other match is wrong.
    pub fn noisy_edges(&self, count: usize, noise: f64, random: &mut Random) -> Vec<EdgeTrack> {
        let mut draw = |index: usize| {
            let EdgeTrack { mut rays, tangents } = self.edge(random);
            if index % 2 == 1 {
                rays[1..].iter_mut().for_each(|ray| *ray = self.spot(random));
            }
            let mut blur = || Vector3::new(random.normal(), random.normal(), 0.0) * noise;
            let tangents = [0, 1, 2].map(|view| {
                (tangents[view] - rays[view] * tangents[view].z / rays[view].z).normalize() + blur() / 100.0
            });
            EdgeTrack { rays: rays.map(|ray| ray / ray.z + blur() / self.focal_length()), tangents }
        };
        (0..count).map(&mut draw).collect()
    }

    /// The error of the first poses, whose translations have a total length of 1.
    pub fn error(&self, poses: &[Isometry3<f64>]) -> f64 {
        let length: f64 = self.poses[..poses.len()].iter().map(|pose| pose.translation.vector.norm()).sum();
        let scaled =
            |truth: &Isometry3<f64>| Isometry3::from_parts((truth.translation.vector / length).into(), truth.rotation);
        poses.iter().zip(&self.poses).map(|(pose, truth)| pose_error(pose, &scaled(truth), 1.0)).fold(0.0, f64::max)
    }

    pub fn is_true(&self, poses: &[Isometry3<f64>]) -> bool {
        self.error(poses) <= TRUE_ANSWER
    }
}

pub fn as_match(edge: EdgeTrack) -> Match {
    Match { first: edge.rays[0], second: edge.rays[1] }
}

pub fn as_track(edge: EdgeTrack) -> PointTrack {
    PointTrack { rays: edge.rays }
}
