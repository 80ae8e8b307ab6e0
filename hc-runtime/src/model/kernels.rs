//! The generated kernels, and the function pointers through which the tracker calls them.
//!
//! The pointers are why the tracker is compiled once, in this crate, and not again for each system.

use super::description::Model;
use super::table::Table;
use crate::math::arithmetic::{Arithmetic, Double};
use crate::math::backend::widest;
use crate::math::complex::Slot;
use crate::math::double_double::{DoubleDouble, WideSlot};
use crate::math::field::Field;
use crate::math::lanes::{Lanes, OneLane};
use crate::math::precise::Precise;

/// The kernels of one system. These bodies read its tables. In an optimised crate, all but the largest systems replace
/// them with code.
pub trait Kernels: 'static {
    /// The system.
    const MODEL: &'static Model<'static>;
    /// Whether these bodies are replaced.
    const IS_CODE: bool = false;

    /// Computes whatever depends on the inputs alone. The other kernels need this to have run.
    fn prepare<A: Arithmetic>(math: A, slots: &mut [A::Slot]) {
        Self::MODEL.tables.prepare.run(math, Self::MODEL.constants, slots);
    }

    /// Writes the residuals.
    fn value<A: Arithmetic>(math: A, slots: &mut [A::Slot]) {
        Self::MODEL.tables.value.run(math, Self::MODEL.constants, slots);
    }

    /// Writes the squared-up system's residuals and Jacobian, and keeps what `taylor` needs.
    fn jacobian<A: Arithmetic>(math: A, slots: &mut [A::Slot]) {
        Self::MODEL.tables.jacobian.run(math, Self::MODEL.constants, slots);
    }

    /// Solves in place with the factor `L` in the Jacobian's slots, for the right-hand side in the residuals'.
    /// It swaps no rows.
    fn forward_substitution<A: Arithmetic>(math: A, slots: &mut [A::Slot]) {
        Self::MODEL.tables.forward_substitution.run(math, Self::MODEL.constants, slots);
    }

    /// Solves with the factor `U` in the Jacobian's slots, for the right-hand side in the residuals'.
    fn back_substitution<A: Arithmetic>(math: A, slots: &mut [A::Slot]) {
        Self::MODEL.tables.back_substitution.run(math, Self::MODEL.constants, slots);
    }

    /// Writes, as residuals, the Taylor coefficient of `order` with that of the unknowns taken as zero.
    /// The orders run in turn from 1, after `jacobian`.
    fn taylor<A: Arithmetic>(math: A, slots: &mut [A::Slot], order: usize) {
        Self::MODEL.tables.taylor[order - 1].run(math, Self::MODEL.constants, slots);
    }

    /// Factors the Jacobian in place, with pivots that never change. Only a model that `has_fixed_lu` has it.
    fn fixed_factor<F: Field>(math: F, slots: &mut [F::Slot]) {
        Self::MODEL.tables.fixed_factor.run(math, &[], slots);
    }

    /// Solves with those factors, for the right-hand side in the residuals' slots.
    fn fixed_substitute<F: Field>(math: F, slots: &mut [F::Slot]) {
        Self::MODEL.tables.fixed_substitute.run(math, &[], slots);
    }
}

/// Stands for the kernels of a system that is made at run time, where a model is given beside it.
#[cfg(feature = "dynamic")]
pub struct Tabled;

#[cfg(feature = "dynamic")]
impl Kernels for Tabled {
    const MODEL: &'static Model<'static> = &Model::STUB;
}

#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    Prepare,
    Value,
    Jacobian,
    ForwardSubstitution,
    BackSubstitution,
    Taylor {
        order: usize,
    },
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "a solver's sprint calls its kernels directly"))]
    FixedFactor,
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "a solver's sprint calls its kernels directly"))]
    FixedSubstitute,
}

