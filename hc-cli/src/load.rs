//! Hands a compiled system to the runtime, which takes what a `static` would hold. So its memory is never freed.

use crate::arguments::Common;
use crate::console::Console;
use crate::outcome::{Result, bad_input};
use crate::source::{self, Compiled};
use hc_compiler::{Described, Description, TranslationDescription};
use hc_runtime::generated::{Constant, Model, Rational, Translation};
use hc_runtime::untyped::System;
use std::path::PathBuf;
use std::thread;

pub struct Loaded {
    pub system: System,
    /// The name of each entry of each output.
    pub outputs: Vec<String>,
    pub has_cost: bool,
    /// All that were read.
    pub files: Vec<PathBuf>,
}

pub fn load(Common { file, system, .. }: &Common, console: &Console) -> Result<Loaded> {
    let text = source::read(file)?;
    let Compiled { described: Described { description, outputs, has_cost }, warnings, files } =
        thread::scope(|scope| {
            let compile = || source::compile(file, &text, system.as_deref());
            let compiler = thread::Builder::new()
                .stack_size(hc_compiler::STACK_SIZE)
                .spawn_scoped(scope, compile)
                .map_err(bad_input)?;
            compiler.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })?;
    warnings.iter().for_each(|warning| console.say(format_args!("warning: {warning}")));
    Ok(Loaded { system: System::new(model(description)), outputs, has_cost, files })
}

fn model(description: Description) -> &'static Model {
    let Description { name, unknown_names, parameter_names, degrees, constants: own, translation, bytes } = description;
    let translation =
        translation.map(|TranslationDescription { unknown_names, checked_names, constants: own, bytes }| {
            &*Box::leak(Box::new(Translation::decode(
                names(unknown_names),
                names(checked_names),
                constants(own),
                bytes.leak(),
            )))
        });
    let (unknowns, parameters) = (names(unknown_names), names(parameter_names));
    Box::leak(Box::new(Model::decode(
        name.leak(),
        unknowns,
        parameters,
        degrees.leak(),
        constants(own),
        translation,
        bytes.leak(),
    )))
}

fn names(names: Vec<String>) -> &'static [&'static str] {
    names.into_iter().map(|name| &*name.leak()).collect::<Vec<_>>().leak()
}

fn constants(constants: Vec<hc_compiler::Constant>) -> &'static [Constant] {
    let part = |hc_compiler::Rational { high, low, exact }| Rational { high, low, exact: exact.leak() };
    constants
        .into_iter()
        .map(|constant| Constant { re: part(constant.re), im: part(constant.im), rounding: constant.rounding })
        .collect::<Vec<_>>()
        .leak()
}
