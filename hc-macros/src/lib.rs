//! The entry points of the `homotopy` crate's macros. `hc-compiler` does their work.
//!
//! This is an inner crate with no stable interface: depend on `homotopy` instead. Its macros there
//! pass `$crate` as the first token, so that the output finds the runtime under any name.

use proc_macro::TokenStream;

/// Compiles polynomial systems. Use `homotopy::homotopy!`.
#[proc_macro]
pub fn compile_systems(input: TokenStream) -> TokenStream {
    hc_compiler::compile_systems(input.into(), hc_compiler::Form::of_this_build()).into()
}

/// Checks and embeds a start file. Use `homotopy::include_start!`.
#[proc_macro]
pub fn embed_start(input: TokenStream) -> TokenStream {
    hc_compiler::embed_start(input.into()).into()
}

/// Checks and embeds an anchors file. Use `homotopy::include_anchors!`.
#[proc_macro]
pub fn embed_anchors(input: TokenStream) -> TokenStream {
    hc_compiler::embed_anchors(input.into()).into()
}
