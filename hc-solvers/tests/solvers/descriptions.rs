//! Chains from URDFs, and what is wrong with those that make no arm.

use crate::scenes::arm::{random_angles, solve};
use crate::scenes::common::random::{Random, pose_error};
use crate::tables::{OFFSET, SPHERICAL, chain, forward, joint, limit, urdf};
use hc_solvers::{Arm, Chain, Error};
use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use std::f64::consts::FRAC_PI_2;

fn load(text: &str, base: &str, tip: &str) -> Result<Arm, Error> {
    Arm::new(&Chain::from_urdf_text(text, base, tip)?)
}

fn assert_moves_as(arm: &mut Arm, expected: impl Fn(&[f64; 6]) -> Isometry3<f64>) {
    let mut random = Random::new(0);
    for _ in 0..50 {
        let angles = random_angles(arm, &mut random);
        assert!(pose_error(&arm.forward(&angles), &expected(&angles), 1.0) < 1e-13);
        assert!(solve(arm, &angles).found_truth());
    }
}

#[test]
fn fixed_joints_and_side_branches_are_passed_by() {
    let stand = Isometry3::from_parts([1.0, 2.0, 3.0].into(), UnitQuaternion::from_euler_angles(0.4, 0.5, 0.6));
    let extra = joint("finger", "prismatic", ["l6", "finger"], &limit(0.0, 1.0))
        + &joint("camera", "continuous", ["l3", "camera"], "")
        + &joint("stand", "fixed", ["l0", "stand"], "<origin xyz='1 2 3' rpy='0.4 0.5 0.6'/>");
    let text = urdf(&OFFSET, FRAC_PI_2, &extra);
    let mut arm = load(&text, "l0", "l6").unwrap();
    assert_eq!(arm.joints().each_ref().map(|joint| joint.name()), ["j1", "j2", "j3", "j4", "j5", "j6"]);
    assert_moves_as(&mut arm, |angles| forward(&OFFSET, FRAC_PI_2, angles));
    assert_moves_as(&mut load(&text, "stand", "l6").unwrap(), |angles| {
        stand.inverse() * forward(&OFFSET, FRAC_PI_2, angles)
    });
    assert_moves_as(&mut load(&text, "l6", "l0").unwrap(), |&[a, b, c, d, e, f]| {
        forward(&OFFSET, FRAC_PI_2, &[f, e, d, c, b, a]).inverse()
    });
}

#[test]
fn any_axes_in_turned_frames_make_an_arm() {
    let mut random = Random::new(0);
    let parts = [(); 6].map(|()| [random.vector() * 0.3, random.vector(), random.vector() * 5.0]);
    let words = |vector: &Vector3<f64>| format!("{} {} {}", vector.x, vector.y, vector.z);
    let joints = parts.iter().enumerate().map(|(k, [shift, turn, axis])| {
        let inside = format!(
            "<origin xyz='{}' rpy='{}'/><axis xyz='{}'/>{}",
            words(shift),
            words(turn),
            words(axis),
            limit(-2.0, 5.0)
        );
        joint(&format!("j{k}"), "revolute", [&format!("l{k}"), &format!("l{}", k + 1)], &inside)
    });
    let mut arm =
        load(&format!("<robot name='arm'><link name='l0'/>{}</robot>", joints.collect::<String>()), "l0", "l6")
            .unwrap();
    assert_eq!(arm.joints()[3].limits(), -2.0..=5.0);
    assert_moves_as(&mut arm, |angles| {
        parts.iter().zip(angles).fold(Isometry3::identity(), |pose, ([shift, turn, axis], &angle)| {
            let [roll, pitch, yaw] = [0, 1, 2].map(|k| Isometry3::rotation(Vector3::ith(k, turn[k])));
            pose * Isometry3::new(*shift, Vector3::zeros())
                * yaw
                * pitch
                * roll
                * Isometry3::rotation(axis.normalize() * angle)
        })
    });
}

#[test]
fn a_seventh_joint_is_locked_at_a_value() {
    let inside = format!("<axis xyz='0 2 0'/>{}", limit(-1.0, 1.0));
    for (kind, motion) in
        [("revolute", Isometry3::rotation(Vector3::y() * 0.5)), ("prismatic", Isometry3::translation(0.0, 0.5, 0.0))]
    {
        let first = joint("first", kind, ["floor", "l0"], &inside).replace("<link name='l0'/>", "<link name='floor'/>");
        let chain = Chain::from_urdf_text(&urdf(&OFFSET, FRAC_PI_2, &first), "floor", "l6").unwrap();
        let mut arm = Arm::new(&chain.clone().lock("first", 0.5).unwrap()).unwrap();
        assert_moves_as(&mut arm, |angles| motion * forward(&OFFSET, FRAC_PI_2, angles));
        assert!(matches!(chain.clone().lock("first", 1.5), Err(Error::OutsideLimits { .. })));
        assert!(
            chain.lock("second", 0.0).unwrap_err().to_string().contains("no joint `second`, but has `first`, `j1`")
        );
    }
}

