//! Arms with other joints than six revolute ones, and other goals than poses.

use crate::allocates_nothing;
use crate::scenes::common::random::{Random, pose_error};
use crate::scenes::manipulator::{distance, has, random_values, rounded, special_values};
use crate::tables::{PARALLEL, SPHERICAL, chain, joint, limit};
use hc_solvers::{Axis, Chain, DhRow, Error, Goal, Manipulator, Tolerance};
use nalgebra::{Isometry3, Point3, Vector3};
use std::f64::consts::{FRAC_PI_2, PI};

/// A table with the twists in right angles, and which joints slide.
struct Described(Vec<([f64; 3], bool)>);

impl Described {
    fn turning(table: &[[f64; 3]]) -> Self {
        Self(table.iter().map(|&row| (row, false)).collect())
    }

    fn random(joints: usize, slides: &[usize], random: &mut Random) -> Self {
        let mut row = || [random.between(0.3, 1.7), random.between(0.2, 0.5), random.between(-0.4, 0.4)];
        Self((0..joints).map(|joint| (row(), slides.contains(&joint))).collect())
    }

    fn robot(&self) -> Manipulator {
        let rows: Vec<_> =
            self.0.iter().map(|&([turns, a, d], _)| DhRow { theta: 0.0, d, a, alpha: turns * FRAC_PI_2 }).collect();
        let limited = self.0.iter().zip(1..).try_fold(Chain::from_dh(&rows), |chain, (&(_, slides), number)| {
            let name = format!("joint{number}");
            if slides { chain.prismatic(&name)?.limit(&name, -0.2..=0.7) } else { chain.limit(&name, -2.9..=2.6) }
        });
        Manipulator::new(&limited.unwrap()).unwrap()
    }

    fn forward(&self, values: &[f64]) -> Isometry3<f64> {
        let link = |(&([turns, a, d], slides), &value): (&([f64; 3], bool), &f64)| {
            let joint = if slides {
                Isometry3::translation(0.0, 0.0, value)
            } else {
                Isometry3::rotation(Vector3::z() * value)
            };
            joint * Isometry3::translation(a, 0.0, d) * Isometry3::rotation(Vector3::x() * turns * FRAC_PI_2)
        };
        self.0.iter().zip(values).map(link).fold(Isometry3::identity(), |pose, link| pose * link)
    }
}

/// The KUKA iiwa.
const SEVEN: [[f64; 3]; 7] =
    [[-1., 0., 0.36], [1., 0., 0.], [1., 0., 0.42], [-1., 0., 0.], [-1., 0., 0.4], [1., 0., 0.], [0., 0., 0.126]];
const TOOL: Vector3<f64> = Vector3::new(0.6, 0.0, 0.8);

/// The goal with so many conditions.
fn goal(conditions: usize, hand: &Isometry3<f64>) -> Goal {
    let point = hand * Point3::origin();
    match conditions {
        3 => Goal::position(point),
        5 => Goal::pointing(point, TOOL * 3.0, hand * TOOL / 7.0),
        _ => Goal::pose(*hand),
    }
}

fn miss(conditions: usize, a: &Isometry3<f64>, b: &Isometry3<f64>) -> f64 {
    let shift = (a.translation.vector - b.translation.vector).norm();
    match conditions {
        3 => shift,
        5 => shift.max((a * TOOL - b * TOOL).norm()),
        _ => pose_error(a, b, 1.0),
    }
}

const EXACT: Tolerance = Tolerance { distance: 0.0, angle: 0.0 };

#[test]
fn with_no_joint_to_spare_solve_has_the_true_values() {
    let random = &mut Random::new(0);
    let kinds: [(usize, &[usize]); 8] =
        [(2, &[]), (3, &[]), (3, &[0, 2]), (4, &[2]), (5, &[]), (5, &[4]), (6, &[0]), (6, &[1, 5])];
    for (joints, slides) in kinds {
        let arm = Described::random(joints, slides, random);
        let mut robot = arm.robot();
        robot.set_tolerance(EXACT).unwrap();
        for conditions in [3, 5, 6].into_iter().filter(|&conditions| conditions >= joints).cycle().take(60) {
            let truth = random_values(&robot, random);
            let (hand, case) = (arm.forward(&truth), format!("{joints} joints, {slides:?}, {conditions}, {truth:?}"));
            assert!(pose_error(&robot.forward(&truth).unwrap(), &hand, 1.0) < 1e-14);
            let all = robot.solve(&goal(conditions, &hand)).unwrap();
            assert!(all.is_complete() && all.iter().any(|own| distance(own, &truth) < 1e-8), "{case}");
            assert!(all.iter().all(|own| miss(conditions, &arm.forward(own), &hand) < 1e-10), "{case}");
        }
    }
}

