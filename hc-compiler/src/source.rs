//! One system's statements, from the macro's tokens or from a file, and their way through the stages.

use crate::describe::Finished;
use crate::expand::{self, Expanded, count};
use crate::fault::{Fault, Place};
use crate::kernels::{self, Compiled, Counts, Form};
use crate::limits::FILE_SIZE;
use crate::optimum::{self, Faces};
use crate::symmetry;
use crate::syntax::file::{Reading, SystemFile};
use crate::syntax::language::{self, Parsed};
use crate::syntax::rust_tokens::flatten;
use crate::syntax::token::{Dialect, Position};
use crate::translate::{Tracked, translate};
use hc_format::text::TextError;
use proc_macro2::{Group, Span};
use std::io::Read;

/// Turns places into spans and messages.
enum Locator {
    Tokens(Vec<Span>),
    File(syn::LitStr, SystemFile),
}

pub struct Source {
    parsed: Parsed,
    /// Where a file's own tool would read something else.
    pub warnings: Vec<Fault>,
    locator: Locator,
}

/// A fault, or a limit that no one place has passed.
pub struct Mistake {
    pub place: Option<Place>,
    pub message: String,
}

impl From<Fault> for Mistake {
    fn from(Fault { place, message }: Fault) -> Self {
        Self { place: Some(place), message }
    }
}

/// Reads a system's file. The list of solutions that follows one of PHCpack's does not count against the limit.
pub fn read_system(input: impl Read) -> Result<String, TextError> {
    hc_format::text::read_until(input, FILE_SIZE, Some("THE SOLUTIONS"))
}

/// A system for the runtime to take as data.
#[cfg(feature = "text")]
pub struct Described {
    pub description: crate::describe::Description,
    /// The name of each entry of each output.
    pub outputs: Vec<String>,
    pub has_cost: bool,
    pub decomposes: bool,
}

impl Source {
    /// Statements of the macro's language, as a [`Call`](crate::call::Call) has them.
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

    /// With the system's shortfall, if it has one.
    #[cfg(feature = "text")]
    pub fn describe(&self, name: &str) -> Result<(Described, Option<Mistake>), Mistake> {
        let mut system = self.expand();
        let finished = finish(&mut system, Form::Tables)?;
        let description = crate::describe::Description::new(name, &system.signature, &finished);
        let (outputs, has_cost) = (expand::entry_names(&system.signature.outputs), finished.has_cost);
        Ok((
            Described { description, outputs, has_cost, decomposes: system.decomposes },
            system.shortfall.map(Mistake::from),
        ))
    }

    pub fn expand(&self) -> Expanded {
        let dialect = if let Locator::File(_, file) = &self.locator { file.dialect } else { Dialect::Macro };
        let system = expand::expand(&self.parsed.statements, dialect);
        Expanded { fault: self.parsed.fault.clone().or(system.fault), ..system }
    }

    pub fn span(&self, place: Place) -> Span {
        match &self.locator {
            Locator::Tokens(spans) => spans[place.0],
            Locator::File(path, _) => path.span(),
        }
    }

    /// Only a file has positions.
    pub fn position(&self, place: Option<Place>) -> Option<Position> {
        if let Locator::File(_, file) = &self.locator { place.map(|place| file.position(place)) } else { None }
    }

    /// One that has no place is at `whole`.
    pub fn error(&self, Mistake { place, message }: Mistake, whole: Span) -> syn::Error {
        let span = place.map_or(whole, |place| self.span(place));
        match (&self.locator, self.position(place)) {
            (Locator::File(path, _), Some(Position { line, column })) => {
                syn::Error::new(span, format!("{}:{line}:{column}: {message}", path.value()))
            }
            _ => syn::Error::new(span, message),
        }
    }
}

/// Takes a system through the stages after `expand`.
pub fn finish(system: &mut Expanded, form: Form) -> Result<Finished, Mistake> {
    let whole = system.seeks_optimum().then(|| system.clone());
    let mut tracked = system.fault.take().map_or_else(|| translate(system), Err)?;
    let faces =
        whole.zip(system.cost.as_ref()).map(|(mut whole, cost)| optimum::faces(&mut whole, cost)).transpose()?;
    let with_kernels = |mut faces: Faces| compile(&mut faces.tracked, Form::Tables).map(|compiled| (faces, compiled));
    let faces = faces.map(with_kernels).transpose()?;
    let (graph, unknowns) = (&tracked.graph, tracked.unknowns.len());
    let (blocks, symmetries) = match system.shortfall {
        Some(_) => Default::default(),
        None => (
            // A system whose blocks pass a limit is solved whole.
            kernels::blocks::split(graph, &tracked.equations, unknowns).unwrap_or_default(),
            symmetry::find(graph, &tracked.equations, unknowns, count(&system.signature.parameters)),
        ),
    };
    let compiled = compile(&mut tracked, form)?;
    Ok(Finished { tracked, compiled, blocks, symmetries, faces, has_cost: system.cost.is_some() })
}

fn compile(tracked: &mut Tracked, form: Form) -> Result<Compiled, Mistake> {
    let counts = Counts { unknowns: tracked.unknowns.len(), parameters: tracked.parameters.len(), slices: 0 };
    kernels::compile(std::mem::take(&mut tracked.graph), &tracked.equations, counts, form)
        .map_err(|limit| Mistake { place: None, message: limit.message() })
}