#[test]
fn each_fault_is_named() {
    let (good, seventh) = (urdf(&OFFSET, FRAC_PI_2, ""), joint("j7", "continuous", ["l6", "l7"], ""));
    let with = |old: &str, new: &str| good.replacen(old, new, 1);
    let cases = [
        (good.clone(), "hand", "no link `hand`, but has `l0`, `m1`"),
        (good.clone(), "l5", "this chain has 5: `j1`"),
        (good.clone(), "l0", "this chain has 0: none"),
        (urdf(&OFFSET, FRAC_PI_2, &seventh), "l7", "`j6`, `j7`. Lock the others"),
        (urdf(&OFFSET, FRAC_PI_2, "<link name='loose'/>"), "loose", "no joints lead from the link `l0` to `loose`"),
        (urdf(&OFFSET, FRAC_PI_2, &joint("back", "fixed", ["l6", "l0"], "")), "l6", "is its own ancestor"),
        (urdf(&OFFSET, FRAC_PI_2, &joint("brace", "fixed", ["l0", "l3"], "")), "l6", "`l3` has two parents"),
        (with("'j3' type='continuous'", "'j3' type='prismatic'"), "l6", "`j3` is a prismatic joint"),
        (with("'j3' type='continuous'", "'j3' type='floating'"), "l6", "`j3` is a floating joint"),
        (with("'j3' type='continuous'>", "'j3' type='continuous'><mimic joint='j2'/>"), "l6", "`j3` is a mimic joint"),
        (with("'j3' type='continuous'", "'j3' type='revolute'"), "l6", "`j3` cannot move"),
        (with("xyz='0 0 1'", "xyz='0 0 0'"), "l6", "the axis of the joint `j1` is zero"),
        (with("0.245", "nan"), "l6", "the origin of the joint `f0` is not finite"),
        (with("0.245", "${height}"), "l6", "xacro"),
        (with("name='arm'>", "name='arm' xmlns:xacro='x'><xacro:include filename='more'/>"), "l6", "xacro"),
        (with("0.71", "0"), "l6", "cannot move the hand in every direction"),
        (good[..good.len() / 2].to_owned(), "l6", "no valid URDF"),
        (String::new(), "l6", "no valid URDF"),
        (with("<parent link='l2'/>", "\n"), "l6", "line 1: the parent of the joint `j3` is missing"),
        (
            with("<axis xyz='0 0 1'/>", "\n<axis xyz='0 1'/>"),
            "l6",
            "line 2: the axis of the joint `j1` needs 3 numbers",
        ),
        (with("</joint>", "\n\n</link>"), "l6", "line 3"),
    ];
    for (text, tip, message) in cases {
        let error = load(&text, "l0", tip).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(Arm::from_urdf("no/such.urdf", "a", "b").unwrap_err().to_string().starts_with("no/such.urdf: "));
    assert!(matches!(
        Arm::new(&chain(&SPHERICAL.map(|[turns, ..]| [turns, 0.0, 0.0]), FRAC_PI_2)),
        Err(Error::DegenerateArm)
    ));
    assert!(matches!(Arm::new(&chain(&SPHERICAL, 0.0)), Err(Error::DegenerateArm)));
}

#[test]
fn what_expansion_leaves_of_xacro_does_no_harm_and_nor_does_an_encoding() {
    let plain = urdf(&OFFSET, FRAC_PI_2, "");
    let text = plain.replacen(
        "name='arm'>",
        "name='arm' xmlns:xacro='x'><!-- <xacro:é/> ${a} --><gazebo>$(find x)</gazebo><xacro:left_over/>",
        1,
    );
    let marked = format!("\u{feff}{text}");
    let encodings = [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|letter| letter as u8).collect(),
    ];
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("encoded.urdf");
    for bytes in encodings {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(Chain::from_urdf(&path, "l0", "l6").unwrap(), Chain::from_urdf_text(&plain, "l0", "l6").unwrap());
    }
}

#[test]
fn flaws_outside_the_kinematics_do_no_harm() {
    let plain = urdf(&OFFSET, FRAC_PI_2, "");
    let nest = "<a>".repeat(100_000) + &"</a>".repeat(100_000);
    let flawed = plain
        .replace(
            "<link name='l2'/>",
            "<link name='l2'><visual><material name='a'/><material/><xacro:colour/></visual></link>",
        )
        .replace("</robot>", &format!("<gazebo><sensor:camera/></gazebo>{nest}</robot>"))
        .replacen("<axis", "<limit effort='1'/><dynamics damping='soft'/><axis", 1);
    assert_eq!(Chain::from_urdf_text(&flawed, "l0", "l6").unwrap(), Chain::from_urdf_text(&plain, "l0", "l6").unwrap());
}

#[test]
fn a_quaternion_that_is_nearly_a_right_angle_keeps_its_digits() {
    let turn = UnitQuaternion::from_euler_angles(0.3, FRAC_PI_2 - 0.002, -0.2);
    let origin = format!("<origin quat_xyzw='{} {} {} {}'/>", turn.i, turn.j, turn.k, turn.w);
    let text = urdf(&OFFSET, FRAC_PI_2, &joint("flange", "fixed", ["l6", "tool"], &origin));
    assert_moves_as(&mut load(&text, "l0", "tool").unwrap(), |angles| forward(&OFFSET, FRAC_PI_2, angles) * turn);
}
