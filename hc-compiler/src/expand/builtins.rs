//! The built-in functions.

use super::Expander;
use super::elementary;
use super::evaluate::check_argument_count;
use super::scope::ScopeId;
use super::value::{Arithmetic, Value};
use crate::algebra::derivative::derivative;
use crate::algebra::graph::{Built, Graph, Node, ONE, Term};
use crate::algebra::number::Number;
use crate::fault::{Place, Result};
use crate::syntax::ast::Expr;
use hc_format::formula::Function;
use std::collections::BTreeMap;

type Apply = fn(&mut Arithmetic<'_>, &[Value]) -> Result<Value>;

/// For a function that takes any number of scalars and arrays.
const SEVERAL: usize = usize::MAX;

/// Each function's name, its number of arguments, and what it does.
const BUILTINS: [(&str, usize, Apply); 26] = [
    ("dot", 2, dot),
    ("cross", 2, cross),
    ("det", 1, det),
    ("inverse", 1, |at, arguments| inverse(at, &arguments[0])),
    ("trace", 1, trace),
    ("transpose", 1, transpose),
    ("diff", 2, diff),
    ("sin", 1, |at, arguments| of_scalar(at, "sin", Function::Sin, arguments)),
    ("cos", 1, |at, arguments| of_scalar(at, "cos", Function::Cos, arguments)),
    ("tan", 1, tan),
    ("asin", 1, |at, arguments| composed(at, "asin", arguments, |graph, x| elementary::asin(graph, &x[0]))),
    ("acos", 1, |at, arguments| composed(at, "acos", arguments, |graph, x| elementary::acos(graph, &x[0]))),
    ("atan", 1, |at, arguments| of_scalar(at, "atan", Function::Atan, arguments)),
    ("atan2", 2, |at, arguments| composed(at, "atan2", arguments, |graph, x| elementary::atan2(graph, &x[0], &x[1]))),
    ("sinh", 1, |at, arguments| composed(at, "sinh", arguments, |graph, x| elementary::sinh(graph, &x[0]))),
    ("cosh", 1, |at, arguments| composed(at, "cosh", arguments, |graph, x| elementary::cosh(graph, &x[0]))),
    ("tanh", 1, |at, arguments| composed(at, "tanh", arguments, |graph, x| elementary::tanh(graph, &x[0]))),
    ("cbrt", 1, |at, arguments| of_scalar(at, "cbrt", Function::Cbrt, arguments)),
    ("sqrt", 1, |at, arguments| of_scalar(at, "sqrt", Function::Sqrt, arguments)),
    ("norm", 1, norm),
    ("exp", 1, |at, arguments| of_scalar(at, "exp", Function::Exp, arguments)),
    ("ln", 1, |at, arguments| of_scalar(at, "ln", Function::Ln, arguments)),
    ("abs", 1, abs),
    ("floor", 1, |at, arguments| Ok(real(at, "floor", &arguments[0])?.floor().into())),
    ("min", SEVERAL, |at, arguments| extreme(at, "min", arguments, elementary::smaller)),
    ("max", SEVERAL, |at, arguments| extreme(at, "max", arguments, elementary::larger)),
];

/// What to write instead of a function that the language lacks.
fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "log" => "write `ln`",
        "inv" => "write `inverse`",
        "asinh" | "acosh" | "atanh" => "write it with `ln`",
        "conj" | "re" | "im" => "give the conjugate, or the real and imaginary parts, names of their own",
        _ => return None,
    })
}

impl<'a> Expander<'a> {
    pub(super) fn builtin(&mut self, name: &str, arguments: &'a [Expr], place: Place, scope: ScopeId) -> Result<Value> {
        let Some((_, count, apply)) = BUILTINS.iter().find(|(known, ..)| *known == name) else {
            return place.fail(self.why_not_callable(name, scope));
        };
        check_argument_count(
            name,
            if *count == SEVERAL { arguments.len().max(1) } else { *count },
            arguments.len(),
            place,
        )?;
        let arguments = self.numerics(arguments, scope)?;
        apply(&mut self.arithmetic(place), &arguments)
    }

