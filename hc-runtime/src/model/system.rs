//! The trait of a family of problems, and its compile-time sizes.

use super::description::Model;
use super::kernels::{Kernels, Program};
use super::table::Table;
use core::fmt::Debug;
use core::marker::PhantomData;
use num_complex::Complex64;

/// `[Complex64; N]`, for any `N`.
pub trait Vector:
    Copy + Debug + PartialEq + Send + Sync + AsRef<[Complex64]> + AsMut<[Complex64]> + sealed::Vector
{
}

impl<const N: usize> Vector for [Complex64; N] {}

/// The type of a problem's fields: `f64` or `Complex64`.
pub trait Scalar: Copy + Send + Sync + Into<Complex64> + sealed::Scalar {}

impl Scalar for f64 {}
impl Scalar for Complex64 {}

pub(crate) mod sealed {
    use crate::model::frame::Axis;
    use num_complex::Complex64;

    pub trait Scalar {}
    impl Scalar for f64 {}
    impl Scalar for Complex64 {}

    pub trait Vector: bytemuck::Pod {
        /// The memory of a frame with an axis for each entry.
        type Axes: Copy + Send + Sync + AsRef<[Axis]> + AsMut<[Axis]>;
        type Reals: Copy + Send + Sync + AsMut<[f64]>;
        const ZEROS: Self;
        const REAL_ZEROS: Self::Reals;
        const PLAIN_AXES: Self::Axes;
    }
    impl<const N: usize> Vector for [Complex64; N] {
        type Axes = [Axis; N];
        type Reals = [f64; N];
        const ZEROS: Self = [Complex64::ZERO; N];
        const REAL_ZEROS: Self::Reals = [0.0; N];
        const PLAIN_AXES: Self::Axes = [Axis::PLAIN; N];
    }
}

/// Copies a slice of the right length.
pub(crate) fn vector<V: Vector>(entries: &[Complex64]) -> V {
    let mut vector = V::ZEROS;
    vector.as_mut().copy_from_slice(entries);
    vector
}

/// A family of problems: the equations, without values for their parameters.
///
/// `homotopy!` implements this for the `f64` form of each system's struct. Do not implement it by hand.
pub trait System: Copy + Debug + Send + Sync + 'static {
    /// `[Complex64; N]`, with an entry for each unknown, in the order declared.
    type Point: Vector;
    /// `[Complex64; M]`, with an entry for each equation, and then one for any cost.
    type Values: Vector;
    /// `[Complex64; P]`, with an entry for each parameter.
    type Parameters: Vector;
    /// The struct with an `f64` field for each variable.
    type RealPoint: Copy + Debug;
    #[doc(hidden)]
    type Internals: Internals;

    /// The name of each unknown, such as `depth[0]`.
    const UNKNOWN_NAMES: &'static [&'static str] = model::<Self>().declared_names().list();
    /// The name of each parameter.
    const PARAMETER_NAMES: &'static [&'static str] = model::<Self>().given_names().list();
    /// Each equation's degree in the unknowns, as written. Terms that cancel are counted. Where the equations are no
    /// polynomials, these are the degrees of those that are tracked.
    const DEGREES: &'static [usize] = model::<Self>().degrees;

    /// The real parts of a point, by name. An output that depends on a parameter is NaN.
    fn real_point(point: &Self::Point) -> Self::RealPoint;

    /// The same, with the values of the outputs.
    #[doc(hidden)]
    fn named(point: &Self::Point, extras: &[Complex64]) -> Self::RealPoint;

    /// The reverse.
    #[doc(hidden)]
    fn unnamed(point: &Self::RealPoint) -> Self::Point;

    /// What each kernel costs.
    fn operation_counts() -> OperationCounts {
        OperationCounts::of(model::<Self>())
    }
}

/// A system with as many equations as unknowns.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has more equations than unknowns, so its roots cannot be certified",
    label = "this needs as many equations as unknowns",
    note = "the smallest change of a coefficient can remove such a root, so no interval test can prove it",
    note = "certify a square subsystem, which proves its roots but not that they meet the other equations"
)]
pub trait Square: System {}