pub type KernelFn<L> = fn(L, &Model<'_>, &mut [Slot<L>], Kernel);

/// Where a program looks for lanes at run time, and all but always finds some, the scalar back end runs from the tables. Code for it
/// would be an eighth of a user's build, so only those who track single paths get that.
const fn kernels<K: Kernels, L: Dispatch>() -> KernelFn<L> {
    if const { L::WIDTH == 1 && widest::Plain::WIDTH > 1 && cfg!(feature = "std") } { run_table } else { run::<K, L> }
}

/// The conditions are constants, so no kernel is compiled for lanes that never run it.
fn run<K: Kernels, L: Dispatch>(lanes: L, _: &Model<'_>, slots: &mut [Slot<L>], kernel: Kernel) {
    match kernel {
        Kernel::Prepare => K::prepare(Double(lanes), slots),
        Kernel::Jacobian => K::jacobian(Double(lanes), slots),
        Kernel::Taylor { order } => K::taylor(Double(lanes), slots, order),
        Kernel::Value if !L::IS_SINGLE => K::value(Double(lanes), slots),
        Kernel::ForwardSubstitution if !L::IS_SINGLE => K::forward_substitution(Double(lanes), slots),
        Kernel::BackSubstitution if !L::IS_SINGLE => K::back_substitution(Double(lanes), slots),
        Kernel::FixedFactor if L::SPRINTS => K::fixed_factor(Double(lanes), slots),
        Kernel::FixedSubstitute if L::SPRINTS => K::fixed_substitute(Double(lanes), slots),
        _ => unreachable!("these lanes have no such kernel"),
    }
}

pub fn run_table<L: Lanes>(lanes: L, model: &Model<'_>, slots: &mut [Slot<L>], kernel: Kernel) {
    let table = match kernel {
        Kernel::Prepare => model.tables.prepare,
        Kernel::Value => model.tables.value,
        Kernel::Jacobian => model.tables.jacobian,
        Kernel::ForwardSubstitution => model.tables.forward_substitution,
        Kernel::BackSubstitution => model.tables.back_substitution,
        Kernel::Taylor { order } => model.tables.taylor[order - 1],
        Kernel::FixedFactor => model.tables.fixed_factor,
        Kernel::FixedSubstitute => model.tables.fixed_substitute,
    };
    table.run(Double(lanes), model.constants, slots);
}

/// The slots of a kernel, as the array that its code indexes with no further checks.
///
/// # Panics
/// If there are too few, which is a fault of the runtime and never of a user's numbers.
#[inline]
pub fn slot_array<T, const LENGTH: usize>(slots: &mut [T]) -> &mut [T; LENGTH] {
    slots.first_chunk_mut().expect("a kernel was given too few slots")
}

/// Lanes for which a [`Program`] has kernels.
pub trait Dispatch: Lanes {
    const SPRINTS: bool = false;

    fn kernels(program: &Program<'_>) -> KernelFn<Self>;
    fn plain_kernels(program: &Program<'_>) -> KernelFn<Self::Plain>;

    /// Runs a table in double-double, in code that is compiled here and not in the caller's crate. Only lanes of f64 have it.
    fn run_extended(self, _: &Model<'_>, _: Table, _: &mut [WideSlot<Self>]) {}
}

/// They run from the tables, which costs users no build time.
impl<L: Dispatch> Dispatch for Precise<L> {
    fn kernels(_: &Program<'_>) -> KernelFn<Self> {
        run_table
    }
    fn plain_kernels(program: &Program<'_>) -> KernelFn<L> {
        L::kernels(program)
    }
}

macro_rules! program {
    ($($(#[$condition:meta])? $field:ident: $lanes:ty, sprints: $sprints:literal;)*) => {
        /// A system with its kernels for every back end, and with its type erased.
        #[derive(Clone, Copy)]
        pub struct Program<'a> {
            pub model: &'a Model<'a>,
            $($(#[$condition])? $field: KernelFn<$lanes>,)*
        }

        impl<'a> Program<'a> {
            /// All kernels run from the tables, in code that is compiled here and not in the caller's crate.
            #[inline(never)]
            pub const fn from_tables(model: &'a Model<'a>) -> Self {
                Self { model, $($(#[$condition])? $field: run_table,)* }
            }

            pub const fn new<K: Kernels>() -> Self {
                if K::IS_CODE {
                    Self { model: K::MODEL, $($(#[$condition])? $field: kernels::<K, $lanes>(),)* }
                } else {
                    Self::from_tables(K::MODEL)
                }
            }
        }

        $($(#[$condition])? impl Dispatch for $lanes {
            const SPRINTS: bool = $sprints;

            fn kernels(program: &Program<'_>) -> KernelFn<Self> {
                program.$field
            }
            fn plain_kernels(program: &Program<'_>) -> KernelFn<Self> {
                program.$field
            }
            #[inline(never)]
            fn run_extended(self, model: &Model<'_>, table: Table, slots: &mut [WideSlot<Self>]) {
                if !Self::IS_SINGLE {
                    table.run(DoubleDouble(self), model.constants, slots);
                }
            }
        })*
    };
}

#[cfg(all(target_arch = "x86_64", feature = "std"))]
impl Dispatch for crate::math::simd::Single<fearless_simd::x86::Sse2> {
    fn kernels(_: &Program<'_>) -> KernelFn<Self> {
        run_table
    }
    fn plain_kernels(_: &Program<'_>) -> KernelFn<Self> {
        run_table
    }
}

impl Program<'_> {
    /// With code for the scalar back end, whatever the CPU.
    pub const fn for_one_path<K: Kernels>() -> Self {
        if K::IS_CODE { Self { scalar: run::<K, OneLane>, ..Self::new::<K>() } } else { Self::new::<K>() }
    }
}

program! {
    scalar: OneLane, sprints: false;
    #[cfg(target_arch = "x86_64")]
    avx2: fearless_simd::x86::Avx2, sprints: true;
    #[cfg(target_arch = "x86_64")]
    single_avx2: crate::math::simd::Single<fearless_simd::x86::Avx2>, sprints: true;
    #[cfg(target_arch = "x86_64")]
    single_avx512: crate::math::simd::Single<fearless_simd::x86::Avx512>, sprints: true;
    #[cfg(any(all(target_arch = "aarch64", target_feature = "neon"), target_feature = "simd128"))]
    short: crate::math::simd::Short, sprints: true;
    #[cfg(any(all(target_arch = "aarch64", target_feature = "neon"), target_feature = "simd128"))]
    single_short: crate::math::simd::Single<crate::math::simd::Short>, sprints: true;
}
