//! What the compiler knows about a system, as plain data. Its `kernels` module defines each field.
#![allow(missing_docs, reason = "generated code is the only user")]

use super::faces::FacesOf;
use super::indices::Indices;
use super::names::Names;
use super::table::Table;
use super::translation::Translation;
use crate::math::arithmetic::Constant;
use core::ops::Range;
use hc_format::TAYLOR_ORDER;
use hc_format::instruction::index;

/// The first slot of each region. The unknowns come first, and then the inputs.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// One slot for each equation, in the rows' order.
    pub residual: usize,
    /// What `prepare` leaves for the other kernels ends here.
    pub temporaries: usize,
    /// `prepare` and `value` touch no slot from here on.
    pub value_end: usize,
    /// The Jacobian's entries, where the LU plan has them.
    pub lu: usize,
    /// The parameters' first Taylor coefficients.
    pub velocity: usize,
    /// The unknowns' Taylor coefficients, order by order from 1.
    pub series: usize,
    /// The solution of a linear system.
    pub solution: usize,
    /// The Jacobian's rows for the surplus equations, dense.
    pub surplus: usize,
    pub end: usize,
}

/// The pattern of the LU factors. Each stage's slots are its pivot, the `width` entries in the rest of
/// the pivot's row, and then one for each of its `rivals`, the other rows that could be the pivot.
#[derive(Clone, Copy, Debug)]
pub struct LuPlan<'a> {
    pub widths: Indices<'a>,
    pub rivals: Indices<'a>,
    /// The row of each slot.
    pub rows: Indices<'a>,
    /// The column of each slot.
    pub columns: Indices<'a>,
    /// For each stage and rival, the slots under the rest of the pivot's row, counted from the stage's end.
    pub targets: Indices<'a>,
    /// The entries that are not mere fill, in triples: a slot, its row and its column.
    pub entries: Indices<'a>,
    /// For each row, a slot in a column of its own.
    pub diagonal: Indices<'a>,
    /// The substitution with `L`, in triples: a slot, the row that it multiplies, and the row that loses the product.
    pub forward: Indices<'a>,
}

/// An entry of the Jacobian.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub slot: usize,
    pub row: usize,
    pub column: usize,
}

impl<'a> LuPlan<'a> {
    /// The entries that are not mere fill.
    #[inline(always)]
    pub(crate) fn occupied(&self) -> impl Iterator<Item = Entry> + use<'a> {
        self.entries.triples().iter().map(|[slot, row, column]| Entry {
            slot: index(slot),
            row: index(row),
            column: index(column),
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    pub prepare: Table<'a>,
    pub value: Table<'a>,
    pub jacobian: Table<'a>,
    pub surplus: Table<'a>,
    pub forward_substitution: Table<'a>,
    pub back_substitution: Table<'a>,
    pub taylor: [Table<'a>; TAYLOR_ORDER],
    pub fixed_factor: Table<'a>,
    pub fixed_substitute: Table<'a>,
}

/// The polynomial system that is tracked.
#[derive(Debug)]
pub struct Model<'a> {
    pub name: &'a str,
    pub unknown_names: Names<'a>,
    pub parameter_names: Names<'a>,
    /// A bound on each equation's degree, in the order written.
    pub degrees: &'a [usize],
    /// The equation in each row.
    pub order: Indices<'a>,
    pub fingerprint: u64,
    /// A basis of the changes of units that leave the equations as they are. For each unknown, input and row in turn,
    /// it has the signed power in each of them.
    pub gradings: Indices<'a>,
    /// One `Generator` after another.
    pub symmetries: Indices<'a>,
    /// The directions in which a problem can be moved with no change to its equations. For each unknown and given parameter it has the
    /// number of the one that moves it, from 1 and with its sign, or 0. It is empty if there are none.
    pub shifts: Indices<'a>,
    pub constants: &'a [Constant<'a>],
    pub layout: Layout,
    pub lu: LuPlan<'a>,
    /// Whether its kernels include the LU that a sprint needs.
    pub has_fixed_lu: bool,
    pub tables: Tables<'a>,
    /// `None` if this is the user's own system, and its roots are all that the user wants.
    pub translation: Option<&'a Translation<'a>>,
    /// In the order in which they are solved. There are none unless that would spare many paths.
    pub blocks: &'a [Block<'a>],
    /// `None` unless the optimum of a cost is sought.
    pub faces: Option<&'a Faces<'a>>,
}

pub type Faces<'a> = FacesOf<'a, Model<'a>>;

/// Some of a system's equations, which give as many of its unknowns once those of the earlier blocks are known.
#[derive(Debug)]
pub struct Block<'a> {
    pub rows: &'a [usize],
    pub unknowns: &'a [usize],
    /// For each of the model's parameters, the slot of an unknown or a parameter of the whole system.
    pub inputs: &'a [usize],
    pub model: Model<'a>,
}

