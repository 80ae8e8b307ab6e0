//! Finds the angles, and refuses the functions of unknowns that no polynomial system can stand for.

use super::angles::summands;
use super::rewrite::{everything, functions_in, nothing};
use crate::algebra::graph::{Dependence, Graph, Input, Node, NodeId, Term};
use crate::algebra::number::Number;
use crate::expand::{Expanded, entry_names};
use crate::fault::{Place, Result};
use crate::limits;
use hc_format::formula::Function;
use std::collections::BTreeMap;

/// Gives the unknowns that are angles in some of a system's terms. Outputs and requirements are only evaluated, so they may have any
/// function.
pub fn check(Expanded { signature, graph, origins, .. }: &mut Expanded, terms: &[Term]) -> Result<Vec<usize>> {
    let mut angles = BTreeMap::new();
    for id in functions_in(graph, terms, everything) {
        let (Dependence::Path, Node::Apply(function, argument)) = (graph.dependence(id), graph.node(id).clone()) else {
            continue;
        };
        let place = origins.get(id).copied().unwrap_or(Place(0));
        match function {
            Function::Reciprocal
            | Function::Quotient
            | Function::Sqrt
            | Function::Cbrt
            | Function::Abs
            | Function::LnOfBase => continue,
            Function::Exp if graph.as_power(id).is_some() => continue,
            Function::Sin | Function::Cos => {}
            Function::Exp
                if functions_in(graph, std::slice::from_ref(&argument), nothing)
                    .iter()
                    .any(|&id| is_base(graph, id)) =>
            {
                return place.fail(
                    "an unknown's exponent must be a rational constant, since the number of roots depends on it",
                );
            }
            Function::Exp | Function::Expm1 | Function::Ln => {
                return place.fail(
                    "an unknown in an exponent or a logarithm has no polynomial form, and can give infinitely many complex roots. If it \
                     stands nowhere else, solve for this value as a variable, and get the unknown from that in an `output`. Otherwise \
                     put a polynomial in the function's place, and `require` the range in which it fits",
                );
            }
            Function::Atan | Function::IsPositive | Function::IsNotNegative | Function::Pi => {
                return place.fail(
                    "this function takes unknowns only in an `output` or a `require`. In place of `a = atan2(y, x)`, make the angle a \
                     variable, and write `y*cos(a) = x*sin(a)` and `require x*cos(a) + y*sin(a) > 0`",
                );
            }
        }
        for Term { scale, node } in place.within(summands(graph, &argument))? {
            match (graph.node(node), scale) {
                _ if graph.dependence(node) < Dependence::Path => {}
                (&Node::Input(Input::Unknown(unknown)), Number::Small(multiple)) => {
                    place
                        .within(limits::DEGREE.check(usize::try_from(multiple.unsigned_abs()).unwrap_or(usize::MAX)))?;
                    angles.entry(unknown).or_insert(place);
                }
                _ => {
                    return place.fail(
                        "an angle may have unknowns only in sums and integer multiples: make the angle a variable of its own",
                    );
                }
            }
        }
    }
    let outside = graph.reachable_through(terms, |function, _| !matches!(function, Function::Sin | Function::Cos));
    for id in outside {
        if let Node::Input(Input::Unknown(unknown)) = graph.node(id)
            && let Some(place) = angles.get(unknown)
        {
            return place.fail(format!(
                "`{}` stands both inside and outside `sin`, `cos` or `tan`, which has no polynomial form, and can give infinitely many \
                 complex roots. Put a polynomial in the function's place, and `require` the range in which it fits. Or if it is \
                 given outright, as a number or another angle, write `sin(a - b) = 0` and `require cos(a - b) > 0`",
                entry_names(&signature.unknowns)[*unknown]
            ));
        }
    }
    Ok(angles.into_keys().collect())
}

fn is_base(graph: &Graph, id: NodeId) -> bool {
    matches!(graph.node(id), Node::Apply(Function::LnOfBase, _)) && graph.dependence(id) == Dependence::Path
}
