//! Krawczyk's test on a product of discs `X`, with centre `x` and radii `r`.
//!
//! For any matrix `Y`, the map `z - Y F(z)` takes `X` into the discs about `x` with the radii
//! `k = |Y F(x)| + |I - Y J(X)| r`. If `k < r`, it is a contraction of `X` and `Y` is invertible, so `X` holds exactly
//! one root. That root is regular, and within `k` of `x`.

use super::unproved::Unproved;
use crate::linear::pivoted::Pivoted;
use crate::math::complex::Cx;
use crate::math::disc::{Centre, Disc, Discs, WideDisc, up};
use crate::math::double_double::Wide;
use crate::math::ring::Plain;
use crate::math::tolerance::HALF_DIGITS;
use crate::model::description::Model;
use crate::model::frame::{FLOOR, Frame};
use crate::model::table::Table;
use num_complex::Complex64;
use std::marker::PhantomData;

/// A proof is about the root that the point stands for, so no part of its box may be further from the point than this.
const FURTHEST_ROOT: f64 = 1e-5;
const MOST_REFINEMENTS: usize = 12;
/// A point is refined enough when Newton's update is within this many of the arithmetic's errors.
const REFINED: f64 = 1024.0;
/// The discs are this much larger than they must be, which leaves room for the conjugate root.
const INFLATION: f64 = 8.0;
const MOST_INFLATIONS: usize = 4;
/// No radius starts below this part of the others, since a coordinate that is zero has no size of its own.
/// The share is capped, so that a huge coordinate does not widen the box of a small one.
const SMALLEST_SHARE: f64 = HALF_DIGITS;

/// A test that passed.
#[derive(Clone, Debug)]
pub struct Proved {
    /// These discs hold the root.
    pub inner: Vec<WideDisc>,
    /// With these larger radii they still hold no other.
    pub outer: Vec<f64>,
}

impl Proved {
    pub fn if_near(self, point: &[Complex64]) -> Result<Self, Unproved> {
        let is_near = |(disc, &x): (&WideDisc, &Complex64)| {
            let allowed = FURTHEST_ROOT * x.norm().max(FLOOR);
            disc.minus(Disc::point(Wide::exactly(x.into()))).reach() <= allowed
        };
        if self.inner.iter().zip(point).all(is_near) { Ok(self) } else { Err(Unproved::NotNearRoot) }
    }
}

/// Tries f64, and then double-double. `is_enough` may turn the first proof down, to get a sharper one.
pub fn prove(
    model: &Model<'_>,
    parameters: &[WideDisc],
    point: &[Complex64],
    is_enough: impl Fn(&Proved) -> bool,
) -> Result<Proved, Unproved> {
    if !point.iter().copied().chain(parameters.iter().map(|disc| disc.value())).all(Complex64::is_finite) {
        return Err(Unproved::NotFinite);
    }
    match (Test::<Cx<f64>>::new(model, parameters, point).run(point), || {
        Test::<Wide<f64>>::new(model, parameters, point).run(point)
    }) {
        (Ok(proved), _) if is_enough(&proved) => Ok(proved),
        (first, again) => again().or_else(|reason| first.map_err(|_| reason)),
    }
}

struct Test<'a, C> {
    model: &'a Model<'a>,
    size: usize,
    x: Vec<C>,
    slots: Vec<Disc<C>>,
    /// Residuals are always in double-double.
    wide: Vec<WideDisc>,
    /// Both row by row.
    jacobian: Vec<Disc<C>>,
    inverse: Vec<Cx<f64>>,
}

fn exactly<C: Centre>(value: Cx<f64>) -> C {
    C::nearest(Wide::exactly(value))
}

fn narrow<C: Centre>(disc: &WideDisc) -> Disc<C> {
    Disc { centre: C::nearest(disc.centre), radius: up(disc.radius + disc.centre.size() * C::ERROR) }
}

fn run<C: Centre>(model: &Model<'_>, table: Table, slots: &mut [Disc<C>]) {
    table.run(Discs(PhantomData), model.constants, slots);
}

