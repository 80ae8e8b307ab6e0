//! Runs a system's statements at compile time, which leaves its equations in the graph.

mod arrays;
mod builtins;
mod conditions;
mod elementary;
mod evaluate;
mod quotients;
mod scope;
mod validate;
mod value;

use crate::algebra::graph::{Graph, Input, Term};
use crate::algebra::number::Number;
use crate::fault::{Fault, Place, Result};
use crate::limits;
use crate::syntax::ast::{Binding, Declaration, Expr, Name, Role, Statement};
use crate::syntax::token::Dialect;
pub use conditions::{Condition, Inequality};
use scope::{Meaning, ScopeId, Scopes};
use std::ops::Range;
use value::Value;

/// A declared unknown or parameter, or an array of them.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: Name,
    pub lengths: Vec<usize>,
    pub docs: Vec<String>,
}

impl Field {
    pub fn count(&self) -> usize {
        self.lengths.iter().fold(1, |count, &length| count.saturating_mul(length))
    }

    /// `a[0][0]`, `a[0][1]`, and so on.
    pub fn entry_names(&self) -> Vec<String> {
        self.lengths.iter().fold(vec![self.name.text.clone()], |names, &length| {
            names.iter().flat_map(|name| (0..length).map(move |index| format!("{name}[{index}]"))).collect()
        })
    }
}

/// The names that a system shows to Rust.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub unknowns: Vec<Field>,
    pub parameters: Vec<Field>,
    pub outputs: Vec<Field>,
}

pub fn entry_names(fields: &[Field]) -> Vec<String> {
    fields.iter().flat_map(Field::entry_names).collect()
}

/// A value, and where it is written.
#[derive(Clone)]
pub struct Placed {
    pub term: Term,
    pub place: Place,
}

pub fn count(fields: &[Field]) -> usize {
    fields.iter().map(Field::count).sum()
}

#[derive(Clone, Default)]
pub struct Expanded {
    pub signature: Signature,
    pub graph: Graph,
    /// Each equation's left side minus its right side.
    pub equations: Vec<Placed>,
    /// Each equation's two sides.
    pub sides: Vec<[Term; 2]>,
    pub cost: Option<Placed>,
    /// Whether the cost is the negative of what the user has written.
    pub maximizes: bool,
    pub has_only_critical_points: bool,
    /// Each is 1 at a point that meets it, and otherwise 0.
    pub requirements: Vec<Term>,
    /// The same, with their structure.
    pub conditions: Vec<Condition>,
    /// The entries of the signature's outputs.
    pub outputs: Vec<Term>,
    /// The unknowns of each projective group.
    pub groups: Vec<Range<usize>>,
    /// For each node, the expression that first needed it.
    pub origins: Vec<Place>,
    /// Whether it says that it is meant to have curves or surfaces of roots.
    pub decomposes: bool,
    /// Why none of its roots can be isolated, if that shows in its shape.
    pub shortfall: Option<Fault>,
    /// The first fault. The signature is as complete as it can be even so.
    pub fault: Option<Fault>,
}

impl Expanded {
    /// The equations, and then any cost.
    pub fn written(&self) -> Vec<Term> {
        self.equations.iter().chain(&self.cost).map(|each| each.term.clone()).collect()
    }

    pub fn seeks_optimum(&self) -> bool {
        self.cost.is_some() && !self.has_only_critical_points
    }
}

pub fn expand(statements: &[Statement], dialect: Dialect) -> Expanded {
    let mut expander = Expander { system: Expanded::default(), scopes: Scopes::new(), depth: 0, calls: 0, dialect };
    let mut fault = None;
    for statement in statements {
        let shapes_the_struct = matches!(
            statement,
            Statement::Declare(_) | Statement::Homogeneous(_) | Statement::Const(_) | Statement::Output { .. }
        );
        if fault.is_none() || shapes_the_struct {
            fault = fault.or(expander.statement(statement, Scopes::TOP).err());
        }
    }
    let checked = fault.map_or_else(|| validate::check(&expander.system), Err);
    Expanded { shortfall: checked.clone().unwrap_or_default(), fault: checked.err(), ..expander.system }
}

struct Expander<'a> {
    system: Expanded,
    scopes: Scopes<'a>,
    /// Expressions under evaluation.
    depth: usize,
    /// Calls under evaluation.
    calls: usize,
    dialect: Dialect,
}

impl<'a> Expander<'a> {
    fn statement(&mut self, statement: &'a Statement, scope: ScopeId) -> Result<()> {
        match statement {
            Statement::Homogeneous(scalars) => self.declare_group(scalars, scope),
            Statement::Declare(declarations) => {
                // Those after a faulty one are declared too.
                let results: Vec<_> = declarations.iter().map(|declaration| self.declare(declaration, scope)).collect();
                results.into_iter().collect()
            }
            Statement::Const(binding) => {
                let value = self.evaluate(&binding.value, scope)?;
                if value.terms().iter().any(|term| !self.system.graph.is_constant(term)) {
                    return binding.name.place.fail("a `const` cannot depend on variables or parameters: use `let`");
                }
                self.scopes.define(scope, &binding.name, Meaning::Value(value))
            }
            Statement::Decompose => {
                self.system.decomposes = true;
                Ok(())
            }
            Statement::Let(binding) => self.bind(binding, scope),
            Statement::Function(function) => {
                self.scopes.define(scope, &function.name, Meaning::Function(function, scope))
            }
            Statement::For(range, body) => self.for_each(range, scope, |this, inner| this.statements(body, inner)),
            Statement::If(conditional) => {
                let body = self.chosen_branch(conditional, scope)?;
                self.statements(body, scope)
            }
            Statement::Equation { left, right, place } => self.equation(left, right, *place, scope),
            Statement::Minimize { cost, is_negated } => {
                self.minimize(cost, scope).map(|()| self.system.maximizes = *is_negated)
            }
            Statement::CriticalPoints => {
                self.system.has_only_critical_points = true;
                Ok(())
            }
            Statement::Require(condition) => self.verdict(condition, scope).map(|(verdict, condition)| {
                self.system.requirements.push(verdict);
                self.system.conditions.push(condition);
            }),
            Statement::Output { binding, docs } => self.output(binding, docs, scope),
        }
    }

