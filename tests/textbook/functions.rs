//! Roots, kinks and inverses, beside the standard library's functions.

use crate::{Random, assert_values};
use homotopy::prelude::*;
use homotopy::{Error, solve};

#[test]
fn powers_are_principal_and_a_cube_root_is_real() {
    homotopy! {
        system Power { variables x; parameters a; x^0.4 = a; }
        system Third { variables x; parameters a; x^(1/3) = a; }
        system Cube { variables x; parameters a; cbrt(x) = a*x; }
        system Mixed { variables x; x^(1/2) + x^(1/3) + x^(-1/6) = 12.5; }
    }
    assert_values(solve(&Power { a: 4.0 }).unwrap().real().map(|root| root.x), &[32.0]);
    assert_eq!([2.0, -2.0].map(|a| solve(&Third { a }).unwrap().isolated().count()), [1, 0]);
    // The principal cube roots are those within 60 degrees of the positive axis.
    assert_eq!([1.0, 1.1].map(|angle| solve(&Third { a: Complex64::cis(angle) }).unwrap().isolated().count()), [1, 0]);
    assert_values(solve(&Cube { a: 0.25 }).unwrap().real().map(|root| root.x), &[-8.0, 0.0, 8.0]);
    assert_eq!(solve(&Cube { a: -0.25 }).unwrap().isolated().count(), 1);
    assert!(solve(&Mixed).unwrap().real().any(|root| (root.x - 64.0).abs() < 1e-12));
    let mut solver = Solver::new(&Cube::discover().unwrap());
    assert_values(solver.solve(&Cube { a: 1.0 }).unwrap().real().map(|root| root.x), &[-1.0, 0.0, 1.0]);
    let slope = Power { a: 4.0 }.sensitivity(&[32.0.into()]).unwrap();
    assert!((slope[(0, 0)] - 20.0).norm() < 1e-11);
}

#[test]
fn abs_min_and_max_take_unknowns() {
    homotopy! {
        system Vee { variables x; parameters a; abs(x - 1) + abs(x + 2) = a; }
        system Tent { variables x; parameters a; min(x, 4 - x, a) = max(x/2, 1/2); }
    }
    assert_values(solve(&Vee { a: 5.0 }).unwrap().real().map(|root| root.x), &[-3.0, 2.0]);
    assert_eq!(solve(&Vee { a: 2.0 }).unwrap().real().count(), 0);
    assert!(solve(&Vee { a: 3.0 }).unwrap().has_curves());
    assert_values(solve(&Tent { a: 1.5 }).unwrap().real().map(|root| root.x), &[0.5, 8.0 / 3.0]);
}

#[test]
fn functions_of_parameters_and_of_roots_keep_their_digits() {
    homotopy! {
        system Table {
            variables x[8];
            parameters a, b;
            fn all(a, b) = [atan2(a, b), asin(a), acos(a), atan(b), sinh(a), cosh(a), tanh(b), min(a, b, 7) + cbrt(b)];
            x = all(a, b);
            output again = all(a, b);
            require atan(x[5]) > 0;
        }
    }
    let mut random = Random::new(0);
    let special = [[0.0, 0.0], [0.0, -1.0], [1.0, 0.0], [-1.0, 1e3], [1e-20, -1e-25], [-1e-9, -1e9]];
    for [a, b] in special.into_iter().chain((0..20).map(|_| random.array(1.0))) {
        let expected = [a.atan2(b), a.asin(), a.acos(), b.atan(), a.sinh(), a.cosh(), b.tanh(), a.min(b) + b.cbrt()];
        let root = solve(&Table { a, b }).unwrap().real().next().unwrap();
        for found in [root.x, root.again] {
            assert!(
                found.iter().zip(expected).all(|(own, other)| (own - other).abs() <= 1e-12 * other.abs()),
                "{a}, {b}: {found:?} {expected:?}"
            );
        }
    }
    let (problem, at) =
        (Table { a: 0.6, b: -0.8 }, solve(&Table { a: 0.6, b: -0.8 }).unwrap().regular().next().unwrap().point());
    let slopes = problem.sensitivity(&at).unwrap();
    for (row, slope) in [-0.8, 1.25, -1.25, 0.0, 0.6_f64.cosh()].into_iter().enumerate() {
        assert!((slopes[(row, 0)] - slope).norm() < 1e-13, "{row}: {slopes}");
    }
}

#[test]
fn a_matrix_has_an_inverse() {
    homotopy! {
        system Linear { variables x[3]; parameters m[3][3]; x = inverse(m) * [1, 2, 3]; output back = m^-1 * m * m * x; }
        system Shear { variables t; inverse([[t, 1], [1, t]])[0][0] = 2/3; }
    }
    let mut random = Random::new(1);
    let root = solve(&Linear { m: [(); 3].map(|()| random.array(1.0)) }).unwrap().real().next().unwrap();
    assert_values(root.back.into_iter(), &[1.0, 2.0, 3.0]);
    assert!(matches!(solve(&Linear { m: [[1.0; 3]; 3] }), Err(Error::Undefined { .. })));
    assert_values(solve(&Shear).unwrap().real().map(|root| root.t), &[-0.5, 2.0]);
}