/// A system with a `minimize` or a `maximize`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no cost, so none of its roots is the best",
    label = "this needs a `minimize` or a `maximize` in the system"
)]
pub trait Objective: System {}

/// The lengths of what is tracked. Without a translation, the first three are those of the [`System`], and the others are 0.
#[allow(missing_docs, reason = "generated code is the only user")]
pub trait Shapes {
    type Point: Vector;
    type Parameters: Vector;
    type Rows: Vector;
    /// What a report has after the declared unknowns.
    type Extras: Vector;
    type Report: Vector;
    /// An array of one if an optimum is sought, and otherwise of none.
    type IfFaces<T: Blank>: Blank + AsMut<[T]>;
    /// A point and a report of the system of all faces, and the memory of the search among them.
    type FacePoint: Vector;
    type FaceReport: Vector;
    type SearchSpace: Vector;
}

/// Memory that can be a `static`.
pub trait Blank: Send + Sync {
    /// With nothing in it.
    const BLANK: Self;
}

impl<T: Blank, const N: usize> Blank for [T; N] {
    const BLANK: Self = [T::BLANK; N];
}

pub(crate) type TrackedPoint<S> = <KernelsOf<S> as Shapes>::Point;
pub(crate) type TrackedParameters<S> = <KernelsOf<S> as Shapes>::Parameters;
pub(crate) type Rows<S> = <KernelsOf<S> as Shapes>::Rows;
pub(crate) type Extras<S> = <KernelsOf<S> as Shapes>::Extras;
pub(crate) type Report<S> = <KernelsOf<S> as Shapes>::Report;
pub(crate) type KernelsOf<S> = <<S as System>::Internals as Internals>::Kernels;

pub(crate) const fn model<S: System>() -> &'static Model<'static> {
    KernelsOf::<S>::MODEL
}

pub(crate) const fn program<S: System>() -> Program<'static> {
    Program::new::<KernelsOf<S>>()
}

/// What the runtime needs of a system, and users do not.
pub trait Internals {
    /// The generated kernels.
    type Kernels: Kernels + Shapes;
    /// Memory for tracking on the widest back end.
    type Workspace: AsMut<[f64]> + Copy + Send + Sync;
    /// A workspace of zeros.
    const WORKSPACE: Self::Workspace;
    /// The same two, for tracking from anchors.
    type AnchoredWorkspace: AsMut<[f64]> + Copy + Send + Sync;
    #[cfg(not(feature = "std"))]
    const ANCHORED_WORKSPACE: Self::AnchoredWorkspace;

    /// Lends slots for the kernels `prepare` and `value`.
    fn with_value_slots<T: Copy, R>(fill: T, body: impl FnOnce(&mut [T]) -> R) -> R;
    /// Lends slots for every kernel.
    fn with_all_slots<T: Copy, R>(fill: T, body: impl FnOnce(&mut [T]) -> R) -> R;
    /// Lends memory for tracking one path.
    fn with_scalar_workspace<R>(body: impl FnOnce(&mut [f64]) -> R) -> R;
    /// Lends slots for a translation's formulas.
    fn with_formula_slots<T: Copy, R>(fill: T, body: impl FnOnce(&mut [T]) -> R) -> R;
}

/// Carries a system's kernels and memory sizes as a type.
pub struct Sizes<
    K,
    const VALUE_SLOTS: usize,
    const SLOTS: usize,
    const SCALAR_WORDS: usize,
    const WORDS: usize,
    const FORMULA_SLOTS: usize,
    const ANCHORED_WORDS: usize,
>(PhantomData<K>);

impl<
    K: Kernels + Shapes,
    const VALUE_SLOTS: usize,
    const SLOTS: usize,
    const SCALAR_WORDS: usize,
    const WORDS: usize,
    const FORMULA_SLOTS: usize,
    const ANCHORED_WORDS: usize,
