//! The systems of a `homotopy!` call: what is written around the statements of each.

use crate::limits;
use crate::syntax::rust_tokens::too_deep;
use proc_macro2::{Group, Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};

mod keyword {
    syn::custom_keyword!(system);
    syn::custom_keyword!(from);
}

pub struct Heading {
    pub attributes: Vec<syn::Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
}

pub enum Body {
    Inline(Group),
    File(syn::LitStr),
}

pub struct Item {
    pub heading: Heading,
    pub body: Body,
}

impl ToTokens for Item {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Heading { attributes, visibility, name } = &self.heading;
        tokens.extend(match &self.body {
            Body::Inline(body) => quote!(#(#attributes)* #visibility system #name #body),
            Body::File(path) => quote!(#(#attributes)* #visibility system #name from #path),
        });
    }
}

/// The items before the first mistake, and that mistake.
pub struct Call {
    pub items: Vec<Item>,
    pub error: Option<syn::Error>,
}

impl Call {
    pub fn parse(input: TokenStream) -> Self {
        let mut items = Vec::new();
        if let Some(span) = too_deep(&input) {
            return Self { items, error: Some(syn::Error::new(span, limits::NESTING.message())) };
        }
        let each_item = |input: ParseStream<'_>| {
            while !input.is_empty() {
                items.push(item(input)?);
            }
            Ok(())
        };
        let error = each_item.parse2(input).err();
        Self { items, error }
    }
}

/// `/// Docs. pub system Name { .. }` or `system Name from "path";`
fn item(input: ParseStream<'_>) -> syn::Result<Item> {
    let (attributes, visibility) = (input.call(syn::Attribute::parse_outer)?, input.parse()?);
    input.parse::<keyword::system>()?;
    let heading = Heading { attributes, visibility, name: input.parse()? };
    if input.peek(syn::token::Brace) {
        return Ok(Item { heading, body: Body::Inline(input.parse()?) });
    }
    input.parse::<keyword::from>().map_err(|error| syn::Error::new(error.span(), "expected `{` or `from \"path\"`"))?;
    let path = input.parse()?;
    if !input.is_empty() {
        input.parse::<syn::Token![;]>()?;
    }
    Ok(Item { heading, body: Body::File(path) })
}
