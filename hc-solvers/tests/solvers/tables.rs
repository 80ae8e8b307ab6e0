//! Arms of each kind, as Denavit-Hartenberg tables and as URDFs, with a forward kinematics of their own.

use hc_solvers::{Arm, Chain, DhRow, Tolerance};
use nalgebra::{Isometry3, Vector3};
use std::f64::consts::FRAC_PI_2;

/// Each row has the twist in right angles, and the length and the offset in metres.
pub type Table = [[f64; 3]; 6];

/// The PUMA 560, whose wrist is spherical.
pub const SPHERICAL: Table =
    [[1., 0., 0.], [0., 0.4318, 0.], [-1., 0.0203, 0.15005], [1., 0., 0.4318], [-1., 0., 0.], [0., 0., 0.]];
/// The UR5, which has three parallel axes.
pub const PARALLEL: Table =
    [[1., 0., 0.089159], [0., -0.425, 0.], [0., -0.39225, 0.], [1., 0., 0.10915], [-1., 0., 0.09465], [0., 0., 0.0823]];
/// The FANUC CRX-10iA/L, whose wrist is offset.
pub const OFFSET: Table =
    [[-1., 0., 0.245], [2., 0.71, 0.], [-1., 0., 0.], [1., 0., -0.54], [-1., 0., 0.15], [2., 0., -0.16]];
/// Its wrist's axes are at 60 degrees.
pub const SLANTED: Table =
    [[1., 0., 0.28], [2., 0.4, 0.], [1., 0., -0.01], [2. / 3., 0., -0.25], [2. / 3., 0., -0.09], [2., 0., -0.2]];

pub fn chain(table: &Table, right_angle: f64) -> Chain {
    Chain::from_dh(&table.map(|[turns, a, d]| DhRow { theta: 0.0, d, a, alpha: turns * right_angle }))
}

pub fn arm(table: &Table) -> Arm {
    Arm::new(&chain(table, FRAC_PI_2)).unwrap()
}

/// Beside a singular pose, the tolerance admits configurations that are no roots.
pub fn exact(mut arm: Arm) -> Arm {
    arm.set_tolerance(Tolerance { distance: 0.0, angle: 0.0 }).unwrap();
    arm
}

pub fn forward(table: &Table, right_angle: f64, angles: &[f64; 6]) -> Isometry3<f64> {
    let link = |(&[turns, a, d], &angle): (&[f64; 3], &f64)| {
        Isometry3::rotation(Vector3::z() * angle)
            * Isometry3::translation(a, 0.0, d)
            * Isometry3::rotation(Vector3::x() * turns * right_angle)
    };
    table.iter().zip(angles).map(link).fold(Isometry3::identity(), |pose, link| pose * link)
}

/// A joint, and its child.
pub fn joint(name: &str, kind: &str, [parent, child]: [&str; 2], inside: &str) -> String {
    format!(
        "<link name='{child}'/><joint name='{name}' type='{kind}'><parent link='{parent}'/><child link='{child}'/>{inside}</joint>"
    )
}

pub fn limit(lower: f64, upper: f64) -> String {
    format!("<limit lower='{lower}' upper='{upper}' effort='1' velocity='1'/>")
}

/// From the link `l0` to `l6`. Each joint `j1` to `j6` is followed by a fixed one, and `extra` has more joints.
pub fn urdf(table: &Table, right_angle: f64, extra: &str) -> String {
    let row = |(k, [turns, a, d]): (usize, &[f64; 3])| {
        let [before, middle, after] = [format!("l{k}"), format!("m{}", k + 1), format!("l{}", k + 1)];
        joint(&format!("j{}", k + 1), "continuous", [&before, &middle], "<axis xyz='0 0 1'/>")
            + &joint(
                &format!("f{k}"),
                "fixed",
                [&middle, &after],
                &format!("<origin xyz='{a} 0 {d}' rpy='{} 0 0'/>", turns * right_angle),
            )
    };
    format!(
        "<robot name='arm'><link name='l0'/>{}{extra}</robot>",
        table.iter().enumerate().map(row).collect::<String>()
    )
}
