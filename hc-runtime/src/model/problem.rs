//! One problem of a family, and its values, Jacobian and Taylor coefficients.

use super::kernels::Kernels;
use super::mapping::translation;
use super::system::{Internals, KernelsOf, System, model};
use super::translation::Translation;
use crate::math::arithmetic::{Arithmetic, Double};
use crate::math::complex::{Cx, Slot, Slots};
use crate::math::disc::{Centre, Disc, Discs};
use crate::math::double_double::{DoubleDouble, Wide, WideSlot};
use crate::math::elementary::Transcendental;
use crate::math::lanes::OneLane;
use crate::math::series::Series;
use core::array::from_fn;
use core::marker::PhantomData;
use nalgebra::SMatrix;
use num_complex::{Complex, Complex64};
use twofloat::TwoFloat;

/// A system with values for its parameters. `homotopy!` implements this for each system's struct.
///
/// Below, `N` counts the unknowns, `M` the equations and `P` the parameters. All three are inferred.
/// Each equation is taken as its left side minus its right side. A cost counts as one more, and is negated for `maximize`.
pub trait Problem: Copy + Send + Sync {
    /// The family that this problem belongs to.
    type System: System;

    /// The parameters, in the order declared, with arrays row by row.
    fn parameters(&self) -> <Self::System as System>::Parameters;

    /// The equations' values at `x`.
    fn evaluate<const N: usize, const M: usize>(&self, x: &[Complex64; N]) -> [Complex64; M]
    where
        Self::System: System<Point = [Complex64; N], Values = [Complex64; M]>,
    {
        evaluate(self, x)
    }

    /// The equations' derivatives at `x`, with a row for each equation.
    fn jacobian<const N: usize, const M: usize>(&self, x: &[Complex64; N]) -> SMatrix<Complex64, M, N>
    where
        Self::System: System<Point = [Complex64; N], Values = [Complex64; M]>,
    {
        jacobian(self, x)
    }

    /// The first `K` Taylor coefficients in `s` of the equations' values, where the unknowns are
    /// `x[0] + x[1] s + ..` and the parameters are `self + change[0] s + change[1] s^2 + ..`.
    fn taylor<const N: usize, const M: usize, const P: usize, const K: usize>(
        &self,
        x: &[[Complex64; N]; K],
        change: &[[Complex64; P]],
    ) -> [[Complex64; M]; K]
    where
        Self::System: System<Point = [Complex64; N], Values = [Complex64; M], Parameters = [Complex64; P]>,
    {
        taylor(self, x, change)
    }

    /// [`evaluate`](Self::evaluate) in double-double.
    ///
    /// Dividing by a `TwoFloat` is only as accurate as f64. One correction gives the other digits:
    ///
    /// ```
    /// # use hc_runtime::public::TwoFloat;
    /// let (a, b) = (TwoFloat::from(1.0), TwoFloat::from(3.0));
    /// let rough = a / b;
    /// let quotient = rough + (a - rough * b) / b;
    /// assert!((a - rough * b).hi().abs() > 1e-18 && (a - quotient * b).hi().abs() < 1e-31);
    /// ```
    fn evaluate_extended<const N: usize, const M: usize>(&self, x: &[Complex<TwoFloat>; N]) -> [Complex<TwoFloat>; M]
    where
        Self::System: System<Point = [Complex64; N], Values = [Complex64; M]>,
    {
        evaluate(self, x)
    }

    /// [`jacobian`](Self::jacobian) in double-double. An LU of it is only as accurate as f64, since
    /// [dividing by a `TwoFloat`](Self::evaluate_extended) is.
    fn jacobian_extended<const N: usize, const M: usize>(
        &self,
        x: &[Complex<TwoFloat>; N],
    ) -> SMatrix<Complex<TwoFloat>, M, N>
    where
        Self::System: System<Point = [Complex64; N], Values = [Complex64; M]>,
    {
        jacobian(self, x)
    }

    /// [`taylor`](Self::taylor) in double-double. [Dividing by a `TwoFloat`](Self::evaluate_extended) is only as accurate as f64.
    fn taylor_extended<const N: usize, const M: usize, const P: usize, const K: usize>(
        &self,
        x: &[[Complex<TwoFloat>; N]; K],
        change: &[[Complex<TwoFloat>; P]],
    ) -> [[Complex<TwoFloat>; M]; K]
    where
        Self::System: System<Point = [Complex64; N], Values = [Complex64; M], Parameters = [Complex64; P]>,
    {
        taylor(self, x, change)
    }
}

/// A public kind of number, and the arithmetic that stands for it in the kernels.
trait Number: nalgebra::Scalar + Copy {
    type Math: Arithmetic;
    const MATH: Self::Math;
    /// The centres of the discs that stand for it in a translation's formulas.
    type Centre: Transcendental;

