//! Finds the system in a file, whichever language that is in, and compiles it.

use crate::outcome::{Result, Stop, bad_input};
use hc_compiler::{Body, Call, Described, Item, Source};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use std::path::{Path, PathBuf};

pub struct Compiled {
    pub described: Described,
    pub warnings: Vec<String>,
    /// All that were read.
    pub files: Vec<PathBuf>,
}

/// PHCpack's format starts with a number, and Bertini's has a `variable_group`. Ours declares its unknowns or names a system.
fn is_our_language(path: &Path, text: &str) -> bool {
    const COMMENTS: [&str; 2] = ["//", "/*"];
    const WORDS: [&str; 4] = ["variables", "projective", "system", "homotopy"];
    let mut lines =
        text.lines().map(str::trim_start).filter(|line| !line.is_empty() && !line.starts_with('%')).peekable();
    let first = lines.peek().copied().unwrap_or_default();
    let words: Vec<&str> = lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    let is_foreign =
        first.starts_with(|c: char| c.is_ascii_digit()) || words.iter().any(|word| word.ends_with("variable_group"));
    path.extension().is_some_and(|extension| extension == "rs")
        || COMMENTS.iter().any(|mark| first.starts_with(mark))
        || (!is_foreign && words.iter().any(|word| WORDS.contains(word)))
}

pub fn read(path: &Path) -> Result<String> {
    hc_format::text::read(path, hc_compiler::FILE_SIZE).map_err(|error| bad_input(error).about(path.display()))
}

/// It needs a stack of [`hc_compiler::STACK_SIZE`]. `path` is that of `text`, and `wanted` names one of its systems.
pub fn compile(path: &Path, text: &str, wanted: Option<&str>) -> Result<Compiled> {
    let stem: String =
        path.file_stem().unwrap_or_default().to_string_lossy().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if !is_our_language(path, text) {
        return compile_foreign(path, text, wanted.unwrap_or(&stem));
    }
    let located = |error: syn::Error| locate(path, error.span(), error);
    let tokens: TokenStream = text.parse().map_err(|error: proc_macro2::LexError| {
        locate(path, error.span(), "a bracket or a quote has no partner, or this is no character of the language")
    })?;
    let Item { heading, body } =
        choose(items(path, tokens).map_err(located)?, wanted).map_err(|stop| stop.about(path.display()))?;
    let name = heading.name.to_string();
    match body {
        Body::Inline(body) => {
            let described = Source::inline(&body).describe(&name, heading.name.span()).map_err(located)?;
            Ok(Compiled { described, warnings: Vec::new(), files: vec![path.into()] })
        }
        Body::File(relative) => {
            let named = crate_folder(path).join(relative.value());
            let compiled = compile_foreign(&named, &read(&named)?, &name)?;
            Ok(Compiled { files: vec![path.into(), named], ..compiled })
        }
    }
}

fn compile_foreign(path: &Path, text: &str, name: &str) -> Result<Compiled> {
    let source = Source::file(syn::LitStr::new(&path.to_string_lossy(), Span::call_site()), text);
    let described = source.describe(name, Span::call_site()).map_err(bad_input)?;
    Ok(Compiled {
        described,
        warnings: source.warnings().map(|warning| warning.to_string()).collect(),
        files: vec![path.into()],
    })
}

fn locate(path: &Path, span: Span, message: impl std::fmt::Display) -> Stop {
    // What this module has made up is at no place in the file.
    match span.start() {
        _ if span.byte_range() == Span::call_site().byte_range() => bad_input(message).about(path.display()),
        start => bad_input(message).about(format!("{}:{}:{}", path.display(), start.line, start.column + 1)),
    }
}

/// The folder that the macro's paths are from. Outside a crate it is the file's own.
fn crate_folder(file: &Path) -> PathBuf {
    let (own, absolute) = (file.parent().unwrap_or(Path::new("")), std::path::absolute(file).unwrap_or_default());
    let is_rust = file.extension().is_some_and(|extension| extension == "rs");
    absolute.ancestors().find(|folder| is_rust && folder.join("Cargo.toml").is_file()).unwrap_or(own).into()
}

/// The file has calls of the macro, or is the inside of one, or is the statements of one system.
fn items(path: &Path, tokens: TokenStream) -> syn::Result<Vec<Item>> {
    let mut calls = calls(tokens.clone());
    if calls.is_empty() && path.extension().is_none_or(|extension| extension != "rs") {
        let trees: Vec<TokenTree> = tokens.clone().into_iter().collect();
        let is_heading =
            |pair: &[TokenTree]| matches!(pair, [TokenTree::Ident(word), TokenTree::Ident(_)] if word == "system");
        let word = |word| TokenTree::from(syn::Ident::new(word, Span::call_site()));
        let as_item = || {
            [word("system"), word("System"), Group::new(Delimiter::Brace, tokens.clone()).into()].into_iter().collect()
        };
        calls.push(if trees.windows(2).any(is_heading) { tokens.clone() } else { as_item() });
    }
    // A call that cannot be read alone, as in another macro's definition, does not keep the others from being used.
    let (mut items, mut first_error) = (Vec::new(), None);
    for Call { items: more, error } in calls.into_iter().map(Call::parse) {
        match error {
            None => items.extend(more),
            Some(error) => first_error = first_error.or(Some(error)),
        }
    }
    first_error.filter(|_| items.is_empty()).map_or(Ok(items), Err)
}

/// The inside of each `homotopy!` call, at any depth. It does not recurse, since the depth has not been checked yet.
fn calls(tokens: TokenStream) -> Vec<TokenStream> {
    let (mut pending, mut calls) = (vec![tokens], Vec::new());
    while let Some(tokens) = pending.pop() {
        let trees: Vec<TokenTree> = tokens.into_iter().collect();
        for (position, tree) in trees.iter().enumerate() {
            let TokenTree::Group(group) = tree else { continue };
            let is_call = match &trees[..position] {
                [.., TokenTree::Ident(name), TokenTree::Punct(bang)] => name == "homotopy" && bang.as_char() == '!',
                _ => false,
            };
            if is_call { &mut calls } else { &mut pending }.push(group.stream());
        }
    }
    calls
}

fn choose(items: Vec<Item>, wanted: Option<&str>) -> Result<Item> {
    let names = items.iter().map(|item| format!("`{}`", item.heading.name)).collect::<Vec<_>>().join(", ");
    let is_wanted = |item: &Item| wanted.is_none_or(|wanted| item.heading.name == wanted);
    let mut chosen: Vec<Item> = items.into_iter().filter(is_wanted).collect();
    Err(bad_input(match (chosen.pop(), wanted) {
        (Some(item), _) if chosen.is_empty() => return Ok(item),
        _ if names.is_empty() => "found no `homotopy!` call with a system in it".to_owned(),
        (_, None) => format!("this has the systems {names}: choose one with --system"),
        (None, Some(wanted)) => format!("this has no system `{wanted}`, only {names}"),
        (Some(_), Some(wanted)) => format!("this has more than one system `{wanted}`"),
    }))
}
