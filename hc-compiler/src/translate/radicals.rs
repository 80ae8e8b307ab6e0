//! Takes quotients and roots out of equations.
//!
//! Each can be an unknown of its own: `u` with `u d = 1`, or `r` with `r² = e`. That brings no false root at a pole. It is spared where
//! multiplying or squaring can bring at most isolated false roots, which the runtime then sifts out.

use super::rewrite::{functions_in, nothing, radicals};
use crate::algebra::functions::Radical;
use crate::algebra::graph::{Built, Dependence, Graph, Node, NodeId, ONE, Term};
use hc_format::formula::Function;
use std::collections::{BTreeMap, HashMap};

#[derive(Default)]
pub struct Radicals {
    /// Those that are unknowns.
    pub tracked: Vec<NodeId>,
    /// Denominators that must not vanish, and square roots that must be principal.
    pub poles: Vec<Term>,
    pub branches: Vec<Term>,
}

struct Work<'a> {
    graph: &'a mut Graph,
    equations: Vec<Term>,
    /// The position of the equation that defines each radical that is still an unknown. Once it is not, that equation is zero.
    definitions: BTreeMap<NodeId, usize>,
    found: Radicals,
}

impl Radicals {
    /// The `circles` join the equations.
    pub fn remove(graph: &mut Graph, equations: &mut Vec<Term>, circles: Vec<Term>) -> Built<Self> {
        let all = [std::mem::take(equations), circles].concat();
        let mut work = Work { graph, equations: all, definitions: BTreeMap::new(), found: Self::default() };
        let own = work.define()?;
        // Outer ones come first, so that each argument is still in terms that the equations have.
        for (id, function, argument) in own.iter().rev() {
            match function {
                Function::Sqrt => work.try_squaring(*id, argument)?,
                Function::Reciprocal => work.try_clearing(*id, argument)?,
                _ => {}
            }
        }
        for (id, function, radicand) in own.iter().rev() {
            let is_gone = |id: &NodeId| !work.definitions.contains_key(id) && own.iter().any(|(own, ..)| own == id);
            let is_intact = !functions_in(work.graph, std::slice::from_ref(radicand), nothing).iter().any(is_gone);
            if *function == Function::Sqrt && !is_gone(id) {
                work.found.branches.push(Term::of(*id));
                if is_intact {
                    work.make_linear(*id, radicand)?;
                }
            }
        }
        work.clear_parameters()?;
        let is_dropped =
            |position: &usize| work.equations[*position].is_zero() && *position >= work.equations.len() - own.len();
        *equations =
            (0..work.equations.len()).filter(|at| !is_dropped(at)).map(|at| work.equations[at].clone()).collect();
        Ok(Self { tracked: work.definitions.into_keys().collect(), ..work.found })
    }
}