> Internals for Sizes<K, VALUE_SLOTS, SLOTS, SCALAR_WORDS, WORDS, FORMULA_SLOTS, ANCHORED_WORDS>
{
    type Kernels = K;
    type Workspace = [f64; WORDS];
    const WORKSPACE: Self::Workspace = [0.0; WORDS];
    type AnchoredWorkspace = [f64; ANCHORED_WORDS];
    #[cfg(not(feature = "std"))]
    const ANCHORED_WORKSPACE: Self::AnchoredWorkspace = [0.0; ANCHORED_WORDS];

    fn with_value_slots<T: Copy, R>(fill: T, body: impl FnOnce(&mut [T]) -> R) -> R {
        lend::<T, R, VALUE_SLOTS>(fill, body)
    }

    fn with_all_slots<T: Copy, R>(fill: T, body: impl FnOnce(&mut [T]) -> R) -> R {
        lend::<T, R, SLOTS>(fill, body)
    }

    fn with_scalar_workspace<R>(body: impl FnOnce(&mut [f64]) -> R) -> R {
        lend::<f64, R, SCALAR_WORDS>(0.0, body)
    }

    fn with_formula_slots<T: Copy, R>(fill: T, body: impl FnOnce(&mut [T]) -> R) -> R {
        if FORMULA_SLOTS == 0 { body(&mut []) } else { lend::<T, R, FORMULA_SLOTS>(fill, body) }
    }
}

/// Lends an array on the stack, unless it could overflow a thread's 2 MiB and there is a heap.
fn lend<T: Copy, R, const LENGTH: usize>(fill: T, body: impl FnOnce(&mut [T]) -> R) -> R {
    #[inline(never)]
    fn on_stack<T: Copy, R, const LENGTH: usize>(fill: T, body: impl FnOnce(&mut [T]) -> R) -> R {
        body(&mut [fill; LENGTH])
    }
    #[cfg(feature = "std")]
    if const { size_of::<[T; LENGTH]>() > 512 << 10 } {
        return body(&mut vec![fill; LENGTH]);
    }
    on_stack::<T, R, LENGTH>(fill, body)
}

/// The cost of one kernel, for one path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// Complex additions, multiplications and multiply-adds.
    pub operations: usize,
    /// Real floating-point operations, with a multiply-add counted as two.
    pub flops: usize,
}

impl Cost {
    fn of(tables: &[Table<'_>]) -> Self {
        let flops = || tables.iter().flat_map(|table| table.instructions()).map(|each| each.op.flops());
        Self { operations: flops().filter(|&flops| flops > 0).count(), flops: flops().sum() }
    }

    const fn of_linear_algebra(multiply_adds: usize, products: usize) -> Self {
        Self { operations: multiply_adds + products, flops: 8 * multiply_adds + 6 * products }
    }
}

/// The cost of each part of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OperationCounts {
    /// The terms that depend on the parameters alone.
    pub prepare: Cost,
    /// The equations' values.
    pub value: Cost,
    /// The values and the Jacobian.
    pub jacobian: Cost,
    /// All of the Taylor coefficients that the predictor uses.
    pub taylor: Cost,
    /// One LU factorization.
    pub factor: Cost,
    /// One solve with the factors.
    pub solve: Cost,
}

impl OperationCounts {
    pub(crate) fn of(model: &Model<'_>) -> Self {
        let (tables, lu) = (&model.tables, &model.lu);
        Self {
            prepare: Cost::of(&[tables.prepare]),
            value: Cost::of(&[tables.value]),
            jacobian: Cost::of(&[tables.jacobian]),
            taylor: Cost::of(&tables.taylor),
            factor: Cost::of_linear_algebra(lu.targets.len(), lu.forward.triples().len() + model.unknowns()),
            solve: Cost::of_linear_algebra(lu.rows.len() - model.unknowns(), model.unknowns()),
        }
    }
}
