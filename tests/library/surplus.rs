//! More equations than unknowns: a point is a root if a small relative change of the numbers as written makes it one.

use crate::systems::{assert_counts, point};
use homotopy::prelude::*;
use homotopy::{Error, Options};
use nalgebra::{Isometry3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::f64::consts::{FRAC_PI_2, PI};

homotopy! {
    /// A point of the plane, by its distances from three others.
    system Ranges {
        variables x[2];
        parameters anchor[3][2], range[3];
        for k in 0..3 { dot(x - anchor[k], x - anchor[k]) = range[k]^2; }
    }

    system Twice { variables x; parameters a, b; x = a; x = b; }

    /// The UR5. The last five entries of a pose's rotation and the wrist's position give eight equations.
    system Ur5 {
        variables c[6], s[6];
        parameters rotation[3][3], position[3];

        fn about_z(k) = [[c[k], -s[k], 0], [s[k], c[k], 0], [0, 0, 1]];
        let up = [[1, 0, 0], [0, 0, -1], [0, 1, 0]];
        let shoulder = transpose(about_z(0)*up);
        let elbow = about_z(1)*about_z(2);
        let wrist = elbow*about_z(3)*up;
        let wanted = shoulder*rotation;
        let reached = wrist*about_z(4)*transpose(up)*about_z(5);
        for k in 0..3 { reached[k][2] = wanted[k][2]; }
        for k in 0..2 { reached[2][k] = wanted[2][k]; }
        about_z(1)*[-0.425, 0, 0] + elbow*[-0.39225, 0, 0.10915] + wrist*[0, 0, 0.09465]
            = shoulder*(position - rotation*[0, 0, 0.0823] - [0, 0, 0.089159]);
        for k in 0..6 { c[k]^2 + s[k]^2 = 1; }
    }
}

fn ranges(origin: [f64; 2], errors: [f64; 3]) -> Ranges {
    let (offsets, lengths) = ([[-15.0, -8.0], [4.0, -3.0], [-5.0, 12.0]], [17.0, 5.0, 13.0]);
    Ranges {
        anchor: offsets.map(|[x, y]| [origin[0] + x, origin[1] + y]),
        range: [0, 1, 2].map(|k| lengths[k] * (1.0 + errors[k])),
    }
}

#[test]
fn the_tolerance_is_a_relative_change_of_the_numbers() {
    for scale in [1e-20, 1.0, 3e17] {
        // Each number may move by 1e-10, so they may differ by twice that.
        assert_counts(&Twice { a: scale, b: scale * (1.0 + 1.9e-10) }, [1, 0, 1], 0);
        assert_counts(&Twice { a: scale, b: scale * (1.0 + 2.1e-10) }, [0, 0, 0], 0);
    }
    let root = homotopy::solve(&Twice { a: 1.0, b: 1.0 + 1e-10 }).unwrap().real().next().unwrap();
    assert!((root.x - (1.0 + 5e-11)).abs() < 1e-15);
}

#[test]
fn large_constants_do_not_widen_the_tolerance() {
    homotopy! { system Apart { variables x; (x - 1e6)^2 = 1; (x - 1e6)^2 = 4; } }
    assert_counts(&Apart, [0, 0, 0], 0);
    let mut solver = Solver::new(&Ranges::discover().unwrap());
    for origin in [[0.0; 2], [1074.0, 1046.0], [5e5, 5.4e6]] {
        assert_counts(&ranges(origin, [0.0; 3]), [1, 0, 1], 0);
        assert_counts(&ranges(origin, [0.0, 0.01, 0.0]), [0, 0, 0], 0);
        let found: Vec<_> = solver.solve(&ranges(origin, [0.0; 3])).unwrap().real().collect();
        assert!(found.len() == 1 && (found[0].x[0] - origin[0]).hypot(found[0].x[1] - origin[1]) < 1e-8, "{found:?}");
    }
}

#[test]
fn an_error_counts_where_it_is_made_and_not_where_it_shows() {
    homotopy! {
        /// A sine of 1e-3 is known from its cosine to only ten digits.
        system Wrist {
            variables c, s, x, y;
            parameters given[3];
            [c, s*x, s*y] = given;
            c^2 + s^2 = 1;
            x^2 + y^2 = 1;
        }
    }
    for angle in [1e-2_f64, 1e-3, 1e-4] {
        assert_counts(&Wrist { given: [angle.cos(), angle.sin() * 0.6, angle.sin() * 0.8] }, [2, 0, 2], 0);
    }
}

#[test]
fn measured_data_need_a_wider_tolerance_and_give_one_real_root() {
    let noisy = ranges([0.0; 2], [4e-4, -7e-4, 5e-4]);
    assert_counts(&noisy, [0, 0, 0], 0);
    let start = Ranges::discover().unwrap();
    for seed in 0..20 {
        let options = Options::new().tolerance(1e-3).seed(seed);
        let by_solver = Solver::new(&start).with_options(options).solve(&noisy).unwrap().into_owned();
        for roots in [homotopy::solve_with(&noisy, &options).unwrap(), by_solver] {
            assert_eq!((roots.regular().count(), roots.real().count(), roots.failed()), (1, 1, 0), "{roots}");
            assert!(roots.real().all(|root| root.x[0].hypot(root.x[1]) < 0.02));
        }
        let end = homotopy::track_with(&ranges([1.0; 2], [0.0; 3]), &noisy, &point([1.0; 2]), &options).unwrap();
        assert!(end.real().is_some());
    }
    let refused = homotopy::solve_with(&noisy, &Options::new().tolerance(-1.0));
    assert!(matches!(refused, Err(Error::InvalidOption { name: "tolerance", .. })));
}

/// `UR5_POSES` in the environment sets how many poses are drawn.
#[test]
fn an_arm_with_rounded_poses_has_its_true_configuration_among_the_real_roots() {
    let links = [
        [FRAC_PI_2, 0.0, 0.089159],
        [0.0, -0.425, 0.0],
        [0.0, -0.39225, 0.0],
        [FRAC_PI_2, 0.0, 0.10915],
        [-FRAC_PI_2, 0.0, 0.09465],
        [0.0, 0.0, 0.0823],
    ];
    let (mut solver, mut random) = (Solver::new(&Ur5::discover().unwrap()), Xoshiro256PlusPlus::seed_from_u64(0));
    let poses = std::env::var("UR5_POSES").map_or(100, |count| count.parse().unwrap());
    let mut misses = 0;
    for _ in 0..poses {
        let angles = [(); 6].map(|()| random.random_range(-PI..PI));
        let pose = links.iter().zip(angles).fold(Isometry3::identity(), |pose, (&[twist, length, offset], angle)| {
            pose * Isometry3::rotation(Vector3::z() * angle)
                * Isometry3::new(Vector3::new(length, 0.0, offset), Vector3::x() * twist)
        });
        let problem = Ur5 {
            rotation: pose.rotation.to_rotation_matrix().matrix().transpose().into(),
            position: pose.translation.vector.into(),
        };
        let is_true =
            |root: Ur5Point| (0..6).all(|k| (root.c[k] - angles[k].cos()).hypot(root.s[k] - angles[k].sin()) < 1e-8);
        let roots = solver.solve(&problem).unwrap();
        if roots.real().filter(|&root| is_true(root)).count() != 1 {
            println!("{angles:?}: {roots}");
            misses += 1;
        }
    }
    assert_eq!(misses, 0, "of {poses}");
}