impl<'a> Model<'a> {
    pub(crate) const fn unknowns(&self) -> usize {
        self.unknown_names.len()
    }

    /// The names of the unknowns that the user declared.
    pub(crate) const fn declared_names(&self) -> Names<'a> {
        if let Some(translation) = self.translation { translation.unknown_names } else { self.unknown_names }
    }

    /// Those of the user's own parameters.
    pub(crate) const fn given_names(&self) -> Names<'a> {
        if let Some(own) = self.translation { self.parameter_names.first(own.parameters) } else { self.parameter_names }
    }

    /// The numbers that a user is given of each path: the declared unknowns, and then a translation's extras.
    pub(crate) const fn report_length(&self) -> usize {
        self.declared_names().len() + if let Some(own) = self.translation { own.extras.results.len() } else { 0 }
    }

    pub(crate) const fn equations(&self) -> usize {
        self.degrees.len()
    }

    /// Without the rows of zeros that stand for those which are lacking.
    #[cfg(feature = "dynamic")]
    pub(crate) fn true_equations(&self) -> usize {
        self.degrees.iter().filter(|&&degree| degree > 0).count()
    }

    pub(crate) const fn parameters(&self) -> usize {
        self.parameter_names.len()
    }

    /// The parameters, and the multipliers that add the surplus equations to the others.
    pub(crate) const fn inputs(&self) -> usize {
        self.layout.residual - self.unknowns()
    }

    /// That of the squared-up system as it is written, if it fits.
    #[cfg(feature = "std")]
    pub(crate) fn bezout_number(&self) -> Option<usize> {
        self.order
            .iter()
            .take(self.unknowns())
            .try_fold(1_usize, |paths, equation| paths.checked_mul(self.degrees[equation]))
    }

    pub(crate) const fn has_surplus(&self) -> bool {
        self.equations() > self.unknowns()
    }

    /// Whether a row of the squared-up system gets a multiple of a surplus one. That must raise no degree.
    pub(crate) fn mixes(&self, [row, extra]: [usize; 2]) -> bool {
        self.degrees[self.order.at(extra)] <= self.degrees[self.order.at(row)]
    }

    /// Whether a number in it was written as a decimal that may have been rounded.
    #[cfg(feature = "std")]
    pub(crate) fn has_rounded_constant(&self) -> bool {
        self.constants.iter().any(|constant| constant.rounding > 0.0)
            || self.translation.is_some_and(Translation::has_rounded_constant)
    }

    /// The tracked parameters that are functions of the user's, which f64 has rounded.
    pub(crate) const fn derived(&self) -> Range<usize> {
        self.given_names().len()..self.parameters()
    }

    pub(crate) const fn grading_count(&self) -> usize {
        if self.gradings.is_empty() { 0 } else { self.gradings.len() / self.residual_slots().end }
    }

    /// The power of each grading in the unit of an unknown's, an input's or a residual's slot.
    pub(crate) fn powers(&self, slot: usize) -> impl Iterator<Item = f64> + use<'a> {
        let count = self.grading_count();
        self.gradings.range(slot * count..(slot + 1) * count).iter().map(|word| f64::from(word as u32 as i32))
    }

    pub(crate) const fn input_slots(&self) -> Range<usize> {
        self.unknowns()..self.layout.residual
    }

    /// The residuals of the squared-up system.
    pub(crate) const fn square_slots(&self) -> Range<usize> {
        self.layout.residual..self.layout.residual + self.unknowns()
    }

    /// Those, and then the residuals of the surplus equations.
    pub(crate) const fn residual_slots(&self) -> Range<usize> {
        self.layout.residual..self.layout.residual + self.equations()
    }

    pub(crate) const fn lu_slots(&self) -> Range<usize> {
        self.layout.lu..self.layout.lu + self.lu.rows.len()
    }

    pub(crate) const fn solution_slots(&self) -> Range<usize> {
        self.layout.solution..self.layout.surplus
    }

    /// The unknowns' Taylor coefficients of one order. Those of order 0 are the unknowns.
    pub(crate) const fn coefficient_slots(&self, order: usize) -> Range<usize> {
        let first = if order == 0 { 0 } else { self.layout.series + (order - 1) * self.unknowns() };
        first..first + self.unknowns()
    }

    /// Calls `visit` with the row, the column and the slot of each entry that the `jacobian` and
    /// `surplus` kernels write.
    pub(crate) fn for_each_entry(&self, mut visit: impl FnMut(usize, usize, usize)) {
        for Entry { slot, row, column } in self.lu.occupied() {
            visit(row, column, self.layout.lu + slot);
        }
        for (entry, slot) in (self.layout.surplus..self.layout.end).enumerate() {
            visit(self.unknowns() + entry / self.unknowns(), entry % self.unknowns(), slot);
        }
    }
}
