//! Builds arrays, and takes entries and slices of them.

use super::Expander;
use super::scope::ScopeId;
use super::value::Value;
use crate::fault::{Place, Result};
use crate::limits;
use crate::syntax::ast::{Expr, ExprKind, Slice};

impl<'a> Expander<'a> {
    pub(super) fn array(&mut self, entries: &'a [Expr], place: Place, scope: ScopeId) -> Result<Value> {
        let (mut values, mut shape) = (Vec::<Value>::new(), None);
        for entry in entries {
            let added = match &entry.kind {
                ExprKind::Spread(array) => match self.numeric(array, scope)? {
                    Value::Array(entries) => entries.to_vec(),
                    other => return entry.place.fail(format!("`..` takes an array, not {}", other.kind())),
                },
                _ => vec![self.numeric(entry, scope)?],
            };
            let shape = shape.get_or_insert_with(|| added[0].shape());
            if added[0].shape() != *shape {
                return entry.place.fail(format!(
                    "this entry is {}, but the first is {}",
                    added[0].kind(),
                    values[0].kind()
                ));
            }
            // Entries are shared, so without this a few lines could describe an array of any size.
            let size = shape.iter().fold(added.len(), |size, &length| size.saturating_mul(length));
            place.within(limits::NESTING.check(shape.len() + 1).and(self.system.graph.spend(size)))?;
            values.extend(added);
        }
        if values.is_empty() {
            place.fail("an array needs at least one entry")
        } else {
            Ok(Value::Array(values.into()))
        }
    }

    pub(super) fn index(&mut self, array: &'a Expr, indices: &'a [Expr], scope: ScopeId) -> Result<Value> {
        let mut value = self.evaluate(array, scope)?;
        for expr in indices {
            let Value::Array(entries) = &value else {
                return expr.place.fail(format!("{} cannot be indexed", value.kind()));
            };
            value = match &expr.kind {
                ExprKind::Slice(slice) => self.slice(entries, slice, expr.place, scope)?,
                _ => {
                    let (index, length) = (self.integer(expr, scope, "an index")?, entries.len());
                    let entry = usize::try_from(index).ok().and_then(|index| entries.get(index)).cloned();
                    entry.ok_or_else(|| {
                        expr.place.fault(format!("index {index} is out of range: it must be in 0..{length}"))
                    })?
                }
            };
        }
        Ok(value)
    }

    fn slice(&mut self, entries: &[Value], slice: &'a Slice, place: Place, scope: ScopeId) -> Result<Value> {
        let mut bound = |given: &'a Option<Expr>, otherwise: usize| {
            given.as_ref().map_or(Ok(otherwise as i64), |bound| self.integer(bound, scope, "a bound"))
        };
        let (from, length) = (bound(&slice.from, 0)?, entries.len());
        let to = bound(&slice.to, length)?.saturating_add(slice.is_inclusive.into());
        if !(0 <= from && from < to && to <= length as i64) {
            return place.fail(format!("the slice {from}..{to} must have an entry, and be within 0..{length}"));
        }
        place.within(self.system.graph.spend((to - from) as usize))?;
        Ok(Value::Array(entries[from as usize..to as usize].into()))
    }
}
