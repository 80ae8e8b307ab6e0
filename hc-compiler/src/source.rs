//! One system's statements, from the macro's tokens or from a file, and their way through the stages.

use crate::describe::{Description, Finished};
use crate::expand::{self, Expanded, entry_names};
use crate::fault::{Fault, Place};
use crate::kernels::{self, Form};
use crate::syntax::file::{Reading, SystemFile};
use crate::syntax::language::{self, Parsed};
use crate::syntax::rust_tokens::flatten;
use crate::syntax::token::Position;
use crate::translate::translate;
use proc_macro2::{Group, Span};

/// Turns places into spans and messages.
enum Locator {
    Tokens(Vec<Span>),
    File(syn::LitStr, SystemFile),
}

pub struct Source {
    parsed: Parsed,
    warnings: Vec<Fault>,
    locator: Locator,
}

/// A system for the runtime to take as data.
pub struct Described {
    pub description: Description,
    /// The name of each entry of each output.
    pub outputs: Vec<String>,
    pub has_cost: bool,
}

impl Source {
    /// Statements of the macro's language, as a [`Call`](crate::Call) has them.
    pub fn inline(body: &Group) -> Self {
        let flattened = flatten(body);
        let parsed = language::parse(&flattened.tokens);
        Self { parsed, warnings: Vec::new(), locator: Locator::Tokens(flattened.spans) }
    }

    /// PHCpack's format or Bertini's. Messages about it start with the path, the line and the column.
    pub fn file(path: syn::LitStr, text: &str) -> Self {
        let file = SystemFile::new(text);
        let (parsed, warnings) = match file.parse() {
            Ok(Reading { statements, warnings }) => (Parsed { statements, fault: None }, warnings),
            Err(fault) => (Parsed { statements: Vec::new(), fault: Some(fault) }, Vec::new()),
        };
        Self { parsed, warnings, locator: Locator::File(path, file) }
    }

    /// Where the file's own tool would read something else.
    pub fn warnings(&self) -> impl Iterator<Item = syn::Error> {
        self.warnings.iter().map(|fault| self.error(fault.clone()))
    }

    /// # Errors
    /// At the first mistake. That of a limit which no one place has passed is at `whole`.
    pub fn describe(&self, name: &str, whole: Span) -> syn::Result<Described> {
        let mut system = self.expand();
        let finished = self.finish(&mut system, whole, Form::Tables)?;
        let description = Description::new(name, &system.signature, &finished);
        Ok(Described { description, outputs: entry_names(&system.signature.outputs), has_cost: finished.has_cost })
    }

    pub(crate) fn expand(&self) -> Expanded {
        let system = expand::expand(&self.parsed.statements);
        Expanded { fault: self.parsed.fault.clone().or(system.fault), ..system }
    }

    pub(crate) fn finish(&self, system: &mut Expanded, whole: Span, form: Form) -> syn::Result<Finished> {
        let mut tracked =
            system.fault.take().map_or_else(|| translate(system), Err).map_err(|fault| self.error(fault))?;
        let graph = std::mem::take(&mut tracked.graph);
        let compiled =
            kernels::compile(graph, &tracked.equations, tracked.unknowns.len(), tracked.parameters.len(), form)
                .map_err(|limit| syn::Error::new(whole, limit.message()))?;
        Ok(Finished { tracked, compiled, has_cost: system.cost.is_some() })
    }

    pub(crate) fn span(&self, place: Place) -> Span {
        match &self.locator {
            Locator::Tokens(spans) => spans[place.0],
            Locator::File(path, _) => path.span(),
        }
    }

    fn error(&self, Fault { place, message }: Fault) -> syn::Error {
        let Locator::File(path, file) = &self.locator else { return syn::Error::new(self.span(place), message) };
        let Position { line, column } = file.position(place);
        syn::Error::new(path.span(), format!("{}:{line}:{column}: {message}", path.value()))
    }
}
