//! The user's attributes that concern all that is generated for a system, and not only its struct.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// The attributes of one name, each within whatever `cfg_attr` it stands in, and with `replace` in its place.
fn select(attributes: &[syn::Attribute], name: &str, replace: fn(TokenStream) -> TokenStream) -> TokenStream {
    let selected = attributes.iter().filter_map(|attribute| within(attribute.meta.to_token_stream(), name, replace));
    quote!(#(#[#selected])*)
}

fn within(attribute: TokenStream, name: &str, replace: fn(TokenStream) -> TokenStream) -> Option<TokenStream> {
    match &attribute.clone().into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Ident(own), ..] if own == name => Some(replace(attribute)),
        // From the user's own `macro_rules!`.
        [TokenTree::Group(fragment)] => within(fragment.stream(), name, replace),
        [TokenTree::Ident(own), TokenTree::Group(list)] if own == "cfg_attr" => {
            let trees: Vec<TokenTree> = list.stream().into_iter().collect();
            let parts = trees.split(|tree| matches!(tree, TokenTree::Punct(comma) if comma.as_char() == ','));
            let mut parts = parts.map(|part| part.iter().cloned().collect::<TokenStream>());
            let condition = parts.next()?;
            let inner: Vec<TokenStream> = parts.filter_map(|part| within(part, name, replace)).collect();
            (!inner.is_empty()).then(|| quote!(cfg_attr(#condition, #(#inner),*)))
        }
        _ => None,
    }
}

/// Those that can leave the system out.
pub fn conditions(attributes: &[syn::Attribute]) -> TokenStream {
    select(attributes, "cfg", |condition| condition)
}

/// Lets the impls name a struct that is deprecated. Otherwise it is not allowed, since a crate may forbid that.
pub fn allowances(attributes: &[syn::Attribute]) -> TokenStream {
    select(attributes, "deprecated", |_| quote!(allow(deprecated)))
}

/// These two of clippy's lints look at public structs even where a macro has made them.
pub fn for_struct(visibility: &syn::Visibility) -> Option<TokenStream> {
    matches!(visibility, syn::Visibility::Public(_))
        .then(|| quote!(#[allow(clippy::exhaustive_structs, clippy::derive_partial_eq_without_eq)]))
}
