//! What the language's constructs mean. Each system here is only evaluated, which is cheap to build.

use crate::exact::{Series, exact_wide, gap};
use crate::systems::point;
use homotopy::prelude::*;
use homotopy::{Complex, TwoFloat};

/// Asserts the value of each expression at `x = 3`, after some statements.
macro_rules! assert_values {
    ({ $($statements:tt)* } $([$($expression:tt)*] => $value:expr,)*) => {{
        homotopy! { system Probe { variables x, zero; $($statements)* x = 3; $(zero + ($($expression)*) = 0;)* } }
        assert_eq!(Probe.evaluate(&point([3.0, 0.0]))[1..], [$(Complex64::from($value)),*]);
    }};
}

#[test]
fn precedence_is_mathematical() {
    assert_values!({}
        [-x^2] => -9.0,
        [2^3^2] => 512.0,
        [1/2*x] => 1.5,
        [x**2*2] => 18.0,
        [2^-1 - -x] => 3.5,
        [x - 1 - 1] => 1.0,
        [(0 - 1) % 3] => 2.0,
        [x^0 + 1_000 + 2.5e-1] => 1001.25,
    );
}

#[test]
fn i_and_e_and_unicode_are_free_as_names() {
    assert_values!({ let i = 2; let e = 5; let ω = 0.5i; }
        [i*2i + e] => Complex64::new(5.0, 4.0),
        [ω^2*x] => -0.75,
        [x/1i] => Complex64::new(0.0, -3.0),
    );
}

#[test]
fn functions_loops_and_conditions_run_while_compiling() {
    assert_values!({
        const N = 4;
        fn chebyshev(n) = if n == 0 { 1 } else if n == 1 { x } else { 2*x*chebyshev(n - 1) - chebyshev(n - 2) };
        fn shadow(x) { let N = x + 1; N*N }
    }
        [chebyshev(N)] => 577.0,
        [shadow(N) + N] => 29.0,
        [sum(k in 1..=N => k*x) + sum(k in 3..3 => x)] => 30.0,
        [product(k in 0..3 => x - k) * product(k in 0..0 => x)] => 6.0,
        [if !(N < 2) && (N != 4 || N >= 4) { floor(7/2) + min(1, 2) + max(1, 2) + abs(-1/2) } else { 0 }] => 6.5,
    );
}

#[test]
fn vectors_and_matrices_multiply_as_in_a_book() {
    assert_values!({ let m = [[1, 2, x], [0, x, 1], [4, 1, 1]]; let v = [x, 1, 2]; }
        [(m*v)[0]] => 11.0,
        [(v*m)[2]] => 12.0,
        [(m*transpose(m) - m/2)[0][1]] => 8.0,
        [det(m)] => -26.0,
        [trace(m^2)] => 37.0,
        [dot(cross(v, m[2]), [1, 10, 100])] => -51.0,
        [(v*transpose(v))[0][2]] => 6.0,
    );
}

#[test]
fn diff_takes_a_variable_a_parameter_or_a_name_for_one() {
    homotopy! {
        system Slopes {
            variables x[2];
            parameters p;
            let y = x[1];
            [diff(p^2*x[0]^3, x[0]), diff(diff(p^2*y^2, y), p)] = [0, 1];
        }
    }
    assert_eq!(Slopes { p: 5.0 }.evaluate(&point([2.0, 3.0])), point([300.0, 59.0]));
}

#[test]
fn literals_are_right_to_double_double_accuracy() {
    homotopy! { system Tenth { variables x; x = 0.1 + 1/3; 1e40*x = 10000000000000000000000000000000000000001 - 1e40; } }
    let values = Tenth.evaluate_extended(&[Complex::<TwoFloat>::default()]);
    assert!(gap(&exact_wide(values[0]), &Series::constant(-13, 0, 30).0[0]) < 1e-32);
    assert_eq!(values[1].re, TwoFloat::from(-1.0));
}

#[test]
fn a_bertini_file_keeps_its_names_and_orders() {
    homotopy! { system Ellipse from "tests/fixtures/ellipse.bertini"; }
    assert_eq!(Ellipse::UNKNOWN_NAMES, ["y", "x"]);
    assert_eq!(Ellipse.evaluate(&point([0.0, 4.0])), [Complex64::new(0.0, -2.0 / 3.0), Complex64::from(2.0)]);
    assert_eq!(crate::contract::Boon::UNKNOWN_NAMES, ["a", "c", "b", "d", "p", "q"]);
}

#[test]
fn a_bertini_file_may_have_functions_of_constants_random_ones_and_homogeneous_unknowns() {
    homotopy! { system Constants from "tests/fixtures/constants.bertini"; }
    let roots = homotopy::solve(&Constants).unwrap();
    let [x, y, z, p, q] = roots.regular().next().unwrap().point();
    assert!(roots.regular().count() == 1 && (x - (3_f64.sqrt() + 0.5 + 1_f64.exp() - 2_f64.sqrt())).norm() < 1e-14);
    assert!((p / q - 12.5).norm() < 1e-13 && (p.norm().hypot(q.norm()) - 1.0).abs() < 1e-14);
    assert!(
        [y.re, y.im, z.re].iter().all(|part| (1e-6..1.0).contains(&part.abs())) && z.im.abs() < 1e-14 && y.re != z.re
    );
}

#[test]
#[expect(deprecated, reason = "a short number over two lines has a warning")]
fn a_phcpack_file_may_have_words_in_its_header_and_numbers_over_two_lines() {
    homotopy! { system Wrapped from "tests/fixtures/wrapped.phc"; }
    let roots: Vec<_> = homotopy::solve(&Wrapped).unwrap().real().collect();
    assert!(roots.len() == 1 && (roots[0].x_1 - 16.0).hypot(roots[0]._y - 240.0) < 1e-12, "{roots:?}");
}

#[test]
#[expect(deprecated, reason = "this is the warning that Bertini reads 64")]
fn a_chain_of_powers_is_read_as_in_mathematics_with_a_warning() {
    homotopy! { system Chain from "tests/fixtures/chain.bertini"; }
    assert_eq!(Chain.evaluate(&point([0.0])), point([-512.0]));
}
