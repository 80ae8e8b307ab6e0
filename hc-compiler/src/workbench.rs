//! Polynomials that the runtime builds itself, such as a system with slices or with derivatives, and their way to tables.

use crate::algebra::derivative::reverse;
use crate::algebra::graph::{Built, Graph, Input, Term};
use crate::algebra::number::{Exact, Number};
use crate::describe::Description;
use crate::kernels::{self, Counts, Form};
use crate::limits::{self, Limit};
use crate::symmetry::Symmetries;
use std::cell::{Cell, RefCell};

/// A sum that is still open, so that terms which are added one by one make one node.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(Vec<Term>);

/// Past a limit every result is zero, and [`describe`](Self::describe) says which limit that was.
#[derive(Clone)]
pub struct Workbench {
    graph: RefCell<Graph>,
    passed: Cell<Option<Limit>>,
}

impl Default for Workbench {
    fn default() -> Self {
        let mut graph = Graph::default();
        graph.make_room_for_derivatives();
        Self { graph: graph.into(), passed: Cell::new(None) }
    }
}

impl Workbench {
    fn build<T: Default>(&self, body: impl FnOnce(&mut Graph) -> Built<T>) -> T {
        let built = self.passed.get().map_or_else(|| body(&mut self.graph.borrow_mut()), Err);
        built.inspect_err(|&limit| self.passed.set(Some(limit))).unwrap_or_default()
    }

    fn term(&self, body: impl FnOnce(&mut Graph) -> Built) -> Polynomial {
        self.build(|graph| body(graph).map(|term| Polynomial(Vec::from_iter((!term.is_zero()).then_some(term)))))
    }

    pub fn unknown(&self, index: usize) -> Polynomial {
        self.term(|graph| graph.input(Input::Unknown(index)))
    }

    pub fn parameter(&self, index: usize) -> Polynomial {
        self.term(|graph| graph.input(Input::Parameter(index)))
    }

    /// `rounding` is how far it may be off, relative to its size.
    pub fn constant(&self, value: Exact, rounding: f64) -> Polynomial {
        let number = Number::from(value);
        self.graph.borrow_mut().roundings.note(&number, rounding);
        self.term(|_| Ok(Term::constant(number)))
    }

    /// The same polynomial as one node, which later sums use as it is.
    pub fn close(&self, a: &Polynomial) -> Polynomial {
        self.term(|graph| closed(graph, a))
    }

    pub fn add(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        let (long, short) = if a.0.len() < b.0.len() { (b, a) } else { (a, b) };
        Polynomial([&long.0[..], &self.close(short).0].concat())
    }

    pub fn neg(&self, a: &Polynomial) -> Polynomial {
        self.term(|graph| closed(graph, a).map(|term| term.neg()))
    }

    pub fn mul(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        self.term(|graph| {
            let (a, b) = (closed(graph, a)?, closed(graph, b)?);
            graph.mul(&a, &b)
        })
    }

    /// A bound on its degree in the unknowns.
    pub fn degree(&self, a: &Polynomial) -> usize {
        self.build(|graph| closed(graph, a).map(|term| graph.degree(term.node)))
    }

    /// The derivatives that are not zero, each with its unknown.
    pub fn gradient(&self, a: &Polynomial) -> Vec<(usize, Polynomial)> {
        let gradient = self.build(|graph| closed(graph, a).and_then(|term| reverse(graph, &term)));
        gradient.into_iter().map(|(unknown, term)| (unknown, Polynomial(vec![term]))).collect()
    }

    /// # Errors
    /// Says which limit the system is over.
    pub fn describe(&self, equations: &[Polynomial], counts: Counts) -> Result<Description, String> {
        let terms = self.build(|graph| equations.iter().map(|each| closed(graph, each)).collect::<Built<Vec<_>>>());
        let compile = || {
            self.passed.get().map_or(Ok(()), Err)?;
            limits::UNKNOWNS.check(counts.unknowns).and(limits::EQUATIONS.check(terms.len()))?;
            kernels::compile(self.graph.borrow().clone(), &terms, counts, Form::Tables)
        };
        let names = [counts.unknowns, counts.parameters].map(|count| vec![String::new(); count]);
        Ok(Description::plain("", names, &compile().map_err(Limit::message)?, &Symmetries::default()))
    }
}

fn closed(graph: &mut Graph, a: &Polynomial) -> Built {
    if let [term] = &a.0[..] { Ok(term.clone()) } else { graph.sum(a.0.iter().cloned()) }
}
