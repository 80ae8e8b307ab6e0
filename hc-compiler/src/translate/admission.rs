//! Finds the angles, and refuses the functions of unknowns that no polynomial system can stand for.

use super::angles::summands;
use super::rewrite::{everything, functions_in};
use crate::algebra::graph::{Dependence, Input, Node, Term};
use crate::algebra::number::Number;
use crate::expand::{Expanded, entry_names};
use crate::fault::Result;
use crate::limits;
use hc_format::formula::Function;
use std::collections::BTreeMap;

/// Gives the unknowns that are angles. Outputs and requirements are only evaluated, so they may have any function.
pub fn check(system: &mut Expanded) -> Result<Vec<usize>> {
    let Expanded { signature, graph, equations, cost, origins, .. } = system;
    let terms: Vec<Term> = equations.iter().chain(&*cost).map(|each| each.term.clone()).collect();
    let mut angles = BTreeMap::new();
    for id in functions_in(graph, &terms, everything) {
        let (place, Dependence::Path, Node::Apply(function, argument)) =
            (origins[id], graph.dependence(id), graph.node(id).clone())
        else {
            continue;
        };
        match function {
            Function::Reciprocal | Function::Sqrt => continue,
            Function::Sin | Function::Cos => {}
            Function::Abs => {
                return place.fail("`abs` of an unknown has no derivative at zero: use `norm`, or a `require`");
            }
            Function::LnOfBase => {
                return place.fail(
                    "an unknown may have only whole and half powers: for `a^(1/3)`, add a variable `r` with `r^3 = a`",
                );
            }
            _ => {
                return place.fail(
                    "an unknown in an exponent or a logarithm has no polynomial form: make this value a variable in its place",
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
    let outside = graph.reachable_through(&terms, |function, _| !matches!(function, Function::Sin | Function::Cos));
    for id in outside {
        if let Node::Input(Input::Unknown(unknown)) = graph.node(id)
            && let Some(place) = angles.get(unknown)
        {
            return place.fail(format!(
                "`{}` stands both inside and outside `sin`, `cos` or `tan`, which has no polynomial form: to equate angles, write \
                 `sin(a - b) = 0` and `require cos(a - b) > 0`",
                entry_names(&signature.unknowns)[*unknown]
            ));
        }
    }
    Ok(angles.into_keys().collect())
}
