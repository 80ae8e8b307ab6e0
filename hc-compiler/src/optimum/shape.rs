//! What the way in which constraints are written shows, whatever the parameters.

use crate::algebra::derivative::reverse;
use crate::algebra::graph::{Built, Dependence, Graph, Input, Node, NodeId, ONE, Term};
use crate::translate::angles::summands;

pub fn is_sum_of_squares(graph: &Graph, term: &Term) -> bool {
    let has_squares = match graph.node(term.node) {
        Node::Sum(terms) => terms.iter().all(|term| is_sum_of_squares(graph, term)),
        _ => term.node == ONE || base_of_square(graph, term.node).is_some(),
    };
    has_squares && !term.scale.is_negative()
}

fn base_of_square(graph: &Graph, id: NodeId) -> Option<NodeId> {
    if let &Node::Product(a, b) = graph.node(id) { (a == b).then_some(a) } else { None }
}

/// One term of a gap.
enum Summand {
    /// A multiple of an unknown, and whether it is a positive one.
    Linear(usize, bool),
    /// A negative square, with the unknown that it alone has, if it grows with that.
    Square(Option<usize>),
    Fixed,
    Other,
}

/// Whether gaps that are at least zero keep every unknown bounded. `sides` says for each whether it is so already, below and above.
pub fn is_bounded(graph: &mut Graph, gaps: &[Term], mut sides: Vec<[bool; 2]>) -> Built<bool> {
    let mut sums = Vec::new();
    for gap in gaps {
        sums.push(summands(graph, gap)?.iter().map(|term| classify(graph, term)).collect::<Built<Vec<_>>>()?);
    }
    // If all other terms of such a gap are bounded above, one is bounded below.
    loop {
        let before = sides.clone();
        for sum in &sums {
            let is_capped = |summand: &Summand| match *summand {
                Summand::Linear(unknown, rises) => before[unknown][usize::from(rises)],
                Summand::Square(_) | Summand::Fixed => true,
                Summand::Other => false,
            };
            let loose = sum.iter().filter(|summand| !is_capped(summand)).count();
            for summand in sum.iter().filter(|summand| loose == usize::from(!is_capped(summand))) {
                match *summand {
                    Summand::Linear(unknown, rises) => sides[unknown][usize::from(!rises)] = true,
                    Summand::Square(Some(unknown)) => sides[unknown] = [true; 2],
                    _ => {}
                }
            }
        }
        if sides == before {
            return Ok(sides.iter().flatten().all(|&side| side));
        }
    }
}

fn classify(graph: &mut Graph, term: &Term) -> Built<Summand> {
    Ok(match (graph.node(term.node), base_of_square(graph, term.node)) {
        _ if graph.dependence(term.node) < Dependence::Path => Summand::Fixed,
        (&Node::Input(Input::Unknown(unknown)), _) => Summand::Linear(unknown, !term.scale.is_negative()),
        (_, Some(base)) if term.scale.is_negative() => {
            let slopes = reverse(graph, &Term::of(base))?;
            Summand::Square(
                slopes.iter().find(|(_, slope)| slopes.len() == 1 && slope.node == ONE).map(|(&unknown, _)| unknown),
            )
        }
        _ => Summand::Other,
    })
}