    fn why_not_callable(&self, name: &str, scope: ScopeId) -> String {
        if self.scopes.find(scope, name).is_some() {
            format!("`{name}` is not a function: write `{name}*(..)` to multiply, or `{name}[..]` to index")
        } else if let Some(advice) = advice(name) {
            format!("`{name}` is not built in: {advice}")
        } else if name == "sum" || name == "product" {
            format!("`{name}` runs over a range: write `{name}(k in 0..n => a[k])`")
        } else {
            let advice = self.scopes.suggestion(scope, name, &BUILTINS.map(|(name, ..)| name));
            format!(
                "unknown function `{name}`: {}",
                advice.as_deref().unwrap_or("define it with `fn` before it is used")
            )
        }
    }
}

fn real<'v>(at: &mut Arithmetic<'_>, name: &str, value: &'v Value) -> Result<&'v Number> {
    let Some(number) = value.as_constant().filter(|number| number.is_real()) else {
        return at.place.fail(format!("`{name}` takes only real numbers that are known while compiling"));
    };
    at.place.within(at.graph.spend(number.cost())).map(|()| number)
}

fn extreme(
    at: &mut Arithmetic<'_>,
    name: &str,
    arguments: &[Value],
    choose: fn(&mut Graph, &Term, &Term) -> Built,
) -> Result<Value> {
    let terms: Vec<Term> = arguments.iter().flat_map(Value::terms).collect();
    if terms.iter().any(|term| term.as_constant().is_some_and(|number| !number.is_real())) {
        return at.place.fail(format!("`{name}` takes only real numbers"));
    }
    at.build(terms.len(), |graph| terms[1..].iter().try_fold(terms[0].clone(), |best, term| choose(graph, &best, term)))
}

fn refuse<T>(at: &Arithmetic<'_>, wanted: &str, arguments: &[Value]) -> Result<T> {
    let kinds: Vec<String> = arguments.iter().map(Value::kind).collect();
    at.place.fail(format!("{wanted}, not {}", kinds.join(" and ")))
}

fn of_scalar(at: &mut Arithmetic<'_>, name: &str, function: Function, arguments: &[Value]) -> Result<Value> {
    match &arguments[0] {
        zero if function == Function::Ln && zero.is_zero() => at.place.fail("zero has no logarithm"),
        Value::Scalar(term) => at.build(1 + term.scale.cost(), |graph| graph.apply(function, term)),
        _ => refuse(at, &format!("`{name}` takes a scalar"), arguments),
    }
}

fn composed(
    at: &mut Arithmetic<'_>,
    name: &str,
    arguments: &[Value],
    build: fn(&mut Graph, &[Term]) -> Built,
) -> Result<Value> {
    if arguments.iter().any(|argument| !argument.shape().is_empty()) {
        return refuse(at, &format!("`{name}` takes only scalars"), arguments);
    }
    at.build(8, |graph| build(graph, &arguments.iter().flat_map(Value::terms).collect::<Vec<_>>()))
}

fn tan(at: &mut Arithmetic<'_>, arguments: &[Value]) -> Result<Value> {
    let (sine, cosine) =
        (of_scalar(at, "tan", Function::Sin, arguments)?, of_scalar(at, "tan", Function::Cos, arguments)?);
    at.reciprocal(&cosine).and_then(|inverse| at.product(&[sine, inverse]))
}

fn norm(at: &mut Arithmetic<'_>, arguments: &[Value]) -> Result<Value> {
    at.dot(&arguments[0], &arguments[0]).and_then(|square| of_scalar(at, "norm", Function::Sqrt, &[square]))
}

fn abs(at: &mut Arithmetic<'_>, arguments: &[Value]) -> Result<Value> {
    if arguments[0].as_constant().is_some() {
        real(at, "abs", &arguments[0])?;
    }
    of_scalar(at, "abs", Function::Abs, arguments)
}

fn dot(at: &mut Arithmetic<'_>, arguments: &[Value]) -> Result<Value> {
    if arguments[0].entries().is_empty() || arguments[0].shape() != arguments[1].shape() {
        return refuse(at, "`dot` takes two vectors of one length", arguments);
    }
    at.dot(&arguments[0], &arguments[1])
}

fn cross(at: &mut Arithmetic<'_>, arguments: &[Value]) -> Result<Value> {
    if arguments.iter().any(|argument| argument.shape() != [3]) {
        return refuse(at, "`cross` takes two vectors of length 3", arguments);
    }
    let (a, b) = (arguments[0].terms(), arguments[1].terms());
    at.array([(1, 2), (2, 0), (0, 1)], |at, (j, k)| {
        at.build(4, |graph| graph.sum_of_products([&a[j], &b[k]], [&a[k].neg(), &b[j]]))
    })
}

