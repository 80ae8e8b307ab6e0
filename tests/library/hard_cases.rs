//! Kinds of system on which homotopy solvers are known to go wrong. The counts are exact.

use crate::systems::{Conics, Cubic, Cyclic6, Surplus, assert_counts, assert_roots, point};
use homotopy::prelude::*;
use homotopy::{Error, Options, Plan, StartSystem};

homotopy! {
    system Univariate { variables x; parameters c[13]; sum(k in 0..13 => c[k]*x^k) = 0; }

    /// Any two cubics in two unknowns.
    system Cubics {
        variables x, y;
        parameters c[2][10];
        c * [1, x, y, x^2, x*y, y^2, x^3, x^2*y, x*y^2, y^3] = 0;
    }

    system DoublePose {
        variables a, b, c;
        (a - b)^2 + 4*b^2 = 1;
        (a - c)^2 + 4*c^2 = 1;
        (b - c)^2 + 4*b^2 + 4*c^2 = 2;
    }

    system Redundant { variables v, w; v = 2*w; 2*w = v; v + w = 3; }

    /// From Elvira Lupoian's report to HomotopyContinuation.jl: the coefficients of a polynomial identity.
    system TenUnknowns {
        variables x[10];
        const DEGREE = 9;
        fn times(f, g, k) = sum(j in max(0, k - DEGREE)..=min(k, DEGREE) => f[j]*g[k - j]);
        let f = [x[5], x[4], x[3], x[2], 1, 0, 0, 0, 0, 0];
        let g = [x[9], x[8], x[7], 1, 0, 0, 0, 0, 0, 0];
        let square = [times(g, g, 0), times(g, g, 1), times(g, g, 2), times(g, g, 3), times(g, g, 4), times(g, g, 5), 1, 0, 0, 0];
        let right = [0, x[0]^2, 2*x[0], 1, 0, 0, 0, x[0]^2, 2*x[0], 1];
        for k in 0..=DEGREE {
            x[1]*times(f, f, k) - x[6]*times(square, g, k) = right[k];
        }
    }
}

/// The polynomial with these roots. Its coefficients are exact for those used here.
fn with_roots(roots: impl IntoIterator<Item = f64>) -> Univariate {
    let one = std::array::from_fn(|k| f64::from(k == 0));
    Univariate {
        c: roots
            .into_iter()
            .fold(one, |c: [f64; 13], root| std::array::from_fn(|k| if k == 0 { 0.0 } else { c[k - 1] } - root * c[k])),
    }
}

/// Each term is a coefficient, and the powers of x and y.
fn cubics(equations: [&[(f64, usize, usize)]; 2]) -> Cubics {
    let mut c = [[0.0; 10]; 2];
    for (row, terms) in c.iter_mut().zip(equations) {
        terms.iter().for_each(|&(coefficient, x, y)| row[(x + y) * (x + y + 1) / 2 + y] = coefficient);
    }
    Cubics { c }
}

#[test]
fn roots_at_the_origin_and_on_the_axes() {
    assert_counts(&with_roots([0.0]), [1, 0, 1], 0);
    assert_counts(&with_roots([0.0, 1.0, -2.0]), [3, 0, 3], 0);
    assert_counts(
        &cubics([&[(1., 2, 0), (3., 1, 0), (1., 0, 2), (1., 0, 1)], &[(1., 1, 2), (1., 0, 2), (1., 0, 1)]]),
        [6, 0, 6],
        0,
    );
    assert_counts(&cubics([&[(1., 3, 0), (-1., 1, 0)], &[(1., 0, 3), (-4., 0, 1)]]), [9, 0, 9], 0);
}

#[test]
fn multiple_roots_have_their_multiplicity() {
    assert_counts(&with_roots([2.0; 2]), [0, 1, 1], 2);
    assert_counts(&with_roots([10.0; 6]), [0, 1, 1], 6);
    assert_counts(&with_roots([1.0, 1.0, 1.0, -3.0, -3.0, -3.0, 0.5]), [1, 2, 3], 3);
    assert_counts(&with_roots([0.0; 9]), [0, 1, 1], 9);
    assert_counts(&cubics([&[(1., 2, 0), (1., 0, 2)], &[(1., 2, 0), (-1., 0, 2)]]), [0, 1, 1], 4);
    assert_counts(&DoublePose, [4, 2, 6], 2);
    // Griewank and Osborne's, from which Newton's method diverges however near it starts.
    assert_counts(&cubics([&[(29. / 16., 3, 0), (-2., 1, 1)], &[(1., 0, 1), (-1., 2, 0)]]), [0, 1, 1], 3);
}