    fn exactly(value: Complex64) -> Self;
    fn to_slot(self) -> SlotOf<Self>;
    fn from_slot(slot: SlotOf<Self>) -> Self;

    fn to_wide(self) -> Wide<f64>;
    fn from_wide(wide: Wide<f64>) -> Self;

    fn zero() -> Self {
        Self::exactly(Complex64::ZERO)
    }
}

type SlotOf<T> = <<T as Number>::Math as Arithmetic>::Slot;

impl Number for Complex64 {
    type Math = Double<OneLane>;
    const MATH: Self::Math = Double(OneLane);
    type Centre = Cx<f64>;

    fn exactly(value: Complex64) -> Self {
        value
    }
    fn to_slot(self) -> Slot<OneLane> {
        [[self.re], [self.im]]
    }
    fn from_slot(slot: Slot<OneLane>) -> Self {
        OneLane::get(&slot, 0)
    }
    fn to_wide(self) -> Wide<f64> {
        Wide::exactly(self.into())
    }
    fn from_wide(wide: Wide<f64>) -> Self {
        wide.high.into()
    }
}

impl Number for Complex<TwoFloat> {
    type Math = DoubleDouble<OneLane>;
    const MATH: Self::Math = DoubleDouble(OneLane);
    type Centre = Wide<f64>;

    fn exactly(value: Complex64) -> Self {
        Self::new(value.re.into(), value.im.into())
    }
    fn to_slot(self) -> WideSlot<OneLane> {
        [[[self.re.hi()], [self.im.hi()]], [[self.re.lo()], [self.im.lo()]]]
    }
    fn from_slot(slot: WideSlot<OneLane>) -> Self {
        Self::from_wide(Self::MATH.load(&slot))
    }
    fn to_wide(self) -> Wide<f64> {
        Self::MATH.load(&self.to_slot())
    }
    fn from_wide(Wide { high, low }: Wide<f64>) -> Self {
        Self::new(TwoFloat::new_add(high.re, low.re), TwoFloat::new_add(high.im, low.im))
    }
}

type InternalsOf<P> = <<P as Problem>::System as System>::Internals;

/// Loads the unknowns and the parameters. The multipliers stay zero, so the rows are the equations as written.
fn prepare<P: Problem, T: Number>(problem: &P, x: &[T], slots: &mut [SlotOf<T>]) {
    let parameters = problem.parameters();
    let values = x.iter().copied().chain(parameters.as_ref().iter().copied().map(T::exactly));
    slots.iter_mut().zip(values).for_each(|(slot, value)| *slot = value.to_slot());
    KernelsOf::<P::System>::prepare(T::MATH, slots);
}

/// The residuals, from the rows' order back in the order written.
fn residuals<S: System, T: Copy, const M: usize>(slots: &[T]) -> [T; M] {
    let mut values = [slots[0]; M];
    let rows = &slots[model::<S>().residual_slots()];
    model::<S>().order.iter().zip(rows).take(M).for_each(|(equation, value)| values[equation] = *value);
    values
}

fn evaluate<P: Problem, T: Number, const M: usize>(problem: &P, x: &[T]) -> [T; M] {
    if let Some(translation) = translation::<P::System>() {
        return as_written::<P, T, M, 1>(translation, problem, &|unknown| [x[unknown]], &|_, _| None)
            .map(|[value]| value);
    }
    InternalsOf::<P>::with_value_slots(T::zero().to_slot(), |slots| {
        prepare(problem, x, slots);
        KernelsOf::<P::System>::value(T::MATH, slots);
        residuals::<P::System, _, M>(slots).map(T::from_slot)
    })
}

fn jacobian<P: Problem, T: Number, const M: usize, const N: usize>(problem: &P, x: &[T; N]) -> SMatrix<T, M, N> {
    if let Some(translation) = translation::<P::System>() {
        let column = |by: usize| {
            let series = |unknown: usize| [x[unknown], T::exactly(f64::from(unknown == by).into())];
            as_written::<P, T, M, 2>(translation, problem, &series, &|_, _| None).map(|[_, slope]| slope)
        };
        return SMatrix::from_array_storage(nalgebra::ArrayStorage(from_fn(column)));
    }
    InternalsOf::<P>::with_all_slots(T::zero().to_slot(), |slots| {
        let model = model::<P::System>();
        prepare(problem, x, slots);
        KernelsOf::<P::System>::jacobian(T::MATH, slots);
        model.tables.surplus.run(T::MATH, model.constants, slots);
        let mut columns = [[T::zero(); M]; N];
        model.for_each_entry(|row, column, slot| {
            columns[column]
                .get_mut(model.order.at(row))
                .into_iter()
                .for_each(|entry| *entry = T::from_slot(slots[slot]))
        });
        SMatrix::from_array_storage(nalgebra::ArrayStorage(columns))
    })
}

