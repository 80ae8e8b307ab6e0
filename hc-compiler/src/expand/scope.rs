//! What names mean. An inner scope may shadow a name, but one scope declares it once.

use super::value::Value;
use crate::fault::Result;
use crate::syntax::ast::{Function, Name};
use std::collections::BTreeMap;

pub type ScopeId = usize;

#[derive(Clone)]
pub enum Meaning<'a> {
    Value(Value),
    /// A function, and the scope that it was written in.
    Function(&'a Function, ScopeId),
}

struct Scope<'a> {
    parent: Option<ScopeId>,
    names: BTreeMap<&'a str, Meaning<'a>>,
}

/// A stack of scopes. The parent of a function's body need not be the scope just below it.
pub struct Scopes<'a>(Vec<Scope<'a>>);

impl<'a> Scopes<'a> {
    pub const TOP: ScopeId = 0;

    pub fn new() -> Self {
        Self(vec![Scope { parent: None, names: BTreeMap::new() }])
    }

    pub fn open(&mut self, parent: ScopeId) -> ScopeId {
        self.0.push(Scope { parent: Some(parent), names: BTreeMap::new() });
        self.0.len() - 1
    }

    pub fn close(&mut self) {
        self.0.pop();
    }

    pub fn define(&mut self, scope: ScopeId, name: &'a Name, meaning: Meaning<'a>) -> Result<()> {
        if name.text == "_" || self.0[scope].names.insert(&name.text, meaning).is_none() {
            return Ok(());
        }
        name.place.fail(format!("`{}` is declared twice", name.text))
    }

    fn visible(&self, scope: ScopeId) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(Some(&self.0[scope]), |scope| scope.parent.map(|parent| &self.0[parent]))
    }

    pub fn find(&self, scope: ScopeId, name: &str) -> Option<&Meaning<'a>> {
        self.visible(scope).find_map(|scope| scope.names.get(name))
    }

    /// Advice that names the visible name, or the one of `others`, that is nearest to `name`.
    pub fn suggestion(&self, scope: ScopeId, name: &str, others: &[&'static str]) -> Option<String> {
        const LONGEST_COMPARED: usize = 64;
        let names = self.visible(scope).flat_map(|scope| scope.names.keys()).chain(others);
        let names = names.filter(|known| known.len().max(name.len()) <= LONGEST_COMPARED);
        let (distance, nearest) = names
            .map(|known| (strsim::levenshtein(&name.to_lowercase(), &known.to_lowercase()), known))
            .min_by_key(|pair| pair.0)?;
        (distance <= name.chars().count() / 3 + 1).then(|| format!("did you mean `{nearest}`?"))
    }
}