#[test]
fn ill_conditioned_roots_stay_regular() {
    let wilkinson = with_roots((1..=12).map(f64::from));
    assert_counts(&wilkinson, [12, 0, 12], 0);
    assert_roots(
        &homotopy::solve(&wilkinson).unwrap(),
        &(1..=12).map(|root| point([f64::from(root)])).collect::<Vec<_>>(),
    );
    assert_counts(&with_roots([1.0, 1.0 + 2_f64.powi(-30)]), [2, 0, 2], 0);
}

#[test]
fn reality_follows_the_roots_own_accuracy() {
    // The roots are 1 ± 1.2e-7 i, and no change of a few last digits makes them real.
    let pair = Cubic { c: [1.0 + 64.0 * f64::EPSILON, -2.0, 1.0, 0.0] };
    assert_counts(&pair, [2, 0, 0], 0);
    assert_eq!([1e-8, 1e-6].map(|tolerance| homotopy::solve(&pair).unwrap().nearly_real(tolerance).count()), [0, 2]);
    assert_counts(&Cubic { c: [1e-60, 0.0, 1.0, 0.0] }, [2, 0, 0], 0);
}

#[test]
fn a_far_root_is_not_taken_for_infinity() {
    assert_counts(
        &cubics([&[(1., 2, 0), (1., 0, 3), (-2., 0, 1), (1., 0, 0)], &[(1., 0, 3), (6., 1, 1), (1., 0, 1)]]),
        [6, 0, 4],
        0,
    );
    let mut solver = Solver::new(&Cubic::discover().unwrap());
    for leading in [1e-6, 1e-15, 1e-25] {
        let problem = Cubic { c: [2.0, -3.0, 1.0, leading] };
        assert_counts(&problem, [3, 0, 3], 0);
        assert!(solver.solve(&problem).unwrap().real().any(|root| (root.x * leading + 1.0).abs() < 1e-5));
    }
}

#[test]
fn vanishing_leading_coefficients_lower_the_count() {
    let problem = Cubic { c: [2.0, -3.0, 1.0, 0.0] };
    assert_eq!(assert_counts(&problem, [2, 0, 2], 0).paths, 2);
    let counts = Solver::new(&Cubic::discover().unwrap()).solve(&problem).unwrap().counts();
    assert_eq!((counts.regular, counts.at_infinity, counts.failed), (2, 1, 0));
    assert_counts(&Cubic { c: [1.0, 0.0, 0.0, 0.0] }, [0, 0, 0], 0);
    assert!(assert_counts(&Cubic { c: [0.0; 4] }, [0, 0, 0], 0).non_isolated > 0);
    // Two circles meet twice at infinity, and parallel lines once.
    assert_eq!(
        assert_counts(&Conics { c: [[1., 0., 1., 0., 0., -4.], [1., 0., 1., -2., 0., -3.]] }, [2, 0, 2], 0).at_infinity,
        2
    );
    assert_eq!(
        assert_counts(&Conics { c: [[0., 0., 0., 1., 1., 1.], [0., 0., 0., 2., 2., 1.]] }, [0, 0, 0], 0).at_infinity,
        1
    );
}

#[test]
fn surplus_equations_drop_what_misses_them() {
    assert_counts(&Surplus { a: 2.0, b: 1.0 }, [0, 0, 0], 0);
    assert_counts(&Surplus { a: 9e12, b: -3e6 }, [1, 0, 1], 0);
    assert_counts(&Surplus { a: 1.0 + 1e-7, b: 1.0 }, [0, 0, 0], 0);
    assert_counts(&Redundant, [1, 0, 1], 0);
}

#[test]
fn points_on_curves_are_set_apart() {
    let line_and_point = cubics([&[(1., 2, 0), (-1., 1, 0)], &[(1., 1, 1), (-2., 1, 0)]]);
    let double_line_and_point = cubics([&[(1., 3, 0), (-1., 2, 0)], &[(1., 2, 1), (-2., 2, 0)]]);
    // The unit circle times x - 2, and times y - 3.
    let circle = |(x, y), k: f64| [(1., 2 + x, y), (1., x, 2 + y), (-1., x, y), (-k, 2, 0), (-k, 0, 2), (k, 0, 0)];
    for problem in [line_and_point, double_line_and_point, cubics([&circle((1, 0), 2.0), &circle((0, 1), 3.0)])] {
        assert!(assert_counts(&problem, [1, 0, 1], 0).non_isolated > 0);
    }
}

