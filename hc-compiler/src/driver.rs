//! The `homotopy!` macro: takes each system of a call through the stages, and writes it as Rust.

use crate::call::{Body, Call, Heading, Item};
use crate::emit::{self, Names};
use crate::expand::{Expanded, Field, Signature};
use crate::fault::Fault;
use crate::kernels::Form;
use crate::source::{self, Source};
use crate::{attributes, embed};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use std::collections::HashSet;

/// The first token is the path of the `homotopy` crate. A `!` after it says that the systems' conditions hold.
pub fn compile_systems(input: TokenStream, form: Form) -> TokenStream {
    let mut tokens = input.into_iter().peekable();
    let root: TokenStream = tokens.next().into_iter().collect();
    let is_enabled = tokens.next_if(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '!')).is_some();
    let Call { items, error } = Call::parse(tokens.collect());
    let compile = |item: Item| match attributes::conditions(&item.heading.attributes) {
        // Only rustc knows whether they hold. If they do not, the system is not even read.
        conditions if !is_enabled && !conditions.is_empty() => {
            quote!(#conditions #root::__private::compile_systems! { #root ! #item })
        }
        _ => compile(&root, item, form),
    };
    items.into_iter().map(compile).chain(error.map(syn::Error::into_compile_error)).collect()
}

fn compile(root: &TokenStream, Item { heading, body }: Item, form: Form) -> TokenStream {
    let path = match body {
        Body::File(path) => path,
        Body::Inline(body) => return compile_source(root, &heading, &Source::inline(&body), form),
    };
    match embed::read(&path, source::read_system) {
        Ok(embed::Included { text, rebuild_trigger }) => {
            let source = Source::file(path, &text);
            let system = compile_source(root, &heading, &source, form);
            let warnings =
                source.warnings.iter().map(|fault| warning(source.error(fault.clone().into(), heading.name.span())));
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

fn compile_source(root: &TokenStream, heading: &Heading, source: &Source, form: Form) -> TokenStream {
    let mut system = source.expand();
    let (Expanded { signature, fault, .. }, of_point) = (&mut system, &mut HashSet::new());
    let names = Names {
        unknowns: field_names(&mut signature.unknowns, of_point, source, fault),
        outputs: field_names(&mut signature.outputs, of_point, source, fault),
        parameters: field_names(&mut signature.parameters, &mut HashSet::new(), source, fault),
    };
    if let Some(Fault { place, message }) = system.shortfall.as_ref().filter(|_| !system.decomposes) {
        system.fault.get_or_insert(place.fault(format!("{message}. For curves of roots, add `decompose;`")));
    }
    let finished = source::finish(&mut system, form).map_err(|mistake| source.error(mistake, heading.name.span()));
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
