//! The compiler behind the `homotopy!` macro.
//!
//! This is an inner crate with no stable interface: depend on `homotopy` instead. Its macros there
//! pass `$crate` as the first token, so that the output finds the runtime under any name.
//!
//! The stages, each of which uses only those before it: `algebra` (exact numbers and the expression
//! graph), `syntax` (text to statements), `expand` (statements to equations), `translate` (equations
//! to polynomials), `kernels` (polynomials to instructions and an LU plan), `emit` (Rust tokens). `driver` runs them.

mod algebra;
mod driver;
mod embed;
mod emit;
mod expand;
mod fault;
mod kernels;
mod limits;
mod syntax;
#[cfg(test)]
mod tests;
mod translate;

use proc_macro::TokenStream;

/// Compiles polynomial systems. Use `homotopy::homotopy!`.
#[proc_macro]
pub fn compile_systems(input: TokenStream) -> TokenStream {
    driver::compile_systems(input.into()).into()
}

/// Checks and embeds a start file. Use `homotopy::include_start!`.
#[proc_macro]
pub fn embed_start(input: TokenStream) -> TokenStream {
    embed::with_arguments(input.into(), embed::start).into()
}

/// Checks and embeds an anchors file. Use `homotopy::include_anchors!`.
#[proc_macro]
pub fn embed_anchors(input: TokenStream) -> TokenStream {
    embed::with_arguments(input.into(), embed::anchors).into()
}