#[test]
fn a_scara_has_two_elbows_and_a_tilted_pose_has_only_a_closest_one() {
    let arm =
        Described(vec![([0., 0.4, 0.3], false), ([2., 0.3, 0.], false), ([0., 0., 0.], true), ([0., 0., 0.1], false)]);
    let (mut robot, truth) = (arm.robot(), [0.3, 1.1, 0.25, 0.4]);
    let hand = arm.forward(&truth);
    let all = robot.solve(&Goal::pose(hand)).unwrap();
    let mut elbows: Vec<_> = all.iter().map(|own| own[1]).collect();
    elbows.sort_by(f64::total_cmp);
    assert!(all.is_complete() && elbows.len() == 2 && distance(&elbows, &[-1.1, 1.1]) < 1e-12);

    let tilted = Goal::pose(hand * Isometry3::rotation(Vector3::x() * 0.2));
    let none = robot.solve(&tilted).unwrap();
    assert!(none.is_complete() && none.iter().len() == 0);
    assert_eq!(robot.nearest(&tilted, &truth).unwrap(), None);
    assert!(distance(robot.closest(&tilted, &[0.0, 0.5, 0.0, 0.0]).unwrap(), &truth) < 1e-6);
}

#[test]
fn a_gantry_moves_by_the_goals_coordinates() {
    let axes = [0, 1, 2].map(|k| Axis { point: Point3::origin(), direction: Vector3::ith(k, 1.0) });
    let slide = |chain: Chain, name| chain.prismatic(name)?.limit(name, 0.0..=2000.0);
    let chain =
        ["joint1", "joint2", "joint3"].into_iter().try_fold(Chain::from_axes(&axes, &Isometry3::identity()), slide);
    let mut robot = Manipulator::new(&chain.unwrap()).unwrap();
    for place in [[300.0, 0.0, 2000.0], [0.0; 3], [12.5, 1800.0, 7.0]] {
        for goal in [Goal::position(place.into()), Goal::pose(Isometry3::new(place.into(), Vector3::zeros()))] {
            let all = robot.solve(&goal).unwrap();
            assert!(
                all.is_complete() && all.iter().len() == 1 && all.iter().all(|own| distance(own, &place) < 1e-8),
                "{goal:?}"
            );
        }
    }
}

#[test]
fn one_joint_to_spare_gives_arcs_through_every_configuration() {
    let random = &mut Random::new(0);
    let arms = [
        (Described::turning(&SEVEN), 6),
        (Described::random(7, &[0], random), 6),
        (Described::random(4, &[], random), 3),
    ];
    for (arm, conditions) in arms.into_iter().chain([(Described::turning(&SPHERICAL), 5)]) {
        let (mut robot, mut complete) = (arm.robot(), 0);
        for _ in 0..20 {
            let truth = random_values(&robot, random);
            let (hand, ranges): (_, Vec<_>) =
                (arm.forward(&truth), robot.joints().iter().map(|joint| joint.limits()).collect());
            let all = robot.solve(&goal(conditions, &hand)).unwrap();
            assert!(has(&all, &truth, 0.0), "{truth:?}");
            complete += usize::from(all.is_complete());
            for arc in all.arcs().filter(|_| all.is_complete()) {
                let points: Vec<_> = arc.points().collect();
                assert!(points.windows(2).all(|pair| distance(pair[0], pair[1]) < 0.2));
                assert!(points.iter().all(|own| miss(conditions, &arm.forward(own), &hand) < 1e-4));
                assert!(points.iter().all(|own| own.iter().zip(&ranges).all(|(value, range)| range.contains(value))));
                let is_at_limit = |own: &[f64]| {
                    own.iter()
                        .zip(&ranges)
                        .any(|(value, range)| (value - range.start()).min(range.end() - value) < 1e-3)
                };
                assert!(
                    arc.is_closed() || (is_at_limit(points[0]) && is_at_limit(points[points.len() - 1])),
                    "{truth:?}"
                );
            }
        }
        assert!(complete >= 18, "{complete}");
    }
}

/// Its elbow swings on a circle, with two postures each of the shoulder, the elbow and the wrist.
#[test]
fn an_arm_like_ours_with_no_limits_has_eight_closed_arcs_and_a_held_joint_cuts_them() {
    let rows = SEVEN.map(|[turns, a, d]| DhRow { theta: 0.0, d, a, alpha: turns * FRAC_PI_2 });
    let (mut robot, truth) = (Manipulator::new(&Chain::from_dh(&rows)).unwrap(), [0.3, 0.7, -0.4, 1.2, 0.5, 0.9, -1.0]);
    let goal = Goal::pose(robot.forward(&truth).unwrap());
    let all = robot.solve(&goal).unwrap();
    assert!(all.is_complete() && all.arcs().len() == 8 && all.arcs().all(|arc| arc.is_closed()));
    let held = robot.solve(&goal.holding(2, -0.4)).unwrap();
    assert!(
        held.is_complete()
            && held.iter().len() == 8
            && held.iter().all(|own| own[2] == -0.4)
            && has(&held, &truth, 1e-9)
    );
    assert!(matches!(robot.solve(&goal.holding(7, 0.0)), Err(Error::InvalidSetting { .. })));
    assert!(matches!(robot.solve(&goal.holding(1, f64::NAN)), Err(Error::OutsideLimits { .. })));
}