/// The rows of a square matrix.
fn square(at: &Arithmetic<'_>, name: &str, arguments: &[Value]) -> Result<Vec<Value>> {
    match arguments[0].shape()[..] {
        [rows, columns] if rows == columns => Ok(arguments[0].entries().to_vec()),
        _ => refuse(at, &format!("`{name}` takes a square matrix"), arguments),
    }
}

fn trace(at: &mut Arithmetic<'_>, arguments: &[Value]) -> Result<Value> {
    let rows = square(at, "trace", arguments)?;
    at.sum(&rows.iter().enumerate().map(|(index, row)| row.entries()[index].clone()).collect::<Vec<_>>())
}

fn det(at: &mut Arithmetic<'_>, arguments: &[Value]) -> Result<Value> {
    let rows = square(at, "det", arguments)?;
    at.build(rows.len().pow(2), |graph| expand_by_minors(graph, &rows))
}

/// By Cramer's rule, so that the determinant is the only denominator.
pub(super) fn inverse(at: &mut Arithmetic<'_>, matrix: &Value) -> Result<Value> {
    let rows = square(at, "inverse", std::slice::from_ref(matrix))?;
    let determinant = at.build(rows.len().pow(2), |graph| expand_by_minors(graph, &rows))?;
    if determinant.is_zero() {
        return at.place.fail("this matrix is singular, so it has no inverse");
    }
    let without = |values: &[Value], index: usize| [&values[..index], &values[index + 1..]].concat();
    let adjugate = at.array(0..rows.len(), |at, column| {
        at.array(0..rows.len(), |at, row| {
            let minor: Vec<Value> =
                without(&rows, row).iter().map(|own| Value::Array(without(own.entries(), column).into())).collect();
            let sign = Number::Small(if (row + column) % 2 == 0 { 1 } else { -1 });
            at.build(rows.len().pow(2), |graph| {
                expand_by_minors(graph, &minor).and_then(|minor| graph.scale(&minor, &sign))
            })
        })
    })?;
    at.reciprocal(&determinant).and_then(|scale| at.product(&[scale, adjugate]))
}

/// Laplace's expansion from the last row up, with each minor built once. It needs no division.
fn expand_by_minors(graph: &mut Graph, rows: &[Value]) -> Built {
    let mut minors = BTreeMap::from([(Vec::<usize>::new(), Term::of(ONE))]);
    for row in rows.iter().rev().map(Value::terms) {
        let mut larger = BTreeMap::<_, Vec<Term>>::new();
        for (columns, minor) in &minors {
            graph.spend(2 * row.len())?;
            for (column, entry) in row.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
                let Err(position) = columns.binary_search(&column) else { continue };
                let term = graph.mul(entry, minor)?;
                let columns = [&columns[..position], &[column], &columns[position..]].concat();
                larger.entry(columns).or_default().push(if position % 2 == 0 { term } else { term.neg() });
            }
        }
        minors = larger.into_iter().map(|(columns, terms)| Ok((columns, graph.sum(terms)?))).collect::<Built<_>>()?;
    }
    Ok(minors.into_values().next().unwrap_or(Term::ZERO))
}

fn transpose(at: &mut Arithmetic<'_>, arguments: &[Value]) -> Result<Value> {
    match arguments[0].shape()[..] {
        [_] => Ok(Value::Array(arguments.into())),
        [rows, columns] => {
            at.place.within(at.graph.spend(rows * columns))?;
            Ok(Value::Array(arguments[0].columns().into()))
        }
        _ => refuse(at, "`transpose` takes a matrix or a vector", arguments),
    }
}

fn diff(at: &mut Arithmetic<'_>, arguments: &[Value]) -> Result<Value> {
    if let Value::Scalar(Term { scale: Number::ONE, node }) = &arguments[1]
        && let Node::Input(input) = *at.graph.node(*node)
    {
        return at.map(&arguments[0], &|graph, term| derivative(graph, term, input));
    }
    at.place.fail("the second argument of `diff` must be one variable or parameter, or a name bound to one")
}