impl Work<'_> {
    /// Makes each radical of an unknown an unknown, and gives them, inner ones first.
    fn define(&mut self) -> Built<Vec<(NodeId, Function, Term)>> {
        let mut own = Vec::new();
        for id in functions_in(self.graph, &self.equations, radicals) {
            let (radical, Dependence::Path, Node::Apply(function, argument)) =
                (Term::of(id), self.graph.dependence(id), self.graph.node(id).clone())
            else {
                continue;
            };
            let definition = match function {
                Function::Sqrt => {
                    self.graph.sum_of_products([&radical, &radical], [&argument.neg(), &Term::of(ONE)])?
                }
                Function::Reciprocal => self.graph.mul(&radical, &argument).and_then(|one| self.graph.less_one(one))?,
                Function::Quotient => self.graph.sum([argument.clone(), radical.neg()])?,
                _ => match self.graph.as_radical(id) {
                    Some(root) => {
                        self.found.branches.extend(sector(self.graph, &radical, &root)?);
                        let power = self.graph.power(&radical, root.degree)?;
                        self.graph.sum([power, root.radicand.neg()])?
                    }
                    None => continue,
                },
            };
            self.definitions.insert(id, self.equations.len());
            self.equations.push(definition);
            own.push((id, function, argument));
        }
        Ok(own)
    }

    /// The equations that have a radical, apart from its definition.
    fn users(&mut self, radical: NodeId) -> Built<Vec<usize>> {
        let mut users = Vec::new();
        for (position, equation) in self.equations.iter().enumerate() {
            let nodes = self.graph.reachable_through([equation], nothing);
            self.graph.spend(nodes.len().div_ceil(4))?;
            users.extend(
                (nodes.contains(&radical) && self.definitions.get(&radical) != Some(&position)).then_some(position),
            );
        }
        Ok(users)
    }

    fn drop_definition(&mut self, radical: NodeId) {
        self.definitions.remove(&radical).into_iter().for_each(|position| self.equations[position] = Term::ZERO);
    }

    /// Where a denominator vanishes, so must the numerator over it. In one equation that is a condition too many for a false root. In
    /// two it is at worst just enough, unless other denominators or higher powers vanish there too. A square root's radicand is one.
    fn try_clearing(&mut self, reciprocal: NodeId, denominator: &Term) -> Built<()> {
        let (users, mut cleared) = (self.users(reciprocal)?, Vec::new());
        let is_over_root = matches!(self.graph.node(denominator.node), Node::Apply(Function::Sqrt, _));
        if users.len() > if is_over_root { 1 } else { 2 } {
            return Ok(());
        }
        for &user in &users {
            let (numerator, power) = over_power(self.graph, &self.equations[user], reciprocal, denominator)?;
            let is_other = |&id: &NodeId| {
                let is_reciprocal = matches!(self.graph.node(id), Node::Apply(Function::Reciprocal, _));
                is_reciprocal && id != reciprocal && self.graph.dependence(id) == Dependence::Path
            };
            let has_other = functions_in(self.graph, &self.equations[user..=user], nothing).iter().any(is_other);
            if users.len() == 2 && (power > 1 || has_other) {
                return Ok(());
            }
            cleared.push(numerator);
        }
        users.into_iter().zip(cleared).for_each(|(user, numerator)| self.equations[user] = numerator);
        self.drop_definition(reciprocal);
        self.found.poles.push(denominator.clone());
        Ok(())
    }

    /// If only `a r + b = 0` has the root, that becomes `a² e = b²`. Where `a` and `b` both vanished, it would have double roots.
    fn try_squaring(&mut self, root: NodeId, radicand: &Term) -> Built<()> {
        match &self.make_linear(root, radicand)?[..] {
            [] => {
                self.drop_definition(root);
                self.found.branches.push(Term::of(root));
            }
            [(user, Linear { slope, rest, .. })]
                if never_vanishes(self.graph, slope) || never_vanishes(self.graph, rest) =>
            {
                let square = self.graph.mul(slope, slope)?;
                self.equations[*user] = self.graph.sum_of_products([&square, radicand], [rest, &rest.neg()])?;
                self.drop_definition(root);
                let inverse = self.graph.reciprocal(slope)?;
                self.found.branches.push(self.graph.mul(&rest.neg(), &inverse)?);
            }
            _ => {}
        }
        Ok(())
    }

    /// Replaces a root's square by its radicand. It gives the equations that still have the root.
    fn make_linear(&mut self, root: NodeId, radicand: &Term) -> Built<Vec<(usize, Linear)>> {
        let mut users = Vec::new();
        for user in self.users(root)? {
            let linear = Linear::new(self.graph, &self.equations[user], root, radicand)?;
            if linear.had_square {
                self.equations[user] =
                    self.graph.sum_of_products([&linear.slope, &Term::of(root)], [&linear.rest, &Term::of(ONE)])?;
            }
            users.extend((!linear.slope.is_zero()).then_some((user, linear)));
        }
        Ok(users)
    }

    /// A denominator with no unknown in it is always multiplied out. As a parameter of its own, its reciprocal would lose its
    /// relation to the others.
    fn clear_parameters(&mut self) -> Built<()> {
        loop {
            let denominator = |id: NodeId| match self.graph.node(id) {
                Node::Apply(Function::Reciprocal, denominator) if self.graph.dependence(id) < Dependence::Path => {
                    Some((id, denominator.clone()))
                }
                _ => None,
            };
            let outermost = functions_in(self.graph, &self.equations, nothing).into_iter().rev().find_map(denominator);
            let Some((reciprocal, denominator)) = outermost else { return Ok(()) };
            for user in self.users(reciprocal)? {
                self.equations[user] = over_power(self.graph, &self.equations[user], reciprocal, &denominator)?.0;
            }
        }
    }
}