#[test]
fn nearest_answers_every_reachable_goal_from_any_guess_with_no_allocation() {
    let random = &mut Random::new(0);
    for arm in [Described::turning(&SEVEN), Described::random(8, &[0, 1], random), Described::random(9, &[], random)] {
        let mut robot = arm.robot();
        for (index, conditions) in [3, 5, 6].into_iter().cycle().take(300).enumerate() {
            let truth = if index % 4 == 0 { special_values(&robot, random) } else { random_values(&robot, random) };
            let (hand, mut found) = (arm.forward(&truth), random_values(&robot, random));
            let goal = goal(conditions, &rounded(&hand));
            assert!(allocates_nothing(|| {
                let answer = robot.nearest(&goal, &found).unwrap().unwrap_or_else(|| panic!("{truth:?}"));
                found.copy_from_slice(answer);
                assert!(index % 50 != 2 || robot.solve(&goal).unwrap().iter().len() > 0);
            }));
            assert!(miss(conditions, &arm.forward(&found), &hand) < 1.2e-5 * robot.length().max(1.0), "{truth:?}");
        }
    }
}

/// Two parallel slides share a move in inverse proportion to their weights.
#[test]
fn weights_choose_among_the_answers() {
    let mut robot = Described(vec![([0., 0.1, 0.], true); 2]).robot();
    robot.set_weights(&[1.0, 3.0]).unwrap();
    let found = robot.nearest(&Goal::position(Point3::new(0.2, 0.0, 0.4)), &[0.0, 0.0]).unwrap().unwrap();
    assert!(distance(found, &[0.3, 0.1]) < 1e-8, "{found:?}");
    assert!(robot.set_weights(&[1.0, 0.0]).is_err() && robot.set_weights(&[1.0]).is_err());
}

/// A palletiser's wrist stays level, by two joints that undo those of the shoulder and the elbow.
#[test]
fn mimic_joints_follow_their_leaders() {
    let link = |name: &str, links: [&str; 2], origin: &str, axis: &str, rest: &str| {
        joint(
            name,
            "revolute",
            links,
            &format!("<origin xyz='{origin}'/><axis xyz='{axis}'/>{}{rest}", limit(-3.0, 3.0)),
        )
    };
    let joints = [
        link("waist", ["a", "b"], "0 0 0.5", "0 0 1", ""),
        link("shoulder", ["b", "c"], "0.2 0 0", "0 1 0", ""),
        link("first", ["c", "d"], "0 0 0.9", "0 1 0", "<mimic joint='shoulder' multiplier='-1'/>"),
        link("elbow", ["d", "e"], "0 0 0", "0 1 0", ""),
        link("second", ["e", "f"], "1 0 0", "0 1 0", "<mimic joint='elbow' multiplier='-1' offset='0'/>"),
        link("hand", ["f", "g"], "0.2 0 -0.2", "0 0 1", ""),
    ];
    let text = format!("<robot name='r'><link name='a'/>{}</robot>", joints.concat());
    let (mut robot, random) =
        (Manipulator::new(&Chain::from_urdf_text(&text, "a", "g").unwrap()).unwrap(), &mut Random::new(0));
    for _ in 0..30 {
        let truth = random_values(&robot, random);
        let [waist, shoulder, elbow, turn] = truth[..] else { panic!() };
        let (out, up) = (0.4 + 0.9 * shoulder.sin() + elbow.cos(), 0.3 + 0.9 * shoulder.cos() - elbow.sin());
        let hand =
            Isometry3::new(Vector3::new(out * waist.cos(), out * waist.sin(), up), Vector3::z() * (waist + turn));
        assert!(pose_error(&robot.forward(&truth).unwrap(), &hand, 1.0) < 1e-14);
        assert!(has(&robot.solve(&Goal::pose(hand)).unwrap(), &truth, 1e-7), "{truth:?}");
    }
}

#[test]
fn bad_input_names_its_cause() {
    let mut robot = Manipulator::new(&chain(&PARALLEL, FRAC_PI_2)).unwrap();
    assert!(matches!(robot.forward(&[0.0; 5]), Err(Error::WrongLength { .. })));
    let nowhere = Goal::pointing(Point3::origin(), Vector3::z(), Vector3::zeros());
    assert!(robot.solve(&nowhere).unwrap_err().to_string().contains("a direction is zero"));
    assert!(robot.set_tolerance(Tolerance { distance: -1.0, angle: PI }).is_err());
    for joints in [1, 10] {
        assert!(matches!(
            Manipulator::new(&Chain::from_dh(&vec![DhRow::default(); joints])),
            Err(Error::JointCount { .. })
        ));
    }
}