#[test]
fn a_change_of_units_changes_no_count() {
    let base = [[1., 0., 2., -3., 1., -5.], [2., 1., -1., 0., 4., -3.]];
    let real = homotopy::solve(&Conics { c: base }).unwrap().real().count();
    for (x, y, row) in [(1e9, 1e-9, 1.0), (1e-30, 1e-20, 1e40), (1e12, 1e12, 1e-19)] {
        let scaled = |k: usize| {
            std::array::from_fn(|term| base[k][term] * [x * x, x * y, y * y, x, y, 1.0][term] * [row, 1.0][k])
        };
        assert_counts(&Conics { c: [scaled(0), scaled(1)] }, [4, 0, real], 0);
    }
}

#[test]
fn huge_coefficients_beside_small_constants() {
    homotopy! {
        /// Due to Mohab Safey El Din.
        system Huge {
            variables x, y, z;
            -9091098778555951517*x^3*y^4*z^2 + 5958442613080401626*y^2*z^7 + 17596733865548170996*x^2*z^6
                - 17979170986378486474*x*y*z^6 - 2382961149475678300*x^4*y^3 - 15412758154771986214*x*y^3*z^3
                + 133 = 0;
            -10798198881812549632*x^6*y^3*z - 11318272225454111450*x*y^9 - 14291416869306766841*y^9*z
                - 5851790090514210599*y^2*z^8 + 15067068695242799727*x^2*y^3*z^4 + 7716112995720175148*x^3*y*z^3
                + 171 = 0;
            13005416239846485183*x^7*y^3 + 4144861898662531651*x^5*z^4 - 8026818640767362673*x^6
                - 6882178109031199747*x^2*y^4 + 7240929562177127812*x^2*y^3*z + 5384944853425480296*x*y*z^4 + 88 = 0;
        }
    }
    let counts = homotopy::solve(&Huge).unwrap().counts();
    assert_eq!((counts.regular, counts.singular, counts.real, counts.failed), (693, 0, 9, 0));
}

/// The counts are from the characteristic polynomial of a generic linear form, modulo 32003, in Macaulay2.
#[test]
fn hundreds_of_regular_and_multiple_roots_together() {
    let roots = homotopy::solve(&TenUnknowns).unwrap();
    let with_multiplicity = |multiplicity| roots.isolated().filter(|root| root.multiplicity() == multiplicity).count();
    assert_eq!(([1, 2, 3, 4].map(with_multiplicity), roots.failed()), ([348, 0, 96, 12], 0));
}

#[test]
fn both_start_systems_give_the_same_roots() {
    let plan = |start_system| Plan::new(&Cyclic6, &Options::new().start_system(start_system)).unwrap();
    assert_eq!(
        [StartSystem::Automatic, StartSystem::Polyhedral, StartSystem::TotalDegree].map(|each| plan(each).paths()),
        [156, 156, 720]
    );
    let expected: Vec<_> = plan(StartSystem::Polyhedral).solve().unwrap().regular().map(|root| root.point()).collect();
    assert_roots(&plan(StartSystem::TotalDegree).solve().unwrap(), &expected);
}

#[test]
fn too_many_paths_are_refused_with_their_count() {
    homotopy! { system Vast { variables x[14]; parameters top; for k in 0..14 { top*x[k]^1024 + x[k]^16 = 2; } } }
    assert!(
        matches!(homotopy::solve(&Vast { top: 0.0 }), Err(Error::TooManyPaths { count: Some(count), .. }) if count == 1 << 56)
    );
    assert_eq!(
        homotopy::solve(&Vast { top: 1.0 }).unwrap_err().to_string(),
        "about 10^42.1 paths are too many to track"
    );
}

#[test]
fn a_root_with_a_tiny_coordinate_beside_a_huge_one_is_regular() {
    homotopy! {
        system Sparse {
            variables x, y, z;
            0.17870438*x^3*y - 0.28471972*y^2*z + 0.08840172*x*z - 0.68654144*y = 1.73744424;
            0.91498552*x*y*z^2 + 0.09525564*x^2 + 0.7130392*y^3 - 1.42813609*z + 0.29489498 = 0;
            0.22353346*x^2*z^2 - 0.5170557*x*y^2 - 1.12409976*y*z + 0.56828919*x + 0.26557083 = 0;
        }
    }
    let roots = homotopy::solve(&Sparse).unwrap();
    assert!(roots.real().any(|root| root.x.abs() < 1e-7 && root.z.abs() > 1e11), "{roots:?}");
    assert_eq!((roots.regular().count(), homotopy::certify(&Sparse, &roots).distinct()), (32, 32));
}