/// Terms that are all principal as square roots if the angle of a root of degree `q` is within `π/q` of zero, and only then. Each has
/// at most twice the angle of the next. The real cube root is the one whose square is a principal cube root.
fn sector(graph: &mut Graph, root: &Term, Radical { degree, is_principal, .. }: &Radical) -> Built<Vec<Term>> {
    let root = graph.power(root, if *is_principal { 1 } else { 2 })?;
    let term = |halves: u64| match halves % 2 {
        0 => graph.power(&root, halves / 2),
        _ => graph.apply(Function::Sqrt, &root).and_then(|half| graph.power(&half, halves)),
    };
    std::iter::successors(Some(*degree), |&halves| (halves > 2).then(|| halves.div_ceil(2))).map(term).collect()
}

fn never_vanishes(graph: &Graph, term: &Term) -> bool {
    let is_factor = |id: NodeId| match graph.node(id) {
        Node::One | Node::Product(..) => true,
        Node::Apply(Function::Reciprocal | Function::Exp | Function::Pi, _) => graph.dependence(id) < Dependence::Path,
        Node::Apply(Function::Sqrt, radicand) => radicand.node == ONE,
        _ => false,
    };
    !term.is_zero() && graph.reachable_through([term], nothing).into_iter().all(is_factor)
}

/// A term as a numerator, and the power of `denominator` that it is over. Factors stay as they are written.
fn over_power(graph: &mut Graph, term: &Term, reciprocal: NodeId, denominator: &Term) -> Built<(Term, u64)> {
    let mut parts = HashMap::from([(reciprocal, (Term::of(ONE), 1_u64))]);
    let part = |parts: &HashMap<_, (Term, u64)>, id: NodeId| parts.get(&id).cloned().unwrap_or((Term::of(id), 0));
    for id in graph.reachable_through([term], nothing) {
        let own = match graph.node(id).clone() {
            Node::Product(a, b) if parts.contains_key(&a) || parts.contains_key(&b) => {
                let ((a, below_a), (b, below_b)) = (part(&parts, a), part(&parts, b));
                (graph.mul(&a, &b)?, below_a.saturating_add(below_b))
            }
            Node::Sum(terms) if terms.iter().any(|term| parts.contains_key(&term.node)) => {
                let mut by_power = BTreeMap::<u64, Vec<Term>>::new();
                for term in terms.iter() {
                    let (numerator, power) = part(&parts, term.node);
                    by_power.entry(power).or_default().push(graph.scale(&numerator, &term.scale)?);
                }
                // By Horner's rule, from the lowest power up.
                by_power.into_iter().try_fold((Term::ZERO, 0), |(sum, below), (power, mut terms)| {
                    let factor = graph.power(denominator, power - below)?;
                    terms.push(graph.mul(&sum, &factor)?);
                    Ok((graph.sum(terms)?, power))
                })?
            }
            _ => continue,
        };
        parts.insert(id, own);
    }
    let (numerator, power) = part(&parts, term.node);
    Ok((graph.scale(&numerator, &term.scale)?, power))
}

/// `slope * root + rest`
#[derive(Clone)]
struct Linear {
    slope: Term,
    rest: Term,
    had_square: bool,
}

impl Linear {
    fn new(graph: &mut Graph, term: &Term, root: NodeId, radicand: &Term) -> Built<Self> {
        let (mut parts, mut had_square) = (HashMap::from([(root, [Term::of(ONE), Term::ZERO])]), false);
        let part =
            |parts: &HashMap<_, [Term; 2]>, id: NodeId| parts.get(&id).cloned().unwrap_or([Term::ZERO, Term::of(id)]);
        for id in graph.reachable_through([term], nothing) {
            let own = match graph.node(id).clone() {
                Node::Product(a, b) if parts.contains_key(&a) || parts.contains_key(&b) => {
                    let ([a, b], [c, d]) = (part(&parts, a), part(&parts, b));
                    let square = graph.mul(&a, &c)?;
                    had_square |= !square.is_zero();
                    [graph.sum_of_products([&a, &d], [&b, &c])?, graph.sum_of_products([&square, radicand], [&b, &d])?]
                }
                Node::Sum(terms) if terms.iter().any(|term| parts.contains_key(&term.node)) => {
                    let mut half = |at: usize| {
                        let scaled = terms.iter().map(|term| graph.scale(&part(&parts, term.node)[at], &term.scale));
                        scaled.collect::<Built<Vec<_>>>().and_then(|terms| graph.sum(terms))
                    };
                    [half(0)?, half(1)?]
                }
                _ => continue,
            };
            parts.insert(id, own);
        }
        let [slope, rest] = part(&parts, term.node);
        Ok(Self { slope: graph.scale(&slope, &term.scale)?, rest: graph.scale(&rest, &term.scale)?, had_square })
    }
}
