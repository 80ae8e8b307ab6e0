//! Squares up a system with more equations than unknowns.
//!
//! Each of the equations of highest degree gets a random combination of the surplus ones added, which
//! raises no degree (Sommese and Wampler, *The Numerical Solution of Systems of Polynomials*, 13.5).
//! The multipliers are inputs, so the seed is chosen at run time, and zeros give the equations as written.

use crate::algebra::grading::Grading;
use crate::algebra::graph::{Built, Graph, Input, Term};
use std::cmp::Reverse;

pub struct Rows {
    pub square: Vec<Term>,
    pub surplus: Vec<Term>,
}

/// The equation in each row.
pub fn order(graph: &Graph, equations: &[Term], unknowns: usize, slices: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..equations.len()).collect();
    if equations.len() > unknowns {
        order[slices..].sort_by_key(|&equation| Reverse(graph.degree(equations[equation].node)));
    }
    order
}

/// A grading's powers in the order of the slots: the unknowns, the parameters, the multipliers and the rows.
pub fn by_slot(Grading { mut inputs, equations }: Grading, order: &[usize], unknowns: usize) -> Vec<i32> {
    let (square, surplus) = order.split_at(unknowns);
    for &row in square {
        inputs.extend(surplus.iter().map(|&extra| equations[row].wrapping_sub(equations[extra])));
    }
    inputs.extend(order.iter().map(|&equation| equations[equation]));
    inputs
}

impl Rows {
    pub fn square_up(graph: &mut Graph, equations: &[Term], order: &[usize], unknowns: usize) -> Built<Self> {
        let mut square: Vec<Term> = order.iter().map(|&equation| equations[equation].clone()).collect();
        let surplus = square.split_off(unknowns);
        for (row, equation) in square.iter_mut().enumerate() {
            let mut terms = vec![equation.clone()];
            for (index, extra) in surplus.iter().enumerate() {
                // A slice stays linear.
                if graph.degree(extra.node) > graph.degree(equation.node) {
                    continue;
                }
                let multiplier = graph.input(Input::Mixing(row * surplus.len() + index))?;
                terms.push(graph.mul(&multiplier, extra)?);
            }
            *equation = graph.sum(terms)?;
        }
        Ok(Self { square, surplus })
    }
}
