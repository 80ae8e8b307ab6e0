//! Systems that are built from their roots. Each is simple in coordinates `u` and `v`, and is multiplied out in sheared ones.

use crate::polynomial::{Polynomial, constant, linear, product};
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::{One, Zero};
use rand::{RngExt, SeedableRng};
use std::f64::consts::PI;

pub type Exact = Complex<BigRational>;

pub struct Root {
    pub point: [Exact; 2],
    pub multiplicity: usize,
}

pub struct Case {
    pub text: String,
    pub roots: Vec<Root>,
    pub has_curves: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Cluster,
    Multiple,
    BesideInfinity,
    NearCurve,
    NearPole,
    NearlyReal,
    Wilkinson,
    Chebyshev,
}

impl Family {
    pub const ALL: [Self; 8] = {
        use Family::*;
        [Cluster, Multiple, BesideInfinity, NearCurve, NearPole, NearlyReal, Wilkinson, Chebyshev]
    };
}

pub fn fraction(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

pub fn ten_to(power: i64) -> BigRational {
    fraction(10, 1).pow(power as i32)
}

/// A polynomial in one coordinate, and its roots with their multiplicities.
struct Axis {
    polynomial: Polynomial,
    roots: Vec<(Exact, usize)>,
}

impl Axis {
    /// A value that is repeated is a multiple root.
    fn new(coordinate: &Polynomial, mut values: Vec<BigRational>) -> Self {
        values.sort();
        let roots = values.chunk_by(|a, b| a == b).map(|same| (same[0].clone().into(), same.len())).collect();
        Self { polynomial: product(values.iter().map(|value| coordinate.minus(value))), roots }
    }
}

fn grid(first: &Axis, second: &Axis) -> Vec<Root> {
    let row = |(u, m): &(Exact, usize)| {
        second
            .roots
            .iter()
            .map(|(v, n)| Root { point: [u.clone(), v.clone()], multiplicity: m * n })
            .collect::<Vec<_>>()
    };
    first.roots.iter().flat_map(row).collect()
}

struct Builder {
    random: rand_xoshiro::Xoshiro256PlusPlus,
    /// `u = x + shear[0] y` and `v = y + shear[1] u`.
    shear: [BigRational; 2],
    u: Polynomial,
    v: Polynomial,
}

pub fn draw(family: Family, seed: u64, highest_degree: i64) -> Case {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let shear = [(); 2].map(|()| fraction(random.random_range(-3..=3), random.random_range(1..=2)));
    let u = linear(&[BigRational::one(), shear[0].clone()]);
    let v = &linear(&[BigRational::zero(), BigRational::one()]) + &u.times(&shear[1]);
    let mut builder = Builder { random, shear, u, v };
    match family {
        Family::Cluster => builder.cluster(),
        Family::Multiple => builder.multiple(),
        Family::BesideInfinity => builder.beside_infinity(),
        Family::NearCurve => builder.near_curve(),
        Family::NearPole => builder.near_pole(),
        Family::NearlyReal => builder.nearly_real(),
        Family::Wilkinson => builder.wilkinson(highest_degree),
        Family::Chebyshev => builder.chebyshev(highest_degree),
    }
}

impl Builder {
    fn integer(&mut self, least: i64, most: i64) -> i64 {
        self.random.random_range(least..=most)
    }

    fn number(&mut self) -> BigRational {
        let denominator = [1, 3, 7, 10][self.integer(0, 3) as usize];
        fraction(self.integer(-30, 30), denominator)
    }

    fn numbers(&mut self, least: i64, most: i64) -> Vec<BigRational> {
        (0..self.integer(least, most)).map(|_| self.number()).collect()
    }

    fn gap(&mut self) -> BigRational {
        ten_to(-self.integer(1, 30)) * fraction(self.integer(1, 9), 1)
    }

    fn cluster(&mut self) -> Case {
        let (centre, gap, mut values) = (self.number(), self.gap(), self.numbers(0, 2));
        values.extend((0..self.integer(2, 5)).map(|_| &centre + &gap * fraction(self.integer(-4, 4), 1)));
        self.with_any_v(&Axis::new(&self.u, values), 2)
    }

    fn multiple(&mut self) -> Case {
        let (in_v, centre) = (self.integer(1, 4), self.number());
        let mut values = vec![centre.clone(); self.integer(2, 16 / in_v) as usize];
        let neighbour = centre + fraction(1, [1, 10, 1000][self.integer(0, 2) as usize]);
        values.extend(vec![neighbour; self.integer(0, 8 / in_v) as usize]);
        let second = vec![self.number(); in_v as usize];
        self.of_axes(&Axis::new(&self.u, values), &Axis::new(&self.v, second))
    }

    /// `u v = c`, so the root with `u = 0` is at infinity.
    fn beside_infinity(&mut self) -> Case {
        let count = self.integer(1, 4);
        let mut sized =
            || ten_to(self.integer(-30, 29)) * fraction(self.integer(1, 9) * (self.integer(0, 1) * 2 - 1), 1);
        let values = (0..count).map(|_| sized()).collect();
        let (axis, c) = (Axis::new(&self.u, values), fraction(self.integer(1, 9), 1));
        let root = |(u, multiplicity): (Exact, usize)| Root { point: [u.clone(), u.inv() * &c], multiplicity };
        let equations = self.mixed(&(&axis.polynomial * &self.u), &(&self.u * &self.v).minus(&c));
        self.case(&equations, axis.roots.into_iter().map(root).collect(), false)
    }

    /// A line or a parabola of roots passes a point of the grid closely, or through it.
    fn near_curve(&mut self) -> Case {
        let [first, second] = [self.numbers(1, 2), self.numbers(1, 2)];
        let [first, second] = [Axis::new(&self.u, first), Axis::new(&self.v, second)];
        let (mut roots, slope, power) = (grid(&first, &second), self.number(), self.integer(1, 2) as usize);
        let height = |Root { point: [u, v], .. }: &Root| &v.re - &slope * u.re.pow(power as i32);
        let level = height(&roots[0]) + self.gap() * fraction(self.integer(0, 4).min(1), 1);
        roots.retain(|root| height(root) != level);
        let curve = (&self.v - &product(vec![self.u.clone(); power]).times(&slope)).minus(&level);
        let equations = self.mixed(&(&first.polynomial * &curve), &(&second.polynomial * &curve));
        self.case(&equations, roots, true)
    }

    /// One pole is close to a zero of the numerator, and another is at one.
    fn near_pole(&mut self) -> Case {
        let (values, others) = (self.numbers(2, 4), self.numbers(1, 2));
        let poles = [&values[0] + self.gap(), values[1].clone()];
        let (first, second) = (Axis::new(&self.u, values), Axis::new(&self.v, others));
        let mut roots = grid(&first, &second);
        roots.retain(|root| !poles.contains(&root.point[0].re));
        let denominator = Axis::new(&self.u, poles.into()).polynomial;
        self.case(&format!("({}) / ({denominator}) = 0; {} = 0;", first.polynomial, second.polynomial), roots, false)
    }

    fn nearly_real(&mut self) -> Case {
        let (centre, gap, others) = (self.number(), self.gap(), self.numbers(0, 2));
        let (mut axis, offset) = (Axis::new(&self.u, others), self.u.minus(&centre));
        axis.polynomial = &axis.polynomial * &(&(&offset * &offset) + &constant(&(&gap * &gap)));
        axis.roots.extend([-&gap, gap].map(|im| (Exact::new(centre.clone(), im), 1)));
        self.with_any_v(&axis, 2)
    }

    fn wilkinson(&mut self, highest_degree: i64) -> Case {
        let values = (1..=self.integer(5, highest_degree)).map(|root| fraction(root, 1)).collect();
        self.with_any_v(&Axis::new(&self.u, values), 1)
    }

    fn chebyshev(&mut self, highest_degree: i64) -> Case {
        let (degree, twice) = (self.integer(5, highest_degree), self.u.times(&fraction(2, 1)));
        let first = [constant(&BigRational::one()), self.u.clone()];
        let [_, polynomial] = (1..degree).fold(first, |[before, last], _| [last.clone(), &(&twice * &last) - &before]);
        let roots = (0..degree).map(|index| (chebyshev_root(degree, index).into(), 1)).collect();
        self.with_any_v(&Axis { polynomial, roots }, 1)
    }

    fn with_any_v(&mut self, first: &Axis, most: i64) -> Case {
        let values = self.numbers(1, most);
        self.of_axes(first, &Axis::new(&self.v, values))
    }

    fn of_axes(&mut self, first: &Axis, second: &Axis) -> Case {
        let equations = self.mixed(&first.polynomial, &second.polynomial);
        self.case(&equations, grid(first, second), false)
    }

    fn mixed(&mut self, first: &Polynomial, second: &Polynomial) -> String {
        format!("{} = 0; {second} = 0;", first + &second.times(&fraction(self.integer(-1, 2), 1)))
    }

    fn case(&self, equations: &str, mut roots: Vec<Root>, has_curves: bool) -> Case {
        for Root { point, .. } in &mut roots {
            let y = &point[1] - &point[0] * &self.shear[1];
            *point = [&point[0] - &y * &self.shear[0], y];
        }
        Case { text: format!("variables x, y; {equations}"), roots, has_curves }
    }
}

/// To 70 digits, by Newton's method in fixed point.
fn chebyshev_root(degree: i64, index: i64) -> BigRational {
    const BITS: i32 = 256;
    let unit = fraction(2, 1).pow(BITS).to_integer();
    let guess = (PI * (2 * index + 1 - degree) as f64 / (2 * degree) as f64).sin();
    let mut root = (BigRational::from_float(guess).unwrap() * &unit).to_integer();
    for _ in 0..4 {
        let next = |[before, last]: [_; 2], _| [Clone::clone(&last), ((&root * &last) >> (BITS - 1)) - before];
        let [before, value] = (1..degree).fold([unit.clone(), root.clone()], next);
        // (1 - x²) T'(x) = n (T_{n-1}(x) - x T_n(x))
        root -= &value * (&unit - ((&root * &root) >> BITS)) / ((before - ((&root * &value) >> BITS)) * degree);
    }
    BigRational::new(root, unit)
}
