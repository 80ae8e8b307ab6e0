//! A sample Jacobian, at a root of a random complex problem.
//!
//! A minor can vanish at every root and nowhere else, as where an equation says that two curves touch. So a point is moved onto
//! the equations by Newton's method, with the shortest steps in the unknowns and the parameters together.

use super::graph::{Graph, Input, Node, NodeId, Term};
use super::number::{Number, Rounded};
use num_complex::Complex64;
use std::collections::{BTreeMap, HashMap};

const MOST_ITERATIONS: usize = 30;
/// Newton's method has converged after a step that is this short.
const CONVERGED: f64 = 1e-7;
/// After a step as short as this, a longer one means that the root is not regular.
const NEAR: f64 = 1e-3;
/// Many points are drawn to roots that are not isolated, and say nothing of the paths. This many are tried.
const MOST_DRAWS: usize = 32;
/// An iteration's work is cubic in the size, and the compiler runs unoptimised. So all draws together get this many operations, which
/// is about a second.
const MOST_WORK: usize = 30_000_000;
/// A number vanishes if cancellation has left less than this part of it.
const CANCELLED: f64 = 1e-7;

/// An entry of a Jacobian, and the size beside which it would count as zero.
#[derive(Clone, Copy, Default)]
pub struct Sampled {
    pub value: Complex64,
    pub size: f64,
}

impl Sampled {
    pub fn vanishes(self) -> bool {
        self.value.l1_norm() <= CANCELLED * self.size
    }
}

enum Operation {
    Constant(Complex64),
    /// An unknown or a parameter, by its place in the point.
    Free(usize),
    Sum(Vec<(Complex64, usize)>),
    Product(usize, usize),
}

/// Some equations in f64, each up to a factor. Each operation's operands come before it.
pub struct Sampler {
    operations: Vec<Operation>,
    rows: Vec<usize>,
    unknowns: usize,
    free: usize,
}

