//! Files that are read at build time, `include_start!` and `include_anchors!`.

use hc_format::anchors_file::{self, AnchorsFile, AnchorsFileError};
use hc_format::face_starts::FaceStarts;
use hc_format::start::Header;
use hc_format::start_file::{self, StartFile, StartFileError};
use hc_format::text::{TextError, read_until};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use std::fs::File;
use std::path::PathBuf;
use syn::parse::{ParseStream, Parser};

pub struct Included {
    pub text: String,
    /// An item that makes cargo build again when the file changes.
    pub rebuild_trigger: TokenStream,
}

/// Reads a file, by its path from the using crate's `Cargo.toml`.
pub fn read(path: &syn::LitStr, decode: impl FnOnce(File) -> Result<String, TextError>) -> syn::Result<Included> {
    let full = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(path.value());
    let text = File::open(&full).map_err(TextError::Io).and_then(decode).map_err(|error| {
        syn::Error::new(path.span(), format!("cannot read `{}`, from the crate's Cargo.toml: {error}", path.value()))
    })?;
    let full = std::path::absolute(&full).unwrap_or(full).to_string_lossy().into_owned();
    Ok(Included {
        text,
        rebuild_trigger: quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#full);
        ),
    })
}

type Embed = fn(&TokenTree, &syn::Type, &syn::LitStr) -> syn::Result<TokenStream>;

pub fn embed_start(input: TokenStream) -> TokenStream {
    with_arguments(input, start)
}

pub fn embed_anchors(input: TokenStream) -> TokenStream {
    with_arguments(input, anchors)
}

/// Parses the arguments of either macro.
fn with_arguments(input: TokenStream, embed: Embed) -> TokenStream {
    let arguments = |input: ParseStream<'_>| {
        let (root, system): (TokenTree, syn::Type) = (input.parse()?, input.parse()?);
        input.parse::<syn::Token![,]>()?;
        let path = input.parse()?;
        input.parse::<Option<syn::Token![,]>>()?;
        embed(&root, &system, &path)
    };
    arguments.parse2(input).unwrap_or_else(syn::Error::into_compile_error)
}

fn start(root: &TokenTree, system: &syn::Type, path: &syn::LitStr) -> syn::Result<TokenStream> {
    let Included { text, rebuild_trigger } = read(path, |file| read_until(file, start_file::SIZE_LIMIT, None))?;
    let describe = |error: StartFileError| format!("{}: {error}", path.value());
    let file: StartFile = text.parse().map_err(|error| syn::Error::new(path.span(), describe(error)))?;
    let Header { fingerprint, unknowns, inputs, roots, spare, orbits, stop, holds, fixed } = file.header;
    let holds = format_ident!("{holds:?}");
    let (stop, numbers, paths) = (format_ident!("{stop:?}"), Literal::byte_string(&file.numbers), roots + spare);
    let (faces, paths) = (Literal::byte_string(&file.faces), paths.max(FaceStarts::most_paths(&file.faces)));
    let mismatch = describe(file.made_for_other_equations());
    let rt = quote!(#root::__private);
    let header = quote! {
        #rt::Header {
            fingerprint: #fingerprint, unknowns: #unknowns, inputs: #inputs, roots: #roots, spare: #spare,
            orbits: #orbits, stop: #rt::StopReason::#stop, holds: #rt::Holds::#holds, fixed: #fixed,
        }
    };
    let check = refuse_unless(&quote!(#rt::start_fits::<#system>(&#header)), path, &mismatch);
    Ok(quote!({ #rebuild_trigger #check #rt::embed_start::<#system, #paths>(#header, #numbers, #faces) }))
}

fn anchors(root: &TokenTree, system: &syn::Type, path: &syn::LitStr) -> syn::Result<TokenStream> {
    let Included { text, rebuild_trigger } = read(path, |file| read_until(file, anchors_file::SIZE_LIMIT, None))?;
    let describe = |error: AnchorsFileError| format!("{}: {error}", path.value());
    let file: AnchorsFile = text.parse().map_err(|error| syn::Error::new(path.span(), describe(error)))?;
    let hc_format::anchors::Header { fingerprint, unknowns, inputs, anchors, is_quick, hidden, width, held_out, found } =
        file.header;
    let (rt, numbers) = (quote!(#root::__private), Literal::byte_string(&file.numbers));
    let header = quote! {
        #rt::AnchorsHeader {
            fingerprint: #fingerprint, unknowns: #unknowns, inputs: #inputs, anchors: #anchors, is_quick: #is_quick,
            hidden: #hidden, width: #width, held_out: #held_out, found: #found,
        }
    };
    let mismatch = describe(file.made_for_other_equations());
    let check = refuse_unless(&quote!(#rt::anchors_fit::<#system>(&#header)), path, &mismatch);
    Ok(quote!({ #rebuild_trigger #check #rt::embed_anchors::<#system>(#header, #numbers) }))
}

fn refuse_unless(condition: &TokenStream, path: &syn::LitStr, message: &str) -> TokenStream {
    let check = quote_spanned!(path.span()=> ::core::assert!(#condition, "{}", #message));
    quote!(const _: () = #check;)
}
