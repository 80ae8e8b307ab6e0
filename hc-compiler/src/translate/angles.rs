//! Replaces sines and cosines by polynomials.
//!
//! An unknown angle becomes its cosine and sine, which lie on a circle. A given one becomes those of its half, `a` and `b`, with the
//! cosine `(a² - b²) / (a² + b²)`. That is on the circle for any `a` and `b`, so the problems that a path runs through keep their
//! rotations, and have no more roots than the user's.

use super::rewrite::{functions_in, radicals, substitute};
use crate::algebra::graph::{Built, Graph, Input, Node, NodeId, ONE, Term};
use crate::algebra::number::Number;
use hc_format::formula::Function;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Given angles share their two parameters if each is at most this multiple of the smallest.
const LARGEST_SHARED_MULTIPLE: u64 = 16;
/// With more unknown angles than this, or more sums of them, the search for a better basis would take too long.
const MOST_FOR_BASIS: [usize; 2] = [16, 64];

/// A cosine and a sine.
#[derive(Clone)]
pub struct Turn([Term; 2]);

/// How often a sum has each angle.
type Multiples = Vec<i64>;

pub struct Angles {
    /// Each tracked angle's cosine and sine, and the equation of its circle.
    pub tracked: Vec<NodeId>,
    pub circles: Vec<Term>,
    /// Each of the user's angles in those, by its unknown.
    pub turns: BTreeMap<usize, Turn>,
}

impl Angles {
    /// `unknowns` are those that are angles.
    pub fn replace(graph: &mut Graph, unknowns: &[usize], lists: [&mut Vec<Term>; 2]) -> Built<Self> {
        let terms = [&lists[0][..], lists[1]].concat();
        let mut arguments = BTreeMap::new();
        for id in functions_in(graph, &terms, radicals) {
            if let Node::Apply(Function::Sin | Function::Cos, argument) = graph.node(id).clone() {
                graph.spend(unknowns.len())?;
                arguments.insert(id, Argument::new(graph, &argument, unknowns)?);
            }
        }
        let basis = Basis::new(unknowns.len(), arguments.values().map(|argument| argument.multiples.clone()).collect());
        let inputs = unknowns.iter().map(|&unknown| graph.input(Input::Unknown(unknown))).collect::<Built<Vec<_>>>()?;
        let (mut own, mut tracked) =
            (Self { tracked: Vec::new(), circles: Vec::new(), turns: BTreeMap::new() }, Vec::new());
        for multiples in &basis.angles {
            let multiples: Vec<Term> =
                multiples.iter().map(|&multiple| Term::constant(Number::Small(multiple))).collect();
            let turn = graph.dot(&multiples, &inputs).and_then(|angle| Turn::of(graph, &angle))?;
            own.tracked.extend(turn.0.iter().map(|term| term.node));
            own.circles.push(graph.dot(&turn.0, &turn.0).and_then(|square| graph.less_one(square))?);
            tracked.push(turn);
        }
        let turn_of = |graph: &mut Graph, multiples: &Multiples| {
            let mut parts = tracked.iter().zip(basis.coordinates(multiples)).filter(|(_, multiple)| *multiple != 0);
            parts.try_fold(Turn::NONE, |sum, (turn, multiple)| turn.times(graph, multiple)?.plus(graph, &sum))
        };
        for (position, &unknown) in unknowns.iter().enumerate() {
            own.turns.insert(unknown, turn_of(graph, &unit(unknowns.len(), position))?);
        }

        let offsets: Vec<&Term> = arguments.values().flat_map(|argument| &argument.offsets).collect();
        let mut replaced = substitute(graph, &terms, radicals, |graph, id| {
            let (Some(argument), &Node::Apply(function, _)) = (arguments.get(&id), graph.node(id)) else {
                return Ok(None);
            };
            let mut offset = Turn::QUARTER.times(graph, argument.quarters)?;
            for term in &argument.offsets {
                graph.spend(offsets.len())?;
                offset = given(graph, term, &offsets)?.plus(graph, &offset)?;
            }
            let Turn([cos, sin]) = turn_of(graph, &argument.multiples)?.plus(graph, &offset)?;
            Ok(Some(if function == Function::Cos { cos } else { sin }))
        })?;
        let [first, second] = lists;
        *second = replaced.split_off(first.len());
        *first = replaced;
        Ok(own)
    }

