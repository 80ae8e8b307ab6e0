//! From the macro's tokens, or a file's text, to statements. All three languages share one kind of
//! token and one parser of expressions.

pub mod ast;
mod bertini;
mod expression;
pub mod file;
pub mod language;
mod phcpack;
mod quirks;
pub mod rust_tokens;
pub mod token;
pub mod typography;
