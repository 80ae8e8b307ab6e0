//! Systems that several tests use, and comparisons of roots.

use homotopy::prelude::*;
use homotopy::{Counts, Options, Roots, System};

homotopy! {
    /// A circle cut by a line.
    pub system CircleLine {
        variables x, y;
        parameters radius, line[3];

        x^2 + y^2 = radius^2;
        line[0]*x + line[1]*y + line[2] = 0;
    }

    pub system Hyperbola { variables x; parameters t, rho; x^2 = (t - 1/2)^2 + rho^2; }

    /// Multiplied out, so that its terms cancel near a multiple root.
    pub system Cubic { variables x; parameters c[4]; sum(k in 0..4 => c[k]*x^k) = 0; }

    pub system Conics {
        variables x, y;
        /// The coefficients of x², xy, y², x, y and 1.
        parameters c[2][6];
        c * [x^2, x*y, y^2, x, y, 1] = 0;
    }

    pub system Katsura {
        const N = 7;
        variables u[N + 1];

        fn at(k) = if abs(k) <= N { u[abs(k)] } else { 0 };
        for m in 0..N {
            sum(l in -N..=N => at(l) * at(m - l)) = u[m];
        }
        sum(l in -N..=N => at(l)) = 1;
    }

    pub system Cyclic6 {
        variables x[6];
        for length in 1..6 {
            sum(first in 0..6 => product(k in 0..length => x[(first + k) % 6])) = 0;
        }
        product(k in 0..6 => x[k]) = 1;
    }

    /// It has a root only where `a = b²`.
    pub system Surplus { variables x; parameters a, b; x = b; x^2 = a; }
}

pub const CIRCLE_LINE: CircleLine = CircleLine { radius: 5.0, line: [1.0, -1.0, 1.0] };

pub fn point<const N: usize>(entries: [f64; N]) -> [Complex64; N] {
    entries.map(Complex64::from)
}

/// The largest difference of two coordinates, relative to the second or to 1.
pub fn distance(a: &[Complex64], b: &[Complex64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).norm() / b.norm().max(1.0))
        .inspect(|gap| assert!(!gap.is_nan()))
        .fold(0.0, f64::max)
}

/// Asserts that the isolated roots are just the expected ones, and that no path failed.
#[track_caller]
pub fn assert_roots<S: System>(roots: &Roots<'_, S>, expected: &[S::Point]) {
    assert_eq!((roots.isolated().count(), roots.failed()), (expected.len(), 0), "{roots}");
    for wanted in expected {
        assert!(
            roots.isolated().any(|root| distance(root.point().as_ref(), wanted.as_ref()) < 1e-10),
            "{wanted:?} is not in {roots:?}"
        );
    }
}

/// Asserts the counts of regular, singular and real roots, and the singular ones' multiplicity, on 20 seeds.
#[track_caller]
pub fn assert_counts(problem: &impl Problem, [regular, singular, real]: [usize; 3], multiplicity: usize) -> Counts {
    let check = |seed| {
        let roots = homotopy::solve_with(problem, &Options::new().seed(seed)).unwrap();
        let counts = roots.counts();
        assert_eq!(
            [counts.regular, counts.singular, counts.real, counts.failed],
            [regular, singular, real, 0],
            "seed {seed}: {roots}"
        );
        assert!(roots.singular().all(|root| root.multiplicity() == multiplicity), "seed {seed}: {roots:?}");
        counts
    };
    (0..20).map(check).fold(Counts::default(), |_, counts| counts)
}
