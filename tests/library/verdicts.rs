//! `Singular`, `NonIsolated`, `AtInfinity`, an accuracy and a complete start set are claims, and each needs evidence.

use crate::systems::{assert_counts, point};
use homotopy::prelude::*;
use homotopy::{Options, StopReason, Unproved};

homotopy! {
    /// The critical points of the distance from a point's images to what three cameras saw, times its denominators.
    system Triangulation {
        variables point[3];
        parameters camera[3][3][4], seen[3][2];

        fn image(v) = camera[v] * [point[0], point[1], point[2], 1];
        fn slope(v, j) = sum(k in 0..2 =>
            (image(v)[k] - seen[v][k]*image(v)[2]) * (camera[v][k][j]*image(v)[2] - image(v)[k]*camera[v][2][j]));
        for j in 0..3 {
            sum(v in 0..3 => slope(v, j) * image((v + 1) % 3)[2]^3 * image((v + 2) % 3)[2]^3) = 0;
        }
    }
}

#[test]
fn a_triple_root_beside_regular_ones_has_three_paths() {
    // Both sides vanish to third order along u = v. Bézout's 9 leaves 6 other roots, on the lines u³ = 5v³.
    homotopy! { system Triple { variables u, v; u^3 = u - v; 5*v^3 = u - v; } }
    assert_counts(&Triple, [6, 1, 3], 3);
}

#[test]
fn roots_with_large_condition_numbers_are_regular() {
    homotopy! {
        /// Gauss's rule with two nodes on the interval from 1500 to 1501.
        system Quadrature {
            variables weight[2], node[2];
            for k in 0..4 { weight[0]*node[0]^k + weight[1]*node[1]^k = (1501^(k + 1) - 1500^(k + 1))/(k + 1); }
        }
        /// (1 + x)^28 = 2, multiplied out.
        system Expanded {
            variables x;
            fn binomial(k) = product(j in 1..=k => (29 - j)/j);
            sum(k in 0..=28 => binomial(k)*x^k) = 2;
        }
    }
    assert_counts(&Quadrature, [2, 0, 2], 0);
    for root in homotopy::solve(&Quadrature).unwrap().real() {
        assert!(root.node.iter().all(|node| ((node - 1500.5).abs() - 12_f64.sqrt().recip()).abs() < 1e-11), "{root:?}");
    }
    assert_counts(&Expanded, [28, 0, 2], 0);
    for root in homotopy::solve(&Expanded).unwrap().regular() {
        let error = ((1.0 + root.point()[0]).norm() - 2_f64.powf(1.0 / 28.0)).abs();
        assert!(error <= 16.0 * root.accuracy(), "{root:?}");
    }
}

#[test]
fn the_accuracy_of_a_multiple_root_covers_its_error() {
    homotopy! {
        system Doubled {
            variables x, y;
            parameters a[3], b, gain;
            product(k in 0..3 => x - a[k]) = 0;
            (gain*y - b)^2 = 0;
        }
    }
    let problem = Doubled { a: [591515.1, 591514.1, 591512.3], b: 351794.7, gain: -4045.8 };
    for seed in 0..50 {
        let roots = homotopy::solve_with(&problem, &Options::new().seed(seed)).unwrap();
        assert_eq!((roots.singular().count(), roots.real().count(), roots.failed()), (3, 3, 0), "{roots}");
        for root in roots.singular() {
            assert!((root.point()[1] * problem.gain / problem.b - 1.0).norm() <= 4.0 * root.accuracy(), "{root:?}");
        }
    }
}

#[test]
fn a_rectified_rig_has_one_critical_point_and_no_failed_path() {
    let start = Triangulation::discover().unwrap();
    // The count of Stewénius, Schaffalitzky and Nistér (2005).
    assert_eq!(start.len(), 47);
    let (mut solver, baselines) = (Solver::new(&start), [-0.2, 0.05, 0.4]);
    for truth in [[0.4, 1.1, 7.0], [-2.0, 0.3, 25.0]] {
        let roots = solver
            .solve(&Triangulation {
                camera: baselines.map(|x| [[1.0, 0.0, 0.0, -x], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]]),
                seen: baselines.map(|x| [(truth[0] - x) / truth[2], truth[1] / truth[2]]),
            })
            .unwrap();
        let counts = roots.counts();
        assert_eq!((counts.regular, counts.non_isolated + counts.at_infinity), (1, 46), "{roots}");
        assert!(roots.real().all(|root| (0..3).all(|k| (root.point[k] - truth[k]).abs() < 1e-9)));
    }
}

#[test]
fn a_start_set_is_called_complete_only_if_it_is() {
    homotopy! {
        system Close { variables x; parameters a; (x - a)*(x - a - 1e-12)*(x + 2*a) = 0; }
        system Double { variables x; parameters a; (x - a)^2*(x + 2*a) = 0; }
    }
    let close = Close::discover().unwrap();
    assert_eq!((close.len(), close.stop_reason()), (3, StopReason::StartSystem));
    let double = Double::discover().unwrap();
    assert_eq!((double.len(), double.stop_reason()), (1, StopReason::MultipleRoots));
}

#[test]
fn a_huge_coordinate_does_not_excuse_another_from_being_near_its_box() {
    homotopy! { system Apart { variables x, y; parameters a; x = a; y^2 = 4; } }
    let proof = homotopy::certify(&Apart { a: 1e15 }, &[point([1e15, 2.001]), point([1e15, 2.0 + 1e-7])]);
    assert!(matches!(proof.proofs(), [Err(Unproved::NotNearRoot), Ok(_)]), "{proof:?}");
}