    fn minimize(&mut self, cost: &'a Expr, scope: ScopeId) -> Result<()> {
        let (value, place) = (self.numeric(cost, scope)?, cost.place);
        let Value::Scalar(term) = value else { return place.fail(format!("a cost is a scalar, not {}", value.kind())) };
        match self.system.cost.replace(Placed { term, place }) {
            Some(_) => place.fail("a system has only one `minimize` or `maximize`: add the costs up"),
            None => Ok(()),
        }
    }

    fn output(&mut self, Binding { name, value }: &'a Binding, docs: &[String], scope: ScopeId) -> Result<()> {
        if scope != Scopes::TOP {
            return name.place.fail("an output is declared outside any `for` or `if`: use an array");
        }
        // It gets its field even after a mistake.
        let value = self.numeric(value, scope);
        let lengths = value.as_ref().map(Value::shape).unwrap_or_default();
        self.scopes.define(scope, name, Meaning::Value(value.clone().unwrap_or(Number::ZERO.into())))?;
        let field = Field { name: name.clone(), lengths, docs: docs.to_vec() };
        name.place
            .within(limits::OUTPUTS.check(count(&self.system.signature.outputs).saturating_add(field.count())))?;
        self.system.signature.outputs.push(field);
        value.map(|value| self.system.outputs.extend(value.terms()))
    }

    fn statements(&mut self, statements: &'a [Statement], scope: ScopeId) -> Result<()> {
        self.within_scope(scope, |this, inner| statements.iter().try_for_each(|each| this.statement(each, inner)))
    }

    fn within_scope<T>(&mut self, parent: ScopeId, run: impl FnOnce(&mut Self, ScopeId) -> Result<T>) -> Result<T> {
        let inner = self.scopes.open(parent);
        let result = run(self, inner);
        self.scopes.close();
        result
    }

    fn declare(&mut self, declaration: &'a Declaration, scope: ScopeId) -> Result<()> {
        let Declaration { role, name, lengths, docs } = declaration;
        if scope != Scopes::TOP {
            return name.place.fail("variables and parameters are declared outside any `for` or `if`: use an array");
        }
        name.place.within(limits::NESTING.check(lengths.len()))?;
        let mut field = Field { name: name.clone(), lengths: Vec::new(), docs: docs.clone() };
        for length in lengths {
            match usize::try_from(self.integer(length, scope, "an array's length")?) {
                Ok(length @ 1..) => field.lengths.push(length),
                _ => return length.place.fail("an array's length must be at least 1"),
            }
        }
        let Expanded { signature, graph, .. } = &mut self.system;
        let (fields, limit, input): (_, _, fn(usize) -> Input) = match role {
            Role::Unknown | Role::Projective => (&mut signature.unknowns, limits::UNKNOWNS, Input::Unknown),
            Role::Parameter => (&mut signature.parameters, limits::PARAMETERS, Input::Parameter),
        };
        let first = count(fields);
        name.place.within(limit.check(first.saturating_add(field.count())))?;
        let entries = (first..first + field.count()).map(|index| graph.input(input(index)).map(Value::Scalar));
        let entries = name.place.within(entries.collect())?;
        self.scopes.define(scope, name, Meaning::Value(Value::shaped(entries, &field.lengths)))?;
        let entries = first..first + field.count();
        fields.push(field);
        if *role == Role::Projective { self.add_group(entries, name.place) } else { Ok(()) }
    }

    fn add_group(&mut self, unknowns: Range<usize>, place: Place) -> Result<()> {
        if unknowns.len() < 2 {
            return place.fail("a projective group needs two entries or more");
        }
        self.system.groups.push(unknowns);
        Ok(())
    }

    fn declare_group(&mut self, scalars: &'a [Declaration], scope: ScopeId) -> Result<()> {
        let first = count(&self.system.signature.unknowns);
        scalars.iter().try_for_each(|scalar| self.declare(scalar, scope))?;
        scalars.first().map_or(Ok(()), |scalar| self.add_group(first..first + scalars.len(), scalar.name.place))
    }

    fn equation(&mut self, left: &'a Expr, right: &'a Expr, place: Place, scope: ScopeId) -> Result<()> {
        let (left, right) = (self.numeric(left, scope)?, self.numeric(right, scope)?);
        let difference = self.arithmetic(place).difference(&left, &right)?;
        self.system.sides.extend(left.pairs(&right));
        for term in difference.terms() {
            place.within(limits::EQUATIONS.check(self.system.equations.len() + 1))?;
            self.system.equations.push(Placed { term, place });
        }
        Ok(())
    }
}