    /// Each of the user's unknowns, or an angle's cosine, and then each angle's sine.
    pub fn readings(&self, declared: &[NodeId]) -> Vec<Term> {
        let first = |(unknown, &node)| self.turns.get(&unknown).map_or(Term::of(node), |turn| turn.0[0].clone());
        declared.iter().enumerate().map(first).chain(self.turns.values().map(|turn| turn.0[1].clone())).collect()
    }
}

/// The positions of the two parameters of each given angle.
pub fn halves(graph: &Graph, parameters: &[NodeId]) -> Vec<[usize; 2]> {
    let of = |wanted: Function| {
        parameters.iter().enumerate().filter_map(move |(position, &id)| match graph.node(id) {
            Node::Apply(function, angle) if *function == wanted => Some((angle, position)),
            _ => None,
        })
    };
    let sines: HashMap<&Term, usize> = of(Function::Sin).collect();
    of(Function::Cos).filter_map(|(angle, position)| Some([position, *sines.get(angle)?])).collect()
}

/// A term with all its sums opened.
pub fn summands(graph: &mut Graph, term: &Term) -> Built<Vec<Term>> {
    let (mut pending, mut found) = (BTreeMap::from([(term.node, term.scale.clone())]), Vec::new());
    while let Some((node, scale)) = pending.pop_last() {
        let Node::Sum(terms) = graph.node(node).clone() else {
            found.extend(Some(Term { scale, node }).filter(|term| !term.is_zero()));
            continue;
        };
        for term in terms.iter() {
            let (share, total) = (graph.scale(term, &scale)?.scale, pending.entry(term.node).or_insert(Number::ZERO));
            graph.spend(1 + total.cost() + share.cost())?;
            *total = total.add(&share).checked()?;
        }
    }
    Ok(found)
}

struct Argument {
    multiples: Multiples,
    /// Right angles, which are exact.
    quarters: i64,
    offsets: Vec<Term>,
}

impl Argument {
    fn new(graph: &mut Graph, argument: &Term, unknowns: &[usize]) -> Built<Self> {
        let mut own = Self { multiples: vec![0; unknowns.len()], quarters: 0, offsets: Vec::new() };
        for Term { mut scale, node } in summands(graph, argument)? {
            match (graph.node(node), &scale, scale.add(&scale).floor()) {
                (Node::Input(Input::Unknown(unknown)), &Number::Small(multiple), _) => {
                    unknowns.binary_search(unknown).into_iter().for_each(|at| own.multiples[at] = multiple);
                    continue;
                }
                (Node::Apply(Function::Pi, _), _, Number::Small(quarters)) => {
                    (own.quarters, scale) = (quarters.rem_euclid(4), scale.add(&Number::dyadic(quarters, 1).neg()));
                }
                _ => {}
            }
            own.offsets.extend(Some(Term { scale, node }).filter(|term| !term.is_zero()));
        }
        Ok(own)
    }
}

/// The turn by a given angle, which is one of `all`.
fn given(graph: &mut Graph, angle: &Term, all: &[&Term]) -> Built<Turn> {
    let multiple_of = |base: &Number| match base.reciprocal().map(|inverse| inverse.mul(&angle.scale)) {
        Some(Number::Small(multiple)) if multiple.unsigned_abs() <= LARGEST_SHARED_MULTIPLE => {
            Some((multiple, base.clone()))
        }
        _ => None,
    };
    let bases =
        all.iter().filter(|other| other.node == angle.node).filter_map(|other| multiple_of(&other.scale.unsigned()));
    let (multiple, scale) = bases.max_by_key(|(multiple, _)| multiple.abs()).unwrap_or((1, angle.scale.clone()));
    let Turn([a, b]) = Turn::of(graph, &Term { scale: scale.mul(&Number::dyadic(1, 1)), node: angle.node })?;
    let inverse = graph.sum_of_products([&a, &a], [&b, &b]).and_then(|square| graph.reciprocal(&square))?;
    let [cos, sin] = [graph.sum_of_products([&a, &a], [&b, &b.neg()])?, graph.sum_of_products([&a, &b], [&a, &b])?];
    Turn([graph.mul(&cos, &inverse)?, graph.mul(&sin, &inverse)?]).times(graph, multiple)
}

impl Turn {
    const NONE: Self = Self([Term::of(ONE), Term::ZERO]);
    const QUARTER: Self = Self([Term::ZERO, Term::of(ONE)]);