fn prepared<C: Centre>(model: &Model<'_>, parameters: &[WideDisc], length: usize) -> Vec<Disc<C>> {
    let mut slots = vec![Disc::point(exactly(Complex64::ZERO.into())); length];
    let narrow = |disc: &WideDisc| match disc.radius + disc.centre.low.size() {
        0.0 => Disc::exactly(disc.value()),
        _ => narrow(disc),
    };
    slots[model.input_slots()].iter_mut().zip(parameters).for_each(|(slot, disc)| *slot = narrow(disc));
    run(model, model.tables.prepare, &mut slots);
    slots
}

impl<'a, C: Centre> Test<'a, C> {
    fn new(model: &'a Model<'a>, parameters: &[WideDisc], point: &[Complex64]) -> Self {
        Self {
            model,
            size: point.len(),
            x: point.iter().map(|&value| exactly(value.into())).collect(),
            slots: prepared(model, parameters, model.layout.end),
            wide: prepared(model, parameters, model.layout.value_end),
            jacobian: vec![Disc::point(exactly(Complex64::ZERO.into())); point.len().pow(2)],
            inverse: Vec::new(),
        }
    }

    fn run(mut self, given: &[Complex64]) -> Result<Proved, Unproved> {
        let update = self.refine(given)?;
        let largest = self.x.iter().map(|x| x.size()).fold(0.0, f64::max);
        let least = |x: &C| C::ERROR * (x.size() + (SMALLEST_SHARE * largest).min(1.0));
        let mut radii: Vec<f64> =
            update.iter().zip(&self.x).map(|(update, x)| INFLATION * (update + least(x))).collect();
        for _ in 0..MOST_INFLATIONS {
            self.enclose_jacobian(&radii);
            let image: Vec<f64> =
                self.spread(&radii).zip(&update).map(|(spread, update)| up(spread + update)).collect();
            if image.iter().zip(&radii).all(|(image, radius)| image < radius && radius.is_finite()) {
                let inner = self.x.iter().zip(image).map(|(x, radius)| Disc { centre: x.widened(), radius }).collect();
                return Proved { inner, outer: radii }.if_near(given);
            }
            radii.iter_mut().zip(image).for_each(|(radius, image)| *radius = radius.max(INFLATION * image));
        }
        Err(Unproved::NotRegular)
    }

    /// Newton's method. It gives bounds on `|Y F(x)|` at the point where it stops.
    fn refine(&mut self, given: &[Complex64]) -> Result<Vec<f64>, Unproved> {
        let mut refinements = 0;
        loop {
            self.enclose_jacobian(&vec![0.0; self.size]);
            self.inverse = invert(&self.jacobian, self.size);
            let update = self.newton_update();
            let is_small = |(update, x): (&Disc<C>, &C)| {
                update.centre.size() <= update.radius + REFINED * C::ERROR * x.size().max(FLOOR)
            };
            if !update.iter().all(|update| update.reach().is_finite()) {
                return Err(Unproved::NotRegular);
            } else if refinements == MOST_REFINEMENTS || update.iter().zip(&self.x).all(is_small) {
                return Ok(update.into_iter().map(Disc::reach).collect());
            }
            refinements += 1;
            self.x.iter_mut().zip(update).for_each(|(x, update)| *x = x.plus(update.centre.negated()));
            let moved: Vec<Complex64> = self.x.iter().map(|x| x.widened().high.into()).collect();
            if Frame::PLAIN.distance(given, &moved) > FURTHEST_ROOT {
                return Err(Unproved::NotNearRoot);
            }
        }
    }

    fn enclose_jacobian(&mut self, radii: &[f64]) {
        self.slots
            .iter_mut()
            .zip(self.x.iter().zip(radii))
            .for_each(|(slot, (&centre, &radius))| *slot = Disc { centre, radius });
        run(self.model, self.model.tables.jacobian, &mut self.slots);
        self.model.for_each_entry(|row, column, slot| self.jacobian[row * self.size + column] = self.slots[slot]);
    }

