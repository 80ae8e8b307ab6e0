//! The `homotopy!` macro: takes each system of a call through the stages, and writes it as Rust.

use crate::call::{Body, Call, Heading, Item};
use crate::emit::{self, Names};
use crate::expand::{Expanded, Field, Signature};
use crate::fault::Fault;
use crate::kernels::Form;
use crate::source::Source;
use crate::{embed, limits};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use std::collections::HashSet;

/// The first token is the path of the `homotopy` crate.
pub fn compile_systems(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let root: TokenStream = tokens.next().into_iter().collect();
    let Call { items, error } = Call::parse(tokens.collect());
    items.into_iter().map(|item| compile(&root, item)).chain(error.map(syn::Error::into_compile_error)).collect()
}

fn compile(root: &TokenStream, Item { heading, body }: Item) -> TokenStream {
    let path = match body {
        Body::File(path) => path,
        Body::Inline(body) => return compile_source(root, &heading, &Source::inline(&body)),
    };
    match embed::read(&path, limits::FILE_SIZE) {
        Ok(embed::Included { text, rebuild_trigger }) => {
            let source = Source::file(path, &text);
            let (system, warnings) = (compile_source(root, &heading, &source), source.warnings().map(warning));
            quote!(#rebuild_trigger #(#warnings)* #system)
        }
        Err(error) => emit::system(root, &heading, &Signature::default(), &Names::default(), Err(error)),
    }
}

/// A macro can warn only by the use of something deprecated.
fn warning(message: syn::Error) -> TokenStream {
    let (note, name) = (message.to_string(), Ident::new("READING", message.span()));
    quote! {
        const _: () = {
            #[deprecated(note = #note)]
            const #name: () = ();
            #name
        };
    }
}

fn compile_source(root: &TokenStream, heading: &Heading, source: &Source) -> TokenStream {
    let mut system = source.expand();
    let (Expanded { signature, fault, .. }, of_point) = (&mut system, &mut HashSet::new());
    let names = Names {
        unknowns: field_names(&mut signature.unknowns, of_point, source, fault),
        outputs: field_names(&mut signature.outputs, of_point, source, fault),
        parameters: field_names(&mut signature.parameters, &mut HashSet::new(), source, fault),
    };
    let finished = source.finish(&mut system, heading.name.span(), Form::Code);
    emit::system(root, heading, &system.signature, &names, finished)
}

/// Drops any field that can have no Rust name of its own, which is a fault.
fn field_names(
    fields: &mut Vec<Field>,
    taken: &mut HashSet<String>,
    source: &Source,
    fault: &mut Option<Fault>,
) -> Vec<Ident> {
    let mut names = Vec::new();
    fields.retain(|Field { name, .. }| {
        let span = Span::call_site().located_at(source.span(name.place));
        let ident = emit::field_name(&name.text, span).filter(|ident| taken.insert(ident.to_string()));
        if ident.is_none() {
            fault.get_or_insert(name.place.fault(format!("`{}` cannot name a field of its own in Rust", name.text)));
        }
        ident.map(|ident| names.push(ident)).is_some()
    });
    names
}
