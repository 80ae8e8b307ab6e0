//! Compile-time values, and arithmetic on scalars, vectors and matrices.

use crate::algebra::graph::{Built, Graph, Term};
use crate::algebra::number::Number;
use crate::fault::{Place, Result};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Value {
    Scalar(Term),
    /// At least one entry, and all of one shape.
    Array(Rc<[Value]>),
    Truth(bool),
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self::Scalar(Term::constant(number))
    }
}

impl Value {
    /// Arranges scalars, row by row.
    pub fn shaped(mut entries: Vec<Value>, lengths: &[usize]) -> Self {
        for &length in lengths.iter().rev() {
            entries = entries.chunks(length).map(|row| Self::Array(row.into())).collect();
        }
        entries.remove(0)
    }

    /// None, unless it is an array.
    pub fn entries(&self) -> &[Value] {
        if let Self::Array(entries) = self { entries } else { &[] }
    }

    pub fn shape(&self) -> Vec<usize> {
        let levels = std::iter::successors(Some(self), |value| value.entries().first());
        levels.map(|value| value.entries().len()).take_while(|&length| length > 0).collect()
    }

    /// The scalars in it, row by row.
    pub fn terms(&self) -> Vec<Term> {
        match self {
            Self::Scalar(term) => vec![term.clone()],
            _ => self.entries().iter().flat_map(Self::terms).collect(),
        }
    }

    /// Its terms beside those of a value of its shape. Either may be a scalar zero in place of an array.
    pub fn pairs(&self, other: &Self) -> Vec<[Term; 2]> {
        let [own, other] = [self, other].map(Self::terms);
        (0..own.len().max(other.len()))
            .map(|at| [&own, &other].map(|side| side.get(at).cloned().unwrap_or(Term::ZERO)))
            .collect()
    }

    pub fn as_constant(&self) -> Option<&Number> {
        if let Self::Scalar(term) = self { term.as_constant() } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.as_constant().is_some_and(Number::is_zero)
    }

    /// How an error describes it.
    pub fn kind(&self) -> String {
        match self.shape()[..] {
            [] if matches!(self, Self::Truth(_)) => "a condition".to_owned(),
            [] => "a scalar".to_owned(),
            [length] => format!("a vector of length {length}"),
            [rows, columns] => format!("a {rows} by {columns} matrix"),
            ref lengths => format!("an array of shape {lengths:?}"),
        }
    }

    /// The columns of a matrix.
    pub fn columns(&self) -> Vec<Value> {
        let rows = self.entries();
        let column = |index: usize| Self::Array(rows.iter().map(|row| row.entries()[index].clone()).collect());
        (0..rows.first().map_or(0, |row| row.entries().len())).map(column).collect()
    }
}

/// Arithmetic that blames one place for whatever goes wrong.
pub struct Arithmetic<'g> {
    pub graph: &'g mut Graph,
    pub place: Place,
}

impl Arithmetic<'_> {
    /// Builds one scalar.
    pub fn build(&mut self, steps: usize, build: impl FnOnce(&mut Graph) -> Built) -> Result<Value> {
        let term = self.place.within(self.graph.spend(steps).and_then(|()| build(self.graph)))?;
        Ok(Value::Scalar(term))
    }

    pub fn array<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut entry: impl FnMut(&mut Self, T) -> Result<Value>,
    ) -> Result<Value> {
        items.into_iter().map(|item| entry(self, item)).collect::<Result<_>>().map(Value::Array)
    }

    /// Applies `change` to every scalar in `value`.
    pub fn map(&mut self, value: &Value, change: &dyn Fn(&mut Graph, &Term) -> Built) -> Result<Value> {
        match value {
            Value::Scalar(term) => self.build(1, |graph| change(graph, term)),
            _ => self.array(value.entries(), |this, entry| this.map(entry, change)),
        }
    }

    pub fn negate(&mut self, value: &Value) -> Result<Value> {
        self.map(value, &|_, term| Ok(term.neg()))
    }

    /// The left side of an equation or a comparison, less the right.
    pub fn difference(&mut self, left: &Value, right: &Value) -> Result<Value> {
        match (left.is_zero(), right.is_zero()) {
            (_, true) => Ok(left.clone()),
            (true, _) => self.negate(right),
            _ if left.shape() != right.shape() => {
                self.place.fail(format!("the left side is {}, but the right side is {}", left.kind(), right.kind()))
            }
            _ => self.negate(right).and_then(|right| self.sum(&[left.clone(), right])),
        }
    }

    /// The scalar 0 may stand for an array of zeros, as an empty `sum` or an `else { 0 }` does.
    pub fn sum(&mut self, values: &[Value]) -> Result<Value> {
        let values: Vec<&Value> = values.iter().filter(|value| !value.is_zero()).collect();
        let Some(first) = values.first() else { return Ok(Number::ZERO.into()) };
        let length = first.entries().len();
        let shape = first.shape();
        if let Some(other) = values.iter().find(|value| value.shape() != shape) {
            return self.place.fail(format!("the shapes do not match: {} and {}", first.kind(), other.kind()));
        }
        if length == 0 {
            return self.build(values.len(), |graph| graph.sum(values.iter().flat_map(|value| value.terms())));
        }
        self.array(0..length, |this, i| this.sum(&values.iter().map(|v| v.entries()[i].clone()).collect::<Vec<_>>()))
    }

    pub fn product(&mut self, values: &[Value]) -> Result<Value> {
        let (scalars, arrays): (Vec<_>, Vec<_>) = values.iter().partition(|value| value.entries().is_empty());
        let scalar =
            self.build(values.len(), |graph| graph.product(scalars.iter().flat_map(|v| v.terms()).collect()))?;
        let Some((&first, rest)) = arrays.split_first() else { return Ok(scalar) };
        let array = rest.iter().try_fold(first.clone(), |product, factor| self.matrix_product(&product, factor))?;
        let scalar = &scalar.terms()[0];
        self.map(&array, &|graph, entry| graph.mul(scalar, entry))
    }

    /// A vector is a row on the left of a matrix and a column on its right. Before a single row it is a column.
    fn matrix_product(&mut self, left: &Value, right: &Value) -> Result<Value> {
        match (&left.shape()[..], &right.shape()[..]) {
            ([_, inner], [length]) if inner == length => self.array(left.entries(), |this, row| this.dot(row, right)),
            ([length], [inner, _]) if inner == length => {
                self.array(right.columns(), |this, column| this.dot(left, &column))
            }
            ([_, a], [b, _]) if a == b => self.array(left.entries(), |this, row| this.matrix_product(row, right)),
            ([_], [1, _]) => {
                self.array(left.entries(), |this, entry| this.product(&[entry.clone(), right.entries()[0].clone()]))
            }
            ([_], [_]) => self.place.fail("`*` does not multiply two vectors: write `dot(a, b)` or `cross(a, b)`"),
            _ => self.place.fail(format!("the shapes do not match: {} times {}", left.kind(), right.kind())),
        }
    }

    /// The sum of the entries' products, with no conjugation. The shapes must be equal.
    pub fn dot(&mut self, left: &Value, right: &Value) -> Result<Value> {
        let (left, right) = (left.terms(), right.terms());
        self.build(2 * left.len(), |graph| graph.dot(&left, &right))
    }
}
