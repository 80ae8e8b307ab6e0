//! Reads the bytes that the compiler's `describe.rs` writes: at build time for the macro, and at run time for `dynamic`.
#![allow(missing_docs, reason = "generated code is the only user")]

use super::description::{Block, Faces, Layout, LuPlan, Model, Tables};
use super::indices::Indices;
use super::names::Names;
use super::table::Table;
use super::translation::{Formula, Translation};
use crate::math::arithmetic::Constant;
use hc_format::instruction::index;

/// The words that are still to be read.
struct Words<'a>(&'a [[u8; 4]]);

impl<'a> Words<'a> {
    const fn number(&mut self) -> usize {
        index(&self.take(1)[0])
    }

    const fn take(&mut self, count: usize) -> &'a [[u8; 4]] {
        let (first, rest) = self.0.split_at(count);
        self.0 = rest;
        first
    }

    const fn list(&mut self) -> Indices<'a> {
        let length = self.number();
        Indices(self.take(length))
    }

    const fn table(&mut self) -> Table<'a> {
        Table::new(self.list().0)
    }

    const fn formula(&mut self) -> Formula<'a> {
        Formula { inputs: self.number(), steps: self.list(), results: self.list() }
    }
}

impl<'a> Model<'a> {
    pub const fn decode(
        name: &'a str,
        unknown_names: Names<'a>,
        parameter_names: Names<'a>,
        degrees: &'a [usize],
        constants: &'a [Constant<'a>],
        translation: Option<&'a Translation<'a>>,
        bytes: &'a [u8],
    ) -> Self {
        let mut words = Words(bytes.as_chunks().0);
        Self {
            name,
            unknown_names,
            parameter_names,
            degrees,
            constants,
            translation,
            blocks: &[],
            faces: None,
            fingerprint: words.number() as u64 | (words.number() as u64) << 32,
            order: words.list(),
            gradings: words.list(),
            symmetries: words.list(),
            shifts: words.list(),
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

    #[must_use]
    pub const fn with_blocks(self, blocks: &'a [Block<'a>]) -> Self {
        Self { blocks, ..self }
    }

    #[must_use]
    pub const fn with_faces(self, faces: &'a Faces<'a>) -> Self {
        Self { faces: Some(faces), ..self }
    }

    /// Stands in for a system that has a compile error. Its numbers are zero, and its lists empty.
    pub const STUB: Self = Self::decode("", Names::Static(&[]), Names::Static(&[]), &[], &[], None, &[0; 256]);
}

impl<'a> Translation<'a> {
    pub const fn decode(
        unknown_names: Names<'a>,
        checked_names: Names<'a>,
        constants: &'a [Constant<'a>],
        bytes: &'a [u8],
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

impl<'a> Faces<'a> {
    pub const fn decode(model: Model<'a>, names: Names<'a>, constants: &'a [Constant<'a>], bytes: &'a [u8]) -> Self {
        let mut words = Words(bytes.as_chunks().0);
        Self {
            model,
            names,
            constants,
            layout: hc_format::faces::Layout {
                unknowns: words.number(),
                radicals: words.number(),
                parameters: words.number(),
                constraints: words.number(),
            },
            maximizes: words.number() != 0,
            constraints: words.list(),
            logic: words.list(),
            angles: words.list(),
            ranged: words.list(),
            residues: words.list(),
            formula: words.formula(),
        }
    }
}
