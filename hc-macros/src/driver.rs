//! Reads the headings of a `homotopy!` call, and takes each system through the stages.

use crate::emit::{self, Finished, Heading, Names};
use crate::expand::{self, Field, Signature};
use crate::fault::{Fault, Place};
use crate::syntax::file::{Position, Reading, SystemFile};
use crate::syntax::language::{self, Parsed};
use crate::syntax::rust_tokens::{flatten, too_deep};
use crate::translate::translate;
use crate::{embed, kernels, limits};
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use std::collections::HashSet;
use syn::parse::{ParseStream, Parser};

mod keyword {
    syn::custom_keyword!(system);
    syn::custom_keyword!(from);
}

enum Source {
    Inline(Group),
    File(syn::LitStr),
}

/// Turns places into spans and messages.
enum Locator {
    Tokens(Vec<Span>),
    File(syn::LitStr, SystemFile),
}

impl Locator {
    fn span(&self, place: Place) -> Span {
        match self {
            Self::Tokens(spans) => spans[place.0],
            Self::File(path, _) => path.span(),
        }
    }

    fn error(&self, Fault { place, message }: Fault) -> syn::Error {
        let Self::File(path, file) = self else { return syn::Error::new(self.span(place), message) };
        let Position { line, column } = file.position(place);
        syn::Error::new(path.span(), format!("{}:{line}:{column}: {message}", path.value()))
    }
}

pub fn compile_systems(input: TokenStream) -> TokenStream {
    if let Some(span) = too_deep(&input) {
        return syn::Error::new(span, limits::NESTING.message()).into_compile_error();
    }
    let mut output = TokenStream::new();
    let each_system = |input: ParseStream<'_>| {
        let root: TokenTree = input.parse()?;
        while !input.is_empty() {
            let (heading, source) = heading(quote!(#root), input)?;
            output.extend(compile(&heading, source));
        }
        Ok(())
    };
    let error = each_system.parse2(input).err();
    output.extend(error.map(syn::Error::into_compile_error));
    output
}

/// `/// Docs. pub system Name { .. }` or `system Name from "path";`
fn heading(root: TokenStream, input: ParseStream<'_>) -> syn::Result<(Heading, Source)> {
    let (attributes, visibility) = (input.call(syn::Attribute::parse_outer)?, input.parse()?);
    input.parse::<keyword::system>()?;
    let heading = Heading { root, attributes, visibility, name: input.parse()? };
    if input.peek(syn::token::Brace) {
        return Ok((heading, Source::Inline(input.parse()?)));
    }
    input.parse::<keyword::from>().map_err(|error| syn::Error::new(error.span(), "expected `{` or `from \"path\"`"))?;
    let path = input.parse()?;
    if !input.is_empty() {
        input.parse::<syn::Token![;]>()?;
    }
    Ok((heading, Source::File(path)))
}

fn compile(heading: &Heading, source: Source) -> TokenStream {
    let path = match source {
        Source::File(path) => path,
        Source::Inline(body) => {
            let flattened = flatten(&body);
            return compile_parsed(heading, language::parse(&flattened.tokens), &Locator::Tokens(flattened.spans));
        }
    };
    match embed::read(&path, limits::FILE_SIZE) {
        Ok(embed::Included { text, rebuild_trigger }) => {
            let file = SystemFile::new(&text);
            let (parsed, warnings) = match file.parse() {
                Ok(Reading { statements, warnings }) => (Parsed { statements, fault: None }, warnings),
                Err(fault) => (Parsed { statements: Vec::new(), fault: Some(fault) }, Vec::new()),
            };
            let locator = Locator::File(path, file);
            let system = compile_parsed(heading, parsed, &locator);
            let warnings = warnings.into_iter().map(|fault| warning(&locator.error(fault)));
            quote!(#rebuild_trigger #(#warnings)* #system)
        }
        Err(error) => stub(heading, &Signature::default(), &Names::default(), error),
    }
}

/// A macro can warn only by the use of something deprecated.
fn warning(message: &syn::Error) -> TokenStream {
    let (note, name) = (message.to_string(), Ident::new("READING", message.span()));
    quote! {
        const _: () = {
            #[deprecated(note = #note)]
            const #name: () = ();
            #name
        };
    }
}

fn compile_parsed(heading: &Heading, parsed: Parsed, locator: &Locator) -> TokenStream {
    let mut system = expand::expand(&parsed.statements);
    let (mut fault, signature) = (parsed.fault.or(system.fault.take()), &mut system.signature);
    let of_point = &mut HashSet::new();
    let names = Names {
        unknowns: field_names(&mut signature.unknowns, of_point, locator, &mut fault),
        outputs: field_names(&mut signature.outputs, of_point, locator, &mut fault),
        parameters: field_names(&mut signature.parameters, &mut HashSet::new(), locator, &mut fault),
    };
    let built = fault.map_or_else(|| translate(&mut system), Err).map_err(|fault| locator.error(fault)).and_then(
        |mut tracked| {
            let (graph, unknowns, parameters) =
                (std::mem::take(&mut tracked.graph), tracked.unknowns.len(), tracked.parameters.len());
            let compiled = kernels::compile(graph, &tracked.equations, unknowns, parameters)
                .map_err(|limit| syn::Error::new(heading.name.span(), limit.message()))?;
            Ok(Finished { tracked, compiled, has_cost: system.cost.is_some() })
        },
    );
    match built {
        Ok(finished) => emit::system(heading, &system.signature, &names, Some(&finished)),
        Err(error) => stub(heading, &system.signature, &names, error),
    }
}

/// Drops any field that can have no Rust name of its own, which is a fault.
fn field_names(
    fields: &mut Vec<Field>,
    taken: &mut HashSet<String>,
    locator: &Locator,
    fault: &mut Option<Fault>,
) -> Vec<Ident> {
    let mut names = Vec::new();
    fields.retain(|Field { name, .. }| {
        let span = Span::call_site().located_at(locator.span(name.place));
        let ident = emit::field_name(&name.text, span).filter(|ident| taken.insert(ident.to_string()));
        if ident.is_none() {
            fault.get_or_insert(name.place.fault(format!("`{}` cannot name a field of its own in Rust", name.text)));
        }
        ident.map(|ident| names.push(ident)).is_some()
    });
    names
}

fn stub(heading: &Heading, signature: &Signature, names: &Names, error: syn::Error) -> TokenStream {
    let (error, items) = (error.into_compile_error(), emit::system(heading, signature, names, None));
    quote!(#error #items)
}
