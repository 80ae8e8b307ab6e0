use super::{Image, Symmetries};
use crate::kernels::Form;
use crate::source::{Source, finish};
use num_rational::Ratio;
use proc_macro2::{Delimiter, Group};
use std::collections::BTreeSet;

fn symmetries(statements: &str) -> Symmetries {
    let source = Source::inline(&Group::new(Delimiter::Brace, statements.parse().unwrap()));
    finish(&mut source.expand(), Form::Tables).ok().unwrap().symmetries
}

/// The number of maps that the generators give, by listing them.
fn order(statements: &str) -> usize {
    let generators = symmetries(statements).generators;
    let Some(first) = generators.first() else { return 1 };
    let identity: Vec<_> = (0..first.len()).map(|source| (source, Ratio::from(0))).collect();
    let (mut all, mut fresh) = (BTreeSet::from([identity.clone()]), vec![identity]);
    while let Some(map) = fresh.pop() {
        for generator in &generators {
            let after = |&Image { source, turns }: &Image| (map[source].0, (map[source].1 + turns).fract());
            let product: Vec<_> = generator.iter().map(after).collect();
            fresh.extend(all.insert(product.clone()).then_some(product));
        }
    }
    all.len()
}

#[test]
fn groups_have_the_orders_that_are_known_for_them() {
    let cyclic = |n: usize| {
        format!(
            "variables x[{n}]; parameters p; \
                for m in 1..{n} {{ sum(j in 0..{n} => product(k in 0..m => x[(j + k) % {n}])) = 0; }} product(k in 0..{n} => x[k]) = p;"
        )
    };
    let cases = [
        ("variables x; parameters p; x^2 + x = p;", 1),
        ("variables x; parameters p; x^12 + x^3 = p;", 3),
        ("variables x, y; parameters p, q; x^2*y = p; x*y^3 = q;", 5),
        // It shows only when the squares cancel.
        ("variables x, y; parameters p, q; (x + 1)^2 + (x - 1)^2 = p; y + x^2 = q;", 2),
        ("variables x, y; parameters p, q; x + y = p; x*y = q;", 2),
        ("variables x, y; parameters p, q; x - y = p; x*y = q;", 2),
        ("variables x, y; parameters p, q; x + 2*y = p; x*y = q;", 1),
        ("variables x, y; parameters p, q; x + y = p; x^2 + q*y^2 = 1;", 1),
        // These exchange the equations.
        ("variables x, y; parameters p; x^3 + y + x^2 = p; 3*(x^3 - y + x^2) = 3*p;", 2),
        ("variables x, y; parameters p; x^2 + y = p; y^2 + x = p;", 2),
        ("variables x, y; parameters p, q; x^2 + y = p; y^2 + x = q;", 1),
        // The dihedral group, and the fifth roots of unity.
        (&cyclic(5), 50),
        ("variables x[4], w[4]; parameters m[8]; for k in 0..8 { sum(j in 0..4 => w[j]^2*x[j]^k) = m[k]; }", 384),
        (
            "variables a[3]; parameters m; for k in 0..3 { sum(j in 0..3 => cos([1, 5, 7][k]*a[j])) = [m, 0, 0][k]; }",
            48,
        ),
    ];
    for (statements, expected) in cases {
        assert_eq!(order(statements), expected, "{statements}");
    }
}

#[test]
fn a_scene_moves_along_each_axis_and_a_clock_with_its_ranges() {
    let fix = "variables x[2], clock; parameters at[3][2], range[3]; \
        for k in 0..3 { dot(x, x) - 2*dot(x, at[k]) + dot(at[k], at[k]) = (range[k] + clock)^2; }";
    let mut shifts = symmetries(fix).shifts;
    shifts.sort();
    let expected = [
        [0, 0, -1, 0, 0, 0, 0, 0, 0, 1, 1, 1],
        [0, 1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 0],
        [1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 0],
    ];
    assert_eq!(shifts, expected);
    // A fixed point pins the scene, and a factor of 3 would be rounded.
    assert!(symmetries("variables x, y; parameters a, b; (x - a)^2 + (y - b)^2 = 1; x^2 + y^2 = 1;").shifts.is_empty());
    assert!(symmetries("variables x; parameters a; (x - 3*a)^2 = 2;").shifts.is_empty());
}