    fn of(graph: &mut Graph, angle: &Term) -> Built<Self> {
        Ok(Self([graph.apply(Function::Cos, angle)?, graph.apply(Function::Sin, angle)?]))
    }

    fn plus(&self, graph: &mut Graph, Self([other_cos, other_sin]): &Self) -> Built<Self> {
        let Self([cos, sin]) = self;
        Ok(Self([
            graph.sum_of_products([cos, other_cos], [&sin.neg(), other_sin])?,
            graph.sum_of_products([sin, other_cos], [cos, other_sin])?,
        ]))
    }

    /// By Chebyshev's polynomials, so that a multiple's cosine has no sine in it, and its sine has only one.
    fn times(&self, graph: &mut Graph, multiple: i64) -> Built<Self> {
        let (Self([cos, sin]), size) = (self, multiple.unsigned_abs());
        // The turn by `j + k` is twice that by `j` times the cosine of `k`, less that by `j - k`.
        let sum = |graph: &mut Graph, Self(larger): &Self, Self([smaller, _]): &Self, Self(difference): &Self| {
            let twice = graph.scale(smaller, &Number::Small(2))?;
            let mut part =
                |at: usize| graph.sum_of_products([&twice, &larger[at]], [&difference[at].neg(), &Term::of(ONE)]);
            Ok(Self([part(0)?, part(1)?]))
        };
        let unit = Self([cos.clone(), sin.clone()]);
        let (mut own, mut next) = (Self::NONE, unit.clone());
        for bit in (0..u64::BITS - size.leading_zeros()).rev() {
            let odd = if own.0 == Self::NONE.0 { next.clone() } else { sum(graph, &next, &own, &unit)? };
            (own, next) = match size >> bit & 1 {
                0 => (sum(graph, &own, &own, &Self::NONE)?, odd),
                _ => (odd, sum(graph, &next, &next, &Self::NONE)?),
            };
        }
        let Self([cos, sin]) = own;
        Ok(Self([cos, if multiple < 0 { sin.neg() } else { sin }]))
    }
}

fn unit(length: usize, position: usize) -> Multiples {
    (0..length).map(|at| i64::from(at == position)).collect()
}

/// The angles to track. Where the equations have `a` and `a + b`, tracking those two keeps them linear.
struct Basis {
    /// Each in the user's angles.
    angles: Vec<Multiples>,
    /// In turn, the angle at each position was replaced by a sum of the angles so far.
    exchanges: Vec<(usize, Multiples)>,
}

impl Basis {
    fn new(count: usize, sums: BTreeSet<Multiples>) -> Self {
        let mut own =
            Self { angles: (0..count).map(|position| unit(count, position)).collect(), exchanges: Vec::new() };
        let rounds = if count <= MOST_FOR_BASIS[0] && sums.len() <= MOST_FOR_BASIS[1] { count } else { 0 };
        let mut sums: Vec<Multiples> = sums.into_iter().collect();
        let degree = |sums: &[Multiples]| sums.iter().flatten().map(|multiple| multiple.abs()).sum::<i64>();
        for _ in 0..rounds {
            let simple = sums.iter().filter(|sum| sum.iter().all(|multiple| multiple.abs() <= 1));
            let choices =
                simple.flat_map(|sum| (0..count).rev().filter(|&at| sum[at] != 0).map(move |at| (at, sum.clone())));
            let after =
                |(at, new): &(usize, Multiples)| sums.iter().map(|sum| exchanged(sum, *at, new)).collect::<Vec<_>>();
            let best = choices.min_by_key(|choice| degree(&after(choice)));
            let Some(choice) = best.filter(|best| degree(&after(best)) < degree(&sums)) else { break };
            sums = after(&choice);
            let in_users =
                |unknown: usize| choice.1.iter().zip(&own.angles).map(|(times, angle)| times * angle[unknown]).sum();
            own.angles[choice.0] = (0..count).map(in_users).collect();
            own.exchanges.push(choice);
        }
        own
    }

    fn coordinates(&self, sum: &Multiples) -> Multiples {
        self.exchanges.iter().fold(sum.clone(), |sum, (at, new)| exchanged(&sum, *at, new))
    }
}

/// A sum, after the angle at one position has been replaced by `new`, which has it once.
fn exchanged(sum: &Multiples, position: usize, new: &Multiples) -> Multiples {
    let times = sum[position] * new[position];
    sum.iter()
        .zip(new)
        .enumerate()
        .map(|(at, (own, new))| if at == position { times } else { own - times * new })
        .collect()
}
