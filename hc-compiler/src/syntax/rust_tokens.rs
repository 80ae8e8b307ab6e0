//! Flattens Rust's token trees into our tokens.

use super::token::{Symbol, Token, read_number};
use crate::algebra::number::Number;
use crate::limits;
use proc_macro2::{Delimiter, Group, Literal, Spacing, Span, TokenStream, TokenTree};

/// Tokens, and the span of each.
#[derive(Default)]
pub struct Flattened {
    pub tokens: Vec<Token>,
    pub spans: Vec<Span>,
}

/// The first group that is nested too deeply. This does not recurse, so it can guard what does.
pub fn too_deep(input: &TokenStream) -> Option<Span> {
    let mut open = vec![input.clone().into_iter()];
    while let Some(trees) = open.last_mut() {
        match trees.next() {
            // The system's own braces are not counted.
            Some(TokenTree::Group(group)) if open.len() > limits::NESTING.most + 1 => return Some(group.span_open()),
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    None
}

pub fn flatten(body: &Group) -> Flattened {
    let mut flattened = Flattened::default();
    flattened.stream(body.stream());
    flattened.push(Token::End, body.span_close());
    flattened
}

impl Flattened {
    fn push(&mut self, token: Token, span: Span) {
        self.tokens.push(token);
        self.spans.push(span);
    }

    fn stream(&mut self, stream: TokenStream) {
        let trees: Vec<_> = stream.into_iter().collect();
        let mut rest = &trees[..];
        while let Some(tree) = rest.first() {
            let mut used = 1;
            match tree {
                TokenTree::Group(group) => self.group(group),
                TokenTree::Ident(name) => {
                    self.push(Token::Name(name.to_string().trim_start_matches("r#").to_owned()), name.span());
                }
                TokenTree::Literal(literal) => self.literal("", literal),
                // Rust has no number that starts with a point.
                TokenTree::Punct(point) if point.as_char() == '.' && matches!(rest, [_, TokenTree::Literal(_), ..]) => {
                    if let TokenTree::Literal(digits) = &rest[1] {
                        self.literal("0.", digits);
                    }
                    used = 2;
                }
                TokenTree::Punct(first) => {
                    let (token, length) = doc_comment(rest).unwrap_or_else(|| symbol(rest));
                    self.push(token, first.span());
                    used = length;
                }
            }
            rest = &rest[used..];
        }
    }

    fn group(&mut self, group: &Group) {
        let (open, close) = match group.delimiter() {
            Delimiter::Brace => (Symbol::OpenBrace, Symbol::CloseBrace),
            Delimiter::Bracket => (Symbol::OpenBracket, Symbol::CloseBracket),
            // A fragment from the user's own `macro_rules!`. If it is one token, it may be a name to declare.
            Delimiter::None if group.stream().into_iter().count() == 1 => return self.stream(group.stream()),
            Delimiter::Parenthesis | Delimiter::None => (Symbol::OpenParen, Symbol::CloseParen),
        };
        self.push(Token::Symbol(open), group.span_open());
        self.stream(group.stream());
        self.push(Token::Symbol(close), group.span_close());
    }

    fn literal(&mut self, prefix: &str, literal: &Literal) {
        let text = format!("{prefix}{literal}").replace('_', "");
        if text.starts_with('-') {
            self.push(Token::Symbol(Symbol::Minus), literal.span());
        }
        let text = text.trim_start_matches('-');
        let token = match read_number(text) {
            _ if !text.starts_with(|c: char| c.is_ascii_digit()) => Token::Unreadable("expected a number".to_owned()),
            (Token::Number(number, rounding), "i") => Token::Number(number.mul(&Number::imaginary_unit()), rounding),
            (Token::Number(..), suffix) if !suffix.is_empty() => {
                let digits = &text[..text.len() - suffix.len()];
                Token::Unreadable(format!(
                    "a number is decimal and has no suffix but `i`: for a product, write `{digits}*{suffix}`"
                ))
            }
            (token, _) => token,
        };
        self.push(token, literal.span());
    }
}

/// The doc comment that `trees` start with, and how many trees it takes.
fn doc_comment(trees: &[TokenTree]) -> Option<(Token, usize)> {
    let [TokenTree::Punct(pound), TokenTree::Group(group), ..] = trees else { return None };
    let attribute: syn::MetaNameValue = syn::parse2(group.stream()).ok()?;
    let syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(line), .. }) = attribute.value else { return None };
    (pound.as_char() == '#' && attribute.path.is_ident("doc")).then(|| (Token::Doc(line.value()), 2))
}

/// The symbol that `trees` start with, and how many trees it takes.
fn symbol(trees: &[TokenTree]) -> (Token, usize) {
    let mut text = String::new();
    for tree in trees.iter().take(3) {
        let TokenTree::Punct(punct) = tree else { break };
        text.push(punct.as_char());
        if punct.spacing() == Spacing::Alone {
            break;
        }
    }
    match Symbol::starting(&text) {
        Some(symbol) => (Token::Symbol(symbol), symbol.text().len()),
        None => (Token::Unreadable(format!("`{text}` has no meaning in a system")), 1),
    }
}
