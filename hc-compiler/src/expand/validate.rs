//! Refuses systems that say nothing or that f64 cannot hold, and tells those that can have no isolated roots.

use super::{Expanded, Placed, count};
use crate::algebra::graph::{Input, Node, Term};
use crate::algebra::modular::Sample;
use crate::fault::{Fault, Place, Result, counted};

/// Gives the system's shortfall, if it has one.
pub fn check(system: &Expanded) -> Result<Option<Fault>> {
    let Expanded { signature, graph, equations, cost, groups, .. } = system;
    let unknowns = count(&signature.unknowns);
    if unknowns == 0 {
        return Place(0).fail("a system needs unknowns: declare them, as in `variables x, y;`");
    }
    let (mut here, mut elsewhere) = (Sample::new(graph, 0), Sample::new(graph, 1));
    let fits = constants_that_fit(system);
    for Placed { term: equation, place } in equations {
        match (here.value(equation), elsewhere.value(equation)) {
            (0, 0) => return place.fail("this equation cancels to `0 = 0`, so it says nothing: remove it"),
            (a, b) if a == b => return place.fail("this equation is constant: no variable is left in it"),
            _ => {}
        }
    }
    if let Some(cost) = cost.as_ref().filter(|cost| here.value(&cost.term) == elsewhere.value(&cost.term)) {
        return cost.place.fail("this cost is constant: no variable is left in it");
    }
    let written = || equations.iter().chain(cost);
    if let Some(unfit) = written().find(|Placed { term, .. }| !(fits[term.node] && term.scale.fits_f64())) {
        return unfit.place.fail("a coefficient here is outside the range of f64, about 1e-289 to 1e289: rescale it");
    }
    let mut terms = system.written();
    terms.extend(system.requirements.iter().filter(|_| system.seeks_optimum()).cloned());
    let names = || signature.unknowns.iter().flat_map(|f| f.entry_names().into_iter().map(|name| (name, f.name.place)));
    let slopes = here.gradient(&terms);
    if let Some((_, (name, place))) =
        names().enumerate().find(|(index, _)| !slopes.contains_key(&Input::Unknown(*index)))
    {
        let fault = place.fault(format!("no equation uses `{name}`: remove it, or make it a parameter"));
        return if cost.is_some() { Err(fault) } else { Ok(Some(fault)) };
    }
    // Each projective group has a free scale.
    let (freedom, free) = (unknowns - groups.len(), if groups.is_empty() { "unknown" } else { "free unknown" });
    let counts = format!("{}, {}", counted(equations.len(), "equation"), counted(freedom, free));
    match (cost, names().nth(equations.len() + groups.len()), equations.get(freedom)) {
        (None, Some((_, place)), _) => {
            Ok(Some(place.fault(format!("{counts}: no root is isolated with fewer equations than unknowns"))))
        }
        (Some(_), _, Some(surplus)) if !system.seeks_optimum() => {
            surplus.place.fail(format!("{counts}: a cost cannot have more constraints than unknowns"))
        }
        _ => Ok(None),
    }
}

/// For each node, whether all the constants below it fit f64.
fn constants_that_fit(Expanded { graph, .. }: &Expanded) -> Vec<bool> {
    let mut fits: Vec<bool> = Vec::with_capacity(graph.len());
    for id in 0..graph.len() {
        fits.push(match graph.node(id) {
            Node::One | Node::Input(_) => true,
            Node::Sum(terms) => terms.iter().all(|Term { scale, node }| scale.fits_f64() && fits[*node]),
            Node::Product(a, b) => fits[*a] && fits[*b],
            Node::Apply(_, argument) => argument.scale.fits_f64() && fits[argument.node],
        });
    }
    fits
}
