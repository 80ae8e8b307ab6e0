//! A model that is made at run time, in an arena of its own.

use super::description::{Block, Faces, Model};
use super::names::Names;
use super::translation::Translation;
use crate::math::arithmetic::{Constant, Rational};
use bumpalo::Bump;
use hc_compiler::{BlockDescription, Description, TranslationDescription};
use self_cell::MutBorrow;
use std::panic::AssertUnwindSafe;

self_cell::self_cell! {
    struct InArena {
        owner: MutBorrow<Bump>,
        #[covariant]
        dependent: Model,
    }
}

/// Nothing changes it once it is made.
pub struct OwnedModel(AssertUnwindSafe<InArena>);

impl OwnedModel {
    pub fn new(description: &Description) -> Self {
        Self(AssertUnwindSafe(InArena::new(MutBorrow::new(Bump::new()), |arena| {
            decode(description, arena.borrow_mut())
        })))
    }

    pub fn get(&self) -> &Model<'_> {
        self.0.borrow_dependent()
    }
}

/// The arena takes what a `static` would hold.
fn decode<'a>(description: &Description, arena: &'a Bump) -> Model<'a> {
    let names = |names: &[String]| {
        Names::Borrowed(arena.alloc_slice_fill_iter(names.iter().map(|name| &*arena.alloc_str(name))))
    };
    let part =
        |part: &hc_compiler::Rational| Rational { high: part.high, low: part.low, exact: arena.alloc_str(&part.exact) };
    let constants = |constants: &[hc_compiler::Constant]| {
        &*arena.alloc_slice_fill_iter(constants.iter().map(|own| Constant {
            re: part(&own.re),
            im: part(&own.im),
            rounding: own.rounding,
        }))
    };
    let translation =
        |TranslationDescription { unknown_names, checked_names, constants: own, bytes }: &TranslationDescription| {
            &*arena.alloc(Translation::decode(
                names(unknown_names),
                names(checked_names),
                constants(own),
                arena.alloc_slice_copy(bytes),
            ))
        };
    let block = |BlockDescription { rows, unknowns, inputs, description }: &BlockDescription| Block {
        rows: arena.alloc_slice_copy(rows),
        unknowns: arena.alloc_slice_copy(unknowns),
        inputs: arena.alloc_slice_copy(inputs),
        model: decode(description, arena),
    };
    let model = Model::decode(
        arena.alloc_str(&description.name),
        names(&description.unknown_names),
        names(&description.parameter_names),
        arena.alloc_slice_copy(&description.degrees),
        constants(&description.constants),
        description.translation.as_ref().map(translation),
        arena.alloc_slice_copy(&description.bytes),
    );
    let faces = description.faces.as_ref().map(|own| {
        &*arena.alloc(Faces::decode(
            decode(&own.description, arena),
            names(&own.names),
            constants(&own.constants),
            arena.alloc_slice_copy(&own.bytes),
        ))
    });
    Model { faces, ..model.with_blocks(arena.alloc_slice_fill_iter(description.blocks.iter().map(block))) }
}