/// A fixed number of a size near 1, with no relation to those of other indices.
fn generic(index: usize) -> Complex64 {
    let mut bits = index as u64 + 1;
    let [re, im] = [(); 2].map(|()| {
        for _ in 0..2 {
            bits = (bits ^ bits >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        bits as i64 as f64 / i64::MAX as f64
    });
    Complex64::new(re, im)
}

fn rounded(number: &Number) -> Complex64 {
    match number {
        Number::Small(small) => (*small as f64).into(),
        Number::Big(big) => Complex64::new(Rounded::new(&big.re).high, Rounded::new(&big.im).high),
    }
}

impl Sampler {
    pub fn new(graph: &Graph, rows: &[Term], parameters: usize) -> Self {
        let (nodes, unknowns) = (graph.reachable(rows), rows.len());
        let (places, mut constants) =
            (nodes.iter().copied().zip(0..).collect::<BTreeMap<NodeId, usize>>(), HashMap::new());
        let operation = |id: &NodeId| match graph.node(*id) {
            Node::One => Operation::Constant(Complex64::ONE),
            Node::Input(Input::Unknown(index)) => Operation::Free(*index),
            Node::Input(Input::Parameter(index)) => Operation::Free(unknowns + index),
            Node::Input(_) | Node::Apply(..) => Operation::Constant(generic(usize::MAX / 2 + id)),
            Node::Sum(terms) => {
                let mut scale =
                    |term: &Term| *constants.entry(term.scale.clone()).or_insert_with(|| rounded(&term.scale));
                Operation::Sum(terms.iter().map(|term| (scale(term), places[&term.node])).collect())
            }
            Node::Product(a, b) => Operation::Product(places[a], places[b]),
        };
        let operations = nodes.iter().map(operation).collect();
        Self {
            operations,
            rows: rows.iter().map(|row| places[&row.node]).collect(),
            unknowns,
            free: unknowns + parameters,
        }
    }

    /// The Jacobian by rows: at a regular root if one is found, and otherwise at a random point.
    pub fn jacobian(&self) -> Vec<Vec<Sampled>> {
        let point = |draw: usize| (0..self.free).map(|index| generic(draw * self.free + index)).collect::<Vec<_>>();
        let work = self.unknowns * (self.unknowns * self.free + self.operations.len());
        let mut iterations = MOST_WORK / work.max(1);
        (0..MOST_DRAWS).find_map(|draw| self.at_root_near(point(draw), &mut iterations)).unwrap_or_else(|| {
            let rows = self.linearise(&point(0));
            self.beside(&rows, &rows)
        })
    }

    fn at_root_near(&self, mut point: Vec<Complex64>, iterations: &mut usize) -> Option<Vec<Vec<Sampled>>> {
        // A draw begins only if it could be finished.
        iterations.checked_sub(MOST_ITERATIONS)?;
        let at_start = self.linearise(&point);
        let (mut rows, mut before) = (at_start.clone(), f64::INFINITY);
        for _ in 0..MOST_ITERATIONS {
            *iterations -= 1;
            let step = shortest_step(rows);
            let length = dot(&step, &step).re.sqrt();
            if !length.is_finite() || (before < NEAR && length > before) {
                return None;
            }
            before = length;
            point.iter_mut().zip(step).for_each(|(x, step)| *x -= step / length.max(1.0));
            rows = self.linearise(&point);
            if length < CONVERGED {
                return self.is_regular(&rows, &at_start).then(|| self.beside(&rows, &at_start));
            }
        }
        None
    }

    /// Whether no row of the Jacobian has all but vanished, or is all but a combination of others.
    fn is_regular(&self, rows: &[Vec<Complex64>], at_start: &[Vec<Complex64>]) -> bool {
        let rows = orthogonal(rows.iter().map(|row| row[..self.unknowns].to_vec()).collect(), self.unknowns);
        let square = |row: &[Complex64]| dot(&row[..self.unknowns], row).re;
        rows.iter().zip(at_start).all(|(row, at_start)| square(row) > CANCELLED * CANCELLED * square(at_start))
    }

    fn beside(&self, rows: &[Vec<Complex64>], at_start: &[Vec<Complex64>]) -> Vec<Vec<Sampled>> {
        let entry = |(&value, other): (&Complex64, &Complex64)| Sampled { value, size: other.l1_norm() };
        let row = |(own, other): (&Vec<_>, &Vec<_>)| own.iter().zip(other).take(self.unknowns).map(entry).collect();
        rows.iter().zip(at_start).map(row).collect()
    }

    /// Each row's derivatives by the unknowns and the parameters, and then its value.
    fn linearise(&self, point: &[Complex64]) -> Vec<Vec<Complex64>> {
        let mut values: Vec<Complex64> = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            values.push(match operation {
                Operation::Constant(value) => *value,
                Operation::Free(index) => point[*index],
                Operation::Sum(terms) => terms.iter().map(|&(scale, place)| scale * values[place]).sum(),
                Operation::Product(a, b) => values[*a] * values[*b],
            });
        }
        let row = |&own: &usize| {
            let (mut adjoints, mut row) = (vec![None; own + 1], vec![Complex64::ZERO; self.free + 1]);
            (adjoints[own], row[self.free]) = (Some(Complex64::ONE), values[own]);
            for place in (0..=own).rev() {
                let Some(adjoint) = adjoints[place] else { continue };
                let mut pass =
                    |to: usize, partial: Complex64| *adjoints[to].get_or_insert_default() += adjoint * partial;
                match &self.operations[place] {
                    Operation::Constant(_) => {}
                    Operation::Free(index) => row[*index] = adjoint,
                    Operation::Sum(terms) => terms.iter().for_each(|&(scale, to)| pass(to, scale)),
                    &Operation::Product(a, b) => [(a, b), (b, a)].into_iter().for_each(|(to, by)| pass(to, values[by])),
                }
            }
            row
        };
        self.rows.iter().map(row).collect()
    }
}

fn dot(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a * b.conj()).sum()
}

/// Makes the first `columns` of the rows orthogonal, by Gram and Schmidt's method.
fn orthogonal(mut rows: Vec<Vec<Complex64>>, columns: usize) -> Vec<Vec<Complex64>> {
    let mut rest = &mut rows[..];
    while let [row, later @ ..] = rest {
        let square = dot(&row[..columns], row).re;
        for other in &mut *later {
            let share = dot(other, &row[..columns]) / square;
            other.iter_mut().zip(&*row).for_each(|(entry, own)| *entry -= share * own);
        }
        rest = later;
    }
    rows
}

/// The shortest solution of some linear equations, each of which ends with its right-hand side.
fn shortest_step(rows: Vec<Vec<Complex64>>) -> Vec<Complex64> {
    let mut step = vec![Complex64::ZERO; rows.first().map_or(0, |row| row.len() - 1)];
    for row in orthogonal(rows, step.len()) {
        let (gradient, side) = (&row[..step.len()], row[step.len()]);
        let share = side / dot(gradient, gradient).re;
        step.iter_mut().zip(gradient).for_each(|(step, slope)| *step += slope.conj() * share);
    }
    step
}
