//! Reads the bytes that the compiler's `describe.rs` writes: at build time for the macro, and at run time for the command.
#![allow(missing_docs, reason = "generated code and the command are the only users")]

use super::description::{Layout, LuPlan, Model, Tables};
use super::indices::Indices;
use super::table::Table;
use super::translation::{Formula, Translation};
use crate::math::arithmetic::Constant;
use hc_format::instruction::index;

type Names = &'static [&'static str];

/// The words that are still to be read.
struct Words(&'static [[u8; 4]]);

impl Words {
    const fn number(&mut self) -> usize {
        index(&self.take(1)[0])
    }

    const fn take(&mut self, count: usize) -> &'static [[u8; 4]] {
        let (first, rest) = self.0.split_at(count);
        self.0 = rest;
        first
    }

    const fn list(&mut self) -> Indices {
        let length = self.number();
        Indices(self.take(length))
    }

    const fn table(&mut self) -> Table {
        Table::new(self.list().0)
    }

    const fn formula(&mut self) -> Formula {
        Formula { inputs: self.number(), steps: self.list(), results: self.list() }
    }
}

impl Model {
    pub const fn decode(
        name: &'static str,
        unknown_names: Names,
        parameter_names: Names,
        degrees: &'static [usize],
        constants: &'static [Constant],
        translation: Option<&'static Translation>,
        bytes: &'static [u8],
    ) -> Self {
        let mut words = Words(bytes.as_chunks().0);
        Self {
            name,
            unknown_names,
            parameter_names,
            degrees,
            constants,
            translation,
            fingerprint: words.number() as u64 | (words.number() as u64) << 32,
            order: words.list(),
            gradings: words.list(),
            layout: Layout {
                residual: words.number(),
                temporaries: words.number(),
                value_end: words.number(),
                lu: words.number(),
                velocity: words.number(),
                series: words.number(),
                solution: words.number(),
                surplus: words.number(),
                end: words.number(),
            },
            lu: LuPlan {
                widths: words.list(),
                rivals: words.list(),
                rows: words.list(),
                columns: words.list(),
                targets: words.list(),
                entries: words.list(),
                diagonal: words.list(),
                forward: words.list(),
            },
            has_fixed_lu: words.number() != 0,
            tables: Tables {
                prepare: words.table(),
                value: words.table(),
                jacobian: words.table(),
                surplus: words.table(),
                forward_substitution: words.table(),
                back_substitution: words.table(),
                taylor: [words.table(), words.table(), words.table()],
                fixed_factor: words.table(),
                fixed_substitute: words.table(),
            },
        }
    }

    /// Stands in for a system that has a compile error. Its numbers are zero, and its lists empty.
    pub const STUB: Self = Self::decode("", &[], &[], &[], &[], None, &[0; 256]);
}

impl Translation {
    pub const fn decode(
        unknown_names: Names,
        checked_names: Names,
        constants: &'static [Constant],
        bytes: &'static [u8],
    ) -> Self {
        let mut words = Words(bytes.as_chunks().0);
        Self {
            unknown_names,
            checked_names,
            constants,
            parameters: words.number(),
            poles: words.number(),
            tracks_square_root: words.number() != 0,
            slots: words.number(),
            angles: words.list(),
            groups: words.list(),
            ranged: words.list(),
            fixed: words.list(),
            halves: words.list(),
            derive: words.formula(),
            lift: words.formula(),
            read: words.formula(),
            conditions: words.formula(),
            extras: words.formula(),
            written: words.formula(),
        }
    }
}