    /// Encloses `Y F(x)`.
    fn newton_update(&mut self) -> Vec<Disc<C>> {
        self.wide.iter_mut().zip(&self.x).for_each(|(slot, x)| *slot = Disc::point(x.widened()));
        run(self.model, self.model.tables.value, &mut self.wide);
        let values: Vec<Disc<C>> = self.wide[self.model.square_slots()].iter().map(narrow).collect();
        let product = |row: &[Cx<f64>]| {
            row.iter().zip(&values).map(|(&y, value)| value.times(Disc::point(exactly(y)))).reduce(Disc::plus)
        };
        self.inverse.chunks(self.size).filter_map(product).collect()
    }

    /// Bounds `|I - Y J(X)| r`. The centres are multiplied in plain arithmetic, and their rounding errors are bounded
    /// all at once: each of the `n` sums and products of an entry is off by at most `ERROR (1 + |Y| |J|)`.
    fn spread<'s>(&'s self, radii: &'s [f64]) -> impl Iterator<Item = f64> + 's {
        let rounding = (self.size + 2) as f64 * C::ERROR;
        let weighted = move |entries: &mut dyn Iterator<Item = f64>| {
            up(entries.zip(radii).map(|(entry, radius)| up(entry) * radius).sum())
        };
        let blur =
            |row: &[Disc<C>]| weighted(&mut row.iter().map(|entry| entry.radius + entry.centre.size() * rounding));
        let blurs: Vec<f64> = self.jacobian.chunks(self.size).map(blur).collect();
        self.inverse.chunks(self.size).enumerate().map(move |(row, inverse)| {
            let mut sums: Vec<C> = (0..self.size)
                .map(|column| exactly(Cx { re: if column == row { -1.0 } else { 0.0 }, im: 0.0 }))
                .collect();
            for (&y, entries) in inverse.iter().zip(self.jacobian.chunks(self.size)) {
                sums.iter_mut().zip(entries).for_each(|(sum, entry)| *sum = sum.plus(entry.centre.times(exactly(y))));
            }
            let blurred: f64 = inverse.iter().zip(&blurs).map(|(y, blur)| y.size() * blur).sum();
            up(weighted(&mut sums.iter().map(|sum| sum.size())) + blurred + rounding * radii[row])
        })
    }
}

/// An approximate inverse, row by row. No proof depends on its accuracy.
fn invert<C: Centre>(matrix: &[Disc<C>], size: usize) -> Vec<Cx<f64>> {
    let transposed = (0..size * size).map(|at| matrix[at % size * size + at / size].centre.widened().high);
    let (mut entries, mut swaps) = (transposed.collect::<Vec<_>>(), vec![[0; 2]; size]);
    let mut inverse = entries.clone();
    let factors = Pivoted::new(&Plain, &mut entries, &mut vec![1.0; 2 * size], &mut swaps);
    inverse.chunks_mut(size).enumerate().for_each(|(row, entries)| factors.inverse_column(row, entries));
    inverse
}

/// Encloses the values and the Jacobian over discs of one radius, for tests against exact arithmetic.
pub fn enclose_kernels(
    model: &Model<'_>,
    parameters: &[Complex64],
    point: &[Complex64],
    radius: f64,
) -> [Vec<WideDisc>; 2] {
    fn enclose<C: Centre>(mut test: Test<'_, C>, radius: f64) -> Vec<WideDisc> {
        test.enclose_jacobian(&vec![radius; test.size]);
        let discs = test.slots[test.model.square_slots()].iter().chain(&test.jacobian);
        discs.map(|disc| Disc { centre: disc.centre.widened(), radius: disc.radius }).collect()
    }
    let parameters = &parameters.iter().copied().map(Disc::exactly).collect::<Vec<_>>();
    [
        enclose(Test::<Cx<f64>>::new(model, parameters, point), radius),
        enclose(Test::<Wide<f64>>::new(model, parameters, point), radius),
    ]
}
