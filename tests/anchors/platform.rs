//! A flight simulator's platform in millimetres, as two users might write it. Its joints are in two planes, and are symmetric.

use homotopy::homotopy;
use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use rand::{RngExt, SeedableRng};

homotopy! {
    pub system Stewart {
        variables place[3], w, v[3];
        parameters base[6][3], top[6][3], leg[6];

        for k in 0..6 {
            let gap = place + top[k] + 2*cross(v, cross(v, top[k]) + w*top[k]) - base[k];
            dot(gap, gap) = leg[k]^2;
        }
        w^2 + dot(v, v) = 1;
    }

    pub system InAngles {
        variables place[3], roll, pitch, yaw;
        parameters base[6][3], top[6][3], leg[6];

        fn about_x(p) = [p[0], cos(roll)*p[1] - sin(roll)*p[2], sin(roll)*p[1] + cos(roll)*p[2]];
        fn about_y(p) = [cos(pitch)*p[0] + sin(pitch)*p[2], p[1], cos(pitch)*p[2] - sin(pitch)*p[0]];
        fn about_z(p) = [cos(yaw)*p[0] - sin(yaw)*p[1], sin(yaw)*p[0] + cos(yaw)*p[1], p[2]];
        for k in 0..6 { norm(place + about_z(about_y(about_x(top[k]))) - base[k]) = leg[k]; }
        require place[2] > 0;
        output height = place[2] / 1000;
    }
}

/// Three pairs on a circle.
fn joints(radius: f64, half_gap: f64) -> [[f64; 3]; 6] {
    std::array::from_fn(|k| {
        let (sin, cos) =
            (120.0 * (k / 2) as f64 + if k % 2 == 0 { -half_gap } else { half_gap }).to_radians().sin_cos();
        [radius * cos, radius * sin, 0.0]
    })
}

/// The pose is a place, and the roll, pitch and yaw.
pub fn example(place: [f64; 3], [roll, pitch, yaw]: [f64; 3]) -> (Stewart, StewartPoint) {
    let (base, top) = (joints(1000.0, 8.0), joints(650.0, 52.0));
    let pose = Isometry3::from_parts(place.into(), UnitQuaternion::from_euler_angles(roll, pitch, yaw));
    let leg = std::array::from_fn(|k| (pose.transform_point(&top[k].into()).coords - Vector3::from(base[k])).norm());
    (Stewart { base, top, leg }, StewartPoint { place, w: pose.rotation.w, v: pose.rotation.imag().into() })
}

pub fn in_angles(place: [f64; 3], [roll, pitch, yaw]: [f64; 3]) -> (InAngles, InAnglesPoint) {
    let Stewart { base, top, leg } = example(place, [roll, pitch, yaw]).0;
    (InAngles { base, top, leg }, InAnglesPoint { place, roll, pitch, yaw, height: place[2] / 1000.0 })
}

/// Poses from all over its workspace: 400 mm each way, 30 degrees of tilt and 45 of yaw.
pub fn examples<E>(count: usize, seed: u64, example: impl Fn([f64; 3], [f64; 3]) -> E) -> Vec<E> {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut within = |reach: f64| random.random_range(-reach..reach);
    let mut draw = |_| {
        example(
            [0.0, 0.0, 1100.0].map(|middle| middle + within(400.0)),
            [30.0, 30.0, 45.0].map(|reach| within(reach).to_radians()),
        )
    };
    (0..count).map(&mut draw).collect()
}

/// Whether two places are one, to a nanometre.
pub fn is_at(a: [f64; 3], b: [f64; 3]) -> bool {
    (Vector3::from(a) - Vector3::from(b)).norm() < 1e-6
}