fn taylor<Q: Problem, T: Number, const N: usize, const M: usize, const P: usize, const K: usize>(
    problem: &Q,
    x: &[[T; N]; K],
    change: &[[T; P]],
) -> [[T; M]; K] {
    if let Some(translation) = translation::<Q::System>() {
        let change = |index: usize, order: usize| change.get(order - 1).map(|change| change[index]);
        let values =
            as_written::<Q, T, M, K>(translation, problem, &|unknown| from_fn(|order| x[order][unknown]), &change);
        return from_fn(|order| values.map(|series| series[order]));
    }
    let zero = T::zero().to_slot();
    InternalsOf::<Q>::with_value_slots([zero; K], |slots| {
        let own = problem.parameters();
        let parameters: [T; P] = from_fn(|index| T::exactly(own.as_ref()[index]));
        for (order, x) in x.iter().enumerate() {
            let parameters = if order == 0 { Some(&parameters) } else { change.get(order - 1) };
            let values = x.iter().chain(parameters.into_iter().flatten());
            slots.iter_mut().zip(values).for_each(|(slot, value)| slot[order] = value.to_slot());
        }
        let series = Series::<_, K> { inner: T::MATH, zero: T::MATH.load(&zero) };
        KernelsOf::<Q::System>::prepare(series, slots);
        KernelsOf::<Q::System>::value(series, slots);
        let values = residuals::<Q::System, _, M>(slots);
        from_fn(|order| values.map(|series| T::from_slot(series[order])))
    })
}

/// The series of equations that were translated. `change` gives a parameter's coefficient of an order from 1 on.
fn as_written<P: Problem, T: Number, const M: usize, const K: usize>(
    translation: &Translation<'_>,
    problem: &P,
    unknown: &dyn Fn(usize) -> [T; K],
    change: &dyn Fn(usize, usize) -> Option<T>,
) -> [[T; K]; M] {
    let (math, own) = (Series::<_, K>::over(Discs::<T::Centre>(PhantomData)), problem.parameters());
    let parameter = |(index, &value): (usize, &Complex64)| {
        from_fn(|order| if order == 0 { T::exactly(value) } else { change(index, order).unwrap_or(T::zero()) })
    };
    let inputs = (0..translation.unknowns()).map(unknown).chain(own.as_ref().iter().enumerate().map(parameter));
    let inputs = inputs.map(|series| series.map(|entry| Disc::point(T::Centre::nearest(entry.to_wide()))));
    InternalsOf::<P>::with_formula_slots([math.zero; K], |slots| {
        let results = translation.run(&translation.written, math, inputs, slots);
        from_fn(|equation| results.get(equation).map(|disc| T::from_wide(disc.centre.widened())))
    })
}

/// The values and the Jacobian's rows, for any model.
#[cfg(feature = "dynamic")]
pub fn linearised(
    model: &super::description::Model<'_>,
    given: &[Complex64],
    x: &[Complex64],
) -> (Vec<Complex64>, Vec<Vec<Complex64>>) {
    let rows = model.translation.map_or(model.true_equations(), |own| own.written.results.len());
    let (mut values, mut jacobian) = (vec![Complex64::ZERO; rows], vec![vec![Complex64::ZERO; x.len()]; rows]);
    let Some(own) = model.translation else {
        let mut slots: Vec<_> = x.iter().chain(given).map(|value| value.to_slot()).collect();
        slots.resize(model.layout.end, Complex64::ZERO.to_slot());
        [model.tables.prepare, model.tables.value]
            .iter()
            .for_each(|table| table.run(Complex64::MATH, model.constants, &mut slots));
        model
            .order
            .iter()
            .zip(&slots[model.residual_slots()][..rows])
            .for_each(|(equation, &slot)| values[equation] = Complex64::from_slot(slot));
        [model.tables.jacobian, model.tables.surplus]
            .iter()
            .for_each(|table| table.run(Complex64::MATH, model.constants, &mut slots));
        model.for_each_entry(|row, column, slot| {
            jacobian
                .get_mut(model.order.at(row))
                .into_iter()
                .for_each(|row| row[column] = Complex64::from_slot(slots[slot]))
        });
        return (values, jacobian);
    };
    let duals = Series::<_, 2>::over(crate::math::elementary::BALLS);
    let mut slots = vec![[duals.zero; 2]; own.room()];
    for by in 0..x.len() {
        let inputs = x
            .iter()
            .chain(given)
            .enumerate()
            .map(|(index, &value)| [value, f64::from(index == by).into()].map(Disc::exactly));
        let results = own.run(&own.written, duals, inputs, &mut slots);
        for ((entry, row), [value, slope]) in values.iter_mut().zip(&mut jacobian).zip(results.iter()) {
            (*entry, row[by]) = (value.value(), slope.value());
        }
    }
    (values, jacobian)
}
