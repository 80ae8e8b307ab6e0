//! A system from text at run time. It finds the system, whichever language that is in, and compiles it.

use crate::call::{Body, Call, Item};
use crate::limits::STACK_SIZE;
use crate::source::{Described, Mistake, Source, read_system};
use crate::syntax::token::Position;
use crate::syntax::typography::{column_as_written, to_ascii};
use hc_format::text::TextError;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use std::path::{Path, PathBuf};
use std::{fmt, fs, thread};

/// What is said of a place in the text of a system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    file: Option<PathBuf>,
    position: Option<Position>,
    message: String,
}

impl Remark {
    /// The line and the column, each counted from 1. It is `None` for a remark on the whole text.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position.map(|Position { line, column }| (line, column))
    }

    /// What is said, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.position) {
            (Some(file), Some(Position { line, column })) => write!(f, "{}:{line}:{column}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(Position { line, column })) => write!(f, "line {line}, column {column}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

pub enum Refusal {
    Mistake(Remark),
    /// None was asked for by its name.
    SeveralSystems(Vec<String>),
}

pub struct Loaded {
    pub described: Described,
    pub warnings: Vec<Remark>,
    /// Why none of its roots can be isolated, if that shows in its shape.
    pub shortfall: Option<Remark>,
    /// All that were read.
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub content: &'a str,
    pub path: Option<&'a Path>,
}

/// The text of a file, or of what stands for one.
pub fn read_text(input: std::io::Result<impl std::io::Read>, path: Option<&Path>) -> Result<String, Refusal> {
    input.map_err(TextError::Io).and_then(read_system).map_err(|error| Text { content: "", path }.refusal(None, error))
}

impl Text<'_> {
    /// `wanted` names one of its systems. It works on a thread of its own, which has the stack that the limits are made for, and takes
    /// with it the copy of each text that the lexer keeps.
    pub fn compile(self, wanted: Option<&str>) -> Result<Loaded, Refusal> {
        // A scope would leave a handle of the calling thread behind, which valgrind reports in a program in C.
        let (content, path, wanted) =
            (self.content.to_owned(), self.path.map(PathBuf::from), wanted.map(str::to_owned));
        let compile = move || Text { content: &content, path: path.as_deref() }.compile_here(wanted.as_deref());
        let compiler = thread::Builder::new().stack_size(STACK_SIZE).spawn(compile);
        compiler
            .map_err(|error| self.refusal(None, error))?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    fn compile_here(self, wanted: Option<&str>) -> Result<Loaded, Refusal> {
        if !self.is_in_our_language()? {
            let stem = self.path.and_then(Path::file_stem).map_or("System".into(), |stem| stem.to_string_lossy());
            return self.compile_foreign(wanted.unwrap_or(&stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_")));
        }
        let located = |error: syn::Error| self.refusal(self.position(error.span()), error);
        let content = if self.is_rust() { self.content.to_owned() } else { to_ascii(self.content) };
        let tokens: TokenStream =
            content.parse().map_err(|error: proc_macro2::LexError| self.unreadable(error.span()))?;
        let Item { heading, body } = self.choose(items(self.is_rust(), tokens).map_err(located)?, wanted)?;
        let (name, files) = (heading.name.to_string(), self.path.into_iter().map(PathBuf::from).collect());
        match body {
            Body::Inline(body) => {
                let source = Source::inline(&body);
                let remark = |mistake| {
                    let error = source.error(mistake, heading.name.span());
                    self.remark(self.position(error.span()), error)
                };
                let (described, shortfall) = source.describe(&name).map_err(remark).map_err(Refusal::Mistake)?;
                Ok(Loaded { described, warnings: Vec::new(), shortfall: shortfall.map(remark), files })
            }
            Body::File(relative) => {
                let named = self.crate_folder().join(relative.value());
                let loaded = Text { content: &read_text(fs::File::open(&named), Some(&named))?, path: Some(&named) }
                    .compile_foreign(&name)?;
                Ok(Loaded { files: [files, loaded.files].concat(), ..loaded })
            }
        }
    }

    fn compile_foreign(self, name: &str) -> Result<Loaded, Refusal> {
        let source = Source::file(syn::LitStr::new("", Span::call_site()), self.content);
        let remark = |mistake: Mistake| self.remark(source.position(mistake.place), mistake.message);
        let (described, shortfall) = source.describe(name).map_err(remark).map_err(Refusal::Mistake)?;
        let warnings =
            source.warnings.iter().map(|fault| self.remark(source.position(Some(fault.place)), &fault.message));
        Ok(Loaded {
            described,
            warnings: warnings.collect(),
            shortfall: shortfall.map(remark),
            files: self.path.into_iter().map(PathBuf::from).collect(),
        })
    }

    fn is_rust(self) -> bool {
        self.path.and_then(Path::extension).is_some_and(|extension| extension == "rs")
    }

    /// PHCpack's format starts with a number, and Bertini's has a `variable_group`. Ours declares its unknowns or names a system.
    fn is_in_our_language(self) -> Result<bool, Refusal> {
        const COMMENTS: [&str; 2] = ["//", "/*"];
        const OURS: [&str; 4] = ["variables", "projective", "system", "homotopy"];
        const BERTINIS: [&str; 4] = ["function", "variable", "INPUT", "CONFIG"];
        let lines =
            || self.content.lines().map(str::trim_start).filter(|line| !line.is_empty() && !line.starts_with('%'));
        let first = lines().next().unwrap_or_default();
        let words: Vec<&str> =
            lines().flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
        let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(word));
        if self.is_rust() || COMMENTS.iter().any(|mark| first.starts_with(mark)) {
            return Ok(true);
        }
        let is_phcpack = first.starts_with(|c: char| c.is_ascii_digit())
            && !first.split_once(';').is_some_and(|(own, _)| own.contains('='));
        if is_phcpack || words.iter().any(|word| word.ends_with("variable_group")) {
            return Ok(false);
        }
        if has(&OURS) || has(&BERTINIS) || !self.content.contains('=') {
            return Ok(has(&OURS));
        }
        let (mut names, plain) = (Vec::new(), to_ascii(self.content));
        for word in
            plain.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.ends_with('('))
        {
            let name = word.trim_end_matches(|c: char| !c.is_alphanumeric());
            if name.starts_with(char::is_alphabetic) && name != "pi" && !names.contains(&name) && names.len() < 8 {
                names.push(name);
            }
        }
        let message =
            format!("a line that declares the unknowns is missing, such as `variables {};`", names.join(", "));
        Err(self.refusal(Some(Position { line: 1, column: 1 }), message))
    }

    fn remark(self, position: Option<Position>, message: impl fmt::Display) -> Remark {
        Remark { file: self.path.map(PathBuf::from), position, message: message.to_string() }
    }

    fn refusal(self, position: Option<Position>, message: impl fmt::Display) -> Refusal {
        Refusal::Mistake(self.remark(position, message))
    }

    /// What this module has made up is at no place in the text.
    fn position(self, span: Span) -> Option<Position> {
        let (line, column) = (span.start().line, span.start().column + 1);
        let column = if self.is_rust() { column } else { column_as_written(self.content, line.max(1), column) };
        (span.byte_range() != Span::call_site().byte_range()).then_some(Position { line, column })
    }

    fn unreadable(self, span: Span) -> Refusal {
        let position = self.position(span).unwrap_or(Position { line: 1, column: 1 });
        let message =
            match self.content.lines().nth(position.line - 1).and_then(|line| line.chars().nth(position.column - 1)) {
                Some(own) if !own.is_ascii() || own == '\\' || own == '`' => crate::syntax::file::stray(own),
                Some(own) if own.is_ascii_digit() => "this is no number: for a product, write a `*`".to_owned(),
                _ => "a bracket or a quote has no partner".to_owned(),
            };
        self.refusal(Some(position), message)
    }

    /// The folder that the macro's paths are from. Outside a crate it is the file's own.
    fn crate_folder(self) -> PathBuf {
        let file = self.path.unwrap_or(Path::new(""));
        let (own, absolute) = (file.parent().unwrap_or(Path::new("")), std::path::absolute(file).unwrap_or_default());
        absolute.ancestors().find(|folder| self.is_rust() && folder.join("Cargo.toml").is_file()).unwrap_or(own).into()
    }

    fn choose(self, items: Vec<Item>, wanted: Option<&str>) -> Result<Item, Refusal> {
        let names: Vec<String> = items.iter().map(|item| item.heading.name.to_string()).collect();
        let is_wanted = |item: &Item| wanted.is_none_or(|wanted| item.heading.name == wanted);
        let mut chosen: Vec<Item> = items.into_iter().filter(is_wanted).collect();
        let message = match (chosen.pop(), wanted) {
            (Some(item), _) if chosen.is_empty() => return Ok(item),
            _ if names.is_empty() => "found no `homotopy!` call with a system in it".to_owned(),
            (_, None) => return Err(Refusal::SeveralSystems(names)),
            (None, Some(wanted)) => format!("this has no system `{wanted}`, only `{}`", names.join("`, `")),
            (Some(_), Some(wanted)) => format!("this has more than one system `{wanted}`"),
        };
        Err(self.refusal(None, message))
    }
}

/// The file has calls of the macro, or is the inside of one, or is the statements of one system.
fn items(is_rust: bool, tokens: TokenStream) -> syn::Result<Vec<Item>> {
    let mut calls = calls(tokens.clone());
    if calls.is_empty() && !is_rust {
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
